"""Proposes to feed a branch from elsewhere: build one path, and give up a more expensive one.

The new path may run through nodes that are not built, collecting their budgets. The old one may
take with it the sites that it passed, if they do not pay for it.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from lastpole.common.schema import Floats, Ints
from lastpole.grid.records import Records
from lastpole.grid.search.branches import SpanningForest
from lastpole.grid.search.candidates import CandidateLines
from lastpole.grid.search.forest import FeederForest, best_first, changes_of
from lastpole.grid.search.nodes import OFF, SOURCE_0

# A built node, in the tree's order. `cost_usd` is of its line and any tap, `worth_usd` of all from
# it outward, and `end` the place after its last descendant. `high_km` and `next_km` are the longest
# paths outward through two different children.
BUILT_NODE = np.dtype(
    [
        ("km", "f8"),
        ("cost_usd", "f8"),
        ("worth_usd", "f8"),
        ("depth_km", "f8"),
        ("high_km", "f8"),
        ("next_km", "f8"),
        ("above", "i4"),
        ("end", "i4"),
    ]
)

# The best exchange that gives up a node's line: `node` then hangs by `arc`.
OFFER = np.dtype([("gain_usd", "f8"), ("node", "i4"), ("arc", "i4")])

_MOST_STEPS = 100
_LINE = ("parent", "km", "usd")


def exchange(forest: FeederForest, graph: CandidateLines, grown: SpanningForest) -> float:
    """Tries the best exchange for each line. `grown` must start from the present forest."""
    tree, nodes, links = forest.tree, forest.nodes, grown.links
    place = np.full(len(nodes), OFF, dtype=np.int32)
    place[tree.node] = np.arange(len(tree.node))
    # Each node's way into the network: a built node's place or a tap point, its cost and length.
    entry, owed_usd, depth_km = place.copy(), np.zeros(len(nodes)), forest.depth_km()
    anchor = links["parent"][links["top"][grown.order]]
    entry[grown.order] = np.where(anchor >= 0, place[np.maximum(anchor, 0)], anchor)
    owed_usd[grown.order] = links["owed_usd"][grown.order]
    built = _built_nodes(forest, depth_km)
    depth_km[grown.order] = links["depth_km"][grown.order]

    offers = np.zeros(len(built), dtype=OFFER)
    reach_km = forest.catalogue.reach_km
    _find(
        built,
        entry,
        owed_usd,
        depth_km,
        graph.starts,
        graph.arcs,
        graph.joining_usd,
        reach_km,
        offers,
    )
    cuts = best_first(offers["gain_usd"])
    return forest.attempt(*_proposals(forest, graph, grown, offers[cuts], tree.node[cuts]))


def _built_nodes(forest: FeederForest, depth_km: Floats) -> Records:
    tree, nodes = forest.tree, forest.nodes
    built = np.zeros(len(tree.node), dtype=BUILT_NODE)
    built["km"], built["depth_km"], built["above"] = (
        nodes["km"][tree.node],
        depth_km[tree.node],
        tree.above,
    )
    built["cost_usd"] = nodes["usd"][tree.node] + nodes["tap_usd"][tree.node] * (tree.above < 0)
    built["worth_usd"] = nodes["budget"][tree.node]
    built["end"] = np.arange(1, len(built) + 1)
    return built


@njit(cache=True, nogil=True)
def _find(
    built: Records, entry: Ints, owed_usd: Floats, depth_km: Floats,
    starts: Ints, arcs: Records, joining_usd: Floats, reach_km: float, offers: Records,
) -> None:  # fmt: skip
    _add_up(built)
    for node in range(len(starts) - 1):
        at = entry[node]
        if at < 0:
            continue
        for k in range(starts[node], starts[node + 1]):
            parent = arcs[k].parent
            other = parent if parent <= SOURCE_0 else entry[parent]
            if other == OFF:
                continue
            usd = arcs[k].usd + owed_usd[node]
            km = arcs[k].km + depth_km[node] - built[at].depth_km
            if parent <= SOURCE_0:
                usd += joining_usd[SOURCE_0 - parent]
            else:
                usd, km = usd + owed_usd[parent], km + depth_km[parent]
            cut, saved_usd = _costliest_stretch(built, at, other, reach_km - km)
            if cut >= 0 and saved_usd - usd > offers[cut].gain_usd + 1:
                offers[cut].gain_usd, offers[cut].node, offers[cut].arc = saved_usd - usd, node, k


@njit(inline="always")
def _add_up(built: Records) -> None:
    for at in range(len(built) - 1, -1, -1):
        line = built[at]
        if line.above >= 0:
            above, km = built[line.above], line.high_km + line.km
            above.worth_usd += max(line.worth_usd - line.cost_usd, 0.0)
            above.end = max(above.end, line.end)
            above.next_km = max(above.next_km, min(above.high_km, km))
            above.high_km = max(above.high_km, km)


@njit(inline="always")
def _costliest_stretch(
    built: Records, start: int, other: int, spare_km: float
) -> tuple[np.int64, float]:
    """Finds the stretch whose removal saves most, by its outer end, and that saving, on the path
    from `start` toward the source until it meets that of `other` (Kadane's scan).

    What lies outward of the stretch is turned round, and must stay within `spare_km` of `start`.
    """
    best, best_usd, outer, run_usd = np.int64(-1), 0.0, np.int64(-1), 0.0
    at, side_km, lost_usd, fits = np.int64(start), built[start].high_km, np.inf, True
    for _ in range(_MOST_STEPS):
        line = built[at]
        if at <= other < line.end:
            break
        fits &= side_km <= spare_km
        if fits and run_usd <= lost_usd:
            outer, run_usd = at, line.cost_usd
        elif run_usd > lost_usd:
            run_usd += line.cost_usd - lost_usd
        else:
            break
        if run_usd > best_usd:
            best, best_usd = outer, run_usd
        if line.above < 0:
            break
        at, above = np.int64(line.above), built[line.above]
        lost_usd = above.worth_usd - max(line.worth_usd - line.cost_usd, 0.0)
        side_km = above.next_km if above.high_km == line.high_km + line.km else above.high_km
        spare_km -= line.km
    return best, best_usd


def _proposals(
    forest: FeederForest, graph: CandidateLines, grown: SpanningForest, offers: Records, cuts: Ints
) -> tuple[Records, Ints]:
    """Lists the changes of each offer: out along the new path, then up the old one to the cut."""
    links, arcs, everyone = grown.links, graph.arcs[offers["arc"]], np.arange(len(offers))
    is_linked = np.zeros(len(forest.nodes), dtype=bool)
    is_linked[grown.order] = True
    steps = [(everyone, changes_of(offers["node"], arcs["parent"], arcs["km"], arcs["usd"]))]

    offer, node = everyone, arcs["parent"]
    while (going := (node >= 0) & is_linked[np.maximum(node, 0)]).any():
        offer, node, line = offer[going], node[going], links[node[going]]
        steps.insert(0, (offer, changes_of(node, line["parent"], line["km"], line["usd"])))
        node = line["parent"]

    offer, node, new = everyone, offers["node"], is_linked[offers["node"]]
    while (going := new | (node != cuts[offer])).any():
        offer, node, new = offer[going], node[going], new[going]
        line = changes_of(node, *(forest.nodes[name][node] for name in _LINE))
        line[new] = changes_of(node[new], *(links[name][node[new]] for name in _LINE))
        steps.append((offer, changes_of(line["parent"], node, line["km"], line["usd"])))
        node, new = line["parent"], new & is_linked[line["parent"]]

    offer, changes = (np.concatenate(column) for column in zip(*steps, strict=True))
    return changes[np.argsort(offer, kind="stable")], np.bincount(offer)
