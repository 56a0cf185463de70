"""Clusters buildings by distance (DBSCAN), one tile at a time, and joins clusters across tiles.

A tile holds its own buildings and a margin of its neighbours', wide enough that the clusters are
those which the whole country in one piece would give.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints, Table, flag, real, shape, whole
from lastpole.geometry import geo
from lastpole.geometry.delaunay import triangulate
from lastpole.inputs.tables import POSITION, Bounds
from lastpole.settings.sections.communities import CommunityRules

TILE_DEGREES = 0.25
_COLUMNS_OF_TILES = round(360 / TILE_DEGREES)
_CARRIED = ("homes", "block")  # columns that modelled homes have

CLUSTERS = Table(
    **POSITION,
    homes=whole("Homes", "Buildings in the cluster."),
    supplied_homes=whole("Homes with supply", "Those that the file marks as connected."),
    duplicates=whole("Duplicates", "Homes at exactly the same spot as another, beyond the first."),
    outlier=flag("Outlier", "Homes with too few neighbours to form or join a village."),
    area_km2=real("Area (km2)", "Inside its outline."),
    outline=shape("The convex hull of its homes."),
)


@dataclass(frozen=True)
class Fragments:
    """The parts of clusters that one tile sees, numbered from 0.

    `sums` has a row for each, `corners` their outlines, and `seams` the cores and outliers that
    another tile sees too. All three are small.
    """

    sums: pd.DataFrame
    corners: pd.DataFrame
    seams: pd.DataFrame


def tile_of(lon: Floats, lat: Floats) -> Ints:
    """Finds the number of the tile in which each point lies; numbers run east, then north."""
    column = np.floor((lon + 180) / TILE_DEGREES).astype(np.int64) % _COLUMNS_OF_TILES
    return np.floor((lat + 90) / TILE_DEGREES).astype(np.int64) * _COLUMNS_OF_TILES + column


def tiles_in(boxes: Floats) -> Ints:
    """Lists the tiles that some boxes touch, each given as west, south, east and north."""
    corners = np.floor((boxes + np.array([180, 90, 180, 90])) / TILE_DEGREES).astype(np.int64)
    tiles = {
        row * _COLUMNS_OF_TILES + column % _COLUMNS_OF_TILES
        for west, south, east, north in pd.DataFrame(corners).drop_duplicates().to_numpy().tolist()
        for row in range(south, north + 1)
        for column in range(west, east + 1)
    }
    return np.array(sorted(tiles), dtype=np.int64)


def tile_bounds(tile: int, margin_m: float) -> Bounds:
    """Gives the edges of a tile with a margin."""
    row, column = divmod(tile, _COLUMNS_OF_TILES)
    west, south = column * TILE_DEGREES - 180, row * TILE_DEGREES - 90
    up = margin_m / geo.METRES_PER_DEGREE
    across = up / np.cos(np.radians(min(abs(south) + TILE_DEGREES, 85)))
    return west - across, south - up, west + TILE_DEGREES + across, south + TILE_DEGREES + up


def spread_over_tiles(
    buildings: pd.DataFrame, reach_m: float, rules: CommunityRules
) -> pd.DataFrame:
    """Lists each building for its `own` tile, and again for each in whose margin it lies."""
    lon, lat = buildings["lon"].to_numpy(), buildings["lat"].to_numpy()
    north = 1.02 * (reach_m + 2 * rules.cluster_distance_m) / geo.METRES_PER_DEGREE
    east = north / np.cos(np.radians(np.minimum(np.abs(lat) + north, 89)))
    own = tile_of(lon, lat)
    corners = [tile_of(lon + x * east, lat + y * north) for x in (-1, 1) for y in (-1, 1)]
    tiles = np.sort(np.column_stack([own, *corners]), axis=1)
    distinct = np.diff(tiles, axis=1, prepend=-1) != 0
    row, _ = np.nonzero(distinct)
    spread = buildings.filter(["lon", "lat", "supplied", *_CARRIED]).iloc[row]
    on_seam = distinct.sum(axis=1) > 1
    return spread.assign(tile=tiles[distinct], own=tiles[distinct] == own[row], seam=on_seam[row])


def cluster_tile(
    tile: pd.DataFrame, reach_m: float, rules: CommunityRules
) -> tuple[Fragments, pd.DataFrame]:
    """Clusters one tile. Returns its fragments, and its own homes with the `fragment` of each.

    A core home has enough neighbours. Any other joins the nearest core home within `reach_m`, or
    else is an outlier. Outliers that are neighbours stay together. With a column `homes`, a point
    counts as so many neighbours.
    """
    tile = tile.sort_values(["lat", "lon", "supplied"], ignore_index=True)
    xyz, own = geo.to_xyz(tile["lon"], tile["lat"]), tile["own"].to_numpy()
    first, spot, copies = spots(tile["lon"].to_numpy(), tile["lat"].to_numpy())
    counted = np.bincount(spot, tile["homes"]) if "homes" in tile else copies
    fragment, core, outlier = (
        found[spot] for found in _dbscan(xyz[first], counted, own[first], reach_m, rules)
    )
    clusters = fragment[~outlier].max(initial=-1) + 1
    tile["fragment"] = fragment

    count = fragment.max() + 1
    weights = {"homes": np.ones(len(tile)), "supplied_homes": tile["supplied"].to_numpy()}
    weights["duplicates"] = np.diff(spot, prepend=-1) == 0
    weights |= dict(zip("xyz", xyz.T, strict=True))
    sums = pd.DataFrame({k: np.bincount(fragment[own], w[own], count) for k, w in weights.items()})
    homes = tile.loc[own].filter(["lon", "lat", "fragment", *_CARRIED])
    present, hulls = outlines(homes, "fragment")
    corner, which = shapely.get_coordinates(hulls, return_index=True)
    fragments = Fragments(
        sums=sums.assign(outlier=np.arange(count) >= clusters),
        corners=pd.DataFrame(
            {"lon": corner[:, 0], "lat": corner[:, 1], "fragment": present[which]}
        ),
        seams=tile.loc[(core | outlier) & tile["seam"], ["lon", "lat", "fragment"]],
    )
    return fragments, homes


def joined(tiles: Sequence[Fragments]) -> list[Ints]:
    """Joins the fragments that share a home. Returns the cluster of each tile's fragments."""
    first = np.cumsum([0, *(len(tile.sums) for tile in tiles)])
    shifted = zip(tiles, first, strict=False)
    seams = pd.concat([t.seams.assign(fragment=t.seams["fragment"] + by) for t, by in shifted])
    same_home = seams.groupby(["lon", "lat"])["fragment"].transform("min")
    cluster = components(first[-1], seams["fragment"].to_numpy(), same_home.to_numpy())
    return np.split(cluster, first[1:-1])


