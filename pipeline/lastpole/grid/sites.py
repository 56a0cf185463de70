"""Picks the communities that the search for lines may connect, and describes their load."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import HOURS_PER_YEAR, Ints
from lastpole.electrical.wiring import WIRINGS
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets
from lastpole.grid.records import Records
from lastpole.grid.search.forest import loose_nodes
from lastpole.settings.sections.extension import ExtensionSettings


def in_reach(budgets: Budgets, access: GridAccess, reach_km: float) -> Ints:
    """Lists the rows that have a budget and a source in reach, with neighbours together."""
    places, budget = access.places, budgets.budget_usd
    km = np.minimum(access.mv["km"], access.hv["km"])
    rows = np.flatnonzero((budget > 0) & ((km <= reach_km) | budgets.forced))
    lon, lat = places["lon"].to_numpy()[rows], places["lat"].to_numpy()[rows]
    return rows[np.lexsort((places.index[rows], budget[rows], lat, lon, np.floor(lat * 5)))]


def nodes(budgets: Budgets, rows: Ints, count: int, settings: ExtensionSettings) -> Records:
    """Makes `count` NODEs, of which the first are the communities at `rows`."""
    sites, systems = budgets.load.sites, settings.distribution.systems
    one_phase = [name for name in systems if WIRINGS[systems[name].wiring].circuits < 3]
    three_phase = ~budgets.grid_networks["system"].isin(one_phase).to_numpy(bool)
    too_large = sites["peak_kw"].to_numpy() > settings.mv.swer.max_community_kw
    grown_kwh = sites["demand_kwh_year"] * budgets.load.growth[-1]
    columns = {
        "budget": budgets.budget_usd,
        "forced": budgets.forced,
        "own_peaks_kw": budgets.with_losses(budgets.own_peaks_kw()),
        "mean_kw": budgets.with_losses(grown_kwh) / HOURS_PER_YEAR,
        "customers": np.maximum(sites["customers"].to_numpy(), 1),
        "three_phase": three_phase | too_large,
    }
    found = loose_nodes(count)
    for name, values in columns.items():
        found[name][: len(rows)] = values[rows]
    return found
