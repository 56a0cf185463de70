"""Lists the configurations of plant, where each may compete, and the range of its sizes."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import DAYS_PER_YEAR, HOURS_PER_YEAR, Bools, Floats, Ints
from lastpole.economics import finance
from lastpole.offgrid import plant
from lastpole.offgrid.costing import fuel
from lastpole.offgrid.dispatch.simulation import Conditions
from lastpole.offgrid.plant import BIOMASS, DIESEL, NO_ENGINE, PlantDesign, PlantSizes, Sites
from lastpole.offgrid.sizing.rounding import (
    engine_kw,
    hydro_limit_kw,
    least_engine_kw,
    most_engine_kw,
)
from lastpole.settings.sections.offgrid import PlantSettings

# Sizes for each kW of mean grown load, in the order of `PlantDesign.sizes`. The search works on
# log(size + OFFSET), which is scale-free for large sizes and still reaches 0.
OFFSET = np.array(
    PlantSizes(
        pv_kwp=1.0,
        battery_kwh=1.5,
        engine_kw=0.3,
        wind_kw=0.5,
        hydro_kw=0.2,
        electrolyser_kw=0.2,
        tank_kwh=10.0,
        fuel_cell_kw=0.1,
    )
)
_LEAST = np.array(
    PlantSizes(
        battery_kwh=0.25,
        engine_kw=0.25,
        wind_kw=0.05,
        hydro_kw=0.05,
        electrolyser_kw=0.02,
        tank_kwh=1.0,
        fuel_cell_kw=0.02,
    )
)
_MOST = np.array(
    PlantSizes(
        pv_kwp=300.0,
        battery_kwh=1000.0,
        engine_kw=8.0,
        wind_kw=100.0,
        hydro_kw=4.0,
        electrolyser_kw=30.0,
        tank_kwh=10000.0,
        fuel_cell_kw=8.0,
    )
)
_SOLAR_START = np.array(
    PlantSizes(
        pv_kwp=7.5,
        battery_kwh=19.0,
        engine_kw=1.0,
        wind_kw=1.0,
        hydro_kw=1.3,
        electrolyser_kw=0.7,
        tank_kwh=80.0,
        fuel_cell_kw=0.6,
    )
)
# Beside a grid or an engine, the cost has several valleys. So the search starts at the best of
# these shares of that battery, each with the array that suits it, and with either of two engines.
# An engine's whole hours also make narrow valleys, for which finer steps are tried later.
_BATTERY_LADDER, _ENGINE_LADDER = np.geomspace(0.04, 1, 7), (1.0, 1.3)
_FINE_LADDER = np.geomspace(1 / 1.5, 1.5, 9)
# The share of that array which suits the smallest batteries.
_ARRAY_ALONE, _ARRAY_BESIDE_GRID = 0.6, 0.33

# The starts suit this capacity factor in the worst month, and grow by these powers of a shortfall.
_TROPICAL_WORST_MONTH = 0.17
_DARK = np.array(PlantSizes(pv_kwp=1.0, battery_kwh=0.5))
_DARK_WITH_HYDROGEN = np.array(
    PlantSizes(pv_kwp=0.6, battery_kwh=0.3, electrolyser_kw=0.2, tank_kwh=1.0, fuel_cell_kw=0.1)
)

# A hybrid is not tried where the smallest engine is this many times the peak, nor biomass where
# the feedstock could not give this share of the energy.
_OVERSIZED = 2.0
_LEAST_FEEDSTOCK_SHARE = 0.05
# Nor is wind, where its energy costs this many times as much as the worst month's sunshine,
# stored for the night.
_DEAREST_WIND = 1.15
_EXTRAS = ("wind", "hydro", "hydrogen")


class Configuration(NamedTuple):
    """A kind of plant. With a battery it may have PV too; without, it has one firm source."""

    engine: int = NO_ENGINE
    battery: bool = True
    cycle_charging: bool = False
    lead_acid: bool = False
    wind: bool = False
    hydro: bool = False
    hydrogen: bool = False

    @property
    def parts(self) -> Bools:
        """Marks the columns of `PlantDesign.sizes` that it has."""
        sources = [self.battery, self.battery, self.engine != NO_ENGINE, self.wind, self.hydro]
        return np.array([*sources, *[self.hydrogen] * 3], dtype=bool)

    @property
    def parents(self) -> list[Configuration]:
        """Lists the simpler configurations that must each do well before this one is tried.

        They add one thing to PV and a battery: a source, hydrogen, or a genset that follows the
        load. A configuration with at most one such thing has none.
        """
        plain = Configuration(lead_acid=self.lead_acid)
        cycling = self.cycle_charging and self.engine == BIOMASS
        singles = [plain._replace(engine=self.engine, cycle_charging=cycling)] * (self.engine > 0)
        singles += [plain._replace(**{x: True}) for x in _EXTRAS if getattr(self, x)]
        return singles if self.battery and singles != [self] else []

    def design(self, sizes: Floats, *, distributed: bool = False) -> PlantDesign:
        """Makes plants of this configuration."""
        traits = self.engine, self.cycle_charging, self.lead_acid, distributed
        return PlantDesign(sizes, *(np.full(len(sizes), trait) for trait in traits))


def allowed(settings: PlantSettings) -> list[Configuration]:
    """Lists every configuration that the settings allow."""
    chemistries = variants(settings.battery.chemistry, "lead_acid")
    floor = settings.mini_grid.min_renewable_share
    engines = [DIESEL] * (settings.diesel.enabled and floor < 1)
    engines += [BIOMASS] * settings.biomass.enabled
    strategies = variants(settings.mini_grid.dispatch, "cycle_charging")
    extras = (settings.wind, settings.hydro, settings.hydrogen)
    stored = [
        Configuration(engine, True, cycling, *others)
        for engine, cycling in [(NO_ENGINE, False), *product(engines, strategies)]
        for others in product(chemistries, *([False, True][: 1 + x.enabled] for x in extras))
    ]
    firm = [
        Configuration(engine, battery=False) for engine in engines if engine != DIESEL or not floor
    ]
    return stored + firm + [Configuration(battery=False, hydro=True)] * settings.hydro.enabled


def variants(choice: str, second: str) -> list[bool]:
    """Lists the values to try of a setting that may be `cheapest`: True is the `second`."""
    return [False, True] if choice == "cheapest" else [choice == second]


def competing(sites: Sites, conditions: Conditions) -> dict[Configuration, Bools]:
    """Marks where each configuration competes. Those that compete nowhere are left out."""
    settings = conditions.settings
    windy = _wind_may_pay(sites, conditions)
    has_hydro = hydro_limit_kw(sites, settings) > 0
    needed_kwh = sites.mean_kw * HOURS_PER_YEAR
    needed_t = fuel.feedstock_t(sites.mean_kw, HOURS_PER_YEAR, needed_kwh, settings.biomass)
    has_feedstock = sites.feedstock_t >= _LEAST_FEEDSTOCK_SHARE * needed_t
    needs = np.array([windy, has_hydro, has_feedstock])
    somewhere = np.count_nonzero(needs, axis=1) > 0
    found = {}
    for configuration in allowed(settings):
        needed = np.array(
            [configuration.wind, configuration.hydro, configuration.engine == BIOMASS]
        )
        if not somewhere[needed].all():
            continue
        here = needs[needed].all(axis=0)
        if configuration.engine:
            rating_kw = least_kw(configuration, sites, settings)
            here &= rating_kw >= (
                least_engine_kw(sites, settings) if configuration.battery else sites.peak_kw
            )
            here &= (not configuration.battery) | (rating_kw <= _OVERSIZED * sites.peak_kw)
        if configuration.hydro and not configuration.battery:
            here &= least_kw(configuration, sites, settings) <= hydro_limit_kw(sites, settings)
        if here.any():
            found[configuration] = here
    return found


def least_kw(configuration: Configuration, sites: Sites, settings: PlantSettings) -> Floats:
    """Rates the least engine beside a battery, or a firm source that carries the peak alone."""
    if configuration.battery:
        return engine_kw(configuration.engine, least_engine_kw(sites, settings), settings)
    kw = sites.peak_kw / plant.rotating_efficiency(sites.dc, False, settings)
    if configuration.hydro:
        return kw / plant.hydro_line_efficiency(sites, settings)
    return engine_kw(configuration.engine, kw, settings)


class SizeBounds(NamedTuple):
    """What bounds a configuration's sizes at each site, for each kW of mean grown load."""

    least_kw: Floats
    most_engine_kw: Floats
    least_wind_kw: Floats
    most_hydro_kw: Floats


