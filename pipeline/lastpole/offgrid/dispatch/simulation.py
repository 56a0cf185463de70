"""Runs plants through 8,760 hours of their own load and weather."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.schema import HOURS_PER_YEAR, Floats, Ints
from lastpole.offgrid import plant
from lastpole.offgrid.dispatch import columns, kernel, plain
from lastpole.offgrid.dispatch.horizon import SimulatedYears, capacity_left
from lastpole.offgrid.plant import PlantDesign, Sites
from lastpole.resources.hourly_year import quantiles
from lastpole.settings.sections.offgrid import PlantSettings

# A battery forgets how it started within days; a hydrogen tank needs a whole year.
_BATTERY_WARM_UP_HOURS = 96
# An hour is without supply if more than this share of the mean load goes unserved.
_NOTICED = 1e-3
_EVERY_THIRD_WEEK = np.flatnonzero(np.arange(HOURS_PER_YEAR) // (7 * 24) % 3 == 0)
# A reliability target above this hangs on a few dull days.
STRICT = 0.995


class GridTie(NamedTuple):
    """A grid beside the plants. It sells at `price`, in $/kWh, while it is on.

    It is on in the hours whose `rank` is below a site's `grid_share`. `shares` (paths, simulated
    years) lists those for which plants are searched. They must bring the share of the demand that
    is served up to `target`.
    """

    rank: Floats
    shares: Floats
    price: float
    target: float


@dataclass(frozen=True)
class Conditions:
    """What all the sites of a call share: load shapes and growth, hourly weather, settings."""

    shapes: Floats
    growth: Floats
    profiles: Mapping[int, Floats]
    settings: PlantSettings
    grid: GridTie | None = None
    sampled: bool = False

    @cached_property
    def load_shapes(self) -> kernel.LoadShapes:
        """Prepares the shapes for the dispatch."""
        if not self.sampled or self.shapes.shape[1] < HOURS_PER_YEAR:
            return kernel.LoadShapes.of(self.shapes)
        sample = self.shapes[:, self._hours]
        return kernel.LoadShapes.of(sample / np.maximum(sample.mean(axis=1, keepdims=True), 1e-9))

    @cached_property
    def grid_rank(self) -> Floats:
        """Returns the order in which the hours lose the grid."""
        if not self.grid:
            return kernel.NO_HOURS
        return (
            kernel.single(quantiles(self.grid.rank[self._hours]))
            if self.sampled
            else self.grid.rank
        )

    def grown_kw(self, sites: Sites) -> Floats:
        """Returns the mean kW that each site's plant must feed in, once the load has grown."""
        return sites.mean_kw * self.growth[-1]

    def weather(self, key: int) -> Floats:
        """Returns an hourly profile for the dispatch. The key 0 is no wind."""
        if key not in self._weather:
            year = self.profiles[key] if key else kernel.NO_HOURS
            self._weather[key] = kernel.single(year[self._hours])
        return self._weather[key]

    @cached_property
    def rough(self) -> Conditions:
        """Keeps every third week, for a first look at many plants, where that will do.

        It will not where a month, a few dull days or a seasonal store decides.
        """
        wanted = self.settings.mini_grid
        whole = wanted.worst_month_reliability or wanted.reliability > STRICT
        return self if whole or self.settings.hydrogen.enabled else replace(self, sampled=True)

    @property
    def _hours(self) -> Ints | slice:
        return _EVERY_THIRD_WEEK if self.sampled else slice(None)

    @cached_property
    def _weather(self) -> dict[int, Floats]:
        return {}


class Operation(NamedTuple):
    """What plants do, as (plants, simulated years). Energy is at each part's own terminals.

    `short_hours` are those in which some demand goes unserved. `worst_month`, from 1, has the
    least share of its demand served; it is 0 where all is served.
    """

    served_share: Floats
    discharge_kwh: Floats
    engine_kwh: Floats
    engine_hours: Floats
    bought_kwh: Floats
    short_hours: Floats
    worst_month_share: Floats
    worst_month: Floats


