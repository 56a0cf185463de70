"""Gives settlements the pattern that a fine population raster shows.

The people of each cell become modelled homes at random spots in it. These are clustered, and the
remote ones set apart, by the same rules as mapped homes. They get no drawn network.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.communities import places
from lastpole.communities.homes import clustering
from lastpole.communities.homes.remote_homes import too_remote
from lastpole.communities.pattern import parts
from lastpole.communities.pattern.claims import FARTHEST_M, NOBODY, claims
from lastpole.communities.prices import Prices
from lastpole.communities.tables import CELLS, FROM_RASTER
from lastpole.geometry import geo
from lastpole.inputs.tables import Bounds, Cells, Population
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.communities import CommunityRules, CommunitySettings

FINE_M = 260  # Coarser cells cannot tell a hamlet from single homes.
_TOUCHING = 1.6  # in cell widths: it reaches the eight neighbours
_SAMPLE = 2000


@dataclass(frozen=True)
class TableOfCells:
    """The Population of settlement rows that are fine cells, sorted by latitude."""

    rows: Cells
    cell_m: float

    @classmethod
    def of(cls, rows: pd.DataFrame, area_km2: float, rules: CommunityRules) -> TableOfCells:
        """Takes the cells of about this area from some places."""
        order = np.argsort(rows["lat"].to_numpy(), kind="stable")
        lon, lat = (rows[axis].to_numpy()[order] for axis in ("lon", "lat"))
        cells = Cells(lon, lat, places.people(rows, rules)[order], np.full(len(rows), area_km2))
        return cls(cells, 1000 * float(np.sqrt(area_km2)))

    def cells(self, bounds: Bounds | None = None, cell_m: float = 0.0) -> Cells:
        """Selects the inhabited cells in some bounds. They are never summed."""
        rows, (west, south, east, north) = self.rows, bounds or (-180, -90, 180, 90)
        at = np.arange(*np.searchsorted(rows.lat, [south, north]))
        at = at[(rows.lon[at] >= west) & (rows.lon[at] <= east) & (rows.people[at] > 0)]
        return Cells(rows.lon[at], rows.lat[at], rows.people[at], rows.area_km2[at])

    def block_of(self, lon: Floats, lat: Floats, cell_m: float) -> Ints:
        """Numbers the square, into which cells are summed, in which each point lies."""
        return places.square_of(lon, lat, cell_m)


def match(
    work: Workspace,
    population: Population,
    rows: pd.DataFrame,
    outlines: pd.Series,
    wanted: Bools,
    first_number: int,
    prices: Prices,
    settings: CommunitySettings,
) -> tuple[pd.DataFrame, Bools]:
    """Splits the `wanted` rows of which the raster shows enough. Returns places, and those rows."""
    rules = settings.communities
    # Rows that were summed from these very cells have exactly their own.
    summed = bool(rows["is_cell"].all())
    block_m = settings.inputs.population_cell_m if summed else None
    patches = _patches(work, population, _tiles(rows[wanted], outlines), block_m, prices, settings)
    if block_m:
        blocks = population.block_of(rows["lon"].to_numpy(), rows["lat"].to_numpy(), block_m)
        blocks, first = np.unique(blocks, return_index=True)
        row = np.append(first, NOBODY)[pd.Index(blocks).get_indexer(patches["block"])]
    else:
        row = claims(rows, outlines, patches, 0.0, 1.0, rules)
    pieces = parts.summed(patches.assign(row=row)[row != NOBODY], "row")
    homes = np.bincount(pieces["row"], pieces["homes"], len(rows))
    enough = homes >= rules.match_min_share * places.homes(rows, rules)
    matched = wanted & (homes > 0) & (enough | summed)
    found, _ = parts.split(rows, pieces[matched[pieces["row"]]], first_number, rules, limited=True)
    found["pattern_from"] = pd.Series(FROM_RASTER, found.index, found["pattern_from"].dtype)
    return found, matched


def _tiles(rows: pd.DataFrame, outlines: pd.Series) -> Ints:
    """Lists the tiles in which some rows may have homes."""
    lon, lat = rows["lon"].to_numpy(), rows["lat"].to_numpy()
    radius_m = places.radius_m(rows)
    reach_m = radius_m + np.where(rows["origin"].isin([CELLS]), 2 * radius_m, FARTHEST_M)
    north = reach_m / geo.METRES_PER_DEGREE
    east = north / np.cos(np.radians(np.minimum(np.abs(lat), 85)))
    boxes = np.column_stack([lon - east, lat - north, lon + east, lat + north])
    drawn = shapely.bounds(outlines[outlines.index.isin(rows["number"])].to_numpy())
    return clustering.tiles_in(np.concatenate([boxes, drawn]))


def _patches(
    work: Workspace,
    population: Population,
    tiles: Ints,
    block_m: float | None,
    prices: Prices,
    settings: CommunitySettings,
) -> pd.DataFrame:
    """Finds the PATCHES of some tiles, with one number for a cluster in all of them.

    With `block_m`, each is a `block` of the raster of that width.
    """
    rules, limits = settings.communities, settings.distribution
    margin_m = 4 * rules.cluster_distance_m + population.cell_m

    def tasks() -> Iterator[tuple[object, ...]]:
        for tile in tiles.tolist():
            cells = population.cells(clustering.tile_bounds(tile, margin_m))
            if len(cells.people):
                blocks = population.block_of(cells.lon, cells.lat, block_m) if block_m else None
                yield (
                    cells,
                    blocks,
                    tile,
                    prices,
                    rules,
                    limits.homes_per_km2,
                    limits.max_remote_share,
                )

    found = [saved.load() for saved in work.map(tile_patches, tasks(), len(tiles))]
    if not (shown := [tile for tile in found if tile is not None]):
        return parts.PATCHES.blank().assign(block=0)
    cluster_of = clustering.joined([fragments for fragments, _ in shown])
    numbered = (
        patches.assign(core=np.append(cluster, parts.SCATTERED)[patches["core"]])
        for (_, patches), cluster in zip(shown, cluster_of, strict=True)
    )
    return pd.concat(numbered, ignore_index=True)


def tile_patches(
    cells: Cells,
    blocks: Ints | None,
    tile: int,
    prices: Prices,
    rules: CommunityRules,
    village_per_km2: float,
    most_remote: float,
) -> tuple[clustering.Fragments, pd.DataFrame] | None:
    """Finds a tile's fragments of clusters, and its PATCHES by fragment; None if it shows none."""
    if _is_smoothed(cells, rules):
        return None
    homes = _modelled_homes(cells, rules.rural_household_size, village_per_km2)
    if blocks is not None:
        homes["block"] = blocks[homes["cell"]]
    spread = clustering.spread_over_tiles(homes, rules.cluster_distance_m, rules)
    spread = spread[spread["tile"] == tile]
    if not spread["own"].any():
        return None
    fragments, homes = clustering.cluster_tile(spread, rules.cluster_distance_m, rules)
    outlier = fragments.sums["outlier"].to_numpy()[homes["fragment"]]
    home_usd = np.where(outlier, np.nan, prices.rural_home_usd)
    homes = homes.assign(village=homes["fragment"], home_usd=home_usd)
    wired = ~outlier & ~too_remote(homes, prices.wire, most_remote)

    core, weight = homes["fragment"].to_numpy()[wired], homes["homes"].to_numpy()[wired]
    _, group = np.unique(core, return_inverse=True)
    outline_km2 = geo.area_m2(clustering.outlines(homes[wired], "fragment")[1]) / 1e6
    homes = homes.assign(core=parts.SCATTERED, area_km2=0.0)
    homes.loc[wired, "core"] = core
    homes.loc[wired, "area_km2"] = weight * (outline_km2 / np.bincount(group, weight))[group]
    return fragments, parts.patches_of(homes) if blocks is None else parts.summed(homes, "block")


