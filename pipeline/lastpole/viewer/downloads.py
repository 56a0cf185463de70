"""The selected communities as files: CSV for a spreadsheet, and KML for a survey team."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import pandas as pd

from lastpole.common import words
from lastpole.common.schema import Bools
from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish import palette
from lastpole.publish.result import Result
from lastpole.publish.tables import LAYERS, decimals
from lastpole.viewer.changes import Changes

_COLUMNS = (
    *("community_id", "source_id", "name", "region", "lon", "lat", "technology", "population"),
    *("households", "new_connections", "demand_kwh_year", "peak_kw", "grid_distance_km"),
    *("break_even_km", "lcoe", "lcoe_grid", "lcoe_mini_grid", "lcoe_stand_alone", "lcoe_margin"),
    *("capex_usd", "build_year", "calendar_year", "lot_id", "reason"),
    *("own_line_km", "paid_line_km"),
)
_DESCRIBED: dict[str, Callable[[Any], str]] = {
    **dict.fromkeys(("community_id", "source_id", "region", "lot_id", "calendar_year"), str),
    **dict.fromkeys(("population", "new_connections", "grid_distance_km"), words.rounded),
    "capex_usd": words.rounded,
}
_ROWS_AT_ONCE = 20_000
_FORMULA = r"^\s*[=+\-@]|^[\t\r]"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def selection(result: Result, chosen: Bools, changes: Changes | None) -> pd.DataFrame:
    """Reads the main columns of the chosen communities, rounded for reading."""
    table = result.table("communities", _COLUMNS)
    if changes is not None:
        for label, kinds in ((changes.earlier, changes.before), (changes.later, changes.after)):
            table[f"technology in {label}"] = pd.Categorical.from_codes(kinds, TECHNOLOGIES)
    return table[chosen].round({name: decimals(name) for name in table.select_dtypes(float)})


def as_csv(table: pd.DataFrame, credit: str, decimal_comma: bool) -> Iterator[str]:
    """Writes CSV that Excel opens as UTF-8. Text that looks like a formula gets a `'` before it.

    Where the decimal mark is a comma, Excel expects semicolons between the columns. The first row
    carries the credit, since CSV has no other place for it.
    """
    table = table.reset_index(drop=True)
    if credit:
        table["data_credit"] = pd.Series([credit], dtype="string").iloc[: len(table)]
    texts = table.select_dtypes(exclude="number").astype("string")
    texts = texts.apply(lambda c: c.mask(c.str.contains(_FORMULA, na=False), "'" + c))
    table = table.assign(**texts)
    marks = {"sep": ";", "decimal": ","} if decimal_comma else {}
    yield "\ufeff" + table.iloc[:0].to_csv(index=False, lineterminator="\r\n", **marks)
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = table.iloc[start : start + _ROWS_AT_ONCE]
        yield rows.to_csv(index=False, header=False, lineterminator="\r\n", **marks)


def as_kml(table: pd.DataFrame, title: str, credit: str) -> Iterator[str]:
    """Writes a pin for each community, in its technology's colour, with its figures."""
    known = LAYERS["communities"].columns
    labels = {name: known[name].label if name in known else name for name in table}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    yield f"<Document><name>{_xml(title)}</name><description>{_no_markup(credit)}</description>\n"
    for technology in TECHNOLOGIES:
        red, green, blue = re.findall(r"\w\w", palette.COLOURS[technology])
        icon = f"<IconStyle><color>ff{blue}{green}{red}</color></IconStyle>"
        yield f'<Style id="{technology}">{icon}</Style>\n'
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = table.iloc[start : start + _ROWS_AT_ONCE].to_dict("records")
        yield "".join(_placemark(row, labels) for row in rows)
    yield "</Document></kml>\n"


def _placemark(row: dict[str, Any], labels: dict[str, str]) -> str:
    """GIS programs read the `ExtendedData`. Map apps on phones show only the `description`."""
    facts = {key: value for key, value in row.items() if not pd.isna(value)}
    name = facts.pop("name", f"Community {row['community_id']}")
    data = "".join(
        f"<Data name={quoteattr(_NOT_IN_XML.sub('', key))}>"
        f"<displayName>{_no_markup(labels[key])}</displayName>"
        f"<value>{_no_markup(str(value))}</value></Data>"
        for key, value in facts.items()
    )
    lines = [f"{palette.LABELS[row['technology']]}.", facts.get("reason", "")]
    lines += [f"{labels[k]}: {write(facts[k])}." for k, write in _DESCRIBED.items() if k in facts]
    description = "\n".join(filter(None, lines))
    return (
        f"<Placemark><name>{_xml(str(name))}</name>"
        f"<description>{_no_markup(description)}</description>"
        f"<styleUrl>#{row['technology']}</styleUrl><ExtendedData>{data}</ExtendedData>"
        f"<Point><coordinates>{row['lon']},{row['lat']}</coordinates></Point></Placemark>\n"
    )


def _no_markup(text: str) -> str:
    """Escapes a text twice, for a place that Google Earth reads as HTML."""
    return _xml(text.replace("<", "&lt;"))


def _xml(text: str) -> str:
    return escape(_NOT_IN_XML.sub("", text))
