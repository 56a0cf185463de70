"""Prices what a school, clinic or other load near no community needs to take the grid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from lastpole.common.schema import HOURS_PER_YEAR
from lastpole.communities.tables import FACILITY
from lastpole.demand.tables import Load
from lastpole.distribution import costs
from lastpole.distribution.rules import DesignRules
from lastpole.distribution.tables import Networks
from lastpole.electrical.wiring import mean_square
from lastpole.settings.sections.distribution import DistributionSettings


def add(
    networks: Networks, communities: pd.DataFrame, load: Load, settings: DistributionSettings
) -> Networks:
    """Gives each lone facility a grid NETWORK: a transformer on a pole, a drop and a meter."""
    rows = communities["origin"].isin([FACILITY]).to_numpy(bool) & (load.sites["peak_kw"] > 0)
    if not rows.any():
        return networks
    sites, rules = load.sites[rows], DesignRules(settings)
    limits, kind = rules.settings, rules.settings.transformers
    lines = min(rules.constructions, key=lambda construction: construction.service_usd_per_m)
    need_kva, ratings = sites["peak_kw"].to_numpy() / limits.power_factor, np.sort(kind.ratings_kva)
    units = np.ceil(need_kva / ratings[-1])
    kva = units * ratings[np.searchsorted(ratings[:-1], need_kva / units)]
    transformer_usd = kind.fixed_usd * units + kind.usd_per_kva * kva
    used_kwh = sites["demand_kwh_year"].to_numpy() * load.growth[-1]
    mean_kva = used_kwh / HOURS_PER_YEAR / limits.power_factor
    load_loss_kw = (
        kind.full_load_loss * mean_square(mean_kva, need_kva, limits.loss_peak_weight) / kva
    )
    lost_kwh = (kind.no_load_loss * kva + load_loss_kw) * HOURS_PER_YEAR
    customers, drop_m = sites["customers"].to_numpy(), limits.max_service_m / 2
    parts = {
        "poles_usd": lines.pole_usd,
        "service_usd": drop_m * lines.service_usd_per_m,
        **costs.connections(customers, rules, tapped=False),
    }
    transformer_npc_usd = transformer_usd * rules.transformer_factor
    columns = {
        **parts,
        **dict.fromkeys(("lv_km", "lv_usd", "boards_usd"), 0.0),
        "layout": "estimated",
        "current": "ac",
        "construction": lines.name,
        "service_km": drop_m / 1000,
        "poles": 1,
        "connections": customers,
        "transformer_kva": kva,
        "transformer_capex_usd": transformer_usd,
        "transformer_npc_usd": transformer_npc_usd,
        "loss_fraction": lost_kwh / (used_kwh + lost_kwh),
        "network_capex_usd": sum(parts.values()) + transformer_usd,
        "network_npc_usd": costs.present_usd(parts, rules) + transformer_npc_usd,
    }
    grid = networks.grid.copy(deep=False)
    for name, values in columns.items():
        column = grid[name].copy()
        column[rows] = values
        grid[name] = column
    return replace(networks, grid=grid)
