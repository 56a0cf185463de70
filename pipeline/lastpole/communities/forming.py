"""Makes complete places of the settlement rows, cells and clusters: cores, and scattered homes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Ints, stack
from lastpole.communities import places, surroundings
from lastpole.communities.homes.tiling import ClusteredHomes
from lastpole.communities.pattern import assumed, from_buildings, from_raster
from lastpole.communities.pattern.claims import NOBODY
from lastpole.communities.prices import Prices
from lastpole.communities.regions import StudyArea
from lastpole.communities.settlements import cells
from lastpole.communities.settlements.rows import SettlementRows, read_rows
from lastpole.communities.tables import ASSUMED, FROM_CELLS
from lastpole.inputs.tables import Layers, Population
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.communities import CommunityRules, CommunitySettings


@dataclass(frozen=True)
class Places:
    """Complete places, numbered up to `last_number`, and the position among them of each cluster.

    A settlement's number is its leading row's rank in the whole file, by position, so it is the
    same in a study of its region and of the country. Its other parts, and the clusters, follow.
    """

    rows: pd.DataFrame
    place_of: Ints
    last_number: int
    smoothed: bool
    notes: list[Notice]


def form_places(
    work: Workspace,
    layers: Layers,
    clustered: ClusteredHomes,
    area: StudyArea | None,
    prices: Prices,
    settings: CommunitySettings,
) -> Places:
    """Gives each row the pattern of its buildings, or of a fine raster, or else assumes one."""
    rules, given = settings.communities, read_rows(layers, area, settings)
    rows, notes, clusters = given.rows, list(given.notes), clustered.clusters
    free = np.ones(len(rows), dtype=bool)
    done: list[pd.DataFrame] = []
    number_of = np.full(0 if clusters is None else len(clusters), NOBODY)

    def next_number() -> int:
        return 1 + max([given.count, *(part["number"].to_numpy().max(initial=0) for part in done)])

    if clusters is not None and len(rows):
        patches = clustered.patches()
        found = from_buildings.match(
            rows, given.outlines, clusters, patches, next_number(), settings
        )
        free, number_of = ~found.matched, found.number_of
        done.append(found.places)
        notes += found.notes
    wanted = free & rows["core_share"].isna().to_numpy()
    if (population := _fine_raster(layers, given, settings, notes)) and wanted.any():
        shown, matched = from_raster.match(
            work, population, rows, given.outlines, wanted, next_number(), prices, settings
        )
        free &= ~matched
        done.append(shown)
    rows = rows if free.all() else rows[free].reset_index(drop=True)
    if given.cell_km2 and len(rows):
        rows = _from_coarse_cells(rows, given, settings)
    points_scattered = rules.pattern == "scattered" or given.mostly_wide
    done.append(guessed := assumed.split(rows, points_scattered, next_number(), settings))
    if given.cell_km2:
        code, formed = "communities.cells", sum(map(len, done))
        notes.append(
            notice(code, setting="communities.cells", cells=given.kept, communities=formed)
        )

    if clusters is not None:
        if (few := number_of == from_buildings.TOO_FEW).any():
            nearest = surroundings.nearest_place(guessed, clusters[few], np.inf)
            number_of[few] = np.append(guessed["number"], NOBODY)[nearest]
        if (unmatched := number_of == NOBODY).any():
            connect_all = settings.distribution.connect_all
            villages = places.from_clusters(clusters[unmatched], next_number(), connect_all)
            notes += surroundings.add_regions(villages, layers.boundaries)
            number_of[unmatched] = villages["number"]
            done.append(villages)
    last_number = next_number() - 1
    rows = _completed(done, rules)
    place_of = pd.Index(rows["number"]).get_indexer(number_of) if len(number_of) else number_of
    return Places(rows, place_of, last_number, given.smoothed, notes)


def _fine_raster(
    layers: Layers, given: SettlementRows, settings: CommunitySettings, notes: list[Notice]
) -> Population | None:
    """Finds the raster that gives the rows their pattern, if there is one and it is of use."""
    population = layers.population or given.fine_cells
    as_given = given.cell_km2 and (given.smoothed or settings.communities.cells == "keep")
    if population is None or as_given or settings.distribution.connect_all:
        return None
    if population.cell_m <= from_raster.FINE_M:
        return population
    if not given.cell_km2:
        code, most = "communities.coarse_pattern", from_raster.FINE_M
        notes.append(notice(code, file="population", metres=population.cell_m, most=most))
    return None


def _from_coarse_cells(
    rows: pd.DataFrame, given: SettlementRows, settings: CommunitySettings
) -> pd.DataFrame:
    """Merges cells into settlements, with the `core_share` that the cells round them suggest."""
    rules, unsaid = settings.communities, rows["core_share"].isna()
    rows["pattern_from"] = rows["pattern_from"].mask(
        unsaid, ASSUMED if given.smoothed else FROM_CELLS
    )
    if not given.smoothed:
        as_given = rules.pattern == "compact" or rules.cells == "keep"
        share = 1.0 if as_given else assumed.cells_core_share(rows, given.width_m, rules)
        rows["core_share"] = rows["core_share"].mask(unsaid, share)
    if rules.cells == "keep":
        return rows
    return cells.merge_cells(rows, given.width_m, given.smoothed, rules)


def _completed(parts: list[pd.DataFrame], rules: CommunityRules) -> pd.DataFrame:
    """Joins places and completes them. Mapped `homes` take the place of a table's households."""
    parts = [part for part in parts if len(part)] or parts[-1:]
    rows = places.complete(stack(parts) if len(parts) > 1 else parts[0], rules)
    if "homes" in rows:
        rows["households"] = rows.pop("homes").fillna(rows["households"])
    return rows
