"""Builds a community's own line to the planned network where it pays, and prices it where not."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints, Quantity
from lastpole.geometry import geo
from lastpole.grid.records import Records
from lastpole.grid.search import branches, overloads
from lastpole.grid.search.candidates import CandidateLines, price_from_sources, spans
from lastpole.grid.search.forest import FeederForest, best_first, changes_of
from lastpole.grid.search.nodes import OFF, SOURCE_0
from lastpole.grid.sources.headroom import UNLIMITED, extra_usd
from lastpole.grid.terrain.surface import Terrain

# `depth_km` counts the new lines before it too. `usd` is infinite where there is no way.
OWN_LINE = np.dtype([("km", "f8"), ("usd", "f8"), ("depth_km", "f8"), ("source", "i4")])

_SAME_SPOT_KM = 0.001


def build_those_that_pay(
    forest: FeederForest, graph: CandidateLines, terrain: Terrain
) -> branches.SpanningForest | None:
    """Builds own lines, straight or routed, until no site gains by one within the limits.

    Returns the cheapest routes of the nodes that are left, unless straight lines are best.
    """
    forest.attempt_each(_paying_candidates(forest, graph))
    if _displace(forest, _paying_candidates(forest, graph)):
        forest.attempt_each(_paying_candidates(forest, graph))
    seen: Ints = np.zeros(0, dtype=np.int64)
    while True:
        lines = _line_keys(forest)
        fresh, seen = forest.tree.node[~np.isin(lines, seen)], lines
        if _try_taps(forest, terrain, fresh) + overloads.shed(forest):
            continue
        if terrain.is_plain:
            return None
        without_taps = replace(graph, joining_usd=np.where(graph.joining_usd > 0, np.inf, 0))
        routes = branches.span(forest, without_taps, branches.GrowthRule(carry=1.0), np.inf)
        if not branches.add_branches(forest, routes)[0]:
            return routes


def from_sources(
    forest: FeederForest, terrain: Terrain, tap_points: Records, xyz: Floats
) -> Records:
    """Prices the straight OWN_LINE of each point from its tap point."""
    km, usd = price_from_sources(tap_points, xyz, terrain, forest.catalogue.usd_per_km)
    return _own_lines(km, usd, km, tap_points["source"])


def from_network(forest: FeederForest, terrain: Terrain, xyz: Floats) -> Records:
    """Prices the straight OWN_LINE of each point from the nearest spot on the new lines."""
    if not (len(forest.tree.node) and len(xyz)):
        return _no_lines(len(xyz))
    node, spot = _nearest_spot(forest, forest.tree.node, xyz)
    km, usd = terrain.price(spot, xyz)
    short_km = np.linalg.norm(forest.xyz[node] - spot, axis=1) / 1000
    return _own_lines(km, usd, forest.depth_km()[node] - short_km + km, forest.source_of()[node])


def by_route(
    forest: FeederForest, terrain: Terrain, routes: branches.SpanningForest, node: Ints, xyz: Floats
) -> Records:
    """Prices each point's routed OWN_LINE: that of its `node`, or of the nearest waypoint."""
    links, depth_km = routes.links, forest.depth_km()
    anchor = links["parent"][links["top"][routes.order]]
    known = _own_lines(0.0, np.where(forest.built, 0, np.inf), depth_km, forest.source_of())
    known = known[: len(links)]
    source = known["source"][np.maximum(anchor, 0)]
    source[anchor < 0] = forest.tap_points["source"][SOURCE_0 - anchor[anchor < 0]]
    start_km = np.where(anchor >= 0, depth_km[np.maximum(anchor, 0)], 0)
    reached = links.take(routes.order)
    known[routes.order] = _own_lines(
        reached["depth_km"] - start_km, reached["key"], reached["depth_km"], source
    )

    lines, apart = _no_lines(len(xyz)), node < 0
    lines[~apart] = known[node[~apart]]
    stops = np.flatnonzero(
        (forest.nodes["customers"][: len(known)] == 0) & np.isfinite(known["usd"])
    )
    if len(stops):
        index = cKDTree(forest.xyz[stops], balanced_tree=False, compact_nodes=False)
        stop = stops[index.query(xyz[apart], workers=2)[1]]
        km, usd = terrain.price(forest.xyz[stop], xyz[apart])
        rest = known[stop]
        lines[apart] = _own_lines(
            rest["km"] + km, rest["usd"] + usd, rest["depth_km"] + km, rest["source"]
        )
    return lines


def cheaper(forest: FeederForest, kw: Floats, first: Records, second: Records) -> Records:
    """Takes the cheaper of each pair of OWN_LINEs, with the reinforcement that `kw` would need."""
    ours, theirs = (
        line["usd"] + extra_usd(forest.sources.take(line["source"]), kw) for line in (first, second)
    )
    return np.where(theirs < ours, second, first)


def _paying_candidates(forest: FeederForest, graph: CandidateLines) -> Records:
    """Lists, as changes and best first, the candidate lines that a site could pay for alone."""
    lines = graph.between(~forest.built, forest.built)
    gain_usd = forest.nodes["budget"][lines["node"]] - lines["usd"]
    return lines[best_first(gain_usd)]


