"""`lastpole init`."""

from __future__ import annotations

import json
import re
import textwrap
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lastpole.cli import options
from lastpole.common import shipped
from lastpole.errors import OutputError, Problem

if TYPE_CHECKING:
    from lastpole.settings.base import Value
    from lastpole.settings.countries import Country
    from lastpole.settings.reference import Entry

_WIDTH = 100
_FILE_EXAMPLE = """
## Only where `lastpole check` asks for it: how to read one file.
# [inputs.files.settlements]
# crs = "EPSG:32632"
# columns = { population = "Pop2025", electrified = "On grid" }
"""


def command(
    country: options.Country,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where to write. Default: config/COUNTRY.toml."),
    ] = None,
) -> None:
    """Write a commented config for a country, with every setting and its present value."""
    from lastpole.settings.countries import find_country
    from lastpole.settings.load import load_settings
    from lastpole.settings.reference import describe

    place = find_country(country)
    path = out or Path("config")
    if out is None or out.is_dir():
        path /= f"{place.code}.toml"
    entries = [
        entry
        for entry in describe(load_settings(place.code), place.code)
        if not _in_catalogue(entry.key)
    ]
    _write_new(path, "\n".join(_lines(place, entries)) + "\n" + _FILE_EXAMPLE)
    print(f"Wrote {path}. Edit it, put your files in layers/{place.code}/, then run:")
    for name in ("check", "screen"):
        print(f"  lastpole {name} {place.code} --config {path}")


def _in_catalogue(key: str) -> bool:
    """Tells whether a setting belongs to a catalogue, whose entries are too many to repeat."""
    for node in _catalogues():
        for name in key.split(".")[:-1]:
            node = node.get(name, {})
        if node and key.count(".") > 1:
            return True
    return False


@cache
def _catalogues() -> list[dict[str, Any]]:
    files = shipped.CONFIG.glob("catalogues/*.toml")
    return [tomllib.loads(file.read_text(encoding="utf-8")) for file in files]


def _lines(country: Country, entries: list[Entry]) -> Iterator[str]:
    from lastpole.settings.provenance import LOCAL

    yield from _comment(
        f"Settings for {country.name}. Each stands here with its present value. To change one, "
        "remove the # before it. Money is in US dollars, and shares run from 0 to 1. These differ "
        f"most between countries, so look at them first: {', '.join(LOCAL)}. "
        "The catalogues of equipment are not repeated here: see docs/settings.md."
    )
    tables: dict[str, list[Entry]] = {}
    for entry in entries:
        tables.setdefault(entry.key.rpartition(".")[0], []).append(entry)
    for table in sorted(tables, key=lambda name: (bool(name), name.startswith("inputs"))):
        yield f"\n[{'.'.join(map(_toml_key, table.split('.')))}]" if table else ""
        for entry in tables[table]:
            name = _toml_key(entry.key.rpartition(".")[2])
            if entry.value is None:
                yield from _comment(f"{name} is not set. {entry.meaning}")
                continue
            source = f" Source: {entry.citation}" if entry.citation else ""
            yield from _comment(entry.meaning + source)
            yield f"# {name} = {_toml_value(entry.value)}"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="## ", subsequent_indent="## ")


def _toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else json.dumps(name)


def _toml_value(value: Value) -> str:
    """Writes a setting's value as TOML."""
    if isinstance(value, dict):
        pairs = (f"{_toml_key(k)} = {_toml_value(v)}" for k, v in value.items() if v is not None)
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False)


def _write_new(path: Path, text: str) -> None:
    if path.exists():
        remedy = "Edit that file, or give another name with --out"
        raise OutputError(Problem(path, "it exists already, and is left as it is", remedy))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        cause = f"it cannot be written ({error.strerror})"
        raise OutputError(Problem(path, cause, "Give another place with --out")) from None
