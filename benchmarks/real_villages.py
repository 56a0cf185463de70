"""Real buildings as the distribution stage takes them, for its benchmarks."""

from __future__ import annotations

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole import demand
from lastpole.communities.homes.clustering import components
from lastpole.communities.tables import CLUSTER, COMMUNITIES
from lastpole.distribution.networks import design_networks
from lastpole.distribution.tables import Drawings, Networks
from lastpole.geometry import geo
from lastpole.settings.model import Settings

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
FILES = ("zambia/households.gpkg", "tanzania/households.geojson", "banaka/households.geojson")


def buildings(*files: str) -> pd.DataFrame:
    """The middle of each building, with the `place` that it is in: places are 2 km apart."""
    shapes = np.concatenate([gpd.read_file(DATA / file).geometry.to_numpy() for file in files])
    points = pd.DataFrame(shapely.get_coordinates(shapely.centroid(shapes)), columns=["lon", "lat"])
    points = points.drop_duplicates().sort_values(["lon", "lat"], ignore_index=True)
    coarse, cell = np.unique(points.round(3), axis=0, return_inverse=True)
    return points.assign(place=_linked(*coarse.T, 2000.0)[cell])


def clustered(points: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Homes in groups of neighbours, without the groups too small to be a community."""
    rules = settings.communities
    group = _linked(points["lon"], points["lat"], rules.cluster_distance_m)
    return points.assign(community_id=group + 1)[
        np.bincount(group)[group] >= rules.cluster_min_homes
    ]


def communities(homes: pd.DataFrame, *, mapped: bool = True) -> pd.DataFrame:
    """A community for each `community_id` among the homes."""
    homes = homes.sort_values("community_id")
    groups = homes.groupby("community_id")
    points = shapely.multipoints(homes[["lon", "lat"]].to_numpy(), indices=groups.ngroup())
    count = groups.size()
    known = {
        **groups[["lon", "lat"]].mean(),
        "origin": CLUSTER,
        "households": count,
        "new_connections": count,
        "mapped": mapped,
        "area_km2": geo.area_m2(shapely.convex_hull(points)) / 1e6,
    }
    return COMMUNITIES.frame({**COMMUNITIES.blank(count.index), **known}, count.index)


def design(
    homes: pd.DataFrame,
    settings: Settings,
    *,
    mapped: bool = True,
    roads: pd.DataFrame | None = None,
) -> tuple[Networks, Drawings]:
    """Their networks: routed, or estimated as though they were not `mapped`."""
    places = communities(homes, mapped=mapped)
    return design_networks(places, homes, demand.estimate(places, None, settings), roads, settings)


def _linked(lon, lat, distance_m: float) -> np.ndarray:
    pairs = cKDTree(geo.to_xyz(lon, lat)).query_pairs(distance_m, output_type="ndarray")
    return components(len(lon), *pairs.T)
