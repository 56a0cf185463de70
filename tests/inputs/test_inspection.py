"""How each file is read, as data."""

import numpy as np
import shapely

from lastpole import inputs
from lastpole.settings.countries import find_country


def inspected(desk, settings):
    found = inputs.inspect(find_country("NG"), desk.folder, {}, settings)
    return {file.role: file for file in found.files}


def test_columns_words_choices_and_shapes(desk, settings):
    desk.write("settlements.csv", "lon,lat,pop,Area (acres),dist_grid\n8,12,900,10,4\n")
    desk.write("grid.csv", 'level,status,wkt\nHT,Lot 2,"LINESTRING (8 12, 8.1 12)"\n')
    desk.raster("irradiance.tif", np.full((3, 6), 5.5))
    files = inspected(desk, settings)
    *_, area, distance = files["settlements"].columns
    assert (area.field, area.unit, "ha" in area.units) == ("area_km2", "acres", True)
    assert (distance.used, distance.samples, distance.may_be) == (
        False,
        ("4",),
        ("grid_km", "grid_m"),
    )
    assert files["settlements"].totals[0] == "1 settlement with 900 people."
    (status,) = [word for word in files["grid"].words if word.topic == "Status"]
    assert (status.word, status.setting) == ("Lot 2", "inputs.meanings.status")
    assert "existing" in status.choices
    choices = {c.setting: c.choices for file in files.values() for c in file.choices}
    assert choices["inputs.voltage.high_tension"] == ("mv", "hv")
    assert "W/m2" in choices["inputs.irradiance_unit"]
    assert [shapely.get_dimensions(file.shapes[0]) for file in files.values()] == [0, 1, 2]


def test_a_refused_file_still_shows_its_columns_and_layers(desk, settings):
    desk.write("settlements.csv", "lon,lat,Watu\n8,12,900\n")
    for layer in ("a", "b"):
        desk.map("boundaries.gpkg", [shapely.box(7, 11, 9, 13)], layer=layer, name=["Kano"])
    files = inspected(desk, settings)
    assert files["settlements"].problems and "population" in files["settlements"].fields
    assert files["settlements"].columns[2].samples == ("900",)
    assert files["boundaries"].layers == ("a", "b")
