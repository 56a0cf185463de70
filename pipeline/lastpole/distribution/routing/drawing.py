"""Draws a village network: every pole, and every span and drop between named nodes."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Ints
from lastpole.distribution.routing import trees
from lastpole.distribution.routing.village_network import VillageNetwork
from lastpole.distribution.tables import LV_LINES, POLES
from lastpole.electrical.wiring import WIRINGS
from lastpole.geometry import geo, wkb

Columns = dict[str, np.ndarray]

_PHASES = np.array([None, "A", "B", "AB", "C", "AC", "BC", "ABC"])
_TRUNK_SHARE = 0.1  # A line that feeds this share of its zone's load is a trunk.
_MV_CONDUCTOR = "medium_voltage"


def home_names(count: int) -> list[str]:
    """Names the nodes of a village's homes."""
    return _numbered("H", 1, count)


class VillageDrawing:
    """A network's nodes with all intermediate poles, and the span or drop above each."""

    def __init__(self, network: VillageNetwork) -> None:
        self._network, self._circuits = network, network.circuits
        self._layout = layout = network.circuits.layout
        xy, parent, self._home, self._carried = self._key_nodes()
        # Each MV link ends in a stand-in for the pole that it leads to.
        self._links = np.arange(len(layout.mv.link_to)) + len(xy)
        xy = np.concatenate([xy, layout.xy[layout.mv.link_to]])
        parent = np.concatenate([parent, layout.mv.link_from])
        pieces = layout.construction.spans(trees.distance_m(xy, xy[parent]))
        pieces[: layout.zones] = pieces[self._home] = 1
        self.xy, self.parent, self._old = trees.subdivide(xy, parent, pieces)
        last = np.cumsum(pieces) - 1

        self._is_pole = np.ones(len(self.xy), dtype=bool)
        self._is_pole[last[self._home]] = self._is_pole[last[self._links]] = False
        self.names = np.empty(len(self.xy), dtype=object)
        others = self._is_pole.sum() - layout.zones
        sources = ["S", *_numbered("T", 1, layout.zones - 1)]
        self.names[self._is_pole] = [*sources, *_numbered("P", 1, others)]
        homes = layout.customers.homes
        self.names[last[self._home]] = home_names(homes) + _numbered(
            "L", 1, len(self._home) - homes
        )
        self.names[last[self._links]] = self.names[last[layout.mv.link_to]]
        self._drops = last[self._home][layout.drop_m > 0 if layout.hub else slice(None)]

    def poles(self, plane: geo.Plane) -> Columns:
        """Returns the columns of POLES, without the community and supply."""
        kind = np.full(
            self._is_pole.sum(),
            "pillar" if self._layout.construction.underground else "pole",
            object,
        )
        kind[: self._layout.zones], kind[0] = "transformer", "source"
        lon, lat = plane.to_lonlat(self.xy[self._is_pole])
        customers = np.bincount(self.parent[self._drops], minlength=len(self.xy))[self._is_pole]
        names = self.names[self._is_pole]
        limit_kw = np.full(len(names), np.nan)
        if self._circuits.system.steps_down:
            load = self._layout.customers.load.summed(self.parent[self._drops], len(self.xy))
            limit_kw = np.where(customers > 0, load.peak_kw[self._is_pole], np.nan)
        described = {"node": names, "kind": kind, "customers": customers, "limit_kw": limit_kw}
        return {"lon": lon, "lat": lat, **described}

    def lines(self, plane: geo.Plane) -> Columns:
        """Returns the columns of LV_LINES, without community and supply; `ends` is the geometry."""
        parts = [self._low_voltage(), self._medium_voltage()]
        if self._circuits.system.ring:
            parts.append(self._rings(parts[0]))
        lines = joined(parts)
        tail, head = lines.pop("tail"), lines.pop("head")
        lonlat = np.column_stack(plane.to_lonlat(self.xy))
        return {
            **lines,
            "from_node": self.names[tail],
            "to_node": self.names[head],
            "length_m": trees.distance_m(self.xy[tail], self.xy[head]),
            "ends": np.stack([lonlat[tail], lonlat[head]], axis=1),
        }

    def _key_nodes(self) -> tuple[Floats, Ints, Ints, Ints]:
        """Returns the layout's nodes, with each long spoke's last pole put in before the homes.

        Also returns the homes' nodes, and the segment that each node's link is part of.
        """
        layout = self._layout
        first, segment = layout.first_home, np.arange(len(layout.xy)) - layout.zones
        if not layout.hub:
            return layout.xy, layout.parent, np.arange(first, len(layout.xy)), segment
        long = np.flatnonzero(layout.drop_m > 0)
        homes, hub = layout.xy[first:], layout.parent[first:].copy()
        back = (layout.drop_m[long] / layout.length_m[first + long])[:, None]
        last_poles = homes[long] + back * (layout.xy[hub[long]] - homes[long])
        fed_from, hub[long] = hub[long], first + np.arange(len(long))
        return (
            np.concatenate([layout.xy[:first], last_poles, homes]),
            np.concatenate([layout.parent[:first], fed_from, hub]),
            first + len(long) + np.arange(len(homes)),
            np.concatenate([segment[:first], long, segment[first:]]),
        )

    def _low_voltage(self) -> Columns:
        circuits, system = self._circuits, self._circuits.system
        head = np.flatnonzero((self.parent >= 0) & (self._old < len(self._carried)))
        segment = self._carried[self._old[head]]
        layout, own_kw = self._layout, self._layout.load.own_kw + 1e-12
        share = (own_kw / own_kw[trees.root_of(layout.parent)])[layout.zones :]
        lines = np.where(share[segment] >= _TRUNK_SHARE, "trunk", "branch")
        kind = np.full(len(head), "spoke" if layout.hub else lines, object)
        kind[np.isin(head, self._drops)] = "service"
        strung = (circuits.phase_homes > 0) | ~circuits.segments.service[:, None]
        phases = _PHASES[strung @ 2 ** np.arange(system.wiring.circuits) * system.ac]
        names = np.array(system.catalogue.names, dtype=object)
        return {
            "tail": self.parent[head],
            "head": head,
            "kind": kind,
            "conductor": names[self._network.conductors.choice[segment]],
            "phases": phases[segment],
            "peak_kw": circuits.sizing.peak_kw[segment],
        }

    def _rings(self, low_voltage: Columns) -> Columns:
        """Lists the second cable, beside the way to each feeder's far end.

        It is given half of the feeder's peak, which is the most that it can carry.
        """
        sizing, segment = self._circuits.sizing, self._carried[self._old[low_voltage["head"]]]
        doubled = self._circuits.segments.on_ring[segment]
        rings, segment = {k: values[doubled] for k, values in low_voltage.items()}, segment[doubled]
        peak_kw = sizing.peak_kw[trees.root_of(sizing.parent)[segment]] / 2
        return rings | {"kind": np.full(len(segment), "ring", object), "peak_kw": peak_kw}

    def _medium_voltage(self) -> Columns:
        mv = self._layout.mv
        peak_kw = np.zeros(len(self._carried) + len(self._links))
        peak_kw[: len(mv.shared_kw)], peak_kw[self._links] = mv.shared_kw, mv.link_kw
        node = np.flatnonzero(peak_kw[self._old])
        peak_kw, above = peak_kw[self._old[node]], self.parent[node]
        return {
            "tail": np.where(peak_kw > 0, above, node),
            "head": np.where(peak_kw > 0, node, above),
            "kind": np.full(len(node), "mv", object),
            "conductor": np.full(len(node), _MV_CONDUCTOR, object),
            "phases": np.full(len(node), _PHASES[2**self._circuits.system.wiring.circuits - 1]),
            "peak_kw": np.abs(peak_kw),
        }


