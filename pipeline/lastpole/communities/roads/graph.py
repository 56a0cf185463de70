"""Builds and simplifies the road graph with osmnx, and finds the shortest ways along it.

osmnx is given the roads and asked for nothing, so it uses neither the network nor a cache folder.
"""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Ints
from lastpole.communities.roads.network import Links, RoadNetwork
from lastpole.geometry import geo

if TYPE_CHECKING:
    import networkx as nx

_ORIGIN = -1  # A node that is linked to every start.


def shortest_ways_m(
    network: RoadNetwork, starts: Ints, start_m: Floats, targets: Ints, gap_factor: float
) -> Floats:
    """Finds the distance along the roads to each of the points `targets` from the nearest start.

    The way from each of the points `starts` begins with its `start_m`. Gaps count `gap_factor`
    times their length.
    """
    joins, gaps = network.joins, network.gaps._replace(length_m=network.gaps.length_m * gap_factor)
    stops = np.unique(np.concatenate([network.ends, starts, *joins[:2], *gaps[:2]]))
    onward = np.flatnonzero(network.line[stops[1:]] == network.line[stops[:-1]])
    roads = Links(stops[onward], stops[onward + 1], np.diff(network.along_m[stops])[onward])
    tail = np.concatenate([roads.tail, joins.tail, gaps.tail])
    head = np.concatenate([roads.head, joins.head, gaps.head])
    length_m = np.concatenate([roads.length_m, joins.length_m, gaps.length_m])

    before = stops[np.searchsorted(stops, targets, "right") - 1]
    after = stops[np.searchsorted(stops, targets)]
    node = network.node
    edges = _needed(Links(node[tail], node[head], length_m), node[np.r_[starts, before, after]])
    node_m = np.full(len(node), np.inf)
    found = _from_starts(_osmnx_graph(network, edges, node[starts]), node[starts], start_m)
    node_m[list(found)] = list(found.values())
    along_m = network.along_m
    return np.minimum(
        node_m[node[before]] + along_m[targets] - along_m[before],
        node_m[node[after]] + along_m[after] - along_m[targets],
    )


def _needed(edges: Links, wanted: Ints) -> Links:
    """Drops what no shortest way uses: loops, the longer of two edges, dead ends nobody is on."""
    tail, head = np.sort(edges[:2], axis=0)
    order = np.lexsort((edges.length_m, head, tail))
    first = (np.diff(tail[order], prepend=-1) != 0) | (np.diff(head[order], prepend=-1) != 0)
    kept = order[first & (tail != head)[order]]
    nodes, ends = np.unique([tail[kept], head[kept]], return_inverse=True)
    ends, is_wanted = ends.reshape(2, -1), np.isin(nodes, wanted)
    while True:
        dead = (np.bincount(ends.ravel(), minlength=len(nodes)) == 1) & ~is_wanted
        if (stays := ~dead[ends].any(axis=0)).all():
            return Links(tail[kept], head[kept], edges.length_m[kept])
        kept, ends = kept[stays], ends[:, stays]


def _osmnx_graph(network: RoadNetwork, edges: Links, starts: Ints) -> nx.MultiDiGraph:
    """Builds the graph, with each road in one direction only, which halves the work.

    Simplifying makes one edge of each chain without a junction; its `length` lists the parts'.
    """
    import osmnx as ox

    ids = np.unique(np.concatenate([edges.tail, edges.head, starts]))
    lon, lat = geo.to_lonlat(network.xyz[ids])
    start = np.where(np.isin(ids, starts), 1.0, np.nan)
    nodes = gpd.GeoDataFrame({"x": lon, "y": lat, "start": start}, pd.Index(ids, name="osmid"))
    keys = [edges.tail, edges.head, np.zeros_like(edges.tail)]
    index = pd.MultiIndex.from_arrays(keys, names=["u", "v", "key"])
    lengths = gpd.GeoDataFrame({"length": edges.length_m}, index)
    return ox.simplify_graph(
        ox.convert.graph_from_gdfs(nodes, lengths, graph_attrs={"crs": geo.CRS}),
        node_attrs_include=["start"],
        remove_rings=False,
        track_merged=True,
        edge_attr_aggs={"length": list},
    )


def _from_starts(graph: nx.MultiDiGraph, starts: Ints, start_m: Floats) -> dict[int, float]:
    """Runs Dijkstra's algorithm both ways along each edge. Also gives the merged nodes' metres."""
    import networkx as nx

    edges = [(_ORIGIN, *start) for start in zip(starts.tolist(), start_m.tolist(), strict=True)]
    chains = []
    for tail, head, data in graph.edges(data=True):
        if merged := data.get("merged_edges"):
            chains.append((tail, head, merged, data["length"]))
        edges.append((tail, head, sum(data["length"]) if merged else data["length"]))
    two_way = nx.Graph()
    two_way.add_weighted_edges_from(sorted(edges, key=lambda edge: -edge[2]))  # The shortest stays.
    found = nx.single_source_dijkstra_path_length(two_way, _ORIGIN)
    for tail, head, merged, parts_m in chains:
        from_tail_m, via_head_m = found[tail], found[head] + sum(parts_m)
        for (_, node), along_m in zip(merged[:-1], accumulate(parts_m), strict=False):
            found[node] = min(from_tail_m + along_m, via_head_m - along_m)
    del found[_ORIGIN]
    return found
