"""Finds the settlement rows that are one place, and merges places column by column."""

from __future__ import annotations

from dataclasses import dataclass

import numba
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.extensions import ExtensionArray
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.communities import places
from lastpole.communities.homes.clustering import link, spots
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
    people, shared = places.people(rows, rules), np.flatnonzero(size[position] > 1)
    shared = shared[np.lexsort((-people[shared], leader[shared] != shared, position[shared]))]
    at = np.flatnonzero(size > 1)
    groups = _Groups(people[shared], np.cumsum(size[at]) - size[at])
    xyz = geo.to_xyz(rows["lon"].to_numpy()[shared], rows["lat"].to_numpy()[shared])
    lon, lat = geo.to_lonlat(np.column_stack([groups.mean(axis) for axis in xyz.T]))
    merged = {}
    for name, column in rows.items():  # one at a time, since a country's cells fill the memory
        merged[name] = values = column.array.take(leaders)
        if name in ("lon", "lat"):
            values[at] = lon if name == "lon" else lat
        elif name == "merged_ids":
            _list_ids(values, at, rows, shared, groups.starts)
        elif (known := column.notna().to_numpy()[shared]).any():
            parts = column.array.take(shared)
            found = groups.combined(name, parts.to_numpy()) if column.dtype == float else None
            if found is not None:
                values[at] = found
            elif not known.all():
                values[at] = parts.take(groups.first(known))
    return pd.DataFrame(merged, copy=False), position


@dataclass(frozen=True)
class _Groups:
    """The `people` of the rows that merge, with each group beginning at one of the `starts`."""

    people: Floats
    starts: Ints

    def total(self, values: Floats) -> Floats:
        """Sums what is known; NaN where nothing is."""
        known = ~np.isnan(values)
        sums = np.add.reduceat(np.where(known, values, 0), self.starts)
        return np.where(np.logical_or.reduceat(known, self.starts), sums, np.nan)

    def mean(self, values: Floats) -> Floats:
        """Averages what is known over the people."""
        return self.total(values * self.people) / self.total(self.people + 0 * values)

    def first(self, known: Bools) -> Ints:
        """Finds the first row of each group that is `known`, or else its leader."""
        count = len(known)
        first = np.minimum.reduceat(np.where(known, np.arange(count), count), self.starts)
        return np.where(first < count, first, self.starts)

    def combined(self, name: str, values: Floats) -> Floats | None:
        """Merges a column of numbers; None if it is a fact to take from the first row."""
        if name == "population":
            return self.total(self.people) + 0 * self.total(values)
        if name == "households":  # a row that gives none has homes of the others' size
            counted = self.total(self.people + 0 * values)
            return self.total(values) * (self.total(self.people) / counted)
        if name == "electrified_share":
            return self.mean(np.nan_to_num(values))
        if name == "given_demand_share":
            return self.total(values * self.people) / self.total(self.people)
        if name in _ADDED:
            return self.total(values)
        if name in _LEAST:
            return np.fmin.reduceat(values, self.starts)
        return self.mean(values) if name in _AVERAGED or name not in SETTLEMENTS else None


def _list_ids(
    merged_ids: ExtensionArray, at: Ints, rows: pd.DataFrame, shared: Ints, starts: Ints
) -> None:
    """Writes into the places `at` the ids, or else the names, of the `shared` rows in each."""
    ids = places.ids_or_names(rows).take(shared)
    if (known := ids.notna().to_numpy()).any():
        offsets = np.append(0, np.cumsum(known))[np.append(starts, len(shared))]
        texts = pa.array(ids[known].to_numpy(dtype=object), pa.string())
        joined = pc.binary_join(pa.ListArray.from_arrays(offsets, texts), ID_SEPARATOR)
        has_any = np.diff(offsets) > 0
        merged_ids[at[has_any]] = joined.to_numpy(zero_copy_only=False)[has_any]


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
