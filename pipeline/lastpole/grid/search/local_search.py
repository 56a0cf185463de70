"""Solves the prize-collecting Steiner forest problem by local search."""

from __future__ import annotations

from dataclasses import replace
from itertools import cycle, islice

import numpy as np
from scipy import sparse

from lastpole.grid.search import branches, junctions, overloads
from lastpole.grid.search.branches import GrowthRule
from lastpole.grid.search.candidates import CandidateLines
from lastpole.grid.search.exchange import exchange
from lastpole.grid.search.forest import FeederForest
from lastpole.grid.terrain.surface import Terrain

# Short lines suit a group of villages, and well-paying paths a far town. The search starts halfway
# between, and then takes turns, so that what one way of growing strands another can reach.
_FIRST = GrowthRule(carry=0.5, collect=0.5)
_BY_PATH = GrowthRule(carry=1.0, collect=1.0)
_FAR = GrowthRule(carry=0.85, collect=0.6)
_TURNS = (_FAR, _BY_PATH, GrowthRule(carry=0.3, collect=0.3), _FIRST)
SKETCHES = (_FIRST, _BY_PATH, _FAR)
_REROUTE = replace(_BY_PATH, reroute=True)

# A first sketch of a branch can cost this much more than its best shape.
_BUDGET_BONUS = 1.2

_RISES = (0.15, 0.45)  # of the budgets; successive turns spread evenly over this range
_GOLDEN_SECTION = 0.618
_STEPS = (0.6, 0.25, 0.0)  # the share of the rise that is left at each
_UNEVENNESS = 0.15
_BONUS_KM = 0.25

# A gain of less than this share of the saving is nothing.
_NEGLIGIBLE = 1e-3
_MOST_ROUNDS = 10


def choose_lines(forest: FeederForest, graph: CandidateLines, perturbations: int) -> None:
    """Grows and rearranges the forest on the candidate lines, then perturbs it."""
    _grow(forest, graph, _FIRST)
    _grow(forest, graph, _BY_PATH)
    _rearrange(forest, graph)
    _add_marginal_branches(forest, graph)
    improve(forest, graph)
    random = np.random.default_rng(0)
    for turn in range(perturbations):
        _keep_the_better(forest, _perturbed(forest, graph, turn, random))


def continue_search(forest: FeederForest, graph: CandidateLines, *, perturb: bool) -> None:
    """Grows a forest that is finished already, after its budgets have risen a little."""
    _grow(forest, graph, _FIRST)
    _grow(forest, graph, _BY_PATH)
    _add_marginal_branches(forest, graph)
    if perturb:
        _keep_the_better(forest, _perturbed(forest, graph, 1, np.random.default_rng(0)))


def improve(forest: FeederForest, graph: CandidateLines) -> None:
    """Grows, rearranges and moves load between sources, until a round gains next to nothing."""
    for rule in islice(cycle(_TURNS), _MOST_ROUNDS):
        gain = _grow(forest, graph, rule) + _rearrange(forest, graph)
        gain += overloads.transfer(forest, graph) + overloads.shed(forest)
        if gain <= _NEGLIGIBLE * forest.at_stake_usd:
            break


def refine(forest: FeederForest, terrain: Terrain) -> None:
    """Leaves the candidate lines for short cuts and junctions."""
    for _ in range(_MOST_ROUNDS):
        gain = junctions.straighten(forest, terrain) + junctions.fork(forest, terrain)
        if gain <= _NEGLIGIBLE * forest.at_stake_usd:
            break
    # A line through many waypoints takes several passes to pull taut, each gaining little.
    for _ in range(_MOST_ROUNDS):
        if not junctions.straighten(forest, terrain):
            break


def _rearrange(forest: FeederForest, graph: CandidateLines) -> float:
    grown = branches.span(forest, graph, _REROUTE, forest.catalogue.reach_km)
    return exchange(forest, graph, grown) + junctions.insert(forest, graph)


