"""Runs the grid stage."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from lastpole.communities.tables import Communities
from lastpole.demand.tables import Load
from lastpole.grid import forced, grid_costs, notices
from lastpole.grid.access import GIVEN_KM, GridAccess
from lastpole.grid.budgets import Budgets, line_budgets
from lastpole.grid.planner import Connections, Planner
from lastpole.grid.second_plan import SecondPlan
from lastpole.grid.tables import CONNECTIONS, Forced, GridOption
from lastpole.inputs.tables import Layers
from lastpole.offgrid.tables import OffGridCosts, always_on
from lastpole.runtime.threads import meanwhile
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.extension import ExtensionSettings

# The stage gets no other column or layer, so that its saved work depends on no other.
_READ = ["lon", "lat", "name", "new_connections", "supplied", "supplied_households"]
_READ += ["forced_technology", *GIVEN_KM]


def plan(
    work: Workspace,
    communities: Communities,
    load: Load,
    grid_networks: pd.DataFrame,
    off_grid: OffGridCosts,
    layers: Layers,
    settings: ExtensionSettings,
    risk_margin: float | None,
    thorough_up_to: int = 30_000,
) -> GridOption:
    """Plans the new lines. The result is saved whole; only the search is cut into districts.

    `risk_margin` is the share by which off-grid costs and the reach grow in the second plan. With
    None there is no such plan. It is searched harder in up to `thorough_up_to` communities.
    """
    ground = Layers(
        grid=layers.grid,
        roads=layers.roads,
        exclusions=layers.exclusions,
        elevation=layers.elevation,
    )
    inside, outside = (table[_READ] for table in (communities.table, communities.outside))
    tables = (inside, load, grid_networks, off_grid, ground, outside)
    thorough = len(communities.table) <= thorough_up_to
    return work.call(plan_lines, *tables, settings, risk_margin, thorough, work=work)


def plan_lines(
    communities: pd.DataFrame,
    load: Load,
    grid_networks: pd.DataFrame,
    off_grid: OffGridCosts,
    layers: Layers,
    outside: pd.DataFrame,
    settings: ExtensionSettings,
    risk_margin: float | None = None,
    thorough: bool = True,
    work: Workspace | None = None,
) -> GridOption:
    """Plans the lines, and prices the grid. `outside` holds further supplied places.

    The plan of least cost comes first. Only if a forced choice differs from it is there another.
    """
    budgets = line_budgets(communities, load, grid_networks, off_grid, settings)
    access = GridAccess(budgets, outside, layers, settings)
    wanted = forced.find(budgets, off_grid, access.grid_distance_km, settings)
    planner = Planner(budgets, _with_nothing_forced(access, budgets, wanted, outside, layers))
    free = None
    if wanted.any():
        planner.search(work)
        free = _option(budgets, planner, Forced.none(len(communities)))
        if planner.access is not access or not _already_holds(wanted, free):
            planner = Planner(forced.apply(budgets, wanted, settings), access)

    def second_plan(margin: float) -> SecondPlan:
        higher = line_budgets(communities, load, grid_networks, off_grid, settings, margin)
        reach_km = settings.grid.max_reach_km * (1 + margin)
        return SecondPlan(planner, forced.apply(higher, wanted, settings), access, reach_km)

    if risk_margin is None:
        planner.search(work)
        option = _option(budgets, planner, wanted)
    else:
        with meanwhile(second_plan, risk_margin) as second:
            planner.search(work)
        with meanwhile(second.result().connected, thorough) as reached:
            option = _option(budgets, planner, wanted)
        taken = reached.result() & ~wanted.off_grid
        option.connections["connected_if_changed"] = pd.array(taken, dtype="boolean")
    option = replace(option, unforced=free, risk_margin=risk_margin)
    return replace(option, notes=notices.of_lines(option, budgets, access))


def _with_nothing_forced(
    access: GridAccess, budgets: Budgets, wanted: Forced, outside: pd.DataFrame, layers: Layers
) -> GridAccess:
    """Lets the supplied places that are forced off the grid take their headroom again."""
    places = budgets.communities
    if not (wanted.off_grid & places["supplied"].to_numpy()).any():
        return access
    free = replace(budgets, communities=places.assign(forced_technology=None))
    return GridAccess(free, outside, layers, access.settings)


def _already_holds(wanted: Forced, option: GridOption) -> bool:
    """Tells whether some lines reach all that are forced on the grid, and none forced off it."""
    connected = option.connections["connected"].to_numpy()
    return not (~connected & (wanted.grid | wanted.near_grid) | connected & wanted.off_grid).any()


def _option(budgets: Budgets, planner: Planner, wanted: Forced) -> GridOption:
    """Prices the grid with the lines that a search has found."""
    access, lines = planner.access, planner.connections()
    settings, load, index = access.settings, budgets.load, budgets.communities.index

    def cost(service: pd.DataFrame, charges: grid_costs.LineCharges) -> pd.DataFrame:
        return grid_costs.grid_cost(load, budgets.grid_networks, service, charges, settings)

    no_line = grid_costs.LineCharges(reinforcement_usd=lines.charges.reinforcement_usd)
    # Among very many customers, each adds the least share of its own peak to the system's.
    system_kw = budgets.with_losses(budgets.own_peaks_kw()) * load.coincidence_floor
    connections = {
        "connected": lines.connected,
        "connected_if_changed": None,
        "obstacle": lines.obstacle,
        "grid_distance_km": access.grid_distance_km,
        "feeder": lines.feeder,
        "feeder_communities": lines.feeder_communities,
        "last_line_km": _last_line_km(lines, index),
        "own_line_km": lines.own_line_km,
        "line_capex_usd": lines.charges.capex_usd,
        "reinforcement_usd": lines.charges.reinforcement_usd,
        "added_kw": system_kw / (1 - settings.grid.loss_fraction),
    }
    return GridOption(
        cost=cost(budgets.service, lines.charges),
        connections=CONNECTIONS.frame(connections, index),
        no_line=cost(budgets.service, no_line)[["lcoe", "present_kwh"]],
        no_line_always_on=cost(always_on(index), no_line)[["lcoe", "present_kwh"]],
        line_usd_per_km=grid_costs.line_usd_per_km(settings),
        mv_lines=lines.mv_lines,
        taps=lines.taps,
        sources=lines.sources,
        forced=wanted,
    )


def _last_line_km(lines: Connections, index: pd.Index) -> np.ndarray:
    """Finds the length of the line that ends at each community; NaN where none does."""
    ending = lines.mv_lines[lines.mv_lines["to_node"].str.isdigit()]
    by_id = ending["length_km"].set_axis(ending["to_node"].astype("int64"))
    return by_id.reindex(index).to_numpy()
