"""Roads, slopes and exclusion areas."""

from dataclasses import dataclass

import numpy as np
import pytest
import shapely

from lastpole.inputs.tables import Sample
from tests.builders import PLANE, at_km, communities
from tests.grid import invariants
from tests.grid.world import DEFAULTS, box, exclusion, grid_row, line, roads, said, study

PER_KM = DEFAULTS.grid.mv_cost_per_km
SOURCE = grid_row(shapely.Point(at_km(0.0, 0.0)), kind="substation")
VILLAGE = communities(200, 10.0)
LAKE = box(4, -3, 6, 3)
ROUND_THE_LAKE_KM = 5 + 2 + 5


@dataclass
class Ground:
    height_m: object

    def sample(self, lon, lat):
        east_km, north_km = PLANE.to_metres(lon, lat).T / 1000
        return Sample(self.height_m(east_km, north_km)[:, None], np.zeros(len(lon)))


def only_line(affords_km=30, village=VILLAGE, **layers):
    result = study(village, affords_km, grid=SOURCE, **layers)
    invariants.check(result)
    (route,) = result.plan.mv_lines.itertuples()
    return route


@pytest.mark.parametrize("kind", ["water", "park", None])
def test_a_lake_bends_the_route(kind):
    route = only_line(exclusions=exclusion(LAKE, kind=kind))
    assert not route.geometry.intersects(LAKE)
    assert route.length_km == pytest.approx(ROUND_THE_LAKE_KM, rel=0.01)
    assert route.capex_usd == pytest.approx(route.length_km * PER_KM)


def test_a_ragged_shore_is_cleared_too():
    angle = np.linspace(0, 2 * np.pi, 3000, endpoint=False)
    radius = 3 + 0.3 * np.sin(40 * angle)
    shore = shapely.Polygon(
        np.column_stack(at_km(5 + radius * np.cos(angle), radius * np.sin(angle)))
    )
    route = only_line(exclusions=exclusion(shore, np.inf))
    assert not route.geometry.intersects(shore)
    assert route.length_km == pytest.approx(2 * np.sqrt(25 - 3.3**2) + 6.6 * np.arcsin(0.66), 0.02)


@pytest.mark.parametrize("affords_km", [11, -0.1])
def test_the_routed_length_decides_and_prices_the_line_not_built(affords_km):
    choice = study(VILLAGE, affords_km, grid=SOURCE, exclusions=exclusion(LAKE)).plan.choice.iloc[0]
    assert choice["technology"] == "mini_grid"
    assert choice["grid_distance_km"] == pytest.approx(10, rel=1e-3)
    assert choice["own_line_km"] == pytest.approx(ROUND_THE_LAKE_KM, rel=0.15)


def test_a_river_is_crossed_and_paid_for():
    route = only_line(exclusions=exclusion(box(5, -40, 5.1, 40), kind="Water"))
    factor = DEFAULTS.routing.exclusion_factors["water"]
    assert route.length_km == pytest.approx(10, rel=1e-3)
    assert route.capex_usd == pytest.approx((9.9 + 0.1 * factor) * PER_KM, rel=1e-3)


def test_a_village_inside_a_park_has_no_route():
    plan = study(VILLAGE, 30, grid=SOURCE, exclusions=exclusion(box(8, -2, 12, 2))).plan
    assert plan.grid["lcoe"].isna().all()
    assert "no route" in plan.choice["reason"].item()


def test_a_line_follows_a_road_that_is_a_little_longer_but_not_a_long_way_round():
    road = line((0, 0), (5, 1.5), (10, 0))
    route = only_line(roads=roads(road))
    assert route.geometry.hausdorff_distance(road) < 0.002
    by_road = 2 * np.hypot(5, 1.5) * DEFAULTS.routing.road_factor * PER_KM
    assert route.capex_usd == pytest.approx(by_road, rel=0.01)
    assert only_line(roads=roads(line((0, 0), (5, 6), (10, 0)))).length_km < 10.5


def test_a_road_brings_a_village_within_its_means():
    assert not study(VILLAGE, 9, grid=SOURCE).on_grid.any()
    assert study(VILLAGE, 9, grid=SOURCE, roads=roads(line((0, 0), (10, 0)))).on_grid.all()


def test_minor_roads_give_way_when_there_are_too_many():
    tracks = [line((x, -20), (x, 20)) for x in np.linspace(-9, 19, 40)]
    layer = roads(line((0, 0), (10, 0)), *tracks).assign(kind=["trunk"] + ["track"] * 40)
    result = study(VILLAGE, 9, {"routing.max_waypoints": 1000}, grid=SOURCE, roads=layer)
    assert result.plan.mv_lines["length_km"].item() == pytest.approx(10, rel=0.005)


def test_slope_is_paid_for():
    route = only_line(elevation=Ground(lambda east, north: 100 * east))
    assert route.length_km == pytest.approx(10, rel=1e-3)
    assert route.capex_usd == pytest.approx(
        10 * PER_KM * (1 + 0.1 * DEFAULTS.routing.slope_cost), 0.01
    )


@pytest.mark.parametrize(("known_to_km", "warnings"), [(5, 1), (50, 0)])
def test_lines_on_ground_of_unknown_height_are_warned_of(known_to_km, warnings):
    ground = Ground(lambda east, north: np.where(east < known_to_km, 300.0, np.nan))
    notes = said(study(VILLAGE, 30, grid=SOURCE, elevation=ground).plan)
    assert sum("unknown at 1 community" in note for note in notes.values()) == warnings


def test_a_line_goes_round_a_steep_hill():
    hill = Ground(lambda east, north: 600 * np.maximum(2 - np.hypot(east - 5, north), 0))
    route = only_line(elevation=hill)
    round_km = 2 * np.sqrt(25 - 4) + 4 * np.arcsin(0.4)
    assert route.capex_usd / PER_KM == pytest.approx(round_km, rel=0.04)
