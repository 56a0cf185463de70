"""Picks out the places within the boundaries, or in the region that the user named."""

from __future__ import annotations

import difflib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools
from lastpole.common.spelling import region_key
from lastpole.errors import InputError, Problem
from lastpole.geometry import geo
from lastpole.inputs.tables import Batch, Buildings, Layers
from lastpole.settings.sections.communities import CommunityRules

_MOST_LISTED = 40
# Ground in no region is read this far out, so that the places left out there are counted.
_NEAR_KM = 25
# Homes are read this far into the next region, so that a village on the border is whole.
_BORDER_KM = 5


@dataclass(frozen=True)
class StudyArea:
    """The ground that a study of one `region` reads.

    `near` is the region with a strip around it, in which everything is read. `margin` is a box
    around that, in which settlements and supplied homes are.
    """

    region: str
    near: shapely.Geometry
    margin: shapely.Geometry

    def is_near(self, points: pd.DataFrame) -> Bools:
        """Marks the points in the region or the strip around it."""
        return shapely.intersects_xy(self.near, points["lon"], points["lat"])

    def in_margin(self, points: pd.DataFrame) -> Bools:
        """Marks the points in the region or anywhere in its margin."""
        west, south, east, north = self.margin.bounds
        return (points["lon"].between(west, east) & points["lat"].between(south, north)).to_numpy()

    def batches(self, households: Buildings) -> Iterator[Batch]:
        """Reads the buildings that bear on the region, and no others."""
        for batch in households.batches(self.margin.bounds):
            buildings, rejected = batch.buildings, batch.rejected
            buildings = buildings[self.in_margin(buildings)]
            wanted = self.is_near(buildings) | buildings["supplied"].to_numpy()
            yield Batch(
                buildings[wanted], rejected[self.is_near(rejected) | rejected["lon"].isna()]
            )


def study_area(layers: Layers, region: str, rules: CommunityRules) -> StudyArea:
    """Outlines a region from its boundary, and from the settlement rows that name it."""
    boundaries, settlements = layers.boundaries, layers.settlements
    named = [t[c] for t, c in ((boundaries, "name"), (settlements, "region")) if t is not None]
    same = _same_names(pd.Series([n for names in named for n in names.dropna().unique()]), region)
    parts = []
    if boundaries is not None:
        own = boundaries["name"].isin(same).to_numpy(bool)
        outline = shapely.union_all(boundaries["geometry"].to_numpy()[own])
        coast = _widened(outline, _NEAR_KM)
        others = boundaries["geometry"].to_numpy()[~own]
        coast = coast.difference(shapely.union_all(others[shapely.intersects(others, coast)]))
        parts += [_widened(outline, _BORDER_KM), coast]
    if settlements is not None:
        spots = settlements.loc[settlements["region"].isin(same), ["lon", "lat"]].to_numpy()
        parts.append(
            _widened(shapely.multipoints(spots).convex_hull, _BORDER_KM) if len(spots) else None
        )
    near = shapely.union_all(parts)
    shapely.prepare(near)
    west, south, east, north = _widened(near.envelope, rules.region_margin_km).bounds
    if west < -180 or east > 180:
        west, east = -180, 180
    return StudyArea(region, near, shapely.box(west, south, east, north))


def in_study(
    rows: pd.DataFrame, boundaries: pd.DataFrame | None, area: StudyArea | None
) -> tuple[Bools, list[Notice]]:
    """Marks the places that the plan pays for, and counts those well outside the boundaries.

    Those have no region, neither their own nor that of a boundary round or near them.
    """
    has_boundaries = boundaries is not None and len(boundaries) > 0
    outside = rows["region"].isna().to_numpy() & has_boundaries
    inside = ~outside if area is None else _in_region(rows["region"], area.region)
    if outside.all() and len(rows):
        remedy = "Give boundaries of the same area as the settlements or homes, or leave them out"
        raise InputError(Problem("boundaries", "no place lies within them", remedy))
    counted = rows[outside if area is None else outside & area.is_near(rows)]
    if counted.empty:
        return inside, []
    left_out = notice(
        "surroundings.outside_boundaries",
        (counted["households"] - counted["supplied_households"]).clip(lower=0).sum().round(),
        column="region",
        file="settlements",
        places=len(counted),
        people=counted["population"].sum(),
    )
    return inside, [left_out]


def _in_region(regions: pd.Series, wanted: str) -> Bools:
    """Marks the rows of a region. Names are compared by their `region_key`."""
    key = region_key(wanted)
    inside = regions.isin([name for name in regions.dropna().unique() if region_key(name) == key])
    if not inside.any():
        remedy = "Choose a region that the settlements or homes cover"
        raise InputError(Problem(f"--region {wanted}", "no community lies in that region", remedy))
    return inside.to_numpy(dtype=bool)


def _same_names(regions: pd.Series, wanted: str) -> list[str]:
    """Lists the spellings of a region. Raises InputError if there is none."""
    names = sorted(regions.unique())
    source = f"--region {wanted}"
    if not names:
        remedy = "Add a boundaries layer, or a region column to the settlements"
        raise InputError(Problem(source, "the layers name no regions", remedy))
    same = [name for name in names if region_key(name) == region_key(wanted)]
    if not same:
        close = difflib.get_close_matches(wanted.title(), names, n=3)
        listed = close or names
        if len(listed) > _MOST_LISTED:
            listed = [*listed[:_MOST_LISTED], "..."]
        cause = "no community lies in a region of that name"
        raise InputError(Problem(source, cause, f"Choose from: {', '.join(listed)}"))
    return same


def _widened(shape: shapely.Geometry, km: float) -> shapely.Geometry:
    """Buffers a shape in degrees by at least some kilometres."""
    if shape.is_empty:
        return shape
    lat = min(max(abs(shape.bounds[1]), abs(shape.bounds[3])), 80)
    degrees = 1000 * km / geo.METRES_PER_DEGREE / np.cos(np.radians(lat))
    return shape.simplify(degrees / 20).buffer(1.1 * degrees)
