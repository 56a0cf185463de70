"""Gives schools, clinics and other loads to their places. One near no place becomes a place."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools, Ints, stack
from lastpole.communities import places, surroundings
from lastpole.communities.homes.buildings import has_figures, is_known
from lastpole.communities.tables import HOME, HOSPITAL, LOADS, is_outlying
from lastpole.geometry import geo
from lastpole.inputs.tables import FACILITIES, Layers
from lastpole.settings.sections.communities import CommunitySettings

_COUNTED = {"schools": ["school"], "clinics": ["clinic", HOSPITAL]}
# A facility this far outside the places' outline is on ground that the study does not cover.
_BEYOND_THE_STUDY_M = 15_000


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
    lone[lone] = _within_the_study(loads[lone], rows, rules.facility_distance_m)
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


def _within_the_study(loads: pd.DataFrame, rows: pd.DataFrame, near_m: float) -> Bools:
    """Marks the loads within the outline of the places, or not far outside it."""
    if loads.empty or rows.empty:
        return np.ones(len(loads), dtype=bool)
    meridian = rows["lon"].iloc[0]
    corners = np.column_stack([geo.unwrap(rows["lon"].to_numpy(), meridian), rows["lat"]])
    outline = shapely.linestrings(np.vstack([corners, corners[:1]])).convex_hull
    outline = outline.buffer(max(near_m, _BEYOND_THE_STUDY_M) / geo.METRES_PER_DEGREE)
    return shapely.contains_xy(outline, geo.unwrap(loads["lon"].to_numpy(), meridian), loads["lat"])
