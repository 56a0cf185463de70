"""Wires one layout in one system: phases, conductors, and the power flow that proves them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lastpole.common.schema import Floats, Ints, Quantity
from lastpole.distribution.costs import ConductorTotals
from lastpole.distribution.electrical import flow
from lastpole.distribution.electrical.conductors import ConductorSizing, Segments
from lastpole.distribution.routing import trees
from lastpole.distribution.routing.topologies import VillageLayout
from lastpole.distribution.rules import ElectricalSystem

_TRIES = 4
_CLOSE_ENOUGH = 0.96


@dataclass(frozen=True)
class SizedConductors:
    """Each segment's conductor, as its place in the system's catalogue, and their totals."""

    choice: Ints
    wires: ConductorTotals


class Circuits:
    """One layout in one system."""

    def __init__(self, layout: VillageLayout, segments: Segments, system: ElectricalSystem) -> None:
        self.layout, self.segments, self.system = layout, segments, system
        self.sizing = ConductorSizing(segments, system)

    @cached_property
    def phase_homes(self) -> Floats:
        """Counts the two-wire drops that each segment feeds on each circuit.

        Homes take the circuits in turn, in the order in which a walk round the tree meets them.
        Those beyond any line follow one another, so every line is balanced to within one home.
        """
        parent, homes = self.segments.parent, self.segments.load.drops
        count = self.system.wiring.circuits
        order = np.argsort(parent, kind="stable")
        ahead = np.cumsum(homes[order]) - homes[order]
        homes_before = np.empty(len(parent))
        homes_before[order] = ahead - ahead[np.searchsorted(parent[order], parent[order])]
        first = trees.sum_from_root(parent, homes_before)[:, None] - np.arange(count)
        return np.ceil((first + homes[:, None]) / count) - np.ceil(first / count)

    @cached_property
    def _phase_shares(self) -> Floats:
        """Returns each circuit's share of each segment's load. Heavy loads take all evenly."""
        segments, load = self.segments, self.segments.load
        in_drops_kw = self.phase_homes * (load.own_kw * segments.service)[:, None]
        own_kw = trees.sum_downstream(segments.parent, in_drops_kw)
        own_kw += load.heavy_kw[:, None] / self.system.wiring.circuits
        return own_kw / np.maximum(load.own_kw, 1e-12)[:, None]

    @cached_property
    def _first_choice(self) -> Ints:
        return self.sizing.choose(self.system.max_drop)

    def by_rule(self) -> ConductorTotals:
        """Sizes conductors by rule alone, which tells whether a power flow is worth running."""
        choice = self._first_choice
        loss_kwh = self.sizing.loss_kwh_year(choice).sum()
        return self._totals(choice, loss_kwh, self.sizing.drop(choice).max())

    def by_power_flow(self) -> SizedConductors | None:
        """Finds the cheapest conductors that pass a power flow, or None if even the best fail.

        The rule's drop is not quite the true one, so its budget is rescaled until the two agree.
        """
        limit, economic = self.system.max_drop, self.sizing.economic()
        choice, passed = self._first_choice, []
        for _ in range(_TRIES):
            wires = self._flow(choice)
            if wires and wires.drop <= limit:
                passed.append(SizedConductors(choice, wires))
                if wires.drop > _CLOSE_ENOUGH * limit or (choice == economic).all():
                    break
            rescale = 0.99 * limit / wires.drop if wires else 0.6
            before, choice = choice, self.sizing.choose(self.sizing.drop(choice).max() * rescale)
            if (choice == before).all():
                break
        if passed:
            return min(
                passed, key=lambda conductors: self.sizing.lifetime_usd(conductors.choice).sum()
            )
        choice = self.sizing.choose(0.0)
        wires = self._flow(choice)
        return SizedConductors(choice, wires) if wires and wires.drop <= limit else None

    def _flow(self, choice: Ints) -> ConductorTotals | None:
        """Runs the power flow. A node draws its segment's coincident peak, less what goes on."""
        sizing, system, segments = self.sizing, self.system, self.segments
        peak_va = 1000 * sizing.peak_kw * (1 + 1j * system.reactive_share)
        carried_va = self._phase_shares * peak_va[:, None]
        load_va, fed = carried_va.copy(), sizing.parent >= 0
        np.subtract.at(load_va, sizing.parent[fed], carried_va[fed])
        ohm = system.catalogue.impedance_ohm_km[choice] * segments.length_m / 1000
        ends = self.layout.far_ends
        ring_cables = (
            flow.RingCables(ends, trees.sum_from_root(sizing.parent, ohm)[ends])
            if system.ring
            else None
        )
        solved = flow.solve(
            sizing.parent, ohm, sizing.voltage_v, load_va, system.wiring, ring_cables
        )
        if solved is None or (solved.current_a > system.catalogue.ampacity_a[choice]).any():
            return None
        loss_wh = solved.loss_w @ sizing.loss_hours
        if ring_cables:
            loss_wh += solved.ring_loss_w @ sizing.loss_hours[trees.root_of(sizing.parent)[ends]]
        return self._totals(choice, loss_wh / 1000, solved.drop[self._phase_shares > 0].max())

    def _totals(self, choice: Ints, loss_kwh_year: Quantity, drop: float) -> ConductorTotals:
        wire_usd, service = self.sizing.wire_usd(choice), self.layout.ends_at_customer
        length_m = np.maximum(self.segments.length_m[service], 1e-12)
        in_drops = np.zeros(len(choice))
        in_drops[service] = self.layout.drop_m / length_m
        return ConductorTotals(wire_usd @ (1 - in_drops), wire_usd @ in_drops, loss_kwh_year, drop)
