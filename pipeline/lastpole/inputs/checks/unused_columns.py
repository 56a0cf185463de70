"""Shows the columns that are not used, and warns of those that could affect the plan."""

from __future__ import annotations

import itertools
import json
import re
from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lastpole.common.schema import Floats
from lastpole.inputs.parsing import surveys, units, values
from lastpole.inputs.parsing.columns import NOT_PLAIN, name_key
from lastpole.inputs.parsing.file_log import GRID_ROLES, FileLog, quoted
from lastpole.inputs.tables import UnusedColumn

if TYPE_CHECKING:
    from lastpole.inputs.parsing.rows import Rows, Sheet

Fields = tuple[str, ...]

# By role, the fields that a column could be meant as, if it holds answers, kinds or future years.
_ASSETS = (*GRID_ROLES, "mini_grids")
_FOR_ANSWERS: dict[str, Fields] = {
    **dict.fromkeys(_ASSETS, ("built", "planned")),
    **dict.fromkeys(("households", "facilities"), ("electrified",)),
    "settlements": ("electrified", "urban", "has_school", "has_clinic"),
}
_FOR_KINDS: dict[str, Fields] = {
    **dict.fromkeys(GRID_ROLES, ("kind", "status", "level")),
    "households": ("kind", "electrified", "detail"),
    "facilities": ("kind", "supplied_by", "status", "type"),
    "mini_grids": ("status",),
}
_FOR_YEARS: dict[str, Fields] = {
    **dict.fromkeys(_ASSETS, ("year_built",)),
    **dict.fromkeys(("settlements", "households", "facilities", "roads", "hydro"), ()),
}
# Such columns repeat a few values too, but say only where a row lies, or where it came from.
_BOOKKEEPING = re.compile(
    "osm.*|.*(source|operator|owner|surveyor|enumerator|roadaccess)|building|layer|path|f?id"
    "|(state|province|region|district|county|country|city|ward|lga|commune|village|admin|adm).*"
)
_YEAR = r"(?:^|[^\d.,]|\d\d?\.\d\d?\.)((?:19|20)\d\d)(?:$|[^\d.,])"
# Within these lie most hours of a year, in any usual unit.
_WEATHER_RANGES = {"temperature": (5, 115), "wind": (0.1, 60)}
_MOST_KINDS = 12
_SHOWN = 4
_POSITIONS_COMPARED = 100
_NEAR_DEGREES, _SAME_DEGREES = 3.0, 0.003


def shown(sheet: Sheet, heading: str) -> tuple[str, ...]:
    """Picks a few of a column's values, the commonest first."""
    counts = (
        sheet.sample(heading).value_counts(sort=False).sort_values(ascending=False, kind="stable")
    )
    return tuple(" ".join(text.split())[:40] for text in counts.index[:_SHOWN])


def unused(log: FileLog) -> tuple[UnusedColumn, ...]:
    """Lists a file's unused columns for the result, which is passed on.

    So a column of a households file whose values all differ, as names and telephone numbers do,
    is listed without them.
    """
    found = {}
    for sheet in log.sheets:
        for heading in sheet.unused():
            given = sheet.sample(heading).dropna()
            private = log.role == "households" and given.nunique() > max(len(given) / 2, _SHOWN)
            found[heading] = UnusedColumn(heading.strip(), () if private else shown(sheet, heading))
    return tuple(found.values())


def report(log: FileLog, sheet: Sheet, rows: Rows | None = None) -> None:
    """Warns once of each group of unused columns that could hold the same fields."""
    headings = [h for h in sheet.unused() if h not in sheet.passed_over and not log.ignores(h)]
    if surveys.is_survey(sheet.table.headings):
        headings = [heading for heading in headings if not surveys.is_bookkeeping(heading)]
    if rows is not None and (pair := _second_position(sheet, headings, rows)):
        fields = ("end_lon", "end_lat") if "end_lon" in sheet.spec.fields else ("lon", "lat")
        code = "second_position" if len(pair) == 2 else "second_position_in_one"
        log.caution(code, **_advice(log, fields, pair))
    groups: dict[Fields, list[str]] = {}
    for heading in headings:
        if (fields_meant := may_hold(log, sheet, heading)) is not None:
            groups.setdefault(fields_meant, []).append(heading)
    for meant, alike in groups.items():
        code, words = "unused_column" if meant else "no_such_field", shown(sheet, alike[0])[:3]
        said = _advice(log, meant[:1], alike)
        log.caution(code, words=", ".join(words), fields=list(meant), **said)


def may_hold(log: FileLog, sheet: Sheet, heading: str) -> Fields | None:
    """Lists the open fields that an unused column may be meant as; None if it seems harmless.

    A field that the config names, even as "", is not open. An empty list says that the column
    could affect the plan, though no field can take it.
    """
    settled = {*sheet.headings, *(log.options.columns or {})}
    given = sheet.sample(heading).dropna()
    if given.empty:
        return None
    if log.role == "corrections":
        return ()
    alike = (
        fields for p, fields in sheet.spec.look_alikes.items() if re.search(p, name_key(heading))
    )
    by_heading = next(alike, _of_its_unit(log, sheet, heading) or None)
    if by_heading is not None and not settled.intersection(by_heading):
        return by_heading
    if sheet.passed_over or _BOOKKEEPING.fullmatch(name_key(heading)):
        return None
    if (meant := _by_values(log, given, len(sheet.sample(heading)))) is None:
        return None
    if log.role == "weather":  # where a unit or a heading says what else it is, that is believed
        is_other = units.split(heading)[1] or "%" in heading or NOT_PLAIN.search(name_key(heading))
        return None if is_other else tuple(field for field in meant if field not in settled) or None
    if any((log.options.columns or {}).get(field) == "" for field in (*meant, *(by_heading or ()))):
        return None
    settled |= {"kind"} if settled & {"power", "type"} else set()
    settled |= {"supplied_by"} if "electrified" in settled else set()
    settled |= {"electrified"} if log.says_who_has_supply else set()
    return tuple(field for field in meant if field not in settled)


