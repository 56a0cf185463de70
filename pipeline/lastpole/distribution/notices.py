"""Says which communities got no network, or an estimate in place of a routed one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.communities.tables import needs_routing
from lastpole.demand.tables import Load
from lastpole.distribution.tables import Networks
from lastpole.distribution.villages import needs_network

_SYSTEMS = "distribution.allowed_systems"


def network_notes(
    communities: pd.DataFrame, load: Load, options: Sequence[Networks]
) -> tuple[Notice, ...]:
    """Counts the communities and connections of each case. `options` has one for each current."""
    needed, grid = needs_network(communities, load), options[0].grid["layout"]
    no_mini_grid = np.all([option.mini_grid["layout"].isna() for option in options], axis=0)
    no_mini_grid &= needed & ~communities["supplied"].to_numpy()
    unrouted = needs_routing(communities) & grid.isin(["estimated"]).to_numpy(dtype=bool)
    cases = (
        ("distribution.no_mini_grid", no_mini_grid, _SYSTEMS),
        ("distribution.no_grid", needed & grid.isna().to_numpy(), _SYSTEMS),
        ("distribution.not_routed", unrouted, "distribution.max_routed_homes"),
    )
    connections = communities["new_connections"].to_numpy()
    return tuple(
        notice(code, connections[rows].sum(), setting=setting, communities=rows.sum())
        for code, rows, setting in cases
        if rows.any()
    )
