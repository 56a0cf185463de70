"""Cuts a large search into districts, which are searched apart and so can run in parallel.

Sketches with cheaper lines show which nodes any plan might build, and which might share a feeder.
A district holds whole sketched feeders. One last round over the whole study mends the seams.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints
from lastpole.grid.records import Records
from lastpole.grid.search import branches, local_search
from lastpole.grid.search.candidates import CandidateLines, spans
from lastpole.grid.search.forest import FeederForest
from lastpole.grid.search.nodes import SOURCE_0
from lastpole.grid.sources.headroom import UNLIMITED
from lastpole.runtime.threads import side_by_side
from lastpole.runtime.workspace import Workspace

# Districts have about this many nodes. A study with no more than `_UNCUT_NODES` is searched whole.
_DISTRICT_NODES, _UNCUT_NODES = 3000, 1000
# The sketches price lines at this share, which is more than shaping a feeder ever saves.
_SKETCH_PRICE = 0.7
_LEAST_PERTURBATIONS, _MOST_PERTURBATIONS, _PERTURBED_NODES = 8, 16, 12_000
# Feeders that join no more than this many nodes need little perturbation, and go many at a time.
_EASY_NODES, _EASY_PERTURBATIONS, _EASY_DISTRICT_NODES = 4, 3, 10_000
_NOWHERE = -1


def choose_lines(
    forest: FeederForest, graph: CandidateLines, work: Workspace | None = None
) -> None:
    """Builds the forest on the candidate lines. The result is the same with `work` or without."""
    if len(forest.nodes) <= _UNCUT_NODES:
        local_search.choose_lines(forest, graph, _perturbations(len(forest.nodes)))
        return
    hard, easy = _districts(forest, graph)
    districts = [*hard, *easy]
    efforts = [*(_perturbations(len(nodes)) for nodes in hard), *[_EASY_PERTURBATIONS] * len(easy)]
    tasks = ((*extract(forest, graph, n), e) for n, e in zip(districts, efforts, strict=True))
    if work is None:
        found = [search_district(*task) for task in tasks]
    else:
        found = [saved.load() for saved in work.map(search_district, tasks, len(districts))]
    lines = [_in_the_whole(graph, *pair) for pair in zip(districts, found, strict=True)]
    forest.rebuild(np.concatenate([forest.lines(), *lines]))
    local_search.improve(forest, graph)


def search_district(forest: FeederForest, graph: CandidateLines, perturbations: int) -> Records:
    """Searches a copy of one district, and lists its lines as changes."""
    forest = forest.copy()
    local_search.choose_lines(forest, graph, perturbations)
    return forest.lines()


def extract(
    forest: FeederForest, graph: CandidateLines, nodes: Ints
) -> tuple[FeederForest, CandidateLines]:
    """Makes a search of its own from some nodes, in rising order, of a forest with no lines."""
    node, arc = _arcs_of(graph, nodes)
    arcs, taps = graph.arcs.take(arc), _taps_of(graph, nodes)
    direct, place = arcs["parent"] <= SOURCE_0, np.searchsorted(nodes, arcs["parent"])
    inside = direct | (nodes[np.minimum(place, len(nodes) - 1)] == arcs["parent"])
    tap = np.searchsorted(taps, SOURCE_0 - arcs["parent"])
    arcs["parent"] = np.where(direct, SOURCE_0 - tap, place)
    starts = np.concatenate([[0], np.cumsum(np.bincount(node[inside], minlength=len(nodes)))])
    tap_points, tap_nodes = forest.tap_points[taps], np.searchsorted(nodes, graph.tap_nodes[taps])
    used = np.union1d(tap_points["source"], [UNLIMITED])
    tap_points["source"] = np.searchsorted(used, tap_points["source"])
    part = FeederForest(
        forest.nodes[nodes], forest.xyz[nodes], tap_points, forest.sources[used], forest.catalogue
    )
    return part, CandidateLines(starts, arcs[inside], graph.joining_usd[taps], tap_nodes)


def _perturbations(nodes: int) -> int:
    """Chooses how often to perturb a search: the smaller, the more often, unless it is trivial."""
    return min(
        max(_PERTURBED_NODES // max(nodes, 1), _LEAST_PERTURBATIONS),
        _MOST_PERTURBATIONS,
        nodes // 8,
    )


def _arcs_of(graph: CandidateLines, nodes: Ints) -> tuple[Ints, Ints]:
    return spans(graph.starts[nodes], graph.starts[nodes + 1] - graph.starts[nodes])


def _taps_of(graph: CandidateLines, nodes: Ints) -> Ints:
    parent = graph.arcs["parent"][_arcs_of(graph, nodes)[1]]
    return np.unique(SOURCE_0 - parent[parent <= SOURCE_0])


def _in_the_whole(graph: CandidateLines, nodes: Ints, lines: Records) -> Records:
    """Renumbers a district's lines as those of the whole study."""
    direct, parent = lines["parent"] <= SOURCE_0, lines["parent"].copy()
    lines["parent"][direct] = SOURCE_0 - _taps_of(graph, nodes)[SOURCE_0 - parent[direct]]
    lines["node"], lines["parent"][~direct] = nodes[lines["node"]], nodes[parent[~direct]]
    return lines


