"""Prices that are derived from a source's figure add up to that figure again."""

import pytest

from lastpole.settings.load import load_settings

TODAY = load_settings()


def test_a_kilometre_of_village_line_costs_what_renewvia_budgets():
    prices, wire = TODAY.distribution.prices, TODAY.distribution.conductors["abc_16"]
    usd = 25 * prices.pole_usd + 1000 * (prices.stringing_usd_per_m + 4 * wire.usd_per_m)
    assert usd == pytest.approx(11_800, rel=0.01)


def test_a_battery_inverter_costs_renewvias_price_with_freight_duty_and_vat():
    parts = TODAY.electronics.inverter_cost_per_kw, TODAY.electronics.storage_controller_cost_per_kw
    assert sum(parts) == pytest.approx((272 + 36) * 1.2 * 1.075, abs=1)


def test_a_transformer_costs_what_onsset_has():
    transformers = TODAY.distribution.transformers
    assert transformers.fixed_usd + 75 * transformers.usd_per_kva == 9000


@pytest.mark.parametrize(
    ("tier", "whole_usd", "usd_per_w"), [(1, 100, 9.62), (2, 350, 6.38), (3, 600, 4.47)]
)
def test_a_kit_costs_the_geometric_mean_of_its_two_sources(tier, whole_usd, usd_per_w):
    kit = TODAY.home_systems.kits[f"tier_{tier}"]
    watts = 1000 * kit.kwh_per_day / kit.efficiency / TODAY.home_systems.typical_sun_hours
    assert kit.price_usd == pytest.approx((whole_usd * usd_per_w * watts) ** 0.5, rel=0.01)
