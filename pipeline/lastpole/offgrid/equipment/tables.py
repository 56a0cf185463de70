"""What goes into the choice of equipment, and what comes out."""

from __future__ import annotations

from typing import NamedTuple

from lastpole.common.schema import Floats, Quantity, Table, real, text, whole

# The whole units of a plant; NULL for what it lacks.
UNITS = Table(
    module=text("Module", "The PV module's name in the catalogue."),
    modules=whole("Modules", "Number of PV modules.", optional=True),
    modules_in_series=whole("Modules in series", "In each string.", optional=True),
    pv_strings=whole("PV strings", "Shared evenly among the controllers.", optional=True),
    cold_string_volts=real("Cold string voltage (V)", "Open circuit, at the coldest dawn."),
    array_short_amps=real("Array current (A)", "Short circuit of all strings, in bright light."),
    controller=text("Controller", "The charge controller's name in the catalogue."),
    controllers=whole("Controllers", "Number of charge controllers.", optional=True),
    bus_volts=real("DC bus (V)", "Shared by controllers, batteries and inverters."),
    battery=text("Battery", "The battery's name in the catalogue."),
    batteries=whole("Batteries", "Number of batteries.", optional=True),
    batteries_in_series=whole("Batteries in series", "In each string.", optional=True),
    battery_strings=whole("Battery strings", "In parallel.", optional=True),
    inverter=text("Inverter", "The inverter's name in the catalogue."),
    inverters=whole("Inverters", "Number of inverters.", optional=True),
    inverter_kva=real("Inverters (kVA)", "Their rating at the load's power factor."),
    inverter_dc_amps=real("Inverter current (A)", "Drawn from the bus at full load."),
    genset=text("Genset", "The genset's name in the catalogue."),
    gensets=whole("Gensets", "Number of gensets.", optional=True),
)


class Sizes(NamedTuple):
    """Numbers or arrays; 0 for none."""

    pv_kwp: Quantity
    battery_kwh: Quantity
    inverter_kw: Quantity
    genset_kw: Quantity


class UnitPrices(NamedTuple):
    """General prices, as numbers or one for each plant. Each unit's factor multiplies them."""

    pv_per_kwp: Quantity
    controller_per_kw: Quantity
    battery_per_kwh: Quantity
    inverter_per_kw: Quantity
    genset_per_kw: Quantity


class Capex(NamedTuple):
    """The price of each part, in the order of `UnitPrices`."""

    pv_usd: Floats
    controller_usd: Floats
    battery_usd: Floats
    inverter_usd: Floats
    genset_usd: Floats


class Part(NamedTuple):
    """Like units in series and in parallel, for each plant; all 0 where it has none.

    `size` is their kW or kWh, `priced` is that times the unit's price factor, and `unit` is its
    place among its kind in the catalogue, from 1.
    """

    size: Floats
    priced: Floats
    unit: Floats
    series: Floats
    parallel: Floats
    bus_volts: Floats


class Units(NamedTuple):
    """The parts of each plant, in the order of `UnitPrices`."""

    module: Part
    controller: Part
    battery: Part
    inverter: Part
    genset: Part
