"""Keeps the facts, warnings and problems of one file while it is read."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.spelling import plain_name
from lastpole.errors import InputError, Problem
from lastpole.geometry.geo import Geometries
from lastpole.inputs.parsing.seal import Seal
from lastpole.inputs.vocabulary.words import Texts
from lastpole.settings.countries import Country
from lastpole.settings.sections.inputs import FileOptions, Inputs

if TYPE_CHECKING:
    from lastpole.inputs.parsing.rows import Sheet

_Item = TypeVar("_Item")

PEOPLE_ROLES = ("settlements", "households")
RASTER_ROLES = ("irradiance", "wind", "elevation", "biomass", "night_lights")
GRID_ROLES = ("grid", "substations", "planned_grid")


@dataclass(frozen=True)
class Doubt:
    """A notice that can change the plan, and whom it affects.

    That is so many `people`, or those within `reach_km` of some `shapes`, or else a `share` of all.
    """

    notice: Notice
    people: float | None
    shapes: Geometries | None
    reach_km: float
    share: float


@dataclass
class FileLog:
    """One file, the settings that it is read by, and what has been learnt about it.

    `totals` say what it holds, `facts` how it is read, and `treatments` count each topic's words by
    what is done with them, for `lastpole check`. `notes` and `doubts` are the notices of a run.
    `typed_positions` come from columns; of a long households file `only_the_start` is read here.
    """

    role: str
    path: Path
    country: Country
    settings: Inputs
    rows: int | None = None
    typed_positions: bool = False
    only_the_start: bool = False
    says_who_has_supply: bool = False
    sheets: list[Sheet] = field(default_factory=list)
    layers: list[str] = field(default_factory=list)  # those on offer, where it has several
    totals: list[str] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)
    doubts: dict[str, Doubt] = field(default_factory=dict)
    treatments: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    people_left_out: Counter[str] = field(default_factory=Counter)  # roughly, by reason
    problems: list[Problem] = field(default_factory=list)
    rejected: list[pd.DataFrame] = field(default_factory=list)

    @cached_property
    def seal(self) -> Seal:
        """Computes the file's checksum, which must happen before it is read."""
        return Seal.of(self.path)

    @property
    def options(self) -> FileOptions:
        """Returns what the config says of this file."""
        by_role = (self.settings.files or {}).items()
        return next((options for role, options in by_role if role == self.role), FileOptions())

    @property
    def is_grid(self) -> bool:
        """Tells whether the file is part of the grid."""
        return self.role in GRID_ROLES

    def ignores(self, heading: str) -> bool:
        """Tells whether the config dismisses a column."""
        return plain_name(heading) in map(plain_name, self.options.ignore or ())

    def key(self, option: str) -> str:
        """Spells out the full name of one of this file's options, for messages."""
        return f"inputs.files.{self.role}.{option}"

    def total(self, sentence: str) -> None:
        """Records what the file holds."""
        _add(self.totals, sentence)

    def fact(self, sentence: str) -> None:
        """Records how the file is read."""
        _add(self.facts, sentence)

    def note(self, code: str, **figures: Any) -> None:
        """Records a notice of `messages/inputs.toml` on which no connections depend."""
        _add(self.notes, self._notice(code, figures))

    def caution(
        self,
        code: str,
        *,
        people: float | None = None,
        shapes: Geometries | None = None,
        reach_km: float = 0.0,
        share: float = 1.0,
        **figures: Any,
    ) -> None:
        """Records a Doubt. The same notice about another sheet adds to it."""
        key = repr((code, {name: v for name, v in figures.items() if name not in ("count", "row")}))
        if earlier := self.doubts.get(key):
            before = earlier.notice.figures
            if before.get("row") != figures.get("row"):
                figures |= {"count": before["count"] + figures["count"], "row": before["row"]}
            if people is not None:
                people += earlier.people or 0
            if shapes is not None and earlier.shapes is not None:
                shapes = np.concatenate([earlier.shapes, shapes])
        self.doubts[key] = Doubt(self._notice(code, figures), people, shapes, reach_km, share)

    def _notice(self, code: str, figures: dict[str, Any]) -> Notice:
        return notice(f"inputs.{code}", **{"name": self.path.name, "file": self.role, **figures})

    def tally(self, topic: str, words: pd.Series | Texts, treatments: Texts) -> None:
        """Counts the rows that have each of some words, by how they are treated."""
        pairs = pd.DataFrame({"word": pd.array(words, "string"), "treatment": treatments}).fillna(
            ""
        )
        for (word, treatment), count in pairs.value_counts(sort=False).items():
            self.treatments[topic, word, treatment] += count

    def problem(self, cause: str, remedy: str) -> None:
        """Records a problem and reads on, so that the others are found too."""
        _add(self.problems, Problem(self.path, cause, remedy))

    def refusal(self, cause: str, remedy: str) -> InputError:
        """Makes the error for a problem that ends the reading, with those found before it."""
        self.problem(cause, remedy)
        return InputError(*self.problems)

    def stop_if_problems(self) -> None:
        """Raises the problems found so far."""
        if self.problems:
            raise InputError(*self.problems)

    def row_limit(self) -> int:
        """Returns the most rows that this file may have."""
        return getattr(self.settings.limits, self._limit_name())

    def check_rows(self, count: int) -> None:
        """Refuses a file that has more rows than its limit."""
        if count > self.row_limit():
            cause = f"it has more than the limit of {self.row_limit():,} rows"
            remedy = f"Split it by region, or raise inputs.limits.{self._limit_name()}"
            raise self.refusal(cause, remedy)

    def _limit_name(self) -> str:
        return "buildings" if self.role == "households" else "rows"


def counted(count: int, noun: str) -> str:
    """Writes a count, such as "1 row" or "2,534 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[object], most: int = 12) -> str:
    """Joins names with commas, cut short if they are many."""
    texts = [str(name).strip()[:60] for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def quoted(words: Iterable[object]) -> list[str]:
    """Puts a file's words in quotes, as a figure of a notice."""
    return [f"'{str(word).strip()[:56]}'" for word in itertools.islice(words, 100)]


def _add(items: list[_Item], item: _Item) -> None:
    if item not in items:
        items.append(item)
