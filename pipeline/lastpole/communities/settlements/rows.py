"""Makes places of a settlements layer, whether its rows are settlements or cells."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.communities import corrections, places, surroundings
from lastpole.communities.pattern import assumed
from lastpole.communities.pattern.from_raster import TableOfCells
from lastpole.communities.regions import StudyArea
from lastpole.communities.settlements import cells, merging
from lastpole.communities.tables import CELLS
from lastpole.inputs.tables import SETTLEMENTS, Layers
from lastpole.runtime.threads import meanwhile
from lastpole.settings.sections.communities import CommunityRules, CommunitySettings

_FEWEST_AT_A_CENTRE = 3  # Two rows at one position may well be the halves of one place.


@dataclass
class SettlementRows:
    """The places of the `kept` rows, among the `count` in the file, and `outlines` by `number`.

    Rows that are one place are merged. Cells, of about `cell_km2`, are summed to `width_m`; the
    `fine_cells` are those before summing. `mostly_wide` says that most rows are wide areas.
    """

    rows: pd.DataFrame
    outlines: pd.Series
    count: int
    kept: int
    notes: list[Notice] = field(default_factory=list)
    mostly_wide: bool = False
    cell_km2: float | None = None
    width_m: float = 0.0
    smoothed: bool = False
    fine_cells: TableOfCells | None = None


def read_rows(
    layers: Layers, area: StudyArea | None, settings: CommunitySettings
) -> SettlementRows:
    """Numbers and corrects the rows in the study's area, and finds out what they stand for."""
    rules = settings.communities
    given = SETTLEMENTS.blank() if layers.settlements is None else layers.settlements
    rows = places.from_settlements(given, None if area is None else area.in_margin(given))
    outlines = pd.Series(dtype=object)
    if layers.outlines is not None:
        outlines = layers.outlines.reindex(rows.index).set_axis(rows["number"]).dropna()
    rows.index = pd.RangeIndex(len(rows))
    rows = corrections.of_rows(rows, layers.corrections)
    found = SettlementRows(rows, outlines, len(given), len(rows))
    with meanwhile(surroundings.add_regions, rows, layers.boundaries) as notes:
        cell_km2 = cells.cell_area_km2(given, rules) if found.kept else None
    found.notes += notes.result()
    if cell_km2:
        _as_cells(found, cell_km2, settings)
        is_summed = len(found.rows) < len(rows)
        coarse = found.rows if is_summed else given
        found.smoothed = cells.is_smoothed(coarse, found.width_m, rules)
        return found
    found.mostly_wide = 2 * int(np.sum(assumed.width(given, rules) > 0.5)) >= len(given)
    if rules.cells != "keep":
        _merge(found, rules)
    return found


def _as_cells(found: SettlementRows, cell_km2: float, settings: CommunitySettings) -> None:
    rows, rules, coarsest_m = found.rows, settings.communities, settings.inputs.population_cell_m
    rows["origin"] = pd.Series(CELLS, index=rows.index, dtype=rows["origin"].dtype)
    rows["area_km2"] = rows["area_km2"].fillna(cell_km2)
    found.cell_km2, found.width_m = cell_km2, 1000 * float(np.sqrt(cell_km2))
    if rules.cells != "keep" and round(coarsest_m / found.width_m) > 1:
        found.fine_cells = TableOfCells.of(rows, cell_km2, rules)
        found.rows, found.width_m = cells.summed(rows, coarsest_m, rules), coarsest_m


def _merge(found: SettlementRows, rules: CommunityRules) -> None:
    """Merges the rows that are one place.

    Several at exactly one position were put at their district's centre, and do not make a town.
    """
    rows = found.rows
    leader = merging.group_neighbours(rows, rules.merge_distance_m, rules)
    merged = rows[np.bincount(leader)[leader] >= _FEWEST_AT_A_CENTRE]
    at_spot = merged.groupby(["lon", "lat"])["number"].transform("size")
    if len(heaped := merged[at_spot >= _FEWEST_AT_A_CENTRE]):
        own = places.urban_share(places.people(heaped, rules), rules)
        rows.loc[heaped.index, "urban"] = heaped["urban"].mask(heaped["urban"].isna(), own)
    found.rows, _ = merging.combine(rows, leader, rules)
    if fewer := len(rows) - len(found.rows):
        setting, metres = "communities.merge_distance_m", rules.merge_distance_m
        found.notes.append(notice("communities.merged", setting=setting, rows=fewer, metres=metres))
