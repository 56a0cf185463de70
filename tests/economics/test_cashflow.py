from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from lastpole.economics import cashflow, finance
from lastpole.economics.cashflow import Costs
from lastpole.settings.sections.business import Business
from lastpole.settings.sections.finance import Finance


def terms(**changes):
    free_loan = {
        "grant_per_connection": 0,
        "grant_share": 0,
        "grant_stage_shares": [1],
        "grant_kwh_per_connection": 0,
        "equity_share": 0,
        "equity_return": 0,
        "loan_rate": 0,
        "loan_years": 2,
        "tier_ability_to_pay_per_month": [5] * 5,
    }
    return Business(**{**free_loan, **changes})


def project(replacement=(0, 0, 0, 0), kwh=(1000, 1000, 1000, 1000)):
    """$1,000 at the start and $100 a year, for four years."""
    return Costs(
        capex_usd=np.array([1000.0]),
        running_usd=np.full((1, 4), 100.0),
        replacement_usd=np.array([replacement], dtype=float),
        salvage_usd=np.zeros(1),
        kwh=np.array([kwh], dtype=float),
    )


def random_projects(seed, sites=50, years=20):
    rng = np.random.default_rng(seed)
    lumps = rng.uniform(0, 6000, (sites, years)) * (rng.random((sites, years)) < 0.1)
    return Costs(
        rng.uniform(1e3, 2e4, sites),
        rng.uniform(0, 900, (sites, years)),
        lumps,
        np.zeros(sites),
        np.sort(rng.uniform(2e3, 4e3, (sites, years))),
    )


def test_the_thesis_loan_costs_654_23_a_month():
    assert cashflow.monthly_payment(34_668, 0.05, 5) == pytest.approx(654.23, abs=0.005)
    nothing = np.zeros((1, 20))
    costs = Costs(np.array([34_668.0]), nothing, nothing, np.zeros(1), nothing + 1)
    paid = cashflow.fund(costs, 470, terms(loan_rate=0.05, loan_years=5)).loan_payment_usd[0]
    assert paid == pytest.approx([12 * 654.23] * 5 + [0] * 15, abs=0.06)


def test_grant_equity_and_loan_add_up():
    business = terms(grant_per_connection=10, grant_share=0.1, equity_share=0.25, loan_years=1.5)
    funding = cashflow.fund(project(), 10, business)
    assert [funding.grant_usd, funding.equity_usd, funding.loan_usd] == [200, 200, 600]
    assert funding.loan_payment_usd[0] == pytest.approx([400, 200, 0, 0])
    assert funding.dividend_usd[0] == pytest.approx([50] * 4)


def test_a_grant_stops_at_the_investment():
    funding = cashflow.fund(project(), 10, terms(grant_per_connection=350, equity_share=0.5))
    assert [funding.grant_usd, funding.equity_usd, funding.loan_usd] == [1000, 0, 0]


def test_a_loan_is_repaid_within_the_horizon():
    paid = cashflow.fund(project(), 1, terms(loan_years=10)).loan_payment_usd
    assert paid[0] == pytest.approx([250] * 4)


@pytest.mark.parametrize(
    ("costs", "business", "expected"),
    [
        (project(), terms(), 600 / 1000),
        (project(), terms(loan_years=4), 350 / 1000),
        (project(replacement=(0, 0, 800, 0)), terms(), 2100 / 3000),
        (project(kwh=(500, 1000, 1000, 1000)), terms(), 600 / 500),
        (project(), terms(grant_share=0.5), 350 / 1000),
        # A four-year annuity at 10% is 0.31547 of the sum.
        (project(), terms(equity_share=1, equity_return=0.1), 415.47 / 1000),
    ],
)
def test_lowest_tariff_by_hand(costs, business, expected):
    assert cashflow.lowest_tariff(costs, 1, business) == pytest.approx([expected], abs=1e-5)


@pytest.mark.parametrize(
    ("tariff", "expected"), [(0.7, 0), (0.6, 0), (0.35, 500), (0.1, 1000), (0.05, 1200)]
)
def test_cash_grant_by_hand(tariff, expected):
    assert cashflow.cash_grant(project(), 1, [tariff], terms()) == pytest.approx([expected])


@given(st.integers(0, 1000), st.sampled_from([[1], [0.5, 0.3, 0.2]]), st.sampled_from([0, 0.5]))
def test_the_cash_grant_brings_the_lowest_tariff_down_to_the_target(seed, stages, waiting):
    shape = {"equity_share": 0.3, "loan_rate": 0.07, "loan_years": 8, "grant_stage_shares": stages}
    costs, joined = random_projects(seed), 1 - waiting ** np.arange(1, 21)
    costs = replace(costs, kwh=costs.kwh * joined, joined=joined / joined[-1], fees_usd=10.0)
    ungranted = cashflow.lowest_tariff(costs, 0, terms(**shape))
    all_granted = cashflow.lowest_tariff(costs, 0, terms(**shape, grant_share=1))
    target = (ungranted + all_granted) / 2
    grant = cashflow.cash_grant(costs, 0, target, terms(**shape))
    granted = cashflow.lowest_tariff(costs, grant, terms(**shape, grant_per_connection=1))
    assert granted == pytest.approx(target)


