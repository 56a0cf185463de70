"""Calibration to official totals."""

import numpy as np
import pytest
from shapely import box

PLACES = """lon,lat,pop,hh,state,grid_km,night_light,served
8.1,12,100,20,Kano,9,30,
8.2,12,300,60,Kano,1,0,
8.3,12,600,120,Kano,5,8,
5.2,13,500,100,Sokoto,2,0,
"""
TOTALS = "State,Population,Access %\nKANO State,2000,36\nSokoto,,90\nTotal,2500,47\n"


@pytest.fixture
def desk(desk):
    desk.write("settlements.csv", PLACES)
    desk.write("totals.csv", TOTALS)
    return desk


@pytest.mark.parametrize(
    ("rank_by", "shares"),
    # Kano has 720 people with supply, at most 60% of each place: 120 + 600, or 360 + 360.
    [("auto", [0.6, 0, 0.5, 0.9]), ("grid_distance", [0, 0.6, 0.3, 0.9])],
)
def test_regions_meet_their_totals(desk, rank_by, shares):
    found = desk.read(access__rank_by=rank_by, access__connected_share=0.6).settlements
    assert list(found["population"]) == [200, 600, 1200, 500]
    assert list(found["households"]) == [40, 120, 240, 100]
    np.testing.assert_allclose(found["electrified_share"], shares)


def test_the_planners_marks_stand(desk):
    desk.write("settlements.csv", PLACES.replace("30,", "30,no").replace("1,0,", "1,0,yes"))
    np.testing.assert_allclose(desk.read().settlements["electrified_share"][:3], [0, 1, 0.1])


def test_a_region_may_bear_the_name_of_the_country(desk):
    desk.write("settlements.csv", PLACES.replace("Sokoto", "Nigeria"))
    desk.write("totals.csv", "State,Population\nKano,2000\nNigeria,50\n")
    assert list(desk.read().settlements["population"]) == [200, 600, 1200, 50]


def test_regions_from_boundaries_and_light_from_a_raster(desk):
    desk.write("settlements.csv", "lon,lat,pop\n8.5,12.5,100\n9.5,12.5,100\n5.5,13.5,50\n")
    desk.map("boundaries.gpkg", [box(8, 12, 9.495, 13), box(5, 13, 6, 14)], name=["Kano", "Sokoto"])
    desk.raster("night_lights.tif", [[0.0, 4]], west=8, north=13)
    found = desk.read().settlements
    assert list(found["population"]) == [1000, 1000, 50]
    np.testing.assert_allclose(found["electrified_share"], [0.02, 0.7, 0.9])


def test_one_national_row_scales_a_population_raster(desk):
    (desk.folder / "settlements.csv").unlink()
    desk.raster("settlements.tif", [[10.0, 30]], 8, 12, 0.01)
    desk.write("totals.csv", "population\n100\n")
    assert list(desk.read().settlements["population"]) == [25, 75]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("totals.csv", TOTALS.replace("Sokoto", "Sokotto"), "no settlement lies in Sokotto"),
        ("totals.csv", "region,access\nKano,36\n", "not a share"),
        ("totals.csv", "region,pop\nKano,5\nkano,6\n", "several rows for kano"),
        ("settlements.csv", "lon,lat,pop\n8,12,5\n", "no regions"),
    ],
)
def test_refusals(desk, name, text, cause):
    desk.write(name, text)
    assert cause in desk.refusal()


def test_with_nothing_to_rank_by_the_largest_come_first_unless_a_ranking_is_asked_for(desk):
    desk.write("settlements.csv", "lon,lat,pop,state\n8,12,400,Kano\n8.1,12,1600,Kano\n")
    layers = desk.read()
    np.testing.assert_allclose(layers.settlements["electrified_share"], [0, 720 / 1600])
    assert "the largest places" in layers.notes[0]
    assert "nothing tells which" in desk.refusal(access__rank_by="grid_distance")
