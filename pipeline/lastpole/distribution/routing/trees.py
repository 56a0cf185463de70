"""Holds routed trees as arrays, for sums along them: `parent[i]` is before `i`, or -1 at a root."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints

_FEW_POINTS = 32  # Up to so many, comparing every pair is quicker than a k-d tree.


@dataclass(frozen=True)
class RootedForest:
    """Trees in which node `i` stands at the point `point[i]`. The roots come first, in order."""

    point: Ints
    parent: Ints

    @property
    def node(self) -> Ints:
        """Returns the node of each point."""
        return np.argsort(self.point)


def distance_m(one: Floats, other: Floats) -> Floats:
    """Returns the distances between pairs of points on the plane."""
    gap = one - other
    return np.sqrt(gap[..., 0] ** 2 + gap[..., 1] ** 2)


def nearest(points: Floats, to: Floats) -> Ints:
    """Finds which of some points is nearest to each of others."""
    if min(len(points), len(to)) > _FEW_POINTS:
        return cKDTree(points).query(to)[1]
    found = np.zeros(len(to), dtype=np.int64)
    _compare_all(
        np.array(points, dtype=float, order="C"), np.array(to, dtype=float, order="C"), found
    )
    return found


@njit(cache=True, nogil=True)
def _compare_all(points: Floats, to: Floats, found: Ints) -> None:
    for one in range(len(to)):
        least_m2 = np.inf
        for other in range(len(points)):
            gap_m2 = (points[other, 0] - to[one, 0]) ** 2 + (points[other, 1] - to[one, 1]) ** 2
            if gap_m2 < least_m2:
                found[one], least_m2 = other, gap_m2


def hung_from(edges: Ints, supply: int, sources: Ints) -> RootedForest:
    """Turns a tree's edges, listed outward from any point, into trees that start at `sources`.

    The tree's last point, `supply`, is joined to the sources alone, and is left out.
    """
    above = np.full(supply + 1, -1)
    above[edges[:, 1]] = edges[:, 0]
    return _turned(np.append(edges[0, 0], edges[:, 1]), above, [supply], sources, supply)


def rerooted(forest: RootedForest, roots: Ints) -> RootedForest:
    """Returns the same lines, fed from other points: one in each tree."""
    above = np.where(forest.parent < 0, -1, forest.point[forest.parent])[forest.node]
    return _turned(forest.point, above, roots.tolist(), roots, len(above))


def _turned(order: Ints, above: Ints, starts: list[int], roots: Ints, count: int) -> RootedForest:
    """Reverses the way from each start to its old root, and lists the first `count` points."""
    way = []
    for point in starts:
        previous = -1
        while point >= 0:
            way.append(point)
            above[point], previous, point = previous, point, above.item(point)
    above[roots] = -1
    listed = np.concatenate([roots, way, order])
    node = np.empty(len(above), dtype=np.int64)
    node[listed[::-1]] = np.arange(len(listed))[::-1]
    points = np.argsort(node[:count])
    node[points] = np.arange(count)
    return RootedForest(points, np.where(above[points] < 0, -1, node[above[points]]))


def sum_downstream(parent: Ints, values: np.ndarray) -> np.ndarray:
    """Sums `values`, for each node, over it and all that lies beyond it."""
    return _summed(parent, values, True)


def sum_from_root(parent: Ints, values: np.ndarray) -> np.ndarray:
    """Sums `values`, for each node, from its root down to it."""
    return _summed(parent, values, False)


def _summed(parent: Ints, values: np.ndarray, inward: bool) -> np.ndarray:
    total = np.array(values, dtype=complex if values.dtype.kind == "c" else float, order="C")
    if len(total):
        _accumulate(parent, total.view(float).reshape(len(total), -1), inward)
    return total


@njit(cache=True, nogil=True)
def _accumulate(parent: Ints, total: Floats, inward: bool) -> None:
    count, columns = total.shape
    for step in range(count):
        node = count - 1 - step if inward else step
        if parent[node] >= 0:
            into, source = (parent[node], node) if inward else (node, parent[node])
            for column in range(columns):
                total[into, column] += total[source, column]


def root_of(parent: Ints) -> Ints:
    """Returns the root of each node."""
    own = np.where(parent < 0, np.arange(len(parent)), 0)
    return sum_from_root(parent, own).astype(np.int64)


def centres(forest: RootedForest, weight: Floats | Ints) -> Ints:
    """Finds the point of each tree from which the weighted sum of distances along it is least."""
    beyond, root = sum_downstream(forest.parent, weight[forest.point]), root_of(forest.parent)
    heavy = np.flatnonzero(2 * beyond > beyond[root])[::-1]
    return forest.point[heavy[np.unique(root[heavy], return_index=True)[1]]]


def subdivide(xy: Floats, parent: Ints, pieces: Ints) -> tuple[Floats, Ints, Ints]:
    """Cuts the link above each node into equal pieces; a root has one.

    Returns the new positions and parents, and the old node that each new one leads to.
    """
    last = np.cumsum(pieces) - 1
    old = np.repeat(np.arange(len(xy)), pieces)
    node = np.arange(len(old))
    back = ((last[old] - node) / pieces[old])[:, None]
    above = node - 1
    above[last - pieces + 1] = np.where(parent < 0, -1, last[parent])
    return xy[old] + back * (xy[parent[old]] - xy[old]), above, old
