"""Thins roads to points that a line can follow."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo
from lastpole.settings.sections.extension import Routing

# OpenStreetMap's classes, the most important first. Any other ranks as unclassified.
_CLASSES = (
    *("motorway", "trunk", "primary", "secondary", "tertiary", "unclassified"),
    *("residential", "track", "service", "path", "footway"),
)
# Points farther apart than this many steps no longer follow a road, so minor roads go first.
_WIDEST_STEPS = 4


def waypoints(roads: pd.DataFrame, routing: Routing) -> tuple[Floats, Ints]:
    """Places points on the roads (longitude, latitude), and pairs those that a road joins.

    One point stands for all in its square, which also closes small gaps between roads.
    """
    lines, length_m = _most_important(roads, routing)
    step = max(routing.step_m, length_m / routing.max_waypoints) / geo.METRES_PER_DEGREE
    points, line = shapely.get_coordinates(shapely.segmentize(lines, step), return_index=True)
    east, north = np.floor(points / step).astype(np.int64).T
    _, first, square = np.unique((east << 32) + north, return_index=True, return_inverse=True)
    steps = (line[1:] == line[:-1]) & (square[1:] != square[:-1])
    return points[first], np.column_stack([square[:-1][steps], square[1:][steps]])


def _most_important(roads: pd.DataFrame, routing: Routing) -> tuple[geo.Geometries, float]:
    lines = roads["geometry"].to_numpy()
    kind = roads["kind"].str.removesuffix("_link").fillna("")
    rank = pd.Index(_CLASSES).get_indexer(kind)
    rank[rank < 0] = _CLASSES.index("unclassified")
    up_to_m = np.cumsum(np.bincount(rank, geo.length_m(lines)))
    fitting = np.count_nonzero(up_to_m <= routing.max_waypoints * routing.step_m * _WIDEST_STEPS)
    last = max(fitting - 1, rank.min())
    return lines[rank <= last], float(up_to_m[last])
