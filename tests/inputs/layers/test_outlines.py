"""A table of settlements that is joined to its outlines in another file."""

import pytest
import shapely

from tests.inputs.files import codes, warning

BOXES = [shapely.box(x, 12, x + 0.01, 12.01) for x in (8.0, 8.02, 8.5, 9.0)]
JOIN = {"files__settlements__join": "Kode", "files__outlines__join": "PCODE"}


@pytest.fixture
def outlines(desk):
    desk.map("outlines.gpkg", BOXES, PCODE=["007", "007", "008", "009"])


def test_rows_take_the_place_and_area_of_their_outlines(desk, outlines):
    desk.write("settlements.csv", "Kode,population,electrified\n8,300,no\n7,900,no\n9,50,no\n")
    layers = desk.read(**JOIN)
    assert list(layers.settlements["lon"]) == pytest.approx([8.505, 8.015, 9.005])
    assert list(layers.settlements["area_km2"]) == pytest.approx([1.2, 2.41, 1.2], abs=0.01)
    assert (layers.notes, [file.role for file in layers.files]) == ((), ["settlements", "outlines"])


def test_rows_and_outlines_without_a_partner_are_counted(desk, outlines):
    desk.write("settlements.csv", "Kode,population,electrified\n8,300,no\n7,900,no\n1,50,no\n")
    layers = desk.read(**JOIN)
    assert warning(layers, "people_left_out").people == 50
    assert warning(layers, "spare_outlines").figures["count"] == 1


def test_a_row_without_an_outline_keeps_its_own_position(desk, outlines):
    desk.write("settlements.csv", "Kode,lon,lat,population\n8,,,300\n1,7.5,11,50\n")
    layers = desk.read(**JOIN)
    assert list(layers.settlements["lon"]) == pytest.approx([8.505, 7.5])
    assert "without_outline" in codes(layers)


def test_the_column_must_be_named_and_must_match(desk, outlines):
    desk.write("settlements.csv", "Kode,population\nx,300\n")
    assert "inputs.files.outlines.join" in desk.refusal()
    assert "is an outline's" in desk.refusal(**JOIN)
