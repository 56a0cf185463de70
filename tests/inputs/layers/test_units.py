"""Densities, thousands, metres for km, and counts typed as text."""

import numpy as np
import pytest
import rasterio
import xlsxwriter

from tests.inputs.files import case, warning
from tests.inputs.layers.test_settlements import table


def test_case_density_raster():
    layers = case("density-raster")
    assert layers.settlements["population"].sum() == pytest.approx(900, rel=2e-3)


def hectares(desk, value, title=None, **more):
    """Writes four cells of 100 m."""
    cells = np.full((2, 2), float(value))
    path = desk.raster("settlements.tif", cells, 500_000, 1_326_000, 100, 32632, **more)
    if title:
        with rasterio.open(path, "r+") as raster:
            raster.set_band_description(1, title)
    return desk.read(access__national_rate=0)


@pytest.mark.parametrize(
    ("value", "options", "people", "doubt"),
    [
        (2500, {"units": "persons per sq km"}, 100, False),
        (2500, {"title": "Densité (hab/km²)"}, 100, False),
        (2500, {"title": "nga_pd_2020_1km"}, 100, False),
        (25, {"units": "people/ha"}, 100, False),
        (25, {"title": "Population density: people per pixel"}, 100, False),
        (2500, {"title": "population density"}, 100, True),
        (25, {"title": "High resolution population density"}, 100, True),
        (2500, {}, 10_000, True),
    ],
)
def test_what_a_population_raster_holds(desk, value, options, people, doubt):
    layers = hectares(desk, value, **options)
    assert layers.settlements["population"].sum() == pytest.approx(people, rel=2e-3)
    assert any("population_unit" in note for note in layers.notes) == doubt


def test_the_unit_of_a_raster_that_names_none_can_be_set(desk):
    layers = desk.following(warning(hectares(desk, 2500), "population_unit"))
    assert layers.settlements["population"].sum() == pytest.approx(100, rel=2e-3)


def test_summed_cells_lie_at_the_centre_of_their_people(desk):
    desk.raster("settlements.tif", [[30.0, 0, 0, 10]], 8, 12, 0.001)
    (row,) = desk.read().settlements.itertuples()
    assert (row.lon, row.lat, row.population) == pytest.approx((8.00125, 11.9995, 40))


@pytest.mark.parametrize(
    "text",
    [
        "Population ('000)\n8,12,1.5",
        "people_per_km2,area_ha\n8,12,3000,50",
        "Densité hab/km²,km2\n8,12,750,2",
    ],
)
def test_people_from_thousands_or_a_density(desk, text):
    desk.write("settlements.csv", f"lon,lat,{text}")
    assert desk.read().settlements["population"][0] == 1500


def test_a_density_is_not_taken_for_people(desk):
    desk.write("settlements.csv", "lon,lat,pop_density,area_km2\n8,12,750,2")
    assert "people_per_km2" in desk.refusal()
    named = desk.read(files__settlements__columns={"population": "pop_density"})
    assert named.notes[0].code == "density_as_people"
    right = desk.read(files__settlements__columns={"people_per_km2": "pop_density"})
    assert (right.settlements["population"][0], right.notes) == (1500, ())
    desk.write("settlements.csv", "lon,lat,people_per_km2\n8,12,750")
    assert "Add a column area_km2" in desk.refusal()


def test_case_road_metres():
    layers = case("road-metres")
    assert list(layers.settlements["given_road_km"]) == [0.65, 1.49, 2.8]
    assert warning(layers, "read as metres").people == 7300


@pytest.mark.parametrize(
    ("heading", "values", "km"),
    [
        ("Distance to grid (m)", [650, 12_000], [0.65, 12]),
        ("Distance au réseau (km)", ["0.65 km", 12], [0.65, 12]),
        ("CurrentMVLineDist", [650, 12_000], [0.65, 12]),
        ("CurrentMVLineDist", [200, 300], [200, 300]),
    ],
)
def test_distances_in_their_unit(desk, heading, values, km):
    table(desk, **{heading: values})
    assert list(desk.read().settlements["given_grid_km"]) == km


def test_the_advice_on_a_distances_unit(desk):
    table(desk, road_dist=[200, 400])
    as_km = desk.following(desk.read().notes[0])
    assert (list(as_km.settlements["given_road_km"]), as_km.notes) == ([200, 400], ())
    table(desk, grid_km=[650, 2800])
    as_m = desk.following(desk.read().notes[0])
    assert (list(as_m.settlements["given_grid_km"]), as_m.notes) == ([0.65, 2.8], ())
    table(desk, grid_km=[650, 28_000])
    assert "columns.grid_m" in desk.refusal()
    assert desk.read(files__settlements__columns={"grid_m": "grid_km"}).notes == ()


@pytest.mark.parametrize(
    ("people", "homes", "expected"),
    [
        (14_500, "2,900", (14_500, 2900)),
        (14_500, "2.900", (14_500, 2900)),
        ("14,500", "2,900", (14_500, 2900)),
        ("14.500", 2900, (14_500, 2900)),
        ("", "2,900", (np.nan, 2900)),
        (14, "2.900", (14, 2.9)),
    ],
)
def test_counts_typed_as_text_in_a_workbook(desk, people, homes, expected):
    rows = [
        ["lon", "lat", "population", "households"],
        [8.5, 12.1, people, homes],
        [8.6, 12, 400, 80],
    ]
    with xlsxwriter.Workbook(desk.folder / "settlements.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    found = desk.read().settlements.loc[0, ["population", "households"]]
    np.testing.assert_array_equal(found.to_numpy(float), expected)


def test_one_column_that_must_be_metres_tells_on_its_neighbours(desk):
    table(desk, SubstationDist=[40_000], CurrentMVLineDist=[1200], CurrentHVLineDist=[12])
    row = desk.read().settlements.iloc[0]
    assert (row.given_substation_km, row.given_grid_km, row.given_hv_km) == (40, 1.2, 12)


@pytest.mark.parametrize(
    ("metres", "km"),
    [([9999, 12_000, 300], [9.999, 12, 0.3]), ([9999, 9999, 300], [np.nan, np.nan, 0.3])],
)
def test_9999_metres_is_a_distance_unless_it_repeats(desk, metres, km):
    rows = "".join(f"8.{n},12,100,{m}\n" for n, m in enumerate(metres))
    desk.write("settlements.csv", f"lon,lat,pop,grid_m\n{rows}")
    layers = desk.read()
    np.testing.assert_allclose(layers.settlements["given_grid_km"], km)
    assert [note.code for note in layers.notes] == ["distance_marks"] * bool(np.isnan(km[0]))
