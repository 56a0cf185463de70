"""Prices a simulated plant over the horizon, and tests it against its limits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Bools, Floats, Quantity
from lastpole.economics import cashflow, finance
from lastpole.offgrid import plant
from lastpole.offgrid.costing.assets import HYDRO_LINE, Asset, Components, assets, development_usd
from lastpole.offgrid.dispatch.horizon import SimulatedYears, life_years
from lastpole.offgrid.dispatch.simulation import Operation
from lastpole.offgrid.plant import PlantDesign, Sites
from lastpole.settings.sections.business import Lending
from lastpole.settings.sections.finance import Finance
from lastpole.settings.sections.offgrid import PlantSettings

# Single precision leaves this much of a year's energy in doubt.
_ROUNDING = 1e-6
_SCORE_ROUNDING = 1e-4


class Appraisal(NamedTuple):
    """What plants cost, in $, without the village network. `objective` and `lcoe` count that.

    Those from `sold_kwh` to `engine_hours` are (plants, simulated years). Those from
    `served_fraction` on are the hardest year's. Only `objective` and `lcoe` count what is
    bought from a grid.
    """

    objective: Floats
    lcoe: Floats
    capex_usd: Floats
    equipment_usd: Floats
    line_usd: Floats
    line_upkeep_usd: Floats
    sold_kwh: Floats
    running_usd: Floats
    fuel_usd: Floats
    diesel_l: Floats
    engine_hours: Floats
    co2_t_year: Floats
    battery_life_years: Floats
    engine_life_years: Floats
    served_fraction: Floats
    renewable_fraction: Floats
    feedstock_t: Floats
    short_hours: Floats
    worst_month_fraction: Floats
    worst_month: Floats


def appraise(
    sites: Sites,
    design: PlantDesign,
    components: Components,
    operation: Operation,
    years: SimulatedYears,
    settings: PlantSettings,
    grid_price: float = 0.0,
) -> Appraisal:
    """Works out each plant's lifetime cost from what it did in the simulated years."""
    terms = settings.finance
    battery_life, engine_life = _lives(design, operation, years, settings)
    bought = assets(design, components, battery_life, engine_life, settings)
    capex, owning, upkeep, line, line_upkeep = np.zeros((5, len(design.sizes)))
    for asset in bought:
        price = asset.price_usd
        cost = price * (1 + asset.renewal_share * (_ownership(asset.life_years, terms) - 1))
        capex += price
        owning += cost
        upkeep += price * asset.upkeep_share
        if asset.item == HYDRO_LINE:
            line[:], line_upkeep[:] = cost, finance.level_value(price * asset.upkeep_share, terms)

    hours, engine_kwh = operation.engine_hours.T, operation.engine_kwh.T
    litres, tonnes = plant.fuel_burnt(design, hours, engine_kwh, settings)
    fuel_usd = (litres * sites.diesel_price + tonnes * sites.feedstock_price).T
    running_usd = (upkeep + _operating_usd(sites, design, hours, settings)).T
    co2_kg = litres * settings.diesel.co2_kg_per_litre + tonnes * settings.biomass.co2_kg_per_t
    sold_kwh = operation.served_share * sites.demand_kwh[:, None] * years.growth

    npc = owning + sites.network_npc_usd + weighted_sum(running_usd + fuel_usd, years.present)
    if grid_price:
        npc += weighted_sum(operation.bought_kwh, years.present) * grid_price
    objective = lcoe = finance.lcoe(npc, weighted_sum(sold_kwh, years.present))
    if settings.mini_grid.objective == "tariff" and settings.business:
        costs = yearly_costs(bought, running_usd + fuel_usd, sold_kwh, years.spread, terms)
        objective = _tariff(costs, sites, terms, settings.business)
    return Appraisal(
        objective=np.fmin(objective, np.finfo(np.float32).max),
        lcoe=lcoe,
        capex_usd=capex,
        equipment_usd=owning - line,
        line_usd=line + line_upkeep,
        line_upkeep_usd=line_upkeep,
        sold_kwh=sold_kwh,
        running_usd=running_usd,
        fuel_usd=fuel_usd,
        diesel_l=litres.T,
        engine_hours=operation.engine_hours,
        co2_t_year=weighted_sum(co2_kg.T, years.mean) / 1000,
        battery_life_years=battery_life,
        engine_life_years=engine_life,
        served_fraction=_least(operation.served_share),
        renewable_fraction=_renewable_fraction(sites, design, engine_kwh, sold_kwh, settings),
        feedstock_t=tonnes.max(axis=0),
        short_hours=operation.short_hours[:, -1],
        worst_month_fraction=_least(operation.worst_month_share),
        worst_month=operation.worst_month[:, -1],
    )


