"""Solves the power flow of constant-power loads: unbalanced AC with its neutral, or DC."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lastpole.common.schema import Floats, Ints
from lastpole.distribution.routing import trees
from lastpole.electrical.wiring import Phasors, Wiring

_MOST_SWEEPS = 200
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class RingCables:
    """Second cables from the source to the ends of some segments, at most one to a feeder."""

    end: Ints
    impedance_ohm: Phasors


@dataclass(frozen=True)
class PowerFlow:
    """By segment: the drop at its end on each circuit, its busiest wire's current, and its loss."""

    drop: Floats
    current_a: Floats
    loss_w: Floats
    ring_loss_w: Floats


def solve(
    parent: Ints,
    impedance_ohm: Phasors,
    voltage_v: Floats,
    load_va: Phasors,
    wiring: Wiring,
    ring_cables: RingCables | None = None,
) -> PowerFlow | None:
    """Solves a radial network by backward and forward sweeps. None if the voltage collapses.

    `impedance_ohm` is one wire's, and `load_va[segment, circuit]` is drawn at the segment's end.
    """
    coupling = wiring.paths.T @ wiring.paths
    impedance = (impedance_ohm / voltage_v**2)[:, None]
    rings = _RingCurrents(parent, impedance_ohm, ring_cables) if ring_cables else None
    volts = np.tile(wiring.phasors, (len(parent), 1))
    for _ in range(_MOST_SWEEPS):
        current = trees.sum_downstream(parent, np.conj(load_va / volts))
        ring_current = rings.take_from(current) if rings else np.zeros(0)
        before, volts = (
            volts,
            wiring.phasors - trees.sum_from_root(parent, impedance * current @ coupling),
        )
        if (volts / wiring.phasors).real.min() <= 0:
            return None
        if np.abs(volts - before).max() < _TOLERANCE:
            wire_a = np.abs(current @ wiring.paths.T) / voltage_v[:, None]
            loss_w = (wire_a**2).sum(axis=1) * impedance_ohm.real
            ring_w: Floats = np.zeros(0)
            if ring_cables:
                ring_w = wiring.loss_w(
                    np.abs(ring_current) / voltage_v[ring_cables.end],
                    ring_cables.impedance_ohm.real,
                )
            return PowerFlow(1 - np.abs(volts), wire_a.max(axis=1), loss_w, ring_w)
    return None


class _RingCurrents:
    """Gives each second cable the current that makes the drop the same both ways round."""

    def __init__(self, parent: Ints, impedance_ohm: Phasors, ring_cables: RingCables) -> None:
        self._parent, self._ohm, self._end = parent, impedance_ohm, ring_cables.end
        self._ring_ohm = (
            trees.sum_from_root(parent, impedance_ohm)[ring_cables.end] + ring_cables.impedance_ohm
        )

    def take_from(self, current: Phasors) -> Phasors:
        fall = trees.sum_from_root(self._parent, self._ohm * current[:, 0])[self._end]
        fed = np.zeros(len(current), dtype=complex)
        fed[self._end] = np.divide(fall, self._ring_ohm, out=fall, where=self._ring_ohm != 0)
        current[:, 0] -= trees.sum_downstream(self._parent, fed)
        return fed[self._end]
