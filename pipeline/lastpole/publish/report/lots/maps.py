"""The maps of the lots of one kind, and of one lot's sites."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.publish import formats
from lastpole.publish.drawing import Map
from lastpole.publish.drawing.canvas import MOST_DOTS
from lastpole.publish.language import Language
from lastpole.publish.palette import LAND, MUTED
from lastpole.publish.report.lots.kinds import Kind
from lastpole.publish.report.study.maps import HEIGHTS, WIDTH
from lastpole.publish.result import Result

_MOST_NUMBERED = 60
_LOT_HEIGHTS = (240, 340)
_LEAST_MARGIN_DEGREES = 0.01  # so that a lot of one site shows its surroundings


class LotMaps:
    """Draws lots over the borders and lines, which it reads once."""

    def __init__(self, result: Result, say: Language) -> None:
        self._result, self._say = result, say
        self._borders = result.table("boundaries")["geometry"]
        self._existing = result.table("existing_grid")
        self._new = result.table("mv_lines", ["geometry"])

    def of_kind(self, kind: Kind, lots: pd.DataFrame) -> Map:
        """Maps every lot's area within the whole study, and numbers the first ones."""
        places = self._result.table("communities", ["lon", "lat"])
        corners = shapely.bounds(lots["geometry"].to_numpy()).reshape(-1, 2)
        lon, lat = np.vstack([places.to_numpy(float), corners[np.isfinite(corners[:, 0])]]).T
        with self._map(lon, lat, HEIGHTS, self._say("Map of the lots")) as view:
            view.country(self._result.country.code, places["lon"], places["lat"])
            view.areas(self._borders, fill=LAND, edge=MUTED)
            view.existing_lines(self._existing)
            view.areas(lots["geometry"], fill=f"{kind.colour}55", edge=kind.colour)
            numbered = lots.head(_MOST_NUMBERED)
            middles = view.at(numbered["lon"], numbered["lat"])
            view.names(middles, map(str, numbered["lot_id"]), bold=True)
            view.keys[self._say("Lot")] = (kind.colour, "box")
        return view

    def of_lot(self, kind: Kind, sites: pd.DataFrame, named: int) -> Map:
        """Maps a lot's sites, larger with more customers. The first `named` have their id."""
        margin = np.array([[-_LEAST_MARGIN_DEGREES], [_LEAST_MARGIN_DEGREES]])
        lon, lat = ((sites[axis].to_numpy() + margin).ravel() for axis in ("lon", "lat"))
        ids = [*map(str, sites["community_id"].head(MOST_DOTS))]
        names = sites["name"].head(MOST_DOTS).fillna(formats.DASH)
        tooltips = [f"{number}: {name}" for number, name in zip(ids, names, strict=True)]
        with self._map(lon, lat, _LOT_HEIGHTS, self._say("Map of the lot's sites")) as view:
            view.areas(self._borders, edge=MUTED)
            view.existing_lines(self._existing)
            view.new_lines(self._new)
            xy = view.at(sites["lon"], sites["lat"])
            radius = np.clip(np.sqrt(sites["customers"].to_numpy(float)) / 4, 2, 8)
            view.dots(xy, radius, np.zeros(len(xy), dtype=int), [kind.colour], tooltips)
            view.names((xy - np.outer(radius + 7, [0, 1]))[:named], ids[:named])
            view.keys[self._say("Site, with its id")] = (kind.colour, "dot")
        return view

    def _map(self, lon: np.ndarray, lat: np.ndarray, heights: tuple[int, int], about: str) -> Map:
        modelled = bool(self._result.modelled)
        return Map(lon, lat, WIDTH, heights, about, modelled=modelled, say=self._say)
