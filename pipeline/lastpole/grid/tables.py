"""Declares what the grid stage returns."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Bools, Column, Table, flag, real, shape, text, whole
from lastpole.inputs.tables import POSITION

CONNECTIONS = Table(
    connected=flag("Connected", "A new line reaches it."),
    connected_if_changed=Column(
        "boolean", "Connected if changed", "One does in the second plan; NULL without that plan."
    ),
    obstacle=whole("Obstacle", "An Obstacle, for one that is not connected."),
    grid_distance_km=real("Distance to the grid (km)", "To where today's grid can be joined."),
    feeder=text("Feeder", "The new feeder that supplies it, as in `mv_lines`."),
    feeder_communities=whole("Communities on the feeder", "0 unless it is connected."),
    last_line_km=real(
        "Last line (km)",
        "On a new feeder: the line that ends here, from the community or junction before it.",
    ),
    own_line_km=real("Own line (km)", "Off the grid: the line on which `lcoe_grid` rests."),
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
