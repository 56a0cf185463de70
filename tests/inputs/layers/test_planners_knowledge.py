"""Supply, forced choices, own demand, kinds of load, hours, and columns that pass through."""

import numpy as np
import pandas as pd
import pytest
from shapely import box

from lastpole.inputs.layers.regions import regional_grid_hours
from tests.inputs.files import case, warning
from tests.inputs.layers.test_settlements import table


def column(layers, name):
    return [None if pd.isna(value) else value for value in layers.settlements[name]]


def test_case_site_demand():
    layers = case("site-demand")
    assert column(layers, "demand_kwh_year") == [250_000, 4000]
    assert column(layers, "forced_technology") == [None, None]
    assert "forced_technology" in warning(layers, "'technology'")
    assert warning(layers, "anchor_load_kw").people == 400
    found = layers.facilities[["kind", "kwh_year"]].to_numpy().tolist()
    assert found == [["hospital", 150_000], ["mast", 26_000], ["mill", 20_000]]
    forced = case("site-demand", files__settlements__columns={"forced_technology": "technology"})
    assert column(forced, "forced_technology") == ["mini_grid", "grid_extension"]


def test_case_consumer_types():
    layers = case("consumer-types")
    buildings = next(layers.households.batches()).buildings
    kinds = buildings["kind"].fillna("home")
    assert kinds.value_counts().to_dict() == {"home": 67, "mill": 10, "clinic": 3}
    assert (buildings["peak_kw"].sum(), layers.notes) == (75, ())


def test_case_a_column_of_supply_is_pointed_out_and_can_be_named():
    assert "supplied_by" in warning(case("existing-minigrid", "UG"), "'supply'")
    named = case("existing-minigrid", "UG", files__settlements__columns={"supplied_by": "supply"})
    assert column(named, "supplied_by") == ["mini_grid", None, None, None, None]


@pytest.mark.parametrize(
    ("columns", "sources", "shares"),
    [
        (
            {"supplied_by": ["grid", "SHS", "none", ""]},
            ["grid", "stand_alone", None, None],
            [1, 1, 0, None],
        ),
        (
            {"supplied_by": ["mini_grid", "grid"], "elec_pop": [50, 0]},
            ["mini_grid", None],
            [0.25, 0],
        ),
        (
            {"on_grid": ["no", "yes"], "Power source": ["Mini-rede", ""]},
            ["mini_grid", None],
            [1, 1],
        ),
        ({"electrified": ["Planned grid", "grid"]}, [None, "grid"], [0, 1]),
        ({"electrified": ["mini-grid", "yes", "no"]}, ["mini_grid", None, None], [1, 1, 0]),
    ],
)
def test_supplied_by(desk, columns, sources, shares):
    table(desk, **columns)
    layers = desk.read()
    assert (column(layers, "supplied_by"), column(layers, "electrified_share")) == (sources, shares)


@pytest.mark.parametrize("field", ["supplied_by", "forced_technology", "electrified"])
def test_an_unknown_supply_is_refused_until_the_config_says_what_it_is(desk, field):
    table(desk, **{field: ["ZESCO"]})
    assert "inputs.meanings.supply" in desk.refusal()
    row = desk.read(meanings__supply={"zesco": "grid"}).settlements.iloc[0]
    assert {"grid", "grid_extension"} & set(row[["supplied_by", "forced_technology"]].dropna())


def test_an_unknown_supply_under_another_heading_is_a_caution(desk):
    table(desk, power_source=["ZESCO", "grid"])
    note = warning(desk.read(), "'ZESCO'")
    assert (note.people, column(desk.following(note), "supplied_by")) == (200, ["grid", "grid"])


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("demand_kwh_year", 7300),
        ("Demand (kWh/day)", 20),
        ("Annual demand MWh", 7.3),
        ("Consommation kWh/an", 7300),
    ],
)
def test_demand_in_any_period(desk, heading, value):
    table(desk, **{heading: [value, 0]})
    assert column(desk.read(), "demand_kwh_year") == [7300, None]


def test_facilities_of_any_kind(desk):
    desk.write("settlements.csv")
    rows = [
        "health,generalhospital,,,", "health,private,Unity Hospital,,", "business,Moulin,,,7.5 kW",
        ",Ice cream van,,,", ",,,300,", ",,Escola Primária,,", ",,Somewhere,,", "household,,,,",
    ]  # fmt: skip
    header = "lon,lat,sector,type,name,kWh per month,Peak (kW)"
    desk.write("facilities.csv", "\n".join([header, *(f"8,12,{row}" for row in rows)]))
    layers = desk.read()
    found = layers.facilities
    assert list(found["kind"]) == ["hospital", "clinic", "mill", "ice_cream_van", "other", "school"]
    assert (found["peak_kw"][2], found["kwh_year"][4]) == (7.5, 3600)
    assert list(layers.rejected["row"]) == [7, 8]


