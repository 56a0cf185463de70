"""Chooses each community's technology from the three options."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.economics.options import MINI_GRID, STAND_ALONE, TECHNOLOGIES
from lastpole.grid.tables import GridOption
from lastpole.offgrid.tables import OffGridCosts

EXISTING, EXTENDED, MINI, ALONE = range(len(TECHNOLOGIES))  # places in TECHNOLOGIES


@dataclass(frozen=True)
class Choices:
    """Each community's `customers` to connect, its options, and the place in TECHNOLOGIES chosen.

    One that is `served` has a mini-grid or home systems, and no customer left to connect.
    """

    communities: pd.DataFrame
    customers: Ints
    grid: GridOption
    off_grid: OffGridCosts
    chosen: Ints
    served: Bools

    @property
    def on_grid(self) -> Bools:
        """Marks the communities that have the grid, or get it."""
        return self.chosen <= EXTENDED

    @property
    def off_grid_lcoe(self) -> Floats:
        """Gives the lower LCOE of the two off-grid options."""
        return np.fmin(
            self.off_grid.mini_grid["lcoe"], self.off_grid.stand_alone["lcoe"]
        ).to_numpy()

    def cost(self, name: str) -> Floats:
        """Reads a COST column of each community's chosen option, as the programme buys it."""
        return self._of_chosen(name, self.off_grid.home_systems)

    def compared(self, name: str) -> Floats:
        """Reads that column for equal service, on which the options are compared."""
        return self._of_chosen(name, self.off_grid.stand_alone)

    def _of_chosen(self, name: str, home_systems: pd.DataFrame) -> Floats:
        tables = (self.grid.cost, self.grid.cost, self.off_grid.mini_grid, home_systems)
        return np.choose(self.chosen, [table[name].to_numpy() for table in tables])

    def runner_up_lcoe(self) -> Floats:
        """Finds the lowest LCOE of the options not chosen. A grid that limits rule out is none."""
        options = (self.grid.cost, self.off_grid.mini_grid, self.off_grid.stand_alone)
        grid, mini, alone = (table["lcoe"].to_numpy() for table in options)
        ruled_out = ~self.grid.forced.off_grid & (grid < self.compared("lcoe"))
        other = np.where(self.chosen == MINI, alone, mini)
        off_grid_runner_up = np.fmin(other, np.where(ruled_out, np.nan, grid))
        return np.where(self.on_grid, self.off_grid_lcoe, off_grid_runner_up)

    def margin(self) -> Floats:
        """Finds the runner-up's LCOE over the chosen one's, less 1; NaN where that one is free."""
        own = self.compared("lcoe")
        return self.runner_up_lcoe() / np.where(own > 0, own, np.nan) - 1

    def break_even_km(self, no_line: pd.DataFrame) -> Floats:
        """Finds how much standard line the grid can bear, given its LCOE and energy with none."""
        usd = (self.off_grid_lcoe - no_line["lcoe"].to_numpy()) * no_line["present_kwh"].to_numpy()
        km = np.maximum(usd, 0) / self.grid.line_usd_per_km
        return np.where(self.communities["supplied"], np.nan, km)


def decide(
    communities: pd.DataFrame, customers: Ints, grid: GridOption, off_grid: OffGridCosts
) -> Choices:
    """Gives each community the option that is forced, or there already, or else the cheapest."""
    supplied_by = communities["supplied_by"]
    served = supplied_by.isin([MINI_GRID, STAND_ALONE]).to_numpy(bool) & (customers == 0)
    cases = [
        (grid.forced.mini_grid, MINI),
        (grid.forced.stand_alone, ALONE),
        (communities["supplied"].to_numpy(), EXISTING),
        (served & supplied_by.isin([MINI_GRID]).to_numpy(bool), MINI),
        (grid.connections["connected"].to_numpy(), EXTENDED),
        (mini_grid_is_best(off_grid), MINI),
    ]
    chosen = np.select([holds for holds, _ in cases], [code for _, code in cases], ALONE)
    return Choices(communities, customers, grid, off_grid, chosen, served)


def mini_grid_is_best(off_grid: OffGridCosts) -> Bools:
    """Marks where a mini-grid can serve, and home systems cost no less or cannot."""
    mini, alone = off_grid.mini_grid["lcoe"].to_numpy(), off_grid.stand_alone["lcoe"].to_numpy()
    return np.isfinite(mini) & ~(alone < mini)


def technology_names(chosen: Ints, where: Bools | None = None) -> pd.arrays.ArrowStringArray:
    """Names places in TECHNOLOGIES; NULL outside `where`."""
    codes = pa.array(chosen, mask=None if where is None else ~where)
    return pd.arrays.ArrowStringArray(pa.array(TECHNOLOGIES).take(codes))
