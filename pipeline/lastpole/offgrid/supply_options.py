"""Sizes both off-grid options of each community: a mini-grid, and stand-alone systems."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Bools, Floats, Ints
from lastpole.communities.tables import is_outlying
from lastpole.demand.tables import TIERS, Load
from lastpole.economics import options
from lastpole.offgrid import plant, records
from lastpole.offgrid.costing import fuel
from lastpole.offgrid.costing.appraisal import Appraisal, weighted_sum
from lastpole.offgrid.dispatch import kernel
from lastpole.offgrid.dispatch.horizon import reference_years
from lastpole.offgrid.dispatch.simulation import Conditions
from lastpole.offgrid.home_systems.stand_alone import stand_alone
from lastpole.offgrid.plant import Sites, take
from lastpole.offgrid.sizing import as_built, hourly_method, worst_month_plants
from lastpole.offgrid.sizing.as_built import FeasiblePlants
from lastpole.offgrid.tables import PLANT, REMARKS
from lastpole.resources.tables import Resources
from lastpole.settings.sections.offgrid import PlantSettings

# All that is read of the communities and their networks, so that kept work depends on no more.
COMMUNITY_COLUMNS = ["households", "origin", "mapped", "supplied", "supplied_by"]
COMMUNITY_COLUMNS += ["forced_technology", "town_road_km", "road_distance_km"]
NETWORK_COLUMNS = ["current", "loss_fraction", "network_capex_usd", "network_npc_usd"]

# Sites are sized at most this many at a time, which bounds the memory that their candidates take.
_BATCH = 7000

_CostsAndPlants = tuple[pd.DataFrame, pd.DataFrame]


@dataclass(frozen=True)
class Options:
    """The tables of `OffGrid` that do not depend on the grid."""

    mini_grid: pd.DataFrame
    stand_alone: pd.DataFrame
    home_systems: pd.DataFrame
    kits: pd.DataFrame
    remarks: pd.DataFrame
    plants: pd.DataFrame
    notes: tuple[Notice, ...]


def size_options(
    communities: pd.DataFrame,
    load: Load,
    resources: Resources,
    networks: Sequence[pd.DataFrame],
    settings: PlantSettings,
) -> Options:
    """Finds the cheapest mini-grid and stand-alone systems that are reliable enough.

    `networks` holds a NETWORK table for each current, AC or DC, that mini-grids may have. A plant
    is sized for each, and the lowest LCOE of plant and network together is kept. A community's
    result depends on no other's.
    """
    diesel_price = fuel.diesel_price_per_litre(communities, settings.diesel)
    alone = stand_alone(load, resources, diesel_price, settings)
    bought = alone
    if settings.home_systems.max_tier < len(TIERS):
        bought = stand_alone(load, resources, diesel_price, settings, capped=True)
    if settings.distribution.connect_all:
        wired = (communities["households"].to_numpy() > 0) & ~_too_small(
            communities, load, settings
        )
        alone, bought = alone.without(wired), bought.without(wired)

    rival_lcoe = np.where(communities["mapped"], np.inf, alone.cost["lcoe"])
    by_current = (
        _mini_grids(communities, load, resources, table, diesel_price, rival_lcoe, settings)
        for table in networks
    )
    costs, plants = reduce(_cheaper, by_current)
    has_network = np.any([table["network_npc_usd"].notna() for table in networks], axis=0)
    limit = _limits(communities, load, has_network, settings)
    limit[pd.isna(limit) & costs["lcoe"].isna().to_numpy()] = _unmet_target(settings)
    remarks = REMARKS.frame(
        {"stand_alone_kind": bought.kind, "mini_grid_limit": limit}, costs.index
    )
    return Options(costs, alone.cost, bought.cost, bought.kits, remarks, plants, kernel.notes())


def _mini_grids(
    communities: pd.DataFrame,
    load: Load,
    resources: Resources,
    networks: pd.DataFrame,
    diesel_price: Floats,
    rival_lcoe: Floats,
    settings: PlantSettings,
) -> _CostsAndPlants:
    """Sizes a plant for each network of one NETWORK table."""
    index = communities.index
    limit = _limits(communities, load, networks["network_npc_usd"].notna().to_numpy(), settings)
    sites = plant.gather_sites(load, resources, networks, diesel_price, settings)
    sites = sites._replace(extends=_has_mini_grid(communities))
    conditions = Conditions(load.shapes, load.growth, resources.profiles, settings)
    contending = ~communities["supplied"].to_numpy()
    possible = np.flatnonzero(pd.isna(limit))
    sized = _size(possible, sites, rival_lcoe, contending, resources, conditions)
    if sized is None:
        return options.COST.blank(index), PLANT.blank(index)
    (rows, design, found), rivals = sized
    built = take(sites, rows)
    rule = worst_month_plants.sizes(built, design, resources.sites.iloc[rows], conditions)
    plants = records.tabulate(built, design, found, rule, settings)
    if len(rivals.rows):
        tied = np.searchsorted(rows, rivals.rows)
        rival = rivals.design, rivals.appraisal, take(sites, rivals.rows)
        for name, values in records.rival_columns(*rival).items():
            plants.loc[tied, name] = values
    return _place(_costs(built, found, conditions), rows, index), _place(plants, rows, index)


def _cheaper(one: _CostsAndPlants, other: _CostsAndPlants) -> _CostsAndPlants:
    """Keeps for each community the mini-grid with the lower LCOE."""
    keep = one[0]["lcoe"].fillna(np.inf) <= other[0]["lcoe"].fillna(np.inf)
    return one[0].where(keep, other[0], axis=0), one[1].where(keep, other[1], axis=0)


def _limits(
    communities: pd.DataFrame, load: Load, has_network: Bools, settings: PlantSettings
) -> np.ndarray:
    """Says why a community can have no mini-grid, or None. A later cause replaces an earlier."""
    no_demand = ~(load.sites["demand_kwh_year"] > 0)
    least = settings.mini_grid.min_customers
    causes = {
        f"it has fewer than {least:,} customers": _too_small(communities, load, settings),
        "no allowed village network meets the limits": ~has_network,
        "its homes are too remote to be worth a wire": is_outlying(communities),
        "it has no homes to share one": is_outlying(communities) & (communities["households"] == 0),
        "it has no demand": no_demand,
        "it already has supply": no_demand & communities["supplied"],
    }
    limit = np.full(len(communities), None, dtype=object)
    for cause, holds in causes.items():
        limit[np.asarray(holds)] = cause
    return limit


def _too_small(communities: pd.DataFrame, load: Load, settings: PlantSettings) -> Bools:
    """Marks the communities below the least size of a new mini-grid that is not forced."""
    forced = communities["forced_technology"].isin([options.MINI_GRID]).to_numpy()
    small = load.sites["customers"].to_numpy() < settings.mini_grid.min_customers
    return small & ~forced & ~_has_mini_grid(communities)


def _has_mini_grid(communities: pd.DataFrame) -> Bools:
    """Marks the communities in which a new plant would extend an existing mini-grid."""
    return communities["supplied_by"].isin([options.MINI_GRID]).to_numpy()


def _unmet_target(settings: PlantSettings) -> str:
    """Says which targets no allowed plant meets."""
    wanted = settings.mini_grid
    floor = wanted.min_renewable_share
    renewable = f" with a renewable share of {100 * floor:g}%" if floor else ""
    month = wanted.worst_month_reliability
    monthly = f" and {100 * month:g}% in every month" if month else ""
    return (
        f"no allowed plant serves {100 * wanted.reliability:g}% of the demand{monthly}{renewable}"
    )


def _size(
    rows: Ints,
    sites: Sites,
    rival_lcoe: Floats,
    contending: Bools,
    resources: Resources,
    conditions: Conditions,
) -> tuple[FeasiblePlants, FeasiblePlants] | None:
    """Returns each site's best plant and its close rival, in the order of the sites."""
    rows, winners, rivals = rows[np.argsort(sites.pv_profile[rows], kind="stable")], [], []
    for batch in np.array_split(rows, len(rows) // _BATCH + 1) if len(rows) else []:
        some = take(sites, batch)
        if conditions.settings.mini_grid.method == "rule_based":
            candidates = worst_month_plants.candidates(
                some, resources.sites.iloc[batch], conditions
            )
            feasible = as_built.enlarge_until_feasible(*candidates, some, conditions)
        else:
            feasible = hourly_method.size(some, rival_lcoe[batch], contending[batch], conditions)
        feasible = feasible._replace(rows=batch[feasible.rows])
        winners.append(as_built.best(feasible))
        rivals.append(as_built.close_rivals(feasible))
    if not any(len(found.rows) for found in winners):
        return None
    return as_built.best(as_built.pool(winners)), as_built.pool(rivals)


def _costs(sites: Sites, found: Appraisal, conditions: Conditions) -> pd.DataFrame:
    present = reference_years(conditions.growth, conditions.settings).present
    costs = options.cost_table(
        pd.RangeIndex(len(sites.dc)),
        capex_usd=found.capex_usd + sites.network_capex_usd,
        present_kwh=weighted_sum(found.sold_kwh, present),
        co2_t_year=found.co2_t_year,
        parts={
            "equipment_usd": found.equipment_usd,
            "running_usd": weighted_sum(found.running_usd, present) - found.line_upkeep_usd,
            "energy_usd": weighted_sum(found.fuel_usd, present),
            "network_usd": sites.network_npc_usd,
            "line_usd": found.line_usd,
        },
    )
    optional = ["energy_usd", "line_usd"]
    costs[optional] = costs[optional].where(costs[optional] > 0)
    return costs


def _place(table: pd.DataFrame, rows: Ints, index: pd.Index) -> pd.DataFrame:
    """Makes a table of all communities, with these rows at their positions and NULL elsewhere."""
    return table.set_axis(rows).reindex(range(len(index))).set_axis(index)
