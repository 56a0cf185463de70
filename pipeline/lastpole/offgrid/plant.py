"""Holds sites and plant designs as plain arrays, with a row for each candidate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from lastpole.common.schema import HOURS_PER_YEAR, Bools, Floats, Ints
from lastpole.demand.tables import Load
from lastpole.offgrid.costing import fuel
from lastpole.offgrid.equipment.ratings import converter_rating_kw
from lastpole.resources.tables import Resources
from lastpole.settings.sections.offgrid import PlantSettings

# The columns of `PlantDesign.sizes`. The engine is a diesel genset or a gasifier.
SIZE_COUNT = 8
PV, BATTERY, ENGINE, WIND, HYDRO, ELECTROLYSER, TANK, FUEL_CELL = range(SIZE_COUNT)
NO_ENGINE, DIESEL, BIOMASS = range(3)

Record = TypeVar("Record", bound=tuple[np.ndarray, ...])


class PlantSizes(NamedTuple):
    """Names the columns of `PlantDesign.sizes`, for a constant that has a value for each."""

    pv_kwp: float = 0.0
    battery_kwh: float = 0.0
    engine_kw: float = 0.0
    wind_kw: float = 0.0
    hydro_kw: float = 0.0
    electrolyser_kw: float = 0.0
    tank_kwh: float = 0.0
    fuel_cell_kw: float = 0.0


class Sites(NamedTuple):
    """What sizing needs to know of each place. `class_kwh` is (sites, customer classes).

    Demand is at the customer, in the first year. `fed_per_kwh` is the kWh that the plant must feed
    in for each kWh of it, and `peak_kw` is at the feed point too, once the load has grown.
    A plant that `extends` an existing mini-grid needs no site or staff of its own.

    `grid_share` (sites, simulated years) is the share of the hours in which a grid is on. It has no
    columns where the plants stand alone.
    """

    class_kwh: Floats
    demand_kwh: Floats
    fed_per_kwh: Floats
    peak_kw: Floats
    customers: Floats
    dc: Bools
    extends: Bools
    network_capex_usd: Floats
    network_npc_usd: Floats
    pv_profile: Ints
    pv_scale: Floats
    wind_profile: Ints
    wind_scale: Floats
    min_temperature_c: Floats
    hydro_kw: Floats
    hydro_km: Floats
    diesel_price: Floats
    feedstock_t: Floats
    feedstock_price: Floats
    grid_share: Floats

    @property
    def fed_kwh(self) -> Floats:
        """Returns the kWh that the plant must feed in during the first year."""
        return self.demand_kwh * self.fed_per_kwh

    @property
    def mean_kw(self) -> Floats:
        """Returns the mean kW that the plant must feed in during the first year."""
        return self.fed_kwh / HOURS_PER_YEAR


class PlantDesign(NamedTuple):
    """A plant: `sizes` is (plants, SIZE_COUNT), in kW or kWh, with 0 for what it lacks."""

    sizes: Floats
    engine: Ints
    cycle_charging: Bools
    lead_acid: Bools
    distributed: Bools

    @property
    def generator_kw(self) -> Floats:
        """Adds up the ratings of the array, the engine and the turbines."""
        sizes = self.sizes
        return sizes[:, PV] + sizes[:, ENGINE] + sizes[:, WIND] + sizes[:, HYDRO]


def take(table: Record, rows: Ints | Bools | list[int]) -> Record:
    """Selects some rows of a named tuple of arrays."""
    at = np.asarray(rows)
    at = np.flatnonzero(at) if at.dtype == bool else at.astype(np.intp, copy=False)
    return type(table)(*(column.take(at, axis=0) for column in table))


def join(tables: Sequence[Record]) -> Record:
    """Joins named tuples of arrays, end to end."""
    return type(tables[0])(*map(np.concatenate, zip(*tables, strict=True)))


def choose(first: Bools, one: Record, other: Record) -> Record:
    """Takes the rows of one named tuple of arrays where `first` holds, and else the other's."""
    return type(one)(*(np.where(first, a.T, b.T).T for a, b in zip(one, other, strict=True)))


def least_by(group: Ints, values: Floats) -> Floats:
    """Returns, for each row, the least value among those of its group."""
    least = np.full(group.max(initial=0) + 1, np.inf)
    np.fmin.at(least, group, values)
    return least[group]


def distinct_rows(values: Floats) -> tuple[Ints, Ints]:
    """Returns the position of the first of each distinct row, and which of them each row is."""
    bits = np.ascontiguousarray(values).view(np.uint64)
    odd = np.uint64(0x9E3779B97F4A7C15) ** np.arange(1, bits.shape[1] + 1, dtype=np.uint64)
    mixed = (bits ^ (bits >> np.uint64(31))) * odd
    hashes = (mixed ^ (mixed >> np.uint64(29))).sum(axis=1)
    return np.unique(hashes, return_index=True, return_inverse=True)[1:]


