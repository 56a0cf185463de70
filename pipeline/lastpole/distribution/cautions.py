"""Says which communities got no network, or an estimate in place of a routed one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lastpole.common.notes import Caution
from lastpole.common.schema import Bools
from lastpole.demand.tables import Load
from lastpole.distribution.tables import Networks
from lastpole.distribution.villages import needs_network, needs_routing

_CAUSE = "no allowed system meets the limits on voltage drop and current"


def network_notes(
    communities: pd.DataFrame, load: Load, options: Sequence[Networks]
) -> tuple[str, ...]:
    """Counts the communities and connections of each case. `options` has one for each current."""
    needed, grid = needs_network(communities, load), options[0].grid["layout"]
    no_mini_grid = np.all([option.mini_grid["layout"].isna() for option in options], axis=0)
    no_mini_grid &= needed & ~communities["supplied"].to_numpy()
    unrouted = needs_routing(communities) & grid.isin(["estimated"]).to_numpy(dtype=bool)

    def counted(rows: Bools) -> str:
        connections = communities["new_connections"].to_numpy()[rows].sum()
        return f"{rows.sum():,} communities, with {connections:,} new connections,"

    people = communities["population"].to_numpy()
    notes: list[str] = [
        Caution(f"{counted(rows)} have no {option} option: {_CAUSE}.", people[rows].sum())
        for option, rows in {
            "mini-grid": no_mini_grid,
            "grid": needed & grid.isna().to_numpy(),
        }.items()
        if rows.any()
    ]
    if unrouted.any():
        notes.append(
            f"{counted(unrouted)} have mapped homes but an estimated network: they have more homes "
            "than distribution.max_routed_homes, or a load too large for one low-voltage line."
        )
    return tuple(notes)
