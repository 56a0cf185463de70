"""The money of a district with every technology, under many policies."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from lastpole import messages
from lastpole.economics.options import ON_GRID
from lastpole.programme.headline import SUPPLY_OF, headline
from lastpole.settings.load import load_settings
from tests.programme.studies import EVERYONE_PAYS, all_lots, noticed, public_by_year

PAYERS = ["capital_grant_usd", "private_usd", "fees_usd"]
TARIFFS = {
    "grid": "financing.grid_tariff_per_kwh",
    "mini_grid": "business.tariff_per_kwh",
    "stand_alone": "financing.home_system_tariff_per_kwh",
}


def policy(seed, investment_usd):
    """Tariffs, what is funded, the order and the limits, drawn at random."""
    rng = np.random.default_rng(seed)
    possible = {
        **{setting: rng.uniform(0.02, 0.9) for setting in TARIFFS.values()},
        "financing.lifeline_per_kwh": 0.01,
        "financing.fund_backups": False,
        "financing.fund_fees": True,
        "rollout.budget_per_year": investment_usd / rng.uniform(3, 20),
        "rollout.public_budget_per_year": investment_usd / rng.uniform(3, 9),
        "rollout.max_grid_connections_per_year": int(rng.integers(300, 3000)),
        "rollout.split_projects": False,
        "rollout.max_wait_years": 3,
        "rollout.order": str(rng.choice(["side_by_side", "cheapest_first"])),
        "lots.max_connections": int(rng.integers(300, 3000)),
    }
    return {key: value for key, value in possible.items() if rng.random() < 0.4}


@pytest.fixture(scope="module", params=range(10))
def drawn(request, mixed):
    changes = policy(request.param, mixed.plan.choice["capex_usd"].sum())
    changes["rollout.max_years"] = 200
    return changes, mixed.programme(changes)


def test_the_payers_add_up_to_the_investment_in_every_row(drawn):
    _, found = drawn
    for table, whole in (
        (found.financing, "investment_usd"),
        (found.community_money.dropna(subset="capex_usd"), "capex_usd"),
        (all_lots(found), "capex_usd"),
    ):
        assert table[PAYERS].sum(axis=1).tolist() == pytest.approx(table[whole].tolist())
        assert (table[PAYERS] >= -1e-6).all(axis=None)


def test_lots_years_and_regions_add_up_to_the_totals(drawn, mixed):
    _, found = drawn
    places, financing = found.community_money.rename(columns=_FINANCED), found.financing
    assert found.community_years["build_year"].notna().equals(places["lot_id"].notna())
    names = ["investment_usd", *PAYERS, "grant_needed_usd"]
    lots = all_lots(found).rename(columns=_FINANCED)
    assert lots[names].to_numpy() == pytest.approx(places.groupby("lot_id")[names].sum().to_numpy())
    billed = found.lot_bill.groupby("lot_id")["cost_usd"].sum()
    assert billed.tolist() == pytest.approx(lots["investment_usd"].tolist())

    names += ["backup_usd", "unfunded_backup_usd"]
    theirs = places.groupby([mixed.communities["region"], mixed.technology])[names].sum()
    ours = financing.groupby(["region", "technology"])[names].sum()
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy())
    assert financing["operating_subsidy_usd"].sum() == pytest.approx(
        mixed.settings.finance.horizon_years * places["operating_subsidy_usd_year"].sum()
    )
    by_year = financing.groupby("year")[["investment_usd", "new_connections", "interim_usd"]].sum()
    assert by_year.reindex(found.rollout["year"], fill_value=0).to_numpy() == pytest.approx(
        found.rollout[["capex_usd", "new_connections", "interim_usd"]].to_numpy()
    )
    everyone = mixed.communities["new_connections"].sum()
    assert found.access_by_tier["new_connections"].sum() == pytest.approx(everyone)
    assert found.tariffs["grant_needed_usd"].sum() == pytest.approx(
        theirs["grant_needed_usd"].sum()
    )


_FINANCED = {"capex_usd": "investment_usd"}


def test_no_year_takes_more_than_its_budgets(drawn):
    changes, found = drawn
    for spent, setting in (
        (found.rollout["capex_usd"], "rollout.budget_per_year"),
        (public_by_year(found), "rollout.public_budget_per_year"),
    ):
        assert spent.max() <= changes.get(setting, np.inf) + 0.01


def test_no_more_are_connected_than_reached(drawn):
    years = drawn[1].rollout
    shares = years[["connected_share", "will_connect_share", "access_share"]].to_numpy()
    assert (np.diff(shares, axis=1) >= -1e-12).all()
    assert (np.diff(shares, axis=0) >= -1e-12).all()
    assert shares[0] == pytest.approx([shares[0, 2]] * 3)


def test_every_notice_is_put_into_words(drawn):
    assert all("{" not in messages.for_analyst(note) for note in drawn[1].notes)


def test_a_higher_tariff_never_raises_the_gap_of_any_community(mixed):
    gaps = [
        mixed.programme(dict.fromkeys(TARIFFS.values(), price)).community_money["grant_needed_usd"]
        for price in (0.01, 0.2, 0.6, 99)
    ]
    assert (np.diff(gaps, axis=0) <= 0).all()
    assert (gaps[1] < gaps[0]).all()
    assert not gaps[-1].any()


def test_with_no_sales_and_the_planner_s_rate_the_gap_is_the_present_cost_that_won(mixed):
    rate = mixed.settings.finance.discount_rate
    terms = {"business.equity_return": rate, "business.loan_rate": rate, "rollout.years": 1}
    terms |= EVERYONE_PAYS | dict.fromkeys(TARIFFS.values(), 1e-12) | {"lots.max_years": 1}
    gap = mixed.programme(terms).community_money["grant_needed_usd"]
    # A feeder's losses are shared out by another rule than in the choice.
    assert gap.tolist() == pytest.approx(mixed.plan.choice["npc_usd"].tolist(), rel=2e-3)


def test_the_gap_at_each_of_the_three_tariffs_is_what_a_run_at_that_tariff_gives(mixed):
    found = mixed.programme().tariffs.set_index("supply")
    assert found["is_set"].tolist() == [True, False, False]
    assert not found["gap_at_cost_usd"].any()
    unset = mixed.programme({TARIFFS["grid"]: None})
    assert unset.tariffs["grant_needed_usd"].tolist() == pytest.approx(
        found["gap_at_affordable_usd"].tolist()
    )
    assert noticed(unset, "no_grid_tariff").connections > 0


def test_paying_the_fee_lets_all_join_and_changes_the_gap_as_the_run_says(mixed):
    charged, paid = (mixed.programme({"financing.fund_fees": funded}) for funded in (False, True))
    said = charged.tariffs
    assert (said["fee_households"] > 0).all()
    change_usd = paid.tariffs["grant_needed_usd"] - said["grant_needed_usd"]
    assert change_usd.tolist() == pytest.approx(said["fee_gap_usd"].tolist())
    joined = [found.community_money["joined_households"].sum() for found in (charged, paid)]
    assert joined[1] - joined[0] == pytest.approx(said["fee_households"].sum())
    assert paid.rollout["will_connect_share"].iloc[-1] == pytest.approx(1, abs=1e-4)
    assert not paid.financing["fees_usd"].any()
    way = "saving" if change_usd.sum() < 0 else "costing"
    for note in (noticed(charged, f"fee_keeps_out_{way}"), noticed(paid, f"fee_paid_{way}")):
        assert note.figures["usd"] == pytest.approx(abs(change_usd.sum()))


def test_backups_that_are_not_bought_leave_the_investment_and_are_still_shown(mixed):
    bought, left = (mixed.programme({"financing.fund_backups": funded}) for funded in (True, False))
    same_years = bought.community_years["build_year"] == left.community_years["build_year"]
    one, other = bought.community_money[same_years], left.community_money[same_years]
    assert one["backup_usd"].sum() > 0
    assert other["backup_usd"].isna().all()
    pd.testing.assert_series_equal(
        one["backup_usd"], other["unfunded_backup_usd"], check_names=False
    )
    saved_usd = one["capex_usd"] - other["capex_usd"]
    assert saved_usd.tolist() == pytest.approx(one["backup_usd"].fillna(0).tolist(), abs=1e-6)
    assert noticed(left, "no_backups").figures["usd"] == pytest.approx(
        left.financing["unfunded_backup_usd"].sum()
    )
    assert not left.interconnected["planned_usd"].any()


def test_a_lifeline_lowers_the_grid_s_revenue_alone(mixed):
    flat, lifeline = (
        mixed.programme({"financing.lifeline_per_kwh": price}).community_money
        for price in (None, 0.003)
    )
    more_usd, on_grid = lifeline["grant_needed_usd"] - flat["grant_needed_usd"], _on_grid(mixed)
    assert (more_usd[on_grid] > 0).all()
    assert not more_usd[~on_grid].any()
    assert lifeline["planned_tariff_per_kwh"][on_grid].between(0.003, 0.045).all()


def _on_grid(study):
    return study.technology.isin(ON_GRID)


def test_a_roll_out_that_stops_early_has_one_scope(mixed):
    plan_usd = mixed.plan.choice["capex_usd"].sum()
    found = mixed.programme({"rollout.budget_per_year": plan_usd / 10, "rollout.max_years": 4})
    tables = {
        "financing": found.financing,
        "rollout": found.rollout,
        "communities": found.community_money.join(mixed.communities["new_connections"]),
    }
    top = headline(SimpleNamespace(table=lambda name, *_: tables[name], settings=mixed.settings))
    assert (top.first_year, top.last_year, top.is_whole_plan) == (2027, 2030, False)
    total = top.total
    assert total.investment_usd == pytest.approx(0.4 * plan_usd)
    assert total.investment_usd < top.plan_investment_usd
    assert total.capital_grant_usd + total.private_usd + total.fees_usd == pytest.approx(
        total.investment_usd
    )
    assert total.joined_households < total.new_connections < top.plan_connections
    assert top.access_today < top.connected_share < top.will_connect_share < top.reached_share < 1
    assert {name: part.grant_needed_usd for name, part in top.by_supply.items()} == pytest.approx(
        found.tariffs.set_index("supply")["grant_needed_usd"].to_dict()
    )
    assert set(top.by_supply) == {SUPPLY_OF[name] for name in top.by_technology}
    by_region = sum(part.investment_usd for part in top.by_region.values())
    assert by_region == pytest.approx(total.investment_usd)


def test_a_country_has_its_own_grid_tariff_where_there_is_evidence():
    tariffs = {code: load_settings(code).financing.grid_tariff_per_kwh for code in ("TZ", "SO")}
    assert tariffs == {"TZ": 0.05, "SO": None}
