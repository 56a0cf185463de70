"""Reads one measured year of sun, temperature and wind."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from lastpole.common.schema import HOURS_PER_YEAR, Floats
from lastpole.inputs.parsing import clocks
from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import open_sheets
from lastpole.inputs.parsing.solar_noon import noon_hour
from lastpole.inputs.parsing.time_series import filled, hourly_means, is_whole, series_rows
from lastpole.inputs.tables import WEATHER

_SPEC = LayerSpec(
    {
        **clocks.FIELDS,
        "time": f"{clocks.FIELDS['time']} column_1",
        "ghi": "ghi(wm2|whm2|kwm2)? gh swgdn.* allsky_sfc_sw_dwn global_horizontal.* "
        "shortwave_radiation.* irradiance(wm2|surface)?",
        "in_plane": "gi",
        "beam": "gbi",
        "diffuse": "gdi",
        "reflected": "gri",
        "temperature": "t2m.* temp(erature)?(air|2m)?(c|degc|k)? air_temp(erature)?c? tamb",
        "wind": "ws10m wind_speed(10m)?(ms)? wind_ms ws",
    },
    needs=(("ghi", "in_plane", "beam"), ("ghi", "in_plane", "diffuse")),
)
_PEAK_W_M2 = (200, 1600)


def read_weather(log: FileLog, lon: float | None) -> tuple[pd.DataFrame, bool]:
    """Reads the WEATHER year, and whether it is in UTC, which the sun at `lon` may tell."""
    sheets = open_sheets(log, _SPEC)
    field = next((f for f in ("ghi", "in_plane") if sheets and f in sheets[0].headings), "beam")
    rows = series_rows(log, sheets, field)
    _check_horizontal(rows, field)
    ghi = _measured(rows, field, -50, 2000).clip(min=0)
    if field == "beam":
        ghi = ghi + _measured(rows, "diffuse", -50, 2000).clip(min=0)
        ghi += np.nan_to_num(_measured(rows, "reflected", -50, 2000))
    if np.nanmax(ghi, initial=0) < _PEAK_W_M2[1] / 1000:
        log.fact("Irradiance in kW/m2.")
        ghi = ghi * 1000
    if not _PEAK_W_M2[0] <= (peak := np.nanmax(ghi, initial=0)) <= _PEAK_W_M2[1]:
        cause = f"column {rows.heading(field)} peaks at {peak:g}, so it is not GHI in W/m2"
        raise log.refusal(cause, "Convert it to W/m2")
    temperature = _measured(rows, "temperature", -90, 340)
    temperature = np.where(temperature > 150, temperature - 273.15, temperature)
    rows.refuse_any("temperature", temperature > 60, "is too hot for Celsius", "Convert it")
    clock = clocks.read_clock(rows)
    stamps = clock.stamps
    if stamps is None:
        stamps = clocks.by_position(log, ghi[rows.kept], log.options.step_minutes)
        if rows.sheet.unused():
            log.note("no_dates")
    columns = {
        "ghi_w_m2": ghi,
        "temperature_c": temperature,
        "wind_m_s": _measured(rows, "wind", 0, 80),
    }
    log.stop_if_problems()
    year = WEATHER.frame(
        {name: _year(log, stamps, v[rows.kept], name) for name, v in columns.items()}
    )
    in_utc = _in_utc(log, clock.in_utc, year["ghi_w_m2"].to_numpy(), lon)
    total = year["ghi_w_m2"].sum() / 1000
    log.fact(f"A year of {total:,.0f} kWh/m2, in {'UTC' if in_utc else 'local time'}.")
    return year, in_utc


def _check_horizontal(rows: Rows, field: str) -> None:
    """Refuses PVGIS's irradiance on a sloping plane, G(i), which is GHI only at a slope of 0."""
    slope = re.search(r"(?i)slope\W*?(\d+(?:\.\d+)?|-)", rows.sheet.table.preamble)
    if field == "ghi" and not re.fullmatch(r"G\w?\(i\)", rows.heading(field)):
        return
    if slope is None:
        rows.log.caution("no_slope", heading=rows.heading(field))
    elif slope[1] == "-" or float(slope[1]) > 0:
        plane = "that tracks the sun" if slope[1] == "-" else f"at a slope of {slope[1]} degrees"
        cause = f"its irradiance is on a plane {plane}, not on the horizontal"
        raise rows.log.refusal(cause, "Download the series again, fixed and with a slope of 0")


def _year(log: FileLog, stamps: pd.DatetimeIndex, measured: Floats, name: str) -> Floats:
    """Makes 8,760 hourly means. Temperature and wind are NaN if they have too many gaps."""
    hours = hourly_means(log, stamps, measured, smooth=True)
    if is_whole(log, hours):
        return filled(log, hours, name)
    gaps = int(np.isnan(hours).sum())
    cause = f"{name} lacks {gaps:,} of the year's 8,760 hours"
    if name == "ghi_w_m2":
        remedy = "Give a whole year, nights too, or remove the file"
        if not np.isnan(hours).reshape(-1, 24).all(axis=0).any():
            enough = np.ceil(gaps / HOURS_PER_YEAR * 100) / 100
            remedy += f". To copy the nearest days instead, set inputs.max_gap_share = {enough:g}"
        raise log.refusal(cause, remedy)
    if gaps < HOURS_PER_YEAR:
        log.note("series_unused", series=name, count=gaps, setting="inputs.max_gap_share")
    return np.full(HOURS_PER_YEAR, np.nan)


def _measured(rows: Rows, field: str, low: float, high: float) -> Floats:
    """Reads a field's values, with loggers' codes for a gap, such as -999, as NaN."""
    found = rows.number(field, low=-np.inf)
    gap = ~rows.kept | (found <= -99) | (found == 9999)
    rows.refuse_any(field, ~gap & ((found < low) | (found > high)), "is impossible")
    return np.where(gap, np.nan, found)


def _in_utc(log: FileLog, named: bool | None, ghi: Floats, lon: float | None) -> bool:
    """Tells the clock: by the file, else the setting, else where the sun is highest at noon."""
    noon = noon_hour(ghi)
    off_local, off_utc = (abs((noon + shift) % 24 - 12) for shift in (0, (lon or 0) / 15))
    if named is None and log.settings.weather_clock != "auto":
        named = log.settings.weather_clock == "utc"
    in_utc = bool(off_utc < off_local) if named is None else named
    if lon is not None and (off_utc if in_utc else off_local) > 2:
        clock = "UTC" if in_utc else "local time"
        log.caution("noon", hour=round(noon, 1), clock=clock, setting="inputs.weather_clock")
    return in_utc
