"""Rounds wanted sizes up to the cheapest whole units that work together."""

from __future__ import annotations

from collections.abc import Callable
from types import EllipsisType

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lastpole.common.schema import Bools, Floats
from lastpole.errors import InputError, Problem
from lastpole.offgrid.equipment.size_tables import PART_ROWS, size_tables
from lastpole.offgrid.equipment.tables import Capex, Part, Sizes, UnitPrices, Units
from lastpole.settings.sections.equipment import EquipmentSettings

# Strings are laid out for the coldest dawn, rounded down to a step within these bounds.
_COLDEST_DAWN_C, _WARMEST_DAWN_C, _STEP_K = -90.0, 25.0, 5.0


def select(
    wanted: Sizes,
    lead_acid: ArrayLike,
    min_temperature_c: ArrayLike,
    settings: EquipmentSettings,
    *,
    down: bool = False,
) -> tuple[Sizes, Units]:
    """Selects whole units, never below the sizes wanted. Returns their sizes too. NaN is none.

    The battery bank decides the DC bus, or the inverter where there is no battery. Selecting again
    from the sizes as built changes nothing. `down` rounds battery and genset down instead, though
    not to nothing.
    """
    *sizes, lead, dawn_c = np.broadcast_arrays(
        *np.atleast_1d(*wanted, lead_acid, min_temperature_c)
    )
    pv_kwp, battery_kwh, inverter_kw, genset_kw = (np.fmax(size, 0.0) for size in sizes)
    dawn_c = np.minimum(np.fmax(dawn_c, _COLDEST_DAWN_C), _WARMEST_DAWN_C)
    dawn_c = np.floor(dawn_c / _STEP_K) * _STEP_K
    stock = size_tables(settings)

    battery = Part(*_look_up(battery_kwh, stock.battery, [lead], "batteries", down))
    inverter = Part(*_look_up(inverter_kw, stock.inverter, [battery.bus_volts], "inverters"))
    bus_volts = np.maximum(battery.bus_volts, inverter.bus_volts)
    array = _look_up(pv_kwp, stock.array, [bus_volts, dawn_c], "modules and controllers")
    genset = Part(*_look_up(genset_kw, lambda: stock.genset, [], "gensets", down))
    units = Units(Part(*array[:PART_ROWS]), Part(*array[PART_ROWS:]), battery, inverter, genset)
    return Sizes(units.module.size, battery.size, inverter.size, genset.size), units


def capex(units: Units, prices: UnitPrices) -> Capex:
    """Prices the units, in $; 0 for a part that a plant lacks."""
    return Capex(*(part.priced * price for part, price in zip(units, prices, strict=True)))


def _look_up(
    wanted: Floats,
    table_for: Callable[..., Floats],
    conditions: list[Floats],
    what: str,
    down: bool = False,
) -> Floats:
    """Finds each plant's column in the size table for its own conditions."""
    position, used, offset = np.zeros(wanted.shape, dtype=np.intp), [], 0
    for values, rows in _groups(conditions):
        table, theirs = table_for(*values), wanted[rows]
        if theirs.max(initial=0) > table[0, -1]:
            cause = f"no {what} of the catalogue make a size of {theirs.max():,.1f} here"
            remedy = "Add larger units, or ones that suit each of equipment.buses and the cold"
            raise InputError(Problem("equipment", cause, remedy))
        above = np.searchsorted(table[0], theirs)
        position[rows] = offset + (
            above - ((table[0, above] > theirs) & (above > 1)) if down else above
        )
        used.append(table)
        offset += table.shape[1]
    return (used[0] if len(used) == 1 else np.hstack(used)).take(position, axis=1)


def _groups(conditions: list[Floats]) -> list[tuple[tuple[float, ...], Bools | EllipsisType]]:
    """Lists each set of conditions that occurs, with the plants that share it."""
    groups: list[tuple[tuple[float, ...], Bools | EllipsisType]] = [((), ...)]
    for condition in conditions:
        first = condition.flat[0] if condition.size else 0
        if (condition == first).all():
            groups = [((*values, float(first)), rows) for values, rows in groups]
            continue
        groups = [
            ((*values, float(value)), (condition == value) & (rows is ... or rows))
            for values, rows in groups
            for value in pd.unique(condition[rows].ravel())
        ]
    return groups
