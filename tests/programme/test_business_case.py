from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lastpole.demand.tables import Load
from lastpole.distribution.tables import NETWORK
from lastpole.economics.cashflow import Costs
from lastpole.errors import InputError
from lastpole.offgrid.tables import PLANT
from lastpole.programme import business_case
from lastpole.programme.money import customers, offers
from lastpole.programme.money.trade import Tariff, Trade
from lastpole.settings.load import load_settings, with_changes

# Ten homes use 1,200 kWh a year and a shop 1,300; four fifths of it is served.
LOAD = Load(
    sites=pd.DataFrame({"customers": [11], "peak_kw": [1.0]}, index=[7]),
    customers=np.array([[0, 10, 0, 0, 0, 1, 0, 0.0]]),
    kwh=np.array([[0, 1200, 0, 0, 0, 1300, 0, 0.0]]),
    shapes=np.ones((8, 24)),
    growth=np.ones(2),
    coincidence_floor=1,
)
COSTS = Costs(
    capex_usd=np.array([3100.0]),
    running_usd=np.array([[200.0, 200]]),
    replacement_usd=np.array([[0.0, 100]]),
    salvage_usd=np.array([300.0]),
    kwh=np.array([[2000.0, 2000]]),
)
PLANTS = PLANT.blank([7]).assign(
    inverter_usd=40 * 2500 / 120
)  # $40 for a home's part of the energy
NETWORKS = NETWORK.blank([7]).assign(meters_usd=440.0)
TERMS = {
    "demand.tier_kwh_year": [20, 120, 365, 1241, 3000],
    "finance.horizon_years": 2,
    "business.grant_per_connection": 100,
    "business.equity_share": 0.25,
    "business.equity_return": 0,
    "business.loan_rate": 0,
    "business.loan_years": 1,
    "business.tier_ability_to_pay_per_month": [1, 4, 10, 20, 40],
}


def accounts(settings, load=LOAD, costs=COSTS, changes=None):
    terms = with_changes(settings, TERMS | (changes or {}))
    joining_usd = offers.mini_grid_joining_usd(PLANTS, NETWORKS, load, terms)
    paid = customers.paid_share(NETWORKS, np.ones(1), terms.collection)
    offer = customers.Offer(costs, load, joining_usd, paid, billed_share=0.8)
    trade = Trade(offer, Tariff(terms.business.tariff_per_kwh), False, terms)
    return business_case.Accounts(trade, np.array([5.0]))


def case(settings, load=LOAD, **changes):
    found = accounts(settings, load, changes={f"business.{k}": v for k, v in changes.items()})
    return found.business_case().loc[7], found.cash_flow()


def test_the_case_by_hand(settings):
    found, flow = case(settings)
    # Year 1 pays 200 for running, 1,500 to the lender and 250 to the owners, from 2,000 kWh.
    assert found["tariff_per_kwh"] == found["charged_per_kwh"] == pytest.approx(0.975)
    assert found[["grant_usd", "equity_usd", "loan_usd"]].tolist() == [1100, 500, 1500]
    assert found["monthly_bill_usd"] == pytest.approx(8 * 0.975)
    assert found["affordable_per_kwh"] == pytest.approx(0.5)
    # At $0.50, year 1 leaves $800, and each dollar that is not granted costs $0.875 in it.
    assert found["cash_grant_usd"] == pytest.approx(3100 - 800 / 0.875)
    # The two years leave $800 and $700, and the salvage is $300. Capital costs nothing here.
    assert found["grant_needed_per_connection_usd"] == pytest.approx((3100 - 1800) / 11)
    assert found["revenue_per_user_usd_month"] == pytest.approx(1950 / 11 / 12)
    assert found["payback_years"] == pytest.approx(1 + 250 / 1650)
    assert flow["cash_usd"].tolist() == [0, 0, 1400]
    assert flow["investment_usd"].tolist() == [3100, 0, 0]
    assert flow["salvage_usd"].tolist() == [0, 0, 300]


def test_returns_at_a_tariff_that_the_user_sets(settings):
    found, flow = case(settings, tariff_per_kwh=0.6)
    # $2,000 of private money earns 1,000, then 900 and 300 of salvage.
    assert 1000 / (1 + found["irr"]) + 1200 / (1 + found["irr"]) ** 2 == pytest.approx(2000)
    # The owners put in 500, make up 500 of the loan, and get 1,200: 12 x^2 - 5 x - 5 = 0.
    assert 1 / (1 + found["equity_irr"]) == pytest.approx((5 + 265**0.5) / 24)
    assert np.isnan(found["payback_years"])
    assert found["tariff_per_kwh"] == pytest.approx(0.975)
    assert flow["cash_usd"].tolist() == [0, -750, -100]


def test_ability_to_pay_follows_the_tiers_unless_one_figure_is_set(settings):
    mixed = replace(LOAD, customers=np.array([[0, 5, 5, 0, 0, 1, 0, 0.0]]))
    assert case(settings, mixed)[0]["ability_to_pay_usd_month"] == 7
    assert case(settings, mixed, ability_to_pay_per_month=3)[0]["ability_to_pay_usd_month"] == 3


def test_a_site_with_no_household_has_no_household_bill(settings):
    shop = np.eye(8)[[5]]
    found, _ = case(settings, replace(LOAD, customers=11 * shop, kwh=2500 * shop))
    assert np.isnan(found["monthly_bill_usd"])
    assert found["grant_needed_usd"] == 0
    assert found["tariff_per_kwh"] > 0


def test_nigerian_licence_classes():
    kw = np.array([100, 100.1, 5000, 5001])
    classes = business_case.licence_class(kw, load_settings("NG").licence)
    assert list(classes) == ["registration", "permit", "permit", "licence"]


