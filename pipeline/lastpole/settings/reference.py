"""Writes docs/settings.md from the schema, for `make docs`."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path

from pydantic import BaseModel

from lastpole.settings.base import Value
from lastpole.settings.citations import Citation
from lastpole.settings.load import load_settings
from lastpole.settings.model import Settings
from lastpole.settings.schema import NAME, Setting, describe

_LONGEST_SHOWN = 90
_INTRODUCTION = """\
# Settings

Generated from the code by `make docs`. Money is in constant US dollars, and shares run from 0 to 1.

The basic settings, which `lastpole init` writes, are in bold. The defaults here are the general
ones. [Defaults](defaults.md) says how a country's values, your
config and scenarios replace them, and what the sources and ranges mean. An unknown key or an
impossible value is refused by name. A catalogue's entries are tables: change one by its name, or
add one under a new name.
"""


def markdown() -> str:
    """Writes docs/settings.md: a table for each section, with catalogues by their fields."""
    settings, lines = load_settings(), [_INTRODUCTION]
    families: dict[str, list[Setting]] = {}
    for entry in describe(settings):
        families.setdefault(entry.family, []).append(entry)
    for name in Settings.model_fields:
        section = getattr(settings, name)
        about = type(section).__doc__ if isinstance(section, BaseModel) else None
        lines += [f"## {name}", "", *([" ".join(about.split()), ""] if about else [])]
        lines += ["| Setting | Default | Unit | Range | Meaning | Source |", "|---" * 6 + "|"]
        rows = [
            row
            for family, entries in families.items()
            if family.partition(".")[0] == name
            for row in _rows(entries, settings)
        ]
        for cells in dict.fromkeys(rows):
            lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        lines.append("")
    return "\n".join(lines)


def _rows(entries: list[Setting], settings: Settings) -> Iterator[tuple[str, ...]]:
    """Yields a setting's row. A catalogue's field has one in all, unless it has ranges."""
    first = entries[0]
    if first.family != first.key:
        catalogue = first.family.partition(f".{NAME}")[0]
        parent, _, field = catalogue.rpartition(".")
        owner = attrgetter(parent)(settings) if parent else settings
        meaning = " ".join((type(owner).model_fields[field].description or "").split())
        names = ", ".join(f"`{name}`" for name in getattr(owner, field))
        yield f"`{catalogue}`", "see the entries", "", "", f"{meaning} Entries: {names}.", ""
        if not any(entry.citation and entry.citation.range for entry in entries):
            sources = {entry.citation.source for entry in entries if entry.citation}
            source = "see `config/`" if len(sources) > 1 else "".join(sources)
            yield f"`{first.family}`", "see the entries", first.unit, "", first.meaning, source
            return
    for entry in entries:
        cited = entry.citation or Citation("")
        spread = str(cited.range or "")
        key = f"**`{entry.key}`**" if entry.basic else f"`{entry.key}`"
        yield key, _shown(entry.value), entry.unit, spread, entry.meaning, cited.source


def _shown(value: Value) -> str:
    if value is None:
        return "not set"
    text = re.sub(r"\.0\b", "", json.dumps(value, ensure_ascii=False))
    return f"`{text}`" if len(text) <= _LONGEST_SHOWN else "see `config/`"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(markdown(), encoding="utf-8")
