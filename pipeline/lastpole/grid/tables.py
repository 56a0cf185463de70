"""Declares what the grid stage returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Bools, Column, Table, flag, real, shape, text, whole
from lastpole.economics.options import COST
from lastpole.inputs.tables import POSITION

CHOICE = Table(
    grid_distance_km=real("Distance to the grid (km)", "To where today's grid can be joined."),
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
    feeder=text("Feeder", "The new feeder that supplies it, as in `mv_lines`."),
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
    own_line_km=real("Own line (km)", "Off the grid: the line on which `lcoe_grid` rests."),
    lcoe_grid_at_door=real(
        "Grid LCOE with no line ($/kWh)", "Were the grid at the door; with any reinforcement."
    ),
    lcoe_grid_per_km=real("Grid LCOE per km ($/kWh/km)", "What each km of its own line adds."),
    feeder_communities=whole(
        "Communities on the feeder", "How many share its new feeder, with itself.", optional=True
    ),
    last_line_km=real(
        "Last line (km)",
        "On a new feeder: the line that ends here, from the community or junction before it.",
    ),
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

CONNECTIONS = Table(
    connected=flag("Connected", "A new line reaches it."),
    connected_if_changed=Column(
        "boolean", "Connected if changed", "One does in the second plan; NULL without that plan."
    ),
    obstacle=whole("Obstacle", "An Obstacle, for one that is not connected."),
    grid_distance_km=CHOICE["grid_distance_km"],
    feeder=CHOICE["feeder"],
    feeder_communities=whole("Communities on the feeder", "0 unless it is connected."),
    last_line_km=CHOICE["last_line_km"],
    own_line_km=CHOICE["own_line_km"],
    line_capex_usd=real("Line investment ($)", "Its share of the feeder, or else its own line."),
    reinforcement_usd=real("Reinforcement ($)", "What it bears, or would bear on the grid."),
    added_kw=real("Added to the grid's peak (kW)", "What it adds, or would add on the grid."),
)

MV_LINES = Table(
    feeder=text("Feeder", "The tree of new lines that it belongs to."),
    from_node=text("From", "Toward the source: a community's id, `grid`, or a junction's id."),
    to_node=text("To", "Away from the source: a community's id or a junction's."),
    length_km=real("Length (km)", "Along the route."),
    cable_km=real("Cable (km)", "The part of that under the sea or a large lake."),
    peak_kw=real("Peak (kW)", "Coincident peak of all that lies beyond."),
    capex_usd=real("Investment ($)", "The line; for a feeder's first, also any tap or substation."),
    voltage_kv=real("Voltage (kV)", "Between phases; to earth for a single wire."),
    conductor=text("Conductor", "From the catalogue, or `swer` for single-wire earth return."),
    peak_kva=real(
        "Load (kVA)", "The peak with the villages' own losses; the line is sized for it."
    ),
    voltage_drop_pct=real("Voltage drop (%)", "From the source to the line's end, at peak."),
    loss_kwh_year=real("Losses (kWh/year)", "In this line, once the load has grown."),
    reach_km=real("Reach (km)", "New line from the source to this one's end."),
    source=text(
        "Source",
        "Of a feeder's first line: `line`, `substation`, `transformer`, `planned_line`, "
        "`community`, `hv_line`, or `given` where a table gave only the distance.",
    ),
    source_community_id=whole("Source community", "If one is the source.", optional=True),
    source_number=whole("Source", "Of a feeder's first line, as in `sources`.", optional=True),
    tap=text("Tap", "How a feeder's first line joins its source: `direct`, or as in `taps`."),
    geometry=shape("One LineString; None where only the distance to the grid is known."),
)

TAPS = Table(
    **POSITION,
    feeder=MV_LINES["feeder"],
    kind=text(
        "Kind", "`step_transformer`, `station_service_transformer`, `shield_wire` or `substation`."
    ),
    capex_usd=real("Investment ($)", "Already counted in the feeder's first line."),
)

SOURCES = Table(
    **POSITION,
    source_number=whole("Source", "Its number, as in `mv_lines`."),
    kind=text("Kind", "As `source` in `mv_lines`. One that is `given` has no position."),
    source_community_id=MV_LINES["source_community_id"],
    feeders=whole("Feeders", "New feeders that start here."),
    added_kw=real(
        "Added load (kW)",
        "The sum of the peaks of its new feeders, and of the remaining homes of the supplied "
        "places on it, with the villages' own losses.",
    ),
    feeders_kw=real("Load of new feeders (kW)", "Their part of that."),
    headroom_kw=real(
        "Headroom (kW)",
        "Spare capacity today. NULL behind a high-voltage tap, which is built for its load.",
    ),
    headroom_basis=text("Headroom from", "`given` in the grid layer, or `modelled`."),
    reinforcement_usd=real(
        "Reinforcement ($)",
        "Investment for the load beyond the headroom. The communities' `capex_usd` holds it, "
        "and `mv_lines` does not.",
    ),
)


class Obstacle(IntEnum):
    """What keeps a community from the grid, if that is the cheapest option."""

    NONE = 0
    NO_GRID = 1
    NO_ROUTE = 2
    REACH = 3
    ELECTRICAL = 4
    NO_NETWORK = 5
    TOO_FEW_HOURS = 6


@dataclass(frozen=True)
class Forced:
    """The communities that are forced to each technology, and those `near_grid` by the rule.

    An option that cannot serve a community cannot be forced on it.
    """

    grid: Bools
    mini_grid: Bools
    stand_alone: Bools
    near_grid: Bools

    @classmethod
    def none(cls, count: int) -> Forced:
        """Leaves every choice to least cost."""
        return cls(*np.zeros((4, count), dtype=bool))

    @property
    def off_grid(self) -> Bools:
        """Marks the communities that are forced to a mini-grid or to home systems."""
        return self.mini_grid | self.stand_alone

    def any(self) -> bool:
        """Tells whether anything is forced."""
        return bool((self.grid | self.off_grid | self.near_grid).any())


@dataclass(frozen=True)
class GridOption:
    """The new lines, and what the grid costs each community once they are built.

    `cost` is COST and `connections` is CONNECTIONS. `no_line` has the `lcoe` and `present_kwh` of
    the grid with any reinforcement but no line, and `no_line_always_on` those of a grid with no
    outages. All have the communities' index. `line_usd_per_km` is the present cost of standard
    line. Where anything is `forced`, `unforced` is the option that least cost alone would give.
    `risk_margin` is the share by which off-grid costs and the reach grew in the second plan.
    """

    cost: pd.DataFrame
    connections: pd.DataFrame
    no_line: pd.DataFrame
    no_line_always_on: pd.DataFrame
    line_usd_per_km: float
    mv_lines: pd.DataFrame
    taps: pd.DataFrame
    sources: pd.DataFrame
    forced: Forced
    unforced: GridOption | None = None
    risk_margin: float | None = None
    notes: tuple[Notice, ...] = ()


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
