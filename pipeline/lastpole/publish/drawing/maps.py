"""Maps of a study, of a community's surroundings and of a village's network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray

from lastpole.common.schema import Floats, Ints
from lastpole.economics.options import GRID_EXTENSION, TECHNOLOGIES
from lastpole.geometry import geo
from lastpole.publish import formats
from lastpole.publish.drawing.chart import MOST_SHAPES, Chart
from lastpole.publish.drawing.outlines import backdrop
from lastpole.publish.palette import (
    ALERT,
    COLOURS,
    FAINT,
    INK,
    LABELS,
    LAND,
    MUTED,
    PAPER,
    RAMP,
    SEA,
    SLATE,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Shapes = NDArray[np.object_]  # of shapely geometries, in longitude and latitude

TECHNOLOGY_COLOURS = [*(COLOURS[technology] for technology in TECHNOLOGIES), MUTED]
PLACE_COLUMNS = ("community_id", "name", "lon", "lat", "population", "technology")

_MARGIN = 0.05
_SMALLEST_VIEW_M = 150
_LEAST_BACKDROP_M_PER_PIXEL = 150  # shores and borders are good to about 1 km
_RING_RADIUS = 6
_MOST_VERTICES = 25_000  # lines with more become one picture
_LV_COLOUR = RAMP[2]
_NEW_MV = "New MV line"
_COMPASS = np.column_stack([turn(np.arange(8) * np.pi / 4) for turn in (np.cos, np.sin)])


class Map(Chart):
    """A map with north up and a scale bar, whose `axes` are in pixels from the top left.

    It takes in all the given points, also across 180 degrees, at the least height within `heights`.
    What is drawn later lies on top. `modelled` adds a stamp, which stays if the map is copied.
    """

    def __init__(
        self,
        lon: ArrayLike,
        lat: ArrayLike,
        width: float,
        heights: tuple[float, float],
        about: str,
        *,
        modelled: bool = False,
    ) -> None:
        east, north = np.asarray(lon, dtype=float), np.asarray(lat, dtype=float)
        east = east[0] + _wrapped(east - east[0])
        self._lon, self._lat = (east.min() + east.max()) / 2, (north.min() + north.max()) / 2
        self._metres = geo.METRES_PER_DEGREE * np.array([np.cos(np.radians(self._lat)), -1.0])
        extent_m = np.abs(self._metres) * [np.ptp(east), np.ptp(north)]
        wide_m, high_m = np.maximum(extent_m, _SMALLEST_VIEW_M) * (1 + 2 * _MARGIN)
        height = round(float(np.clip(width * high_m / wide_m, *heights)))
        self.metres_per_pixel = max(wide_m / width, high_m / height)
        self._modelled = modelled
        super().__init__(width, height, about)

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure is None:
            self._scale_and_stamp()
        super().__exit__(failure)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        east, south = np.array([self.width, self.height]) / 2 * self.metres_per_pixel / self._metres
        return self._lon - east, self._lat + south, self._lon + east, self._lat - south

    def at(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        """Converts degrees to pixels, with x and y on the last axis."""
        degrees = np.stack([_wrapped(np.subtract(lon, self._lon)), np.subtract(lat, self._lat)], -1)
        return degrees * self._metres / self.metres_per_pixel + [self.width / 2, self.height / 2]

    def areas(
        self, polygons: ArrayLike, fill: str = "none", edge: str = "none", width: float = 0.6
    ) -> None:
        """Draws polygons, with no more detail than can be seen."""
        from matplotlib.patches import PathPatch
        from matplotlib.path import Path

        detail = self.metres_per_pixel / geo.METRES_PER_DEGREE / 2
        shapes = shapely.simplify(self._in_view(polygons), detail, preserve_topology=False)
        rings = shapely.get_rings(shapely.orient_polygons(shapely.get_parts(shapes)))
        xy, starts = self._vertices(rings)
        if len(xy):
            path = Path(xy, np.where(starts, Path.MOVETO, Path.LINETO))
            self.axes.add_artist(PathPatch(path, fc=fill, ec=edge, lw=width, zorder=2))

    def country(self, code: str, lon: ArrayLike, lat: ArrayLike) -> None:
        """Draws the sea, the borders and the outline of the country that holds some places.

        They are too coarse for a map of a few villages, which gets none of them.
        """
        if self.metres_per_pixel >= _LEAST_BACKDROP_M_PER_PIXEL:
            found = backdrop(code, shapely.box(*self.bounds), np.asarray(lon), np.asarray(lat))
            self.areas(found.country, fill=LAND)
            self.areas(found.water, fill=SEA, edge=FAINT)
            self.lines(found.borders, MUTED, 0.5)
            self.areas(found.country, edge=SLATE, width=1.0)

    def lines(self, lines: ArrayLike, colour: str, width: float, label: str = "") -> None:
        """Draws LineStrings, and adds them to the legend if they have a `label`."""
        xy, starts = self._vertices(self._in_view(lines))
        if not len(xy):
            return
        x, y = np.insert(xy, np.flatnonzero(starts)[1:], np.nan, axis=0).T
        crowded = len(xy) > _MOST_VERTICES
        self.axes.plot(x, y, color=colour, lw=0.4 if crowded else width, rasterized=crowded)
        if label:
            self.keys[label] = (colour, "line")

    def new_lines(self, mv_lines: pd.DataFrame) -> None:
        """Draws the MV lines to build."""
        self.lines(mv_lines["geometry"], COLOURS[GRID_EXTENSION], 0.9, _NEW_MV)

    def existing_lines(self, existing: pd.DataFrame) -> None:
        """Draws the lines of the grid file that stand today."""
        self.lines(existing["geometry"][~existing["planned"]], INK, 0.8, "Existing line")

    def communities(self, places: pd.DataFrame) -> None:
        """Draws PLACE_COLUMNS by technology: larger with more people, and smaller in a crowd."""
        if places.empty:
            return
        places = places.sort_values("population")
        people = places["population"].to_numpy()
        usual = np.clip(0.2 * np.sqrt(self.width * self.height / len(places)), 0.5, 3.5)
        radius = usual * np.clip((people / max(np.median(people), 1)) ** 0.2, 0.7, 3)
        self._by_technology(
            places, radius, _tooltips(places) if len(places) <= MOST_SHAPES else None
        )

    def overview(self, squares: pd.DataFrame) -> None:
        """Draws the `overview` layer as one picture: by technology, stronger with more people."""
        from matplotlib.colors import to_rgba_array

        west, south, east, north = shapely.bounds(squares["geometry"].to_numpy()).T
        corner, kinds = self.at(west, north), technology_kinds(squares)
        side = self.at(east[0], south[0]) - corner[0]
        origin = corner.min(axis=0)
        column, row = np.rint((corner - origin) / side).astype(int).T
        cells = np.zeros((row.max() + 1, column.max() + 1, 4))
        cells[row, column] = to_rgba_array(TECHNOLOGY_COLOURS)[kinds]
        cells[row, column, 3] = squares["shade"]
        right, bottom = origin + side * cells.shape[1::-1]
        box = (origin[0], right, bottom, origin[1])
        self.axes.imshow(cells, extent=box, aspect="auto", interpolation="nearest", zorder=2)
        self._add_technology_keys(kinds)

    def village(self, lv_lines: pd.DataFrame, poles: pd.DataFrame, homes: pd.DataFrame) -> None:
        """Draws a routed network, and the mapped homes coloured by technology."""
        size = float(np.clip(4 / self.metres_per_pixel, 0.6, 2.2))
        for kinds, colour, weight, label in (
            (["service"], MUTED, 0.3, "Service drop"),
            (["branch", "spoke", "ring"], _LV_COLOUR, 0.45, "LV line"),
            (["trunk"], _LV_COLOUR, 0.9, "LV line"),
            (["mv"], COLOURS[GRID_EXTENSION], 0.9, _NEW_MV),
        ):
            self.lines(
                lv_lines["geometry"][lv_lines["kind"].isin(kinds)], colour, weight * size, label
            )
        self._by_technology(homes, size)
        if len(poles) <= MOST_SHAPES:
            x, y = self.at(poles["lon"], poles["lat"]).T
            self.axes.plot(x, y, "o", ms=1.4 * size, mew=0, color=INK)
        if len(supplies := poles[poles["kind"].isin(["source", "transformer"])]):
            x, y = self.at(supplies["lon"], supplies["lat"]).T
            self.axes.plot(x, y, "s", ms=7, color=ALERT, mec=PAPER)
            self.keys["Power house or transformer"] = (ALERT, "box")

    def rings(self, lon: ArrayLike, lat: ArrayLike, labels: Iterable[str] = ()) -> None:
        """Singles out some places. Each short label takes the side of its ring with most room."""
        taken = centres = self.at(lon, lat).reshape(-1, 2)
        self.axes.plot(*centres.T, "o", ms=2 * _RING_RADIUS, mfc="none", mec=INK, mew=1.5)
        for centre, label in zip(centres, labels, strict=False):
            sides = centre + (_RING_RADIUS + 7) * _COMPASS
            room = np.linalg.norm(sides[:, None] - taken, axis=2).min(axis=1)
            x, y = sides[room.round().argmax()].tolist()
            self.axes.text(x, y + 4, label, ha="center", weight="bold")
            taken = np.vstack([taken, [x, y]])

    def _add_axes(self) -> Axes:
        axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(self.height, 0))
        axes.set_axis_off()
        return axes

    def _scale_and_stamp(self) -> None:
        power = 10 ** np.floor(np.log10(most_m := self.metres_per_pixel * self.width / 4))
        length_m = power * max(factor for factor in (1, 2, 5) if factor * power <= most_m * 1.001)
        end, y = 10 + length_m / self.metres_per_pixel, self.height - 8
        self.axes.plot([10, 10, end, end], [y - 4, y, y, y - 4], color=INK, lw=1)
        length = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
        self.axes.text(14, y - 5, length)
        if self._modelled:
            stamp = "Modelled data: not a plan"
            self.axes.text(self.width - 8, y, stamp, ha="right", weight="bold", color=ALERT)

    def _by_technology(
        self, table: pd.DataFrame, radius: Floats | float, tooltips: list[str] | None = None
    ) -> None:
        xy, kinds = self.at(table["lon"], table["lat"]), technology_kinds(table)
        self.dots(xy, radius, kinds, TECHNOLOGY_COLOURS, tooltips)
        self._add_technology_keys(kinds)

    def _add_technology_keys(self, kinds: Ints) -> None:
        drawn = [name for kind, name in enumerate(TECHNOLOGIES) if kind in kinds]
        self.keys = {**{LABELS[name]: (COLOURS[name], "dot") for name in drawn}, **self.keys}

    def _in_view(self, geometries: ArrayLike) -> Shapes:
        shapes = np.asarray(geometries, dtype=object)
        shapes = shapes[~shapely.is_missing(shapes)]
        pad = 4 * self.metres_per_pixel / self._metres[0]
        west, south, east, north = np.add(self.bounds, [-pad, -pad, pad, pad])
        box = shapely.bounds(shapes).reshape(-1, 4)
        inside = (box[:, :2] >= [west, south]).all(axis=1) & (box[:, 2:] <= [east, north]).all(1)
        found = [shapes[inside]]
        for turn in (0, -360, 360):
            low, high = (west + turn, south), (east + turn, north)
            meets = (box[:, :2] <= high).all(axis=1) & (box[:, 2:] >= low).all(axis=1)
            cut = shapely.clip_by_rect(shapes[meets & ~inside], *low, *high)
            found.append(shapely.get_parts(cut))
        return np.concatenate(found)

    def _vertices(self, lines: Shapes) -> tuple[Floats, NDArray[np.bool_]]:
        """Returns the pixels of all lines' vertices, and marks each line's first."""
        degrees, owner = shapely.get_coordinates(lines, return_index=True)
        return self.at(*degrees.T).round(1), np.diff(owner, prepend=-1) > 0


def technology_kinds(table: pd.DataFrame) -> Ints:
    """Finds each row's place in TECHNOLOGY_COLOURS."""
    codes, found = pd.factorize(table["technology"], use_na_sentinel=False)
    return pd.Index(TECHNOLOGIES).get_indexer(found.astype(object))[codes] % len(TECHNOLOGY_COLOURS)


def _tooltips(places: pd.DataFrame) -> list[str]:
    return [
        f"{formats.place_name(row.name, row.community_id)}: {LABELS.get(row.technology, 'none')}, "
        f"{formats.number(row.population)} people"
        for row in places.itertuples()
    ]


def _wrapped(degrees: ArrayLike) -> Floats:
    return (np.asarray(degrees) + 180) % 360 - 180
