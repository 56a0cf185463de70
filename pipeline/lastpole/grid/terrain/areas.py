"""Measures how much of each line lies inside some polygons, and finds the way round them."""

from __future__ import annotations

import numpy as np
import shapely
from numba import njit

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.geometry import geo

_TILE_VERTICES = 256
_LATTICE_CELLS = 512  # along each side


class Areas:
    """Polygons, each with a weight, indexed for many lines to cross."""

    def __init__(self, polygons: geo.Geometries, weight: Floats) -> None:
        self._polygons = polygons
        self._tiles, polygon = _tile(polygons)
        self._weight = weight[polygon]
        self._edges, self._first_edge = _edges(self._tiles)
        self._index = shapely.STRtree(self._tiles)
        self._covered = _Coverage(shapely.bounds(self._tiles))

    def weighted_share(self, ends: Floats) -> Floats:
        """Sums weight times the share inside, for lines given as (line, end, lon and lat)."""
        near, total = self._covered.meets(ends), np.zeros(len(ends))
        lines = shapely.linestrings(ends[near])
        line, tile = self._index.query(lines)
        found, barred = np.zeros(len(lines)), np.isinf(self._weight[tile])
        touches = shapely.intersects(lines[line[barred]], self._tiles[tile[barred]])
        found[line[barred][touches]] = np.inf
        line, tile = (column[(found[line] == 0) & ~barred] for column in (line, tile))
        share = np.zeros(len(line))
        _share_inside(ends[near][line], tile, self._edges, self._first_edge, share)
        total[near] = found + np.bincount(line, share * self._weight[tile], len(lines))
        return total

    def outlines(self, clearance_m: float, step_m: float, most: int) -> tuple[Floats, Ints]:
        """Places at most `most` points just outside, and pairs those that follow one another."""
        polygons = self._polygons[np.argsort(-shapely.area(self._polygons), kind="stable")]
        while True:
            points, ring = _outlines(polygons, clearance_m, max(step_m, 4 * clearance_m))
            if len(points) <= most or 4 * clearance_m > step_m:
                break
            clearance_m *= 3
        points, ring = points[:most], ring[:most]
        points, point = np.unique(points, axis=0, return_inverse=True)
        follows = ring[1:] == ring[:-1]
        return points, np.column_stack([point[:-1][follows], point[1:][follows]])


class _Coverage:
    """A summed-area table of the cells that some boxes touch, to pass over most lines quickly."""

    def __init__(self, boxes: Floats) -> None:
        self._corner = boxes[:, :2].min(axis=0)
        self._step = np.maximum(boxes[:, 2:].max(axis=0) - self._corner, 1e-9) / _LATTICE_CELLS
        (west, south), (east, north) = self._cells(boxes[:, :2], boxes[:, 2:])
        edges = np.zeros((_LATTICE_CELLS + 2,) * 2, dtype=np.int32)
        for x, y, sign in (west, south, 1), (east, south, -1), (west, north, -1), (east, north, 1):
            np.add.at(edges, (x, y), sign)
        touched = edges.cumsum(axis=0).cumsum(axis=1) > 0
        self._sums = np.pad(touched.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))

    def meets(self, ends: Floats) -> Bools:
        """Tells whether the box round each line holds a touched cell."""
        low, high = np.minimum(ends[:, 0], ends[:, 1]), np.maximum(ends[:, 0], ends[:, 1])
        (west, south), (east, north), sums = *self._cells(low, high), self._sums
        return sums[east, north] - sums[west, north] - sums[east, south] + sums[west, south] > 0

    def _cells(self, low: Floats, high: Floats) -> tuple[Ints, Ints]:
        """Gives the first cell of each box, and the one after its last."""
        first, last = (np.floor((corner - self._corner) / self._step) for corner in (low, high))
        most = _LATTICE_CELLS + 1
        return np.clip(first, 0, most).astype(int).T, np.clip(last + 1, 0, most).astype(int).T


def _edges(polygons: geo.Geometries) -> tuple[Floats, Ints]:
    """Lists edges as (edge, end, lon and lat), inside to the left, and each polygon's first."""
    rings, polygon = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    start = np.flatnonzero(ring[1:] == ring[:-1])
    edges = np.stack([points[start], points[start + 1]], axis=1)
    return edges, np.searchsorted(polygon[ring[start]], np.arange(len(polygons) + 1))


@njit(cache=True, nogil=True)
def _share_inside(ends: Floats, polygon: Ints, edges: Floats, first: Ints, share: Floats) -> None:
    """Finds the share of each line in its polygon: the places where it leaves, less its entries.

    GEOS would build each intersection as a shape, which takes far longer.
    """
    for line in range(len(ends)):
        x, y = ends[line, 0, 0], ends[line, 0, 1]
        east, north = ends[line, 1, 0] - x, ends[line, 1, 1] - y
        for edge in range(first[polygon[line]], first[polygon[line] + 1]):
            from_x, from_y = edges[edge, 0, 0] - x, edges[edge, 0, 1] - y
            to_x, to_y = edges[edge, 1, 0] - x, edges[edge, 1, 1] - y
            left_before, left_after = east * from_y - north * from_x, east * to_y - north * to_x
            if (left_before > 0) != (left_after > 0):
                place = (from_x * to_y - from_y * to_x) / (left_after - left_before)
                share[line] += np.sign(left_after - left_before) * min(max(place, 0.0), 1.0)
        share[line] = max(share[line], 0.0)


def _outlines(polygons: geo.Geometries, slack_m: float, longest_m: float) -> tuple[Floats, Ints]:
    """Draws simple rings that clear the polygons. Returns their vertices, and the ring of each."""
    slack = slack_m / geo.METRES_PER_DEGREE
    wider = shapely.buffer(
        shapely.simplify(polygons, slack), 2 * slack, join_style="mitre", mitre_limit=2
    )
    rings = shapely.get_rings(shapely.get_parts(wider))
    rings = shapely.segmentize(rings, longest_m / geo.METRES_PER_DEGREE)
    return shapely.get_coordinates(rings, return_index=True)


def _tile(polygons: geo.Geometries) -> tuple[geo.Geometries, Ints]:
    """Halves polygons until each piece is quick to intersect. Gives each piece's polygon too."""
    owner = np.arange(len(polygons))
    for _ in range(24):
        large = shapely.get_num_coordinates(polygons) > _TILE_VERTICES
        if not large.any():
            break
        low, high = shapely.bounds(polygons[large]), shapely.bounds(polygons[large])
        rows, axis = np.arange(len(low)), np.argmax(low[:, 2:] - low[:, :2], axis=1)
        low[rows, axis + 2] = high[rows, axis] = (low[rows, axis] + low[rows, axis + 2]) / 2
        boxes = shapely.box(*np.concatenate([low, high]).T)
        halves = shapely.intersection(np.tile(polygons[large], 2), boxes)
        pieces, half = shapely.get_parts(halves, return_index=True)
        solid = shapely.area(pieces) > 0
        polygons = np.concatenate([polygons[~large], pieces[solid]])
        owner = np.concatenate([owner[~large], np.tile(owner[large], 2)[half[solid]]])
    return polygons, owner
