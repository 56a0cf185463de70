"""Gives every community its network: routed where its homes are mapped, else estimated."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lastpole.common.schema import Floats, Ints
from lastpole.communities.tables import built_up_km2, needs_routing
from lastpole.demand.tables import Load
from lastpole.distribution.anchor_lines import anchor_lines
from lastpole.distribution.costs import NetworkRow
from lastpole.distribution.estimate import CheapestNetworks, UnmappedVillages, estimate
from lastpole.distribution.loads import Anchors, anchors_of, per_home, unplaced_load
from lastpole.distribution.materials import routed_bill
from lastpole.distribution.routing import drawing
from lastpole.distribution.routing.roads import RoadIndex
from lastpole.distribution.routing.village_network import VillageNetwork, route
from lastpole.distribution.rules import DesignRules
from lastpole.distribution.tables import (
    BOTH,
    GRID,
    HOUSEHOLDS,
    MINI_GRID,
    NETWORK,
    SUPPLIES,
    Drawings,
    Networks,
)
from lastpole.distribution.villages import (
    Customers,
    Village,
    customers_of,
    needs_network,
    villages,
)
from lastpole.settings.sections.distribution import DistributionSettings

_NULL_IF_NONE = (
    *("zone_mv_km", "zone_mv_usd", "converters", "converters_usd", "node_limit_kw"),
    *("transformer_kva", "transformer_capex_usd", "transformer_npc_usd"),
)
# What does not shrink when only a share of a network is built.
_INTENSIVE = ("max_voltage_drop_pct", "loss_fraction")
_MOST_AT_ONE_SPOT = 200  # More homes than a block of flats holds have no position of their own.
# One odd village must not end a study. It gets an estimate, and is counted in a notice.
ROUTING_FAULTS: tuple[type[Exception], ...] = (ArithmeticError, LookupError, ValueError)


def design_networks(
    communities: pd.DataFrame,
    homes: pd.DataFrame,
    load: Load,
    roads: pd.DataFrame | None,
    settings: DistributionSettings,
) -> tuple[Networks, Drawings]:
    """Designs each community's network as a mini-grid and as part of the grid, with drawings."""
    rules = DesignRules(settings, load.growth)
    anchors = anchors_of(communities, load, rules.settings)
    wanted = needs_network(communities, load)
    small = communities["households"].to_numpy() <= rules.settings.max_routed_homes

    routed, road_index = _RoutedVillages(communities.index, len(homes)), RoadIndex(roads)
    unplaced, added = unplaced_load(load, anchors), communities["added_households"].to_numpy()
    for village in villages(communities, homes, wanted & small & needs_routing(communities)):
        own = anchors.of(village.row)
        customers = customers_of(village, unplaced[village.row], own, int(added[village.row]))
        if not _can_be_routed(customers, rules):
            continue
        try:
            found = route(customers, road_index.near(customers.xy, village.plane), rules)
        except ROUTING_FAULTS:
            continue
        if GRID in found or not own.load.heavy_kw.any():  # The estimate can lay parallel cables.
            routed.add(village, found)

    wanted[routed.rows] = False
    unmapped = _unmapped(communities, load, anchors, rules)
    tables = _tables(communities, np.flatnonzero(wanted), unmapped, rules, routed)
    bill = routed_bill(tables[MINI_GRID].iloc[routed.rows], routed.cables)
    households = HOUSEHOLDS.frame({**homes, "node": routed.home_nodes}, homes.index)
    drawings = Drawings(
        drawing.line_table(routed.lines), drawing.pole_table(routed.poles), households
    )
    return Networks(tables[MINI_GRID], tables[GRID], bill), drawings


def _can_be_routed(customers: Customers, rules: DesignRules) -> bool:
    """Rules out a load that no one transformer can feed, and homes that were put at one point."""
    _, at_one_spot = np.unique(customers.xy.round() @ [1, 1j], return_counts=True)
    too_heavy = customers.load.peak_kw.max() > rules.max_zone_kw
    return not too_heavy and at_one_spot.max() <= _MOST_AT_ONE_SPOT


def _unmapped(
    communities: pd.DataFrame, load: Load, anchors: Anchors, rules: DesignRules
) -> UnmappedVillages:
    """Describes every community for the estimate. Homes share the loads that get no own line."""
    area_m2 = 1e6 * built_up_km2(communities, rules.settings.homes_per_km2)
    lines, with_line = anchor_lines(communities, area_m2, anchors, rules.settings.max_service_m)
    new_homes = communities["new_connections"].to_numpy(dtype=float)
    home = per_home(unplaced_load(load, anchors[with_line]), new_homes)
    return UnmappedVillages(communities["households"].to_numpy(dtype=float), area_m2, home, lines)


