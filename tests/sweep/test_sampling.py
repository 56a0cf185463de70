"""The settings that the draws sample."""

import numpy as np
import pytest

from lastpole import InputError
from lastpole.settings.load import load_settings, with_changes
from lastpole.sweep.sampling import drawn_settings, sample

PV, BATTERY = "pv.cost_per_kwp", "battery.cost_per_kwh"


def draws(count=40, code="NG", **overrides):
    settings = load_settings(code, overrides=overrides)
    return sample(drawn_settings(settings, code), count, settings)


def column(changes, key):
    return np.array([each[key] for each in changes])


def test_values_follow_the_triangle_with_one_in_each_equal_step():
    values = np.sort(column(draws(100, **{PV: 400, f"sweep.ranges.{PV}": [300, 700]}), PV))
    below = (values - 300) ** 2 / (400 * 100)
    above = 1 - (700 - values) ** 2 / (400 * 300)
    assert (np.where(values < 400, below, above) * 100).astype(int).tolist() == list(range(100))
    assert values.mean() == pytest.approx((300 + 400 + 700) / 3, rel=0.002)


def test_a_seed_fixes_the_draws_and_one_range_does_not_disturb_another():
    first = draws()
    assert first == draws() != draws(**{"sweep.seed": 1})
    shut = draws(**{f"sweep.ranges.{PV}": []})
    assert PV not in shut[0] and (column(shut, BATTERY) == column(first, BATTERY)).all()


def test_settings_are_independent_but_a_catalogues_entries_move_together():
    changes = draws(200)
    small, large = (column(changes, f"home_systems.kits.tier_{n}.price_usd") for n in (1, 4))
    assert (small.argsort() == large.argsort()).all()
    assert abs(np.corrcoef(column(changes, PV), column(changes, BATTERY))[0, 1]) < 0.2


def test_a_value_that_the_planner_gives_is_not_drawn():
    assert BATTERY in draws(1)[0] and BATTERY not in draws(1, **{BATTERY: 250})[0]


def test_the_spread_narrows_every_range_and_zero_shuts_them():
    values = column(draws(100, **{"sweep.spread": 0.5}), BATTERY)
    assert 414 - 117 / 2 < values.min() < 370 and 470 < values.max() < 414 + 136 / 2
    assert draws(3, **{"sweep.spread": 0}) == [{}, {}, {}]


def test_whole_numbers_stay_whole_and_lists_are_scaled():
    ranges = {"finance.horizon_years": [15, 25], "demand.tier_kwh_year": [0.5, 2]}
    changes = draws(**{"sweep.ranges": ranges})
    assert {type(each["finance.horizon_years"]) for each in changes} == {int}
    tiers = column(changes, "demand.tier_kwh_year")
    assert (
        tiers[:, 2] / tiers[:, 0] == pytest.approx(365 / 20, rel=1e-4) and np.ptp(tiers[:, 0]) > 15
    )


@pytest.mark.parametrize("code", ["NG", "TZ", "NP"])
def test_every_draw_of_the_shipped_ranges_is_a_possible_study(code):
    settings = load_settings(code)
    for changes in draws(20, code):
        assert with_changes(settings, changes) != settings


def test_the_regions_hours_move_with_the_countrys():
    grid = with_changes(load_settings("NG"), draws(1)[0]).grid
    assert grid.hours_per_day != 5.6
    assert grid.hours_by_region["Kano"] == pytest.approx(3.2 * grid.hours_per_day / 5.6)


@pytest.mark.parametrize(
    ("key", "given", "message"),
    [
        ("pv.cost_per_kw", [1, 2], "perhaps to pv.cost_per_kwp"),
        (PV, [500, 300], "is no range"),
        (PV, 300, "is no range"),
        (PV, [300, 400, 500], "is no range"),
        (PV, [300, "much", 500], "is no range"),
        (PV, [900, 1000], "leaves out the study's own value, 340"),
        ("finance.discount_rate", [0.05, 12], "write 0.12 for 12%"),
        ("battery.chemistry", [1, 2], "which is no number"),
        ("demand.rural_tier_shares", [0.5, 1.5], "add up to"),
    ],
)
def test_a_bad_range_is_refused_by_name(key, given, message):
    with pytest.raises(InputError) as refusal:
        draws(**{f"sweep.ranges.{key}": given})
    assert str(refusal.value).startswith(f"sweep.ranges.{key}") and message in str(refusal.value)
