"""Files whose headings and words no list knows, so that only their values can tell."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

from lastpole.cli import check
from tests.inputs.checks.test_general_rules import PLACE, kwh_m2, weather, year
from tests.inputs.files import codes, warning

SIX = {"lon": 15 + np.arange(6) / 37, "lat": 13 + np.arange(6) / 53}
DAY = np.array([3, 3, 3, 3, 3, 4, 6, 6, 5, 5, 5, 5, 6, 6, 5, 5, 6, 8, 14, 18, 16, 11, 6, 4.0])


def write(desk, name, table):
    desk.write("settlements.csv", PLACE)
    desk.write(name, pd.DataFrame(table).to_csv(index=False))


@pytest.mark.parametrize(("yes", "no"), [("1", "2"), ("2", "1"), ("نعم", "لا"), ("Ale", "Yelem")])
def test_answers_in_codes_or_unknown_words_can_be_given_their_meaning(desk, yes, no):
    write(desk, "settlements.csv", SIX | {"population": 500, "P11": [yes, no, no] * 2})
    (note,) = desk.read("TD").notes
    named = {"files__settlements__columns": {"electrified": "P11"}}
    assert 'electrified = "P11"' in note
    assert "inputs.meanings.supply = {" in desk.refusal("TD", **named)
    layers = desk.read("TD", meanings__supply={yes: "grid", no: "none"}, **named)
    assert list(layers.settlements["electrified_share"]) == [1, 0, 0] * 2


@pytest.mark.parametrize("tick", ["√", "✔"])
def test_ticks_among_blanks(desk, tick):
    write(desk, "settlements.csv", SIX | {"population": 500, "PLN": [tick, "", ""] * 2})
    found = desk.following(desk.read("TD").notes[0], "TD")
    assert found.settlements["electrified_share"].sum() == 2


def test_a_facility_s_supply_in_swahili(desk):
    write(desk, "facilities.csv", SIX | {"kind": "clinic", "Umeme": ["Ndiyo", "Hapana"] * 3})
    meanings = {"Ndiyo": "grid", "Hapana": "none"}
    found = desk.following(desk.read("TD").notes[0], "TD", meanings__supply=meanings)
    assert (len(found.facilities), codes(found)) == (3, ["rows_left_out"])


def test_the_advice_keeps_what_the_config_says_already(desk):
    write(desk, "settlements.csv", SIX | {"Wakazi": 500, "Umeme": ["yes", "no"] * 3})
    (note,) = desk.read("TD", files__settlements__columns={"population": "Wakazi"}).notes
    assert desk.following(note, "TD").settlements["electrified_share"].sum() == 3


def test_a_second_position_in_one_column_unless_it_is_the_same(desk):
    for shift, said in ((0.01, ["second_position_in_one"]), (0, [])):
        ends = [f"{y + shift:.5f}, {x:.5f}" for x, y in zip(*SIX.values(), strict=True)]
        write(desk, "substations.csv", SIX | {"voltage": 33, "Mwisho": ends})
        assert codes(desk.read("TD")) == said


def test_measurements_that_may_be_temperature_or_wind(desk):
    times, watts = year()
    table = {"time": times, "ghi": watts, "Suhu": 22 + watts / 100, "Angin": 2 + watts / 400}
    weather(desk, table | {"Lembap (%)": 80 - watts / 20, "Hujan": (watts > 780) * 3.0})
    layers = desk.read("TD")
    assert [note.figures["line"] for note in layers.notes] == [
        'temperature = "Suhu"',
        'wind = "Angin"',
    ]


def test_a_meter_that_runs_over_or_starts_again_each_day(desk):
    times = pd.date_range("2024-03-01", periods=24 * 14 + 1, freq="h")
    total = np.append(0, np.tile(DAY, 14).cumsum())
    write(desk, "load_profile.csv", {"Waktu": times, "Stand": (total + 98_500) % 100_000})
    np.testing.assert_allclose(desk.read("TD").load_profile[:24], DAY)
    write(desk, "load_profile.csv", {"Waktu": times[1:], "Stand": np.tile(DAY.cumsum(), 14)})
    found = desk.following(warning(desk.read("TD"), "load_only_rises"), "TD")
    assert found.load_profile.max() == 18


@pytest.mark.parametrize(("kv", "said"), [(11, ["long_spans"]), (220, [])])
def test_a_mistyped_point_of_a_line(desk, kv, said):
    wkt = ["LINESTRING (15 13, 15.01 16, 15.02 13)"]
    write(desk, "grid.csv", {"voltage": [kv], "wkt": wkt})
    assert codes(desk.read("TD")) == said


def test_a_rate_in_an_unknown_unit_is_refused(desk):
    heading = "Matumizi (kWh/mwezi)"
    write(desk, "facilities.csv", SIX | {"kind": "clinic", heading: 100})
    named = {"files__facilities__columns": {"kwh_year": heading}}
    assert "kWh/month" in desk.refusal("TD", **named)
    found = desk.read("TD", files__facilities__units={"kwh_year": "kWh/month"}, **named)
    assert set(found.facilities["kwh_year"]) == {1200}


@pytest.mark.parametrize("heading", ["Vitesse du vent (nœuds)", "Wind (km/h at 10 m)"])
def test_units_of_wind(desk, heading):
    times, watts = year()
    weather(desk, {"time": times, "ghi": watts, heading: 18.52 if "km" in heading else 10})
    assert desk.read("TD").weather["wind_m_s"].mean() == pytest.approx(5.144, abs=0.001)


def test_people_in_thousands(desk):
    heading = "Penduduk (ribu jiwa)"
    write(desk, "settlements.csv", SIX | {heading: 2, "electrified": "no"})
    (note,) = desk.read("TD", files__settlements__columns={"population": heading}).notes
    assert desk.following(note, "TD").settlements["population"].sum() == 12_000


def test_head_and_flow_in_spanish(desk):
    write(desk, "hydro.csv", {"lon": [15], "lat": 13, "Caudal (l/s)": 200, "Caída (m)": 50})
    (site,) = desk.read("TD").hydro.itertuples()
    assert (site.flow_m3_s, site.head_m) == (0.2, 50)


def test_the_advice_names_the_unit_that_fits_the_sunshine(desk):
    times, watts = year()
    weather(desk, {"time": times, "ALLSKY_SFC_SW_DWN": (watts * 0.0036).round(4)})
    found = desk.following(desk.refusal("TD"), "TD")
    assert kwh_m2(found) == pytest.approx(watts.sum() / 1000, rel=1e-3)


def test_open_meteo_s_daily_table_is_not_mixed_into_its_hours(desk):
    times, watts = year()
    hours = {"time": times, "temperature_2m (°C)": 30, "shortwave_radiation (W/m²)": watts}
    days = {"time": times[::24].date, "rain_sum (mm)": 1}
    weather(desk, "\n".join(pd.DataFrame(table).to_csv(index=False) for table in (hours, days)))
    assert set(desk.read("TD").weather["temperature_c"]) == {30}


def test_a_portal_s_records_are_preferred_to_its_list_of_fields(desk):
    fields = [{"id": name, "type": "text"} for name in ("name", "lon", "lat", "population")]
    records = [{"name": f"D{n}", "lon": 15 + n / 9, "lat": 13, "population": 50} for n in range(3)]
    desk.write("settlements.json", json.dumps({"result": {"fields": fields, "records": records}}))
    assert desk.read("TD").settlements["population"].sum() == 150


def test_repeats_by_a_name_under_an_unknown_heading(desk):
    table = {"Na": [1, 2, 3], "Meleya": ["T1", "T1", "T2"], "lon": 15, "lat": 13}
    write(desk, "substations.csv", table | {"headroom_kw": 50})
    assert desk.read("TD").grid["headroom_kw"].sum() == 100


@pytest.mark.parametrize(("again", "said"), [(6, ["homes_on_one_spot"]), (1, [])])
def test_a_list_of_homes_that_is_pasted_in_twice(desk, again, said):
    homes = pd.DataFrame(SIX)
    write(desk, "households.csv", pd.concat([homes, homes[:again]]))
    assert codes(desk.read("TD")) == said


def test_namesakes_far_apart_are_no_one_outline(desk):
    desk.write("settlements.csv", "Desa,population\nSukamaju,500\nLewa,900\n")
    boxes = [shapely.box(x, 13, x + 0.01, 13.01) for x in (15, 15.3, 15.6)]
    desk.map("outlines.gpkg", boxes, Desa=["SUKAMAJU", "SUKAMAJU", "LEWA"])
    layers = desk.read("TD", files__settlements__join="Desa")
    assert warning(layers, "outlines_apart").figures["words"] == ["'sukamaju'"]


def test_one_doubt_about_several_layers_is_one_notice(desk):
    desk.write("settlements.csv", PLACE)
    for layer, lat in (("lines_a", 13.0), ("lines_b", 13.1)):
        desk.map("grid.gpkg", [shapely.LineString([(15, lat), (15.1, lat)])], layer=layer)
    assert warning(desk.read("TD"), "line_voltage").figures["count"] == 2


def test_check_starts_each_warning_with_a_capital(desk, capsys):
    write(desk, "settlements.csv", SIX | {"population": 500, "Umeme": ["yes", "no"] * 3})
    check.command(country="TD", layers=desk.folder)
    assert "Warning: Not used, though" in capsys.readouterr().out
