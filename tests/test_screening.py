"""Whole screenings, held to the contract."""

import socket
from types import SimpleNamespace

import networkx as nx
import numba
import numpy as np
import pyogrio
import pytest

import lastpole
from lastpole.grid import compile_ahead
from lastpole.screening.first_run import watching_for_compilation
from tests import district

CONTRACT = {
    "communities": "community_id name region population households new_connections "
    "demand_kwh_year peak_kw ghi_kwh_m2_year grid_distance_km break_even_km lcoe_grid "
    "lcoe_mini_grid lcoe_stand_alone technology lcoe capex_usd npc_usd reason",
    "mini_grids": "community_id pv_kwp battery_kwh inverter_kw genset_kw served_fraction "
    "renewable_fraction topology layout lv_km max_voltage_drop_pct capex_usd lcoe",
    "mv_lines": "from_node to_node length_km peak_kw capex_usd",
    "lv_lines": "community_id kind from_node to_node length_m conductor peak_kw",
    "poles": "community_id",
    "households": "community_id technology",
    "existing_grid": "",
    "summary": "region technology",
    "run": "",
}
OWN_LCOE = {
    "grid_extension": "lcoe_grid",
    "mini_grid": "lcoe_mini_grid",
    "stand_alone": "lcoe_stand_alone",
}


def screen(settings=None, **arguments):
    """The grid is always on, since at Nigeria's hours no line pays in so small a district."""
    return lastpole.screen("NG", settings={"grid.availability": 1, **(settings or {})}, **arguments)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    tables = {"settlements": district.settlements(), "households": district.homes()}
    return district.write(tmp_path_factory.mktemp("layers"), **tables)


@pytest.fixture(scope="module")
def result(folder, tmp_path_factory):
    def refuse(*_):
        raise AssertionError("a screening used the network")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket.socket, "connect", refuse)
        patch.setattr(socket, "getaddrinfo", refuse)
        return screen(layers=folder, out=tmp_path_factory.mktemp("out"))


@pytest.mark.parametrize("layer", CONTRACT)
def test_the_geopackage_has_the_contract_s_columns_and_no_infinity(result, layer):
    table = pyogrio.read_dataframe(result.path, layer=layer)
    assert len(table) and set(CONTRACT[layer].split()) <= set(table.columns)
    assert not np.isinf(table.select_dtypes("number").to_numpy(float)).any()


def test_only_the_outputs_are_left_behind(result):
    visible = {path.name for path in result.path.parent.iterdir()}
    visible -= {".lastpole.lock", ".lastpole-written"}
    endings = ".gpkg .qgz .html .xlsx -lots.html -lot-sites.csv -brief.docx"
    assert visible == {f"NG{ending}" for ending in endings.split()}


def test_inputs_with_the_result_s_names_are_refused_before_the_study(tmp_path):
    district.settlements().to_excel(given := tmp_path / "NG.xlsx", index=False)
    before = given.read_bytes()
    with pytest.raises(lastpole.OutputError, match=r"NG\.xlsx: it is an input"):
        screen(settlements=given, out=tmp_path)
    assert given.read_bytes() == before and list(tmp_path.iterdir()) == [given]


def test_compiling_is_announced_once_and_a_worker_takes_the_search_for_lines():
    said, delegated = [], []
    pool = SimpleNamespace(has_local_workers=True, delegate=delegated.append)
    with watching_for_compilation(pool, SimpleNamespace(say=said.append)):
        assert not said
        assert numba.njit(lambda x: x + 1)(1) == numba.njit(lambda x: x * 2)(1)
    assert len(said) == 1 and "Compiling" in said[0]
    assert delegated == [compile_ahead]


def test_nobody_is_lost_or_counted_twice(result):
    homes = district.homes()
    people = district.settlements()["population"].sum() + 5.42 * len(homes)
    assert result.communities["population"].sum() == pytest.approx(people)
    assert result.summary["population"].sum() == pytest.approx(people)
    counted = result.households.groupby("community_id").size()
    listed = result.communities.set_index("community_id")["households"][counted.index]
    assert counted.sum() == len(homes) and counted.tolist() == listed.tolist()


def test_every_technology_wins_somewhere_and_by_the_lowest_lcoe(result):
    places = result.communities
    assert set(places["technology"]) == {"existing_grid", *OWN_LCOE}
    for technology, column in OWN_LCOE.items():
        won = places[places["technology"] == technology]
        assert won["lcoe"].to_numpy() == pytest.approx(won[column].to_numpy())
        assert (won["lcoe"] <= won[list(OWN_LCOE.values())].min(axis=1) + 1e-9).all()