def limits(configuration: Configuration, sites: Sites, conditions: Conditions) -> SizeBounds:
    """Finds the limits that the catalogue, the peak and the water set; 0 for a part it lacks."""
    settings, load_kw = conditions.settings, conditions.grown_kw(sites)
    least = (
        least_kw(configuration, sites, settings)
        if configuration.engine or not configuration.battery
        else 0.0
    )
    most_engine = np.minimum(
        most_engine_kw(configuration.engine, settings) / load_kw, _MOST[plant.ENGINE]
    )
    most_hydro = np.minimum(hydro_limit_kw(sites, settings) / load_kw, _MOST[plant.HYDRO])
    return SizeBounds(
        least / load_kw,
        most_engine * (configuration.engine != NO_ENGINE),
        settings.wind.unit_kw * configuration.wind / load_kw,
        most_hydro * configuration.hydro,
    )


def ranges(configuration: Configuration, limit: SizeBounds) -> tuple[Floats, Floats, Floats]:
    """Returns the search's start, lower and upper bounds, for each kW of mean grown load."""
    parts, (least, most_engine, least_wind, most_hydro) = configuration.parts, limit
    if not configuration.battery:
        fixed = least[:, None] * parts
        return fixed, fixed, fixed
    start, lower, upper = (
        np.tile(x * parts, (len(least), 1)) for x in (_SOLAR_START, _LEAST, _MOST)
    )
    upper[:, plant.ENGINE], upper[:, plant.HYDRO] = most_engine, most_hydro
    lower = np.minimum(lower, upper)
    lower[:, plant.ENGINE] = np.maximum(lower[:, plant.ENGINE], least)
    lower[:, plant.WIND] = np.maximum(lower[:, plant.WIND], least_wind)
    upper = np.maximum(lower, upper)
    if configuration.wind:
        start[:, : plant.ENGINE] *= 0.6
    if configuration.hydro:
        start[:, : plant.ENGINE] *= np.maximum(1 - most_hydro, 0.15)[:, None]
    return np.clip(start, lower, upper), lower, upper


