"""What a smoothed population raster does to a plan: `python -m benchmarks smoothing`.

Tanzania's real settlement outlines are screened as they are, as a raster of 1 km, and as that
raster with its villages smoothed away. Towns and supplied places stay sharp, as they do in
published rasters.
"""

from __future__ import annotations

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy import ndimage

from lastpole import inputs, study
from lastpole.common.schema import Floats
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.inputs.tables import SETTLEMENTS, Layers
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.countries import find_country
from lastpole.settings.load import load_settings, with_changes
from lastpole.settings.model import Settings

DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "tanzania-national"
STEP, WEST, SOUTH, SHAPE = 1 / 120, 29.0, -12.0, (1380, 1440)  # cells of 30 arc-seconds
FINE = 4  # points across a cell, among which an outline's people are shared
TOWN = 5000
DISTRICT_CELLS, BLUR_CELLS = 10, 2
NEW = (GRID_EXTENSION, MINI_GRID, STAND_ALONE)


def rasterise(outlines: np.ndarray, people: Floats) -> Floats:
    """Shares each outline's people among the cells that it covers."""
    raster, fine = np.zeros(SHAPE), STEP / FINE
    for outline, count in zip(outlines[people > 0], people[people > 0], strict=True):
        west, south, east, north = outline.bounds
        lon, lat = np.meshgrid(*(np.arange(a, b, fine) for a, b in ((west, east), (south, north))))
        inside = shapely.contains_xy(outline, lon, lat)
        lon, lat = (lon[inside], lat[inside]) if inside.any() else outline.centroid.xy
        row, column = (np.array(lat) - SOUTH) // STEP, (np.array(lon) - WEST) // STEP
        np.add.at(raster, (row.astype(int), column.astype(int)), count / len(row))
    return raster


def blurred(raster: Floats) -> Floats:
    return ndimage.gaussian_filter(raster, BLUR_CELLS, truncate=2)


def levelled(raster: Floats) -> Floats:
    """Spreads people evenly over squares, as a census spreads them over its districts."""
    side = DISTRICT_CELLS
    means = raster.reshape(SHAPE[0] // side, side, -1, side).mean(axis=(1, 3))
    return np.kron(means, np.ones((side, side)))


def as_cells(people: Floats, supplied: Floats) -> pd.DataFrame:
    row, column = np.nonzero(people)
    lat = SOUTH + (row + 0.5) * STEP
    known = {
        "lon": WEST + (column + 0.5) * STEP,
        "lat": lat,
        "population": people[row, column],
        "electrified_share": supplied[row, column] / people[row, column],
        "area_km2": (111.2 * STEP) ** 2 * np.cos(np.radians(lat)),
    }
    return SETTLEMENTS.frame({**SETTLEMENTS.blank(range(len(row))), **known})


def screened(layers: Layers, settings: Settings) -> pd.Series:
    """Screens, and sums up the places that the grid does not reach yet."""
    with tempfile.TemporaryDirectory() as folder, open_workspace(Path(folder), workers=1) as work:
        found = study.run(work, find_country("TZ"), layers, settings, grid_risk=False)
    choice = found.plan.choice[found.plan.choice["technology"].isin(NEW)]
    homes = found.communities["new_connections"].groupby(choice["technology"]).sum()
    return pd.Series(
        {
            "communities": len(choice),
            "connections": homes.sum(),
            **{f"{name} %": 100 * homes.get(name, 0) / homes.sum() for name in NEW},
            "MV km": found.plan.mv_lines["length_km"].sum(),
            "investment $M": choice["capex_usd"].sum() / 1e6,
            "warned": any(note.code == "communities.smoothed" for note in found.notes),
        }
    )


def main(config: str | None = None) -> None:
    settings = load_settings("TZ", config)
    layers = inputs.read(find_country("TZ"), DATA, {}, settings)
    table = pd.read_parquet(DATA / "settlements.parquet")
    outlines, people = shapely.from_wkb(table["geometry"]), table["population"].to_numpy()
    lit = table["electrified"].eq("yes").to_numpy()
    sharp = lit | (people >= TOWN)
    supplied, towns, villages = (rasterise(outlines, people * x) for x in (lit, sharp, ~sharp))

    def with_cells(rural: Floats) -> Layers:
        return replace(layers, settlements=as_cells(towns + rural, supplied))

    runs = {"outlines": screened(layers, settings)}
    runs["sharp raster"] = screened(with_cells(villages), settings)
    in_each_cell = with_changes(settings, {"communities.village_spacing_km": 0})
    for smooth in (blurred, levelled):
        cells = with_cells(smooth(villages))
        runs[f"{smooth.__name__}, a village in each cell"] = screened(cells, in_each_cell)
        runs[f"{smooth.__name__}, gathered"] = screened(cells, settings)
    print(pd.DataFrame(runs).T.astype(float).round().astype(int).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
