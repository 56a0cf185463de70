"""Streams buildings into tiles, clusters each, and sorts the homes by community."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Ints, stack
from lastpole.communities.homes import clustering
from lastpole.communities.homes.buildings import BUILDING_LOADS, keep_homes, split_loads
from lastpole.communities.pattern.parts import patches_of
from lastpole.communities.regions import StudyArea
from lastpole.communities.tables import HOMES
from lastpole.errors import InputError, Problem
from lastpole.geometry import geo
from lastpole.inputs.tables import Layers
from lastpole.runtime.store import Saved, Shelf
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.communities import CommunitySettings

# A small study has many partitions for its workers, and a large one few for their overhead.
HOMES_PER_PARTITION, _MOST_HOMES_PER_PARTITION, _WANTED_PARTITIONS = 2_000, 20_000, 64


@dataclass(frozen=True)
class ClusteredHomes:
    """The CLUSTERS, if any home was mapped, and the REJECTED buildings. Homes stay on disk.

    `loads` are the BUILDING_LOADS.
    """

    clusters: pd.DataFrame | None
    loads: pd.DataFrame
    rejected: list[pd.DataFrame]
    tiles: list[Saved[tuple[clustering.Fragments, pd.DataFrame]]]
    cluster_of: list[Ints]
    notes: list[Notice]

    def patches(self) -> pd.DataFrame:
        """Sums the homes into PATCHES, in which every cluster counts as a core."""
        tiles = zip((tile.load()[1] for tile in self.tiles), self.cluster_of, strict=True)
        return stack(
            [
                patches_of(
                    homes.assign(core=cluster_of[homes["fragment"]], homes=1.0, area_km2=0.0)
                )
                for homes, cluster_of in tiles
            ]
        )


def cluster_homes(
    work: Workspace, layers: Layers, area: StudyArea | None, settings: CommunitySettings
) -> ClusteredHomes:
    """Clusters the households layer, or its part in the study's `area`, one tile at a time.

    With `connect_all`, an outlier joins a cluster from as far as a settlement would take it.
    """
    if layers.households is None:
        return ClusteredHomes(None, BUILDING_LOADS.blank(), [], [], [], [])
    rules = settings.communities
    reach_m = rules.match_distance_m if settings.distribution.connect_all else 0
    reach_m = max(rules.cluster_distance_m, reach_m)
    shelf, rejected, loads, count = work.shelf(), [], [BUILDING_LOADS.blank()], 0
    unknown_kinds: Counter[str] = Counter()
    for batch in layers.households.batches() if area is None else area.batches(layers.households):
        buildings, known_loads, unknown = split_loads(batch.buildings, settings.loads)
        homes, too_small = keep_homes(buildings, rules)
        loads.append(known_loads)
        unknown_kinds.update(unknown)
        rejected += [rows for rows in (batch.rejected, too_small) if len(rows)]
        count += len(homes)
        work.expect(count)
        spread = clustering.spread_over_tiles(homes, reach_m, rules)
        shelf.add(spread.drop(columns="tile"), spread["tile"].to_numpy())
    notes = _notes(rejected, unknown_kinds)
    if not count and layers.settlements is None:
        source = next((f.path for f in layers.files if f.role == "households"), "households")
        remedy = "Check its coordinates and areas, or lower communities.min_building_m2"
        where = f" in {area.region}" if area else ""
        raise InputError(Problem(source, f"it holds no building that can be a home{where}", remedy))
    if not count:
        return ClusteredHomes(None, stack(loads), rejected, [], [], notes)
    tasks = ((tile, reach_m, rules) for tile in shelf)
    tiles = work.map(clustering.cluster_tile, tasks, len(shelf))
    shelf.clear()
    clusters, cluster_of = clustering.join_fragments([tile.load()[0] for tile in tiles])
    if duplicates := clusters["duplicates"].sum():
        notes.append(notice("communities.duplicate_homes", duplicates, file="households"))
    found = ClusteredHomes(clusters, stack(loads), rejected, tiles, cluster_of, notes)
    found.loads["cluster"] = _nearest_cluster(found, rules.cluster_distance_m)
    return found


def sort_homes(
    work: Workspace, clustered: ClusteredHomes, community_of: Ints, studied_ids: pd.Index
) -> Shelf:
    """Sorts the studied HOMES into partitions of neighbouring communities, each whole in one.

    `community_of` gives each cluster's id. Leaving a community out changes no other partition.
    """
    shelf = work.shelf()
    if clustered.clusters is None:
        return shelf
    homes = np.bincount(community_of, clustered.clusters["homes"])
    studied = np.isin(np.arange(len(homes)), studied_ids)
    size = np.clip(
        homes.sum() // _WANTED_PARTITIONS, HOMES_PER_PARTITION, _MOST_HOMES_PER_PARTITION
    )
    partition = ((np.cumsum(homes) - homes) // size).astype(np.int64)
    for tile, cluster_of in zip(clustered.tiles, clustered.cluster_of, strict=True):
        rows = tile.load()[1]
        ids = community_of[cluster_of[rows["fragment"]]]
        rows = HOMES.frame({**rows, "community_id": ids})[studied[ids]]
        shelf.add(rows, partition[rows["community_id"]])
    return shelf


def _nearest_cluster(clustered: ClusteredHomes, within_m: float) -> Ints:
    """Finds the cluster of the home nearest to each load, in the load's tile; -1 for none."""
    lon, lat = (clustered.loads[axis].to_numpy() for axis in ("lon", "lat"))
    cluster, tile_of_load = np.full(len(lon), -1), clustering.tile_of(lon, lat)
    if not len(lon):
        return cluster
    for tile, cluster_of in zip(clustered.tiles, clustered.cluster_of, strict=True):
        homes = tile.load()[1]
        own_tile = clustering.tile_of(homes["lon"].to_numpy()[:1], homes["lat"].to_numpy()[:1])
        if len(here := np.flatnonzero(np.isin(tile_of_load, own_tile))):
            tree = cKDTree(geo.to_xyz(homes["lon"], homes["lat"]))
            _, home = tree.query(geo.to_xyz(lon[here], lat[here]), distance_upper_bound=within_m)
            cluster[here] = np.append(cluster_of[homes["fragment"]], -1)[home]
    return cluster


def _notes(rejected: list[pd.DataFrame], unknown_kinds: Counter[str]) -> list[Notice]:
    """Counts the buildings left out, by reason, and those of a kind that is not known."""
    counts: Counter[str] = Counter()
    for rows in rejected:
        counts.update(rows["reason"].value_counts().to_dict())
    notes = [
        notice("communities.buildings_left_out", buildings=count, reason=reason)
        for reason, count in counts.items()
    ]
    if unknown := unknown_kinds.total():
        kinds = [kind for kind, _ in unknown_kinds.most_common()]
        code = "communities.unknown_buildings"
        notes.append(notice(code, unknown, column="kwh_year", file="households", kinds=kinds))
    return notes
