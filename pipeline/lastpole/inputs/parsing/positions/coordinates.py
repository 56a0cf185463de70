"""Reads typed coordinates: in two columns or one, with any minutes, seconds and hemispheres."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa

from lastpole.common.schema import Bools, Floats
from lastpole.geometry import geo
from lastpole.inputs.parsing import surveys, values
from lastpole.inputs.parsing.columns import name_key
from lastpole.inputs.parsing.formats.table_reader import RawTable
from lastpole.inputs.parsing.positions import crs
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.vocabulary.words import as_words

WKT = r"(?i)(point|string|polygon|collection)[ zm]*\("

_COMPASS = {"lon": "EW", "lat": "NS"}
_PLUS = {"lon": "e|east|est|este|l|leste", "lat": "n|north|nord|norte"}
_MINUS = {"lon": "w|west|o|ouest|oeste", "lat": "s|south|sud|sul|sur"}
_MAY_HOLD_A_HEMISPHERE = (
    r"column\d+|ns|ew|eo|nors|eorw|northsouth|eastwest"
    r"|.*(hemi?|hemis.*|dir.*|ref|card.*|sign|orient.*)\d?"
)
_AXIS_WORDS = {
    "lon": {"lon", "long", "lng", "longitud", "longitude", "x", "easting"},
    "lat": {"lat", "latitud", "latitude", "y", "northing"},
}
_LONGEST_LINE_DEGREES = 5.0
_ODD_SHARE = 0.2
_LON_FIRST = r"(?i)lo?n[a-z]*[\W_]*lat|(?<![a-z])x[\W_]*y(?![a-z])"


def find_by_values(table: RawTable, headings: dict[str, str], *, points: bool) -> None:
    """Corrects the `headings` of the position's fields by what the table's first rows hold."""
    free = [h for h in table.headings if h not in headings.values()]

    def holds(heading: str, pattern: str) -> bool:
        texts = table.first_values(heading)
        return sum(bool(re.search(pattern, text)) for text in texts) > len(texts) / 2

    zones = headings.get("utm_zone")
    if zones and table.preview and not holds(zones, rf"(?i)^(utm)?\s*{crs.UTM_ZONE}(\.0)?$"):
        del headings["utm_zone"]
    if {"lon", "lat"} <= headings.keys():
        headings.pop("position", None)
        if lines := [h for h in free if holds(h, r"(?i)linestring[ zm]*\(")]:
            headings.setdefault("wkt", lines[0])
        for axis in _COMPASS:
            letters = f"(?i)^({_PLUS[axis]}|{_MINUS[axis]})$"
            named = headings.get(f"{axis}_hemisphere")
            if named and table.preview and not holds(named, letters):
                free.append(headings.pop(f"{axis}_hemisphere"))
            for heading in free:
                if re.fullmatch(_MAY_HOLD_A_HEMISPHERE, name_key(heading)) and holds(
                    heading, letters
                ):
                    headings.setdefault(f"{axis}_hemisphere", heading)
        return
    likely = [headings[field] for field in ("wkt", "position") if field in headings]
    for heading in (*likely, *free):
        texts = table.first_values(heading)
        pairs = sum(values.split_position(text) != ("", "") for text in texts) > len(texts) / 2
        if holds(heading, WKT) or holds(heading, surveys.TRACE) or (points and pairs):
            for field in ("wkt", "position", "lon", "lat"):
                headings.pop(field, None)
            headings["position" if pairs else "wkt"] = heading
            return
    if table.preview:
        headings.pop("position", None)


def line_ends(table: RawTable) -> dict[str, str]:
    """Finds lines that are given by their ends: two columns for each axis, of like values."""
    found = {}
    words = [set(text.split()) for text in as_words(table.headings).to_pylist()]
    for axis, names in _AXIS_WORDS.items():
        pair = [h for h, own in zip(table.headings, words, strict=True) if own & names]
        if len(pair) != 2 or not all(map(table.first_values, pair)):
            return {}
        start, end = (values.parse_numbers(pa.array(table.first_values(h))).values for h in pair)
        if not (np.isfinite(start).any() and np.isfinite(end).any()):
            return {}
        middle = np.nanmedian(start)
        reach = _LONGEST_LINE_DEGREES * (geo.METRES_PER_DEGREE if abs(middle) > 360 else 1)
        if abs(np.nanmedian(end) - middle) > reach:
            return {}
        found[axis], found[f"end_{axis}"] = pair
    return found


def read_xy(rows: Rows) -> tuple[Floats, Floats]:
    """Reads the east and north coordinates, in the file's own system; NaN where there is none."""
    if rows.has("position"):
        texts = values.as_text(rows.column("position")).fill_null("").to_pylist()
        lat, lon = (pa.array(part) for part in zip(*map(values.split_position, texts), strict=True))
        if re.search(_LON_FIRST, rows.heading("position")):
            lon, lat = lat, lon
        columns = {"lon": lon, "lat": lat}
        rows.log.fact(f"Both coordinates in one column: latitude {lat[0]}, longitude {lon[0]}.")
    else:
        columns = {axis: rows.column(axis) for axis in _COMPASS}
    numbers = {axis: values.parse_numbers(column) for axis, column in columns.items()}
    for axis in _COMPASS:
        rows.sheet.marks |= numbers[axis].marks
    projected = (system := crs.crs_of(rows.log, None)) is not None and system.is_projected
    if rows.has("lon") and (projected or crs.are_metres(*(n.values for n in numbers.values()))):
        return rows.parse("lon", counts=True).values, rows.parse("lat", counts=True).values
    x, y = (_degrees(rows, axis, columns[axis], numbers[axis]) for axis in _COMPASS)
    return x, y


