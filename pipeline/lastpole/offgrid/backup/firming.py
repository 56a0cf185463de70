"""Finds what it costs to bring each community's grid up to the reliability target."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, stack
from lastpole.demand.tables import Load
from lastpole.economics import finance
from lastpole.offgrid import plant, records
from lastpole.offgrid.backup import interconnected, outages, shortfall
from lastpole.offgrid.backup.plants import Backups, BackupSizing, SolarBackups
from lastpole.offgrid.costing import fuel
from lastpole.offgrid.costing.appraisal import weighted_sum
from lastpole.offgrid.dispatch.horizon import SimulatedYears
from lastpole.offgrid.dispatch.simulation import Operation
from lastpole.offgrid.plant import Sites, choose, take
from lastpole.offgrid.sizing import nodes
from lastpole.offgrid.sizing.configurations import Configuration
from lastpole.offgrid.tables import BACKUP, INTERCONNECTED
from lastpole.settings.sections.offgrid import OffgridSettings

# Sites are priced this many at a time, so that their arrays stay in the processor's cache.
_BATCH = 8000


# What a row of `describe` also needs, from the COST of its home systems.
HOME_COLUMNS = ["capex_usd", "npc_usd", "energy_usd", "co2_t_year"]


class Firming(NamedTuple):
    """For some communities: BACKUP rows for today's and the target hours, and INTERCONNECTED."""

    backup: pd.DataFrame
    later_backup: pd.DataFrame
    interconnected: pd.DataFrame


class _BackupCost(NamedTuple):
    """The figures of a BACKUP row for a community's new connections."""

    capex_usd: Floats
    npc_usd: Floats
    fuel_npc_usd: Floats
    co2_t_year: Floats
    served_share: Floats
    grid_share: Floats


def describe(
    communities: pd.DataFrame,
    load: Load,
    resources: pd.DataFrame,
    grid_networks: pd.DataFrame,
    settings: OffgridSettings,
) -> pd.DataFrame:
    """Gathers, in a row for each community, all that its backup depends on.

    A backup serves everyone on the wires, so a supplied place's figures are those of
    `load.supplied`, of which the new connections have the `new_share`.
    """
    supplied_load = load.supplied or load.take([])
    rows = communities.index.get_indexer(supplied_load.sites.index)
    whole = {}
    for name in ("demand_kwh_year", "peak_kw", "customers"):
        whole[name] = load.sites[name].to_numpy(dtype=float, copy=True)
        whole[name][rows] = supplied_load.sites[name].to_numpy()
    daytime_share = nodes.daytime_share(load.kwh, load.shapes)
    daytime_share[rows] = nodes.daytime_share(supplied_load.kwh, supplied_load.shapes)
    new_kwh = load.sites["demand_kwh_year"].to_numpy()
    typical_loss = settings.interconnected.loss_fraction
    columns = {
        **whole,
        "daytime_share": daytime_share,
        "new_share": new_kwh / np.maximum(whole["demand_kwh_year"], 1e-30),
        "supplied": communities["supplied"],
        "first_share": outages.first_year_share(communities["grid_hours"].to_numpy(), settings),
        "diesel_price": fuel.diesel_price_per_litre(communities, settings.diesel),
        "loss_fraction": grid_networks["loss_fraction"].fillna(typical_loss),
        "network_npc_usd": grid_networks["network_npc_usd"].fillna(0),
        "pv_profile": resources["pv_profile"],
        "pv_scale": resources["pv_scale"],
    }
    return pd.DataFrame(columns, communities.index, copy=False)


def needs_plant(places: pd.DataFrame, settings: OffgridSettings) -> Bools:
    """Marks the rows of `describe` that get a backup, or an interconnected mini-grid."""
    short = outages.falls_short(places["first_share"].to_numpy(), settings)
    wanted = places["supplied"].to_numpy() | shortfall.has_backups(settings)
    return short & wanted & (places["demand_kwh_year"].to_numpy() > 0)


