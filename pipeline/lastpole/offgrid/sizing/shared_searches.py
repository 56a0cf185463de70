"""Lets many sites share a few searches.

Sizing is nearly scale-free, so each site is moved to the nearest node of a fixed lattice of
conditions, and takes that node's plant in proportion to its load. A node depends on its site alone.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import HOURS_PER_YEAR, Floats
from lastpole.offgrid import plant
from lastpole.offgrid.costing.appraisal import overhead_usd, site_usd
from lastpole.offgrid.dispatch.horizon import SimulatedYears
from lastpole.offgrid.dispatch.simulation import Conditions, Operation
from lastpole.offgrid.plant import PlantDesign, Sites
from lastpole.offgrid.sizing import configurations, nodes
from lastpole.offgrid.sizing.configurations import Configuration
from lastpole.offgrid.sizing.nodes import NODE_KW, SearchNode, step
from lastpole.offgrid.sizing.rounding import most_engine_kw

# A least size below this share of the mean load does not set nodes apart.
_SMALL = 0.4
_DAYTIME_STEP = 0.06


class Optimum(NamedTuple):
    """A node's best plant, scaled to a site, and what it would do there."""

    design: PlantDesign
    operation: Operation


def optima(
    sites_by_configuration: Mapping[Configuration, Sites],
    years: SimulatedYears,
    conditions: Conditions,
) -> dict[Configuration, Optimum]:
    """Finds each configuration's best sizes at each of its sites, before they are rounded."""
    placed = {kind: _place(kind, at, conditions) for kind, at in sites_by_configuration.items()}
    return {
        kind: _scale(kind, results, placed[kind], sites_by_configuration[kind], conditions)
        for kind, results in nodes.search(placed, years, conditions).items()
    }


def _place(configuration: Configuration, sites: Sites, conditions: Conditions) -> SearchNode:
    """Moves each site to its nearest node."""
    settings = conditions.settings
    mini_grid, load_kw = settings.mini_grid, conditions.grown_kw(sites)
    overhead = overhead_usd(sites, settings)
    daytime = nodes.daytime_share(sites.class_kwh, conditions.shapes)
    node: dict[str, np.ndarray] = {
        "wind_profile": sites.wind_profile * configuration.wind,
        "daytime_share": np.rint(daytime / _DAYTIME_STEP) * _DAYTIME_STEP,
        "dc": 1.0 * sites.dc,
    }
    if configuration.engine == plant.BIOMASS:
        plenty = HOURS_PER_YEAR / settings.biomass.efficiency / 1000
        node["feedstock_t"] = step(np.minimum(sites.feedstock_t / load_kw, plenty), 1.3, np.floor)
    limit = configurations.limits(configuration, sites, conditions)
    node["least_kw"] = step(limit.least_kw * (limit.least_kw > _SMALL), 1.3)
    if not configuration.battery:
        return SearchNode.of(sites.pv_profile, **node)

    node["pv_scale"] = step(sites.pv_scale, 1.4)
    node["overhead_usd"] = step(overhead / load_kw, 3.0)
    if mini_grid.objective == "tariff":
        capital = sites.network_capex_usd + site_usd(sites, settings)
        node["capital_share"] = np.round(capital / np.maximum(overhead, 1e-9) * 4) / 4
        node["customers"] = step(sites.customers / load_kw, 1.5)
    if configuration.engine:
        price = (
            sites.diesel_price if configuration.engine == plant.DIESEL else sites.feedstock_price
        )
        node["fuel_price"] = step(price, 1.12 if configuration.engine == plant.DIESEL else 1.3)
        node["most_engine_kw"] = step(limit.most_engine_kw, 1.1)
    if configuration.wind:
        node["wind_scale"] = step(sites.wind_scale, 1.35)
        node["least_wind_kw"] = step(limit.least_wind_kw * (limit.least_wind_kw > _SMALL), 1.6)
    if configuration.hydro:
        delivered_kw = limit.most_hydro_kw * plant.hydro_line_efficiency(sites, settings)
        node["most_hydro_kw"] = step(delivered_kw, 1.15, np.floor)
    return SearchNode.of(sites.pv_profile, **node)


def _scale(
    configuration: Configuration,
    results: Floats,
    node: SearchNode,
    sites: Sites,
    conditions: Conditions,
) -> Optimum:
    """Scales each node's plant to a site's own load, sun, wind and limits."""
    settings = conditions.settings
    sizes, operation = nodes.unpack(results, conditions.grown_kw(sites))
    if not configuration.battery:
        sizes = (
            configurations.least_kw(configuration, sites, settings)[:, None] * configuration.parts
        )
    else:
        sizes[:, plant.PV] *= node.pv_scale / np.maximum(sites.pv_scale, 1e-9)
        sizes[:, plant.HYDRO] /= plant.hydro_line_efficiency(sites, settings)
    if configuration.wind:
        wind_kw = sizes[:, plant.WIND] * node.wind_scale / sites.wind_scale
        free = results[:, plant.WIND] > 1.05 * node.least_wind_kw * NODE_KW
        sizes[:, plant.WIND] = np.maximum(wind_kw * free, settings.wind.unit_kw)
    if configuration.engine:
        free = results[:, plant.ENGINE] > 1.05 * node.least_kw * NODE_KW
        least_kw = configurations.least_kw(configuration, sites, settings)
        most_kw = most_engine_kw(configuration.engine, settings)
        sizes[:, plant.ENGINE] = np.clip(sizes[:, plant.ENGINE] * free, least_kw, most_kw)
    return Optimum(nodes.node_design(configuration, sizes, conditions), operation)