def cables(network: VillageNetwork) -> list[tuple[str, float, float]]:
    """Lists each kind of cable in a network: its name, km of route, and installed cost."""
    circuits, choice = network.circuits, network.conductors.choice
    layout, segments, system = circuits.layout, circuits.segments, circuits.system
    laying = np.where(
        layout.ends_at_customer,
        layout.construction.service_laying_usd_per_m,
        layout.construction.laying_usd_per_m,
    )
    usd = circuits.sizing.wire_usd(choice) + laying * segments.length_m
    own = "Spokes" if layout.hub else "Service drops"
    kinds = [
        ("Low-voltage line", system.wiring.wires),
        ("Ring line", 2 * system.wiring.wires),
        (own, WIRINGS["two_wire"].wires),
        (f"{own} to heavy loads", system.wiring.wires),
    ]
    kind = np.where(layout.ends_at_customer, 3 - segments.service, circuits.sizing.cables - 1)
    key = kind * len(system.catalogue.names) + choice
    length_m, cost_usd = np.bincount(key, segments.length_m), np.bincount(key, usd)
    listed = []
    for used in np.flatnonzero(length_m).tolist():
        place, wire = divmod(used, len(system.catalogue.names))
        item = "{}, {} x ".format(*kinds[place]) + system.catalogue.names[wire]
        listed.append((item, length_m[used] / 1000, cost_usd[used]))
    return listed


def joined(parts: list[Columns]) -> Columns:
    """Joins columns end to end."""
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def line_table(parts: list[Columns]) -> pd.DataFrame:
    """Builds the LV_LINES of many villages."""
    if not parts:
        return LV_LINES.blank()
    columns = joined(parts)
    return LV_LINES.frame(columns | {"geometry": wkb.straight_lines(columns["ends"])})


def pole_table(parts: list[Columns]) -> pd.DataFrame:
    """Builds the POLES of many villages."""
    return POLES.frame(joined(parts)) if parts else POLES.blank()


def _numbered(letter: str, first: int, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(first, first + count)]
