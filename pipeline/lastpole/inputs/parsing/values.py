"""Parses numbers, angles and yes-or-no answers, as people type them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lastpole.common.schema import Bools, Floats
from lastpole.inputs.parsing.columns import name_key

_NOTHING = (
    r"(?i)^(|-+|–|—|\.+|\*+|\?|n/?a|n\.a\.?|n/?d|nan|null|none|unknown|#n/a|<na>|<null>|no ?data)$"  # noqa: RUF001
)
_EDGES = " \t\r\n\u00a0\u202f\u200b\u200e\u200f\ufeff"
_GROUP_GAP = "(\\d)[ \u00a0\u202f\u2009'\u2019_](\\d{3})"
_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_EITHER = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_WRITTEN = (
    r"^[+-]?((\d+|[1-9]\d{{0,2}}([{0}]\d{{2,3}})*[{0}]\d{{3}})([{1}]\d*)?|[{1}]\d+)([eE][+-]?\d+)?$"
)
_OTHER = {".": ",", ",": "."}

_UNITS = {"kw": "kw[pc]?", "mw": "mw[pc]?", "km": "kms?", "m": "m", "hours": "h|hrs?|hours?"}

_YES = "1 y yes true t x oui vrai si sim verdadero verdadeiro wahr ja"
_TICKS = ("√", "✓", "✔", "☑", "✅")
_NO = "0 n no not false f non faux nao falso falsch nein"


def is_text(column: pa.Array) -> bool:
    """Tells whether a column holds text."""
    return pa.types.is_string(column.type) or pa.types.is_large_string(column.type)


def as_text(column: pa.Array) -> pa.Array:
    """Converts a column to trimmed text, null where blank."""
    trimmed = pc.utf8_trim(column.cast(pa.string()), _EDGES)
    return pc.if_else(pc.equal(trimmed, ""), None, trimmed)


def is_blank(column: pa.Array) -> Bools:
    """Tells which values say nothing, as "", "-" and "n/a" do."""
    return matches(as_text(column).fill_null(""), _NOTHING)


def matches(text: pa.Array, pattern: str) -> Bools:
    """Tells which texts match a regular expression."""
    return pc.match_substring_regex(text, pattern).fill_null(False).to_numpy(zero_copy_only=False)


@dataclass(frozen=True)
class Numbers:
    """A column as numbers, NaN where blank or `unreadable`.

    A value such as 1,234 is `doubtful`: it stands here as 1.234, and is a thousand times that if
    its comma or point turns out not to be the decimal mark. `marks` are the decimal marks that
    the other values prove.
    """

    values: Floats
    unreadable: Bools
    doubtful: Bools
    doubtful_comma: Bools
    marks: frozenset[str] = frozenset()
    percent: Bools | None = None

    def read_with(self, mark: str) -> Floats:
        """Returns the values, given the decimal mark."""
        grouped = self.doubtful & (self.doubtful_comma == (mark == "."))
        return np.where(grouped, np.rint(self.values * 1000), self.values)

    def mark_of_counts(
        self, written: str, among: Bools, roughly: Floats | None, *, contested: bool
    ) -> str | None:
        """Tells the decimal mark from doubtful counts that are all `written` with one mark.

        What they should `roughly` be decides. Else a count has no decimals, unless the file's
        other columns have `contested` that, or all are like 12.345, as modelled people may be.
        """
        if roughly is not None and np.any(known := among & (roughly > 0)):
            thousands = roughly[known] / np.abs(self.values[known]) > np.sqrt(1000)
            if thousands.all() or not thousands.any():
                return _OTHER[written] if thousands.all() else written
        has_whole = np.any(~self.doubtful & (self.values > 0))
        return _OTHER[written] if not contested and (written == "," or has_whole) else None


def without_unit(column: pa.Array, field: str) -> pa.Array:
    """Strips from such as "7.5 kW" the unit that ends the field's name."""
    unit = _UNITS.get(field.rpartition("_")[2])
    return (
        pc.replace_substring_regex(column, rf"(?i)(\d)\s*({unit})\s*$", r"\1") if unit else column
    )


def parse_numbers(column: pa.Array) -> Numbers:
    """Reads either decimal mark, thousands separators, exponents and percent signs."""
    never = np.zeros(len(column), dtype=bool)
    if not is_text(column):
        return Numbers(_floats(column), never, never, never)
    try:
        values = _floats(pc.if_else(pc.equal(column, ""), None, column))
    except pa.ArrowInvalid:
        return _parse_written(column)
    # 1.234 may yet be a thousand. Only values of three decimals or fewer need a closer look.
    point = pc.find_substring(column, ".").fill_null(-1).to_numpy()
    doubtful = (point >= 0) & (pc.binary_length(column).fill_null(0).to_numpy() - point == 4)
    doubtful[doubtful] = matches(column.filter(doubtful), _EITHER)
    marks = frozenset("." if np.any((point >= 0) & ~doubtful) else "")
    return Numbers(values, never, doubtful, never, marks)


def _floats(column: pa.Array) -> Floats:
    return column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)


