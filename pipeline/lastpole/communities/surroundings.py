"""Adds what the other layers say of a place: its region, its road, what lies near it."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, Ints
from lastpole.communities.places import radius_m
from lastpole.communities.tables import is_outlying
from lastpole.geometry import geo
from lastpole.inputs.layers.regions import regions_of

_CANDIDATES = 4


def add_regions(rows: pd.DataFrame, boundaries: pd.DataFrame | None) -> list[Notice]:
    """Fills `region` where the input gave none. Returns notes."""
    rows["region"], near, _ = regions_of(rows, boundaries)
    return [notice("surroundings.near_boundary", file="boundaries", count=near)] if near else []


def nearest_place(rows: pd.DataFrame, points: pd.DataFrame, within_m: float) -> Ints:
    """Finds the position of each point's nearest place; -1 if its edge is farther than `within_m`.

    Outlying homes are no place.
    """
    places = np.flatnonzero(~is_outlying(rows))
    if not len(places) or points.empty:
        return np.full(len(points), -1)
    xyz = geo.to_xyz(rows["lon"], rows["lat"])[places]
    tree = cKDTree(xyz, balanced_tree=False, compact_nodes=False)
    # The nearest centre may be a hamlet's, although the point lies inside the town beside it.
    ranks = list(range(1, min(_CANDIDATES, len(places)) + 1))
    gap_m, nearest = tree.query(geo.to_xyz(points["lon"], points["lat"]), ranks)
    gap_m -= radius_m(rows)[places[nearest]]
    each, best = np.arange(len(points)), np.maximum(gap_m, 0).argmin(axis=1)
    return np.where(gap_m[each, best] <= within_m, places[nearest[each, best]], -1)


def road_distance_km(rows: pd.DataFrame, roads: pd.DataFrame | None) -> Floats:
    """Measures the distance to the nearest road, or takes the table's where that is less."""
    given_km = rows["given_road_km"].to_numpy()
    if roads is None or roads.empty:
        return given_km
    nearest = geo.LineIndex(roads["geometry"].to_numpy()).nearest(rows["lon"], rows["lat"])
    return np.fmin(given_km, nearest.distance_m / 1000)
