"""The layers of a result."""

from __future__ import annotations

import re
from dataclasses import dataclass

import pandas as pd

from lastpole.choice.tables import CHOICE
from lastpole.common.schema import Table
from lastpole.communities.tables import LOADS
from lastpole.distribution.tables import BILL, HOUSEHOLDS, LV_LINES, NETWORK, POLES
from lastpole.grid.tables import MV_LINES, SOURCES, TAPS
from lastpole.inputs.tables import (
    BOUNDARIES,
    EXCLUSIONS,
    GRID,
    MINI_GRID_SITES,
    POSITION,
    REJECTED,
)
from lastpole.offgrid.tables import INTERCONNECTED, KITS
from lastpole.programme.tables import (
    ACCESS_BY_TIER,
    ACCESS_TARGETS,
    BUILD_YEAR,
    CASH_FLOW,
    FINANCING,
    GRID_LOTS,
    HOME_SYSTEM_LOTS,
    LOT_BILL,
    LOTS,
    ROLLOUT,
    SHORT_LIST,
    TARIFFS,
)
from lastpole.publish.columns import (
    BACKUP_SIZES,
    COMMUNITY_COLUMNS,
    ID,
    MINI_GRID_COLUMNS,
    OVERVIEW,
    PLACE,
    PROFILES,
    RUN,
    SUMMARY,
    joined,
    pick,
)

FORMAT_VERSION = 3

POINT, LINE, POLYGON = "Point", "LineString", "MultiPolygon"

_DECIMALS = {
    r"^(lon|lat)$": 6,
    r"^lcoe|per_kwh|_fraction$|_share$|irr$|_margin$": 3,
    r"unit_cost|month": 2,
    r"_usd$|kwh_.*year$|_usd_year$|(sold|present)_kwh$|population$|^tier$": 0,
}


@dataclass(frozen=True)
class Layer:
    """One table of the GeoPackage. Points stand at its `lon` and `lat`."""

    title: str
    about: str
    geometry: str | None
    columns: Table

    def blank(self) -> pd.DataFrame:
        """Returns the layer with no rows."""
        table = self.columns.blank()
        return table.assign(geometry=None) if self.geometry in (LINE, POLYGON) else table


def decimals(column: str) -> int:
    """Returns how many decimals of a column are worth showing."""
    return next((n for pattern, n in _DECIMALS.items() if re.search(pattern, column)), 2)


