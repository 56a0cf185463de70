"""Turns the rows of a time series into the hourly means of a year without 29 February."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import DAYS_IN_MONTH, HOURS_PER_YEAR, Floats
from lastpole.inputs.parsing import clocks, values
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows, Sheet
from lastpole.inputs.parsing.sheets import check_faults, whole

_MONTH_STARTS = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH
_LONGEST_STEP_MINUTES = 360


def series_rows(log: FileLog, sheets: list[Sheet], measured: str) -> Rows:
    """Returns the rows of the first sheet, less any legend below the `measured` field."""
    rows = next(whole(log, sheets), None)
    if rows is None:
        raise log.refusal("it has no rows", "Give a value for each hour")
    log.rows = rows.count
    check_faults(log, rows.faulty, rows.count, rows.first_fault)
    log.stop_if_problems()
    first = next((field for field in clocks.FIELDS if rows.has(field)), None)
    if first:  # words for a time, and no value, start a legend or another table
        has_value = rows.text(measured).notna().to_numpy()
        times = values.as_text(rows.column(first))
        is_timed = values.matches(times, r"^\d")
        is_legend = ~has_value & values.matches(times, r"^\pL") & (np.cumsum(is_timed) > 0)
        rows.kept &= has_value | (is_timed & (np.cumsum(is_legend) == 0))
        rows.kept &= ~values.matches(times, "(?i)^(total|sum)")
    if not rows.kept.any():
        raise log.refusal("it has no values", "Give a value for each hour")
    return rows


def check_one_row_a_time(rows: Rows, stamps: pd.DatetimeIndex, measured: Floats) -> None:
    """Refuses several different values for one time, unless a change of the clocks explains it."""
    distinct = pd.DataFrame({"time": stamps, "value": measured}).dropna().drop_duplicates()
    if (again := distinct["time"].duplicated()).sum() > max(1, len(distinct) / 1000):
        first = distinct["time"][again].iloc[0]
        cause = f"{again.sum():,} rows have the time of an earlier row, such as {first:%d %b %H:%M}"
        remedy = "Give one row for each time: of one place, with the time of day in full"
        raise rows.log.refusal(cause, remedy)


def hourly_means(
    log: FileLog, stamps: pd.DatetimeIndex, measured: Floats, *, smooth: bool = False
) -> Floats:
    """Averages by the hour of the year, with NaN in gaps. Each hour takes its latest year.

    A step of more than an hour holds its value, or if `smooth`, moves evenly to the next.
    """
    if (step := clocks.step_of(stamps)) > _LONGEST_STEP_MINUTES:
        cause = f"its rows are {step / 60:g} hours apart, which does not show the course of a day"
        raise log.refusal(cause, "Give steps of six hours or less, or remove the file")
    if step > 60:
        log.fact(f"Steps of {step:g} minutes are spread over their hours.")
        series = pd.Series(measured, stamps).groupby(level=0).mean()
        offsets = np.arange(0, step, 30)
        rise = (series.shift(-1) - series).fillna(0).to_numpy() * smooth
        measured = (series.to_numpy()[:, None] + rise[:, None] * (offsets + 15) / step).ravel()
        stamps = series.index.repeat(len(offsets))
        stamps += pd.to_timedelta(np.tile(offsets, len(series)), unit="min")
    known = np.isfinite(measured) & ~((stamps.month == 2) & (stamps.day == 29))
    stamps, measured = stamps[known], measured[known]
    year = stamps.year.to_numpy()
    hour = ((_MONTH_STARTS[stamps.month - 1] + stamps.day - 1) * 24 + stamps.hour).to_numpy()
    latest = np.zeros(HOURS_PER_YEAR, dtype=int)
    np.maximum.at(latest, hour, year)
    used = year == latest[hour]
    if len(np.unique(hour[~used])) > 24:
        log.note("last_year_used")
    count = np.bincount(hour[used], minlength=HOURS_PER_YEAR)
    total = np.bincount(hour[used], measured[used], HOURS_PER_YEAR)
    return np.where(count > 0, total / np.maximum(count, 1), np.nan)


def is_whole(log: FileLog, hours: Floats) -> bool:
    """Tells whether whole days of hourly means have few enough gaps to be filled."""
    gaps = np.isnan(hours)
    return bool(gaps.mean() <= log.settings.max_gap_share and not gaps.reshape(-1, 24).all(0).any())


def filled(log: FileLog, hours: Floats, name: str) -> Floats:
    """Gives each missing hour the same hour of the nearest day that has it."""
    days = hours.reshape(-1, 24).copy()
    for hour in days.T:
        known, missing = np.flatnonzero(np.isfinite(hour)), np.flatnonzero(np.isnan(hour))
        hour[missing] = hour[known[np.abs(missing[:, None] - known).argmin(axis=1)]]
    if gaps := int(np.isnan(hours).sum()):
        log.note("hours_filled", series=name, count=gaps)
    return days.ravel()
