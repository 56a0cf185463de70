"""What a unit of the catalogue is rated for, and how many modules a controller can take."""

from __future__ import annotations

import math
from typing import Any

from lastpole.settings.equipment import BatteryUnit, Controller, Equipment, Module
from lastpole.settings.sources import Electronics

_TEST_CELL_C = 25
_BUS_TOLERANCE = 0.1


def unit_size(unit: Any) -> float:
    """A battery's kWh, or any other unit's kW."""
    if isinstance(unit, BatteryUnit):
        return unit.volts * unit.amp_hours / 1000
    return unit.watts / 1000 if isinstance(unit, Module) else unit.kw


def at_temperature(rated: Any, per_kelvin: Any, cell_c: Any) -> Any:
    """A module's rated voltage or power, at another cell temperature."""
    return rated * (1 + per_kelvin * (cell_c - _TEST_CELL_C))


def string_lengths(
    module: Module, controller: Controller, coldest_c: float, catalogue: Equipment
) -> range:
    """Modules in series that start the controller when hot, and do not destroy it when cold."""
    cold_volts = at_temperature(module.open_volts, module.volts_per_kelvin, coldest_c)
    hot_volts = at_temperature(module.working_volts, module.volts_per_kelvin, catalogue.hot_cell_c)
    longest = min(controller.max_volts / cold_volts, controller.kw / unit_size(module))
    return range(math.ceil(controller.min_volts / hot_volts), math.floor(longest + 1e-9) + 1)


def strings_per_controller(
    module: Module, controller: Controller, series: int, catalogue: Equipment
) -> int:
    """As many as its current and its power allow."""
    by_current = controller.max_amps / (module.short_amps * catalogue.bright_sky_factor)
    return math.floor(min(by_current, controller.kw / (series * unit_size(module))) + 1e-9)


def batteries_in_series(battery: BatteryUnit, bus_volts: float) -> int:
    """0 if no string of them suits the bus."""
    series = round(bus_volts / battery.volts)
    return series if abs(series * battery.volts / bus_volts - 1) <= _BUS_TOLERANCE else 0


def converter_rating_kw(peak_kw: Any, electronics: Electronics) -> Any:
    """What an inverter or a storage controller must be rated at to carry a peak."""
    return peak_kw * (1 + electronics.margin)


def inverter_kva(kw: Any, catalogue: Equipment) -> Any:
    """The apparent power that goes with a rating in kW."""
    return kw / catalogue.power_factor


def inverter_dc_amps(kw: Any, bus_volts: Any, catalogue: Equipment) -> Any:
    """The current that inverters draw at full load."""
    return 1000 * kw / (bus_volts * catalogue.full_load_efficiency)
