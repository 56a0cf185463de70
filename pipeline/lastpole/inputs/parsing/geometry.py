"""Reads the positions and shapes of rows, in longitude and latitude."""

from __future__ import annotations

import copy
import dataclasses
import struct
import warnings

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.geometry import geo
from lastpole.geometry.geo import Geometries
from lastpole.inputs.parsing import surveys, values
from lastpole.inputs.parsing.formats.table_reader import GEOMETRY
from lastpole.inputs.parsing.positions import antimeridian, coordinates, crs
from lastpole.inputs.parsing.rows import Rows

_TOTAL = r"(?i)^((grand |sub.?|sous.)?totals?|sum|total g[eé]n[eé]ral)"


def positions(rows: Rows) -> Floats:
    """Sets the rows' `lon` and `lat`, and returns their areas in m2: NaN for all but polygons."""
    if has_shapes(rows):
        rows.shapes = shapes(rows)
        return centres(rows, rows.shapes)
    rows.log.typed_positions = True
    x, y = coordinates.read_xy(rows)
    rows.leave_out(_totals(rows, x, y), "a row of totals")
    rows.fault(np.isnan(x) | np.isnan(y), "no coordinates")
    rows.fault((x == 0) & (y == 0), "coordinates 0, 0 stand for no position")
    rows.lon, rows.lat = crs.to_lonlat(rows, x, y)
    rows.fault(~geo.on_earth(rows.lon, rows.lat), "coordinates out of range")
    return np.broadcast_to(np.nan, rows.count)


def _totals(rows: Rows, x: Floats, y: Floats) -> Bools:
    """Marks rows that are called a total and have no position, and a last row that sums up."""
    last = np.arange(rows.count) == rows.count - 1
    at, called = np.flatnonzero(last | np.isnan(x)), np.zeros(rows.count, dtype=bool)
    for field in filter(rows.has, ("id", "name", "region")):
        labels = values.as_text(rows.column(field).take(at))
        called[at] |= values.matches(labels, f"{_TOTAL}:?$")
        called[at] |= values.matches(labels, rf"{_TOTAL}\b") & np.isnan(x[at])
    summed = rows.count > 2 and np.allclose([x[:-1].sum(), y[:-1].sum()], [x[-1], y[-1]], rtol=1e-4)
    return called | (last & summed)


def has_shapes(rows: Rows) -> bool:
    """Tells whether the rows have geometries, and not only columns of coordinates."""
    if rows.has("wkt") and rows.has("lon") and rows.has("lat"):
        column = rows.column("wkt")  # ArcGIS exports a column Shape that only says "Point"
        return values.is_text(column) and bool(values.matches(column, coordinates.WKT).any())
    return GEOMETRY in rows.chunk or rows.has("wkt")


def shapes(rows: Rows) -> Geometries:
    """Reads the rows' geometries: flat, valid and in degrees; None for a row that is left out."""
    if not has_shapes(rows):
        positions(rows)
        points = shapely.points(rows.lon, rows.lat)
        if rows.has("end_lon") and rows.has("end_lat"):
            _join_ends(rows, points)
        points[~rows.kept] = None
        return points
    found = _parsed(rows)
    xy, owner = shapely.get_coordinates(found, return_index=True)
    rows.fault(
        np.bincount(owner, xy.any(axis=1), rows.count) == 0,
        "coordinates 0, 0 stand for no position",
    )
    lon, lat = crs.to_lonlat(rows, xy[:, 0], xy[:, 1], owner)
    off_earth = np.bincount(owner, ~geo.on_earth(lon, lat), rows.count) > 0
    rows.fault(off_earth, "coordinates out of range")
    if shapely.has_z(found).any() or shapely.has_m(found).any():
        found = shapely.force_2d(found)
    if not (np.array_equal(lon, xy[:, 0]) and np.array_equal(lat, xy[:, 1])):
        found = shapely.set_coordinates(found, np.nan_to_num(np.column_stack([lon, lat]), posinf=0))
    first = np.unique(owner, return_index=True)
    rows.lon, rows.lat = np.full((2, rows.count), np.nan)
    rows.lon[first[0]], rows.lat[first[0]] = lon[first[1]], lat[first[1]]
    found[~rows.kept] = None
    if len(lon) and np.nanmax(lon, initial=0) - np.nanmin(lon, initial=0) > 180:
        antimeridian.cut(found)
    broken = (shapely.get_dimensions(found) == 2) & ~shapely.is_valid(found)
    if broken.any():
        found[broken] = shapely.make_valid(found[broken], method="structure")
        rows.log.fact("Invalid polygons are repaired.")
    return found