def test_a_building_of_unknown_kind_is_a_home_until_the_config_says_otherwise(desk):
    desk.write("households.csv", "lon,lat,consumer_type,kwh_year\n8,12,Duka,\n8,12,household,900\n")
    note = warning(desk.read(), "'Duka'")
    assert (note.code, note.people) == ("unknown_load", 5)
    found = next(desk.following(note).households.batches()).buildings
    assert (list(found["kind"].fillna("")), found["kwh_year"][1]) == (["shop", ""], 900)
    desk.write("households.csv", "lon,lat,kind\n8,12,Oil press\n")
    assert desk.buildings()[0]["kind"][0] == "oil_press"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [("Djibouti,20\nObock,6", [20, 6, np.nan]), ("Djibouti,20", [20, 20, 20])],
)
def test_hours_of_a_region_that_bears_the_country_s_name(desk, rows, expected):
    places = pd.DataFrame({"lon": 42.6, "lat": 11.5, "region": ["Djibouti", "Obock", "Dikhil"]})
    desk.write("settlements.csv", places.assign(population=500).to_csv(index=False))
    desk.write("totals.csv", f"region,grid_hours\n{rows}\n")
    found = regional_grid_hours(places, desk.read("DJ").grid_hours)
    assert found == pytest.approx(expected, nan_ok=True)


def test_hours_of_the_row_the_totals_the_boundaries_and_the_country(desk):
    table(desk, **{"Hours of supply": ["6 h", ""]})
    desk.write("totals.csv", "state,grid_hours\nKano State,8\nNigeria,5\n")
    areas = [box(8, 11, 9, 13), box(5, 11, 6, 13)]
    desk.map("boundaries.gpkg", areas, name=["East", "West"], grid_hours=[12, None])
    layers = desk.read()
    assert column(layers, "grid_hours") == [6, None]
    places = pd.DataFrame({"lon": [8.5, 8.5, 5.5], "lat": 12.0, "region": ["KANO", None, "West"]})
    assert list(regional_grid_hours(places, layers.grid_hours)) == [8, 12, 5]
    table(desk, grid_hours=[25])
    assert "is too large" in desk.refusal()
    table(desk, hours_per_day=["varies", 30, 8, 8])
    layers = desk.read()
    assert column(layers, "grid_hours") == [None, None, 8, 8]
    assert warning(layers, "'varies'").people == 400


def test_columns_pass_through_as_numbers_or_text(desk):
    given = {"Mean RWI": [-0.4, ""], "Sécurité": ["high", "low"], "safe": ["yes", "no"]}
    table(desk, **given, code=["007", "010"], tier=[2, 3])
    layers = desk.read(keep_columns=["mean_rwi", "Sécurité", "safe", "code", "tier"])
    assert {name: column(layers, name) for name in layers.kept_columns} == {
        "input_mean_rwi": [-0.4, None],
        "input_securite": ["high", "low"],
        "input_safe": [1, 0],
        "input_code": ["007", "010"],
        "input_tier": [2, 3],
    }
    assert column(layers, "tier") == [2, 3]
    assert "no column 'wealth'" in desk.refusal(keep_columns=["wealth"])


def test_nobody_supplied_is_warned_of_and_one_setting_calibrates(desk):
    desk.raster("settlements.tif", [[100.0, 600, 300]], 8, 12, 0.01)
    (note,) = desk.read(access__national_rate=0.5).notes
    assert ("50% of Nigeria has electricity" in note, note.people) == (True, 1000)
    # 500 people have supply, at most 70% of each cell: 420 of the 600, and 80 of the 300.
    found = desk.following(note, access__national_rate=0.5).settlements
    np.testing.assert_allclose(found["electrified_share"], [0, 0.7, 80 / 300])
    assert "inputs.access.national_rate" in desk.read().notes[0]
    assert "Set inputs.access.national_rate" in desk.refusal(access__calibrate=True)


@pytest.mark.parametrize("name", ["settlements.csv", "households.csv"])
def test_a_file_that_says_no_needs_no_such_warning(desk, name):
    desk.write(name, "lon,lat,pop\n8,12,5\n")
    assert "column electrified" in desk.read(access__national_rate=0.5).notes[0]
    desk.write(name, "lon,lat,pop,electrified\n8,12,5,no\n")
    assert desk.read(access__national_rate=0.5).notes == ()
