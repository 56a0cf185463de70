"""Makes a networkx graph of the lines that a village could build, and routes trees on it.

Trunk and branch is the graph's minimum spanning tree, and hub and spoke its shortest paths.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints
from lastpole.distribution.routing import trees
from lastpole.geometry.delaunay import triangulate

if TYPE_CHECKING:
    import networkx as nx

_ALL_PAIRS_UP_TO = 8
_HUBS_PER_HOME = 2
_NO_PAIRS = np.zeros((0, 2), dtype=np.int64)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pauses Python's garbage collector, which a graph's many short-lived dicts would set off."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@dataclass(frozen=True)
class VillageLines:
    """Straight lines between points in metres: line `i` joins `tail[i]` and `head[i]`.

    Each row of `triangles` holds three lines that form one.
    """

    xy: Floats
    tail: Ints
    head: Ints
    triangles: Ints = field(default_factory=lambda: np.zeros((0, 3), dtype=np.int64))

    @cached_property
    def length_m(self) -> Floats:
        return trees.distance_m(self.xy[self.tail], self.xy[self.head])

    @cached_property
    def adjacency(self) -> tuple[Ints, Ints]:
        """Returns `start` and `near`: point `i` has lines to `near[start[i]:start[i + 1]]`."""
        one, other = np.concatenate([self.tail, self.head]), np.concatenate([self.head, self.tail])
        order = np.argsort(one, kind="stable")
        return np.searchsorted(one[order], np.arange(len(self.xy) + 1)), other[order]

    def graph(self, cost: Floats) -> nx.Graph:
        """Builds the graph, with each line's cost as its `weight`.

        The dearest side of a triangle is in no cheapest tree, so it is left out. That more than
        halves networkx's work.
        """
        import networkx as nx

        sides = cost[self.triangles]
        dearest = sides > np.maximum(sides[:, [1, 2, 0]], sides[:, [2, 0, 1]])
        useful = np.ones(len(cost), dtype=bool)
        useful[self.triangles[dearest]] = False
        graph = nx.Graph()
        lines = (values[useful].tolist() for values in (self.tail, self.head, cost))
        graph.add_weighted_edges_from(zip(*lines, strict=True))
        return graph

    @_collector_paused()
    def spanning_tree(self, cost: Floats, sources: Ints) -> trees.RootedForest:
        """Joins every point to one of some sources at the least cost, by Prim's algorithm."""
        import networkx as nx

        graph, supply = self.graph(cost), len(self.xy)
        graph.add_edges_from(((supply, source) for source in sources.tolist()), weight=-1.0)
        grown = nx.minimum_spanning_edges(graph, algorithm="prim", data=False)
        edges = np.fromiter(chain.from_iterable(grown), np.int64, 2 * supply).reshape(-1, 2)
        return trees.hung_from(edges, supply, sources)

    @_collector_paused()
    def nearest_sources(self, sources: int) -> Ints:
        """Finds which of the first points has the shortest path to each other one, by Dijkstra."""
        import networkx as nx

        graph = self.graph(self.length_m)
        graph.add_nodes_from(range(sources))  # one may have no line
        _, paths = nx.multi_source_dijkstra(graph, range(sources))
        return np.array([paths[point][0] for point in range(sources, len(self.xy))])


def between_neighbours(xy: Floats, more: Ints = _NO_PAIRS) -> VillageLines:
    """Offers the Delaunay lines, which hold the shortest tree, and `more` pairs of points.

    Points may coincide or lie in a line.
    """
    count = len(xy)
    if count <= _ALL_PAIRS_UP_TO:
        tail, head = np.nonzero(np.tri(count, k=-1, dtype=bool))
        return VillageLines(xy, tail, head)
    edges, triangles = triangulate(xy)
    if len(more):
        pairs = np.concatenate([edges, more])
        keys, line = np.unique(pairs.max(axis=1) * count + pairs.min(axis=1), return_inverse=True)
        return VillageLines(xy, *np.divmod(keys, count), line[triangles])
    return VillageLines(xy, edges[:, 0], edges[:, 1], triangles)


def spokes(hubs: Floats, homes: Floats) -> VillageLines:
    """Offers each home a line from each of the hubs round it. The hubs are the first points."""
    each = min(len(hubs), _HUBS_PER_HOME)
    hub = cKDTree(hubs).query(homes, each)[1].ravel()
    home = len(hubs) + np.repeat(np.arange(len(homes)), each)
    return VillageLines(np.concatenate([hubs, homes]), hub, home)
