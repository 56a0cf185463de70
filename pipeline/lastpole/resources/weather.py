"""Makes a year of hourly weather: modelled from monthly means and the climate, or as measured."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from lastpole.common.schema import DAYS_IN_MONTH, DAYS_PER_YEAR, Floats
from lastpole.inputs.parsing.solar_noon import noon_hour
from lastpole.resources import climate, sun_path
from lastpole.resources.hourly_year import (
    DAY_OF_HOUR,
    MIDDLE_OF_HOUR,
    MONTH_OF_DAY,
    daily_kwh,
    monthly_mean,
    persistent_noise,
    quantiles,
)
from lastpole.settings.sections.resources import Air, ResourceSettings, Sun

_CANDIDATE_MONTHS = 400
_SPELL_DAYS = (2, 3, 5, 8)
_LEVELLING_ROUNDS = 25
_HAURWITZ_EXTINCTION = 0.059
_WARMEST_DAY, _WARMEST_HOUR = 200, 15


@dataclass(frozen=True)
class Weather:
    """8,760 hours of local solar time, and the coldest air to design for."""

    path: sun_path.SunPath
    ghi_w_m2: Floats
    temperature_c: Floats
    min_temperature_c: float


def modelled(cell: int, monthly_kwh_m2_day: Floats, settings: ResourceSettings) -> Weather:
    """Models a year with these monthly means: the cell's spread of days, Haurwitz's hours."""
    path = sun_path.sun_path(float(climate.centre_lat(cell)))
    days = _days_kwh_m2(cell, monthly_kwh_m2_day, settings.sun)
    height = np.maximum(np.cos(np.radians(path.zenith_deg)), 1e-9)
    clear_sky = height * np.exp(-_HAURWITZ_EXTINCTION / height)
    ghi = clear_sky * np.repeat(days / np.maximum(daily_kwh(clear_sky), 1e-6), 24)
    return Weather(path, ghi, *_air(path.lat, settings.air))


def measured(year: pd.DataFrame, lat: float, air: Air) -> Weather:
    """Moves a WEATHER table by whole hours, so that the sun is highest nearest to 12:00."""
    path = sun_path.sun_path(lat, clock_ahead_h=noon_hour(year["ghi_w_m2"]) - 12 + _shift_h(year))
    ghi, given_c = (in_solar_time(year, column) for column in ("ghi_w_m2", "temperature_c"))
    modelled_c, coldest_c = _air(lat, air)
    known = np.isfinite(given_c)
    coldest_c = float(np.min(given_c[known], initial=np.inf if known.all() else coldest_c))
    return Weather(path, ghi, np.where(known, given_c, modelled_c), coldest_c)


def in_solar_time(year: pd.DataFrame, column: str) -> Floats:
    """Shifts one column of a WEATHER table to the nearest hour of local solar time."""
    return np.roll(year[column].to_numpy(), _shift_h(year))


def _shift_h(year: pd.DataFrame) -> int:
    return round(12 - noon_hour(year["ghi_w_m2"]))


def _days_kwh_m2(cell: int, monthly_kwh_m2_day: Floats, sun: Sun) -> Floats:
    """Draws each month's days from its histogram, scaled to its mean under the clearest sky."""
    world, top = climate.world(), sun_path.above_atmosphere_kwh_m2(climate.centre_lat(cell))
    order = _day_quantiles(sun.day_persistence)
    days = top * np.concatenate([world.clearness_at(cell, m, q) for m, q in enumerate(order)])
    for _ in range(_LEVELLING_ROUNDS):
        wanted = monthly_kwh_m2_day / np.maximum(monthly_mean(days), 1e-9)
        days = np.minimum(days * wanted[MONTH_OF_DAY], sun.max_clearness * top)
    return days


@cache
def _day_quantiles(persistence: float) -> list[Floats]:
    """Ranks each day's clearness within its month, with dull days in runs.

    One random month could be kind or cruel. Of many, this takes the one whose worst spells are
    most typical, and every site takes the same, so that neighbours do not differ by luck.
    """
    months = []
    for month, days in enumerate(DAYS_IN_MONTH):
        ranks = quantiles(persistent_noise(persistence, (days, _CANDIDATE_MONTHS), seed=month))
        spells = (sliding_window_view(ranks, span, axis=0).mean(axis=-1) for span in _SPELL_DAYS)
        statistics = np.array([trait for spell in spells for trait in (spell.min(0), spell.std(0))])
        z_scores = (statistics - statistics.mean(axis=1, keepdims=True)) / statistics.std(
            axis=1, keepdims=True
        )
        months.append(ranks[:, np.argmin(np.sum(z_scores**2, axis=0))])
    return months


def _air(lat: float, air: Air) -> tuple[Floats, float]:
    """Models hourly temperature (C) from latitude alone, and a rare cold dawn."""
    by_latitude = air.equator_c - air.fall_to_60_degrees_k * (lat / 60) ** 2
    season = np.cos(2 * np.pi * (DAY_OF_HOUR - _WARMEST_DAY) / DAYS_PER_YEAR)
    day = np.cos(2 * np.pi * (MIDDLE_OF_HOUR - _WARMEST_HOUR) / 24)
    mean_c = by_latitude if air.mean_c is None else air.mean_c
    hourly = mean_c + air.season_k_per_degree * lat * season + air.afternoon_k * day
    return hourly, float(hourly.min() - air.cold_snap_k - air.cold_snap_k_per_degree * abs(lat))
