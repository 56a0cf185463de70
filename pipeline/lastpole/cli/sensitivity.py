"""Prints what a sweep or a comparison found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.table import Table

from lastpole.cli.terminal import open_console
from lastpole.publish import formats
from lastpole.publish.report.tabular import TextTable
from lastpole.publish.sensitivity import comparison_page, pages
from lastpole.publish.sensitivity.tables import Comparison, SideBySide, SweepResult

_MOST_DIFFERENCES = 20
_SCENARIO_TOTALS = {
    "lcoe": "Cost of\na kWh",
    "capex_usd": "Investment",
    "grant_needed_usd": "Viability\ngap",
}


def show_sweep(sweep: SweepResult) -> None:
    """Prints each scenario's totals, how robust each technology's wins are, and the paths."""
    scenarios = [
        (
            row.changes.replace("; ", "\n  ") if row.scenario else "base study",
            *(pages.total_text(name, getattr(row, name)) for name in _SCENARIO_TOTALS),
            formats.number(row.switched_communities),
        )
        for row in sweep.scenarios.itertuples()
    ]
    _print_table(("Scenario", *_SCENARIO_TOTALS.values(), "Places that\nswitch"), scenarios)
    wins = [
        (
            row.label,
            *map(formats.number, (row.communities, row.robust_communities)),
            formats.percent(row.robust_share),
        )
        for row in pages.robustness_by_technology(sweep)
    ]
    _print_table(
        ("Choice", "Communities", "Where it\nalways holds", "Their share of\nconnections"), wins
    )
    if sweep.monte_carlo:
        headings = (
            f"{len(sweep.monte_carlo.draws)} draws",
            "Base study",
            "10th\npercentile",
            "Median",
            "90th\npercentile",
        )
        _print_table(headings, pages.percentile_rows(sweep.monte_carlo))
    _print_ending(sweep.notes, sweep.base.modelled, sweep.path)


def show_comparison(together: SideBySide, comparisons: Sequence[Comparison], path: Path) -> None:
    """Prints what was changed, the totals, whose choice, lot or year changed, and the paths."""
    differences, rest = comparison_page.differences(together).split(_MOST_DIFFERENCES)
    if differences:
        _print(differences)
    else:
        print("The inputs and settings are the same.")
    if rest:
        print(f"The page lists {len(rest.rows)} more.")
    _print(comparison_page.totals(together))
    for name, one in zip(together.names[1:], comparisons, strict=True):
        print(f"From {together.names[0]} to {name}. {comparison_page.summary(one)}")
        if moves := comparison_page.moves(one):
            _print(moves)
    results = [comparisons[0].before, *(one.after for one in comparisons)]
    modelled = next((result.modelled for result in results if result.modelled), None)
    _print_ending(comparison_page.notes(comparisons), modelled, path)


def _print(table: TextTable) -> None:
    _print_table(table.headings, table.rows, len(table.left))


def _print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        table.add_column(heading, justify="left" if place < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    open_console().print(table)


def _print_ending(notes: Iterable[str], modelled: str | None, path: Path | None) -> None:
    for note in notes:
        print(f"Note: {note}")
    if modelled:
        print(modelled)
    if path is not None:
        print(f"\nOpen in a browser: {path.with_suffix('.html')}\nOpen in QGIS: {path}")
