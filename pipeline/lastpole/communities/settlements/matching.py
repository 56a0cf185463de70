"""Matches clusters of mapped homes to the settlements that they belong to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Ints
from lastpole.communities import places
from lastpole.communities.clustering import components
from lastpole.communities.settlements import merging
from lastpole.geometry import geo
from lastpole.settings.sections.communities import CommunityRules


@dataclass(frozen=True)
class Match:
    """The settlements, and for each cluster the position of its settlement, or -1."""

    settlements: pd.DataFrame
    settlement_of: Ints
    notes: list[Notice]


def match(settlements: pd.DataFrame, clusters: pd.DataFrame, rules: CommunityRules) -> Match:
    """Makes mapped homes the households of their settlement, which keeps its population.

    Settlements inside one cluster's outline are merged, since their homes cannot be told apart.
    One with too few mapped homes for its population stays as it was.
    """
    count = len(settlements)
    cluster, settlement = _pairs(settlements, clusters, rules)
    group = components(count + len(clusters), settlement, count + cluster)
    own, theirs, groups = group[:count], group[count:], group.max() + 1
    homes = np.bincount(theirs, clusters["homes"], groups)
    expected = np.bincount(own, settlements["households"], groups)
    mapped = (homes > 0) & (homes >= rules.match_min_share * expected)

    largest = np.full(groups, -1)
    by_size = np.argsort(settlements["population"].to_numpy(), kind="stable")
    largest[own[by_size]] = by_size
    leader = np.where(mapped[own], largest[own], np.arange(count))
    merged, position = merging.combine(settlements, leader, rules)
    settlement_of = np.append(position, -1)[largest[theirs]]

    found = np.flatnonzero(mapped & (largest >= 0))
    at = position[largest[found]]
    marked = np.bincount(theirs, clusters["supplied_homes"], groups)[found] / homes[found]
    merged.loc[at, "households"] = homes[found]
    merged.loc[at, "mapped"] = True
    merged.loc[at, "electrified_share"] = np.fmax(merged.loc[at, "electrified_share"], marked)
    by_population = places.urban_share(merged["population"].to_numpy(), rules)
    merged["urban_share"] = np.fmax(merged["urban_share"], by_population * merged["urban"].isna())

    notes = []
    if len(merged) < count:
        notes.append(notice("communities.enclosed", settlements=count - len(merged)))
    if sparse := np.sum((homes > 0) & ~mapped):
        setting = "communities.match_min_share"
        notes.append(notice("communities.few_homes", setting=setting, settlements=sparse))
    if unmatched := clusters["homes"][settlement_of < 0].sum():
        setting = "communities.match_distance_m"
        notes.append(notice("communities.unmatched_homes", unmatched, setting=setting))
    return Match(merged, settlement_of, notes)


def _pairs(
    settlements: pd.DataFrame, clusters: pd.DataFrame, rules: CommunityRules
) -> tuple[Ints, Ints]:
    """Pairs each cluster with the settlements that it encloses, and one that is near enough.

    A settlement reaches as far as the clusters beside it do, so its outskirts belong to it too.
    """
    owner = _nearest(settlements, clusters, rules.match_distance_m)
    beside, beyond = np.flatnonzero(owner >= 0), np.flatnonzero(owner < 0)
    if len(beside) and len(beyond):
        through = _nearest(clusters.iloc[beside], clusters.iloc[beyond], rules.match_distance_m)
        owner[beyond] = np.append(owner[beside], -1)[through]
    near = np.flatnonzero(owner >= 0)
    points = shapely.STRtree(shapely.points(settlements["lon"], settlements["lat"]))
    around, inside = points.query(clusters["outline"].to_numpy(), predicate="contains")
    return np.concatenate([near, around]), np.concatenate([owner[near], inside])


def _nearest(targets: pd.DataFrame, rows: pd.DataFrame, within_m: float) -> Ints:
    """Finds the position of each row's nearest target; -1 if their edges are too far apart."""
    tree = cKDTree(geo.to_xyz(targets["lon"], targets["lat"]))
    gap_m, nearest = tree.query(geo.to_xyz(rows["lon"], rows["lat"]))
    gap_m -= places.radius_m(targets)[nearest] + places.radius_m(rows)
    return np.where(gap_m <= within_m, nearest, -1)
