"""Seas, lakes, borders and the 180th meridian, on the real map."""

import numpy as np
import pytest
import shapely

from lastpole.geometry import basemap, geo
from tests.builders import communities
from tests.grid import invariants
from tests.grid.world import DEFAULTS, as_today, exclusion, grid_row, said, study

REAL = as_today("routing.cable_factor", "grid.lines_abroad")
PER_KM, CABLE = DEFAULTS.grid.mv_cost_per_km, REAL["routing.cable_factor"]


def at(*lonlat, households=500):
    lon, lat = np.transpose(lonlat)
    return communities([households] * len(lonlat), lon=lon, lat=lat)


def point(lon, lat):
    return grid_row(shapely.Point(lon, lat), kind="substation")


def plan(villages, affords_km, changes=None, **layers):
    result = study(villages, affords_km, REAL | (changes or {}), **layers)
    invariants.check(result)
    return result.plan


# Mainland, island, and the narrowest water between them in km, read from a map.
CROSSINGS = {
    "La Gonave, in the sea": ((-72.66, 18.92), (-72.87, 18.83), 19),
    "Bugala, in Lake Victoria": ((32.00, -0.28), (32.13, -0.25), 4),
}


@pytest.mark.parametrize(("mainland", "island", "water_km"), CROSSINGS.values(), ids=CROSSINGS)
def test_an_island_is_reached_only_by_a_cable_that_pays(mainland, island, water_km):
    straight_km = geo.distance_m(*mainland, *island) / 1000
    assert plan(at(island), 1.5 * straight_km, grid=point(*mainland)).mv_lines.empty
    rich = plan(at(island), 400, grid=point(*mainland))
    line = rich.mv_lines.iloc[0]
    assert 0.75 * water_km < line["cable_km"] < 1.3 * water_km
    by_hand = (line["length_km"] + (CABLE - 1) * line["cable_km"]) * PER_KM
    assert line["capex_usd"] == pytest.approx(by_hand, rel=1e-3)
    assert "km of cable" in said(rich)["grid.cable"]


def test_cables_can_be_forbidden():
    mainland, island, _ = CROSSINGS["La Gonave, in the sea"]
    found = plan(at(island), 400, {"routing.cable_factor": "forbidden"}, grid=point(*mainland))
    assert "no route" in found.choice["reason"].item()


def test_the_users_own_water_is_not_paid_for_twice():
    mainland, island, _ = CROSSINGS["Bugala, in Lake Victoria"]
    causeway = exclusion(shapely.box(31.9, -0.4, 32.2, -0.2), cost_factor=1)
    line = plan(at(island), 400, grid=point(*mainland), exclusions=causeway).mv_lines.iloc[0]
    assert line["capex_usd"] == pytest.approx(line["length_km"] * PER_KM)


def test_villages_that_the_coarse_shore_puts_in_the_sea_pay_for_no_cable():
    # A row along the straight coast of Ghana, each 1.5 km out from the built-in shore.
    land = shapely.union_all(basemap.land(shapely.box(0, 5, 1, 6)))
    lon = np.linspace(0.30, 0.50, 12)
    shore = shapely.bounds(shapely.intersection(land, shapely.box(lon, 5, lon + 1e-6, 6)))[:, 1]
    villages = at(*zip(lon, shore - 1500 / geo.METRES_PER_DEGREE, strict=True))
    assert not shapely.intersects_xy(land, villages["lon"], villages["lat"]).any()
    found = plan(villages, 5, grid=point(0.30, shore[0] + 0.02))
    assert (found.choice["technology"] == "grid_extension").all()
    assert found.mv_lines["capex_usd"].sum() < 1.02 * found.mv_lines["length_km"].sum() * PER_KM


BENIN = at((2.66, 8.60), (2.68, 8.55))
NIGERIAN_LINE = grid_row(shapely.LineString([(2.86, 8.58), (3.2, 8.60)]))


def test_a_line_across_a_border_is_no_source_unless_allowed():
    found = plan(BENIN, 40, grid=NIGERIAN_LINE)
    assert found.mv_lines.empty
    assert found.choice["grid_distance_km"].isna().all()
    assert "2 communities with 1,000 new" in said(found)["grid.nearest_abroad"]
    assert len(plan(BENIN, 40, {"grid.lines_abroad": True}, grid=NIGERIAN_LINE).mv_lines)


def test_only_the_part_of_a_line_that_is_at_home_is_a_source():
    crossing = grid_row(shapely.LineString([(2.5, 8.9), (2.86, 8.9), (2.86, 8.5)]))
    found = plan(BENIN, 40, grid=crossing)
    assert found.choice["grid_distance_km"].iloc[0] == pytest.approx(33.2, abs=0.2)


def test_a_line_at_home_stays_a_source_beside_a_village_just_over_the_drawn_border():
    border = shapely.union_all(basemap.borders(shapely.box(2, 8, 3, 9)))
    east = shapely.bounds(shapely.intersection(border, shapely.box(2, 8.6, 3, 8.6001)))[0]
    home = grid_row(shapely.LineString([(east - 0.05, 8.5), (east - 0.05, 8.7)]))
    found = plan(at((east + 0.01, 8.6), (2.3, 8.6)), 60, grid=home)
    assert (found.choice["technology"] == "grid_extension").all()
    assert not any("abroad" in code for code in said(found))


TAVEUNI = at((179.98, -16.85), (-179.98, -16.80))


def test_a_line_across_180_degrees_is_routed_and_drawn_the_short_way():
    far_park = exclusion(shapely.box(178.0, -17.0, 178.1, -16.6))
    lines = plan(TAVEUNI, 30, grid=point(179.95, -16.88), exclusions=far_park).mv_lines
    assert lines["length_km"].sum() == pytest.approx(4.6 + 7.0, abs=0.2)
    assert shapely.length(lines["geometry"].to_numpy()).sum() < 0.2


@pytest.mark.parametrize("west", [179.995, -180.005])
def test_an_area_on_180_degrees_is_gone_round(west):
    park = shapely.box(west, -16.835, west + 0.01, -16.815)
    wrapped = shapely.transform(park, lambda xy: np.c_[geo.unwrap(xy[:, 0], 0), xy[:, 1]])
    no_sea = {"routing.cable_factor": 1}
    for shape in park, wrapped:
        layers = {"grid": point(179.95, -16.88), "exclusions": exclusion(shape)}
        assert 11.7 < plan(TAVEUNI, 30, no_sea, **layers).mv_lines["length_km"].sum() < 13


def test_an_existing_line_across_180_degrees_lies_where_it_is():
    across = grid_row(shapely.LineString([(179.9, -16.8), (-179.9, -16.8)]))
    choice = plan(at((-179.98, -16.8), (178.0, -16.8)), 1, grid=across).choice
    assert list(choice["grid_distance_km"]) == pytest.approx([0, 202.5], abs=0.5)
