"""Groups the mini-grids into tender lots, and adds up each lot's figures and bill of materials."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo
from lastpole.programme.grouping import compact_groups, middles, radii_km
from lastpole.programme.tables import LOT_BILL, LOTS
from lastpole.settings.sections.programme import Lots

_SUMMED = ("demand_kwh_year", "pv_kwp", "battery_kwh", "capex_usd", "grant_usd", "grant_needed_usd")
_OUTLINE_MARGIN_DEGREES = 0.005


def assign(sites: pd.DataFrame, limits: Lots) -> Ints:
    """Gives each mini-grid its lot. Sites that are ruled out get lots of their own, numbered last.

    The first lot is the one whose customers' scores add up to most above the average.
    """
    if not len(sites):
        return np.zeros(0, dtype=np.int64)
    rows = np.argsort(sites["rank"].to_numpy())  # so that the table's own order does not matter
    ranked = sites.iloc[rows]
    xyz_km = geo.to_xyz(ranked["lon"], ranked["lat"]) / 1000
    customers, barred = ranked["customers"].to_numpy(), ranked["ruled_out"].notna().to_numpy()
    shares = customers / limits.max_connections, np.full(len(rows), 1 / limits.max_sites)
    fill = np.minimum(np.column_stack(shares), 1.0)
    region = pd.factorize(ranked["region"], use_na_sentinel=False)[0]
    lot = compact_groups(2 * region + barred, xyz_km, fill, limits.max_radius_km)

    score = ranked["score"].to_numpy()
    merit = np.bincount(lot, customers * (score - np.average(score, weights=customers)))
    best_site = np.unique(lot, return_index=True)[1]
    order = np.lexsort((best_site, -merit.round(6), barred[best_site]))
    lot_id = np.empty(len(rows), dtype=np.int64)
    lot_id[rows] = np.argsort(order)[lot] + 1
    return lot_id


def describe(sites: pd.DataFrame) -> pd.DataFrame:
    """Adds up the LOTS, from mini-grids that have their `lot_id` and `calendar_year`."""
    if not len(sites):
        return LOTS.blank()
    lot, by_lot = sites["lot_id"].to_numpy() - 1, sites.groupby("lot_id")
    xyz_km = geo.to_xyz(sites["lon"], sites["lat"]) / 1000
    lon, lat = geo.to_lonlat(1000 * middles(lot, xyz_km))
    count, connections = np.bincount(lot), by_lot["customers"].sum()
    sums = by_lot[list(_SUMMED)].sum(min_count=1)
    years, risk = by_lot["calendar_year"], by_lot["grid_risk"]
    columns = {
        **dict.fromkeys(LOTS, np.nan),
        "pinned": False,
        **sums,
        "lot_id": sums.index,
        "region": sites["region"].iloc[np.unique(lot, return_index=True)[1]],
        "lon": lon,
        "lat": lat,
        "sites": count,
        "connections": connections,
        "households": by_lot["new_connections"].sum(),
        "cost_per_connection_usd": sums["capex_usd"] / connections,
        "grant_needed_per_connection_usd": sums["grant_needed_usd"] / connections,
        "score": np.bincount(lot, sites["score"] * sites["customers"]) / connections,
        "radius_km": radii_km(lot, xyz_km),
        "grid_risk_sites": risk.sum().where(risk.count() == count),
        "ruled_out_sites": np.bincount(lot, sites["ruled_out"].notna()).astype(np.int64),
        "first_year": years.min(),
        "last_year": years.max().where(years.count() == count),
        "geometry": _outlines(lot, sites, lon),
    }
    return LOTS.frame(columns)


def bill(site_bills: pd.DataFrame, lot_id: pd.Series) -> pd.DataFrame:
    """Sums the mini-grids' BILL into the LOT_BILL. `lot_id` is indexed by community."""
    if not len(site_bills):
        return LOT_BILL.blank()
    of_row = lot_id.to_numpy()[lot_id.index.get_indexer(site_bills["community_id"])]
    keys = [pd.Series(of_row, site_bills.index, name="lot_id"), "group", "item", "unit"]
    sums = site_bills.groupby(keys, observed=True, dropna=False)[["quantity", "cost_usd"]].sum()
    return LOT_BILL.frame(
        sums.assign(unit_cost_usd=sums["cost_usd"] / sums["quantity"]).reset_index()
    )


def _outlines(lot: Ints, sites: pd.DataFrame, middle_lon: Floats) -> geo.Geometries:
    """Draws each lot's convex hull with a margin; one across 180 degrees runs on past it."""
    lon = middle_lon[lot] + (sites["lon"].to_numpy() - middle_lon[lot] + 180) % 360 - 180
    order = np.argsort(lot, kind="stable")
    # A line is much quicker to build than points. Each site comes twice, as a line needs two ends.
    corners = np.repeat(np.column_stack([lon, sites["lat"]])[order], 2, axis=0)
    hulls = shapely.convex_hull(shapely.linestrings(corners, indices=np.repeat(lot[order], 2)))
    areas = shapely.buffer(hulls, _OUTLINE_MARGIN_DEGREES, quad_segs=2)
    return shapely.multipolygons(areas, indices=np.arange(len(areas)))