def _is_smoothed(cells: Cells, rules: CommunityRules) -> bool:
    """Tells whether most cells are thinly inhabited, and so are all eight round them.

    Real homes leave empty cells between them, or else are dense.
    """
    xyz, every = geo.to_xyz(cells.lon, cells.lat), len(cells.lon) // _SAMPLE + 1
    touching_m = _TOUCHING * 1000 * np.sqrt(cells.area_km2[0])
    tree = cKDTree(xyz, balanced_tree=False, compact_nodes=False)
    surrounded = np.isfinite(
        tree.query(xyz[::every], [9], distance_upper_bound=touching_m)[0][:, 0]
    )
    per_km2 = cells.people[::every] / cells.area_km2[::every] / rules.rural_household_size
    return bool(np.mean(surrounded & (per_km2 < places.neighbours_per_km2(rules))) > 0.5)


def _modelled_homes(cells: Cells, household_size: float, village_per_km2: float) -> pd.DataFrame:
    """Draws the homes of each cell, which stand together at a village's density.

    In a cell that is too full for that, one point stands for several. The draws follow from the
    cell's position alone, so every tile that sees it agrees.
    """
    homes = cells.people / household_size
    points = np.minimum(homes, np.maximum(village_per_km2 * cells.area_km2, 1))
    seed = np.rint(cells.lon * 1e6).astype(np.int64) << 32
    seed += np.rint(cells.lat * 1e6).astype(np.int64)
    count = np.floor(points + _uniform(seed)).astype(np.int64)
    cell = np.repeat(np.arange(len(count)), count)
    draw = seed[cell] + (np.arange(len(cell)) - (np.cumsum(count) - count)[cell] + 1 << 26)
    filled = np.sqrt(np.minimum(count / (village_per_km2 * cells.area_km2), 1))[cell]
    east, north = (
        (1 - filled) * _uniform(seed + axis)[cell] + filled * _uniform(draw + axis) - 0.5
        for axis in (1 << 61, 1 << 62)
    )
    degrees = 1000 * np.sqrt(cells.area_km2[cell]) / geo.METRES_PER_DEGREE
    lat = cells.lat[cell] + degrees * north
    lon = cells.lon[cell] + degrees * east / np.cos(np.radians(lat))
    weight = homes[cell] / points[cell]
    return pd.DataFrame({"lon": lon, "lat": lat, "homes": weight, "cell": cell, "supplied": False})


def _uniform(seed: Ints) -> Floats:
    """Draws a number from 0 to 1 for each seed."""
    return pd.util.hash_array(seed) / 2.0**64
