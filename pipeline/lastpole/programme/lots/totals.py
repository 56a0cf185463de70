"""Adds the sites of each lot up. `sites` have their `lot_id`, their years and their money."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from lastpole.geometry import geo
from lastpole.programme.lots import outlines
from lastpole.programme.lots.grouping import middles, radii_km
from lastpole.programme.rollout.projects import NONE
from lastpole.programme.tables import GRID_LOTS, HOME_SYSTEM_LOTS, LOTS, PAYERS

KIT_COUNTS = [name for name in HOME_SYSTEM_LOTS if name.startswith("kits_")]


def mini_grid_lots(sites: pd.DataFrame) -> pd.DataFrame:
    """Builds the LOTS."""
    if not len(sites):
        return LOTS.blank()
    columns = _of_every_lot(sites, "pv_kwp", "battery_kwh", "grant_usd")
    lot_id, risk = sites["lot_id"], sites["grid_risk"].groupby(sites["lot_id"])
    points = (sites["score"] * sites["customers"]).groupby(lot_id).sum()
    return LOTS.frame(
        {
            **columns,
            "score": points / columns["connections"],
            "grid_risk_sites": risk.sum().where(risk.count() == risk.size()),
            "ruled_out_sites": sites["ruled_out"].notna().groupby(lot_id).sum(),
        }
    )


def grid_lots(sites: pd.DataFrame) -> pd.DataFrame:
    """Builds the GRID_LOTS. `mv_km` is each site's part of its feeder's length."""
    if not len(sites):
        return GRID_LOTS.blank()
    feeder = sites["feeder"].where(sites["feeder"] != NONE).groupby(sites["lot_id"])
    columns = {"feeders": feeder.nunique(), "infill_sites": feeder.size() - feeder.count()}
    return GRID_LOTS.frame(_of_every_lot(sites, "mv_km", "backup_usd") | columns)


def home_system_lots(sites: pd.DataFrame) -> pd.DataFrame:
    """Builds the HOME_SYSTEM_LOTS."""
    if not len(sites):
        return HOME_SYSTEM_LOTS.blank()
    return HOME_SYSTEM_LOTS.frame(_of_every_lot(sites, *KIT_COUNTS))


def _of_every_lot(sites: pd.DataFrame, *also_summed: str) -> dict[str, Any]:
    lot, by_lot = pd.factorize(sites["lot_id"], sort=True)[0], sites.groupby("lot_id")
    lon, lat = sites["lon"].to_numpy(), sites["lat"].to_numpy()
    xyz_km = geo.to_xyz(lon, lat) / 1000
    middle_lon, middle_lat = geo.to_lonlat(1000 * middles(lot, xyz_km))
    sums = by_lot[["demand_kwh_year", "capex_usd", *PAYERS, *also_summed]].sum(min_count=1)
    connections, years = by_lot["customers"].sum(), by_lot["calendar_year"]
    by_size = np.lexsort((-sites["customers"], lot))
    largest = by_size[np.unique(lot[by_size], return_index=True)[1]]
    return {
        **sums,
        "lot_id": sums.index,
        "region": sites["region"].iloc[largest],
        "lon": middle_lon,
        "lat": middle_lat,
        "sites": years.size(),
        "connections": connections,
        "households": by_lot["new_connections"].sum(),
        "cost_per_connection_usd": sums["capex_usd"] / connections,
        "grant_needed_per_connection_usd": sums["grant_needed_usd"] / connections,
        "radius_km": radii_km(lot, xyz_km),
        "first_year": by_lot["first_year"].min(),
        "last_year": years.max().where(years.count() == years.size()),
        "pinned": by_lot["pinned"].any(),
        "geometry": outlines.draw(lot, lon, lat, middle_lon),
    }
