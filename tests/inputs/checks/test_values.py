"""What is refused, warned of or left out for its values, one case of each kind."""

import datetime
import decimal
import json

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from lastpole import inputs
from lastpole.errors import InputError
from lastpole.settings.countries import find_country
from tests.inputs.checks.test_general_rules import PLACE, weather, year
from tests.inputs.files import codes, read, warning

LINE = '33,"LINESTRING (15 13, 15.1 13)"'


@pytest.fixture
def chad(desk):
    desk.write("settlements.csv", PLACE)
    return desk


def test_every_unused_column_is_recorded_but_a_household_s_own_details_are_not(desk):
    rows = "".join(f"8.{n},12,Person {n},thatch\n" for n in range(10))
    desk.write("households.csv", "lon,lat,head,roof\n" + rows)
    found = {column.heading: column.samples for column in desk.read().files[0].unused}
    assert found == {"head": (), "roof": ("thatch",)}


@pytest.mark.parametrize("suffix", ["parquet", "gpkg"])
def test_a_long_file_s_unused_columns_are_judged_too(desk, suffix):
    lon = np.linspace(8, 9, 20_001)
    desk.map(
        f"households.{suffix}", shapely.points(lon, 12), Umeme=np.resize([True, False], len(lon))
    )
    assert warning(desk.read(), "unused_column").figures["line"] == 'electrified = "Umeme"'


def test_a_second_position_is_pointed_out(desk):
    rows = "15.0,13.0,900,no,15.21,13.33\n15.5,13.1,200,no,15.62,13.05\n"
    desk.write("settlements.csv", "lon,lat,pop,electrified,Boylam,Enlem\n" + rows)
    (note,) = desk.read("TD").notes
    assert list(desk.following(note, "TD").settlements["lon"]) == [15.21, 15.62]
    assert desk.following(note.partition("dismiss")[2], "TD").notes == ()


def test_a_column_of_corrections_that_is_not_understood_is_a_warning(chad):
    chad.write("corrections.csv", "lon,lat,populaton\n15,13,50\n")
    assert codes(chad.read("TD")) == ["no_such_field"]


def test_a_point_of_a_strange_kind_among_substations_is_left_out(chad):
    rows = "substation,110,15.5,13\nMuffe,110,15,13\nMV,,15.6,13\n"
    chad.write("substations.csv", "Art,kV,lon,lat\n" + rows)
    layers = chad.read("TD")
    assert (len(layers.grid), warning(layers, "not_taken_as_grid").people) == (2, 900)


@pytest.mark.parametrize("far", ["15.1 -85.05", "0 0", "15.1 -13"])
def test_a_line_to_an_impossible_point_is_left_out(chad, far):
    chad.write("grid.csv", f'kv,wkt\n{LINE}\n33,"LINESTRING (15 13, {far})"\n')
    layers = chad.read("TD")
    assert (len(layers.grid), warning(layers, "impossible_shapes").figures["row"]) == (1, 2)


def test_a_header_that_is_a_row_of_data_is_refused(desk):
    desk.write("settlements.csv", "village,8.51,12.02,900\ntown,8.62,12.11,3000\n")
    assert "looks like a row of data" in desk.refusal()


def test_a_flat_load_is_warned_of(chad):
    chad.write("load_profile.csv", "load\n" + "230\n231\n" * 12)
    assert codes(chad.read("TD")) == ["flat_load"]


def test_energy_in_steps_of_different_lengths_is_made_power(chad):
    rows = [f"{h}:00,4" for h in range(12)] + [
        f"{h}:{m},1" for h in range(12, 24) for m in ("00", 15, 30, 45)
    ]
    chad.write("load_profile.csv", "\n".join(["time,energy (kWh)", *rows]))
    day = chad.read("TD").load_profile
    np.testing.assert_allclose(day, day[0])


def test_a_total_beside_its_classes_is_not_added_to_them(chad):
    rows = "".join(f"{h},{h + 1},2,{h + 3}\n" for h in [*range(12), *range(12, 0, -1)])
    chad.write("load_profile.csv", "n,Nyumba,Maduka,Jumla\n" + rows)
    assert chad.read("TD", files__load_profile__ignore=["n"]).load_profile.max() == 15


@pytest.mark.parametrize(("kwh_m2_year", "said"), [(2200, []), (1200, ["unlikely_sunshine"])])
def test_a_raster_of_sunshine_is_compared_with_the_climate(chad, kwh_m2_year, said):
    chad.raster("irradiance.tif", np.full((3, 3), float(kwh_m2_year)), west=14)
    assert codes(chad.read("TD")) == said


def test_sunshine_at_night_is_refused(desk):
    times, watts = year()
    weather(desk, {"time": times, "ghi": watts / 5 + 200})
    assert "shines all night" in desk.refusal("TD")


@pytest.mark.parametrize(
    ("heading", "changes", "km"),
    [
        ("Umbali (m)", {}, 0.012),
        ("Umbali", {"files__settlements__units": {"grid_km": "miles"}}, 19.312),
    ],
)
def test_a_named_column_is_read_in_its_own_unit(desk, heading, changes, km):
    desk.write("settlements.csv", f"lon,lat,pop,{heading}\n8,12,5,12\n")
    layers = desk.read(files__settlements__columns={"grid_km": heading}, **changes)
    assert layers.settlements["given_grid_km"][0] == pytest.approx(km, rel=1e-4)


