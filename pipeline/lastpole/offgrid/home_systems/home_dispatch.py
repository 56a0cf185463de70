"""Simulates one customer's solar system by the hour, and finds sizes that are reliable enough.

Sizes are for a grown load of 1 kWh a day on the DC bus, so that one search serves every customer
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

# Nameplate kWh of battery, in steps of 9% while it may be cheapest, then up to ten days' use.
BATTERY_DAYS = np.concatenate([np.geomspace(0.25, 2.8, 28), [3.5, 5.0, 7.0, 10.0]])
_LEAST_KWP, _MOST_KWP = 0.05, 20.0
_BISECTIONS = 12
_WARM_UP_HOURS = 14 * 24
_DAY_SCORES = ndtri((np.random.default_rng(0).permutation(DAYS_PER_YEAR) + 0.5) / DAYS_PER_YEAR)


class Duty(NamedTuple):
    """What a system goes through, and the share of the demand that it must serve in its last year.

    Each simulated year has a load, as a share of the grown one, an array's output, as a share of a
    new one's, and a battery's wear, from 0 to 1.
    """

    load_share: tuple[float, ...]
    pv_left: tuple[float, ...]
    wear: tuple[float, ...]
    battery: Chemistry
    reliability: float
    daily_spread: float
    worst_month_reliability: float = 0.0


class Frontier(NamedTuple):
    """For each of BATTERY_DAYS: the least array that is reliable enough, NaN if there is none.

    In each simulated year, `served` is the share of the demand served, and `cycles` is what the
    battery gives, in multiples of its nameplate.
    """

    pv_kwp: Floats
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


def frontier(sun_kw: Floats, shape: Floats, duty: Duty) -> Frontier:
    """Finds the reliable sizes for a PV profile and a class's shape. The result is cached."""
    return _frontier(kernel.single(sun_kw).tobytes(), shape.astype(float).tobytes(), duty)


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
def _frontier(sun: bytes, shape: bytes, duty: Duty) -> Frontier:
    sun_kw, battery = np.frombuffer(sun, dtype=np.float32).copy(), duty.battery
    load = _own_load(shape, duty.daily_spread)
    # A smaller load on the same system is the same load on a larger one.
    share = np.array(duty.load_share)
    output = duty.pv_left / share
    bank_kwh = np.outer(
        BATTERY_DAYS, capacity_left(np.array(duty.wear), battery.worn_capacity) / share
    )

    low, high = (np.full(len(BATTERY_DAYS), kwp) for kwp in (_LEAST_KWP, _MOST_KWP))
    for _step in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        served, in_worst_month, _ = simulate(
            sun_kw, load, middle * output[-1], bank_kwh[:, -1], battery
        )
        enough = (served >= duty.reliability) & (in_worst_month >= duty.worst_month_reliability)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    served, _, given_kwh = simulate(sun_kw, load, np.outer(high, output), bank_kwh, battery)
    cycles = given_kwh * share / BATTERY_DAYS[:, None]
    return Frontier(np.where(high < _MOST_KWP, high, np.nan), served, cycles)
