"""Turns places into communities: with their facilities, supply, roads and growth."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, Ints
from lastpole.communities import corrections, facilities, supply, surroundings
from lastpole.communities.forming import Places
from lastpole.communities.pattern import assumed
from lastpole.communities.regions import StudyArea, in_study
from lastpole.communities.roads.distance import to_nearest_town
from lastpole.communities.tables import COMMUNITIES, FACILITY
from lastpole.economics import grid_supply
from lastpole.inputs.layers.regions import regional_grid_hours
from lastpole.inputs.tables import Layers
from lastpole.runtime.threads import meanwhile
from lastpole.settings.sections.communities import CommunitySettings
from lastpole.settings.sections.timeline import Timeline


@dataclass(frozen=True)
class NumberedCommunities:
    """The COMMUNITIES of the study, their LOADS, and the supplied ones `outside` its region.

    `community_of` holds each cluster's `community_id`. Places keep their numbers, and those added
    here follow, up to `last_id`.
    """

    communities: pd.DataFrame
    loads: pd.DataFrame
    outside: pd.DataFrame
    community_of: Ints
    last_id: int
    notes: tuple[Notice, ...]


def number_communities(
    layers: Layers,
    formed: Places,
    building_loads: pd.DataFrame,
    area: StudyArea | None,
    settings: CommunitySettings,
) -> NumberedCommunities:
    """Puts every person of the layers in exactly one community, and gives each an id."""
    layers = layers if area is None else _near(layers, area)
    place_of, notes, last_id = formed.place_of, list(formed.notes), formed.last_number
    rows, removed = corrections.of_places(
        formed.rows, layers, last_id + 1, settings.communities, area is None
    )
    last_id = int(rows["number"].to_numpy().max(initial=last_id))
    inhabited = len(rows)
    rows, loads, said = facilities.add_facilities(
        rows, layers, building_loads, place_of, last_id + 1, settings
    )
    notes += said + supply.add_supply(rows, _homes(rows), layers.mini_grids, settings.communities)
    ids = rows["number"].to_numpy()
    rows.index, order = pd.Index(ids, name="community_id"), np.argsort(ids, kind="stable")

    inside, said = in_study(rows, layers.boundaries, area)
    notes += said
    kept = ~np.append(removed, np.zeros(len(rows) - inhabited, dtype=bool))
    inside, beyond = inside & kept, ~inside & kept & rows["supplied"].to_numpy()
    chosen, outside = rows.take(order[inside[order]]), rows.take(order[beyond[order]])
    to_roads = chosen[["lon", "lat", "given_road_km"]].copy(), copy(layers.roads)
    with meanwhile(surroundings.road_distance_km, *to_roads) as road_km:
        chosen["town_road_km"], said = to_nearest_town(chosen, rows, layers.roads, settings.roads)
    chosen["road_distance_km"] = road_km.result()
    outside["road_distance_km"] = outside["given_road_km"]
    outside["town_road_km"], notes = np.nan, notes + said
    communities = _finish(chosen, layers, settings)
    notes += supply.doubtful_grid_caution(chosen, communities)
    notes += grid_supply.misspelt_regions(communities, settings.grid)
    notes += assumed.notices(communities, formed.smoothed, settings.communities)
    return NumberedCommunities(
        communities=communities,
        loads=loads[loads["community_id"].isin(chosen.index)].reset_index(drop=True),
        outside=_finish(outside, layers, settings),
        community_of=ids[place_of],
        last_id=last_id + len(rows) - inhabited,
        notes=(*notes, *_notes(chosen, communities, settings.timeline)),
    )


def _near(layers: Layers, area: StudyArea) -> Layers:
    """Leaves out the facilities and mini-grids that cannot bear on a region."""
    points = {"facilities": layers.facilities, "mini_grids": layers.mini_grids}
    return replace(layers, **{k: t[area.is_near(t)] for k, t in points.items() if t is not None})


def _homes(rows: pd.DataFrame) -> Floats:
    """Counts whole households today. Any place with people has at least one."""
    return np.maximum(np.rint(rows["households"].to_numpy()), rows["households"].to_numpy() > 0)


def _growth(urban_share: Floats, timeline: Timeline) -> Floats:
    """Computes what each place's population is multiplied by, up to the target year."""
    rural = (1 + timeline.rural_growth_per_year) ** timeline.years_of_growth
    urban = (1 + timeline.urban_growth_per_year) ** timeline.years_of_growth
    return rural + urban_share * (urban - rural)


def _finish(rows: pd.DataFrame, layers: Layers, settings: CommunitySettings) -> pd.DataFrame:
    """Turns places into COMMUNITIES, followed by the columns that are passed through."""
    growth, today = _growth(rows["urban_share"].to_numpy(), settings.timeline), _homes(rows)
    households = np.maximum(np.rint(rows["households"].to_numpy() * growth), today)
    given_hours = rows["grid_hours"].to_numpy()
    given_hours = np.where(
        np.isnan(given_hours), regional_grid_hours(rows, layers.grid_hours), given_hours
    )
    derived = {
        "planned_population": rows["population"] * growth,
        "parent_id": rows["parent_id"].where(rows["parent_id"].isin(rows.index)),
        "households": households,
        "added_households": households - today,
        "new_connections": households - rows["supplied_households"],
        "grid_hours": grid_supply.hours_today(given_hours, rows["region"], settings.grid),
        "urban": rows["urban_share"] >= 0.5,
        "given_demand_kwh_year": rows["demand_kwh_year"],
        "schools": np.rint(rows["schools"].fillna(0)),
        "clinics": np.rint(rows["clinics"].fillna(0)),
    }
    unset = dict.fromkeys(["pinned_lot", "pinned_year"])
    table = COMMUNITIES.frame({**unset, **rows, **derived}, rows.index)
    for name in layers.kept_columns:
        table[name] = rows[name]
    return table


def _notes(rows: pd.DataFrame, communities: pd.DataFrame, timeline: Timeline) -> list[Notice]:
    households = rows["households"].to_numpy()
    notes = []
    if tiny := np.sum((households > 0) & (households < 0.5)):
        notes.append(notice("communities.tiny", places=tiny))
    if lone := np.sum(rows["origin"] == FACILITY):
        setting = "communities.facility_distance_m"
        notes.append(notice("communities.lone_facilities", setting=setting, facilities=lone))
    if added := communities["added_households"].sum():
        notes.append(
            notice(
                "communities.growth",
                added,
                setting="timeline.base_year",
                base_year=timeline.base_year,
                target_year=timeline.target_year,
            )
        )
    return notes