def test_towns_with_very_large_mini_grids_are_warned_of(settings):
    known = {"licence": ["permit", "licence"], "customers": [900, 5000], "capex_usd": [1e6, 7e6]}
    sites = pd.DataFrame(known, [3, 8]).assign(population=1.0)
    (note,) = business_case.notes(sites, settings.licence)
    assert (note.connections, note.figures["usd"], note.figures["largest"]) == (5000, 7e6, 8)
    assert not business_case.notes(sites.head(1), settings.licence)


def test_diesel_with_no_known_road_is_warned_of():
    known = {"diesel_l_year": [800, np.nan, 500], "road_distance_km": [np.nan, np.nan, 4]}
    sites = pd.DataFrame(known).assign(town_road_km=np.nan, customers=[70, 20, 5], population=1.0)
    (note,) = business_case.haulage_notes(sites)
    assert (note.figures["sites"], note.connections) == (1, 70)
    assert not business_case.haulage_notes(sites.tail(2))


@pytest.mark.parametrize("limits", [[100], [500, 100]])
def test_licence_limits_must_fit_the_classes(limits):
    with pytest.raises(InputError, match="up_to_kw"):
        load_settings(overrides={"licence.up_to_kw": limits})


def test_theft_and_unpaid_bills_raise_the_tariff_and_the_grant_needed(settings):
    losses = {"collection.theft_share": 0.2, "collection.unpaid_share": 0.25}
    found = accounts(settings, changes=losses).business_case().loc[7]
    assert found["unpaid_fraction"] == pytest.approx(0.4)
    assert found["tariff_per_kwh"] == pytest.approx(0.975 / 0.6)
    assert found["tariff_all_paying_per_kwh"] == pytest.approx(0.975)
    assert found["affordable_per_kwh"] == pytest.approx(0.5)
    # At $0.50, year 1 collects $600 and leaves $400; by year 2, $700 must repay all capital.
    assert found["cash_grant_usd"] == pytest.approx(3100 - 400 / 0.875)
    assert found["grant_needed_usd"] == pytest.approx(3100 - 700 - 300)


def test_those_who_stay_away_bring_no_sales_fee_or_grant_and_cost_no_fuel_or_bill(settings):
    # Joining costs $80 a customer, and the fee is half of it. So is the median household's $40.
    median_months = 40 / (4 * np.exp(-0.5))
    uptake = {"uptake.fee_share": 0.5, "uptake.saving_months": median_months}
    costs = replace(COSTS, fuel_usd=np.array([[100.0, 100]]), billing_usd=np.array([[11.0]]))
    found = accounts(settings, costs=costs, changes=uptake | {"business.tariff_per_kwh": 1})
    site, flow = found.business_case().loc[7], found.cash_flow()
    assert site[["joining_fee_usd", "joined_share"]].tolist() == pytest.approx([40, 6 / 11])
    assert site["grant_usd"] == pytest.approx(600)
    # Five homes and the shop use 1,900 of the 2,500 kWh.
    assert flow["sold_kwh"].tolist() == pytest.approx([0, 1520, 1520])
    assert flow["revenue_usd"].tolist() == pytest.approx([0, 1520 + 6 * 40, 1520])
    assert flow["running_usd"].tolist() == pytest.approx([0, 200 - 24 - 5, 200 - 24 - 5])


def test_a_site_s_own_large_demand_does_not_make_its_homes_poorer(settings):
    tenfold = replace(LOAD, kwh=10 * LOAD.kwh), replace(COSTS, kwh=10 * COSTS.kwh)
    found = accounts(settings, *tenfold, {"uptake.fee_share": 1}).business_case().loc[7]
    assert found["affordable_per_kwh"] == pytest.approx(0.5)
    assert found["joining_fee_usd"] == pytest.approx(40 + 40 / 10)


def test_slower_joining_takes_a_higher_tariff_and_a_larger_grant(settings):
    found = [
        accounts(settings, changes={"uptake.joining_share_per_year": share}).business_case().loc[7]
        for share in (1, 0.8, 0.6)
    ]
    assert [site["joined_first_year_share"] for site in found] == pytest.approx([1, 0.8, 0.6])
    assert [site["joined_share"] for site in found] == pytest.approx([1, 0.96, 0.84])
    for column in ("tariff_per_kwh", "grant_needed_usd"):
        assert found[0][column] < found[1][column] < found[2][column]


def test_local_money_is_given_only_at_a_rate(settings):
    assert np.isnan(case(settings)[0]["tariff_local_per_kwh"])
    found = accounts(settings, changes={"currency.per_usd": 1000}).business_case().loc[7]
    local = ["tariff_local_per_kwh", "affordable_local_per_kwh", "monthly_bill_local"]
    assert found[local].tolist() == pytest.approx([975, 500, 7800])
    with pytest.raises(InputError, match=r"set currency\.per_usd"):
        with_changes(settings, {"currency.code": "NGN"})


@pytest.mark.parametrize(
    ("changes", "tariff", "grant"),
    [
        ({}, 0.5, 1300),
        ({"business.tariff_per_kwh": 0.6}, 0.6, 900),
        ({"business.ability_to_pay_per_month": 99}, (3100 + 500 - 300) / 4000, 0),
    ],
)
def test_the_gap_takes_the_set_tariff_or_what_homes_can_pay_up_to_the_cost(
    settings, changes, tariff, grant
):
    trade = accounts(settings, changes=changes).trade
    assert trade.sales_usd[0] == pytest.approx([2000 * tariff] * 2)
    assert trade.gap_usd == pytest.approx([grant])
