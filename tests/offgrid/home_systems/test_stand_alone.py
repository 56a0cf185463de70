import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse

from lastpole import demand
from lastpole.economics import finance
from lastpole.inputs.tables import Layers
from lastpole.offgrid.dispatch.kernel import LoadShapes
from lastpole.offgrid.home_systems import home_dispatch
from lastpole.offgrid.home_systems.stand_alone import home_system_usd, kit_bill, stand_alone
from lastpole.resources.stage import assess_sites
from lastpole.resources.tables import RESOURCES, Resources
from lastpole.settings.load import load_settings, with_changes
from tests.builders import communities

SQUARE_SUN = np.tile([0.0] * 9 + [1.0] * 6 + [0.0] * 9, 365)
FLAT_LOAD = np.ones(24)
PLAIN = {
    "finance": {"discount_rate": 0, "horizon_years": 10},
    "demand": {"growth_per_year": 0, "businesses_per_household": 0, "coincidence_floor": 0.5},
    "home_systems.daily_spread": 0,
}


def costs(sites, settings, litre_usd=1.2, profile=None, sun=None, capped=False):
    load = demand.estimate(sites, profile, settings)
    if sun is None:
        found = assess_sites(sites, load, Layers(), settings)
    else:
        table = RESOURCES.blank(sites.index).assign(pv_profile=1, pv_scale=1.0)
        found = Resources(table, {1: sun})
    table, kits, kind = stand_alone(load, found, litre_usd, settings, capped=capped)
    return table.join(kits).assign(kind=kind)


@pytest.fixture(scope="module")
def kano_sun(settings):
    site = communities(1)
    found = assess_sites(site, demand.estimate(site, None, settings), Layers(), settings)
    return next(iter(found.profiles.values()))


def one_kit(settings, kit, changes=None):
    """Flat use of 2.4 kWh a day. Under six hours of full sun, 0.4 kWp and 1.8 kWh serve it all."""
    kit = {"life_years": 5, "upkeep_share": 0.03, "efficiency": 1, "ac_share": 0, **kit}
    plain = {
        "demand.kwh_per_household_year": 876,
        "home_systems": {"typical_sun_hours": 6, "typical_battery_days": 0.75},
        "home_systems.kits": dict.fromkeys(settings.home_systems.kits, kit),
        "battery.lithium": {"round_trip_efficiency": 1, "max_depth": 1, "worn_capacity": 1},
        "pv.ageing_per_year": 0,
        "mini_grid.reliability": 0.9999,
        "diesel.enabled": False,
    }
    changed = with_changes(with_changes(with_changes(settings, PLAIN), plain), changes or {})
    return costs(communities(3), changed, profile=FLAT_LOAD, sun=SQUARE_SUN).iloc[0]


def test_a_kit_priced_from_its_parts_by_hand(settings):
    row = one_kit(settings, {"price_factor": 2})
    price = 3 * 2 * (0.4 * (550 + 80) + 1.8 * 314)
    assert row["capex_usd"] == pytest.approx(price, rel=0.002)
    assert row["equipment_usd"] == pytest.approx(2 * row["capex_usd"])
    assert row["running_usd"] == pytest.approx(0.3 * row["capex_usd"])
    assert row["present_kwh"] == pytest.approx(3 * 8760, rel=2e-4)
    assert (row["kind"], row["co2_t_year"]) == ("solar", 0)
    assert np.isnan(row["energy_usd"])


@pytest.mark.parametrize(("kwh_per_day", "kits"), [(2.4, 1), (1.2, 2), (9, 1)])
def test_a_kit_costs_what_it_is_sold_for_and_none_is_smaller(kwh_per_day, kits):
    row = one_kit(load_settings(), {"price_usd": 900, "kwh_per_day": kwh_per_day})
    assert row["capex_usd"] == pytest.approx(3 * kits * 900, rel=0.002)


def test_a_kit_is_not_bought_for_growth_after_it_wears_out():
    """Use grows by 10% a year. The kits of years 1 and 6 are for the use of years 5 and 10."""
    growing = {"demand.growth_per_year": 0.1, "demand.growth_years": 20}
    row = one_kit(load_settings(), {"price_usd": 900, "kwh_per_day": 2.4}, growing)
    assert row["capex_usd"] == pytest.approx(3 * 900 * 1.1**4, rel=0.002)
    assert row["equipment_usd"] == pytest.approx(3 * 900 * (1.1**4 + 1.1**9), rel=0.002)


