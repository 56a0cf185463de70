"""Measures each community's distance by road to the nearest town."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools, Floats
from lastpole.communities.roads.graph import shortest_ways_m
from lastpole.communities.roads.network import RoadNetwork
from lastpole.geometry import geo
from lastpole.settings.sections.roads import Roads

_DETOUR_DEGREES = 0.5  # How far beyond all the places a way between them may lead.


def to_nearest_town(
    communities: pd.DataFrame, places: pd.DataFrame, roads: pd.DataFrame | None, rules: Roads
) -> tuple[Floats, list[Notice]]:
    """Returns the km from each community to the nearest town among `places`, and notes.

    Both tables need `lon`, `lat` and `population`. The way leads straight to the nearest road,
    along the roads, and straight into the town; what is off the roads counts `off_road_factor`
    times. It goes straight to the town only where that is no further off the roads. The distance
    is NaN without roads or towns.
    """
    unknown = np.full(len(communities), np.nan)
    if roads is None or roads.empty or communities.empty or not rules.measure_to_towns:
        return unknown, []
    towns = places[places["population"].to_numpy() >= rules.town_population]
    lines = _around(roads["geometry"].to_numpy(), communities, towns)
    if towns.empty:
        setting, people = "roads.town_population", rules.town_population
        return unknown, [notice("communities.no_town", setting=setting, people=people)]
    if not len(lines):
        return unknown, [notice("communities.no_road", file="roads")]

    network, factor = RoadNetwork(lines, rules.junction_m), rules.off_road_factor
    xyz, town_xyz = (geo.to_xyz(table["lon"], table["lat"]) for table in (communities, towns))
    (to_road_m, point), (town_to_road_m, town_point) = map(network.nearest, (xyz, town_xyz))
    by_road_m = shortest_ways_m(network, town_point, factor * town_to_road_m, point, factor)
    by_road_m += factor * to_road_m
    straight_m, town = cKDTree(town_xyz).query(xyz)
    straight = (straight_m <= to_road_m + town_to_road_m[town]) & (factor * straight_m <= by_road_m)
    cut_off = ~straight & ~np.isin(network.part[point], network.part[town_point])
    distance_km = np.where(straight, factor * straight_m, by_road_m) / 1000
    return distance_km, _gap_notes(network, communities, cut_off, factor)


def _around(lines: geo.Geometries, *tables: pd.DataFrame) -> geo.Geometries:
    """Keeps the lines that meet the box round some places, with a margin."""
    lonlat = np.concatenate([table[["lon", "lat"]].to_numpy() for table in tables])
    low, high = lonlat.min(axis=0) - _DETOUR_DEGREES, lonlat.max(axis=0) + _DETOUR_DEGREES
    bounds = shapely.bounds(lines)
    near = ((bounds[:, :2] <= high) & (bounds[:, 2:] >= low)).all(axis=1)
    return lines[near & (shapely.length(lines) > 0)]


def _gap_notes(
    network: RoadNetwork, communities: pd.DataFrame, cut_off: Bools, factor: float
) -> list[Notice]:
    if not len(gaps_m := network.gaps.length_m):
        return []
    return [
        notice(
            "communities.road_gaps",
            setting="roads.off_road_factor",
            gaps=len(gaps_m),
            km=gaps_m.sum() / 1000,
            factor=factor,
            communities=cut_off.sum(),
            people=communities["population"].to_numpy()[cut_off].sum(),
        )
    ]
