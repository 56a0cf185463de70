"""Describes the finished forest as feeders: their equipment, who pays, and the lines as drawn."""

from __future__ import annotations

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.electrical.coincidence import coincidence
from lastpole.electrical.wiring import true_drop
from lastpole.geometry import geo
from lastpole.grid import catalogue
from lastpole.grid.search.forest import FeederForest
from lastpole.grid.search.nodes import SOURCE_0
from lastpole.grid.sources.listing import AddedLoads, source_numbers
from lastpole.grid.sources.tap_points import KINDS
from lastpole.grid.tables import MV_LINES, TAPS
from lastpole.grid.terrain.surface import Terrain

# A line of no length is drawn this long, about 0.1 mm, because GIS tools reject it otherwise.
_LEAST_DEGREES = 1e-9


class Feeders:
    """The built feeders. Arrays follow `forest.tree`, and describe the line into each node."""

    def __init__(self, forest: FeederForest, lifetime_per_dollar: float) -> None:
        self._forest, self._tree = forest, forest.tree
        self._rule = rule = forest.catalogue.rules[0]
        self._nodes = nodes = forest.nodes[self._tree.node]
        self._branches = forest.branches[self._tree.node, nodes["family"]]
        self._wires = forest.catalogue.wires[nodes["family"], self._branches["wire"]]
        self._head: Bools = self._tree.above < 0
        self._tap_points = forest.tap_points[SOURCE_0 - nodes["parent"][self._head]]
        self._single: Bools = nodes["family"] == rule["swer"]
        self.is_site: Bools = nodes["customers"] > 0
        self.number: Ints = np.cumsum(self._head)
        isolated = self._single & (self._head | ~self._single[self._tree.above])
        self._usd = (
            nodes["usd"] * self._wires["factor"]
            + nodes["tap_usd"] * self._head
            + rule["isolator_usd"] * isolated
            + rule["earthing_usd"] * (self._single & self.is_site)
        )
        self._reinforcement_usd = forest.feeder_reinforcement_usd()[self._tree.node]
        self._lifetime_per_dollar = lifetime_per_dollar

    def shares(self) -> Floats:
        """Splits among the nodes the lines ($, present), losses (kWh a year) and reinforcement ($).

        From the ends inward, each is paid for in proportion to the budgets left beyond it. Forced
        communities, which have no budget of their own, share by their number of customers.
        """
        tree, nodes = self._tree, self._nodes
        budget = nodes["budget"] * np.where(nodes["forced"], nodes["customers"], 1)
        loss_kwh = self._branches["loss_kwh"].astype(float)
        cost = self._usd + loss_kwh * self._rule["loss_usd_per_kwh"] + self._reinforcement_usd
        funds = tree.up(budget - cost) + cost
        amounts = (self._usd, loss_kwh, self._reinforcement_usd)
        return np.stack(
            [budget * tree.down(amount / funds, 1 - cost / funds) for amount in amounts]
        )

    def lines(self, community_id: Ints, own_peaks_kw: Floats, terrain: Terrain) -> pd.DataFrame:
        """Builds MV_LINES, given each node's id and the sum of its customers' own peaks."""
        tree, nodes, is_end = self._tree, self._nodes, self._ends()
        starts = np.flatnonzero(self._head | is_end[tree.above])
        ends, first = np.flatnonzero(is_end), self._head[starts]
        junction = labels("J", np.cumsum(is_end & ~self.is_site))
        name = pc.if_else(self.is_site, labels("", community_id), junction)
        customers = tree.up(nodes["customers"])[ends]
        together = coincidence(customers, self._rule["coincidence_floor"])
        tap_point = self._tap_points[self.number[starts] - 1]
        conductors = (*self._forest.catalogue.conductor_names, catalogue.SWER)
        wire = np.where(self._single, len(conductors) - 1, self._branches["wire"])
        start = self._forest.position(nodes["parent"])

        def total(values: Floats) -> Floats:
            return np.add.reduceat(values.astype(float), starts)

        columns = {
            "feeder": labels("F", self.number[ends]),
            "from_node": pc.if_else(first, "grid", name.take(np.maximum(tree.above[starts], 0))),
            "to_node": name.take(ends),
            "length_km": total(nodes["km"]),
            "cable_km": total(terrain.cable_km(start, self._forest.xyz[tree.node])),
            "peak_kw": tree.up(own_peaks_kw)[ends] * together,
            "capex_usd": total(self._usd) / self._lifetime_per_dollar,
            "voltage_kv": self._wires["kv"][ends],
            "conductor": pa.array(conductors).take(wire[ends]),
            "peak_kva": self._branches["kva"][ends],
            "voltage_drop_pct": 100 * true_drop(self._nominal_drop()[ends]),
            "loss_kwh_year": total(self._branches["loss_kwh"]),
            "reach_km": tree.down(nodes["km"])[ends],
            "source": _names(KINDS, tap_point["kind"], first),
            "source_community_id": pd.arrays.IntegerArray(
                tap_point["community"].copy(), ~first | (tap_point["community"] < 0)
            ),
            "source_number": pd.arrays.IntegerArray(
                source_numbers(self._tap_points)[self.number[starts] - 1], ~first
            ),
            "tap": _names(self._forest.catalogue.tap_names, nodes["tap"][starts], first),
            "geometry": self._routes(starts),
        }
        return MV_LINES.frame(_for_pandas(columns), pd.RangeIndex(len(ends)))

    def taps(self) -> pd.DataFrame:
        """Builds TAPS: the equipment, other than a plain tee, at each source of known position."""
        heads = self._nodes[self._head]
        shown = np.flatnonzero((heads["tap"] > 0) & np.isfinite(self._tap_points["lon"]))
        columns = {
            "lon": self._tap_points["lon"][shown],
            "lat": self._tap_points["lat"][shown],
            "feeder": labels("F", shown + 1),
            "kind": pa.array(self._forest.catalogue.tap_names).take(heads["tap"][shown]),
            "capex_usd": heads["tap_usd"][shown] / self._lifetime_per_dollar,
        }
        return TAPS.frame(_for_pandas(columns), pd.RangeIndex(len(shown)))

    def loads(self) -> AddedLoads:
        """Gives the load that each feeder adds to its source."""
        kw = self._nodes["fed_kw"][self._head].astype(float)
        return AddedLoads(self._tap_points, kw, self._reinforcement_usd[self._head])

    def _ends(self) -> Bools:
        """Marks where lines end: at a site, a fork or a change of wire. An only child is next."""
        same_wire = np.roll(self._wires[["kv", "drop"]], -1) == self._wires[["kv", "drop"]]
        return self.is_site | (self._tree.children() != 1) | ~same_wire

    def _nominal_drop(self) -> Floats:
        per_kva = self._nodes["km"] * self._wires["drop"]
        tap = self._forest.catalogue.taps[self._nodes["tap"][self._head]]
        per_kva[self._head] += tap["drop"] * np.minimum(
            self._tap_points["substation_km"], tap["max_km"]
        )
        return self._tree.down(per_kva * self._branches["kva"])

    def _routes(self, starts: Ints) -> geo.Geometries:
        forest, sizes = self._forest, np.diff(starts, append=len(self._nodes))
        origin = np.column_stack(geo.to_lonlat(forest.position(self._nodes["parent"][starts])))
        vertices = np.column_stack(geo.to_lonlat(forest.xyz[self._tree.node]))
        origin[(origin == vertices[starts]).all(axis=1), 0] += _LEAST_DEGREES
        vertices = np.insert(vertices, starts, np.nan_to_num(origin), axis=0)
        vertices[:, 0] = geo.unwrap(
            vertices[:, 0], np.repeat(np.nan_to_num(origin[:, 0]), sizes + 1)
        )
        routes = np.full(len(starts), None)
        shapely.linestrings(
            vertices, indices=np.repeat(np.arange(len(starts)), sizes + 1), out=routes
        )
        routes[np.isnan(origin[:, 0])] = None
        return routes


def labels(prefix: str, numbers: Ints, where: Bools | None = None) -> pa.Array:
    """Writes numbers as Arrow text behind a prefix; NULL outside `where`."""
    digits = pa.array(numbers, mask=None if where is None else ~where).cast(pa.string())
    return pc.binary_join_element_wise(prefix, digits, "")


def _names(names: tuple[str, ...], codes: Ints, where: Bools) -> pa.Array:
    return pa.array(names).take(pa.array(np.ascontiguousarray(codes), mask=~where))


def _for_pandas(columns: dict[str, object]) -> dict[str, object]:
    return {
        name: pd.arrays.ArrowStringArray(values) if isinstance(values, pa.Array) else values
        for name, values in columns.items()
    }
