"""The second plan, which finds the mini-grids that the grid may take."""

import numpy as np

from tests.builders import communities
from tests.grid.world import said, study

# Two villages that just fail to pay for 10.5 km together, one forced off the grid, one that is
# hopeless, one just beyond the reach, a supplied town, and a village that could hang on that.
EAST, NORTH = [10, 10.5, 10, 30, 52, -200, -203], [0, 0, 30, -30, -55, 0, 0]
AFFORDS_KM = [5.2, 5.2, 9.95, 1, 60, 0, 2.99]
FORCED = [None, None, "mini_grid", None, None, None, None]
PLACES = communities([200] * 7, EAST, NORTH, forced_technology=FORCED, supplied=np.arange(7) == 5)


def flags(plan):
    return plan.choice["grid_risk"].to_numpy(object, na_value=None).tolist()


def test_every_mini_grid_is_checked_and_those_that_the_grid_then_takes_are_flagged():
    result = study(PLACES, AFFORDS_KM, margin=0.1)
    assert not result.on_grid.any()
    assert flags(result.plan) == [True, True, False, False, True, None, True]
    assert "would take 4 of 6 mini-grids" in said(result.plan)["choice.grid_risk"]


def test_with_no_margin_nothing_is_at_risk():
    plan = study(PLACES, AFFORDS_KM, margin=0.0).plan
    assert flags(plan) == [*[False] * 5, None, False]
    assert "choice.grid_risk" not in said(plan)


def test_without_a_second_plan_no_site_is_called_safe():
    assert flags(study(PLACES, AFFORDS_KM).plan) == [None] * 7