LAYERS = {
    "communities": Layer(
        "Communities",
        "Every community, its least-cost technology, and what each option would cost.",
        POINT,
        COMMUNITY_COLUMNS,
    ),
    "overview": Layer(
        "Overview",
        "The communities added up on squares, for a map of the whole study. Empty land has none.",
        POLYGON,
        OVERVIEW,
    ),
    "mini_grids": Layer(
        "Mini-grids",
        "The plant, network, business case and resources of each mini-grid that wins.",
        POINT,
        MINI_GRID_COLUMNS,
    ),
    "short_list": Layer("Short list", "The best-ranked mini-grids, in order.", POINT, SHORT_LIST),
    "lots": Layer("Lots", "The mini-grids, grouped for tender.", POLYGON, joined(LOTS)),
    "grid_lots": Layer(
        "Grid lots",
        "Whole feeders with their villages, and connections to the existing grid, for tender.",
        POLYGON,
        joined(GRID_LOTS),
    ),
    "home_system_lots": Layer(
        "Home-system lots",
        "Service areas for home systems, for tender.",
        POLYGON,
        joined(HOME_SYSTEM_LOTS),
    ),
    "interconnected": Layer(
        "Interconnected mini-grids",
        "A plant for each supplied community with a poor grid. These are outside all totals.",
        POINT,
        joined(PLACE, INTERCONNECTED, POSITION),
    ),
    "mv_lines": Layer(
        "New MV lines",
        "The medium-voltage lines to build. A line has no geometry where only its length is known.",
        LINE,
        joined(MV_LINES, BUILD_YEAR, first="from_node to_node length_km peak_kw capex_usd"),
    ),
    "taps": Layer(
        "New taps", "Where a new feeder leaves a high-voltage line.", POINT, joined(TAPS)
    ),
    "sources": Layer(
        "Sources",
        "Where new feeders start, with the load that they add and any reinforcement.",
        POINT,
        joined(SOURCES, first="source_number kind added_kw headroom_kw reinforcement_usd"),
    ),
    "lv_lines": Layer(
        "Village lines",
        "The routed network of each village with mapped homes, for the technology that it takes.",
        LINE,
        joined(
            LV_LINES,
            first="community_id kind from_node to_node length_m conductor peak_kw",
            without=["supply"],
        ),
    ),
    "poles": Layer(
        "Poles",
        "The poles, power houses and transformers of those networks.",
        POINT,
        joined(POLES, without=["supply"]),
    ),
    "households": Layer(
        "Households",
        "Every mapped home.",
        POINT,
        joined(ID, pick(CHOICE, "technology"), HOUSEHOLDS),
    ),
    "loads": Layer(
        "Anchor loads",
        "Mills, pumps, masts, hospitals and other customers with figures of their own.",
        POINT,
        LOADS,
    ),
    "existing_grid": Layer(
        "Existing lines", "The lines of the grid file, as read.", LINE, joined(GRID)
    ),
    "substations": Layer(
        "Existing substations",
        "The substations and transformers of the grid file, as read.",
        POINT,
        joined(GRID, POSITION),
    ),
    "existing_mini_grids": Layer(
        "Existing mini-grids", "Those that run or are committed, as read.", POINT, MINI_GRID_SITES
    ),
    "exclusions": Layer(
        "Exclusion areas",
        "What new lines avoid or pay to cross, as read.",
        POLYGON,
        joined(EXCLUSIONS, without=["cost_factor"]),
    ),
    "boundaries": Layer("Regions", "The boundaries, as read.", POLYGON, joined(BOUNDARIES)),
    "rejected": Layer(
        "Rows left out",
        "Input rows that were not used, and why. A row has no geometry where it has no position.",
        POINT,
        joined(REJECTED, first="role row reason"),
    ),
    "grid_networks": Layer(
        "Grid networks",
        "The village network and the backup of each community that is connected to the grid.",
        None,
        joined(ID, NETWORK, BACKUP_SIZES),
    ),
    "home_systems": Layer(
        "Home systems",
        "The kits of each community that takes home systems.",
        None,
        joined(ID, KITS),
    ),
    "bill": Layer(
        "Bills of materials",
        "What to buy for each mini-grid. A community's rows add up to its `capex_usd`.",
        None,
        BILL,
    ),
    "cash_flow": Layer(
        "Cash flows", "The accounts of each short-listed mini-grid, by year.", None, CASH_FLOW
    ),
    "lot_bill": Layer("Lot bills", "What to buy for each lot, of any kind.", None, LOT_BILL),
    "rollout": Layer("Roll-out", "What is built in each year.", None, ROLLOUT),
    "access_targets": Layer(
        "Access targets", "Each target, and how near the roll-out comes.", None, ACCESS_TARGETS
    ),
    "access_by_tier": Layer(
        "Access by tier", "The new connections at each tier of service.", None, ACCESS_BY_TIER
    ),
    "tariffs": Layer(
        "Tariffs", "Three tariffs for each kind of supply, and the gap at each.", None, TARIFFS
    ),
    "financing": Layer(
        "Financing",
        "Costs, revenue and who pays, by year, region and technology.",
        None,
        FINANCING,
    ),
    "summary": Layer(
        "Summary",
        "Totals by region and technology. There are no total rows: add the rows up.",
        None,
        SUMMARY,
    ),
    "run": Layer("Run", "What made this result: version, inputs, settings, warnings.", None, RUN),
    "profiles": Layer(
        "Hourly profiles",
        "The hourly years that `lastpole explain` simulates with.",
        None,
        PROFILES,
    ),
}
