"""Reads one measured year of sun, temperature and wind."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from lastpole.common.schema import HOURS_PER_YEAR, Floats
from lastpole.inputs.checks import plausibility, unused_columns
from lastpole.inputs.parsing import clocks, units, values
from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import open_sheets
from lastpole.inputs.parsing.solar_noon import noon_hour
from lastpole.inputs.parsing.time_series import (
    check_one_row_a_time,
    filled,
    hourly_means,
    is_whole,
    series_rows,
)
from lastpole.inputs.tables import WEATHER

_SPEC = LayerSpec(
    {
        **clocks.FIELDS,
        "time": f"{clocks.FIELDS['time']} column_1",
        "ghi": "ghi(wm2|whm2|kwm2)? gh swgdn.* allsky_sfc_sw_dwn global_horizontal.* "
        "shortwave_radiation.* irradiance(wm2|surface)?",
        "in_plane": "gi",
        "beam": "gbi (irradiance_direct|direct_radiation)(k?wm2)?",
        "diffuse": "gdi (irradiance_diffuse|diffuse_radiation)(k?wm2)?",
        "reflected": "gri",
        "temperature": "t2m.* temp(erature)?(air|2m)?(c|degc|k)? air_temp(erature)?c? tamb "
        "temperatura",
        "wind": "ws10m wind_speed(10m)?(ms)? wind_ms ws",
    },
    needs=(("ghi", "in_plane", "beam"),),
    by_unit=("ghi", "temperature", "wind"),
)
_PEAK_W_M2 = (200, 1600)
_TWILIGHT_W_M2, _CLEAR_NOON_W_M2 = 100, 1000


def read_weather(log: FileLog, at: tuple[float, float] | None) -> tuple[pd.DataFrame, bool]:
    """Reads the WEATHER year, and whether it is in UTC, which the sun `at` the sites may tell."""
    sheets = open_sheets(log, _SPEC)
    for sheet in sheets:
        clocks.find_by_values(sheet)
    field = next((f for f in ("ghi", "in_plane") if sheets and f in sheets[0].headings), "beam")
    rows = series_rows(log, sheets, field)
    unused_columns.report(log, rows.sheet)
    _check_horizontal(rows, field)
    sun, clock = _sunshine(rows, field), clocks.read_clock(rows)
    stamps = clock.stamps
    if stamps is None:
        stamps = clocks.by_position(log, sun, log.options.step_minutes)
        if rows.sheet.unused():
            log.note("no_dates")
    check_one_row_a_time(rows, stamps, sun)
    temperature = _measured(rows, "temperature", -90, 340)
    temperature = np.where(temperature > 150, temperature - 273.15, temperature)
    remedy = f'If it is in Fahrenheit, set {log.key("units")} = {{ temperature = "F" }}'
    rows.refuse_any("temperature", temperature > 60, "is too hot for Celsius", remedy)
    columns = {
        "ghi_w_m2": _dark_nights(log, stamps, _as_power(rows, field, sun, stamps)),
        "temperature_c": temperature[rows.kept],
        "wind_m_s": _measured(rows, "wind", 0, 200)[rows.kept],
    }
    log.stop_if_problems()
    year = WEATHER.frame({name: _year(log, stamps, v, name) for name, v in columns.items()})
    ghi, key = year["ghi_w_m2"].to_numpy(), log.key("units")
    plausibility.check_wind(log, year["wind_m_s"].mean(), f'{key} = {{ wind = "km/h" }}')
    if ghi.reshape(-1, 24).mean(axis=0).min() > _TWILIGHT_W_M2:
        raise log.refusal("its sun shines all night", "Check the column of sunshine, and the times")
    if at is not None:
        plausibility.check_sunshine(log, ghi.sum() / 1000, *at, key)
    in_utc = _in_utc(log, clock, ghi, None if at is None else at[0])
    log.total(f"A year of {ghi.sum() / 1000:,.0f} kWh/m2, in {'UTC' if in_utc else 'local time'}.")
    return year, in_utc


def _sunshine(rows: Rows, field: str) -> Floats:
    """Reads the kept rows' sunshine on the horizontal, or sums it from its parts."""
    sun = _measured(rows, field, -50, np.inf).clip(min=0)
    if field == "beam":
        if not rows.has("diffuse"):
            cause = f"column {rows.heading(field)} is only the direct part of the sunshine"
            raise rows.log.refusal(cause, "Give the global sunshine on the horizontal, as ghi")
        sun = sun + _measured(rows, "diffuse", -50, np.inf).clip(min=0)
        sun += np.nan_to_num(_measured(rows, "reflected", -50, np.inf))
    return sun[rows.kept]


