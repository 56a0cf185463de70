"""Designs the network of one village whose homes are mapped."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil, inf

import numpy as np

from lastpole.common.schema import Floats
from lastpole.distribution import costs
from lastpole.distribution.costs import LIFETIME, NetworkRow
from lastpole.distribution.electrical.circuits import Circuits, SizedConductors
from lastpole.distribution.routing.poles import PolePlacer, Poles
from lastpole.distribution.routing.roads import VillageRoads
from lastpole.distribution.routing.topologies import (
    VillageLayout,
    hub_and_spoke,
    load_centres,
    trunk_and_branch,
)
from lastpole.distribution.rules import DesignRules, ElectricalSystem, LineConstruction
from lastpole.distribution.tables import GRID, HUB_AND_SPOKE, SUPPLIES, TOPOLOGIES, TRUNK_AND_BRANCH
from lastpole.distribution.villages import Customers

_DIRECTNESS = (0.25, 0.6)
_FEW_POLES = 8  # So few have no trunk to straighten.
# How far the sizing rule may be out, in drop and in cost, for a power flow to be worth running.
_DROP_MARGIN = 1.25
_COST_MARGIN = 1.005


@dataclass(frozen=True)
class VillageNetwork:
    """A network that meets the limits, and its NETWORK row under one supply."""

    circuits: Circuits
    conductors: SizedConductors
    row: NetworkRow


def route(
    customers: Customers, roads: VillageRoads, rules: DesignRules
) -> dict[str, VillageNetwork]:
    """Finds the cheapest network for each supply that has one."""
    best, peak_kw = _BestNetworks(rules), customers.load.map(np.sum).peak_kw
    fewest = min(ceil(peak_kw / rules.max_zone_kw), len(customers.xy))
    for construction in rules.constructions:
        placer = PolePlacer(customers, construction, rules)
        poles = placer.place(roads.backbone(construction, rules))
        centres = _try_trunks(best, customers, poles, fewest)
        for directness in _DIRECTNESS if len(poles.xy) > _FEW_POLES else ():
            poles = placer.refine(poles, centres, directness)
            if not best.evaluate(trunk_and_branch(customers, poles, centres, directness)).heavy:
                break
        _try_hubs(best, customers, construction, fewest)
    return best.cheapest()


def _try_trunks(best: _BestNetworks, customers: Customers, poles: Poles, zones: int) -> Floats:
    """Adds zones until the limits are met and more stop paying. Returns the best ones' centres."""
    best_centres, misses, most = None, 0, len(customers.xy)
    while True:
        centres, trials = load_centres(customers, zones), []
        for directness in _DIRECTNESS if zones > 1 else (0.0, *_DIRECTNESS):
            trials.append(best.evaluate(trunk_and_branch(customers, poles, centres, directness)))
            if trials[-1].met and not (trials[-1].gained and trials[-1].heavy):
                break
        if any(trial.gained or (trial.met and best_centres is None) for trial in trials):
            best_centres, misses = centres, 0
        else:
            misses += 1
        no_use = misses == costs.PATIENCE or not trials[-1].heavy
        if zones == most or (best_centres is not None and no_use):
            return centres if best_centres is None else best_centres
        zones = min(int(costs.more_zones(zones)), most)


def _try_hubs(
    best: _BestNetworks, customers: Customers, construction: LineConstruction, zones: int
) -> None:
    """Adds hubs until the limits are met."""
    most = len(customers.xy)
    while not best.evaluate(hub_and_spoke(customers, zones, construction)).met and zones < most:
        zones = min(int(costs.more_zones(zones)), most)


@dataclass(frozen=True)
class _Trial:
    """Whether a layout met the limits on AC, beat an earlier one, and might pay to split."""

    met: bool
    gained: bool
    heavy: bool


class _PricedLayout:
    """One layout, priced."""

    def __init__(self, layout: VillageLayout, rules: DesignRules) -> None:
        self._layout, self._rules, self.quantities = layout, rules, layout.quantities()
        self._supplies = {s: costs.transformers(self.quantities, s, rules) for s in SUPPLIES}

    def promising(self) -> list[tuple[dict[str, float], Circuits]]:
        """Lists the systems that may meet the limits, with rough cost by supply, cheapest first."""
        layout, quantities = self._layout, self.quantities
        if quantities.zone_load.peak_kw.max() > self._rules.max_zone_kw:
            return []
        promising, segments = [], layout.segments()
        for system in layout.construction.systems:
            if system.suits(layout.hub, layout.zones, quantities.load.peak_kw):
                circuits = Circuits(layout, segments, system)
                if (by_rule := circuits.by_rule()).drop <= system.max_drop * _DROP_MARGIN:
                    usd = {
                        supply: row[LIFETIME] for supply, row in self.rows(system, by_rule).items()
                    }
                    promising.append((usd, circuits))
        return sorted(promising, key=lambda option: min(option[0].values()))

    def rows(self, system: ElectricalSystem, wires: costs.ConductorTotals) -> dict[str, NetworkRow]:
        """Returns the NETWORK row under each supply that may use the system."""
        construction, rules = self._layout.construction, self._rules
        return {
            supply: costs.price(
                self.quantities, wires, self._supplies[supply], system, construction, rules
            )
            for supply in system.supplies
        }


class _BestNetworks:
    """The best network so far for each supply and topology."""

    def __init__(self, rules: DesignRules) -> None:
        self._rules = rules
        self._best: dict[tuple[str, str], VillageNetwork] = {}

    def evaluate(self, layout: VillageLayout) -> _Trial:
        """Tries a layout in every system that suits it."""
        entry = _PricedLayout(layout, self._rules)
        topology = HUB_AND_SPOKE if layout.hub else TRUNK_AND_BRANCH
        met = gained = False
        for usd, circuits in entry.promising():
            if all(cost > self._cost(s, topology) * _COST_MARGIN for s, cost in usd.items()):
                met |= GRID in usd
            elif conductors := circuits.by_power_flow():
                met |= GRID in usd
                for supply, row in entry.rows(circuits.system, conductors.wires).items():
                    if row[LIFETIME] < self._cost(supply, topology):
                        self._best[supply, topology] = VillageNetwork(circuits, conductors, row)
                        gained = True
        return _Trial(
            met, gained, not met or bool(costs.worth_splitting(entry.quantities, self._rules))
        )

    def cheapest(self) -> dict[str, VillageNetwork]:
        """Returns each supply's best allowed topology, with the cost of both in its row."""
        chosen = {}
        for supply in SUPPLIES:
            found = {t: self._best[supply, t] for t in TOPOLOGIES if (supply, t) in self._best}
            if allowed := [found[t] for t in self._rules.topologies if t in found]:
                chosen[supply] = min(allowed, key=lambda network: network.row[LIFETIME])
                chosen[supply].row.update({f"{t}_usd": d.row[LIFETIME] for t, d in found.items()})
        return chosen

    def _cost(self, supply: str, topology: str) -> float:
        best = self._best.get((supply, topology))
        return float(best.row[LIFETIME]) if best else inf
