"""Describes what the existing grid supplies: its hours in each year, its price and its CO2."""

from __future__ import annotations

import difflib

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import HOURS_PER_YEAR, Floats
from lastpole.common.spelling import region_key
from lastpole.economics.finance import present_value, recovery_factor
from lastpole.settings.sections.finance import Finance
from lastpole.settings.sections.grid import GridHours, GridSupply, PowerPlant

HOURS_PER_DAY = 24.0


def hours_today(given_hours: ArrayLike, region: pd.Series, grid: GridHours) -> Floats:
    """Finds each place's hours of supply a day: as given, or its region's, or the general ones.

    `given_hours` is NaN where the input says nothing. `grid.availability` replaces all three.
    """
    if grid.availability != "by_hours":
        return np.full(len(region), HOURS_PER_DAY * grid.availability)
    code, names = pd.factorize(region)
    listed = {region_key(name): hours for name, hours in grid.hours_by_region.items()}
    regional = [listed.get(region_key(name), grid.hours_per_day) for name in names]
    given = np.asarray(given_hours, dtype=float)
    return np.where(np.isnan(given), np.array([*regional, grid.hours_per_day])[code], given)


def misspelt_regions(communities: pd.DataFrame, grid: GridHours) -> list[Notice]:
    """Warns where a name in `grid.hours_by_region` is nearly, but not quite, that of a region."""
    if grid.availability != "by_hours":
        return []
    connections = communities.groupby("region")["new_connections"].sum()
    listed = {region_key(name): name for name in grid.hours_by_region}
    unused = listed.keys() - set(map(region_key, connections.index))
    return [
        notice(
            "grid.misspelt_region",
            count,
            setting="grid.hours_by_region",
            written=listed[close[0]],
            region=name,
        )
        for name, count in connections.items()
        if region_key(str(name)) not in listed
        and (close := difflib.get_close_matches(region_key(str(name)), unused, 1, cutoff=0.75))
    ]


def hours_by_year(today: ArrayLike, grid: GridHours, years: int) -> Floats:
    """Finds the hours of supply a day in each year, as (places, years).

    The first year has today's hours, or the general ones where those are NaN. They rise in equal
    steps to the target, and never fall.
    """
    start = np.nan_to_num(np.asarray(today, dtype=float), nan=grid.hours_per_day)[..., None]
    if grid.availability != "by_hours":
        return np.full((*start.shape[:-1], years), HOURS_PER_DAY * grid.availability)
    span = grid.improvement_years
    progress = np.minimum(np.arange(years) / span, 1) if span else np.ones(years)
    return start + np.maximum(grid.target_hours_per_day - start, 0) * progress


def discounted_share_on(today: Floats, growth: Floats, grid: GridHours, finance: Finance) -> Floats:
    """Finds the share of each place's discounted demand that falls while the grid is on.

    `today` is its hours of supply a day, and `growth` scales the demand in each year.
    """
    code, distinct = pd.factorize(today, use_na_sentinel=False)
    yearly = hours_by_year(distinct, grid, len(growth)) / HOURS_PER_DAY
    return present_value(yearly * growth, finance)[code] / present_value(growth, finance)


def generation_cost_per_kwh(grid: GridSupply, finance: Finance) -> float:
    """Returns the price at the power stations, in $/kWh: as set, or the plant mix's LCOE."""
    plants = grid.plants.values()
    if not plants:
        return grid.generation_cost_per_kwh
    costs = [_plant_cost_per_kwh(plant, finance.discount_rate) for plant in plants]
    return float(np.average(costs, weights=[plant.share for plant in plants]))


def energy_price_per_kwh(grid: GridSupply, finance: Finance) -> float:
    """Returns the cost of a kWh taken from the MV grid, with the losses and network before it."""
    generation = generation_cost_per_kwh(grid, finance) / (1 - grid.loss_fraction)
    return generation + grid.transmission_cost_per_kwh


def co2_kg_per_kwh(grid: GridSupply) -> float:
    """Returns the emissions of a kWh taken from the MV grid, with the losses before it."""
    return grid.co2_kg_per_kwh / (1 - grid.loss_fraction)


def _plant_cost_per_kwh(plant: PowerPlant, rate: float) -> float:
    yearly_share = recovery_factor(rate, plant.life_years) + plant.upkeep_share
    capital = plant.capex_per_kw * yearly_share / (HOURS_PER_YEAR * plant.capacity_factor)
    fuel = plant.heat_rate_mj_per_kwh * plant.fuel_price_per_unit / plant.fuel_mj_per_unit
    return float(capital + fuel)