def _displace(forest: FeederForest, refused: Records) -> float:
    """Offers each refused site the place of the end of that feeder that saves least per kW."""
    tree, nodes = forest.tree, forest.nodes
    feeder = np.zeros(len(nodes), dtype=np.int64)
    feeder[tree.node] = np.cumsum(tree.above < 0) - 1
    ends = tree.node[tree.children() == 0]
    saving_usd = nodes["budget"] - nodes["usd"]
    ends = ends[np.lexsort((saving_usd[ends] / nodes["own_peaks_kw"][ends], feeder[ends]))]
    weakest = ends[np.diff(feeder[ends], prepend=-1) > 0]
    refused = refused[refused["parent"] >= 0]
    displaced = weakest[feeder[refused["parent"]]]
    better = nodes["budget"][refused["node"]] - refused["usd"] > saving_usd[displaced]
    return forest.attempt_each(refused[better], changes_of(displaced[better], OFF, 0, 0))


def _try_taps(forest: FeederForest, terrain: Terrain, lines: Ints) -> float:
    """Offers each site that could afford it the nearest spot on the lines into these nodes."""
    site, lines = _might_afford(forest, lines)
    if not len(site):
        return 0.0
    node, spot = _nearest_spot(forest, lines, forest.xyz[site])
    km, usd = terrain.price(spot, forest.xyz[site])
    gain_usd = forest.nodes["budget"][site] - usd
    best = best_first(gain_usd)
    node, spot, old = node[best], spot[best], forest.nodes[node[best]]
    spurs = changes_of(site[best], node, km[best], usd[best])

    near_km, near_usd = terrain.price(forest.position(old["parent"]), spot)
    far_km, far_usd = terrain.price(spot, forest.xyz[node])
    at_start, midway = near_km <= _SAME_SPOT_KM, np.minimum(near_km, far_km) > _SAME_SPOT_KM
    spurs["parent"][at_start] = old["parent"][at_start]
    gain = forest.attempt_each(spurs[~midway])

    # The two halves of a tapped line keep its length and its price.
    old, spurs = old[midway], spurs[midway]
    spurs["parent"] = junction = forest.junctions(spot[midway])
    near_km = old["km"] * near_km[midway] / (near_km + far_km)[midway]
    near_usd = old["usd"] * near_usd[midway] / (near_usd + far_usd)[midway]
    return gain + forest.attempt_each(
        changes_of(junction, old["parent"], near_km, near_usd),
        changes_of(node[midway], junction, old["km"] - near_km, old["usd"] - near_usd),
        spurs,
    )


def _might_afford(forest: FeederForest, lines: Ints) -> tuple[Ints, Ints]:
    """Finds the sites off the grid that may afford to reach these lines, and the nearest lines."""
    site = np.flatnonzero(~forest.built & (forest.nodes["budget"] > 0))
    if not len(lines):
        return site[:0], lines
    start, end = _ends(forest, lines)
    pieces = np.linalg.norm(end - start, axis=1).astype(int) // 500 + 1
    line, piece = spans(0, pieces)
    share = (piece + 0.5) / pieces[line]
    index = cKDTree(start[line] + (end - start)[line] * share[:, None], balanced_tree=False)
    affords_m = forest.nodes["budget"][site] / forest.catalogue.usd_per_km * 1000 + 300
    near = np.zeros(len(site), dtype=bool)
    # A bounded search is far quicker, so sites are asked about in classes of like budget.
    size = np.ceil(np.log2(affords_m))
    for power in np.unique(size):
        rows = size == power
        gap_m = index.query(forest.xyz[site[rows]], distance_upper_bound=2**power, workers=-1)[0]
        near[rows] = gap_m <= affords_m[rows]
    nearest = index.query(forest.xyz[site[near]], np.arange(min(8, len(line))) + 1)[1]
    return site[near], lines[np.unique(line[nearest])]


def _nearest_spot(forest: FeederForest, lines: Ints, xyz: Floats) -> tuple[Ints, Floats]:
    ends = np.stack(geo.to_lonlat(np.stack(_ends(forest, lines), axis=1)), axis=-1)
    near = geo.LineIndex(shapely.linestrings(ends)).nearest(*geo.to_lonlat(xyz))
    return lines[near.which], geo.to_xyz(near.lon, near.lat)


def _ends(forest: FeederForest, lines: Ints) -> tuple[Floats, Floats]:
    """Locates the ends of the lines into these nodes. One known only by length is just its end."""
    start, end = forest.position(forest.nodes["parent"][lines]), forest.xyz[lines]
    return np.where(np.isnan(start), end, start), end


def _line_keys(forest: FeederForest) -> Ints:
    node = forest.tree.node.astype(np.int64)
    return (node << 32) + forest.nodes["parent"][node]


def _own_lines(km: Quantity, usd: Floats, depth_km: Quantity, source: Ints | int) -> Records:
    lines = np.empty(len(usd), dtype=OWN_LINE)
    lines["km"], lines["usd"], lines["depth_km"] = km, usd, depth_km
    lines["source"] = source
    return lines


def _no_lines(count: int) -> Records:
    return _own_lines(np.inf, np.full(count, np.inf), np.inf, UNLIMITED)
