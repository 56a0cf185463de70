"""The selected communities as files: CSV for a spreadsheet, and KML for a survey team."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.sax.saxutils import escape

import pandas as pd

from lastpole.common.schema import Bools
from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish import palette
from lastpole.publish.result import Result
from lastpole.publish.tables import LAYERS, decimals
from lastpole.viewer.places import Places

_COLUMNS = (
    *("community_id", "source_id", "name", "region", "lon", "lat", "technology", "population"),
    *("households", "new_connections", "demand_kwh_year", "peak_kw", "grid_distance_km"),
    *("break_even_km", "lcoe", "lcoe_grid", "lcoe_mini_grid", "lcoe_stand_alone", "lcoe_margin"),
    *("capex_usd", "build_year", "calendar_year", "lot_id", "reason"),
)
_ROWS_AT_ONCE = 20_000
_FORMULA = r"^\s*[=+\-@]|^[\t\r]"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def selection(result: Result, places: Places, chosen: Bools) -> pd.DataFrame:
    """Reads the main columns of the chosen communities, rounded for reading."""
    table = result.table("communities", _COLUMNS)
    table = table.assign(lcoe_margin=places["lcoe_margin"])[chosen]
    return table.round({name: decimals(name) for name in table.select_dtypes(float)})


def as_csv(table: pd.DataFrame) -> Iterator[str]:
    """Writes CSV that Excel opens as UTF-8. Text that looks like a formula gets a `'` before it."""
    texts = table.select_dtypes(exclude="number").astype("string")
    texts = texts.apply(lambda c: c.mask(c.str.contains(_FORMULA, na=False), "'" + c))
    table = table.assign(**texts)
    yield "\ufeff" + table.iloc[:0].to_csv(index=False, lineterminator="\r\n")
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = table.iloc[start : start + _ROWS_AT_ONCE]
        yield rows.to_csv(index=False, header=False, lineterminator="\r\n")


def as_kml(table: pd.DataFrame, title: str) -> Iterator[str]:
    """Writes a pin for each community, in its technology's colour, with its figures."""
    known = LAYERS["communities"].columns
    labels = {name: _xml(known[name].label) for name in table}
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    yield f"<Document><name>{_xml(title)}</name>\n"
    for technology in TECHNOLOGIES:
        red, green, blue = re.findall(r"\w\w", palette.COLOURS[technology])
        icon = f"<IconStyle><color>ff{blue}{green}{red}</color></IconStyle>"
        yield f'<Style id="{technology}">{icon}</Style>\n'
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = table.iloc[start : start + _ROWS_AT_ONCE].to_dict("records")
        yield "".join(_placemark(row, labels) for row in rows)
    yield "</Document></kml>\n"


def _placemark(row: dict[str, object], labels: dict[str, str]) -> str:
    """Holds no `description`, which Google Earth would read as HTML."""
    facts = {key: value for key, value in row.items() if not pd.isna(value)}
    name = facts.pop("name", f"Community {row['community_id']}")
    data = "".join(
        f'<Data name="{key}"><displayName>{labels[key]}</displayName>'
        f"<value>{_xml(str(value).replace('<', '&lt;'))}</value></Data>"
        for key, value in facts.items()
    )
    return (
        f"<Placemark><name>{_xml(str(name))}</name><styleUrl>#{row['technology']}</styleUrl>"
        f"<ExtendedData>{data}</ExtendedData>"
        f"<Point><coordinates>{row['lon']},{row['lat']}</coordinates></Point></Placemark>\n"
    )


def _xml(text: str) -> str:
    return escape(_NOT_IN_XML.sub("", text))
