"""What the off-grid stage returns."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from lastpole.offgrid.equipment.tables import UNITS
from lastpole.schema import Table, real, text

_WHEN = {"first": "first year", "grown": "first year of full load", "last": "last year"}

# What a plant sells and spends in the years that are simulated; the others follow from these.
_BY_YEAR = {
    f"{name}_{anchor}": real(f"{label}, {when} ({unit})", meaning)
    for name, label, unit, meaning in (
        ("sold_kwh", "Energy sold", "kWh", "Delivered to customers."),
        ("running_usd", "Running cost", "$", "Upkeep of the plant, staff and billing."),
        ("fuel_usd", "Fuel", "$", "Diesel or feedstock; NULL without an engine."),
    )
    for anchor, when in _WHEN.items()
}
ANCHORS = tuple(_WHEN)

# The cheapest mini-grid of each community, as built from whole units; NULL for what it lacks.
PLANT = Table(
    supply=text("Supply", "Its sources and storage, such as `pv_battery_diesel`."),
    architecture=text("Architecture", "`ac_` or `dc_`, then `central` or `distributed` storage."),
    pv_kwp=real("PV (kWp)", "Rated power of the array."),
    battery_kwh=real("Battery (kWh)", "Nameplate capacity."),
    inverter_kw=real("Inverter (kW)", "Continuous rating."),
    genset_kw=real("Genset (kW)", "Rating of the diesel generator."),
    served_fraction=real("Share of demand served", "In the hardest year, simulated as built."),
    renewable_fraction=real("Renewable share", "Of the energy served in that year."),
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
    chemistry=text("Battery chemistry", "`lithium` or `lead_acid`."),
    dispatch=text("Dispatch", "`load_following` or `cycle_charging`, for an engine."),
    battery_life_years=real("Battery life (years)", "By wear or by age, whichever ends it."),
    engine_life_years=real("Engine life (years)", "By running hours or by age."),
    engine_hours_year=real("Engine hours (h/year)", "Once the load has grown."),
    fed_kwh_per_kwh=real("Fed in per kWh used", "With network losses and any appliance saving."),
    rule_pv_kwp=real("PV by rule (kWp)", "A cross-check: the worst-month method's array."),
    rule_battery_kwh=real("Battery by rule (kWh)", "A cross-check: that method's battery."),
    pv_usd=real("Modules ($)", "Their price, before freight and installation."),
    controller_usd=real("Controllers ($)", "The price of the array's controllers."),
    battery_usd=real("Batteries ($)", "Their price."),
    inverter_usd=real("Inverters ($)", "Their price."),
    genset_usd=real("Gensets ($)", "Their price."),
    **_BY_YEAR,
    **UNITS,
)

REMARKS = Table(
    stand_alone_kind=text("Stand-alone system", "`solar`, `diesel` or `solar_and_diesel`."),
    mini_grid_limit=text("Why no mini-grid", "A short clause, where no mini-grid is possible."),
)


@dataclass(frozen=True)
class OffGridCosts:
    """What both off-grid options cost every community, each table with the communities' index.

    `mini_grid` and `stand_alone` are COST tables, and `remarks` is REMARKS.
    """

    mini_grid: pd.DataFrame
    stand_alone: pd.DataFrame
    remarks: pd.DataFrame


@dataclass(frozen=True)
class OffGrid(OffGridCosts):
    """Those costs, and the PLANT of each mini-grid."""

    plants: pd.DataFrame
