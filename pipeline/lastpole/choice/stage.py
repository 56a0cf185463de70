"""Runs the choice stage."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.choice import notices, overrides, reasons
from lastpole.choice.decision import MINI, Choices, decide, technology_names
from lastpole.choice.tables import CHOICE, Plan
from lastpole.demand.tables import Load
from lastpole.grid.tables import GridOption
from lastpole.offgrid.tables import OffGridCosts
from lastpole.settings.countries import Country
from lastpole.settings.sections.extension import ChoiceSettings


def choose(
    communities: pd.DataFrame,
    load: Load,
    off_grid: OffGridCosts,
    grid: GridOption,
    country: Country,
    settings: ChoiceSettings,
) -> Plan:
    """Gives each community its technology, with the margin, break-even distance and reason."""
    customers = load.sites["customers"].to_numpy()
    choices = decide(communities, customers, grid, off_grid)
    table = _choice_table(choices, settings)
    added_kw = table["added_kw"].sum()
    plan = Plan(
        choice=table,
        grid=grid.cost,
        mv_lines=grid.mv_lines,
        taps=grid.taps,
        notes=(*notices.of_choices(choices, table, country, settings), *grid.notes),
        sources=grid.sources,
        added_mw=added_kw / 1000,
        power_plants_usd=added_kw * settings.grid.plant_cost_per_kw,
    )
    if grid.unforced is None:
        return plan
    return overrides.with_costs(
        plan, choices, decide(communities, customers, grid.unforced, off_grid)
    )


def _choice_table(choices: Choices, settings: ChoiceSettings) -> pd.DataFrame:
    grid, lines = choices.grid, choices.grid.connections
    service = choices.off_grid.service
    even_km, connected = choices.break_even_km(grid.no_line), lines["connected"].to_numpy()
    priced = grid.cost["lcoe"].notna().to_numpy()
    built, backed_up = choices.on_grid & priced, priced & (service["npc_usd"] > 0)
    new_mini_grid = (choices.chosen == MINI) & np.isfinite(choices.cost("capex_usd"))
    line_capex_usd = lines["line_capex_usd"].where(connected)
    columns = {
        **lines[["grid_distance_km", "feeder", "own_line_km", "last_line_km"]],
        "technology": technology_names(choices.chosen),
        **{name: choices.cost(name) for name in ("lcoe", "capex_usd", "npc_usd", "co2_t_year")},
        "lcoe_margin": choices.margin(),
        "reason": reasons.write(choices, even_km, settings.grid),
        "break_even_km": even_km,
        "break_even_reliable_km": choices.break_even_km(grid.no_line_always_on),
        "feeder_communities": lines["feeder_communities"].where(connected),
        "line_capex_usd": line_capex_usd,
        "paid_line_km": line_capex_usd / settings.grid.mv_cost_per_km,
        "reinforcement_usd": lines["reinforcement_usd"].where(built),
        "added_kw": lines["added_kw"].where(built),
        **{
            f"backup_{name}": service[name].where(backed_up)
            for name in ("capex_usd", "npc_usd", "co2_t_year")
        },
        "least_cost_technology": None,
        "override_usd": np.nan,
        "lcoe_grid_at_door": grid.no_line["lcoe"],
        "lcoe_grid_per_km": grid.line_usd_per_km / grid.no_line["present_kwh"],
        "grid_risk": lines["connected_if_changed"].where(new_mini_grid),
    }
    return CHOICE.frame(columns, choices.communities.index)
