"""Lists everything that a plant buys, for its cost, its bill and its replacements."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Floats, Quantity
from lastpole.offgrid import equipment, plant
from lastpole.offgrid.plant import PlantDesign, Sites
from lastpole.settings.sections.offgrid import PlantSettings

HYDRO_LINE = "Line from the hydro site"


class Components(NamedTuple):
    """What a plant has besides its design's sizes, and what its catalogue items cost."""

    inverter_kw: Floats
    storage_controller_kw: Floats
    hydro_km: Floats
    appliance_sets: Floats
    existing_sites: Floats
    development_usd: Floats
    pv_usd: Floats
    controller_usd: Floats
    battery_usd: Floats
    inverter_usd: Floats
    genset_usd: Floats


class Asset(NamedTuple):
    """One purchase. `renewal_share` of its price is paid again each time that its life ends.

    A catalogue item has no name here, as `equipment.bill` lists it; its quantity is its cost.
    """

    quantity: Floats
    unit_cost_usd: float
    life_years: Quantity
    upkeep_share: float
    group: str = ""
    item: str = ""
    unit: str = ""
    renewal_share: float = 1.0

    @property
    def price_usd(self) -> Floats:
        return self.quantity * self.unit_cost_usd


def prices(design: PlantDesign, settings: PlantSettings) -> equipment.UnitPrices:
    """Returns each plant's prices for the catalogue's items, in $ for each kW or kWh."""
    factor = plant.battery_property("price_factor", design.lead_acid, settings)
    factor = factor * np.where(
        design.distributed, settings.architecture.distributed_price_factor, 1
    )
    return equipment.UnitPrices(
        pv_per_kwp=settings.pv.cost_per_kwp,
        controller_per_kw=settings.electronics.pv_controller_cost_per_kw,
        battery_per_kwh=settings.battery.cost_per_kwh * factor,
        inverter_per_kw=settings.electronics.inverter_cost_per_kw,
        genset_per_kw=settings.diesel.cost_per_kw,
    )


def development_usd(sites: Sites, settings: PlantSettings) -> Floats:
    """Prices the development of each site, which does not depend on its plant."""
    costs = settings.mini_grid
    return (
        costs.development_cost_per_site * ~sites.extends
        + costs.development_cost_per_customer * sites.customers
        + costs.development_cost_per_kw * sites.peak_kw
    )


def ideal_components(sites: Sites, design: PlantDesign, settings: PlantSettings) -> Components:
    """Prices plants whose parts come in any size, at the plain price for each kW or kWh."""
    sizes, price = design.sizes, prices(design, settings)
    converter_kw = plant.converter_kw(sites, design, settings)
    inverter_kw = converter_kw * ~sites.dc
    saves = settings.architecture.dc_appliance_saving > 0
    return Components(
        inverter_kw=inverter_kw,
        storage_controller_kw=converter_kw * ~design.distributed,
        hydro_km=sites.hydro_km * (sizes[:, plant.HYDRO] > 0),
        appliance_sets=sites.customers * (sites.dc & saves),
        existing_sites=1.0 * sites.extends,
        development_usd=development_usd(sites, settings),
        pv_usd=sizes[:, plant.PV] * price.pv_per_kwp,
        controller_usd=sizes[:, plant.PV] * price.controller_per_kw,
        battery_usd=sizes[:, plant.BATTERY] * price.battery_per_kwh,
        inverter_usd=inverter_kw * price.inverter_per_kw,
        genset_usd=sizes[:, plant.ENGINE] * (design.engine == plant.DIESEL) * price.genset_per_kw,
    )


