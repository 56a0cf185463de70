"""Any price that the settings let be 0 gives a plan, with no division by zero."""

import re

import numpy as np
import pandas as pd
import pytest

from lastpole import InputError, demand
from lastpole.inputs.tables import Layers
from lastpole.settings.load import flatten, with_changes
from tests.builders import communities
from tests.grid.world import NOBODY, TODAY, grid_row, line, off_grid_at, plan_for, village_networks

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

VILLAGES = communities(
    [60, 60, 900, 5, 300],
    [0.0, 2.0, 60.0, 9.0, -4.0],
    new_connections=[60, 60, 900, 5, 100],
    supplied=np.arange(5) == 4,
    forced_technology=[None, None, None, "grid_extension", None],
)
LAYERS = Layers(grid=pd.concat([grid_row(kv=11), grid_row(line((61, -5), (61, 5)), 132)]))


def _may_be_zero(key):
    try:
        return bool(with_changes(TODAY, {key: 0}))
    except InputError:
        return False


def all_prices_at_zero():
    priced = re.compile(r"(grid|mv|routing)\..*(usd|cost|upkeep|billing|lines_per_mw)")
    keys = [key for key in flatten(TODAY) if priced.match(key) and _may_be_zero(key)]
    assert "grid.generation_cost_per_kwh" in keys
    return dict.fromkeys([*keys, "finance.discount_rate"], 0)


@pytest.mark.parametrize("off_grid_lcoe", [0.0, 0.5])
@pytest.mark.parametrize("network_usd", [0.0, 9000.0])
def test_free_energy_wires_and_plants_give_finite_figures(off_grid_lcoe, network_usd):
    settings = with_changes(TODAY, all_prices_at_zero())
    load, index = demand.estimate(VILLAGES, None, settings), VILLAGES.index
    networks = village_networks(index, network_usd, network_usd, 0.03)
    off_grid = off_grid_at(np.full(5, off_grid_lcoe), np.full(5, 1e5), index)
    choice = plan_for(VILLAGES, load, networks, off_grid, LAYERS, NOBODY, settings, 0.1).choice
    assert not np.isinf(choice.select_dtypes(float)).any(axis=None)
    assert choice["lcoe"].notna().all()
    assert choice["lcoe_margin"][choice["lcoe"] == 0].isna().all()
    assert (choice["technology"].iloc[0] == "grid_extension") == (off_grid_lcoe > 0)