def without_plants(places: pd.DataFrame, growth: Floats, settings: OffgridSettings) -> Firming:
    """Builds the rows of places that get no plant."""
    places = places[["first_share"]]
    today, later = (_no_backup(x, growth, settings) for x in (places, _improved(places, settings)))
    return Firming(today, later, INTERCONNECTED.blank(places.index[:0]))


def firm(
    places: pd.DataFrame,
    shapes: Floats,
    growth: Floats,
    profiles: Mapping[int, Floats],
    settings: OffgridSettings,
) -> Firming:
    """Sizes the plants of some rows of `describe`, which also have the HOME_COLUMNS."""
    sizing = BackupSizing(shapes, growth, profiles, settings)
    batches = (places.iloc[start : start + _BATCH] for start in range(0, len(places), _BATCH))
    return joined([_firm(batch, sizing, settings) for batch in batches])


def joined(parts: Sequence[Firming]) -> Firming:
    """Puts the tables of several sets of communities together."""
    return Firming._make(stack(tables, keep_index=True) for tables in zip(*parts, strict=True))


def _firm(places: pd.DataFrame, sizing: BackupSizing, settings: OffgridSettings) -> Firming:
    growth, (backup, central) = sizing.conditions.growth, _backups(places, sizing, settings)
    plants = _interconnected(places, central, sizing, settings)
    if not shortfall.has_backups(settings):
        return without_plants(places, growth, settings)._replace(interconnected=plants)
    later = _improved(places, settings)
    same = (later["first_share"] == places["first_share"]).to_numpy()
    short = needs_plant(later, settings)
    tables = [backup[same], _no_backup(later[~same & ~short], growth, settings)]
    if (again := ~same & short).any():
        tables.append(_backups(later[again], sizing, settings)[0])
    return Firming(backup, stack(tables, keep_index=True), plants)


def _improved(places: pd.DataFrame, settings: OffgridSettings) -> pd.DataFrame:
    return places.assign(
        first_share=outages.target_share(places["first_share"].to_numpy(), settings)
    )


def _no_backup(places: pd.DataFrame, growth: Floats, settings: OffgridSettings) -> pd.DataFrame:
    """Builds the BACKUP rows of grids that need none. They are NULL unless the grid is firmed."""
    blank = BACKUP.blank(places.index)
    if not shortfall.has_backups(settings):
        return blank
    share = _discounted_share(places["first_share"].to_numpy(), growth, settings)
    nothing = _BackupCost._make([0 * share] * 4 + [share] * 2)
    return BACKUP.frame({**blank, **nothing._asdict()}, places.index)


def _backups(
    places: pd.DataFrame, sizing: BackupSizing, settings: OffgridSettings
) -> tuple[pd.DataFrame, Backups]:
    """Returns the places' BACKUP rows, and the central plants for all their customers."""
    sites, first_share = _sites(places), places["first_share"].to_numpy()
    central, solar = sizing.size(sites, places["daytime_share"].to_numpy(), first_share)
    backup = _cheapest(places, sites, central, solar, sizing)
    return _fade_out(backup, first_share, sizing.conditions.growth, settings), central


def _interconnected(
    places: pd.DataFrame, central: Backups, sizing: BackupSizing, settings: OffgridSettings
) -> pd.DataFrame:
    listed = np.flatnonzero(places["supplied"].to_numpy() & np.isfinite(central.appraisal.lcoe))
    if not len(listed):
        return INTERCONNECTED.blank(places.index[:0])
    places, plants = places.iloc[listed], Backups._make(take(part, listed) for part in central)
    first_share = places["first_share"].to_numpy()
    grid_share = _discounted_share(first_share, sizing.conditions.growth, settings)
    at = places.index, _sites(places), first_share, grid_share
    return interconnected.tabulate(*at, plants, sizing, settings)


