"""Finds each site's sunshine, and the hourly PV year that it shares with sites like it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import DAYS_IN_MONTH, DAYS_PER_YEAR, Floats, Ints
from lastpole.inputs.parsing.solar_noon import noon_hour
from lastpole.inputs.tables import Layers, Raster
from lastpole.resources import climate, pv, seasons, weather
from lastpole.resources.elevation import LAPSE_K_PER_M
from lastpole.resources.resource_result import ResourceResult, counted, nodata_notes
from lastpole.settings.sections.resources import ResourceSettings

_FAR_CLIMATE_KM = 500
_FAR_STATION_H = 1.0


@dataclass(frozen=True)
class _SharedYears:
    """Some PV years with their keys; `which` each site takes, and how much sunnier the site is."""

    years: Sequence[pv.PvYear]
    keys: Ints
    which: Ints
    light: Floats
    notes: tuple[Notice, ...]


def solar(
    communities: pd.DataFrame, elevation_m: Floats, layers: Layers, settings: ResourceSettings
) -> ResourceResult:
    """Finds each site's PV year: from the measured weather if there is any, else modelled.

    Air that is modelled from latitude is that of sea level, so each site is cooled for its height.
    """
    measured_air = layers.weather is not None and layers.weather["temperature_c"].notna().all()
    at_sea_level = settings.air.mean_c is None and not measured_air
    cooler_k = LAPSE_K_PER_M * elevation_m * at_sea_level
    gain = 1 - settings.sun.power_per_kelvin * cooler_k
    if layers.weather is None:
        shared = _modelled(communities, gain, layers, settings)
    else:
        shared = _measured(communities, layers.weather, layers, settings)

    def at_sites(figure: str) -> Floats:
        return _each(shared.years, figure)[shared.which]

    columns = {
        "pv_profile": shared.keys[shared.which],
        "pv_scale": shared.light * gain,
        "pv_kwh_kwp_year": at_sites("pv_kwh_kwp_year") * shared.light * gain,
        "ghi_kwh_m2_year": at_sites("ghi_kwh_m2_year") * shared.light,
        "worst_month_kwh_m2_day": at_sites("worst_month_kwh_m2_day") * shared.light,
        "min_temperature_c": at_sites("min_temperature_c") - cooler_k,
        "max_cell_temperature_c": at_sites("max_cell_temperature_c") - cooler_k,
    }
    profiles = {int(key): year.kw for key, year in zip(shared.keys, shared.years, strict=True)}
    return ResourceResult(columns, profiles, shared.notes)


def _measured(
    communities: pd.DataFrame, year: pd.DataFrame, layers: Layers, settings: ResourceSettings
) -> _SharedYears:
    """Makes a PV year for each band of latitude. A year in UTC shows its longitude by its noon."""
    lon, lat = communities["lon"].to_numpy(), communities["lat"].to_numpy()
    bands, which = np.unique(climate.centre_lat(climate.cell_of(lon, lat)), return_inverse=True)
    years = [pv.simulate(weather.measured(year, x, settings.air), settings.sun) for x in bands]

    apart_h = (noon_hour(year["ghi_w_m2"]) + lon / 15) % 24 - 12
    elsewhere = (np.abs(apart_h) > _FAR_STATION_H) & layers.weather_in_utc
    notes = counted(
        "resources.weather_elsewhere", elsewhere, file="weather", setting="inputs.weather_clock"
    )
    if layers.irradiance is not None:
        notes += (notice("resources.irradiance_unused", file="irradiance"),)
    return _SharedYears(
        years, _key(np.rint(bands).astype(np.int64)), which, np.ones(len(lon)), notes
    )


def _modelled(
    communities: pd.DataFrame, gain: Floats, layers: Layers, settings: ResourceSettings
) -> _SharedYears:
    """Makes a PV year for each climate cell, pattern of months and step of yearly sunshine."""
    lon, lat = communities["lon"].to_numpy(), communities["lat"].to_numpy()
    cell, sun, world = climate.cell_of(lon, lat), settings.sun, climate.world()
    ghi, patterns, pattern, notes = _given(
        communities, cell, layers.irradiance, sun.season_tolerance
    )

    atlas_kwh = communities["given_pv_kwh_kwp_year"].to_numpy() / sun.atlas_ac_efficiency / gain
    by_yield = np.isnan(ghi) & (atlas_kwh > 0)
    ghi[by_yield] = atlas_kwh[by_yield] / _yield_per_ghi(cell[by_yield], settings)
    unknown = np.isnan(ghi)
    ghi[unknown] = world.ghi_kwh_m2_year(lon[unknown], lat[unknown])
    notes += counted("resources.no_irradiance", unknown, file="irradiance")
    far = world.source_cell_km[cell] > _FAR_CLIMATE_KM
    notes += counted("resources.far_climate", far, file="weather", km=_FAR_CLIMATE_KM)

    ratio = ghi / np.sum(patterns * DAYS_IN_MONTH, axis=1)[pattern]
    level = np.rint(np.log(ratio) / np.log1p(sun.level_step)).astype(np.int64)
    watt_hours = np.rint(patterns * 1000).astype(np.int64)
    keys = _key(_key(*watt_hours.T)[pattern], cell, level)
    keys, first, which = np.unique(keys, return_index=True, return_inverse=True)
    months = watt_hours[pattern[first]] / 1000 * (1 + sun.level_step) ** level[first, None]
    years = [_year(*each, settings) for each in zip(cell[first], months, strict=True)]
    light = ghi / _each(years, "ghi_kwh_m2_year")[which]
    light[by_yield] = (atlas_kwh / _each(years, "pv_kwh_kwp_year")[which])[by_yield]
    return _SharedYears(years, keys, which, light, notes)


def _given(
    communities: pd.DataFrame, cell: Ints, raster: Raster | None, tolerance: float
) -> tuple[Floats, Floats, Ints, tuple[Notice, ...]]:
    """Reads yearly GHI (kWh/m2) from the raster or else the table.

    Also returns the patterns of months, which of them each site has, and notes.
    """
    stated = communities["given_ghi_kwh_m2_year"].to_numpy()
    ghi = np.where(stated > 0, stated, np.nan)
    patterns, pattern = climate.world().monthly_kwh_m2_day, cell.copy()
    if raster is None:
        return ghi, patterns, pattern, ()
    sample = raster.sample(communities["lon"].to_numpy(), communities["lat"].to_numpy())
    monthly = sample.values.shape[1] == len(DAYS_IN_MONTH)
    daily = np.average(sample.values, axis=1, weights=DAYS_IN_MONTH if monthly else None)
    valid = daily > 0
    ghi[valid] = daily[valid] * DAYS_PER_YEAR
    if monthly:
        own, which = seasons.patterns(sample.values[valid], cell[valid], raster, tolerance)
        pattern[valid] = len(patterns) + which
        patterns = np.vstack([patterns, own])
    return ghi, patterns, pattern, nodata_notes(sample, "irradiance")


def _year(cell: int, monthly_kwh_m2_day: Floats, settings: ResourceSettings) -> pv.PvYear:
    return pv.simulate(weather.modelled(cell, monthly_kwh_m2_day, settings), settings.sun)


def _yield_per_ghi(cell: Ints, settings: ResourceSettings) -> Floats:
    cells, which = np.unique(cell, return_inverse=True)
    years = [_year(one, climate.world().monthly_kwh_m2_day[one], settings) for one in cells]
    return (_each(years, "pv_kwh_kwp_year") / _each(years, "ghi_kwh_m2_year"))[which]


def _key(*parts: Ints) -> Ints:
    """Hashes each row's parts, after FNV-1a, to a positive number that survives as a float."""
    key = np.full(len(parts[0]), 0xCBF29CE484222325, dtype=np.uint64)
    for part in parts:
        key = (key ^ part.astype(np.uint64)) * np.uint64(0x100000001B3)
    return (key % np.uint64(2**53 - 1)).astype(np.int64) + 1


def _each(years: Sequence[pv.PvYear], figure: str) -> Floats:
    return np.array([getattr(year, figure) for year in years], dtype=float)