def _of_its_unit(log: FileLog, sheet: Sheet, heading: str) -> Fields:
    """Lists the fields that are kept in the heading's kind of unit. One letter proves nothing."""
    unit = units.split(heading)[1]
    if (
        unit is None
        or unit.name in ("m", "feet")
        or len(unit.name + units.in_brackets(heading)) < 2
    ):
        return ()
    kept_in = {field: units.of_field(field, log.role) for field in sheet.spec.fields}
    return tuple(field for field, own in kept_in.items() if own and units.fits(unit, own))


def _by_values(log: FileLog, given: pd.Series, rows: int) -> Fields | None:
    """Judges a column by its values that are not blank, of so many `rows`."""
    if log.role == "weather":
        return _weather_fields(given)
    if log.role not in _FOR_YEARS:
        return None
    distinct = pa.array(given.unique()[: 2 * _MOST_KINDS].tolist(), pa.string())
    answers, unknown = values.parse_answers(distinct)
    in_words = values.matches(distinct, r"[\pL\pS]").any()
    has_both = {0, 1} <= set(answers)
    if unknown.sum() <= (has_both and in_words) and (
        has_both or (in_words and np.any(answers >= 0))
    ):
        return _FOR_ANSWERS.get(log.role)
    if values.matches(distinct, _YEAR).mean() > 0.8:
        years = given.drop_duplicates().str.extract(_YEAR)[0].astype(float)
        return _FOR_YEARS[log.role] if years.max() > date.today().year else None
    are_codes = (
        values.matches(distinct, r"^[^{[]*\pL|^\d{1,2}$" if in_words else r"^\d{1,2}$").mean() > 0.5
    )
    kinds = len(distinct) + (len(given) < rows)
    if not (are_codes and 2 <= kinds <= min(_MOST_KINDS, (rows + 1) * 2 / 3, rows - 1)):
        return None
    if log.role == "settlements":  # two words may be yes and no in any language
        is_coded = set(distinct.to_pylist()) == {"1", "2"}  # as a census writes them
        is_answer = (is_coded or (in_words and len(distinct) <= 2)) and not log.says_who_has_supply
        return ("electrified", "urban") if is_answer else None
    return _FOR_KINDS.get(log.role)


def _weather_fields(given: pd.Series) -> Fields:
    """Lists what a column of measurements could be, by their size."""
    numbers = _numbers(given)
    if np.isnan(numbers).mean() > 0.5:
        return ()
    low, high = np.nanquantile(numbers, [0.2, 0.8])
    return tuple(f for f, (least, most) in _WEATHER_RANGES.items() if least <= low < high <= most)


def _numbers(texts: Iterable[str]) -> Floats:
    return values.parse_numbers(pa.array(list(texts), pa.string(), from_pandas=True)).values


def _second_position(sheet: Sheet, headings: list[str], rows: Rows) -> list[str]:
    """Finds a column, or two side by side, with other degrees than those read, but near them."""
    if sheet.table.spatial or not sheet.sampled:
        return []
    at = sheet.sampled[0][sheet.sampled[0] < rows.count][:_POSITIONS_COMPARED]
    texts = {h: sheet.sample(h)[: len(at)].fillna("") for h in headings}
    texts = {h: some for h, some in texts.items() if some.str.contains(r"\d[.,]\d").any()}
    pairs: dict[tuple[str, ...], list[Any]]  # latitudes and longitudes, by their headings
    pairs = {(h,): [*zip(*map(values.split_position, texts[h]), strict=True)] for h in texts}
    for pair in itertools.pairwise(sheet.table.headings):
        if texts.keys() >= set(pair):
            pairs |= {(x, y): [texts[y], texts[x]] for x, y in (pair, pair[::-1])}
    gaps = {}
    for found, (lat, lon) in pairs.items():
        if len(lat) == len(at):
            gap = np.maximum(abs(_numbers(lon) - rows.lon[at]), abs(_numbers(lat) - rows.lat[at]))
            if np.isfinite(gap).any():
                gaps[found] = np.quantile(gap[np.isfinite(gap)], 0.9)
    nearest = min(gaps, key=gaps.__getitem__, default=())
    return list(nearest) if nearest and _SAME_DEGREES < gaps[nearest] <= _NEAR_DEGREES else []


def _advice(log: FileLog, fields: Fields, headings: list[str]) -> dict[str, Any]:
    """Gives the lines of config that use or dismiss columns, with what those lines hold already."""
    columns = {**(log.options.columns or {}), **dict(zip(fields, headings, strict=False))}
    return {
        "headings": quoted(headings),
        "setting": log.key("columns"),
        "line": ", ".join(f"{field} = {_toml(heading)}" for field, heading in columns.items()),
        "dismissal": log.key("ignore"),
        "all": _toml([*(log.options.ignore or ()), *headings]),
    }


def _toml(headings: str | list[str]) -> str:
    trimmed = headings.strip() if isinstance(headings, str) else [h.strip() for h in headings]
    return json.dumps(trimmed, ensure_ascii=False)
