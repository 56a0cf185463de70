"""Estimates each configuration's cost at each site, from the shared searches alone."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.offgrid import plant
from lastpole.offgrid.costing.appraisal import appraise, overhead_usd, scores, weighted_sum
from lastpole.offgrid.costing.assets import ideal_components
from lastpole.offgrid.dispatch.horizon import SimulatedYears
from lastpole.offgrid.dispatch.simulation import Conditions
from lastpole.offgrid.plant import ENGINE, HYDRO, PlantDesign, Sites, join, take
from lastpole.offgrid.sizing import configurations, shared_searches
from lastpole.offgrid.sizing.configurations import Configuration
from lastpole.offgrid.sizing.trust_region import merit
from lastpole.settings.sections.offgrid import PlantSettings

# Where the overhead alone is this share of the LCOE to beat, only the simplest plants are tried.
_UNCOMPETITIVE = 0.85
# A parent does well if it comes within this factor of PV and a battery alone.
_COMPETITIVE = 1.06


class Candidates(NamedTuple):
    """Plants of unrounded sizes: each one's site, configuration and estimated cost."""

    rows: Ints
    traits: Ints
    merit: Floats
    lcoe: Floats
    present_usd: Floats
    design: PlantDesign

    def where(self, chosen: Bools | Ints) -> Candidates:
        """Selects some of them."""
        columns = (column[chosen] for column in self[:5])
        return Candidates._make([*columns, take(self.design, chosen)])

    def by_configuration(self) -> dict[Configuration, Candidates]:
        """Groups them by configuration."""
        codes = self.traits @ 3 ** np.arange(self.traits.shape[1])
        groups = (self.where(codes == code) for code in np.unique(codes))
        return {Configuration(*group.traits[0].tolist()): group for group in groups}


def estimate(
    sites: Sites, rival_lcoe: Floats, years: SimulatedYears, conditions: Conditions
) -> Candidates:
    """Estimates the configurations worth trying: the simple ones, then their combinations."""
    present_kwh = sites.demand_kwh * years.present_load
    uncompetitive = (
        overhead_usd(sites, conditions.settings) > _UNCOMPETITIVE * rival_lcoe * present_kwh
    )
    competing = configurations.competing(sites, conditions)
    for kind, here in competing.items():
        if kind.battery and kind != Configuration(lead_acid=kind.lead_acid):
            here &= ~uncompetitive
    simple = {kind: here for kind, here in competing.items() if not competing.keys() & kind.parents}
    first = _price_optima(simple, sites, years, conditions)
    merits = {kind: np.full(len(uncompetitive), np.inf) for kind in simple}
    for kind, found in first.by_configuration().items():
        np.minimum.at(merits[kind], found.rows, found.merit)

    combined = {kind: here for kind, here in competing.items() if kind not in simple}
    for kind, here in combined.items():
        good_enough = merits[Configuration(lead_acid=kind.lead_acid)] + np.log(_COMPETITIVE)
        for parent in simple.keys() & kind.parents:
            here &= merits[parent] <= good_enough
    if not any(here.any() for here in combined.values()):
        return first
    both = first, _price_optima(combined, sites, years, conditions)
    columns = (np.concatenate([found[field] for found in both]) for field in range(5))
    return Candidates._make([*columns, join([found.design for found in both])])


def _price_optima(
    sites_by_configuration: Mapping[Configuration, Bools],
    sites: Sites,
    years: SimulatedYears,
    conditions: Conditions,
) -> Candidates:
    """Prices each node's plant and operation at its sites' own costs."""
    settings, listed = conditions.settings, []
    where = {
        configuration: np.flatnonzero(here)
        for configuration, here in sites_by_configuration.items()
        if here.any()
    }
    places = {configuration: take(sites, rows) for configuration, rows in where.items()}
    for configuration, (design, operation) in shared_searches.optima(
        places, years, conditions
    ).items():
        designs = [design]
        if configuration.battery and settings.architecture.storage == "cheapest":
            designs.append(_distribute(design, places[configuration].dc, settings))
        traits = np.tile(np.array(configuration, dtype=np.int8), (len(design.engine), 1))
        listed += [(where[configuration], traits, one, operation) for one in designs]
    positions, all_traits, all_designs, operations = zip(*listed, strict=True)
    rows, design, operation = np.concatenate(positions), join(all_designs), join(operations)
    at = take(sites, rows)
    found = appraise(at, design, ideal_components(at, design, settings), operation, years, settings)
    present_usd = found.lcoe * weighted_sum(found.sold_kwh, years.present)
    merits = merit(scores(found, at, settings))
    return Candidates(rows, np.concatenate(all_traits), merits, found.lcoe, present_usd, design)


def _distribute(design: PlantDesign, dc: Bools, settings: PlantSettings) -> PlantDesign:
    """Sizes the plant with distributed storage that delivers what this central one does."""
    central, distributed = (plant.conversion_efficiency(dc, x, settings) for x in (False, True))
    ratio = np.tile((central / distributed)[:, None], plant.SIZE_COUNT)
    ratio[~dc, ENGINE] = ratio[~dc, HYDRO] = 1
    return design._replace(sizes=design.sizes * ratio, distributed=np.ones(len(dc), dtype=bool))