def _districts(forest: FeederForest, graph: CandidateLines) -> tuple[list[Ints], list[Ints]]:
    """Lists the nodes of each district of large feeders, and of each of small ones.

    A node that no sketch builds, nor passes beside, is in none.
    """
    count, catalogue = len(forest.nodes), forest.catalogue
    price = _SKETCH_PRICE * min(float(catalogue.wires["factor"].min()), 1)
    cheaper = replace(graph, joining_usd=graph.joining_usd * _SKETCH_PRICE)
    feeder = np.full(count, _NOWHERE)
    links: list[Ints] = []
    rules = (replace(rule, price=price) for rule in local_search.SKETCHES)
    sketches = (partial(branches.span, forest, cheaper, r, catalogue.reach_km) for r in rules)
    for sketch in side_by_side(sketches):
        node = sketch.order[sketch.links["surplus_usd"][sketch.order] > 0]
        fresh = node[feeder[node] == _NOWHERE]
        feeder[fresh] = sketch.links["top"][fresh] + count * len(links)
        parent = sketch.links["parent"][node]
        links.append(np.stack([node, parent])[:, parent >= 0])
    if not len(sketched := np.flatnonzero(feeder != _NOWHERE)):
        return [], []
    _, feeder[sketched] = np.unique(feeder[sketched], return_inverse=True)
    node, arc = _arcs_of(graph, sketched)
    beside = graph.arcs["parent"][arc]
    fringe = (beside >= 0) & (feeder[np.maximum(beside, 0)] == _NOWHERE)
    feeder[beside[fringe]] = feeder[sketched[node[fringe]]]

    nodes = np.flatnonzero(feeder != _NOWHERE)
    group = _join(np.bincount(feeder[nodes]), feeder[np.concatenate(links, axis=1)])[feeder[nodes]]
    hard = (np.bincount(group, np.isin(nodes, sketched)) > _EASY_NODES)[group]
    return (
        _pack(nodes[hard], group[hard], forest.xyz, _DISTRICT_NODES),
        _pack(nodes[~hard], group[~hard], forest.xyz, _EASY_DISTRICT_NODES),
    )


def _join(sizes: Ints, links: Ints) -> Ints:
    """Groups feeders of these sizes, the most linked first, while a group fits in a district."""
    from scipy.cluster.hierarchy import DisjointSet

    low, high = np.sort(links[:, links[0] != links[1]], axis=0)
    pairs = sparse.coo_array((np.ones(len(low)), (low, high)), (len(sizes),) * 2).tocsr().tocoo()
    order = np.argsort(-pairs.data, kind="stable")
    groups, total = DisjointSet(range(len(sizes))), sizes.tolist()
    for one, other in zip(pairs.row[order].tolist(), pairs.col[order].tolist(), strict=True):
        one, other = groups[one], groups[other]
        if (together := total[one] + total[other]) <= _DISTRICT_NODES and groups.merge(one, other):
            total[one] = total[other] = together
    return np.unique([groups[feeder] for feeder in range(len(sizes))], return_inverse=True)[1]


def _pack(nodes: Ints, group: Ints, xyz: Floats, size: int) -> list[Ints]:
    """Packs whole groups of nodes into districts of about this size, neighbours together."""
    if not len(nodes):
        return []
    _, group, sizes = np.unique(group, return_inverse=True, return_counts=True)
    centre = np.column_stack([np.bincount(group, axis) for axis in xyz[nodes].T]) / sizes[:, None]
    order = cKDTree(centre, leafsize=1).indices
    district, each = np.empty_like(order), len(nodes) / np.ceil(len(nodes) / size)
    district[order] = (np.cumsum(sizes[order]) - sizes[order] / 2) // each
    return [nodes[district[group] == number] for number in np.unique(district)]
