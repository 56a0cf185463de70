"""Chooses each segment's conductor for the least lifetime cost, within ampacity and drop."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.distribution.loads import GroupLoad
from lastpole.distribution.routing import trees
from lastpole.distribution.rules import ElectricalSystem
from lastpole.electrical.wiring import TWO_WIRE, current_a

_BUDGET_STEPS = 12


@dataclass(frozen=True)
class Segments:
    """A forest of lines; one whose `parent` is -1 starts at a source.

    Each carries a `load` and stands for `copies` like it. A `service` is a customer's two wires.
    `on_ring` marks the way to a feeder's far end, which a system fed from both ends doubles.
    """

    parent: Ints
    length_m: Floats
    load: GroupLoad
    service: Bools
    on_ring: Bools
    copies: Floats | float


class ConductorSizing:
    """The cost and drop of every conductor on every segment, by the rules of Louie, 12.7.5.

    Currents are taken at the nominal voltage, with each line's customers evenly shared among its
    circuits. A step-down converter holds its output, so the drop starts anew at each.
    """

    def __init__(self, segments: Segments, system: ElectricalSystem) -> None:
        service, wiring, wires = segments.service, system.wiring, system.catalogue
        self.parent = segments.parent
        self.peak_kw = segments.load.peak_kw
        self.loss_hours = segments.load.loss_hours
        if system.steps_down:
            self.parent = np.where(service, -1, segments.parent)
            self.peak_kw = np.where(service, 1, 1 / system.converter_efficiency) * self.peak_kw
        self.voltage_v = np.where(service, system.service_voltage_v, system.spec.voltage_v)
        self.cables = 1 + (segments.on_ring & system.ring)
        amps = current_a(self.peak_kw, self.voltage_v, system.power_factor)
        evened = amps * segments.load.imbalance(wiring.circuits)
        km = segments.length_m / 1000 / self.cables
        volts = np.where(service, TWO_WIRE.drop_v(amps, km), wiring.drop_v(evened, km))
        watts = np.where(service, TWO_WIRE.loss_w(amps, km), wiring.loss_w(amps, km))
        busiest_a = np.where(service, amps, evened * wiring.wire_shares.max())
        busiest_a /= 1 - system.max_drop

        self._catalogue = wires
        self._service, self._busiest_a = service, busiest_a
        self._wire_m = np.where(service, 2, wiring.wires) * segments.length_m
        self._wire_m *= self.cables * segments.copies
        self._kwh_per_ohm_km = watts / 1000 * self.loss_hours * segments.copies
        self._drop = np.outer(volts / self.voltage_v, np.abs(wires.impedance_ohm_km))
        cost = np.outer(self._wire_m, wires.lifetime_usd_per_m)
        cost += np.outer(self._kwh_per_ohm_km, wires.loss_usd_per_kwh_ohm)
        fits = wires.usable[service.astype(np.intp)] & (busiest_a[:, None] <= wires.ampacity_a)
        self._cost = np.where(fits, cost, np.inf)

    def economic(self) -> Ints:
        """Chooses the cheapest conductors, whatever the drop."""
        return self._cost.argmin(axis=1)

    def cables_needed(self, budget: float) -> Floats:
        """Counts the parallel cables that each line, alone, needs for its current and a drop."""
        overload = self._busiest_a[:, None] / self._catalogue.ampacity_a
        usable = self._catalogue.usable[self._service.astype(np.intp)]
        least = np.where(usable, np.maximum(overload, self._drop / budget), np.inf).min(axis=1)
        return np.floor(least) + 1

    def choose(self, budget: float) -> Ints:
        """Chooses the cheapest conductors that keep the drop within a share, or come nearest."""
        count = len(self.parent)
        choice, span = self.economic(), np.zeros((count, 3))
        table = np.zeros((count, _BUDGET_STEPS))
        _choose(self.parent, self._cost, self._drop, budget, span, table, choice)
        return choice

    def drop(self, choice: Ints) -> Floats:
        """Returns the drop from the source to each segment's end, as a share; inf if overloaded."""
        own = np.where(np.isfinite(self.lifetime_usd(choice)), _pick(self._drop, choice), np.inf)
        return trees.sum_from_root(self.parent, own)

    def lifetime_usd(self, choice: Ints) -> Floats:
        """Returns the present cost of each segment's wire and losses."""
        return _pick(self._cost, choice)

    def wire_usd(self, choice: Ints) -> Floats:
        """Returns the price of each segment's wire."""
        return self._wire_m * self._catalogue.usd_per_m[choice]

    def loss_kwh_year(self, choice: Ints) -> Floats:
        """Returns each segment's loss once the load has grown."""
        return self._kwh_per_ohm_km * self._catalogue.impedance_ohm_km.real[choice]


