"""Models how much more load each source can take, and what reinforcing it costs."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints, Quantity
from lastpole.electrical.wiring import nominal_drop
from lastpole.geometry import geo
from lastpole.grid import grid_costs
from lastpole.grid.records import Record, Records
from lastpole.settings.sections.extension import ExtensionSettings

# `headroom_kw` is what the remaining homes of supplied places leave of the whole, and `added_kw` is
# the feeders' load. `usd_per_kw` is the present cost of each kW beyond the headroom.
SOURCE = np.dtype(
    [
        ("whole_headroom_kw", "f8"),
        ("headroom_kw", "f8"),
        ("usd_per_kw", "f8"),
        ("added_kw", "f8"),
        ("modelled", "?"),
    ],
    align=True,
)
UNLIMITED = 0  # the source behind a high-voltage tap, which only the tap's own rating limits

# Mapped lines of one voltage in a square of this side are one source, however the file cuts them.
_STRETCH_DEGREES = 0.25


def reinforcement_usd(source: Record | Records, added_kw: Quantity) -> Quantity:
    """Prices the reinforcement for a source's whole added load. Numba can compile it too."""
    return source["usd_per_kw"] * np.maximum(added_kw - source["headroom_kw"], 0.0)


def extra_usd(sources: Records, more_kw: Quantity) -> Floats:
    """Prices the further reinforcement that more load on each source would need."""
    kw = sources["added_kw"]
    return np.subtract(reinforcement_usd(sources, kw + more_kw), reinforcement_usd(sources, kw))


