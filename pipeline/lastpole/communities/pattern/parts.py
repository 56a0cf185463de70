"""Shares a settlement's people out among its cores and its scattered homes."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints, Table, real, whole
from lastpole.communities import places
from lastpole.communities.homes.clustering import tile_of
from lastpole.communities.settlements import merging
from lastpole.communities.tables import OUTLYING, SCATTERED_NAME
from lastpole.economics.options import STAND_ALONE
from lastpole.geometry import geo
from lastpole.inputs.tables import POSITION
from lastpole.settings.sections.communities import CommunityRules

SCATTERED = -1

# Homes that lie together, as buildings or a raster show them.
PATCHES = Table(
    **POSITION,
    core=whole("Core", "The cluster that they are in, or SCATTERED."),
    homes=real("Homes", "Counted, or modelled from a raster."),
    area_km2=real("Area (km2)", "Their share of the outline of their cluster."),
)

_PATCH_M, _SQUARE_BITS = 250, 36
_SHARED = ("population", "households", "demand_kwh_year", "given_biomass_t_year")
_OF_THE_MAIN_PART = ("schools", "clinics", "given_hydro_kw", "forced_technology")


def patches_of(homes: pd.DataFrame) -> pd.DataFrame:
    """Sums PATCHES of single homes into small squares, which are far fewer. Tiles stay apart."""
    lon, lat = homes["lon"].to_numpy(), homes["lat"].to_numpy()
    square = (tile_of(lon, lat) << _SQUARE_BITS) + places.square_of(lon, lat, _PATCH_M)
    return summed(homes.assign(square=square), "square").drop(columns="square")


def summed(patches: pd.DataFrame, by: str) -> pd.DataFrame:
    """Sums the PATCHES that have one `core` and one value in the column `by`."""
    x, y, z = geo.to_xyz(patches["lon"], patches["lat"]).T * patches["homes"].to_numpy()
    amounts = patches[[by, "core", "homes", "area_km2"]].assign(x=x, y=y, z=z)
    sums = amounts.groupby([by, "core"], as_index=False).sum()
    lon, lat = geo.to_lonlat(sums[["x", "y", "z"]].to_numpy() / sums[["homes"]].to_numpy())
    return sums.drop(columns=["x", "y", "z"]).assign(lon=lon, lat=lat)


def split(
    rows: pd.DataFrame,
    parts: pd.DataFrame,
    first_number: int,
    rules: CommunityRules,
    *,
    limited: bool = False,
) -> tuple[pd.DataFrame, Ints]:
    """Makes places of `parts`: PATCHES, each with the position of its settlement `row`.

    A row keeps its totals. Its main part, the largest core, keeps its number and name, and is the
    parent of its scattered part. Parts of one core are merged: if `limited`, only within the merge
    radius and their merge class. So are the scattered parts of one parent. Returns the places, and
    the position among them of each part.
    """
    order = np.lexsort((-parts["homes"], parts["core"] == SCATTERED, parts["row"]))
    parts = parts.iloc[order].reset_index(drop=True)
    row, scattered = parts["row"].to_numpy(), (parts["core"] == SCATTERED).to_numpy()
    rank = parts.groupby("row").cumcount().to_numpy()
    share = (parts["homes"] / parts.groupby("row")["homes"].transform("sum")).to_numpy()
    main = rank == 0

    new = rows.take(row).reset_index(drop=True)
    new["electrified_share"] = _supply(new, row, share)
    for name in _SHARED:
        new[name] = new[name] * share
    for name in _OF_THE_MAIN_PART:
        new[name] = new[name].where(main)
    new[["lon", "lat"]] = parts[["lon", "lat"]]
    new["area_km2"] = parts["area_km2"].where(~scattered & (parts["area_km2"] > 0))
    unwired = scattered & new["forced_technology"].isna().to_numpy()
    new["origin"] = new["origin"].mask(unwired, OUTLYING)
    new["urban"] = new["urban"].mask(scattered & new["urban"].isna(), 0.0)

    leader = _leaders(new, parts["core"].to_numpy(), main, rules, limited)
    child = np.flatnonzero(scattered & ~main)
    leader[child] = pd.Series(child).groupby(leader[child - rank[child]]).transform("first")
    merged, position = merging.combine(new, leader, rules)
    leaders = np.unique(leader)
    added = leaders[~main[leaders]]
    at, ending = position[added], pd.Series([f" ({n + 1})" for n in rank[added]], dtype="string")
    ending = ending.mask(scattered[added], SCATTERED_NAME)
    merged.loc[at, "name"] = (merged["name"].iloc[at].astype("string") + ending.array).array
    merged.loc[at, "number"] = first_number + np.arange(len(at))
    parent = merged["number"].to_numpy()[position[child - rank[child]]]
    merged.loc[position[child], "parent_id"] = parent
    return merged, position[np.argsort(order)]


def _supply(new: pd.DataFrame, row: Ints, share: Floats) -> Floats:
    """Gives a row's wired homes to its largest cores first. Home systems are spread evenly."""
    given = places.supplied_share(new)
    before = pd.Series(share).groupby(row).cumsum().to_numpy() - share
    filled = np.clip((given - before) / share, 0, 1).round(12)
    return np.where(new["supplied_by"].isin([STAND_ALONE]), given, filled)


def _leaders(
    new: pd.DataFrame, core: Ints, main: Bools, rules: CommunityRules, limited: bool
) -> Ints:
    """Finds the position of the part that each is merged into: a main part, where there is one."""
    leader, cores = np.arange(len(new)), np.flatnonzero(core != SCATTERED)
    group, radius_m = core[cores], np.inf
    if limited:
        kind = merging.merge_classes(new, rules)[cores]
        group, radius_m = group * (kind.max(initial=0) + 1) + kind, 1000.0 * rules.merge_radius_km
    order = np.lexsort((-places.people(new, rules)[cores], ~main[cores], group))
    cores = cores[order]
    xyz = geo.to_xyz(new["lon"], new["lat"])[cores]
    leader[cores] = cores[merging.split_chains(xyz, group[order], radius_m)]
    return leader