def _as_power(rows: Rows, field: str, sun: Floats, stamps: pd.DatetimeIndex) -> Floats:
    """Gives sunshine in W/m2. Its unit is in its heading, or else in the lines above the table."""
    log, unit = rows.log, rows.unit(field)
    if unit is None:
        said = re.findall(r"(?i)\b[km]?(?:wh?|j) ?(?:/ ?c?m\^?[2²]|m-2)", rows.sheet.table.preamble)
        if len(named := {units.split(f"x ({text})")[1] for text in said}) == 1 and (
            unit := named.pop()
        ):
            sun, rows.sheet.units_read[field] = sun * unit.size, unit.name
    if unit is None and np.nanmax(sun, initial=0) < _PEAK_W_M2[1] / 1000:
        sun, rows.sheet.units_read[field] = sun * 1000, "kW/m2"
    step, given = clocks.step_of(stamps), np.nanmax(sun, initial=0)

    def per_hour(unit: units.Unit | None) -> float:
        return 1.0 if unit is None or unit.name in ("W/m2", "kW/m2") else 60 / step

    if unit is not None and unit.name not in ("W/m2", "kW/m2"):
        log.fact(f"Sunshine is energy in each step of {step:g} minutes.")
    if not _PEAK_W_M2[0] <= (peak := given * per_hour(unit)) <= _PEAK_W_M2[1]:
        written = given / (unit.size if unit else 1)
        others = (units.UNITS[name] for name in units.choices(units.UNITS["W/m2"]))
        likely = min(others, key=lambda u: abs(written * u.size * per_hour(u) - _CLEAR_NOON_W_M2))
        cause = f"column {rows.heading(field)} peaks at {peak:g}, so it is not GHI in W/m2"
        remedy = f'Give its unit, as in {log.key("units")} = {{ {field} = "{likely.name}" }}'
        raise log.refusal(cause, remedy)
    return sun * per_hour(unit)


def _dark_nights(log: FileLog, stamps: pd.DatetimeIndex, ghi: Floats) -> Floats:
    """Takes blanks for 0 where a station leaves its nights blank, on days when it is working."""
    series = pd.Series(ghi)
    if series.isna().groupby(stamps.hour).mean().max() < 0.9:
        return ghi
    is_dark = ~(series.groupby([stamps.month, stamps.hour]).transform("max") > _TWILIGHT_W_M2)
    is_working = series.groupby(stamps.normalize()).transform("count") > 0
    log.fact("Blank hours of the night are taken as 0.")
    return series.mask(series.isna() & is_dark & is_working, 0).to_numpy()


def _check_horizontal(rows: Rows, field: str) -> None:
    """Refuses irradiance on a sloping plane, as PVGIS's G(i), which is GHI only at a slope of 0."""
    heading = rows.heading(field)
    if not re.fullmatch(r"G\w?\(i\)|irradiance_direct.*", heading) and field != "in_plane":
        return None
    slope = re.search(
        r"(?i)(?:slope|tilt)(?: value)?\W*?(\d+(?:\.\d+)?|-)", rows.sheet.table.preamble
    )
    if re.search(r"(?i)tracking\W*[12]", rows.sheet.table.preamble) or (slope and slope[1] == "-"):
        plane = "that tracks the sun"
    elif slope is None:
        return rows.log.caution("no_slope", heading=heading)
    elif float(slope[1]) == 0:
        return None
    else:
        plane = f"at a slope of {slope[1]} degrees"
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
    given = values.parse_numbers(rows.column(field)).values if rows.has(field) else found
    gap = ~rows.kept | (given <= -99) | (given == 9999)
    rows.refuse_any(field, ~gap & ((found < low) | (found > high)), "is impossible")
    return np.where(gap, np.nan, found)


def _in_utc(log: FileLog, clock: clocks.Clock, ghi: Floats, lon: float | None) -> bool:
    """Tells the clock: by the times' zone, the setting, the file's words, or the sun."""
    noon = noon_hour(ghi)
    off_local, off_utc = (abs((noon + shift) % 24 - 12) for shift in (0, (lon or 0) / 15))
    if clock.is_zoned:
        in_utc = True
    elif log.settings.weather_clock != "auto":
        in_utc = log.settings.weather_clock == "utc"
    elif clock.in_utc is None:
        in_utc = bool(off_utc < off_local)
    else:  # a file in UTC may well mention the local time
        in_utc = clock.in_utc or bool(off_utc < 1 < off_local - off_utc)
    if lon is not None and (off_utc if in_utc else off_local) > 2:
        name = "UTC" if in_utc else "local time"
        log.caution("noon", hour=round(noon, 1), clock=name, setting="inputs.weather_clock")
    return in_utc
