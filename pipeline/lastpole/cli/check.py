"""Runs `lastpole check`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from lastpole import messages
from lastpole.cli import options
from lastpole.common.notices import Notice
from lastpole.errors import InputError, Problem

if TYPE_CHECKING:
    from lastpole.inputs.parsing.file_log import FileLog
    from lastpole.settings.model import Settings


@options.with_layer_flags
def command(
    country: options.Country,
    layers: options.LayersFolder = None,
    config: options.Config = None,
    set_: options.Set = None,
    **files: Path | None,
) -> None:
    """Say what each file holds and how it will be read, and list every problem at once."""
    from lastpole.inputs.checks.treatments import treatments
    from lastpole.inputs.read_all import read_folder
    from lastpole.settings.countries import find_country

    place = find_country(country)
    settings, problems = _settings(place.code, config, set_ or [])
    reader = read_folder(place, layers, options.given(**files), settings)
    if problems:
        print("The settings have problems, so the files are read with the defaults.\n")
    for log in reader.logs.values():
        _show(log, treatments(log, reader.data.get(log.role), settings), reader.notices(log))
    for note in reader.folder_notes:
        print(f"Warning: {messages.for_analyst(note)}")
    if problems := [*problems, *reader.problems]:
        raise InputError(*problems)
    if modelled := reader.modelled():
        print(modelled)
    print(f"The settings and layers are ready to screen {place.name}.")


def _settings(
    code: str, config: options.Config, assignments: list[str]
) -> tuple[Settings, list[Problem]]:
    """Loads the study's settings, or the defaults along with what is wrong with them."""
    from lastpole.settings.load import load_settings, parse_assignments

    try:
        return load_settings(code, config, parse_assignments(assignments)), []
    except InputError as error:
        return load_settings(), list(error.problems)


def _show(log: FileLog, treated: list[str], warnings: tuple[Notice, ...]) -> None:
    rows = "" if log.rows is None else f" (rows: {log.rows:,})"
    print(f"{log.role}: {log.path}{rows}")
    for fact in (*log.facts, *treated):
        print(f"  {fact}")
    for note in warnings:
        print(f"  Warning: {messages.for_analyst(note).removeprefix(f'{log.path.name}: ')}")
    if log.problems:
        print("  Refused: see the errors at the end.")
    print(flush=True)
