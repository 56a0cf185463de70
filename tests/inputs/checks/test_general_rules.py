"""The rules that go by values, on made-up files in other languages and layouts."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from tests.inputs.files import warning

PLACE = "lon,lat,population,electrified\n15.0,13.0,900,no\n"  # in the Sahel of Chad


def year(step="h"):
    """Times in UTC, and about 2,200 kWh/m2 of sunshine at PLACE in W/m2."""
    times = pd.date_range("2023", "2024", freq=step, inclusive="left")
    middle = times.hour + times.minute / 60 + (times[1] - times[0]) / pd.Timedelta(hours=2)
    return times, np.maximum(790 * np.sin((middle.to_numpy() + 1 - 6) * np.pi / 12), 0).round(1)


def weather(desk, table, name="weather.csv", **options):
    desk.write("settlements.csv", PLACE)
    desk.write(
        name,
        table if isinstance(table, str) else pd.DataFrame(table).to_csv(index=False, **options),
    )


def kwh_m2(layers):
    return layers.weather["ghi_w_m2"].sum() / 1000


def said_of(layers, heading):
    (found,) = [note for note in layers.notes if heading in note and note.people]
    return found


# Unused columns


def test_statuses_in_turkish(desk):
    desk.write("settlements.csv", "lon,lat,population,electrified\n33.0,39.0,900,no\n")
    rows = [
        f"Hat {n};34,5;{status};LINESTRING (33 39.0{n}, 33.1 39.0{n})"
        for n, status in enumerate(["Mevcut", "Planlanan", "Mevcut", "Mevcut", "Planlanan"])
    ]
    desk.write("grid.csv", "\n".join(["Hat Adi;kV;Durum;Geometri", *rows]))
    note = said_of(desk.read("TR"), "Durum")
    words = {"Mevcut": "existing", "Planlanan": "planned"}
    assert desk.following(note, "TR", meanings__status=words).grid["planned"].sum() == 2


def test_yes_and_no_in_indonesian(desk):
    table = {"Desa": list("ABCDE"), "X": 120 + np.arange(5) / 10, "Y": -9.6, "population": 500}
    table |= {"Berlistrik": ["Ya", "Tidak", "Tidak", "Ya", "Tidak"]}
    pd.DataFrame(table).to_excel(desk.folder / "settlements.xlsx", index=False)
    note = said_of(desk.read("ID"), "Berlistrik")
    found = desk.following(note, "ID", meanings__supply={"Ya": "grid", "Tidak": "none"})
    assert list(found.settlements["electrified_share"]) == [1, 0, 0, 1, 0]


def test_future_dates_in_french(desk):
    desk.write("settlements.csv", PLACE)
    dates = {"Mise en exploitation": ["31/12/2091", "30/06/2004", None], "tension": 33}
    desk.map("substations.gpkg", shapely.points([15.01, 15.2, 15.4], 13), **dates)
    note = said_of(desk.read("TD"), "Mise en exploitation")
    assert list(desk.following(note, "TD").grid["planned"]) == [True, False, False]


# The world


def test_half_the_sunshine_of_the_sahel(desk):
    times, watts = year()
    weather(desk, {"Horodatage": times, "Irradiance": watts / 2}, sep=";", decimal=",")
    assert warning(desk.read("TD"), "unlikely_sunshine").figures["usual"] == pytest.approx(
        2250, rel=0.1
    )


def test_a_spanish_wind_in_km_h_that_does_not_say_so(desk):
    times, watts = year()
    weather(desk, {"Fecha y hora": times, "GHI": watts, "Viento": 18 + watts / 40})
    named = {"files__weather__columns": {"wind": "Viento"}}
    found = desk.following(desk.refusal("TD", **named), "TD", **named)
    assert found.weather["wind_m_s"].mean() == pytest.approx((18 + watts.mean() / 40) / 3.6)


def test_two_stations_in_one_file(desk):
    times, watts = year()
    table = {"Estação": np.repeat(["Norte", "Sul"], 8760), "Data": [*times, *times]}
    weather(desk, table | {"GHI": [*watts, *watts * 0.8]})
    assert "the time of an earlier row" in desk.refusal("TD")


# Units


def test_acres_and_miles_in_french(desk):
    header = "Longitude;Latitude;Habitants;Superficie (acres);Distance au réseau (miles)"
    desk.write("settlements.csv", f"{header}\n15,0;13,0;900;100;10\n")
    (row,) = desk.read("TD").settlements.itertuples()
    assert (row.area_km2, row.given_grid_km) == pytest.approx((0.404686, 16.09344))


def test_joules_and_knots_in_german(desk):
    times, watts = year("30min")
    table = {"MESS_DATUM": times.strftime("%Y%m%d%H%M"), "Globalstrahlung [J/cm²]": watts * 0.18}
    weather(desk, table | {"Windgeschwindigkeit [kn]": 10}, sep=";")
    layers = desk.read("TD")
    assert kwh_m2(layers) == pytest.approx(watts.sum() / 2000)
    assert layers.weather["wind_m_s"].mean() == pytest.approx(5.14, abs=0.01)


def test_horsepower_and_watt_hours_in_portuguese(desk):
    desk.write("settlements.csv", PLACE)
    header = "tipo,lon,lat,Potência (CV),Consumo mensal (Wh)"
    desk.write("facilities.csv", f"{header}\nmoinho,15,13,10,500000\n")
    (row,) = desk.read("TD").facilities.itertuples()
    assert (row.peak_kw, row.kwh_year) == pytest.approx((7.4, 6000), rel=0.01)


# Repeats


def test_a_school_surveyed_twice(desk):
    desk.write("settlements.csv", PLACE)
    rows = "E01;Mao;école;15,0001;13\nE02;Bol;école;15,3;13\nE01;Mao;école;15,0003;13,0001\n"
    desk.write("facilities.csv", "code_etablissement;nom;type;longitude;latitude\n" + rows)
    assert list(desk.read("TD").facilities["name"]) == ["Mao", "Bol"]


def test_a_mini_grid_listed_twice(desk):
    desk.write("settlements.csv", PLACE)
    table = {
        "Nombre": ["San José", "Otra", "SAN JOSE"],
        "Coordenadas": ["13.0, 15.0", "13.2, 15.0", "13.0, 15.0"],
    }
    pd.DataFrame(table).to_excel(desk.folder / "mini_grids.xlsx", index=False)
    assert list(desk.read("TD").mini_grids["name"]) == ["San José", "Otra"]


def test_a_village_on_three_islands(desk):
    islands = [shapely.box(x, -9.6, x + 0.01, -9.59) for x in (120, 120.02, 120.04, 120.3)]
    columns = {"KODE_DESA": [5301, 5301, 5301, 5302], "DESA": [*["Wula"] * 3, "Rua"]}
    desk.map("settlements.shp", islands, population=[2100, 2100, 2100, 700], **columns)
    note = warning(desk.read("ID"), "may_be_parts")
    assert (note.people, desk.following(note, "ID").settlements["population"].sum()) == (4200, 2800)


# Formats


def test_mapinfo_s_text_format_in_a_zip(desk):
    desk.write("settlements.csv", PLACE)
    lines = gpd.GeoDataFrame(
        {"TENSAO": [33]}, geometry=[shapely.linestrings([(15, 13), (15.1, 13)])], crs=4326
    )
    lines.to_file(desk.folder / "rede.mif", driver="MapInfo File")
    desk.zip("grid.zip", "rede.*")
    assert list(desk.read("TD").grid["voltage_kv"]) == [33]


def test_open_meteo_s_json_in_local_time(desk):
    times, watts = year()
    hourly = {
        "time": list(times.strftime("%Y-%m-%dT%H:%M")),
        "shortwave_radiation": list(np.roll(watts, 1)),
    }
    reply = {
        "latitude": 13.0,
        "utc_offset_seconds": 3600,
        "timezone": "Africa/Ndjamena",
        "timezone_abbreviation": "GMT+1",
        "hourly_units": {
            "time": "iso8601",
            "shortwave_radiation": "W/m²",
            "wind_speed_10m": "mp/h",
        },
        "hourly": hourly | {"wind_speed_10m": [10.0] * 8760},
    }
    weather(desk, json.dumps(reply), "weather.json")
    layers = desk.read("TD")
    assert (kwh_m2(layers), layers.weather_in_utc) == (pytest.approx(watts.sum() / 1000), False)
    assert layers.weather["wind_m_s"].mean() == pytest.approx(4.47, abs=0.01)


@pytest.mark.parametrize("tilt", [0, 35])
def test_an_export_of_renewables_ninja(desk, tilt):
    times, watts = year()
    about = {
        "params": {"tilt": str(tilt), "tracking": "0"},
        "units": {"irradiance_direct": "kW/m²"},
    }
    above = "# Renewables.ninja Solar PV (Point API)\n"
    above += "# Units: time in UTC, local_time in Africa/Ndjamena, electricity in kW, "
    above += f"irradiance_direct in kW/m², irradiance_diffuse in kW/m²\n# {json.dumps(about)}\n"
    table = {
        "time": times,
        "local_time": times + pd.Timedelta(hours=1),
        "electricity": watts / 1200,
    }
    table |= {
        "irradiance_direct": watts * 7e-4,
        "irradiance_diffuse": watts * 3e-4,
        "temperature": 30,
    }
    weather(desk, above + pd.DataFrame(table).to_csv(index=False, float_format="%.3f"))
    if tilt:
        assert "slope of 35" in desk.refusal("TD")
    else:
        layers = desk.read("TD")
        assert kwh_m2(layers) == pytest.approx(watts.sum() / 1000, rel=0.01)
        assert (layers.weather_in_utc, layers.notes) == (True, ())
