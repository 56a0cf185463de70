"""CPU time of the distance by road to a town: `python -m benchmarks.road_distance`."""

from __future__ import annotations

import time

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from benchmarks.real_villages import DATA
from lastpole.communities.roads.distance import to_nearest_town
from lastpole.geometry import geo
from lastpole.settings.load import load_settings

COPIES = 12  # along each side


def nigeria() -> tuple[pd.DataFrame, np.ndarray]:
    """Every cell as a place of its own, with the motorways and trunk roads."""
    roads = gpd.read_file(DATA / "nigeria" / "roads.geojson").explode()
    return pd.read_parquet(DATA / "nigeria" / "settlements.parquet"), roads.geometry.to_numpy()


def state() -> tuple[pd.DataFrame, np.ndarray]:
    """A modelled state: the Zambian villages' real streets, repeated along a lattice of roads."""
    streets = gpd.read_file(DATA / "zambia" / "roads.gpkg").to_crs(geo.CRS).explode()
    streets = streets.geometry.to_numpy()
    middle = shapely.get_coordinates(shapely.centroid(streets))
    _, village = np.unique(middle.round(1), axis=0, return_inverse=True)
    centres = pd.DataFrame(middle).groupby(village).mean().to_numpy()
    count = int(np.ceil(len(centres) ** 0.5)) * COPIES
    axis = np.arange(count) * 0.02
    spots = np.stack(np.meshgrid(8 + axis, 10 + axis), axis=-1).reshape(-1, 2)
    lines = [shapely.LineString([(8, 10 + at), (8 + axis[-1], 10 + at)]) for at in axis]
    lines += [shapely.LineString([(8 + at, 10), (8 + at, 10 + axis[-1])]) for at in axis[::4]]
    for number, spot in enumerate(spots):
        own = number % len(centres)
        shift = spot - centres[own]
        lines.extend(shapely.transform(streets[village == own], lambda xy, by=shift: xy + by))
    people = np.where(np.arange(len(spots)) % 211 == 0, 50_000, 800)
    places = pd.DataFrame({"lon": spots[:, 0], "lat": spots[:, 1], "population": people})
    return places, np.array(lines)


def main() -> None:
    rules = load_settings().roads
    for case in (nigeria, state):
        places, lines = case()
        began = time.process_time()
        km, notes = to_nearest_town(places, places, pd.DataFrame({"geometry": lines}), rules)
        seconds = time.process_time() - began
        xyz = geo.to_xyz(places["lon"], places["lat"])
        straight_km = cKDTree(xyz[km == 0]).query(xyz[km > 0])[0] / 1000
        print(
            f"{case.__name__}: {len(places):,} places, {len(lines):,} roads of "
            f"{geo.length_m(lines).sum() / 1000:,.0f} km: {seconds:.1f} s. Median "
            f"{np.median(km):.0f} km, {np.median(km[km > 0] / straight_km):.2f} times the straight "
            "line.",
            *notes,
        )


if __name__ == "__main__":
    main()
