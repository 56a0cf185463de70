"""What a screening prints: its progress, the totals, the main warnings, and what to open.

The pipeline is imported late, so that progress shows while it loads.
"""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING, Self

from rich import box
from rich.console import Console
from rich.table import Table

from lastpole.common import words
from lastpole.runtime.progress import Progress

if TYPE_CHECKING:
    from lastpole.publish.result import Result

_MOST_WARNINGS = 3
_TOTALS = {
    "communities": ("Communities", words.rounded),
    "population": ("People", words.rounded),
    "new_connections": ("New connections", words.rounded),
    "capex_usd": ("Investment", words.usd),
}


def open_console() -> Console:
    """Opens the terminal, so that no text is read as markup."""
    return Console(markup=False, highlight=False, emoji=False)


class StageLines(Progress):
    """Shows a spinner while a stage runs, and with `times` a line with its time when it ends."""

    def __init__(self, *, times: bool = True) -> None:
        self._console, self._times = open_console(), times
        self._spinner = self._console.status("Starting")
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
        if self._name and self._times:
            self._console.print(f"{self._name:<16}{now - self._began:7.1f} s")
        self._name, self._began = name, now
        self._spinner.update(name)

    def advance(self, done: int, total: int) -> None:
        self._spinner.update(f"{self._name}: {done:,} of {total:,} parts")

    def say(self, text: str) -> None:
        self._console.print(text, style="dim", soft_wrap=True)


def show_result(result: Result, *, verbose: bool = False) -> None:
    """Prints the totals, the main warnings, and what to open. `verbose` prints every notice."""
    from lastpole import messages
    from lastpole.publish.formats import printable

    console = open_console()

    def say(text: str, style: str = "") -> None:
        console.print(printable(text), style=style, soft_wrap=True)

    console.print(_totals_table(result), width=max(console.width, 80), crop=False)
    if money := _public_money(result):
        say(money)
        console.print()
    warnings = [one for one in result.notices if one.is_warning]
    shown = result.notices if verbose else warnings[:_MOST_WARNINGS]
    for one in shown:
        lead, style = ("Warning", "yellow") if one.is_warning else ("Note", "")
        say(f"{lead}: {messages.for_analyst(one)}", style)
    rest = {"more warning": len(warnings) - len(shown), "note": len(result.notices) - len(warnings)}
    counts = [f"{n} {noun}{'' if n == 1 else 's'}" for noun, n in rest.items() if n]
    if counts and not verbose:
        say(f"{words.listed(counts)}: see the report, or add --verbose.")
    if result.notices:
        console.print()
    if result.modelled:
        short = "modelled data, not a plan."
        say(f"Starter set: {result.modelled if verbose else short}", "bold red")
    if result.path is not None:
        say(f"Report: {result.path.with_suffix('.html')}", "bold")
        say(f"Brief: {result.path.with_name(f'{result.path.stem}-brief.docx')}")
        say(f"QGIS: {result.path.with_suffix('.qgz')}")
        say(f"Data: {result.path}")


def _public_money(result: Result) -> str | None:
    from lastpole.programme.headline import headline

    found = headline(result)
    grant, subsidy = found.total.capital_grant_usd, found.total.operating_subsidy_usd_year
    if found.last_year is None or math.isnan(grant + subsidy):
        return None
    built = "Built" if found.is_whole_plan else f"{words.usd(found.total.investment_usd)} is built"
    return (
        f"{built} by {found.last_year}. Capital grants: {words.usd(round(grant))}. "
        f"Operating subsidy: {words.usd(round(subsidy))} a year."
    )


def _totals_table(result: Result) -> Table:
    from lastpole.economics.options import TECHNOLOGIES
    from lastpole.publish.formats import printable
    from lastpole.publish.geopackage.summary import totals
    from lastpole.publish.palette import LABELS

    sums = totals(result["summary"], "technology")[list(_TOTALS)].fillna(0)
    table = Table(printable(result.title), box=box.SIMPLE_HEAD, pad_edge=False)
    for heading, _ in _TOTALS.values():
        table.add_column(heading, justify="right", no_wrap=True)
    rows = {LABELS[name]: sums.loc[name] for name in TECHNOLOGIES if name in sums.index}
    for label, row in {**rows, "Total": sums.sum()}.items():
        cells = (write(round(row[column])) for column, (_, write) in _TOTALS.items())
        table.add_row(label, *cells, style="" if label in rows else "bold")
    return table
