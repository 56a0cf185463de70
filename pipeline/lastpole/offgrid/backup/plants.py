"""Sizes the cheapest PV, battery and genset that bring a poor grid up to the reliability target.

Plants are searched at nodes, by the mini-grids' own dispatch and search. A site's plant is
interpolated between the four nodes about its hours of supply and its daytime share of load, so it
changes smoothly with both. It is then priced at the site's own size and prices.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from lastpole.common.schema import Floats, Ints
from lastpole.demand.tables import CLASSES, TIERS
from lastpole.economics import grid_supply
from lastpole.offgrid import plant
from lastpole.offgrid.backup import outages
from lastpole.offgrid.costing.appraisal import Appraisal, appraise
from lastpole.offgrid.costing.assets import Components, prices
from lastpole.offgrid.dispatch.horizon import years_along_path
from lastpole.offgrid.dispatch.simulation import Conditions, GridTie, Operation
from lastpole.offgrid.plant import BATTERY, DIESEL, ENGINE, PV, PlantDesign, Sites, choose
from lastpole.offgrid.sizing import configurations, nodes, rounding
from lastpole.offgrid.sizing.configurations import Configuration
from lastpole.offgrid.sizing.nodes import NODE_KW, SearchNode
from lastpole.settings.sections.offgrid import OffgridSettings, PlantSettings

# The rows of `GridTie.shares` are the steps of hours, from a dead grid up, and then no grid in any
# year. A grid above the last step gets that step's plant.
_NO_GRID = outages.HOUR_STEPS
_FUEL_PRICE_STEP = 1.3
_DAYTIME_LEVELS = 4
# For each kW of mean load.
_MOST_ENGINE_KW = 8.0


class Backups(NamedTuple):
    """A plant for each site, what it does and what it costs. `lcoe` is NaN where there is none."""

    design: PlantDesign
    components: Components
    operation: Operation
    appraisal: Appraisal


class SolarBackups(NamedTuple):
    """Each site's backup of PV and battery alone, and its cost as a share of going off the grid."""

    sizes: Floats
    operation: Operation
    cost_share: Floats