def overhead_usd(sites: Sites, settings: PlantSettings) -> Floats:
    """Returns the present cost that every mini-grid has at a site, whatever its plant."""
    staff_usd = finance.level_value(_staff_usd(sites, settings), settings.finance)
    return sites.network_npc_usd + site_usd(sites, settings) + staff_usd


def site_usd(sites: Sites, settings: PlantSettings) -> Floats:
    """Returns the investment in a site and its development, whatever its plant."""
    return settings.mini_grid.site_cost * ~sites.extends + development_usd(sites, settings)


def scores(found: Appraisal, sites: Sites, settings: PlantSettings) -> Floats:
    """Scores each plant's objective and constraints, in logarithms that a quadratic fits well.

    The result is (plants, 5). A constraint holds at or below 0: reliability, its monthly floor, the
    renewable floor, and the feedstock at hand.
    """
    wanted = settings.mini_grid
    values = np.zeros((len(found.objective), 5))
    values[:, 0] = np.log(np.maximum(found.objective, 1e-9))
    values[:, 1] = _excess(1 - found.served_fraction, 1 - wanted.reliability)
    if floor := wanted.worst_month_reliability:
        values[:, 2] = _excess(1 - found.worst_month_fraction, 1 - floor)
    if wanted.min_renewable_share:
        values[:, 3] = _excess(1 - found.renewable_fraction, 1 - wanted.min_renewable_share)
    if found.feedstock_t.any():
        values[:, 4] = _excess(found.feedstock_t / np.maximum(sites.feedstock_t, 1e-9), 1.0)
    return values


def worst_excess(values: Floats, settings: PlantSettings) -> Floats:
    """Returns the worst of the constraints in `scores` that are set, the feedstock apart.

    It is above 0 where a plant misses one by more than rounding.
    """
    wanted = settings.mini_grid
    are_set = [
        False,
        True,
        wanted.worst_month_reliability > 0,
        wanted.min_renewable_share > 0,
        False,
    ]
    return values[:, are_set].max(axis=1) - _SCORE_ROUNDING


def meets_limits(found: Appraisal, sites: Sites, settings: PlantSettings) -> Bools:
    """Tests that each plant is reliable and renewable enough, and burns only what is at hand."""
    wanted = settings.mini_grid
    return (
        (found.served_fraction >= min(wanted.reliability, 1 - _ROUNDING))
        & (found.worst_month_fraction >= min(wanted.worst_month_reliability, 1 - _ROUNDING))
        & (found.renewable_fraction >= wanted.min_renewable_share)
        & (found.feedstock_t <= sites.feedstock_t)
    )


def yearly_costs(
    bought: Sequence[Asset], spent_usd: Floats, sold_kwh: Floats, spread: Floats, terms: Finance
) -> cashflow.Costs:
    """Spreads the simulated years' money ($) and energy (kWh) over every year of the horizon."""
    running = np.einsum("ps,sy->py", spent_usd, spread)
    capex, salvage = np.zeros((2, len(running)))
    replacement = np.zeros_like(running)
    for asset in bought:
        capex += asset.price_usd
        renewed_usd = asset.price_usd * asset.renewal_share
        if np.ndim(asset.life_years):
            paid, left = cashflow.renewals(renewed_usd, asset.life_years, terms)
        else:
            paid, left = cashflow.renewals([1.0], asset.life_years, terms)
            paid, left = renewed_usd[:, None] * paid, renewed_usd * left
        replacement += paid
        salvage += left
    kwh = np.einsum("ps,sy->py", sold_kwh, spread)
    return cashflow.Costs(capex, running, replacement, salvage, kwh)