def simulate(
    sites: Sites, design: PlantDesign, years: SimulatedYears, conditions: Conditions
) -> Operation:
    """Dispatches each plant at its own site, in each of the simulated years."""
    settings, sizes = conditions.settings, design.sizes
    plants, class_kw = _kernel_inputs(sites, design, years, settings)
    variant = _variant(sites, design)
    keys = np.array([variant, sites.wind_profile * (sizes[:, plant.WIND] > 0), sites.pv_profile])
    order = np.lexsort(keys)
    keys = keys[:, order]
    starts = np.flatnonzero((keys[:, 1:] != keys[:, :-1]).any(axis=0)) + 1
    by_plant = np.empty((len(order), len(years.growth), columns.TOTAL_COLUMNS), np.float32)
    for start, stop in pairwise([0, *starts, len(order)] if len(order) else []):
        rows, (kind, wind, sun) = order[start:stop], keys[:, start].tolist()
        found = kernel.dispatch(
            kind,
            plants.take(rows, axis=0).reshape(-1, columns.PLANT_COLUMNS),
            class_kw.take(rows, axis=0).reshape(-1, class_kw.shape[-1]),
            conditions.load_shapes,
            _warm_up_hours(bool(kind & columns.WITH_HYDROGEN)),
            conditions.weather(sun),
            conditions.weather(wind),
            conditions.grid_rank,
        )
        by_plant[rows] = found.reshape(len(rows), -1, columns.TOTAL_COLUMNS)
    totals = np.ascontiguousarray(np.moveaxis(by_plant, -1, 0), float)
    if conditions.sampled:
        totals[: columns.WORST_UNSERVED] *= HOURS_PER_YEAR / len(_EVERY_THIRD_WEEK)

    fed_kwh = sites.fed_kwh[:, None] * years.growth
    converted = plant.conversion_efficiency(sites.dc, design.distributed, settings)
    rotating = plant.rotating_efficiency(sites.dc, design.distributed, settings)
    return Operation(
        served_share=1 - totals[columns.UNSERVED] / fed_kwh,
        discharge_kwh=totals[columns.DISCHARGE] / converted[:, None],
        engine_kwh=totals[columns.ENGINE_KWH] / rotating[:, None],
        engine_hours=totals[columns.ENGINE_HOURS],
        bought_kwh=totals[columns.BOUGHT],
        short_hours=totals[columns.SHORT_HOURS],
        worst_month_share=1 - totals[columns.WORST_UNSERVED],
        worst_month=totals[columns.WORST_MONTH],
    )


def held_to_target(
    operation: Operation, sites: Sites, years: SimulatedYears, target: float
) -> Operation:
    """Limits what backups serve to the target, or to what their grid serves alone if that is more.

    The genset rests for the energy beyond. Were that energy counted, a worse grid with a genset
    could spread its wires' cost over more kWh than a better one, and come out cheaper.
    """
    served = np.minimum(operation.served_share, np.maximum(sites.grid_share, target))
    fed_kwh = sites.fed_kwh[:, None] * years.growth
    spared_kwh = (operation.served_share - served) * fed_kwh
    running = np.maximum(1 - spared_kwh / np.maximum(operation.engine_kwh, 1e-9), 0)
    return operation._replace(
        served_share=served,
        engine_kwh=operation.engine_kwh * running,
        engine_hours=operation.engine_hours * running,
    )


def trace(
    site: Sites, design: PlantDesign, years: SimulatedYears, conditions: Conditions
) -> pd.DataFrame:
    """Records one isolated plant's hardest year, hour by hour, in kW at the feed point.

    In each hour, sources plus `discharge_kw` and `fuel_cell_kw` equal `served_kw`, `charge_kw`,
    `electrolyser_kw`, `spilled_kw` and `losses_kw`, which is the rectifying of surplus AC.
    """
    plants, class_kw = (
        part[:, -1].copy() for part in _kernel_inputs(site, design, years, conditions.settings)
    )
    sun = conditions.weather(site.pv_profile[0])
    wind = conditions.weather(site.wind_profile[0] if design.sizes[0, plant.WIND] else 0)
    warm_up = _warm_up_hours(design.sizes[0, plant.TANK] > 0)
    shapes, grid_rank = conditions.load_shapes.hours, conditions.grid_rank
    hours = plain.trace(plants[0], class_kw[0], shapes, sun, wind, grid_rank, warm_up).T

    rated = plants[0].astype(float)
    demand = np.resize(class_kw[0] @ conditions.shapes, HOURS_PER_YEAR)
    pv_kw, wind_kw = rated[columns.PV] * sun, rated[columns.WIND] * wind
    left = np.maximum(demand - rated[columns.HYDRO] - pv_kw - wind_kw, 0)
    surplus_ac = np.maximum(rated[columns.HYDRO] - demand, 0)
    surplus_ac += np.maximum(hours[columns.ENGINE_KWH] - left, 0)
    flows = {
        "demand_kw": demand,
        "served_kw": demand - hours[columns.UNSERVED],
        "pv_kw": pv_kw,
        "wind_kw": wind_kw,
        "hydro_kw": rated[columns.HYDRO],
        "engine_kw": hours[columns.ENGINE_KWH],
        "discharge_kw": hours[columns.DISCHARGE],
        "charge_kw": hours[columns.CHARGE],
        "fuel_cell_kw": hours[columns.FUEL_CELL_KWH],
        "electrolyser_kw": hours[columns.ELECTROLYSER_KWH],
        "spilled_kw": hours[columns.SPILLED],
        "losses_kw": surplus_ac * (1 - rated[columns.AC_TO_DC]),
        "stored_kwh": hours[columns.STORED],
        "hydrogen_kwh": hours[columns.HYDROGEN],
    }
    return pd.DataFrame(flows, dtype=float).rename_axis("hour")


