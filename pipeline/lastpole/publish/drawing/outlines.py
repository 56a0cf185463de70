"""The sea, the borders and the shape of the country, for the backdrop of a map."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from lastpole.common.schema import Floats
from lastpole.geometry import basemap, geo
from lastpole.inputs.checks.location_checks import outline

Degrees = tuple[float, ...]

_GAP_DEGREES = 0.015  # borders stop short of the shore and of each other by up to this
_ESTUARY_DEGREES = 0.25  # or by up to this, where they follow a river to its mouth
_MOSTLY = 0.75
_MOST_PLACES = 2000


class Backdrop(NamedTuple):
    """Polygons of water, lines of borders, and the polygons that make up the country."""

    water: geo.Geometries
    borders: geo.Geometries
    country: geo.Geometries


def backdrop(code: str, box: shapely.Polygon, lon: Floats, lat: Floats) -> Backdrop:
    """Finds what lies in and around a box, in degrees, that holds some places of a country.

    The borders carry no names. So they cut the land into pieces, and a piece is the country's if
    it lies mostly within the country's coarse outline, and is an island or holds one of the places.
    """
    low, high = 2 * np.reshape(box.bounds, (2, 2))
    bounds = (*np.floor(low) / 2, *np.ceil(high) / 2)  # so that a study's maps share one backdrop
    step = len(lon) // _MOST_PLACES + 1
    return _backdrop(code, bounds, tuple(lon[::step].tolist()), tuple(lat[::step].tolist()))


@lru_cache(maxsize=2)
def _backdrop(code: str, bounds: Degrees, lon: Degrees, lat: Degrees) -> Backdrop:
    box = shapely.box(*bounds)
    water, borders = basemap.open_water(box, 0.0), basemap.borders(box)
    land = shapely.union_all(basemap.land(box))
    lines = np.concatenate([borders, _to_the_shore(borders, water)])
    cuts = shapely.union_all(shapely.buffer(lines, _GAP_DEGREES, quad_segs=1))
    pieces = shapely.get_parts(land.difference(cuts))
    places = shapely.multipoints(np.column_stack([geo.unwrap(np.array(lon), box.centroid.x), lat]))
    shapely.prepare(pieces)
    ours = shapely.intersects(pieces, places) | ~shapely.dwithin(pieces, cuts, _GAP_DEGREES)
    if (coarse := outline(code)) is not None:
        around = shapely.union_all([translate(coarse, turn) for turn in (-360, 0, 360)])
        ours &= shapely.area(shapely.intersection(pieces, around)) > _MOSTLY * shapely.area(pieces)
    country = shapely.union_all(shapely.buffer(pieces[ours], _GAP_DEGREES, quad_segs=1))
    with_lakes = shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(country & land)))
    whole = shapely.union_all(with_lakes).difference(shapely.union_all(pieces[~ours]))
    return Backdrop(water, borders, shapely.get_parts(whole))


def _to_the_shore(borders: geo.Geometries, water: geo.Geometries) -> geo.Geometries:
    """Draws a line from each border's end to any water that is near."""
    ends = np.concatenate([shapely.get_point(borders, 0), shapely.get_point(borders, -1)])
    end, near = shapely.STRtree(water).query_nearest(ends, _ESTUARY_DEGREES)
    return shapely.shortest_line(ends[end], water[near])
