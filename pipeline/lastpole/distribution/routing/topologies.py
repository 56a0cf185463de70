"""Lays out the two topologies, as trees from one source or several to every home."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.distribution.costs import Quantities
from lastpole.distribution.electrical.conductors import Segments
from lastpole.distribution.loads import GroupLoad, weights
from lastpole.distribution.routing import candidates, trees
from lastpole.distribution.routing.poles import Poles
from lastpole.distribution.rules import LineConstruction
from lastpole.distribution.villages import Customers

_SETTLING_STEPS = 8
_COMPASS = np.array([[np.cos(turn), np.sin(turn)] for turn in np.arange(8) * np.pi / 4])


@dataclass(frozen=True)
class VillageLayout:
    """A village's trees. Nodes are the `zones` sources (main first), other poles, then customers.

    A link may be longer than a span: its intermediate poles are counted but not listed.
    """

    hub: bool
    xy: Floats
    parent: Ints
    zones: int
    first_home: int
    construction: LineConstruction
    customers: Customers

    @cached_property
    def ends_at_customer(self) -> Bools:
        """Marks the segments that are a service drop or a spoke."""
        return np.arange(self.zones, len(self.xy)) >= self.first_home

    @cached_property
    def length_m(self) -> Floats:
        """Returns the length of the link above each node."""
        return trees.distance_m(self.xy, self.xy[self.parent]) * (self.parent >= 0)

    @cached_property
    def load(self) -> GroupLoad:
        """Sums the load at each node and beyond it."""
        poles = np.zeros(self.first_home)
        return self.customers.load.map(
            lambda own: trees.sum_downstream(self.parent, np.concatenate([poles, own]))
        )

    @cached_property
    def depth_m(self) -> Floats:
        """Returns each node's distance from its source, along the lines."""
        return trees.sum_from_root(self.parent, self.length_m)

    @cached_property
    def far_ends(self) -> Ints:
        """Finds the farthest pole of each feeder, as a segment."""
        lines = slice(self.zones, self.first_home)
        feeder = trees.root_of(np.maximum(self.parent[lines] - self.zones, -1))
        order = np.lexsort((-self.depth_m[lines], feeder))
        return order[np.diff(feeder[order], prepend=-1) != 0]

    @cached_property
    def drop_m(self) -> Floats:
        """Returns each home's service drop: on a spoke, the piece beyond its last pole, if any."""
        length_m = self.length_m[self.first_home :]
        return self.construction.spoke_drop_m(length_m) if self.hub else length_m

    @cached_property
    def mv(self) -> MediumVoltage:
        return _join_zones(self)

    def segments(self) -> Segments:
        """Lists the links with their loads. Segment `i` ends at node `zones + i`."""
        rest = slice(self.zones, None)
        parent = np.maximum(self.parent[rest] - self.zones, -1)
        far = np.zeros(len(parent))
        far[self.far_ends] = 1
        return Segments(
            parent=parent,
            length_m=self.length_m[rest],
            load=self.load[rest],
            service=self.ends_at_customer & (self.load.heavy_kw[rest] == 0),
            on_ring=trees.sum_downstream(parent, far) > 0,
            copies=1.0,
        )

    def quantities(self) -> Quantities:
        """Counts the poles and the metres of each kind of line."""
        construction, mv, service_m = self.construction, self.mv, self.drop_m.sum()
        poles = self.zones + (construction.spans(mv.link_m) - 1).sum()
        if self.hub:
            poles += construction.spoke_poles(self.length_m[self.first_home :]).sum()
        else:
            poles += construction.spans(self.length_m[self.zones : self.first_home]).sum()
        at_poles = self.customers.load.summed(self.parent[self.first_home :], self.first_home)
        return Quantities(
            hub=self.hub,
            drops=len(self.xy) - self.first_home,
            poles=poles,
            line_m=(self.length_m - np.append(np.zeros(self.first_home), self.drop_m)).sum(),
            service_m=service_m,
            mv_m=mv.link_m.sum() + self.length_m[: self.first_home][mv.shared_kw != 0].sum(),
            service_poles=int(np.count_nonzero(at_poles.drops + at_poles.heavy_kw)),
            service_pole_kw=at_poles.peak_kw.sum(),
            zone_load=self.load[: self.zones],
            zone_copies=np.ones(self.zones, dtype=np.int64),
            unmapped_drops=self.customers.unmapped,
        )


@dataclass(frozen=True)
class MediumVoltage:
    """The MV tree: links from a pole of one zone to a pole of the next, and stretches that share
    the poles of low-voltage lines.

    `link_kw` and `shared_kw` are the peaks carried. The latter is for the line above each pole: 0
    where no MV shares it, and negative where the MV runs toward that zone's source.
    """

    link_from: Ints
    link_to: Ints
    link_m: Floats
    link_kw: Floats
    shared_kw: Floats


