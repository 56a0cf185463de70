"""What the off-grid stage returns."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Floats, Ints, Table, real, text, whole
from lastpole.distribution.tables import NETWORK
from lastpole.economics.options import COST
from lastpole.offgrid.equipment.tables import UNITS

_WHEN = {"first": "first year", "grown": "first year of full load", "last": "last year"}

# What a plant sells and spends in the years that are simulated; the others follow from these.
_BY_YEAR = {
    f"{name}_{year}": real(f"{label}, {when} ({unit})", meaning)
    for name, label, unit, meaning in (
        ("sold_kwh", "Energy sold", "kWh", "Delivered to customers."),
        ("running_usd", "Running cost", "$", "Upkeep of the plant, staff and billing."),
        ("fuel_usd", "Fuel", "$", "Diesel or feedstock; NULL without an engine."),
    )
    for year, when in _WHEN.items()
}
REFERENCE_YEARS = tuple(_WHEN)

# The cheapest mini-grid of each community, as built from whole units; NULL for what it lacks.
PLANT = Table(
    supply=text("Supply", "Its sources and storage, such as `pv_battery_diesel`."),
    current=NETWORK["current"],
    architecture=text("Architecture", "`ac_` or `dc_`, then `central` or `distributed` storage."),
    pv_kwp=real("PV (kWp)", "Rated power of the array."),
    battery_kwh=real("Battery (kWh)", "Nameplate capacity."),
    inverter_kw=real("Inverter (kW)", "Continuous rating."),
    genset_kw=real("Genset (kW)", "Rating of the diesel generator."),
    served_fraction=real("Share of demand served", "In the hardest year, simulated as built."),
    hours_without_supply=real(
        "Hours without supply (h/year)", "Hours of that year in which some demand goes unserved."
    ),
    worst_month=whole(
        "Worst month", "The month, 1 to 12, that is served least; NULL if all is.", optional=True
    ),
    worst_month_served_fraction=real("Share served in the worst month", "Of that month's demand."),
    renewable_fraction=real("Renewable share", "Of the energy served in the hardest year."),
    diesel_l_year=real("Diesel (l/year)", "Once the load has grown."),
    wind_kw=real("Wind (kW)", "Rating of the wind turbines."),
    turbine_kw=real("Water turbine (kW)", "Rating of the micro-hydro plant."),
    hydro_line_km=real("Line from the turbine (km)", "Paid for by the mini-grid."),
    gasifier_kw=real("Gasifier (kW)", "Rating of the biomass generator."),
    feedstock_t_year=real("Feedstock burnt (t/year)", "In the hardest year."),
    electrolyser_kw=real("Electrolyser (kW)", "Power taken in."),
    hydrogen_kwh=real("Hydrogen tank (kWh)", "At the lower heating value."),
    fuel_cell_kw=real("Fuel cell (kW)", "Power given out."),
    storage_controller_kw=real("Storage controller (kW)", "Only a central battery has one."),
    dc_appliance_sets=real("DC appliance sets", "Customers given efficient DC appliances."),
    existing_sites=real("Existing site", "1 where the plant extends a mini-grid that is there."),
    development_usd=real("Development ($)", "Studies, permits, insurance and contingency."),
    chemistry=text("Battery chemistry", "`lithium` or `lead_acid`."),
    dispatch=text("Dispatch", "`load_following` or `cycle_charging`, for an engine."),
    battery_life_years=real("Battery life (years)", "By wear or by age, whichever ends it."),
    engine_life_years=real("Engine life (years)", "By running hours or by age."),
    engine_hours_year=real("Engine hours (h/year)", "Once the load has grown."),
    fed_kwh_per_kwh=real("Fed in per kWh used", "With network losses and any appliance saving."),
    close_rival=text("Close rival", "A very different plant within 1% of the cost; NULL if none."),
    close_rival_lcoe=real("Close rival: LCOE ($/kWh)", "With the same network."),
    close_rival_capex_usd=real("Close rival: investment ($)", "With the same network."),
    rule_pv_kwp=real("PV by rule (kWp)", "A cross-check: the worst-month method's array."),
    rule_battery_kwh=real("Battery by rule (kWh)", "A cross-check: that method's battery."),
    pv_usd=real("Modules ($)", "Their price, before installation."),
    controller_usd=real("Controllers ($)", "The price of the array's controllers."),
    battery_usd=real("Batteries ($)", "Their price."),
    inverter_usd=real("Inverters ($)", "Their price."),
    genset_usd=real("Gensets ($)", "Their price."),
    **_BY_YEAR,
    **UNITS,
)

_BACKUP_PLANT = {
    "supply": text("Plant", "Its sources and storage, such as `battery_diesel`; NULL for none."),
    **{name: PLANT[name] for name in ("pv_kwp", "battery_kwh", "genset_kw")},
}

# What brings the grid up to the reliability target, for a community's new connections. Its costs
# are 0 where none is needed. All is NULL where none is enough, or unless the grid is `firmed`.
BACKUP = Table(
    **_BACKUP_PLANT,
    placement=text("Placement", "One `central` plant, or a `household` one for each customer."),
    capex_usd=real("Backup investment ($)", "Capital spent at the start."),
    npc_usd=real("Backup present cost ($)", "With upkeep and fuel, without the grid's energy."),
    fuel_npc_usd=real("Backup fuel ($)", "The fuel's part of that."),
    co2_t_year=real("Backup CO2 (t/year)", "From its fuel, yearly mean."),
    served_share=real("Share served", "Of the discounted demand, by grid and backup together."),
    grid_share=real("Share bought", "Energy from the grid, with charging, over that demand."),
)

# How a community's demand is met on the grid. Shares are of its discounted demand, and the money
# is that of the backup, or of a costed shortfall. NULL where no backup is enough.
SERVICE = Table(
    served_share=real("Share served", "By grid and backup together, or with a costed shortfall."),
    sold_share=real("Share sold", "What is really delivered, and can be billed."),
    grid_alone_share=real("Share without a backup", "What the grid delivers by itself."),
    grid_share=real("Share bought", "Energy from the grid, with the backup's charging."),
    mean_grid_share=real("Mean share bought", "The same without discounting."),
    capex_usd=real("Investment ($)", "In the backup."),
    npc_usd=real("Present cost ($)", "Of the backup with its fuel, or of the shortfall."),
    fuel_npc_usd=real("Fuel ($)", "The part of that which follows the load."),
    outage_usd=real("Costed shortfall ($)", "The part that is the customers' loss, and not spent."),
    co2_t_year=real("CO2 (t/year)", "From that fuel."),
)

# A plant for all the customers of a supplied community whose grid is poor.
INTERCONNECTED = Table(
    grid_hours=real("Grid supply (h/day)", "In the first year."),
    customers=whole("Customers", "All of them, connected already or not."),
    demand_kwh_year=real("Demand (kWh/year)", "Of all the customers, in the first year."),
    **_BACKUP_PLANT,
    inverter_kw=PLANT["inverter_kw"],
    served_fraction=real("Share of demand served", "With the grid's help, in the hardest year."),
    capex_usd=real("Investment ($)", "The plant and its site, without wires or meters."),
    planned_usd=real("Of which in the plan ($)", "As the backup of the new connections."),
    extra_usd=real("Beyond the plan ($)", "The rest of the investment, which is in no total."),
    bought_kwh_year=real("Bought from the grid (kWh/year)", "Mean over the horizon."),
    purchases_usd_year=real("Purchases ($/year)", "What that energy costs."),
    diesel_l_year=real("Diesel (l/year)", "Mean over the horizon."),
    lcoe=real("LCOE ($/kWh)", "Of plant, fuel, purchases and billing, without the wires."),
    tariff_per_kwh=real(
        "Lowest tariff ($/kWh)", "That never runs out of cash, with no grant for each connection."
    ),
    outage_cost_per_kwh=real(
        "Cost with outages ($/kWh)",
        "Of the demand with no plant: the grid's energy, and the shortfall at its cost.",
    ),
    saving_usd_year=real(
        "Saving ($/year)",
        "Against living with outages, levelised; below 0 where the plant does not pay.",
    ),
)

REMARKS = Table(
    stand_alone_kind=text("Kind of home system", "`solar`, `diesel` or `solar_and_diesel`."),
    mini_grid_limit=text("Why no mini-grid", "A short clause, where no mini-grid is possible."),
)


KIT_TIERS = range(1, 6)

# What the programme buys where every customer gets a system of their own. NULL for none.
KITS = Table(
    **{
        name: column
        for tier in KIT_TIERS
        for name, column in {
            f"kits_tier_{tier}": real(f"Tier {tier} kits", "Expected number, for all customers."),
            f"kits_tier_{tier}_usd": real(f"Tier {tier} kits ($)", "Their price, installed."),
            f"homes_tier_{tier}": real(
                f"Homes at tier {tier}", "Households whose own system gives this tier."
            ),
        }.items()
    },
    gensets=real("Customers' gensets", "Customers for whom diesel is cheaper than solar."),
    gensets_usd=real("Customers' gensets ($)", "Their price."),
)

# The customers of real mini-grids: the least, the nine deciles, and the most.
REAL_CUSTOMER_DECILES = (47, 152, 240, 308, 384, 438, 519, 655, 999, 1997, 6349)
REAL_SITES_SOURCE = (
    "243 Nigerian mini-grids, most of them grant applications "
    "(Nigeria SE4ALL, the Nigeria Electrification Project)"
)


def always_on(index: pd.Index) -> pd.DataFrame:
    """Builds the SERVICE of a grid that is never off."""
    return SERVICE.frame({name: 1.0 * name.endswith("_share") for name in SERVICE}, index)


def beyond_plan(interconnected: pd.DataFrame, backup_usd: pd.Series) -> pd.DataFrame:
    """Splits each INTERCONNECTED plant's investment, given what the plan spends on backups."""
    whole_usd = interconnected["capex_usd"]
    planned_usd = np.minimum(backup_usd.reindex(interconnected.index).fillna(0), whole_usd)
    return interconnected.assign(planned_usd=planned_usd, extra_usd=whole_usd - planned_usd)


