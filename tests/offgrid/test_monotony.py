"""More choice never costs more, and a worse input never costs less."""

from functools import reduce

import numpy as np
import pytest

from lastpole import offgrid
from lastpole.settings.load import load_settings, with_changes
from tests.offgrid.sites import case, varied

# The search is not exhaustive: a cost may fall by this share.
NOISE = 0.003
WORSE = [
    "diesel.upkeep_per_kw_hour",
    "diesel.price_per_litre",
    "pv.ageing_per_year",
    "pv.cost_per_kwp",
    "battery.cost_per_kwh",
    "battery.upkeep_share",
    "sun.soiling_loss",
]


@pytest.fixture(scope="module")
def nigeria():
    return load_settings("NG")


def a_tenth_more(settings, key):
    return with_changes(settings, {key: 1.1 * reduce(getattr, key.split("."), settings)})


def off_grid_lcoe(settings):
    found = varied(20, settings, seed=8).supply()
    return np.concatenate([found.mini_grid["lcoe"], found.stand_alone["lcoe"]])


def town_lcoe(settings):
    """Towns with a backup. The first one's cost has two valleys, at 1.5 and 4 hours of battery."""
    place = {"lon": 8.8, "lat": 11.7, "given_ghi_kwh_m2_year": 2220.0, "urban": True}
    hours = [3.2, 1.0, 6.6, 9.0, 15.0]
    return case([20_000, 900, 3000, 5000, 2000], settings, grid_hours=hours, **place).grid_lcoe()


@pytest.mark.parametrize("lcoe", [off_grid_lcoe, town_lcoe])
@pytest.mark.parametrize("key", WORSE)
def test_a_worse_input_never_costs_less(nigeria, lcoe, key):
    assert (lcoe(a_tenth_more(nigeria, key)) >= (1 - NOISE) * lcoe(nigeria)).all()


@pytest.mark.parametrize(
    "key", ["diesel.upkeep_per_kw_hour", "sun.soiling_loss", "pv.ageing_per_year"]
)
def test_a_backup_is_not_left_in_the_wrong_valley(nigeria, key):
    assert town_lcoe(a_tenth_more(nigeria, key))[0] > town_lcoe(nigeria)[0]


@pytest.mark.parametrize("lcoe", [off_grid_lcoe, town_lcoe])
@pytest.mark.parametrize(
    ("fewer", "more", "noise"),
    [
        ({"diesel.enabled": False}, {}, 0),
        ({}, {"battery.chemistry": "cheapest"}, NOISE),
        ({"architecture.storage": "central"}, {}, NOISE),
        ({"mini_grid.dispatch": "load_following"}, {}, NOISE),
    ],
)
def test_more_choice_never_costs_more(nigeria, lcoe, fewer, more, noise):
    narrow, wide = (lcoe(with_changes(nigeria, changes)) for changes in (fewer, more))
    assert (wide <= (1 + noise) * narrow).all()


@pytest.mark.parametrize("price", [380, 422, 460])
def test_allowing_diesel_does_not_lose_a_towns_solar_plant(nigeria, price):
    place = {"lon": 8.06, "lat": 10.18, "given_ghi_kwh_m2_year": 2000.0, "urban": True}
    town = case(2200, nigeria, **place).changed({"battery.cost_per_kwh": price})
    assert town.best()["lcoe"] <= town.changed({"diesel.enabled": False}).best()["lcoe"]


def test_a_lead_acid_backup_wears_at_its_own_pace_when_lithium_is_allowed_too(nigeria):
    cheap = {"battery.lead_acid.price_factor": 0.1, "diesel.enabled": False}
    town = case(3000, with_changes(nigeria, cheap), grid_hours=3.0)
    alone, both = (
        town.changed({"battery.chemistry": x}).firmed().backup for x in ("lead_acid", "cheapest")
    )
    assert both["battery_kwh"].item() == pytest.approx(alone["battery_kwh"].item())


def test_a_near_tie_with_a_very_different_plant_is_flagged(nigeria):
    """As fuel gets cheaper, a plant that burns much of it catches up with the solar one."""
    km = np.linspace(0, 250, 40)
    some = case([1500] * len(km), nigeria, road_distance_km=km, mapped=True)
    found = some.changed({"diesel.price_per_litre": 0.6}).supply()
    rows = found.mini_grid.join(found.plants)
    tied = rows[rows["close_rival"].notna()]
    assert 0 < len(tied) < len(rows) / 2
    assert (tied["close_rival_lcoe"] / tied["lcoe"]).between(1, 1.01).all()
    switch = rows["renewable_fraction"].diff().idxmax()
    assert {switch - 1, switch} & set(tied.index)


def test_the_reliability_curve_never_lies_above_the_chosen_plant(nigeria):
    one = case(300, nigeria)
    found = one.supply()
    chosen = found.mini_grid.join(found.plants).assign(lcoe=lambda row: 0.97 * row["lcoe"])
    curve = offgrid.reliability_curve(*one.arguments, targets=(0.9, 0.95, 0.9999), chosen=chosen)
    at_chosen = np.interp(chosen["served_fraction"], curve["reliability"], curve["lcoe"])
    assert at_chosen == chosen["lcoe"].item() < curve["lcoe"].iloc[-1]
    assert curve["lcoe"].is_monotonic_increasing
