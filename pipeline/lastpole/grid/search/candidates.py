"""Lists the candidate lines from which the search chooses."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.geometry import geo
from lastpole.geometry.delaunay import triangulate
from lastpole.grid.records import Records
from lastpole.grid.search.forest import FeederForest, changes_of
from lastpole.grid.search.nodes import SOURCE_0
from lastpole.grid.terrain.surface import Terrain, Waypoints

# A line by which a node could hang from `parent`.
ARC = np.dtype([("parent", "i4"), ("km", "f8"), ("usd", "f8")])

# Sites with the largest budgets are also joined directly, past smaller ones and waypoints.
_RICHEST_SHARE = 1 / 8
_RICHEST_AT_LEAST = 30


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
        arcs = self.arcs[arc[live]]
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

    first_km, first_usd = price_from_sources(
        forest.tap_points, forest.xyz[tap_nodes], terrain, forest.catalogue.usd_per_km
    )
    joining_usd = forest.catalogue.cheapest_tap_usd(forest.tap_points)
    node = np.concatenate([a, b, tap_nodes])
    arcs = np.empty(len(node), dtype=ARC)
    arcs["parent"] = np.concatenate([b, a, SOURCE_0 - np.arange(len(tap_nodes))])
    arcs["km"] = np.concatenate([km, km, first_km])
    arcs["usd"] = np.concatenate([usd, usd, np.where(np.isinf(joining_usd), np.inf, first_usd)])
    usable = np.flatnonzero(np.isfinite(arcs["usd"]))
    usable = usable[np.argsort(node[usable], kind="stable")]
    starts = np.concatenate([[0], np.cumsum(np.bincount(node[usable], minlength=count))])
    return CandidateLines(starts, arcs[usable], joining_usd, tap_nodes)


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
