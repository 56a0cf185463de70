"""Declares what the choice stage returns."""

from __future__ import annotations

from dataclasses import dataclass, field

import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Column, Table, real, text, whole
from lastpole.economics.options import COST
from lastpole.grid.tables import CONNECTIONS, SOURCES

CHOICE = Table(
    grid_distance_km=CONNECTIONS["grid_distance_km"],
    break_even_km=real(
        "Break-even distance (km)",
        "Length of an own MV line at which the grid's LCOE equals the best off-grid LCOE.",
    ),
    break_even_reliable_km=real(
        "Break-even distance if always on (km)",
        "The break-even distance if the grid had no outages, and so needed no backup.",
    ),
    technology=text(
        "Technology", "`existing_grid`, `grid_extension`, `mini_grid` or `stand_alone`."
    ),
    lcoe=COST["lcoe"],
    lcoe_margin=real(
        "LCOE margin",
        "The runner-up's LCOE over the chosen one's, less 1: near 0 is a near tie. Below 0 only "
        "where the choice was forced, or the place has the grid already.",
    ),
    capex_usd=COST["capex_usd"],
    npc_usd=COST["npc_usd"],
    co2_t_year=COST["co2_t_year"],
    reason=text("Reason", "Why this technology, in one sentence."),
    feeder=CONNECTIONS["feeder"],
    line_capex_usd=real(
        "Share of line investment ($)", "Its part of the new lines and taps, within `capex_usd`."
    ),
    reinforcement_usd=real(
        "Share of reinforcement ($)",
        "On the grid: its part of the investment beyond its source's headroom, within `capex_usd`.",
    ),
    added_kw=real(
        "Added to the grid's peak (kW)",
        "On the grid: its part of the system's peak at the power stations, at full load.",
    ),
    backup_capex_usd=real(
        "Backup investment ($)", "The grid option's backup, within that option's investment."
    ),
    backup_npc_usd=real(
        "Backup present cost ($)",
        "That backup with its fuel, or a costed shortfall, within the grid option's present cost.",
    ),
    backup_co2_t_year=real("Backup CO2 (t/year)", "From its fuel, within the grid option's CO2."),
    least_cost_technology=text(
        "Technology without overrides", "Where a forced choice, here or nearby, changed it."
    ),
    override_usd=real(
        "Cost of overrides ($)",
        "What forced choices add to its present cost, for the same energy; below 0 where it gains "
        "from a neighbour's line. NULL in a study that forces nothing.",
    ),
    own_line_km=CONNECTIONS["own_line_km"],
    lcoe_grid_at_door=real(
        "Grid LCOE with no line ($/kWh)", "Were the grid there already; with any reinforcement."
    ),
    lcoe_grid_per_km=real("Grid LCOE per km ($/kWh/km)", "What each km of its own line adds."),
    feeder_communities=whole(
        "Communities on the feeder", "How many share its new feeder, with itself.", optional=True
    ),
    last_line_km=CONNECTIONS["last_line_km"],
    paid_line_km=real(
        "Line paid for (km)",
        "On a new feeder: its share of the lines and taps, in km of standard line. This, and not "
        "the distance to the grid, is to be set against `break_even_km`.",
    ),
    grid_risk=Column(
        "boolean",
        "Grid risk",
        "For a new mini-grid: the grid would take it after a small rise in off-grid costs and in "
        "the reach of lines.",
    ),
)


@dataclass(frozen=True)
class Plan:
    """`choice` is CHOICE and `grid` the grid option's COST, both with the communities' index.

    `added_mw` is what the plan adds to the system's peak, and `power_plants_usd` the investment in
    plants for that, which no option's `capex_usd` holds. `overrides_npc_usd` and
    `overrides_capex_usd` are what forced choices add to the plan; None if there are none.
    """

    choice: pd.DataFrame
    grid: pd.DataFrame
    mv_lines: pd.DataFrame
    taps: pd.DataFrame
    notes: tuple[Notice, ...] = ()
    sources: pd.DataFrame = field(default_factory=SOURCES.blank)
    added_mw: float = 0.0
    power_plants_usd: float = 0.0
    overrides_npc_usd: float | None = None
    overrides_capex_usd: float | None = None
