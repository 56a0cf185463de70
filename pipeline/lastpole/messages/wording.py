"""Looks a notice up in its stage's catalogue, and fills in the figures."""

from __future__ import annotations

import string
import tomllib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal

from lastpole.common import words
from lastpole.common.notices import Notice

# What fewer of a study's connections depend on is only a note.
WARNING_SHARE = 0.01

Money = Callable[[float], str]  # writes a sum of dollars, perhaps in another currency


@dataclass(frozen=True)
class Message:
    """One entry of a catalogue. The package's docstring explains the fields."""

    level: Literal["assumed", "misread", "note"]
    says: str
    advice: str = ""
    weight: float = 1.0


@cache
def catalogue() -> dict[str, Message]:
    """Reads every message, by its code."""
    return {
        f"{file.stem}.{name}": Message(**entry)
        for file in sorted(Path(__file__).parent.glob("*.toml"))
        for name, entry in tomllib.loads(file.read_text(encoding="utf-8")).items()
    }


def says(notice: Notice, money: Money = words.usd) -> str:
    """Tells a director what the matter is."""
    return _filled(catalogue()[notice.code].says, notice, money)


def advice(notice: Notice, money: Money = words.usd) -> str:
    """Tells an analyst what to do about it. May be empty."""
    return _filled(catalogue()[notice.code].advice, notice, money)


def for_analyst(notice: Notice) -> str:
    """Gives the matter and the advice together."""
    return f"{says(notice)} {advice(notice)}".strip()


def ranked(notices: Iterable[Notice], connections: float) -> tuple[Notice, ...]:
    """Marks the warnings of a study with so many connections, and puts the weightiest first.

    Notes follow in the order given. Repeats are dropped.
    """
    marked: list[Notice] = []
    for one in notices:
        level = catalogue()[one.code].level
        enough = one.connections > 0 and one.connections >= WARNING_SHARE * float(connections)
        if 0 < connections < one.connections:  # a file may cover more than the region studied
            one = replace(one, connections=float(connections))
        one = replace(one, is_warning=level == "misread" or (level == "assumed" and enough))
        if one not in marked:
            marked.append(one)

    def weight(one: Notice) -> float:
        return one.connections * catalogue()[one.code].weight if one.is_warning else -1.0

    return tuple(sorted(marked, key=weight, reverse=True))


@dataclass(frozen=True)
class _Figures(string.Formatter):
    money: Money

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "all":
            return "; ".join(value) or "none"
        if isinstance(value, list):
            return words.listed([self.format_field(item, format_spec) for item in value])
        if isinstance(value, str):
            return value
        if "|" in format_spec:
            one, many = format_spec.removeprefix("=").split("|")
            count = f"{round(value):,}" if format_spec[0] == "=" else words.rounded(round(value))
            return f"{count} {one if count == '1' else many}"
        writers = {"": words.rounded, "usd": self.money, "%": words.share, "exact": _exact}
        return writers[format_spec](value)


def _exact(value: float) -> str:
    return f"{value:,.12g}" if abs(value) >= 10_000 else f"{value:.12g}"


def _filled(text: str, notice: Notice, money: Money) -> str:
    remedy = {"setting": notice.setting, "column": notice.column, "file": notice.file}
    known = {"connections": round(notice.connections), **remedy, **notice.figures}
    return _Figures(money).format(text, **known)
