"""Finds where the grid would go if off-grid supply cost a little more, and lines reached farther.

The search goes on from the plan's own lines, so it costs a small part of a fresh one.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lastpole.common.schema import Bools
from lastpole.geometry import geo
from lastpole.grid import sites
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets
from lastpole.grid.planner import Planner
from lastpole.grid.records import joined
from lastpole.grid.search import candidates, local_search, own_lines
from lastpole.grid.search.forest import FeederForest, loose_nodes


class SecondPlan:
    """A search with higher budgets, and the `added` sites that they or a longer reach bring in.

    It can be set up while the `first` search runs.
    """

    def __init__(
        self, first: Planner, budgets: Budgets, access: GridAccess, reach_km: float
    ) -> None:
        self._first, self._access, self._known = first, access, len(first.graph.starts) - 1
        added = sites.in_reach(budgets, access, reach_km)
        self._added = added[~np.isin(added, first.rows)]
        self._bare, self._graph = self._widened(budgets, reach_km)

    def connected(self, thorough: bool) -> Bools:
        """Marks the communities that lines reach, once the first search has ended."""
        rows, added, known = self._first.rows, self._added, self._known
        reached = np.zeros(len(self._access.places), dtype=bool)
        if not (len(rows) or len(added)):
            return reached
        forest = self._with_first_lines()
        local_search.continue_search(forest, self._graph, perturb=thorough)
        own_lines.build_those_that_pay(forest, self._graph, self._access.terrain)
        reached[rows] = forest.built[: len(rows)]
        reached[added] = forest.built[known : known + len(added)]
        return reached

    def _widened(
        self, budgets: Budgets, reach_km: float
    ) -> tuple[FeederForest, candidates.CandidateLines]:
        """Lays out the first search's nodes without its junctions, and then the added sites."""
        first, added, known, access = self._first, self._added, self._known, self._access
        old, places = first.forest, access.places.iloc[added]
        nodes = joined(
            sites.nodes(budgets, first.rows, known, access.settings),
            sites.nodes(budgets, added, len(added), access.settings),
        )
        offered = joined(access.mv.take(added), access.hv.take(added))
        exists = np.isfinite(offered["km"])
        rules = old.catalogue.rules.copy()
        rules["reach_km"] = reach_km
        forest = FeederForest(
            nodes,
            np.concatenate([old.xyz[:known], geo.to_xyz(places["lon"], places["lat"])]),
            joined(old.tap_points, offered[exists]),
            access.sources.headroom.table,
            replace(old.catalogue, rules=rules),
        )
        tap_nodes = np.tile(known + np.arange(len(added), dtype=np.int32), 2)[exists]
        return forest, candidates.extend(first.graph, forest, tap_nodes, access.terrain)

    def _with_first_lines(self) -> FeederForest:
        old, bare, known = self._first.forest, self._bare, self._known
        forest = FeederForest(
            joined(bare.nodes, loose_nodes(len(old.nodes) - known)),
            np.concatenate([bare.xyz, old.xyz[known:]]),
            bare.tap_points,
            old.sources,
            bare.catalogue,
        )
        lines = old.lines()
        for end in ("node", "parent"):
            lines[end][lines[end] >= known] += len(self._added)
        forest.rebuild(lines)
        return forest