def join_fragments(tiles: Sequence[Fragments]) -> tuple[pd.DataFrame, list[Ints]]:
    """Returns the CLUSTERS that fragments make, and the cluster of each tile's fragments."""
    cluster_of = joined(tiles)
    sums = pd.concat([tile.sums for tile in tiles]).groupby(np.concatenate(cluster_of)).sum()
    corners = pd.concat(
        tile.corners.assign(cluster=cluster[tile.corners["fragment"]])
        for tile, cluster in zip(tiles, cluster_of, strict=True)
    )
    _, outline = outlines(corners, "cluster")
    lon, lat = geo.to_lonlat(sums[["x", "y", "z"]].to_numpy() / sums[["homes"]].to_numpy())
    area_km2 = geo.area_m2(outline) / 1e6
    place = {"lon": lon, "lat": lat, "outline": outline, "area_km2": area_km2}
    clusters = CLUSTERS.frame({**sums, **place, "outlier": sums["outlier"] > 0})
    return clusters, cluster_of


def components(count: int, one: Ints, other: Ints) -> Ints:
    """Numbers the groups that links between pairs make of `count` things."""
    links = coo_array((np.ones(len(one), dtype=bool), (one, other)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def spots(*keys: Floats | Ints) -> tuple[Ints, Ints, Ints]:
    """Finds the distinct spots among points that are sorted by these coordinates.

    Returns the first point at each spot, the spot of each point, and the points at each spot. A
    k-d tree cannot part the points at one spot, so with thousands there its search is quadratic.
    """
    is_first = np.ones(len(keys[0]), dtype=bool)
    is_first[1:] = np.any([np.diff(key) != 0 for key in keys], axis=0)
    first = np.flatnonzero(is_first)
    return first, np.cumsum(is_first) - 1, np.diff(first, append=len(is_first))


def _dbscan(
    xyz: Floats, homes: Ints | Floats, own: Bools, reach_m: float, rules: CommunityRules
) -> tuple[Ints, Bools, Bools]:
    """Gives spots with so many `homes` their fragment, and marks the cores and the outliers."""
    ranks = list(range(1, rules.cluster_min_homes + 1))
    _, near = cKDTree(xyz).query(xyz, ranks, distance_upper_bound=rules.cluster_distance_m)
    core = np.append(homes, 0)[near].sum(axis=1) >= rules.cluster_min_homes
    fragment = np.full(len(xyz), -1)
    if core.any():
        fragment[core] = linked = link(xyz[core], rules.cluster_distance_m)
        _, nearest = cKDTree(xyz[core]).query(xyz[~core], distance_upper_bound=reach_m)
        fragment[~core] = np.append(linked, -1)[nearest]
    outlier = _outliers(xyz, fragment < 0, own, rules)
    if outlier.any():
        fragment[outlier] = fragment.max() + 1 + link(xyz[outlier], rules.cluster_distance_m)
    return fragment, core, outlier


def _outliers(xyz: Floats, unclustered: Bools, own: Bools, rules: CommunityRules) -> Bools:
    """Marks the tile's unclustered homes and their like nearby: farther out, it cannot tell."""
    outlier = np.zeros(len(xyz), dtype=bool)
    if (unclustered & own).any():
        gap_m, _ = cKDTree(xyz[unclustered & own]).query(xyz[unclustered])
        outlier[unclustered] = gap_m <= rules.cluster_distance_m
    return outlier


def link(xyz: Floats, distance_m: float) -> Ints:
    """Numbers the groups of points that steps no longer than `distance_m` join.

    Such a chain also runs along Delaunay edges, of which even a city has only three for each point.
    """
    one, other = triangulate(geo.flatten(xyz)).edges.T
    short = np.linalg.norm(xyz[one] - xyz[other], axis=1) <= distance_m
    return components(len(xyz), one[short], other[short])


def outlines(points: pd.DataFrame, by: str) -> tuple[Ints, geo.Geometries]:
    """Draws the convex hull of each group that has points. Returns the groups and hulls."""
    points = points.sort_values(by)
    present, group = np.unique(points[by], return_inverse=True)
    if points.empty:
        return present, np.empty(0, dtype=object)
    # A line through the points is far quicker to make than the points. It needs two vertices.
    rows = np.repeat(np.arange(len(group)), 1 + (np.bincount(group)[group] == 1))
    spread = shapely.linestrings(points[["lon", "lat"]].to_numpy()[rows], indices=group[rows])
    return present, shapely.convex_hull(spread)
