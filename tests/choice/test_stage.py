"""The choice is made on equal service, and the plan holds what is bought."""

from dataclasses import replace

import numpy as np
import pytest

from lastpole import demand
from lastpole.inputs.tables import Layers
from tests.builders import communities
from tests.grid.world import DEFAULTS, NOBODY, off_grid_at, plan_for, village_networks


def test_smaller_kits_lower_the_cost_of_home_systems_but_win_them_no_place():
    villages = communities([50, 50], [0.0, 9.0])
    costs = off_grid_at(np.array([0.5, 0.5]), np.full(2, 1e5), villages.index)
    # Home systems cost $1.00/kWh for equal service, against $0.50 and $1.50 for mini-grids.
    mini_grid = costs.mini_grid.mul([1, 3], axis=0)
    costs = replace(costs, mini_grid=mini_grid, home_systems=costs.stand_alone / 10)
    load = demand.estimate(villages, None, DEFAULTS)
    networks = village_networks(villages.index, 900.0, 1000.0, 0.02)
    choice = plan_for(villages, load, networks, costs, Layers(), NOBODY, DEFAULTS).choice
    assert list(choice["technology"]) == ["mini_grid", "stand_alone"]
    assert list(choice["npc_usd"]) == pytest.approx([50_000, 10_000])
    assert list(choice["lcoe_margin"]) == pytest.approx([1.0, 0.5])
