"""Runs the distribution stage on one partition of homes at a time."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Ints
from lastpole.communities import outlying
from lastpole.communities.tables import HOMES, Communities
from lastpole.demand.tables import Load
from lastpole.distribution.cautions import network_notes
from lastpole.distribution.currents import DrawingReader, NetworkOptions, by_current
from lastpole.distribution.networks import design_networks
from lastpole.distribution.remote_homes import too_remote
from lastpole.distribution.tables import Networks
from lastpole.geometry import geo
from lastpole.runtime.gathering import gather
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.distribution import DistributionSettings

_RoadFinder = Callable[[pd.DataFrame], pd.DataFrame | None]

_ESTIMATES_PER_PARTITION = 100_000
_ROAD_MARGIN_M = 2_000


def set_remote_homes_apart(
    work: Workspace,
    found: Communities,
    home_system_usd: pd.Series,
    settings: DistributionSettings,
) -> Communities:
    """Moves the homes that are not worth a wire into communities of their own."""
    communities, homes = found.table, found.homes
    if not len(homes) or settings.distribution.connect_all:
        return found

    def task(part: pd.DataFrame) -> tuple[object, ...]:
        ids = np.unique(part["community_id"])
        return communities.loc[ids], part, home_system_usd.loc[ids], settings

    remote = work.map(too_remote, map(task, homes), len(homes))
    summaries = [
        outlying.summarise(part[which.load()]) for part, which in zip(homes, remote, strict=True)
    ]
    communities, new_ids = outlying.set_apart(communities, pd.concat(summaries), found.last_id)
    moved, loads = work.shelf(), found.loads
    for number, (part, saved) in enumerate(zip(homes, remote, strict=True)):
        which = saved.load()
        part.loc[which, "community_id"] = new_ids[part.loc[which, "community_id"]].to_numpy()
        loads = outlying.move_loads(loads, part[which])
        moved.add(part, np.full(len(part), number))
    homes.clear()
    return replace(found, table=communities, homes=moved, loads=loads)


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
    found.homes.clear()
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
    communities, homes = found.table, found.homes
    no_homes = np.ones(len(communities), dtype=bool)

    def routed(part: pd.DataFrame) -> tuple[object, ...]:
        rows = communities.index.get_indexer(np.unique(part["community_id"]))
        no_homes[rows] = False
        return communities.iloc[rows], part, load.take(rows), roads_near(part), settings

    def estimated(rows: Ints) -> tuple[object, ...]:
        return communities.iloc[rows], HOMES.blank(), load.take(rows), None, settings

    drawn = work.map(design_networks, map(routed, homes), len(homes))
    rest = np.flatnonzero(no_homes)
    step = _ESTIMATES_PER_PARTITION
    groups = [rest[start : start + step] for start in range(0, len(rest), step)]
    undrawn = work.map(design_networks, map(estimated, groups), len(groups))
    parts = (saved.load()[0] for saved in itertools.chain(drawn, undrawn))
    return gather(Networks, parts, communities.index), lambda: (saved.load()[1] for saved in drawn)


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
