"""Reads a population raster as settlements, with its total kept."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo
from lastpole.inputs.layers.rasters import open_raster
from lastpole.inputs.layers.settlements.table import SETTLEMENT_ROWS
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.raster_file import RasterFile
from lastpole.inputs.vocabulary.words import Vocabulary

_WINDOW_CELLS = 2_000_000
_CELL_KM2 = {"people/km2": 1.0, "people/ha": 0.01}
_CROWDED_PER_KM2 = 50_000  # few city blocks hold more, and never a raster's mean inhabited cell
_UNITS = Vocabulary(
    "unit",
    (
        ("people", "(per|par|por)_(grid_)?(cell|pixel|cellule|celula|celda) ppp"),
        (
            "people",
            "(people|persons)_(cell|pixel)",
        ),
        ("people/km2", "km_2 sq_km square_(km|kilomet*) per_km pd_\\d{4} gpw.*density"),
        ("people/ha", "(per|par|por|people|persons|hab)_(ha|hectares?) pph"),
        ("density", "densit* densidad* dens"),
    ),
)


@dataclass(frozen=True)
class _Blocks:
    """Inhabited blocks of cells: their place, their sum, and its centre in cells."""

    row: Ints
    col: Ints
    total: Floats
    centre_row: Floats
    centre_col: Floats
    inhabited_cells: int


def read_cells(log: FileLog) -> pd.DataFrame | None:
    """Reads a row for each inhabited block of cells, placed at the centre of its people."""
    raster = open_raster(log)
    side = max(round(log.settings.population_cell_m / max(raster.cell_m())), 1)
    if side > 1:
        log.fact(f"Cells are summed {side} by {side}; see inputs.population_cell_m.")
    blocks = _inhabited(log, raster, side)
    log.rows = len(blocks.total)
    if not log.rows:
        return None
    lon, lat = raster.to_lonlat(blocks.centre_row, blocks.centre_col)
    corner, below, beside = (
        geo.to_xyz(*raster.to_lonlat((blocks.row + down) * side, (blocks.col + across) * side))
        for down, across in ((0.0, 0.0), (1.0, 0.0), (0.0, 1.0))
    )
    area_km2 = np.linalg.norm(np.cross(below - corner, beside - corner), axis=1) / 1e6
    cell_km2 = area_km2 / side**2
    unit = _unit(log, raster, blocks.total.sum() / blocks.inhabited_cells / cell_km2.mean())
    known = {
        "lon": (lon + 180) % 360 - 180 if lon.max() > 180 else lon,
        "lat": lat,
        "population": blocks.total * (cell_km2 / _CELL_KM2[unit] if unit in _CELL_KM2 else 1),
        "area_km2": area_km2,
        "is_cell": True,
    }
    blank = SETTLEMENT_ROWS.blank(pd.RangeIndex(log.rows))
    return SETTLEMENT_ROWS.frame({**blank, **known}, blank.index)


def _unit(log: FileLog, raster: RasterFile, per_km2_if_counts: float) -> str:
    """Tells what the cells hold: by the setting, else the file's unit, else its title and name.

    The word "density" alone does not settle it: maps of people per cell are often called so.
    """
    unit: str = log.settings.population_unit
    if unit == "auto":
        unit = _UNITS.meaning(raster.unit) or _UNITS.meaning(raster.title)
        crowded = per_km2_if_counts > _CROWDED_PER_KM2 and max(raster.cell_m()) > 50
        if unit == "density" or (crowded and not unit):
            unit = "people/km2" if crowded and unit else "people"
            other = "people" if unit in _CELL_KM2 else "people/km2"
            log.caution(
                f"It does not say whether it holds people per cell or per km2, and is read as "
                f'{unit}. If that is wrong, set inputs.population_unit = "{other}".'
            )
    log.fact(f"Its cells hold {unit or 'people'}; see inputs.population_unit.")
    return unit


def _inhabited(log: FileLog, raster: RasterFile, side: int) -> _Blocks:
    """Sums blocks of `side` by `side` cells, a strip at a time."""
    strip = max(_WINDOW_CELLS // (raster.width * side), 1) * side
    across, found, count, cells = -(-raster.width // side), [], 0, 0
    with raster.opened() as dataset:
        for top in range(0, raster.height, strip):
            window = (top, min(top + strip, raster.height))
            values = raster.read(dataset, window, (0, raster.width))[0]
            row, col = np.nonzero(values > 0)
            people, block = values[row, col], row // side * across + col // side
            at = np.flatnonzero(total := np.bincount(block, people))
            centre = [
                np.bincount(block, people * (place % side))[at] / total[at] + 0.5 + start * side
                for place, start in ((row, at // across + top // side), (col, at % across))
            ]
            found.append((at // across + top // side, at % across, total[at], *centre))
            count, cells = count + len(at), cells + len(people)
            log.check_rows(count)
    row, col, total, down, right = (np.concatenate(part) for part in zip(*found, strict=True))
    return _Blocks(row, col, total.astype(float, copy=False), down, right, cells)
