"""Runs `lastpole check`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from lastpole.cli import options
from lastpole.errors import InputError, Problem

if TYPE_CHECKING:
    from lastpole.common.notices import Notice
    from lastpole.inputs.inspection import Column, FileReading, Word
    from lastpole.settings.model import Settings

_MOST_WORDS = 100


@options.with_layer_flags
def command(
    country: options.Country,
    layers: options.LayersFolder = None,
    config: options.Config = None,
    set_: options.Set = None,
    **files: Path | None,
) -> None:
    """Say what each file holds and how it will be read, and list every problem at once."""
    from lastpole import inputs
    from lastpole.settings.countries import find_country

    place = find_country(country)
    settings, problems = _settings(place.code, config, set_ or [])
    found = inputs.inspect(place, layers, options.given(**files), settings)
    if problems:
        print("The settings have problems, so the files are read with the defaults.\n")
    for file in found.files:
        _show(file)
    for notice in found.notices:
        print(_worded(notice))
    if problems := [*problems, *found.problems, *(p for f in found.files for p in f.problems)]:
        raise InputError(*problems)
    if found.modelled:
        print(found.modelled)
    print(f"The settings and layers are ready to screen {place.name}.")


def _settings(
    code: str, config: options.Config, assignments: list[str]
) -> tuple[Settings, list[Problem]]:
    """Loads the study's settings, or the defaults along with what is wrong with them."""
    from lastpole.settings.assignments import parse_assignments
    from lastpole.settings.load import load_settings

    try:
        return load_settings(code, config, parse_assignments(assignments)), []
    except InputError as error:
        return load_settings(), list(error.problems)


def _show(file: FileReading) -> None:
    rows = "" if file.rows is None else f" (rows: {file.rows:,})"
    lines = [*file.totals, *file.facts]
    if named := [_read_as(column) for column in file.columns if column.field]:
        lines.append(f"Columns: {', '.join(named[:_MOST_WORDS])}.")
    if others := [c.heading.strip() for c in file.columns if c.used and c.samples and not c.field]:
        lines.append(f"Read too: {', '.join(others)}.")
    lines += [_unused(column) for column in file.columns if not column.used]
    lines += _treatments(file.words)
    lines += [_worded(notice, f"{file.path.name}: ") for notice in file.notices]
    if file.problems:
        lines.append("Refused: see the errors at the end.")
    print(f"{file.role}: {file.path}{rows}", *lines, sep="\n  ", end="\n\n", flush=True)


def _read_as(column: Column) -> str:
    unit = f" in {column.unit}" if column.unit else ""
    return f"{column.field} = {column.heading.strip()}{unit}"


def _unused(column: Column) -> str:
    meant = f" It may be {' or '.join(column.may_be)}." if column.may_be else ""
    return f"Not used: {column.heading.strip()} ({', '.join(column.samples) or 'empty'}).{meant}"


def _treatments(words: tuple[Word, ...]) -> list[str]:
    """Writes a line for each topic and treatment, with the words that get it and their rows."""
    groups: dict[tuple[str, str], list[str]] = {}
    for one in words:
        shown = f"'{one.word}'" if one.word else "not given"
        groups.setdefault((one.topic, one.treatment), []).append(f"{shown} ({one.rows:,})")
    lines = []
    for (topic, treatment), some in sorted(groups.items()):
        more = f" and {len(some) - _MOST_WORDS:,} more" if len(some) > _MOST_WORDS else ""
        lines.append(f"{topic} {', '.join(some[:_MOST_WORDS])}{more}: {treatment}.")
    return lines


def _worded(notice: Notice, said_already: str = "") -> str:
    from lastpole import messages

    text = messages.for_analyst(notice)
    if (rest := text.removeprefix(said_already)) != text:
        text = rest[0].upper() + rest[1:]
    return f"{'Warning' if notice.is_warning else 'Note'}: {text}"
