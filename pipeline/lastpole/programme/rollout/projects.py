"""The plan as a list of projects, and the order in which to build them."""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numba import njit

from lastpole.choice.tables import Plan
from lastpole.common.schema import Bools, Floats, Ints
from lastpole.economics.options import (
    GRID_EXTENSION,
    MINI_GRID,
    ON_GRID,
    STAND_ALONE,
    TECHNOLOGIES,
)

NONE = -1

_LEAST_CONNECTIONS = 1e-9  # keeps a project with no household from dividing by 0
_COMPILE_ABOVE_NODES = 200_000


@dataclass(frozen=True)
class Projects:
    """One for each community, with the line that ends there, then one for each line to a junction.

    `needed` is False where there is nothing to build. `technology` is a place in TECHNOLOGIES,
    `feeds_from` the project that must come first or NONE, and `of_line` each MV line's project.
    `own_usd` is the part of `capex_usd` that is not the line's, a grid community's backup included.
    `added_kw` is what the project adds to the grid's peak.
    """

    needed: Bools
    technology: Ints
    capex_usd: Floats
    own_usd: Floats
    connections: Floats
    added_kw: Floats
    feeds_from: Ints
    of_line: Ints

    @cached_property
    def on_grid(self) -> Bools:
        """The projects that add load to the grid."""
        kinds = [TECHNOLOGIES.index(name) for name in ON_GRID]
        return np.isin(self.technology, kinds)

    @cached_property
    def stand_alone(self) -> Bools:
        """The projects of home systems."""
        return self.technology == TECHNOLOGIES.index(STAND_ALONE)


def list_projects(communities: pd.DataFrame, plan: Plan) -> Projects:
    """Lists the plan's projects. A line's whole cost falls on the project that builds it."""
    choice, lines = plan.choice, plan.mv_lines
    technology = pd.Index(TECHNOLOGIES).get_indexer(choice["technology"])
    on_new_grid = np.flatnonzero(technology == TECHNOLOGIES.index(GRID_EXTENSION))
    starts, ends = (
        pa.array(lines[end]).cast(pa.large_string()) for end in ("from_node", "to_node")
    )
    villages = pa.array(communities.index[on_new_grid].to_numpy()).cast(pa.large_string())
    to_village = _positions(ends, villages)
    junctions = np.flatnonzero(to_village == NONE)
    of_line = np.append(on_new_grid, NONE)[to_village]
    of_line[junctions] = len(choice) + np.arange(len(junctions))

    def padded(values: np.ndarray, for_junctions: float) -> np.ndarray:
        return np.append(values, np.full(len(junctions), for_junctions, dtype=values.dtype))

    own_usd = (choice["capex_usd"] - choice["line_capex_usd"].fillna(0)).to_numpy()
    capex = padded(np.nan_to_num(own_usd), 0)
    capex[of_line] += lines["capex_usd"].to_numpy()
    feeds_from = np.full(len(capex), NONE)
    feeds_from[of_line] = np.append(of_line, NONE)[_positions(starts, ends)]
    return Projects(
        needed=padded(np.isfinite(own_usd), True),
        technology=padded(technology, TECHNOLOGIES.index(GRID_EXTENSION)),
        capex_usd=capex,
        own_usd=padded(np.nan_to_num(own_usd), 0),
        connections=padded(communities["new_connections"].to_numpy(dtype=float), 0),
        added_kw=padded(choice["added_kw"].fillna(0).to_numpy(), 0),
        feeds_from=feeds_from,
        of_line=of_line,
    )


def cheapest_first(projects: Projects, lon: Floats, lat: Floats) -> Ints:
    """Orders the needed projects by investment per household, each after the one that feeds it.

    Equal ones go by the communities' positions, so that row order does not matter.
    """
    cost, turn = _cost_per_connection(projects)
    position = np.pad(lon * 1e6 + lat, (0, len(cost) - len(lon)))
    order = np.lexsort((position, turn, cost.astype(np.float32)))
    return order[projects.needed[order]]


def side_by_side(projects: Projects, order: Ints, mini_grids_in_turn: Ints) -> Ints:
    """Interleaves the projects so that each technology is equally far along at any time."""
    progress = np.zeros(len(projects.needed))
    queues = [order[projects.technology[order] == kind] for kind in range(len(TECHNOLOGIES))]
    queues[TECHNOLOGIES.index(MINI_GRID)] = mini_grids_in_turn
    for queue in queues:
        connections = projects.connections[queue]
        progress[queue] = (np.cumsum(connections) - connections) / max(connections.sum(), 1)
    together = np.concatenate(queues)
    return together[np.argsort(progress[together], kind="stable")]


def _positions(names: pa.Array, among: pa.Array) -> Ints:
    return pc.index_in(names, among).fill_null(NONE).to_numpy()


def _cost_per_connection(projects: Projects) -> tuple[Floats, Ints]:
    """Finds each project's dollars per household, pooled with those it is best built with.

    The second array orders the projects on new lines, and is 0 for the others.
    """
    connections = np.maximum(projects.connections, _LEAST_CONNECTIONS)
    cost, turn = projects.capex_usd / connections, np.zeros(len(connections), dtype=np.int64)
    on_tree = projects.feeds_from != NONE
    on_tree[projects.feeds_from[on_tree]] = True
    if len(nodes := np.flatnonzero(on_tree)):
        place = np.append(np.cumsum(on_tree) - 1, len(nodes))
        sequence = _horn_sequence if len(nodes) > _COMPILE_ABOVE_NODES else _horn_sequence.py_func
        order, pooled = sequence(
            place[projects.feeds_from[nodes]], projects.capex_usd[nodes], connections[nodes]
        )
        cost[nodes[order]] = np.maximum.accumulate(pooled[order])
        turn[nodes[order]] = np.arange(len(nodes))
    return cost, turn


@njit(cache=True, nogil=True)
def _horn_sequence(parent: Ints, usd: Floats, connections: Floats) -> tuple[Ints, Floats]:
    """Sequences a tree by Horn's rule (1972). Its root is numbered one past the last node.

    The group with the least cost per household is best built straight after the group that feeds
    it, so the two become one. A long line to a hamlet thus comes early if a town lies just behind.
    Returns the order, and that cost for each node that leads a group out from the root, else 0.
    """
    root = len(parent)
    leader, last, following = np.arange(root + 1), np.arange(root + 1), np.arange(root + 1)
    order, pooled = np.arange(root), np.zeros(root)
    heap = [(usd[node] / connections[node], node) for node in range(root)]
    heapq.heapify(heap)
    while heap:
        cost, node = heapq.heappop(heap)
        if leader[node] != node or cost != usd[node] / connections[node]:
            continue
        head = parent[node]
        while leader[head] != head:
            leader[head] = leader[leader[head]]
            head = leader[head]
        following[last[head]] = node
        leader[node], last[head] = head, last[node]
        if head == root:
            pooled[node] = cost
        else:
            usd[head] += usd[node]
            connections[head] += connections[node]
            heapq.heappush(heap, (usd[head] / connections[head], head))
    node = root
    for turn in range(root):
        order[turn] = node = following[node]
    return order, pooled
