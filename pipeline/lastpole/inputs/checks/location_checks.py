"""Checks where the layers lie, to find swapped axes and data of other countries."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Bools, Floats
from lastpole.geometry.geo import Geometries
from lastpole.inputs.checks.outlines import outline
from lastpole.inputs.parsing.columns import name_key
from lastpole.inputs.parsing.file_log import PEOPLE_ROLES, FileLog
from lastpole.inputs.parsing.positions.crs import swapped
from lastpole.inputs.parsing.rows import Rows

_SAMPLE = 3000
_NEARLY_ALL = 0.9
_CLEARLY_MORE = 0.05
_PLAINLY_MORE = 0.2
_NEAR_DEGREES = 0.3
_FAR_DEGREES = 1.0


@dataclass(frozen=True)
class Spots:
    """An even sample of a layer's positions, with the region that each claims to lie in."""

    lon: Floats
    lat: Floats
    region: pd.Series | None = None

    @classmethod
    def of(cls, table: pd.DataFrame) -> Spots:
        """Samples a table that has `lon` and `lat`, or `geometry`."""
        some = table.iloc[:: len(table) // _SAMPLE + 1]
        if "geometry" in some:
            points = shapely.point_on_surface(some["geometry"].to_numpy())
            return cls(shapely.get_x(points), shapely.get_y(points))
        return cls(some["lon"].to_numpy(), some["lat"].to_numpy(), some.get("region"))

    def box(self) -> shapely.Polygon:
        """Returns the rectangle round the positions."""
        return shapely.box(self.lon.min(), self.lat.min(), self.lon.max(), self.lat.max())

    def middle(self) -> tuple[float, float]:
        """Returns the median longitude and latitude."""
        return float(np.median(self.lon)), float(np.median(self.lat))

    def shares_in(self, area: shapely.Geometry | Geometries) -> tuple[float, float]:
        """Computes the share that lies in an area as given, and with the axes swapped."""
        return _inside(area, self.lon, self.lat).mean(), _inside(area, self.lat, self.lon).mean()


def extent(shapes: pd.Series) -> shapely.Polygon:
    """Returns the rectangle round some shapes."""
    return shapely.box(*shapely.total_bounds(np.asarray(shapes)))


def span(area: shapely.Geometry) -> str:
    """Puts an extent in words."""
    west, south, east, north = shapely.bounds(area)
    return f"longitude {west:.2f} to {east:.2f}, latitude {south:.2f} to {north:.2f}"


def check_country(log: FileLog, spots: Spots) -> None:
    """Refuses a layer that fits its country only when swapped. Notes one that lies outside."""
    if (land := outline(log.country.code)) is None:
        return
    name = log.country.name
    inside, if_swapped = spots.shares_in(land)
    if _looks_swapped(log, inside, if_swapped):
        evidence = f"{inside:.0%} of it lies in {name}, and {if_swapped:.0%} would if exchanged"
        raise swapped(log, evidence)
    if inside < (0.995 if log.role in PEOPLE_ROLES else 0.01):
        at = np.argmin(_inside(land, spots.lon, spots.lat))
        suspects = {
            "abroad": inside,
            "abroad_swapped": if_swapped,
            "abroad_south": _inside(land, spots.lon, -spots.lat).mean(),
            "abroad_west": _inside(land, -spots.lon, spots.lat).mean(),
        }
        log.caution(
            max(suspects, key=suspects.__getitem__),
            share=1 - inside,
            outside=1 - inside,
            country=name,
            lon=round(spots.lon[at], 3),
            lat=round(spots.lat[at], 3),
        )


def check_neighbours(log: FileLog, spots: Spots, others: Mapping[str, shapely.Geometry]) -> None:
    """Refuses a layer that meets the others' extents only when swapped.

    This finds what the country's outline cannot: Kano, swapped, still lies in Nigeria.
    """
    shares = {
        name: spots.shares_in(shapely.buffer(extent, _NEAR_DEGREES))
        for name, extent in others.items()
    }
    for name, (inside, if_swapped) in shares.items():
        if inside < 1 - _NEARLY_ALL and _looks_swapped(log, inside, if_swapped):
            raise swapped(log, f"it lies apart from {name}, but would meet it if exchanged")


def check_regions(log: FileLog, spots: Spots, boundaries: pd.DataFrame) -> None:
    """Refuses rows that lie in the regions that they name only when swapped."""
    if spots.region is None:
        return
    areas = dict(zip(map(name_key, boundaries["name"]), boundaries["geometry"], strict=True))
    own = np.array([areas.get(name_key(name)) for name in spots.region.fillna("")])
    if (named := ~shapely.is_missing(own)).any():
        inside, if_swapped = Spots(spots.lon[named], spots.lat[named]).shares_in(own[named])
        # Simplified borders leave a few rows outside either way.
        clear = if_swapped >= max(inside + _PLAINLY_MORE, 1 - _PLAINLY_MORE)
        if clear and log.options.axes != "as_given":
            raise swapped(log, "only if exchanged do the rows lie in the regions that they name")


def leave_out_swapped(rows: Rows) -> None:
    """Rejects the few rows far abroad, if nearly all of them would be at home when swapped."""
    land, lon, lat = outline(rows.log.country.code), rows.lon, rows.lat
    if land is None or rows.log.options.axes:
        return
    known = np.flatnonzero(np.isfinite(lon) & np.isfinite(lat))
    abroad = known[~_inside(land, lon[known], lat[known])]
    if not 0 < len(abroad) <= len(known) / 4:
        return
    at_home = _inside(land, lat[abroad], lon[abroad])
    # If the other rows fit when swapped too, the whole file may be, which is for check_country.
    others = np.setdiff1d(known, abroad, assume_unique=True)[:: len(known) // _SAMPLE + 1]
    if at_home.mean() >= _NEARLY_ALL and _inside(land, lat[others], lon[others]).mean() < 0.99:
        found = np.zeros(rows.count, dtype=bool)
        found[abroad] = at_home & ~_inside(land.buffer(_FAR_DEGREES), lon[abroad], lat[abroad])
        rows.fault(found, "latitude and longitude look swapped")


def _looks_swapped(log: FileLog, inside: float, if_swapped: float) -> bool:
    """Tells whether swapping would bring in nearly all of what lies outside, if that is much."""
    mended = if_swapped - inside
    clear = mended >= _NEARLY_ALL * (1 - inside) and mended >= _CLEARLY_MORE
    return clear and log.options.axes != "as_given"


def _inside(area: shapely.Geometry | Geometries, lon: Floats, lat: Floats) -> Bools:
    shapely.prepare(area)
    return shapely.intersects_xy(area, lon, lat)
