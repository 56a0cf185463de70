"""Prices and performance of a mini-grid's sources and storage."""

from typing import Annotated, Literal

from pydantic import Field

from lastpole.settings.base import Efficiency, Loss, NonNegative, Positive, Section, Share, about


class Pv(Section):
    """The array."""

    cost_per_kwp: NonNegative = about("Price of PV", "$/kWp", basic=True)
    """Modules, racks and cabling. Like all equipment prices, it is landed: with freight and tax."""
    life_years: Positive = about("Life", "years")
    """Until it is replaced."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly upkeep, as a share of the price."""
    ageing_per_year: Annotated[float, Field(ge=0, le=0.05)] = about("Ageing", "share a year")
    """Share of its output that the array loses each year."""


class Chemistry(Section):
    """One kind of battery."""

    price_factor: Positive = about("Price", "factor")
    """Multiplies `battery.cost_per_kwh`."""
    round_trip_efficiency: Efficiency = about("Round-trip efficiency", "share")
    """Energy out over energy in."""
    max_depth: Efficiency = about("Depth of discharge", "share")
    """Share of the capacity that may be used."""
    power_per_kwh: Positive = about("Highest power", "kW/kWh")
    """Highest charging or discharging power, in kW for each kWh of nameplate."""
    full_cycles: Positive = about("Life in cycles", "cycles")
    """Energy that it gives out before it is worn out, in multiples of the nameplate."""
    calendar_life_years: Positive = about("Life in years", "years")
    """Life however little it is used."""
    worn_capacity: Efficiency = about("Capacity when worn", "share")
    """Share of the nameplate that is left when it is replaced."""


class Battery(Section):
    """The battery bank."""

    chemistry: Literal["lithium", "lead_acid", "cheapest"] = about("Chemistry")
    """The kind of battery in plants; kits have lithium. `cheapest` sizes both, and takes longer."""
    cost_per_kwh: NonNegative = about("Price of batteries", "$/kWh", basic=True)
    """Price of nameplate capacity, before the chemistry's price factor."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly upkeep, as a share of the price."""
    lithium: Chemistry = about("Lithium")
    lead_acid: Chemistry = about("Lead-acid")


class Electronics(Section):
    """Controllers and inverters. The architecture decides which of them a plant needs."""

    pv_controller_cost_per_kw: NonNegative = about("Price of PV controllers", "$/kW")
    """The DC-DC converters that track the array's best voltage. Every architecture has them."""
    storage_controller_cost_per_kw: NonNegative = about("Price of battery controllers", "$/kW")
    """The charge controller of a central battery, for each kW of peak."""
    inverter_cost_per_kw: NonNegative = about("Price of inverters", "$/kW")
    """The inverters of an AC mini-grid."""
    margin: NonNegative = about("Margin over the peak", "share")
    """Their rating above the coincident peak, as a share of it."""
    life_years: Positive = about("Life", "years")
    """Until they are replaced."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly upkeep, as a share of the price."""


class Engine(Section):
    """A generator that burns fuel when it is called on."""

    enabled: bool = about("Allowed")
    """Whether mini-grids may use it."""
    cost_per_kw: NonNegative = about("Price", "$/kW")
    """Price for each kW of rating."""
    site_cost: NonNegative = about("Cost of a site", "$")
    """Spent once, whatever the size: shelter, fuel store, switchgear."""
    staff_per_year: NonNegative = about("Staff", "$ a year")
    """Wages that it adds, whatever the size."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly upkeep however little it runs, as a share of the price."""
    upkeep_per_kw_hour: NonNegative = about("Servicing", "$/kW a running hour")
    """Servicing, for each kW of rating and each running hour."""
    min_load: Share = about("Lowest load", "share")
    """Lowest output while it runs, as a share of the rating."""
    life_hours: Positive = about("Life in running hours", "hours")
    """Running hours until it is replaced or overhauled."""
    calendar_life_years: Positive = about("Life in years", "years")
    """The same in years, however little it runs."""
    renewal_share: Share = about("Cost of renewal", "share")
    """Cost of that replacement or overhaul, as a share of the price."""


