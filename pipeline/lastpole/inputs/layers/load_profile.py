"""Reads a measured load: from a day to a year, in steps from a minute up."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from lastpole.common.schema import DAYS_IN_MONTH, DAYS_PER_YEAR, Floats
from lastpole.inputs.parsing import clocks
from lastpole.inputs.parsing.columns import LayerSpec, name_key
from lastpole.inputs.parsing.file_log import FileLog, listed
from lastpole.inputs.parsing.rows import Rows, Sheet
from lastpole.inputs.parsing.sheets import open_sheets
from lastpole.inputs.parsing.time_series import filled, hourly_means, is_whole, series_rows

_SPEC = LayerSpec(
    {
        **clocks.FIELDS,
        "load": "(load|demand|power|consumption|energy)(k?wh?|mwh?|pu)? k?wh? value share "
        "(total|site|active)(load|demand|power|energy)(k?wh?|mwh?)? "
        "(charge|puissance|consommation|energi[ae]|carga|potencia|consumo|demand[ae])(k?wh?|mwh?)?",
    }
)
_METER = "wh$|meter|reading|index|cumul|total|counter|compteur|contador|leitura|lectura"
_RESETS_DAILY = "today|cumul|sincemidnight|acumul"
_MOST_STEPS_IN_A_DAY = 97  # of quarter hours; by the minute, a load falls often enough anyway
_FEW_RISES = 8  # a load drawn in steps may never fall before midnight
_COUNTER = r"(unnamed|column)\d*|index|idx|id|no?|row|step|(time)?step|period|interval|s?n"


def read_load_profile(log: FileLog, lon: float | None) -> Floats:
    """Reads the load, in any unit, as 24 or 8,760 hours of local time."""
    sheets = open_sheets(log, _SPEC)
    for sheet in sheets:
        _find_load(log, sheet)
    rows = series_rows(log, sheets, "load")
    _leave_out_numeric_header(rows)
    clock = clocks.read_clock(rows)
    stamps, load = _in_order(rows, clock.stamps)
    step = log.options.step_minutes or clock.step_minutes
    if _is_running_total(rows, stamps, load):
        log.note("running_total", setting=log.key("running_total"))
        stamps, load = _differences(stamps, load, step)
    if stamps is None:
        stamps = clocks.by_position(log, load, step)
    profile = _profile(rows, stamps, load)
    if clock.in_utc and lon is not None:
        log.fact("Times in UTC are moved to local solar time.")
        profile = np.roll(profile, round(lon / 15))
    if not np.any(profile > 0):
        raise log.refusal("the load is 0 in every hour", "Give the load in any unit")
    peak = int(profile.reshape(-1, 24).mean(axis=0).argmax())
    log.fact(f"{len(profile):,} hours, highest from {peak}:00.")
    return profile


def _find_load(log: FileLog, sheet: Sheet) -> None:
    """Tells the columns that have no known heading by their values: times, counters and loads."""
    others = []
    for heading in sheet.unused():
        texts = sheet.table.first_values(heading)[1:]
        if texts and all(re.search(r"\d[:h]\d\d|\d[-/]\d+[-/]\d|\d ?[ap]m", t) for t in texts):
            is_time = any(re.search(r"\d[:h]\d\d|[ap]m", text) for text in texts)
            sheet.headings.setdefault("time" if is_time else "date", heading)
        else:
            others.append(heading)
    if "load" in sheet.headings:
        return
    if len(others) > 1:
        others = [h for h in others if not _counts_rows(h, sheet.table.first_values(h)[1:])]
    numbered = all(re.match(r"(?i)(column |h(our)?[ _]?)?\d", heading) for heading in others)
    if len(others) != 1 and not (numbered and len(others) in (24, 48, 96)):
        cause = f"it is not clear which column is the load: {listed(sheet.table.headings)}"
        raise log.refusal(cause, f"Call it load, or name it in {log.key('columns.load')}")
    # A day may run along each row, with a column for each step.
    sheet.headings |= {f"load {at}" if at else "load": h for at, h in enumerate(others)}


def _counts_rows(heading: str, texts: list[str]) -> bool:
    """Tells a column of whole numbers that go up by one, and may start again each day."""
    if len(texts) < 2 or not all(re.fullmatch(r"\d+(\.0)?", text) for text in texts):
        return False
    rises = np.diff([float(text) for text in texts])
    is_named_so = re.fullmatch(_COUNTER, name_key(heading))
    return bool(np.all(rises == 1) or (is_named_so and np.mean(rises == 1) > 0.9))


def _leave_out_numeric_header(rows: Rows) -> None:
    """Leaves out a first row that is a header of numbers, such as the ",0" that pandas writes."""
    if not re.fullmatch(r"column \d+", rows.heading("load")) or not rows.sheet.table.preview:
        return
    first = [str(cell).strip().removesuffix(".0") for cell in rows.sheet.table.preview[0]]
    numbers = [int(cell) for cell in first if cell.isdigit()]
    step = rows.log.options.step_minutes
    if rows.has("load 1"):
        is_header = rows.count > 1 and len(numbers) > 1 and bool(np.all(np.diff(numbers) == 1))
    else:
        one_too_many = clocks.fits(rows.count - 1, step) and not clocks.fits(rows.count, step)
        named = first[-1] in ("0", "1") or re.fullmatch(r"(19|20)\d\d", first[-1])
        is_header = (len(first) > 1 and not first[0]) or (one_too_many and bool(named))
    if is_header:
        rows.kept[0] = False
        rows.log.fact("Its first row is a header of numbers.")


def _in_order(
    rows: Rows, stamps: pd.DatetimeIndex | None
) -> tuple[pd.DatetimeIndex | None, Floats]:
    """Reads the loads in the order of time."""
    fields = [field for field in rows.sheet.headings if field.startswith("load")]
    load = np.column_stack([rows.number(field)[rows.kept] for field in fields]).ravel()
    rows.log.stop_if_problems()
    if len(fields) > 1:
        days = rows.kept.sum()
        if stamps is None:
            stamps = clocks.by_position(rows.log, np.zeros(days), clocks.MINUTES_PER_DAY)
        minutes = np.arange(len(fields)) * clocks.MINUTES_PER_DAY / len(fields)
        stamps = stamps.repeat(len(fields)) + pd.to_timedelta(np.tile(minutes, days), unit="min")
    if stamps is None:
        return None, load
    order = np.argsort(stamps.to_numpy(), kind="stable")
    return stamps[order], load[order]


def _is_running_total(rows: Rows, stamps: pd.DatetimeIndex | None, load: Floats) -> bool:
    """Tells a meter's readings from a load: a load falls at some time of every day."""
    if (said := rows.log.options.running_total) is not None:
        return said
    known, heading = load[np.isfinite(load)], name_key(rows.heading("load"))
    if len(known) < 3:
        return False
    rises, falls = int(np.sum(np.diff(known) > 0)), int(np.sum(np.diff(known) < 0))
    if stamps is None:
        days = 1.0 if len(load) <= _MOST_STEPS_IN_A_DAY else min(len(load) / 24, DAYS_PER_YEAR)
    else:
        days = (stamps[-1] - stamps[0]) / pd.Timedelta(days=1)
    if days > 1.5:
        # A meter may be replaced, or reset each month or, if its heading says so, each day.
        most_falls = days + 1 if re.search(_RESETS_DAILY, heading) else days / 20
        return bool(falls <= most_falls and rises > max(2 * days, 10 * falls))
    if falls or rises <= _FEW_RISES:
        return False
    if known[0] > known[-1] - known[0] or re.search(_METER, heading):
        return True
    rows.log.caution("load_only_rises", setting=rows.log.key("running_total"))
    return False