@dataclass(frozen=True)
class OffGridCosts:
    """What the choice of technology needs, each table with the communities' index.

    `mini_grid` and `stand_alone` are COST tables for equal service. `home_systems` is the COST of
    the kits that the programme would buy, which `home_systems.max_tier` may limit. `remarks` is
    REMARKS, and `service` is the grid's SERVICE at today's hours.
    """

    mini_grid: pd.DataFrame
    stand_alone: pd.DataFrame
    remarks: pd.DataFrame
    service: pd.DataFrame = field(default_factory=SERVICE.blank, kw_only=True)
    home_systems: pd.DataFrame = field(default_factory=COST.blank, kw_only=True)


@dataclass(frozen=True)
class OffGrid(OffGridCosts):
    """Those costs, each community's PLANT, KITS and BACKUP, and the INTERCONNECTED rows.

    `later_service` is the SERVICE of supply that starts once the grid has reached its target
    hours, `improvement_years` from today.
    """

    plants: pd.DataFrame
    interconnected: pd.DataFrame = field(default_factory=INTERCONNECTED.blank)
    notes: tuple[Notice, ...] = ()
    backup: pd.DataFrame = field(default_factory=BACKUP.blank, kw_only=True)
    kits: pd.DataFrame = field(default_factory=KITS.blank, kw_only=True)
    later_service: pd.DataFrame = field(default_factory=SERVICE.blank, kw_only=True)
    improvement_years: float = field(default=0.0, kw_only=True)

    def service_from(self, start_years: Floats, rows: Ints | None = None) -> pd.DataFrame:
        """Interpolates the SERVICE of supply that starts so many years from today.

        `rows` are the communities' positions, which may repeat. The default is all of them.
        """
        chosen = slice(None) if rows is None else rows
        today = self.service.iloc[chosen]
        if not self.improvement_years:
            return today
        progress = np.clip(np.nan_to_num(start_years) / self.improvement_years, 0, 1)
        change = self.later_service.iloc[chosen].to_numpy() - today.to_numpy()
        return today + np.nan_to_num(change) * progress[:, None]