def test_every_line_leads_to_the_grid_and_is_paid_for(result):
    lines, places = result.mv_lines, result.communities
    tree = nx.DiGraph(zip(lines["from_node"], lines["to_node"], strict=True))
    joined = places[places["technology"] == "grid_extension"]
    assert nx.is_arborescence(tree) and tree.in_degree("grid") == 0
    assert set(joined["community_id"].astype(str)) <= set(tree)
    assert joined["line_capex_usd"].sum() == pytest.approx(lines["capex_usd"].sum())


def test_a_mini_grid_is_the_same_in_every_layer(result):
    plants = result.mini_grids.set_index("community_id")
    places = result.communities.set_index("community_id").loc[plants.index]
    bill = result.bill.groupby("community_id")["cost_usd"].sum()[plants.index]
    assert set(plants["layout"]) == {"routed", "estimated"}
    assert (plants["served_fraction"] >= 0.95).all()
    assert plants["lcoe"].tolist() == pytest.approx(places["lcoe"].tolist())
    assert plants["capex_usd"].tolist() == pytest.approx(places["capex_usd"].tolist())
    assert plants["capex_usd"].tolist() == pytest.approx(bill.tolist())


def test_row_order_changes_nothing(result, tmp_path):
    tables = {"settlements": district.settlements(), "households": district.homes()}
    shuffled = {role: table.sample(frac=1, random_state=3) for role, table in tables.items()}
    layers = district.write(tmp_path / "layers", **shuffled)
    district.assert_same(screen(layers=layers, out=tmp_path), result)


def test_a_region_can_join_the_grid_outside_it(result, folder, tmp_path):
    east = screen(layers=folder, out=tmp_path, region="east").communities
    whole = result.communities.set_index("community_id").loc[east["community_id"]]
    assert set(east["region"]) == {"East"} and "grid_extension" in set(east["technology"])
    assert east["grid_distance_km"].tolist() == pytest.approx(whole["grid_distance_km"].tolist())


def test_without_grid_information_the_grid_is_unavailable(tmp_path):
    rows = district.settlements().drop(columns="population_electrified")
    rows.to_csv(tmp_path / "villages.csv")
    places = screen(settlements=tmp_path / "villages.csv", out=tmp_path).communities
    assert places[["lcoe_grid", "grid_distance_km"]].isna().all(axis=None)
    assert set(places["technology"]) == {"mini_grid", "stand_alone"}


def test_two_homes_at_one_spot_are_two_households_and_are_noted(tmp_path):
    (tmp_path / "homes.csv").write_text("lon,lat\n8.5,11.1\n8.5,11.1\n")
    both = {"distribution.connect_all": True}
    found = screen(households=tmp_path / "homes.csv", out=tmp_path, settings=both)
    assert found.communities["households"].tolist() == [2]
    assert set(found.households["node"]) <= set(found.lv_lines["to_node"])
    assert any("same spot" in note for note in found.notes)


def test_connect_all_wires_everybody(folder, tmp_path):
    everybody = {"distribution.connect_all": True}
    wired = screen(layers=folder, out=tmp_path, settings=everybody)
    assert "stand_alone" not in set(wired.communities["technology"])
    assert wired.lv_lines["to_node"].str.startswith("H").sum() == len(district.homes())


@pytest.mark.parametrize(
    ("setting", "value", "column"),
    [
        ("demand.kwh_per_household_year", 900, "demand_kwh_year"),
        ("finance.discount_rate", 0.2, "lcoe_mini_grid"),
        ("grid.mv_cost_per_km", 60_000, "lcoe_grid"),
        ("grid.generation_cost_per_kwh", 0.3, "lcoe_grid"),
        ("pv.cost_per_kwp", 1500, "lcoe_mini_grid"),
    ],
)
def test_a_higher_setting_raises_what_it_should(result, folder, tmp_path, setting, value, column):
    changed = screen(layers=folder, out=tmp_path, settings={setting: value})
    assert changed.communities[column].mean() > result.communities[column].mean()


def test_cheap_diesel_brings_gensets(result, folder, tmp_path):
    cheap = {"diesel.price_per_litre": 0.2}
    plants = screen(layers=folder, out=tmp_path, settings=cheap).mini_grids
    assert plants["genset_kw"].sum() > result.mini_grids["genset_kw"].sum()


@pytest.mark.parametrize(
    ("country", "name"), [("NG", "banaka"), ("TZ", "tanzania"), ("ZM", "zambia")]
)
def test_real_villages_get_routed_networks_and_sized_mini_grids(shared, tmp_path, country, name):
    found = lastpole.screen(country, layers=shared / name, out=tmp_path)
    plants = found.mini_grids
    assert set(plants["layout"]) == {"routed"}
    assert (plants["pv_kwp"] > 0).all() and (plants["served_fraction"] >= 0.95).all()
    assert set(found.lv_lines["community_id"]) == set(plants["community_id"])
    assert (found.households["technology"] == "mini_grid").mean() > 0.5
