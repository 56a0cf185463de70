"""Joins neighbouring places into one community, where a shared plant pays for the line to it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools, Floats, Ints
from lastpole.communities.places import ids_or_names
from lastpole.communities.prices import Prices
from lastpole.communities.tables import LINKS, built_up_km2, is_coarse, is_outlying, needs_routing
from lastpole.economics import finance
from lastpole.economics.options import MINI_GRID, STAND_ALONE
from lastpole.geometry import geo
from lastpole.settings.sections.communities import CommunitySettings
from lastpole.settings.sections.finance import Finance
from lastpole.settings.sections.offgrid import MiniGrid

_NEAREST = 6  # neighbours that each place considers
_SHORTEST_LINK_M = 1.0
# The savings are estimates, and a group that takes home systems after all has lost nothing.
_NEARLY = 2 / 3
_ALIKE = ["region", "tier", "forced_technology", "pinned_lot", "pinned_year"]
_ADDED = [
    *("population", "planned_population", "households", "added_households"),
    *("supplied_households", "new_connections", "schools", "clinics"),
    *("given_demand_kwh_year", "given_biomass_t_year"),
]


@dataclass(frozen=True)
class Shared:
    """The COMMUNITIES that are left, their LINKS, and the id of each joined place's `host`."""

    table: pd.DataFrame
    links: pd.DataFrame
    host: pd.Series
    notes: tuple[Notice, ...] = ()

    def new_ids(self, ids: Ints | pd.Series) -> Ints:
        """Replaces the ids of places that have joined a host."""
        at = self.host.index.get_indexer(pd.Index(ids))
        return np.where(at >= 0, np.append(self.host.to_numpy(), 0)[at], ids)


def site_usd(mini_grid: MiniGrid, money: Finance) -> float:
    """Returns the present cost that a mini-grid has whatever its size, and that sharing saves."""
    return mini_grid.fixed_cost + float(finance.level_value(mini_grid.staff_per_year, money))


def share_plants(
    communities: pd.DataFrame,
    loads: pd.DataFrame,
    prices: Prices,
    settings: CommunitySettings,
) -> Shared:
    """Joins each place to the larger neighbour with the shortest line, if it can pay for that.

    A place can pay the cost of the site that it saves, but no more than its homes save on home
    systems. `loads` are the LOADS.
    """
    rows = np.flatnonzero(_may_share(communities, settings))
    places = communities.iloc[rows]
    radius_m = 1000 * np.sqrt(built_up_km2(places, settings.distribution.homes_per_km2) / np.pi)
    guest, host, length_m = _pairs(places, loads, radius_m, settings.neighbours.max_distance_m)
    if len(guest):
        saving_usd = places["new_connections"].to_numpy() * prices.home_usd(places)
        # Where no home system can serve, a site of its own is all that a place could have had.
        saving_usd = np.nan_to_num(saving_usd * settings.neighbours.saving_share, nan=np.inf)
        chosen = _choose(guest, host, prices.wire.present_usd(length_m), saving_usd, places, prices)
        guest, host, length_m = guest[chosen], host[chosen], length_m[chosen]
    host_id = pd.Series(places.index[host], places.index[guest], dtype=np.int64)
    if not len(guest):
        return Shared(communities, LINKS.blank(), host_id)
    table = _joined(communities, host_id, settings)
    note = notice(
        "surroundings.shared_plants",
        setting="neighbours.max_distance_m",
        places=len(guest),
        households=places["households"].to_numpy()[guest].sum(),
    )
    links = _links(places.iloc[guest], table.loc[host_id.to_numpy()], length_m)
    return Shared(table, links, host_id, (note,))


def _may_share(communities: pd.DataFrame, settings: CommunitySettings) -> Bools:
    """Marks the places off the grid that a wire can serve. A DC network cannot reach so far.

    Coarse raster cells do not say where in them the people live.
    """
    rules, wires = settings.communities, settings.distribution
    has_ac = any(wires.systems[name].current == "ac" for name in wires.allowed_systems)
    wanted = settings.neighbours.max_distance_m and rules.merge_distance_m and rules.cells != "keep"
    may = ~communities["supplied"] & ~communities["forced_technology"].isin([STAND_ALONE])
    may &= (communities["new_connections"] > 0) | _has_plant(communities)
    may &= ~is_coarse(communities) | communities["mapped"]
    return may.to_numpy(bool) & ~is_outlying(communities) & bool(wanted and has_ac)


def _has_plant(places: pd.DataFrame) -> Bools:
    return places["supplied_by"].isin([MINI_GRID]).to_numpy(bool)


