"""Published figures, and the grid's cost at the door."""

import numpy as np
import pytest

from lastpole import demand
from lastpole.communities.tables import COMMUNITIES
from lastpole.economics import finance, grid_supply
from lastpole.grid import grid_costs
from lastpole.inputs.tables import Layers
from lastpole.settings.load import load_settings, with_changes
from tests.builders import communities
from tests.grid.world import (
    DEFAULTS,
    grid_row,
    off_grid_at,
    plan_for,
    said,
    study,
    village_networks,
)

GAS = {
    "share": 1,
    "capex_per_kw": 0,
    "life_years": 25,
    "upkeep_share": 0,
    "capacity_factor": 0.8,
    "heat_rate_mj_per_kwh": 11.2,
    "fuel_price_per_unit": 0.161,
    "fuel_mj_per_unit": 36,
}


def break_even_km(changes, kwh_year, network_capex_usd, off_grid_npc_usd=None, off_grid_lcoe=None):
    """Of one customer with a level load, whose network ages as the line does."""
    level = {"demand.kwh_per_household_year": kwh_year, "demand.growth_per_year": 0}
    settings = with_changes(DEFAULTS, {**level, "grid.transmission_cost_per_kwh": 0, **changes})
    village = communities(1, 100.0)
    load = demand.estimate(village, None, settings)
    npc_usd = network_capex_usd * grid_costs.lifetime_per_dollar(settings)
    networks = village_networks(village.index, network_capex_usd, npc_usd, 0.0)
    present_kwh = finance.level_value([kwh_year], settings.finance)
    off_grid = off_grid_at(
        off_grid_lcoe or off_grid_npc_usd / present_kwh, present_kwh, village.index
    )
    layers = Layers(grid=grid_row())
    plan = plan_for(village, load, networks, off_grid, layers, COMMUNITIES.blank(), settings)
    return plan.choice["break_even_km"].item()


def test_the_price_of_gas_gives_the_thesis_cost_of_generation():
    settings = with_changes(DEFAULTS, {"grid.plants.gas": GAS})
    assert grid_supply.generation_cost_per_kwh(settings.grid, settings.finance) == pytest.approx(
        0.0501, abs=5e-5
    )


def test_a_plant_mix_is_weighted_by_energy_and_recovers_capital():
    dam = {**GAS, "share": 3, "capex_per_kw": 2000, "life_years": 40, "upkeep_share": 0.02}
    dam |= {"capacity_factor": 0.5, "heat_rate_mj_per_kwh": 0}
    changes = {"grid.plants": {"gas": GAS, "dam": dam}, "finance.discount_rate": 0.1}
    by_hand = (0.05009 + 3 * 2000 * (0.10226 + 0.02) / 4380) / 4
    settings = with_changes(DEFAULTS, changes)
    cost = grid_supply.generation_cost_per_kwh(settings.grid, settings.finance)
    assert cost == pytest.approx(by_hand, rel=1e-4)
    assert "$0.0544" in said(study(communities(50), 1, changes).plan)["choice.price_of_plant_mix"]


@pytest.mark.parametrize(("mean_kw", "published_km"), [(10, 11.76), (15, 17.65)])
def test_the_break_even_distances_of_the_thesis(mean_kw, published_km):
    changes = {
        "finance": {"discount_rate": 0.10, "horizon_years": 20},
        "grid.plants.gas": GAS,
        "grid.loss_fraction": 0.17,
        "grid.mv_cost_per_km": 8715,
        "grid.mv_life_years": 20,
        "grid.mv_upkeep_share": 0.02,
    }
    peak_kw = mean_kw  # The thesis's cases are named for the peak, at a load factor of 0.5.
    km = break_even_km(changes, 8760 * peak_kw * 0.5, 105 * peak_kw / 0.85, off_grid_lcoe=0.386)
    assert km == pytest.approx(published_km, abs=0.005)


