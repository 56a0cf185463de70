"""Finds the source and range of each shipped value. `files.Cited` says how they are written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lastpole.settings import files
from lastpole.settings.base import Value
from lastpole.settings.countries import country_figures
from lastpole.settings.files import Tree
from lastpole.settings.load import flatten, leaves
from lastpole.settings.model import Settings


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
    """Where a shipped value comes from.

    `national` marks one that is the country's own, and `assumed` one that has no source.
    """

    source: str
    range: Range | None = None
    national: bool = False
    assumed: bool = False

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
    return {
        key: (value, _citation(cited, national))
        for path, cited in _each_cited(files.read_toml(file), "")
        for key, value in leaves({path: cited["value"]})
    }


def _each_cited(tree: Tree, prefix: str) -> Iterator[tuple[str, files.Cited]]:
    for name, node in tree.items():
        if files.is_cited(node):
            yield prefix + name, node
        elif isinstance(node, dict) and node:
            yield from _each_cited(node, f"{prefix}{name}.")
        else:
            yield prefix + name, {"value": node}


def _citation(cited: files.Cited, national: bool) -> Citation:
    ends = cited.get("range") or cited.get("factors")
    spread = Range(ends[0], ends[1], relative="factors" in cited) if ends else None
    source = "; ".join(filter(None, [cited.get("source", "assumption"), cited.get("note")]))
    return Citation(source, spread, national, assumed="source" not in cited)