def _pairs(
    places: pd.DataFrame, loads: pd.DataFrame, radius_m: Floats, within_m: float
) -> tuple[Ints, Ints, Floats]:
    """Lists each possible guest and host, with the line's length: large guests and short first."""
    count, has_plant = len(places), _has_plant(places)
    if count < 2:
        return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64), np.zeros(0)
    xyz = geo.to_xyz(places["lon"], places["lat"])
    tree = cKDTree(xyz, balanced_tree=False, compact_nodes=False)
    apart_m, near = tree.query(xyz, _NEAREST + 1, distance_upper_bound=within_m)
    guest, host, apart_m = np.nonzero(near < count)[0], near[near < count], apart_m[near < count]

    rank = np.argsort(np.lexsort((places.index, -places["households"].to_numpy(), ~has_plant)))
    kind = places.groupby(_ALIKE, dropna=False, sort=False).ngroup().to_numpy()
    mapped = places["mapped"].to_numpy()
    # The schools, clinics and anchor loads of a place with a plant count as connected already.
    only_homes = (places["schools"] + places["clinics"] == 0).to_numpy()
    only_homes = only_homes & ~places.index.isin(loads["community_id"])
    suits = np.where(has_plant[host], only_homes[guest], mapped[guest] == mapped[host])
    suits &= (rank[host] < rank[guest]) & (kind[host] == kind[guest]) & ~has_plant[guest]
    guest, host = guest[suits], host[suits]
    length_m = np.maximum(apart_m[suits] - radius_m[host], 0)
    order = np.lexsort((rank[host], length_m, rank[guest]))
    return guest[order], host[order], length_m[order]


def _choose(
    guest: Ints,
    host: Ints,
    line_usd: Floats,
    saving_usd: Floats,
    places: pd.DataFrame,
    prices: Prices,
) -> Ints:
    """Picks pairs in their order, so that no host is a guest. Returns their positions.

    A group whose savings cannot nearly pay for its lines and one site would take home systems,
    and is left apart.
    """
    pays = np.flatnonzero(line_usd < np.minimum(saving_usd[guest], prices.site_usd))
    joined: dict[int, int] = {}
    for pair, one, other in zip(
        *(x.tolist() for x in (pays, guest[pays], host[pays])), strict=True
    ):
        if one not in joined and other not in joined:
            joined[one] = pair
    pairs = np.fromiter(joined.values(), dtype=np.int64)
    brought_usd = np.bincount(host[pairs], saving_usd[guest[pairs]] - line_usd[pairs], len(places))
    has_site = _has_plant(places) | (saving_usd + brought_usd >= _NEARLY * prices.site_usd)
    return pairs[has_site[host[pairs]]]


def _joined(
    communities: pd.DataFrame, host_id: pd.Series, settings: CommunitySettings
) -> pd.DataFrame:
    """Adds the guests to their hosts, which keep their ids, names, positions and other facts."""
    hosts = pd.Index(host_id.unique())
    parts = communities.loc[hosts.append(host_id.index)]
    group = np.concatenate([hosts, host_id])
    homes, has_area = parts["households"], parts["area_km2"] > 0
    amounts = parts[_ADDED].assign(
        urban=homes * parts["urban_share"],
        own_demand=homes * parts["given_demand_share"],
        area_km2=built_up_km2(parts, settings.distribution.homes_per_km2),
        areas=has_area.astype(int),
    )
    sums = amounts.groupby(group, sort=False).sum(min_count=1)
    found = sums[_ADDED].assign(
        urban_share=sums["urban"] / sums["households"],
        given_demand_share=sums["own_demand"] / sums["households"],
        area_km2=sums["area_km2"].where(sums["areas"] > 0),
        supplied_by=parts["supplied_by"].groupby(group).first(),
        merged_ids=_listed_ids(parts, group),
    )
    table = communities.drop(index=host_id.index)
    for name, values in found.items():
        table.loc[hosts, name] = values.astype(table[name].dtype)
    moved = table["parent_id"].isin(host_id.index).to_numpy(bool)
    table.loc[moved, "parent_id"] = host_id.loc[table.loc[moved, "parent_id"]].to_numpy()
    return table


def _listed_ids(parts: pd.DataFrame, group: Ints) -> pd.Series:
    """Lists the ids, or else the names, of each group's rows."""
    ids = ids_or_names(parts)
    known, listed = ids.notna().to_numpy(), dict[int, list[str]]()
    for host, one in zip(group[known].tolist(), ids[known].tolist(), strict=True):
        listed.setdefault(host, []).append(one)
    return pd.Series({host: "; ".join(names) for host, names in listed.items()}, dtype=object)


def _links(guests: pd.DataFrame, hosts: pd.DataFrame, length_m: Floats) -> pd.DataFrame:
    """Builds the LINKS, but for those of mapped villages, whose lines the router lays."""
    middle, end = (geo.to_xyz(places["lon"], places["lat"]) for places in (hosts, guests))
    apart_m = np.maximum(np.linalg.norm(end - middle, axis=1), _SHORTEST_LINK_M)
    from_lon, from_lat = geo.to_lonlat(end + (middle - end) * (length_m / apart_m)[:, None])
    columns = {
        "community_id": hosts.index.to_numpy(),
        "from_lon": from_lon,
        "from_lat": from_lat,
        "to_lon": geo.unwrap(guests["lon"].to_numpy(), from_lon),
        "to_lat": guests["lat"],
        "length_m": length_m,
        "share": guests["new_connections"].to_numpy() / hosts["new_connections"].to_numpy(),
    }
    links = LINKS.frame(columns)[(length_m >= _SHORTEST_LINK_M) & ~needs_routing(hosts)]
    return links.sort_values("community_id", kind="stable", ignore_index=True)
