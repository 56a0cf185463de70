import networkx as nx
import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole.communities.homes.buildings import keep_homes
from tests.communities.helpers import buildings, cluster, scatter, village

TILE_CORNERS = [(8.5, 11.0), (180.0, -17.0), (0.0, 0.0), (25.25, 68.5)]


def groups(labels):
    return {frozenset(np.flatnonzero(labels == label)) for label in set(labels)}


def textbook_dbscan(lon, lat, distance_m, min_homes):
    """On all geodesic distances at once, with no tiles. Outliers that are neighbours join."""
    (lon1, lon2), (lat1, lat2) = np.meshgrid(lon, lon), np.meshgrid(lat, lat)
    gap = pyproj.Geod(ellps="WGS84").inv(lon1, lat1, lon2, lat2)[2]
    core = (gap <= distance_m).sum(axis=1) >= min_homes
    links = (gap <= distance_m) & core & core[:, None]
    to_core = np.where(core, gap, np.inf)
    loose = to_core.min(axis=1) > distance_m
    links[np.arange(len(lon)), to_core.argmin(axis=1)] |= ~loose
    links |= (gap <= distance_m) & loose & loose[:, None]
    return set(map(frozenset, nx.connected_components(nx.from_numpy_array(links))))


@given(seed=st.integers(0, 10_000), corner=st.sampled_from(TILE_CORNERS))
def test_tiles_give_the_clusters_of_the_whole(settings, seed, corner):
    lon, lat = scatter(*corner, np.random.default_rng(seed).uniform(-550, 550, (150, 2)))
    clusters, labels = cluster(buildings(lon, lat), settings.communities)
    assert groups(labels) == textbook_dbscan(lon, lat, 100, 4)
    assert clusters["homes"].tolist() == np.bincount(labels).tolist()


def test_a_village_on_the_corner_of_four_tiles_is_one_village(settings):
    clusters, _ = cluster(buildings(*village(0, side=10)), settings.communities)
    assert clusters["homes"].tolist() == [100]
    assert clusters.loc[0, ["lon", "lat"]].tolist() == pytest.approx([8.5, 11.0], abs=1e-6)
    assert clusters.loc[0, "area_km2"] == pytest.approx(0.27**2, rel=1e-3)


def test_a_lone_home_is_an_outlier_unless_a_cluster_may_reach_for_it(settings):
    homes = buildings(*np.hstack([village(-0.2, 3), village(0.4, 3, side=1)]))
    clusters, _ = cluster(homes, settings.communities)
    assert sorted(zip(clusters.homes, clusters.outlier, strict=True)) == [(1, True), (25, False)]
    assert cluster(homes, settings.communities, reach_m=1000)[0]["homes"].tolist() == [26]


def test_small_buildings_are_rejected_with_their_row_and_unknown_sizes_are_kept(settings):
    given_ = buildings(*village(0, side=2), area_m2=[3, 6, np.nan, 40])
    homes, rejected = keep_homes(given_, settings.communities)
    assert homes["row"].tolist() == [2, 3, 4]
    assert rejected["row"].tolist() == [1]
    assert "too small" in rejected["reason"].iloc[0]
