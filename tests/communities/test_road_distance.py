"""Distances by road, on maps drawn in km."""

import socket

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.sparse import lil_array
from scipy.sparse.csgraph import dijkstra

from lastpole.communities.roads.distance import to_nearest_town
from lastpole.messages import says
from lastpole.settings.sections.roads import Roads
from tests import builders

RULES = Roads(measure_to_towns=True, town_population=20_000, off_road_factor=2, junction_m=20)


def places(points, population):
    lon, lat = builders.at_km(*np.array(points, dtype=float).T)
    return pd.DataFrame({"lon": lon, "lat": lat, "population": population})


def roads(*lines):
    lonlat = [np.column_stack(builders.at_km(*np.array(line, dtype=float).T)) for line in lines]
    return pd.DataFrame({"geometry": [shapely.LineString(line) for line in lonlat]})


def measured(villages, towns, *lines):
    """The towns lie outside the study, as they may with --region."""
    villages = places(villages, 500)
    everyone = pd.concat([villages, places(towns, 20_000)])
    return to_nearest_town(villages, everyone, roads(*lines), RULES)


def km(*expected):
    """Places join the roads at points 100 m apart."""
    return pytest.approx(expected, abs=0.2)


def test_a_village_behind_a_river_goes_round_by_the_far_bridge():
    """The river runs east, with a road on each bank, and the only bridge is 20 km along."""
    banks = [(-3, -1), (25, -1)], [(-3, 1), (25, 1)]
    found, notes = measured([(0, 1), (2, -1)], [(0, -1)], *banks, [(20, -1), (20, 1)])
    assert found == km(20 + 2 + 20, 2)
    assert not notes


def test_the_nearest_town_is_the_nearest_by_road():
    lines = [(0, 0), (30, 0), (30, 2), (0, 2)], [(0, 0), (-12, 0)]
    assert measured([(0, 0)], [(0, 2), (-12, 0)], *lines)[0] == km(12)


@pytest.mark.parametrize(
    "side_road",
    [[(5, -3), (5, 4)], [(5, 0), (5, 4)], [(5, 0.015), (5, 4)]],
    ids=["crossing", "T-junction", "15 m short"],
)
def test_roads_join_where_they_share_no_vertex(side_road):
    found, notes = measured([(5, 4)], [(0, 0)], [(0, 0), (10, 0)], side_road)
    assert found == km(9)
    assert not notes


def test_gaps_are_bridged_at_the_penalty_and_counted():
    lines = [(0, 0), (10, 0)], [(13, 0), (16, 0)], [(17, 0), (20, 0)]
    found, (note,) = measured([(8, 0), (15, 0), (20, 0)], [(0, 0)], *lines)
    assert found == km(8, 10 + 2 * 3 + 2, 10 + 2 * 3 + 3 + 2 * 1 + 3)
    assert says(note).startswith("The roads have 2 gaps, 4 km in all")
    assert says(note).endswith("2 communities, with 1,000 people.")


def test_the_ways_to_and_from_the_road_count_double():
    found, _ = measured([(20, 3), (1, -9)], [(0, -8)], [(-5, 0), (30, 0)])
    assert found == km(2 * 3 + 20 + 2 * 8, 2 * 2**0.5)


def test_a_town_is_at_no_distance():
    towns = places([(0, 3), (9, 0)], 50_000)
    assert to_nearest_town(towns, towns, roads([(0, 0), (9, 0)]), RULES)[0].tolist() == [0, 0]


def test_a_ring_road_is_taken_the_shorter_way():
    ring = [(0, 0), (10, 0), (10, 10), (0, 10), (0, 0)]
    assert measured([(0, 6), (10, 8)], [(1, 0)], ring)[0] == km(7, 17)


def test_roads_cut_at_180_degrees_are_one():
    ends = pd.DataFrame({"lon": [179.9, -179.9], "lat": 0.0, "population": [500, 30_000]})
    halves = shapely.linestrings([[(179.8, 0), (180, 0)], [(-180, 0), (-179.8, 0)]])
    found, _ = to_nearest_town(ends, ends, pd.DataFrame({"geometry": halves}), RULES)
    assert found == km(22.26, 0)


def test_without_towns_or_roads_the_distance_is_unknown():
    village, road = places([(0, 0)], 500), roads([(0, 0), (1, 0)])
    found, (note,) = to_nearest_town(village, village, road, RULES)
    assert np.isnan(found).all() and note.setting == "roads.town_population"
    found, notes = to_nearest_town(village, places([(5, 5)], 90_000), None, RULES)
    assert np.isnan(found).all() and not notes


@pytest.mark.parametrize("seed", range(4))
def test_a_maze_of_streets_agrees_with_scipy(seed):
    """A lattice of 1 km that lacks most cross streets, listed in any order and direction."""
    rng, side = np.random.default_rng(seed), 9
    corners = [(x, y) for x in range(side) for y in range(side)]
    streets = [((x, y), (x, y + 1)) for x, y in corners if y + 1 < side]
    streets += [((x, y), (x + 1, y)) for x, y in corners if x + 1 < side and (x - y) % 5 == 0]
    streets += [((x, 0), (x + 1, 0)) for x in range(side - 1)]
    matrix = lil_array((side**2, side**2))
    for one, other in streets:
        matrix[corners.index(one), corners.index(other)] = 1
    towns, villages = np.split(rng.choice(side**2, 22, replace=False), [2])
    right_km = dijkstra(matrix, directed=False, indices=towns, min_only=True)[villages]
    lines = [streets[n][:: rng.choice([-1, 1])] for n in rng.permutation(len(streets))]
    found, _ = measured(np.array(corners)[villages], np.array(corners)[towns], *lines)
    assert found == pytest.approx(right_km, abs=0.01)


def test_osmnx_writes_nothing_and_opens_no_connection(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("it used the network"))
    assert measured([(5, 0)], [(0, 0)], [(0, 0), (3, 0)], [(3, 0), (9, 0)])[0] == km(5)
    assert not list(tmp_path.iterdir())