def trunk_and_branch(
    customers: Customers, poles: Poles, centres: Floats, directness: float
) -> VillageLayout:
    """Routes lines through the poles that are needed, from a source near each of some centres."""
    tree = poles.route(centres, directness)
    needed = poles.beyond(tree) > 0
    node = np.cumsum(needed) - 1
    above = np.where(tree.parent < 0, -1, node[tree.parent])[needed]
    xy = np.concatenate([poles.xy[tree.point[needed]], customers.xy])
    parent = np.concatenate([above, node[tree.node[poles.of_home]]])
    zones = int(np.sum(above < 0))
    return VillageLayout(False, xy, parent, zones, len(above), poles.construction, customers)


def hub_and_spoke(
    customers: Customers, zones: int, construction: LineConstruction
) -> VillageLayout:
    """Routes each home's own line, straight from the nearest hub."""
    homes, hubs = customers.xy, load_centres(customers, zones)
    near = cKDTree(homes)
    for hub in np.flatnonzero(near.query(hubs)[0] < construction.clearance_m):
        around = hubs[hub] + construction.clearance_m * _COMPASS
        hubs[hub] = around[np.argmax(near.query(around)[0])]
    fed_from: Ints = np.zeros(len(homes), dtype=np.int64)
    if zones > 1:
        fed_from = candidates.spokes(hubs, homes).nearest_sources(zones)
    used, hub_of_home = np.unique(fed_from, return_inverse=True)
    parent = np.concatenate([np.full(len(used), -1), hub_of_home])
    xy = np.concatenate([hubs[used], homes])
    return VillageLayout(True, xy, parent, len(used), len(used), construction, customers)


def load_centres(customers: Customers, count: int) -> Floats:
    """Finds the centres of load of compact groups of customers, the most central first."""
    homes, weight = customers.xy, weights(customers.load)
    centres = np.array(_split(homes, count))
    group: Ints = np.zeros(len(homes), dtype=np.intp)
    for _ in range(_SETTLING_STEPS):
        if count > 1:
            group = trees.nearest(centres, homes)
        pull = weight / np.maximum(trees.distance_m(homes, centres[group]), 1.0)
        total = np.bincount(group, pull, count)
        for axis in range(2):
            moment = np.bincount(group, pull * homes[:, axis], count)
            np.divide(moment, total, out=centres[:, axis], where=total > 0)
    return centres[np.argsort(trees.distance_m(centres, homes.mean(axis=0)), kind="stable")]


def _split(xy: Floats, count: int) -> list[Floats]:
    """Finds the middles of equal groups, each cut being made across the longer side."""
    if count == 1:
        return [xy.mean(axis=0)]
    order, half = np.argsort(xy[:, np.argmax(xy.var(axis=0))], kind="stable"), count // 2
    first, second = np.split(xy[order], [len(xy) * half // count])
    return _split(first, half) + _split(second, count - half)


def _join_zones(layout: VillageLayout) -> MediumVoltage:
    """Finds the shortest MV tree among the sources, on the zones' own poles where it can."""
    zones, poles = layout.zones, slice(layout.first_home)
    if zones == 1:
        none = np.zeros(0, dtype=np.int64)
        return MediumVoltage(none, none, np.zeros(0), np.zeros(0), np.zeros(layout.first_home))
    xy, parent, depth_m = layout.xy[poles], layout.parent[poles], layout.depth_m[poles]
    zone, lines = trees.root_of(parent), candidates.between_neighbours(xy)
    across = np.flatnonzero(zone[lines.tail] != zone[lines.head])
    tail = np.concatenate([lines.tail[across], lines.head[across]])
    head, length_m = np.roll(tail, len(across)), np.tile(lines.length_m[across], 2)
    # A metre of new route needs poles as well, and counts double.
    way_m = depth_m[tail] + depth_m[head] + 2 * length_m
    pair = zone[tail] * zones + zone[head]
    order = np.lexsort((way_m, pair))
    pairs, first = np.unique(pair[order], return_index=True)
    best = order[first]
    links = candidates.VillageLines(xy[:zones], pairs // zones, pairs % zones)
    tree = links.spanning_tree(way_m[best], np.array([0]))
    link = best[np.searchsorted(pairs, tree.point[tree.parent[1:]] * zones + tree.point[1:])]
    fed = layout.load[tree.point].map(lambda own: trees.sum_downstream(tree.parent, own)[1:])
    taken = fed.summed(tail[link], len(xy)) + fed.summed(head[link], len(xy)) * -1.0
    shared = taken.map(lambda values: trees.sum_downstream(parent, values))
    outward = np.sign(shared.own_kw.round(6)) * (parent >= 0)
    shared_kw = shared.map(np.abs).peak_kw * outward
    return MediumVoltage(tail[link], head[link], length_m[link], fed.peak_kw, shared_kw)
