"""Defines the `[grid]` section: the grid's hours, its energy, and the lines that extend it.

The section is three classes, so that a stage's saved work depends only on the part that it reads.
"""

from typing import Annotated, Literal

from pydantic import Field

from lastpole.settings.base import Efficiency, Loss, NonNegative, Positive, Section, Share, about

Hours = Annotated[float, Field(ge=0, le=24)]


class PowerPlant(Section):
    """One kind of plant that feeds the grid."""

    share: Positive = about("Part of the energy")
    """Its part of the energy generated, in any unit that all plants share."""
    capex_per_kw: NonNegative = about("Price", "$/kW")
    """Capital cost in $/kW; 0 for a plant that is already paid for."""
    life_years: Positive = about("Life", "years")
    """Years over which the capital is recovered."""
    upkeep_share: Share = about("Upkeep", "share a year")
    """Yearly upkeep, as a share of the capital cost."""
    capacity_factor: Efficiency = about("Capacity factor", "share")
    """Mean output as a share of the rating."""
    heat_rate_mj_per_kwh: NonNegative = about("Heat rate", "MJ/kWh")
    """Fuel burnt for each kWh; 0 for a plant that burns none."""
    fuel_price_per_unit: NonNegative = about("Price of fuel", "$ a unit")
    """Dollars for a unit of fuel, such as a cubic metre of gas."""
    fuel_mj_per_unit: Positive = about("Heat in fuel", "MJ a unit")
    """Heat in that unit of fuel."""


class GridHours(Section):
    """How many hours a day the grid is on."""

    hours_per_day: Hours = about("Grid supply today", "hours a day", basic=True)
    """Hours of supply today, where neither the input's `grid_hours` nor the region says."""
    hours_by_region: dict[str, Hours] = about("Supply by region", "hours a day")
    """Hours of supply today, by the name of the region."""
    target_hours_per_day: Hours = about("Grid supply in future", "hours a day", basic=True)
    """Hours that supply rises to. A place that has more keeps them, so 0 means never better."""
    improvement_years: NonNegative = about("Time until supply has improved", "years")
    """Years until the target is reached, in equal steps from today's hours."""
    availability: Efficiency | Literal["by_hours"] = about("Availability")
    """Share of the time that the grid is on, in every place and year. A number here replaces all
    the hours, the input's too."""


class GridSupply(GridHours):
    """The grid's hours and energy, and what happens while it is off."""

    generation_cost_per_kwh: NonNegative = about("Cost of grid energy", "$/kWh", basic=True)
    """Price of energy at the power stations, unless `plants` are given."""
    plants: dict[str, PowerPlant] = about("Power plants")
    """A plant mix, by name. If there is any, its levelised cost replaces the price."""
    transmission_cost_per_kwh: NonNegative = about("Cost of transmission", "$/kWh")
    """Cost of the existing network for each kWh that it delivers to a source."""
    loss_fraction: Loss = about("Grid losses", "share")
    """Share of the energy generated that is lost before the new lines begin."""
    co2_kg_per_kwh: NonNegative = about("Grid emissions", "kg/kWh")
    """Emissions for each kWh generated."""
    shortfall: Literal["firmed", "costed", "unserved"] = about("What fills outages")
    """What fills the outages. `firmed`: the cheapest backup that reaches the reliability target.
    `costed`: energy at `shortfall_cost_per_kwh`. `unserved`: nothing."""
    shortfall_cost_per_kwh: NonNegative = about("Cost of an outage", "$/kWh")
    """What a kWh that the grid fails to bring costs the customer, from a backup or as a loss."""
    shortfall_co2_kg_per_kwh: NonNegative = about("Emissions in an outage", "kg/kWh")
    """Emissions of the energy that fills a `costed` shortfall."""
    least_useful_hours: Hours = about("Least useful supply", "hours a day")
    """With no more hours a day than this, the backup is the main supply, so a `costed` shortfall
    costs at least what off-grid supply does. That floor fades out by 1.5 times these hours."""


class Grid(GridSupply):
    """The grid's hours and energy, and the limits of new medium-voltage (MV) lines."""

    mv_cost_per_km: Positive = about("Price of MV line", "$/km", basic=True)
    """Price of the standard MV line across flat open country. Other lines are factors of it."""
    mv_life_years: Positive = about("Life of lines", "years")
    """Life of lines, taps and substations."""
    mv_upkeep_share: Share = about("Upkeep of lines", "share a year")
    """Their yearly upkeep, as a share of the price."""
    max_reach_km: NonNegative = about("Longest new line", "km")
    """Longest path of new line from a source to a community."""
    max_voltage_drop_pct: Annotated[float, Field(ge=1, le=25)] = about(
        "Largest voltage drop", "percent"
    )
    """Largest voltage drop along a new feeder at its peak, in percent."""
    power_factor: Efficiency = about("Power factor")
    """Of the load on MV lines."""
    loss_peak_weight: Share = about("Weight in the loss factor", "share")
    """As `distribution.loss_peak_weight`, for MV lines."""
    source_kv: Positive = about("Voltage of a source", "kV")
    """Voltage at supplied communities, and at other sources whose MV voltage is not known."""
    planned_lines: bool = about("Count planned lines")
    """Whether planned lines count as built, at no cost to the study."""
    lines_abroad: bool = about("Count lines abroad")
    """Whether lines and substations across an international border are sources."""
    billing_factor: NonNegative = about("Cost of billing", "factor")
    """Billing and service for a grid customer, over `mini_grid.billing_per_customer_year`."""
    spare_share: Share = about("Spare capacity of a line", "share")
    """Share of what an existing MV line can carry that is free, where no `headroom_kw` is given."""
    headroom_kw_per_household: NonNegative = about(
        "Spare capacity of a supplied place", "kW a household"
    )
    """Headroom of a supplied community that is on no mapped line, for each home with supply."""
    max_substation_km: Positive = about("Farthest substation", "km")
    """Distance from a source to its substation, where none is known to be nearer."""
    substation_cost_per_kw: NonNegative = about("Reinforcing a substation", "$/kW")
    """Reinforcing the substation, for each kW beyond a source's headroom."""
    reinforcement_lines_per_mw: NonNegative = about("Reinforcing lines", "lines/MW")
    """Standard lines from the substation to the source, for each MW beyond its headroom: 0.2 is
    one line for 5 MW."""
    plant_cost_per_kw: NonNegative = about("Price of power plants", "$/kW")
    """Investment in power plants for each kW of added peak. It is shown apart and added to no
    option, because the price of energy already pays for it."""
    force_within_km: NonNegative = about("Force the grid within", "km")
    """Communities this near today's grid take it even where it is not the cheapest; 0 is off."""
    force_up_to_usd_per_household: NonNegative = about("Force the grid up to", "$ a household")
    """The most investment for each new connection, lines included, that this rule may cause."""