def test_the_tier_limit_buys_larger_homes_that_tiers_kit_and_spares_the_clinic():
    today = load_settings(
        overrides={"home_systems.max_tier": 2, "demand.businesses_per_household": 0}
    )
    sites = communities([10] * 4, tier=[1.0, 2, 3, 3], clinics=[0, 0, 0, 1])
    whole, bought = costs(sites, today), costs(sites, today, capped=True)
    pd.testing.assert_frame_equal(bought[:2], whole[:2])
    assert bought["capex_usd"].iloc[2] == pytest.approx(whole["capex_usd"].iloc[1], rel=0.03)
    assert bought["present_kwh"].iloc[2] == pytest.approx(whole["present_kwh"].iloc[1], rel=0.01)
    assert whole["homes_tier_3"].fillna(0).tolist() == [0, 0, 10, 10]
    assert bought["homes_tier_2"].fillna(0).tolist() == [0, 10, 10, 10]
    assert bought["kits_tier_5"].iloc[3] == 1
    assert bought["kits_tier_5_usd"].iloc[3] == whole["kits_tier_5_usd"].iloc[3]


def test_the_bill_of_kits_adds_up_to_the_customers_and_the_investment(settings):
    sites = communities([40, 7], schools=1, clinics=[1, 0])
    table = costs(sites, settings)
    billed = kit_bill(table, settings).groupby("community_id")[["quantity", "cost_usd"]].sum()
    customers = demand.estimate(sites, None, settings).customers.sum(axis=1)
    np.testing.assert_allclose(billed, np.column_stack([customers, table["capex_usd"]]))


@pytest.mark.parametrize(("kw", "rated_kw", "made_kw"), [(2, 4, 2), (0.1, 1, 0.25)])
def test_a_genset_by_hand_where_there_is_no_sun(settings, kw, rated_kw, made_kw):
    changes = {"demand.kwh_per_household_year": kw * 8760, "mini_grid.reliability": 1}
    changed = with_changes(with_changes(settings, PLAIN), changes)
    row = costs(communities(1), changed, 1.5, FLAT_LOAD, np.zeros(8760)).iloc[0]
    litres = 8760 * (0.08145 * rated_kw + 0.246 * made_kw)
    price = rated_kw * 400 * 1.5
    assert row["kind"] == "diesel"
    assert row["energy_usd"] == pytest.approx(10 * 1.5 * litres)
    assert row["co2_t_year"] == pytest.approx(2.68 * litres / 1000)
    assert row["equipment_usd"] == pytest.approx(price * 87_600 / 5000)
    assert row["running_usd"] == pytest.approx(10 * (0.02 * price + 0.03 * rated_kw * 8760))
    assert row["present_kwh"] == pytest.approx(87_600 * kw)


def test_a_genset_rests_in_the_lightest_hours(settings):
    """Twelve hours at 0.04 kW hold 4% of the energy, and twelve at 0.96 kW the rest."""
    changes = {"demand.kwh_per_household_year": 12 * 365, "mini_grid.reliability": 0.95999}
    changed = with_changes(with_changes(settings, PLAIN), changes)
    day = np.repeat([0.04, 0.96], 12)
    row = costs(communities(1), changed, 1.0, day, np.zeros(8760)).iloc[0]
    assert row["present_kwh"] == pytest.approx(10 * 4380 * 0.96)
    assert row["energy_usd"] == pytest.approx(10 * 4380 * (0.08145 * 1.92 + 0.246 * 0.96))


def test_cheap_fuel_wins_large_loads_unless_diesel_is_ruled_out(settings):
    dear_solar = with_changes(settings, {"pv.cost_per_kwp": 2000, "battery.cost_per_kwh": 700})
    sites = communities([1] * 4, tier=[5.0, 5.0, 2.0, 2.0], clinics=[0, 0, 0, 1])
    litre_usd = np.array([0.1, 2.0, 0.1, 0.1])
    kinds = ["diesel", "solar", "solar", "solar_and_diesel"]
    assert list(costs(sites, dear_solar, litre_usd)["kind"]) == kinds
    for ban in ({"diesel.enabled": False}, {"mini_grid.min_renewable_share": 0.5}):
        assert set(costs(sites, with_changes(dear_solar, ban), litre_usd)["kind"]) == {"solar"}


def test_unavailable_without_demand_or_any_source(settings):
    no_diesel = with_changes(settings, {"diesel.enabled": False})
    assert costs(communities(5), no_diesel, sun=np.zeros(8760)).isna().all(axis=None)
    assert costs(communities(5, new_connections=0), settings).isna().all(axis=None)
    assert costs(communities(5).iloc[:0], settings).empty


@pytest.mark.parametrize("target", [0.8, 0.95, 0.99])
def test_energy_delivered_lies_between_the_target_and_the_demand(settings, target):
    changed = with_changes(settings, {"mini_grid.reliability": target})
    sites = communities(40, schools=1, clinics=1)
    load = demand.estimate(sites, None, changed)
    wanted = load.kwh.sum() * finance.present_value(load.growth, changed.finance)
    assert target < costs(sites, changed)["present_kwh"].item() / wanted < 1


