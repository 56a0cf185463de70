"""Proposes shorter shapes for the same network: straighter lines, and junctions between sites."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo
from lastpole.grid.search.candidates import CandidateLines, spans
from lastpole.grid.search.forest import FeederForest, best_first, changes_of
from lastpole.grid.search.nodes import SOURCE_0
from lastpole.grid.terrain.surface import Terrain

# A junction is not worth its tee unless it saves the price of this much line.
_LEAST_SAVED_KM = 0.03


def insert(forest: FeederForest, graph: CandidateLines) -> float:
    """Builds a node of the graph as a hub, where its neighbours' lines would be shorter from it."""
    nodes, depth_km = forest.nodes, forest.depth_km()
    lines = graph.between(~forest.built, forest.built)
    neighbour = np.maximum(lines["parent"], 0)
    saved_usd = np.where(lines["parent"] >= 0, nodes["usd"][neighbour] - lines["usd"], 0)
    depth = np.where(lines["parent"] >= 0, depth_km[neighbour], -1)
    # Each of the hub's lines may feed it. Only a neighbour farther out can then hang from it.
    shorter = np.flatnonzero(saved_usd > 0)
    hub = lines["node"][shorter]
    first, end = lines["node"].searchsorted(hub), lines["node"].searchsorted(hub, "right")
    pair, feed = spans(first, end - first)
    outward = depth[shorter[pair]] > depth[feed]
    feed, spoke = feed[outward], shorter[pair[outward]]
    own_usd = nodes["budget"][lines["node"]] - lines["usd"]
    best = best_first(own_usd + np.bincount(feed, saved_usd[spoke], len(lines)))
    turn = np.full(len(lines), -1)
    turn[best] = np.arange(len(best))
    spokes, turn = lines[spoke[turn[feed] >= 0]], turn[feed][turn[feed] >= 0]
    spokes = changes_of(spokes["parent"], spokes["node"], spokes["km"], spokes["usd"])
    turn = np.concatenate([np.arange(len(best)), turn])
    changes = np.concatenate([lines[best], spokes])
    return forest.attempt(changes[np.argsort(turn, kind="stable")], np.bincount(turn))


def straighten(forest: FeederForest, terrain: Terrain) -> float:
    """Hangs nodes from their grandparents, leaving out a bend that does not pay."""
    tree, nodes = forest.tree, forest.nodes
    inner = np.flatnonzero(tree.above >= 0)
    node, bend = tree.node[inner], tree.node[tree.above[inner]]
    only_child = tree.children()[tree.above[inner]] == 1
    freed_usd = np.maximum(nodes["usd"][bend] - nodes["budget"][bend], 0) * only_child
    parent = nodes["parent"][bend]
    km, usd = _price_if_below(
        forest, terrain, nodes["usd"][node] + freed_usd, (forest.position(parent), forest.xyz[node])
    )
    gain = nodes["usd"][node] + freed_usd - usd[0]
    best = best_first(gain - 0.01)
    # The bend is named as it stands, so that no other proposal can take it for granted.
    as_it_is = changes_of(bend, parent, nodes["km"][bend], nodes["usd"][bend])
    return forest.attempt_each(changes_of(node, parent, km[0], usd[0])[best], as_it_is[best])


def fork(forest: FeederForest, terrain: Terrain) -> float:
    """Replaces two lines that meet at under 120 degrees by three that meet at a junction."""
    nodes = forest.nodes
    one, two, parent = _corners(forest)
    corners = (forest.position(parent), forest.xyz[one], forest.xyz[two])
    spot = _fermat_point(*corners)
    old_usd = nodes["usd"][one] + nodes["usd"][two]
    ceiling_usd = old_usd - _LEAST_SAVED_KM * forest.catalogue.usd_per_km
    km, usd = _price_if_below(forest, terrain, ceiling_usd, *((spot, c) for c in corners))
    best = best_first(ceiling_usd - usd.sum(axis=0))
    km, usd = km[:, best], usd[:, best]
    junction = forest.junctions(geo.to_xyz(*geo.to_lonlat(spot[best])))
    return forest.attempt_each(
        changes_of(junction, parent[best], km[0], usd[0]),
        changes_of(one[best], junction, km[1], usd[1]),
        changes_of(two[best], junction, km[2], usd[2]),
    )


def _corners(forest: FeederForest) -> Ints:
    """Lists lines that meet: the two nodes they lead to, and what a junction would hang from."""
    tree, parent_of = forest.tree, forest.nodes["parent"]
    inner, heads = tree.node[tree.above >= 0], tree.node[tree.above < 0]
    triples = [np.stack([parent_of[inner], inner, parent_of[parent_of[inner]]])]
    # Feeders that start at one spot are siblings too, though each has a tap point of its own.
    tap_points = forest.tap_points[SOURCE_0 - parent_of[heads]]
    spot = np.unique(
        tap_points["lon"] + 1j * tap_points["lat"], return_inverse=True, equal_nan=False
    )[1]
    child, hub = np.concatenate([inner, heads]), np.concatenate([parent_of[inner], -1 - spot])
    order = np.argsort(hub, kind="stable")
    child, hub = child[order], hub[order]
    for gap in (1, 2):
        first = np.flatnonzero(hub[gap:] == hub[:-gap])
        triples.append(np.stack([child[first], child[first + gap], parent_of[child[first]]]))
    return np.concatenate(triples, axis=1)


def _price_if_below(
    forest: FeederForest, terrain: Terrain, ceiling_usd: Floats, *lines: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """Finds km and cost as (line, proposal). Infinite where even open country costs too much."""
    km = np.stack([np.linalg.norm(end - start, axis=1) for start, end in lines]) / 1000
    hopeful = km.sum(axis=0) * forest.catalogue.usd_per_km < ceiling_usd
    usd = np.full(km.shape, np.inf)
    for row, (start, end) in zip(usd, lines, strict=True):
        row[hopeful] = terrain.price(start[hopeful], end[hopeful])[1]
    return km, usd


def _fermat_point(a: Floats, b: Floats, c: Floats) -> Floats:
    """Finds the point nearest in sum to three corners; NaN where that is one of the corners."""
    twice_area = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    # The barycentric weight of a corner goes as its opposite side over sin(angle + 60 degrees).
    spreads = np.stack(
        [
            twice_area + np.sqrt(3) * np.einsum("ij,ij->i", q - p, r - p)
            for p, q, r in ((a, b, c), (b, c, a), (c, a, b))
        ]
    )
    weights = 1 / np.where(spreads > 1e-3, spreads, np.nan)
    weights /= weights.sum(axis=0)
    return a + weights[1, :, None] * (b - a) + weights[2, :, None] * (c - a)