def empty_sites(count: int) -> Sites:
    """Makes sites on AC with no load, cost or resource."""
    nothing: dict[str, np.ndarray] = dict.fromkeys(Sites._fields, np.zeros(count))
    no, no_columns = np.zeros(count, bool), np.empty((count, 0))
    others = {"dc": no, "extends": no, "class_kwh": no_columns, "grid_share": no_columns}
    return Sites(**(nothing | others))


def gather_sites(
    load: Load,
    resources: Resources,
    networks: pd.DataFrame,
    diesel_price: Floats,
    settings: PlantSettings,
) -> Sites:
    """Builds `Sites` from the earlier stages' tables. A resource that is absent is 0."""
    resource_table = resources.sites
    dc = networks["current"].eq("dc").fillna(False).to_numpy(dtype=bool)
    saving = dc * settings.architecture.dc_appliance_saving
    fed_per_kwh = (1 - saving) / (1 - networks["loss_fraction"].to_numpy())
    feedstock_price = resource_table["biomass_price_per_t"].to_numpy()
    return Sites(
        class_kwh=load.kwh,
        demand_kwh=load.sites["demand_kwh_year"].to_numpy(),
        fed_per_kwh=fed_per_kwh,
        peak_kw=load.sites["peak_kw"].to_numpy() * fed_per_kwh,
        customers=load.sites["customers"].to_numpy(dtype=float),
        dc=dc,
        extends=np.zeros(len(dc), bool),
        network_capex_usd=networks["network_capex_usd"].to_numpy(),
        network_npc_usd=networks["network_npc_usd"].to_numpy(),
        pv_profile=resource_table["pv_profile"].to_numpy(),
        pv_scale=resource_table["pv_scale"].to_numpy(),
        wind_profile=resource_table["wind_profile"].to_numpy(),
        wind_scale=np.nan_to_num(resource_table["wind_scale"].to_numpy()),
        min_temperature_c=resource_table["min_temperature_c"].to_numpy(),
        hydro_kw=np.nan_to_num(resource_table["hydro_kw"].to_numpy()),
        hydro_km=np.nan_to_num(resource_table["hydro_km"].to_numpy()),
        diesel_price=diesel_price,
        feedstock_t=np.nan_to_num(resource_table["biomass_t_year"].to_numpy()),
        feedstock_price=np.nan_to_num(feedstock_price, nan=settings.biomass.price_per_t),
        grid_share=np.empty((len(dc), 0)),
    )


def conversion_efficiency(dc: Bools, distributed: Bools | bool, settings: PlantSettings) -> Floats:
    """Returns the efficiency from array, wind turbine or battery to appliance (Opiyo 2019)."""
    table = settings.architecture
    by_architecture = np.array(
        [
            table.ac_central_efficiency,
            table.ac_distributed_efficiency,
            table.dc_central_efficiency,
            table.dc_distributed_efficiency,
        ]
    )
    return by_architecture[2 * dc + distributed]


def rotating_efficiency(dc: Bools, distributed: Bools | bool, settings: PlantSettings) -> Floats:
    """Returns the efficiency from an engine or water turbine, whose AC a DC network converts."""
    return np.where(dc, conversion_efficiency(dc, distributed, settings), 1.0)


def hydro_line_efficiency(sites: Sites, settings: PlantSettings) -> Floats:
    """Returns the share of the water turbine's power that reaches the community."""
    return (1 - settings.hydro.line_loss_per_km) ** sites.hydro_km


def converter_kw(sites: Sites, design: PlantDesign, settings: PlantSettings) -> Floats:
    """Rates a battery's electronics, in kW, to carry the peak; 0 without a battery."""
    return converter_rating_kw(sites.peak_kw, settings.electronics) * (design.sizes[:, BATTERY] > 0)


def battery_property(name: str, lead_acid: Bools, settings: PlantSettings) -> Floats:
    """Looks up one property of each plant's battery."""
    battery = settings.battery
    return np.where(lead_acid, getattr(battery.lead_acid, name), getattr(battery.lithium, name))


def engine_property(name: str, engine: Ints, settings: PlantSettings, none: float = 0) -> Floats:
    """Looks up one property of each plant's engine, or `none` where it has no engine."""
    values = [none, getattr(settings.diesel, name), getattr(settings.biomass, name)]
    return np.array(values, dtype=float)[engine]


def fuel_burnt(
    design: PlantDesign, hours: Floats, kwh: Floats, settings: PlantSettings
) -> tuple[Floats, Floats]:
    """Converts an engine's hours and kWh (years, plants) to litres and tonnes of feedstock."""
    rated_kw = design.sizes[:, ENGINE]
    litres = fuel.diesel_litres(rated_kw, hours, kwh, settings.diesel)
    tonnes = fuel.feedstock_t(rated_kw, hours, kwh, settings.biomass)
    return litres * (design.engine == DIESEL), tonnes * (design.engine == BIOMASS)
