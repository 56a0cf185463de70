"""Proposes new branches: a spanning forest over all that is not yet built, pruned to what pays."""

from __future__ import annotations

import heapq
from dataclasses import dataclass

import numpy as np
from numba import njit

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.grid.records import Record, Records
from lastpole.grid.search.candidates import CandidateLines
from lastpole.grid.search.forest import FeederForest, changes_of
from lastpole.grid.search.nodes import OFF, SOURCE_0
from lastpole.grid.sources.headroom import extra_usd

# How a node that is not built would be reached: by a line of `km` and `usd` from `parent`, on a
# branch that leaves the network at `top`. `owed_usd` is that path's cost less the budgets on it.
LINK = np.dtype(
    [
        ("key", "f8"),
        ("km", "f8"),
        ("usd", "f8"),
        ("depth_km", "f8"),
        ("owed_usd", "f8"),
        ("surplus_usd", "f8"),
        ("rank", "f8"),
        ("parent", "i4"),
        ("top", "i4"),
    ]
)

# However rich the site at its end, a line weighs at least this share of its price.
_LEAST_WEIGHT = 0.1


@dataclass(frozen=True)
class GrowthRule:
    """How the spanning forest grows. All zeros give Prim's tree.

    `carry` of the weight so far is added to a line's (1 gives Dijkstra's tree), and `collect` of
    the budget at its end taken off. `price` scales all lines. `afresh` starts only at sources,
    and shuns those that are full.
    `reroute` treats as not built the nodes that a line only passes, which cannot pay for it.
    """

    carry: float = 0.0
    collect: float = 0.0
    price: float = 1.0
    afresh: bool = False
    reroute: bool = False


@dataclass(frozen=True)
class SpanningForest:
    """A LINK for each node of the graph, and the nodes reached, parents first."""

    links: Records
    order: Ints


def span(
    forest: FeederForest, graph: CandidateLines, rule: GrowthRule, reach_km: float
) -> SpanningForest:
    """Grows the spanning forest. Nodes that are built, or out of reach, have no parent in it."""
    links = np.zeros(len(graph.starts) - 1, dtype=LINK)
    links["key"], links["parent"], links["top"] = np.inf, OFF, OFF
    order = np.empty(len(links), dtype=np.int32)
    depth_km = forest.depth_km() + (2 * reach_km + 1 if rule.afresh else 0)
    joining_usd = graph.joining_usd
    if rule.afresh:
        source = forest.sources.take(forest.tap_points["source"])
        joining_usd = joining_usd + extra_usd(source, forest.site_kw()[graph.tap_nodes])
    fixed = _without_passed(forest, len(links)) if rule.reroute else forest.built
    search = forest.nodes, graph.starts, graph.arcs, rule.collect, rule.price, reach_km, links
    _link_to_network(*search, fixed, depth_km, joining_usd)
    seeds = np.flatnonzero(links["parent"] != OFF)
    seeds = seeds[np.argsort(links["key"][seeds], kind="stable")]
    count = _span(*search, fixed, rule.carry, seeds, links["key"][seeds], order)
    return SpanningForest(links, order[:count])


def add_branches(forest: FeederForest, grown: SpanningForest) -> tuple[float, float]:
    """Tries each branch that pays, the best first. Returns the gain, and the gain hoped for.

    A branch that breaks a limit is cut back, losing first the ends that save least for their load.
    """
    links = grown.links
    kept = grown.order[links["surplus_usd"][grown.order] > 0]
    top = links["top"][kept]
    order = np.lexsort((-links["rank"][kept], top, -links["surplus_usd"][top]))
    kept, top = kept[order], top[order]
    firsts = np.flatnonzero(kept == top)
    changes = changes_of(kept, *(links[name][kept] for name in ("parent", "km", "usd")))
    gain = forest.attempt(changes, np.diff(firsts, append=len(kept)), trim=True)
    return gain, float(links["surplus_usd"][kept[firsts]].sum())


