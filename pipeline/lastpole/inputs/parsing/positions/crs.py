"""Finds a file's coordinate reference system (CRS), and converts its coordinates to degrees."""

from __future__ import annotations

import re
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.errors import InputError
from lastpole.geometry import geo
from lastpole.inputs.checks.outlines import outline
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.positions import antimeridian
from lastpole.inputs.parsing.rows import Rows

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

UTM_ZONE = r"(\d{1,2})\s*(north|south|nord|sud|norte|sul|sur|[c-x])?(?![a-z\d])"

_LONLAT = ("EPSG:4326", "OGC:CRS84", "EPSG:4979")
_CODE = r"(?i)(?<![a-z])(?:epsg|srid)[\W_]*(\d{4,5})(?!\d)"
_PROJ = r"\+proj=\w+(?:\s+\+\w+(?:=[\w.+-]+(?:,-?[\d.]+)*)?)*"
_UTM = (
    r"(?i)(?:(arc[ _]?19[56]0|minna|adindan|cape|camacupa|tete|moznet|sirgas[ _]?2000|psad56)"
    rf"[\W_]*)?utm[\W_]*(?:zon[ea]|fuseau|fuso|huso)?[\W_]*{UTM_ZONE}"
)
_SOUTHERN_NORTHINGS_M = 5e6  # all of the tropics' south lies above, and their north below
_NEARLY_ALL = 0.9
_EQUATOR_KM = 40_075
_MERCATOR = 3395


def crs_of(log: FileLog, declared: str | dict[str, object] | None) -> CRS | None:
    """Returns the coordinate system that the config or else the file names; None if neither."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    asked = log.options.crs
    try:
        crs = CRS.from_user_input(asked or declared) if asked or declared else None
    except CRSError:
        whose = f"{log.key('crs')} = '{asked}'" if asked else f"its CRS, {str(declared)[:40]},"
        raise log.refusal(f"{whose} is no known coordinate system", _name_crs(log)) from None
    if crs is None or not (crs.is_geographic or crs.is_projected) or "Undefined" in crs.name:
        return None
    name = declared if crs.name == "unknown" and not asked else crs.name
    log.fact(f"Coordinates in {name}{', as the config says' if asked else ''}.")
    return crs


def no_crs(log: FileLog, x: Floats, y: Floats) -> InputError:
    """Makes the refusal of a GIS file that does not say what these coordinates mean."""
    missing = " (its .prj file is missing)" if log.path.suffix.lower() == ".shp" else ""
    return log.refusal(f"it has no CRS, or coordinate system{missing}", _name_crs(log, x, y))


def swapped(log: FileLog, evidence: str) -> InputError:
    """Makes the refusal of a file whose latitude and longitude have changed places."""
    remedy = f'Exchange them, or set {log.key("axes")} to "swapped" ("as_given" if they are right)'
    if log.options.axes == "swapped":
        remedy = f'Set {log.key("axes")} to "as_given"'
    return log.refusal(f"latitude and longitude look swapped: {evidence}", remedy)


@cache
def transformer(source: str, target: str) -> Transformer:
    """Makes a thread-safe transformer between coordinate systems, east first. That is slow."""
    from pyproj import Transformer

    return Transformer.from_crs(source, target, always_xy=True)


def are_metres(x: Floats, y: Floats) -> bool:
    """Tells whether most coordinates are too large for degrees."""
    known = np.isfinite(x) & np.isfinite(y)
    return bool(np.sum((np.abs(x) > 360) | (np.abs(y) > 360)) > known.sum() / 2)


def to_lonlat(
    rows: Rows, x: Floats, y: Floats, owner: Ints | slice = slice(None)
) -> tuple[Floats, Floats]:
    """Converts coordinates to degrees. `owner` gives the row of each, if a row has several."""
    log, table, judged = rows.log, rows.sheet.table, rows.kept[owner]
    if log.options.axes == "swapped":
        x, y = y, x
    if log.options.crs or (table.spatial and table.crs not in _LONLAT):
        if (crs := crs_of(log, table.crs)) is None:
            raise no_crs(log, x[judged], y[judged])
        x, y = _converted(log, crs, x, y, judged)
    elif not table.spatial and are_metres(x[judged], y[judged]):
        x, y, stated = x.copy(), y.copy(), _stated(rows, float(np.nanmedian(y[judged])))
        if stated[rows.kept].notna().any():
            rows.fault(stated.isna().to_numpy(), "the row does not name its coordinate system")
        else:
            _converted(log, None, x, y, judged)
        codes, names = pd.factorize(stated.where(rows.kept))
        for code, name in enumerate(names):
            at = codes[owner] == code
            x[at], y[at] = _converted(log, crs_of(log, name), x[at], y[at], judged[at])
    else:
        x, y = _converted(log, None, x, y, judged)
    return antimeridian.wrapped(log, x, y), y


def _converted(
    log: FileLog, crs: CRS | None, x: Floats, y: Floats, judged: Bools
) -> tuple[Floats, Floats]:
    if judged.any():
        _check_units(log, x[judged], y[judged], crs is not None and crs.is_projected)
    if crs is None:
        log.fact("Coordinates in degrees, WGS 84.")
        return x, y
    if crs.is_projected and _are_kilometres(log, crs.to_wkt(), x[judged], y[judged]):
        log.note("kilometres", crs=crs.name)
        x, y = x * 1000, y * 1000
    return transformer(crs.to_wkt(), geo.CRS).transform(x, y)


def _are_kilometres(log: FileLog, crs: str, x: Floats, y: Floats) -> bool:
    """Tells whether projected coordinates lie in the country only as km."""
    if not len(x) or max(np.abs(x).max(), np.abs(y).max()) > _EQUATOR_KM:
        return False
    return not _lie_at_home(log, crs, x, y) and _lie_at_home(log, crs, x * 1000, y * 1000)


def _lie_at_home(log: FileLog, crs: str, x: Floats, y: Floats) -> bool:
    if (land := outline(log.country.code)) is None:
        return False
    lon, lat = transformer(crs, geo.CRS).transform(x[:: len(x) // 50 + 1], y[:: len(x) // 50 + 1])
    return bool(shapely.intersects_xy(land, lon, lat).mean() >= _NEARLY_ALL)


def _stated(rows: Rows, northing: float) -> pd.Series:
    """Reads each row's CRS: from its cells, the lines above the table, the headings or a .prj."""
    codes = rows.text("crs").str.replace(r"^(\d+)(\.0)?$", r"EPSG:\1", regex=True)
    own = rows.text("wkt").str.extract(r"(?i)^(SRID=\d+);")[0].fillna(codes)
    table = rows.sheet.table
    about = " ; ".join([table.preamble, *table.headings])
    datum = found[1] or "" if (found := re.search(_UTM, about)) else ""
    own = own.fillna(f"{datum} UTM " + rows.text("utm_zone"))
    named = own.map({text: _named_in(text, northing) or text for text in own.dropna().unique()})
    prj = rows.log.path.with_suffix(".prj")
    whole = _named_in(about, northing) or (prj.is_file() and prj.read_text("latin-1").strip())
    return named.astype(object).where(named.notna(), whole or None)


