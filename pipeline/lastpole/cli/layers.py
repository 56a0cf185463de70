"""`lastpole layers`: fetches a country's public layers."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lastpole.cli.options import Config, Country, LayersFolder, Set
from lastpole.errors import InputError, Problem

if TYPE_CHECKING:
    from rich.progress import Progress

    from lastpole.inputs.fetch import LayerStatus

Refresh = Annotated[bool, typer.Option("--refresh", help="Download again what was fetched before.")]
Buildings = Annotated[
    bool,
    typer.Option("--buildings", help="Also download every building and the local roads."),
]
Region = Annotated[
    str | None, typer.Option(metavar="NAME", help="Take the buildings of one state or province.")
]


def command(
    country: Country,
    layers: LayersFolder = None,
    config: Config = None,
    assignments: Set = None,
    refresh: Refresh = False,
    buildings: Buildings = False,
    region: Region = None,
) -> None:
    """Download a country's settlements, grid, irradiance, boundaries, roads and water."""
    from rich import progress as bars

    from lastpole.inputs.fetch import fetch_layers
    from lastpole.inputs.folder import layers_folder
    from lastpole.settings.assignments import parse_assignments
    from lastpole.settings.countries import find_country
    from lastpole.settings.load import load_settings
    from lastpole.settings.sections.inputs import InputSettings

    nation = find_country(country)
    settings = load_settings(nation.code, config, parse_assignments(assignments or ()))
    folder = layers_folder(nation, layers)
    columns = (
        bars.TextColumn("{task.description}", markup=False),
        *(bars.BarColumn(), bars.DownloadColumn()),
        *(bars.TransferSpeedColumn(), bars.TimeRemainingColumn()),
    )
    with bars.Progress(*columns, transient=True) as progress:
        reading, listener = settings.only(InputSettings), _Terminal(progress)
        if region and not buildings:
            listener.say("--region limits only --buildings: the other layers are the country's")
        outcomes = fetch_layers(
            nation,
            folder,
            settings.fetch,
            reading,
            listener,
            refresh=refresh,
            buildings=buildings,
            region=region,
        )
    print(f"\nIn {folder}:", *map(_describe, outcomes), sep="\n")
    if problems := [problem for outcome in outcomes if (problem := _problem(outcome, folder))]:
        raise InputError(*problems)
    if second_best := [outcome.role for outcome in outcomes if outcome.failures]:
        print(f"\nFrom a second source: {', '.join(second_best)}. --refresh asks the first again.")
    flags = {"--layers": layers, "--region": region}
    given = "".join(f" {flag} {_quoted(str(value))}" for flag, value in flags.items() if value)
    print(f"\nNext: lastpole screen {nation.code}{given}")


def _quoted(word: str) -> str:
    """Quotes an argument in a way that Windows' and Unix shells both read."""
    return f'"{word}"' if {" ", "'"} & set(word) else word


class _Terminal:
    """A bar for the download under way, below the lines of news."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def say(self, text: str) -> None:
        for task in self._progress.task_ids:
            self._progress.remove_task(task)
        self._progress.console.out(text, highlight=False)

    def transfer(self, name: str, done_bytes: int, total_bytes: int | None) -> None:
        if not self._progress.task_ids:
            self._progress.add_task(name, total=total_bytes, completed=done_bytes)
        self._progress.update(self._progress.task_ids[0], completed=done_bytes)


def _describe(outcome: LayerStatus) -> str:
    from lastpole.inputs.fetch.download import size

    if outcome.path is None:
        return f"  {outcome.role:22}{'missing' if outcome.state == 'missing' else 'none there'}"
    if outcome.record is None:
        return f"  {outcome.path.name:22}your own file, left as it is"
    record, length = outcome.record, size(outcome.path.stat().st_size)
    return (
        f"  {outcome.path.name:22}{length}, of {record['date']}, licence: {record['licence']}\n"
        f"  {'':22}{record['source']}"
    )


def _problem(outcome: LayerStatus, folder: Path) -> Problem | None:
    """Says what is wrong with a layer. One that a second source supplied is no problem."""
    if outcome.state == "missing":
        what = "no source gave this layer"
    elif outcome.state == "kept" and outcome.failures:
        what = "it could not be renewed, and stays as it was"
    elif outcome.record and outcome.record.get("incomplete"):
        what = "only a part of this layer was fetched"
    else:
        return None
    remedy = "Try again later, put your own file there, or change the address (docs/inputs.md)"
    return Problem(folder / outcome.role, f"{what}: {'; '.join(outcome.failures)}", remedy)