def assets(
    design: PlantDesign,
    components: Components,
    battery_life: Quantity,
    engine_life: Quantity,
    settings: PlantSettings,
) -> list[Asset]:
    """Lists what the plants buy, leaving out sources that none of them has."""
    once = settings.finance.horizon_years
    pv, electronics, mini_grid = settings.pv, settings.electronics, settings.mini_grid
    electronic = electronics.life_years, electronics.upkeep_share
    bought = [
        Asset(components.pv_usd, 1, pv.life_years, pv.upkeep_share),
        Asset(components.battery_usd, 1, battery_life, settings.battery.upkeep_share),
        Asset(components.controller_usd + components.inverter_usd, 1, *electronic),
        Asset(
            components.storage_controller_kw,
            electronics.storage_controller_cost_per_kw,
            *electronic,
            "Electronics",
            "Central storage controller",
            "kW",
        ),
    ]
    present = np.count_nonzero(design.sizes, axis=0) > 0
    civil = [
        _site(1 - components.existing_sites, mini_grid.site_cost, "Power house and site", once)
    ]
    if present[plant.ENGINE]:
        bought += _engines(design, components, engine_life, settings)
        for kind, name, engine in (
            (plant.DIESEL, "Genset shelter and fuel store", settings.diesel),
            (plant.BIOMASS, "Gasifier shed and feedstock store", settings.biomass),
        ):
            civil.append(_site(1.0 * (design.engine == kind), engine.site_cost, name, once))
    if present[plant.WIND :].any():
        bought += _turbines(design, settings) + _hydrogen(design, settings)
        civil += _hydro_works(design, components, settings)
        has_tank = 1.0 * (design.sizes[:, plant.TANK] > 0)
        civil.append(_site(has_tank, settings.hydrogen.site_cost, "Hydrogen housing", once))
    if settings.architecture.dc_appliance_saving > 0:
        price = settings.architecture.dc_appliance_cost_per_customer
        names = "Customers", "DC appliances", "set"
        civil.append(Asset(components.appliance_sets, price, electronics.life_years, 0, *names))
    goods_usd = sum((asset.price_usd for asset in bought[1:]), bought[0].price_usd)
    names = "Site", "Installation", "$ of equipment"
    installation = Asset(goods_usd, mini_grid.installation_share, once, 0, *names)
    names = "Site", "Project development", "$"
    development = Asset(components.development_usd, 1, once, 0, *names)
    return [*bought, *civil, installation, development]


def _site(count: Floats, cost_usd: float, item: str, life_years: float) -> Asset:
    return Asset(count, cost_usd, life_years, 0, "Site", item, "each")


def _engines(
    design: PlantDesign, components: Components, life_years: Quantity, settings: PlantSettings
) -> list[Asset]:
    diesel, biomass = settings.diesel, settings.biomass
    genset = Asset(
        components.genset_usd,
        1,
        life_years,
        diesel.upkeep_share,
        renewal_share=diesel.renewal_share,
    )
    gasifier = Asset(
        design.sizes[:, plant.ENGINE] * (design.engine == plant.BIOMASS),
        biomass.cost_per_kw,
        life_years,
        biomass.upkeep_share,
        "Generation",
        "Gasifier and engine",
        "kW",
        biomass.renewal_share,
    )
    return [asset for asset in (genset, gasifier) if asset.quantity.any()]


def _turbines(design: PlantDesign, settings: PlantSettings) -> list[Asset]:
    return [
        Asset(
            design.sizes[:, column],
            source.cost_per_kw,
            source.life_years,
            source.upkeep_share,
            "Generation",
            item,
            "kW",
        )
        for column, source, item in (
            (plant.WIND, settings.wind, "Wind turbines"),
            (plant.HYDRO, settings.hydro, "Water turbine and penstock"),
        )
    ]


def _hydro_works(
    design: PlantDesign, components: Components, settings: PlantSettings
) -> list[Asset]:
    hydro = settings.hydro
    intakes = 1.0 * (design.sizes[:, plant.HYDRO] > 0)
    line = components.hydro_km, hydro.line_cost_per_km, hydro.life_years, hydro.upkeep_share
    return [
        _site(intakes, hydro.site_cost, "Hydro intake and permits", hydro.life_years),
        Asset(*line, "Generation", HYDRO_LINE, "km"),
    ]


def _hydrogen(design: PlantDesign, settings: PlantSettings) -> list[Asset]:
    hydrogen = settings.hydrogen
    stack, tank = hydrogen.stack_life_years, hydrogen.tank_life_years
    parts = (
        (plant.ELECTROLYSER, hydrogen.electrolyser_cost_per_kw, stack, "Electrolyser", "kW"),
        (plant.TANK, hydrogen.tank_cost_per_kwh, tank, "Hydrogen tank", "kWh"),
        (plant.FUEL_CELL, hydrogen.fuel_cell_cost_per_kw, stack, "Fuel cell", "kW"),
    )
    return [
        Asset(design.sizes[:, column], price, life, hydrogen.upkeep_share, "Storage", item, unit)
        for column, price, life, item, unit in parts
        if hydrogen.enabled
    ]
