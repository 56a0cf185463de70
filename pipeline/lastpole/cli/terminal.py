"""What a screening prints: a line for each stage, the totals, and where the result is."""

from __future__ import annotations

import time
from typing import Self

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish.formats import printable
from lastpole.publish.geopackage.summary import totals
from lastpole.publish.result import Result
from lastpole.runtime.workspace import Progress

_TOTALS = {
    "communities": "Communities",
    "population": "People",
    "new_connections": "New connections",
    "capex_usd": "Investment ($)",
}


def open_console() -> Console:
    """Opens the terminal, so that no text is read as markup."""
    return Console(markup=False, highlight=False, emoji=False)


class StageLines(Progress):
    """Shows a spinner while a stage runs, and a line with its time when it ends."""

    def __init__(self) -> None:
        self._console = open_console()
        self._spinner = self._console.status("")
        self._name, self._began = "", 0.0

    def __enter__(self) -> Self:
        self._spinner.start()
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        self._spinner.stop()
        if failure is None:
            self.stage("")

    def stage(self, name: str) -> None:
        now = time.monotonic()
        if self._name:
            self._console.print(f"{self._name:<16}{now - self._began:7.1f} s")
        self._name, self._began = name, now
        self._spinner.update(name)

    def advance(self, done: int, total: int) -> None:
        self._spinner.update(f"{self._name}: {done:,} of {total:,} partitions")


def show_result(result: Result) -> None:
    """Prints the warnings, the notes, the totals by technology, and the path."""
    console = open_console()
    if result.notes:
        console.print()
    for note in result.notes:
        lead, style = ("Warning", "bold yellow") if note in result.cautions else ("Note", "")
        console.print(printable(f"{lead}: {note}"), style=style, soft_wrap=True)

    sums = totals(result["summary"], "technology")[list(_TOTALS)].fillna(0)
    table = Table("Technology", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in _TOTALS.values():
        table.add_column(heading, justify="right", no_wrap=True)
    for technology, row in sums.reindex(TECHNOLOGIES, fill_value=0).iterrows():
        table.add_row(technology, *(f"{value:,.0f}" for value in row))
    table.add_row("total", *(f"{value:,.0f}" for value in sums.sum()), style="bold")
    console.print(table, width=max(console.width, 80), crop=False)

    if result.modelled:
        console.print(Text(f"Starter set: {result.modelled}\n", "bold red"), soft_wrap=True)
    console.print(f"Open in QGIS: {result.path}", soft_wrap=True)
    if result.path is not None:
        name = result.path.stem
        pages = f"{name}.html (report), {name}-lots.html (for bidders)"
        console.print(f"Beside it: {name}.qgz (project), {pages}, {name}.xlsx", soft_wrap=True)
