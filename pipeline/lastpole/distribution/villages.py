"""Puts each mapped community's homes on a flat map of its own, in metres."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.communities.tables import is_outlying
from lastpole.demand.tables import Load
from lastpole.distribution.loads import Anchors, GroupLoad, per_home
from lastpole.distribution.routing import trees
from lastpole.geometry import geo

_SAME_BUILDING_M = 1.0


@dataclass(frozen=True)
class Village:
    """One community's homes. `row` is its place among the communities, `home_rows` theirs."""

    row: int
    home_rows: Ints
    plane: geo.Plane
    xy: Floats


@dataclass(frozen=True)
class Customers:
    """The ends of a village's service drops, in metres: its `homes` first, then other loads.

    `unmapped` counts the homes that growth adds, whose load the mapped ones carry.
    """

    xy: Floats
    load: GroupLoad
    homes: int
    unmapped: int = 0


def customers_of(village: Village, unplaced: GroupLoad, anchors: Anchors, added: int) -> Customers:
    """Gives each anchor load its place, at a home or by itself, and shares out the `unplaced`."""
    homes, xy = len(village.xy), village.plane.to_metres(anchors.lon, anchors.lat)
    at = trees.nearest(village.xy, xy) if len(xy) else np.zeros(0, dtype=np.intp)
    apart = trees.distance_m(xy, village.xy[at]) > _SAME_BUILDING_M
    at[apart] = homes + np.arange(apart.sum())
    placed = anchors.load.summed(at, homes + apart.sum())
    usual = placed.customers == 0
    if not usual.any():
        usual[:homes] = True
    load = placed + per_home(unplaced, usual.sum()) * usual.astype(float)
    heavy = load.heavy_kw > 0  # One building has one drop, whatever it holds.
    load = replace(load, drops=1.0 - heavy, heavy_kw=load.own_kw * heavy)
    return Customers(np.concatenate([village.xy, xy[apart]]), load, homes, added)


def needs_network(communities: pd.DataFrame, load: Load) -> Bools:
    """Marks the communities that have homes to connect by wire."""
    to_connect = (load.sites["customer_peak_kw"] > 0) & (communities["new_connections"] > 0)
    return to_connect.to_numpy() & ~is_outlying(communities)


def villages(communities: pd.DataFrame, homes: pd.DataFrame, wanted: Bools) -> Iterator[Village]:
    """Yields the wanted communities that have homes, sorted so that row order has no say."""
    lon, lat = homes["lon"].to_numpy(), homes["lat"].to_numpy()
    row = communities.index.get_indexer(homes["community_id"])
    order = np.lexsort((lat, lon, row))
    for home_rows in np.split(order, np.flatnonzero(np.diff(row[order])) + 1):
        if len(home_rows) and (own := int(row[home_rows[0]])) >= 0 and wanted[own]:
            middle = home_rows[len(home_rows) // 2]
            plane = geo.Plane(lon[middle], lat[middle])
            yield Village(own, home_rows, plane, plane.to_metres(lon[home_rows], lat[home_rows]))
