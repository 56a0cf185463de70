"""Sets apart the lines and substations that lie across an international border."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, stack
from lastpole.geometry import basemap, geo

# The built-in borders can be wrong by about this much, so nothing nearer to one is called foreign.
_BORDER_ERROR_M = 2000.0
_PIECE_DEGREES = 0.01
_MOST_PLACES = 20_000


def split(layer: pd.DataFrame, places: pd.DataFrame) -> tuple[pd.DataFrame, geo.Geometries]:
    """Returns the GRID rows at home, cut off at the border, and the shapes that lie abroad.

    A row is abroad if its file says so. So is any part that a border separates from the nearest of
    the study's `places`.
    """
    said = layer["abroad"].to_numpy()
    foreign, layer = layer["geometry"].to_numpy()[said], layer[~said]
    if layer.empty or places.empty:
        return layer, foreign
    home = _HomeCountry(places, layer["geometry"].to_numpy())
    shapes = geo.short_way(layer["geometry"].to_numpy(), home.meridian)
    doubtful = np.flatnonzero(home.may_be_beyond(shapes))
    shapes = shapes[doubtful]
    long = shapely.length(shapes) > _PIECE_DEGREES
    shapes[long] = shapely.segmentize(shapes[long], _PIECE_DEGREES)
    lonlat, row = shapely.get_coordinates(shapes, return_index=True)
    beyond = home.is_beyond(lonlat)
    if not beyond.any():
        return layer, foreign
    cut = np.isin(row, row[beyond])
    lonlat, row, beyond = lonlat[cut], doubtful[row[cut]], beyond[cut]
    run = np.cumsum((np.diff(row, prepend=-1) != 0) | (beyond != np.roll(beyond, 1))) - 1
    kept = ~beyond & (np.bincount(run)[run] > 1)
    _, first, piece = np.unique(run[kept], return_index=True, return_inverse=True)
    pieces = shapely.linestrings(lonlat[kept], indices=piece) if kept.any() else []
    whole = layer[~np.isin(np.arange(len(layer)), row)]
    at_home = stack([whole, layer.iloc[row[kept][first]].assign(geometry=pieces)])
    return at_home, np.concatenate([foreign, shapely.points(lonlat[beyond])])


class _HomeCountry:
    """The study's side of the borders, known from those of its places that lie clear of them."""

    def __init__(self, places: pd.DataFrame, shapes: geo.Geometries) -> None:
        lon, lat = places["lon"].to_numpy(), places["lat"].to_numpy()
        box = geo.extent(lon, lat)
        self.meridian = box.centroid.x
        order = np.lexsort((lat, lon))[:: len(lon) // _MOST_PLACES + 1]
        lonlat = np.column_stack([geo.unwrap(lon[order], self.meridian), lat[order]])
        both = shapely.total_bounds([box, *geo.short_way(shapes, self.meridian)])
        borders = basemap.borders(shapely.box(*both))
        vertices, line = shapely.get_coordinates(borders, return_index=True)
        ends = np.stack([vertices[:-1], vertices[1:]], axis=1)[line[1:] == line[:-1]]
        self._borders = shapely.STRtree(shapely.linestrings(np.unique(ends, axis=0)))
        self._places = lonlat[~self._on_a_border(lonlat)]
        self._index = cKDTree(self._places)

    def may_be_beyond(self, shapes: geo.Geometries) -> Bools:
        """Tells whether a border crosses each shape, or its first point lies beyond or near one."""
        if not (len(self._places) and len(self._borders)):
            return np.zeros(len(shapes), dtype=bool)
        lonlat, row = shapely.get_coordinates(shapes, return_index=True)
        firsts = lonlat[np.diff(row, prepend=-1) != 0]
        doubtful = self._crosses(firsts) | self._on_a_border(firsts)
        doubtful[self._borders.query(shapes, predicate="intersects")[0]] = True
        return doubtful

    def is_beyond(self, lonlat: Floats) -> Bools:
        """Tells which points lie clearly across a border."""
        beyond = self._crosses(lonlat) if len(lonlat) else np.zeros(0, dtype=bool)
        beyond[beyond] = ~self._on_a_border(lonlat[beyond])
        return beyond

    def _crosses(self, lonlat: Floats) -> Bools:
        """Tells whether the way to the nearest place crosses borders an odd number of times."""
        nearest = self._places[self._index.query(lonlat)[1]]
        ways = shapely.linestrings(np.stack([lonlat, nearest], axis=1))
        way, _ = self._borders.query(ways, predicate="intersects")
        return np.bincount(way, minlength=len(ways)) % 2 == 1

    def _on_a_border(self, lonlat: Floats) -> Bools:
        within = _BORDER_ERROR_M / geo.METRES_PER_DEGREE
        near, _ = self._borders.query(shapely.points(lonlat), "dwithin", within)
        return np.isin(np.arange(len(lonlat)), near)
