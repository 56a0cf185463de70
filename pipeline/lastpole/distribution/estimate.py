"""Estimates the networks of communities whose homes have no positions.

The router's own sizing and prices are applied to the typical shape of its layouts.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.distribution import costs
from lastpole.distribution.anchor_lines import AnchorLines
from lastpole.distribution.costs import LIFETIME, ConductorTotals, NetworkRow, Quantities
from lastpole.distribution.electrical.conductors import ConductorSizing, Segments
from lastpole.distribution.loads import GroupLoad
from lastpole.distribution.rules import DesignRules, ElectricalSystem, LineConstruction
from lastpole.distribution.tables import GRID, HUB_AND_SPOKE, NETWORK, SUPPLIES, TOPOLOGIES
from lastpole.distribution.typical_layout import typical_layout
from lastpole.electrical.wiring import nominal_drop, true_drop

_BATCH = 10_000


@dataclass
class CheapestNetworks:
    """The best network found so far for each village, as columns; NaN where there is none."""

    count: int
    columns: NetworkRow = field(init=False)

    def __post_init__(self) -> None:
        numbers = [name for name, column in NETWORK.items() if "string" not in column.dtype]
        self.columns = {name: np.full(self.count, np.nan) for name in numbers}
        self.columns |= {name: np.full(self.count, None) for name in NETWORK if name not in numbers}
        self.columns[LIFETIME] = np.full(self.count, np.nan)

    @property
    def lifetime_usd(self) -> Floats:
        return self.columns[LIFETIME]

    def keep_if_cheaper(self, rows: Ints, row: NetworkRow, feasible: Bools, built: bool) -> Bools:
        """Notes the topology's cost, and keeps the network if it may be `built` and is cheapest.

        Returns where the topology has become cheaper.
        """
        cost, topology = row[LIFETIME], self.columns[f"{row['topology']}_usd"]
        gains = feasible & ~(cost >= topology[rows])
        topology[rows[gains]] = cost[gains]
        wins = np.flatnonzero(feasible & built & ~(cost >= self.lifetime_usd[rows]))
        for name, values in row.items():
            self.columns[name][rows[wins]] = values[wins] if np.ndim(values) else values
        return gains


@dataclass(frozen=True)
class UnmappedVillages:
    """Each village's homes, their area, the load of one, and the lines to its anchor loads."""

    homes: Floats
    area_m2: Floats
    home: GroupLoad
    anchor_lines: AnchorLines

    def __getitem__(self, rows: Ints) -> UnmappedVillages:
        own = self.homes[rows], self.area_m2[rows], self.home[rows]
        return UnmappedVillages(*own, self.anchor_lines.of(rows))


def estimate(villages: UnmappedVillages, rules: DesignRules) -> dict[str, CheapestNetworks]:
    """Estimates the cheapest network of each village, for each supply."""
    count = len(villages.homes)
    best = {supply: CheapestNetworks(count) for supply in SUPPLIES}
    for construction in rules.constructions:
        for topology in TOPOLOGIES:
            for first in range(0, count, _BATCH):
                rows = np.arange(first, min(first + _BATCH, count))
                _search(topology, rows, villages, construction, rules, best)
    return best


def _search(
    topology: str,
    rows: Ints,
    villages: UnmappedVillages,
    construction: LineConstruction,
    rules: DesignRules,
    best: dict[str, CheapestNetworks],
) -> None:
    """Adds zones until the limits are met and, for trunk and branch, until that stops paying."""
    hub, built, homes = topology == HUB_AND_SPOKE, topology in rules.topologies, villages.homes
    peak_kw = (villages.home[rows] * homes[rows]).peak_kw
    zones = np.clip(np.ceil(peak_kw / rules.max_zone_kw), 1, homes[rows]).astype(np.int64)
    misses = np.zeros(len(rows))
    while len(rows):
        some = villages[rows]
        typical, lines = typical_layout(
            hub, some.homes, some.area_m2, zones, some.home, construction, rules
        )
        anchor_lines = some.anchor_lines.zoned(zones)
        quantities = anchor_lines.added_to(typical, construction) if anchor_lines else typical
        supplies = {supply: costs.transformers(quantities, supply, rules) for supply in SUPPLIES}
        within = typical.zone_load.peak_kw[0] <= rules.max_zone_kw
        gained = np.zeros(len(rows), dtype=bool)
        for system in construction.systems:
            suits = within & system.suits(hub, zones, quantities.load.peak_kw)
            if not suits.any():
                continue
            wires = _wires(typical, lines, system)
            wires = anchor_lines.wired(wires, system) if anchor_lines else wires
            feasible = suits & (wires.drop <= system.max_drop + 1e-9)
            for supply in system.supplies:
                row = costs.price(quantities, wires, supplies[supply], system, construction, rules)
                row["layout"] = "estimated"
                gained |= best[supply].keep_if_cheaper(rows, row, feasible, built)
        unmet = np.isnan(best[GRID].columns[f"{topology}_usd"][rows])
        misses = np.where(gained, 0, misses + 1)
        may_pay = (misses < costs.PATIENCE) & costs.worth_splitting(quantities, rules)
        go_on = (unmet | may_pay) & (zones < some.homes)
        rows, misses = rows[go_on], misses[go_on]
        zones = np.minimum(costs.more_zones(zones[go_on]), homes[rows]).astype(np.int64)


def _wires(quantities: Quantities, lines: Segments, system: ElectricalSystem) -> ConductorTotals:
    """Chooses the conductors of typical layouts, and totals their price, loss and drop.

    On DC, loads of constant power raise the drop above the nominal one. On AC that rise is offset
    by the rule's use of |Z|, which overstates the drop.
    """
    sizing, limit = ConductorSizing(lines, system), system.max_drop
    choice = sizing.choose(limit if system.ac else nominal_drop(limit))
    shape = (np.size(quantities.drops), -1)
    drop = sizing.drop(choice).reshape(shape).max(axis=1)
    if not system.ac:
        drop = true_drop(drop)
    wire_usd = sizing.wire_usd(choice)
    service_usd = (wire_usd * lines.service).reshape(shape).sum(axis=1)
    total_usd = wire_usd.reshape(shape).sum(axis=1)
    if quantities.hub:
        service_usd *= quantities.service_m / (quantities.service_m + quantities.line_m)
    nominal_kwh = sizing.loss_kwh_year(choice).reshape(shape).sum(axis=1)
    loss_kwh = nominal_kwh / (1 - np.minimum(drop, limit) / 2) ** 2
    return ConductorTotals(total_usd - service_usd, service_usd, loss_kwh, drop)
