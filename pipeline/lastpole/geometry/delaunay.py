"""Finds the natural neighbours of points on a plane, by Delaunay triangulation.

Qhull takes three to six times as long, and a study triangulates each village a dozen times. With
it, a whole run on 60,000 buildings takes 6% more CPU time.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import njit

from lastpole.common.schema import Floats, Ints

# A triangle far round the points, in units of their extent, so that each new one lies inside.
_FRAME = np.array([[-8.0, -6.0], [8.0, -6.2], [0.2, 10.0]])
# Points move by up to this share of their extent, so that none coincide or lie exactly in a line.
_JITTER = 1e-9
_ROUNDING = 2e-15  # the most error of the circle test, as a share of its terms


class Triangulation(NamedTuple):
    """`edges` pair the points, the higher first. Each row of `triangles` names three edges."""

    edges: Ints
    triangles: Ints


def triangulate(xy: Floats) -> Triangulation:
    """Joins each point to its natural neighbours. Points may coincide or lie in a line.

    The edges are sorted, and hold the shortest tree. Some long, grazing edges of the convex hull
    are left out.
    """
    if len(xy) < 2:
        return Triangulation(np.zeros((0, 2), dtype=np.int64), np.zeros((0, 3), dtype=np.int64))
    count, centred = len(xy), xy - xy[0]
    points = np.concatenate([centred / (np.abs(centred).max() + 1.0), _FRAME])
    corners, across, edge = np.full((3, 2 * count + 1, 3), -1)
    turn, keys = np.empty(count), np.empty(3 * count, np.int64)
    _prepare(points, turn)
    _insert(points, np.argsort(turn), corners, across, edge[:, 0].copy())
    edges, triangles = _list(corners, across, edge, keys)
    order = np.argsort(keys[:edges])
    rank = np.empty_like(order)
    rank[order] = np.arange(edges)
    return Triangulation(np.column_stack(np.divmod(keys[order], count)), rank[corners[:triangles]])


@njit(cache=True, nogil=True)
def _prepare(xy: Floats, turn: Floats) -> None:
    """Jitters the points, and gives each its turn.

    They go in random rounds, each larger than the last, which keeps flips few. In a round they go
    by rows that run to and fro, which keeps walks short.
    """
    seed = 1
    for point in range(len(turn)):
        for axis in range(2):
            seed = seed * 6364136223846793005 + 1442695040888963407
            xy[point, axis] += _JITTER * (seed >> 20) / 2.0**43
        rounds_left, draw = 0, seed >> 30 & 0xFFFFFF
        while draw & 7 == 7:
            rounds_left, draw = rounds_left + 1, draw >> 3
        rows = np.sqrt(len(turn) / 8.0**rounds_left) / 2
        row = int((xy[point, 1] + 1) * rows)
        along = xy[point, 0] * (1 - row % 2 * 2)
        turn[point] = (row * 4 + along + 2) / (8 * rows + 4) - rounds_left


@njit(cache=True, nogil=True)
def _insert(xy: Floats, order: Ints, corners: Ints, across: Ints, unchecked: Ints) -> None:
    """Splits the triangle that holds each point, then flips edges, by Lawson's algorithm.

    A triangle's `corners` run anticlockwise, and `across` names the triangle opposite each.
    """
    count, here = len(order), 0
    for side in range(3):
        corners[0, side] = count + side
    for done in range(count):
        point = order[done]
        here = _locate(xy, corners, across, point, here)
        a, b, c = corners[here, 0], corners[here, 1], corners[here, 2]
        past_a, past_b, past_c = across[here, 0], across[here, 1], across[here, 2]
        second, third = 2 * done + 1, 2 * done + 2
        _set(corners, across, here, (point, b, c), (past_a, second, third))
        _set(corners, across, second, (point, c, a), (past_b, third, here))
        _set(corners, across, third, (point, a, b), (past_c, here, second))
        unchecked[0], unchecked[1], unchecked[2], waiting = here, second, third, 3
        while waiting:  # Each has the new point as its first corner.
            waiting -= 1
            near = unchecked[waiting]
            far, b, c = across[near, 0], corners[near, 1], corners[near, 2]
            if far < 0:
                continue
            side = 0 if across[far, 0] == near else 1 if across[far, 1] == near else 2
            tip = corners[far, side]
            if _in_circle(xy, b, tip, c, point):
                past_b, past_c = across[near, 1], across[near, 2]
                by_b, by_c = across[far, (side + 1) % 3], across[far, (side + 2) % 3]
                _set(corners, across, near, (point, b, tip), (by_b, far, past_c))
                _set(corners, across, far, (point, tip, c), (by_c, past_b, near))
                _face(corners, across, past_b, point, far)
                unchecked[waiting], unchecked[waiting + 1] = near, far
                waiting += 2


@njit(forceinline=True)
def _set(
    corners: Ints,
    across: Ints,
    triangle: int,
    points: tuple[int, int, int],
    neighbours: tuple[int, int, int],
) -> None:
    """Writes a triangle, and tells the neighbour opposite its first corner."""
    for side in range(3):
        corners[triangle, side], across[triangle, side] = points[side], neighbours[side]
    _face(corners, across, neighbours[0], points[2], triangle)


@njit(forceinline=True)
def _face(corners: Ints, sides: Ints, triangle: int, start: int, value: int) -> None:
    """Writes a value for the side of a triangle that leaves the point `start`."""
    if triangle >= 0:
        side = 2 if corners[triangle, 0] == start else 0 if corners[triangle, 1] == start else 1
        sides[triangle, side] = value


@njit(forceinline=True)
def _locate(xy: Floats, corners: Ints, across: Ints, point: int, here: int) -> int:
    """Walks from a triangle to the one that holds a point."""
    x, y, side, passed = xy[point, 0], xy[point, 1], 0, 0
    for _ in range(4 * len(corners)):
        a, b = corners[here, (side + 1) % 3], corners[here, (side + 2) % 3]
        if (xy[a, 0] - x) * (xy[b, 1] - y) < (xy[a, 1] - y) * (xy[b, 0] - x):
            here, passed = across[here, side], 0
        elif (passed := passed + 1) == 3:
            return here
        side = (side + 1) % 3
    raise ArithmeticError("the triangulation lost its way")


@njit(forceinline=True)
def _in_circle(xy: Floats, a: int, b: int, c: int, point: int) -> bool:
    """Tells whether a point is surely inside the circle through three others, given anticlockwise.

    A flip on a doubtful answer could turn a triangle over.
    """
    x, y = xy[point, 0], xy[point, 1]
    ax, ay, bx, by = xy[a, 0] - x, xy[a, 1] - y, xy[b, 0] - x, xy[b, 1] - y
    cx, cy = xy[c, 0] - x, xy[c, 1] - y
    a2, b2, c2 = ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy
    inside = a2 * (bx * cy - cx * by) + b2 * (cx * ay - ax * cy) + c2 * (ax * by - bx * ay)
    terms = a2 * (abs(bx * cy) + abs(cx * by)) + b2 * (abs(cx * ay) + abs(ax * cy))
    return bool(inside > _ROUNDING * (terms + c2 * (abs(ax * by) + abs(bx * ay))))


@njit(cache=True, nogil=True)
def _list(corners: Ints, across: Ints, edge: Ints, keys: Ints) -> tuple[int, int]:
    """Lists and counts the edges and triangles that do not touch the frame.

    The edges go into `keys`, and each triangle's three take the place of `corners`.
    """
    count, edges, triangles = len(corners) // 2, 0, 0
    for triangle in range(len(corners)):
        for side in range(3):
            high, low = corners[triangle, side - 2], corners[triangle, side - 1]
            if low < high < count:
                keys[edges], edge[triangle, side] = high * count + low, edges
                _face(corners, edge, across[triangle, side], low, edges)
                edges += 1
    for triangle in range(len(corners)):
        if min(edge[triangle, 0], edge[triangle, 1], edge[triangle, 2]) >= 0:
            for side in range(3):
                corners[triangles, side] = edge[triangle, side]
            triangles += 1
    return edges, triangles
