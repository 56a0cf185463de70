"""Runs the hourly dispatch: as vector code where that works, and else in its plain version."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import HOURS_PER_YEAR, Floats
from lastpole.offgrid.dispatch import columns, plain

_VECTOR_MODULE = "lastpole.offgrid.dispatch.vector"
_failures: list[str] = []


class LoadShapes(NamedTuple):
    """Each class's hours, which repeat to fill the year, and their sums in each month."""

    hours: Floats
    month_sums: Floats

    @classmethod
    def of(cls, shapes: Floats) -> LoadShapes:
        """Prepares shapes given as (classes, hours) for the dispatch."""
        year = shapes[:, np.arange(HOURS_PER_YEAR) % shapes.shape[1]]
        return cls(single(shapes), single(np.add.reduceat(year, columns.MONTH_STARTS[:-1], axis=1)))


def single(values: Floats) -> Floats:
    """Converts an array to the one form for which the dispatch is compiled."""
    return np.require(values, np.float32, ["C", "W", "A"])


NO_HOURS = np.zeros(HOURS_PER_YEAR, np.float32)


def dispatch(
    variant: int,
    plants: Floats,
    class_kw: Floats,
    shapes: LoadShapes,
    warm_up: int,
    sun: Floats,
    wind: Floats = NO_HOURS,
    grid_rank: Floats = NO_HOURS,
) -> Floats:
    """Returns each plant's year, as (plants, TOTAL_COLUMNS). All arrays are `single`.

    `plants` is (plants, PLANT_COLUMNS), and `class_kw` each one's mean load by class. `sun` and
    `wind` are hourly kW for each rated kW. The grid is on in the hours whose `grid_rank` is below
    a plant's GRID_SHARE. Stores start empty, `warm_up` hours before the year.
    """
    totals = np.empty((len(plants), columns.TOTAL_COLUMNS), np.float32)
    _fastest(variant)(plants, class_kw, *shapes, sun, wind, grid_rank, warm_up, totals)
    return totals


def notes() -> tuple[Notice, ...]:
    """Says so if the plain version had to take over in this process."""
    return tuple(notice("offgrid.plain_dispatch", failure=name) for name in _failures[:1])


@cache
def _fastest(variant: int) -> Callable[..., None]:
    """Returns the vector code, unless it fails to compile or gets a known answer wrong."""
    try:
        run = import_module(_VECTOR_MODULE).compiled(variant)
        _check(run)
    except Exception as error:  # it rests on llvmlite's internals, which may fail in any way
        _failures.append(type(error).__name__)
        return plain.run
    return run


def _check(run: Callable[..., None]) -> None:
    """Runs a day of 1 kW, with 12 hours of sun and 9 kWh of battery, which leaves 3 kWh short."""
    plant = np.zeros((1, columns.PLANT_COLUMNS), np.float32)
    plant[0, [columns.AC_TO_DC, columns.ROUND_TRIP, columns.HYDROGEN_TRIP]] = 1
    plant[0, [columns.PV, columns.POWER, columns.CAPACITY]] = 2, 2, 9
    ones, sun = np.ones((1, 1), np.float32), single(np.repeat([1.0, 0.0], 12))
    totals = np.zeros((1, columns.TOTAL_COLUMNS), np.float32)
    run(plant, ones, *LoadShapes.of(ones), sun, NO_HOURS, NO_HOURS, 24, totals)
    if totals[0, [columns.UNSERVED, columns.DISCHARGE]].tolist() != [3, 9]:
        raise ArithmeticError("the vector code gives a wrong answer")
