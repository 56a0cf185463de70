"""Whether the same homes give the same plan: `python -m benchmarks input_forms [PLACE [PART]]`.

Real buildings are screened as they are, as rasters, and as a census table of wide areas or points,
alone and beside finer data. There is no grid, and five people live in each home. PLACE is `gulu`, a
scattered countryside, or `zambia`, compact villages. PART is `west`, the half of the homes on which
the method was developed, or `east`, or `all`.
"""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.transform import from_origin
from scipy.cluster.vq import kmeans2

from lastpole import inputs, study
from lastpole.economics.options import MINI_GRID, STAND_ALONE
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.countries import find_country
from lastpole.settings.load import load_settings

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
PLACES = {"gulu": "UG", "zambia": "ZM"}
PEOPLE_PER_HOME, HOMES_PER_AREA = 5, 250
FINE, COARSE = 3 / 3600, 30 / 3600  # degrees: about 100 m and 1 km
# The most that a form may differ from the buildings: in points of a share, and in present cost.
TARGETS = {
    "100 m raster": (10, 0.1),
    "areas + 100 m raster": (10, 0.1),
    "1 km raster": (20, np.inf),
}

Writer = Callable[[np.ndarray, Path], None]


def read_homes(place: str, part: str) -> np.ndarray:
    if place == "gulu":
        homes = pd.read_csv(DATA / place / "households.csv")[["lon", "lat"]].to_numpy()
    else:
        shapes = gpd.read_file(DATA / place / "households.gpkg").to_crs(4326).geometry
        homes = shapely.get_coordinates(shapes.to_numpy())
    west = homes[:, 0] < np.median(homes[:, 0])
    return {"all": homes, "west": homes[west], "east": homes[~west]}[part]


def buildings(homes: np.ndarray, folder: Path) -> None:
    pd.DataFrame(homes, columns=["lon", "lat"]).to_csv(folder / "households.csv", index=False)


def raster(step: float, role: str) -> Writer:
    def write(homes: np.ndarray, folder: Path) -> None:
        west, north = np.floor(homes[:, 0].min() * 10) / 10, np.ceil(homes[:, 1].max() * 10) / 10
        row, column = (np.array([north - homes[:, 1], homes[:, 0] - west]) // step).astype(int)
        people = np.zeros((row.max() + 1, column.max() + 1), np.float32)
        np.add.at(people, (row, column), PEOPLE_PER_HOME)
        layout = {"crs": "EPSG:4326", "transform": from_origin(west, north, step, step)}
        size = {"width": people.shape[1], "height": people.shape[0], "count": 1}
        with rasterio.open(folder / f"{role}.tif", "w", dtype="float32", **size, **layout) as file:
            file.write(people, 1)

    return write


def census(*, outlines: bool) -> Writer:
    """Shares the land among areas, each of which holds the homes nearest to its centre."""

    def write(homes: np.ndarray, folder: Path) -> None:
        centres, area = kmeans2(homes, len(homes) // HOMES_PER_AREA, minit="++", seed=0)
        shapes = points = shapely.points(centres)
        if outlines:
            land = shapely.multipoints(homes).convex_hull.buffer(FINE)
            shares = shapely.voronoi_polygons(shapely.multipoints(points), extend_to=land)
            shares = shapely.get_parts(shares)
            shapes = shares[shapely.STRtree(shares).query(points, "within")[1]] & land
        table = {"name": [f"Area {number}" for number in range(len(centres))]}
        people = PEOPLE_PER_HOME * np.bincount(area, minlength=len(centres))
        rows = gpd.GeoDataFrame({**table, "population": people}, geometry=shapes, crs=4326)
        rows.to_file(folder / "settlements.gpkg")

    return write


AREAS, POINTS, PATTERN = census(outlines=True), census(outlines=False), raster(FINE, "population")
FORMS: dict[str, list[Writer]] = {
    "buildings": [buildings],
    "100 m raster": [raster(FINE, "settlements")],
    "1 km raster": [raster(COARSE, "settlements")],
    "areas + 100 m raster": [AREAS, PATTERN],
    "points + 100 m raster": [POINTS, PATTERN],
    "points + buildings": [POINTS, buildings],
    "areas": [AREAS],
    "points": [POINTS],
}


def screened(code: str, homes: np.ndarray, writers: list[Writer]) -> dict[str, float]:
    sizes = {f"communities.{kind}_household_size": PEOPLE_PER_HOME for kind in ("rural", "urban")}
    country, settings = find_country(code), load_settings(code, overrides=sizes)
    with tempfile.TemporaryDirectory() as name:
        for write in writers:
            write(homes, Path(name))
        layers = inputs.read(country, Path(name), {}, settings)
        with open_workspace(Path(name) / "work", workers=1) as work:
            found = study.run(work, country, layers, settings, grid_risk=False)
    choice, places = found.plan.choice, found.communities
    share = places["new_connections"].groupby(choice["technology"]).sum() / len(homes)
    return {
        "communities": len(places),
        "people": places["population"].sum(),
        "mini-grids %": 100 * share.get(MINI_GRID, 0),
        "home systems %": 100 * share.get(STAND_ALONE, 0),
        "present cost $M": choice["npc_usd"].sum() / 1e6,
        "warned": any(note.setting == "communities.pattern" for note in found.notes),
    }


def main(place: str | None = None, part: str = "all") -> None:
    missed = []
    for name in [place] if place else PLACES:
        homes = read_homes(name, part)
        runs = {form: screened(PLACES[name], homes, writers) for form, writers in FORMS.items()}
        table = pd.DataFrame(runs).T.astype(float)
        table["points off"] = table["home systems %"] - table["home systems %"]["buildings"]
        table["cost off"] = table["present cost $M"] / table["present cost $M"]["buildings"] - 1
        print(f"{name}, {part}: {len(homes):,} homes\n{table.round(2).to_string()}\n")
        off = table[["points off", "cost off"]].abs()
        missed += [f"{name}, {form}" for form, most in TARGETS.items() if any(off.loc[form] > most)]
    if missed:
        sys.exit(f"Too far from the buildings: {'; '.join(missed)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
