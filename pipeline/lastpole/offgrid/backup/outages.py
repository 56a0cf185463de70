"""Models when the grid is off: seeded outages, along a path of hours over the horizon."""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise

import numpy as np

from lastpole.common.schema import HOURS_PER_YEAR, Bools, Floats
from lastpole.economics import grid_supply
from lastpole.offgrid.dispatch.columns import MONTH_STARTS
from lastpole.resources.hourly_year import persistent_noise
from lastpole.settings.sections.offgrid import OffgridSettings, Outages

# Backups are searched for grids that start at this many equal steps of hours, from none to enough.
HOUR_STEPS = 8
_GOLDEN_RATIO = (5**0.5 - 1) / 2


@lru_cache(maxsize=8)
def grid_rank(outages: Outages) -> Floats:
    """Ranks the year's hours from 0 to 1. A grid is on in those below its share of hours.

    So a grid with fewer hours is off whenever one with more is. The ranks follow an AR(1) process,
    which makes outages come in spells. They are spread evenly within each hour of the day in each
    month, so no season and no time of day is lucky.
    """
    correlation = np.exp(-1 / outages.persistence_hours)
    noise = persistent_noise(correlation, (HOURS_PER_YEAR,), outages.seed)
    # Spread over the year, these offsets fill the gaps between the ranks of one month's days.
    offsets = ((np.arange(12)[:, None] + 0.5) / 12 + _GOLDEN_RATIO * np.arange(24)) % 1
    months = []
    for offset, (start, end) in zip(offsets, pairwise(MONTH_STARTS), strict=True):
        days = noise[start:end].reshape(-1, 24)
        months.append((days.argsort(axis=0).argsort(axis=0) + offset) / len(days))
    return np.concatenate(months).ravel().astype(np.float32)


def share_needed(settings: OffgridSettings) -> float:
    """Returns the share of the hours for which a grid must be on, to need no backup."""
    return settings.mini_grid.strictest_reliability


def first_year_share(hours_today: Floats, settings: OffgridSettings) -> Floats:
    """Returns the share of the first year's hours in which the grid is on. No year has fewer."""
    return grid_supply.hours_by_year(hours_today, settings.grid, 1)[:, 0] / 24


def target_share(first_share: Floats, settings: OffgridSettings) -> Floats:
    """Returns the share of the hours in which such grids are on, once they have improved."""
    if settings.grid.availability != "by_hours":
        return first_share
    return np.maximum(first_share, settings.grid.target_hours_per_day / 24)


def share_by_year(first_share: Floats, settings: OffgridSettings) -> Floats:
    """Returns the share of the hours in which such grids are on, as (grids, years)."""
    grid, years = settings.grid, settings.finance.horizon_years
    if grid.availability != "by_hours":
        return np.repeat(first_share[:, None], years, axis=1)
    return grid_supply.hours_by_year(24 * first_share, grid, years) / 24


def falls_short(first_share: Floats, settings: OffgridSettings) -> Bools:
    """Marks the grids that miss the reliability target in some year."""
    return first_share < share_needed(settings) - 1e-9
