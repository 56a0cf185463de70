"""The figures that a study's report states, added up from the result's layers."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from lastpole.economics.options import (
    EXISTING_GRID,
    GRID_EXTENSION,
    MINI_GRID,
    STAND_ALONE,
    TECHNOLOGIES,
)
from lastpole.publish.result import Result

Row = dict[str, object]

NEAR_TIE = 0.1  # an `lcoe_margin` below this is within the error of most prices

_OPTIONAL_CRITERIA = {
    "density": ["area_km2"],
    "grid_distance": ["grid_distance_km"],
    "road_access": ["town_road_km", "road_distance_km"],
    "facilities": ["schools", "clinics"],
}
_OPTIONAL_COLUMNS = [column for columns in _OPTIONAL_CRITERIA.values() for column in columns]


class Group(NamedTuple):
    """Some communities: how many, and their new connections."""

    communities: int
    connections: int

    @classmethod
    def of(cls, places: pd.DataFrame) -> Group:
        """Counts some rows of `communities`."""
        return cls(len(places), int(places["new_connections"].sum()))


class Firmness(NamedTuple):
    """The near ties by technology, and the off-grid places that an always-on grid could reach."""

    near_ties: dict[str, Group]
    choosing: Group
    if_always_on: Group
    break_even_km: float
    break_even_reliable_km: float


def supplied_today(result: Result) -> dict[str, int]:
    """Counts the households that have supply, by its technology."""
    places = result.table("communities", ["supplied_by", "supplied_households"])
    homes = places.groupby("supplied_by")["supplied_households"].sum()
    sources = {EXISTING_GRID: "grid", MINI_GRID: MINI_GRID, STAND_ALONE: STAND_ALONE}
    return {name: int(homes[source]) for name, source in sources.items() if homes.get(source, 0)}


def firmness(result: Result) -> Firmness:
    """Finds how much of the plan is a near tie, and how much hangs on the grid's outages."""
    distances = ["own_line_km", "break_even_km", "break_even_reliable_km"]
    places = result.table(
        "communities", ["technology", "new_connections", "lcoe_margin", *distances]
    )
    places = places[~places["technology"].isin([EXISTING_GRID]) & (places["new_connections"] > 0)]
    close = places[places["lcoe_margin"].between(0, NEAR_TIE, inclusive="left")]
    near_ties = {name: close[close["technology"].isin([name])] for name in TECHNOLOGIES}
    line_km, today_km, reliable_km = (places[column] for column in distances)
    within_reach = (line_km > today_km) & (line_km <= reliable_km)
    return Firmness(
        near_ties={name: Group.of(rows) for name, rows in near_ties.items() if len(rows)},
        choosing=Group.of(places),
        if_always_on=Group.of(places[within_reach & ~places["technology"].isin([GRID_EXTENSION])]),
        break_even_km=_median_by_connection(today_km, places["new_connections"]),
        break_even_reliable_km=_median_by_connection(reliable_km, places["new_connections"]),
    )


def mini_grid_supply(result: Result) -> Row | None:
    """Describes the mini-grids' reliability as their customers would feel it."""
    columns = ["hours_without_supply", "worst_month", "worst_month_served_fraction"]
    plants = result.table("mini_grids", columns).dropna(subset="hours_without_supply")
    if plants.empty:
        return None
    months = plants["worst_month"].mode()
    return {
        "median_hours": plants["hours_without_supply"].median(),
        "most_hours": plants["hours_without_supply"].max(),
        "usual_month": int(months.iloc[0]) if len(months) else None,
        "median_served": plants["worst_month_served_fraction"].median(),
        "least_served": plants["worst_month_served_fraction"].min(),
    }


def ranking_weights(result: Result) -> dict[str, float]:
    """Lists the short list's weights, without those of criteria for which no site has data."""
    rules = result.settings.short_list
    sites = result.table("communities", ["community_id", *_OPTIONAL_COLUMNS])
    sites = sites[sites["community_id"].isin(result.table("mini_grids")["community_id"])]
    lacking = [
        name for name, of in _OPTIONAL_CRITERIA.items() if not (sites[of] > 0).any(axis=None)
    ]
    weights = {**rules.weights.model_dump(), **rules.column_weights}
    return {name: weight for name, weight in weights.items() if weight and name not in lacking}


def interconnected(result: Result) -> Row | None:
    """Adds up the interconnected mini-grids that save money; None if none was sized."""
    plants = result.table("interconnected")
    if plants.empty:
        return None
    paying = plants[plants["saving_usd_year"] > 0]
    amounts = ["customers", "capex_usd", "planned_usd", "extra_usd", "saving_usd_year"]
    return {"sized": len(plants), "paying": len(paying), **paying[amounts].sum()}


def overrides(result: Result) -> Row | None:
    """Gives what the planner's forced choices add to the least-cost plan; None without any."""
    npc_usd, capex_usd = (result.facts.get(f"overrides_{cost}_usd") for cost in ("npc", "capex"))
    if npc_usd is None or capex_usd is None:
        return None
    places = result.table("communities", ["least_cost_technology", "new_connections"])
    changed = Group.of(places.dropna())
    return {"npc_usd": float(npc_usd), "capex_usd": float(capex_usd), "changed": changed}


def _median_by_connection(values: pd.Series, connections: pd.Series) -> float:
    ordered = values.dropna().sort_values()
    if ordered.empty:
        return float("nan")
    passed = connections[ordered.index].cumsum()
    return float(ordered.iloc[passed.searchsorted(passed.iloc[-1] / 2)])
