"""Tells the planner what the plan of lines rests on, and how many connections depend on each."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lastpole.common.notes import Caution
from lastpole.common.schema import Bools
from lastpole.economics import grid_supply
from lastpole.economics.options import EXISTING_GRID, GRID_EXTENSION, TECHNOLOGIES
from lastpole.geometry import geo
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets
from lastpole.grid.choice import EXISTING, Choices
from lastpole.grid.planner import Obstacle

# A place that claims the grid, but lies farther than this from all that is given, is in doubt.
_DOUBTFUL_KM = 25.0


class Cautions:
    """The notes on one plan."""

    def __init__(self, choices: Choices, budgets: Budgets, access: GridAccess) -> None:
        self._choices, self._budgets, self._access = choices, budgets, access
        self._places, self._grid = budgets.communities, access.settings.grid
        lines = choices.connections.mv_lines
        self._first_lines = lines[lines["source"].notna()]

    def all(self) -> tuple[str, ...]:
        """Lists them, starting with the price and hours of the grid."""
        sources, ground = (self._headroom, self._far, self._abroad), (self._cable, self._heights)
        topics = (self._limits, *sources, *ground, self._forced)
        return (self._supply(), *(note for topic in topics for note in topic()))

    def _supply(self) -> str:
        grid = self._grid
        usd = grid_supply.generation_cost_per_kwh(grid, self._access.settings.finance)
        origin = "from the plant mix" if grid.plants else "as set"
        price = f"Grid energy costs ${usd:.3f}/kWh at the power stations ({origin}), and "
        hours = self._places["grid_hours"].fillna(grid.hours_per_day)
        if grid.availability == 1:
            return f"{price}the grid is taken to be always on."
        if grid.availability != "by_hours":
            return f"{price}the grid meets {grid.availability:.0%} of demand; {self._outages()}."
        if (hours == grid_supply.HOURS_PER_DAY).all():
            supply = "the grid is taken to be always on; set grid.hours_per_day if it is not"
        else:
            span = " to ".join(dict.fromkeys(f"{h:.3g}" for h in (hours.min(), hours.max())))
            path = "never improving"
            if grid.target_hours_per_day > hours.min():
                years = f"over {grid.improvement_years:g} years"
                path = f"assumed to rise to {grid.target_hours_per_day:g} {years}"
            supply = f"the grid is on for {span} hours a day, {path}; {self._outages()}"
        on_grid = self._choices.on_grid
        sentence = f"{price}{supply}. The plan puts {self._count(on_grid)} on it."
        return (
            self._caution(sentence, on_grid) if self._connections(on_grid) else f"{price}{supply}."
        )

    def _outages(self) -> str:
        return {
            "firmed": "its cost includes a backup that reaches the reliability target",
            "costed": f"the shortfall is costed at ${self._grid.shortfall_cost_per_kwh:.2f}/kWh",
            "unserved": "its LCOE counts only the energy that it delivers",
        }[self._grid.shortfall]

    def _limits(self) -> Iterator[str]:
        choices, obstacle = self._choices, self._choices.connections.obstacle
        cheaper = choices.grid["lcoe"].to_numpy() < self._budgets.off_grid_lcoe
        waiting = (choices.chosen != EXISTING) & (self._places["new_connections"].to_numpy() > 0)
        findings = {
            "No grid that can be joined is known, so that option is unavailable": (
                obstacle == Obstacle.NO_GRID
            ),
            "The grid would be cheaper, but lies beyond grid.max_reach_km": (
                cheaper & (obstacle == Obstacle.REACH) & ~choices.forced_off_grid
            ),
            "No option meets the limits set, so the row says stand_alone and has no costs": (
                waiting & np.isnan(choices.cost("lcoe"))
            ),
        }
        for finding, rows in findings.items():
            if rows.any():
                yield self._caution(f"{finding}, for {self._communities(rows)}.", rows)

    def _headroom(self) -> Iterator[str]:
        sources, first = self._choices.connections.sources, self._first_lines
        existing = self._access.sources
        modelled = sources[sources["headroom_basis"].isin(["modelled"])]
        if len(modelled) and existing.headroom.table["usd_per_kw"].any():
            fed = self._on(first[first["source_number"].isin(modelled["source_number"])])
            homes = existing.headroom.table["modelled"][existing.own_loads.tap_points["source"]]
            fed = fed | self._places.index.isin(existing.own_reinforcement_usd.index[homes])
            yield self._caution(
                f"The spare capacity is modelled at {len(modelled):,} of {len(sources):,} sources, "
                f"which feed {self._count(fed)} and need "
                f"${modelled['reinforcement_usd'].sum():,.0f} of reinforcement. Give headroom_kw "
                "in the grid layer where the utility knows it.",
                fed,
                weight=0.1,  # reinforcement is a small part of a connection's cost
            )

    def _far(self) -> Iterator[str]:
        supplied = self._places["supplied"].to_numpy()
        km = np.zeros(len(supplied))
        km[supplied] = self._access.sources.mapped_km(self._access.places[supplied])
        if (far := (km > _DOUBTFUL_KM) & np.isfinite(km)).any():
            first, farthest = self._first_lines, int(np.argmax(np.where(far, km, 0)))
            rows = far | self._on(first[first["source_community_id"].isin(self._places.index[far])])
            name = self._places["name"].iloc[farthest]
            name = f"community {self._places.index[farthest]}" if pd.isna(name) else name
            yield self._caution(
                f"{_number(far.sum(), 'supplied place lies', 'supplied places lie')} far from the "
                f"given grid (over {_DOUBTFUL_KM:g} km), such as {name}, {km[farthest]:.0f} km "
                f"away. The plan takes the grid to be there, for {self._count(rows)}. If the "
                "supply is a mini-grid or home systems, say so in a supplied_by column.",
                rows,
            )

    def _abroad(self) -> Iterator[str]:
        access = self._access
        if len(access.foreign):
            rows, reach_km = np.isfinite(self._budgets.budget_usd), self._grid.max_reach_km
            index = geo.LineIndex(access.foreign)
            lon, lat = access.places["lon"].to_numpy(), access.places["lat"].to_numpy()
            rows[rows] = index.is_within(lon[rows], lat[rows], reach_km * 1000)
            rows[rows] = (
                index.nearest(lon[rows], lat[rows]).distance_m < access.mv["km"][rows] * 1000
            )
            note = "Part of the grid layer lies abroad, across a border, and is no source"
            nearest = f"it would be the nearest one for {self._communities(rows)}"
            remedy = "Set grid.lines_abroad = true to allow it."
            yield self._caution(f"{note}; {nearest}. {remedy}", rows) if rows.any() else f"{note}."

    def _cable(self) -> Iterator[str]:
        lines = self._choices.connections.mv_lines
        if (km := lines["cable_km"].sum()) > 0:
            rows = self._on(lines[lines["cable_km"] > 0])
            factor = self._access.settings.routing.cable_factor
            yield self._caution(
                f"The plan lays {km:,.{1 if km >= 1 else 3}f} km of cable under the sea or a lake, "
                f"at an assumed {factor:g} times the price of a line "
                f"(routing.cable_factor), on feeders with {self._count(rows)}.",
                rows,
            )

    def _heights(self) -> Iterator[str]:
        lon, lat = self._places["lon"].to_numpy(), self._places["lat"].to_numpy()
        rows = self._choices.connections.connected & self._access.terrain.lacks_height(lon, lat)
        if rows.any():
            yield self._caution(
                f"The elevation raster has no data at {self._communities(rows)} that new lines "
                "reach. The lines there are priced as on flat ground.",
                rows,
            )

    def _forced(self) -> Iterator[str]:
        wanted = self._places["forced_technology"]
        if wanted.notna().any():
            names = np.where(np.array(TECHNOLOGIES) == EXISTING_GRID, GRID_EXTENSION, TECHNOLOGIES)
            missed = (wanted != names[self._choices.chosen]).to_numpy(bool, na_value=False)
            if (missed := missed & (self._budgets.load.sites["customers"].to_numpy() > 0)).any():
                yield self._caution(
                    f"The forced_technology cannot serve {self._communities(missed)} within the "
                    f"limits set, such as community {self._places.index[missed][0]}; the cheapest "
                    "option that can is planned.",
                    missed,
                )

    def _on(self, lines: pd.DataFrame) -> Bools:
        """Marks the communities on the feeders of some MV_LINES."""
        feeder = pd.Series(self._choices.connections.feeder)
        return feeder.isin(lines["feeder"].unique()).to_numpy(bool)

    def _connections(self, rows: Bools) -> int:
        return int(self._places["new_connections"].to_numpy()[rows].sum())

    def _count(self, rows: Bools) -> str:
        return _number(self._connections(rows), "new connection", "new connections")

    def _communities(self, rows: Bools) -> str:
        return f"{_number(rows.sum(), 'community', 'communities')} with {self._count(rows)}"

    def _caution(self, sentence: str, rows: Bools, weight: float = 1.0) -> Caution:
        size = self._places["population"].sum() / max(self._places["households"].sum(), 1)
        return Caution(sentence, weight * size * self._connections(rows))


def _number(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
