"""Reads what a settlement table says of each site's sun, wind, water and distances."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import DAYS_PER_YEAR, Floats
from lastpole.inputs.checks import plausibility
from lastpole.inputs.layers import irradiance
from lastpole.inputs.layers.settlements import access
from lastpole.inputs.parsing import units
from lastpole.inputs.parsing.columns import name_key
from lastpole.inputs.parsing.rows import Rows

_ATLAS = "distance_to_(existing)?"


def _distances(name: str, subject: str, published: str) -> dict[str, str]:
    """Lists a distance's fields, in km and in m. Publishers' headings name no unit."""
    either = f"({subject}_dist(ance|ancia)?|dist(ance|ancia)?_(to)?_{subject}|{subject})"
    return {f"{name}_km": f"{published} {either}_km", f"{name}_m": f"{either}_(m|met(er|re)s)"}


FIELDS = {
    "ghi": "(ghi|irradiance)((k?wh|mj|w)m2(per)?(year|yr|month|day)?)?",
    "pv_kwh_kwp_year": "pv_value pvout",
    "wind_m_s": "wind_vel wind_speed(ms)?",
    **_distances(
        "grid",
        "(existing)?(grid|mv|mvline|reseau|rede?)(electri(que|ca)|mt)?",
        f"current_mv_line_dist grid_dist_current {_ATLAS}_mv_(transmission)?_lines",
    ),
    **_distances("substation", "substations?", f"substation_dist {_ATLAS}_substations?"),
    **_distances("transformer", "transformers?", f"transformer_dist {_ATLAS}_transformers?"),
    **_distances("mini_grid", "minigrids?", f"mg_dist {_ATLAS}_mini_grids?"),
    **_distances(
        "planned_grid",
        "planned(grid|mv|mvline)",
        "planned_mv_line_dist grid_dist_plan distance_to_planned_mv_(transmission)?_lines",
    ),
    **_distances("hv", "hv(line)?", f"current_hv_line_dist {_ATLAS}_hv_(transmission)?_lines"),
    **_distances("road", "(main)?(road|route|estrada|carretera)", "road_dist"),
    "any_line_km": f"{_ATLAS}_transmission_lines",
    "any_planned_line_km": "distance_to_planned_transmission_lines",
    "planned_hv_km": "planned_hv_line_dist distance_to_planned_hv_(transmission)?_lines",
    "lit_area_km": "distance_to_gridlight_targets",
    "hydro_kw": "hydropower",
    "hydro_km": "hydropower_dist",
    "hydro_site": "hydropower_fid",
    "biomass_t_year": "feedstock_t_year",
    "biomass_price_per_t": "feedstock_price_per_t",
}

_ABSENT = (9999, 99_999)
_FARTHEST_KM = 3000
# The middle row of a table is hardly ever this far from a road, or from anything else.
_RARE_ROAD_KM, _RARE_KM = 150, 400
_TOO_MANY_FOR_CHANCE = 20
_CHANCE_WITHIN_M = 500
_PV_KWH_KWP_YEAR = (500, 2600)


def site_facts(rows: Rows, *, onsset: bool) -> dict[str, Floats | pd.Series | float]:
    """Reads the SITE_FACTS columns, with `mini_grid_km`."""
    km = {field: _distance_km(rows, field, onsset) for field in FIELDS if field.endswith("_km")}
    grid_km, hv_km = _grid_and_hv_km(rows, km)
    hydro_kw = rows.number("hydro_kw")
    no_hydro = ~(hydro_kw > 0)
    wind = rows.number("wind_m_s", high=30)
    if np.any(windy := rows.kept & (wind > 0)):
        remedy = f'{rows.log.key("units")} = {{ wind_m_s = "km/h" }}'
        plausibility.check_wind(rows.log, float(np.median(wind[windy])), remedy)
    return {
        "given_ghi_kwh_m2_year": _ghi_kwh_m2_year(rows),
        "given_pv_kwh_kwp_year": _pv_kwh_kwp_year(rows),
        "given_wind_m_s": wind if np.any(wind > 0) else np.nan,
        "given_grid_km": grid_km,
        "given_substation_km": km["substation_km"],
        "mini_grid_km": km["mini_grid_km"],
        "given_planned_grid_km": _planned_km(rows, km),
        "given_hv_km": hv_km,
        "given_road_km": km["road_km"],
        "given_hydro_kw": np.where(no_hydro, np.nan, hydro_kw),
        "given_hydro_km": np.where(no_hydro, np.nan, km["hydro_km"]),
        "given_hydro_site": rows.text("hydro_site").mask(no_hydro),
        "given_biomass_t_year": rows.number("biomass_t_year"),
        "given_biomass_price_per_t": rows.number("biomass_price_per_t"),
    }


def _distance_km(rows: Rows, field: str, onsset: bool) -> Floats:
    in_m = f"{field.removesuffix('_km')}_m"
    if not rows.has(field):
        metres = rows.number(in_m, counts=True)
        return _known_metres(rows, in_m, metres) / 1000 if rows.has(in_m) else metres
    given = rows.number(field)
    km = np.where(np.isin(given, _ABSENT), np.nan, given)
    if onsset and rows.count >= _TOO_MANY_FOR_CHANCE and np.all(km == 0):
        rows.log.note("all_zero", heading=rows.heading(field), column=field)
        return np.full(rows.count, np.nan)
    if _in_metres(rows, field, km, in_m):
        km = _known_metres(rows, field, given) / 1000
    remedy = f"If it is in metres, name it in {rows.log.key(f'columns.{in_m}')}"
    remedy = remedy if in_m in FIELDS else "Convert metres to km"
    rows.refuse_any(field, km > _FARTHEST_KM, "is too far to be in km", remedy)
    return km


def _known_metres(rows: Rows, field: str, metres: Floats) -> Floats:
    """Takes out 9999 and 99999 where they stand for "none": in metres they may be true distances.

    They are the mark for none where more rows have one than chance would give.
    """
    absent = np.zeros(rows.count, dtype=bool)
    for mark in _ABSENT:
        alike = np.sum(np.abs(metres - mark) <= _CHANCE_WITHIN_M) - (
            count := np.sum(metres == mark)
        )
        if count > 1 + _TOO_MANY_FOR_CHANCE * alike / (2 * _CHANCE_WITHIN_M):
            absent |= metres == mark
    rows.caution("distance_marks", absent, heading=rows.heading(field), column=field)
    return np.where(absent, np.nan, metres)


def _in_metres(rows: Rows, field: str, given: Floats, in_m: str) -> bool:
    """Tells by their size whether distances under a heading with no unit are metres, and warns."""
    known = given[rows.kept & (given > 0)]
    options = rows.log.options
    if not len(known) or field in {*(options.columns or {}), *(options.units or {})}:
        return False
    middle, heading, key = float(np.median(known)), rows.heading(field), rows.log.key("units")
    unitless = (f for f in FIELDS if f.endswith("_km") and rows.has(f) and not _says_km(rows, f))
    impossible = middle > _RARE_ROAD_KM and any(_is_too_far(rows.number(f)) for f in unitless)
    if not _says_km(rows, field) and (
        impossible or (field == "road_km" and middle > _RARE_ROAD_KM)
    ):
        rows.log.caution("read_as_metres", heading=heading, middle=middle, field=field, setting=key)
        return True
    if in_m in FIELDS and middle > (_RARE_ROAD_KM if field == "road_km" else _RARE_KM):
        rows.log.caution("read_as_km", heading=heading, middle=middle, field=field, setting=key)
    return False


def _says_km(rows: Rows, field: str) -> bool:
    return name_key(rows.heading(field)).endswith("km") or rows.unit(field) is not None


def _is_too_far(given: Floats) -> bool:
    return bool(np.any((given > _FARTHEST_KM) & ~np.isin(given, _ABSENT)))


def _grid_and_hv_km(rows: Rows, km: dict[str, Floats]) -> tuple[Floats, Floats]:
    """Finds the distances to the nearest place where the grid can be joined, and to high voltage.

    The DRE Atlas also measures to lines of any voltage. Where that line is the high-voltage one,
    MV is taken to be at the nearest lit area, unless that area must itself lie far from any line.
    """
    grid, hv, any_line = km["grid_km"], km["hv_km"], km["any_line_km"]
    if rows.has("any_line_km"):
        hv = np.where(np.isnan(hv) & (any_line < grid), any_line, hv)
        lit_km = np.where(
            access.is_lit(rows) == 1, np.fmax(km["lit_area_km"], 0), km["lit_area_km"]
        )
        by_the_line = any_line - lit_km <= rows.log.settings.access.lit_within_km
        beside_hv = np.where(by_the_line, np.maximum(any_line, lit_km), np.nan)
        grid = np.where(np.isnan(grid), np.where(any_line == hv, beside_hv, any_line), grid)
        if not rows.has("hv_km", "hv_m", "grid_km", "grid_m"):
            _warn_of_voltage(rows, "any_line_km", "hv_km", any_line)
    if rows.has("substation_km", "substation_m", "transformer_km", "transformer_m"):
        grid = np.fmin(grid, np.fmin(km["substation_km"], km["transformer_km"]))
    return grid, hv


def _planned_km(rows: Rows, km: dict[str, Floats]) -> Floats:
    """Finds the distance to a planned line that is not known to be of high voltage."""
    if rows.has("planned_grid_km", "planned_grid_m") or not rows.has("any_planned_line_km"):
        return km["planned_grid_km"]
    any_line = km["any_planned_line_km"]
    if not rows.has("planned_hv_km"):
        _warn_of_voltage(rows, "any_planned_line_km", "planned_hv_km", any_line)
    return np.where(any_line == km["planned_hv_km"], np.nan, any_line)


def _warn_of_voltage(rows: Rows, field: str, if_high: str, km: Floats) -> None:
    heading = rows.heading(field)
    rows.caution(
        "distance_to_any_line",
        np.isfinite(km),
        heading=heading,
        field=if_high,
        setting=rows.log.key("columns"),
    )


def _ghi_kwh_m2_year(rows: Rows) -> Floats | float:
    given = rows.number("ghi", low=-np.inf, counts=True)
    if not np.any(known := (given > 0) & rows.kept):
        return np.nan
    declared, typical = units.in_brackets(rows.heading("ghi")), float(np.median(given[known]))
    middle = float(np.median(rows.lon[known])), float(np.median(rows.lat[known]))
    daily = given * irradiance.to_daily_kwh(rows.log, typical, middle, declared=declared)[0]
    low, high = irradiance.POSSIBLE
    rows.refuse_any("ghi", known & ((daily < low) | (daily > high)), "is not in the others' unit")
    return np.where(known, np.round(daily * DAYS_PER_YEAR, 6), np.nan)


def _pv_kwh_kwp_year(rows: Rows) -> Floats | float:
    given = rows.number("pv_kwh_kwp_year", low=-np.inf, counts=True)
    if not np.any(known := given > 0):
        return np.nan
    low, high = _PV_KWH_KWP_YEAR
    yearly = given * (DAYS_PER_YEAR if np.median(given[known]) < high / DAYS_PER_YEAR else 1)
    impossible = known & ((yearly < low) | (yearly > high))
    rows.refuse_any("pv_kwh_kwp_year", impossible, "is no PV yield in kWh/kWp a year or a day")
    return np.where(known, yearly, np.nan)
