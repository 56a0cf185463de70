"""What the map draws in one window: dots for communities, and the lines, poles and homes."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.economics.options import EXISTING_GRID
from lastpole.geometry import geo
from lastpole.publish.result import Result
from lastpole.viewer.colouring import Classes
from lastpole.viewer.places import Places

CELL_PIXELS = 7
MOST_DOTS = 4_000

# The zoom from which each layer is drawn, and the columns that its style needs.
DETAIL = {
    "existing_grid": (7.5, ["level", "planned", "geometry"]),
    "mv_lines": (8.5, ["feeder", "geometry"]),
    "lv_lines": (13.0, ["community_id", "kind", "geometry"]),
    "poles": (14.5, ["community_id", "kind", "lon", "lat"]),
    "households": (13.0, ["community_id", "technology", "lon", "lat"]),
}

Keep = Callable[[pd.DataFrame], pd.DataFrame]

_WORLD_PIXELS = 512  # at zoom 0, in MapLibre
_MOST_LABELS = 40
_OUTLINE_PIXELS = 4_000


@dataclass(frozen=True)
class Window:
    """The part of the map on the screen, in degrees. Longitudes may lie beyond 180."""

    west: float
    south: float
    east: float
    north: float
    zoom: float

    @property
    def degrees_per_pixel(self) -> float:
        """Along a parallel."""
        return 360 / (_WORLD_PIXELS * 2**self.zoom)

    def boxes(self) -> list[tuple[float, float, float, float]]:
        """Cuts the window at 180 degrees into boxes of ordinary longitudes."""
        turns = [(self.west - shift, self.east - shift) for shift in (-360, 0, 360)]
        inside = [(max(west, -180), min(east, 180)) for west, east in turns]
        return [(west, self.south, east, self.north) for west, east in inside if west < east]

    def holds(self, lon: Floats, lat: Floats) -> Bools:
        """Marks the points in the window."""
        across = (lon - self.west) % 360 <= self.east - self.west
        return across & (lat >= self.south) & (lat <= self.north)


def dots(places: Places, chosen: Bools, classes: Classes, window: Window) -> dict[str, object]:
    """Lists a dot for each chosen community or, where they are too many, for each small square.

    Each list has a value for each dot, with the most populous last. `id` is None for squares.
    """
    rows = np.flatnonzero(chosen & window.holds(places["lon"], places["lat"]))
    lon, lat, kind = places["lon"][rows], places["lat"][rows], classes.of[rows]
    people = np.fmax(places["population"][rows], 0)
    if merged := len(rows) > MOST_DOTS:
        lon, lat, people, kind = _merge(lon, lat, people, kind, classes, window)
    order = np.argsort(people, kind="stable")
    return {
        "lon": lon[order].round(6).tolist(),
        "lat": lat[order].round(6).tolist(),
        "people": people[order].round().astype(int).tolist(),
        "kind": kind[order].tolist(),
        "id": None if merged else places["community_id"][rows[order]].astype(int).tolist(),
        "labels": _labels(places, rows),
    }


def of_chosen(places: Places, chosen: Bools, technologies: frozenset[str] | None) -> Keep:
    """Makes a function that keeps the homes, poles and lines of the chosen communities.

    A feeder stays if any of its communities is chosen, and today's grid while it is ticked.
    """

    def keep(table: pd.DataFrame) -> pd.DataFrame:
        if "community_id" in table:
            return table[table["community_id"].isin(places["community_id"][chosen])]
        if "feeder" not in table:
            return table if technologies is None or EXISTING_GRID in technologies else table[:0]
        return table[table["feeder"].isin(places.feeders[chosen].unique().dropna().tolist())]

    return (lambda table: table) if chosen.all() and technologies is None else keep


def detail(result: Result, window: Window, keep: Keep) -> dict[str, object]:
    """Reads the lines, poles and homes that can be told apart in a window, as GeoJSON by layer."""
    found: dict[str, object] = {}
    for layer, (zoom, columns) in DETAIL.items():
        boxes = window.boxes() if window.zoom >= zoom else []
        tables = [keep(result.within(layer, box, columns)) for box in boxes]
        found[layer] = _collection(tables, window.degrees_per_pixel / 2)
    return found


def regions(result: Result) -> dict[str, object]:
    """Returns the regions' outlines as GeoJSON, or else the country's."""
    from lastpole.inputs.checks.location_checks import outline

    table = result.table("boundaries", ["geometry"]).dropna()
    if table.empty:
        table = pd.DataFrame({"geometry": [outline(result.country.code)]}).dropna()
    if table.empty:
        return _collection([], 0)
    _, south, _, north = shapely.total_bounds(table["geometry"].to_numpy())
    return _collection([table], (north - south) / _OUTLINE_PIXELS)


def _merge(
    lon: Floats, lat: Floats, people: Floats, kind: Ints, classes: Classes, window: Window
) -> tuple[Floats, Floats, Floats, Ints]:
    """Joins the communities in each square of the screen, at their centre of population."""
    side = CELL_PIXELS * 360 / (_WORLD_PIXELS * 2 ** (np.floor(2 * window.zoom) / 2))
    northing = np.degrees(np.arcsinh(np.tan(np.radians(lat))))  # Web Mercator's
    column, row = (np.floor(along / side).astype(np.int64) for along in (lon, northing))
    square, squares = pd.factorize((column << 32) + row)
    weight = people + 1e-6
    total = np.bincount(square, weight).astype(float)
    count = len(classes.labels)
    votes = np.bincount(square * count + kind, weight, len(squares) * count).reshape(-1, count)
    if classes.background is not None:
        votes[:, classes.background] = 1e-9
    lon, lat = (np.bincount(square, weight * along) / total for along in (lon, lat))
    return lon, lat, total, votes.argmax(axis=1)


def _labels(places: Places, rows: Ints) -> list[tuple[str, float, float]]:
    """Returns the name and position of the largest named places, largest first."""
    named = rows[places.names.notna().to_numpy()[rows]]
    largest = named[np.argsort(-places["population"][named])[:_MOST_LABELS]]
    return [(places.names.iloc[row], places["lon"][row], places["lat"][row]) for row in largest]


def _collection(tables: list[pd.DataFrame], tolerance_deg: float) -> dict[str, object]:
    features = []
    for table in tables:
        if "geometry" in table:
            shapes = shapely.simplify(table["geometry"].to_numpy(), tolerance_deg)
        else:
            table = table[geo.on_earth(table["lon"], table["lat"])]
            shapes = shapely.points(table["lon"], table["lat"])
        facts = table.drop(columns=["geometry", "lon", "lat"], errors="ignore")
        records = json.loads(facts.to_json(orient="records")) or [{}] * len(table)
        features += [
            {"type": "Feature", "geometry": json.loads(shape), "properties": record}
            for shape, record in zip(shapely.to_geojson(shapes), records, strict=True)
            if shape is not None
        ]
    return {"type": "FeatureCollection", "features": features}