def _degrees(rows: Rows, axis: str, column: pa.Array, numbers: values.Numbers) -> Floats:
    """Reads numbers, or degrees with minutes, seconds or a compass letter."""
    # Degrees have no thousands, so any mark in them is the decimal mark.
    rows.sheet.marks |= {".,"[int(c)] for c in np.unique(numbers.doubtful_comma[numbers.doubtful])}
    found, field = numbers.values, axis if rows.has(axis) else "position"
    if numbers.unreadable.any():
        written = column.filter(numbers.unreadable).to_pylist()
        degrees, letters = zip(*map(values.parse_angle, written), strict=True)
        found, astray = found.copy(), numbers.unreadable.copy()
        found[numbers.unreadable] = degrees
        astray[astray] = [letter not in _COMPASS[axis] for letter in letters]
        if rows.log.options.axes is None and astray.sum() > rows.count / 2:
            raise crs.swapped(rows.log, f"see {rows.example(field, astray).rstrip(',')}")
        if rows.log.options.axes is None:
            rows.fault(astray, "latitude and longitude look swapped", field)
        rows.fault(numbers.unreadable & np.isnan(found), "a coordinate cannot be read", field)
        if np.isfinite(degrees).any():
            rows.log.fact("Degrees, minutes and seconds are converted.")
    return _signed(rows, axis, _with_minutes(rows, axis, found)) if rows.has(axis) else found


def _with_minutes(rows: Rows, axis: str, degrees: Floats) -> Floats:
    """Adds columns of minutes and seconds to whole degrees. Beside others, lat_min is a bound."""
    if not rows.has(field := f"{axis}_minutes"):
        return degrees
    if not _are_odd(decimal := np.nan_to_num(degrees) % 1 > 0):
        return degrees
    minutes, seconds = (rows.number(f"{axis}_{part}", high=60) for part in ("minutes", "seconds"))
    rows.log.fact("Degrees, minutes and seconds are converted.")
    fraction = np.nan_to_num(minutes) / 60 + np.nan_to_num(seconds) / 3600
    rows.fault(decimal & (fraction > 0), "decimal degrees have minutes beside them", field)
    return degrees + np.copysign(fraction, degrees)


def _signed(rows: Rows, axis: str, degrees: Floats) -> Floats:
    """Gives a minus sign where a column of hemispheres, or the heading, says south or west."""
    if rows.has(field := f"{axis}_hemisphere"):
        letters = values.as_text(rows.column(field))
        plus, minus = (values.matches(letters, rf"(?i)^({s[axis]})\.?$") for s in (_PLUS, _MINUS))
        unsigned = ~plus & ~minus & (degrees > 0)
        # A blank is north or east only if no row says so outright.
        unclear = unsigned & (~values.is_blank(letters) | minus.any())
        rows.fault(unclear, "the hemisphere is not given", field)
        rows.fault(plus & (degrees < 0), "the hemisphere and the minus sign disagree", field)
        return np.where(minus, -np.abs(degrees), degrees)
    words = re.findall(r"[^\W\d_]+", rows.heading(axis).lower())
    plus_said, minus_said = (any(re.fullmatch(s[axis], w) for w in words) for s in (_PLUS, _MINUS))
    if minus_said and not plus_said and _are_odd(degrees < 0):
        rows.log.fact(f"Column {rows.heading(axis)} is given a minus sign, as its heading says.")
        return -np.abs(degrees)
    return degrees


def _are_odd(marked: Bools) -> bool:
    """Tells whether the marked rows, if any, are too few to say how a column is written."""
    return bool(marked.sum() <= _ODD_SHARE * len(marked))
