"""Reads a raster in any coordinate system, by window."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.errors import InputError, Problem
from lastpole.geometry import geo
from lastpole.inputs.checks.location_checks import Spots, span
from lastpole.inputs.parsing.positions.crs import transformer
from lastpole.inputs.parsing.seal import Seal
from lastpole.inputs.tables import Bounds, Sample

if TYPE_CHECKING:
    from rasterio import Affine, DatasetReader

_TILE = 256
_MARGINS = (12, 100, 1500)
_CELLS_MAY_SHRINK_TO = 0.8
_CACHE_BYTES = 256 << 20


@dataclass(frozen=True)
class RasterFile:
    """A raster that is opened only while it is read, so that it can be pickled.

    `crs` is None for longitude and latitude. Values outside `possible` count as nodata.
    """

    source: str
    seal: Seal
    gdal_path: str
    driver: str
    crs: str | None
    transform: Affine
    height: int
    width: int
    scale: tuple[float, ...]
    offset: tuple[float, ...]
    unit: str
    title: str
    nodata: float | None
    possible: tuple[float, float]
    reach_km: float
    min_cover: float = 0.0

    def sample(self, lon: Floats, lat: Floats) -> Sample:
        """Looks up values at points. Raises InputError if the raster is of some other place."""
        lon, lat = np.asarray(lon, dtype=float), np.asarray(lat, dtype=float)
        sample = self.lookup(lon, lat)
        cover = float(np.mean(np.isfinite(sample.moved_km))) if len(lon) else 1.0
        if cover < self.min_cover or (cover == 0 and not self.meets(lon, lat)):
            raise InputError(self.elsewhere(cover, lon, lat))
        return sample

    def lookup(self, lon: Floats, lat: Floats) -> Sample:
        """Reads values at points, a tile at a time; NaN where no valid cell is within reach."""
        sample = Sample(np.full((len(lon), len(self.scale)), np.nan), np.full(len(lon), np.nan))
        row, col = self.cells_at(lon, lat)
        with self.opened() as dataset:
            for at in _by_tile(row, col, self._within(row, col, 0), _TILE):
                cells, top, left = self._window(dataset, row[at], col[at], 0)
                sample.values[at] = cells[:, row[at] - top, col[at] - left].T
            sample.moved_km[np.isfinite(sample.values[:, 0])] = 0
            for pad, limit_m in self._searches():
                missing = np.isnan(sample.moved_km) & self._within(row, col, pad)
                for at in _by_tile(row, col, missing, max(_TILE, 2 * pad)):
                    window = self._window(dataset, row[at], col[at], pad)
                    values, metres = self._nearest(geo.to_xyz(lon[at], lat[at]), *window)
                    near = metres <= limit_m
                    sample.values[at[near]] = values[near]
                    sample.moved_km[at[near]] = metres[near] / 1000
        return sample

    def meets(self, lon: Floats, lat: Floats) -> bool:
        """Tells whether any of the points lies on the raster's rectangle."""
        return bool(self._within(*self.cells_at(lon, lat), 0).any())

    def window_of(self, bounds: Bounds | None, side: int) -> tuple[tuple[int, int], ...]:
        """Finds the ranges of rows and of columns that cover `bounds` in whole blocks of cells."""
        if bounds is None:
            return (0, self.height), (0, self.width)
        west, south, east, north = bounds
        lon = np.linspace(west, east if east >= west else east + 360, 9)
        lon, lat = np.meshgrid(np.where(lon > 180, lon - 360, lon), np.linspace(south, north, 9))
        cells = zip(self.cells_at(lon.ravel(), lat.ravel()), (self.height, self.width), strict=True)
        return tuple(
            (max(int(at.min()) // side * side, 0), min((int(at.max()) // side + 1) * side, size))
            for at, size in cells
        )

    def elsewhere(self, cover: float, lon: Floats, lat: Floats) -> Problem:
        """Describes the problem of a raster that does not cover the study."""
        sites = Spots(lon, lat).box()
        cause = (
            f"it has values for {cover:.0%} of the sites, so it seems to be of another place: "
            f"it spans {span(self.extent())}, and they span {span(sites)}"
        )
        return Problem(self.source, cause, "Give a raster that covers the study, or none")

    def extent(self) -> shapely.Polygon:
        """Returns the rectangle round the raster, in degrees."""
        col, row = np.meshgrid(np.linspace(0, self.width, 21), np.linspace(0, self.height, 21))
        lon, lat = self.to_lonlat(row.ravel(), col.ravel())
        known = np.isfinite(lon) & np.isfinite(lat)
        return (
            Spots(lon[known], lat[known]).box() if known.any() else shapely.box(-180, -90, 180, 90)
        )

    def cell_m(self) -> tuple[float, float]:
        """Measures the middle cell's height and width on the ground, in m."""
        middle = np.array([[self.height / 2], [self.width / 2]])
        lon, lat = self.to_lonlat(*(middle + np.array([[0, 1, 0], [0, 0, 1]])))
        height_m, width_m = geo.distance_m(lon[0], lat[0], lon[1:], lat[1:])
        return float(height_m), float(width_m)

    def to_lonlat(self, row: Floats, col: Floats) -> tuple[Floats, Floats]:
        """Converts rows and columns, counted from the raster's corner, to degrees."""
        return self._project(*_apply(self.transform, col, row), self.crs, geo.CRS)

    @contextmanager
    def opened(self) -> Iterator[DatasetReader]:
        """Opens the rasterio data set."""
        with (
            self.seal.unbroken(),
            open_dataset(self.source, self.gdal_path, self.driver) as dataset,
        ):
            yield dataset

    def read(self, dataset: DatasetReader, rows: tuple[int, int], cols: tuple[int, int]) -> Floats:
        """Reads a window as (bands, rows, columns). A cell that lacks any band is NaN in all."""
        raw = dataset.read(window=(rows, cols), masked=True)
        scale, offset = (np.array(v)[:, None, None] for v in (self.scale, self.offset))
        with np.errstate(over="ignore", invalid="ignore"):
            cells = raw.data * scale + offset
            mean = cells.mean(axis=0)
        lacking = np.ma.getmaskarray(raw) | (cells < min(self.possible[0], 0))
        if self.nodata is not None:
            lacking |= raw.data == self.nodata
        possible = (mean >= self.possible[0]) & (mean <= self.possible[1])
        cells[:, lacking.any(axis=0) | ~possible] = np.nan
        return cells

    def _window(
        self, dataset: DatasetReader, row: Ints, col: Ints, pad: int
    ) -> tuple[Floats, int, int]:
        top, left = max(int(row.min()) - pad, 0), max(int(col.min()) - pad, 0)
        bottom = min(int(row.max()) + pad + 1, self.height)
        right = min(int(col.max()) + pad + 1, self.width)
        return self.read(dataset, (top, bottom), (left, right)), top, left

    def _searches(self) -> Iterator[tuple[int, float]]:
        """Yields ever wider margins in cells, each with the metres up to which it is exact."""
        if not self.reach_km:
            return
        narrow_m, wide_m = sorted(self.cell_m())
        # On a coarse raster even the next cell's centre is far, so the reach is to its edge.
        reach_m, sure_m = self.reach_km * 1000 + wide_m / 2, narrow_m * _CELLS_MAY_SHRINK_TO
        for pad in _MARGINS:
            yield int(min(pad, np.nan_to_num(reach_m / sure_m) + 1)), min(pad * sure_m, reach_m)
            if pad * sure_m >= reach_m:
                return

    def _nearest(self, xyz: Floats, cells: Floats, top: int, left: int) -> tuple[Floats, Floats]:
        """Finds the nearest valid cell, on the rim of the valid ones: its values, and metres."""
        valid = np.pad(np.isfinite(cells[0]), 1)
        inner = valid[:-2, 1:-1] & valid[2:, 1:-1] & valid[1:-1, :-2] & valid[1:-1, 2:]
        row, col = np.nonzero(valid[1:-1, 1:-1] & ~inner)
        if not len(row):
            return np.full((len(xyz), len(cells)), np.nan), np.full(len(xyz), np.inf)
        rim = geo.to_xyz(*self.to_lonlat(row + top + 0.5, col + left + 0.5))
        metres, nearest = cKDTree(rim).query(xyz)
        return cells[:, row[nearest], col[nearest]].T, metres

    def cells_at(self, lon: Floats, lat: Floats) -> tuple[Ints, Ints]:
        """Finds the row and column of each point, which may lie outside the raster."""
        x, y = self._project(lon, lat, geo.CRS, self.crs)
        if self.crs is None and self.transform.c + self.transform.a * self.width > 181:
            x = np.where(x < self.transform.c, x + 360, x)
        with np.errstate(invalid="ignore"):
            col, row = np.nan_to_num(_apply(~self.transform, x, y), nan=-1e15).clip(-1e15, 1e15)
        return np.floor(row).astype(np.int64), np.floor(col).astype(np.int64)

    def _within(self, row: Ints, col: Ints, pad: int) -> Bools:
        return (row >= -pad) & (row < self.height + pad) & (col >= -pad) & (col < self.width + pad)

    def _project(
        self, x: Floats, y: Floats, source: str | None, target: str | None
    ) -> tuple[Floats, Floats]:
        if self.crs is None:
            return x, y
        return transformer(source, target).transform(x, y)


@contextmanager
def open_dataset(source: str, gdal_path: str, driver: str) -> Iterator[DatasetReader]:
    """Opens a raster with this driver alone, so that it cannot be a link to some other place."""
    import rasterio

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            dataset = rasterio.open(gdal_path, driver=driver)
        with dataset, rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
            yield dataset
    except rasterio.errors.RasterioError as error:
        cause = f"it is damaged, or not what its name says ({str(error).rstrip('.')})"
        raise InputError(Problem(source, cause, "Export or download it again")) from None


def _apply(transform: Affine, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = tuple(transform)[:6]
    return a * x + b * y + c, d * x + e * y + f


def _by_tile(row: Ints, col: Ints, among: Bools, side: int) -> list[Ints]:
    """Groups the points by square tile, from the top left."""
    at = np.flatnonzero(among)
    tile = (row[at] // side << 32) + col[at] // side
    order = np.argsort(tile, kind="stable")
    return np.split(at[order], np.flatnonzero(np.diff(tile[order])) + 1) if len(at) else []
