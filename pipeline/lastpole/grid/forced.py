"""Tells the search for lines of the planner's own choices, so that it plans around them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lastpole.common.schema import Bools, Floats
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.grid import grid_costs
from lastpole.grid.budgets import Budgets
from lastpole.grid.tables import Forced
from lastpole.offgrid.tables import OffGridCosts
from lastpole.settings.sections.extension import ExtensionSettings

# More than any one line can cost, so that the search always connects a forced community.
_FORCED_BUDGET_USD = 1e9


def find(
    budgets: Budgets, off_grid: OffGridCosts, grid_km: Floats, settings: ExtensionSettings
) -> Forced:
    """Reads `forced_technology`, which comes first, and `grid.force_within_km`."""
    places, within_km = budgets.communities, settings.grid.force_within_km
    wanted, needs_line = places["forced_technology"], np.isfinite(budgets.budget_usd)

    def wants(technology: str) -> Bools:
        return wanted.isin([technology]).to_numpy(bool)

    near = (within_km > 0) & (grid_km <= within_km) & wanted.isna().to_numpy()
    return Forced(
        grid=wants(GRID_EXTENSION) & needs_line,
        mini_grid=wants(MINI_GRID) & off_grid.mini_grid["lcoe"].notna().to_numpy(),
        stand_alone=wants(STAND_ALONE) & off_grid.stand_alone["lcoe"].notna().to_numpy(),
        near_grid=near & needs_line & (_allowance_usd(budgets, settings) > 0),
    )


def apply(budgets: Budgets, forced: Forced, settings: ExtensionSettings) -> Budgets:
    """Changes the budgets, so that the search makes those choices and its neighbours see them."""
    usd = budgets.budget_usd.copy()
    near = forced.near_grid
    usd[near] = np.maximum(usd, _allowance_usd(budgets, settings))[near]
    usd[forced.grid] = _FORCED_BUDGET_USD
    usd[forced.off_grid & np.isfinite(usd)] = 0
    return replace(budgets, budget_usd=usd, forced=forced.grid)


def _allowance_usd(budgets: Budgets, settings: ExtensionSettings) -> Floats:
    """Finds the present cost of the lines that fit within the rule's investment per household."""
    households = budgets.communities["new_connections"].to_numpy()
    most_usd = settings.grid.force_up_to_usd_per_household * households
    left_usd = most_usd - budgets.no_line["capex_usd"].to_numpy()
    return left_usd * grid_costs.lifetime_per_dollar(settings)
