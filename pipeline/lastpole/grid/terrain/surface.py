"""Prices straight lines over the ground, and places the points at which a route may turn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.geometry import geo
from lastpole.grid.terrain import roads
from lastpole.grid.terrain.exclusions import Exclusions
from lastpole.grid.terrain.slopes import Slopes
from lastpole.grid.terrain.water import Water, find_water
from lastpole.inputs.tables import Layers
from lastpole.settings.sections.extension import Routing

_BATCH = 100_000


@dataclass(frozen=True)
class Waypoints:
    """Points, and `links` (pairs of them) along roads and outlines, priced at `factor`."""

    xyz: Floats
    links: Ints
    factor: Floats


class Terrain:
    """The roads, slopes, water and exclusion areas within a box of longitude and latitude.

    The box may run past 180 degrees. `dry` holds points known to be on land: villages and sources.
    """

    def __init__(
        self,
        layers: Layers,
        box: shapely.Polygon,
        dry: Floats,
        routing: Routing,
        usd_per_km: float,
    ) -> None:
        self._routing, self._usd_per_km = routing, usd_per_km
        self._roads = self._exclusions = self._slopes = self._water = None
        if box.is_empty:
            return
        self._meridian = box.centroid.x
        if routing.road_factor < 1:
            self._roads = _within(layers.roads, box)
        if (areas := _within(layers.exclusions, box)) is not None:
            self._exclusions = Exclusions(areas, routing)
        if layers.elevation is not None and routing.slope_cost:
            self._slopes = Slopes(layers.elevation, box.bounds, routing)
        mapped = np.empty(0, dtype=object) if areas is None else areas["geometry"].to_numpy()
        dry = np.column_stack([geo.unwrap(dry[:, 0], self._meridian), dry[:, 1]])
        if len(water := find_water(box, dry, mapped, routing)):
            self._water = Water(water, box, routing)

    @property
    def is_plain(self) -> bool:
        """Tells whether a straight line is always the cheapest."""
        return self._roads is None and not self._has_surcharges

    @property
    def _has_surcharges(self) -> bool:
        return any(layer is not None for layer in (self._slopes, self._exclusions, self._water))

    def price(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """Finds the length (km) and present cost ($) of standard lines; infinite if forbidden."""
        km = _length_km(start, end)
        usd = km * self._usd_per_km
        for first in range(0, len(km) if self._has_surcharges else 0, _BATCH):
            rows = first + np.flatnonzero(km[first : first + _BATCH] > 0)
            ends = self._degrees(start[rows], end[rows])
            cable = 0.0 if self._water is None else self._water.surcharge(ends, km[rows])
            ground = [x.surcharge(ends) for x in (self._slopes, self._exclusions) if x is not None]
            usd[rows] *= 1 + sum(ground, cable)
        return km, usd

    def cable_km(self, start: Floats, end: Floats) -> Floats:
        """Measures the cable under water in each straight line. NaN at an end gives 0."""
        km, cable_km = _length_km(start, end), np.zeros(len(start))
        if self._water is not None:
            rows = np.flatnonzero(km > 0)
            ends = self._degrees(start[rows], end[rows])
            cable_km[rows] = km[rows] * self._water.cable_share(ends, km[rows])
        return cable_km

    def lacks_height(self, lon: Floats, lat: Floats) -> Bools:
        """Marks the points in the gaps of the elevation raster; none if slope is not priced."""
        if self._slopes is None:
            return np.zeros(len(lon), dtype=bool)
        return self._slopes.is_unknown(np.column_stack([geo.unwrap(lon, self._meridian), lat]))

    def _degrees(self, start: Floats, end: Floats) -> Floats:
        """Converts Earth-centred ends to (line, end, lon and lat), on the box's side of 180."""
        lon, lat = geo.to_lonlat(np.stack([start, end], axis=1))
        return np.stack([geo.unwrap(lon, self._meridian), lat], axis=-1)

    def waypoints(self) -> Waypoints:
        """Places points along roads, around water and exclusion areas, and among hills."""
        no_links = np.zeros((0, 2), dtype=int)
        layers: list[tuple[Floats, Ints, float]] = [(np.zeros((0, 2)), no_links, 1.0)]
        if self._roads is not None:
            layers.append((*roads.waypoints(self._roads, self._routing), self._routing.road_factor))
        if self._exclusions is not None:
            layers.append((*self._exclusions.waypoints(), 1.0))
        if self._water is not None:
            layers.append((*self._water.waypoints(), 1.0))
        if self._slopes is not None:
            layers.append((self._slopes.waypoints(), no_links, 1.0))
        points, links, factors = zip(*layers, strict=True)
        offsets = np.cumsum([0, *map(len, points[:-1])])
        return Waypoints(
            geo.to_xyz(*np.concatenate(points).T),
            np.concatenate([pairs + offset for pairs, offset in zip(links, offsets, strict=True)]),
            np.repeat(factors, [len(pairs) for pairs in links]),
        )


def _length_km(start: Floats, end: Floats) -> Floats:
    return np.sqrt(np.einsum("ij,ij->i", end - start, end - start)) / 1000


def _within(layer: pd.DataFrame | None, box: shapely.Polygon) -> pd.DataFrame | None:
    """Selects the rows that meet the box, in an order that does not depend on the file's."""
    if layer is None:
        return None
    shapes = geo.short_way(layer["geometry"].to_numpy(), box.centroid.x)
    rows = layer.assign(geometry=shapes)[shapely.intersects(box, shapes)]
    order = np.lexsort(shapely.bounds(rows["geometry"].to_numpy()).T)
    return rows.iloc[order] if len(rows) else None
