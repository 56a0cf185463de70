"""Measures ground distances anywhere on Earth, with no map projection to choose.

Positions become Earth-centred x, y, z on the WGS 84 ellipsoid, in metres. There the straight line
is within 0.01% of the ground distance up to 300 km, and k-d trees work across UTM zones and the
date line.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints

Geometries = NDArray[np.object_]  # of Shapely geometries in longitude and latitude

CRS = "EPSG:4326"
EARTH_RADIUS_M = 6_371_008.8
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180
_BORDER_SLACK_M = 5_000  # simplified boundaries cut off coasts and border villages

_EQUATOR_M = 6_378_137.0
_ECCENTRICITY_SQUARED = 6.69437999014e-3


def on_earth(lon: ArrayLike, lat: ArrayLike) -> Bools:
    """Tells which longitudes and latitudes are possible; NaN is not."""
    return (np.abs(np.asarray(lon)) <= 180) & (np.abs(np.asarray(lat)) <= 90)


def to_xyz(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """Converts degrees to Earth-centred metres, with x, y, z on the last axis."""
    east, north = np.radians(np.asarray(lon, dtype=float)), np.radians(np.asarray(lat, dtype=float))
    sine = np.sin(north)
    normal = _EQUATOR_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine**2)
    ring = normal * np.cos(north)
    height = normal * (1 - _ECCENTRICITY_SQUARED) * sine
    return np.stack([ring * np.cos(east), ring * np.sin(east), height], axis=-1)


def to_lonlat(xyz: Floats) -> tuple[Floats, Floats]:
    """Converts Earth-centred points on or near the surface to longitude and latitude."""
    x, y, z = np.moveaxis(xyz, -1, 0)
    lat = np.arctan2(z, (1 - _ECCENTRICITY_SQUARED) * np.hypot(x, y))
    return np.degrees(np.arctan2(y, x)), np.degrees(lat)


def unwrap(lon: ArrayLike, meridian: ArrayLike) -> Floats:
    """Shifts longitudes by whole turns, to lie within 180 degrees of a meridian."""
    degrees = np.asarray(lon, dtype=float)
    return degrees - 360 * np.round((degrees - np.asarray(meridian)) / 360)


def short_way(
    geometries: Geometries | Sequence[shapely.Geometry], meridian: float | None = None
) -> Geometries:
    """Redraws shapes that jump from 180 to -180 degrees, so that they run on past 180.

    With a `meridian`, each shape also moves by whole turns to lie near it.
    """
    shapes = np.array(geometries, dtype=object)
    west, _, east, _ = shapely.bounds(shapes).reshape(-1, 4).T
    if len(wide := np.flatnonzero(east - west > 180)):
        redrawn = shapely.transform(shapes[wide], lambda xy: xy + [360, 0] * (xy[:, :1] < 0))
        left, _, right, _ = shapely.bounds(redrawn).T
        jumps = (right > left) & (right - left < 180)
        shapes[wide[jumps]], west[wide[jumps]] = redrawn[jumps], left[jumps]
    if meridian is not None:
        turns = np.nan_to_num(np.round((meridian - west) / 360))
        for turn in np.unique(turns[turns != 0]):
            moved = turns == turn
            shapes[moved] = shapely.transform(shapes[moved], partial(np.add, [360 * turn, 0]))
    return shapes


def extent(lon: Floats, lat: Floats, margin_degrees: float = 0.0) -> shapely.Polygon:
    """Draws the box round some points, past 180 degrees where that is narrower. NaN is skipped."""
    known = np.isfinite(lon)
    if not known.any():
        return shapely.Polygon()
    lon, lat = lon[known], lat[known]
    if np.ptp(lon) > 180 and np.ptp(lon % 360) < np.ptp(lon):
        lon = lon % 360
    corners = np.array([lon.min(), lat.min(), lon.max(), lat.max()])
    return shapely.box(*(corners + margin_degrees * np.array([-1, -1, 1, 1])))


def distance_m(lon: ArrayLike, lat: ArrayLike, to_lon: ArrayLike, to_lat: ArrayLike) -> Floats:
    """Measures the ground distance between pairs of points."""
    return arc_m(np.linalg.norm(to_xyz(lon, lat) - to_xyz(to_lon, to_lat), axis=-1))


def length_m(lines: Geometries) -> Floats:
    """Measures the ground length of each of an array of lines; 0 for None."""
    start, end, owner = segments(lines)
    pieces_m = arc_m(np.linalg.norm(end - start, axis=1))
    return np.bincount(owner, pieces_m, minlength=len(lines)).astype(float)


def area_m2(polygons: Geometries) -> Floats:
    """Measures the ground area of each of an array of polygons up to the size of a district."""
    bounds = shapely.bounds(polygons)
    north = np.radians((bounds[:, 1] + bounds[:, 3]) / 2)
    squash = 1 - _ECCENTRICITY_SQUARED * np.sin(north) ** 2
    square_radian = _EQUATOR_M**2 * (1 - _ECCENTRICITY_SQUARED) * np.cos(north) / squash**2
    return shapely.area(polygons) * square_radian * np.radians(1) ** 2


def segments(geometries: Geometries | Sequence[shapely.Geometry]) -> tuple[Floats, Floats, Ints]:
    """Cuts lines into straight pieces: Earth-centred start, end, and the geometry of each.

    A point is a piece of no length.
    """
    parts, owner = shapely.get_parts(np.asarray(geometries, dtype=object), return_index=True)
    coordinates, part = shapely.get_coordinates(parts, return_index=True)
    xyz = to_xyz(coordinates[:, 0], coordinates[:, 1])
    joined = np.flatnonzero(part[1:] == part[:-1])
    alone = np.flatnonzero(np.bincount(part)[part] == 1)
    first, last = np.concatenate([joined, alone]), np.concatenate([joined + 1, alone])
    return xyz[first], xyz[last], owner[part[first]]


class Plane:
    """A flat map in metres, east and north of a centre. Good to 0.01% within 100 km of it."""

    def __init__(self, lon: float, lat: float) -> None:
        east, north = np.radians(lon), np.radians(lat)
        self._origin = to_xyz(lon, lat)
        self._up = np.array([np.cos(east), np.sin(east), np.tan(north)]) * np.cos(north)
        eastward = np.array([-np.sin(east), np.cos(east), 0.0])
        self._axes = np.stack([eastward, np.cross(self._up, eastward)])

    def to_metres(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        """Projects degrees to metres east and north, on the last axis."""
        return self.project(to_xyz(lon, lat))

    def project(self, xyz: Floats) -> Floats:
        """Does the same for Earth-centred points."""
        return (xyz - self._origin) @ self._axes.T

    def to_lonlat(self, xy: Floats) -> tuple[Floats, Floats]:
        """Converts metres east and north back to degrees."""
        fall = np.sum(xy**2, axis=-1, keepdims=True) / (2 * EARTH_RADIUS_M)
        return to_lonlat(self._origin + xy @ self._axes - fall * self._up)


def flatten(xyz: Floats) -> Floats:
    """Projects Earth-centred points to the `Plane` at their middle."""
    if not len(xyz):
        return np.zeros((0, 2))
    return Plane(*map(float, to_lonlat(xyz.mean(axis=0)))).project(xyz)


@dataclass(frozen=True)
class Nearest:
    """For each point asked about: the nearest geometry, the spot on it, and how far that is."""

    which: Ints
    lon: Floats
    lat: Floats
    distance_m: Floats


class LineIndex:
    """Finds the nearest spot on any of a non-empty set of lines and points."""

    _PIECE_M = 250.0
    _CANDIDATES = 4
    _BATCH = 20_000

    def __init__(self, geometries: Geometries | Sequence[shapely.Geometry]) -> None:
        short = short_way(geometries)
        step = self._PIECE_M / METRES_PER_DEGREE
        long = shapely.length(short) > step  # GEOS refuses to cut up a line of no length
        short[long] = shapely.segmentize(short[long], step)
        self._start, end, self._owner = segments(short)
        self._along = end - self._start
        # Unshrunk cells make queries from far away several times faster.
        self._tree = cKDTree(
            self._start + self._along / 2, balanced_tree=False, compact_nodes=False
        )

    def nearest(self, lon: ArrayLike, lat: ArrayLike) -> Nearest:
        """Finds the nearest spots. Among crowded lines it can be long by up to half a piece."""
        xyz = to_xyz(lon, lat).reshape(-1, 3)
        found = [self._search(b) for b in np.array_split(xyz, len(xyz) // self._BATCH + 1)]
        piece, spot = (np.concatenate(column) for column in zip(*found, strict=True))
        spot_lon, spot_lat = to_lonlat(spot)
        gap = arc_m(np.linalg.norm(to_xyz(spot_lon, spot_lat) - xyz, axis=1))
        return Nearest(self._owner[piece], spot_lon, spot_lat, gap)

    def is_within(self, lon: ArrayLike, lat: ArrayLike, distance_m: float) -> Bools:
        """Tells which points lie within a distance, to half a piece. Far ones take little time."""
        found, _ = self._tree.query(to_xyz(lon, lat), distance_upper_bound=distance_m, workers=-1)
        return np.isfinite(found)

    def _search(self, xyz: Floats) -> tuple[Ints, Floats]:
        ranks = list(range(1, min(self._CANDIDATES, len(self._start)) + 1))
        _, piece = self._tree.query(xyz, ranks, workers=-1)
        start, along = self._start.take(piece, axis=0), self._along.take(piece, axis=0)
        offset = xyz[:, None] - start
        share = _dot(offset, along) / np.maximum(_dot(along, along), 1e-12)
        step = np.clip(share, 0, 1)[..., None] * along
        offset -= step
        best = np.arange(len(xyz)), np.argmin(_dot(offset, offset), axis=1)
        return piece[best], start[best] + step[best]


def _dot(one: Floats, other: Floats) -> Floats:
    """Multiplies vectors on the last axis. NumPy is slow to sum along so short an axis."""
    products = one * other
    return products[..., 0] + products[..., 1] + products[..., 2]


def area_of(areas: Geometries, lon: Floats, lat: Floats) -> tuple[Ints, Bools]:
    """Finds the first of some polygons that holds each point, and whether none does.

    A point outside them all takes the nearest within `_BORDER_SLACK_M`, or else -1.
    """
    found, northward = np.full(len(lon), -1), np.argsort(lat, kind="stable")
    latitudes = lat[northward]
    for number, (west, south, east, north) in enumerate(shapely.bounds(areas)):
        band = northward[latitudes.searchsorted(south) : latitudes.searchsorted(north, "right")]
        box = band[(lon[band] >= west) & (lon[band] <= east) & (found[band] < 0)]
        found[box[shapely.intersects_xy(areas[number], lon[box], lat[box])]] = number
    if (outside := found < 0).any():
        edge = LineIndex(shapely.boundary(areas)).nearest(lon[outside], lat[outside])
        found[outside] = np.where(edge.distance_m <= _BORDER_SLACK_M, edge.which, -1)
    return found, outside


def arc_m(chord_m: Floats) -> Floats:
    """Converts the straight distance between Earth-centred points to that over the ground."""
    return 2 * EARTH_RADIUS_M * np.arcsin(np.minimum(chord_m / (2 * EARTH_RADIUS_M), 1))