def _add_marginal_branches(forest: FeederForest, graph: CandidateLines) -> None:
    """Finds branches that pay only in good shape: shapes them in a richer copy, then tries them."""
    richer = forest.copy()
    richer.nodes["budget"][~forest.built] *= _BUDGET_BONUS
    branches.add_branches(richer, branches.span(richer, graph, _FAR, forest.catalogue.reach_km))
    _rearrange(richer, graph)
    _rearrange(richer, graph)
    tree, is_new = richer.tree, ~forest.built[richer.tree.node]
    is_top = is_new & ((tree.above < 0) | ~is_new[tree.above])
    branch = tree.down(np.cumsum(is_top) * is_top, ~is_top)[is_new].astype(int)
    lines = richer.lines()[is_new][np.argsort(branch, kind="stable")]
    forest.attempt(lines, np.bincount(branch)[1:])


def _perturbed(
    forest: FeederForest, graph: CandidateLines, turn: int, random: np.random.Generator
) -> FeederForest:
    """Searches a copy with higher and uneven budgets, which fall in steps to the true ones.

    A feeder that only just pays is thus built, and brought into shape before it has to pay.
    """
    trial, rule, budget = forest.copy(), _TURNS[turn // 2 % len(_TURNS)], forest.nodes["budget"]
    rise = np.interp((0.3 + turn * _GOLDEN_SECTION) % 1, [0, 1], _RISES)
    trial.nodes["budget"] *= (1 + rise) * random.lognormal(0, _UNEVENNESS, len(budget))
    # A bonus on some nodes draws lines to waypoints, which have no budget to raise.
    favoured = random.random(len(budget)) < 0.3 * (turn % 4 > 1)
    trial.nodes["budget"][favoured] += _BONUS_KM * forest.catalogue.usd_per_km
    trial.rebuild(forest.lines()[: None if turn % 2 else 0])
    for left in (*_STEPS, None):
        _grow(trial, graph, rule)
        _rearrange(trial, graph)
        if left is not None:
            trial.nodes["budget"] = budget * (1 + rise * left)
            trial.rebuild(trial.lines())
    overloads.shed(trial)
    return trial


def _keep_the_better(forest: FeederForest, trial: FeederForest) -> None:
    """Takes, in each group of feeders that share nodes, those of the forest that saves more."""
    ours, theirs, count = forest.lines(), trial.lines(), len(forest.nodes)
    inner = np.concatenate([lines[lines["parent"] >= 0] for lines in (ours, theirs)])
    links = sparse.coo_array(
        (np.ones(len(inner)), (inner["node"], inner["parent"])), (count, count)
    )
    group = sparse.csgraph.connected_components(links, directed=False)[1]
    before, after = (f.nodes["saving"] - f.feeder_reinforcement_usd() for f in (forest, trial))
    better = (np.bincount(group, after - before) > 1)[group]
    if not better.any():
        return
    saving_usd = forest.saving_usd
    forest.rebuild(np.concatenate([ours[~better[ours["node"]]], theirs[better[theirs["node"]]]]))
    if forest.saving_usd < saving_usd:  # two groups have overloaded a source that they share
        forest.rebuild(ours)


def _grow(forest: FeederForest, graph: CandidateLines, rule: GrowthRule) -> float:
    catalogue, reach_km = forest.catalogue, forest.catalogue.reach_km
    grown = branches.span(forest, graph, rule, reach_km)
    exchanged = exchange(forest, graph, grown)
    added, promised = branches.add_branches(forest, grown)
    others = []
    if promised - added > max(added / 10, _NEGLIGIBLE * forest.at_stake_usd):
        others.append(replace(rule, afresh=True))
    if catalogue.swer >= 0 and rule != _BY_PATH:
        others.append(replace(rule, price=float(catalogue.wires["factor"][catalogue.swer, 0])))
    for other in others:
        added += branches.add_branches(forest, branches.span(forest, graph, other, reach_km))[0]
    return exchanged + added
