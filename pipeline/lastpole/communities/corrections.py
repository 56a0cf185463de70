"""Applies the planner's corrections: to rows of the table, to whole places, and as pins.

They are applied after the places are numbered, so that the other places keep their numbers. Pins
come last, so that they never change how the communities form. A study of one region, which is not
`whole`, passes over corrections that match none of its places: they may be of another region.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools, Ints, stack
from lastpole.communities import places, surroundings
from lastpole.communities.settlements.merging import ID_SEPARATOR
from lastpole.communities.tables import FACILITY, Communities, is_outlying
from lastpole.errors import InputError, Problem
from lastpole.geometry import geo
from lastpole.inputs.layers.corrections import (
    ADD,
    CORE,
    NAMING,
    REMOVE,
    SCATTERED,
    VALUES,
    has_pin,
    has_values,
)
from lastpole.inputs.tables import SETTLEMENTS, Corrections, Layers
from lastpole.settings.sections.communities import CommunityRules

_EXACT_M = 30.0  # a position this near names even a single home
_REACH_M = 500.0  # beyond the edge of a village
_NEAREST = 16
_NONE, _SEVERAL = -1, -2
_PINNED = {"technology": "forced_technology", "lot": "pinned_lot", "year": "pinned_year"}


def of_rows(rows: pd.DataFrame, corrections: Corrections | None) -> pd.DataFrame:
    """Changes or drops the settlement rows that corrections name by their id or their name."""
    if corrections is None or not corrections.table["in_table"].any():
        return rows
    named = corrections.table[corrections.table["in_table"]]
    near = np.flatnonzero(rows["lon"].isin(named["at_lon"]))
    keys = _keys(rows.iloc[near], "source_id", "name", "lon", "lat")
    position = dict(zip(keys, near, strict=True))
    keys = _keys(named, "at_id", "at_name", "at_lon", "at_lat")
    at = np.array([position.get(key, _NONE) for key in keys])
    rows, removed = _changed(rows, at[at >= 0], named[at >= 0], (*NAMING, *VALUES), corrections)
    return rows[~removed].reset_index(drop=True)


def of_places(
    rows: pd.DataFrame, layers: Layers, first_number: int, rules: CommunityRules, whole: bool
) -> tuple[pd.DataFrame, Bools]:
    """Corrects the complete places that are named by position, and appends those that are added.

    A position names a core. Also marks the places that are removed, with their scattered homes;
    they keep their positions among the rows.
    """
    if (corrections := layers.corrections) is None:
        return rows, np.zeros(len(rows), dtype=bool)
    table = corrections.table
    changing = has_values(table) | (table["action"] == REMOVE) | table["name"].notna()
    asked = table[
        changing & ~table["in_table"] & (table["action"] != ADD) & (table["part"] == CORE)
    ]
    parent = rows.get("parent_id", pd.Series(np.nan, rows.index))
    at = _by_position(rows, asked, parent.isna().to_numpy())
    _refuse_unmatched(corrections, asked, at, whole)
    rows, removed = _changed(rows, at[at >= 0], asked[at >= 0], ("name", *VALUES), corrections)
    removed |= parent.isin(rows["number"][removed]).to_numpy(bool)
    touched = rows.index[np.unique(at[at >= 0])]
    rows.loc[touched, "urban_share"] = places.complete(rows.loc[touched], rules)["urban_share"]
    if not len(added := table[table["action"] == ADD]):
        return rows, removed
    new = places.from_settlements(SETTLEMENTS.frame(added))
    new["number"] += first_number - 1
    surroundings.add_regions(new, layers.boundaries)
    if rows["region"].notna().any():  # without boundaries, it lies in its neighbour's region
        known = rows[rows["region"].notna()]
        _, nearest = _tree(known).query(geo.to_xyz(new["lon"], new["lat"]))
        new["region"] = new["region"].fillna(known["region"].iloc[nearest].set_axis(new.index))
    rows = stack([rows, places.complete(new, rules)])
    return rows, np.append(removed, np.zeros(len(new), dtype=bool))


def pin(communities: Communities, corrections: Corrections | None, whole: bool) -> Communities:
    """Sets the pinned technologies, lots and years, and drops the lone facilities that are removed.

    Every correction is looked for, so that one with only a note cannot miss its place unseen.
    """
    if corrections is None:
        return communities
    table, given = communities.table.copy(), corrections.table
    asked = given[(given["action"] != REMOVE) | (given["part"] == FACILITY)]
    at = _find(table, asked, whole)
    settled = (asked["in_table"] | has_values(asked)).to_numpy() & ~has_pin(asked)
    _refuse_unmatched(corrections, asked[~settled], at[~settled], whole)
    unmatched = np.sum(at < 0)
    found, at = _with_siblings(table, asked[at >= 0], at[at >= 0])
    for field, column in _PINNED.items():
        _set(table, column, at, found, field, corrections)
    gone = table.index[at[(found["action"] == REMOVE).to_numpy(bool)]]
    pinned = table.iloc[np.unique(at[has_pin(found)])]
    said = notice(
        "inputs.corrected",
        pinned["new_connections"].sum(),
        file="corrections",
        changed=np.sum((found["action"] != ADD) & has_values(found)),
        added=np.sum(found["action"] == ADD),
        removed=np.sum(given["action"] == REMOVE),
        pinned=len(pinned),
    )
    notes = [said, *_shared_notices(table, found, at)]
    if unmatched and not whole:
        notes.append(notice("inputs.corrections_elsewhere", file="corrections", count=unmatched))
    loads = communities.loads[~communities.loads["community_id"].isin(gone)].reset_index(drop=True)
    return replace(
        communities, table=table.drop(gone), loads=loads, notes=(*communities.notes, *notes)
    )


def _changed(
    rows: pd.DataFrame, at: Ints, asked: pd.DataFrame, fields: Iterable[str], source: Corrections
) -> tuple[pd.DataFrame, Bools]:
    """Writes corrections into the rows `at`. People and households keep their ratio."""
    removed = np.zeros(len(rows), dtype=bool)
    if not len(at):
        return rows, removed
    removed[at[(asked["action"] == REMOVE).to_numpy(bool)]] = True
    rows, before = rows.copy(), rows[["population", "households"]].to_numpy()
    given = {field: _set(rows, field, at, asked, field, source) for field in fields}
    for side, (one, other) in enumerate(
        [("population", "households"), ("households", "population")]
    ):
        alone = given[one] & ~given[other]
        with np.errstate(invalid="ignore", divide="ignore"):
            rows.loc[alone, other] = (
                before[alone, 1 - side] * rows.loc[alone, one] / before[alone, side]
            )
    rows.loc[given["electrified_share"] & (rows["electrified_share"] == 0), "supplied_by"] = None
    rows.loc[given["demand_kwh_year"], "given_demand_share"] = 1.0
    return rows, removed


def _set(
    table: pd.DataFrame, column: str, at: Ints, asked: pd.DataFrame, field: str, source: Corrections
) -> Bools:
    """Copies the values that corrections give into the rows `at`, and marks those rows."""
    given, marked = asked[field].notna().to_numpy(), np.zeros(len(table), dtype=bool)
    if not given.any():
        return marked
    values = asked[field][given].set_axis(at[given])
    if (disputed := values.groupby(level=0).nunique() > 1).any():
        rows = asked["row"][given & (at == disputed.idxmax())]
        cause = f"rows {' and '.join(map(str, rows))} give one place different values of {field}"
        raise InputError(Problem(source.path, cause, "Keep one of them"))
    values = values.groupby(level=0).first()
    table.iloc[values.index, table.columns.get_loc(column)] = values.to_numpy()
    marked[at[given]] = True
    return marked


def _find(table: pd.DataFrame, asked: pd.DataFrame, whole: bool) -> Ints:
    """Finds the position among the communities of each correction's place, or of its part."""
    # A row that was moved is looked for where it is now.
    now = asked[["lon", "lat"]].where(asked["in_table"], axis=0)
    asked = asked.assign(
        at_lon=now["lon"].fillna(asked["at_lon"]),
        at_lat=now["lat"].fillna(asked["at_lat"]),
        label=asked["at_id"].fillna(asked["at_name"]),
    )
    part = np.select(
        [table["parent_id"].notna(), table["origin"] == FACILITY], [SCATTERED, FACILITY], CORE
    )
    at = np.full(len(asked), _NONE)
    for name in pd.unique(asked["part"]):
        these, among = (asked["part"] == name).to_numpy(bool), part == name
        if name == SCATTERED:
            among &= ~table.duplicated(["parent_id", "lon", "lat"]).to_numpy()
        at[these] = _by_position(table, asked[these], among)
    if (lone := (at == _NONE) & (asked["part"] == CORE).to_numpy(bool) & ~has_values(asked)).any():
        at[lone] = _by_position(table, asked[lone], part != CORE)  # the part need not be said
    in_table = np.flatnonzero(asked["in_table"])
    cores = np.flatnonzero(part == CORE)
    core = _by_label(table.iloc[cores], asked.iloc[in_table])
    for which, found in zip(in_table, core, strict=True):
        if found < 0:
            at[which] = at[which] if whole and asked["part"].iloc[which] == CORE else _NONE
        elif asked["part"].iloc[which] == CORE:
            at[which] = cores[found]
        else:
            parts = np.flatnonzero(table["parent_id"].isin([table.index[cores[found]]]))
            at[which] = parts[0] if len(parts) else _NONE
    return at