def _variant(sites: Sites, design: PlantDesign) -> Ints:
    """Picks the variant of the vector code that each plant needs. Hydrogen takes the fullest.

    Each variant takes over a second to compile, so all backups share those with an engine.
    """
    hydrogen = design.sizes[:, plant.TANK] > 0
    engine = (design.sizes[:, plant.ENGINE] > 0) | hydrogen | bool(sites.grid_share.size)
    return (
        columns.WITH_ENGINE * engine
        + columns.WITH_CYCLING * ((engine & design.cycle_charging) | hydrogen)
        + columns.WITH_HYDROGEN * hydrogen
        + columns.WITH_GRID * bool(sites.grid_share.size)
    )


def _warm_up_hours(hydrogen: bool) -> int:
    return HOURS_PER_YEAR if hydrogen else _BATTERY_WARM_UP_HOURS


def _kernel_inputs(
    sites: Sites, design: PlantDesign, years: SimulatedYears, settings: PlantSettings
) -> tuple[Floats, Floats]:
    """Builds the kernel's plants and loads, as (plants, simulated years, columns or classes)."""
    pv, battery, engine, wind, hydro, electrolyser, tank, fuel_cell = design.sizes.T
    converted = plant.conversion_efficiency(sites.dc, design.distributed, settings)
    rotating = plant.rotating_efficiency(sites.dc, design.distributed, settings)
    depth, power, trip, worn = (
        plant.battery_property(name, design.lead_acid, settings)
        for name in ("max_depth", "power_per_kwh", "round_trip_efficiency", "worn_capacity")
    )
    capacity = (
        battery * converted * depth * capacity_left(years.wear[:, 1 * design.lead_acid], worn)
    )
    min_load = plant.engine_property("min_load", design.engine, settings)
    hydrogen = settings.hydrogen
    by_column = {
        columns.PV: pv * sites.pv_scale * converted * years.pv_left[:, None],
        columns.WIND: wind * sites.wind_scale * converted,
        columns.HYDRO: hydro * plant.hydro_line_efficiency(sites, settings) * rotating,
        columns.AC_TO_DC: np.where(sites.dc, 1.0, converted**2),
        columns.CAPACITY: capacity,
        columns.POWER: battery * converted * power,
        columns.ROUND_TRIP: trip,
        columns.ENGINE: engine * rotating,
        columns.ENGINE_MIN: engine * rotating * min_load,
        columns.ENGINE_CHARGE: plant.converter_kw(sites, design, settings),
        columns.CYCLING: design.cycle_charging,
        columns.SETPOINT: capacity * design.cycle_charging * settings.mini_grid.charge_setpoint,
        columns.ELECTROLYSER: electrolyser * converted,
        columns.TANK: tank * hydrogen.fuel_cell_efficiency * converted,
        columns.FUEL_CELL: fuel_cell * converted,
        columns.HYDROGEN_TRIP: hydrogen.electrolyser_efficiency * hydrogen.fuel_cell_efficiency,
        columns.GRID_SHARE: sites.grid_share.T if sites.grid_share.size else 0,
        columns.IMPORT_LIMIT: sites.peak_kw,
        columns.NOTICED: _NOTICED * sites.mean_kw,
    }
    plants = np.empty((columns.PLANT_COLUMNS, len(years.growth), len(pv)), np.float32)
    for column, values in by_column.items():
        plants[column] = values
    first_kw = (sites.class_kwh * (sites.fed_per_kwh / HOURS_PER_YEAR)[:, None]).astype(np.float32)
    class_kw = first_kw[:, None] * years.growth.astype(np.float32)[:, None]
    return np.ascontiguousarray(plants.T), np.ascontiguousarray(class_kw)