class BackupSizing:
    """What the backups of all sites share: simulated years, outages, and the nodes' searches."""

    def __init__(
        self,
        shapes: Floats,
        growth: Floats,
        profiles: Mapping[int, Floats],
        settings: OffgridSettings,
    ) -> None:
        needed = outages.share_needed(settings)
        steps = np.linspace(0, needed, outages.HOUR_STEPS, endpoint=False)
        paths = np.vstack([outages.share_by_year(steps, settings), np.zeros(len(growth))])
        simulated, self.years = years_along_path(growth, int(paths[0].argmax()), settings)
        price = grid_supply.energy_price_per_kwh(settings.grid, settings.finance)
        self.grid = GridTie(outages.grid_rank(settings.outages), paths[:, simulated], price, needed)
        self.settings = _plant_settings(settings)
        self.conditions = Conditions(
            _village_shapes(shapes), growth, profiles, self.settings, self.grid
        )

    def size(
        self, sites: Sites, daytime_share: Floats, first_share: Floats
    ) -> tuple[Backups, SolarBackups]:
        """Finds each site's cheapest plant, and the one of PV and battery alone."""
        kinds = configurations.allowed(self.settings)
        solar = kinds[0]
        weights, corners = self._corners(sites, daytime_share, first_share)
        found = self._at_nodes(dict.fromkeys(kinds, corners))
        load_kw = self.conditions.grown_kw(sites)
        scaled = {kind: nodes.unpack(weights @ rows, load_kw) for kind, rows in found.items()}
        for sizes, _ in scaled.values():
            sizes[:, PV] /= np.maximum(sites.pv_scale, 1e-9)

        off_grid = corners._replace(grid_path=np.full(len(corners.dc), _NO_GRID))
        price = prices(solar.design(np.zeros((1, plant.SIZE_COUNT))), self.settings)
        with_grid_usd, without_usd = (
            rows[:, PV] * (price.pv_per_kwp + price.controller_per_kw)
            + rows[:, BATTERY] * price.battery_per_kwh
            for rows in (found[solar], self._at_nodes({solar: off_grid})[solar])
        )
        cost_share = weights @ (with_grid_usd / np.maximum(without_usd, 1e-9))
        priced = (self._priced(kind, *scaled[kind], sites) for kind in found)
        return reduce(_cheaper, priced), SolarBackups(*scaled[solar], cost_share)

    def _corners(
        self, sites: Sites, daytime_share: Floats, first_share: Floats
    ) -> tuple[sparse.csr_array, SearchNode]:
        """Returns the nodes about the sites, and their weights as (sites, nodes)."""
        levels = nodes.daytime_levels(self.conditions.shapes)[0]
        level, by_level = _between(np.interp(daytime_share, levels, np.arange(len(levels))))
        steps, needed = outages.HOUR_STEPS, self.grid.target
        path, by_path = _between(np.minimum(first_share / needed * steps, steps - 1))
        weight = (by_level[:, :, None] * by_path[:, None, :]).ravel()
        used = np.flatnonzero(weight > 0)
        profile, profiles = pd.factorize(sites.pv_profile, sort=True)
        pump_usd = self.settings.diesel.price_per_litre or 1.0
        stepped_usd = pump_usd * nodes.step(sites.diesel_price / pump_usd, _FUEL_PRICE_STEP)
        fuel, fuels = pd.factorize(stepped_usd, sort=True)
        place = (profile * len(fuels) + fuel)[:, None, None]
        code = (place * len(levels) + level[:, :, None]) * steps + path[:, None, :]
        node, codes = pd.factorize(code.ravel()[used], sort=True)
        weights = sparse.csr_array((weight[used], (used // 4, node)), (len(profile), len(codes)))
        shape = len(profiles), len(fuels), len(levels), steps
        at_profile, at_fuel, at_level, at_path = np.unravel_index(codes, shape)
        corners = SearchNode.of(
            profiles[at_profile],
            pv_scale=np.ones(len(codes)),
            fuel_price=fuels[at_fuel],
            daytime_share=levels[at_level],
            grid_path=at_path,
        )
        return weights, corners

    def _at_nodes(self, corners: Mapping[Configuration, SearchNode]) -> dict[Configuration, Floats]:
        """Searches each configuration at its nodes."""
        wanted = {}
        for kind, node in corners.items():
            if kind.engine:
                peak_kw = nodes.node_sites(node, self.conditions).peak_kw / NODE_KW
                share = self.settings.mini_grid.min_engine_share if kind.battery else 1
                most_kw = np.full(len(peak_kw), _MOST_ENGINE_KW)
                wanted[kind] = node._replace(least_kw=share * peak_kw, most_engine_kw=most_kw)
            else:
                wanted[kind] = node._replace(fuel_price=0 * node.fuel_price)
        return nodes.search(wanted, self.years, self.conditions)

    def _priced(
        self, kind: Configuration, sizes: Floats, operation: Operation, sites: Sites
    ) -> Backups:
        """Prices one configuration, with a genset no smaller than the site's peak calls for."""
        settings = self.settings
        if kind.engine:
            least_kw = rounding.least_engine_kw(sites, settings) if kind.battery else sites.peak_kw
            smallest_kw = rounding.engine_kw(DIESEL, np.zeros(1), settings)
            searched_kw = sizes[:, ENGINE] * kind.battery
            sizes[:, ENGINE] = np.maximum(searched_kw, np.maximum(least_kw, smallest_kw))
            least_kwh = settings.diesel.min_load * sizes[:, [ENGINE]] * operation.engine_hours
            operation = operation._replace(engine_kwh=np.maximum(operation.engine_kwh, least_kwh))
        design = kind.design(sizes)
        components = rounding.mean_components(sites, design, settings)
        found = appraise(
            sites, design, components, operation, self.years, settings, self.grid.price
        )
        return Backups(design, components, operation, found)


def _plant_settings(settings: OffgridSettings) -> PlantSettings:
    """Narrows a mini-grid's settings to a backup's. The grid's own costs cover billing.

    A genset follows the load unless told otherwise: the grid charges the battery for less.
    """
    cycling = settings.mini_grid.dispatch == "cycle_charging"
    dispatch = "cycle_charging" if cycling else "load_following"
    changes: dict[str, dict[str, object]] = {
        "mini_grid": {"objective": "lcoe", "dispatch": dispatch, "billing_per_customer_year": 0},
        "architecture": {"storage": "central"},
        **{source: {"enabled": False} for source in ("wind", "hydro", "biomass", "hydrogen")},
    }
    sections = {
        name: getattr(settings, name).model_copy(update=new) for name, new in changes.items()
    }
    return settings.for_plants().model_copy(update=sections)


def _village_shapes(shapes: Floats) -> Floats:
    """Makes the nodes' loads: homes that use least and most by day, then ever more businesses."""
    homes, business = shapes[: len(TIERS)], shapes[CLASSES.index("business")]
    by_day = nodes.daytime_share(np.eye(len(homes)), homes)
    blends = np.linspace(homes[by_day.argmax()], business, _DAYTIME_LEVELS)
    return np.vstack([homes[by_day.argmin()], blends])


def _between(position: Floats) -> tuple[Ints, Floats]:
    """Returns the whole numbers below and above each position, and their weights."""
    below = np.floor(position + 1e-7)
    part = np.where(position - below < 1e-7, 0, position - below)
    return np.column_stack([below, below + 1]).astype(int), np.column_stack([1 - part, part])


def _cheaper(one: Backups, other: Backups) -> Backups:
    keep = ~(other.appraisal.objective < one.appraisal.objective)
    return Backups._make(choose(keep, *both) for both in zip(one, other, strict=True))
