"""Puts the settings in the form in which the router and the estimate use them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.distribution.tables import GRID, MINI_GRID, TOPOLOGIES
from lastpole.economics import finance
from lastpole.electrical.wiring import WIRINGS, Phasors, loss_growth
from lastpole.settings.sections.distribution import DistributionSettings

_ENDLESS_M = 1e9
_SLACK = 1 - 1e-4  # Limits must still hold when lengths are measured on the ellipsoid.


@dataclass(frozen=True)
class ConductorCatalogue:
    """Conductors by falling resistance. `usable` has a row for lines and one for services."""

    names: tuple[str, ...]
    impedance_ohm_km: Phasors
    ampacity_a: Floats
    usd_per_m: Floats
    lifetime_usd_per_m: Floats
    loss_usd_per_kwh_ohm: Floats
    usable: Bools


class ElectricalSystem:
    """One electrical system, overhead or underground, and the supplies that may use it."""

    def __init__(
        self, name: str, supplies: list[str], underground: bool, rules: DesignRules
    ) -> None:
        limits = rules.settings
        self.name, self.supplies, self.spec = name, supplies, limits.systems[name]
        self.wiring = WIRINGS[self.spec.wiring]
        self.ac = self.spec.current == "ac"
        self.ring = self.spec.fed_from == "both_ends"
        self.steps_down = self.spec.service_voltage_v is not None
        self.service_voltage_v = self.spec.service_voltage_v or self.spec.voltage_v
        self.converter_efficiency = limits.converters.efficiency
        self.power_factor = limits.power_factor if self.ac else 1.0
        self.reactive_share = float(np.tan(np.arccos(self.power_factor)))
        self.max_drop = limits.max_ac_drop if self.ac else limits.max_dc_drop
        self.max_kw = self.spec.max_kw or np.inf
        line = "buried_line" if underground else f"{self.spec.current}_line"
        self.catalogue = self._catalogue(line, rules)

    def suits(self, hub: bool, zones: int | Ints, peak_kw: Floats) -> Bools:
        """Says whether the system can serve a layout.

        DC has no transformers and so one zone; spokes have no far end to feed, and no bus.
        """
        shaped = not (hub and (self.ring or self.steps_down))
        return shaped & (self.ac | (zones == 1)) & (peak_kw <= self.max_kw)

    def _catalogue(self, line: str, rules: DesignRules) -> ConductorCatalogue:
        listed = {
            n: c for n, c in rules.settings.conductors.items() if {line, "service"} & {*c.uses}
        }
        names = sorted(listed, key=lambda name: (-listed[name].resistance_ohm_km, name))
        wires = [listed[name] for name in names]
        ohms = np.array([complex(w.resistance_ohm_km, w.reactance_ohm_km * self.ac) for w in wires])
        price = np.array([wire.usd_per_m for wire in wires])
        return ConductorCatalogue(
            names=tuple(names),
            impedance_ohm_km=ohms,
            ampacity_a=np.array([wire.ampacity_a for wire in wires]),
            usd_per_m=price,
            lifetime_usd_per_m=price * rules.line_factor,
            loss_usd_per_kwh_ohm=ohms.real * rules.load_loss_usd,
            usable=np.array([[use in wire.uses for wire in wires] for use in (line, "service")]),
        )


class LineConstruction:
    """Overhead or underground lines: their prices, longest span and electrical systems."""

    def __init__(self, name: str, rules: DesignRules) -> None:
        limits, prices = rules.settings, rules.settings.prices
        self.name, self.underground = name, name == "underground"
        self.service_m = limits.max_service_m * _SLACK
        self.road_step_m = limits.max_span_m * _SLACK
        self.clearance_m = min(float(limits.clearance_m), self.service_m / 2)
        if self.underground:
            self.span_m, self.direct_spoke_m = _ENDLESS_M, _ENDLESS_M
            self.pole_usd = self.spoke_pole_usd = prices.pillar_usd
            self.laying_usd_per_m = prices.trench_usd_per_m
            self.service_laying_usd_per_m = prices.service_trench_usd_per_m
        else:
            self.span_m = limits.max_span_m * _SLACK
            self.direct_spoke_m = min(self.span_m, self.service_m)
            self.pole_usd, self.spoke_pole_usd = prices.pole_usd, prices.spoke_pole_usd
            self.laying_usd_per_m = prices.stringing_usd_per_m
            self.service_laying_usd_per_m = prices.service_stringing_usd_per_m
        self.systems = [
            ElectricalSystem(system, supplies, self.underground, rules)
            for system, supplies in rules.supplies_by_system.items()
        ]
        # What a metre of the lightest line and service costs, before any conductor is chosen.
        self.widest = widest = max(self.systems, key=lambda system: system.wiring.wires)
        line, service = (widest.catalogue.usd_per_m[use].min() for use in widest.catalogue.usable)
        self.line_usd_per_m = float(self.laying_usd_per_m + widest.wiring.wires * line)
        self.service_usd_per_m = float(self.service_laying_usd_per_m + 2 * service)

    def spans(self, length_m: Floats) -> Ints:
        """Counts the equal spans into which lines are cut."""
        return np.maximum(np.ceil(length_m / self.span_m), 1).astype(np.int64)

    def spoke_poles(self, length_m: Floats) -> Ints:
        """Counts the poles under spokes: none under a short one, else enough to leave one drop."""
        return np.where(length_m <= self.direct_spoke_m, 0, self.spans(length_m - self.service_m))

    def spoke_drop_m(self, length_m: Floats) -> Floats:
        """Returns each spoke's service drop: half of one with a single pole, if limits allow."""
        drop_m = np.minimum(
            np.maximum(length_m / 2, length_m - self.span_m * _SLACK), self.service_m
        )
        return np.where(length_m <= self.direct_spoke_m, 0.0, drop_m)


class DesignRules:
    """The settings, what may be built, and the present cost of a dollar of each kind of asset."""

    def __init__(self, settings: DistributionSettings, growth: Floats | None = None) -> None:
        self.settings = limits = settings.distribution
        money, prices = settings.finance, limits.prices
        lives = [prices.life_years, prices.electronics_life_years, limits.transformers.life_years]
        factors = finance.lifetime_factor(lives, prices.upkeep_share, money).tolist()
        self.line_factor, self.electronics_factor, self.transformer_factor = factors
        # The worth of a kWh lost each year once grown: in no load, and in the square of the load.
        share = np.ones(money.horizon_years) if growth is None else loss_growth(growth)
        self.level_loss_usd = float(finance.level_value(limits.loss_usd_per_kwh, money))
        self.load_loss_usd = float(finance.present_value(limits.loss_usd_per_kwh * share, money))
        self.max_zone_kw = max(limits.transformers.ratings_kva) * limits.power_factor
        self.topologies = TOPOLOGIES if limits.topology == "cheapest" else (limits.topology,)

        ac = [name for name, system in limits.systems.items() if system.current == "ac"]
        on_grid = [name for name in ac if name in limits.allowed_systems] or ac
        allowed = {MINI_GRID: limits.allowed_systems, GRID: on_grid}
        self.supplies_by_system = {
            name: supplies
            for name in limits.systems
            if (supplies := [supply for supply, names in allowed.items() if name in names])
        }
        self.constructions = [
            LineConstruction(name, self) for name in sorted(set(limits.constructions))
        ]
