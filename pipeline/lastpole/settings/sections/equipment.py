"""Settings for home systems, the equipment catalogue and sizing by rule."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from lastpole.settings.base import (
    Count,
    Efficiency,
    Loss,
    NonNegative,
    Positive,
    Section,
    Share,
    about,
)
from lastpole.settings.sections.finance import Finance
from lastpole.settings.sections.resources import Sun
from lastpole.settings.sections.sources import Battery, Electronics, Pv


class Kit(Section):
    """A solar home system on sale. One between two sizes gets figures between theirs."""

    kwh_per_day: Positive = about("Size", "kWh a day")
    """The use that it is made for, under typical sunshine."""
    price_usd: Positive | None = about("Price", "$", default=None)
    """Its price as sold and installed."""
    price_factor: Positive | None = about("Price from its parts", "factor", default=None)
    """If set, it replaces `price_usd`: the kit costs so many times what its array, battery and
    electronics would in a mini-grid."""
    life_years: Positive = about("Life", "years")
    """Years until it is replaced whole."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly service and repairs, as a share of the price."""
    efficiency: Efficiency = about("Efficiency", "share")
    """From the array or battery to the appliance."""
    ac_share: Share = about("Load on AC", "share")
    """Share of its peak that needs an inverter."""

    @model_validator(mode="after")
    def _has_a_price(self) -> Self:
        if self.price_usd is None and self.price_factor is None:
            raise ValueError("a kit needs a price_usd")
        return self


class HomeSystems(Section):
    """Stand-alone systems: one for each home, business, school and clinic."""

    max_tier: Annotated[int, Field(ge=1, le=5)] = about(
        "Largest home system that is bought", "tier", basic=True
    )
    """Homes that get a home system are bought at most the kit for this tier's use. 5 sets no limit.
    Technologies are still chosen for equal service. Other customers have no limit."""
    daily_spread: Annotated[float, Field(ge=0, le=1)] = about("Spread of daily use", "share")
    """Standard deviation of one customer's daily use, as a share. No neighbour evens it out."""
    typical_sun_hours: Positive = about("Typical yield", "kWh a day for each kWp")
    """Sets the size of a kit's array: the daily kWh that it is made for, for each kWp."""
    typical_battery_days: Positive = about("Typical battery", "days")
    """Sets the size of a kit's battery, in days of the use that it is made for."""
    genset_smallest_kw: Positive = about("Smallest genset", "kW")
    """The smallest genset that a customer can buy."""
    genset_price_factor: Positive = about("Price of a genset", "factor")
    """Multiplies `diesel.cost_per_kw` for a customer's own genset."""
    genset_life_hours: Positive = about("Life of a genset", "hours")
    """Running hours until such a genset is replaced."""
    kits: Annotated[dict[str, Kit], Field(min_length=1)] = about("Kits")
    """The sizes on sale, by name."""


class Unit(Section):
    """Something that is bought whole."""

    price_factor: Positive = about("Price", "factor")
    """Multiplies the general price for each kW or kWh of its kind."""
    max_parallel: Count | None = about("Most in parallel", "units", default=None)
    """If set, the most of them, or of their strings, in one plant."""


class Module(Unit):
    """A PV module, at standard test conditions."""

    watts: Positive = about("Rating", "W")
    """Rated power."""
    open_volts: Positive = about("Open-circuit voltage", "V")
    """Open-circuit voltage."""
    working_volts: Positive = about("Working voltage", "V")
    """Voltage at the point of most power."""
    short_amps: Positive = about("Short-circuit current", "A")
    """Short-circuit current."""
    volts_per_kelvin: Annotated[float, Field(ge=-0.01, le=0)] = about(
        "Change of voltage with heat", "share a kelvin"
    )
    """Change in voltage for each kelvin above 25 C, as a share."""


class Converter(Unit):
    """An inverter, or other electronics on the battery's bus."""

    kw: Positive = about("Rating", "kW")
    """Continuous rating."""
    bus_volts: Positive = about("Bus voltage", "V")
    """The DC bus that it is made for."""


class Controller(Converter):
    """A charge controller that tracks the array's best voltage. Its `kw` is that of the array."""

    min_volts: Positive = about("Lowest voltage", "V")
    """Lowest array voltage at which it works."""
    max_volts: Positive = about("Highest voltage", "V")
    """Highest open-circuit voltage that it survives."""
    max_amps: Positive = about("Highest current", "A")
    """Highest short-circuit current that it survives."""


class BatteryUnit(Unit):
    """A battery. It suits a bus whose voltage a string of them meets within a tenth."""

    chemistry: Literal["lithium", "lead_acid"] = about("Chemistry")
    """Its kind."""
    volts: Positive = about("Voltage", "V")
    """Nominal voltage."""
    amp_hours: Positive = about("Capacity", "Ah")
    """Nameplate capacity."""


class Genset(Unit):
    """A diesel genset."""

    kw: Positive = about("Rating", "kW")
    """Prime rating."""


class Equipment(Section):
    """The catalogue from which a mini-grid's plant is built."""

    only: tuple[str, ...] | None = about("Only these units", default=None)
    """If set, names from the catalogue. Where it names any unit of a kind, no other is used."""
    buses: Annotated[tuple[tuple[Positive, NonNegative], ...], Field(min_length=1)] = about(
        "DC buses"
    )
    """Pairs of a DC bus's volts and the smallest battery bank, in kWh, that is built on it."""
    bright_sky_factor: Annotated[float, Field(ge=1, le=2)] = about(
        "Current under a bright sky", "factor"
    )
    """Multiplies short-circuit current, for light brighter than the test's."""
    hot_cell_c: Annotated[float, Field(ge=25, le=100)] = about("Hottest cell", "C")
    """Cell temperature at which a string must still reach its controller's lowest voltage."""
    power_factor: Efficiency = about("Power factor")
    """Of the load, for the inverters' rating in kVA."""
    full_load_efficiency: Efficiency = about("Efficiency at full load", "share")
    """Of the inverters, for the current that they draw from the bus."""
    modules: dict[str, Module] = about("PV modules")
    """PV modules, by name."""
    controllers: dict[str, Controller] = about("Controllers")
    """Charge controllers, by name."""
    batteries: dict[str, BatteryUnit] = about("Batteries")
    """Batteries, by name."""
    inverters: dict[str, Converter] = about("Inverters")
    """Inverters, by name."""
    gensets: dict[str, Genset] = about("Gensets")
    """Gensets, by name."""

    @model_validator(mode="after")
    def _only_what_is_listed(self) -> Self:
        kinds = (self.modules, self.controllers, self.batteries, self.inverters, self.gensets)
        if unknown := set(self.only or ()).difference(*kinds):
            raise ValueError(f"the catalogue has no {', '.join(sorted(unknown))}")
        return self


class RuleBased(Section):
    """Sizing by the worst month, without an hourly simulation."""

    autonomy_days: Positive = about("Autonomy", "days")
    """Days for which a worn battery must carry the load alone."""
    battery_margin: NonNegative = about("Margin of the battery", "share")
    """Added to the battery, as a share."""
    array_loss: Loss = about("Losses of the array", "share")
    """Share of the array's output lost to dust, shade, cables, age and storage."""
    array_margin: Loss = about("Margin of the array", "share")
    """Share of the array that is spare, for dull spells."""
    solar_share: Efficiency = about("Solar share", "share")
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
