"""Prices the grid option: energy, what fills its outages, the village network and the lines."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Quantity
from lastpole.demand.tables import Load
from lastpole.economics import finance, grid_supply, options
from lastpole.electrical.wiring import loss_growth
from lastpole.offgrid.tables import SERVICE
from lastpole.settings.sections.extension import ExtensionSettings


@dataclass(frozen=True)
class LineCharges:
    """What each community bears of the new lines, and of reinforcing their source.

    `loss_kwh` is a year's, once the load has grown.
    """

    capex_usd: Quantity = 0.0
    loss_kwh: Quantity = 0.0
    reinforcement_usd: Quantity = 0.0


def lifetime_per_dollar(settings: ExtensionSettings) -> float:
    """Returns the present cost of each dollar spent on lines, taps and reinforcement."""
    grid = settings.grid
    return float(
        finance.lifetime_factor(grid.mv_life_years, grid.mv_upkeep_share, settings.finance)
    )


def line_usd_per_km(settings: ExtensionSettings) -> float:
    """Returns the present cost of a km of standard line."""
    return settings.grid.mv_cost_per_km * lifetime_per_dollar(settings)


def loss_usd_per_kwh(growth: Floats, settings: ExtensionSettings) -> float:
    """Returns the present cost of losing a kWh a year in new lines, once the load has grown."""
    present_kwh = finance.present_value(_yearly_loss(growth, settings), settings.finance)
    return float(present_kwh * grid_supply.energy_price_per_kwh(settings.grid, settings.finance))


def grid_cost(
    load: Load,
    networks: pd.DataFrame,
    service: pd.DataFrame,
    charges: LineCharges,
    settings: ExtensionSettings,
) -> pd.DataFrame:
    """Builds the grid option's COST table. Its equipment is the backup; running it, billing."""
    grid, money = settings.grid, settings.finance
    of = {name: service[name].to_numpy() for name in SERVICE}
    kwh = load.sites["demand_kwh_year"].to_numpy()
    present_growth = finance.present_value(load.growth, money)
    fed_kwh = kwh / (1 - networks["loss_fraction"].to_numpy())
    whole_usd = fed_kwh * present_growth * grid_supply.energy_price_per_kwh(grid, money)
    # Where PV is cheaper than grid energy, outages would otherwise earn a saving that a grid with
    # none, and so with no backup, is not given.
    least_usd = whole_usd * of["sold_share"] - of["npc_usd"]
    bought_usd = np.maximum(whole_usd * of["grid_share"], least_usd)
    lost_usd = charges.loss_kwh * loss_usd_per_kwh(load.growth, settings)
    mean_kwh = fed_kwh * of["mean_grid_share"] * load.growth.mean()
    mean_kwh += charges.loss_kwh * _yearly_loss(load.growth, settings).mean()
    billing_usd = grid.billing_factor * settings.mini_grid.billing_per_customer_year
    wires_usd = charges.capex_usd + charges.reinforcement_usd
    parts = {
        "equipment_usd": of["npc_usd"] - of["fuel_npc_usd"],
        "running_usd": finance.level_value(billing_usd * load.sites["customers"], money),
        "energy_usd": bought_usd + lost_usd + of["fuel_npc_usd"],
        "network_usd": networks["network_npc_usd"].to_numpy(),
        "line_usd": wires_usd * lifetime_per_dollar(settings),
    }
    table = options.cost_table(
        networks.index,
        capex_usd=networks["network_capex_usd"].to_numpy() + wires_usd + of["capex_usd"],
        present_kwh=kwh * present_growth * of["served_share"],
        co2_t_year=mean_kwh * grid_supply.co2_kg_per_kwh(grid) / 1000 + of["co2_t_year"],
        parts=parts,
    )
    for name in ("equipment_usd", "running_usd"):
        table[name] = table[name].where(table[name] > 0)
    return table


def _yearly_loss(growth: Floats, settings: ExtensionSettings) -> Floats:
    """Scales a grown line's losses to each year, at the study's general hours of supply."""
    hours = grid_supply.hours_by_year(np.nan, settings.grid, len(growth))
    return loss_growth(growth) * hours / grid_supply.HOURS_PER_DAY
