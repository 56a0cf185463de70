"""Reads a population raster: as the settlements, or as the pattern of homes in a table of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo
from lastpole.inputs.checks.location_checks import Spots
from lastpole.inputs.layers.rasters import open_raster
from lastpole.inputs.layers.settlements.table import SETTLEMENT_ROWS
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.raster_file import RasterFile
from lastpole.inputs.tables import Bounds, Cells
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
    inhabited_cells: Ints


@dataclass(frozen=True)
class PopulationFile:
    """A raster whose cells hold people in some `unit`. It is the `Population` of the layers."""

    raster: RasterFile
    unit: str = "people"

    @property
    def cell_m(self) -> float:
        """The width of its own cells."""
        return max(self.raster.cell_m())

    def cells(self, bounds: Bounds | None = None, cell_m: float = 0.0) -> Cells:
        """Reads all cells that touch `bounds`, summed into blocks about `cell_m` wide."""
        side = self.side(cell_m)
        return self.located(_stacked(list(_inhabited(self.raster, side, bounds))), side)

    def block_of(self, lon: Floats, lat: Floats, cell_m: float) -> Ints:
        """Numbers the block, about `cell_m` wide, in which each point lies."""
        (row, col), side = self.raster.cells_at(lon, lat), self.side(cell_m)
        return row // side * self.raster.width + col // side

    def side(self, cell_m: float) -> int:
        """Counts the cells along one side of a block of about this width."""
        return max(round(cell_m / self.cell_m), 1)

    def located(self, blocks: _Blocks, side: int) -> Cells:
        """Gives blocks their position, their area and their people."""
        to_lonlat = self.raster.to_lonlat
        lon, lat = to_lonlat(blocks.centre_row, blocks.centre_col)
        corner, below, beside = (
            geo.to_xyz(*to_lonlat((blocks.row + down) * side, (blocks.col + across) * side))
            for down, across in ((0.0, 0.0), (1.0, 0.0), (0.0, 1.0))
        )
        area_km2 = np.linalg.norm(np.cross(below - corner, beside - corner), axis=1) / 1e6
        per_unit = area_km2 / side**2 / _CELL_KM2[self.unit] if self.unit in _CELL_KM2 else 1
        lon = (lon + 180) % 360 - 180 if np.any(lon > 180) else lon
        return Cells(lon, lat, blocks.total * per_unit, area_km2)


def read_cells(log: FileLog) -> tuple[pd.DataFrame | None, PopulationFile | None]:
    """Reads a row for each inhabited block of cells, placed at the centre of its people.

    Also returns the raster, if its own cells are finer than the blocks.
    """
    raster = open_raster(log)
    side = PopulationFile(raster).side(log.settings.population_cell_m)
    if side > 1:
        log.fact(f"Cells are summed {side} by {side}; see inputs.population_cell_m.")
    strips, log.rows = [], 0
    for strip in _inhabited(raster, side, None):
        strips.append(strip)
        log.rows += len(strip.total)
        log.check_rows(log.rows)
    if not log.rows:
        return None, None
    blocks = _stacked(strips)
    cells = PopulationFile(raster).located(blocks, side)
    mean = blocks.total.sum() / blocks.inhabited_cells.sum()
    unit = _unit(log, raster, mean / (cells.area_km2.mean() / side**2))
    if unit in _CELL_KM2:
        cells = PopulationFile(raster, unit).located(blocks, side)
    known = {
        "lon": cells.lon,
        "lat": cells.lat,
        "population": cells.people,
        "area_km2": cells.area_km2,
        "is_cell": True,
    }
    blank = SETTLEMENT_ROWS.blank(pd.RangeIndex(log.rows))
    rows = SETTLEMENT_ROWS.frame({**blank, **known}, blank.index)
    return rows, PopulationFile(raster, unit) if side > 1 else None


def open_pattern(log: FileLog, raster: RasterFile, sites: Spots) -> PopulationFile:
    """Checks that a raster beside a table of settlements is of their place, and tells its unit."""
    if not raster.meets(sites.lon, sites.lat):
        problem = raster.elsewhere(0, sites.lon, sites.lat)
        raise log.refusal(problem.cause, problem.remedy)
    at_sites = raster.lookup(sites.lon, sites.lat).values[:, 0]
    inhabited = at_sites[at_sites > 0]
    typical = float(np.median(inhabited)) if len(inhabited) else 0.0
    log.fact(f"It shows people at {len(inhabited) / len(at_sites):.0%} of the settlements' points.")
    return PopulationFile(raster, _unit(log, raster, typical / np.prod(raster.cell_m()) * 1e6))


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
            log.caution("population_unit", unit=unit, other=other, setting="inputs.population_unit")
    log.fact(f"Its cells hold {unit or 'people'}; see inputs.population_unit.")
    return unit


def _inhabited(raster: RasterFile, side: int, bounds: Bounds | None) -> Iterator[_Blocks]:
    """Sums blocks of `side` by `side` cells, a strip at a time."""
    (first, last), (left, right) = raster.window_of(bounds, side)
    if first >= last or left >= right:
        return
    strip = max(_WINDOW_CELLS // ((right - left) * side), 1) * side
    across = -(-(right - left) // side)
    with raster.opened() as dataset:
        for top in range(first, last, strip):
            values = raster.read(dataset, (top, min(top + strip, last)), (left, right))[0]
            row, col = np.nonzero(values > 0)
            people, block = values[row, col], row // side * across + col // side
            at = np.flatnonzero(total := np.bincount(block, people))
            rows, cols = at // across + top // side, at % across + left // side
            down, along = (
                np.bincount(block, people * (place % side))[at] / total[at] + 0.5 + start * side
                for place, start in ((row, rows), (col, cols))
            )
            yield _Blocks(rows, cols, total[at].astype(float), down, along, np.bincount(block)[at])


def _stacked(strips: list[_Blocks]) -> _Blocks:
    columns = zip(*(vars(strip).values() for strip in strips), strict=True)
    return _Blocks(*map(np.concatenate, columns)) if strips else _Blocks(*np.zeros((6, 0), int))
