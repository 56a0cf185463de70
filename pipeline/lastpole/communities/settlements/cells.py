"""Recognises raster cells, and merges those that form one settlement."""

from __future__ import annotations

import numba
import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints
from lastpole.communities import places
from lastpole.communities.settlements import merging
from lastpole.geometry import geo
from lastpole.settings.sections.communities import CommunityRules

# In cell widths. It reaches the eight neighbours, also of a cell that is not quite square.
_TOUCHING = 1.6
# In cell widths. The people of two full cells are 1 apart, and those of a village that is cut less.
_CUT = 0.75
_SAMPLE = 2000
# Rows without areas are taken for cells only if there are this many, and if their lattice is this
# fine or has a step that public rasters have. A planner's own villages can lie on a lattice too.
_FEWEST_WITHOUT_AREA = 30
_FINE_M = 260
_USUAL_STEPS_DEGREES = np.array([15, 30]) / 3600
_FEWEST_SMOOTHED = 200
_EVEN = 0.85  # the square of the mean over the mean of the squares: a spread of about 40%


def cell_area_km2(rows: pd.DataFrame, rules: CommunityRules) -> float | None:
    """Finds the usual area of a cell if settlement rows are cells; else None.

    They are if they come from a raster, or if most are of one size and lie that size apart, or if
    they have no sizes or names and lie on a lattice of longitudes and latitudes.
    """
    if len(rows) < 2:
        return None
    given_km2 = rows["area_km2"].dropna().to_numpy()
    area_km2 = float(np.median(given_km2)) if 2 * len(given_km2) > len(rows) else None
    if area_km2 and (rules.cells == "merge" or rows["is_cell"].all()):
        return area_km2
    gap_m, offsets = _nearest_rows(rows)
    if area_km2:
        alike = np.mean(np.abs(np.log(given_km2 / area_km2)) < np.log(1.5))
        touching = np.mean(np.abs(gap_m / (1000 * np.sqrt(area_km2)) - 1) < 0.15)
        if alike >= 0.75 and touching >= 0.5:
            return area_km2
    if rules.cells != "merge" and 2 * rows["name"].count() > len(rows):
        return None
    lattice_km2 = _lattice_km2(offsets, float(rows["lat"].median()))
    if rules.cells == "merge":
        return lattice_km2 or max(float(np.median(gap_m)) / 1000, 0.001) ** 2
    if lattice_km2 and area_km2:
        return area_km2 if abs(np.log(area_km2 / lattice_km2)) < np.log(1.5) else None
    return lattice_km2 if len(rows) >= _FEWEST_WITHOUT_AREA else None


def is_smoothed(cells: pd.DataFrame, width_m: float, rules: CommunityRules) -> bool:
    """Tells whether cells spread the rural people evenly, so that they show no villages.

    They do if most thin cells lie in blocks whose thin cells all hold about as many people.
    """
    people = places.people(cells, rules)
    thin = people < rules.merge_density_per_km2 * (width_m / 1000) ** 2
    if thin.sum() < _FEWEST_SMOOTHED:
        return False
    block = _blocks(cells.loc[thin, ["lon", "lat"]], 3 * width_m)
    count, total, squares = (np.bincount(block, people[thin] ** power) for power in range(3))
    even = total**2 >= _EVEN * np.maximum(count, 6) * squares
    return bool(count[even].sum() >= thin.sum() / 3)


def summed(cells: pd.DataFrame, width_m: float, rules: CommunityRules) -> pd.DataFrame:
    """Sums fine cells into squares, as a raster's are when it is read."""
    blocks = merging.combine(cells, _largest(cells, _blocks(cells, width_m), rules), rules)[0]
    return blocks.assign(area_km2=(width_m / 1000) ** 2, is_cell=True)


def merge_cells(
    cells: pd.DataFrame, width_m: float, smoothed: bool, rules: CommunityRules
) -> pd.DataFrame:
    """Merges cells of about this width into settlements.

    The thin cells of a `smoothed` raster are gathered into modelled villages.
    """
    if cells["is_cell"].all() and rules.merge_distance_m and not smoothed:
        # A summed cell lies where its people do, so the parts of a village on its edge lie close.
        narrowest = np.sqrt(np.cos(np.radians(cells["lat"].abs().max())))
        leader = merging.group_neighbours(cells, width_m * min(_CUT, 0.9 * narrowest), rules)
        cells, _ = merging.combine(cells, leader, rules)
    density = places.people(cells, rules) / cells["area_km2"].to_numpy()
    leader = _group_dense(cells, density, width_m, rules)
    if smoothed and (spacing_m := 1000 * rules.village_spacing_km) > width_m:
        thin = density < rules.merge_density_per_km2
        block = 2 * _blocks(cells, spacing_m) + merging.merge_classes(cells, rules) % 2
        leader = np.where(thin, _largest(cells, np.where(thin, block, -1), rules), leader)
        leader = _without_slivers(cells, leader, np.flatnonzero(thin), block, spacing_m, rules)
    return merging.combine(cells, leader, rules)[0]


