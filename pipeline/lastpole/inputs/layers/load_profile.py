"""Reads a measured load: from a day to a year, in steps from a minute up."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from lastpole.common.schema import DAYS_IN_MONTH, DAYS_PER_YEAR, Floats, Ints
from lastpole.inputs.checks import unused_columns
from lastpole.inputs.parsing import clocks, units, values
from lastpole.inputs.parsing.columns import LayerSpec, name_key
from lastpole.inputs.parsing.file_log import FileLog, listed, quoted
from lastpole.inputs.parsing.rows import Rows, Sheet
from lastpole.inputs.parsing.sheets import open_sheets
from lastpole.inputs.parsing.time_series import (
    check_one_row_a_time,
    filled,
    hourly_means,
    is_whole,
    series_rows,
)

_SPEC = LayerSpec(
    {
        **clocks.FIELDS,
        "load": "(load|demand|power|consumption|energy)(k?wh?|mwh?|pu)? k?wh? value share "
        "(total|site|active)(load|demand|power|energy)(k?wh?|mwh?)? "
        "(charge|puissance|consommation|energi[ae]|carga|potencia|consumo|demand[ae])(k?wh?|mwh?)?",
    },
    reads_all_columns=True,
)
_Series = tuple[pd.DatetimeIndex | None, Floats]
_FLAT = 0.95
_FEW_REPEATS = 0.01
_LEAST_READINGS = 4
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
    step = log.options.step_minutes or clock.step_minutes
    profiles = [_one_profile(rows, *series, step) for series in _series(rows, clock.stamps)]
    unused_columns.report(log, rows.sheet)
    hours = max(map(len, profiles))
    profile = np.sum([np.resize(one, hours) for one in profiles], axis=0)
    if clock.in_utc and lon is not None:
        log.fact("Times in UTC are moved to local solar time.")
        profile = np.roll(profile, round(lon / 15))
    if not np.any(profile > 0):
        raise log.refusal("the load is 0 in every hour", "Give the load in any unit")
    day = profile.reshape(-1, 24).mean(axis=0)
    if day.min() > _FLAT * day.max():
        log.caution("flat_load", heading=rows.heading("load"), setting=log.key("columns"))
    log.total(f"{len(profile):,} hours, highest from {day.argmax()}:00.")
    return profile


def _find_load(log: FileLog, sheet: Sheet) -> None:
    """Finds the columns of load by their values, where no heading says which they are.

    They are one; or one for each step of a day; or one for each class of customer, to be summed.
    """
    clocks.find_by_values(sheet)
    if "load" in sheet.headings:
        return
    others = [heading for heading in sheet.unused() if not log.ignores(heading)]
    if len(others) > 1:
        others = [h for h in others if not _counts_rows(h, sheet.table.first_values(h)[1:])]
    numbered = all(re.match(r"(?i)(column |h(our)?[ _]?)?\d", heading) for heading in others)
    if numbered and len(others) in (24, 48, 96):
        sheet.headings |= {f"load {at}" if at else "load": h for at, h in enumerate(others)}
        return
    loads = (
        [heading for heading in others if _may_be_load(sheet, heading)]
        if len(others) > 1
        else others
    )
    if not loads or (len(loads) > 1 and numbered):
        cause = f"it is not clear which column is the load: {listed(sheet.table.headings)}"
        raise log.refusal(cause, f"Call it load, or name it in {log.key('columns.load')}")
    if len(loads) > 1:
        loads = _total_or_classes(log, sheet, loads)
    sheet.headings |= {f"class {at}" if at else "load": h for at, h in enumerate(loads)}


def _may_be_load(sheet: Sheet, heading: str) -> bool:
    """Tells a column of numbers whose heading names no other unit than a load's."""
    unit, texts = units.split(heading)[1], sheet.table.first_values(heading)
    is_load = (
        unit.quantity in (units.POWER, units.ENERGY) if unit else not units.in_brackets(heading)
    )
    return is_load and bool(texts) and not values.parse_numbers(pa.array(texts)).unreadable.any()


def _total_or_classes(log: FileLog, sheet: Sheet, headings: list[str]) -> list[str]:
    """Picks the column that is the sum of the others, if there is one; else all, to be summed."""
    columns = [values.parse_numbers(pa.array(sheet.table.first_values(h))).values for h in headings]
    if len(columns) > 2 and len(set(map(len, columns))) == 1:
        for heading, column in zip(headings, columns, strict=True):
            if np.allclose(2 * column, np.sum(columns, axis=0), rtol=0.02):
                return [heading]
    log.caution(
        "classes_summed", headings=quoted(headings), example=headings[0], setting=log.key("columns")
    )
    return headings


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


