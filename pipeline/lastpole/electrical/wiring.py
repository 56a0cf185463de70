"""Describes how a line's wires form circuits, and what that does to voltage drop and loss.

After Louie, Off-Grid Electrical Systems in Developing Countries, section 12.7.4.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from lastpole.common.schema import Floats, Quantity

Phasors = NDArray[np.inexact]
Share = TypeVar("Share", float, Floats)


@dataclass(frozen=True)
class Wiring:
    """A line's circuits: `paths[wire, circuit]` is 1 where current goes out, -1 on its return."""

    paths: Floats

    @property
    def wires(self) -> int:
        return int(self.paths.shape[0])

    @property
    def circuits(self) -> int:
        return int(self.paths.shape[1])

    @cached_property
    def phasors(self) -> Phasors:
        """Returns each circuit's voltage at the source, per unit."""
        return np.exp(-2j * np.pi * np.arange(self.circuits) / self.circuits)

    @cached_property
    def wire_shares(self) -> Floats:
        """Returns each wire's current over the sum of balanced customers' currents."""
        return np.abs(self.paths @ self.phasors) / self.circuits

    @cached_property
    def factor(self) -> float:
        """Returns the factor of Louie's table 12.14: 2, 1/2, 1/3 or 1."""
        return float(np.sum(self.wire_shares**2))

    def drop_v(self, current_a: Floats, impedance_ohm: Quantity) -> Floats:
        """Returns a line's drop, from the sum of its customers' currents and one wire's |Z|."""
        return self.factor * current_a * impedance_ohm

    def loss_w(self, current_a: Floats, resistance_ohm: Quantity) -> Floats:
        """Returns the loss in all the wires of a line, from the same sum and one wire's R."""
        return self.factor * current_a**2 * resistance_ohm


WIRINGS = {
    "two_wire": Wiring(np.array([[1.0], [-1.0]])),
    "split_phase": Wiring(np.vstack([np.eye(2), -np.ones(2)])),
    "wye": Wiring(np.vstack([np.eye(3), -np.ones(3)])),
    "delta": Wiring(np.eye(3) - np.roll(np.eye(3), 1, axis=0)),
}
TWO_WIRE = WIRINGS["two_wire"]


def current_a(power_kw: Floats, voltage_v: Quantity, power_factor: float) -> Floats:
    """Returns the current that a load draws at the nominal voltage."""
    return 1000.0 * power_kw / (voltage_v * power_factor)


def nominal_drop(drop: Share) -> Share:
    """Converts the true drop of constant-power loads to that of their nominal currents."""
    return drop * (1 - drop)


def true_drop(nominal: Floats) -> Floats:
    """Inverts `nominal_drop`. Both are shares; this is a half where the voltage collapses."""
    return 0.5 - np.sqrt(np.maximum(0.25 - nominal, 0))


def mean_square(mean: Quantity, peak: Quantity, peak_weight: float) -> Quantity:
    """Returns a load's mean square, which heats a line, by Buller and Woodrow's loss factor.

    Plain arithmetic, so that numba can compile it too.
    """
    return mean * (peak_weight * peak + (1 - peak_weight) * mean)


def loss_growth(growth: Floats) -> Floats:
    """Returns each year's loss over that of the grown load. Losses go with the load's square."""
    return (growth / growth[-1]) ** 2
