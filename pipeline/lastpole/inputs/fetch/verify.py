"""Reads a fetched layer as a screening will, before it may take its place."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from lastpole.inputs import read_layer
from lastpole.inputs.checks.location_checks import Spots
from lastpole.inputs.checks.outlines import outline
from lastpole.inputs.fetch.failures import SourceError
from lastpole.inputs.fetch.request import LayerRequest
from lastpole.inputs.parsing.raster_file import RasterFile
from lastpole.settings.sections.inputs import InputSettings

_LEAST_SHARE_INSIDE = 0.5
_PROBES = 40  # along each side of the country


def read_through(role: str, path: Path, request: LayerRequest, settings: InputSettings) -> None:
    """Raises unless the file can be read to its end, holds something, and is of the country."""
    layer = getattr(read_layer(role, path, request.country, settings), role)
    if layer is None:
        raise SourceError(f"it holds no {role}")
    if isinstance(layer, RasterFile):
        _read_raster(layer, request.land)
    elif isinstance(layer, pd.DataFrame) and (coarse := outline(request.country.code)) is not None:
        inside, _ = Spots.of(layer).shares_in(coarse)
        if inside < _LEAST_SHARE_INSIDE:
            raise SourceError(f"only {inside:.0%} of what it sent lies in {request.country.name}")


def _read_raster(raster: RasterFile, land: shapely.Geometry | None) -> None:
    with raster.opened() as dataset:
        for _, block in dataset.block_windows():
            dataset.read(window=block)
    if land is not None:
        spots = _spread_over(land)
        cover = np.isfinite(raster.lookup(spots.lon, spots.lat).moved_km).mean()
        if cover < _LEAST_SHARE_INSIDE:
            raise SourceError(f"its raster covers only {cover:.0%} of the country")


def _spread_over(land: shapely.Geometry) -> Spots:
    """Spreads points evenly over the land, with one sure to be on it, for small islands."""
    west, south, east, north = land.bounds
    lon, lat = np.meshgrid(np.linspace(west, east, _PROBES), np.linspace(south, north, _PROBES))
    inside, sure = shapely.intersects_xy(land, lon, lat), land.point_on_surface()
    return Spots(np.append(lon[inside], sure.x), np.append(lat[inside], sure.y))
