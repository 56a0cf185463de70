"""A table of finished text, which a page, the brief or the terminal then lays out."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from lastpole.publish.formats import DASH

TOTAL, PART = "total", "part"


class Tile(NamedTuple):
    """A headline figure, and what it is."""

    value: str
    label: str


class Words(list[str]):
    """A column of text, which is set to the left. What is missing is a dash."""

    def __init__(self, values: Iterable[object]) -> None:
        super().__init__(
            v if isinstance(v, str) else DASH if pd.isna(v) else str(v) for v in values
        )


@dataclass(frozen=True)
class TextTable:
    """`name` is its id in a page. Without `headings`, each row is a label and its value.

    `left` holds the places of the columns of text, and `chosen` that of a column to stress.
    `styles` has, for each row, TOTAL, PART (of the row above), a technology, or nothing.
    """

    name: str
    rows: Sequence[Sequence[str]]
    headings: Sequence[str] = ()
    title: str = ""
    left: Collection[int] = (0,)
    styles: Sequence[str] = ()
    chosen: int | None = None

    @classmethod
    def of(
        cls,
        name: str,
        columns: Mapping[str, Iterable[str]],
        styles: Iterable[str] = (),
        title: str = "",
    ) -> TextTable:
        """Makes one from its columns, by heading. A column of dashes alone is left out."""
        cells = {h: c if isinstance(c, list) else list(c) for h, c in columns.items()}
        kept = {heading: column for heading, column in cells.items() if set(column) - {DASH}}
        left = [place for place, column in enumerate(kept.values()) if isinstance(column, Words)]
        rows = list(zip(*kept.values(), strict=True))
        return cls(name, rows, list(kept), title, left, list(styles))

    @classmethod
    def pairs(cls, name: str, title: str, facts: Iterable[tuple[str, str]]) -> TextTable:
        """Makes one of the labelled facts that apply."""
        rows = [(label, value) for label, value in facts if value.strip(f"{DASH}; ")]
        return cls(name, rows, title=title)

    def __bool__(self) -> bool:
        return bool(self.rows)

    def style(self, row: int) -> str:
        """Returns a row's style."""
        return self.styles[row] if row < len(self.styles) else ""

    def split(self, first: int) -> tuple[TextTable, TextTable]:
        """Parts the `first` rows from the rest."""
        rest = replace(self, name=f"{self.name}-rest", rows=self.rows[first:], styles=())
        return replace(self, rows=self.rows[:first]), rest
