"""Reads the source and range of each shipped value from the comment at the end of its line.

A comment names a source, a year and a basis, or starts with "assumption". Where sources disagree it
ends with `range 297 to 550`. On the line of an inline table a range names its field, as in
`range life_years 5 to 15`. For a list it gives factors, as in `range x0.5 to x1.4`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lastpole.settings import files
from lastpole.settings.base import Value
from lastpole.settings.countries import country_figures
from lastpole.settings.load import flatten, leaves
from lastpole.settings.model import Settings

ASSUMPTION = "assumption"

_HEADING = re.compile(r"\s*\[+([\w.\"-]+)\]+\s*(?:#\s*(.*))?$")
_ASSIGNMENT = re.compile(r'\s*([\w."-]+)\s*=\s*(?:"[^"]*"|[^#"])*(?:#\s*(.*))?$')
_NUMBER = r"-?\d+(?:[,_]\d{3})*(?:\.\d+)?"
_RANGE = re.compile(rf"; range (?:([a-z_]\w*) )?(x?)({_NUMBER}) to \2({_NUMBER})(?=; range |$)")
_YEAR_THEN_BASIS = re.compile(r"\w.*\b(19|20)\d\d\b.*\b(data|original|second-hand|tool)\b")


@dataclass(frozen=True)
class Range:
    """The lowest and highest value that sources give, or with `relative`, factors on the value."""

    low: float
    high: float
    relative: bool = False

    def __str__(self) -> str:
        mark = "x" if self.relative else ""
        return f"{mark}{self.low:.10g} to {mark}{self.high:.10g}"


@dataclass(frozen=True)
class Citation:
    """Where a shipped value comes from. `national` marks one that is the country's own."""

    source: str
    range: Range | None = None
    national: bool = False

    @property
    def assumed(self) -> bool:
        """Tells whether no source was found."""
        return self.source.startswith(ASSUMPTION)

    @property
    def sourced(self) -> bool:
        """Tells whether it names a source, a year and a basis."""
        return not self.assumed and _YEAR_THEN_BASIS.search(self.source) is not None

    def __str__(self) -> str:
        return self.source + (f"; range {self.range}" if self.range else "")


def citations(settings: Settings, code: str | None) -> dict[str, Citation]:
    """Cites each setting, by its key, that has the value that lastpole ships for this country.

    One that a config or a scenario has changed is left out.
    """
    figures = country_figures(code).values() if code else ()
    shipped: dict[str, tuple[Value, Citation]] = {}
    for file in files.default_files():
        shipped |= _cited_values(file, national=False)
    for figure in figures:
        cited = figure.value, Citation(figure.source, national=True)
        shipped |= dict.fromkeys(figure.keys, cited)
    for file in files.country_files(code):
        shipped |= _cited_values(file, national=True)
    values = flatten(settings)
    return {key: cited for key, (value, cited) in shipped.items() if values.get(key) == value}


@cache
def _cited_values(file: Path, *, national: bool) -> dict[str, tuple[Value, Citation]]:
    comments, cited = dict(_comments(file)), {}
    for key, value in leaves(files.read_toml(file)):
        line = key
        while not comments.get(line) and "." in line:
            line = line.rpartition(".")[0]
        comment, field = comments.get(line, ""), key.removeprefix(line).lstrip(".")
        ranges = {
            name: Range(float(low.replace(",", "")), float(high.replace(",", "")), bool(mark))
            for name, mark, low, high in _RANGE.findall(comment)
        }
        found = ranges.get(field) or (each if (each := ranges.get("")) and each.relative else None)
        cited[key] = value, Citation(_RANGE.sub("", comment), found, national)
    return cited


def _comments(file: Path) -> Iterator[tuple[str, str]]:
    """Yields the dotted key of each heading and assignment, with the comment on its line."""
    table = ""
    for line in files.read_text(file).splitlines():
        if heading := _HEADING.match(line):
            table = heading[1].replace('"', "")
            yield table, (heading[2] or "").strip()
        elif assignment := _ASSIGNMENT.match(line):
            key = f"{table}.{assignment[1]}".replace('"', "").lstrip(".")
            yield key, (assignment[2] or "").strip()
