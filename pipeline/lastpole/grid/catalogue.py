"""Turns the MV catalogue into arrays for the compiled search. Money is present cost, in $."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lastpole.common.schema import Floats, Quantity
from lastpole.demand.tables import Load
from lastpole.electrical.wiring import nominal_drop
from lastpole.grid import grid_costs
from lastpole.grid.records import Record, Records
from lastpole.grid.sources.tap_points import HIGH_VOLTAGE
from lastpole.settings.sections.extension import ExtensionSettings, MvConductor, ShieldWire, Tap

SWER, DIRECT = "swer", "direct"

RULES = np.dtype(
    [
        ("reach_km", "f8"),
        ("drop", "f8"),
        ("power_factor", "f8"),
        ("coincidence_floor", "f8"),
        ("loss_peak_weight", "f8"),
        ("loss_usd_per_kwh", "f8"),
        ("isolator_usd", "f8"),
        ("earthing_usd", "f8"),
        ("swer", "i8"),
    ]
)

# A row of wires is a family: one voltage, and one rule for choosing among its conductors.
# `drop` is per kVA and km, at nominal voltage; `loss_kw` is per kVA squared and km.
WIRE = np.dtype(
    [("kv", "f8"), ("factor", "f8"), ("max_kva", "f8"), ("drop", "f8"), ("loss_kw", "f8")]
)

# The first tap is a plain tee, which needs the feeder's own voltage at the source.
TAP = np.dtype(
    [
        ("high", "?"),
        ("fixed_usd", "f8"),
        ("usd_per_kva", "f8"),
        ("max_kva", "f8"),
        ("max_line_kv", "f8"),
        ("usd_per_km", "f8"),
        ("max_km", "f8"),
        ("drop", "f8"),
    ]
)


@dataclass(frozen=True)
class MvCatalogue:
    """`rules` is one RULES record, whose `swer` is the row of that family in `wires`, or -1."""

    rules: Records
    wires: Records
    taps: Records
    conductor_names: tuple[str, ...]
    tap_names: tuple[str, ...]
    known_kv: Floats
    usd_per_km: float

    @property
    def swer(self) -> int:
        """Gives the family of single-wire earth return; -1 if it is not allowed."""
        return int(self.rules["swer"][0])

    @property
    def reach_km(self) -> float:
        """Gives the longest path of new line that is allowed."""
        return float(self.rules["reach_km"][0])

    def source_kv(self, kv: Floats) -> Floats:
        """Rounds a source's voltage down to one of the catalogue's, give or take 10%."""
        below = np.searchsorted(self.known_kv, kv * 1.1 + 1e-9) - 1
        return self.known_kv[np.maximum(below, 0)]

    def cheapest_tap_usd(self, tap_points: Records, kva: Quantity = 0.0) -> Floats:
        """Prices the cheapest tap that suits a load: 0 at an MV source, infinite if none does."""
        high = tap_points["kind"] == HIGH_VOLTAGE
        least = np.where(high, np.inf, 0.0)
        for tap in self.taps[self.taps["high"]]:
            fed_km = np.minimum(tap_points["substation_km"], tap["max_km"])
            suits = (kva <= tap["max_kva"]) & (tap_points["kv"] <= tap["max_line_kv"])
            if tap["max_km"]:
                suits &= tap_points["substation_km"] <= tap["max_km"]
            least = np.where(suits, np.minimum(least, tap_usd(tap, kva, fed_km)), least)
        return least


def read(load: Load, settings: ExtensionSettings) -> MvCatalogue:
    """Builds the catalogue from the settings."""
    grid, mv, per_dollar = settings.grid, settings.mv, grid_costs.lifetime_per_dollar(settings)
    wires = _wires(settings)
    rules = (
        grid.max_reach_km,
        nominal_drop(grid.max_voltage_drop_pct / 100),
        grid.power_factor,
        load.coincidence_floor,
        grid.loss_peak_weight,
        grid_costs.loss_usd_per_kwh(load.growth, settings),
        mv.swer.isolator_usd * per_dollar,
        mv.swer.earthing_usd * per_dollar,
        len(wires) - 1 if mv.swer.allowed else -1,
    )
    offered = {name: tap for name, tap in mv if isinstance(tap, Tap) and tap.allowed}
    taps = [_tap(tap, tap is not mv.step_transformer, per_dollar) for tap in offered.values()]
    return MvCatalogue(
        rules=np.array([rules], dtype=RULES),
        wires=wires,
        taps=np.array([(False, 0, 0, np.inf, np.inf, 0, 0, 0), *taps], dtype=TAP),
        conductor_names=tuple(mv.conductors),
        tap_names=(DIRECT, *offered),
        known_kv=np.unique([voltage.kv for voltage in mv.voltages.values()]),
        usd_per_km=grid_costs.line_usd_per_km(settings),
    )


def tap_usd(tap: Record, kva: Quantity, fed_km: Quantity) -> Quantity:
    """Prices a TAP, in plain arithmetic that Numba can compile too."""
    return tap["fixed_usd"] + tap["usd_per_kva"] * kva + tap["usd_per_km"] * fed_km


def _wires(settings: ExtensionSettings) -> Records:
    """Lists two families for each voltage: conductors for least cost, and for little drop too."""
    grid, mv = settings.grid, settings.mv
    lowest = 1 - grid.max_voltage_drop_pct / 100
    even_drop = nominal_drop(1 - lowest) / max(grid.max_reach_km, 1)
    families = []
    for voltage in (v for v in mv.voltages.values() if v.allowed):
        rows = [_wire(c, voltage.kv, np.sqrt(3) * lowest) for c in mv.conductors.values()]
        plain = np.array(rows, dtype=WIRE)
        plain["factor"] *= voltage.cost_factor
        stiff, lighter = plain.copy(), plain["drop"] > plain["drop"].min()
        stiff["max_kva"][lighter] = np.minimum(plain["max_kva"], even_drop / plain["drop"])[lighter]
        families += [plain, stiff]
    if mv.swer.allowed:
        families.append(np.array([_wire(mv.swer, mv.swer.kv, lowest)] * len(mv.conductors), WIRE))
    return np.stack(families)


def _wire(conductor: MvConductor, kv: float, kva_per_kv_amp: float) -> tuple[float, ...]:
    ohm = conductor.resistance_ohm_per_km
    return (
        kv,
        conductor.cost_factor,
        kva_per_kv_amp * kv * conductor.ampacity_a,
        _per_unit(np.hypot(ohm, conductor.reactance_ohm_per_km), kv),
        _per_unit(ohm, kv),
    )


def _tap(tap: Tap, high: bool, per_dollar: float) -> tuple[float, ...]:
    along = (0.0, 0.0, 0.0)
    if isinstance(tap, ShieldWire):
        along = (
            tap.usd_per_km * per_dollar,
            tap.max_km,
            _per_unit(tap.impedance_ohm_per_km, tap.kv),
        )
    prices = (tap.fixed_usd * per_dollar, tap.usd_per_kva * per_dollar)
    return (high, *prices, tap.max_kva, tap.max_line_kv, *along)


def _per_unit(ohm: float, kv: float) -> float:
    """Converts an impedance to per unit, on a base of 1 kVA."""
    return ohm / (1000 * kv**2)
