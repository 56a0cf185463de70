import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole.economics import finance, options
from lastpole.settings.sections.finance import Finance


@pytest.mark.parametrize(("years", "factor"), [(5, 0.2774), (10, 0.1770), (20, 0.1339)])
def test_published_recovery_factors_at_12_percent(years, factor):
    assert finance.recovery_factor(0.12, years) == pytest.approx(factor, abs=5e-5)


def test_a_rate_of_zero_just_adds_up():
    ruler = Finance(discount_rate=0, horizon_years=20)
    assert finance.level_value(3, ruler) == 60
    assert finance.ownership_factor(8, ruler) == pytest.approx(2.5)


def test_an_asset_is_bought_again_and_its_unused_life_is_credited():
    ruler = Finance(discount_rate=0.1, horizon_years=20)
    by_hand = 1 + 1.1**-8 + 1.1**-16 - 0.5 * 1.1**-20
    assert finance.ownership_factor(8, ruler) == pytest.approx(by_hand)
    assert finance.ownership_factor(20, ruler) == pytest.approx(1)


@given(st.floats(0, 0.3).map(lambda r: round(r, 3)), st.integers(1, 40), st.floats(0.5, 60))
def test_ownership_equals_a_ledger_of_purchases(rate, horizon, life):
    bought = [t for t in np.arange(100) * life if t < horizon - 1e-6]
    left = (bought[-1] + life - horizon) / life
    ledger = sum((1 + rate) ** -t for t in bought) - left * (1 + rate) ** -horizon
    ruler = Finance(discount_rate=rate, horizon_years=horizon)
    assert finance.ownership_factor(life, ruler) == pytest.approx(ledger, rel=1e-5)


def test_an_option_without_energy_or_with_an_unknown_cost_is_unavailable():
    parts = {"equipment_usd": [60, 60, np.nan], "energy_usd": 40}
    cost = options.cost_table(
        [1, 2, 3], capex_usd=50, present_kwh=[400, 0, 400], co2_t_year=1, parts=parts
    )
    assert cost.loc[1, ["npc_usd", "lcoe"]].tolist() == [100, 0.25]
    assert cost.loc[[2, 3]].isna().all(axis=None)