def _without_slivers(
    cells: pd.DataFrame,
    leader: Ints,
    thin: Ints,
    block: Ints,
    spacing_m: float,
    rules: CommunityRules,
) -> Ints:
    """Joins the smaller pieces of a block that a border cuts to the nearest village of their kind.

    Left alone, they would be a line of hamlets along every border.
    """
    leaders, size = np.unique(leader[thin], return_counts=True)
    order = np.lexsort((-size, block[leaders]))
    is_sliver = np.diff(block[leaders[order]], prepend=-1) == 0
    if not is_sliver.any():
        return leader
    leaders = leaders[order]
    apart_m = 4 * spacing_m * merging.merge_classes(cells, rules)[leaders]
    lon, lat = (cells[axis].to_numpy()[leaders] for axis in ("lon", "lat"))
    points = np.column_stack([geo.to_xyz(lon, lat), apart_m])
    villages = cKDTree(points[~is_sliver], balanced_tree=False, compact_nodes=False)
    gap_m, nearest = villages.query(points[is_sliver], distance_upper_bound=1.5 * spacing_m)
    new, found = np.arange(len(cells)), np.isfinite(gap_m)
    new[leaders[is_sliver][found]] = leaders[~is_sliver][nearest[found]]
    return new[leader]


def _blocks(cells: pd.DataFrame, width_m: float) -> Ints:
    """Numbers, from 0, the squares in which cells lie."""
    lon, lat = cells["lon"].to_numpy(), cells["lat"].to_numpy()
    return pd.factorize(places.square_of(lon, lat, width_m))[0]


def _largest(cells: pd.DataFrame, block: Ints, rules: CommunityRules) -> Ints:
    """Finds the position of the most populous cell of each cell's block and merge class."""
    keys = [block, merging.merge_classes(cells)]
    order = np.lexsort([-places.people(cells, rules), *keys])
    starts = np.append(True, np.any([np.diff(key[order]) != 0 for key in keys], axis=0))
    leader = np.empty(len(cells), dtype=np.int64)
    leader[order] = order[starts][np.cumsum(starts) - 1]
    return leader


def _group_dense(
    cells: pd.DataFrame, density: Floats, width_m: float, rules: CommunityRules
) -> Ints:
    """Finds, for each cell, the position of the densest cell of its settlement.

    The densest free cell takes the dense cells that it can reach through touching ones, as far as
    the merge radius, which keeps a dense countryside from becoming one giant. Cells with and
    without supply stay apart, as do those of different `merge_classes`.
    """
    dense = np.flatnonzero(density >= rules.merge_density_per_km2)
    seed = np.arange(len(cells))
    if len(dense) < 2:
        return seed
    dense = dense[np.argsort(-density[dense], kind="stable")]
    xyz = geo.to_xyz(cells["lon"].to_numpy()[dense], cells["lat"].to_numpy()[dense])
    touching_m = _TOUCHING * width_m
    _, neighbours = cKDTree(xyz).query(xyz, 9, distance_upper_bound=touching_m, workers=-1)
    kind = merging.merge_classes(cells, rules)
    seed[dense] = dense[_grow(xyz, neighbours, kind[dense], rules.merge_radius_km * 1000.0)]
    return seed


def _nearest_rows(rows: pd.DataFrame) -> tuple[Floats, Floats]:
    """Measures the way to the nearest other row, for an even sample of the rows.

    Returns the distance, and the offsets in degrees of longitude and latitude.
    """
    degrees = rows[["lon", "lat"]].to_numpy()
    xyz, every = geo.to_xyz(*degrees.T), len(rows) // _SAMPLE + 1
    tree = cKDTree(xyz, balanced_tree=False, compact_nodes=False)
    gap_m, nearest = tree.query(xyz[::every], [2])
    return gap_m[:, 0], np.abs(degrees[nearest[:, 0]] - degrees[::every])


def _lattice_km2(offsets: Floats, lat: float) -> float | None:
    """Finds a cell's area if offsets between neighbours are whole steps of a raster; else None."""
    longer = offsets.max(axis=1)
    if not (step := np.quantile(longer, 0.15, method="lower")) > 0:
        return None
    step = longer[np.abs(longer / step - 1) < 0.1].mean()
    steps = offsets[longer < 3.5 * step] / step
    on_lattice = np.mean((np.abs(steps - np.rint(steps)) < 0.12).all(axis=1))
    height_m = step * geo.METRES_PER_DEGREE
    usual = height_m < _FINE_M or np.any(np.abs(step / _USUAL_STEPS_DEGREES - 1) < 0.01)
    if on_lattice < 0.9 or not usual:
        return None
    return float((height_m / 1000) ** 2 * np.cos(np.radians(lat)))


@numba.njit(cache=True, nogil=True)
def _grow(xyz: Floats, neighbours: Ints, kind: Ints, radius_m: float) -> Ints:
    """Gives each cell, densest first, the free cells of its kind that it reaches in the radius."""
    count = len(xyz)
    seed_of = np.full(count, -1)
    queue = np.empty(count, np.int64)
    for seed in range(count):
        if seed_of[seed] >= 0:
            continue
        seed_of[seed], queue[0], head, tail = seed, seed, 0, 1
        while head < tail:
            for cell in neighbours[queue[head]]:
                if cell == count or seed_of[cell] >= 0 or kind[cell] != kind[seed]:
                    continue
                squared_m = 0.0
                for axis in range(3):
                    squared_m += (xyz[cell, axis] - xyz[seed, axis]) ** 2
                if squared_m <= radius_m * radius_m:
                    seed_of[cell], queue[tail] = seed, cell
                    tail += 1
            head += 1
    return seed_of
