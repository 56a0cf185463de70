"""Rounds plants to sizes that can be bought."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Bools, Floats
from lastpole.offgrid import equipment, plant
from lastpole.offgrid.costing.assets import Components, ideal_components, prices
from lastpole.offgrid.equipment.size_tables import ANY_BUS, PART_ROWS, size_tables
from lastpole.offgrid.plant import BATTERY, DIESEL, ENGINE, HYDRO, PV, WIND, PlantDesign, Sites
from lastpole.settings.sections.offgrid import PlantSettings

_HYDROGEN_KWH_PER_KG = 33.3
_MILD_DAWN_C = 5.0


class RoundedPlants(NamedTuple):
    """Plants of whole units."""

    design: PlantDesign
    components: Components
    units: equipment.Units


def whole_units(sites: Sites, wanted: PlantDesign, settings: PlantSettings) -> RoundedPlants:
    """Rounds every part up, though never beyond the water at hand."""
    design, units = _round(sites, wanted, settings, down=False)
    cost = equipment.capex(units, prices(design, settings))
    components = ideal_components(sites, design, settings)
    return RoundedPlants(
        design, components._replace(inverter_kw=units.inverter.size, **cost._asdict()), units
    )


def mean_components(sites: Sites, design: PlantDesign, settings: PlantSettings) -> Components:
    """Prices unrounded plants of one chemistry at what whole units near their sizes cost.

    Array and battery can be traded against each other until they fit whole units, so their price
    runs through the sizes on sale. The peak sets inverter and genset, which on average waste half a
    step. The price is NaN for a size that the catalogue cannot make.
    """
    tables, price, sizes = size_tables(settings), prices(design, settings), design.sizes
    ideal = ideal_components(sites, design, settings)
    array = tables.array(ANY_BUS, _MILD_DAWN_C)

    def priced(wanted: Floats, table: Floats, row: int = 1, waste: float = 0) -> Floats:
        if not wanted.any():
            return wanted
        used = table[0, 1:] - waste * np.diff(table[0])
        found = np.interp(wanted, used, table[row, 1:]) * (wanted > 0)
        return np.where(wanted <= table[0, -1], found, np.nan)

    banks = tables.battery(float(design.lead_acid.any()))
    return ideal._replace(
        pv_usd=priced(sizes[:, PV], array) * price.pv_per_kwp,
        controller_usd=priced(sizes[:, PV], array, PART_ROWS + 1) * price.controller_per_kw,
        battery_usd=priced(sizes[:, BATTERY], banks) * price.battery_per_kwh,
        inverter_usd=priced(ideal.inverter_kw, tables.inverter(ANY_BUS), waste=0.5)
        * price.inverter_per_kw,
        genset_usd=priced(sizes[:, ENGINE], tables.genset, waste=0.5) * price.genset_per_kw,
    )


def coarse_parts(
    sites: Sites, wanted: PlantDesign, settings: PlantSettings, *, down: bool
) -> Floats:
    """Rounds battery, engine and turbines up, or down though not to nothing. Omits the array."""
    without_array = wanted.sizes * (np.arange(plant.SIZE_COUNT) != PV)
    return _round(sites, wanted._replace(sizes=without_array), settings, down=down)[0].sizes


def battery_kwh(wanted_kwh: Floats, lead_acid: Bools, settings: PlantSettings) -> Floats:
    """Finds the least banks that can be bought and are at least those wanted."""
    found = np.empty_like(wanted_kwh)
    for kind in np.unique(lead_acid):
        rows, banks_kwh = lead_acid == kind, size_tables(settings).battery(float(kind))[0]
        found[rows] = banks_kwh[np.searchsorted(banks_kwh[:-1], wanted_kwh[rows])]
    return found


def engine_kw(engine: int, wanted_kw: Floats, settings: PlantSettings) -> Floats:
    """Finds the least rating of gensets or a gasifier that is enough, or else the most."""
    if engine == DIESEL:
        ratings = size_tables(settings).genset[0, 1:]
        return ratings[np.searchsorted(ratings[:-1], wanted_kw)]
    return _gasifier_kw(wanted_kw, settings, down=False)


def most_engine_kw(engine: int, settings: PlantSettings) -> float:
    """Returns the most that the catalogue's gensets add up to. Gasifiers have no such limit."""
    return float(size_tables(settings).genset[0, -1]) if engine == DIESEL else np.inf


def least_engine_kw(sites: Sites, settings: PlantSettings) -> Floats:
    """Rates the least engine beside a battery: it must carry a useful part of the load alone."""
    return settings.mini_grid.min_engine_share * sites.peak_kw


def hydro_limit_kw(sites: Sites, settings: PlantSettings) -> Floats:
    """Rates the largest whole turbine that the water allows."""
    return np.floor(sites.hydro_kw / settings.hydro.unit_kw + 1e-9) * settings.hydro.unit_kw


def _round(
    sites: Sites, wanted: PlantDesign, settings: PlantSettings, *, down: bool
) -> tuple[PlantDesign, equipment.Units]:
    sizes, diesel = wanted.sizes.copy(), wanted.engine == DIESEL
    inverter_kw = plant.converter_kw(sites, wanted, settings) * ~sites.dc
    genset_kw = np.minimum(sizes[:, ENGINE] * diesel, most_engine_kw(DIESEL, settings))
    asked = equipment.Sizes(sizes[:, PV], sizes[:, BATTERY], inverter_kw, genset_kw)
    built, units = equipment.select(
        asked, wanted.lead_acid, sites.min_temperature_c, settings, down=down
    )
    gasifier_kw = _gasifier_kw(sizes[:, ENGINE], settings, down=down)
    sizes[:, PV], sizes[:, BATTERY] = built.pv_kwp, built.battery_kwh
    sizes[:, ENGINE] = np.where(wanted.engine == plant.BIOMASS, gasifier_kw, built.genset_kw)
    if sizes[:, WIND:].any():
        sizes[:, WIND] = _multiple(sizes[:, WIND], settings.wind.unit_kw, down)
        turbine_kw = _multiple(sizes[:, HYDRO], settings.hydro.unit_kw, down)
        sizes[:, HYDRO] = np.minimum(turbine_kw, hydro_limit_kw(sites, settings))
        for stack in (plant.ELECTROLYSER, plant.FUEL_CELL):
            sizes[:, stack] = _multiple(sizes[:, stack], settings.hydrogen.unit_kw, down)
        sizes[:, plant.TANK] = _multiple(sizes[:, plant.TANK], _HYDROGEN_KWH_PER_KG, down)
    return wanted._replace(sizes=sizes), units


def _gasifier_kw(wanted_kw: Floats, settings: PlantSettings, *, down: bool) -> Floats:
    biomass = settings.biomass
    return np.maximum(_multiple(wanted_kw, biomass.unit_kw, down), biomass.smallest_kw)


def _multiple(size: Floats, unit: float, down: bool) -> Floats:
    count = np.floor(size / unit + 1e-9) if down else np.ceil(size / unit - 1e-9)
    return np.maximum(count, size > 0) * unit
