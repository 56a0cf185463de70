"""The modelled year of outages."""

import numpy as np
import pytest

from lastpole.offgrid.backup.outages import grid_rank
from lastpole.settings.sections.offgrid import Outages


def is_on(hours_per_day, persistence_hours=12, seed=1):
    return grid_rank(Outages(persistence_hours=persistence_hours, seed=seed)) < hours_per_day / 24


@pytest.mark.parametrize("hours", [0, 0.24, 6.6, 20, 24])
def test_the_grid_is_on_for_its_hours_at_every_time_of_day_and_in_every_season(hours):
    on = is_on(hours).reshape(365, 24)
    assert 24 * on.mean() == pytest.approx(hours, abs=0.02)
    assert on.mean(axis=0) == pytest.approx(hours / 24, abs=0.005)
    assert on[212:243].mean() == pytest.approx(hours / 24, abs=0.005)


def test_more_persistence_gives_fewer_and_longer_outages():
    per_day = [np.sum(np.diff(1 * is_on(6.6, hours)) < 0) / 365 for hours in (1, 12, 100)]
    # An AR(1) process falls through this level 3.8 times a day at 1 hour, and 1.3 times at 12.
    assert per_day[:2] == pytest.approx([3.8, 1.3], rel=0.2)
    assert per_day[2] < 0.7 * per_day[1]


def test_the_seed_chooses_the_year():
    assert (is_on(12) != is_on(12, seed=2)).mean() > 0.3
