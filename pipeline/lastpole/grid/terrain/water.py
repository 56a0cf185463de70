"""Prices the cable that a line needs under the sea or a large lake."""

from __future__ import annotations

import numpy as np
import shapely

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import basemap, geo
from lastpole.grid.terrain.areas import Areas
from lastpole.settings.sections.extension import Routing

# The shoreline is coarse, so routes turn at few points along it.
_CLEARANCE_M, _WAYPOINT_STEP_M = 400.0, 10_000.0
# A line that only grazes open water pays for this many times its length there, not both margins.
_GRAZING = 4


def find_water(
    box: shapely.Polygon, dry: Floats, mapped: geo.Geometries, routing: Routing
) -> geo.Geometries:
    """Finds the open water around a study, as polygons.

    The ground around the `dry` points (longitude, latitude) is land, whatever the shoreline says.
    The user's own `mapped` areas keep their own prices.
    """
    if routing.cable_factor == 1:
        return np.empty(0, dtype=object)
    water = basemap.open_water(box, routing.shore_margin_m)
    water = water[shapely.intersects(box, water)]
    if not len(water):
        return water
    whole, margin = shapely.multipolygons(water), routing.shore_margin_m / geo.METRES_PER_DEGREE
    to_the_shore = shapely.buffer(whole, margin, quad_segs=1)
    shapely.prepare([whole, to_the_shore])
    afloat = np.unique(dry[shapely.intersects_xy(to_the_shore, *dry.T)], axis=0)
    # The shoreline is plainly wrong where such a point lies beyond the margin too.
    radius = margin * np.where(shapely.intersects_xy(whole, *afloat.T), 2, 1)
    islets = shapely.buffer(shapely.points(afloat), radius, quad_segs=2)
    known = np.concatenate([islets, mapped[shapely.intersects(whole, mapped)]])
    parts = shapely.get_parts(shapely.difference(whole, shapely.union_all(known)))
    return parts[shapely.area(parts) > 0]


class Water:
    """Open water, which ends `routing.shore_margin_m` short of each shore."""

    def __init__(self, polygons: geo.Geometries, box: shapely.Polygon, routing: Routing) -> None:
        self._areas = Areas(polygons, np.ones(len(polygons)))
        self._box, self._routing = box, routing

    def cable_share(self, ends: Floats, km: Floats) -> Floats:
        """Finds the share of each line that is cable: its open water, and the margins beside it."""
        share = self._areas.weighted_share(ends)
        margins = 2 * self._routing.shore_margin_m / 1000 / np.maximum(km, 1e-9)
        return np.minimum(share + np.minimum(_GRAZING * share, margins), 1)

    def surcharge(self, ends: Floats, km: Floats) -> Floats:
        """Finds the share added to each line's price (line, end, lon and lat); inf if forbidden."""
        share, factor = self.cable_share(ends, km), self._routing.cable_factor
        return np.where(share > 0, np.inf, 0) if factor == "forbidden" else share * (factor - 1)

    def waypoints(self) -> tuple[Floats, Ints]:
        """Places points along the shores of the study, and pairs those that follow one another."""
        most = self._routing.max_waypoints
        points, links = self._areas.outlines(_CLEARANCE_M, _WAYPOINT_STEP_M, most)
        inside = shapely.intersects_xy(self._box, *points.T)
        return points[inside], (np.cumsum(inside) - 1)[links[inside[links].all(axis=1)]]
