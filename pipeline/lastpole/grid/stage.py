"""Runs the extension stage."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats
from lastpole.communities.tables import Communities
from lastpole.demand.tables import Load
from lastpole.grid import choice, grid_costs, overrides
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets, line_budgets, surplus_usd
from lastpole.grid.choice import Choices, technology_names
from lastpole.grid.explanations import reasons
from lastpole.grid.explanations.cautions import Cautions
from lastpole.grid.overrides import Overrides
from lastpole.grid.planner import Planner
from lastpole.grid.tables import CHOICE, Plan
from lastpole.inputs.tables import Layers
from lastpole.offgrid.tables import OffGridCosts
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.extension import ExtensionSettings


def plan(
    work: Workspace,
    communities: Communities,
    load: Load,
    grid_networks: pd.DataFrame,
    off_grid: OffGridCosts,
    layers: Layers,
    settings: ExtensionSettings,
) -> Plan:
    """Plans the new lines. The plan is saved whole; only its search is cut into districts."""
    tables = (communities.table, load, grid_networks, off_grid, layers, communities.outside)
    return work.call(plan_lines, *tables, settings, work=work)


def plan_lines(
    communities: pd.DataFrame,
    load: Load,
    grid_networks: pd.DataFrame,
    off_grid: OffGridCosts,
    layers: Layers,
    outside: pd.DataFrame,
    settings: ExtensionSettings,
    work: Workspace | None = None,
) -> Plan:
    """Plans the lines and each community's technology. `outside` holds further supplied places.

    A study with forced choices is planned twice, to find what they cost.
    """
    budgets = line_budgets(communities, load, grid_networks, off_grid, settings)
    access = GridAccess(budgets, outside, layers, settings)

    def choose(rules: Overrides) -> Choices:
        connections = Planner(overrides.apply(budgets, rules, settings), access).build(work)
        return choice.choose(budgets, off_grid, connections, rules, settings)

    forced = overrides.find(budgets, off_grid, access.grid_distance_km, settings)
    choices = choose(forced)
    table = _choice_table(choices, budgets, forced, access)
    added_kw, connections = table["added_kw"].sum(), choices.connections
    found = Plan(
        choice=table,
        grid=choices.grid,
        mv_lines=connections.mv_lines,
        taps=connections.taps,
        notes=Cautions(choices, budgets, access).all(),
        sources=connections.sources,
        added_mw=added_kw / 1000,
        power_plants_usd=added_kw * settings.grid.plant_cost_per_kw,
    )
    if forced.any():
        return _with_override_costs(found, choices, choose(Overrides.none(len(communities))))
    return found


def _choice_table(
    choices: Choices, budgets: Budgets, forced: Overrides, access: GridAccess
) -> pd.DataFrame:
    settings, load, connections = access.settings, budgets.load, choices.connections
    usd_per_km, supplied = grid_costs.line_usd_per_km(settings), budgets.communities["supplied"]

    def break_even_km(at_door: pd.DataFrame) -> Floats:
        usd = np.maximum(surplus_usd(at_door, budgets.off_grid_lcoe), 0)
        return np.where(supplied, np.nan, usd / usd_per_km)

    # These leave out the line, but not the reinforcement that the community is charged.
    no_line = grid_costs.LineCharges(reinforcement_usd=connections.charges.reinforcement_usd)
    at_door, reliable = (
        grid_costs.grid_cost(load, budgets.grid_networks, service, no_line, settings)
        for service in (budgets.service, grid_costs.always_on(load.sites.index))
    )
    even_km = break_even_km(at_door)
    priced, charges = choices.grid["lcoe"].notna().to_numpy(), connections.charges
    built, backed_up = choices.on_grid & priced, priced & (budgets.service["npc_usd"] > 0)
    # Among very many customers, each adds the least share of its own peak to the system's.
    system_kw = budgets.with_losses(budgets.own_peaks_kw()) * load.coincidence_floor
    columns = {
        "technology": technology_names(choices.chosen),
        **{name: choices.cost(name) for name in ("lcoe", "capex_usd", "npc_usd", "co2_t_year")},
        "lcoe_margin": choices.runner_up_lcoe() / choices.cost("lcoe") - 1,
        "reason": reasons.write(choices, budgets, forced, even_km, settings.grid),
        "grid_distance_km": access.grid_distance_km,
        "break_even_km": even_km,
        "break_even_reliable_km": break_even_km(reliable),
        "feeder": connections.feeder,
        "line_capex_usd": np.where(connections.connected, charges.capex_usd, np.nan),
        "reinforcement_usd": np.where(built, charges.reinforcement_usd, np.nan),
        "added_kw": np.where(built, system_kw / (1 - settings.grid.loss_fraction), np.nan),
        **{
            f"backup_{name}": budgets.service[name].where(backed_up)
            for name in ("capex_usd", "npc_usd", "co2_t_year")
        },
        "least_cost_technology": None,
        "override_usd": np.nan,
        "own_line_km": connections.own_line_km,
        "lcoe_grid_at_door": at_door["lcoe"],
        "lcoe_grid_per_km": usd_per_km / at_door["present_kwh"],
    }
    return CHOICE.frame(columns, budgets.communities.index)


def _with_override_costs(found: Plan, forced: Choices, free: Choices) -> Plan:
    """Sets a plan against the one of least cost, for the energy which that one delivers."""
    extra_usd = (forced.cost("lcoe") - free.cost("lcoe")) * free.cost("present_kwh")
    extra_usd = np.where(np.isnan(free.cost("lcoe")), forced.cost("npc_usd"), extra_usd)
    changed = forced.chosen != free.chosen
    names = technology_names(free.chosen, changed)
    table = found.choice.assign(least_cost_technology=names, override_usd=extra_usd)
    npc_usd = float(np.nansum(extra_usd))
    capex_usd = float(np.nansum(forced.cost("capex_usd")) - np.nansum(free.cost("capex_usd")))
    note = (
        f"Forced choices change the technology of {changed.sum():,} of {len(changed):,} "
        f"communities. They add ${max(npc_usd, 0):,.0f} to the plan's present cost, and "
        f"{'add' if capex_usd >= 0 else 'save'} ${abs(capex_usd):,.0f} of investment."
    )
    return replace(
        found,
        choice=CHOICE.frame(table),
        notes=(*found.notes, note),
        overrides_npc_usd=npc_usd,
        overrides_capex_usd=capex_usd,
    )