STAGED = {"grant_per_connection": 50, "grant_stage_shares": [0.8, 0.2], "loan_rate": 0.25}


@pytest.mark.parametrize(
    ("kwh", "paid", "bridge"),
    [
        ((300, 300, 300, 300), [400, 100, 0, 0, 0], 100 / 1.25),
        ((200, 299, 300, 200), [400, 0, 0, 100, 0], 100 / 1.25**3),
        ((200, 200, 200, 200), [400, 0, 0, 0, 0], 0),
    ],
)
def test_the_last_stage_of_a_grant_waits_for_sales(kwh, paid, bridge):
    funding = cashflow.fund(project(kwh=kwh), 10, terms(**STAGED, grant_kwh_per_connection=30))
    assert funding.grant_paid_usd[0] == pytest.approx(paid)
    assert funding.bridge_usd == pytest.approx([bridge])
    assert funding.loan_usd == pytest.approx([1000 - 400 - bridge])


def test_a_grant_follows_the_customers_as_they_join():
    costs = replace(project(kwh=(500, 1000, 1000, 1000)), joined=np.array([0.5, 1, 1, 1]))
    funding = cashflow.fund(costs, 10, terms(**STAGED))
    assert funding.grant_paid_usd[0] == pytest.approx([200, 200 + 50, 50, 0, 0])


def test_a_grant_in_stages_leaves_a_higher_tariff_and_must_be_larger():
    staged, at_once = terms(**STAGED), terms(**STAGED | {"grant_stage_shares": [1]})
    tariffs = [cashflow.lowest_tariff(project(), 10, business) for business in (staged, at_once)]
    assert tariffs[0] > tariffs[1]
    # $1 in these stages is worth 0.8 + 0.2 / 1.25 at the start.
    assert cashflow.cash_grant(project(), 10, tariffs[1], staged) == pytest.approx([500 / 0.96])
    # At $0.05, running falls $200 short in all. That part is not needed at the start.
    assert cashflow.cash_grant(project(), 10, [0.05], staged) == pytest.approx([1000 / 0.96 + 200])


def test_a_reserve_carries_the_years_until_customers_have_joined():
    costs = replace(project(kwh=(500, 1000, 1000, 1000)), joined=np.array([0.5, 1, 1, 1]))
    # At $0.80 the reserve is $400, for 500 kWh. By year 2, it and $1,200 of sales have paid for
    # $200 of running and a loan of $1,400.
    assert cashflow.lowest_tariff(costs, 1, terms()) == pytest.approx([0.8])
    funding = cashflow.fund(costs, 1, terms(), 0.8)
    assert [funding.reserve_usd, funding.loan_usd] == [400, 1400]


def test_stages_must_make_up_the_whole_grant():
    with pytest.raises(ValueError, match=r"add up to 0\.9, not 1"):
        terms(grant_stage_shares=[0.8, 0.1])


def test_renewals_by_hand():
    basis = Finance(discount_rate=0, horizon_years=10)
    paid, salvage = cashflow.renewals([100, 100, 100, 0], [4, 7.25, 20, np.nan], basis)
    assert paid[0] == pytest.approx([0, 0, 0, 100, 0, 0, 0, 100, 0, 0])
    assert paid[1] == pytest.approx([0, 0, 0, 0, 0, 0, 75, 25, 0, 0])
    assert not paid[2:].any()
    assert salvage == pytest.approx([50, 100 * 4.5 / 7.25, 50, 0])


@given(st.floats(0.3, 40), st.sampled_from([0, 0.05, 0.2]), st.integers(1, 30))
def test_renewals_are_worth_the_ownership_factor(life, rate, horizon):
    basis = Finance(discount_rate=rate, horizon_years=horizon)
    paid, salvage = cashflow.renewals(1.0, life, basis)
    paid[-1] -= salvage
    worth = 1 + finance.present_value(paid, basis)
    assert worth == pytest.approx(finance.ownership_factor(life, basis))


def test_irr_by_hand():
    flows = np.array([[0, 121], [60, 60], [0, 81], [50, 50], [-5, -5], [60, 60]], dtype=float)
    rates = cashflow.irr([100, 100, 100, 100, 100, 0], flows)
    assert rates == pytest.approx([0.1, 0.130662, -0.1, 0, np.nan, np.nan], abs=1e-6, nan_ok=True)


def test_irr_agrees_with_an_independent_root_finder():
    costs = random_projects(1, sites=200)
    flows = 0.9 * costs.kwh - costs.spent_usd
    for rate, capex, row in zip(
        cashflow.irr(costs.capex_usd, flows), costs.capex_usd, flows, strict=True
    ):
        worth = np.polynomial.Polynomial([-capex, *row])
        assert rate == pytest.approx(1 / brentq(worth, 0.01, 1.02) - 1, abs=1e-6)


def test_payback_by_hand():
    flows = np.array([[40, 40, 40, 40], [120, -60, 80, 0], [10, 10, 10, 10], [25, 25, 25, 25.0]])
    years = cashflow.payback_years(100, flows)
    assert years == pytest.approx([2.5, 2.5, np.nan, 4], nan_ok=True)
    assert cashflow.payback_years(0, flows[0]) == 0
