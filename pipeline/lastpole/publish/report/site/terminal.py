"""Explains one community in the terminal. Names are never read as markup."""

from __future__ import annotations

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table

from lastpole.publish.formats import percent, printable, words
from lastpole.publish.language import Language
from lastpole.publish.report.site import facts
from lastpole.publish.report.site.community import Site
from lastpole.publish.report.site.sentences import sentences
from lastpole.publish.report.tabular import PART, TextTable
from lastpole.publish.result import Result


def print_site(result: Result, site: Site, console: Console) -> None:
    """Prints why the option won, what each costs, and what is to be built."""

    say = Language.of(result.settings)

    def show(text: str, style: str = "") -> None:
        console.print(printable(text), style=style, soft_wrap=True)

    its_id = "" if pd.isna(site.row["name"]) else f" (id {site.community_id})"
    show(f"{site.name}{its_id}: {say.technology(site.technology)}", "bold")
    show(site.row["reason"])
    console.print()
    for sentence in sentences(site, say):
        show(sentence)
    tables = [*facts.design(site, say), *facts.money(site, say), *_reliability(site, say)]
    for table in filter(None, tables):
        console.print(_as_rich(table))
    if result.modelled:
        show(f"Starter set: {result.modelled}", "bold red")


def _reliability(site: Site, say: Language) -> list[TextTable]:
    if site.mini_grid is None or site.mini_grid.reliability is None:
        return []
    rows = [
        [
            percent(row.reliability, 1),
            say.amount(row.lcoe),
            say.amount(row.capex_usd),
            words(row.supply),
        ]
        for row in site.mini_grid.reliability.itertuples()
    ]
    headings = ["", f"LCOE ({say.symbol}/kWh)", f"Investment ({say.symbol})", "Supply"]
    return [TextTable("reliability", rows, headings, "Reliability target")]


def _as_rich(text: TextTable) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column(text.title, overflow="fold")
    for place, heading in enumerate(text.headings[1:] or [""], 1):
        chosen = " (chosen)" if place == text.chosen else ""
        table.add_column(heading + chosen, justify="right", overflow="fold")
    for place, (label, *cells) in enumerate(text.rows):
        indent = "  " if text.style(place) == PART else ""
        table.add_row(*map(printable, [indent + label, *cells]))
    return table