def _differences(
    stamps: pd.DatetimeIndex | None, totals: Floats, step_minutes: float | None
) -> tuple[pd.DatetimeIndex | None, Floats]:
    """Finds the load from each reading to the next. Across a gap or a reset it is not known."""
    load = np.diff(totals)
    if stamps is None:
        closing = clocks.fits(len(load), step_minutes)
    else:
        minutes, step = np.diff(stamps.to_numpy()) / np.timedelta64(1, "m"), clocks.step_of(stamps)
        is_regular = (minutes > 0) & (minutes <= max(1.5 * step, 60))
        load = np.where(is_regular, load * step / np.maximum(minutes, 1e-9), np.nan)
        closing = stamps[-1].time() == stamps[0].time()
        stamps = stamps[:-1] if closing else stamps
    # A meter that starts again from 0 shows the step's energy itself.
    load = np.where(load < 0, np.where(totals[1:] <= np.nanmax(load), totals[1:], np.nan), load)
    return stamps, load if closing else np.append(load, load[-1])


def _profile(rows: Rows, stamps: pd.DatetimeIndex, load: Floats) -> Floats:
    """Makes a day of a day, and a year of anything longer, repeating its days if need be."""
    log, start = rows.log, stamps[0].normalize()
    hours = hourly_means(log, stamps, load)
    days = hours.reshape(-1, 24)
    if stamps[-1] - stamps[0] <= pd.Timedelta(days=1):
        on_any_day = start.replace(month=1, day=1) + (stamps - stamps.normalize())
        once = stamps - stamps[0] < pd.Timedelta(days=1)
        days = hourly_means(log, on_any_day[once], load[once])[None, :24]
    elif is_whole(log, hours):
        return filled(log, hours, "load")
    if np.isnan(days).all(axis=0).any():
        lacking = listed(f"{hour}:00" for hour in np.flatnonzero(np.isnan(days).all(axis=0)))
        raise log.refusal(f"it has no load at {lacking}", "Give every hour of the day, nights too")
    if len(days) == 1:
        return days[0]
    measured = np.flatnonzero(np.isfinite(days).any(axis=1))
    some = filled(log, days[measured].ravel(), "load").reshape(-1, 24)
    if len(some) == len(DAYS_IN_MONTH) and rows.has("month") and not rows.has("day", "date"):
        log.fact("Each of its twelve days stands for a month.")
        return np.repeat(some, DAYS_IN_MONTH, axis=0).ravel()
    log.caution("days_repeated", days=len(measured))
    year = some[(np.arange(DAYS_PER_YEAR) - measured[0]) % len(some)]
    year[measured] = some
    return year.ravel()
