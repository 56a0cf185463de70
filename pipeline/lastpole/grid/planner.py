"""Sets up the search for lines, runs it, and reads off what each community gets."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.geometry import geo
from lastpole.grid import grid_costs, sites
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets
from lastpole.grid.feeders import Feeders, labels
from lastpole.grid.records import Records
from lastpole.grid.search import candidates, districts, local_search, own_lines
from lastpole.grid.search.branches import SpanningForest
from lastpole.grid.search.forest import FeederForest
from lastpole.grid.sources.headroom import extra_usd
from lastpole.grid.sources.listing import list_sources
from lastpole.grid.tables import Obstacle
from lastpole.runtime.workspace import Workspace

# The sites with the largest loads are also offered farther sources that have more headroom.
_LARGEST_SHARE, _LARGEST_AT_LEAST = 1 / 32, 1000


@dataclass(frozen=True)
class Connections:
    """What the planned network means for each community, and its MV_LINES, TAPS and SOURCES.

    One that is `connected` bears its share of the lines, with the `feeder_communities` on its
    `feeder`. Any other is charged for a line of its own, `own_line_km` long.
    """

    connected: Bools
    charges: grid_costs.LineCharges
    feeder: pd.arrays.ArrowStringArray
    feeder_communities: Ints
    own_line_km: Floats
    obstacle: Ints
    mv_lines: pd.DataFrame
    taps: pd.DataFrame
    sources: pd.DataFrame


class Planner:
    """Sets up the search: its first nodes are the sites, which are the communities at `rows`."""

    def __init__(self, budgets: Budgets, access: GridAccess) -> None:
        self._budgets, self.access, self._settings = budgets, access, access.settings
        self._xyz = geo.to_xyz(access.places["lon"], access.places["lat"])
        self._kw = budgets.with_losses(budgets.load.sites["peak_kw"])
        self.rows = sites.in_reach(budgets, access, self._settings.grid.max_reach_km)
        self.forest, self.graph = self._lay_out()
        self._is_searched = False
        self._routes: SpanningForest | None = None

    def search(self, work: Workspace | None = None) -> None:
        """Builds the forest, unless that is done. Nothing changes it afterwards."""
        if self._is_searched:
            return
        self._is_searched = True
        if len(self.rows):
            districts.choose_lines(self.forest, self.graph, work)
            local_search.refine(self.forest, self.access.terrain)
        self._routes = own_lines.build_those_that_pay(self.forest, self.graph, self.access.terrain)

    def connections(self) -> Connections:
        """Works out what each community gets and pays, after the search."""
        per_dollar = grid_costs.lifetime_per_dollar(self._settings)
        feeders, connected = Feeders(self.forest, per_dollar), np.zeros(len(self._xyz), dtype=bool)
        connected[self.rows] = self.forest.built[: len(self.rows)]
        is_site, count = feeders.is_site, len(connected)
        row, number = np.zeros(len(is_site), dtype=np.int64), np.zeros(count, dtype=np.int64)
        row[is_site] = served = self.rows[self.forest.tree.node[is_site]]
        number[served] = feeders.number[is_site]
        left = np.flatnonzero(~connected & np.isfinite(self._budgets.budget_usd))
        own = self._own_lines(left, self._routes)
        possible = np.isfinite(own["usd"])

        line_usd, loss_kwh, reinforcement_usd = charges = np.zeros((3, count))
        charges[:, served] = feeders.shares()[:, is_site]
        line_usd[left] = np.where(possible, own["usd"], np.nan)
        reinforcement_usd[left] = extra_usd(self.forest.sources[own["source"]], self._kw[left])
        own_usd = self.access.sources.own_reinforcement_usd.reindex(self.access.places.index)
        reinforcement_usd += own_usd.fillna(0).to_numpy()
        own_km, obstacle = np.full(count, np.nan), self._obstacles_with_no_line()
        own_km[left] = np.where(possible, own["km"], np.nan)
        obstacle[left] = np.select(
            [possible & (own["depth_km"] > self._settings.grid.max_reach_km), possible],
            [Obstacle.REACH, Obstacle.ELECTRICAL],
            np.where(np.isfinite(self.access.mv["km"][left]), Obstacle.NO_ROUTE, Obstacle.NO_GRID),
        )
        ids, own_peaks_kw = self.access.places.index.to_numpy(), self._budgets.own_peaks_kw()
        return Connections(
            connected=connected,
            charges=grid_costs.LineCharges(
                line_usd / per_dollar, loss_kwh, reinforcement_usd / per_dollar
            ),
            feeder=pd.arrays.ArrowStringArray(labels("F", number, connected)),
            feeder_communities=np.bincount(number)[number] * connected,
            own_line_km=own_km,
            obstacle=obstacle,
            mv_lines=feeders.lines(ids[row], own_peaks_kw[row] * is_site, self.access.terrain),
            taps=feeders.taps(),
            sources=list_sources(
                self.forest.sources, feeders.loads(), self.access.sources.own_loads, per_dollar
            ),
        )

    def _obstacles_with_no_line(self) -> Ints:
        """Finds the Obstacle of each community that could not use even a grid that stood there."""
        budgets = self._budgets
        has_network = budgets.grid_networks["network_npc_usd"].notna().to_numpy()
        too_few_hours = has_network & ~(budgets.service["served_share"].to_numpy() > 0)
        unpriced = budgets.no_line["lcoe"].isna().to_numpy()
        return np.select(
            [unpriced & too_few_hours, unpriced],
            [Obstacle.TOO_FEW_HOURS, Obstacle.NO_NETWORK],
            Obstacle.NONE,
        )

    def _lay_out(self) -> tuple[FeederForest, candidates.CandidateLines]:
        rows, access = self.rows, self.access
        waypoints = access.terrain.waypoints()
        spots = pd.DataFrame(dict(zip(("lon", "lat"), geo.to_lonlat(waypoints.xyz), strict=True)))
        count = len(rows) + len(spots)
        at_waypoints = access.nearest(spots)
        at_waypoints["km"][at_waypoints["km"] > self._settings.grid.max_reach_km] = np.inf
        offers = [
            (np.arange(len(rows)), access.mv[rows]),
            (np.arange(len(rows), count), at_waypoints),
            (np.arange(len(rows)), access.hv[rows]),
        ]
        if access.sources.headroom.table["usd_per_kw"].any():
            wanted = max(int(len(rows) * _LARGEST_SHARE), _LARGEST_AT_LEAST)
            largest = np.argsort(-self._kw[rows], kind="stable")[:wanted]
            place, stronger = access.stronger(rows[largest])
            offers.append((largest[place], stronger))
        tap_nodes, tap_points = (np.concatenate(column) for column in zip(*offers, strict=True))
        exists = np.isfinite(tap_points["km"])
        xyz, sources = np.concatenate([self._xyz[rows], waypoints.xyz]), access.sources.headroom
        nodes = sites.nodes(self._budgets, rows, count, self._settings)
        forest = FeederForest(nodes, xyz, tap_points[exists], sources.table, access.catalogue)
        tap_nodes = tap_nodes[exists].astype(np.int32)
        return forest, candidates.connect(forest, tap_nodes, waypoints, access.terrain)

    def _own_lines(self, rows: Ints, routes: SpanningForest | None) -> Records:
        """Prices lines to the network or an MV source; a tap only if those are out of reach."""
        forest, access, xyz, kw = self.forest, self.access, self._xyz[rows], self._kw[rows]
        terrain, grid = access.terrain, self._settings.grid
        own = own_lines.from_sources(forest, terrain, access.mv[rows], xyz)
        own = own_lines.cheaper(forest, kw, own, own_lines.from_network(forest, terrain, xyz))
        if routes is not None:
            node = np.full(len(self._xyz), -1)
            node[self.rows] = np.arange(len(self.rows))
            routed = own_lines.by_route(forest, terrain, routes, node[rows], xyz)
            own = own_lines.cheaper(forest, kw, own, routed)
        far = np.flatnonzero(np.isinf(own["usd"]) | (own["km"] > grid.max_reach_km))
        tap_points = access.hv[rows[far]]
        tapped = own_lines.from_sources(forest, terrain, tap_points, xyz[far])
        tapped["usd"] += access.catalogue.cheapest_tap_usd(tap_points, kw[far] / grid.power_factor)
        own[far] = own_lines.cheaper(forest, kw[far], own[far], tapped)
        return own
