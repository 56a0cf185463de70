"""Finds where the grid would go if off-grid supply cost a little more, and lines reached farther.

The search goes on from the plan's own lines, so it costs a small part of a fresh one.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lastpole.common.schema import Bools, Ints
from lastpole.geometry import geo
from lastpole.grid import sites
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets
from lastpole.grid.planner import Planner
from lastpole.grid.search import candidates, local_search, own_lines
from lastpole.grid.search.forest import FeederForest, loose_nodes


def connected(
    first: Planner, budgets: Budgets, access: GridAccess, reach_km: float, *, thorough: bool
) -> Bools:
    """Marks the communities that lines reach with these higher budgets, once `first` is built."""
    added = sites.in_reach(budgets, access, reach_km)
    added = added[~np.isin(added, first.rows)]
    reached, known = np.zeros(len(access.places), dtype=bool), len(first.graph.starts) - 1
    if not (len(first.rows) or len(added)):
        return reached
    forest, graph = _widened(first, added, budgets, access, reach_km)
    local_search.continue_search(forest, graph, perturb=thorough)
    own_lines.build_those_that_pay(forest, graph, access.terrain)
    reached[first.rows] = forest.built[: len(first.rows)]
    reached[added] = forest.built[known : known + len(added)]
    return reached


def _widened(
    first: Planner, added: Ints, budgets: Budgets, access: GridAccess, reach_km: float
) -> tuple[FeederForest, candidates.CandidateLines]:
    """Copies a finished search, and puts the `added` rows between its nodes and its junctions."""
    old, known, settings = first.forest, len(first.graph.starts) - 1, access.settings
    nodes = [
        sites.nodes(budgets, first.rows, known, settings),
        sites.nodes(budgets, added, len(added), settings),
        loose_nodes(len(old.nodes) - known),
    ]
    places = access.places.iloc[added]
    xyz = np.insert(old.xyz, known, geo.to_xyz(places["lon"], places["lat"]), axis=0)
    offered = np.concatenate([access.mv[added], access.hv[added]])
    exists = np.isfinite(offered["km"])
    rules = old.catalogue.rules.copy()
    rules["reach_km"] = reach_km
    forest = FeederForest(
        np.concatenate(nodes, dtype=old.nodes.dtype),
        xyz,
        np.concatenate([old.tap_points, offered[exists]]),
        old.sources,
        replace(old.catalogue, rules=rules),
    )
    lines = old.lines()
    for end in ("node", "parent"):
        lines[end][lines[end] >= known] += len(added)
    forest.rebuild(lines)
    tap_nodes = np.tile(known + np.arange(len(added), dtype=np.int32), 2)[exists]
    return forest, candidates.extend(
        first.graph, forest, known + len(added), tap_nodes, access.terrain
    )