def _named_in(text: str, northing: float) -> str | None:
    """Finds a CRS in text: a PROJ string, WKT, an EPSG code or a UTM zone."""
    if found := re.search(_PROJ, text) or re.search(r"PROJC(?:S|RS)\[.*\]", text):
        return found[0]
    if found := re.search(_CODE, text):
        return f"EPSG:{found[1]}"
    if found := re.search(_UTM, text):
        datum, zone, letter = found[1] or "WGS 84", int(found[2]), (found[3] or "").lower()
        # The letter S is "south" to most, but a band of the north to a GPS receiver.
        south = northing > _SOUTHERN_NORTHINGS_M if letter in ("", "s") else letter[0] < "n"
        south |= letter.startswith(("so", "su"))
        return f"{datum.replace('_', ' ')} / UTM zone {zone}{'S' if south else 'N'}"
    return None


def _check_units(log: FileLog, x: Floats, y: Floats, projected: bool) -> None:
    large = (np.abs(x) > 360) | (np.abs(y) > 360)
    if projected and not large.any():
        cause = f"its CRS is in metres, but coordinates such as {x[0]:g}, {y[0]:g} are degrees"
        raise log.refusal(cause, _name_crs(log, x, y))
    if projected:
        return
    if large.mean() > 0.5:
        example = f"{x[large][0]:.0f}, {y[large][0]:.0f}"
        cause = f"coordinates such as {example} are not degrees, but km or metres with no CRS"
        raise log.refusal(cause, _name_crs(log, x, y))
    if np.mean((np.abs(y) > 90) & (np.abs(y) <= 360) & (np.abs(x) <= 90)) > 0.5:
        raise swapped(log, "most latitudes are beyond 90 degrees")


def _name_crs(log: FileLog, x: Floats | None = None, y: Floats | None = None) -> str:
    """Words the remedy for a missing CRS, with only the codes that would fit the coordinates."""
    remedy = f"Set {log.key('crs')}"
    if x is not None and y is not None and len(x):
        if not are_metres(x, y):
            return f'{remedy} to "EPSG:4326", for degrees'
        if fitting := _fitting_systems(log, x, y):
            return f"{remedy} to the system that they were made in: {' or '.join(fitting)}"
    return f'{remedy} to the system that it was made in, as "EPSG:" and its number'


def _fitting_systems(log: FileLog, x: Floats, y: Floats) -> list[str]:
    """Names the UTM zones, or else the Mercator, that would put the coordinates in the country."""
    if (land := outline(log.country.code)) is None:
        return []
    zones = np.unique((shapely.get_coordinates(land)[:, 0] + 180) // 6 % 60 + 1).astype(int)
    for times in (1, 1000):
        first = 32700 if np.nanmedian(y) * times > _SOUTHERN_NORTHINGS_M else 32600
        utm = {first + zone: f"UTM zone {zone}" for zone in zones.tolist()}
        for systems in (utm, {_MERCATOR: "World Mercator"}):
            if fitting := [
                f'"EPSG:{code}" for {name}'
                for code, name in systems.items()
                if _lie_at_home(log, f"EPSG:{code}", x * times, y * times)
            ]:
                return fitting
    return []
