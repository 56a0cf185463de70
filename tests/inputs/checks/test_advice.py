"""Follows the advice in messages. That on words, units and CRS is followed beside its subject."""

import re

import numpy as np
import pytest

from tests.inputs.files import CSV, assert_villages, warning
from tests.inputs.layers.test_settlements import table

LINE = 'kv,wkt\n33,"LINESTRING (8 12, 8.1 12)"'


@pytest.mark.parametrize(
    ("name", "text", "advised"),
    [
        ("solar_minigrid_sites.csv", "lon,lat\n8,12", "mini_grids.csv"),
        ("Proposed MV lines.csv", LINE, "planned_grid.csv"),
        ("national_grid.csv", LINE, "grid.csv"),
        ("transformers.csv", "lon,lat,kv\n8,12,33", "substations.csv"),
        ("GRID3_schools.csv", "lon,lat,kind\n8,12,school", "facilities.csv"),
        ("offgrid_candidates.csv", "", None),
        ("railroads.csv", "", None),
        ("wind_speeds.csv", "", None),
        ("population_grid.csv", "", None),
    ],
)
def test_the_name_that_is_advised_is_the_files_true_layer(desk, name, text, advised):
    desk.write("settlements.csv")
    path = desk.write(name, text)
    (note,) = desk.read().notes
    found = re.search(r"name it (\S+)\.$", note)
    assert (found and found[1]) == advised
    if advised:
        path.rename(desk.folder / advised)
        layers = desk.read()
        assert (layers.notes, layers.files[1].rows) == ((), 1)


@pytest.mark.parametrize(
    ("heading", "value", "field", "column", "expected"),
    [
        ("dist_grid", 4000, "grid_m", "given_grid_km", 4),
        ("km_to_planned_line", 4, "planned_grid_km", "given_planned_grid_km", 4),
        ("road_distance", 4, "road_km", "given_road_km", 4),
        ("demand", 20, "demand_kwh_day", "demand_kwh_year", 7300),
        ("Technologie", "Mini-réseau", "forced_technology", "forced_technology", "mini_grid"),
        ("grid_availability", 6, "grid_hours", "grid_hours", 6),
        ("elec_2019", 50, "electrified_population", "electrified_share", 0.25),
        ("Grid", "yes", "electrified", "electrified_share", 1),
        ("size", 50, "area_ha", "area_km2", 0.5),
        ("Milieu", "Urbain", "urban", "urban", 1),
    ],
)
def test_an_unused_column_is_read_once_it_is_renamed_or_named(
    desk, heading, value, field, column, expected
):
    table(desk, **{heading: [value]})
    (note,) = desk.read().notes
    assert (heading in note, field in note.figures["fields"], note.people) == (True, True, 200)
    named = desk.read(files__settlements__columns={field: heading})
    assert desk.read(files__settlements__columns={field: ""}).notes == ()
    table(desk, **{field: [value]})
    for layers in (named, desk.read()):
        assert (layers.settlements[column][0], layers.notes) == (expected, ())


def test_columns_that_bear_on_nothing_get_no_warning(desk):
    harmless = ["chief", "elevation", "TravelHours", "main_road_access", "household_head", "lga"]
    table(desk, **{heading: [1] for heading in harmless})
    assert desk.read().notes == ()


@pytest.mark.parametrize(
    "columns",
    [
        {"tier": [7]},
        {"electrified": ["partly"]},
        {"electrified_share": [12]},
        {"grid_km": [14_000]},
        {"forced_technology": ["wind"]},
        {"grid_hours": [30]},
        {"ghi": ["high"]},
        {"urban": ["maybe"]},
    ],
)
def test_a_refused_column_can_be_ignored_as_advised(desk, columns):
    table(desk, **columns)
    layers = desk.following(desk.refusal().partition("ignore the column with")[2])
    assert (len(layers.settlements), layers.notes) == (1, ())


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        (CSV.replace("lat,lon", "lon,lat"), "files.settlements.axes", "swapped"),
        (CSV.replace("1250", "1.250"), "files.settlements.decimal_mark", ","),
        (CSV.replace("population", "folk"), "files.settlements.columns.population", "folk"),
        (CSV.replace("lon", "east"), "files.settlements.columns.lon", "east"),
        (CSV + "X,,,5\n" * 4, "max_faulty_share", 0.6),
    ],
)
def test_the_setting_that_a_refusal_names_mends_it(desk, text, key, value):
    desk.write("settlements.csv", text)
    assert f"inputs.{key}" in desk.refusal()
    assert_villages(desk.read(**{key: value}))


def test_one_of_two_columns_can_be_named(desk):
    desk.write("settlements.csv", "lat,lon,pop2020,pop2030\n12,8,5,6")
    assert "columns.population" in desk.refusal()
    layers = desk.read(files__settlements__columns={"population": "pop2030"})
    assert (layers.settlements["population"][0], layers.notes) == (6, ())


def test_a_count_under_electrified_can_be_renamed(desk):
    table(desk, electrified=[50])
    names = re.search(r"rename it (\w+) or (\w+)", desk.refusal()).groups()
    for name, share in zip(names, (0.25, 0.5), strict=True):
        table(desk, **{name: [50]})
        assert desk.read().settlements["electrified_share"][0] == share


def test_villages_given_as_households_are_read_as_settlements(desk):
    path = desk.write("households.csv", "lon,lat,households\n8,12,40")
    assert "give the file as settlements" in desk.read().notes[0]
    path.rename(desk.folder / "settlements.csv")
    assert desk.read().settlements["households"][0] == 40


def test_a_misspelt_region_can_be_spelt_as_advised(desk):
    desk.write("settlements.csv", "lon,lat,pop,state\n8,12,5,Kano\n5,13,5,Sokoto")
    desk.write("totals.csv", "state,pop\nKano,6\nSokotto,7")
    advised = re.search(r"such as (\w+)", desk.refusal())[1]
    desk.write("totals.csv", f"state,pop\nKano,6\n{advised},7")
    assert list(desk.read().settlements["population"]) == [6, 7]


def test_the_irradiance_unit_can_be_said(desk):
    desk.write("settlements.csv")
    desk.raster("irradiance.tif", np.full((2, 6), 20.0))
    assert 'inputs.irradiance_unit, such as "MJ/m2/day"' in desk.refusal()
    sample = desk.read(irradiance_unit="MJ/m2/day").irradiance.sample([8.5], [12.5])
    assert sample.values[0, 0] == pytest.approx(20 / 3.6)


def test_cautions_come_first_by_the_people_that_depend_on_them(desk):
    rows = "8,12,900,\n8,12.01,100,yes\n10,10,50,\n,12,7,\n9,9,0,"
    desk.write("settlements.csv", f"lon,lat,pop,electrified\n{rows}")
    near, far = '"LINESTRING (8 12, 8.1 12)"', '"LINESTRING (10 10, 10.1 10)"'
    desk.write("grid.csv", f"kv,status,wkt\n33,Lot 2,{near}\n,Existing,{far}")
    layers = desk.read()
    assert [note.people for note in layers.notes if note.is_warning] == [900, 50, 7]
    assert warning(layers, "Lot 2").people == 900
    assert layers.notes[3:] == (warning(layers, "no people"),)