def for_dark_season(
    configuration: Configuration, start: Floats, sun: Ints, conditions: Conditions
) -> Floats:
    """Enlarges starting sizes where the profiles `sun` have a dark month and no engine helps."""
    if configuration.engine or not configuration.battery:
        return start
    worst = _by_profile(sun, conditions, _worst_month)
    darkness = np.clip(_TROPICAL_WORST_MONTH / np.maximum(worst, 1e-9), 1, 25)
    return start * darkness[:, None] ** (_DARK_WITH_HYDROGEN if configuration.hydrogen else _DARK)


def ladder(configuration: Configuration, conditions: Conditions, *, fine: bool) -> Floats:
    """Lists the factors on a search's start that are tried first, as (starts, SIZE_COUNT)."""
    # A genset that follows the load is searched near the solar plant. Its other valley, of much
    # fuel and little storage, is left to cycle charging.
    valleys = configuration.cycle_charging or configuration.engine == BIOMASS or conditions.grid
    if not (configuration.battery and valleys) or (fine and not configuration.engine):
        return np.ones((1, plant.SIZE_COUNT))
    engines = _ENGINE_LADDER if configuration.engine and not fine else (1.0,)
    steps = np.array([*product(_FINE_LADDER if fine else _BATTERY_LADDER, engines)])
    factors = np.ones((len(steps), plant.SIZE_COUNT))
    factors[:, [plant.BATTERY, plant.ENGINE]] = steps
    if not fine:
        least = _ARRAY_BESIDE_GRID if conditions.grid else _ARRAY_ALONE
        factors[:, plant.PV] = np.interp(steps[:, 0], [0, 1], [least, 1])
    return factors


def _wind_may_pay(sites: Sites, conditions: Conditions) -> Bools:
    settings, terms = conditions.settings, conditions.settings.finance
    if not sites.wind_profile.any():
        return np.zeros(len(sites.wind_profile), dtype=bool)
    wind, pv, battery = settings.wind, settings.pv, settings.battery
    wind_usd = wind.cost_per_kw * finance.lifetime_factor(wind.life_years, wind.upkeep_share, terms)
    pv_usd = pv.cost_per_kwp * finance.lifetime_factor(pv.life_years, pv.upkeep_share, terms)
    life = battery.lithium.calendar_life_years
    battery_usd = battery.cost_per_kwh * finance.lifetime_factor(life, battery.upkeep_share, terms)
    sun_kwh = (
        _by_profile(sites.pv_profile, conditions, _worst_month) * HOURS_PER_YEAR * sites.pv_scale
    )
    wind_kwh = _by_profile(sites.wind_profile, conditions, np.sum) * sites.wind_scale
    stored_usd = pv_usd / np.maximum(sun_kwh, 1) + battery_usd / (0.7 * DAYS_PER_YEAR)
    return (wind_kwh > 0) & (wind_usd <= _DEAREST_WIND * stored_usd * wind_kwh)


def _worst_month(hours: Floats) -> float:
    return hours.reshape(12, -1).mean(axis=1).min()


def _by_profile(keys: Ints, conditions: Conditions, measure: Callable[[Floats], float]) -> Floats:
    """Applies a measure to each site's hourly profile; 0 where it has none."""
    unique, which = np.unique(keys, return_inverse=True)
    profiles = conditions.profiles
    return np.array([measure(profiles[key]) if key in profiles else 0.0 for key in unique])[which]