class Diesel(Engine):
    """Diesel gensets and their fuel."""

    price_per_litre: NonNegative = about("Price of diesel", "$/litre", basic=True)
    """Price at the pump, in a town."""
    haulage_per_litre_km: NonNegative = about("Haulage off the road", "$/litre a km")
    """Added for each km from the nearest known road."""
    road_haulage_per_litre_km: NonNegative = about("Haulage by road", "$/litre a km")
    """Added for each km by road from the nearest town."""
    idle_litres_per_kw_hour: NonNegative = about("Fuel when idle", "litres/kW an hour")
    """Fuel curve: litres for each kW of rating and each running hour."""
    litres_per_kwh: Positive = about("Fuel for energy", "litres/kWh")
    """Fuel curve: further litres for each kWh generated."""
    co2_kg_per_litre: NonNegative = about("Emissions", "kg/litre")
    """Emitted by burning it."""


class Biomass(Engine):
    """Gasifiers with their engines. They compete only where the data show feedstock."""

    price_per_t: NonNegative = about("Price of feedstock", "$/t")
    """Price of dry feedstock, where the data give none."""
    energy_mj_per_kg: Positive = about("Heat in feedstock", "MJ/kg")
    """Heat in dry feedstock."""
    efficiency: Efficiency = about("Efficiency", "share")
    """Electricity out over heat in, at full load."""
    idle_share: Loss = about("Feedstock when idle", "share")
    """Share of the full-load feedstock that is burnt whatever the output."""
    unit_kw: Positive = about("Unit", "kW")
    """Ratings are whole multiples of this."""
    smallest_kw: Positive = about("Smallest", "kW")
    """The smallest that can be bought."""
    co2_kg_per_t: NonNegative = about("Emissions", "kg/t")
    """Net emissions of burning the feedstock."""


class Turbines(Section):
    """A source whose output the wind or the water sets. It competes only where the data show it."""

    enabled: bool = about("Allowed")
    """Whether mini-grids may use it."""
    cost_per_kw: NonNegative = about("Price", "$/kW")
    """Price for each kW of rating, with towers or civil works."""
    unit_kw: Positive = about("Unit", "kW")
    """Ratings are whole multiples of this."""
    life_years: Positive = about("Life", "years")
    """Until it is replaced."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly upkeep, as a share of the price."""


class Hydro(Turbines):
    """Run-of-river micro-hydro."""

    site_cost: NonNegative = about("Cost of a site", "$")
    """Intake, survey and permits, whatever the size."""
    line_cost_per_km: NonNegative = about("Price of the line", "$/km")
    """The line from the turbine to the community. It has the plant's life and upkeep."""
    line_loss_per_km: Loss = about("Loss in the line", "share a km")
    """Share of the power that each km of that line loses."""


class Hydrogen(Section):
    """Storage for weeks and seasons: an electrolyser, a tank and a fuel cell."""

    enabled: bool = about("Allowed")
    """Whether mini-grids may use it."""
    site_cost: NonNegative = about("Cost of a site", "$")
    """Spent once, whatever the size: housing, water treatment, gas detection."""
    unit_kw: Positive = about("Unit", "kW")
    """Electrolysers and fuel cells are whole multiples of this. Tanks hold whole kg."""
    electrolyser_cost_per_kw: NonNegative = about("Price of electrolysers", "$/kW")
    """For each kW taken in."""
    electrolyser_efficiency: Efficiency = about("Efficiency of electrolysers", "share")
    """Hydrogen out, at its lower heating value, over electricity in."""
    tank_cost_per_kwh: NonNegative = about("Price of tanks", "$/kWh")
    """For each kWh of hydrogen. A kg is 33.3 kWh."""
    fuel_cell_cost_per_kw: NonNegative = about("Price of fuel cells", "$/kW")
    """For each kW given out."""
    fuel_cell_efficiency: Efficiency = about("Efficiency of fuel cells", "share")
    """Electricity out over hydrogen in."""
    stack_life_years: Positive = about("Life of stacks", "years")
    """Of the electrolyser and the fuel cell."""
    tank_life_years: Positive = about("Life of tanks", "years")
    """Of the tank."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly upkeep, as a share of the price."""