class _RoutedVillages:
    """Gathers the rows, drawings and cables of routed villages."""

    def __init__(self, ids: pd.Index, homes: int) -> None:
        self._ids = ids
        self.rows: list[int] = []
        self.networks: dict[str, list[NetworkRow]] = {supply: [] for supply in SUPPLIES}
        self.lines: list[drawing.Columns] = []
        self.poles: list[drawing.Columns] = []
        self.cables: list[tuple[int, str, float, float]] = []
        self.home_nodes = np.full(homes, None)

    def add(self, village: Village, networks: dict[str, VillageNetwork]) -> None:
        community_id = int(self._ids[village.row])
        self.rows.append(village.row)
        for supply, rows in self.networks.items():
            rows.append(networks[supply].row | {"layout": "routed"} if supply in networks else {})
        if MINI_GRID in networks:
            self.cables += [(community_id, *cable) for cable in drawing.cables(networks[MINI_GRID])]
        if networks:
            self.home_nodes[village.home_rows] = drawing.home_names(len(village.xy))
        if (
            len(networks) == len(SUPPLIES)
            and networks[GRID].conductors is networks[MINI_GRID].conductors
        ):
            networks = {BOTH: networks[GRID]}
        for supply, chosen in networks.items():
            drawn = drawing.VillageDrawing(chosen)
            for parts, part in ((self.lines, drawn.lines), (self.poles, drawn.poles)):
                columns = part(village.plane)
                count = len(columns["kind"])
                columns["community_id"] = np.full(count, community_id)
                parts.append(columns | {"supply": np.full(count, supply, object)})


def _tables(
    communities: pd.DataFrame,
    rows: Ints,
    unmapped: UnmappedVillages,
    rules: DesignRules,
    routed: _RoutedVillages,
) -> dict[str, pd.DataFrame]:
    """Builds NETWORK for each supply: the routed rows, and estimates for some other `rows`."""
    wanted = unmapped[rows]
    home, anchored = wanted.home, np.zeros(len(rows))
    anchored[wanted.anchor_lines.village] = wanted.anchor_lines.village + 1
    first, kind = _distinct(
        wanted.homes, wanted.area_m2, home.customers, home.own_kw, home.kwh_year, anchored
    )
    found = estimate(wanted[first], rules)
    share = np.ones(len(communities))
    share[rows] = communities["new_connections"].to_numpy()[rows] / wanted.homes

    tables = {}
    for supply in SUPPLIES:
        source = np.full(len(communities), -1)
        source[rows] = kind
        source[routed.rows] = len(first) + np.arange(len(routed.rows))
        columns = _spread(found[supply], routed.networks[supply], source, share)
        tables[supply] = NETWORK.frame(columns, communities.index)
    return tables


def _distinct(*columns: Floats) -> tuple[Ints, Ints]:
    """Returns the first of each kind of row, and each row's kind. Most hamlets are alike."""
    kind = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        codes, values = pd.factorize(column)
        kind = pd.factorize(kind * len(values) + codes)[0]
    return np.unique(kind, return_index=True)[1], kind


def _spread(
    found: CheapestNetworks, routed: list[NetworkRow], source: Ints, share: Floats
) -> dict[str, ArrayLike]:
    """Takes each community's columns from its `source` among estimates and routed rows, or -1.

    Where some homes already have supply, the rest need their `share` of the whole network.
    """
    columns = {}
    for name, column in NETWORK.items():
        known = [*(row.get(name) for row in routed), None]
        if "string" in column.dtype:
            words = np.concatenate([found.columns[name], np.array(known, dtype=object)])
            columns[name] = pd.array(words, dtype=column.dtype).take(source)
            continue
        values = np.concatenate([found.columns[name], np.array(known, dtype=float)])
        if name in _NULL_IF_NONE:
            values[values == 0] = np.nan
        values = values[source] if name in _INTENSIVE else values[source] * share
        if column.dtype == "Int64":
            missing = np.isnan(values)
            whole = np.ceil(np.where(missing, 0, values) - 1e-6).astype(np.int64)
            columns[name] = pd.arrays.IntegerArray(whole, missing)
        else:
            columns[name] = values
    return columns
