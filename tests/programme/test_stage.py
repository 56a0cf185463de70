"""The programme stage on what the real stages before it return."""

import numpy as np
import pandas as pd
import pytest

import lastpole
from lastpole.economics import finance
from lastpole.programme.headline import headline
from tests import district
from tests.programme.studies import EVERYONE_PAYS, LOT_LAYERS

ON_GRID = ["existing_grid", "grid_extension"]
PROGRAMME = {
    "inputs.keep_columns": ["security"],
    "short_list.rule_out.security.values": ["closed"],
    "lots.max_sites": 3,
    "lots.on_page": 1,
    "rollout.max_wait_years": 4,
    "rollout.max_grid_connections_per_year": 400,
    "currency.per_usd": 1500,
}


def screen(folder, places, settings=None, **tables):
    layers = district.write(folder / "layers", settlements=places, **tables)
    return lastpole.screen("NG", layers=layers, out=folder / "out", settings=settings, workers=1)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """A district as it comes, and with every customer paying from the start."""
    places = district.settlements().assign(security=["open", "open", "closed"] * 20)
    places.loc[2:, "population"] *= 3
    places.loc[59, ["population", "population_electrified", "supplied_by"]] = 900, 900, "mini_grid"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("lastpole.programme.mini_grids._SITES_AT_ONCE", 5)
        return [
            screen(
                tmp_path_factory.mktemp("study"), places, more, households=district.homes(1, 400)
            )
            for more in (PROGRAMME, PROGRAMME | EVERYONE_PAYS)
        ]


@pytest.fixture(scope="module")
def result(results):
    return results[0]


@pytest.fixture(scope="module")
def mini_grids(result):
    return result.table("mini_grids").set_index("community_id")


def test_each_bill_adds_up_to_the_investment(result, mini_grids):
    bill = result.table("bill")
    assert set(mini_grids["layout"]) == {"routed", "estimated"}
    assert (bill["quantity"] * bill["unit_cost_usd"]).tolist() == pytest.approx(bill["cost_usd"])
    sums = bill.groupby("community_id")["cost_usd"].sum()
    assert sums.to_dict() == pytest.approx(mini_grids["capex_usd"].to_dict())


def test_if_everyone_pays_each_cash_flow_gives_the_npc_and_lcoe_that_won(results, mini_grids):
    basis = results[1].settings.finance
    flows = results[1].table("cash_flow").groupby("community_id")
    assert len(flows) > 5
    for community, flow in flows:
        spent = flow["running_usd"] + flow["replacement_usd"] - flow["salvage_usd"]
        npc = flow["investment_usd"].sum() + finance.present_value(spent[1:], basis)
        lcoe = npc / finance.present_value(flow["sold_kwh"][1:], basis)
        assert [npc, lcoe] == pytest.approx(
            mini_grids.loc[community, ["npc_usd", "lcoe"]], rel=1e-5
        )


def test_the_capital_is_all_raised_and_the_lowest_tariff_just_lasts(result, mini_grids):
    flows = result.table("cash_flow")
    start = flows[flows["year"] == 0]
    raised = start[["grant_usd", "bridge_loan_usd", "equity_usd", "loan_usd"]].sum(axis=1)
    assert raised.tolist() == pytest.approx((start["investment_usd"] + start["cash_usd"]).tolist())
    by_site = flows.groupby("community_id")
    assert by_site["cash_usd"].min().to_numpy() == pytest.approx(0, abs=1e-3)
    granted = by_site["grant_usd"].sum()
    assert granted.tolist() == pytest.approx(mini_grids["grant_usd"][granted.index].tolist())


def test_uptake_and_theft_change_the_business_case_and_not_the_plan(results):
    plan = ["technology", "lcoe", "npc_usd"]
    pd.testing.assert_frame_equal(*(found.table("communities", plan) for found in results))
    modelled, ideal = (found.table("mini_grids") for found in results)
    assert modelled["joined_share"].between(0.2, 0.99).all()
    assert (
        modelled[["tariff_per_kwh", "grant_needed_usd"]]
        > ideal[["tariff_per_kwh", "grant_needed_usd"]]
    ).all(axis=None)
    assert modelled["tariff_all_paying_per_kwh"].tolist() == pytest.approx(ideal["tariff_per_kwh"])


def test_the_short_list_is_in_rank_order_without_the_sites_ruled_out(result, mini_grids):
    listed, barred = result.table("short_list"), mini_grids["ruled_out"].notna()
    security = result.table("communities").set_index("community_id")["input_security"]
    assert barred.tolist() == security[mini_grids.index].isin(["closed"]).tolist()
    assert 0 < len(listed) == (~barred).sum() < len(mini_grids)
    assert listed["rank"].tolist() == list(range(1, len(listed) + 1))
    assert listed["score"].is_monotonic_decreasing
    shared = ["rank", "lcoe", "capex_usd", "calendar_year", "lot_id", "tariff_local_per_kwh"]
    pd.testing.assert_frame_equal(
        listed.set_index("community_id")[shared], mini_grids.loc[listed["community_id"], shared]
    )


def test_the_roll_out_builds_the_whole_plan(result):
    columns = ["capex_usd", "new_connections", "mv_km"]
    rollout, summary = (result.table(name, columns).sum() for name in ("rollout", "summary"))
    assert rollout.tolist() == pytest.approx(summary.tolist())
    assert np.all(rollout > 0)


def test_an_existing_mini_grid_counts_toward_access_and_is_not_tendered(result, mini_grids):
    places = result.table("communities").set_index("community_id")
    (existing,) = places.index[places["supplied_by"].isin(["mini_grid"])]
    assert existing not in mini_grids.index
    assert pd.isna(places.loc[existing, "build_year"])
    today = result.table("rollout")["access_share"][0]
    assert today * places["population"].sum() == pytest.approx(14_000 + 900, abs=5)


def test_the_grid_s_backup_is_part_of_the_investment_that_is_financed(result):
    places, financing = result.table("communities"), result.table("financing")
    on_grid = places[places["technology"].isin(ON_GRID)]
    wires = result.table("grid_networks")["network_capex_usd"].sum()
    wires += result.table("mv_lines")["capex_usd"].sum() + on_grid["reinforcement_usd"].sum()
    financed = financing["investment_usd"][financing["technology"].isin(ON_GRID)].sum()
    assert financed - wires == pytest.approx(on_grid["backup_usd"].sum())
    assert financed > 1.01 * wires


def test_every_mini_grid_of_a_small_study_is_checked_for_grid_risk(mini_grids):
    assert mini_grids["grid_risk"].notna().all()
    assert not mini_grids["grid_risk"].all()


def test_the_lots_of_all_kinds_and_the_headline_add_up_to_the_plan(result):
    plan_usd = result.table("communities")["capex_usd"].sum()
    lots = pd.concat([result.table(name, ["lot_id", "capex_usd"]) for name in LOT_LAYERS])
    assert lots["lot_id"].is_unique
    top = headline(result)
    assert top.is_whole_plan
    assert [lots["capex_usd"].sum(), top.total.investment_usd] == pytest.approx([plan_usd] * 2)
    assert top.total.interim_usd == pytest.approx(result.table("communities")["interim_usd"].sum())
    assert top.total.backup_usd == pytest.approx(result.table("summary")["backup_capex_usd"].sum())


def test_a_study_with_no_mini_grid_has_empty_tables(tmp_path):
    found = screen(tmp_path, district.settlements().head(1))
    assert not any(len(found.table(name)) for name in ("bill", "short_list", "cash_flow", "lots"))
    assert len(found.table("grid_lots")) == 1
