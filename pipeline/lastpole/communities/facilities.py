"""Gives schools, clinics and other loads to their places. One near no place becomes a place."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools, Ints, stack
from lastpole.communities import places, surroundings
from lastpole.communities.buildings import has_figures, is_known
from lastpole.communities.tables import HOME, HOSPITAL, LOADS, is_outlying
from lastpole.geometry import geo
from lastpole.inputs.tables import FACILITIES, Layers
from lastpole.settings.sections.communities import CommunitySettings

_COUNTED = {"schools": ["school"], "clinics": ["clinic", HOSPITAL]}
# With more facilities than this outside the places' outline, and more than this share of all, the
# layer is taken to cover more ground than the study.
_FEW_OUTSIDE, _SMALL_SHARE_OUTSIDE = 20, 0.1


def add_facilities(
    rows: pd.DataFrame,
    layers: Layers,
    buildings: pd.DataFrame,
    place_of_cluster: Ints,
    first_number: int,
    settings: CommunitySettings,
) -> tuple[pd.DataFrame, pd.DataFrame, list[Notice]]:
    """Counts each place's schools and clinics; a count that it gives stands if it is higher.

    `buildings` are the BUILDING_LOADS. Returns the places, with the lone facilities numbered from
    `first_number`, the LOADS, and notes. A school or clinic of the facilities layer is among the
    LOADS only if it has figures of its own.
    """
    rules = settings.communities
    facilities, notes = _known(layers.facilities, settings)
    if facilities.empty and buildings.empty:
        return rows, LOADS.blank(), notes
    plain = facilities["kind"].isin(["school", "clinic"]).to_numpy(bool) & ~has_figures(facilities)
    beside = np.append(place_of_cluster, -1)[buildings["cluster"]]
    beside[is_outlying(rows)[beside] & (buildings["kind"] != HOME).to_numpy(bool)] = -1
    mapped = FACILITIES.frame({**FACILITIES.blank(buildings.index), **buildings})
    loads = stack(
        [
            facilities.assign(listed=~plain, place=-1, building=False),
            mapped.assign(listed=True, place=beside, building=True),
        ]
    ).sort_values(["lat", "lon", "kind", "kwh_year", "peak_kw"], ignore_index=True)
    near = surroundings.nearest_place(rows, loads, rules.facility_distance_m)
    place = np.where(loads["place"] < 0, near, loads["place"])

    lone = (place < 0) & rules.serve_lone_facilities
    lone &= ~_beyond_the_study(loads, lone, rows, rules.facility_distance_m)
    if lone.any():
        added = places.complete(places.from_facilities(loads[lone], first_number), rules)
        surroundings.add_regions(added, layers.boundaries)
        if layers.boundaries is None:
            nearest = surroundings.nearest_place(rows, added, np.inf)
            added["region"] = rows["region"].array.take(nearest, allow_fill=True)
        place[lone] = len(rows) + np.arange(len(added))
        rows = pd.concat([rows, added], ignore_index=True)
    if unserved := int(np.sum(place < 0)):
        if rules.serve_lone_facilities:
            notes.append(notice("surroundings.facilities_outside", count=unserved))
        else:
            setting = "communities.serve_lone_facilities"
            notes.append(
                notice("surroundings.facilities_unserved", setting=setting, count=unserved)
            )

    loads, place = loads[place >= 0], place[place >= 0]
    for column, kinds in _COUNTED.items():
        of_kind = loads["kind"].isin(kinds).to_numpy(bool)
        for layer in (loads["building"].to_numpy(), ~loads["building"].to_numpy()):
            count = np.bincount(place[of_kind & layer], minlength=len(rows))
            rows[column] = np.fmax(rows[column], count)
    loads = loads.assign(community_id=rows["number"].to_numpy()[place])
    return rows, LOADS.frame(loads[loads["listed"]].reset_index(drop=True)), notes


def _known(
    facilities: pd.DataFrame | None, settings: CommunitySettings
) -> tuple[pd.DataFrame, list[Notice]]:
    """Leaves out the facilities whose use is not known, and counts them in a note."""
    if facilities is None:
        return FACILITIES.blank(), []
    known = is_known(facilities, settings.loads)
    facilities = facilities.assign(kind=facilities["kind"].fillna("other"))
    if known.all():
        return facilities, []
    unknown = notice(
        "surroundings.unknown_facilities",
        np.sum(~known),
        column="kwh_year",
        file="facilities",
        kinds=list(facilities.loc[~known, "kind"].value_counts().index),
    )
    return facilities[known], [unknown]


def _beyond_the_study(
    loads: pd.DataFrame, lone: Bools, rows: pd.DataFrame, margin_m: float
) -> Bools:
    """Marks the `lone` loads outside the places' outline, if these are more than a few."""
    few = max(_FEW_OUTSIDE, _SMALL_SHARE_OUTSIDE * len(loads))
    if lone.sum() <= few:
        return np.zeros(len(loads), dtype=bool)
    corners = rows[["lon", "lat"]].to_numpy()
    outline = shapely.linestrings(np.vstack([corners, corners[:1]])).convex_hull
    outline = outline.buffer(margin_m / geo.METRES_PER_DEGREE)
    outside = lone & ~shapely.contains_xy(outline, loads["lon"], loads["lat"])
    return outside & (outside.sum() > few)
