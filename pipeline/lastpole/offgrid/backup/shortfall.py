"""Works out how demand is met on a grid with outages. Only this module reads `grid.shortfall`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Quantity
from lastpole.demand.tables import Load
from lastpole.economics import finance, grid_supply
from lastpole.offgrid.tables import SERVICE
from lastpole.settings.sections.offgrid import OffgridSettings

_FLOOR_FADES_BY = 1.5  # times `grid.least_useful_hours`


def has_backups(settings: OffgridSettings) -> bool:
    """Says whether plants fill the outages."""
    return settings.grid.shortfall == "firmed"


def service(
    hours: Floats,
    load: Load,
    backup: pd.DataFrame,
    off_grid_lcoe: Floats,
    settings: OffgridSettings,
) -> pd.DataFrame:
    """Builds the SERVICE of grids that start at these hours a day, from their BACKUP rows."""
    grid = settings.grid
    code, distinct = pd.factorize(hours, use_na_sentinel=False)
    yearly = grid_supply.hours_by_year(distinct, grid, len(load.growth)) / grid_supply.HOURS_PER_DAY
    on = grid_supply.discounted_share_on(hours, load.growth, grid, settings.finance)
    mean_on = np.average(yearly, axis=1, weights=load.growth)[code]
    never_off = (yearly == 1).all(axis=1)[code]
    on[never_off] = 1
    found: dict[str, Quantity] = dict.fromkeys(SERVICE, 0.0)
    found |= dict.fromkeys(("served_share", "sold_share", "grid_share", "grid_alone_share"), on)
    found["mean_grid_share"] = mean_on
    if has_backups(settings) and not never_off.all():
        found |= {x: np.where(never_off, found[x], backup[x]) for x in SERVICE if x in backup}
        found["sold_share"] = found["served_share"]
        found["mean_grid_share"] = found["grid_share"] + mean_on - on
    elif grid.shortfall == "costed":
        kwh = load.sites["demand_kwh_year"].to_numpy()
        present_growth = finance.present_value(load.growth, settings.finance)
        usd = kwh * present_growth * (1 - on) * _missing_kwh_price(on, off_grid_lcoe, settings)
        co2_kg = kwh * load.growth.mean() * (1 - mean_on) * grid.shortfall_co2_kg_per_kwh
        found |= dict.fromkeys(("npc_usd", "fuel_npc_usd", "outage_usd"), usd)
        found |= {"served_share": 1.0, "co2_t_year": co2_kg / 1000}
    return SERVICE.frame(found, load.sites.index)


def _missing_kwh_price(on: Floats, off_grid_lcoe: Floats, settings: OffgridSettings) -> Quantity:
    """Prices a missing kWh. Where the grid is hardly on, that is what off-grid supply costs."""
    price, least = settings.grid.shortfall_cost_per_kwh, settings.grid.least_useful_hours
    if not least:
        return price
    hours = on * grid_supply.HOURS_PER_DAY
    weight = np.interp(hours, [least, _FLOOR_FADES_BY * least], [1, 0])
    return price + weight * np.fmax(off_grid_lcoe - price, 0)
