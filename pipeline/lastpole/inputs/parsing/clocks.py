"""Reads the times of a series' rows: from dates, from times of day, or from their number."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.schema import DAYS_PER_YEAR, Floats
from lastpole.inputs.parsing.file_log import FileLog, counted
from lastpole.inputs.parsing.rows import Rows, Sheet

FIELDS = {
    "time": "(date)?time(stamp)?(utc|gmt|local|lst)? (utc|local)_time period_start valid_time "
    "horodat(age|e) date_(et)?_heure (fecha|data)_(y|e)?_hora time_of_day (start|reading)_time",
    "date": "date_mm_dd_yyyy fecha data",
    "year": "annee ano",
    "month": "mo mois mes",
    "day": "dy jour dia",
    "hour": "hr hours hour_of_(day|year) (heures?|horas?|hour)(utc|gmt|locale?)? h",
    "minute": "minutes min",
}
MINUTES_PER_DAY = 1440

_ZONE = r"(?:Z|UTC|GMT|\d:\d\d(?::\d\d(?:\.\d+)?)? ?[+-]\d\d:?(?:\d\d)?)$"
_FORMATS = ("ISO8601", "%Y%m%d:%H%M", "%Y%m%d%H")
_TIME_OF_DAY = (
    r"(?i)^(\d{1,2})(?:[:h] ?(\d\d)?(?::\d\d(?:\.\d+)?)?)?\s*(?:([ap])\.? ?m\.?|h|hrs?)?"
    "(?:\\s*(?:-|\u2013|to|a|à)"
    r"\s*\d{1,2}(?:[:h](?:\d\d)?)?\s*(?:[ap]m)?)?$"
)
_DATE_OR_TIME = r"\d[:h]\d\d|\d[-/.]\d+[-/.]\d|\d ?[ap]m|^\d{4} UTC$|^1[0-8]\d{8}(000)?$"
_ROWS_PER_DAY = (24, 48, 96, 144, 288, MINUTES_PER_DAY)
_COMMON_YEAR, _LEAP_YEAR = pd.Timestamp("2023-01-01"), pd.Timestamp("2024-01-01")
_SPREADSHEET_DAYS = (30_000, 70_000)  # since 1899: the years 1982 to 2091


@dataclass(frozen=True)
class Clock:
    """The time of each row that is kept, None if the file gives none; and UTC, if it says."""

    stamps: pd.DatetimeIndex | None
    in_utc: bool | None
    step_minutes: float | None = None
    is_zoned: bool = False  # each time names its zone, so `in_utc` is certain


def find_by_values(sheet: Sheet) -> None:
    """Takes for the date and the time the columns that hold such, whatever their headings."""
    for heading in sheet.unused():
        texts = sheet.table.first_values(heading)[1:50]
        if texts and all(re.search(_DATE_OR_TIME, text) for text in texts):
            is_time = any(re.search(r"\d[:h]\d\d|[ap]m|\d{10}|UTC", text) for text in texts)
            if not is_time or "hour" not in sheet.headings:
                sheet.headings.setdefault("time" if is_time else "date", heading)


def read_clock(rows: Rows) -> Clock:
    """Reads dates and times. Times of day alone are placed from 1 January."""
    stamps, zoned = _dated(rows)
    heading = " ".join(rows.heading(field) for field in FIELDS if rows.has(field))
    said = f"{heading} {rows.sheet.table.preamble}"
    utc = re.search(
        r"(?<![A-Za-z])(UTC?|GMT|utc|PVGIS)(?![A-Za-z]|[_ ]offset| ?[+-] ?0?[1-9])", said
    )
    local = re.search(r"(?<![A-Za-z])(LST|[Ll]ocal)(?![a-z])", said)
    in_utc = True if zoned else None if bool(utc) == bool(local) else bool(utc)
    if stamps is None:
        minutes, step = _minutes(rows)
        return Clock(None if minutes is None else _from_new_year(minutes), in_utc, step)
    field = next(field for field in FIELDS if rows.has(field))
    rows.refuse_any(field, stamps.isna(), "is no date and time", "Write such as 2023-01-31 14:00")
    rows.log.stop_if_problems()
    return Clock(stamps[rows.kept], in_utc, is_zoned=zoned)


def fits(count: int, step_minutes: float | None) -> bool:
    """Tells whether so many rows make whole days, at this step or at a usual one."""
    if step_minutes:
        return count > 0 and count * step_minutes % MINUTES_PER_DAY == 0
    return count > 0 and (count % 24 == 0 or _rows_per_day_of_a_year(count) is not None)


def by_position(log: FileLog, values: Floats, step_minutes: float | None) -> pd.DatetimeIndex:
    """Times rows that have no times, from midnight on 1 January."""
    count, key = len(values), log.key("step_minutes")
    if not fits(count, step_minutes):
        cause = f"it has {counted(count, 'row')} and no times, which make no whole number of days"
        remedy = f"Give whole days from midnight, or add a column 'time', or set {key}"
        raise log.refusal(cause, remedy)
    if not step_minutes:
        per_day = _rows_per_day_of_a_year(count) or _rows_per_day(values)
        step_minutes = MINUTES_PER_DAY / per_day
        if 1 < count / per_day < DAYS_PER_YEAR:
            log.caution(
                "step_guessed",
                count=count,
                days=count // per_day,
                minutes=step_minutes,
                setting=key,
            )
    log.fact(
        f"With no times, it starts at midnight on 1 January, in steps of {step_minutes:g} minutes."
    )
    return _from_new_year(np.arange(count) * float(step_minutes))


def step_of(stamps: pd.DatetimeIndex) -> float:
    """Finds the usual minutes from one time to the next."""
    gaps = np.diff(np.unique(stamps.to_numpy())) / np.timedelta64(1, "m")
    return float(np.median(gaps)) if len(gaps) else MINUTES_PER_DAY


def _from_new_year(minutes: Floats) -> pd.DatetimeIndex:
    leap = minutes.max(initial=0) > (DAYS_PER_YEAR + 0.5) * MINUTES_PER_DAY
    return (_LEAP_YEAR if leap else _COMMON_YEAR) + pd.to_timedelta(minutes.round(3), unit="min")


def _rows_per_day_of_a_year(count: int) -> int | None:
    for days in (DAYS_PER_YEAR, DAYS_PER_YEAR + 1):
        if count % days == 0 and MINUTES_PER_DAY % (count // days) == 0:
            return count // days
    return None


def _rows_per_day(values: Floats) -> int:
    """Finds after how many rows the values repeat. If they do not, they are one day, or hourly."""
    swing = np.nan_to_num(values - np.nanmean(values))

    def likeness(lag: int) -> float:
        return float(swing[lag:] @ swing[:-lag] / (len(swing) - lag) / max(swing.var(), 1e-30))

    for per_day in _ROWS_PER_DAY:
        if len(values) % per_day == 0 and per_day < len(values):
            between = min(likeness(per_day // part) for part in (2, 3, 4))
            if likeness(per_day) > max(between + 0.5, 0.6):
                return per_day
    return len(values) if len(values) in _ROWS_PER_DAY else 24


def _minutes(rows: Rows) -> tuple[Floats | None, float | None]:
    """Reads times of day as minutes from the first midnight; or the step that a counter shows."""
    field = next((field for field in ("hour", "time", "minute") if rows.has(field)), None)
    if field is None:
        return None, None
    text = rows.text(field).fillna("")[rows.kept].str.replace(r" ?(UTC|GMT)$", "", regex=True)
    if text.str.fullmatch(r"0|\d{0,2}[0-5]\d").all() and text.str.fullmatch(r"2[34]\d\d").any():
        text = text.str.zfill(4).str.replace(r"(\d\d)$", r":\1", regex=True)  # as 0930
    numbers = pd.to_numeric(text.str.replace(",", "."), errors="coerce").astype(float).to_numpy()
    if np.isfinite(numbers).all() and (numbers.max(initial=0) > 24 or field == "minute"):
        step = np.median(np.diff(numbers)) * {"hour": 60, "minute": 1}.get(field, 0)
        return None, float(round(step)) if step >= 1 else None
    hour, minute, half = (part for _, part in text.str.extract(_TIME_OF_DAY).items())
    hours = hour.astype(float).to_numpy()
    hours = np.where(half.notna(), hours % 12 + 12 * half.str.lower().isin(["p"]), hours)
    minutes = np.where(np.isnan(numbers), hours * 60 + minute.astype(float).fillna(0), numbers * 60)
    if field == "hour" and rows.has("minute"):
        minutes += np.nan_to_num(rows.number("minute", high=59))[rows.kept]
    wrong = np.zeros(rows.count, dtype=bool)
    wrong[rows.kept] = ~((minutes >= 0) & (minutes <= MINUTES_PER_DAY))
    rows.refuse_any(field, wrong, "is no time of day", "Write such as 14:00")
    rows.log.stop_if_problems()
    if minutes.max(initial=0) == MINUTES_PER_DAY:  # steps that are named for their end
        minutes -= minutes.min()
    if len(np.unique(minutes)) < len(minutes):
        minutes += np.append(0, np.cumsum(np.diff(minutes) < 0)) * MINUTES_PER_DAY
    return minutes, None


def _dated(rows: Rows) -> tuple[pd.DatetimeIndex | None, bool]:
    """Reads dates with times, and whether they name their zone, in which case they become UTC."""
    if all(map(rows.has, ("month", "day", "hour"))):
        year = rows.number("year") if rows.has("year") else _LEAP_YEAR.year
        parts = {"year": year, "month": rows.number("month"), "day": rows.number("day")}
        dates = pd.to_datetime(pd.DataFrame(parts), errors="coerce")
        return pd.DatetimeIndex(dates) + _time_of_day(rows), False
    if not rows.has("time", "date"):
        return None, False
    text = rows.text("time" if rows.has("time") else "date").fillna("")
    text = text.str.replace(r"(T[\d:.]+Z?)/.*", r"\1", regex=True)  # a period, by its start
    if rows.has("time") and rows.has("date") and not text.str.contains(r"\d{4}\S|\S\d{4}").any():
        return _parse(rows.text("date").where(rows.kept)) + _time_of_day(rows), False
    first = text[rows.kept][:1000]
    if first.str.fullmatch(r"1[0-8]\d{8}(\d{3})?(\.\d+)?").all():  # Unix time
        seconds = pd.to_numeric(text.str[:10].where(rows.kept), errors="coerce").astype(float)
        return pd.DatetimeIndex(pd.to_datetime(seconds, unit="s")), True
    if first.str.fullmatch(r"\d{1,6}([.,]\d+)?").all():
        days = pd.to_numeric(text.str.replace(",", "."), errors="coerce").astype(float)
        if not days[rows.kept].between(*_SPREADSHEET_DAYS).all():
            return None, False
        stamps = pd.to_datetime(days.where(rows.kept), unit="D", origin="1899-12-30")
        return pd.DatetimeIndex(stamps).round("min") + _time_of_day(rows, "hour"), False
    if first.str.match(_TIME_OF_DAY).mean() > 0.5:
        return None, False
    midnight = text.str.contains("[ T]24:00").to_numpy(bool)
    stamps = _parse(text.str.replace("([ T])24:00", r"\g<1>00:00", regex=True).where(rows.kept))
    if rows.has("hour") and not rows.has("time"):
        stamps += _time_of_day(rows)
    elif midnight.any():  # steps that are named for their end
        stamps += pd.to_timedelta(midnight * MINUTES_PER_DAY, unit="min")
        stamps -= pd.Timedelta(minutes=step_of(stamps.dropna()))
    return stamps, bool(text.str.contains(_ZONE).any())


def _time_of_day(rows: Rows, field: str = "time") -> pd.TimedeltaIndex:
    """Reads the times beside a column of dates; midnight if there is no hour or `field`."""
    minutes = np.zeros(rows.count)
    if rows.has("hour", field):
        found, _ = _minutes(rows)
        minutes[rows.kept] = np.nan if found is None else found % MINUTES_PER_DAY
    return pd.to_timedelta(minutes, unit="min")


def _parse(text: pd.Series) -> pd.DatetimeIndex:
    """Parses by the format that reads most rows, and of those by the one that spans least time."""
    from pandas.tseries.api import guess_datetime_format

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        examples = text.dropna().iloc[:: len(text) // 7 + 1]
        guessed = {guess_datetime_format(t, dayfirst=d) for t in examples for d in (True, False)}
    if not any(guessed):
        clocks = ("", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p")
        orders = (("%d", "%m"), ("%m", "%d"))
        dates = (f"{a}{gap}{b}{gap}{y}" for a, b in orders for gap in "/.-" for y in ("%y", "%Y"))
        guessed = {date + clock for date in dates for clock in clocks}
    tried = []
    for form in (*_FORMATS, *sorted(filter(None, guessed))):
        tried.append(pd.to_datetime(text, format=form, errors="coerce", utc=True))
        if form in _FORMATS and tried[-1].count() == text.count():
            break

    def merit(stamps: pd.Series) -> tuple[int, float]:
        count = stamps.count()
        return count, -(stamps.max().timestamp() - stamps.min().timestamp()) if count else 0

    return pd.DatetimeIndex(max(tried, key=merit)).tz_localize(None).round("min")
