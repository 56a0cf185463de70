"""The grid's hours: which value holds where, and the path that they follow."""

import numpy as np
import pandas as pd
import pytest

from lastpole.economics import grid_supply
from lastpole.settings.load import load_settings, with_changes

HOURS = {
    "grid.hours_per_day": 6,
    "grid.hours_by_region": {"Kano": 3},
    "grid.target_hours_per_day": 20,
    "grid.improvement_years": 10,
}
REGIONS = pd.Series(["Kano", "KANO State", "Oyo", None], dtype="string")
GIVEN = [12, np.nan, np.nan, np.nan]


def grid(config=None, **changes):
    changes = {f"grid.{name}": value for name, value in changes.items()}
    hours = {k: v for k, v in HOURS.items() if config is None or "target" not in k}
    return load_settings(None, config, hours | changes).grid


def test_a_row_comes_before_its_region_and_that_before_the_general_hours():
    assert list(grid_supply.hours_today(GIVEN, REGIONS, grid())) == [12, 3, 6, 6]


def test_hours_rise_in_equal_steps_to_the_target_and_never_fall():
    hours = grid_supply.hours_by_year([5, 22, np.nan], grid(), 20)
    assert list(hours[0, [0, 1, 5, 10, 19]]) == pytest.approx([5, 6.5, 12.5, 20, 20])
    assert (hours[1] == 22).all()
    assert hours[2, 0] == 6


def test_with_no_years_of_improvement_the_target_holds_at_once():
    assert (grid_supply.hours_by_year([5], grid(improvement_years=0), 20) == 20).all()


def test_availability_replaces_all_the_hours():
    fixed = grid(availability=0.5)
    assert (grid_supply.hours_today(GIVEN, REGIONS, fixed) == 12).all()
    assert (grid_supply.hours_by_year([3, 24], fixed, 20) == 12).all()


@pytest.mark.parametrize(
    ("scenario", "hours"),
    [("grid_never_better", 3), ("grid_always_on", 24), ("unreliable_grid", 6.6)],
)
def test_the_scenarios_hold_the_hours_level(scenario, hours):
    assert grid_supply.hours_by_year([3], grid(scenario), 20) == pytest.approx(hours)


def test_a_region_s_hours_are_found_however_its_name_is_typed(settings):
    hours = {"Luapula Province": 3, "north-western": 5, "Kano State": 4}
    changes = {"grid.availability": "by_hours", "grid.hours_by_region": hours}
    regions = pd.Series(["Luapula", "North Western Region", "KANO"])
    found = grid_supply.hours_today([np.nan] * 3, regions, with_changes(settings, changes).grid)
    assert found.tolist() == [3, 5, 4]


def test_a_misspelt_region_is_warned_of(settings):
    hours = {"Kaddouna": 3, "Kano State": 4, "Lagos": 9}
    changes = {"grid.availability": "by_hours", "grid.hours_by_region": hours}
    places = pd.DataFrame(
        {"region": ["Kaduna", "Kano", "Kogi"], "population": 500.0, "new_connections": 100}
    )
    (warning,) = grid_supply.misspelt_regions(places, with_changes(settings, changes).grid)
    assert (warning.figures, warning.connections) == (
        {"written": "Kaddouna", "region": "Kaduna"},
        100,
    )