def test_a_unit_of_something_else_is_refused_and_an_unknown_one_warned_of(chad):
    named = {"files__facilities__columns": {"peak_kw": "Load (kWh)"}}
    chad.write("facilities.csv", "kind,lon,lat,Load (kWh)\nmill,15,13,10\n")
    assert "is in kWh, which is no unit of peak_kw" in chad.refusal("TD", **named)
    chad.write("facilities.csv", "kind,lon,lat,Load (oxen)\nmill,15,13,10\n")
    assert codes(chad.read("TD", files__facilities__columns={"peak_kw": "Load (oxen)"})) == [
        "unknown_unit"
    ]


def test_a_line_given_twice_has_its_headroom_once(chad):
    chad.write("grid.csv", f"name,headroom_kw,kv,wkt\nMao,50,{LINE}\nMao,50,{LINE}\n")
    assert list(chad.read("TD").grid["headroom_kw"]) == [50]


def test_an_id_twice_far_apart_is_a_warning_and_an_id_that_all_share_is_none(chad):
    rows = [f"{code},school,15.{n},13" for n, code in enumerate("aab")]
    chad.write("facilities.csv", "\n".join(["id,kind,lon,lat", *rows]))
    assert (len(chad.read("TD").facilities), codes(chad.read("TD"))) == (3, ["repeated_ids"])
    chad.write(
        "facilities.csv", "id,kind,lon,lat\n" + "".join(f"7,school,15.00{n},13\n" for n in range(5))
    )
    assert (len(chad.read("TD").facilities), codes(chad.read("TD"))) == (5, [])


def test_a_facility_that_has_supply_is_no_new_load(chad):
    answers = ["yes", "no", "", "Solar", "partly"]
    rows = [f"{answer},clinic,15.{n},13,{n}" for n, answer in enumerate(answers)]
    chad.write("facilities.csv", "\n".join(["electricity,kind,lon,lat,name", *rows]))
    layers = chad.read("TD")
    assert (list(layers.facilities["name"]), len(layers.rejected)) == (["1", "2", "4"], 2)
    assert warning(layers, "unknown_supply").figures["words"] == ["'partly'"]


def test_buildings_per_household(desk):
    desk.write("settlements.csv", "lon,lat,buildings\n8,12,300\n")
    assert desk.read(buildings_per_household=2.5).settlements["households"][0] == 120


def test_records_on_lines_and_nested_ones_are_read(desk):
    records = [{"name": "A", "at": {"lat": 12.5, "lon": 8.5}, "census": {"population": 70}}] * 1
    for text in (
        json.dumps({"count": 1, "results": records}),
        json.dumps(records[0]) + "\n" + json.dumps(records[0]),
    ):
        desk.write("settlements.json", text)
        assert list(desk.read().settlements.loc[0, ["lat", "population"]]) == [12.5, 70]


@pytest.mark.parametrize(
    ("folder", "country"),
    [("banaka", "NG"), ("zambia", "ZM"), ("tanzania", "TZ"), ("gulu", "UG"), ("djibouti", "DJ")],
)
def test_clean_data_get_no_warning_by_their_values(shared, folder, country):
    said = set(codes(read(country, shared / folder)))
    assert said <= {"nobody_supplied", "modelled_demand", "all_zero", "rows_left_out"}


def test_unused_columns_of_any_type_are_shown_and_break_nothing(desk, settings):
    odd = {
        "nothing": pa.nulls(2),
        "bytes": [b"\xff", None],
        "list": [[1], []],
        "record": [{"a": 1}, None],
        "day": [datetime.date(2001, 1, 1), None],
        "span": [datetime.timedelta(1), None],
        "exact": [decimal.Decimal("8.51"), None],
        "coded": pa.array(["a", "b"]).dictionary_encode(),
        "huge": [np.inf, np.nan],
        "(km)": [1.0, 2.0],
        "%": ["{x}", '"'],
    }
    known = {"lon": [8.5, 8.6], "lat": [12.0, 12.1], "population": [5, 6], "kind": ["school"] * 2}
    for role in ("settlements", "households", "facilities", "substations", "mini_grids"):
        pq.write_table(pa.table(known | odd), desk.folder / f"{role}.parquet")
    for file in desk.read().files:
        assert {column.heading for column in file.unused} >= odd.keys()
    found = inputs.inspect(find_country("NG"), desk.folder, {}, settings)
    assert all(len(file.columns) == len(known | odd) for file in found.files)


@pytest.mark.parametrize(
    "text", ["[]", "{}", "[{}]", "[1, 2]", '{"a": [], "b": []}', '[{"lon": ', '{"a": {}, "b": {}}']
)
def test_json_that_holds_no_table_is_refused(desk, text):
    desk.write("settlements.json", text)
    with pytest.raises(InputError):
        desk.read()
