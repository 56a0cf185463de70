"""Prices a network, routed or estimated. Quantities are numbers, or arrays for many villages."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lastpole.common.schema import HOURS_PER_YEAR, Bools, Ints, Quantity
from lastpole.distribution.loads import GroupLoad
from lastpole.distribution.rules import DesignRules, ElectricalSystem, LineConstruction
from lastpole.distribution.tables import GRID, HUB_AND_SPOKE, TRUNK_AND_BRANCH

LIFETIME = "lifetime_usd"
PATIENCE = 2  # Numbers of zones tried beyond the best so far.
_THINNER_USD_PER_M = 1.0
# NETWORK columns by name: words, and a number or an array with one for each village.
NetworkRow = dict[str, Any]


@dataclass(frozen=True)
class Quantities:
    """A layout's poles and metres of line, whatever its electrical system.

    `zone_load` lists zones, the main one first, and `zone_copies` how many there are like each.
    `service_poles` are the poles that have customers, and `service_pole_kw` the sum of their peaks.
    There are `drops` in the layout, and `unmapped_drops` more for homes that are still to be built.
    """

    hub: bool
    drops: Quantity
    poles: Quantity
    line_m: Quantity
    service_m: Quantity
    mv_m: Quantity
    service_poles: Quantity
    service_pole_kw: Quantity
    zone_load: GroupLoad
    zone_copies: Ints
    unmapped_drops: int = 0

    @property
    def zones(self) -> Quantity:
        return self.zone_copies.sum(axis=0)

    @cached_property
    def load(self) -> GroupLoad:
        """Returns the load of all zones together."""
        return self.zone_load.map(lambda values: (values * self.zone_copies).sum(axis=0))


@dataclass(frozen=True)
class ConductorTotals:
    """The price of a network's conductors, their yearly loss once the load has grown, and the worst
    voltage drop as a share.
    """

    line_usd: Quantity
    service_usd: Quantity
    loss_kwh_year: Quantity
    drop: Quantity


@dataclass(frozen=True)
class TransformerTotals:
    """The rating, price and yearly losses of all the transformers of one network."""

    kva: Quantity
    capex_usd: Quantity
    idle_kwh_year: Quantity
    load_kwh_year: Quantity


def transformers(quantities: Quantities, supply: str, rules: DesignRules) -> TransformerTotals:
    """Sizes and prices a network's transformers.

    The grid has one in each zone. A mini-grid feeds its main zone directly, and steps up to one in
    each of the others.
    """
    kind, load, copies = rules.settings.transformers, quantities.zone_load, quantities.zone_copies
    if supply != GRID:
        others = copies[1:]
        load = load.map(lambda v: np.concatenate([[(v[1:] * others).sum(axis=0)], v[1:]]))
        copies = np.concatenate([others.any(axis=0, keepdims=True), others])
    need_kva = np.maximum(load.peak_kw, 1e-9) / rules.settings.power_factor
    ratings = np.sort(kind.ratings_kva)
    units = np.ceil(need_kva / ratings[-1])
    kva = units * ratings[np.searchsorted(ratings[:-1], need_kva / units)]
    peak_loss_kw = kind.full_load_loss * need_kva**2 / kva
    total_kva = (copies * kva).sum(axis=0)
    return TransformerTotals(
        kva=total_kva,
        capex_usd=kind.fixed_usd * (copies * units).sum(axis=0) + kind.usd_per_kva * total_kva,
        idle_kwh_year=kind.no_load_loss * total_kva * HOURS_PER_YEAR,
        load_kwh_year=(copies * peak_loss_kw * load.loss_hours).sum(axis=0),
    )


def price(
    quantities: Quantities,
    wires: ConductorTotals,
    supply: TransformerTotals,
    system: ElectricalSystem,
    construction: LineConstruction,
    rules: DesignRules,
) -> NetworkRow:
    """Returns a NETWORK row, with the LIFETIME cost in dollars, losses included, that ranks it."""
    customers = np.rint(quantities.load.customers)
    parts = _capex(quantities, wires, customers, system, construction, rules)
    capex = sum(parts.values())
    transformer_npc = supply.capex_usd * rules.transformer_factor
    npc = present_usd(parts, rules)

    used_kwh = quantities.load.kwh_year
    with_load = wires.loss_kwh_year + supply.load_kwh_year
    level = supply.idle_kwh_year + system.steps_down * used_kwh * (
        1 / system.converter_efficiency - 1
    )
    lost_usd = with_load * rules.load_loss_usd + level * rules.level_loss_usd
    return {
        **parts,
        "topology": HUB_AND_SPOKE if quantities.hub else TRUNK_AND_BRANCH,
        "system": system.name,
        "current": system.spec.current,
        "construction": construction.name,
        "lv_km": quantities.line_m / 1000,
        "service_km": quantities.service_m / 1000,
        "poles": quantities.poles,
        "zones": quantities.zones,
        "zone_mv_km": quantities.mv_m / 1000,
        "connections": customers,
        "converters": quantities.service_poles * system.steps_down,
        "node_limit_kw": quantities.service_pole_kw * system.steps_down,
        "transformer_kva": supply.kva,
        "max_voltage_drop_pct": 100 * wires.drop,
        "loss_fraction": (with_load + level) / (used_kwh + with_load + level),
        "transformer_capex_usd": supply.capex_usd,
        "transformer_npc_usd": transformer_npc,
        "network_capex_usd": capex + supply.capex_usd,
        "network_npc_usd": npc + transformer_npc,
        LIFETIME: npc + transformer_npc + lost_usd,
    }


def connections(customers: Quantity, rules: DesignRules, *, tapped: bool) -> NetworkRow:
    """Prices customers' connections and meters. Those on spokes are not `tapped` from a line."""
    prices = rules.settings.prices
    return {
        "connections_usd": customers * (prices.connection_usd + tapped * prices.tap_usd),
        "meters_usd": customers * prices.meter_usd,
    }


