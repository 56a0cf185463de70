"""Runs the distribution stage on one partition of homes at a time."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Ints
from lastpole.communities.prices import LinePrices, WirePrices
from lastpole.communities.tables import HOMES, Communities
from lastpole.demand.tables import Load
from lastpole.distribution import costs, links, lone_loads
from lastpole.distribution.currents import DrawingReader, NetworkOptions, by_current
from lastpole.distribution.networks import design_networks
from lastpole.distribution.notices import network_notes
from lastpole.distribution.rules import DesignRules
from lastpole.distribution.tables import Networks
from lastpole.geometry import geo
from lastpole.runtime.gathering import gather
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.distribution import DistributionSettings

_RoadFinder = Callable[[pd.DataFrame], pd.DataFrame | None]

_IDS_PER_PARTITION = 100_000
_ROAD_MARGIN_M = 2_000
# A design is kept for the next run as long as these are unchanged.
_COLUMNS_READ = (
    *("lon", "lat", "origin", "pattern_from", "mapped", "area_km2", "supplied", "supplied_by"),
    *("households", "added_households", "new_connections"),
)


def wire_prices(settings: DistributionSettings) -> WirePrices:
    """Prices a connection and the lightest lines, with their upkeep and renewal."""
    rules = DesignRules(settings)
    lines = (
        LinePrices(
            pole_usd=rules.line_factor * line.pole_usd,
            line_usd_per_m=rules.line_factor * line.line_usd_per_m,
            service_usd_per_m=rules.line_factor * line.service_usd_per_m,
            span_m=line.span_m,
            service_m=line.service_m,
        )
        for line in rules.constructions
    )
    connection_usd = costs.present_usd(costs.connections(1, rules, tapped=True), rules)
    return WirePrices(float(connection_usd), tuple(lines))


def design(
    work: Workspace,
    found: Communities,
    load: Load,
    roads: pd.DataFrame | None,
    settings: DistributionSettings,
) -> tuple[NetworkOptions, DrawingReader]:
    """Designs every community's networks. The function reads the drawings back by partition.

    Where both AC and DC are allowed, each is designed as if it were alone: see `keep_chosen`.
    """
    roads_near = _road_finder(roads if len(found.homes) else None)
    designed = [_design(work, found, load, roads_near, alone) for alone in by_current(settings)]
    notes = network_notes(found.table, load, [networks for networks, _ in designed])
    (first, drawings), *dc = designed
    return NetworkOptions(first.mini_grid, first.grid, first.routed_bill, notes, *dc), drawings


def _design(
    work: Workspace,
    found: Communities,
    load: Load,
    roads_near: _RoadFinder,
    settings: DistributionSettings,
) -> tuple[Networks, DrawingReader]:
    communities, homes = found.table[list(_COLUMNS_READ)], found.homes
    no_homes = np.ones(len(communities), dtype=bool)

    def routed(part: pd.DataFrame) -> tuple[object, ...]:
        rows = communities.index.get_indexer(np.unique(part["community_id"]))
        return communities.iloc[rows], part, load.take(rows), roads_near(part), settings

    def estimated(rows: Ints) -> tuple[object, ...]:
        return communities.iloc[rows], HOMES.blank(), load.take(rows), None, settings

    for part in homes:
        no_homes[communities.index.get_indexer(np.unique(part["community_id"]))] = False
    rest = np.flatnonzero(no_homes)
    # By id, so that a change to one community leaves the other partitions as they were.
    partition = communities.index.to_numpy()[rest] // _IDS_PER_PARTITION
    groups = np.split(rest, np.flatnonzero(np.diff(partition)) + 1) if len(rest) else []
    tasks = itertools.chain(map(estimated, groups), map(routed, homes))
    designed = work.map(design_networks, tasks, len(groups) + len(homes))
    drawn = designed[len(groups) :]
    networks = gather(Networks, (saved.load()[0] for saved in designed), communities.index)
    networks = lone_loads.add(networks, communities, load, settings)
    networks, link_drawings = links.add(networks, found.links, load, settings)
    return networks, lambda: itertools.chain((saved.load()[1] for saved in drawn), link_drawings)


def _road_finder(roads: pd.DataFrame | None) -> _RoadFinder:
    """Returns a function that gives the roads near any community of some homes."""
    if roads is None or roads.empty:
        return lambda _: None
    tree = shapely.STRtree(roads["geometry"].to_numpy())

    def near(homes: pd.DataFrame) -> pd.DataFrame | None:
        positions = homes.groupby("community_id")[["lon", "lat"]]
        (west, south), (east, north) = positions.min().to_numpy().T, positions.max().to_numpy().T
        margin = _ROAD_MARGIN_M / geo.METRES_PER_DEGREE / np.cos(np.radians(north))
        boxes = shapely.box(west - margin, south - margin, east + margin, north + margin)
        found = np.unique(tree.query(boxes)[1])
        return roads.iloc[found].reset_index(drop=True) if len(found) else None

    return near