class Headroom:
    """The study's sources: a SOURCE `table` that grows as tap points name them."""

    def __init__(self, substations: pd.DataFrame, settings: ExtensionSettings) -> None:
        """`substations` are GRID rows. Their own sources are `of_substations`."""
        self._settings = settings
        self.table: Records = np.array([(np.inf, np.inf, 0, 0, False)], dtype=SOURCE)
        self._stretches = pd.Series(dtype=np.int32, index=pd.Index([], dtype=np.int64))
        spots = shapely.centroid(substations["geometry"].to_numpy())
        self._substations = cKDTree(geo.to_xyz(shapely.get_x(spots), shapely.get_y(spots)))
        given_kw = substations["headroom_kw"].to_numpy()
        feeder_kw = self._line_headroom_kw(substations["mv_kv"].to_numpy(), 0.0)
        headroom_kw = np.where(np.isnan(given_kw), feeder_kw, given_kw)
        self.of_substations = self._add(headroom_kw, 0.0, modelled=np.isnan(given_kw))

    def of_given(self, rows: pd.DataFrame) -> Ints:
        """Adds GRID rows whose `headroom_kw` is given. Pieces that share a name share it."""
        name = rows["name"].fillna(pd.Series(np.arange(len(rows)), rows.index).map("#{}".format))
        same = pd.DataFrame({"name": name, "kw": rows["headroom_kw"]}).groupby(["name", "kw"])
        _, first, group = np.unique(same.ngroup(), return_index=True, return_inverse=True)
        spots = shapely.point_on_surface(rows["geometry"].to_numpy()[first])
        km, _ = self._to_substation(shapely.get_x(spots), shapely.get_y(spots))
        return self._add(rows["headroom_kw"].to_numpy()[first], km, modelled=False)[group]

    def of_stretches(
        self, lon: Floats, lat: Floats, kv: Quantity, substation_km: Floats | None = None
    ) -> Ints:
        """Finds the source of spots on MV lines that give no headroom of their own.

        It is the nearest substation, if that gives one, or else the stretch of line. A table's
        `substation_km` counts where it is less than the mapped distance.
        """
        east, north = (np.floor((x + 360) / _STRETCH_DEGREES).astype(np.int64) for x in (lon, lat))
        key = (east << 40) + (north << 20) + np.rint(np.multiply(kv, 10)).astype(np.int64)
        stretch, keys = pd.factorize(key, sort=True)
        fresh = ~np.isin(keys, self._stretches.index)
        lon, lat = (
            ((x & 0xFFFFF) + 0.5) * _STRETCH_DEGREES - 360 for x in (keys >> 40, keys >> 20)
        )
        km, substation = self._to_substation(lon[fresh], lat[fresh])
        if substation_km is not None:
            km = np.fmin(km, pd.Series(substation_km).groupby(stretch).median().to_numpy()[fresh])
        sources = self._add(self._line_headroom_kw((keys[fresh] & 0xFFFFF) / 10, km), km)
        fed = (substation != UNLIMITED) & ~self.table["modelled"][substation]
        found = pd.Series(np.where(fed, substation, sources), keys[fresh])
        self._stretches = pd.concat([self._stretches, found])
        return self._stretches.loc[keys].to_numpy()[stretch]

    def of_communities(self, supplied: pd.DataFrame) -> Ints:
        """Adds supplied communities, whose headroom grows with the homes that have supply."""
        grid = self._settings.grid
        km, _ = self._to_substation(supplied["lon"].to_numpy(), supplied["lat"].to_numpy())
        by_size_kw = supplied["supplied_households"].to_numpy() * grid.headroom_kw_per_household
        return self._add(np.minimum(by_size_kw, self._line_headroom_kw(grid.source_kv, km)), km)

    def take(self, source: Ints, kw: Floats) -> Floats:
        """Gives headroom to loads that need no feeder, and prices each one's part of the rest."""
        total_kw = np.bincount(source, kw, len(self.table)).astype(float)
        usd = reinforcement_usd(self.table, total_kw) / np.maximum(total_kw, 1e-12)
        self.table["headroom_kw"] = np.maximum(self.table["headroom_kw"] - total_kw, 0)
        return usd[source] * kw

    def _to_substation(self, lon: Floats, lat: Floats) -> tuple[Floats, Ints]:
        """Finds the distance (km) to the nearest substation and its source; UNLIMITED if none."""
        farthest_km = self._settings.grid.max_substation_km
        if not self._substations.n:
            return np.full(len(lon), farthest_km), np.full(len(lon), UNLIMITED)
        metres, which = self._substations.query(geo.to_xyz(lon, lat))
        source = np.where(metres / 1000 <= farthest_km, self.of_substations[which], UNLIMITED)
        return np.minimum(metres / 1000, farthest_km), source

    def _line_headroom_kw(self, kv: Quantity, substation_km: Quantity) -> Floats:
        """Takes the spare share of what the lightest line carries so far, by current and drop."""
        grid, conductors = self._settings.grid, self._settings.mv.conductors.values()
        wire = min(conductors, key=lambda conductor: conductor.cost_factor)
        ohm = np.hypot(wire.resistance_ohm_per_km, wire.reactance_ohm_per_km) * substation_km
        drop = nominal_drop(grid.max_voltage_drop_pct / 100)
        by_drop_kva = drop * 1000 * np.square(kv) / np.maximum(ohm, 1e-9)
        kva = np.minimum(np.sqrt(3) * kv * wire.ampacity_a, by_drop_kva)
        return grid.spare_share * grid.power_factor * kva

    def _add(
        self, headroom_kw: Floats, substation_km: Quantity, modelled: Bools | bool = True
    ) -> Ints:
        grid, first = self._settings.grid, len(self.table)
        line_usd = substation_km * grid.mv_cost_per_km * grid.reinforcement_lines_per_mw / 1000
        rows = np.zeros(len(headroom_kw), dtype=SOURCE)
        rows["whole_headroom_kw"] = rows["headroom_kw"] = headroom_kw
        rows["modelled"] = modelled
        rows["usd_per_kw"] = grid.substation_cost_per_kw + line_usd
        rows["usd_per_kw"] *= grid_costs.lifetime_per_dollar(self._settings)
        self.table = np.concatenate([self.table, rows], dtype=SOURCE)
        return np.arange(first, len(self.table))
