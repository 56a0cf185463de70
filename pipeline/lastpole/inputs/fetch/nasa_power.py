"""Makes a raster of monthly irradiance from NASA POWER's regional climatology."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import rasterio
import shapely

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo
from lastpole.inputs.fetch.download import Query
from lastpole.inputs.fetch.failures import SourceError
from lastpole.inputs.fetch.request import FetchedLayer, LayerRequest

_PARAMETER = "ALLSKY_SFC_SW_DWN"
_UNITS = "kW-hr/m^2/day"
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_TILE_DEGREES = 10  # the largest box that the service takes


def nasa_power(request: LayerRequest) -> FetchedLayer:
    """Fetches twelve bands of GHI in kWh/m2/day."""
    points = np.concatenate([_tile(request, *corner) for corner in _corners(request.territory)])
    (column, west, width), (row, top, height) = _axis(points[:, 0]), _axis(-points[:, 1])
    bands = np.full((len(_MONTHS), row.max() + 1, column.max() + 1), np.nan, dtype="float32")
    bands[:, row, column] = points[:, 2:].T
    target = request.target(".tif")
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    place = {"crs": geo.CRS, "transform": rasterio.Affine(width, 0, west, 0, -height, -top)}
    with rasterio.open(
        target, "w", "GTiff", dtype="float32", nodata=np.nan, **shape, **place
    ) as out:
        out.write(bands)
        out.units = ["kWh/m2/day"] * len(_MONTHS)
    return FetchedLayer(target)


def _corners(territory: shapely.Geometry) -> Iterator[tuple[int, int]]:
    for west in range(-180, 180, _TILE_DEGREES):
        for south in range(-90, 90, _TILE_DEGREES):
            tile = shapely.box(west, south, west + _TILE_DEGREES, south + _TILE_DEGREES)
            if territory.intersects(tile):
                yield west, south


def _tile(request: LayerRequest, west: int, south: int) -> Floats:
    """Fetches rows of longitude, latitude and twelve months; NaN for the fill value, -999."""
    query: Query = {
        "parameters": _PARAMETER,
        "community": "RE",
        "format": "JSON",
        "longitude-min": west,
        "longitude-max": west + _TILE_DEGREES,
        "latitude-min": south,
        "latitude-max": south + _TILE_DEGREES,
    }
    reply = request.download.json(request.url, query)
    units = reply.get("parameters", {}).get(_PARAMETER, {}).get("units", _UNITS)
    if units != _UNITS:
        raise SourceError(f"its irradiance is in {units}, not {_UNITS}")
    if not reply["features"]:
        raise SourceError(f"it sent no points for the tile at {west} east, {south} north")
    where = [feature["geometry"]["coordinates"][:2] for feature in reply["features"]]
    series = [feature["properties"]["parameter"][_PARAMETER] for feature in reply["features"]]
    months = np.array([[values[month] for month in _MONTHS] for values in series], dtype=float)
    return np.column_stack([where, np.where(months < 0, np.nan, months)])


def _axis(centres: Floats) -> tuple[Ints, float, float]:
    """Returns each centre's place along an evenly spaced axis, its first edge, and its step."""
    step = float(np.diff(np.unique(centres.round(4))).min())
    return np.rint((centres - centres.min()) / step).astype(int), centres.min() - step / 2, step
