"""The plan with dearer off-grid supply, which finds the sites at risk from the grid."""

import numpy as np
import pytest

from lastpole import demand, grid
from lastpole.communities.tables import Communities
from lastpole.grid import second_plan
from lastpole.inputs.tables import Layers
from lastpole.runtime.workspace import open_workspace
from tests.builders import communities
from tests.grid.world import NOBODY, grid_row, study

# Two villages that just fail to pay for 10.5 km together, one forced off the grid, one that is
# hopeless, one just beyond the reach, and one that hangs on a supplied town.
EAST, NORTH = [10, 10.5, 10, 30, 52, -200, -203], [0, 0, 30, -30, -55, 0, 0]
AFFORDS_KM = [5.2, 5.2, 9.95, 1, 60, 0, 2.99]
TAKEN = [True, True, False, False, True, True]


@pytest.mark.parametrize("most", [30_000, 6], ids=["whole", "around the sites"])
def test_it_finds_the_sites_that_the_grid_then_takes(most, tmp_path, monkeypatch):
    monkeypatch.setattr(second_plan, "_MOST_COMMUNITIES", most)
    forced = [None, None, "mini_grid", None, None, None, None]
    supplied = np.arange(7) == 5
    places = communities([200] * 7, EAST, NORTH, forced_technology=forced, supplied=supplied)
    first = study(places, AFFORDS_KM)
    assert not first.on_grid.any()
    load, sites = demand.estimate(places, None, first.settings), np.flatnonzero(~supplied)
    found = Communities(places, NOBODY, None, 7)
    arguments = (found, load, first.networks, first.off_grid, Layers(grid=grid_row()))
    with open_workspace(tmp_path / "work", workers=1) as work:
        taken, unchanged = (
            grid.replan(work, *arguments, first.settings, first.plan, sites, margin)
            for margin in (0.1, 0.0)
        )
    assert list(taken) == TAKEN
    assert not unchanged.any()
