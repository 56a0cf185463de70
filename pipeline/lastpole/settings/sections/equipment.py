"""Settings for home systems, the equipment catalogue and sizing by rule."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lastpole.settings.base import Count, Efficiency, Loss, NonNegative, Positive, Section, Share
from lastpole.settings.sections.finance import Finance
from lastpole.settings.sections.resources import Sun
from lastpole.settings.sections.sources import Battery, Electronics, Pv


class Kit(Section):
    """A solar home system of one size. Systems between two sizes get figures between theirs."""

    kwh_per_day: Positive
    """The use that it is meant for."""
    price_factor: Positive
    """Its installed price, over that of its array, battery and electronics in a mini-grid."""
    life_years: Positive
    """No part of it lasts longer than this."""
    upkeep_share: Share
    """Yearly service and repairs, as a share of the price."""
    efficiency: Efficiency
    """From the array or battery to the appliance."""
    ac_share: Share
    """Share of its peak that needs an inverter."""


class HomeSystems(Section):
    """Stand-alone systems: one for each home, business, school and clinic."""

    daily_spread: Annotated[float, Field(ge=0, le=1)]
    """Standard deviation of one customer's daily use, as a share. No neighbour evens it out."""
    typical_sun_hours: Positive
    """Daily kWh drawn for each kWp of a system. Used only to judge which homes are worth a wire."""
    typical_battery_days: Positive
    """Its battery, in days of that draw. Used only for the same purpose."""
    genset_smallest_kw: Positive
    """The smallest genset that a customer can buy."""
    genset_price_factor: Positive
    """Multiplies `diesel.cost_per_kw` for a customer's own genset."""
    genset_life_hours: Positive
    """Running hours until such a genset is replaced."""
    kits: Annotated[dict[str, Kit], Field(min_length=1)]
    """The sizes on sale, by name."""


class Unit(Section):
    """Something that is bought whole."""

    price_factor: Positive
    """Multiplies the general price for each kW or kWh of its kind."""
    max_parallel: Count | None = None
    """If set, the most of them, or of their strings, in one plant."""


class Module(Unit):
    """A PV module, at standard test conditions."""

    watts: Positive
    """Rated power."""
    open_volts: Positive
    """Open-circuit voltage."""
    working_volts: Positive
    """Voltage at the point of most power."""
    short_amps: Positive
    """Short-circuit current."""
    volts_per_kelvin: Annotated[float, Field(ge=-0.01, le=0)]
    """Change in voltage for each kelvin above 25 C, as a share."""


class Converter(Unit):
    """An inverter, or other electronics on the battery's bus."""

    kw: Positive
    """Continuous rating."""
    bus_volts: Positive
    """The DC bus that it is made for."""


class Controller(Converter):
    """A charge controller that tracks the array's best voltage. Its `kw` is that of the array."""

    min_volts: Positive
    """Lowest array voltage at which it works."""
    max_volts: Positive
    """Highest open-circuit voltage that it survives."""
    max_amps: Positive
    """Highest short-circuit current that it survives."""


class BatteryUnit(Unit):
    """A battery. It suits a bus whose voltage a string of them meets within a tenth."""

    chemistry: Literal["lithium", "lead_acid"]
    """Its kind."""
    volts: Positive
    """Nominal voltage."""
    amp_hours: Positive
    """Nameplate capacity."""


class Genset(Unit):
    """A diesel genset."""

    kw: Positive
    """Prime rating."""


class Equipment(Section):
    """The catalogue from which a mini-grid's plant is built."""

    only: tuple[str, ...] | None = None
    """If set, names from the catalogue. Where it names any unit of a kind, no other is used."""
    buses: Annotated[tuple[tuple[Positive, NonNegative], ...], Field(min_length=1)]
    """Pairs of a DC bus's volts and the smallest battery bank, in kWh, that is built on it."""
    bright_sky_factor: Annotated[float, Field(ge=1, le=2)]
    """Multiplies short-circuit current, for light brighter than the test's."""
    hot_cell_c: Annotated[float, Field(ge=25, le=100)]
    """Cell temperature at which a string must still reach its controller's lowest voltage."""
    power_factor: Efficiency
    """Of the load, for the inverters' rating in kVA."""
    full_load_efficiency: Efficiency
    """Of the inverters, for the current that they draw from the bus."""
    modules: dict[str, Module]
    """PV modules, by name."""
    controllers: dict[str, Controller]
    """Charge controllers, by name."""
    batteries: dict[str, BatteryUnit]
    """Batteries, by name."""
    inverters: dict[str, Converter]
    """Inverters, by name."""
    gensets: dict[str, Genset]
    """Gensets, by name."""

    @model_validator(mode="after")
    def _only_what_is_listed(self) -> Self:
        kinds = (self.modules, self.controllers, self.batteries, self.inverters, self.gensets)
        if unknown := set(self.only or ()).difference(*kinds):
            raise ValueError(f"the catalogue has no {', '.join(sorted(unknown))}")
        return self


class RuleBased(Section):
    """Sizing by the worst month, without an hourly simulation."""

    autonomy_days: Positive
    """Days for which a worn battery must carry the load alone."""
    battery_margin: NonNegative
    """Added to the battery, as a share."""
    array_loss: Loss
    """Share of the array's output lost to dust, shade, cables, age and storage."""
    array_margin: Loss
    """Share of the array that is spare, for dull spells."""
    solar_share: Efficiency
    """Share of the load that array and battery carry. An engine carries the rest."""


class EquipmentSettings(Section):
    """Everything that home systems, the catalogue and the rules may read."""

    finance: Finance
    sun: Sun
    pv: Pv
    battery: Battery
    electronics: Electronics
    home_systems: HomeSystems
    equipment: Equipment
    rule_based: RuleBased
