"""Moves homes that are not worth a wire out of their community, into one of their own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from lastpole.common.schema import stack
from lastpole.communities.homes.remote_homes import too_remote
from lastpole.communities.prices import Prices
from lastpole.communities.tables import (
    COMMUNITIES,
    HOME,
    OUTLYING,
    SCATTERED_NAME,
    Communities,
    needs_routing,
)
from lastpole.geometry import geo
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.distribution import Distribution

_COUNTS = ["added_households", "supplied_households"]
_SHARED = ["population", "planned_population", "given_demand_kwh_year", *_COUNTS]


def set_remote_homes_apart(
    work: Workspace, found: Communities, prices: Prices, rules: Distribution
) -> Communities:
    """Moves the mapped homes that are not worth a wire into communities of their own."""
    communities, homes = found.table, found.homes
    if not len(homes) or rules.connect_all:
        return found
    new_network = needs_routing(communities) & (communities["new_connections"] > 0)
    home_usd = pd.Series(prices.home_usd(communities), communities.index).where(new_network)

    def task(part: pd.DataFrame) -> tuple[object, ...]:
        village = part["community_id"]
        priced = part[["lon", "lat"]].assign(village=village, home_usd=village.map(home_usd))
        return priced, prices.wire, rules.max_remote_share

    remote = work.map(too_remote, map(task, homes), len(homes))
    moved, apart, offset = work.shelf(), [], _id_offset(found.last_id)
    for number, (part, saved) in enumerate(zip(homes, remote, strict=True)):
        which = saved.load()
        apart.append(part[which])
        part["community_id"] += offset * which
        moved.add(part, np.full(len(part), number))
    all_apart = stack(apart)
    communities, new_ids = set_apart(communities, summarise(all_apart), found.last_id)
    loads = move_loads(
        found.loads, all_apart.assign(community_id=all_apart["community_id"] + offset)
    )
    last_id = int(new_ids.to_numpy().max(initial=found.last_id))
    return replace(found, table=communities, homes=moved, loads=loads, last_id=last_id)


def _id_offset(last_id: int) -> int:
    """Gives the power of ten that remote homes add to their village's id.

    So a change to one village renumbers no other.
    """
    return 10 ** len(str(last_id))


def summarise(remote: pd.DataFrame) -> pd.DataFrame:
    """Counts remote HOMES by community, and gives the position of the most central one."""
    by_community = remote.groupby("community_id")
    centre = by_community[["lon", "lat"]].transform("mean")
    gap_m = geo.distance_m(remote["lon"], remote["lat"], centre["lon"], centre["lat"])
    central = remote.iloc[np.argsort(gap_m, kind="stable")].groupby("community_id").first()
    return central.assign(homes=by_community.size())


def set_apart(
    communities: pd.DataFrame, remote: pd.DataFrame, last_id: int
) -> tuple[pd.DataFrame, pd.Series]:
    """Adds a community for each row of the summary `remote`. Returns all, and the added ids.

    The homes take their share of the people, of growth and of any supply with them. Schools,
    clinics and anchor loads stay in the village, and so does a demand given for the whole site,
    but for the homes' share.
    """
    remote = remote.sort_index()
    parents, homes = communities.loc[remote.index], remote["homes"]
    share = homes / (parents["households"] - parents["added_households"])
    moved = parents[_SHARED].mul(share, axis=0)
    moved[_COUNTS] = np.rint(moved[_COUNTS]).astype(np.int64)
    moved["households"] = homes + moved["added_households"]
    moved["new_connections"] = moved["households"] - moved["supplied_households"]
    own = {
        "lon": remote["lon"],
        "lat": remote["lat"],
        "name": parents["name"] + SCATTERED_NAME,
        "origin": OUTLYING,
        "parent_id": parents.index,
        "merged_ids": None,
        "supplied_by": parents["supplied_by"].where(moved["supplied_households"] > 0),
        "forced_technology": None,
        "pinned_lot": None,
        "pinned_year": None,
        "area_km2": np.nan,
        "schools": 0,
        "clinics": 0,
    }
    new_ids = pd.Series(_id_offset(last_id) + remote.index, index=remote.index)
    outlying = parents.assign(**COMMUNITIES.frame({**parents, **moved, **own}, parents.index))
    villages = communities.copy()
    for name, amounts in moved.items():
        villages.loc[remote.index, name] -= amounts
    return pd.concat([villages, outlying.set_axis(pd.Index(new_ids, name="community_id"))]), new_ids


def move_loads(loads: pd.DataFrame, homes: pd.DataFrame) -> pd.DataFrame:
    """Gives the LOADS that are homes the community that some HOMES, at the same spots, have."""
    at_home = (loads["kind"] == HOME).to_numpy(dtype=bool)
    if not at_home.any():
        return loads
    by_spot = homes.groupby(["lon", "lat"])["community_id"].first()
    found = by_spot.reindex(pd.MultiIndex.from_frame(loads[["lon", "lat"]])).to_numpy()
    ids = np.where(at_home & ~np.isnan(found), found, loads["community_id"])
    return loads.assign(community_id=ids.astype(np.int64))
