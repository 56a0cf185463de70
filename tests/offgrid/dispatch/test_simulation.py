"""The hourly dispatch of given plants."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole.offgrid import plant
from lastpole.offgrid.dispatch import simulation
from lastpole.offgrid.dispatch.horizon import reference_years
from lastpole.offgrid.sizing.configurations import Configuration
from tests.offgrid.sites import bare, case, using

IDEAL = {
    "architecture.ac_central_efficiency": 1,
    "battery.lithium.max_depth": 1,
    "battery.lithium.round_trip_efficiency": 1,
    "battery.lithium.worn_capacity": 1,
    "battery.lithium.power_per_kwh": 10,
}
SUN_FROM_6_TO_18 = np.tile([0] * 6 + [1] * 12 + [0] * 6, 365)


def design(configuration=None, **sizes):
    row = np.zeros((1, plant.SIZE_COUNT))
    for name, size in sizes.items():
        row[0, getattr(plant, name.upper())] = size
    return (configuration or Configuration()).design(row)


def run(one, wanted):
    """The hardest year's totals, and its hours."""
    years = reference_years(one.load.growth, one.settings)
    totals = simulation.simulate(one.sites, wanted, years, one.conditions)
    hours = simulation.trace(one.sites, wanted, years, one.conditions)
    return simulation.Operation(*(column[0, -1] for column in totals)), hours


def steady(settings, **changes):
    """A load of 1 kW under twelve hours of full sun a day, with ideal equipment."""
    return using(24, [1] * 24, bare(settings, IDEAL | changes)).under(SUN_FROM_6_TO_18)


@pytest.mark.parametrize(
    ("pv", "battery", "served_kwh"), [(2, 12, 24), (2, 9, 21), (1.5, 12, 18), (0.5, 12, 6)]
)
def test_a_day_worked_by_hand(settings, pv, battery, served_kwh):
    totals, _ = run(steady(settings), design(pv=pv, battery=battery))
    assert totals.served_share == pytest.approx(served_kwh / 24, abs=1e-4)


@pytest.mark.parametrize(
    ("setting", "value", "night_kwh"),
    [
        ("round_trip_efficiency", 0.75, 9),
        ("max_depth", 0.5, 6),
        ("worn_capacity", 0.8, 9.6),
        ("power_per_kwh", 0.05, 7.2),
    ],
)
def test_each_limit_of_the_battery_binds(settings, setting, value, night_kwh):
    one = steady(settings, **{f"battery.lithium.{setting}": value})
    totals, _ = run(one, design(pv=2, battery=12))
    assert totals.served_share == pytest.approx((12 + night_kwh) / 24, abs=1e-4)


def test_a_dull_august_by_hand(settings):
    """Half the sun only meets the day's load, so each of its 31 nights is dark for 12 hours."""
    sun = SUN_FROM_6_TO_18.astype(float)
    sun[212 * 24 : 243 * 24] = SUN_FROM_6_TO_18[: 31 * 24] / 2
    totals, _ = run(steady(settings).under(sun), design(pv=2, battery=12))
    assert (totals.short_hours, totals.worst_month) == (31 * 12, 8)
    # July's last sun carries August's first six hours, and September's first six go dark.
    assert totals.worst_month_share == pytest.approx(1 - (31 * 12 - 6) / (31 * 24))


@pytest.mark.parametrize(
    ("pv", "served_kwh", "bought_kwh"),
    [(0, 6 + 5, 6 + 5), (1, 6 + 12 + 5, 6 + 5), (2, 6 + 12 + 5, 6)],
)
def test_a_day_beside_a_grid_by_hand(settings, pv, served_kwh, bought_kwh):
    """The grid is on from 0 to 6, and fills the 5 kWh battery only if the sun will not."""
    one = steady(settings)
    years = reference_years(one.load.growth, one.settings)
    rank = np.tile(np.arange(24, dtype=np.float32) / 24, 365)
    conditions = replace(one.conditions, grid=simulation.GridTie(rank, None, 0.1, 0.95))
    sites = one.sites._replace(grid_share=np.full((1, 4), 0.24), peak_kw=np.array([9.0]))
    did = simulation.simulate(sites, design(pv=pv, battery=5), years, conditions)
    assert did.served_share[0, -1] == pytest.approx(served_kwh / 24, abs=1e-4)
    assert did.bought_kwh[0, -1] == pytest.approx(365 * bought_kwh, rel=1e-3)


