"""Files as planners have them, each of which stands for a whole kind."""

import shutil

import numpy as np
import pandas as pd
import pytest

from lastpole.geometry import geo
from tests.inputs.files import CASES, case, codes, warning


@pytest.fixture
def copied(desk):
    def copy(name):
        shutil.copytree(CASES / name, desk.folder, dirs_exist_ok=True)
        return desk

    return copy


def km_to_grid(layers):
    places, lines = layers.settlements, geo.LineIndex(layers.grid["geometry"])
    return lines.nearest(places["lon"], places["lat"]).distance_m / 1000


def kwh_m2(layers):
    return layers.weather["ghi_w_m2"].sum() / 1000


@pytest.mark.parametrize("name", ["line-joints", "hash-delimited"])
def test_joints_of_a_line_are_no_substations(name):
    layers = case(name, "MX")
    assert list(layers.grid["kind"]) == ["substation"]
    assert km_to_grid(layers).min() == pytest.approx(96, abs=0.5)


def test_line_end_columns():
    layers = case("line-end-columns", "SN")
    assert list(layers.grid["kind"]) == ["line", "line"]
    np.testing.assert_allclose(km_to_grid(layers), [1.1, 3.3, 5.5], atol=0.05)


def test_lt_transmission():
    layers = case("lt-transmission", "BR")
    assert set(layers.grid["level"]) == {"hv"}
    assert warning(layers, "low_tension").people == 4800
    said = case("lt-transmission", "BR", voltage__low_tension="mv")
    assert (set(said.grid["level"]), said.notes) == ({"mv"}, ())


def test_osm_disused():
    assert list(case("osm-disused", "NG").grid["voltage_kv"]) == [132]


@pytest.mark.parametrize("whole_header", [False, True])
def test_cams_quarter_hour(copied, whole_header):
    desk = copied("epw-file")
    watts = np.repeat(desk.read("BF").weather["ghi_w_m2"].to_numpy(), 4)
    (desk.folder / "weather.epw.gz").unlink()
    times = np.datetime_as_string(pd.date_range("2023", periods=35_041, freq="15min"), "s")
    rows = (f"{a}.0/{b}.0;{w / 4};1\n" for a, b, w in zip(times, times[1:], watts, strict=False))
    step = "# Summarization (integration) period: 0 year 0 month 0 day 0 h 15 min 0 s\n"
    header = "# Time reference: Universal time (UT)\n# All values are in Wh/m2\n"
    header += step * whole_header + "# Observation period;GHI;Reliability\n"
    desk.write("weather.csv", header + "".join(rows))
    layers = desk.read("BF")
    assert (round(kwh_m2(layers)), layers.weather_in_utc, layers.notes) == (2064, True, ())


def test_wind_kmh():
    assert case("wind-kmh", "KE").weather["wind_m_s"].mean() == pytest.approx(6.5, abs=0.05)


def test_many_meters():
    table = pd.read_csv(CASES / "many-meters" / "load_profile.csv")
    use = table.groupby("timestamp")["kilowattHours"].sum().to_numpy()[:24]
    day = case("many-meters", "KE").load_profile[:24]
    np.testing.assert_allclose(day, use)
    assert day.argmax() == 19


def test_many_meters_with_only_their_running_totals(copied):
    desk = copied("many-meters")
    table = pd.read_csv(desk.folder / "load_profile.csv")
    desk.write("load_profile.csv", table.drop(columns="kilowattHours").to_csv(index=False))
    assert desk.read("KE").load_profile.max() == pytest.approx(0.36)


def test_repeated_polygon():
    layers = case("repeated-polygon", "IN")
    large, small = layers.settlements.itertuples()
    assert (large.population, small.population) == (1800, 600)
    assert large.area_km2 == pytest.approx(3 * small.area_km2, rel=0.01)
    assert warning(layers, "parts_joined").people == 3600


def test_same_spot():
    found = warning(case("same-spot", "MG"), "same_position")
    assert (found.is_warning, found.figures["count"]) == (True, 24)


def test_address_codes(copied):
    desk = copied("address-codes")
    layers = desk.read("BR")
    assert ("COD_ESPECIE", ("1", "3", "7", "8")) in [
        (column.heading, column.samples) for column in layers.files[0].unused
    ]
    assert codes(desk.following(warning(layers, "unused_column"), "BR")) == ["unknown_load"]
    kinds = {"1": "home", "3": "none", "4": "school", "5": "clinic", "7": "none", "8": "public"}
    named = {"files__households__columns": {"kind": "COD_ESPECIE"}, "meanings__load": kinds}
    buildings, rejected = desk.buildings("BR", **named)
    assert (buildings["kind"].isna().sum(), len(buildings), len(rejected)) == (20, 24, 16)


def test_power_available(copied):
    desk = copied("power-available")
    (note,) = desk.read("BR").notes
    assert list(desk.following(note, "BR").grid["headroom_kw"]) == [10]
    assert desk.following(note.partition("dismiss")[2], "BR").notes == ()


@pytest.mark.parametrize("name", ["epw-file", "tmy3-time"])
def test_typical_years(name):
    layers = case(name, "BF")
    assert (round(kwh_m2(layers)), layers.notes) == (2064, ())
    assert layers.weather["ghi_w_m2"].to_numpy().reshape(-1, 24).mean(axis=0).argmax() in (11, 12)


def test_nsrdb_utc(copied):
    desk = copied("nsrdb-utc")
    layers = desk.read("CL")
    assert (layers.weather_in_utc, layers.notes) == (True, ())
    table = pd.read_csv(desk.folder / "weather.csv.gz", skiprows=2)
    (desk.folder / "weather.csv.gz").unlink()
    desk.write("weather.csv", "Local Time Zone: -4\n" + table.to_csv(index=False))
    assert desk.read("CL").weather_in_utc
    assert codes(desk.read("CL", weather_clock="local")) == ["noon"]


def test_inmet_station():
    path = CASES / "inmet-station" / "weather.csv.gz"
    kj_m2 = pd.read_csv(path, sep=";", skiprows=3, decimal=",", encoding="cp1252").iloc[:, 2]
    layers = case("inmet-station", "BR")
    np.testing.assert_allclose(layers.weather["ghi_w_m2"], kj_m2.fillna(0) / 3.6)
    assert layers.weather_in_utc


def test_load_classes():
    day = case("load-classes", "KE").load_profile[:24]
    assert list(day[[0, 16, 19]]) == [350, 1450, 2150]


def test_mapinfo_tab():
    (line,) = case("mapinfo-tab", "SN").grid.itertuples()
    assert line.voltage_kv == 30
    assert geo.length_m(np.array([line.geometry]))[0] == pytest.approx(10_800, abs=50)


def test_json_records():
    (row,) = case("json-records", "UG").settlements.itertuples()
    assert (row.name, row.lon, row.lat, row.households) == ("A", 32.7, 3.5, 100)


def test_onsset_km(copied):
    desk = copied("onsset-km")
    assert '"EPSG:3395" for World Mercator' in desk.refusal("AF")
    row = desk.read("AF", files__settlements__crs="EPSG:3395").settlements.iloc[0]
    assert (round(row["lon"], 1), round(row["lat"], 1)) == (66.7, 34.0)


def test_inegi_census():
    layers = case("inegi-census", "MX")
    assert layers.settlements["population"].sum() == 3417
    np.testing.assert_allclose(layers.settlements["electrified_share"], [780 / 800, 0.25, np.nan])
    assert codes(layers) == ["rows_left_out"]
