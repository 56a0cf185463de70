"""Chooses each community's technology, once the lines are planned."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.economics.options import MINI_GRID, STAND_ALONE, TECHNOLOGIES
from lastpole.grid import grid_costs
from lastpole.grid.budgets import Budgets
from lastpole.grid.overrides import Overrides
from lastpole.grid.planner import Connections
from lastpole.offgrid.tables import OffGridCosts
from lastpole.settings.sections.extension import ExtensionSettings

EXISTING, EXTENDED, MINI, ALONE = range(len(TECHNOLOGIES))  # places in TECHNOLOGIES


@dataclass(frozen=True)
class Choices:
    """Each community's place in TECHNOLOGIES, and the COST tables of the three options.

    One that is `served` has a mini-grid or home systems, and no customer left to connect.
    """

    chosen: Ints
    served: Bools
    forced_off_grid: Bools
    connections: Connections
    grid: pd.DataFrame
    off_grid: OffGridCosts

    @property
    def on_grid(self) -> Bools:
        """Marks the communities that have the grid, or get it."""
        return self.chosen <= EXTENDED

    def cost(self, name: str) -> Floats:
        """Reads a COST column of each community's chosen option."""
        tables = (self.grid, self.grid, self.off_grid.mini_grid, self.off_grid.stand_alone)
        return np.choose(self.chosen, [table[name].to_numpy() for table in tables])

    def runner_up_lcoe(self) -> Floats:
        """Finds the lowest LCOE of the options not chosen. A grid that limits rule out is none."""
        mini, alone = (
            t["lcoe"].to_numpy() for t in (self.off_grid.mini_grid, self.off_grid.stand_alone)
        )
        grid = self.grid["lcoe"].to_numpy()
        ruled_out = ~self.forced_off_grid & (grid < self.cost("lcoe"))
        other = np.where(self.chosen == MINI, alone, mini)
        off_grid_runner_up = np.fmin(other, np.where(ruled_out, np.nan, grid))
        return np.where(self.on_grid, np.fmin(mini, alone), off_grid_runner_up)


def choose(
    budgets: Budgets,
    off_grid: OffGridCosts,
    connections: Connections,
    overrides: Overrides,
    settings: ExtensionSettings,
) -> Choices:
    """Gives each community the option that is forced, or there already, or else the cheapest."""
    places, load = budgets.communities, budgets.load
    served = places["supplied_by"].isin([MINI_GRID, STAND_ALONE]).to_numpy(bool)
    served = served & (load.sites["customers"].to_numpy() == 0)
    cases = [
        (overrides.mini_grid, MINI),
        (overrides.stand_alone, ALONE),
        (places["supplied"].to_numpy(), EXISTING),
        (served & places["supplied_by"].isin([MINI_GRID]).to_numpy(bool), MINI),
        (connections.connected, EXTENDED),
        (mini_grid_is_best(off_grid), MINI),
    ]
    chosen = np.select([holds for holds, _ in cases], [code for _, code in cases], ALONE)
    networks, service = budgets.grid_networks, budgets.service
    grid = grid_costs.grid_cost(load, networks, service, connections.charges, settings)
    forced = overrides.mini_grid | overrides.stand_alone
    return Choices(chosen, served, forced, connections, grid, off_grid)


def mini_grid_is_best(off_grid: OffGridCosts) -> Bools:
    """Marks where a mini-grid can serve, and home systems cost no less or cannot."""
    mini, alone = off_grid.mini_grid["lcoe"].to_numpy(), off_grid.stand_alone["lcoe"].to_numpy()
    return np.isfinite(mini) & ~(alone < mini)


def technology_names(chosen: Ints, where: Bools | None = None) -> pd.arrays.ArrowStringArray:
    """Names places in TECHNOLOGIES; NULL outside `where`."""
    codes = pa.array(chosen, mask=None if where is None else ~where)
    return pd.arrays.ArrowStringArray(pa.array(TECHNOLOGIES).take(codes))
