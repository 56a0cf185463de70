"""Lists the chosen units as a supplier would read them: a table, and a bill of materials."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Quantity
from lastpole.distribution.tables import BILL
from lastpole.offgrid.equipment.ratings import (
    at_temperature,
    inverter_dc_amps,
    inverter_kva,
    unit_size,
)
from lastpole.offgrid.equipment.tables import UNITS, Part, UnitPrices, Units
from lastpole.settings.sections.equipment import Equipment, EquipmentSettings, Module

# The UNITS columns of each part's name and count, its group in the bill, and how its item reads.
# The column of counts is also the name of its kind in the catalogue.
_LINES = (
    ("module", "modules", "Generation", "PV module, {watts:g} W"),
    ("controller", "controllers", "Electronics", "Charge controller, {kw:g} kW, {bus_volts:g} V"),
    ("battery", "batteries", "Storage", "Battery, {chemistry}, {volts:g} V, {amp_hours:g} Ah"),
    ("inverter", "inverters", "Electronics", "Inverter, {kw:g} kW, {bus_volts:g} V"),
    ("genset", "gensets", "Generation", "Diesel genset, {kw:g} kW"),
)


def tabulate(
    units: Units,
    min_temperature_c: Quantity,
    settings: EquipmentSettings,
    index: pd.Index | None = None,
) -> pd.DataFrame:
    """Builds a UNITS table."""
    catalogue = settings.equipment
    columns = {
        "modules_in_series": _count(units.module.series),
        "pv_strings": _count(units.module.parallel),
        "batteries_in_series": _count(units.battery.series),
        "battery_strings": _count(units.battery.parallel),
        **_electrical(units, min_temperature_c, catalogue),
    }
    for (name, kind, _, _), part in zip(_LINES, units, strict=True):
        names = pd.array([None, *getattr(catalogue, kind)], dtype=UNITS[name].dtype)
        columns[name] = names.take(part.unit.astype(np.intp))
        columns[kind] = _count(part.series * part.parallel)
    return UNITS.frame(columns, index)


def bill(plants: pd.DataFrame, prices: UnitPrices, settings: EquipmentSettings) -> pd.DataFrame:
    """Lists the BILL of a table with UNITS columns, by community. It adds up to `capex`."""
    lines = []
    for (name, kind, group, wording), price in zip(_LINES, prices, strict=True):
        stock = getattr(settings.equipment, kind)
        rows = np.flatnonzero(plants[name].notna())
        unit = pd.Index(list(stock)).get_indexer(plants[name].iloc[rows])
        items = [wording.format(**dict(one)).replace("_", "-") for one in stock.values()]
        priced = np.array([unit_size(one) * one.price_factor for one in stock.values()])
        quantity = plants[kind].iloc[rows].to_numpy(dtype=float)
        unit_cost_usd = priced[unit] * np.broadcast_to(price, len(plants))[rows]
        line = {
            "community_id": plants.index.to_numpy()[rows],
            "group": group,
            "item": pd.array(items, dtype=BILL["item"].dtype).take(unit),
            "quantity": quantity,
            "unit": "each",
            "unit_cost_usd": unit_cost_usd,
            "cost_usd": quantity * unit_cost_usd,
        }
        lines.append(BILL.frame(line))
    return pd.concat(lines, ignore_index=True)


def _electrical(
    units: Units, min_temperature_c: Quantity, catalogue: Equipment
) -> dict[str, Quantity]:
    array = units.module
    open_volts, per_kelvin, short_amps = (
        _figure(catalogue.modules, array, name)
        for name in ("open_volts", "volts_per_kelvin", "short_amps")
    )
    bus_volts = _or_nan(np.max([part.bus_volts for part in units], axis=0))
    inverter_kw = _or_nan(units.inverter.size)
    return {
        "cold_string_volts": array.series
        * at_temperature(open_volts, per_kelvin, min_temperature_c),
        "array_short_amps": array.parallel * short_amps * catalogue.bright_sky_factor,
        "bus_volts": bus_volts,
        "inverter_kva": inverter_kva(inverter_kw, catalogue),
        "inverter_dc_amps": inverter_dc_amps(inverter_kw, bus_volts, catalogue),
    }


def _figure(stock: Mapping[str, Module], part: Part, name: str) -> Floats:
    figures = np.array([np.nan, *(getattr(unit, name) for unit in stock.values())])
    return figures[part.unit.astype(np.intp)]


def _or_nan(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)


def _count(values: Floats) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(values.astype(np.int64), values == 0)
