"""Finds each community's way to the grid: its nearest sources, and the ground in between."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Ints, stack
from lastpole.economics.options import MINI_GRID, STAND_ALONE
from lastpole.geometry import geo
from lastpole.grid import catalogue
from lastpole.grid.budgets import Budgets
from lastpole.grid.records import Records
from lastpole.grid.sources import abroad
from lastpole.grid.sources.nearest import GridSources
from lastpole.grid.sources.tap_points import no_tap_points
from lastpole.grid.terrain.surface import Terrain
from lastpole.inputs.tables import GRID, Layers
from lastpole.settings.sections.extension import ExtensionSettings

# Routes may stray this far outside the communities and their sources.
_MARGIN_DEGREES = 0.2
GIVEN_KM = ["given_grid_km", "given_planned_grid_km", "given_hv_km", "given_substation_km"]


class GridAccess:
    """What every plan of one study shares, whatever its budgets.

    `mv` and `hv` are each community's nearest TAP_POINTs; `hv` only where it could be the cheaper
    way, and `unknown_hv` marks those whose voltage is assumed. `foreign` holds the shapes of the
    grid layer that are left out because they lie abroad.
    """

    def __init__(
        self, budgets: Budgets, outside: pd.DataFrame, layers: Layers, settings: ExtensionSettings
    ) -> None:
        self.settings, self.catalogue = settings, catalogue.read(budgets.load, settings)
        self.places = places = budgets.communities[["lon", "lat", *GIVEN_KM]]
        layer = GRID.blank() if layers.grid is None else layers.grid
        self.foreign: geo.Geometries = np.empty(0, dtype=object)
        if not settings.grid.lines_abroad:
            layer, self.foreign = abroad.split(layer, places)
        self.sources = GridSources(layer, _supplied(budgets, outside), settings)
        today = self.sources.today(places)
        km = np.fmin(today["km"], places["given_grid_km"].to_numpy())
        self.grid_distance_km = np.where(np.isfinite(km), km, np.nan)
        self.mv = self._as_catalogued(self.sources.with_planned(places, today))
        self.hv = self._high_voltage(budgets)
        # A line of unknown voltage may be of the highest that a new substation can be joined to.
        self.unknown_hv = np.isnan(self.hv["kv"]) & np.isfinite(self.hv["km"])
        self.hv["kv"][np.isnan(self.hv["kv"])] = settings.mv.substation.max_line_kv
        self.terrain = self._terrain(layers)

    def nearest(self, spots: pd.DataFrame) -> Records:
        """Finds the nearest MV TAP_POINT of other points than the communities."""
        return self._as_catalogued(self.sources.with_planned(spots, self.sources.today(spots)))

    def stronger(self, rows: Ints) -> tuple[Ints, Records]:
        """Finds farther TAP_POINTs with more headroom, and the place in `rows` of each."""
        place, found = self.sources.stronger(self.places.iloc[rows], self.mv[rows])
        return place, self._as_catalogued(found)

    def _as_catalogued(self, tap_points: Records) -> Records:
        tap_points["kv"] = self.catalogue.source_kv(tap_points["kv"])
        return tap_points

    def _high_voltage(self, budgets: Budgets) -> Records:
        taps, found = self.catalogue.taps, no_tap_points(len(self.places))
        if taps["high"].any():
            tap_km = taps["fixed_usd"][taps["high"]].min() / self.catalogue.usd_per_km
            far = self.mv["km"] > min(tap_km, self.settings.grid.max_reach_km)
            rows = np.flatnonzero(far & np.isfinite(budgets.budget_usd))
            found[rows] = self.sources.high_voltage(self.places.iloc[rows])
        return found

    def _terrain(self, layers: Layers) -> Terrain:
        everything = (self.places, self.mv, self.hv)
        lon, lat = (np.concatenate([p[axis] for p in everything]) for axis in ("lon", "lat"))
        if not (np.isfinite(self.mv["km"]).any() or np.isfinite(self.hv["km"]).any()):
            lon, lat = lon[:0], lat[:0]
        box, dry = geo.extent(lon, lat, _MARGIN_DEGREES), np.column_stack([lon, lat])
        routing, usd_per_km = self.settings.routing, self.catalogue.usd_per_km
        return Terrain(layers, box, dry[np.isfinite(lon)], routing, usd_per_km)


def _supplied(budgets: Budgets, outside: pd.DataFrame) -> pd.DataFrame:
    """Lists the communities that the grid reaches, with the load of their remaining homes."""
    places, columns = budgets.communities, ["lon", "lat", "supplied_households"]
    off_grid = places["forced_technology"].isin([MINI_GRID, STAND_ALONE])
    kw = budgets.load.sites["peak_kw"].mask(off_grid | budgets.no_line["lcoe"].isna())
    inside = places[columns].assign(added_kw=budgets.with_losses(kw))
    beyond = outside.loc[outside["supplied"], columns].assign(added_kw=0.0)
    return stack([inside[places["supplied"]], beyond], keep_index=True)
