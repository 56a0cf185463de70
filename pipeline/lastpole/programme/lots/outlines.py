"""Draws the areas of the lots of one kind, so that each holds its own sites and none overlap."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo

_MARGIN_DEGREES = 0.004
_APART_DEGREES = 1e-6  # a step that sets apart sites on one spot


def draw(lot: Ints, lon: Floats, lat: Floats, middle_lon: Floats) -> geo.Geometries:
    """Draws each lot's convex hull with a margin; one across 180 degrees runs on past it.

    Where hulls overlap, the smallest keeps the ground. A site that this leaves in another lot's
    area keeps a small square around itself. `lot` numbers each site's lot from 0.
    """
    lon = middle_lon[lot] + (lon - middle_lon[lot] + 180) % 360 - 180
    order = np.argsort(lot, kind="stable")
    # A line is much quicker to build than points. Each site comes twice, as a line needs two ends.
    corners = np.repeat(np.column_stack([lon, lat])[order], 2, axis=0)
    hulls = shapely.convex_hull(shapely.linestrings(corners, indices=np.repeat(lot[order], 2)))
    hulls = shapely.buffer(hulls, _MARGIN_DEGREES, quad_segs=1)

    turn = np.argsort(np.argsort(shapely.area(hulls), kind="stable"))
    loser, keeper = shapely.STRtree(hulls).query(hulls, predicate="intersects")
    loser, keeper = loser[turn[keeper] < turn[loser]], keeper[turn[keeper] < turn[loser]]
    areas = hulls.copy()
    if len(loser):
        cut_off = _sites_within(hulls[keeper], loser, lot, lon, lat)
        squares = _squares(cut_off, lon, lat)
        square, under = shapely.STRtree(hulls).query(squares, predicate="intersects")
        foreign = under != lot[cut_off[square]]
        _apply(shapely.difference, areas, loser, hulls[keeper])
        _apply(shapely.difference, areas, *_gathered(under[foreign], squares[square[foreign]]))
        _apply(shapely.union, areas, *_gathered(lot[cut_off], squares))
    parts, owner = shapely.get_parts(areas, return_index=True)
    has_area = shapely.area(parts) > 0  # cutting can leave a bare line
    return shapely.multipolygons(parts[has_area], indices=owner[has_area])


def _sites_within(hulls: geo.Geometries, of_lot: Ints, lot: Ints, lon: Floats, lat: Floats) -> Ints:
    """Finds the sites of each lot in `of_lot` that lie in the hull beside it."""
    count = np.bincount(lot)
    pair = np.repeat(np.arange(len(of_lot)), count[of_lot])
    within_lot = np.arange(len(pair)) - (np.cumsum(count[of_lot]) - count[of_lot])[pair]
    site = np.argsort(lot, kind="stable")[(np.cumsum(count) - count)[of_lot][pair] + within_lot]
    shapely.prepare(hulls)
    return np.unique(site[shapely.intersects_xy(hulls[pair], lon[site], lat[site])])


def _squares(sites: Ints, lon: Floats, lat: Floats) -> geo.Geometries:
    """Draws a square round each of some sites, which reaches less than half way to any other."""
    points = np.column_stack([lon, lat])
    first = np.unique(lon[sites] + 1j * lat[sites], return_inverse=True)[1]
    on_one_spot = np.argsort(np.argsort(first, kind="stable")) - np.searchsorted(
        np.sort(first), first
    )
    points[sites, 0] += on_one_spot * _APART_DEGREES
    tree = cKDTree(points, balanced_tree=False, compact_nodes=False)
    gap = tree.query(points[sites], k=2, p=np.inf)[0][:, 1]
    half = np.clip(0.45 * gap, 0.45 * _APART_DEGREES, _MARGIN_DEGREES)[:, None]
    return shapely.box(*(points[sites] - half).T, *(points[sites] + half).T)


def _gathered(lot: Ints, squares: geo.Geometries) -> tuple[Ints, geo.Geometries]:
    """Gathers each lot's squares, which never touch, into one shape."""
    order = np.argsort(lot, kind="stable")
    lots, group = np.unique(lot[order], return_inverse=True)
    return lots, shapely.multipolygons(squares[order], indices=group) if len(lots) else squares


def _apply(operation: np.ufunc, areas: geo.Geometries, lot: Ints, shapes: geo.Geometries) -> None:
    """Changes each lot's area by each of its shapes in turn."""
    left = np.arange(len(lot))
    while len(left):
        lots, first = np.unique(lot[left], return_index=True)
        areas[lots] = operation(areas[lots], shapes[left[first]])
        left = np.delete(left, first)