def weighted_sum(by_year: Floats, weights: Floats) -> Floats:
    """Sums over the simulated years. Unlike BLAS, it rounds every row alike."""
    return np.einsum("ps,s->p", by_year, weights)


def _least(by_year: Floats) -> Floats:
    """Returns each plant's least value. NumPy's own is slow along so short an axis."""
    return reduce(np.minimum, by_year.T)


def _excess(used: Floats, allowed: float) -> Floats:
    cushion = 0.3 * allowed + 2e-4
    return np.log((np.maximum(used, 0) + cushion) / (allowed + cushion))


def _ownership(life: Quantity, terms: Finance) -> Quantity:
    if isinstance(life, np.ndarray):
        return finance.ownership_factor(life, terms)
    return _fixed_ownership(life, terms)


@lru_cache(maxsize=256)
def _fixed_ownership(life: float, terms: Finance) -> float:
    return float(finance.ownership_factor(life, terms))


def _lives(
    design: PlantDesign, operation: Operation, years: SimulatedYears, settings: PlantSettings
) -> tuple[Floats, Floats]:
    """Returns the years until the battery and the engine are replaced."""
    battery_kwh = np.maximum(design.sizes[:, plant.BATTERY], 1e-9)
    cycles = weighted_sum(operation.discharge_kwh, years.mean) / battery_kwh
    battery_life = life_years(
        cycles,
        plant.battery_property("full_cycles", design.lead_acid, settings),
        plant.battery_property("calendar_life_years", design.lead_acid, settings),
    )
    hours = weighted_sum(operation.engine_hours, years.mean)
    engine_life = life_years(
        hours,
        plant.engine_property("life_hours", design.engine, settings, none=1),
        plant.engine_property("calendar_life_years", design.engine, settings, none=1),
    )
    return battery_life, engine_life


def _staff_usd(sites: Sites, settings: PlantSettings) -> Floats:
    mini_grid = settings.mini_grid
    billing_usd = mini_grid.billing_per_customer_year * sites.customers
    return mini_grid.staff_per_year * ~sites.extends + billing_usd


def _operating_usd(
    sites: Sites, design: PlantDesign, hours: Floats, settings: PlantSettings
) -> Floats:
    """Adds up staff, billing, overheads and servicing, in $ as (simulated years, plants)."""
    staff = _staff_usd(sites, settings) + plant.engine_property(
        "staff_per_year", design.engine, settings
    )
    staff += settings.mini_grid.overhead_per_kw_year * design.generator_kw
    servicing = plant.engine_property("upkeep_per_kw_hour", design.engine, settings)
    return staff + servicing * design.sizes[:, plant.ENGINE] * hours


def _renewable_fraction(
    sites: Sites,
    design: PlantDesign,
    engine_kwh: Floats,
    sold_kwh: Floats,
    settings: PlantSettings,
) -> Floats:
    """Returns one less the genset's output over the energy served, both at the feed point."""
    fed = plant.rotating_efficiency(sites.dc, design.distributed, settings)
    diesel_kwh = engine_kwh * (fed * (design.engine == plant.DIESEL))
    share = 1 - (diesel_kwh / np.maximum(sold_kwh.T * sites.fed_per_kwh, 1e-9)).max(axis=0)
    return np.where(share > 1e-3, share, 0.0)


def _tariff(costs: cashflow.Costs, sites: Sites, terms: Finance, lending: Lending) -> Floats:
    """Finds the lowest tariff ($/kWh) with the network, whose later costs are spread evenly."""
    later_usd = sites.network_npc_usd - sites.network_capex_usd
    each_year = later_usd / finance.level_value(1.0, terms)
    whole = replace(
        costs,
        capex_usd=costs.capex_usd + sites.network_capex_usd,
        running_usd=costs.running_usd + each_year[:, None],
    )
    return cashflow.lowest_tariff(whole, sites.customers, lending)
