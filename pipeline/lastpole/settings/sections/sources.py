"""Prices and performance of a mini-grid's sources and storage."""

from typing import Annotated, Literal

from pydantic import Field

from lastpole.settings.base import Efficiency, Loss, NonNegative, Positive, Section, Share


class Pv(Section):
    """The array."""

    cost_per_kwp: NonNegative
    """Modules, racks and cabling. Like all equipment prices, it is landed: with freight and tax."""
    life_years: Positive
    """Until it is replaced."""
    upkeep_share: Share
    """Yearly upkeep, as a share of the price."""
    ageing_per_year: Annotated[float, Field(ge=0, le=0.05)]
    """Share of its output that the array loses each year."""


class Chemistry(Section):
    """One kind of battery."""

    price_factor: Positive
    """Multiplies `battery.cost_per_kwh`."""
    round_trip_efficiency: Efficiency
    """Energy out over energy in."""
    max_depth: Efficiency
    """Share of the capacity that may be used."""
    power_per_kwh: Positive
    """Highest charging or discharging power, in kW for each kWh of nameplate."""
    full_cycles: Positive
    """Energy that it gives out before it is worn out, in multiples of the nameplate."""
    calendar_life_years: Positive
    """Life however little it is used."""
    worn_capacity: Efficiency
    """Share of the nameplate that is left when it is replaced."""


class Battery(Section):
    """The battery bank."""

    chemistry: Literal["lithium", "lead_acid", "cheapest"]
    """The kind of battery. `cheapest` sizes both and keeps the better, which takes longer."""
    cost_per_kwh: NonNegative
    """Price of nameplate capacity, before the chemistry's price factor."""
    upkeep_share: Share
    """Yearly upkeep, as a share of the price."""
    lithium: Chemistry
    lead_acid: Chemistry

    @property
    def main_chemistry(self) -> Chemistry:
        """The chemistry to use where only one is tried: lithium, unless lead-acid is set."""
        return self.lead_acid if self.chemistry == "lead_acid" else self.lithium


class Electronics(Section):
    """Controllers and inverters. The architecture decides which of them a plant needs."""

    pv_controller_cost_per_kw: NonNegative
    """The DC-DC converters that track the array's best voltage. Every architecture has them."""
    storage_controller_cost_per_kw: NonNegative
    """The charge controller of a central battery, for each kW of peak."""
    inverter_cost_per_kw: NonNegative
    """The inverters of an AC mini-grid."""
    margin: NonNegative
    """Their rating above the coincident peak, as a share of it."""
    life_years: Positive
    """Until they are replaced."""
    upkeep_share: Share
    """Yearly upkeep, as a share of the price."""


class Engine(Section):
    """A generator that burns fuel when it is called on."""

    enabled: bool
    """Whether mini-grids may use it."""
    cost_per_kw: NonNegative
    """Price for each kW of rating."""
    site_cost: NonNegative
    """Spent once, whatever the size: shelter, fuel store, switchgear."""
    staff_per_year: NonNegative
    """Wages that it adds, whatever the size."""
    upkeep_share: Share
    """Yearly upkeep however little it runs, as a share of the price."""
    upkeep_per_kw_hour: NonNegative
    """Servicing, for each kW of rating and each running hour."""
    min_load: Share
    """Lowest output while it runs, as a share of the rating."""
    life_hours: Positive
    """Running hours until it is replaced or overhauled."""
    calendar_life_years: Positive
    """The same in years, however little it runs."""
    renewal_share: Share
    """Cost of that replacement or overhaul, as a share of the price."""


class Diesel(Engine):
    """Diesel gensets and their fuel."""

    price_per_litre: NonNegative
    """Price at the pump, in a town."""
    haulage_per_litre_km: NonNegative
    """Added for each km from the nearest known road."""
    road_haulage_per_litre_km: NonNegative
    """Added for each km by road from the nearest town."""
    idle_litres_per_kw_hour: NonNegative
    """Fuel curve: litres for each kW of rating and each running hour."""
    litres_per_kwh: Positive
    """Fuel curve: further litres for each kWh generated."""
    co2_kg_per_litre: NonNegative
    """Emitted by burning it."""


class Biomass(Engine):
    """Gasifiers with their engines. They compete only where the data show feedstock."""

    price_per_t: NonNegative
    """Price of dry feedstock, where the data give none."""
    energy_mj_per_kg: Positive
    """Heat in dry feedstock."""
    efficiency: Efficiency
    """Electricity out over heat in, at full load."""
    idle_share: Loss
    """Share of the full-load feedstock that is burnt whatever the output."""
    unit_kw: Positive
    """Ratings are whole multiples of this."""
    smallest_kw: Positive
    """The smallest that can be bought."""
    co2_kg_per_t: NonNegative
    """Net emissions of burning the feedstock."""


class Turbines(Section):
    """A source whose output the wind or the water sets. It competes only where the data show it."""

    enabled: bool
    """Whether mini-grids may use it."""
    cost_per_kw: NonNegative
    """Price for each kW of rating, with towers or civil works."""
    unit_kw: Positive
    """Ratings are whole multiples of this."""
    life_years: Positive
    """Until it is replaced."""
    upkeep_share: Share
    """Yearly upkeep, as a share of the price."""


class Hydro(Turbines):
    """Run-of-river micro-hydro."""

    site_cost: NonNegative
    """Intake, survey and permits, whatever the size."""
    line_cost_per_km: NonNegative
    """The line from the turbine to the community. It has the plant's life and upkeep."""
    line_loss_per_km: Loss
    """Share of the power that each km of that line loses."""


class Hydrogen(Section):
    """Storage for weeks and seasons: an electrolyser, a tank and a fuel cell."""

    enabled: bool
    """Whether mini-grids may use it."""
    site_cost: NonNegative
    """Spent once, whatever the size: housing, water treatment, gas detection."""
    unit_kw: Positive
    """Electrolysers and fuel cells are whole multiples of this. Tanks hold whole kg."""
    electrolyser_cost_per_kw: NonNegative
    """For each kW taken in."""
    electrolyser_efficiency: Efficiency
    """Hydrogen out, at its lower heating value, over electricity in."""
    tank_cost_per_kwh: NonNegative
    """For each kWh of hydrogen. A kg is 33.3 kWh."""
    fuel_cell_cost_per_kw: NonNegative
    """For each kW given out."""
    fuel_cell_efficiency: Efficiency
    """Electricity out over hydrogen in."""
    stack_life_years: Positive
    """Of the electrolyser and the fuel cell."""
    tank_life_years: Positive
    """Of the tank."""
    upkeep_share: Share
    """Yearly upkeep, as a share of the price."""
