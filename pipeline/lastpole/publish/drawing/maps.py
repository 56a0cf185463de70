"""Maps of a study, of a community's surroundings and of a village's network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray
from PIL import ImageColor

from lastpole.common.schema import Floats, Ints
from lastpole.economics.options import GRID_EXTENSION, TECHNOLOGIES
from lastpole.geometry import geo
from lastpole.publish import formats
from lastpole.publish.drawing.canvas import MOST_DOTS, Canvas, Cells, Dots, Label, Outline
from lastpole.publish.drawing.outlines import backdrop
from lastpole.publish.language import ENGLISH, Language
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

Shapes = NDArray[np.object_]  # of shapely geometries, in longitude and latitude

TECHNOLOGY_COLOURS = [*(COLOURS[technology] for technology in TECHNOLOGIES), MUTED]
PLACE_COLUMNS = ("community_id", "name", "lon", "lat", "population", "technology")

_MARGIN = 0.05
_SMALLEST_VIEW_M = 150
_LEAST_BACKDROP_M_PER_PIXEL = 150  # shores and borders are good to about 1 km
_RING_RADIUS = 6
_LETTER_PIXELS = (11, 16)  # room for a letter, also where the map is shown small
_LV_COLOUR = RAMP[2]
_COMPASS = np.column_stack([turn(np.arange(8) * np.pi / 4) for turn in (np.cos, np.sin)])


class Map(Canvas):
    """A map with north up and a scale bar. Draw on it inside a `with` block.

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
        say: Language = ENGLISH,
    ) -> None:
        east, north = np.asarray(lon, dtype=float), np.asarray(lat, dtype=float)
        east = east[0] + _wrapped(east - east[0])
        self._lon, self._lat = (east.min() + east.max()) / 2, (north.min() + north.max()) / 2
        self._metres = geo.METRES_PER_DEGREE * np.array([np.cos(np.radians(self._lat)), -1.0])
        extent_m = np.abs(self._metres) * [np.ptp(east), np.ptp(north)]
        wide_m, high_m = np.maximum(extent_m, _SMALLEST_VIEW_M) * (1 + 2 * _MARGIN)
        height = round(float(np.clip(width * high_m / wide_m, *heights)))
        self.metres_per_pixel = max(wide_m / width, high_m / height)
        self._modelled, self._say = modelled, say
        self._taken = np.empty((0, 3))  # each name's middle, and half its width
        super().__init__(width, height, about)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._scale_and_stamp()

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
        detail = self.metres_per_pixel / geo.METRES_PER_DEGREE / 2
        shapes = shapely.simplify(self._in_view(polygons), detail, preserve_topology=False)
        parts = shapely.orient_polygons(shapely.get_parts(shapes), exterior_cw=True)
        xy, starts = self._vertices(shapely.get_rings(parts))
        if len(xy):
            self.shapes.append(Outline(xy, starts, edge, width, fill))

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
        self.shapes.append(Outline(xy, starts, colour, width))
        if label:
            self.keys[label] = (colour, "line")

    def new_lines(self, mv_lines: pd.DataFrame) -> None:
        """Draws the MV lines to build."""
        self.lines(mv_lines["geometry"], COLOURS[GRID_EXTENSION], 0.9, self._say("New MV line"))

    def existing_lines(self, existing: pd.DataFrame) -> None:
        """Draws the lines of the grid file that stand today."""
        standing = existing["geometry"][~existing["planned"]]
        self.lines(standing, SLATE, 0.6, self._say("Existing line"))

    def communities(self, places: pd.DataFrame) -> None:
        """Draws PLACE_COLUMNS by technology: larger with more people, and smaller in a crowd."""
        if places.empty:
            return
        places = places.sort_values("population", ascending=len(places) > MOST_DOTS)
        people = places["population"].to_numpy()
        usual = np.clip(0.2 * np.sqrt(self.width * self.height / len(places)), 0.5, 3.5)
        radius = usual * np.clip((people / max(np.median(people), 1)) ** 0.2, 0.7, 3)
        self._by_technology(places, radius, _tooltips(places) if len(places) <= MOST_DOTS else None)

    def overview(self, squares: pd.DataFrame) -> None:
        """Draws the `overview` layer as one picture: by technology, stronger with more people."""
        west, south, east, north = shapely.bounds(squares["geometry"].to_numpy()).T
        corner, kinds = self.at(west, north), technology_kinds(squares)
        side = self.at(east[0], south[0]) - corner[0]
        origin = corner.min(axis=0)
        column, row = np.rint((corner - origin) / side).astype(int).T
        cells = np.zeros((row.max() + 1, column.max() + 1, 4), np.uint8)
        cells[row, column, :3] = np.array([*map(ImageColor.getrgb, TECHNOLOGY_COLOURS)])[kinds]
        cells[row, column, 3] = 255 * squares["shade"]
        self.shapes.append(Cells(cells, np.append(origin, origin + side * cells.shape[1::-1])))
        self._add_technology_keys(kinds)

    def village(self, lv_lines: pd.DataFrame, poles: pd.DataFrame, homes: pd.DataFrame) -> None:
        """Draws a routed network, and the mapped homes coloured by technology."""
        size = float(np.clip(4 / self.metres_per_pixel, 0.6, 2.2))
        say = self._say
        for kinds, colour, weight, label in (
            (["service"], MUTED, 0.3, say("Service drop")),
            (["branch", "spoke", "ring"], _LV_COLOUR, 0.45, say("LV line")),
            (["trunk"], _LV_COLOUR, 0.9, say("LV line")),
            (["mv"], COLOURS[GRID_EXTENSION], 0.9, say("New MV line")),
        ):
            self.lines(
                lv_lines["geometry"][lv_lines["kind"].isin(kinds)], colour, weight * size, label
            )
        self._by_technology(homes, size)
        if len(poles) <= MOST_DOTS:
            self.marks(poles["lon"], poles["lat"], 0.7 * size, INK)
        if len(supplies := poles[poles["kind"].isin(["source", "transformer"])]):
            for radius, colour in ((4.5, PAPER), (3.5, ALERT)):
                self.marks(supplies["lon"], supplies["lat"], radius, colour)
            self.keys[say("Power house or transformer")] = (ALERT, "dot")

    def marks(self, lon: ArrayLike, lat: ArrayLike, radius: Floats | float, colour: str) -> None:
        """Draws dots of one colour."""
        xy = self.at(lon, lat)
        self.dots(xy, radius, np.zeros(len(xy), dtype=int), [colour])

    def names(self, xy: Floats, texts: Iterable[str], *, bold: bool = False) -> None:
        """Centres short texts on some pixels, where there is room for them."""
        taken = self._taken
        for (x, y), text in zip(xy.tolist(), texts, strict=True):
            half = _LETTER_PIXELS[0] * len(text) / 2
            beside = np.abs(taken[:, 0] - x) > taken[:, 2] + half
            inside = half < x < self.width - half and 8 < y < self.height - 24
            if inside and (beside | (np.abs(taken[:, 1] - y) > _LETTER_PIXELS[1])).all():
                self.labels.append(Label(x, y + 4, text, "middle", bold))
                taken = self._taken = np.vstack([taken, [x, y, half]])

    def rings(self, lon: ArrayLike, lat: ArrayLike, labels: Iterable[str] = ()) -> None:
        """Singles out some places. Each short label takes the side of its ring with most room."""
        taken = centres = self.at(lon, lat).reshape(-1, 2)
        if count := len(centres):
            radius, kind = np.full(count, _RING_RADIUS), np.zeros(count, dtype=int)
            self.shapes.append(Dots(centres, radius, kind, [INK], hollow=True))
        labels = list(labels)
        for centre in centres[: len(labels)]:
            sides = centre + (_RING_RADIUS + 9) * _COMPASS
            room = np.linalg.norm(sides[:, None] - taken, axis=2).min(axis=1)
            taken = np.vstack([taken, sides[room.round().argmax()]])
        self.names(taken[count:], labels, bold=True)

    def _scale_and_stamp(self) -> None:
        power = 10 ** np.floor(np.log10(most_m := self.metres_per_pixel * self.width / 4))
        length_m = power * max(factor for factor in (1, 2, 5) if factor * power <= most_m * 1.001)
        end, y = 10 + length_m / self.metres_per_pixel, self.height - 8
        self.line([(10, y - 4), (10, y), (end, y), (end, y - 4)], INK)
        length = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
        self.labels.append(Label(14, y - 6, length))
        if self._modelled:
            stamp = self._say("Modelled data: not a plan")
            self.labels.append(Label(self.width - 8, y, stamp, "end", bold=True, colour=ALERT))

    def _by_technology(
        self, table: pd.DataFrame, radius: Floats | float, tooltips: list[str] | None = None
    ) -> None:
        xy, kinds = self.at(table["lon"], table["lat"]), technology_kinds(table)
        self.dots(xy, radius, kinds, TECHNOLOGY_COLOURS, tooltips)
        self._add_technology_keys(kinds)

    def _add_technology_keys(self, kinds: Ints) -> None:
        drawn = [name for kind, name in enumerate(TECHNOLOGIES) if kind in kinds]
        named = self._say.technology
        self.keys = {**{named(name): (COLOURS[name], "dot") for name in drawn}, **self.keys}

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
        f"{formats.figure(row.population)} people"
        for row in places.itertuples()
    ]


def _wrapped(degrees: ArrayLike) -> Floats:
    return (np.asarray(degrees) + 180) % 360 - 180
