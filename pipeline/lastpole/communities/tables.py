"""What the communities stage returns. Every later table shares its index, `community_id`."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Bools, Floats, Table, flag, real, text, whole
from lastpole.economics.options import MINI_GRID
from lastpole.inputs.tables import POSITION, SETTLEMENTS, SITE_FACTS
from lastpole.runtime.store import Shelf

COMMUNITY_ID = whole("Community", "The community's number, the same in every layer.")

SETTLEMENT, CELLS, CLUSTER, OUTLYING = "settlement", "cells", "cluster", "outlying"
FACILITY = "facility"
SCATTERED_NAME = " (outlying homes)"
FROM_BUILDINGS, FROM_RASTER, FROM_CELLS = "buildings", "fine_raster", "coarse_raster"
FROM_OUTLINE, FROM_SHARE, ASSUMED = "outline", "core_share", "assumed"
HOME, HOSPITAL = "home", "hospital"  # kinds of load

COMMUNITIES = Table(
    **POSITION,
    name=SETTLEMENTS["name"],
    region=SETTLEMENTS["region"],
    source_id=SETTLEMENTS["source_id"],
    merged_ids=text(
        "Merged rows",
        "Your ids, or else the names, of all the rows that were merged into it, with semicolons "
        "between. NULL if it is one row.",
    ),
    origin=text(
        "Origin",
        "A `settlement` row, raster `cells`, a `cluster` of buildings, `outlying` homes that "
        "are too remote to be worth a wire, or a `facility` that lies near no community.",
    ),
    parent_id=whole(
        "Core", "For the scattered homes of a place, the `community_id` of its core.", optional=True
    ),
    pattern_from=text(
        "Pattern from",
        "What shows how its homes lie: `buildings`, a `fine_raster`, a `coarse_raster`, its own "
        "`outline`, your `core_share`, or nothing, so that it is `assumed`.",
    ),
    population=real("Population", "People, as given, before growth."),
    planned_population=real("Planned population", "In the target year; without one, as given."),
    households=whole(
        "Households",
        "Given, counted from buildings, or from the population; with those that growth adds.",
    ),
    added_households=whole("Added households", "Those that growth adds by the target year."),
    supplied_households=whole("Households with supply", "From any source, today or committed."),
    new_connections=whole("New connections", "Households that have no supply yet."),
    supplied=flag("Has supply", "The grid already reaches it."),
    supplied_by=text("Supplied by", "`grid`, `mini_grid` or `stand_alone`; NULL without supply."),
    grid_hours=real("Grid supply (hours/day)", "What the grid gives there today, or would."),
    forced_technology=text("Forced technology", "The planner's own choice, where there is one."),
    pinned_lot=whole("Pinned lot", "The `lot_id` that the planner keeps it in.", optional=True),
    pinned_year=whole("Pinned year", "The year that the planner fixed for it.", optional=True),
    mapped=flag("Homes mapped", "The position of each household is known."),
    urban=flag("Urban", "As given, or by the population of the core."),
    urban_share=real(
        "Urban share", "How far its demand, household size and growth are a town's, from 0 to 1."
    ),
    tier=SETTLEMENTS["tier"],
    given_demand_kwh_year=real("Own demand (kWh/year)", "The whole site's, where it was given."),
    given_demand_share=real(
        "Share with own demand",
        "The share of the people for whom that was given: under 1 where only some of the merged "
        "rows gave it. The others' demand is modelled, and added.",
    ),
    area_km2=real("Area (km2)", "Of the core, its cells or its homes' outline."),
    schools=whole("Schools", "Schools that belong to the community."),
    clinics=whole("Clinics", "Health facilities that belong to the community."),
    road_distance_km=real("Distance to a road (km)", "NULL without any road information."),
    town_road_km=real(
        "Distance by road to a town (km)",
        "To the nearest town, with the way to the road and any gaps in the roads at a penalty; "
        "NULL without roads or towns.",
    ),
    **SITE_FACTS,
)

HOMES = Table(community_id=COMMUNITY_ID, **POSITION)

LOADS = Table(
    community_id=COMMUNITY_ID,
    **POSITION,
    kind=text("Kind", "A kind of the load catalogue, `shop`, `school`, `clinic` or `home`."),
    kwh_year=real("Own use (kWh/year)", "In the first year; NULL where it is that of its kind."),
    peak_kw=real("Own peak (kW)", "NULL where it follows from its kind."),
)

# A line from the edge of the place with the plant, its host, to the middle of a neighbour.
LINKS = Table(
    community_id=COMMUNITY_ID,
    from_lon=real("Longitude", "At the host's edge."),
    from_lat=real("Latitude", "At the host's edge."),
    to_lon=real("Longitude", "In the neighbour."),
    to_lat=real("Latitude", "In the neighbour."),
    length_m=real("Length (m)", "On the ground."),
    share=real("Share", "The neighbour's part of the community's new connections."),
)


@dataclass(frozen=True)
class Communities:
    """The study's COMMUNITIES `table`, and the supplied places `outside` its region.

    `homes` holds the HOMES on disk, each community whole in one partition. `last_id` is the highest
    `community_id` in all that was read, and `rejected` lists the REJECTED buildings. `loads`
    lists the LOADS: productive and anchor loads, and other customers with figures of their own.
    After the COMMUNITIES columns, `table` has those passed through from the settlements.
    """

    table: pd.DataFrame
    outside: pd.DataFrame
    homes: Shelf
    last_id: int
    rejected: tuple[pd.DataFrame, ...] = ()
    notes: tuple[Notice, ...] = ()
    loads: pd.DataFrame = field(default_factory=LOADS.blank)
    links: pd.DataFrame = field(default_factory=LINKS.blank)


def is_outlying(communities: pd.DataFrame) -> Bools:
    """Marks the rows that hold homes, or a facility, too remote to be worth a wire."""
    return communities["origin"].isin([OUTLYING, FACILITY]).to_numpy(dtype=bool)


def needs_routing(communities: pd.DataFrame) -> Bools:
    """Marks the communities whose homes are known and need a whole new network."""
    wired = communities["supplied"] | communities["supplied_by"].isin([MINI_GRID])
    return (communities["mapped"] & ~wired).to_numpy(dtype=bool) & ~is_outlying(communities)


def is_coarse(communities: pd.DataFrame) -> Bools:
    """Marks the rows made of raster cells that are too large to show where the homes lie."""
    cells = communities["origin"].isin([CELLS]) & ~communities["pattern_from"].isin([FROM_RASTER])
    return cells.to_numpy(dtype=bool)


def built_up_km2(communities: pd.DataFrame, homes_per_km2: float) -> Floats:
    """Returns the area of the homes' outline. In coarse cells they gather, or fill the cells."""
    gathered = communities["households"].to_numpy() / homes_per_km2
    given = communities["area_km2"].to_numpy()
    own = np.where(is_coarse(communities), np.minimum(given, gathered), given)
    return np.where(given > 0, own, gathered)
