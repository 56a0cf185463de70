"""Plans again with off-grid supply a little more expensive, to see where the grid then goes."""

from __future__ import annotations

import pandas as pd

from lastpole.common.schema import Bools
from lastpole.grid import forced
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets, line_budgets
from lastpole.grid.planner import Planner
from lastpole.inputs.tables import Layers
from lastpole.offgrid.tables import OffGridCosts
from lastpole.runtime.workspace import Workspace


def connected(
    first: Budgets,
    off_grid: OffGridCosts,
    access: GridAccess,
    outside: pd.DataFrame,
    layers: Layers,
    margin: float,
    work: Workspace | None,
) -> Bools:
    """Marks the communities that new lines reach if off-grid costs and the reach grow by `margin`.

    Forced choices stay forced.
    """
    settings = access.settings
    grid = settings.grid.model_copy(
        update={"max_reach_km": settings.grid.max_reach_km * (1 + margin)}
    )
    settings = settings.model_copy(update={"grid": grid})
    places, load, networks = first.communities, first.load, first.grid_networks
    budgets = line_budgets(places, load, networks, off_grid, settings, margin)
    wanted = forced.find(budgets, off_grid, access.grid_distance_km, settings)
    budgets = forced.apply(budgets, wanted, settings)
    planner = Planner(budgets, GridAccess(budgets, outside, layers, settings))
    planner.search(work)
    return planner.connected()
