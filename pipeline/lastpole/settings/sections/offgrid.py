"""Settings of the offgrid stage."""

from typing import Annotated, Literal

from pydantic import Field

from lastpole.settings.base import Efficiency, Loss, NonNegative, Positive, Section, Share, about
from lastpole.settings.sections.business import Lending
from lastpole.settings.sections.demand import Demand
from lastpole.settings.sections.distribution import Distribution
from lastpole.settings.sections.equipment import EquipmentSettings
from lastpole.settings.sections.grid import GridSupply
from lastpole.settings.sections.sources import (
    Biomass,
    Diesel,
    Hydro,
    Hydrogen,
    Turbines,
)


class MiniGrid(Section):
    """What a mini-grid must do, how it is sized, and what it costs whatever its size."""

    reliability: Annotated[float, Field(ge=0.5, le=1)] = about(
        "Demand that must be served", "share", basic=True
    )
    """Least share of the demand that is served in the hardest year."""
    min_customers: Annotated[int, Field(ge=0)] = about(
        "Smallest mini-grid", "customers", basic=True
    )
    """No new mini-grid is planned for fewer customers, unless it is forced. 0 sets no limit."""
    worst_month_reliability: Share = about("Demand served in the worst month", "share")
    """Least share of the demand that is served in each month of that year. 0 sets no floor.
    Like `reliability`, it holds for home systems and the grid's backups too."""
    min_renewable_share: Share = about("Least renewable share", "share")
    """Least renewable share in that year. All of it rules out diesel."""
    objective: Literal["lcoe", "tariff"] = about("What sizing makes lowest")
    """What sizing makes lowest: the LCOE, or the tariff that never runs out of cash."""
    method: Literal["hourly", "rule_based"] = about("Method of sizing")
    """Search by hourly dispatch, or size PV and battery by the worst-month rules."""
    dispatch: Literal["load_following", "cycle_charging", "cheapest"] = about("Dispatch")
    """How an engine runs beside a battery. `cheapest` tries both."""
    charge_setpoint: Share = about("End of cycle charging", "share")
    """Under cycle charging, the share of the usable capacity at which the engine stops."""
    min_engine_share: Share = about("Smallest engine", "share")
    """Least rating of an engine beside a battery, as a share of the coincident peak."""
    installation_share: NonNegative = about("Installation", "share")
    """Installation with its wiring and protection, as a share of the equipment first bought.
    Add freight only if the prices lack it."""
    site_cost: NonNegative = about("Cost of a site", "$")
    """Power house, land, monitoring and the meters' base station, whatever the size."""
    development_cost_per_site: NonNegative = about("Development of a site", "$")
    """Studies, design, land and permits, whatever the size."""
    development_cost_per_customer: NonNegative = about("Development by customer", "$ a customer")
    """Insurance of the works, and contingency."""
    development_cost_per_kw: NonNegative = about("Development by size", "$/kW")
    """Further development, for each kW of the grown peak load, whichever plant serves it."""
    overhead_per_kw_year: NonNegative = about("Overhead", "$/kW a year")
    """Insurance, land lease, bookkeeping and security, for each kW of generators."""
    staff_per_year: NonNegative = about("Staff", "$ a year")
    """The caretaker and site visits, whatever the size."""
    billing_per_customer_year: NonNegative = about("Billing", "$ a customer a year")
    """Metering service, collection and support."""

    @property
    def fixed_cost(self) -> float:
        """What a new site costs at the start, whatever its size."""
        return self.site_cost + self.development_cost_per_site

    @property
    def strictest_reliability(self) -> float:
        """The higher of the yearly and the monthly target."""
        return max(self.reliability, self.worst_month_reliability)


class Architecture(Section):
    """Where the batteries stand, and what conversion loses. The network decides AC or DC."""

    storage: Literal["central", "distributed", "cheapest"] = about("Place of storage")
    """Batteries at the power house, or among the customers. `cheapest` tries both."""
    ac_central_efficiency: Efficiency = about("Efficiency of AC, central storage", "share")
    """From the array or battery to the appliance: AC with central storage."""
    ac_distributed_efficiency: Efficiency = about("Efficiency of AC, distributed storage", "share")
    """The same for AC with distributed storage."""
    dc_central_efficiency: Efficiency = about("Efficiency of DC, central storage", "share")
    """The same for DC with central storage."""
    dc_distributed_efficiency: Efficiency = about("Efficiency of DC, distributed storage", "share")
    """The same for DC with distributed storage."""
    distributed_price_factor: Positive = about("Price of distributed batteries", "factor")
    """Multiplies the price of batteries that are housed and serviced among the customers."""
    dc_appliance_saving: Loss = about("Saving of DC appliances", "share")
    """Share of the energy that DC appliances save on a DC network, for the same service."""
    dc_appliance_cost_per_customer: NonNegative = about(
        "Extra price of DC appliances", "$ a customer"
    )
    """What those appliances cost more. Counted only where there is a saving."""


class Outages(Section):
    """When a grid that is on for only some hours a day goes off."""

    persistence_hours: Positive = about("Persistence", "hours")
    """How long the grid's state is remembered. Higher gives fewer and longer outages."""
    seed: Annotated[int, Field(ge=0)] = about("Seed")
    """Chooses the year of outages against which every backup is sized."""


class Interconnected(Section):
    """Mini-grids that buy from a poor grid, in the communities that it already reaches."""

    max_kw: NonNegative = about("Largest plant", "kW")
    """The regulator's limit on their PV and gensets together. A larger plant is not listed."""
    loss_fraction: Loss = about("Losses", "share")
    """Share of the energy lost in the village's wires, where the study designs none."""


class PlantSettings(EquipmentSettings):
    """Everything that the sizing of mini-grids and home systems may read."""

    mini_grid: MiniGrid
    architecture: Architecture
    diesel: Diesel
    wind: Turbines
    biomass: Biomass
    hydro: Hydro
    hydrogen: Hydrogen
    business: Lending | None
    demand: Demand
    distribution: Distribution


class OffgridSettings(PlantSettings):
    """Everything that the offgrid stage may read."""

    business: Lending
    grid: GridSupply
    outages: Outages
    interconnected: Interconnected

    def for_plants(self) -> PlantSettings:
        """Leaves out what no mini-grid depends on, so that a change to it has none sized again."""
        read = {name: getattr(self, name) for name in PlantSettings.model_fields}
        if self.mini_grid.objective != "tariff":
            read["business"] = None
        return PlantSettings.model_construct(**read)
