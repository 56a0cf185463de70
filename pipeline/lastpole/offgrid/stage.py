"""Runs the off-grid stage, in partitions of sites that share a weather year."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, Ints
from lastpole.demand.tables import Load
from lastpole.economics.grid_supply import HOURS_PER_DAY
from lastpole.offgrid.backup import firming, outages, shortfall
from lastpole.offgrid.backup.firming import HOME_COLUMNS, Firming
from lastpole.offgrid.partitions import KeptSearches, partitions
from lastpole.offgrid.supply_options import (
    COMMUNITY_COLUMNS,
    NETWORK_COLUMNS,
    Options,
    size_options,
)
from lastpole.offgrid.tables import OffGrid, OffGridCosts, beyond_plan
from lastpole.resources.tables import Resources
from lastpole.runtime.gathering import gather
from lastpole.runtime.store import Saved
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.offgrid import OffgridSettings

T = TypeVar("T")


@dataclass(frozen=True)
class _Costs:
    """The tables of `Options` that the choice of technology needs."""

    mini_grid: pd.DataFrame
    stand_alone: pd.DataFrame
    home_systems: pd.DataFrame
    remarks: pd.DataFrame


@dataclass(frozen=True)
class _OnGrid:
    """The fields of `OffGrid` that say how the grid's outages are filled."""

    backup: pd.DataFrame
    interconnected: pd.DataFrame
    service: pd.DataFrame
    later_service: pd.DataFrame
    improvement_years: float
    notes: tuple[Notice, ...]


@dataclass(frozen=True)
class SavedOffGrid:
    """Holds the stage's result, with the plants on disk: a country's take half a gigabyte."""

    parts: list[tuple[Ints, Saved[tuple[Options, object]]]]
    on_grid: _OnGrid

    def costs(self) -> OffGridCosts:
        """Reads the costs, without the plants."""
        return OffGridCosts(**vars(self._gathered(_Costs)), service=self.on_grid.service)

    def whole(self) -> OffGrid:
        """Reads the costs and the plants."""
        found = self._gathered(Options)
        whole = OffGrid(**vars(found) | vars(self.on_grid))
        return replace(whole, notes=(*found.notes, *self.on_grid.notes))

    def _gathered(self, kind: type[T]) -> T:
        index = self.on_grid.service.index

        def named(rows: Ints, part: Options) -> Options:
            for field in fields(part):
                if isinstance(table := getattr(part, field.name), pd.DataFrame):
                    table.index = index[rows]
            return part

        parts: Iterable[Any] = (named(rows, saved.load()[0]) for rows, saved in self.parts)
        return gather(kind, parts, index)


def size(
    work: Workspace,
    communities: pd.DataFrame,
    load: Load,
    resources: Resources,
    networks: Sequence[pd.DataFrame],
    settings: OffgridSettings,
    *,
    grid_networks: pd.DataFrame,
) -> SavedOffGrid:
    """Sizes every community's mini-grid and stand-alone systems, and the backup for its grid.

    `networks` holds a NETWORK table for each current that mini-grids may have.

    A partition's task holds only what it reads, and no ids, which shift when a place is added. So
    kept work serves again for every partition that a correction leaves alone.
    """
    plant_settings, read = settings.for_plants(), communities[COMMUNITY_COLUMNS]
    offered = [table[NETWORK_COLUMNS] for table in networks]
    patches = partitions(resources.sites["pv_profile"].to_numpy(), load.kwh.sum(axis=1))
    kept = KeptSearches(work, plant_settings, load.shapes, load.growth)

    def task(rows: Ints) -> tuple[object, ...]:
        some = resources.take(rows)
        some = replace(some, sites=some.sites.reset_index(drop=True), notes=())
        wires = [_unnamed(table, rows) for table in offered]
        site = _unnamed(read, rows), _unnamed_load(load, rows), some, wires
        return kept.task(size_options, some.profiles, *site, plant_settings)

    parts = list(zip(patches, kept.map(map(task, patches), len(patches)), strict=True))
    rivals = np.empty((len(communities), 1 + len(HOME_COLUMNS)))
    for rows, saved in parts:
        found = kept.collect(saved)
        lcoe = np.fmin(found.mini_grid["lcoe"], found.stand_alone["lcoe"])
        rivals[rows] = np.column_stack([lcoe, found.stand_alone[HOME_COLUMNS]])
    kept.save()

    places = firming.describe(communities, load, resources.sites, grid_networks, settings)
    places[HOME_COLUMNS] = rivals[:, 1:]
    firmed = _backups(work, places, patches, load, resources, settings)
    return SavedOffGrid(parts, _on_grid(communities, load, firmed, rivals[:, 0], settings))


def _backups(
    work: Workspace,
    places: pd.DataFrame,
    patches: list[Ints],
    load: Load,
    resources: Resources,
    settings: OffgridSettings,
) -> Firming:
    """Sizes the plants beside the grids that fall short, and adds the rows of those that do not."""
    short = firming.needs_plant(places, settings)
    patches = [rows[short[rows]] for rows in patches if short[rows].any()]
    kept = KeptSearches(work, settings, load.shapes, load.growth)

    def task(rows: Ints) -> tuple[object, ...]:
        profiles = resources.take(rows).profiles
        shared = load.shapes, load.growth, profiles, settings
        return kept.task(firming.firm, profiles, _unnamed(places, rows), *shared)

    parts = [firming.without_plants(places[~short], load.growth, settings)]
    for rows, saved in zip(patches, kept.map(map(task, patches), len(patches)), strict=True):
        named = (table.set_axis(places.index[rows[table.index]]) for table in kept.collect(saved))
        parts.append(Firming._make(named))
    kept.save()
    today, later, listed = firming.joined(parts)
    return Firming(today.reindex(places.index), later.reindex(places.index), listed.sort_index())


def _on_grid(
    communities: pd.DataFrame,
    load: Load,
    firmed: Firming,
    off_grid_lcoe: Floats,
    settings: OffgridSettings,
) -> _OnGrid:
    hours = communities["grid_hours"].to_numpy()
    service = later = shortfall.service(hours, load, firmed.backup, off_grid_lcoe, settings)
    today = outages.first_year_share(hours, settings)
    target = outages.target_share(today, settings)
    if improves := (target > today).any():
        later = shortfall.service(
            HOURS_PER_DAY * target, load, firmed.later_backup, off_grid_lcoe, settings
        )
    interconnected, notes = _within_size_limit(firmed.interconnected, settings)
    if unserved := communities["new_connections"][service["npc_usd"].isna()].sum():
        notes += (notice("offgrid.no_backup", unserved, setting="mini_grid.reliability"),)
    return _OnGrid(
        backup=firmed.backup,
        interconnected=beyond_plan(interconnected, service["capex_usd"]),
        service=service,
        later_service=later,
        improvement_years=settings.grid.improvement_years if improves else 0.0,
        notes=notes,
    )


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
    return interconnected[~too_large], (note,) if too_large.any() else ()


def _unnamed(table: pd.DataFrame, rows: Ints) -> pd.DataFrame:
    return table.iloc[rows].reset_index(drop=True)


def _unnamed_load(load: Load, rows: Ints) -> Load:
    some = load.take(rows)
    at = some.sites.index.get_indexer(some.anchors["community_id"])
    return replace(
        some, sites=_unnamed(load.sites, rows), anchors=some.anchors.assign(community_id=at)
    )
