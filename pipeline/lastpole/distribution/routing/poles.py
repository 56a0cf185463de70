"""Places poles so that poles, lines and service drops together cost least.

Simulated annealing moves and merges poles; between its rounds networkx routes the tree, and long
links get their intermediate poles, which may then take customers and branches of their own.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.distribution.electrical.conductors import ConductorSizing, Segments
from lastpole.distribution.loads import GroupLoad, weights
from lastpole.distribution.routing import candidates, trees
from lastpole.distribution.routing.annealing import REMOVED, PlacementCosts, anneal
from lastpole.distribution.rules import DesignRules, LineConstruction
from lastpole.distribution.villages import Customers

_ROUNDS = 5
_REFINING_ROUNDS = 3
_SWEEPS = 130
_FIRST_TEMPERATURE = 0.1  # As a share of the cost of one span with its pole.
_LAST_TEMPERATURE = 0.004


@dataclass(frozen=True)
class Poles:
    """Where the poles stand, which stand by a road, and each customer's pole and load."""

    xy: Floats
    roadside: Bools
    of_home: Ints
    construction: LineConstruction
    load: GroupLoad

    @cached_property
    def customers(self) -> Ints:
        return np.bincount(self.of_home, minlength=len(self.xy))

    @cached_property
    def _routed(self) -> dict[tuple[bytes, float], trees.RootedForest]:
        return {}

    @cached_property
    def _weight(self) -> Floats:
        return np.bincount(self.of_home, weights(self.load), len(self.xy)).astype(float)

    @cached_property
    def lines(self) -> candidates.VillageLines:
        """Offers lines between neighbours, and along roads even past poles that stand between."""
        by_road = np.flatnonzero(self.roadside)
        if not len(by_road):
            return candidates.between_neighbours(self.xy)
        span_m = self.construction.road_step_m
        near = cKDTree(self.xy[by_road]).query_pairs(span_m, output_type="ndarray")
        return candidates.between_neighbours(self.xy, by_road[near])

    def route(self, centres: Floats, directness: float) -> trees.RootedForest:
        """Routes lines from a source near each of some centres.

        Each source then moves to the centre of the load along its own lines.
        """
        key = (centres.tobytes(), directness)
        if key not in self._routed:
            tree = self.route_from(self.nearest(centres), directness)
            self._routed[key] = trees.rerooted(tree, trees.centres(tree, self._weight))
        return self._routed[key]

    def route_from(self, sources: Ints, directness: float) -> trees.RootedForest:
        """Routes lines from some poles. A `directness` of 0 gives the least line.

        Above 0, a line also pays that share of the price of a straight line back to the nearest
        source, which trades length for shorter paths, as Prim-Dijkstra trees do.
        """
        usd = self._line_usd
        if directness:
            at = self.xy[sources]
            back_m = trees.distance_m(self.xy, at[trees.nearest(at, self.xy)])
            back_m = np.minimum(back_m[self.lines.tail], back_m[self.lines.head])
            usd = usd + directness * self.construction.line_usd_per_m * back_m
        return self.lines.spanning_tree(usd, sources)

    def nearest(self, centres: Floats) -> Ints:
        """Finds the pole with customers nearest to each centre, without repeats."""
        service_poles = np.flatnonzero(self.customers)
        nearest = trees.nearest(self.xy[service_poles], centres)
        return service_poles[list(dict.fromkeys(nearest.tolist()))]

    def beyond(self, tree: trees.RootedForest) -> Floats:
        """Counts the homes at each node of a tree and beyond it."""
        return trees.sum_downstream(tree.parent, self.customers[tree.point])

    @cached_property
    def _line_usd(self) -> Floats:
        """Prices each candidate line. Spans along a road come first, so a trunk stays on it."""
        lines, construction = self.lines, self.construction
        by_road = self.roadside[lines.tail] & self.roadside[lines.head]
        by_road &= lines.length_m <= construction.road_step_m
        usd = construction.spans(lines.length_m) * construction.pole_usd
        usd = usd + lines.length_m * construction.line_usd_per_m
        return np.where(by_road, usd / 100, usd)


