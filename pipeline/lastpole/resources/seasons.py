"""Lets the sites of a monthly raster share a few patterns of twelve months."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import DAYS_IN_MONTH, Floats, Ints
from lastpole.errors import InputError
from lastpole.inputs.tables import Raster
from lastpole.resources import climate

_DARKEST_KWH_M2_DAY = 0.02
_QUARTER_CENTRES = np.array([[-1, 1, -1, 1], [-1, -1, 1, 1]]) * climate.CELL_DEGREES / 4


def patterns(monthly: Floats, cell: Ints, raster: Raster, tolerance: float) -> tuple[Floats, Ints]:
    """Finds patterns of monthly kWh/m2/day, and the one that each site scales to its level.

    The patterns on offer are the raster's own, at four fixed points of the site's climate cell. A
    site takes the closest, if no month is out by more than the tolerance; else it takes its own
    months, rounded to steps of that size. So its choice never depends on the other sites.
    """
    found: list[Floats] = []
    which = np.empty(len(cell), dtype=np.intp)
    for one in np.unique(cell):
        rows = np.flatnonzero(cell == one)
        own, candidates = _shape(monthly[rows]), _at_fixed_points(raster, one)
        # The first row of misfits is the tolerance itself: the site's own months win if it does.
        misfit = [np.full(len(rows), np.log1p(tolerance))]
        misfit += [np.abs(own - shape).max(axis=1) for shape in _shape(candidates)]
        choice = np.argmin(misfit, axis=0) - 1
        steps = np.rint(own[choice < 0] / np.log1p(tolerance))
        rounded, alike = np.unique(steps, axis=0, return_inverse=True)
        choice[choice < 0] = len(candidates) + alike.ravel()
        which[rows] = len(found) + choice
        usual = np.average(climate.world().monthly_kwh_m2_day[one], weights=DAYS_IN_MONTH)
        found += [*candidates, *(usual * (1 + tolerance) ** rounded)]
    return np.reshape(found, (-1, len(DAYS_IN_MONTH))), which


def _shape(monthly: Floats) -> Floats:
    """Returns the logarithm of each month over the year's mean."""
    lit = np.maximum(monthly, _DARKEST_KWH_M2_DAY)
    return np.log(lit / np.average(lit, axis=1, weights=DAYS_IN_MONTH, keepdims=True))


def _at_fixed_points(raster: Raster, cell: int) -> Floats:
    """Samples a cell's four fixed points. A small district's raster may cover none of them."""
    east, north = _QUARTER_CENTRES
    lon = (climate.centre_lon(cell) + east + 180) % 360 - 180
    try:
        values = raster.sample(lon, np.clip(climate.centre_lat(cell) + north, -90, 90)).values
    except InputError:
        return np.empty((0, len(DAYS_IN_MONTH)))
    return values[values.sum(axis=1) > 0]
