"""The card of one community: its reason, and its figures in words."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from lastpole.common import words
from lastpole.economics.options import GRID_EXTENSION, TECHNOLOGIES
from lastpole.publish import palette
from lastpole.viewer.changes import Changes
from lastpole.viewer.open_results import ABSENT, READING, OpenResult

_MOST_HERE = 5


def card(shown: OpenResult, row: int, changes: Changes | None) -> dict[str, object]:
    """Describes one community. A figure that does not apply is left out.

    It names the others at the same position, such as its outlying homes, which no click can reach.
    """
    places = shown.places
    identity, technology = places.identity(row), TECHNOLOGIES[places.technology[row]]
    here = np.flatnonzero((places["lon"] == identity["lon"]) & (places["lat"] == identity["lat"]))
    with READING:
        number = int(places["community_id"][row])
        stored = shown.result.select("communities", community_id=number).iloc[0].to_dict()
    stored["build_year"] = places["build_year"][row]
    return {
        **identity,
        "technology": technology,
        "reason": None if pd.isna(stored["reason"]) else stored["reason"],
        "lot": None if pd.isna(stored["lot_id"]) else int(stored["lot_id"]),
        "also_here": [places.identity(other) for other in here[here != row][:_MOST_HERE]],
        "facts": [*_compared(changes, row), *_figures(stored, technology)],
    }


def _compared(changes: Changes | None, row: int) -> Iterator[tuple[str, str]]:
    if changes is not None:
        for label, kinds in ((changes.earlier, changes.before), (changes.later, changes.after)):
            absent = kinds[row] == ABSENT
            yield f"In {label}", "Absent" if absent else palette.LABELS[TECHNOLOGIES[kinds[row]]]


def _figures(stored: dict[str, float], technology: str) -> Iterator[tuple[str, str]]:
    """An extension shares lines, so its part of them is set against its break-even."""
    line = ("Line that it would need", "own_line_km", _km)
    if technology == GRID_EXTENSION and pd.isna(stored.get("paid_line_km")):
        line = ("Its own new line", "own_line_km", _km)
    elif technology == GRID_EXTENSION:
        line = ("Its part of the new lines", "paid_line_km", _km)
    lines: list[tuple[str, str, Callable[[float], str]]] = [
        ("People", "population", _count),
        ("New connections", "new_connections", _count),
        ("Investment", "capex_usd", words.usd),
        ("Cost by grid", "lcoe_grid", _per_kwh),
        ("Cost by mini-grid", "lcoe_mini_grid", _per_kwh),
        ("Cost by home systems", "lcoe_stand_alone", _per_kwh),
        ("Margin over the next option", "lcoe_margin", words.share),
        ("Distance to today's grid", "grid_distance_km", _km),
        ("Places that share its feeder", "feeder_communities", _count),
        ("New line that ends here", "last_line_km", _km),
        line,
        ("Line that it could pay for", "break_even_km", _km),
        ("Build year", "build_year", "{:.0f}".format),
        ("Tender lot", "lot_id", "{:.0f}".format),
    ]
    for label, column, write in lines:
        if pd.notna(value := stored.get(column, np.nan)) and np.isfinite(value):
            yield label, write(float(value))


def _count(value: float) -> str:
    return words.rounded(round(value))


def _per_kwh(value: float) -> str:
    return f"{words.usd(value)}/kWh"


def _km(value: float) -> str:
    return f"{words.rounded(round(value, 1))} km"
