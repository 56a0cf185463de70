"""Places: settlement rows, clusters and lone facilities in one form, before they are communities.

A place has the SETTLEMENTS columns, any that are passed through, and those of `_OWN`. Once it is
complete, it has both people and households, and an `urban_share`.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints, Table, first_text, whole
from lastpole.communities.homes.clustering import tile_of
from lastpole.communities.tables import (
    CLUSTER,
    COMMUNITIES,
    FACILITY,
    FROM_BUILDINGS,
    OUTLYING,
    SETTLEMENT,
)
from lastpole.geometry import geo
from lastpole.inputs.tables import SETTLEMENTS
from lastpole.settings.sections.communities import CommunityRules

_ROUNDS = 5
_OWN = Table(
    number=whole("Number", "The `community_id` that it will have."),
    **{
        name: COMMUNITIES[name]
        for name in (
            *("origin", "mapped", "merged_ids", "given_demand_share", "parent_id", "pattern_from"),
        )
    },
)


def from_settlements(settlements: pd.DataFrame, wanted: Bools | None = None) -> pd.DataFrame:
    """Makes places of the `wanted` settlement rows, numbered from 1 among all of them.

    They keep their index.
    """
    return _numbered(settlements, SETTLEMENT, 1, wanted)


def from_clusters(clusters: pd.DataFrame, first_number: int, connect_all: bool) -> pd.DataFrame:
    """Makes places of clusters, a household to a home. With `connect_all`, outliers get wires."""
    known = {
        "lon": clusters["lon"],
        "lat": clusters["lat"],
        "households": clusters["homes"],
        "electrified_share": clusters["supplied_homes"] / clusters["homes"],
        "area_km2": clusters["area_km2"].where(clusters["area_km2"] > 0),
    }
    rows = SETTLEMENTS.frame({**SETTLEMENTS.blank(clusters.index), **known})
    rows = _numbered(rows, CLUSTER, first_number).sort_index().assign(mapped=True)
    rows["pattern_from"] = rows["pattern_from"].fillna(FROM_BUILDINGS)
    rows.loc[clusters["outlier"].to_numpy() & (not connect_all), "origin"] = OUTLYING
    return rows


def from_facilities(facilities: pd.DataFrame, first_number: int) -> pd.DataFrame:
    """Makes a place with no people of each facility."""
    known = {**facilities[["lon", "lat", "name"]], "population": 0, "households": 0}
    rows = SETTLEMENTS.frame({**SETTLEMENTS.blank(facilities.index), **known})
    return _numbered(rows, FACILITY, first_number).sort_index()


def complete(rows: pd.DataFrame, rules: CommunityRules) -> pd.DataFrame:
    """Fills in `urban_share`, and the households from the people or the people from them."""
    given, population = rows["urban"].to_numpy(), people(rows, rules)
    # Where only households are given, the population and the household size depend on each other.
    circular = rules.urban_transition > 1 and rows["population"].isna().any()
    for _ in range(_ROUNDS if circular else 1):
        urban = np.where(np.isnan(given), urban_share(population, rules), given)
        homes_each = urban / rules.urban_household_size + (1 - urban) / rules.rural_household_size
        size = (1 / homes_each).round(9)
        population = rows["population"].fillna(rows["households"] * size).to_numpy()
    rows["population"] = population
    rows["households"] = rows["households"].fillna(rows["population"] / size)
    rows["urban_share"] = urban if rules.urban_transition > 1 else 1.0 * (urban >= 0.5)
    return rows


def people(rows: pd.DataFrame, rules: CommunityRules) -> Floats:
    """Gives each row's population, or else that of its households at the rural size."""
    return rows["population"].fillna(rows["households"] * rules.rural_household_size).to_numpy()


def homes(rows: pd.DataFrame, rules: CommunityRules) -> Floats:
    """Gives each row's households, or else those of its population at the rural size."""
    return rows["households"].fillna(rows["population"] / rules.rural_household_size).to_numpy()


def supplied_share(rows: pd.DataFrame) -> Floats:
    """Gives each row's share with supply. One that names a source but no share is all supplied."""
    return rows["electrified_share"].fillna(rows["supplied_by"].notna() * 1.0).to_numpy()


def ids_or_names(rows: pd.DataFrame) -> pd.Series:
    """Gives the ids of the rows that each place was merged from, or else its own id or name."""
    return first_text(rows["merged_ids"], rows["source_id"], rows["name"])


def neighbours_per_km2(rules: CommunityRules) -> float:
    """Gives the density from which evenly spread homes have enough neighbours for a cluster."""
    return rules.cluster_min_homes / (np.pi * (rules.cluster_distance_m / 1000) ** 2)


def square_of(lon: Floats, lat: Floats, width_m: float) -> Ints:
    """Numbers the squares of a worldwide lattice in which points lie."""
    step = width_m / geo.METRES_PER_DEGREE
    row = np.floor(lat / step)
    column = np.floor(lon * np.cos(np.radians((row + 0.5) * step)) / step)
    return (row * np.ceil(400 / step) + column).astype(np.int64)


def urban_share(population: Floats, rules: CommunityRules) -> Floats:
    """Computes how urban places are, from 0 to 1: linear in the logarithm of their population."""
    if rules.urban_transition == 1:
        return 1.0 * (population >= rules.urban_population)
    above = np.log(np.maximum(population, 1e-9) / rules.urban_population)
    return np.clip(0.5 + above / (2 * np.log(rules.urban_transition)), 0, 1)


def radius_m(rows: pd.DataFrame) -> Floats:
    """Gives the radius of a circle of each row's area; 0 where the area is unknown."""
    return 1000 * np.sqrt(rows["area_km2"].fillna(0).to_numpy() / np.pi)


def _numbered(
    rows: pd.DataFrame, origin: str, first_number: int, wanted: Bools | None = None
) -> pd.DataFrame:
    """Sorts and numbers rows by position, tile by tile, so that a file's order has no say."""
    lon, lat = rows["lon"].to_numpy(), rows["lat"].to_numpy()
    keys = [lon, lat, tile_of(lon, lat)]
    order = np.lexsort(keys)
    if ((np.diff(lon[order]) == 0) & (np.diff(lat[order]) == 0)).any():
        tied = np.flatnonzero(rows.duplicated(["lon", "lat"], keep=False))
        by_content = rows.iloc[tied].set_axis(tied).sort_values(list(rows)).index
        rank = np.zeros(len(rows), dtype=np.int64)
        rank[by_content] = np.arange(len(tied))
        order = np.lexsort([rank, *keys])
    kept = np.arange(len(rows)) if wanted is None else np.flatnonzero(wanted[order])
    rows = rows.take(order[kept])
    own = {"number": first_number + kept, "origin": origin, "mapped": False}
    own |= dict.fromkeys(["merged_ids", "parent_id", "pattern_from"])
    own["given_demand_share"] = np.where(rows["demand_kwh_year"].notna(), 1.0, np.nan)
    return pd.DataFrame({**rows, **_OWN.frame(own, rows.index)}, copy=False)