class PolePlacer:
    """Places the poles of one village."""

    def __init__(
        self, customers: Customers, construction: LineConstruction, rules: DesignRules
    ) -> None:
        self._homes, self._load = customers.xy, customers.load
        self._construction, self._rules = construction, rules
        self._rng = np.random.default_rng(0)

    def place(self, roadside: Floats) -> Poles:
        """Places poles for light lines, starting from one beside each home and those by roads."""
        homes, construction = self._homes, self._construction
        turn = self._rng.uniform(0, 2 * np.pi, len(homes))
        beside = homes + max(construction.clearance_m, 0.1) * np.column_stack(
            [np.cos(turn), np.sin(turn)]
        )
        xy = np.concatenate([beside, roadside])
        poles = Poles(
            xy, np.arange(len(xy)) >= len(homes), np.arange(len(homes)), construction, self._load
        )
        central = np.argsort(trees.distance_m(homes, homes.mean(axis=0)))[:1]
        for done in np.linspace(0, 1, min(_ROUNDS, 3 + len(homes) // 4)).tolist():
            tree = poles.route_from(poles.of_home[central], 0.0)
            poles = self._round(
                poles, tree, np.full(len(poles.xy), construction.line_usd_per_m), done
            )
        return poles

    def refine(self, poles: Poles, centres: Floats, directness: float) -> Poles:
        """Fits poles to known sources. Lines cost what their load needs, so trunks straighten."""
        for done in np.linspace(0.4, 1, _REFINING_ROUNDS).tolist():
            tree = poles.route(centres, directness)
            poles = self._round(poles, tree, self._loaded_usd_per_m(poles, tree), done)
        return poles

    def _loaded_usd_per_m(self, poles: Poles, tree: trees.RootedForest) -> Floats:
        """Prices a metre above each node with its economic conductor and losses, as investment."""
        count, no = len(poles.xy), np.zeros(len(poles.xy), dtype=bool)
        at_nodes = self._load.summed(tree.node[poles.of_home], count)
        load = at_nodes.map(lambda values: trees.sum_downstream(tree.parent, values))
        metres = Segments(np.full(count, -1), np.ones(count), load, no, no, 1.0)
        sizing = ConductorSizing(metres, self._construction.widest)
        usd = sizing.lifetime_usd(sizing.economic()) / self._rules.line_factor
        return self._construction.laying_usd_per_m + np.minimum(
            usd, 10 * self._construction.line_usd_per_m
        )

    def _round(
        self, poles: Poles, tree: trees.RootedForest, line_usd: Floats, done: float
    ) -> Poles:
        """Runs one round of annealing; the nearer it is to being `done`, the colder."""
        construction, limits, node = self._construction, self._rules.settings, tree.node
        span_usd = construction.pole_usd + construction.line_usd_per_m * min(
            construction.span_m, construction.service_m
        )
        temperature_usd = (
            span_usd * _FIRST_TEMPERATURE * (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** done
        )
        schedule = (
            temperature_usd,
            construction.service_m * (1 - 0.8 * done),
            int(self._rng.integers(1 << 62)),
            _SWEEPS,
        )
        costs = PlacementCosts(
            pole_usd=float(construction.pole_usd),
            service_usd_per_m=construction.service_usd_per_m,
            max_span_m=construction.span_m,
            max_service_m=construction.service_m,
            clearance_m=construction.clearance_m,
            road_span_m=construction.road_step_m,
            road_cost_share=float(limits.road_cost_share),
            smoothing=max(0.0, 1 - 1.5 * done),
        )

        above = np.where(tree.parent < 0, -1, tree.point[tree.parent])
        parent = np.where(poles.beyond(tree) > 0, above, REMOVED)[node]
        moved = replace(
            poles, xy=poles.xy.copy(), roadside=poles.roadside.copy(), of_home=poles.of_home.copy()
        )
        links = np.full((4, len(node)), -1)
        links[3] = 0
        places = (moved.xy, moved.roadside, parent, line_usd[node], self._homes, moved.of_home)
        lists = (
            *poles.lines.adjacency,
            links,
            np.empty((3, len(self._homes)), np.int64),
        )
        anneal(*places, *lists, costs, limits.max_customers_per_pole, *schedule)
        return _with_intermediates(moved, parent, tree.point[parent[tree.point] != REMOVED])


def _with_intermediates(poles: Poles, parent: Ints, live: Ints) -> Poles:
    node = np.full(len(parent), -1)
    node[live] = np.arange(len(live))
    xy, parent = poles.xy[live], np.where(parent[live] < 0, -1, node[parent[live]])
    pieces = np.where(parent < 0, 1, poles.construction.spans(trees.distance_m(xy, xy[parent])))
    last = np.cumsum(pieces) - 1
    roadside = np.zeros(last[-1] + 1, dtype=bool)
    roadside[last] = poles.roadside[live]
    xy = trees.subdivide(xy, parent, pieces)[0]
    return Poles(xy, roadside, last[node[poles.of_home]], poles.construction, poles.load)
