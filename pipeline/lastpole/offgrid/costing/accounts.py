"""Works out a stored PLANT row's bill of materials, yearly costs and hourly flows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats
from lastpole.demand.tables import Load
from lastpole.distribution.tables import BILL, NETWORK
from lastpole.economics import cashflow
from lastpole.offgrid import equipment, records
from lastpole.offgrid.costing.appraisal import yearly_costs
from lastpole.offgrid.costing.assets import Asset, assets, prices
from lastpole.offgrid.dispatch import simulation
from lastpole.offgrid.dispatch.horizon import reference_years
from lastpole.offgrid.plant import gather_sites
from lastpole.offgrid.tables import REFERENCE_YEARS
from lastpole.resources.tables import Resources
from lastpole.settings.sections.offgrid import PlantSettings


def bill(plants: pd.DataFrame, settings: PlantSettings) -> pd.DataFrame:
    """Lists the BILL of some PLANT rows. With the network's, it adds up to `capex_usd`."""
    plants = plants[plants["supply"].notna()]
    lines = [equipment.bill(plants, prices(records.design_of(plants), settings), settings)]
    for asset in _assets(plants, settings):
        if asset.item and len(rows := np.flatnonzero(asset.price_usd)):
            line = {
                **asset._asdict(),
                "community_id": plants.index.to_numpy()[rows],
                "quantity": asset.quantity[rows],
                "cost_usd": asset.price_usd[rows],
            }
            lines.append(BILL.frame(line, pd.RangeIndex(len(rows))))
    return pd.concat(lines, ignore_index=True)


def yearly(plants: pd.DataFrame, growth: Floats, settings: PlantSettings) -> cashflow.Costs:
    """Returns each year's costs ($) and sales (kWh) of some PLANT rows, without their networks.

    `growth` is the load's. The present values are the mini-grid's `present_kwh`, and its `npc_usd`
    less the network's.
    """

    def simulated(name: str) -> Floats:
        return np.column_stack(
            [records.amount(plants, f"{name}_{year}") for year in REFERENCE_YEARS]
        )

    spent_usd = simulated("running_usd") + simulated("fuel_usd")
    spread = reference_years(growth, settings).spread[: len(REFERENCE_YEARS)]
    bought = _assets(plants, settings)
    costs = yearly_costs(bought, spent_usd, simulated("sold_kwh"), spread, settings.finance)
    return replace(costs, fuel_usd=np.einsum("ps,sy->py", simulated("fuel_usd"), spread))


def hourly(
    plants: pd.DataFrame, load: Load, resources: Resources, settings: PlantSettings
) -> pd.DataFrame:
    """Simulates the hardest year of one site, hour by hour, in kW at the network's feed point.

    Each argument holds that site alone. In every hour, `pv_kw`, `wind_kw`, `hydro_kw`,
    `engine_kw`, `discharge_kw` and `fuel_cell_kw` add up to `served_kw`, `charge_kw`,
    `electrolyser_kw`, `spilled_kw` and `losses_kw`. `stored_kwh` and `hydrogen_kwh` are what the
    stores could still deliver at the hour's end.
    """
    if not len(plants) == len(load.sites) == len(resources.sites) == 1:
        raise ValueError("hourly takes exactly one site")
    fed_per_kwh = records.amount(plants, "fed_kwh_per_kwh")
    site = gather_sites(load, resources, NETWORK.blank(plants.index), np.zeros(1), settings)
    peak_kw = load.sites["peak_kw"].to_numpy() * fed_per_kwh
    site = site._replace(fed_per_kwh=fed_per_kwh, peak_kw=peak_kw, dc=records.is_dc(plants))
    conditions = simulation.Conditions(load.shapes, load.growth, resources.profiles, settings)
    years = reference_years(load.growth, settings)
    return simulation.trace(site, records.design_of(plants), years, conditions)


def _assets(plants: pd.DataFrame, settings: PlantSettings) -> list[Asset]:
    horizon = settings.finance.horizon_years
    lives = (
        records.amount(plants, f"{part}_life_years", horizon) for part in ("battery", "engine")
    )
    battery_life, engine_life = lives
    design, components = records.design_of(plants), records.components_of(plants)
    return assets(design, components, battery_life, engine_life, settings)