def _series(rows: Rows, stamps: pd.DatetimeIndex | None) -> Iterator[_Series]:
    """Yields the times and the loads of each meter, in the order of time."""
    steps = [field for field in rows.sheet.headings if field.startswith("load")]
    if len(steps) > 1 and stamps is None:
        stamps = clocks.by_position(rows.log, np.zeros(rows.kept.sum()), clocks.MINUTES_PER_DAY)
    columns = [rows.number(field) for field in steps] if len(steps) > 1 else [_sum_of_classes(rows)]
    load = np.column_stack(columns)[rows.kept].ravel()
    rows.log.stop_if_problems()
    if stamps is None:
        yield None, load
        return
    meters = _meters(rows, stamps).repeat(len(steps))
    minutes = np.tile(np.arange(len(steps)) * clocks.MINUTES_PER_DAY / len(steps), len(stamps))
    stamps = stamps.repeat(len(steps)) + pd.to_timedelta(minutes, unit="min")
    order = np.lexsort((stamps.to_numpy(), meters))
    if len(steps) == 1:
        load = _use_in_each_step(rows, load, order)
    for at in np.split(order, np.flatnonzero(np.diff(meters[order])) + 1):
        check_one_row_a_time(rows, stamps[at], load[at])
        yield stamps[at], load[at]


def _sum_of_classes(rows: Rows) -> Floats:
    """Sums the columns of load, each brought to the unit of the first."""
    fields = [field for field in rows.sheet.headings if field.startswith(("load", "class"))]
    sizes = [getattr(units.split(rows.heading(field))[1], "size", 1.0) for field in fields]
    return np.sum(
        [rows.number(f) * s / sizes[0] for f, s in zip(fields, sizes, strict=True)], axis=0
    )


def _use_in_each_step(rows: Rows, load: Floats, order: Ints) -> Floats:
    """Prefers to a running total the column that gives its rises, since that one is timed."""
    rises = np.diff(load[order])
    for heading in (
        rows.sheet.unused() if len(rises) > _FEW_RISES and not rows.is_named("load") else ()
    ):
        use = values.parse_numbers(values.as_text(rows.chunk[heading])).values[rows.kept]
        if np.std(use) > 0 and np.mean(np.isclose(use[order][1:], rises, rtol=0.01)) > 0.9:
            rows.sheet.headings["load"] = heading
            return use
    return load


def _meters(rows: Rows, stamps: pd.DatetimeIndex) -> Ints:
    """Numbers each row's meter, where times repeat and a column tells their rows apart."""
    best, meters = None, np.zeros(len(stamps), dtype=int)
    repeated = stamps.duplicated().mean()
    for heading in rows.sheet.unused() if repeated > _FEW_REPEATS else ():
        codes, names = pd.factorize(
            values.as_text(rows.chunk[heading]).filter(rows.kept).to_pandas()
        )
        apart = pd.MultiIndex.from_arrays([stamps, codes]).duplicated().mean() <= _FEW_REPEATS
        # A meter has a row for many of the times; a column of readings has few rows to a value.
        if (
            apart
            and len(names) <= len(codes) / _LEAST_READINGS
            and (best is None or len(names) < best[1])
        ):
            best, meters = (heading, len(names)), codes
    if best is not None:
        rows.use(best[0])
        rows.log.note("meters_summed", count=best[1], heading=best[0].strip())
    return meters


def _one_profile(
    rows: Rows, stamps: pd.DatetimeIndex | None, load: Floats, step: float | None
) -> Floats:
    """Makes the hourly power of one meter."""
    log, unit = rows.log, units.split(rows.heading("load"))[1]
    is_total = _is_running_total(rows, stamps, load)
    if is_total:
        log.note("running_total", setting=log.key("running_total"))
        stamps, load = _differences(stamps, load, step)
    if stamps is None:
        stamps = clocks.by_position(log, load, step)
    if unit is not None and unit.quantity == units.ENERGY and not is_total and len(stamps) > 2:
        # Energy in a step is not power, where steps differ. The longer gap may be a missing row.
        gaps = np.diff(stamps.to_numpy()) / np.timedelta64(1, "m")
        gaps[gaps == 0] = np.inf
        minutes = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
        load = load * clocks.step_of(stamps) / np.where(np.isinf(minutes), np.nan, minutes)
    return _profile(rows, stamps, load)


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
        # A meter may be replaced, run over, or be reset each month or each day.
        if falls > days + 1 or rises <= max(2 * days, 10 * falls):
            return False
        if falls <= (days - 1) / 3 or re.search(_RESETS_DAILY, heading):
            return True
    elif falls or rises <= _FEW_RISES:
        return False
    elif known[0] > known[-1] - known[0] or re.search(_METER, heading):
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
