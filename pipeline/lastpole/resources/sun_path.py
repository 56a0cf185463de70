"""Finds where the sun stands in each hour, and what reaches the top of the atmosphere."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from pvlib import irradiance, solarposition

from lastpole.common.schema import DAYS_PER_YEAR, Floats
from lastpole.resources.hourly_year import DAY_OF_HOUR, MIDDLE_OF_HOUR

_DAYS = np.arange(1, DAYS_PER_YEAR + 1)


@dataclass(frozen=True)
class SunPath:
    """The sun at the middle of each of 8,760 hours, seen from one latitude."""

    lat: float
    zenith_deg: Floats
    azimuth_deg: Floats


@lru_cache(maxsize=64)
def sun_path(lat: float, clock_ahead_h: float | None = None) -> SunPath:
    """Places the sun by Spencer (1971): in solar time, or on a clock ahead of mean solar time."""
    hour = MIDDLE_OF_HOUR
    if clock_ahead_h is not None:
        hour = hour - clock_ahead_h + solarposition.equation_of_time_spencer71(DAY_OF_HOUR) / 60
    angle, north = np.radians(15 * (hour - 12)), np.radians(lat)
    declination = solarposition.declination_spencer71(DAY_OF_HOUR)
    zenith = solarposition.solar_zenith_analytical(north, angle, declination)
    azimuth = solarposition.solar_azimuth_analytical(north, angle, declination, zenith)
    return SunPath(lat, np.degrees(zenith), np.degrees(azimuth))


def above_atmosphere_kwh_m2(lat: ArrayLike) -> Floats:
    """Returns each day's sunshine on a level surface above the air, on a new last axis."""
    north = np.radians(np.asarray(lat, dtype=float))[..., None]
    declination = solarposition.declination_spencer71(_DAYS)
    sunset = np.arccos(np.clip(-np.tan(north) * np.tan(declination), -1, 1))
    height = np.cos(north) * np.cos(declination) * np.sin(sunset)
    height += sunset * np.sin(north) * np.sin(declination)
    return 24 / np.pi * irradiance.get_extra_radiation(_DAYS) / 1000 * height
