"""Who has supply today: from the grid, from a mini-grid or from home systems."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools, Floats
from lastpole.communities.surroundings import nearest_place
from lastpole.economics.options import MINI_GRID
from lastpole.inputs.vocabulary.loads import GRID
from lastpole.settings.sections.communities import CommunityRules

_FEW = 0.1  # So small a share with supply may well be home systems or gensets.


def add_supply(
    rows: pd.DataFrame, homes: Floats, mini_grids: pd.DataFrame | None, rules: CommunityRules
) -> list[Notice]:
    """Fills `supplied_households`, `supplied_by` and `supplied`, and returns notes.

    `homes` are each place's households today. Supply whose source is not said is the grid's, unless
    one of the `mini_grids` lies there. `doubtful_grid` marks where that rests on few homes.
    """
    share = rows["electrified_share"].fillna(rows["supplied_by"].notna() * 1.0).to_numpy()
    connected = np.rint(homes * share * (share >= rules.supplied_share))
    source = rows["supplied_by"].where(connected > 0)
    notes: list[Notice] = []
    if mini_grids is not None and len(mini_grids):
        served, notes = _mini_grid_connections(rows, homes, connected, mini_grids, rules)
        source = source.mask((served > 0) & ~source.isin([GRID]).to_numpy(bool), MINI_GRID)
        connected = np.maximum(connected, served)
    rows["supplied_households"] = connected
    unsaid = source.isna().to_numpy() & (connected > 0)
    rows["doubtful_grid"] = unsaid & (connected < _FEW * homes)
    rows["supplied_by"] = source.mask(unsaid, GRID)
    rows["supplied"] = rows["supplied_by"].isin([GRID]).to_numpy(bool)
    return notes


def doubtful_grid_caution(rows: pd.DataFrame, communities: pd.DataFrame) -> list[Notice]:
    """Warns of the `communities` that are on the grid only because a few homes have supply."""
    doubtful = communities[rows["doubtful_grid"].to_numpy()]
    if doubtful.empty:
        return []
    return [
        notice(
            "surroundings.doubtful_grid",
            doubtful["new_connections"].sum(),
            column="supplied_by",
            file="settlements",
            communities=len(doubtful),
            share=_FEW,
        )
    ]


def _mini_grid_connections(
    rows: pd.DataFrame,
    homes: Floats,
    connected: Floats,
    mini_grids: pd.DataFrame,
    rules: CommunityRules,
) -> tuple[Floats, list[Notice]]:
    """Counts each place's homes on existing and committed mini-grids.

    A mini-grid that gives no size serves the homes `connected` already, or else its whole place.
    """
    place = nearest_place(rows, mini_grids, rules.facility_distance_m)
    found, place = mini_grids[place >= 0], place[place >= 0]
    given = found["connections"].to_numpy(dtype=float, na_value=np.nan)
    by_power = found["power_kw"].to_numpy() * 1000 / rules.mini_grid_w_per_connection
    by_place = np.where(connected > 0, connected, homes)[place]
    each = np.where(given > 0, given, np.where(by_power > 0, by_power, by_place))
    served = np.minimum(np.ceil(np.bincount(place, each, len(rows)) - 1e-9), homes)

    def homes_of(which: Bools) -> int:
        return int(served[np.unique(place[which])].sum())

    notes: list[Notice] = []
    if (guessed := ~(given > 0)).any():
        notes.append(
            notice(
                "surroundings.mini_grid_size_guessed",
                homes_of(guessed),
                column="connections",
                file="mini_grids",
                count=guessed.sum(),
                watts=rules.mini_grid_w_per_connection,
            )
        )
    if (committed := found["committed"].to_numpy(bool)).any():
        households = homes_of(committed)
        notes.append(notice("surroundings.committed", count=committed.sum(), households=households))
    if far := len(mini_grids) - len(found):
        setting = "communities.facility_distance_m"
        notes.append(notice("surroundings.mini_grids_far", setting=setting, count=far))
    return served, notes
