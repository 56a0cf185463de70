"""Gives the calendar of the 8,760-hour year, and seeded noise that is the same in every run."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import DAYS_IN_MONTH, DAYS_PER_YEAR, Floats

MONTH_OF_DAY = np.repeat(np.arange(12), DAYS_IN_MONTH)
DAY_OF_HOUR = np.repeat(np.arange(1, DAYS_PER_YEAR + 1), 24)
MIDDLE_OF_HOUR = np.tile(np.arange(24) + 0.5, DAYS_PER_YEAR)


def monthly_mean(daily: Floats) -> Floats:
    """Averages the 365 values on the last axis into twelve months."""
    starts = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH
    return np.add.reduceat(daily, starts, axis=-1) / DAYS_IN_MONTH


def daily_kwh(hourly_w: Floats) -> Floats:
    """Sums hourly watts into each day's kWh."""
    return hourly_w.reshape(DAYS_PER_YEAR, 24).sum(axis=1) / 1000


def persistent_noise(correlation: float, shape: tuple[int, ...], seed: int) -> Floats:
    """Draws standard normal values from an AR(1) process along the first axis."""
    noise = np.random.default_rng(seed).standard_normal(shape)
    fresh = np.sqrt(1 - correlation**2)
    for step in range(1, len(noise)):
        noise[step] = correlation * noise[step - 1] + fresh * noise[step]
    return noise


def quantiles(values: Floats) -> Floats:
    """Replaces values by evenly spaced probabilities, in their order along the first axis."""
    return (values.argsort(axis=0).argsort(axis=0) + 0.5) / len(values)