def _with_siblings(table: pd.DataFrame, found: pd.DataFrame, at: Ints) -> tuple[pd.DataFrame, Ints]:
    """Repeats a pin of scattered homes for the core's other such rows, where it fits them too."""
    which, more = list(range(len(at))), list(at)
    scattered = table.assign(at=np.arange(len(table))).dropna(subset="parent_id")
    for one in np.flatnonzero(found["part"] == SCATTERED):
        own = table.iloc[at[one]]
        siblings = scattered[scattered["parent_id"] == own["parent_id"]]
        if not found["in_table"].iloc[one]:
            siblings = siblings[(siblings["lon"] == own["lon"]) & (siblings["lat"] == own["lat"])]
        which += [int(one)] * len(siblings)
        more += list(siblings["at"])
    return found.iloc[which], np.array(more, dtype=np.int64)


def _by_label(table: pd.DataFrame, asked: pd.DataFrame) -> Ints:
    """Finds the community that holds each row, by the ids or names that it lists."""
    at = np.full(len(asked), _NONE)
    if not len(asked):
        return at
    listed = places.ids_or_names(table)
    labels = listed.reset_index(drop=True).dropna().str.split(ID_SEPARATOR).explode()
    labels = labels[labels.isin(asked["label"])]
    for which, one in enumerate(asked.itertuples()):
        if len(holders := labels.index[labels == one.label]):
            lon, lat = (table[axis].to_numpy()[holders] for axis in ("lon", "lat"))
            metres = geo.distance_m(one.at_lon, one.at_lat, lon, lat)
            # Of the cores that one row has become, the main one has the lowest number.
            is_split = pd.notna(one.at_id) and metres.min() > _EXACT_M
            at[which] = holders[np.argmin(table.index[holders] if is_split else metres)]
    return at


