"""Gives every project its lot. Mini-grids, the grid and home systems are tendered apart."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, Ints
from lastpole.economics.options import MINI_GRID, STAND_ALONE
from lastpole.geometry import geo
from lastpole.programme.headline import GRID, SUPPLIES
from lastpole.programme.lots.grouping import compact_groups, middles
from lastpole.programme.rollout.projects import NONE
from lastpole.programme.rollout.schedule import PinEffects
from lastpole.runtime.threads import side_by_side
from lastpole.settings.sections.programme import Lots


def assign(sites: pd.DataFrame, limits: Lots) -> tuple[Ints, Ints]:
    """Returns each site's lot, and the lot that it is pinned to, or 0.

    `sites` has a position, `region`, `customers`, `capex_usd`, `pinned_lot`, its place in SUPPLIES
    as `supply`, and a `feeder` or NONE. Mini-grids have their `rank`, `score` and `ruled_out` too.
    A pinned lot takes no other site, and the other lots take the numbers that are left.
    """
    pinned = _pins_that_hold(sites)
    turn, lots, kinds = np.zeros(len(sites), dtype=np.int64), 0, []
    for name in (MINI_GRID, GRID, STAND_ALONE):
        rows = np.flatnonzero((sites["supply"].to_numpy() == SUPPLIES.index(name)) & (pinned == 0))
        if len(rows):
            group = _mini_grid_lots if name == MINI_GRID else _area_lots
            kinds.append((rows, partial(group, sites.iloc[rows], limits)))
    for (rows, _), own in zip(kinds, side_by_side(call for _, call in kinds), strict=True):
        turn[rows] = lots + own
        lots = int(turn[rows].max()) + 1
    taken = np.unique(pinned[pinned > 0])
    free = np.setdiff1d(np.arange(1, lots + len(taken) + 2), taken)
    return np.where(pinned > 0, pinned, free[turn]), pinned


def notes(
    sites: pd.DataFrame, pinned: Ints, all_pins: pd.Series, years: PinEffects
) -> list[Notice]:
    """Says what the pins cost, and warns of sites that could not keep their lots.

    `all_pins` is the `pinned_lot` of every community, with or without anything to build.
    """
    found = []
    if len(kept := sites[(pinned > 0) | sites["pinned_year"].notna()]):
        technology_usd = round(kept["override_usd"].sum())
        said = notice(
            "programme.pinned" if technology_usd or any(years) else "programme.pinned_at_no_cost",
            file="corrections",
            lots=len(np.unique(pinned[pinned > 0])),
            sites=len(kept),
            technology_usd=technology_usd,
            later=years.later,
            earlier=years.earlier,
            years_usd=years.usd,
        )
        found.append(said)
    left = {
        "programme.pin_idle": all_pins.dropna().drop(sites.index, errors="ignore"),
        "programme.pin_lost": sites["pinned_lot"][pinned == 0].dropna(),
    }
    found += [
        notice(code, file="corrections", lots=sorted(set(pins.tolist())), sites=len(pins))
        for code, pins in left.items()
        if len(pins)
    ]
    return found


def _pins_that_hold(sites: pd.DataFrame) -> Ints:
    """Keeps the pins of the sites that have the supply of most of their lot's customers."""
    pinned = sites["pinned_lot"].fillna(0).to_numpy(dtype=np.int64, copy=True)
    if len(rows := np.flatnonzero(pinned > 0)):
        lot, supply = pd.factorize(pinned[rows])[0], sites["supply"].to_numpy()[rows]
        customers = np.zeros((lot.max() + 1, len(SUPPLIES)))
        np.add.at(customers, (lot, supply), sites["customers"].to_numpy()[rows])
        pinned[rows[supply != customers.argmax(axis=1)[lot]]] = 0
    return pinned


def _mini_grid_lots(sites: pd.DataFrame, limits: Lots) -> Ints:
    """Numbers mini-grid lots from 0. Sites that are ruled out get lots of their own, last.

    The first lot is the one whose customers' scores add up to most above the average.
    """
    rows = np.argsort(sites["rank"].to_numpy())  # so that the table's own order does not matter
    ranked = sites.iloc[rows]
    customers, barred = ranked["customers"].to_numpy(), ranked["ruled_out"].notna().to_numpy()
    shares = customers / limits.max_connections, np.full(len(rows), 1 / limits.max_sites)
    fill = np.minimum(np.column_stack(shares), 1.0)
    region = pd.factorize(ranked["region"], use_na_sentinel=False)[0]
    lot = compact_groups(2 * region + barred, _xyz_km(ranked), fill, limits.max_radius_km)

    score = ranked["score"].to_numpy()
    merit = np.bincount(lot, customers * (score - np.average(score, weights=customers)))
    best_site = np.unique(lot, return_index=True)[1]
    order = np.lexsort((best_site, -merit.round(6), barred[best_site]))
    return np.argsort(order)[lot][np.argsort(rows)]


def _area_lots(sites: pd.DataFrame, limits: Lots) -> Ints:
    """Numbers lots of whole feeders and single places from 0, the cheapest connections first.

    A feeder belongs to the region of its largest community.
    """
    rows = np.lexsort((sites["lat"], sites["lon"], -sites["customers"]))
    sites = sites[["lon", "lat", "region", "feeder", "customers", "capex_usd"]].iloc[rows]
    feeder, customers = sites["feeder"].to_numpy(), sites["customers"].to_numpy()
    unit = pd.factorize(np.where(feeder == NONE, NONE - np.arange(len(rows)), feeder))[0]
    largest = np.unique(unit, return_index=True)[1]
    region = pd.factorize(sites["region"], use_na_sentinel=False)[0][largest]
    fill = np.minimum(np.bincount(unit, customers) / limits.max_connections, 1.0)[:, None]
    lot = compact_groups(region, middles(unit, _xyz_km(sites)), fill, limits.max_radius_km)[unit]

    each_usd = np.bincount(lot, sites["capex_usd"]) / np.bincount(lot, customers)
    order = np.lexsort((np.unique(lot, return_index=True)[1], each_usd.round(6)))
    return np.argsort(order)[lot][np.argsort(rows)]


def _xyz_km(sites: pd.DataFrame) -> Floats:
    return geo.to_xyz(sites["lon"], sites["lat"]) / 1000
