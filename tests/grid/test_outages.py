"""A grid that is often off: what fills its outages, and what that does to the choice."""

import numpy as np
import pytest

from lastpole.economics import finance
from lastpole.grid import grid_costs
from lastpole.offgrid.tables import BACKUP
from tests.builders import communities
from tests.grid import invariants
from tests.grid.world import DEFAULTS, as_today, said, study

LEVEL = {
    "demand.growth_per_year": 0,
    "grid.generation_cost_per_kwh": 0.08,
    "grid.loss_fraction": 0.2,
    "grid.transmission_cost_per_kwh": 0.02,
    "grid.co2_kg_per_kwh": 0.4,
}
PRICE = 0.08 / 0.8 + 0.02
FIRMED = {**LEVEL, "grid.shortfall": "firmed", "grid.availability": 0.5}
BY_HOURS = {**LEVEL, "grid.availability": "by_hours"}
VILLAGE = communities(100)


def backup_of(village, **values):
    known = {"capex_usd": 30e3, "npc_usd": 50e3, "fuel_npc_usd": 8e3, "co2_t_year": 3.0}
    shares = {"served_share": 0.96, "grid_share": 0.7}
    return BACKUP.blank(village.index).assign(**known | shares | values)


def test_a_firmed_grid_bears_its_backup_and_shows_it_apart():
    result = study(VILLAGE, 2, FIRMED, backup=backup_of(VILLAGE))
    invariants.check(result)
    grid, choice = result.plan.grid.iloc[0], result.plan.choice.iloc[0]
    kwh = result.sites["demand_kwh_year"].item()
    present_kwh = finance.level_value(kwh, DEFAULTS.finance)
    bought_usd = 0.7 * present_kwh / 0.97 * PRICE
    assert grid["capex_usd"] == 30e3 + 100 * 300
    assert grid["lcoe"] == pytest.approx((50e3 + 100 * 360 + bought_usd) / (0.96 * present_kwh))
    assert grid["co2_t_year"] == pytest.approx(3 + 0.7 * kwh / 0.97 / 0.8 * 0.4 / 1000)
    assert (grid["equipment_usd"], grid["energy_usd"]) == pytest.approx((42e3, 8e3 + bought_usd))
    assert list(choice[["backup_capex_usd", "backup_npc_usd", "backup_co2_t_year"]]) == [
        3e4,
        5e4,
        3,
    ]
    assert "with its backup" in choice["reason"]


def test_the_reliable_break_even_distance_is_that_of_a_grid_that_is_always_on():
    result = study(VILLAGE, 2, FIRMED, backup=backup_of(VILLAGE))
    choice, kwh = result.plan.choice.iloc[0], result.sites["demand_kwh_year"].item()
    present_kwh = finance.level_value(kwh, DEFAULTS.finance)
    rival_usd = result.off_grid.mini_grid["lcoe"].item() * present_kwh
    left_usd = rival_usd - 100 * 360 - present_kwh / 0.97 * PRICE
    assert choice["break_even_km"] == pytest.approx(2)
    by_hand_km = left_usd / grid_costs.line_usd_per_km(DEFAULTS)
    assert choice["break_even_reliable_km"] == pytest.approx(by_hand_km)


def test_a_backup_that_saves_dear_energy_does_not_make_outages_pay():
    dear = {**FIRMED, "grid.generation_cost_per_kwh": 2}
    backup = backup_of(VILLAGE, served_share=1.0, grid_share=0.1)
    firmed = study(VILLAGE, 2, dear, backup=backup).plan.grid["lcoe"].item()
    always_on = study(VILLAGE, 2, {**dear, "grid.availability": 1}).plan.grid["lcoe"].item()
    assert firmed == pytest.approx(always_on)


def test_a_grid_that_cannot_be_firmed_is_no_option():
    plan = study(VILLAGE, 2, FIRMED, backup=BACKUP.blank(VILLAGE.index)).plan
    assert plan.grid.isna().all(axis=None)


def test_each_place_has_its_own_hours_and_they_improve():
    path = {"grid.target_hours_per_day": 18, "grid.improvement_years": 2}
    years = {"finance.discount_rate": 0, "finance.horizon_years": 4, "grid.shortfall": "unserved"}
    result = study(communities([100, 100], grid_hours=[6, 24]), 1, BY_HOURS | path | years)
    shares = result.plan.grid["present_kwh"] / (4 * result.sites["demand_kwh_year"])
    assert list(shares) == pytest.approx([(6 + 12 + 18 + 18) / 96, 1])
    assert "to 18 hours a day in 2 years" in said(result.plan)["choice.hours_improve"]


def test_the_fuel_for_a_costed_shortfall_emits():
    changes = {**LEVEL, "grid.availability": 0.25, "grid.shortfall_co2_kg_per_kwh": 0.9}
    result = study(VILLAGE, 1, changes)
    kwh = result.sites["demand_kwh_year"].item()
    fuel_t, bought_t = 0.75 * kwh * 0.9 / 1000, 0.25 * kwh / 0.97 / 0.8 * 0.4 / 1000
    assert result.plan.choice["backup_co2_t_year"].item() == pytest.approx(fuel_t)
    assert result.plan.choice["co2_t_year"].item() == pytest.approx(fuel_t + bought_t)


@pytest.mark.parametrize("shortfall", ["costed", "unserved"])
def test_fewer_hours_never_make_the_grid_cheaper(shortfall):
    hours = np.append(np.linspace(24, 0.1, 60), 0)
    changes = {**BY_HOURS, **as_today("grid.least_useful_hours"), "grid.shortfall": shortfall}
    result = study(communities([100] * 61, grid_hours=hours), 0, changes, off_grid_lcoe=1.5)
    lcoe = result.plan.choice["lcoe_grid_at_door"].fillna(np.inf).to_numpy()
    assert (np.diff(lcoe) > 0).all()
    assert result.on_grid[0]
    assert not result.on_grid[hours < 1].any()


def test_grid_customers_cost_the_same_billing_as_a_mini_grids():
    changes = {**as_today("grid.billing_factor"), "mini_grid.billing_per_customer_year": 7}
    result = study(VILLAGE, 1, changes)
    by_hand = finance.level_value(7 * result.sites["customers"].item(), DEFAULTS.finance)
    assert result.plan.grid["running_usd"].item() == pytest.approx(by_hand)


def test_the_margin_is_the_runner_ups_lcoe_over_the_winners():
    result = study(communities([100] * 3, [1.0, 3.0, 45.0], [-50.0, 0.0, 50.0]), 2)
    grid, mini = result.plan.grid["lcoe"].to_numpy(), result.off_grid.mini_grid["lcoe"].to_numpy()
    by_hand = [mini[0] / grid[0] - 1, grid[1] / mini[1] - 1, 1]  # home systems cost twice as much
    assert list(result.plan.choice["lcoe_margin"]) == pytest.approx(by_hand)
