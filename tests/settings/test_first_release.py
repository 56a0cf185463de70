"""`first_release` gives the values of lastpole 0.1.

first_release.json.xz holds what that release loaded in general, for Nigeria, and for Nigeria under
its scenario world_bank_2016. Never make it again.
"""

import json
import lzma
from pathlib import Path

import pytest

from lastpole.settings.load import flatten, load_settings, of_a_study, stored_settings

RELEASED = json.loads(
    lzma.decompress(Path(__file__).with_name("first_release.json.xz").read_bytes())
)


def differences(settings, released):
    values = of_a_study(settings)
    return {key: (old, values.get(key)) for key, old in released.items() if values.get(key) != old}


@pytest.mark.parametrize("code", [None, "NG", "KE", "NP"])
def test_the_scenario_gives_every_released_value(code):
    released = RELEASED.get(code, RELEASED["general"])
    assert differences(load_settings(code, "first_release"), released) == {}


def test_the_scenario_takes_nothing_from_the_table_of_countries():
    assert load_settings("KE", "first_release") == stored_settings({})


def test_the_2016_scenario_keeps_its_values():
    changed = differences(load_settings("NG", "world_bank_2016"), RELEASED["world_bank_2016"])
    # A kit has fixed proportions, so the scenario must itself make its free battery large.
    assert changed == {"home_systems.typical_battery_days": (1, 5)}


def test_a_stored_result_behaves_as_released_in_what_it_did_not_record():
    assert differences(stored_settings(RELEASED["NG"]), RELEASED["NG"]) == {}
    assert stored_settings({}).battery.cost_per_kwh == 314


def test_a_stored_result_of_today_keeps_todays_values():
    today = load_settings("NG")
    assert stored_settings(flatten(today)) == today
