"""`lastpole init`."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lastpole.cli import options
from lastpole.errors import OutputError, Problem

if TYPE_CHECKING:
    from lastpole.settings.countries import Country
    from lastpole.settings.schema import Setting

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
    every: Annotated[
        bool, typer.Option("--all", help="Write the advanced settings and the catalogues too.")
    ] = False,
) -> None:
    """Write a commented config for a country, with the basic settings and their present values."""
    from lastpole.settings.countries import find_country
    from lastpole.settings.load import load_settings
    from lastpole.settings.schema import describe

    place = find_country(country)
    path = out or Path("config")
    if out is None or out.is_dir():
        path /= f"{place.code}.toml"
    schema = describe(load_settings(place.code), place.code)
    text = "\n".join(_lines(place, [one for one in schema if every or one.basic], every)) + "\n"
    _write_new(path, text + (_FILE_EXAMPLE if every else ""))
    print(f"Wrote {path}. Edit it, put your files in layers/{place.code}/, then run:")
    for name in ("check", "screen"):
        print(f"  lastpole {name} {place.code} --config {path}")


def _lines(country: Country, settings: list[Setting], every: bool) -> Iterator[str]:
    import tomlkit

    rest = "" if every else f" `lastpole init {country.code} --all` writes the other settings too."
    yield from _comment(
        f"Settings for {country.name}. Each stands here with its present value. To change one, "
        f"remove the # before it. Money is in US dollars, and shares run from 0 to 1.{rest}"
    )
    tables: dict[str, list[Setting]] = {}
    for setting in settings:
        tables.setdefault(setting.key.rpartition(".")[0], []).append(setting)
    for table in sorted(tables, key=lambda name: name.startswith("inputs")):
        yield f"\n[{tomlkit.key(table.split('.')).as_string()}]"
        for setting in tables[table]:
            name = tomlkit.key(setting.key.rpartition(".")[2]).as_string()
            unit = f" ({setting.unit})" if setting.unit else ""
            source = f" Source: {setting.citation}" if setting.citation else ""
            yield from _comment(f"{setting.label}{unit}. {setting.meaning}{source}")
            if setting.value is None:
                yield f"## It is not set. To set it, add a line: {name} = ..."
            else:
                inline = tomlkit.array()  # in which a table stays on one line
                inline.append(setting.value)
                yield f"# {name} = {inline.as_string()[1:-1]}"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="## ", subsequent_indent="## ")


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