def _parse_written(column: pa.Array) -> Numbers:
    text = as_text(column).fill_null("")
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pa.array(_western(value) for value in text.to_pylist())
    text = pc.replace_substring_regex(text, r"""^(?:="(.*)"|'(.*))$""", r"\1\2")
    text = pc.replace_substring_regex(text, r"^([\d.,]+)-$", r"-\1")
    percent = matches(text, r"\d\s*%$")
    text = pc.replace_substring_regex(text, r"\s*%$", "")
    for _ in range(2):
        text = pc.replace_substring_regex(text, _GROUP_GAP, r"\1\2")
    doubtful = matches(text, _EITHER) & ~percent
    fits = {mark: matches(text, _WRITTEN.format(_OTHER[mark], mark)) for mark in _OTHER}
    has_comma = matches(text, ",")
    by_comma = fits[","] & (~fits["."] | has_comma)
    without = {mark: pc.replace_substring(text, mark, "") for mark in _OTHER}
    bare = pc.if_else(by_comma, pc.replace_substring(without["."], ",", "."), without[","])
    readable = (fits["."] | fits[","]) & matches(bare, _PLAIN)
    values = _floats(pc.if_else(readable, bare, None))
    marks = frozenset(mark for mark in _OTHER if np.any(fits[mark] & ~fits[_OTHER[mark]]))
    unreadable = ~readable & ~matches(text, _NOTHING)
    return Numbers(values, unreadable, doubtful, doubtful & has_comma, marks, percent)


def _western(text: str) -> str:
    """Replaces other scripts' digits, minus signs and separators with their ASCII twins."""
    signs = {"\u2212": "-", "\u2013": "-", "\u066b": ".", "\u066c": " "}
    text = unicodedata.normalize("NFKC", text)
    return "".join(str(unicodedata.decimal(c)) if c.isdecimal() else signs.get(c, c) for c in text)


_PART = r"(\d+(?:[.,]\d+)?)"
_GAP = r"(?:[^\w.,]|[_ºodm])+"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWO])?\s*(?P<sign>[+-])?\s*{_PART}(?:{_GAP}{_PART})?(?:{_GAP}{_PART})?"
    r"""(?:[^\w.,+-]|[ºo]|(?<=\d)s(?=\s*[NSEW]))*(?P<after>[NSEWOnsew])?"""
)
_TWO_ANGLES = re.compile(
    r"(\d[^NSEWO]*[NSEWO])([^NSEWO]+[NSEWO])|([NSEWO][^NSEWO]+)([NSEWO][^NSEWO]+)"
)


def parse_angle(text: str) -> tuple[float, str]:
    """Reads such as 9°04'35.4"N or S 12 30.5 as degrees, or NaN, and the compass letter."""
    found = _ANGLE.fullmatch(re.sub(r"(?i)\s*deg(rees)?", "°", text.strip()).replace("\u2212", "-"))
    if not found or (found["before"] and found["after"]):
        return np.nan, ""
    written = [part.replace(",", ".") for part in found.groups()[2:5] if part]
    parts = [float(part) for part in written]
    letter = (found["before"] or found["after"] or "").upper().replace("O", "W")
    negative = found["sign"] == "-"
    if any(p > 60 for p in parts[1:]) or "." in "".join(written[:-1]):
        return np.nan, ""
    if negative and letter in ("N", "E"):
        return np.nan, ""
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    return -degrees if negative or letter in ("S", "W") else degrees, letter


def split_position(text: str) -> tuple[str, str]:
    """Splits both coordinates in one text into latitude and longitude; "" if it is no such text.

    Latitude comes first, as ODK and web maps write it, except by compass letters, in GeoJSON's
    [lon, lat] and in KML's lon,lat,height. A height and an accuracy may follow.
    """
    bare = re.sub(r"(?i)^geo:|[][()]|\b(lat|lo?ng?)[a-z]*\s*[:=]", " ", text).strip()
    if found := _TWO_ANGLES.fullmatch(bare):
        first, second = (part.strip(" ,;") for part in found.groups() if part)
        letters = parse_angle(first)[1] + parse_angle(second)[1]
        if re.fullmatch("[NS][EW]", letters):
            return first, second
        return (second, first) if re.fullmatch("[EW][NS]", letters) else ("", "")
    parts = re.split(r"[\s;,/]+" if "." in bare else r",?[\s;/]+", bare.replace("°", ""))
    if not 2 <= len(parts) <= 4 or not all(re.fullmatch(r"[+-]?\d+([.,]\d*)?", p) for p in parts):
        return "", ""
    if not any(re.search(r"[.,]\d", part) for part in parts[:2]):
        return "", ""  # such as 12/3, or 1 250
    lon_first = text.lstrip().lower().startswith(("[", "lon", "lng")) or (
        len(parts) == 3 and not re.search(r"\s", text.strip()) and "geo:" not in text
    )
    return (parts[1], parts[0]) if lon_first else (parts[0], parts[1])


def parse_answers(
    column: pa.Array, yes: Iterable[str] = (), no: Iterable[str] = ()
) -> tuple[Floats, Bools]:
    """Reads 1, 0 or NaN for each answer, and tells which are neither yes, no nor blank."""
    words = as_text(column).fill_null("").dictionary_encode()
    meanings = dict.fromkeys([*_NO.split(), *map(name_key, no)], 0.0)
    meanings |= dict.fromkeys([*_YES.split(), *map(name_key, yes)], 1.0)
    known = np.array([meanings.get(_answer(w), np.nan) for w in words.dictionary.to_pylist()])
    unknown = np.isnan(known) & ~matches(words.dictionary, _NOTHING)
    at = words.indices.to_numpy()
    return known[at], unknown[at]


def _answer(word: str) -> str:
    if word in _TICKS:
        return "yes"
    number = re.fullmatch(r"([01])([.,]0*)?|(-?[\d.,]+)", word)
    return name_key(word) if number is None else number[1] or "?"
