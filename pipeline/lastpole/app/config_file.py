"""Changes values in a TOML file, and keeps the planner's comments and layout."""

from __future__ import annotations

import os
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

Key = tuple[str, ...]  # a tuple, since a heading or a status word may hold a dot
Values = Mapping[Key, object]


def with_values(text: str, values: Values) -> str:
    """Sets each key in a TOML text, or with None takes it out."""
    for key, value in values.items():
        document = tomlkit.parse(text)
        if value is None:
            _remove(document, key)
        else:
            _put(document, key, value)
        text = tomlkit.dumps(document)
    return text


def write_text(path: Path, text: str) -> None:
    """Replaces a file at one stroke, so that a crash leaves the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}")
    try:
        with draft.open("x", encoding="utf-8") as file:
            file.write(text)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _put(table: MutableMapping[str, Any], key: Key, value: object) -> None:
    name, inner = key[0], key[1:]
    if inner and isinstance(table.get(name), Mapping):
        _put(table[name], inner, value)
        return
    for part in reversed(inner):
        value = {part: value}
    if isinstance(table, InlineTable) and isinstance(value, dict):
        value = _inline(value)
    table[name] = value


def _inline(values: dict[str, Any]) -> InlineTable:
    table = tomlkit.inline_table()
    table.update({k: _inline(v) if isinstance(v, dict) else v for k, v in values.items()})
    return table


def _remove(table: MutableMapping[str, Any], key: Key) -> None:
    name, inner = key[0], key[1:]
    if not inner:
        table.pop(name, None)
    elif isinstance(table.get(name), Mapping):
        _remove(table[name], inner)
        if not table[name] and "#" not in tomlkit.dumps(table[name]):
            del table[name]
