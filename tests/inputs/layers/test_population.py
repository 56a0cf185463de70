"""A population raster beside a table of settlements."""

import pickle

import numpy as np
import pytest
import shapely

CELL = 0.001
TABLE = "name,lon,lat,population,core_share\nKura,8.505,11.995,900,40%\nRano,8.52,11.98,300,\n"


@pytest.fixture
def people(desk):
    cells = np.random.default_rng(0).poisson(0.5, (30, 40)).astype("float32")
    desk.raster("population.tif", cells, west=8.5, north=12.0, size=CELL)
    return cells


def test_the_table_keeps_its_totals_and_the_raster_is_read_by_window(desk, people):
    desk.write("settlements.csv", TABLE)
    layers = desk.read()
    assert list(layers.settlements["population"]) == [900, 300]
    np.testing.assert_equal(layers.settlements["core_share"].to_numpy(), [0.4, np.nan])
    raster = pickle.loads(pickle.dumps(layers.population))
    assert raster.cell_m == pytest.approx(111, abs=1)
    assert raster.cells().people.sum() == people.sum()
    window = raster.cells((8.5105, 11.9805, 8.5195, 11.9945))
    assert window.people.sum() == people[5:20, 10:20].sum()
    assert window.area_km2 == pytest.approx(0.012, rel=0.02)
    assert len(raster.cells((9, 10, 9.1, 10.1)).people) == 0


def test_a_block_is_the_same_in_every_window(desk, people):
    desk.write("settlements.csv", TABLE)
    raster = desk.read().population
    whole, part = (raster.cells(b, 440) for b in (None, (8.5105, 11.9805, 8.5195, 11.9945)))
    assert part.people.sum() == people[4:20, 8:20].sum()
    assert set(zip(part.lon, part.lat, part.people, strict=True)) < set(
        zip(whole.lon, whole.lat, whole.people, strict=True)
    )


def test_alone_it_is_the_settlements(desk, people):
    layers = desk.read()
    assert [file.role for file in layers.files] == ["settlements"]
    assert layers.settlements["population"].sum() == people.sum()


def test_a_raster_of_another_place_is_refused(desk, people):
    desk.write("settlements.csv", "lon,lat,population\n5.2,13.1,500\n")
    assert "another place" in desk.refusal()


def test_a_table_named_population_is_not_taken_for_it(desk):
    desk.write("settlements.csv", TABLE)
    desk.write("population.csv", TABLE)
    assert [file.role for file in desk.read().files] == ["settlements"]


def test_a_fine_raster_of_settlements_is_its_own_pattern(desk, people):
    (desk.folder / "population.tif").rename(desk.folder / "settlements.tif")
    assert desk.read().population.cells().people.sum() == people.sum()
    assert desk.read(population_cell_m=100).population is None


def test_outlines_come_with_it(desk, people):
    shapes = [shapely.Point(8.52, 11.98), shapely.box(8.5, 11.99, 8.51, 12)]
    desk.map("settlements.gpkg", shapes, population=[300, 900])
    assert desk.read().outlines.to_dict() == {1: shapes[1]}
