import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from lastpole.economics.cashflow import Costs
from lastpole.programme.money import viability

RATE = 0.25  # so that the two years' dollars are worth 0.8 and 0.64


def split(costs, sales_usd, rate=RATE):
    sales_usd = np.array(sales_usd, dtype=float).reshape(costs.kwh.shape)
    gap = viability.gap_usd(viability.to_recover_usd(costs, rate), viability.worth(sales_usd, rate))
    return gap, viability.share_out(costs, sales_usd, gap, rate)


# $1,000 is invested. Running costs $100 a year, and a new battery $200 in year 2. Fees of $50 come
# in year 1, and are worth $40. The salvage of $125 is worth $80.
PROJECT = Costs(
    capex_usd=np.array([1000.0]),
    running_usd=np.array([[100.0, 100]]),
    replacement_usd=np.array([[0.0, 200]]),
    salvage_usd=np.array([125.0]),
    kwh=np.ones((1, 2)),
    fees_usd=np.array([[50.0, 0]]),
)


@pytest.mark.parametrize(
    ("sales", "gap", "grant", "private", "subsidy"),
    [
        (1000, 0, 0, 960, [0, 0]),
        # The margins of 400 and 200 are worth 448.
        (500, 432, 432, 528, [0, 0]),
        # Year 1's 100, worth 80, pays for year 2's loss, worth 64. So there is no subsidy.
        (200, 864, 864, 96, [0, 0]),
        # Year 1's 50 has grown to 62.50 by year 2, whose loss is 150.
        (150, 936, 880, 80, [0, 87.5]),
        (40, 880 + 0.8 * 60 + 0.64 * 260, 880, 80, [60, 260]),
    ],
)
def test_who_pays_by_hand(sales, gap, grant, private, subsidy):
    found, payers = split(PROJECT, [sales, sales])
    assert found == pytest.approx([gap])
    assert np.concatenate(payers[:3]) == pytest.approx([grant, private, 40])
    assert payers.subsidy_usd[0] == pytest.approx(subsidy)


def random_projects(seed, sites=20, years=15):
    rng = np.random.default_rng(seed)
    capex_usd = rng.uniform(1e3, 1e5, sites)

    def yearly(most):
        return capex_usd[:, None] * rng.uniform(0, most, (sites, years))

    renewed = yearly(0.4) * (rng.random((sites, years)) < 0.15)
    salvage_usd = capex_usd * rng.uniform(0, 0.4, sites)
    return Costs(capex_usd, yearly(0.1), renewed, salvage_usd, yearly(0.5), fees_usd=yearly(0.01))


@given(st.integers(0, 10_000), st.floats(0, 2), st.floats(0, 0.3))
def test_the_payers_add_up_and_a_higher_tariff_never_raises_the_gap(seed, tariff, rate):
    costs = random_projects(seed)
    gap, payers = split(costs, tariff * costs.kwh, rate)
    assert sum(payers[:3]) == pytest.approx(costs.capex_usd)
    assert all((part >= -1e-9).all() for part in payers)
    public_usd = payers.capital_grant_usd + viability.worth(payers.subsidy_usd, rate)
    assert public_usd == pytest.approx(gap)
    assert (split(costs, 1.1 * tariff * costs.kwh, rate)[0] <= gap).all()


@given(st.integers(0, 10_000), st.floats(0, 0.7))
def test_with_the_gap_paid_private_finance_earns_the_cost_of_capital(seed, tariff):
    costs, rate = random_projects(seed), 0.122
    gap, payers = split(costs, tariff * costs.kwh, rate)
    flows = tariff * costs.kwh + costs.fees_usd + payers.subsidy_usd - costs.spent_usd
    flows[:, -1] += costs.salvage_usd
    assert gap.any()
    for site in np.flatnonzero(gap):
        cash = np.append(payers.capital_grant_usd[site] - costs.capex_usd[site], flows[site])
        irr = brentq(lambda r, cash=cash: np.polyval(cash[::-1], 1 / (1 + r)), 0.12, 0.125)
        assert irr == pytest.approx(rate)
