"""Checks what was read against the world: refuses what cannot be, and warns of what is unlikely."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely

from lastpole.common.schema import DAYS_IN_MONTH, HOURS_PER_YEAR, Bools
from lastpole.geometry import geo

if TYPE_CHECKING:
    from lastpole.inputs.parsing.file_log import FileLog
    from lastpole.inputs.parsing.rows import Rows

# Sunshine on the ground as a share of that above the atmosphere. Within the first range it is
# ordinary anywhere, so the climate, which is slow to load, is not consulted.
_USUAL_CLEARNESS, _MOST_CLEARNESS = (0.48, 0.66), 0.9
_LIKE_THE_CLIMATE = (0.7, 1.3)  # a cell of the climate is 3 degrees wide, and often too sunny
_POSSIBLE_OF_CLIMATE = 0.35
_WINDY_M_S, _WINDIEST_M_S = 11.0, 18.0  # as a year's mean
_LATITUDES_OF_LINES = (-60.0, 82.0)
_LONGEST_SPAN_M, _LONGEST_MV_SPAN_M = 1.5e6, 150e3  # from one point of a line to the next


def check_sunshine(log: FileLog, kwh_m2_year: float, lon: float, lat: float, setting: str) -> None:
    """Compares a year's sunshine on the horizontal with the climate at that place."""
    # The yearly sum above the atmosphere, within about 2% up to 60 degrees of latitude.
    above_kwh_m2 = 1361 / 4 * (1 - 0.482 * (1.5 * np.sin(np.radians(lat)) ** 2 - 0.5)) * 8.76
    if _USUAL_CLEARNESS[0] <= kwh_m2_year / above_kwh_m2 <= _USUAL_CLEARNESS[1]:
        return
    usual = _climate_kwh_m2_year(lon, lat)
    if not _POSSIBLE_OF_CLIMATE * usual <= kwh_m2_year <= _MOST_CLEARNESS * above_kwh_m2:
        cause = (
            f"its sunshine is {kwh_m2_year:,.0f} kWh/m2 a year, where the climate has {usual:,.0f}"
        )
        raise log.refusal(cause, f"Check its place and its unit, which {setting} sets")
    if not _LIKE_THE_CLIMATE[0] <= kwh_m2_year / usual <= _LIKE_THE_CLIMATE[1]:
        log.caution("unlikely_sunshine", found=kwh_m2_year, usual=usual, setting=setting)


def _climate_kwh_m2_year(lon: float, lat: float) -> float:
    """Looks up the nearest cell of MERRA-2 that has data."""
    import gsee_climate_data

    with gsee_climate_data.load() as data:
        weight, (lons, lats) = data["pk"], np.meshgrid(data["lon"], data["lat"])
        known = (weight.sum(axis=-1) > 0).all(axis=-1)
        metres = np.where(
            known, geo.distance_m(lon, lat, lons.ravel(), lats.ravel()).reshape(known.shape), np.inf
        )
        at = np.unravel_index(metres.argmin(), known.shape)
        watts = (data["xk"][at] * weight[at]).sum(axis=-1) / weight[at].sum(axis=-1)
    return float(np.average(watts, weights=DAYS_IN_MONTH) * HOURS_PER_YEAR / 1000)


def check_wind(log: FileLog, mean_m_s: float, remedy: str) -> None:
    """Checks a year's mean wind speed. `remedy` is the line of config that would read km/h."""
    if mean_m_s > _WINDIEST_M_S:
        cause = f"a mean wind of {mean_m_s:.1f} is impossible in m/s"
        raise log.refusal(cause, f"If it is in km/h, set {remedy}")
    if mean_m_s > _WINDY_M_S:
        log.caution("unlikely_wind", found=mean_m_s, line=remedy, setting=remedy.split()[0])


def leave_out_impossible(rows: Rows, shapes: geo.Geometries, reach_km: float) -> None:
    """Rejects lines and stations with a point where none can be, or a leap across the world."""
    west, south, east, north = shapely.bounds(shapes).T
    wrong = (south < _LATITUDES_OF_LINES[0]) | (north > _LATITUDES_OF_LINES[1])
    if len(wide := np.flatnonzero(np.hypot(east - west, north - south) > 4)):
        xy, owner = shapely.get_coordinates(shapes[wide], return_index=True)
        wrong[wide[owner[~xy.any(axis=1)]]] = True  # a missing point is often written as 0, 0
    wrong |= _leaps(shapes, _LONGEST_SPAN_M)
    rows.caution("impossible_shapes", wrong, near=(shapes, reach_km))
    rows.fault(wrong, "one of its points lies impossibly far away")


def check_mv_spans(rows: Rows, shapes: geo.Geometries, is_mv: Bools, reach_km: float) -> None:
    """Warns of MV lines that run straight for longer than any does, as after a mistyped point."""
    long = is_mv & _leaps(shapes, _LONGEST_MV_SPAN_M)
    rows.caution("long_spans", long, near=(shapes, reach_km), km=_LONGEST_MV_SPAN_M / 1000)


def _leaps(shapes: geo.Geometries, metres: float) -> Bools:
    """Marks the shapes in which one point is farther than this from the next."""
    west, south, east, north = shapely.bounds(shapes).T
    found = np.hypot(east - west, north - south) * geo.METRES_PER_DEGREE > metres
    if len(wide := np.flatnonzero(found)):
        start, end, owner = geo.segments(shapes[wide])
        found[wide] = np.bincount(owner, np.linalg.norm(end - start, axis=1) > metres, len(wide))
    return found
