"""Converts a mean wind speed to a turbine's hourly output."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import HOURS_PER_YEAR, Floats
from lastpole.inputs.tables import Layers
from lastpole.resources import weather
from lastpole.resources.hourly_year import persistent_noise, quantiles
from lastpole.resources.resource_result import ResourceResult, nodata_notes
from lastpole.settings.sections.resources import WindResource

_AIR_SCALE_HEIGHT_M = 10_000
_TABLE_POINTS = 128


def wind(
    communities: pd.DataFrame, elevation_m: Floats, layers: Layers, settings: WindResource
) -> ResourceResult:
    """Finds each site's wind. Its level is the raster's, the table's or the measured year's.

    The hours come from the measured year, or are modelled. Thin air counts as slower wind.
    """
    hours = _measured_hours(layers)
    speed, notes = _hub_speed_m_s(communities, hours, layers, settings)
    effective_m_s = speed * np.exp(-elevation_m / _AIR_SCALE_HEIGHT_M / 3)
    windy = effective_m_s >= settings.min_speed_m_s
    if not windy.any():
        return ResourceResult({"wind_m_s": speed}, notes=notes)
    pattern = modelled_hours(settings) if hours is None else hours / hours.mean()

    # A site takes the year of the step above its own speed, so that it never exceeds the rating.
    steps = np.log(effective_m_s[windy] / settings.min_speed_m_s) / np.log1p(settings.speed_step)
    used, which = np.unique(np.floor(steps).astype(np.int64) + 1, return_inverse=True)
    speeds = settings.min_speed_m_s * (1 + settings.speed_step) ** used
    years = np.array([output_share(mean * pattern, settings) for mean in speeds], dtype=np.float32)
    shared = np.maximum(years.mean(axis=1, dtype=float), 1e-9)[which]
    key, scale = np.zeros(len(speed), dtype=np.int64), np.full(len(speed), np.nan)
    key[windy] = -used[which]
    scale[windy] = np.minimum(_capacity_factor(effective_m_s[windy], pattern, settings) / shared, 1)
    columns = {"wind_m_s": speed, "wind_profile": key, "wind_scale": scale}
    return ResourceResult(
        columns, {-int(step): year for step, year in zip(used, years, strict=True)}, notes
    )


def output_share(speed_m_s: Floats, settings: WindResource) -> Floats:
    """Reads a turbine's output off its power curve, as a share of its rating, after losses."""
    speeds, shares = np.transpose(settings.power_curve)
    return np.interp(speed_m_s, speeds, shares, left=0, right=0) * (1 - settings.loss)


def modelled_hours(settings: WindResource) -> Floats:
    """Models hourly speeds with a mean of 1: a Weibull distribution, ordered into spells."""
    swings = [
        persistent_noise(np.exp(-1 / hours), (HOURS_PER_YEAR,), seed)
        for seed, hours in enumerate(settings.spell_hours)
    ]
    speeds = (-np.log1p(-quantiles(np.sum(swings, axis=0)))) ** (1 / settings.weibull_shape)
    return speeds / speeds.mean()


def _measured_hours(layers: Layers) -> Floats | None:
    if layers.weather is None:
        return None
    hours = weather.in_solar_time(layers.weather, "wind_m_s")
    return hours if np.isfinite(hours).all() and hours.any() else None


def _hub_speed_m_s(
    communities: pd.DataFrame, hours: Floats | None, layers: Layers, settings: WindResource
) -> tuple[Floats, tuple[Notice, ...]]:
    def to_hub(height_m: float) -> float:
        return (settings.hub_height_m / height_m) ** settings.shear_exponent

    speed = communities["given_wind_m_s"].to_numpy()
    notes: tuple[Notice, ...] = ()
    if layers.wind is not None:
        sample = layers.wind.sample(communities["lon"].to_numpy(), communities["lat"].to_numpy())
        mapped = sample.values.mean(axis=1)
        speed = np.where(np.isnan(mapped), speed, mapped)
        notes = nodata_notes(sample, "wind")
    at_station = np.nan if hours is None else hours.mean() * to_hub(settings.measured_height_m)
    return np.where(np.isnan(speed), at_station, speed * to_hub(settings.data_height_m)), notes


def _capacity_factor(mean_m_s: Floats, pattern: Floats, settings: WindResource) -> Floats:
    table = np.linspace(settings.min_speed_m_s, settings.power_curve[-1][0], _TABLE_POINTS)
    return np.interp(mean_m_s, table, [output_share(v * pattern, settings).mean() for v in table])
