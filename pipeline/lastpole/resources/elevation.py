"""Finds each site's height above the sea. Height cools the air, and thins it."""

from __future__ import annotations

from importlib import resources

import h5py
import numpy as np

from lastpole.common.schema import Floats, Ints
from lastpole.inputs.tables import Raster

LAPSE_K_PER_M = 0.0065

# How pvlib encodes its world map of heights.
_STEP_M, _LOWEST_M, _NODATA = 28.0, -450.0, 255


def elevation_m(lon: Floats, lat: Floats, raster: Raster | None) -> Floats:
    """Samples the user's raster, or else pvlib's map in cells of 9 km.

    pvlib's own `lookup_altitude` opens that map anew for every point.
    """
    code = _world_codes(lon, lat)
    coarse = np.where(code == _NODATA, 0.0, _LOWEST_M + _STEP_M * code)
    if raster is None:
        return coarse
    given = raster.sample(lon, lat).values[:, 0]
    return np.where(np.isnan(given), coarse, given)


def _world_codes(lon: Floats, lat: Floats) -> Ints:
    """Reads only the part of the map that holds the points."""
    with (
        resources.as_file(resources.files("pvlib") / "data" / "Altitude.h5") as path,
        h5py.File(path) as file,
    ):
        rows, columns = file["Altitude"].shape
        row = np.minimum((90 - lat) / 180 * rows, rows - 1).astype(np.intp)
        column = ((lon + 180) / 360 * columns).astype(np.intp) % columns
        top, left = row.min(), column.min()
        part = file["Altitude"][top : row.max() + 1, left : column.max() + 1]
    return part[row - top, column - left]
