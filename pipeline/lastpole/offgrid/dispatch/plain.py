"""Dispatches one plant at a time, in plain arithmetic.

This is the readable statement of the rules. `vector.py` is tested against it, and it takes over
where that cannot be compiled. It also records a plant's single hours.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from lastpole.common.schema import Floats
from lastpole.offgrid.dispatch import columns as c


@njit(cache=True, nogil=True, error_model="numpy")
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
    """Fills `totals` (plants, TOTAL_COLUMNS). `kernel.dispatch` explains the arguments."""
    for row in range(len(plants)):
        hours = trace(plants[row], class_kw[row], shapes, sun, wind, grid_rank, warm_up)
        for column in range(c.SHORT_HOURS + 1):
            totals[row, column] = hours[:, column].sum()
        worst, worst_month = 0.0, 0
        for month in range(12):
            demand_kwh = 1e-20
            for kind in range(len(shapes)):
                demand_kwh += class_kw[row, kind] * month_sums[kind, month]
            unserved = hours[c.MONTH_STARTS[month] : c.MONTH_STARTS[month + 1], c.UNSERVED].sum()
            if unserved / demand_kwh > worst:
                worst, worst_month = unserved / demand_kwh, month + 1
        totals[row, c.WORST_UNSERVED], totals[row, c.WORST_MONTH] = worst, worst_month


@njit(cache=True, nogil=True, error_model="numpy")
def trace(
    plant: Floats,
    class_kw: Floats,
    shapes: Floats,
    sun: Floats,
    wind: Floats,
    grid_rank: Floats,
    warm_up: int,
) -> Floats:
    """Returns one plant's year, as (hours, TRACE_COLUMNS).

    Stores start empty, `warm_up` hours before the year, so no energy comes from nowhere.
    """
    net_kw = _net_load_kw(plant, class_kw, shapes, sun, wind)
    reserve_kwh = np.zeros(len(sun))
    done = np.empty((len(sun), c.TRACE_COLUMNS))
    stored = hydrogen = goal = 0.0
    capacity, power, trip = plant[c.CAPACITY], plant[c.POWER], plant[c.ROUND_TRIP]
    for month in range(-1, 12):
        start = len(sun) - warm_up if month < 0 else c.MONTH_STARTS[month]
        end = len(sun) if month < 0 else min(c.MONTH_STARTS[month + 1], len(sun))
        if plant[c.GRID_SHARE] > 0:
            _plan_reserve(plant, net_kw, start, end, reserve_kwh)
        for hour in range(start, end):
            need, surplus = max(net_kw[hour], 0.0), max(-net_kw[hour], 0.0)

            # The grid serves what the battery cannot spare from its reserve.
            on_grid, bought = grid_rank[hour] < plant[c.GRID_SHARE], 0.0
            if on_grid:
                bought = need - min(need, power, max(stored - reserve_kwh[hour], 0.0))
                need, goal = need - bought, 0.0

            # The engine starts if the stores fall short, and runs on until the battery's goal.
            from_tank = min(hydrogen, plant[c.FUEL_CELL])
            short, output = need - min(stored, power) - from_tank, 0.0
            running = need > 0 if stored < goal else short > c.NEGLIGIBLE * plant[c.ENGINE]
            running = running and plant[c.ENGINE] > 0
            if running:
                charging = min((capacity - stored) / trip, plant[c.ENGINE_CHARGE], power)
                wanted = max((need + charging) * plant[c.CYCLING], short, plant[c.ENGINE_MIN])
                output = min(wanted, plant[c.ENGINE])
                surplus = max(surplus, (output - need) * plant[c.AC_TO_DC])
                need = max(need - output, 0.0)
            goal = plant[c.SETPOINT] if running else 0.0

            # The battery, then the fuel cell, cover what is left. A surplus fills them in turn.
            discharge = min(need, power, stored)
            given = min(need - discharge, from_tank)
            need -= discharge + given
            charge = min(surplus, power, (capacity - stored) / trip)
            taken = 0.0
            if plant[c.TANK] > 0:
                room = (plant[c.TANK] - hydrogen) / plant[c.HYDROGEN_TRIP]
                taken = min(surplus - charge, plant[c.ELECTROLYSER], room)
            spilled = surplus - charge - taken
            stored += charge * trip - discharge
            hydrogen += taken * plant[c.HYDROGEN_TRIP] - given

            # The grid tops the battery up to its reserve.
            if on_grid:
                spare_kw = max(plant[c.IMPORT_LIMIT] - bought, 0.0) * plant[c.AC_TO_DC]
                top_up = min(max(reserve_kwh[hour] - stored, 0.0) / trip, spare_kw, power - charge)
                stored, charge = stored + top_up * trip, charge + top_up
                bought += top_up / plant[c.AC_TO_DC]

            row = done[hour]
            row[c.UNSERVED], row[c.SHORT_HOURS] = need, need > plant[c.NOTICED]
            row[c.ENGINE_KWH], row[c.ENGINE_HOURS], row[c.BOUGHT] = output, running, bought
            row[c.DISCHARGE], row[c.CHARGE], row[c.STORED] = discharge, charge, stored
            row[c.FUEL_CELL_KWH], row[c.ELECTROLYSER_KWH] = given, taken
            row[c.HYDROGEN], row[c.SPILLED] = hydrogen, spilled
    return done


@njit(cache=True, nogil=True)
def _net_load_kw(
    plant: Floats, class_kw: Floats, shapes: Floats, sun: Floats, wind: Floats
) -> Floats:
    """Returns each hour's load less hydro, PV and wind. Below 0 it is a surplus."""
    period = shapes.shape[1]
    net_kw = np.empty(max(len(sun), period))
    for hour in range(period):
        load = -1.0 * plant[c.HYDRO]
        for kind in range(len(shapes)):
            load += class_kw[kind] * shapes[kind, hour]
        net_kw[hour::period] = load if load > 0 else load * plant[c.AC_TO_DC]
    for hour in range(len(sun)):
        net_kw[hour] -= plant[c.PV] * sun[hour] + plant[c.WIND] * wind[hour]
    return net_kw[: len(sun)]


@njit(cache=True, nogil=True)
def _plan_reserve(plant: Floats, net_kw: Floats, start: int, end: int, reserve_kwh: Floats) -> None:
    """Finds the kWh that a backup's battery should hold at the end of each of some hours.

    It is as much as helps if the grid fails for good: more would only spill the coming sunshine.
    So the plant knows the weather ahead, but never the outages.
    """
    level = 1.0 * plant[c.CAPACITY]
    for hour in range(end + c.FORECAST_HOURS - 1, start - 1, -1):
        if hour < end:
            reserve_kwh[hour] = level
        net = min(max(net_kw[hour % len(net_kw)], -plant[c.POWER]), plant[c.POWER])
        level += net if net > 0 else net * plant[c.ROUND_TRIP]
        level = min(max(level, 0.0), plant[c.CAPACITY])
