"""Lists the candidate lines from which the search chooses."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.geometry import geo
from lastpole.geometry.delaunay import triangulate
from lastpole.grid.records import Records, joined
from lastpole.grid.search.forest import FeederForest, changes_of
from lastpole.grid.search.nodes import SOURCE_0
from lastpole.grid.terrain.surface import Terrain, Waypoints

# A line by which a node could hang from `parent`.
ARC = np.dtype([("parent", "i4"), ("km", "f8"), ("usd", "f8")])

# Sites with the largest budgets are also joined directly, past smaller ones and waypoints.
_RICHEST_SHARE = 1 / 8
_RICHEST_AT_LEAST = 30
_NEIGHBOURS = 6  # of a node that is added later: the mean number in a triangulation


@dataclass(frozen=True)
class CandidateLines:
    """Node i's arcs are `arcs[starts[i]:starts[i + 1]]`. Those between nodes come in pairs.

    `joining_usd` is the least that it costs to join each tap point, and `tap_nodes` is the node
    that each is offered to.
    """

    starts: Ints
    arcs: Records
    joining_usd: Floats
    tap_nodes: Ints

    def between(self, nodes: Bools, built: Bools) -> Records:
        """Lists, as changes, the arcs from some nodes to a source or a built node."""
        counts = np.diff(self.starts)
        chosen = np.flatnonzero(nodes[: len(counts)])
        node, arc = spans(self.starts[chosen], counts[chosen])
        parent = self.arcs["parent"][arc]
        live = (parent <= SOURCE_0) | built[np.maximum(parent, 0)]
        arcs = self.arcs.take(arc[live])
        return changes_of(chosen[node[live]], arcs["parent"], arcs["km"], arcs["usd"])


def spans(firsts: Ints | int, counts: Ints) -> tuple[Ints, Ints]:
    """Lays runs of whole numbers end to end. Returns each number's run, and the number."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) + (firsts + counts - np.cumsum(counts))[run]


def connect(
    forest: FeederForest, tap_nodes: Ints, waypoints: Waypoints, terrain: Terrain
) -> CandidateLines:
    """Joins neighbours, roads and outlines, and tap point p to `tap_nodes[p]`."""
    count, sites = len(forest.nodes), len(forest.nodes) - len(waypoints.xyz)
    wanted = max(int(sites * _RICHEST_SHARE), _RICHEST_AT_LEAST)
    richest = np.argsort(-forest.nodes["budget"][:sites], kind="stable")[:wanted]
    flat = geo.flatten(forest.xyz)
    neighbours = triangulate(flat).edges, richest[triangulate(flat[richest]).edges]
    a, b = np.concatenate([waypoints.links + sites, *neighbours]).T
    _, first = np.unique(np.minimum(a, b) * count + np.maximum(a, b), return_index=True)
    a, b, forced = a[first], b[first], forest.nodes["forced"]
    gap_km = np.linalg.norm(forest.xyz[a] - forest.xyz[b], axis=1) / 1000
    useful = (gap_km <= forest.catalogue.reach_km) | forced[a] | forced[b]
    a, b, first = a[useful].astype(np.int32), b[useful].astype(np.int32), first[useful]
    km, usd = terrain.price(forest.xyz[a], forest.xyz[b])
    linked = first < len(waypoints.links)
    usd[linked] *= waypoints.factor[first[linked]]

    pairs = _both_ways(a, b, km, usd)
    return _with_taps(pairs, forest, tap_nodes, 0, count, terrain)


def extend(
    graph: CandidateLines, forest: FeederForest, tap_nodes: Ints, terrain: Terrain
) -> CandidateLines:
    """Widens a graph to the forest's further nodes and tap points.

    Each added node is joined to its nearest neighbours. `tap_nodes` are of the added tap points.
    """
    known, count, xyz = len(graph.starts) - 1, len(forest.nodes), forest.xyz
    if count == known:
        return graph
    ranks = np.arange(min(_NEIGHBOURS + 1, count)) + 1
    b = cKDTree(xyz, balanced_tree=False).query(xyz[known:], ranks, workers=-1)[1].ravel()
    a = np.repeat(np.arange(known, count), len(ranks))
    a, b = np.divmod(np.unique((np.maximum(a, b) * count + np.minimum(a, b))[a != b]), count)
    old_node = np.repeat(np.arange(known), np.diff(graph.starts))
    old = changes_of(old_node, graph.arcs["parent"], graph.arcs["km"], graph.arcs["usd"])
    lines = joined(old, _both_ways(a, b, *terrain.price(xyz[a], xyz[b])))
    every_tap = np.concatenate([graph.tap_nodes, tap_nodes])
    return _with_taps(lines, forest, every_tap, len(graph.tap_nodes), count, terrain)


def _both_ways(a: Ints, b: Ints, km: Floats, usd: Floats) -> Records:
    return joined(changes_of(a, b, km, usd), changes_of(b, a, km, usd))


def _with_taps(
    lines: Records, forest: FeederForest, tap_nodes: Ints, first: int, count: int, terrain: Terrain
) -> CandidateLines:
    """Makes the graph of `count` nodes from some lines, and those from tap point `first` on."""
    joining_usd = forest.catalogue.cheapest_tap_usd(forest.tap_points)
    tap = np.arange(first, len(tap_nodes))
    km, usd = price_from_sources(
        forest.tap_points[first:], forest.xyz[tap_nodes[tap]], terrain, forest.catalogue.usd_per_km
    )
    usd[np.isinf(joining_usd[tap])] = np.inf
    lines = joined(lines, changes_of(tap_nodes[tap], SOURCE_0 - tap, km, usd))
    usable = np.flatnonzero(np.isfinite(lines["usd"]))
    usable = usable[np.argsort(lines["node"][usable], kind="stable")]
    arcs = np.empty(len(usable), dtype=ARC)
    for name in ("parent", "km", "usd"):
        arcs[name] = lines[name][usable]
    starts = np.concatenate([[0], np.cumsum(np.bincount(lines["node"][usable], minlength=count))])
    return CandidateLines(starts, arcs, joining_usd, tap_nodes)


def price_from_sources(
    tap_points: Records, xyz: Floats, terrain: Terrain, usd_per_km: float
) -> tuple[Floats, Floats]:
    """Finds the length (km) and cost ($) of the straight line from each tap point to `xyz`."""
    placed = np.isfinite(tap_points["lon"]) & (tap_points["km"] > 0)
    usd = tap_points["km"] * usd_per_km
    km, over_ground = terrain.price(
        geo.to_xyz(tap_points["lon"][placed], tap_points["lat"][placed]), xyz[placed]
    )
    usd[placed] = over_ground * (tap_points["km"][placed] / km)
    return tap_points["km"], usd
