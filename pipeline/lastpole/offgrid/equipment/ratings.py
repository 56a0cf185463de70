"""Rates the catalogue's units, after Louie, Off-Grid Electrical Systems, chapter 12."""

from __future__ import annotations

import math

from lastpole.common.schema import Quantity
from lastpole.settings.sections.equipment import (
    BatteryUnit,
    Controller,
    Converter,
    Equipment,
    Genset,
    Module,
)
from lastpole.settings.sections.sources import Electronics

RatedUnit = Module | BatteryUnit | Converter | Genset

_TEST_CELL_C = 25
_BUS_TOLERANCE = 0.1


def unit_size(unit: RatedUnit) -> float:
    """Returns a battery's kWh, or any other unit's kW."""
    if isinstance(unit, BatteryUnit):
        return unit.volts * unit.amp_hours / 1000
    return unit.watts / 1000 if isinstance(unit, Module) else unit.kw


def at_temperature(rated: Quantity, per_kelvin: Quantity, cell_c: Quantity) -> Quantity:
    """Corrects a module's rated voltage or power to another cell temperature."""
    return rated * (1 + per_kelvin * (cell_c - _TEST_CELL_C))


def string_lengths(
    module: Module, controller: Controller, coldest_c: float, catalogue: Equipment
) -> range:
    """Counts the modules in series that start the controller when hot, and spare it when cold."""
    cold_volts = at_temperature(module.open_volts, module.volts_per_kelvin, coldest_c)
    hot_volts = at_temperature(module.working_volts, module.volts_per_kelvin, catalogue.hot_cell_c)
    longest = min(controller.max_volts / cold_volts, controller.kw / unit_size(module))
    return range(math.ceil(controller.min_volts / hot_volts), math.floor(longest + 1e-9) + 1)


def strings_per_controller(
    module: Module, controller: Controller, series: int, catalogue: Equipment
) -> int:
    """Counts the strings that a controller's current and power allow."""
    by_current = controller.max_amps / (module.short_amps * catalogue.bright_sky_factor)
    return math.floor(min(by_current, controller.kw / (series * unit_size(module))) + 1e-9)


def batteries_in_series(battery: BatteryUnit, bus_volts: float) -> int:
    """Counts the batteries in a string that suits the bus; 0 if none does."""
    series = round(bus_volts / battery.volts)
    return series if abs(series * battery.volts / bus_volts - 1) <= _BUS_TOLERANCE else 0


def converter_rating_kw(peak_kw: Quantity, electronics: Electronics) -> Quantity:
    """Rates an inverter or a storage controller to carry a peak."""
    return peak_kw * (1 + electronics.margin)


def inverter_kva(kw: Quantity, catalogue: Equipment) -> Quantity:
    """Converts a rating in kW to apparent power."""
    return kw / catalogue.power_factor


def inverter_dc_amps(kw: Quantity, bus_volts: Quantity, catalogue: Equipment) -> Quantity:
    """Returns the current that inverters draw at full load."""
    return 1000 * kw / (bus_volts * catalogue.full_load_efficiency)
