"""Converts a year of weather to the hourly output of one kWp, with pvlib."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from pvlib import iam, irradiance, pvsystem, temperature

from lastpole.common.schema import Floats
from lastpole.resources.hourly_year import DAY_OF_HOUR, daily_kwh, monthly_mean
from lastpole.resources.weather import Weather
from lastpole.settings.sections.resources import Sun


@dataclass(frozen=True)
class PvYear:
    """What a new array of one kWp gives in each hour, and the year's figures."""

    kw: Floats
    ghi_kwh_m2_year: float
    pv_kwh_kwp_year: float
    worst_month_kwh_m2_day: float
    min_temperature_c: float
    max_cell_temperature_c: float


def tilt_deg(lat: ArrayLike, sun: Sun) -> Floats:
    """Returns the tilt that was set, or about the one that catches most in a year."""
    best = 3.7 + 0.69 * np.abs(lat)
    return best if sun.tilt_deg is None else np.full_like(best, sun.tilt_deg)


def dc_share(light_w_m2: ArrayLike, cell_c: ArrayLike, sun: Sun) -> Floats:
    """Returns output over rating by PVWatts, after heat, dust, tolerance and cables."""
    kept = (1 - sun.soiling_loss) * (1 - sun.tolerance_loss) * (1 - sun.wiring_loss)
    return pvsystem.pvwatts_dc(light_w_m2, cell_c, kept, sun.power_per_kelvin)


def simulate(weather: Weather, sun: Sun) -> PvYear:
    """Models one kWp: Erbs splits the light, Hay and Davies tilt it, Faiman warms the cells."""
    path, lit = weather.path, weather.ghi_w_m2 != 0  # the nights need no model
    ghi, zenith, day = weather.ghi_w_m2[lit], path.zenith_deg[lit], DAY_OF_HOUR[lit]
    tilt, facing = float(tilt_deg(path.lat, sun)), 180.0 if path.lat >= 0 else 0.0
    angles = (tilt, facing, zenith, path.azimuth_deg[lit])
    split, top = irradiance.erbs(ghi, zenith, day), irradiance.get_extra_radiation(day)
    # Only a measured year whose clock or place is amiss has more beam than the sun can give.
    beam = np.minimum(split["dni"], top)
    plane = irradiance.get_total_irradiance(
        *angles, beam, ghi, split["dhi"], dni_extra=top, albedo=sun.albedo, model="haydavies"
    )
    in_plane, absorbed = np.zeros((2, len(lit)))
    in_plane[lit], passed = plane["poa_global"], iam.martin_ruiz(irradiance.aoi(*angles))
    absorbed[lit] = plane["poa_direct"] * passed + plane["poa_diffuse"]
    cell_c = temperature.faiman(in_plane, weather.temperature_c)
    kw = np.maximum(dc_share(absorbed, cell_c, sun), 0)
    months = monthly_mean(daily_kwh(in_plane))
    daily_high_c = monthly_mean(cell_c.reshape(-1, 24).max(axis=1))
    return PvYear(
        kw=kw.astype(np.float32),
        ghi_kwh_m2_year=float(weather.ghi_w_m2.sum() / 1000),
        pv_kwh_kwp_year=float(kw.sum()),
        worst_month_kwh_m2_day=float(months.min()),
        min_temperature_c=weather.min_temperature_c,
        max_cell_temperature_c=float(daily_high_c[months.argmin()]),
    )
