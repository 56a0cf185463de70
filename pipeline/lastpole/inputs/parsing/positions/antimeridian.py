"""Brings longitudes into -180 to 180 degrees, and cuts shapes in two where they cross 180."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.affinity import translate

from lastpole.common.schema import Floats, Ints
from lastpole.geometry.geo import Geometries
from lastpole.inputs.checks.outlines import outline
from lastpole.inputs.parsing.file_log import FileLog

_NEAR_DEGREES = 5.0


def wrapped(log: FileLog, lon: Floats, lat: Floats) -> Floats:
    """Turns such as 180.02 into -179.98, if that is near the country: 311.0 may be a slip."""
    beyond = np.flatnonzero((np.abs(lon) > 180) & (np.abs(lon) <= 360))
    if not len(beyond):
        return lon
    turned = (lon[beyond] + 180) % 360 - 180
    near = np.ones(len(beyond), dtype=bool)
    if (land := outline(log.country.code)) is not None:
        around = [translate(land, xoff=turn).buffer(_NEAR_DEGREES, 2) for turn in (-360, 0, 360)]
        near = shapely.intersects_xy(shapely.union_all(around), turned, lat[beyond])
    if near.any():
        log.fact("Longitudes beyond 180 degrees are turned into -180 to 180.")
    lon = lon.copy()
    lon[beyond[near]] = turned[near]
    return lon


def crossing(shapes: Geometries) -> Ints:
    """Finds the shapes that lie on both sides of 180 degrees, and near it."""
    west, _, east, _ = shapely.bounds(shapes).T
    wide = np.flatnonzero(east - west > 180)
    xy, owner = shapely.get_coordinates(shapes[wide], return_index=True)
    far, off_the_edge = (
        np.bincount(owner, np.abs(xy[:, 0]) < limit, len(wide)) > 0 for limit in (90, 180)
    )
    return wide[~far & off_the_edge]


def in_one_piece(shapes: Geometries) -> Geometries:
    """Moves the western parts of such shapes beyond 180 degrees, next to the eastern ones."""
    return shapely.transform(shapes, lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))


def cut(shapes: Geometries) -> None:
    """Cuts lines and polygons in two at 180 degrees, so that they run the short way."""
    for at in crossing(shapes):
        if not (dimensions := shapely.get_dimensions(shapes[at])):
            continue
        whole = shapely.make_valid(in_one_piece(shapes[at : at + 1])[0], method="structure")
        east, west = (whole.intersection(shapely.box(x, -90, x + 180, 90)) for x in (0, 180))
        parts = shapely.get_parts([east, translate(west, xoff=-360)])
        parts = parts[(shapely.get_dimensions(parts) == dimensions) & ~shapely.is_empty(parts)]
        shapes[at] = (shapely.multilinestrings if dimensions == 1 else shapely.multipolygons)(parts)
