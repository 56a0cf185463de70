"""Finds the settlement rows that are one place, and merges places column by column."""

from __future__ import annotations

import numba
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.communities import places
from lastpole.communities.clustering import link, spots
from lastpole.economics.options import MINI_GRID, STAND_ALONE
from lastpole.geometry import geo
from lastpole.inputs.tables import SETTLEMENTS
from lastpole.settings.sections.communities import CommunityRules

ID_SEPARATOR = "; "
_ADDED = ("area_km2", "schools", "clinics", "given_biomass_t_year", "demand_kwh_year")
_LEAST = tuple(f"given_{to}_km" for to in ("grid", "planned_grid", "hv", "substation", "road"))
_AVERAGED = ("urban", "grid_hours", "core_share")


def merge_classes(rows: pd.DataFrame, rules: CommunityRules | None = None) -> Ints:
    """Numbers the rows so that those which must stay apart differ.

    Those are rows of different regions, forced technologies, or kinds of off-grid supply. With
    `rules`, as for cells, those with and without supply differ too.
    """
    off_grid = rows["supplied_by"].where(rows["supplied_by"].isin([MINI_GRID, STAND_ALONE]))
    number = np.zeros(len(rows), dtype=np.int64)
    for column in (rows["region"], rows["forced_technology"], off_grid):
        codes, values = pd.factorize(column)
        number = number * (len(values) + 1) + codes + 1
    if rules is None:
        return number
    share = rows["electrified_share"].to_numpy()
    return 2 * number + ((share > 0) & (share >= rules.supplied_share))


def group_neighbours(rows: pd.DataFrame, distance_m: float, rules: CommunityRules) -> Ints:
    """Finds, for each row, the position of the largest row of its place.

    A place is a chain of rows at most `distance_m` apart. The largest row takes those within the
    merge radius, then the largest of the rest, and so on.
    """
    leader = np.arange(len(rows))
    if not distance_m or len(rows) < 2:
        return leader
    xyz = geo.to_xyz(rows["lon"], rows["lat"])
    near = np.flatnonzero(_has_neighbour(xyz, distance_m))
    if not len(near):
        return leader
    chain = np.empty(len(near), dtype=np.int64)
    for members in pd.Series(near).groupby(merge_classes(rows.iloc[near])).indices.values():
        chain[members] = members[link(xyz[near[members]], distance_m)]
    order = np.lexsort((-places.people(rows, rules)[near], chain))
    near = near[order]
    leader[near] = near[split_chains(xyz[near], chain[order], rules.merge_radius_km * 1000.0)]
    return leader


def _has_neighbour(xyz: Floats, distance_m: float) -> Bools:
    """Marks the points that have another within a distance."""
    order = np.argsort(xyz[:, 0] + xyz[:, 2])  # puts equal points side by side
    first, spot, copies = spots(*xyz[order].T)
    tree = cKDTree(xyz[order[first]], balanced_tree=False, compact_nodes=False)
    second = tree.query(tree.data, [2], distance_upper_bound=distance_m)[1][:, 0]
    found = np.empty(len(xyz), dtype=bool)
    found[order] = ((copies > 1) | (second < tree.n))[spot]
    return found


def combine(rows: pd.DataFrame, leader: Ints, rules: CommunityRules) -> tuple[pd.DataFrame, Ints]:
    """Merges each place into the one at position `leader`.

    Amounts add up. Shares and passed-through numbers are averaged over the people. Any other fact
    is the leader's, or else that of the largest row which gives it. Returns the merged places, and
    the position among them of each old one.
    """
    leaders, position, size = np.unique(leader, return_inverse=True, return_counts=True)
    if len(leaders) == len(rows):
        return rows, position
    merged = rows.take(leaders)
    merged.index = pd.RangeIndex(len(merged))
    people, shared = places.people(rows, rules), np.flatnonzero(size[position] > 1)
    shared = shared[np.lexsort((-people[shared], leader[shared] != shared, position[shared]))]
    parts, people, at = rows.take(shared), people[shared], np.flatnonzero(size > 1)
    starts = np.cumsum(size[at]) - size[at]

    def total(values: Floats) -> Floats:
        sums = np.add.reduceat(np.nan_to_num(values), starts)
        return np.where(np.logical_or.reduceat(~np.isnan(values), starts), sums, np.nan)

    def mean(values: Floats) -> Floats:
        return total(values * people) / total(np.where(np.isnan(values), np.nan, people))

    given = {name: c.to_numpy() for name, c in parts.items() if c.dtype == float and c.count()}
    everyone, centre = total(people), geo.to_xyz(parts["lon"], parts["lat"])
    found = dict(
        zip(("lon", "lat"), geo.to_lonlat(np.apply_along_axis(mean, 0, centre)), strict=True)
    )
    for name, values in given.items():
        if name == "population":
            found[name] = np.where(np.isnan(total(values)), np.nan, everyone)
        elif name == "electrified_share":
            found[name] = mean(np.nan_to_num(values))
        elif name == "given_demand_share":
            found[name] = total(values * people) / everyone
        elif name in _ADDED:
            found[name] = total(values)
        elif name in _LEAST:
            found[name] = np.fmin.reduceat(values, starts)
        elif name == "households":  # a row that gives none has homes of the others' size
            found[name] = total(values) * (everyone / total(people + 0 * values))
        elif name in _AVERAGED or name not in SETTLEMENTS:
            found[name] = mean(values)
    for name, values in found.items():
        merged.loc[at, name] = values
    for name in parts.columns.difference([*found, "merged_ids"]):
        if 0 < (known := parts[name].notna().to_numpy()).sum() < len(parts):
            first = np.minimum.reduceat(np.where(known, np.arange(len(parts)), len(parts)), starts)
            merged.loc[at, name] = parts[name].array.take(
                np.where(first < len(parts), first, starts)
            )
    _list_ids(merged, at, parts, starts)
    return merged, position


def _list_ids(merged: pd.DataFrame, at: Ints, parts: pd.DataFrame, starts: Ints) -> None:
    """Writes into the rows `at` the ids, or else the names, of their parts."""
    ids = parts["merged_ids"].fillna(parts["source_id"]).fillna(parts["name"])
    if (known := ids.notna().to_numpy()).any():
        offsets = np.append(0, np.cumsum(known))[np.append(starts, len(parts))]
        texts = pa.array(ids[known].to_numpy(dtype=object), pa.string())
        joined = pc.binary_join(pa.ListArray.from_arrays(offsets, texts), ID_SEPARATOR)
        listed = np.diff(offsets) > 0
        merged.loc[at[listed], "merged_ids"] = joined.to_numpy(zero_copy_only=False)[listed]


@numba.njit(cache=True, nogil=True)
def split_chains(xyz: Floats, chain: Ints, radius_m: float) -> Ints:
    """Gives each point, sorted by chain, to the first free one of its chain within the radius."""
    leader = np.full(len(xyz), -1)
    for first in range(len(xyz)):
        if leader[first] >= 0:
            continue
        for row in range(first, len(xyz)):
            if chain[row] != chain[first]:
                break
            if leader[row] < 0:
                squared_m = 0.0
                for axis in range(3):
                    squared_m += (xyz[row, axis] - xyz[first, axis]) ** 2
                if squared_m <= radius_m * radius_m:
                    leader[row] = first
    return leader
