"""Draws a file's shapes, or a plan, over the country's outline, to be taken in at a glance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Floats
from lastpole.economics.options import TECHNOLOGIES
from lastpole.geometry.geo import Geometries
from lastpole.inputs.checks.outlines import outline
from lastpole.viewer.places import Places

WIDTH, HEIGHT = 300, 240
_MARGIN = 1.12
_LEAST_SPAN_DEG = 0.02
_SMALLEST_AREA_PIXELS = 3
_SQUARE_PIXELS = 3
_KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class SmallMap:
    """SVG paths. `width_km` is the ground that the picture spans."""

    land: str
    lines: str
    areas: str
    dots: str
    width_km: float


@dataclass(frozen=True)
class PlanPicture:
    """SVG paths of the country, and of the dots of each technology."""

    land: str
    dots: dict[str, str]


class _Frame:
    """Turns degrees into pixels, so that a box fills the picture."""

    def __init__(self, box: Sequence[float]) -> None:
        west, south, east, north = box
        self._centre = np.array([west + east, south + north]) / 2
        squeeze = max(math.cos(math.radians(self._centre[1])), 0.1)
        across = max((east - west) * squeeze, (north - south) * WIDTH / HEIGHT, _LEAST_SPAN_DEG)
        self._scale = np.array([squeeze, -1]) * WIDTH / (across * _MARGIN)
        self.width_km = across * _MARGIN * _KM_PER_DEGREE

    def pixels(self, degrees: Floats) -> Floats:
        return (degrees - self._centre) * self._scale + (WIDTH / 2, HEIGHT / 2)

    def land(self, country_code: str) -> str:
        parts = shapely.transform(shapely.get_parts(outline(country_code)), self.pixels)
        return _path(shapely.get_rings(parts))


def small_map(shapes: Geometries, country_code: str) -> SmallMap | None:
    """Draws a file's shapes. An area too small to see is a dot."""
    parts = shapely.get_parts(shapes)
    parts = parts[~shapely.is_empty(parts)]
    if not len(parts):
        return None
    frame = _Frame(shapely.total_bounds(parts))
    parts = shapely.transform(parts, frame.pixels)
    box, is_line = shapely.bounds(parts), shapely.get_dimensions(parts) == 1
    is_dot = ((box[:, 2:] - box[:, :2]).max(axis=1) < _SMALLEST_AREA_PIXELS) & ~is_line
    return SmallMap(
        land=frame.land(country_code),
        lines=_path(parts[is_line]),
        areas=_path(shapely.get_rings(parts[~is_dot & ~is_line])),
        dots=_dots(np.unique(((box[:, :2] + box[:, 2:]) / 2)[is_dot].round(), axis=0)),
        width_km=frame.width_km,
    )


def plan_pictures(plans: Sequence[Places], country_code: str) -> list[PlanPicture]:
    """Draws several plans in one frame. Each small square takes the technology of most people."""
    positions = [np.column_stack([places["lon"], places["lat"]]) for places in plans]
    if not len(every := np.concatenate(positions)):
        return []
    frame, pictures = _Frame([*every.min(axis=0), *every.max(axis=0)]), []
    for places, degrees in zip(plans, positions, strict=True):
        x, y = (frame.pixels(degrees) // _SQUARE_PIXELS).T
        rows = pd.DataFrame(
            {"x": x, "y": y, "kind": places.technology, "people": places["population"]}
        )
        squares = rows.groupby(["x", "y", "kind"], as_index=False).sum().sort_values("people")
        winners = squares.drop_duplicates(["x", "y"], keep="last").groupby("kind")
        dots = {
            TECHNOLOGIES[kind]: _dots((some[["x", "y"]].to_numpy() + 0.5) * _SQUARE_PIXELS)
            for kind, some in winners
        }
        pictures.append(PlanPicture(frame.land(country_code), dots))
    return pictures


def _dots(pixels: Floats) -> str:
    return "".join(f"M{x:g} {y:g}h0.1" for x, y in pixels)


def _path(lines: Geometries) -> str:
    corners = (shapely.get_coordinates(line) for line in shapely.simplify(lines, 0.3))
    return "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in line) for line in corners)