def test_network_planners_600_metres():
    changes = {
        "grid.generation_cost_per_kwh": 0,
        "grid.mv_cost_per_km": 10_000,
        "grid.mv_life_years": DEFAULTS.finance.horizon_years,
        "grid.mv_upkeep_share": 0,
    }
    assert break_even_km(changes, 5000, 34_000, off_grid_npc_usd=40_000) == pytest.approx(0.6)


def test_losses_raise_what_is_bought():
    changes = {
        "grid.generation_cost_per_kwh": 0.08,
        "grid.loss_fraction": 0.2,
        "grid.transmission_cost_per_kwh": 0.02,
    }
    grid = study(communities(100), 1, changes).plan.grid.iloc[0]
    assert grid["energy_usd"] / grid["present_kwh"] == pytest.approx((0.08 / 0.8 + 0.02) / 0.97)


def test_a_shortfall_is_costed_or_left_out_and_the_notes_say_which():
    changes = {"grid.availability": 0.25, "grid.shortfall_cost_per_kwh": 0.6}
    firm = study(communities(100), 1).plan
    costed = study(communities(100), 1, changes).plan
    unserved = study(communities(100), 1, {**changes, "grid.shortfall": "unserved"}).plan
    kwh, energy_usd = firm.grid[["present_kwh", "energy_usd"]].iloc[0]
    assert costed.grid["present_kwh"].item() == pytest.approx(kwh)
    assert costed.grid["energy_usd"].item() == pytest.approx(energy_usd / 4 + 0.75 * kwh * 0.6)
    assert unserved.grid["present_kwh"].item() == pytest.approx(kwh / 4)
    assert unserved.grid["energy_usd"].item() == pytest.approx(energy_usd / 4)
    assert "choice.set_always_on" in said(firm)
    assert "25%" in said(costed)["choice.availability"]
    assert "$0.60" in said(costed)["choice.outages_costed"]
    assert "choice.outages_unserved" in said(unserved)


def test_new_lines_lose_energy_only_while_the_grid_is_on():
    changes = {
        "grid.availability": 0.25,
        "grid.generation_cost_per_kwh": 0.08,
        "grid.loss_fraction": 0.2,
        "grid.transmission_cost_per_kwh": 0.02,
        "finance.discount_rate": 0,
        "finance.horizon_years": 2,
    }
    usd = grid_costs.loss_usd_per_kwh(np.array([1.0, 2.0]), with_changes(DEFAULTS, changes))
    assert usd == pytest.approx((1 / 4 + 1) * 0.25 * (0.08 / 0.8 + 0.02))


def test_break_even_is_zero_where_the_grid_loses_at_the_door():
    choice = study(communities(100), -0.1).plan.choice.iloc[0]
    assert (choice["break_even_km"], choice["technology"]) == (0, "mini_grid")
    assert "even with no line" in choice["reason"]


def test_line_losses_are_bought_by_those_beyond_the_line():
    result = study(communities([9000, 9000], [20.0, 40.0]), 60, {"demand.growth_per_year": 0})
    at_door = study(communities([9000, 9000]), 60, {"demand.growth_per_year": 0}).plan.grid
    extra_usd = (result.plan.grid["energy_usd"] - at_door["energy_usd"]).to_numpy()
    grid = result.settings.grid
    price = grid.generation_cost_per_kwh / (1 - grid.loss_fraction) + grid.transmission_cost_per_kwh
    lost_kwh = result.plan.mv_lines["loss_kwh_year"].sum()
    assert extra_usd.sum() == pytest.approx(finance.level_value(lost_kwh * price, DEFAULTS.finance))
    assert np.diff(extra_usd) > 0


@pytest.mark.parametrize(
    "name", ["world_bank_2016", "planned_lines", "unreliable_grid", "low_cost_lines"]
)
def test_each_scenario_loads_and_changes_something(name):
    assert load_settings("NG", name) != load_settings("NG")