def _without_passed(forest: FeederForest, in_graph: int) -> Bools:
    tree, fixed = forest.tree, forest.built.copy()
    node = tree.node[(tree.children() == 1) & (tree.node < in_graph)]
    fixed[node[forest.nodes["budget"][node] < forest.nodes["usd"][node]]] = False
    return fixed


@njit(cache=True, nogil=True)
def _link_to_network(
    nodes: Records, starts: Ints, arcs: Records, collect: float, price: float, reach_km: float,
    links: Records, built: Bools, depth_km: Floats, joining_usd: Floats,
) -> None:  # fmt: skip
    for node in range(len(links)):
        if built[node]:
            continue
        for k in range(starts[node], starts[node + 1]):
            parent = arcs[k].parent
            if parent <= SOURCE_0 or built[parent]:
                joining = joining_usd[SOURCE_0 - parent] if parent <= SOURCE_0 else 0.0
                depth = arcs[k].km + (0.0 if parent <= SOURCE_0 else depth_km[parent])
                key = joining + _weight(arcs[k].usd * price, nodes[node].budget * collect)
                if key < links[node].key and (depth <= reach_km or nodes[node].forced):
                    _offer(links[node], arcs[k], parent, key, depth, joining)


@njit(cache=True, nogil=True)
def _span(
    nodes: Records, starts: Ints, arcs: Records, collect: float, price: float, reach_km: float,
    links: Records, built: Bools, carry: float, seeds: Ints, seed_keys: Floats, order: Ints,
) -> int:  # fmt: skip
    """Most nodes are `seeds`, with a link to the network. Sorted, they need no room in the heap."""
    queue: list[tuple[float, int]] = [(0.0, 0)][:0]
    done, seed, count = built.copy(), 0, 0
    while queue or seed < len(seeds):
        if seed < len(seeds) and (not queue or (seed_keys[seed], seeds[seed]) < queue[0]):
            node, seed = seeds[seed], seed + 1
        else:
            node = heapq.heappop(queue)[1]
        if done[node]:
            continue
        link, done[node] = links[node], True
        inner = link.parent >= 0 and not built[link.parent]
        link.top = links[link.parent].top if inner else node
        own_usd = nodes[node].budget - link.usd * price
        link.surplus_usd = own_usd - (0.0 if inner else link.owed_usd)
        link.owed_usd -= own_usd
        link.rank = own_usd / nodes[node].own_peaks_kw if nodes[node].customers else -np.inf
        order[count] = node
        count += 1
        for k in range(starts[node], starts[node + 1]):
            beyond = np.int64(arcs[k].parent)
            if beyond >= 0 and not done[beyond]:
                key = carry * link.key + _weight(
                    arcs[k].usd * price, nodes[beyond].budget * collect
                )
                depth = link.depth_km + arcs[k].km
                if key < links[beyond].key and (depth <= reach_km or nodes[beyond].forced):
                    _offer(links[beyond], arcs[k], node, key, depth, link.owed_usd)
                    heapq.heappush(queue, (key, int(beyond)))
    _prune(links, order, count)
    return count


@njit(inline="always")
def _weight(line_usd: float, budget_usd: float) -> float:
    return max(line_usd - budget_usd, _LEAST_WEIGHT * line_usd)


@njit(inline="always")
def _offer(
    link: Record, arc: Record, parent: int, key: float, depth_km: float, owed_usd: float
) -> None:
    link.key, link.parent, link.km, link.usd = key, parent, arc.km, arc.usd
    link.depth_km, link.owed_usd = depth_km, owed_usd


@njit(inline="always")
def _prune(links: Records, order: Ints, count: int) -> None:
    """Leaves a surplus above 0 only on what pays. A node ranks as high as any beyond it."""
    for k in range(count - 1, -1, -1):
        link = links[order[k]]
        if link.top != order[k] and link.surplus_usd > 0:
            links[link.parent].surplus_usd += link.surplus_usd
            links[link.parent].rank = max(links[link.parent].rank, link.rank)
    for k in range(count):
        link = links[order[k]]
        if link.top != order[k] and links[link.parent].surplus_usd <= 0:
            link.surplus_usd = 0.0
