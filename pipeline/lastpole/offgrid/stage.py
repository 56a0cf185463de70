"""Runs the off-grid stage, in partitions of sites that share a weather year."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Ints, stack
from lastpole.demand.tables import Load
from lastpole.offgrid.backup import firming, shortfall
from lastpole.offgrid.backup.firming import Firming
from lastpole.offgrid.supply_options import Options, size_options
from lastpole.offgrid.tables import INTERCONNECTED, OffGrid, OffGridCosts, beyond_plan
from lastpole.resources.tables import Resources
from lastpole.runtime.gathering import gather
from lastpole.runtime.store import Saved
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.offgrid import OffgridSettings

_FEWEST_SITES = 4_000
_MOST_SITES = 30_000


@dataclass(frozen=True)
class _Costs:
    """The tables of `Options` that the choice of technology needs."""

    mini_grid: pd.DataFrame
    stand_alone: pd.DataFrame
    home_systems: pd.DataFrame
    remarks: pd.DataFrame


@dataclass(frozen=True)
class SavedOffGrid:
    """Holds the stage's result, with the plants on disk: a country's take half a gigabyte."""

    parts: list[Saved[Options]]
    firming: Firming
    service: pd.DataFrame
    notes: tuple[Notice, ...]

    def costs(self) -> OffGridCosts:
        """Reads the costs, without the plants."""
        found = gather(_Costs, (saved.load() for saved in self.parts), self.service.index)
        return OffGridCosts(**vars(found), backup=self.firming.backup, service=self.service)

    def whole(self) -> OffGrid:
        """Reads the costs and the plants."""
        found = gather(Options, (saved.load() for saved in self.parts), self.service.index)
        backup, interconnected = self.firming
        return OffGrid(
            **vars(found) | {"notes": (*found.notes, *self.notes)},
            backup=backup,
            interconnected=interconnected,
            service=self.service,
        )


def size(
    work: Workspace,
    communities: pd.DataFrame,
    load: Load,
    resources: Resources,
    networks: Sequence[pd.DataFrame],
    settings: OffgridSettings,
    *,
    grid_networks: pd.DataFrame,
    supplied_load: Load,
) -> SavedOffGrid:
    """Sizes every community's mini-grid and stand-alone systems, and the backup for its grid.

    `networks` holds a NETWORK table for each current that mini-grids may have. `supplied_load`
    counts all the customers, connected or not, of the communities that the grid reaches.
    """
    plant_settings = settings.for_plants()
    patches = _patches(resources.sites["pv_profile"].to_numpy())

    def off_grid_task(rows: Ints) -> tuple[object, ...]:
        site = communities.iloc[rows], load.take(rows), resources.take(rows)
        return *site, [table.iloc[rows] for table in networks], plant_settings

    parts = work.map(size_options, map(off_grid_task, patches), len(patches))

    places = firming.describe(
        communities, load, supplied_load, resources.sites, grid_networks, settings
    )
    short = firming.needs_plant(places, settings)

    def backup_task(number: int) -> tuple[object, ...]:
        chosen = short[patches[number]]
        rows, stand_alone = patches[number][chosen], parts[number].load().stand_alone[chosen]
        profiles = resources.take(rows).profiles
        return places.iloc[rows], stand_alone, load.shapes, load.growth, profiles, settings

    numbers = [number for number, rows in enumerate(patches) if short[rows].any()]
    firmed = [s.load() for s in work.map(firming.firm, map(backup_task, numbers), len(numbers))]
    if shortfall.has_backups(settings):
        backups = [firming.without_backup(places[~short], load.growth, settings)]
        backups += [part.backup for part in firmed]
        backup = stack(backups, keep_index=True).reindex(communities.index)
    else:
        backup = firming.without_backup(places, load.growth, settings)
    listed = [INTERCONNECTED.blank(communities.index[:0]), *(p.interconnected for p in firmed)]
    interconnected, notes = _within_size_limit(stack(listed, keep_index=True), settings)
    if shortfall.has_backups(settings):
        notes += _without_backup(communities[short & backup["npc_usd"].isna()])
    lcoe = np.empty(len(communities))
    for rows, saved in zip(patches, parts, strict=True):
        found = saved.load()
        lcoe[rows] = np.fmin(found.mini_grid["lcoe"], found.stand_alone["lcoe"])
    service = shortfall.service(communities["grid_hours"].to_numpy(), load, backup, lcoe, settings)
    interconnected = beyond_plan(interconnected, service["capex_usd"])
    return SavedOffGrid(parts, Firming(backup, interconnected), service, notes)


def _within_size_limit(
    interconnected: pd.DataFrame, settings: OffgridSettings
) -> tuple[pd.DataFrame, tuple[Notice, ...]]:
    """Leaves out, and counts, the plants that are larger than the regulator allows."""
    most_kw = settings.interconnected.max_kw
    too_large = interconnected[["pv_kwp", "genset_kw"]].sum(axis=1) > most_kw
    note = notice(
        "offgrid.large_interconnected",
        setting="interconnected.max_kw",
        count=too_large.sum(),
        total=len(too_large),
        kw=most_kw,
    )
    return interconnected[~too_large].sort_index(), (note,) if too_large.any() else ()


def _without_backup(communities: pd.DataFrame) -> tuple[Notice, ...]:
    """Warns of the communities for which no backup is enough."""
    connections = communities["new_connections"].sum()
    note = notice("offgrid.no_backup", connections, setting="mini_grid.reliability")
    return (note,) if connections else ()


def _patches(profile: Ints) -> list[Ints]:
    """Cuts the sites into partitions, keeping together those that share their searches."""
    order = np.argsort(profile, kind="stable")
    cuts = [0]
    for edge in np.flatnonzero(np.diff(profile[order])) + 1:
        if edge - cuts[-1] >= _FEWEST_SITES:
            cuts.append(int(edge))
    groups = np.split(order, cuts[1:])
    return [part for g in groups for part in np.array_split(g, len(g) // _MOST_SITES + 1)]
