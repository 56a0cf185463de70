"""Finds what the plan of lines rests on, and how many connections depend on each thing."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools
from lastpole.geometry import geo
from lastpole.grid.access import GridAccess
from lastpole.grid.budgets import Budgets
from lastpole.grid.tables import GridOption

# A place that claims the grid, but lies farther than this from all that is given, is in doubt.
_DOUBTFUL_KM = 25.0


def of_lines(option: GridOption, budgets: Budgets, access: GridAccess) -> tuple[Notice, ...]:
    """Lists the notices on the sources of new lines, and on the ground that they cross."""
    topics = _Topics(option, budgets, access)
    sources = (topics.headroom, topics.far_supply, topics.abroad, topics.unknown_voltage)
    return tuple(found for topic in (*sources, topics.cable, topics.heights) for found in topic())


class _Topics:
    def __init__(self, option: GridOption, budgets: Budgets, access: GridAccess) -> None:
        self._option, self._budgets, self._access = option, budgets, access
        self._places = budgets.communities
        self._first_lines = option.mv_lines[option.mv_lines["source"].notna()]

    def headroom(self) -> Iterator[Notice]:
        sources, first, existing = self._option.sources, self._first_lines, self._access.sources
        modelled = sources[sources["headroom_basis"].isin(["modelled"])]
        if len(modelled) and existing.headroom.table["usd_per_kw"].any():
            fed = self._on(first[first["source_number"].isin(modelled["source_number"])])
            homes = existing.headroom.table["modelled"][existing.own_loads.tap_points["source"]]
            fed = fed | self._places.index.isin(existing.own_reinforcement_usd.index[homes])
            yield notice(
                "grid.headroom_modelled",
                self._connections(fed),
                column="headroom_kw",
                file="grid",
                modelled=len(modelled),
                sources=len(sources),
                usd=modelled["reinforcement_usd"].sum(),
            )

    def far_supply(self) -> Iterator[Notice]:
        supplied = self._places["supplied"].to_numpy()
        km = np.zeros(len(supplied))
        km[supplied] = self._access.sources.mapped_km(self._access.places[supplied])
        if (far := (km > _DOUBTFUL_KM) & np.isfinite(km)).any():
            first, farthest = self._first_lines, int(np.argmax(np.where(far, km, 0)))
            rows = far | self._on(first[first["source_community_id"].isin(self._places.index[far])])
            name = self._places["name"].iloc[farthest]
            yield notice(
                "grid.far_supply",
                self._connections(rows),
                column="supplied_by",
                file="settlements",
                places=far.sum(),
                over_km=_DOUBTFUL_KM,
                farthest=f"no. {self._places.index[farthest]}" if pd.isna(name) else name,
                km=km[farthest],
            )

    def abroad(self) -> Iterator[Notice]:
        access = self._access
        if not len(access.foreign):
            return
        rows, reach_km = np.isfinite(self._budgets.budget_usd), access.settings.grid.max_reach_km
        index = geo.LineIndex(access.foreign)
        lon, lat = access.places["lon"].to_numpy(), access.places["lat"].to_numpy()
        rows[rows] = index.is_within(lon[rows], lat[rows], reach_km * 1000)
        rows[rows] = index.nearest(lon[rows], lat[rows]).distance_m < access.mv["km"][rows] * 1000
        code = "grid.nearest_abroad" if rows.any() else "grid.abroad"
        setting = "grid.lines_abroad"
        yield notice(code, self._connections(rows), setting=setting, communities=rows.sum())

    def unknown_voltage(self) -> Iterator[Notice]:
        """Counts the communities that could pay for a small tap, were the voltage low enough."""
        access = self._access
        rows = access.unknown_hv & ~self._option.connections["connected"].to_numpy()
        lowest = access.hv[rows]
        lowest["kv"] = 0
        tap_usd, as_assumed_usd = map(access.catalogue.cheapest_tap_usd, (lowest, access.hv[rows]))
        usd = tap_usd + lowest["km"] * access.catalogue.usd_per_km
        rows[rows] = (tap_usd < as_assumed_usd) & (usd < self._budgets.budget_usd[rows])
        if rows.any():
            count, column = self._connections(rows), "voltage_kv"
            yield notice(
                "grid.unknown_voltage", count, column=column, file="grid", communities=rows.sum()
            )

    def cable(self) -> Iterator[Notice]:
        lines = self._option.mv_lines
        if (km := lines["cable_km"].sum()) > 0:
            yield notice(
                "grid.cable",
                self._connections(self._on(lines[lines["cable_km"] > 0])),
                setting="routing.cable_factor",
                km=km,
                factor=self._access.settings.routing.cable_factor,
            )

    def heights(self) -> Iterator[Notice]:
        lon, lat = self._places["lon"].to_numpy(), self._places["lat"].to_numpy()
        connected = self._option.connections["connected"].to_numpy()
        if (rows := connected & self._access.terrain.lacks_height(lon, lat)).any():
            count = self._connections(rows)
            yield notice("grid.no_heights", count, file="elevation", communities=rows.sum())

    def _on(self, lines: pd.DataFrame) -> Bools:
        """Marks the communities on the feeders of some MV_LINES."""
        feeders = pa.array(self._option.connections["feeder"]), pa.array(lines["feeder"])
        return np.asarray(pc.is_in(*feeders))  # pandas would go through the names one by one

    def _connections(self, rows: Bools) -> int:
        return int(self._places["new_connections"].to_numpy()[rows].sum())
