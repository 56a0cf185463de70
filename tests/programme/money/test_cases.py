"""Small studies whose money once misled."""

import pytest

from tests.programme.studies import CASES, public_by_year, study


def test_a_town_s_capital_grant_is_at_most_its_investment_and_its_plant_counts_once(tmp_path):
    found = study("NG", CASES / "grid-grant", tmp_path).programme()
    town, financing = found.community_money.iloc[0], found.financing
    assert 0.8 * town["capex_usd"] < town["capital_grant_usd"] < town["capex_usd"]
    assert town["grant_needed_usd"] > town["capex_usd"]
    running = financing[financing["investment_usd"] == 0]
    assert len(running) == 20
    assert running["operating_subsidy_usd"].tolist() == pytest.approx(
        (running["running_usd"] - running["revenue_usd"]).tolist()
    )
    plant = found.interconnected.iloc[0]
    assert plant["planned_usd"] == pytest.approx(town["backup_usd"])
    assert plant["planned_usd"] + plant["extra_usd"] == pytest.approx(plant["capex_usd"])
    assert plant["planned_usd"] / plant["capex_usd"] == pytest.approx(0.5, abs=0.05)


def test_a_mini_grid_s_gap_earns_the_cost_of_capital_and_not_all_who_are_reached_join(tmp_path):
    villages = study("NG", CASES / "grant-rule", tmp_path)
    found = villages.programme()
    assert (found.business["grant_needed_usd"] < found.business["cash_grant_usd"]).all()
    last = found.rollout.iloc[-1]
    assert last["access_share"] == 1
    assert last["connected_share"] < last["will_connect_share"] < 0.8

    at_tariff = villages.programme({"business.tariff_per_kwh": 0.4})
    assert len(at_tariff.business)
    for site, flow in at_tariff.cash_flow.groupby("community_id"):
        cash = flow.eval(
            "revenue_usd + salvage_usd - investment_usd - running_usd - replacement_usd"
        )
        worth_usd = (cash / 1.122 ** flow["year"]).sum()
        assert worth_usd == pytest.approx(-at_tariff.business.loc[site, "grant_needed_usd"])


def test_bidders_and_the_treasury_see_one_figure_at_the_tariff_set(tmp_path):
    villages, gaps = study("UG", CASES / "bidders-grant", tmp_path), []
    for tariff in (0.10, 0.30):
        found = villages.programme({"business.tariff_per_kwh": tariff})
        financed = found.financing.query("technology == 'mini_grid'")
        gaps.append(financed["grant_needed_usd"].sum())
        for table in (found.lots, found.business):
            assert table["grant_needed_usd"].sum() == pytest.approx(gaps[-1])
    assert gaps[0] > gaps[1] > 0


def test_a_backup_is_bought_for_the_hours_of_the_year_in_which_it_is_built(tmp_path):
    towns = study("NG", CASES / "backup-timing", tmp_path)
    named = dict(zip(towns.communities["name"], towns.communities.index, strict=True))
    years = {named["town_a"]: 2027, named["town_b"]: 2037, named["at_20_hours"]: 2027}
    usd = towns.pinned(year=years).programme().community_money["capex_usd"]
    assert usd[named["town_a"]] == pytest.approx(towns.plan.choice["capex_usd"][named["town_a"]])
    assert usd[named["town_b"]] == pytest.approx(usd[named["at_20_hours"]], rel=0.02)
    assert usd[named["town_b"]] < 0.9 * usd[named["town_a"]]

    slow = towns.programme({"rollout.budget_per_year": 800_000})
    assert slow.community_money["capex_usd"].sum() < 0.97 * towns.plan.choice["capex_usd"].sum()
    assert (slow.rollout["new_connections"][1:] > 0).all()
    assert slow.grid_lots["first_year"].min() == 2027 < slow.community_years["calendar_year"].min()
    assert slow.rollout["capex_usd"][1:-1].tolist() == pytest.approx(
        [800_000] * (len(slow.rollout) - 2)
    )


def test_public_money_can_be_capped_and_the_cap_is_used(tmp_path):
    found = study("NG", CASES / "budget", tmp_path).programme(
        {"rollout.public_budget_per_year": 1e6}
    )
    public_usd, last = public_by_year(found), found.rollout["year"].max()
    assert public_usd.max() <= 1e6 + 0.01
    assert last > 2
    assert (public_usd[public_usd.index < last] > 0.97e6).all()
    assert found.rollout["access_share"].iloc[-1] == pytest.approx(1)
