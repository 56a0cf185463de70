"""Makes complete places of a settlements layer, whether its rows are settlements or cells."""

from __future__ import annotations

import pandas as pd

from lastpole.common.notes import Caution
from lastpole.communities import places, surroundings
from lastpole.communities.regions import StudyArea
from lastpole.communities.settlements import cells, merging
from lastpole.communities.tables import CELLS
from lastpole.inputs.tables import SETTLEMENTS, Layers
from lastpole.settings.sections.communities import CommunityRules, CommunitySettings

# The worst errors in `python -m benchmarks smoothing`, in percent of the connections and of the
# line: with the cells gathered into villages, and without.
_ERRORS_GATHERED, _ERRORS_BY_CELL = (30, 85), (60, 30)


def form_places(
    layers: Layers, area: StudyArea | None, settings: CommunitySettings
) -> tuple[pd.DataFrame, bool, list[str]]:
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
            f"The settlements{' in and around the region' if area else ''} are {count:,} raster "
            f"cells, which form {len(rows):,} communities (communities.cells)."
        )
    elif rules.cells != "keep":
        leader = merging.group_neighbours(rows, rules.merge_distance_m, rules)
        rows, _ = merging.combine(rows, leader, rules)
        if len(rows) < count:
            notes.append(
                f"{count - len(rows):,} settlement rows lie within {rules.merge_distance_m:g} m of "
                "another, and were merged with it; merged_ids lists them. To keep them apart, set "
                "communities.merge_distance_m = 0."
            )
    return places.complete(rows, rules), smoothed, notes


def smoothed_caution(communities: pd.DataFrame, rules: CommunityRules) -> list[Caution]:
    """Says how far a plan on a smoothed raster can be trusted, and what data to get."""
    modelled = (
        communities["origin"].isin([CELLS]) & ~communities["mapped"] & ~communities["supplied"]
    )
    if not (connections := communities.loc[modelled, "new_connections"].sum()):
        return []
    gathered = rules.village_spacing_km and rules.cells != "keep"
    villages = f"{rules.village_spacing_km:g} km apart" if gathered else "one in each cell"
    moved, line = _ERRORS_GATHERED if gathered else _ERRORS_BY_CELL
    sentence = (
        "The population raster is smoothed: it spreads people evenly and shows few real villages. "
        f"So {connections:,} new connections lie in modelled villages, {villages}. Do not choose "
        "sites or lines from this run, and trust its split between technologies only roughly: "
        f"in a test on real villages, smoothing moved up to about {moved}% of the connections to "
        f"home systems, and the length of new line was up to {line}% off. Get real settlements "
        "(the DRE Atlas by `lastpole layers`, or GRID3), buildings, or a raster made from "
        "buildings."
    )
    return [Caution(sentence, communities.loc[modelled, "population"].sum())]
