"""The plan as a list of projects, and the order in which to build them."""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lastpole.choice.tables import Plan
from lastpole.common.schema import Bools, Floats, Ints
from lastpole.economics.options import (
    GRID_EXTENSION,
    MINI_GRID,
    ON_GRID,
    TECHNOLOGIES,
)
from lastpole.programme.headline import SUPPLIES, SUPPLY_OF

NONE = -1

_LEAST_CONNECTIONS = 1e-9  # keeps a project with no household from dividing by 0


@dataclass(frozen=True)
class Projects:
    """One for each community, with the line that ends there, then one for each line to a junction.

    `needed` is False where there is nothing to build. `technology` is a place in TECHNOLOGIES, and
    `capex_usd` the investment if built in the first year, of which `line_usd` is the line's.
    `added_kw` is what the project adds to the grid's peak. `feeder` numbers its feeder, and
    `feeds_from` is the project that must come first; both may be NONE.

    `of_line` is each MV line's project, and `line_share_usd` each community's part of its feeder.
    """

    needed: Bools
    technology: Ints
    capex_usd: Floats
    line_usd: Floats
    connections: Floats
    added_kw: Floats
    feeder: Ints
    feeds_from: Ints
    of_line: Ints
    line_share_usd: Floats

    @property
    def communities(self) -> int:
        """Counts the projects that are communities."""
        return len(self.line_share_usd)

    @cached_property
    def supply(self) -> Ints:
        """Each project's place in SUPPLIES."""
        return np.array([SUPPLIES.index(SUPPLY_OF[name]) for name in TECHNOLOGIES])[self.technology]

    @cached_property
    def on_grid(self) -> Bools:
        """The projects that add load to the grid."""
        kinds = [TECHNOLOGIES.index(name) for name in ON_GRID]
        return np.isin(self.technology, kinds)

    def passed_up(self, years: Ints) -> Ints:
        """Gives each project the earliest year of itself and all that it feeds; 0 is none."""
        never = np.iinfo(np.int64).max
        found = np.where(years > 0, years, never)
        fed = np.flatnonzero((self.feeds_from != NONE) & (years > 0))
        while len(fed := fed[found[fed] < found[self.feeds_from[fed]]]):
            np.minimum.at(found, self.feeds_from[fed], found[fed])
            fed = np.unique(self.feeds_from[fed])
            fed = fed[self.feeds_from[fed] != NONE]
        return np.where(found < never, found, 0)

    def passed_down(self, years: Ints) -> Ints:
        """Gives each project the latest of the years of itself and all that feeds it."""
        found, above = np.append(years, 0), np.append(self.feeds_from, NONE)
        while (above != NONE).any():  # each round doubles the way back toward the source
            found, above = np.maximum(found, found[above]), above[above]
        return found[:-1]


def list_projects(communities: pd.DataFrame, plan: Plan, investment_usd: Floats) -> Projects:
    """Lists the plan's projects. A line's whole cost falls on the project that builds it.

    `investment_usd` is each community's, with its share of the lines; NaN for nothing to build.
    """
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

    line_share_usd = choice["line_capex_usd"].fillna(0).to_numpy()
    line_usd = np.zeros(len(choice) + len(junctions))
    line_usd[of_line] = lines["capex_usd"].to_numpy()
    feeder, feeds_from = np.full((2, len(line_usd)), NONE)
    feeds_from[of_line] = np.append(of_line, NONE)[_positions(starts, ends)]
    feeder[of_line], names = pd.factorize(lines["feeder"])
    feeder[on_new_grid] = names.get_indexer(choice["feeder"].iloc[on_new_grid])
    return Projects(
        needed=padded(np.isfinite(investment_usd), True),
        technology=padded(technology, TECHNOLOGIES.index(GRID_EXTENSION)),
        capex_usd=padded(np.nan_to_num(investment_usd - line_share_usd), 0) + line_usd,
        line_usd=line_usd,
        connections=padded(communities["new_connections"].to_numpy(dtype=float), 0),
        added_kw=padded(choice["added_kw"].fillna(0).to_numpy(), 0),
        feeder=feeder,
        feeds_from=feeds_from,
        of_line=of_line,
        line_share_usd=line_share_usd,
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


def by_lot(projects: Projects, order: Ints, lot: Ints) -> Ints:
    """Orders whole lots by their numbers, so that each kind is equally far along at any time."""
    progress = np.zeros(lot.max(initial=0) + 1)
    for kind in range(len(SUPPLIES)):
        theirs = order[projects.supply[order] == kind]
        connections = np.bincount(lot[theirs], projects.connections[theirs], len(progress))
        before = (np.cumsum(connections) - connections) / max(connections.sum(), 1)
        progress[lot[theirs]] = before[lot[theirs]]
    return order[np.lexsort((lot[order], progress[lot[order]]))]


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
        parent = place[projects.feeds_from[nodes]]
        order, pooled = _horn_sequence(
            parent.tolist(), projects.capex_usd[nodes].tolist(), connections[nodes].tolist()
        )
        cost[nodes[order]] = np.maximum.accumulate(pooled[order])
        turn[nodes[order]] = np.arange(len(nodes))
    return cost, turn


def _horn_sequence(
    parent: list[int], usd: list[float], connections: list[float]
) -> tuple[Ints, Floats]:
    """Sequences a tree by Horn's rule (1972). Its root is numbered one past the last node.

    The group with the least cost per household is best built straight after the group that feeds
    it, so the two become one. A long line to a hamlet thus comes early if a town lies just behind.
    Returns the order, and that cost for each node that leads a group out from the root, else 0.
    """
    root = len(parent)
    leader, last, following = (list(range(root + 1)) for _ in range(3))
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
