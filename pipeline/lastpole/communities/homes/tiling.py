"""Streams buildings into tiles, clusters each, and sorts the homes by community."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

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
from lastpole.settings.sections.communities import CommunityRules, CommunitySettings

# A small study has many partitions for its workers, and a large one few for their overhead.
HOMES_PER_PARTITION, _MOST_HOMES_PER_PARTITION, _WANTED_PARTITIONS = 2_000, 20_000, 64


@dataclass(frozen=True)
class ClusteredHomes:
    """The CLUSTERS, if any home was mapped, and the REJECTED buildings. Homes stay on disk.

    `loads` are the BUILDING_LOADS. Each of the `batches` holds whole tiles.
    """

    clusters: pd.DataFrame | None
    loads: pd.DataFrame
    rejected: list[pd.DataFrame]
    batches: list[Saved[tuple[list[clustering.Fragments], pd.DataFrame]]]
    cluster_of: list[Ints]
    notes: list[Notice]

    def patches(self) -> pd.DataFrame:
        """Sums the homes into PATCHES, in which every cluster counts as a core."""
        return stack(
            [
                patches_of(homes.assign(core=cluster, homes=1.0, area_km2=0.0))
                for homes, cluster in self.homes()
            ]
        )

    def homes(self) -> Iterator[tuple[pd.DataFrame, Ints]]:
        """Reads one batch of homes after another, with the cluster of each home."""
        for batch, cluster_of in zip(self.batches, self.cluster_of, strict=True):
            homes = batch.load()[1]
            yield homes, cluster_of[homes["fragment"]]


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
    tile_sizes: Counter[int] = Counter()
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
        tile_sizes.update(spread["tile"].value_counts().to_dict())
    notes = _notes(rejected, unknown_kinds)
    if not count and layers.settlements is None:
        source = next((f.path for f in layers.files if f.role == "households"), "households")
        remedy = "Check its coordinates and areas, or lower communities.min_building_m2"
        where = f" in {area.region}" if area else ""
        raise InputError(Problem(source, f"it holds no building that can be a home{where}", remedy))
    if not count:
        return ClusteredHomes(None, stack(loads), rejected, [], [], notes)
    sizes, tiles = np.array([size for _, size in sorted(tile_sizes.items())]), iter(shelf)
    lengths = np.unique((np.cumsum(sizes) - sizes) // HOMES_PER_PARTITION, return_counts=True)[1]
    tasks = ((list(islice(tiles, length)), reach_m, rules) for length in lengths)
    batches = work.map(_cluster_tiles, tasks, len(lengths))
    shelf.clear()
    fragments = [tile for batch in batches for tile in batch.load()[0]]
    clusters, by_tile = clustering.join_fragments(fragments)
    ends = np.cumsum(lengths)
    cluster_of = [np.concatenate(by_tile[a:b]) for a, b in zip(ends - lengths, ends, strict=True)]
    if duplicates := clusters["duplicates"].sum():
        notes.append(notice("communities.duplicate_homes", duplicates, file="households"))
    found = ClusteredHomes(clusters, stack(loads), rejected, batches, cluster_of, notes)
    found.loads["cluster"] = _nearest_cluster(found, rules.cluster_distance_m)
    return found


def _cluster_tiles(
    tiles: list[pd.DataFrame], reach_m: float, rules: CommunityRules
) -> tuple[list[clustering.Fragments], pd.DataFrame]:
    """Clusters some tiles, and numbers the fragments of their homes through all of them."""
    fragments, homes = zip(
        *(clustering.cluster_tile(t, reach_m, rules) for t in tiles), strict=True
    )
    counts, together = np.array([len(tile.sums) for tile in fragments]), stack(homes)
    together["fragment"] += np.repeat(np.cumsum(counts) - counts, [*map(len, homes)])
    return list(fragments), together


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
    for rows, cluster in clustered.homes():
        ids = community_of[cluster]
        rows = HOMES.frame({**rows, "community_id": ids})[studied[ids]]
        shelf.add(rows, partition[rows["community_id"]])
    return shelf


def _nearest_cluster(clustered: ClusteredHomes, within_m: float) -> Ints:
    """Finds the cluster of the home nearest to each load, in the load's tile; -1 for none."""
    lon, lat = (clustered.loads[axis].to_numpy() for axis in ("lon", "lat"))
    cluster, tile_of_load = np.full(len(lon), -1), clustering.tile_of(lon, lat)
    if not len(lon):
        return cluster
    for homes, cluster_of_home in clustered.homes():
        tile_of_home = clustering.tile_of(homes["lon"].to_numpy(), homes["lat"].to_numpy())
        for tile in np.intersect1d(tile_of_home, tile_of_load):
            here, own = tile_of_load == tile, tile_of_home == tile
            tree = cKDTree(geo.to_xyz(homes["lon"][own], homes["lat"][own]))
            _, home = tree.query(geo.to_xyz(lon[here], lat[here]), distance_upper_bound=within_m)
            cluster[here] = np.append(cluster_of_home[own], -1)[home]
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
