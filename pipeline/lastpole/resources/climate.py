"""Reads the worldwide climate of gsee-climate-data: how clear the days are in each month.

It is NASA's MERRA-2 for 2011 to 2015 in cells of 3 degrees, over land. Clearness is sunshine on
the ground over sunshine above the atmosphere, so a cell without data can borrow its neighbour's.
"""

from __future__ import annotations

import hashlib
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache
from importlib import metadata
from pathlib import Path
from tempfile import NamedTemporaryFile

import gsee_climate_data
import numpy as np
from scipy.spatial import cKDTree

from lastpole.common.schema import DAYS_IN_MONTH, Floats, Ints
from lastpole.geometry import geo
from lastpole.resources.hourly_year import monthly_mean
from lastpole.resources.sun_path import above_atmosphere_kwh_m2
from lastpole.runtime.cache import cache_folder

CELL_DEGREES = 3
_ROWS, _COLUMNS = 180 // CELL_DEGREES + 1, 360 // CELL_DEGREES
_KWH_DAY_PER_W = 24 / 1000
_POLAR_NIGHT_KWH_M2 = 0.2
_POLAR_NIGHT_CLEARNESS = 0.3


@dataclass(frozen=True)
class Climate:
    """For every cell on Earth: monthly mean sunshine, and the `source_cell` of its data.

    `clearness` and `probability` are each source cell's histograms, as (cells, 12, bins).
    """

    monthly_kwh_m2_day: Floats
    source_cell: Ints
    source_cell_km: Floats
    clearness: Floats
    probability: Floats

    def clearness_at(self, cell: int, month: int, quantile: Floats) -> Floats:
        """Returns the clearness index that these shares of a month's days stay below."""
        weight = self.probability[self.source_cell[cell], month]
        below = (np.cumsum(weight) - weight / 2) / weight.sum()
        return np.interp(quantile, below, self.clearness[self.source_cell[cell], month])

    def ghi_kwh_m2_year(self, lon: Floats, lat: Floats) -> Floats:
        """Interpolates yearly sunshine between the centres of the four nearest cells."""
        yearly = self.monthly_kwh_m2_day @ DAYS_IN_MONTH
        (row, up), (column, right) = (np.divmod(part, 1) for part in _position(lon, lat))
        return np.sum(
            [
                yearly[_cell(row + above, column + beside)] * height * width
                for above, height in enumerate((1 - up, up))
                for beside, width in enumerate((1 - right, right))
            ],
            axis=0,
        )


def cell_of(lon: Floats, lat: Floats) -> Ints:
    """Finds the climate cell that holds each point."""
    row, column = _position(lon, lat)
    return _cell(np.rint(row), np.rint(column))


def centre_lon(cell: Ints | int) -> Floats:
    """Returns the longitude of a cell's centre."""
    return np.asarray(cell) % _COLUMNS * float(CELL_DEGREES) - 180


def centre_lat(cell: Ints | int) -> Floats:
    """Returns the latitude of a cell's centre."""
    return np.asarray(cell) // _COLUMNS * float(CELL_DEGREES) - 90


@cache
def world() -> Climate:
    """Maps the data into memory. They are slow to unpack, so the user's cache holds a copy."""
    made_by = Path(__file__).read_bytes() + metadata.version("gsee-climate-data").encode()
    folder = cache_folder() / f"climate-{hashlib.sha256(made_by).hexdigest()[:12]}"
    paths = {field.name: folder / f"{field.name}.npy" for field in fields(Climate)}
    with suppress(OSError, ValueError, EOFError):
        return Climate(**{name: np.asarray(np.load(path, "r")) for name, path in paths.items()})
    found = _unpacked()
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
        for name, path in paths.items():
            with NamedTemporaryFile(dir=folder, delete=False) as draft:
                np.save(draft, getattr(found, name))
            Path(draft.name).replace(path)
    return found


def _unpacked() -> Climate:
    with gsee_climate_data.load() as data:
        watts, weight = data["xk"], np.nan_to_num(data["pk"], copy=False)
        lon, lat = np.meshgrid(data["lon"], data["lat"])
    top = monthly_mean(above_atmosphere_kwh_m2(lat[:, 0]))[:, None].repeat(lon.shape[1], axis=1)
    dark = top < _POLAR_NIGHT_KWH_M2
    known = (dark | (weight.sum(axis=-1) > 0)).all(axis=-1)
    clearness, weight, dark = np.nan_to_num(watts[known]), weight[known], dark[known]
    clearness *= _KWH_DAY_PER_W / np.maximum(top[known], _POLAR_NIGHT_KWH_M2)[..., None]
    clearness[dark], weight[dark] = _POLAR_NIGHT_CLEARNESS, 1
    mean = np.einsum("dmb,dmb->dm", clearness, weight) / weight.sum(axis=-1)

    cells = np.arange(_ROWS * _COLUMNS)
    centres = geo.to_xyz(centre_lon(cells), centre_lat(cells))
    gap_m, source_cell = cKDTree(geo.to_xyz(lon[known], lat[known])).query(centres)
    top = monthly_mean(above_atmosphere_kwh_m2(centre_lat(cells[::_COLUMNS])))
    return Climate(
        mean[source_cell] * top[cells // _COLUMNS], source_cell, gap_m / 1000, clearness, weight
    )


def _position(lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    return (lat + 90) / CELL_DEGREES, (lon + 180) / CELL_DEGREES


def _cell(row: Floats, column: Floats) -> Ints:
    return (np.minimum(row, _ROWS - 1) * _COLUMNS + column % _COLUMNS).astype(np.int64)
