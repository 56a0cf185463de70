"""Proposes to take load off the sources that need reinforcement, where that is cheaper."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import Floats
from lastpole.grid.search.candidates import CandidateLines, spans
from lastpole.grid.search.forest import FeederForest, best_first, changes_of
from lastpole.grid.search.nodes import OFF, SOURCE_0
from lastpole.grid.sources.headroom import extra_usd


def transfer(forest: FeederForest, graph: CandidateLines) -> float:
    """Hangs branches from another source, or from one of its feeders."""
    kw, relief_usd = _relief(forest)
    if not relief_usd.any():
        return 0.0
    lines, source = graph.between(relief_usd > 0, forest.built), forest.source_of()
    node, parent = lines["node"], lines["parent"]
    direct, other = parent <= SOURCE_0, source[np.maximum(parent, 0)]
    other[direct] = forest.tap_points["source"][SOURCE_0 - parent[direct]]
    gain_usd = forest.nodes["usd"][node] + relief_usd[node] - lines["usd"]
    gain_usd -= extra_usd(forest.sources[other], kw[node])
    gain_usd[direct] -= graph.joining_usd[SOURCE_0 - parent[direct]]
    return forest.attempt_each(lines[best_first(gain_usd * (other != source[node]))])


def shed(forest: FeederForest) -> float:
    """Drops branches until none saves less than the reinforcement that its load needs."""
    total = 0.0
    while True:
        tree, nodes = forest.tree, forest.nodes[forest.tree.node]
        kw, relief_usd = (values[tree.node] for values in _relief(forest))
        beyond_usd = forest.branches["saving"][tree.node, nodes["family"]]
        saving_usd = np.where(tree.above < 0, nodes["saving"], beyond_usd)
        if not len(poor := np.flatnonzero(saving_usd < relief_usd)):
            return total
        poor = poor[np.argsort(saving_usd[poor] / kw[poor], kind="stable")]
        sizes = tree.up(np.ones(len(nodes))).astype(np.int64)[poor]
        gain = forest.attempt(changes_of(tree.node[spans(poor, sizes)[1]], OFF, 0, 0), sizes)
        if not gain:
            return total
        total += gain


def _relief(forest: FeederForest) -> tuple[Floats, Floats]:
    """Finds the load (kW) of each node's branch, and the reinforcement ($) saved without it."""
    kw, relief_usd = np.zeros((2, len(forest.nodes)))
    if forest.feeder_reinforcement_usd().any():
        node = forest.tree.node
        kva = forest.branches["kva"][node, forest.nodes["family"][node]]
        kw[node] = kva * forest.catalogue.rules["power_factor"][0]
        relief_usd[node] = -extra_usd(forest.sources[forest.source_of()[node]], -kw[node])
    return kw, relief_usd