def _join_ends(rows: Rows, points: Geometries) -> None:
    """Turns into a straight line each point whose row gives a second, different one."""
    given = rows.kept & ~values.is_blank(rows.column("end_lon"))
    if not given.any():
        return
    ends = copy.copy(rows)
    headings = {axis: rows.sheet.headings[f"end_{axis}"] for axis in ("lon", "lat")}
    ends.sheet, ends.kept = dataclasses.replace(rows.sheet, headings=headings), given.copy()
    positions(ends)
    rows.kept &= ends.kept | ~given
    rows.faulty, rows.first_fault = ends.faulty, ends.first_fault
    lines = ends.kept & ((ends.lon != rows.lon) | (ends.lat != rows.lat))
    if lines.any():
        both = np.column_stack([rows.lon, rows.lat, ends.lon, ends.lat])[lines]
        points[lines] = shapely.linestrings(both.reshape(-1, 2, 2))
        antimeridian.cut(points)
        rows.log.note("lines_by_ends", count=lines.sum(), headings=list(headings.values()))


def polygons(rows: Rows) -> Geometries:
    """Returns the rows' polygons, and rejects rows of any other shape."""
    found = shapes(rows)
    rows.fault(shapely.get_dimensions(found) != 2, "not a polygon")
    mixed = shapely.get_type_id(found) == shapely.GeometryType.GEOMETRYCOLLECTION
    for at in np.flatnonzero(mixed & rows.kept):
        parts, _ = single_parts(found[at : at + 1])
        found[at] = shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
    return found


def centres(rows: Rows, found: Geometries) -> Floats:
    """Moves the rows' `lon` and `lat` to the middle of their shapes, and returns areas in m2."""
    lon, lat, area_m2 = middle(found)
    rows.lon, rows.lat = np.where(rows.kept, lon, rows.lon), np.where(rows.kept, lat, rows.lat)
    return area_m2


def middle(found: Geometries) -> tuple[Floats, Floats, Floats]:
    """Computes the longitude and latitude of each shape's centroid, and a polygon's area in m2."""
    points, area_m2 = found.copy(), np.full(len(found), np.nan)
    wide = shapely.get_type_id(found) > shapely.GeometryType.POINT
    across = np.flatnonzero(wide)[antimeridian.crossing(found[wide])]
    found = found.copy()
    found[across] = antimeridian.in_one_piece(found[across])
    points[wide] = shapely.centroid(found[wide])
    areas = shapely.get_dimensions(found) == 2
    area_m2[areas] = geo.area_m2(found[areas])
    lon = shapely.get_x(points)
    return np.where(lon > 180, lon - 360, lon), shapely.get_y(points), area_m2


def single_parts(found: Geometries) -> tuple[Geometries, Ints]:
    """Splits shapes into points, lines and polygons, with the row that each belongs to."""
    owner = np.flatnonzero(~shapely.is_missing(found))
    found = found[owner]
    while np.any(shapely.get_type_id(found) >= shapely.GeometryType.MULTIPOINT):
        found, within = shapely.get_parts(found, return_index=True)
        owner = owner[within]
    filled = ~shapely.is_empty(found)
    return found[filled], owner[filled]


def _parsed(rows: Rows) -> Geometries:
    column = rows.chunk[GEOMETRY] if GEOMETRY in rows.chunk else rows.column("wkt")
    column = column.storage if isinstance(column, pa.ExtensionArray) else column
    parse = shapely.from_wkb
    if not (pa.types.is_binary(column.type) or pa.types.is_large_binary(column.type)):
        column = pc.replace_substring_regex(values.as_text(column), r"(?i)^SRID=\d+;", "")
        if values.matches(column, surveys.TRACE).any():
            column = pa.array(map(surveys.trace_as_wkt, column.to_pylist()), pa.string())
        if not values.matches(column.drop_null()[:1], "^0[01][0-9A-Fa-f]+$").any():
            parse = shapely.from_wkt
    raw = column.to_numpy(zero_copy_only=False)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = parse(raw, on_invalid="fix")
    except NotImplementedError:
        remedy = "Convert them to straight segments, which QGIS calls Segmentize"
        raise rows.log.refusal("it holds curved geometries", remedy) from None
    given = column.is_valid().to_numpy(zero_copy_only=False)
    if parse is shapely.from_wkb:
        for at in np.flatnonzero(given & shapely.is_missing(found)):
            found[at] = _without_lone_points(raw[at])
    rows.fault(given & shapely.is_missing(found), "the geometry cannot be read")
    rows.fault(shapely.is_missing(found) | shapely.is_empty(found), "no geometry")
    return found


def _without_lone_points(wkb: bytes | str) -> shapely.Geometry | None:
    """Reads a flat MultiLineString less its parts of one point, as a paused GPS leaves them."""
    if not isinstance(wkb, bytes) or not wkb.startswith(b"\x01\x05\0\0\0"):
        return None
    lines, at = [], 9  # each part has 5 bytes of type, 4 of count, and 16 for each point
    while at + 9 <= len(wkb):
        end = at + 9 + 16 * struct.unpack_from("<I", wkb, at + 5)[0]
        lines.append(shapely.from_wkb(wkb[at:end], on_invalid="ignore"))
        at = end
    return shapely.multilinestrings(lines) if any(lines) else None
