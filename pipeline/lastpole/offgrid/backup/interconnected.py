"""Lists interconnected mini-grids: plants that firm the supply of places that have a poor grid."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats
from lastpole.economics import cashflow, finance
from lastpole.offgrid import records
from lastpole.offgrid.backup.plants import Backups, BackupSizing
from lastpole.offgrid.costing.appraisal import weighted_sum, yearly_costs
from lastpole.offgrid.costing.assets import assets
from lastpole.offgrid.plant import Sites
from lastpole.offgrid.tables import INTERCONNECTED
from lastpole.settings.sections.offgrid import OffgridSettings


def tabulate(
    index: pd.Index,
    sites: Sites,
    first_share: Floats,
    grid_share: Floats,
    plants: Backups,
    sizing: BackupSizing,
    settings: OffgridSettings,
) -> pd.DataFrame:
    """Builds the INTERCONNECTED table. `grid_share` is what the grid alone serves, discounted.

    The saving sets two ways of meeting the whole demand side by side. In both, a kWh that is not
    supplied costs `grid.shortfall_cost_per_kwh`. Wires, meters and billing are the same in both.
    """
    design, components, operation, found = plants
    years, terms, grid, price = sizing.years, settings.finance, settings.grid, sizing.grid.price
    billing_usd = sites.customers * settings.mini_grid.billing_per_customer_year
    purchases_usd = operation.bought_kwh * price
    spent_usd = found.running_usd + found.fuel_usd + purchases_usd + billing_usd[:, None]
    bought = assets(
        design, components, found.battery_life_years, found.engine_life_years, sizing.settings
    )
    costs = yearly_costs(bought, spent_usd, found.sold_kwh, years.spread, terms)

    level = finance.level_value(1.0, terms)
    demand_kwh = sites.demand_kwh * years.present_load
    sold_kwh = weighted_sum(found.sold_kwh, years.present)
    npc_usd = found.equipment_usd + weighted_sum(spent_usd, years.present)
    firmed_usd = npc_usd + (demand_kwh - sold_kwh) * grid.shortfall_cost_per_kwh
    per_kwh = (
        grid_share * sites.fed_per_kwh * price + (1 - grid_share) * grid.shortfall_cost_per_kwh
    )
    outages_usd = demand_kwh * per_kwh + level * billing_usd
    columns = {
        "grid_hours": 24 * first_share,
        "customers": sites.customers,
        "demand_kwh_year": sites.demand_kwh,
        **records.backup_columns(design),
        "inverter_kw": np.where(components.inverter_kw > 0, components.inverter_kw, np.nan),
        "served_fraction": found.served_fraction,
        "capex_usd": found.capex_usd,
        "planned_usd": 0.0,
        "extra_usd": found.capex_usd,
        "bought_kwh_year": weighted_sum(operation.bought_kwh, years.mean),
        "purchases_usd_year": weighted_sum(purchases_usd, years.mean),
        "diesel_l_year": np.where(design.engine, weighted_sum(found.diesel_l, years.mean), np.nan),
        "lcoe": finance.lcoe(npc_usd, sold_kwh),
        "tariff_per_kwh": cashflow.lowest_tariff(costs, 0 * sites.customers, settings.business),
        "outage_cost_per_kwh": outages_usd / demand_kwh,
        "saving_usd_year": (outages_usd - firmed_usd) / level,
    }
    return INTERCONNECTED.frame(columns, index)