def _by_position(table: pd.DataFrame, asked: pd.DataFrame, wanted: Bools) -> Ints:
    """Finds the `wanted` place at each position: right there, or else much the nearest village."""
    at = np.full(len(asked), _NONE)
    if not len(asked):
        return at
    xyz = geo.to_xyz(asked["at_lon"], asked["at_lat"])
    is_single = is_outlying(table) & (table["households"] <= 1).to_numpy(bool)
    edge_m = places.radius_m(table) + _REACH_M
    for among, reach_m in (
        (wanted, 0 * edge_m + _EXACT_M),
        (wanted & ~is_single, edge_m),
    ):
        if not (among.any() and np.any(sought := at == _NONE)):
            continue
        rows = np.flatnonzero(among)
        metres, near = _tree(table.iloc[rows]).query(xyz[sought], _NEAREST)
        near = rows[near.clip(max=len(rows) - 1)]
        metres[metres > reach_m[near]] = np.inf
        best = metres.argmin(axis=1)
        first, second = np.sort(metres, axis=1)[:, :2].T
        found = np.where(second > 2 * first + 0.2, near[np.arange(len(near)), best], _SEVERAL)
        at[sought] = np.where(np.isinf(first), _NONE, found)
    return at


def _refuse_unmatched(source: Corrections, asked: pd.DataFrame, at: Ints, whole: bool) -> None:
    problems = []
    for one, found in zip(asked.itertuples(), at, strict=True):
        if found == _SEVERAL or (found == _NONE and whole):
            what = {CORE: "place", SCATTERED: "scattered part", FACILITY: "lone facility"}[one.part]
            count = "more than one" if found == _SEVERAL else "no"
            cause = f"row {one.row} matches {count} {what} at {one.at_lon:.5f}, {one.at_lat:.5f}"
            remedy = "Give the lon and lat that the result's layer `communities` has for it"
            problems.append(Problem(source.path, cause, remedy))
    if problems:
        raise InputError(*problems)


def _shared_notices(table: pd.DataFrame, found: pd.DataFrame, at: Ints) -> list[Notice]:
    """Warns where people were given for a position whose community is several places."""
    by_position = (~found["in_table"] & (found["action"] != ADD)).to_numpy(bool)
    if not np.any(counted := by_position & found["population"].notna().to_numpy()):
        return []
    people = table["population"].to_numpy()[at]
    if not np.any(more := counted & (people > 1.01 * found["population"].to_numpy() + 1)):
        return []
    connections, rows = table["new_connections"].iloc[at[more]].sum(), list(found["row"][more])
    return [notice("inputs.corrected_in_part", connections, file="corrections", rows=rows)]


def _keys(table: pd.DataFrame, *columns: str) -> list[tuple[str, ...]]:
    return list(zip(*(map(str, table[column]) for column in columns), strict=True))


def _tree(table: pd.DataFrame) -> cKDTree:
    return cKDTree(geo.to_xyz(table["lon"], table["lat"]), balanced_tree=False)
