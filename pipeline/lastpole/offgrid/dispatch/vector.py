"""Dispatches many plants at once, by the rules of `plain.py`, in the processor's vector registers.

The plants of one call share their weather, but not their loads. They run in blocks of `LANES`, so
each quantity in the hourly step stands for that many plants. A step that would change nothing in
any of them is left out.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import njit

from lastpole.common.schema import Floats
from lastpole.offgrid.dispatch import columns as c
from lastpole.offgrid.dispatch.simd import (
    LANES,
    Lanes,
    any_positive,
    broadcast,
    if_above,
    read,
    write,
)

_LONGEST_MONTH_HOURS = 31 * 24
_ONLY_FOR_COMPILED_CALLERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@cache
def compiled(variant: int) -> Callable[..., None]:
    """Returns `plain.run` for one variant of plant, compiled when it is first called."""
    has_engine, has_cycling, has_hydrogen, has_grid = (
        bool(variant & part)
        for part in (c.WITH_ENGINE, c.WITH_CYCLING, c.WITH_HYDROGEN, c.WITH_GRID)
    )
    may_skip_nights, may_skip_days = variant == c.BATTERY_ONLY, not (has_grid or has_hydrogen)

    def run(
        plants: Floats,
        class_kw: Floats,
        shapes: Floats,
        month_sums: Floats,
        sun: Floats,
        wind: Floats,
        grid_rank: Floats,
        warm_up: int,
        totals: Floats,
    ) -> None:
        period = shapes.shape[1]
        block = np.empty((c.PLANT_COLUMNS, LANES), np.float32)
        load = np.empty((period, LANES), np.float32)
        month_kwh = np.empty((12, LANES), np.float32)
        reserve = np.empty((max(warm_up, _LONGEST_MONTH_HOURS) * has_grid, LANES), np.float32)
        year = np.empty((c.TOTAL_COLUMNS, LANES), np.float32)
        for first in range(0, len(plants), LANES):
            some_kw = class_kw[first:]
            no_hydro = _fill_lanes(
                plants[first:], some_kw, shapes, month_sums, block, load, month_kwh
            )
            year[:] = 0
            stored = hydrogen = goal = on_grid = bought = none = broadcast(0)
            some_engine = has_engine and (not has_grid or any_positive(read(block, c.ENGINE)))
            least_share, most_share = _least_and_most(block, c.GRID_SHARE) if has_grid else (0, 0)
            for month in range(-1, 12):
                start = len(sun) - warm_up if month < 0 else c.MONTH_STARTS[month]
                end = len(sun) if month < 0 else min(c.MONTH_STARTS[month + 1], len(sun))
                if has_grid and most_share > 0:
                    _plan_reserve(block, load, sun, start, end, reserve)
                unserved = discharged = engine_kwh = engine_hours = bought_kwh = short_hours = none
                turn = start % period
                for hour in range(start, end):
                    need = read(load, turn)
                    turn = turn + 1 if turn + 1 < period else 0
                    if may_skip_nights and no_hydro and sun[hour] + wind[hour] == 0:
                        # A short cut for the night, when only the battery acts.
                        discharge = _discharge(block, need, stored)
                        stored -= discharge
                        discharged += discharge
                        unserved += need - discharge
                        short_hours = _count_short(block, need - discharge, short_hours)
                        continue
                    net = need - read(block, c.PV) * sun[hour] - read(block, c.WIND) * wind[hour]
                    if may_skip_days and not any_positive(net):
                        # Another for the hours in which the battery only charges.
                        gain = min(0 - net, read(block, c.POWER)) * read(block, c.ROUND_TRIP)
                        stored, goal = min(stored + gain, read(block, c.CAPACITY)), none
                        continue
                    need = max(net, none)
                    surplus = need - net
                    from_tank = min(hydrogen, read(block, c.FUEL_CELL))
                    some_on_grid = has_grid and grid_rank[hour] < most_share
                    if some_on_grid:
                        on_grid = if_above(read(block, c.GRID_SHARE), grid_rank[hour], 1, 0)
                        spare = max(stored - read(reserve, hour - start), none)
                        left = if_above(on_grid, 0, _discharge(block, need, spare), need)
                        bought, need = need - left, left
                        goal = if_above(on_grid, 0, 0, goal)
                    if some_engine and not (has_grid and grid_rank[hour] < least_share):
                        short = need - min(stored, read(block, c.POWER))
                        short = short - from_tank if has_hydrogen else short
                        called_for = short - c.NEGLIGIBLE * read(block, c.ENGINE)
                        wanted = max(short, read(block, c.ENGINE_MIN))
                        if has_cycling:
                            called_for = if_above(goal, stored, need, called_for)
                            wanted = max(_with_charging(block, need, stored), wanted)
                            goal = if_above(called_for, 0, read(block, c.SETPOINT), 0)
                        output = if_above(called_for, 0, min(wanted, read(block, c.ENGINE)), 0)
                        surplus = max(surplus, (output - need) * read(block, c.AC_TO_DC))
                        need = max(need - output, none)
                        engine_kwh += output
                        engine_hours = if_above(output, 0, engine_hours + 1, engine_hours)
                    room = (read(block, c.CAPACITY) - stored) / read(block, c.ROUND_TRIP)
                    discharge = _discharge(block, need, stored)
                    charge = min(surplus, read(block, c.POWER))
                    gain = charge * read(block, c.ROUND_TRIP)
                    stored = min(stored - discharge + gain, read(block, c.CAPACITY))
                    need -= discharge
                    discharged += discharge
                    if has_hydrogen:
                        given = min(need, from_tank)
                        taken = _intake(block, surplus - min(charge, room), hydrogen)
                        hydrogen += taken * read(block, c.HYDROGEN_TRIP) - given
                        need -= given
                    if some_on_grid:
                        lacking = max(read(reserve, hour - start) - stored, none)
                        gain = min(lacking, on_grid * _most_top_up(block, bought, charge))
                        stored += gain
                        each = 1 / (read(block, c.ROUND_TRIP) * read(block, c.AC_TO_DC))
                        bought_kwh += bought + gain * each
                    unserved += need
                    short_hours = _count_short(block, need, short_hours)
                if month >= 0:
                    sums = unserved, discharged, engine_kwh, engine_hours, bought_kwh, short_hours
                    for column in range(len(sums)):
                        write(year, column, read(year, column) + sums[column])
                    _note_worst(year, month, unserved / read(month_kwh, month))
            for lane in range(min(LANES, len(plants) - first)):
                for column in range(c.TOTAL_COLUMNS):
                    totals[first + lane, column] = year[column, lane]

    # Numba does not lock its cache's index, so each variant has its own: two may compile at once.
    run.__qualname__ += f"_{variant}"
    return njit(cache=True, nogil=True, error_model="numpy")(run)


@njit(inline="always")
def _discharge(block: Floats, need: Lanes, stored: Lanes) -> Lanes:
    """Returns what the battery gives of the need."""
    return min(min(need, read(block, c.POWER)), stored)


@njit(inline="always")
def _with_charging(block: Floats, need: Lanes, stored: Lanes) -> Lanes:
    """Returns what a cycle-charging engine would give the load and the battery; 0 for another."""
    cycling = read(block, c.CYCLING)
    # Multiplied out, so that few steps wait for `stored`.
    to_fill = (read(block, c.CAPACITY) - stored) * (cycling / read(block, c.ROUND_TRIP))
    fastest = min(read(block, c.ENGINE_CHARGE), read(block, c.POWER)) * cycling
    return min(need * cycling + to_fill, need * cycling + fastest)


@njit(inline="always")
def _count_short(block: Floats, unserved: Lanes, hours: Lanes) -> Lanes:
    """Adds this hour to the count, where the customers notice what goes unserved."""
    return if_above(unserved, read(block, c.NOTICED), hours + 1, hours)


@njit(inline="always")
def _intake(block: Floats, spare: Lanes, hydrogen: Lanes) -> Lanes:
    """Returns what the electrolyser takes of the spare power."""
    room = (read(block, c.TANK) - hydrogen) / read(block, c.HYDROGEN_TRIP)
    return min(min(spare, read(block, c.ELECTROLYSER)), room)


@njit(inline="always")
def _most_top_up(block: Floats, bought: Lanes, charge: Lanes) -> Lanes:
    """Returns the most kWh that the grid can add to the battery, beside the load and the sun."""
    spare_kw = max(read(block, c.IMPORT_LIMIT) - bought, 0) * read(block, c.AC_TO_DC)
    return min(spare_kw, read(block, c.POWER) - charge) * read(block, c.ROUND_TRIP)


@njit(inline="always")
def _note_worst(year: Floats, month: int, unserved_share: Lanes) -> None:
    """Keeps a month where it is the worst so far."""
    worst, worst_month = read(year, c.WORST_UNSERVED), read(year, c.WORST_MONTH)
    write(year, c.WORST_MONTH, if_above(unserved_share, worst, month + 1, worst_month))
    write(year, c.WORST_UNSERVED, max(unserved_share, worst))


@njit(inline="always")
def _least_and_most(block: Floats, column: int) -> tuple[float, float]:
    least = most = block[column, 0]
    for lane in range(LANES):
        least, most = min(least, block[column, lane]), max(most, block[column, lane])
    return least, most


@njit(cache=True, **_ONLY_FOR_COMPILED_CALLERS)
def _plan_reserve(
    block: Floats, load: Floats, sun: Floats, start: int, end: int, reserve: Floats
) -> None:
    """Fills `reserve` from its first row, as `plain._plan_reserve` does. A backup has no wind."""
    level = capacity = read(block, c.CAPACITY)
    power, trip, pv = read(block, c.POWER), read(block, c.ROUND_TRIP), read(block, c.PV)
    last = end + c.FORECAST_HOURS - 1
    turn = last % len(load)
    for hour in range(last, start - 1, -1):
        if hour < end:
            write(reserve, hour - start, level)
        net = read(load, turn) - pv * sun[hour if hour < len(sun) else hour % len(sun)]
        turn = turn - 1 if turn else len(load) - 1
        net = min(max(net, 0 - power), power)
        level = min(max(level + max(net, net * trip), 0), capacity)


@njit(cache=True, **_ONLY_FOR_COMPILED_CALLERS)
def _fill_lanes(
    plants: Floats,
    class_kw: Floats,
    shapes: Floats,
    month_sums: Floats,
    block: Floats,
    load: Floats,
    month_kwh: Floats,
) -> bool:
    """Puts the first plants into lanes, with their loads less hydro. Spare lanes repeat one.

    Returns whether none of them has hydro.
    """
    classes, no_hydro = np.empty((len(shapes), LANES), np.float32), True
    for lane in range(LANES):
        plant = min(lane, len(plants) - 1)
        no_hydro &= plants[plant, c.HYDRO] == 0
        for row in range(c.PLANT_COLUMNS):
            block[row, lane] = plants[plant, row]
        for kind in range(len(shapes)):
            classes[kind, lane] = class_kw[plant, kind]
    for hour in range(shapes.shape[1]):
        net = 0 - read(block, c.HYDRO)
        for kind in range(len(shapes)):
            net += read(classes, kind) * shapes[kind, hour]
        write(load, hour, if_above(net, 0, net, net * read(block, c.AC_TO_DC)))
    for month in range(12):
        demand_kwh = broadcast(1e-20)
        for kind in range(len(shapes)):
            demand_kwh += read(classes, kind) * month_sums[kind, month]
        write(month_kwh, month, demand_kwh)
    return no_hydro
