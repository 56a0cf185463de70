"""Plans again with off-grid supply a little dearer, to find the sites that the grid then takes."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints, stack
from lastpole.communities.tables import Communities
from lastpole.demand.tables import Load
from lastpole.geometry import geo
from lastpole.grid import overrides
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets, line_budgets
from lastpole.grid.planner import Planner
from lastpole.grid.tables import Plan
from lastpole.inputs.tables import Layers
from lastpole.offgrid.tables import OffGridCosts
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.extension import ExtensionSettings

# Where more communities than this have the grid or can pay for it, the nearest are planned.
_MOST_COMMUNITIES = 30_000
# Even a site beside the grid shares its feeder with communities about this far beyond it.
_BEYOND_KM = 5.0


def replan(
    work: Workspace,
    communities: Communities,
    load: Load,
    grid_networks: pd.DataFrame,
    off_grid: OffGridCosts,
    layers: Layers,
    settings: ExtensionSettings,
    plan: Plan,
    sites: Ints,
    margin: float,
) -> Bools:
    """Tells which `sites` (row positions) the grid takes if off-grid costs and its reach grow.

    Both grow by the share `margin`. Forced choices stay forced.
    """
    grid = settings.grid.model_copy(
        update={"max_reach_km": settings.grid.max_reach_km * (1 + margin)}
    )
    settings = settings.model_copy(update={"grid": grid})
    budgets = line_budgets(communities.table, load, grid_networks, off_grid, settings, margin)
    grid_km = plan.choice["grid_distance_km"].to_numpy()
    forced = overrides.find(budgets, off_grid, grid_km, settings)
    budgets = overrides.apply(budgets, forced, settings)
    hopeful = sites[(budgets.budget_usd[sites] > 0) & plan.grid["lcoe"].notna().to_numpy()[sites]]
    if not len(hopeful):
        return np.zeros(len(sites), dtype=bool)
    rows = _around(budgets, hopeful, grid_km, grid.max_reach_km)
    supplied = communities.table["supplied"].to_numpy().copy()
    supplied[rows] = False
    outside = stack([communities.outside, communities.table[supplied]], keep_index=True)
    budgets = budgets.take(rows)
    planner = Planner(budgets, GridAccess(budgets, outside, layers, settings))
    planner.search(work)
    return np.isin(sites, rows[planner.connected()])


def _around(budgets: Budgets, sites: Ints, grid_km: Floats, reach_km: float) -> Ints:
    """Lists the rows to plan: all, or those nearest to the sites for their way to the grid."""
    places, able = budgets.communities, budgets.budget_usd > 0
    if len(able) <= _MOST_COMMUNITIES:
        return np.arange(len(able))
    rows = np.flatnonzero(able | places["supplied"].to_numpy())
    if len(rows) <= _MOST_COMMUNITIES:
        return rows
    xyz = geo.to_xyz(places["lon"], places["lat"])
    metres, site = cKDTree(xyz[sites]).query(xyz[rows], distance_upper_bound=reach_km * 1000)
    way_km = np.append(np.fmin(grid_km[sites], reach_km), 0)[site]
    nearest = np.argsort(metres / 1000 / (way_km + _BEYOND_KM), kind="stable")[:_MOST_COMMUNITIES]
    return np.union1d(rows[nearest[np.isfinite(metres[nearest])]], sites)