def present_usd(parts: NetworkRow, rules: DesignRules) -> Quantity:
    """Returns the present cost of some CAPEX parts, with their upkeep and renewal."""
    electronics = parts["meters_usd"] + parts.get("converters_usd", 0.0)
    others = sum(parts.values()) - electronics
    return others * rules.line_factor + electronics * rules.electronics_factor


def _capex(
    quantities: Quantities,
    wires: ConductorTotals,
    customers: Quantity,
    system: ElectricalSystem,
    construction: LineConstruction,
    rules: DesignRules,
) -> NetworkRow:
    prices, converters, zones = rules.settings.prices, rules.settings.converters, quantities.zones
    if quantities.hub:
        pole_usd, laying_usd = construction.spoke_pole_usd, construction.service_laying_usd_per_m
    else:
        pole_usd, laying_usd = construction.pole_usd, construction.laying_usd_per_m
    converters_usd = (
        quantities.service_poles * converters.fixed_usd
        + quantities.service_pole_kw * converters.usd_per_kw
    )
    parts = {
        "poles_usd": zones * construction.pole_usd + (quantities.poles - zones) * pole_usd,
        "lv_usd": wires.line_usd + quantities.line_m * laying_usd,
        "service_usd": wires.service_usd
        + quantities.service_m * construction.service_laying_usd_per_m,
        **connections(customers, rules, tapped=not quantities.hub),
        "boards_usd": zones * system.spec.board_usd,
        "converters_usd": converters_usd * system.steps_down,
        "zone_mv_usd": quantities.mv_m / 1000 * prices.zone_mv_usd_per_km,
    }
    if quantities.unmapped_drops:  # Each costs as much as the mean drop, or the mean spoke.
        own = ("service_usd", "lv_usd", "poles_usd") if quantities.hub else ("service_usd",)
        each_usd = sum(parts[name] for name in own) / quantities.drops
        parts["connections_usd"] += quantities.unmapped_drops * each_usd
    return parts


def more_zones(zones: int | Ints) -> Ints:
    """Returns the next number of zones to try."""
    return np.ceil(zones * 1.3).astype(np.int64)


def worth_splitting(quantities: Quantities, rules: DesignRules) -> bool | Bools:
    """Says whether a trunk-and-branch network is so heavy that more zones might cost less.

    A second zone needs transformers and MV, taken as four times a transformer's fixed price. The
    most that it is likely to save is a tenth of the energy, and thinner wire.
    """
    losses_usd = 0.1 * quantities.load.kwh_year * rules.level_loss_usd
    wire_usd = _THINNER_USD_PER_M * quantities.line_m
    heavy = losses_usd + wire_usd > 4 * rules.settings.transformers.fixed_usd
    return heavy & (not quantities.hub)
