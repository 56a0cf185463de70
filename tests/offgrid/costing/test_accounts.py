"""Bills and yearly flows agree with the costs by which the options were compared."""

import numpy as np
import pytest

from lastpole import offgrid
from lastpole.economics import finance
from lastpole.offgrid import records
from lastpole.offgrid.dispatch import simulation
from lastpole.offgrid.dispatch.horizon import SimulatedYears
from tests.offgrid.sites import case


@pytest.fixture(scope="module")
def everything(settings):
    """Sites that between them buy every kind of thing, and what they are given."""
    none = np.nan
    sites = case(
        [4, 300, 300, 300, 1500, 300],
        settings,
        current=["dc", "ac", "ac", "ac", "ac", "ac"],
        lon=[8, 7, 8, 8, 8, 25],
        lat=[12, 5, 12, 12, 12, 62],
        road_distance_km=[0, 0, 200, 0, 0, 30000],
        given_wind_m_s=[none, none, 9.5, none, none, none],
    ).offering(
        hydro_kw=[none, none, none, 6.2, none, none],
        hydro_km=[none, none, none, 0.4, none, none],
        biomass_t_year=[none, none, none, none, 5000, none],
    )
    changes = {"hydrogen.enabled": True, "architecture.dc_appliance_saving": 0.2}
    sites = sites.changed(changes | {"diesel.price_per_litre": 0.7})
    found = sites.supply()
    words = set("_".join(found.plants["supply"]).split("_"))
    assert words == {"pv", "battery", "diesel", "wind", "hydro", "biomass", "hydrogen"}
    return sites, found


def test_the_bill_is_the_investment_without_the_network(everything):
    sites, found = everything
    bill = offgrid.bill(found.plants, sites.settings)
    plant_usd = found.mini_grid["capex_usd"] - sites.networks["network_capex_usd"]
    np.testing.assert_allclose(bill.groupby("community_id")["cost_usd"].sum(), plant_usd)
    np.testing.assert_allclose(bill["quantity"] * bill["unit_cost_usd"], bill["cost_usd"])
    assert bill.notna().all().all() and (bill["cost_usd"] > 0).all()


def test_the_yearly_flows_are_worth_the_present_cost(everything):
    sites, found = everything
    terms = sites.settings.finance
    flows = offgrid.yearly(found.plants, sites.load.growth, sites.settings)
    salvage = flows.salvage_usd / (1 + terms.discount_rate) ** terms.horizon_years
    npc = flows.capex_usd + finance.present_value(flows.spent_usd, terms) - salvage
    np.testing.assert_allclose(npc + sites.networks["network_npc_usd"], found.mini_grid["npc_usd"])
    fuel_usd = finance.present_value(flows.fuel_usd, terms)
    np.testing.assert_allclose(fuel_usd, found.mini_grid["energy_usd"].fillna(0))
    present_kwh = finance.present_value(flows.kwh, terms)
    np.testing.assert_allclose(present_kwh, found.mini_grid["present_kwh"])


def test_three_simulated_years_stand_for_all_twenty(settings):
    sites = case([300, 300], settings, lon=7, lat=5, road_distance_km=[0, 500])
    sites = sites.changed({"diesel.price_per_litre": 0.8})
    found = sites.supply()
    assert list(found.plants["supply"]) == ["pv_battery_diesel", "pv_battery"]

    # Every year is simulated, with the battery fading and renewed as its life dictates.
    age, growth = np.arange(20), sites.load.growth
    discount = 1.1 ** -(age + 1.0)
    for row in range(2):
        one, stored = sites.take([row]), found.plants.iloc[[row]]
        wear = (age + 0.5) / stored["battery_life_years"].item() % 1
        years = SimulatedYears(
            growth, 0.995**age, np.c_[wear, wear], np.eye(20), discount, np.full(20, 0.05)
        )
        did = simulation.simulate(one.sites, records.design_of(stored), years, one.conditions)
        sold_kwh = did.served_share[0] * growth * one.load.sites["demand_kwh_year"].item()
        litres = 0.08145 * stored["genset_kw"].fillna(0).item() * did.engine_hours[0]
        litres += 0.246 * did.engine_kwh[0]
        cost = found.mini_grid.iloc[row].fillna(0)
        assert cost["present_kwh"] == pytest.approx(sold_kwh @ discount, rel=0.005)
        assert cost["energy_usd"] == pytest.approx(
            0.8 * litres @ discount, abs=0.01 * cost["npc_usd"]
        )