def _cheapest(
    places: pd.DataFrame,
    sites: Sites,
    central: Backups,
    solar: SolarBackups,
    sizing: BackupSizing,
) -> pd.DataFrame:
    """Keeps the lower LCOE of a share in one central plant, and a backup for each customer.

    A customer's own backup is priced as the part of a home system that the grid leaves it to buy.
    """
    years, found, new_share = sizing.years, central.appraisal, places["new_share"].to_numpy()
    fuel_usd = weighted_sum(found.fuel_usd, years.present)
    npc_usd = found.equipment_usd + weighted_sum(found.running_usd, years.present) + fuel_usd
    whole = np.array([found.capex_usd, npc_usd, fuel_usd, found.co2_t_year])
    shared = _BackupCost._make([*whole * new_share, *_shares(central.operation, sites, years)])
    part = places[HOME_COLUMNS].fillna({"energy_usd": 0}).to_numpy().T * solar.cost_share
    own = _BackupCost._make([*part, *_shares(solar.operation, sites, years)])
    demand_kwh = sites.demand_kwh * new_share * years.present_load
    energy_usd = demand_kwh * sites.fed_per_kwh * sizing.grid.price
    network_usd = places["network_npc_usd"].to_numpy()
    shared_usd, own_usd = (
        (cost.npc_usd + cost.grid_share * energy_usd + network_usd) / cost.served_share
        for cost in (shared, own)
    )
    at_home = np.isfinite(own_usd) & ~(shared_usd <= own_usd)
    possible = at_home | np.isfinite(shared_usd)
    has_plant = possible & (new_share > 0)
    design = choose(at_home, Configuration().design(solar.sizes), central.design)
    sizes = np.where(has_plant[:, None], design.sizes * new_share[:, None], 0)
    cost = choose(at_home, own, shared)
    columns = {
        **records.backup_columns(design._replace(sizes=sizes)),
        "placement": records.text_column(("central", "household"), at_home, has_plant),
        **{name: np.where(possible, values, np.nan) for name, values in cost._asdict().items()},
    }
    return BACKUP.frame(columns, places.index)


def _fade_out(
    backup: pd.DataFrame, first_share: Floats, growth: Floats, settings: OffgridSettings
) -> pd.DataFrame:
    """Interpolates between the last step's backup and none, where the grid is nearly good enough.

    Without this, a grid that is a minute short would pay for a whole inverter, site and staff.
    """
    needed = outages.share_needed(settings)
    kept = np.minimum((1 - first_share / needed) * outages.HOUR_STEPS, 1)
    grid_share = _discounted_share(np.array([needed]), growth, settings)
    for name in backup.select_dtypes("float"):
        without = grid_share * name.endswith("_share")
        backup[name] = kept * backup[name] + (1 - kept) * without
    return backup


def _shares(operation: Operation, sites: Sites, years: SimulatedYears) -> tuple[Floats, Floats]:
    """Returns the shares of the discounted demand that are served, and bought from the grid."""
    weights = years.present / years.present_load
    bought = weighted_sum(operation.bought_kwh, weights) / sites.fed_kwh
    return weighted_sum(operation.served_share, weights * years.growth), bought


def _discounted_share(first_share: Floats, growth: Floats, settings: OffgridSettings) -> Floats:
    """Returns the share of the discounted demand that a grid meets alone."""
    which, distinct = pd.factorize(first_share)
    weights = growth * finance.discount_factors(settings.finance.discount_rate, len(growth))
    return weighted_sum(outages.share_by_year(distinct, settings), weights / weights.sum())[which]


def _sites(places: pd.DataFrame) -> Sites:
    """Makes sites on AC with no other source. They are priced, and never simulated themselves."""
    fed_per_kwh = 1 / (1 - places["loss_fraction"].to_numpy())
    return plant.empty_sites(len(places))._replace(
        demand_kwh=places["demand_kwh_year"].to_numpy(),
        fed_per_kwh=fed_per_kwh,
        peak_kw=places["peak_kw"].to_numpy() * fed_per_kwh,
        customers=places["customers"].to_numpy(),
        pv_profile=places["pv_profile"].to_numpy(),
        pv_scale=places["pv_scale"].to_numpy(),
        diesel_price=places["diesel_price"].to_numpy(),
    )
