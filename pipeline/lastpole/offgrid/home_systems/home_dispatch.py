"""Simulates one customer's solar system by the hour, and finds sizes that are reliable enough.

Sizes are for a load of 1 kWh a day on the DC bus, so that one search serves every customer
with the same sunshine and daily shape.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from lastpole.common.schema import DAYS_PER_YEAR, HOURS_PER_YEAR, Floats
from lastpole.offgrid.dispatch import columns, kernel
from lastpole.offgrid.dispatch.horizon import capacity_left
from lastpole.settings.sections.sources import Chemistry

# Kits are sized for these multiples of a profile's sunshine, and run at these shares of their load.
SUN_SCALES = np.array([0.6, 0.85, 1.0, 1.2])
LOAD_SHARES = np.array([0.1, 0.4, 0.55, 0.7, 0.8, 0.9, 0.95, 1.0])
# Each round tries so many sizes between these two, and narrows the range to one step.
_SMALLEST, _LARGEST = 0.2, 50.0
_SIZES_TRIED, _ROUNDS = 8, 4
_WARM_UP_HOURS = 14 * 24
_DAY_SCORES = ndtri((np.random.default_rng(0).permutation(DAYS_PER_YEAR) + 0.5) / DAYS_PER_YEAR)


class Duty(NamedTuple):
    """A kit for 1 kWh a day, and the shares of the demand that it must serve when worn out."""

    pv_kwp: float
    battery_kwh: float
    battery: Chemistry
    daily_spread: float
    reliability: float
    worst_month_reliability: float = 0.0


class ReliableSize(NamedTuple):
    """For each of SUN_SCALES, the least multiple of the kit that is reliable; NaN if none is.

    At each of LOAD_SHARES, with the battery half worn, `served` is the share of the demand served,
    and `cycles` is what the battery gives in a year, in multiples of its nameplate.
    """

    size: Floats
    served: Floats
    cycles: Floats


def own_hours(shape: Floats, daily_spread: float) -> Floats:
    """Makes a year of one customer's kW, for 1 kWh a day: a shape, with heavy and light days."""
    days = np.exp(_DAY_SCORES * np.sqrt(np.log1p(daily_spread**2)))
    hours = np.resize(shape, HOURS_PER_YEAR) * np.repeat(days, 24)
    return hours * DAYS_PER_YEAR / hours.sum()


def duration_curve(shape: Floats, daily_spread: float) -> tuple[Floats, Floats]:
    """Sorts those hours, lightest first, and sums the kWh in the 0, 1, 2... lightest of them."""
    return _duration_curve(shape.astype(float).tobytes(), daily_spread)


def reliable_size(sun_kw: Floats, shape: Floats, duty: Duty) -> ReliableSize:
    """Sizes the kit for a PV profile and a class's shape. The result is cached."""
    return _reliable_size(kernel.single(sun_kw).tobytes(), shape.astype(float).tobytes(), duty)


class HomeOperation(NamedTuple):
    """For each pair of sizes: shares of the load served, and the kWh that the battery gives."""

    served_share: Floats
    worst_month_share: Floats
    discharge_kwh: Floats


def simulate(
    sun_kw: Floats, load: kernel.LoadShapes, pv_kwp: Floats, battery_kwh: Floats, battery: Chemistry
) -> HomeOperation:
    """Dispatches systems of these sizes against one customer's hourly kW."""
    plants = np.zeros((pv_kwp.size, columns.PLANT_COLUMNS), np.float32)
    one_way = np.sqrt(battery.round_trip_efficiency)
    plants[:, columns.PV] = pv_kwp.ravel()
    plants[:, columns.CAPACITY] = battery_kwh.ravel() * battery.max_depth * one_way
    plants[:, columns.POWER] = battery_kwh.ravel() * battery.power_per_kwh
    plants[:, columns.ROUND_TRIP] = battery.round_trip_efficiency
    whole_load, sun = np.ones((len(plants), 1), np.float32), kernel.single(sun_kw)
    found = kernel.dispatch(columns.BATTERY_ONLY, plants, whole_load, load, _WARM_UP_HOURS, sun)
    totals = found.T.reshape(-1, *pv_kwp.shape).astype(float)
    return HomeOperation(
        served_share=1 - totals[columns.UNSERVED] / load.hours.sum(dtype=float),
        worst_month_share=1 - totals[columns.WORST_UNSERVED],
        discharge_kwh=totals[columns.DISCHARGE],
    )


@lru_cache(maxsize=32)
def _own_load(shape: bytes, daily_spread: float) -> kernel.LoadShapes:
    return kernel.LoadShapes.of(own_hours(np.frombuffer(shape), daily_spread)[None])


@lru_cache(maxsize=32)
def _duration_curve(shape: bytes, daily_spread: float) -> tuple[Floats, Floats]:
    rising = np.sort(own_hours(np.frombuffer(shape), daily_spread))
    return rising, np.append(0, np.cumsum(rising))


@lru_cache(maxsize=1024)
def _reliable_size(sun: bytes, shape: bytes, duty: Duty) -> ReliableSize:
    sun_kw, battery = np.frombuffer(sun, dtype=np.float32).copy(), duty.battery
    load = _own_load(shape, duty.daily_spread)

    def run(size: Floats, sun_scale: Floats | float, wear: float) -> HomeOperation:
        left = capacity_left(np.array(wear), battery.worn_capacity)
        pv_kwp, battery_kwh = size * duty.pv_kwp * sun_scale, size * duty.battery_kwh * left
        return simulate(sun_kw, load, pv_kwp, battery_kwh, battery)

    too_small, step = np.full(len(SUN_SCALES), _SMALLEST), _LARGEST / _SMALLEST
    for _round in range(_ROUNDS):
        step **= 1 / (_SIZES_TRIED + 1)
        tried = np.outer(too_small, step ** np.arange(1, _SIZES_TRIED + 1))
        served, in_worst_month, _ = run(tried, SUN_SCALES[:, None], wear=1)
        short = (served < duty.reliability) | (in_worst_month < duty.worst_month_reliability)
        too_small *= step ** short.sum(axis=1)
    size = too_small * step
    # A smaller load on the same kit is the same load on a larger one.
    larger = np.interp(1, SUN_SCALES, size) / LOAD_SHARES
    served, _, given_kwh = run(larger, 1, wear=0.5)
    possible = size * step**0.5 < _LARGEST
    return ReliableSize(
        np.where(possible, size, np.nan), served, given_kwh / (larger * duty.battery_kwh)
    )