def test_higher_tiers_cost_more_in_all_and_less_for_each_kwh(settings):
    tiers = costs(communities([1] * 5, tier=[1.0, 2, 3, 4, 5]), settings)
    assert tiers["capex_usd"].is_monotonic_increasing
    assert tiers["lcoe"].is_monotonic_decreasing
    # Offgridplanner prices tiers 1 and 2 at $100 and $350, for a load that does not grow.
    assert list(tiers["capex_usd"][:2] / 1.05**5) == pytest.approx([100, 350], rel=0.25)


@pytest.mark.parametrize(
    "harder",
    [
        {"pv.cost_per_kwp": 700},
        {"battery.cost_per_kwh": 400},
        {"battery.lithium.full_cycles": 1000},
        {"mini_grid.reliability": 0.99},
        {"demand.growth_per_year": 0.1},
        {"home_systems.daily_spread": 0.6},
    ],
)
def test_what_should_raise_the_cost_does(settings, harder):
    before, after = (costs(communities(30), s) for s in (settings, with_changes(settings, harder)))
    assert after["npc_usd"].item() > 1.02 * before["npc_usd"].item()


def test_less_sun_costs_more_even_within_one_shared_year(settings):
    table = costs(communities([30] * 4, given_ghi_kwh_m2_year=[2200, 2190, 1800, 1400]), settings)
    assert (np.diff(table["lcoe"]) > 0).all()


def test_a_site_does_not_depend_on_the_others(settings):
    sites = communities(
        [3, 50, 400], north_km=[0, -400, 100], urban=[False, False, True], schools=1
    )
    pd.testing.assert_frame_equal(
        costs(sites, settings).iloc[[2]], costs(sites.iloc[[2]], settings)
    )


def test_customers_whose_use_differs_from_site_to_site_are_each_priced_exactly(settings):
    sites = communities([20] * 300, given_demand_kwh_year=np.geomspace(500, 200_000, 300))
    together = costs(sites, settings)
    assert together["npc_usd"].is_monotonic_increasing
    pd.testing.assert_frame_equal(together.iloc[[123]], costs(sites.iloc[[123]], settings))


def test_the_typical_price_is_near_the_simulated_one(settings):
    sites = communities([10, 10, 10, 0], tier=[2.0, 3, np.nan, 3])
    typical = home_system_usd(demand.estimate(sites, None, settings), settings)
    simulated = costs(sites, settings)["npc_usd"] / 10
    assert list(typical) == pytest.approx(list(simulated), rel=0.15, nan_ok=True)


def test_the_simulation_serves_what_a_linear_programme_can(settings, kano_sun):
    battery, hours = settings.battery.lithium, 24 * 42
    sun = kano_sun[5000 : 5000 + hours].astype(float)
    load = home_dispatch.own_hours(np.array(settings.demand.shapes.home), 0.3)[5000 : 5000 + hours]
    shapes = LoadShapes.of(load[None])
    served = home_dispatch.simulate(sun, shapes, np.array([0.24]), np.array([0.7]), battery)[0]

    one, way = sparse.eye(hours), np.sqrt(battery.round_trip_efficiency)
    change = one - sparse.eye(hours, k=-1) - sparse.eye(hours, k=hours - 1)
    limits = [0.35, 0.35, 0.63, None]  # charge, discharge, stored, unserved
    best = optimize.linprog(
        np.repeat([0, 0, 0, 1], hours),
        A_ub=sparse.hstack([one, -one, 0 * one, -one]),
        b_ub=0.24 * sun - load,
        A_eq=sparse.hstack([-way * one, one / way, change, 0 * one]),
        b_eq=np.zeros(hours),
        bounds=[(0, limit) for limit in limits for _ in range(hours)],
    )
    assert 0.6 < served[0] < 0.95
    assert served[0] == pytest.approx(1 - best.fun / load.sum(), abs=1e-4)


def test_each_kit_just_meets_the_target_when_worn_out(settings, kano_sun):
    battery = settings.battery.lithium
    shape = np.array(settings.demand.shapes.home)
    load = LoadShapes.of(home_dispatch.own_hours(shape, 0.3)[None])
    duty = home_dispatch.Duty(0.3, 1.0, battery, 0.3, 0.95)
    size = home_dispatch.reliable_size(kano_sun, shape, duty).size
    pv_kwp, worn_kwh = 0.3 * size * home_dispatch.SUN_SCALES, size * battery.worn_capacity
    enough, less = (
        home_dispatch.simulate(kano_sun, load, pv_kwp * cut, worn_kwh * cut, battery)[0]
        for cut in (1, 0.998)
    )
    assert (enough >= 0.95).all()
    assert (less < 0.95).all()
