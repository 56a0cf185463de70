"""The stage as a whole: who gets which option, and what every reported plant promises."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lastpole import demand, offgrid
from lastpole.communities.tables import LOADS
from lastpole.economics.options import PARTS
from lastpole.inputs.tables import Layers
from lastpole.offgrid.sizing import nodes
from lastpole.offgrid.supply_options import size_options
from lastpole.settings.load import with_changes
from tests.offgrid.reference_solvers import exhaustive_lcoe
from tests.offgrid.sites import case, varied


@pytest.fixture(scope="module")
def sites(settings):
    return varied(12, settings)


def test_a_site_does_not_depend_on_its_company_or_on_remembered_searches(sites):
    together = sites.supply()
    nodes.clear_cache()
    for rows in ([7], [11, 3, 0, 5]):
        apart = sites.take(rows).supply()
        pd.testing.assert_frame_equal(apart.plants, together.plants.iloc[rows])
        pd.testing.assert_frame_equal(apart.mini_grid, together.mini_grid.iloc[rows])


def test_a_remembered_search_is_not_used_for_other_weather(settings):
    one = case(100, settings)
    sun = one.resources.profiles[one.resources.sites["pv_profile"].iloc[0]]
    one.under(sun).best()
    after_another = one.under(sun / 3).best()
    nodes.clear_cache()
    pd.testing.assert_series_equal(after_another, one.under(sun / 3).best())


@pytest.mark.parametrize("reliability", [0.6, 0.95, 0.999, 1.0])
def test_every_plant_meets_the_target_in_its_hardest_year(settings, reliability):
    some = case([1, 6, 40, 900], settings).changed({"mini_grid.reliability": reliability})
    found = some.supply()
    assert (found.plants["served_fraction"] >= reliability - 1e-6).all()
    for row in range(4):
        one = some.take([row])
        hours = offgrid.hourly(found.plants.iloc[[row]], one.load, one.resources, one.settings)
        served = hours["served_kw"].sum() / hours["demand_kw"].sum()
        # An engine that cycles can by chance serve another year a little worse than the hardest.
        stored = found.plants.iloc[row]
        cycles = found.plants["dispatch"].isin(["cycle_charging"]).iloc[row]
        assert -1e-4 < served - stored["served_fraction"] < (1e-3 if cycles else 1e-4)
        grown_kwh = one.load.sites["demand_kwh_year"].item() * one.load.growth[-1]
        assert hours["demand_kw"].sum() == pytest.approx(grown_kwh / 0.97, rel=1e-5)


@pytest.mark.parametrize("method", ["hourly", "rule_based"])
@pytest.mark.parametrize("floor", [0, 0.93, 0.98, 1])
def test_the_worst_month_is_reported_and_its_floor_is_held(settings, floor, method):
    changes = {"mini_grid.worst_month_reliability": floor, "mini_grid.method": method}
    some = case([3, 60, 900], settings, lon=7.0, lat=5.0).changed(changes)
    plants = some.supply().plants
    month = pd.date_range("2023", periods=8760, freq="h").month
    for row in range(3):
        one, stored = some.take([row]), plants.iloc[row]
        hours = offgrid.hourly(plants.iloc[[row]], one.load, one.resources, one.settings)
        months = hours.groupby(month).sum()
        shares = months["served_kw"] / months["demand_kw"]
        short = hours["demand_kw"] - hours["served_kw"] > 1e-3 * hours["demand_kw"].mean()
        assert stored["hours_without_supply"] == pytest.approx(short.sum(), abs=2)
        assert stored["worst_month_served_fraction"] == pytest.approx(shares.min(), abs=1e-4)
        assert shares.min() >= floor - 1e-5
        assert (
            stored["worst_month"] == shares.idxmin()
            if short.any()
            else pd.isna(stored["worst_month"])
        )


def test_a_floor_on_the_worst_month_costs_more_and_is_met_at_least_cost(settings):
    free = case(300, settings, lon=7.0, lat=5.0, mapped=True).changed({"diesel.enabled": False})
    held = free.changed({"mini_grid.worst_month_reliability": 0.95})
    before, after = free.supply(), held.supply()
    assert before.plants["worst_month_served_fraction"].item() < 0.94
    assert 0.95 <= after.plants["worst_month_served_fraction"].item() < 0.96
    assert after.stand_alone["lcoe"].item() > 1.02 * before.stand_alone["lcoe"].item()
    held = held.changed({"diesel.enabled": True})
    assert held.best()["lcoe"] == pytest.approx(exhaustive_lcoe(held, points=12), rel=0.01)


def test_allowing_ac_and_dc_is_never_dearer_than_either(settings):
    homes = [30, 300, 300, 300]
    ac = case(homes, settings)
    dc = case(homes, settings, current="dc").networks
    dc["network_npc_usd"] *= [1.1, 1.1, 3, np.nan]
    only_ac, only_dc, both = (
        size_options(ac.communities, ac.load, ac.resources, networks, settings)
        for networks in ([ac.networks], [dc], [ac.networks, dc])
    )
    least = np.fmin(only_ac.mini_grid["lcoe"], only_dc.mini_grid["lcoe"])
    assert list(both.mini_grid["lcoe"]) == list(least)
    # The second has the dearer network on DC, but saves more than that on its plant.
    pd.testing.assert_frame_equal(both.plants[:2], only_dc.plants[:2])
    pd.testing.assert_frame_equal(both.plants[2:], only_ac.plants[2:])
    assert both.remarks["mini_grid_limit"].isna().all()


def test_diesel_is_hauled_from_the_nearest_town(settings):
    far = {"town_road_km": [np.nan, 0, 100, 100], "road_distance_km": [np.nan, 0, 0, 10]}
    some = case([50] * 4, settings, **far).changed({"diesel.road_haulage_per_litre_km": 0.0005})
    assert list(some.sites.diesel_price) == pytest.approx([1.2, 1.2, 1.25, 1.27])


def test_soft_costs_by_hand(settings):
    free = case(300, settings).changed({"mini_grid.method": "rule_based"})
    costs = {"mini_grid.development_cost_per_kw": 130, "mini_grid.overhead_per_kw_year": 20}
    costs |= {
        "mini_grid.development_cost_per_site": 5000,
        "mini_grid.development_cost_per_customer": 7,
    }
    customers, peak_kw = free.load.sites[["customers", "peak_kw"]].iloc[0]
    development_usd = 5000 + 7 * customers + 130 * peak_kw / 0.97
    before, after = free.best(), free.changed(costs).best()
    added = (after[["capex_usd", "running_usd"]] - before[["capex_usd", "running_usd"]]).tolist()
    assert added == pytest.approx([development_usd, 20 * 8.51356 * before["pv_kwp"]])


def test_cost_counts_the_network_and_adds_up(sites):
    cost = sites.supply().mini_grid
    np.testing.assert_allclose(cost[list(PARTS)].sum(axis=1), cost["npc_usd"])
    np.testing.assert_allclose(cost["network_usd"], sites.networks["network_npc_usd"])


def test_fixed_costs_make_a_tiny_mini_grid_dearer_than_home_systems(settings):
    found = case([3, 300], settings).supply()
    assert list(found.mini_grid["lcoe"] > found.stand_alone["lcoe"]) == [True, False]


def test_where_there_is_no_mini_grid_the_cause_is_given(settings):
    some = case(
        [50] * 5,
        settings,
        supplied=[True, False, False, False, False],
        origin=["settlement", "outlying", "settlement", "settlement", "settlement"],
        new_connections=[0, 50, 0, 50, 50],
    )
    some.networks.iloc[3] = None
    found = some.supply()
    causes = found.remarks["mini_grid_limit"].fillna("")
    for cause, word in zip(causes, ["supply", "remote", "demand", "network"], strict=False):
        assert word in cause
    assert list(found.mini_grid["lcoe"].notna()) == list(causes == "") == [0, 0, 0, 0, 1]
    assert found.plants.iloc[:4].isna().all().all()
    assert list(found.stand_alone["lcoe"].notna()) == [0, 1, 0, 1, 1]


def test_the_new_connections_of_a_supplied_place_have_every_option_priced(settings):
    found = case([200, 180], settings, supplied=[True, False], new_connections=180).supply()
    for option in (found.mini_grid, found.stand_alone):
        assert option["lcoe"].iloc[0] == pytest.approx(option["lcoe"].iloc[1], rel=0.03)


def test_a_sunless_site_has_diesel_or_a_stated_limit(settings):
    dark = case(100, settings).under(np.zeros(8760))
    best = dark.best()
    assert best["genset_kw"] > 0 and np.isnan(best["pv_kwp"]) and best["renewable_fraction"] == 0
    found = dark.changed({"diesel.enabled": False}).supply()
    assert found.mini_grid.isna().all().all()
    assert found.remarks["mini_grid_limit"].item() == "no allowed plant serves 95% of the demand"


def test_with_everyone_wired_there_are_no_stand_alone_systems(settings):
    found = case(3, settings).changed({"distribution.connect_all": True}).supply()
    assert found.stand_alone.isna().all().all() and found.remarks["stand_alone_kind"].isna().all()
    assert found.mini_grid["lcoe"].notna().all()


def test_no_communities(sites):
    nobody = sites.take([])
    found = nobody.supply()
    assert found.plants.empty and found.mini_grid.empty and found.stand_alone.empty
    assert offgrid.bill(found.plants, nobody.settings).empty
    assert offgrid.yearly(found.plants, nobody.load.growth, nobody.settings).kwh.shape == (0, 20)


@pytest.mark.parametrize(
    "changes",
    [
        {"finance.discount_rate": 0},
        {"finance.horizon_years": 1},
        {"finance.horizon_years": 60, "demand.growth_years": 100, "demand.growth_per_year": 0.02},
        {"diesel.price_per_litre": 0, "pv.cost_per_kwp": 0, "battery.cost_per_kwh": 0},
        {"architecture.storage": "distributed", "mini_grid.dispatch": "cycle_charging"},
        {"mini_grid.method": "rule_based", "battery.chemistry": "cheapest"},
    ],
)
def test_settings_at_their_limits(settings, changes):
    found = case([2, 200], with_changes(settings, changes)).supply()
    assert (found.mini_grid["lcoe"] > 0).all() and (found.plants["served_fraction"] >= 0.95).all()


def test_a_measured_year_of_load_sizes_the_plant(settings):
    even, seasonal = np.ones(8760), np.where(np.arange(8760) < 2190, 3.0, 1.0)
    flat, peaky = (case(200, settings, layers=Layers(load_profile=x)) for x in (even, seasonal))
    assert peaky.best()["lcoe"] > 1.15 * flat.best()["lcoe"]


def test_reliability_has_a_rising_price(settings):
    curve = offgrid.reliability_curve(*case(200, settings).arguments, targets=(0.999, 0.8, 0.95))
    assert list(curve["reliability"]) == [0.8, 0.95, 0.999]
    assert (curve["served_fraction"] >= curve["reliability"]).all()
    assert (curve["lcoe"].diff()[1:] > 0).all()


def test_a_lone_clinic_gets_its_own_system_even_where_every_home_is_wired(settings):
    lone = case([0, 1], settings, origin=["facility", "settlement"], clinics=[1, 0])
    for found in (lone.supply(), lone.changed({"distribution.connect_all": True}).supply()):
        assert found.remarks.iloc[0].tolist() == ["solar", "it has no homes to share one"]
        wanted_kwh = 2500 * lone.load.growth @ 1.1 ** -np.arange(1.0, 21)
        assert 0.95 < found.stand_alone["present_kwh"].iloc[0] / wanted_kwh < 1


def with_a_mill(some, peak_kw):
    """The same villages, of which the first has a mill that uses 5,000 kWh a year."""
    mill = {"community_id": [1], "lon": 8.5, "lat": 11.0, "kind": "mill", "kwh_year": 5000.0}
    loads = LOADS.frame({**mill, "peak_kw": peak_kw})
    return replace(some, load=demand.estimate(some.communities, None, some.settings, loads))


def test_a_mill_is_served_at_its_own_hours_and_peak_and_changes_no_other_site(settings):
    plain = case([100, 100], settings, mapped=True)
    small, large = with_a_mill(plain, 5.0), with_a_mill(plain, 40.0)
    before, after, peaky = plain.supply(), small.supply(), large.supply()
    pd.testing.assert_frame_equal(after.plants[1:], before.plants[1:])
    one = small.take([0])
    hours = offgrid.hourly(after.plants[:1], one.load, one.resources, settings)
    kwh = (plain.load.kwh[0].sum() + 5000) * plain.load.growth[-1]
    assert hours["demand_kw"].sum() == pytest.approx(kwh / 0.97, rel=1e-5)
    assert hours["served_kw"].sum() >= 0.95 * hours["demand_kw"].sum()
    assert peaky.plants["inverter_kw"].iloc[0] > 40 > after.plants["inverter_kw"].iloc[0]
    added_usd = (peaky.stand_alone["capex_usd"] - after.stand_alone["capex_usd"]).iloc[0]
    assert added_usd > 35 * settings.electronics.inverter_cost_per_kw
