"""Holds the forest of new lines while it is being planned."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.electrical.coincidence import coincidence
from lastpole.geometry import geo
from lastpole.grid.catalogue import MvCatalogue
from lastpole.grid.records import Records, joined
from lastpole.grid.search import valuation
from lastpole.grid.search.nodes import BRANCH, CHANGE, NODE, OFF, SOURCE_0
from lastpole.grid.sources.headroom import UNLIMITED, reinforcement_usd


@dataclass(frozen=True)
class BuiltTree:
    """The nodes that are built, depth first. `above` is the parent's place here; -1 at a source."""

    node: Ints
    above: Ints

    def children(self) -> Ints:
        """Counts the lines that leave each node."""
        return np.bincount(self.above + 1, minlength=len(self.above) + 1)[1:]

    def down(self, values: ArrayLike, carried: ArrayLike = 1.0) -> Floats:
        """Adds `carried` times the parent's result to each node's value; by default, path sums."""
        total = np.array(values, dtype=float)
        _add_down(total, np.full(len(total), carried, dtype=float), self.above.astype(np.int64))
        return total

    def up(self, values: ArrayLike) -> Floats:
        """Adds to each node's value those of all that lie beyond it."""
        total = np.array(values, dtype=float)
        _add_up(total, self.above.astype(np.int64))
        return total


@njit(cache=True, nogil=True)
def _add_down(total: Floats, carried: Floats, above: Ints) -> None:
    for at in range(len(total)):
        if above[at] >= 0:
            total[at] += carried[at] * total[above[at]]


@njit(cache=True, nogil=True)
def _add_up(total: Floats, above: Ints) -> None:
    for at in range(len(total) - 1, -1, -1):
        if above[at] >= 0:
            total[above[at]] += total[at]


