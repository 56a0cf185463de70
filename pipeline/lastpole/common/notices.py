"""What a run has to tell the planner, as data. `messages` adds the words where it is shown."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, SupportsFloat

import numpy as np

Figure = str | float | list[Any] | None  # what JSON can hold


@dataclass(frozen=True)
class Notice:
    """Something that was assumed, not understood, or is worth knowing.

    `code` is `<stage>.<name>`, an entry of `messages/<stage>.toml`. `connections` is how many
    depend on it. The remedy is a `setting` (its dotted key), a `column` (the name of an input
    field), or a `file` (the role of a layer, as `grid`); a column goes with its file.
    `is_warning` is set by `messages.ranked`, once the size of the study is known.
    """

    code: str
    figures: Mapping[str, Figure] = field(default_factory=dict)
    connections: float = 0.0
    setting: str | None = None
    column: str | None = None
    file: str | None = None
    is_warning: bool = False


def notice(
    code: str,
    connections: SupportsFloat = 0.0,
    *,
    setting: str | None = None,
    column: str | None = None,
    file: str | None = None,
    **figures: object,
) -> Notice:
    """Makes a Notice. `figures` are numbers, names, or lists of them: never sentences."""
    plain = {name: _plain(value) for name, value in figures.items()}
    return Notice(code, plain, float(connections), setting, column, file)


def _plain(value: object) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    return value
