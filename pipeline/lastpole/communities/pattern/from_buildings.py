"""Gives settlements the pattern of their mapped homes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools, Ints, stack
from lastpole.communities import places
from lastpole.communities.homes.clustering import components
from lastpole.communities.pattern import parts
from lastpole.communities.pattern.claims import NOBODY, claims
from lastpole.communities.tables import FROM_BUILDINGS
from lastpole.geometry import geo
from lastpole.settings.sections.communities import CommunitySettings

# A home that no row takes adds to the table's people, and a household often has several buildings.
_MOST_HOMES_SHARE = 1.5
TOO_FEW = -2


@dataclass(frozen=True)
class Match:
    """The `places` made of the rows that are `matched`, with their mapped `homes` in a column.

    `number_of` gives each cluster's place; NOBODY, or TOO_FEW for the rows that it belongs to.
    """

    places: pd.DataFrame
    matched: Bools
    number_of: Ints
    notes: list[Notice]


def match(
    rows: pd.DataFrame,
    outlines: pd.Series,
    clusters: pd.DataFrame,
    patches: pd.DataFrame,
    first_number: int,
    settings: CommunitySettings,
) -> Match:
    """Shares each row's people among its clusters, whose homes become its households.

    Rows that share a cluster are merged there, since their homes cannot be told apart. A row with
    too few mapped homes for its people stays as it was.
    """
    rules, count = settings.communities, len(rows)
    row = claims(rows, outlines, patches, rules.match_distance_m, _MOST_HOMES_SHARE, rules)
    pieces = parts.summed(patches.assign(row=row)[row != NOBODY], "row")
    pieces = stack([pieces, _outskirts(pieces, clusters, rules.match_distance_m)])
    pieces = stack([pieces, _enclosed(rows, pieces, clusters)])
    row, cluster = pieces["row"].to_numpy(), pieces["core"].to_numpy()

    group = components(count + len(clusters), row, count + cluster)
    homes = np.bincount(group[count:], clusters["homes"], len(group))
    expected = np.bincount(group[:count], places.homes(rows, rules), len(group))
    enough = (homes > 0) & (homes >= rules.match_min_share * expected)
    matched, number_of = enough[group[:count]], np.full(len(clusters), NOBODY)
    number_of[cluster] = TOO_FEW

    # Each outlier joins the scattered part of the row that has most of it.
    pieces = pieces[matched[row]].sort_values("homes", ascending=False, kind="stable")
    whole = pieces.drop_duplicates("core")
    lone = clusters["outlier"].to_numpy() & (not settings.distribution.connect_all)
    cluster = whole["core"].to_numpy()
    key = pd.MultiIndex.from_arrays(
        [whole["row"], np.where(lone[cluster], parts.SCATTERED, cluster)]
    )
    pieces = pieces.assign(core=pieces["core"].mask(lone[pieces["core"]], parts.SCATTERED))
    pieces = parts.summed(pieces, "row")
    found, position = parts.split(rows, pieces, first_number, rules)
    at = position[pd.MultiIndex.from_frame(pieces[["row", "core"]]).get_indexer(key)]
    number_of[cluster] = found["number"].to_numpy()[at]
    _take_homes(found, at, clusters.iloc[cluster], lone[cluster])

    notes = []
    if merged := np.sum(~rows["number"][matched].isin(found["number"])):
        notes.append(notice("communities.enclosed", settlements=merged))
    if sparse := np.sum((homes > 0) & (expected > 0) & ~enough):
        setting = "communities.match_min_share"
        notes.append(notice("communities.few_homes", setting=setting, settlements=sparse))
    if unmatched := clusters["homes"][number_of == NOBODY].sum():
        setting = "communities.match_distance_m"
        notes.append(notice("communities.unmatched_homes", unmatched, setting=setting))
    return Match(found, matched, number_of, notes)


def _take_homes(found: pd.DataFrame, at: Ints, clusters: pd.DataFrame, lone: Bools) -> None:
    """Gives the places `at` the homes, supply, position and area of some clusters."""
    homes = np.bincount(at, clusters["homes"], len(found))
    marked = np.bincount(at, clusters["supplied_homes"], len(found)) / np.maximum(homes, 1)
    found["homes"], found["mapped"] = homes, homes > 0
    found["pattern_from"] = pd.Series(FROM_BUILDINGS, found.index, found["pattern_from"].dtype)
    found["electrified_share"] = np.fmax(found["electrified_share"], marked)
    cores = clusters[~lone].assign(area_km2=clusters["area_km2"].where(clusters["area_km2"] > 0))
    found.loc[at[~lone], ["lon", "lat", "area_km2"]] = cores[["lon", "lat", "area_km2"]].to_numpy()


def _outskirts(pieces: pd.DataFrame, clusters: pd.DataFrame, within_m: float) -> pd.DataFrame:
    """Gives a row the free clusters beside its own, as far as their edges are `within_m` apart."""
    taken = pieces.sort_values("homes", kind="stable").drop_duplicates("core", keep="last")
    own, free = clusters.iloc[taken["core"]], clusters.drop(taken["core"])
    if own.empty or free.empty:
        return pieces.iloc[:0]
    tree = cKDTree(geo.to_xyz(own["lon"], own["lat"]))
    gap_m, nearest = tree.query(geo.to_xyz(free["lon"], free["lat"]))
    near = gap_m - places.radius_m(own)[nearest] - places.radius_m(free) <= within_m
    return free.assign(core=free.index, row=taken["row"].to_numpy()[nearest])[near][list(pieces)]


def _enclosed(rows: pd.DataFrame, pieces: pd.DataFrame, clusters: pd.DataFrame) -> pd.DataFrame:
    """Gives a row that has no homes a piece of the cluster in whose outline it lies."""
    empty = np.flatnonzero(np.bincount(pieces["row"], minlength=len(rows)) == 0)
    lon, lat = (rows[axis].to_numpy()[empty] for axis in ("lon", "lat"))
    points = shapely.STRtree(shapely.points(lon, lat))
    around, inside = points.query(clusters["outline"].to_numpy(), predicate="contains")
    found = {"row": empty[inside], "core": around, "lon": lon[inside], "lat": lat[inside]}
    return pd.DataFrame({**found, "homes": 1.0, "area_km2": 0.0})[list(pieces)]
