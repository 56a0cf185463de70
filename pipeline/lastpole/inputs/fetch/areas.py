"""Finds the ground for which buildings and local roads are fetched: a region, or the country."""

from __future__ import annotations

import difflib
from dataclasses import dataclass

import pandas as pd
import shapely

from lastpole.common.spelling import region_key
from lastpole.errors import InputError, Problem
from lastpole.geometry import geo

_MOST_LISTED = 40


@dataclass(frozen=True)
class Area:
    """A named shape in degrees."""

    name: str
    shape: shapely.Geometry


def find_area(boundaries: pd.DataFrame, region: str | None, country: str, margin_km: float) -> Area:
    """Outlines a region of the BOUNDARIES, or else all of them, with a margin."""
    name = country
    if region is not None:
        names = sorted(boundaries["name"])
        same = [known for known in names if region_key(known) == region_key(region)]
        if not same:
            listed = difflib.get_close_matches(region.title(), names, n=3) or names[:_MOST_LISTED]
            remedy = f"Choose from: {', '.join(listed)}; or put your own boundaries in the folder"
            cause = "the boundaries have no region of that name"
            raise InputError(Problem(f"--region {region}", cause, remedy))
        name, boundaries = same[0], boundaries[boundaries["name"].isin(same)]
    return Area(name, widened(boundaries["geometry"].to_numpy(), margin_km))


def widened(shapes: geo.Geometries, margin_km: float) -> shapely.Geometry:
    """Joins shapes into one with a margin, prepared for many tests."""
    margin = margin_km * 1000 / geo.METRES_PER_DEGREE
    joined = shapely.union_all(shapely.buffer(shapely.make_valid(shapes), margin))
    shapely.prepare(joined)
    return joined
