import numpy as np
import pandas as pd

from lastpole.common.notes import Caution
from lastpole.programme import grid_risk

WINNERS, LISTED = np.array([3, 5, 8, 9]), np.array([2, 1])


def flags(settings, communities, replan=lambda rows, margin: rows * margin > 0.6):
    short_list = settings.short_list.model_copy(update={"grid_check_communities": 10})
    found = grid_risk.flag(WINNERS, LISTED, communities, replan, short_list)
    sites = pd.DataFrame({"grid_risk": found, "customers": 100, "population": 500.0})
    return found.to_numpy(object, na_value=None).tolist(), grid_risk.notes(sites, short_list)


def test_a_small_study_checks_every_mini_grid(settings):
    found, (note,) = flags(settings, communities=10)
    assert found == [False, False, True, True]
    assert isinstance(note, Caution)
    assert "2 of the 4 mini-grids checked, with 200 connections" in note


def test_a_large_study_checks_the_short_list_and_calls_no_other_site_safe(settings):
    found, notes = flags(settings, communities=11)
    assert found == [None, False, True, None]
    assert "unknown for the other 2" in notes[-1]


def test_without_a_second_plan_nothing_is_known(settings):
    assert flags(settings, communities=10, replan=None) == ([None] * 4, [])
