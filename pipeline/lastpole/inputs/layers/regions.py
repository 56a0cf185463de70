"""Finds the region of each place, and the hours of supply that are given for it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Bools, Floats, first_text
from lastpole.common.spelling import region_key
from lastpole.geometry import geo
from lastpole.inputs.tables import REGIONAL_HOURS
from lastpole.settings.countries import Country

_WHOLE_COUNTRY = ("", "total", "national", "all", "country")


def regions_of(places: pd.DataFrame, boundaries: pd.DataFrame | None) -> tuple[pd.Series, int, int]:
    """Returns each place's own region, else the one that it lies in or just outside.

    Also counts the places that lie just outside, and those that lie too far to get a region.
    """
    unknown = np.flatnonzero(places["region"].isna())
    if boundaries is None or boundaries.empty or not len(unknown):
        return places["region"], 0, 0
    boundaries = boundaries.sort_values("name")
    lon, lat = (places[axis].to_numpy()[unknown] for axis in ("lon", "lat"))
    which = np.full(len(places), -1)
    which[unknown], outside = geo.area_of(boundaries["geometry"].to_numpy(), lon, lat)
    names = pd.Series(boundaries["name"].array.take(which, allow_fill=True), index=places.index)
    far = int(np.sum(which[unknown] < 0))
    return first_text(places["region"], names), int(outside.sum()) - far, far


def is_national(regions: pd.Series, country: Country, known: Iterable[str] = ()) -> Bools:
    """Marks the rows of the totals that stand for the whole country.

    One of the `known` regions may bear the country's name, as in Djibouti. Beside rows of other
    regions, a row of that name is then the region's.
    """
    keys = regions.map(region_key)
    national = keys.isin([*_WHOLE_COUNTRY, region_key(country.name), region_key(country.code)])
    if not national.all():
        national &= ~keys.isin(set(map(region_key, known)) - {""})
    return national.to_numpy()


def regional_hours(
    totals: pd.DataFrame | None,
    boundaries: pd.DataFrame | None,
    places: pd.DataFrame | None,
    country: Country,
) -> pd.DataFrame | None:
    """Collects the REGIONAL_HOURS that the totals and the boundaries give."""
    parts = []
    if totals is not None:
        known = [] if boundaries is None else [*boundaries["name"].dropna()]
        known += [] if places is None else [*places["region"].dropna().unique()]
        parts.append(totals.assign(geometry=None))
        parts.append(parts[0][is_national(totals["region"], country, known)].assign(region=None))
    if boundaries is not None:
        parts.append(boundaries.rename(columns={"name": "region"}))
    given = [REGIONAL_HOURS.frame(part) for part in parts if part["grid_hours"].notna().any()]
    return pd.concat(given, ignore_index=True) if given else None


def regional_grid_hours(places: pd.DataFrame, hours: pd.DataFrame | None) -> Floats:
    """Finds the hours of supply a day in each place's region; NaN where none are given.

    The totals' row for its `region` comes first, then the boundary round its `lon` and `lat`,
    then the totals' row for the whole country.
    """
    if hours is None:
        return np.full(len(places), np.nan)
    drawn = ~shapely.is_missing(hours["geometry"].to_numpy())
    named = hours[~drawn & hours["region"].notna()]
    by_key = dict(zip(named["region"].map(region_key), named["grid_hours"], strict=True))
    codes, names = pd.factorize(places["region"])
    found = np.array([*(by_key.get(region_key(name), np.nan) for name in names), np.nan])[codes]
    if drawn.any() and len(rest := np.flatnonzero(np.isnan(found))):
        lon, lat = (places[axis].to_numpy()[rest] for axis in ("lon", "lat"))
        which, _ = geo.area_of(hours["geometry"].to_numpy()[drawn], lon, lat)
        found[rest] = np.append(hours["grid_hours"].to_numpy()[drawn], np.nan)[which]
    return np.where(np.isnan(found), hours["grid_hours"][hours["region"].isna()].mean(), found)