def test_load_following_runs_the_engine_only_for_what_is_missing(settings):
    totals, _ = run(
        steady(settings), design(Configuration(plant.DIESEL), pv=2, battery=8, engine=2)
    )
    assert totals.served_share == pytest.approx(1)
    assert totals.engine_hours == totals.engine_kwh == pytest.approx(4 * 365)


def test_an_engine_never_runs_below_its_minimum_load(settings):
    _, hours = run(steady(settings), design(Configuration(plant.DIESEL), engine=8))
    assert hours["engine_kw"].to_numpy() == pytest.approx(2)
    assert hours["spilled_kw"].to_numpy() == pytest.approx(1)


def test_cycle_charging_runs_the_engine_hard_up_to_the_setpoint(settings):
    # 2 kW for 10 hours fills the 12.4 kWh battery past 80%, and it then lasts 10 hours.
    cycling = design(Configuration(plant.DIESEL, cycle_charging=True), battery=12.4, engine=2)
    totals, hours = run(steady(settings), cycling)
    assert set(hours["engine_kw"]) == {0, 2}
    assert hours["stored_kwh"].max() == pytest.approx(10)
    assert totals.engine_hours == pytest.approx(8760 / 2, abs=10)


def test_hydrogen_carries_summer_sun_into_a_dark_winter(settings):
    sun = SUN_FROM_6_TO_18 * (np.arange(8760) >= 30 * 24)
    one = steady(settings).under(sun)
    without, _ = run(one, design(pv=4, battery=12))
    stored, _ = run(one, design(pv=4, battery=12, electrolyser=2, tank=1600, fuel_cell=1))
    assert without.served_share == pytest.approx(335 / 365, abs=0.001)
    assert stored.served_share == pytest.approx(1)


@pytest.fixture(scope="module")
def village(settings):
    return case(100, settings, given_wind_m_s=7.0).offering(hydro_km=2.0)


@given(
    sizes=st.lists(st.sampled_from([0, 0.3, 1, 3]), min_size=8, max_size=8),
    traits=st.tuples(*[st.booleans()] * 4),
)
def test_energy_balances_in_every_hour(village, sizes, traits):
    cycling, lead_acid, distributed, dc = traits
    typical = np.array([30, 80, 8, 5, 2, 4, 500, 3])
    wanted = Configuration(plant.DIESEL, cycle_charging=cycling, lead_acid=lead_acid).design(
        typical * np.array([sizes]), distributed=distributed
    )
    sites = village.sites._replace(dc=np.array([dc]))
    years = reference_years(village.load.growth, village.settings)
    hours = simulation.trace(sites, wanted, years, village.conditions)

    given_kw = hours[["pv_kw", "wind_kw", "hydro_kw", "engine_kw", "discharge_kw", "fuel_cell_kw"]]
    taken_kw = hours[["served_kw", "charge_kw", "electrolyser_kw", "spilled_kw", "losses_kw"]]
    np.testing.assert_allclose(given_kw.sum(axis=1), taken_kw.sum(axis=1), atol=1e-3)
    cell = village.settings.battery.lead_acid if lead_acid else village.settings.battery.lithium
    gain = hours["charge_kw"] * cell.round_trip_efficiency - hours["discharge_kw"]
    np.testing.assert_allclose(hours["stored_kwh"].diff()[1:], gain[1:], atol=1e-3)
    assert hours.min().min() > -1e-3
    assert hours["stored_kwh"].max() <= wanted.sizes[0, plant.BATTERY] * cell.max_depth + 1e-3

    # The vector code, which leaves out what a plant lacks, agrees with these hours.
    served = simulation.simulate(sites, wanted, years, village.conditions).served_share[0, -1]
    assert served == pytest.approx(hours["served_kw"].sum() / hours["demand_kw"].sum(), abs=1e-3)
