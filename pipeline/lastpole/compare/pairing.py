"""Finds each community of one result in another. Ids differ between runs, so it goes by place."""

from __future__ import annotations

from itertools import chain

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.schema import Ints
from lastpole.communities.tables import is_outlying
from lastpole.geometry import geo
from lastpole.publish import Result
from lastpole.publish.tables import LAYERS

UNMATCHED = -1

_NO_PAIRS = pd.Series([], pd.Index([], dtype=int), dtype=int)
_POSITION = ["lon", "lat"]
_IDENTITY = ["community_id", *_POSITION, "origin", "mapped", "name", "source_id", "population"]
POSITION_DECIMALS = 7  # about a centimetre


def counterparts(of: Result, among: Result, distance_m: float) -> Ints:
    """Finds, for each community of one result, its row in another, or UNMATCHED.

    Communities at one spot are paired first, then those that are each other's nearest. Outlying
    homes, and mapped villages left over, go with whichever community holds their central home.
    """
    ours, theirs = (result.table("communities", _IDENTITY) for result in (of, among))
    found = pd.Series(UNMATCHED, ours.index)
    outlying = is_outlying(ours)

    def unpaired() -> tuple[pd.DataFrame, pd.DataFrame]:
        return ours[found == UNMATCHED], theirs.drop(found[(found != UNMATCHED) & ~outlying])

    def record(pairs: pd.Series) -> None:
        found.loc[pairs.index] = pairs.to_numpy()

    record(_by_home(ours[outlying], of, theirs, among))
    for alike in (["name", "source_id"], ["name"], []):
        record(_by_position(*unpaired(), alike))
    villages, others = map(_villages, unpaired())
    record(_by_distance(villages, others, distance_m))
    record(_by_home(ours[(found == UNMATCHED) & ours["mapped"]], of, theirs, among))
    return found.to_numpy()


def _by_home(ours: pd.DataFrame, of: Result, theirs: pd.DataFrame, among: Result) -> pd.Series:
    """Follows the home nearest to each community's point. Homes are read a part at a time."""
    if ours.empty:
        return _NO_PAIRS
    points = ours[["community_id", *_POSITION]].reset_index()
    own = _homes(of, points.rename(columns={"lon": "x", "lat": "y"}), ["community_id"])
    own["gap_m"] = geo.distance_m(own["lon"], own["lat"], own["x"], own["y"])
    central = own.sort_values(["gap_m", *_POSITION]).drop_duplicates("index")[["index", *_POSITION]]
    held = _homes(among, central, _POSITION).drop_duplicates("index")
    rows = pd.Index(theirs["community_id"]).get_indexer(held["community_id"])
    return pd.Series(rows, held["index"])


def _homes(result: Result, wanted: pd.DataFrame, on: list[str]) -> pd.DataFrame:
    parts = chain([LAYERS["households"].blank()], result.parts("households"))
    homes = (part[["community_id", *_POSITION]].round(POSITION_DECIMALS) for part in parts)
    return pd.concat([part.merge(wanted, on=on) for part in homes], ignore_index=True)


def _by_position(ours: pd.DataFrame, theirs: pd.DataFrame, alike: list[str]) -> pd.Series:
    """Pairs rows at one position that agree in `alike`; several of them in order of size."""
    keys = [*_POSITION, "outlying", *alike]

    def numbered(rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows.sort_values("population", kind="stable").round(POSITION_DECIMALS)
        rows = rows.assign(outlying=is_outlying(rows))[keys]
        return rows.assign(turn=rows.groupby(keys, dropna=False).cumcount()).reset_index()

    pairs = numbered(ours).merge(numbered(theirs), on=[*keys, "turn"])
    return pd.Series(pairs["index_y"].to_numpy(), pairs["index_x"])


def _by_distance(ours: pd.DataFrame, theirs: pd.DataFrame, distance_m: float) -> pd.Series:
    if ours.empty or theirs.empty:
        return _NO_PAIRS
    here, there = (geo.to_xyz(rows["lon"], rows["lat"]) for rows in (ours, theirs))
    gap_m, nearest = cKDTree(there).query(here)
    mutual = cKDTree(here).query(there[nearest])[1] == np.arange(len(ours))
    return pd.Series(theirs.index[nearest], ours.index)[mutual & (gap_m <= distance_m)]


def _villages(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[~is_outlying(rows)]
