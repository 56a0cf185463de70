"""Joins the lines of a roads layer into one network: at crossings, at T-junctions, across gaps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import cKDTree

from lastpole.common.schema import Floats, Ints
from lastpole.communities.homes.clustering import components
from lastpole.geometry import geo
from lastpole.geometry.delaunay import triangulate

_STEP_M = 100.0


class Links(NamedTuple):
    """Links between pairs of a network's points."""

    tail: Ints
    head: Ints
    length_m: Floats


class RoadNetwork:
    """Points along roads, at most 100 m apart. Each line runs from one junction to the next.

    `line` is each point's line, and `along_m` rises along every line by its length on the ground.
    Lines that meet have a point each there: `node` names them all by one. `part` numbers the sets
    of roads that hang together, `joins` close T-junctions, and `gaps` link the parts.
    """

    def __init__(self, roads: geo.Geometries, junction_m: float) -> None:
        lines = shapely.get_parts(shapely.node(shapely.multilinestrings(shapely.get_parts(roads))))
        lines = lines[shapely.length(lines) > 0]
        stepped = shapely.segmentize(lines, _STEP_M / geo.METRES_PER_DEGREE)
        lonlat, self.line = shapely.get_coordinates(stepped, return_index=True)
        self.xyz = geo.to_xyz(*lonlat.T)
        self.along_m = _running_length(self.xyz, self.line)
        first = np.flatnonzero(np.diff(self.line, prepend=-1))
        last = np.append(first[1:], len(self.line)) - 1
        self.ends = np.concatenate([first, last])
        _, one, same, meeting = np.unique(lonlat[self.ends] @ [1, 1j], True, True, True)
        self.node = np.arange(len(self.line))
        self.node[self.ends] = self.ends[one][same]

        self.joins = self._t_junctions(lines, lonlat, self.ends[meeting[same] == 1], junction_m)
        tail = np.concatenate([self.ends, self.joins.tail])
        head = np.concatenate([self.node[self.ends], self.joins.head])
        self.part = components(len(lines), self.line[tail], self.line[head])[self.line]
        self._points = _index(self.xyz)
        self.gaps = self._gaps()

    def nearest(self, xyz: Floats) -> tuple[Floats, Ints]:
        """Finds the nearest point to each Earth-centred position: its distance in m, and which."""
        return self._points.query(xyz, workers=-1)

    def _links(self, tail: Ints, head: Ints) -> Links:
        return Links(tail, head, np.linalg.norm(self.xyz[tail] - self.xyz[head], axis=1))

    def _t_junctions(
        self, lines: geo.Geometries, lonlat: Floats, dead_ends: Ints, junction_m: float
    ) -> Links:
        """Links each dead end to the other lines that pass near it."""
        tips, reach = shapely.points(lonlat[dead_ends]), junction_m / geo.METRES_PER_DEGREE
        tip, line = shapely.STRtree(lines).query(tips, "dwithin", reach)
        other = line != self.line[dead_ends[tip]]
        tip, line = tip[other], line[other]
        first, last = self.ends.reshape(2, -1)[:, line]
        degrees = _running_length(lonlat, self.line)
        at = degrees[first] + shapely.line_locate_point(lines[line], tips[tip])
        after = np.clip(np.searchsorted(degrees, at), first + 1, last)
        nearer = after - (at - degrees[after - 1] < degrees[after] - at)
        return self._links(dead_ends[tip], nearer)

    def _gaps(self) -> Links:
        """Finds the shortest links that make one network of all the parts.

        They form a tree, so no gap is a short cut between roads that are joined already.
        """
        sizes = np.bincount(self.part)
        in_largest = self.part == sizes.argmax()
        largest, rest = np.flatnonzero(in_largest), np.flatnonzero(~in_largest)
        if not len(rest):
            return self._links(rest, rest)
        to_largest = largest[_index(self.xyz[largest]).query(self.xyz[rest], workers=-1)[1]]
        one, other = rest[triangulate(geo.flatten(self.xyz[rest])).edges.T]
        links = self._links(np.concatenate([rest, one]), np.concatenate([to_largest, other]))

        low, high = np.sort([self.part[links.tail], self.part[links.head]], axis=0).astype(np.int64)
        order = np.flatnonzero(low != high)
        order = order[np.argsort(links.length_m[order], kind="stable")]
        pairs, first = np.unique((low * len(sizes) + high)[order], return_index=True)
        best = order[first]
        ends = low[best].astype(np.int32), high[best].astype(np.int32)  # as older SciPy needs
        weights = (links.length_m[best] + 1, ends)  # 0 would mean no link
        row, column = minimum_spanning_tree(coo_array(weights, (len(sizes),) * 2)).nonzero()
        chosen = best[np.searchsorted(pairs, row.astype(np.int64) * len(sizes) + column)]
        return Links(*(values[chosen] for values in links))


def _running_length(points: Floats, line: Ints) -> Floats:
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1) * (line[1:] == line[:-1])
    return np.concatenate([[0.0], np.cumsum(steps)])


def _index(xyz: Floats) -> cKDTree:
    """Builds a k-d tree. Unshrunk cells make queries from far away several times faster."""
    return cKDTree(xyz, balanced_tree=False, compact_nodes=False)