def _pick(table: Floats, choice: Ints) -> Floats:
    return table[np.arange(len(choice)), choice]


@njit(cache=True, nogil=True)
def _choose(
    parent: Ints,
    cost: Floats,
    drop: Floats,
    budget: float,
    span: Floats,
    table: Floats,
    choice: Ints,
) -> None:
    """Chooses conductors by dynamic programming over the drop that is left to spend.

    What lies beyond segment `i` needs a drop of at least `span[i, 0]`, and has no use for more than
    `span[i, 1]`; `table[i]` is its least cost at even steps between the two. Conductors are in
    order of falling resistance, and `choice` holds the economic ones to begin with.
    """
    count, steps = table.shape
    for node in range(count - 1, -1, -1):
        above, least = parent[node], drop[node, choice[node]]
        if above >= 0:
            for wire in range(choice[node], cost.shape[1]):
                if cost[node, wire] < np.inf and drop[node, wire] < least:
                    least = drop[node, wire]
            span[above, 0] = max(span[above, 0], span[node, 0] + least)
            span[above, 1] = max(span[above, 1], span[node, 1] + drop[node, choice[node]])
    for node in range(count):  # Where the economic conductors are enough, there is no search.
        most = span[node, 1] + drop[node, choice[node]]
        span[node, 2] = most if parent[node] < 0 else span[parent[node], 2]
    for node in range(count - 1, -1, -1):
        above = parent[node]
        if above >= 0 and span[node, 2] > budget:
            low, step_size = span[above, 0], (span[above, 1] - span[above, 0]) / (steps - 1)
            for step in range(steps):
                left = low + step * step_size
                table[above, step] += _best(node, left, cost, drop, span, table, choice[node])[0]
    for node in range(count):
        left = budget if parent[node] < 0 else span[parent[node], 2]
        choice[node] = _best(node, left, cost, drop, span, table, choice[node])[1]
        span[node, 2] = left - drop[node, choice[node]]
    for node in range(count - 1, -1, -1):  # No line is thinner than one that it feeds.
        above, wire = parent[node], choice[node]
        if (
            above >= 0
            and cost[above, wire] < np.inf
            and drop[above, wire] < drop[above, choice[above]]
        ):
            choice[above] = wire


@njit(inline="always")
def _best(
    node: int, left: float, cost: Floats, drop: Floats, span: Floats, table: Floats, economic: int
) -> tuple[float, int]:
    """Returns the least cost of a segment and all beyond it within a drop, and its conductor."""
    low, high, last = span[node, 0], span[node, 1], table.shape[1] - 1
    least, best = np.inf, economic
    for wire in range(economic, cost.shape[1]):
        rest, total = left - drop[node, wire], cost[node, wire]
        if total == np.inf:
            continue
        if rest >= high - 1e-12:
            total += table[node, last]
        elif rest >= low - 1e-12:
            place = max(rest - low, 0.0) / (high - low) * last
            step = int(place)
            total += table[node, step] + (place - step) * (
                table[node, step + 1] - table[node, step]
            )
        else:
            total = np.inf
        if total < least or (least == np.inf and drop[node, wire] < drop[node, best]):
            least, best = total, wire
        if wire == economic and rest >= high:
            break
    return least, best