class FeederForest:
    """Nodes (sites, then waypoints, then junctions) and the lines proposed between them.

    A node may hang from a parent and still not be built, because its branch does not pay.
    """

    def __init__(
        self,
        nodes: Records,
        xyz: Floats,
        tap_points: Records,
        sources: Records,
        catalogue: MvCatalogue,
    ) -> None:
        self.nodes, self.xyz, self.catalogue = nodes, xyz, catalogue
        self.tap_points, self.sources = tap_points, sources.copy()
        self.branches = np.zeros((len(nodes), len(catalogue.wires)), dtype=BRANCH)
        self.tree = BuiltTree(np.zeros(0, dtype=np.int32), np.zeros(0, dtype=np.int32))
        self.built: Bools = np.zeros(len(nodes), dtype=bool)
        self._first_junction = len(nodes)

    @property
    def saving_usd(self) -> float:
        """Adds up the connected sites' budgets, less lines, taps, losses and reinforcement."""
        reinforcement = np.sum(reinforcement_usd(self.sources, self.sources["added_kw"]))
        return float(self.nodes["saving"].sum() - reinforcement)

    @property
    def at_stake_usd(self) -> float:
        """Gives the sum beside which a gain is large or small: the saving, without forced sites."""
        if not (forced := self.nodes["forced"] & self.built).any():
            return self.saving_usd
        lines_usd = self.nodes["usd"][self.built].sum()
        return max(self.saving_usd - self.nodes["budget"][forced].sum(), lines_usd / 10)

    def site_kw(self) -> Floats:
        """Finds the coincident peak of each node's own customers."""
        floor = self.catalogue.rules["coincidence_floor"][0]
        return self.nodes["own_peaks_kw"] * coincidence(
            np.maximum(self.nodes["customers"], 1), floor
        )

    def source_of(self) -> Ints:
        """Finds the source that feeds each node; UNLIMITED where it is not built."""
        tree, source = self.tree, np.full(len(self.nodes), UNLIMITED)
        is_head = tree.above < 0
        source[tree.node] = self.nodes["source"][tree.node[is_head]][np.cumsum(is_head) - 1]
        return source

    def feeder_reinforcement_usd(self) -> Floats:
        """Splits each source's reinforcement among the nodes that head its feeders, by load."""
        added_kw = self.sources["added_kw"]
        usd_per_kw = reinforcement_usd(self.sources, added_kw) / np.maximum(added_kw, 1e-9)
        return usd_per_kw[self.nodes["source"]] * self.nodes["fed_kw"]

    def copy(self) -> FeederForest:
        """Makes a copy to experiment on, which shares the tap points and the catalogue."""
        return deepcopy(self, {id(fixed): fixed for fixed in (self.tap_points, self.catalogue)})

    def attempt(self, changes: Records, lengths: Ints, *, trim: bool = False) -> float:
        """Tries proposals of these `lengths` in turn, keeps those that gain, returns the gain."""
        catalogue = self.catalogue
        self.nodes["moved"] = False
        bounds = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)
        gain = valuation.attempt(
            self.nodes, self.branches, self.tap_points, self.sources, catalogue.rules,
            catalogue.wires, catalogue.taps, changes, bounds, trim,
        )  # fmt: skip
        if gain:
            self._settle()
        return gain

    def attempt_each(self, *steps: Records) -> float:
        """Tries proposals of equal length, given as all first changes, all second, and so on."""
        return self.attempt(np.stack(steps, axis=1).ravel(), np.full(len(steps[0]), len(steps)))

    def lines(self) -> Records:
        """Lists the lines that are built, as changes in the tree's order."""
        lines = self.nodes.take(self.tree.node)
        return changes_of(self.tree.node, lines["parent"], lines["km"], lines["usd"])

    def rebuild(self, changes: Records) -> None:
        """Starts again from these feeders, valued at the budgets as they now are."""
        self.nodes["parent"] = self.nodes["child"] = OFF
        self.nodes["saving"] = self.nodes["fed_kw"] = self.sources["added_kw"] = 0
        heads = np.flatnonzero(changes["parent"] <= SOURCE_0)
        if not self.attempt(changes.copy(), np.diff(heads, append=len(changes))):
            self._settle()

    def junctions(self, xyz: Floats) -> Ints:
        """Places unused nodes at these points, and returns them."""
        added = self.nodes[self._first_junction :]
        spare = (added["parent"] == OFF) & (added["child"] == OFF)
        if (lacking := len(xyz) - int(spare.sum())) > 0:
            self._enlarge(max(lacking, len(self.nodes) // 16))
            return self.junctions(xyz)
        chosen = self._first_junction + np.flatnonzero(spare)[: len(xyz)]
        self.xyz[chosen] = xyz
        return chosen

    def position(self, parent: Ints) -> Floats:
        """Locates nodes or sources; NaN for a source that is known only by its distance."""
        xyz, is_source = self.xyz[np.maximum(parent, 0)], parent <= SOURCE_0
        tap_points = self.tap_points[SOURCE_0 - parent[is_source]]
        xyz[is_source] = geo.to_xyz(tap_points["lon"], tap_points["lat"])
        return xyz

    def depth_km(self) -> Floats:
        """Measures the new line from the source to each node; 0 where it is not built."""
        depth = np.zeros(len(self.nodes))
        depth[self.tree.node] = self.tree.down(self.nodes["km"][self.tree.node])
        return depth

    def _settle(self) -> None:
        order, scratch = np.empty((2, len(self.nodes)), dtype=np.int32)
        heads = np.flatnonzero(self.nodes["saving"] > 0)
        count = valuation.settle(
            self.nodes, self.branches, self.catalogue.rules, heads, order, scratch
        )
        node = order[:count].copy()
        scratch[node] = np.arange(count)
        parent = self.nodes["parent"][node]
        self.tree = BuiltTree(node, np.where(parent >= 0, scratch[np.maximum(parent, 0)], -1))
        self.built[:] = False
        self.built[node] = True

    def _enlarge(self, count: int) -> None:
        self.nodes = joined(self.nodes, loose_nodes(count))
        self.xyz = np.concatenate([self.xyz, np.zeros((count, 3))])
        self.built = np.concatenate([self.built, np.zeros(count, dtype=bool)])
        self.branches.resize((len(self.nodes), self.branches.shape[1]), refcheck=False)


def loose_nodes(count: int) -> Records:
    """Makes nodes with no load and no line."""
    nodes = np.zeros(count, dtype=NODE)
    nodes["parent"] = nodes["child"] = OFF
    return nodes


def changes_of(node: Ints, parent: ArrayLike, km: ArrayLike, usd: ArrayLike) -> Records:
    """Makes CHANGE records from their columns."""
    changes = np.empty(len(node), dtype=CHANGE)
    changes["node"], changes["parent"], changes["km"], changes["usd"] = node, parent, km, usd
    return changes


def best_first(gain_usd: Floats) -> Ints:
    """Lists the places of the gains above 0, from the greatest down."""
    worth = np.flatnonzero(gain_usd > 0)
    return worth[np.argsort(-gain_usd[worth], kind="stable")]
