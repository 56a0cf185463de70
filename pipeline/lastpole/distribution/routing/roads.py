"""Offers pole positions along the roads that a village's trunks should follow."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints
from lastpole.distribution.routing import candidates, trees
from lastpole.distribution.rules import DesignRules, LineConstruction
from lastpole.geometry import geo

_MARGIN_M = 150.0
_NONE = np.zeros((0, 2))


@dataclass(frozen=True)
class VillageRoads:
    """A village's homes and the roads among them, in metres."""

    homes: Floats
    lines: Sequence[shapely.LineString] = ()

    def backbone(self, construction: LineConstruction, rules: DesignRules) -> Floats:
        """Returns the pole sites, a span apart, of a Steiner tree over those that reach a home.

        The tree may cut across country at full cost, so a broken road or a detour holds up nobody.
        """
        share = rules.settings.road_cost_share
        if not len(self.lines) or share == 1:
            return _NONE
        xy, tail, head = _pole_sites(self.lines, construction.road_step_m)
        gap_m, nearest = cKDTree(xy).query(self.homes)
        terminals = np.unique(
            nearest[gap_m <= construction.service_m + construction.road_step_m / 2]
        )
        if len(terminals) < 2:
            return _NONE

        import networkx as nx

        across = candidates.between_neighbours(xy[terminals])
        cuts = terminals[across.tail], terminals[across.head], across.length_m
        spans = tail, head, share * trees.distance_m(xy[tail], xy[head])
        graph = nx.Graph()
        for lines in (cuts, spans):
            graph.add_weighted_edges_from(zip(*(part.tolist() for part in lines), strict=True))
        reached = nx.node_connected_component(graph, int(terminals[0]))
        graph.remove_nodes_from(set(graph) - reached)
        tree = nx.approximation.steiner_tree(graph, terminals.tolist(), method="mehlhorn")
        return xy[sorted(tree)]


class RoadIndex:
    """Finds the roads of each village."""

    def __init__(self, roads: pd.DataFrame | None) -> None:
        self._index = shapely.STRtree([] if roads is None else roads["geometry"].to_numpy())

    def near(self, xy: Floats, plane: geo.Plane) -> VillageRoads:
        """Returns the roads round some points, in an order that the layer's own does not change."""
        if not len(self._index):
            return VillageRoads(xy)
        corners = np.array([xy.min(axis=0) - _MARGIN_M, xy.max(axis=0) + _MARGIN_M])
        box = shapely.envelope(shapely.multipoints(np.column_stack(plane.to_lonlat(corners))))
        near = self._index.geometries[self._index.query(box, "intersects")]
        lines = shapely.get_parts(shapely.clip_by_rect(near, *box.bounds))
        lines = shapely.transform(lines, lambda lonlat: plane.to_metres(*lonlat.T))
        lines = shapely.normalize(lines[shapely.length(lines) > 0])
        return VillageRoads(xy, sorted(lines, key=shapely.to_wkb))


def _pole_sites(lines: Sequence[shapely.LineString], step_m: float) -> tuple[Floats, Ints, Ints]:
    """Returns nodes at every junction and at even steps between, and the spans that join them."""
    stretches = shapely.get_parts(shapely.line_merge(shapely.union_all(lines)))
    steps = np.maximum(np.ceil(shapely.length(stretches) / step_m), 1).astype(np.int64)
    stretch = np.repeat(np.arange(len(stretches)), steps + 1)
    place = np.arange(len(stretch)) - np.searchsorted(stretch, stretch)
    points = shapely.line_interpolate_point(
        stretches[stretch], place / steps[stretch], normalized=True
    )
    xy, node = np.unique(shapely.get_coordinates(points).round(4), axis=0, return_inverse=True)
    onward = np.flatnonzero(place[1:] > 0)
    return xy, node[onward], node[onward + 1]
