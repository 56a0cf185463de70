"""Makes complete places of a settlements layer, whether its rows are settlements or cells."""

from __future__ import annotations

import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.communities import places, surroundings
from lastpole.communities.regions import StudyArea
from lastpole.communities.settlements import cells, merging
from lastpole.communities.tables import CELLS
from lastpole.inputs.tables import SETTLEMENTS, Layers
from lastpole.settings.sections.communities import CommunitySettings


def form_places(
    layers: Layers, area: StudyArea | None, settings: CommunitySettings
) -> tuple[pd.DataFrame, bool, list[Notice]]:
    """Makes complete places of the settlement rows, merging those that are one.

    Also returns whether they are the cells of a smoothed raster, and notes.
    """
    rules, smoothed = settings.communities, False
    given = SETTLEMENTS.blank() if layers.settlements is None else layers.settlements
    cell_km2 = cells.cell_area_km2(given, rules)
    rows = places.from_settlements(given, None if area is None else area.in_margin(given))
    notes, count = surroundings.add_regions(rows, layers.boundaries), len(rows)
    if cell_km2 and count:
        smoothed = cells.is_smoothed(given, cell_km2, rules)
        rows["origin"] = pd.Series(CELLS, index=rows.index, dtype=rows["origin"].dtype)
        rows["area_km2"] = rows["area_km2"].fillna(cell_km2)
        if rules.cells != "keep":
            rows = cells.merge_cells(rows, cell_km2, smoothed, settings)
        notes.append(
            notice(
                "communities.cells", setting="communities.cells", cells=count, communities=len(rows)
            )
        )
    elif rules.cells != "keep":
        leader = merging.group_neighbours(rows, rules.merge_distance_m, rules)
        rows, _ = merging.combine(rows, leader, rules)
        if len(rows) < count:
            notes.append(
                notice(
                    "communities.merged",
                    setting="communities.merge_distance_m",
                    rows=count - len(rows),
                    metres=rules.merge_distance_m,
                )
            )
    return places.complete(rows, rules), smoothed, notes


def smoothed_notice(communities: pd.DataFrame) -> list[Notice]:
    """Counts the connections that a smoothed raster puts in modelled villages."""
    modelled = (
        communities["origin"].isin([CELLS]) & ~communities["mapped"] & ~communities["supplied"]
    )
    if not (connections := communities.loc[modelled, "new_connections"].sum()):
        return []
    return [notice("communities.smoothed", connections, file="settlements")]
