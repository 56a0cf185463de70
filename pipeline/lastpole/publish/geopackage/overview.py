"""The `overview` layer: the communities added up on squares, for maps of a whole country."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Floats, Ints
from lastpole.communities.tables import CELLS
from lastpole.economics.options import TECHNOLOGIES
from lastpole.geometry import geo
from lastpole.publish.tables import LAYERS

# Sides are whole multiples of 30 arc seconds, the cell of most population rasters, so that every
# square holds as many cells. They divide 180 degrees, so that no square crosses that meridian.
_STEP_DEGREES = 1 / 120
_SIDES_IN_STEPS = np.array([2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 60, 120])
_SQUARES_ACROSS = 250
_PIECES_PER_SQUARE = 12  # of a community that is spread over several squares
_MOST_PIECES = 2000
_DENSEST_QUANTILE, _DENSITY_RANGE, _FAINTEST = 0.98, 200, 0.05
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_MANY_POINTS, _MANY_CELLS = 30_000, 2500


def overview(communities: pd.DataFrame) -> pd.DataFrame:
    """Adds the communities up on squares. Squares where nobody lives are left out."""
    columns = "lon lat population area_km2 technology new_connections capex_usd npc_usd lcoe"
    used = [*columns.split(), "break_even_km", "lcoe_margin", "build_year"]
    places = communities[used]
    if not (inhabited := places["population"] > 0).all():
        places = places[inhabited]
    if places.empty:
        return LAYERS["overview"].blank()
    side = _side_degrees(places)
    owner, share, lon, lat = _pieces(places, side)
    column, row = (np.floor(degrees / side + 1e-6).astype(np.int64) for degrees in (lon, lat))
    square, keys = pd.factorize(row * 2**20 + column, sort=True)
    one_piece = np.empty(len(keys), dtype=np.intp)
    one_piece[square] = np.arange(len(square))
    west, south = column[one_piece] * side, row[one_piece] * side
    boxes = shapely.box(west, south, west + side, south + side)

    def total(amounts: pd.Series) -> Floats:
        weights = share * amounts.to_numpy(float, na_value=0.0)[owner]
        return np.bincount(square, weights).astype(float)

    def mean(values: pd.Series, weights: pd.Series) -> pd.Series:
        weights = weights.where(values.notna())
        return pd.Series(total(values * weights)) / pd.Series(total(weights))

    people, connections = places["population"], places["new_connections"]
    served = {name: total(people * places["technology"].isin([name])) for name in TECHNOLOGIES}
    density = total(people) / (geo.area_m2(boxes) / 1e6)
    table = LAYERS["overview"].columns.frame(
        {
            "technology": np.take(TECHNOLOGIES, np.argmax(list(served.values()), axis=0)),
            "population": total(people),
            "people_per_km2": density,
            "shade": _shade(density),
            **{f"{name}_population": amounts for name, amounts in served.items()},
            "new_connections": total(connections),
            "capex_usd": total(places["capex_usd"]),
            "lcoe": mean(places["lcoe"], places["npc_usd"] / places["lcoe"]),
            "break_even_km": mean(places["break_even_km"], people),
            "lcoe_margin": mean(places["lcoe_margin"], connections),
            "build_year": mean(places["build_year"].astype(float), connections).round(),
        }
    )
    return table.assign(geometry=shapely.multipolygons(boxes[:, None]))


def is_crowded(communities: pd.DataFrame) -> bool:
    """Tells whether dots would run together on a map of the whole study, as a raster's cells do."""
    cells = communities["origin"].isin([CELLS]).sum()
    return len(communities) > _MANY_POINTS or cells > _MANY_CELLS


def _side_degrees(places: pd.DataFrame) -> float:
    """Chooses the squares' side: about _SQUARES_ACROSS of them span the study."""
    lon, lat = places["lon"].to_numpy(), places["lat"].to_numpy()
    span = max(min(np.ptp(lon), np.ptp(lon % 360)), np.ptp(lat))
    least = _SIDES_IN_STEPS[:-1].searchsorted(span / _SQUARES_ACROSS / _STEP_DEGREES)
    return float(_SIDES_IN_STEPS[least] * _STEP_DEGREES)


def _pieces(places: pd.DataFrame, side: float) -> tuple[Ints, Floats, Floats, Floats]:
    """Spreads each large community evenly over a disc of its area, so that a city is no hole.

    Returns each piece's community, its share of that community, and its position.
    """
    km_per_degree = geo.METRES_PER_DEGREE / 1000
    area_km2 = places["area_km2"].fillna(0).to_numpy()
    squares = area_km2 / (side * km_per_degree) ** 2
    count = np.where(squares < 0.4, 1, np.minimum(squares * _PIECES_PER_SQUARE, _MOST_PIECES))
    count = count.astype(int)
    owner = np.repeat(np.arange(len(places)), count)
    lon, lat = places["lon"].to_numpy()[owner], places["lat"].to_numpy()[owner]
    turn = np.arange(len(owner)) - (np.cumsum(count) - count)[owner]
    moved = np.flatnonzero(turn)
    turn, of = turn[moved], owner[moved]
    radius = np.sqrt(area_km2[of] / np.pi * turn / count[of]) / km_per_degree  # Vogel's spiral
    east = radius * np.cos(turn * _GOLDEN_ANGLE) / np.cos(np.radians(lat[moved]))
    lon[moved] = (lon[moved] + east + 180) % 360 - 180
    lat[moved] += radius * np.sin(turn * _GOLDEN_ANGLE)
    return owner, 1 / count[owner], lon, lat


def _shade(density: Floats) -> Floats:
    """Scales density logarithmically, from nearly 0 in empty land to 1 in the densest squares."""
    densest = np.quantile(density, _DENSEST_QUANTILE)
    scaled = 1 + np.log(density / densest) / np.log(_DENSITY_RANGE)
    return np.clip(scaled, _FAINTEST, 1).round(2)
