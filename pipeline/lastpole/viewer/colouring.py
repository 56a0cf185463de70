"""Sorts communities into the coloured classes of the map's legend."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lastpole.common.schema import Floats, Ints
from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish import palette
from lastpole.viewer.changes import Changes
from lastpole.viewer.places import Places

TECHNOLOGY, CHANGE = "technology", "change"
TITLES = {
    TECHNOLOGY: "Technology",
    "lcoe": "Cost of electricity (LCOE, $/kWh)",
    "break_even_km": "Break-even distance (km)",
    "lcoe_margin": "Margin over the next option (%)",
    "build_year": "Build year",
    CHANGE: "Change between the two results",
}

_FIXED_BREAKS = {"break_even_km": (0.5, 1, 2, 5, 20), "lcoe_margin": (5, 10, 25, 50, 100)}


@dataclass(frozen=True)
class Classes:
    """The class `of` each community, and each class's label and colour.

    A dot that stands for several communities takes the class with most people, but takes the
    `background` class only where it holds no other.
    """

    title: str
    of: Ints
    labels: Sequence[str]
    colours: Sequence[str]
    background: int | None = None


def by_technology(places: Places) -> Classes:
    """Gives each technology its own class."""
    labels = [palette.LABELS[name] for name in TECHNOLOGIES]
    colours = [palette.COLOURS[name] for name in TECHNOLOGIES]
    return Classes(TITLES[TECHNOLOGY], places.technology, labels, colours)


def by_change(changes: Changes) -> Classes:
    """Colours the communities whose technology changes, by what they get in the later result."""
    same, absent = len(TECHNOLOGIES), len(TECHNOLOGIES) + 1
    becomes = [f"Changes to {palette.LABELS[name].lower()}" for name in TECHNOLOGIES]
    return Classes(
        f"From {changes.earlier} to {changes.later}",
        np.select([changes.absent, changes.changed], [absent, changes.after], same),
        [*becomes, "Same", f"Not in {changes.other}"],
        [*(palette.COLOURS[name] for name in TECHNOLOGIES), palette.FAINT, palette.SERIES[1]],
        background=same,
    )


def by_quantity(places: Places, column: str, first: Places) -> Classes:
    """Cuts a column into ranges. LCOE is cut as in the `first` result, so that colours compare."""
    values = places[column] * (100 if column == "lcoe_margin" else 1)
    if column == "build_year":
        breaks, labels = _year_ranges(values)
    else:
        breaks = list(
            _FIXED_BREAKS.get(column) or _even_shares(first[column], first["new_connections"])
        )
        between = (f"{low:g} to {high:g}" for low, high in pairwise(breaks))
        labels = [f"Under {breaks[0]:g}", *between, f"{breaks[-1]:g} or more"]
    steps = np.linspace(0, len(palette.RAMP) - 1, len(labels)).round().astype(int)
    return Classes(
        TITLES[column],
        np.where(np.isnan(values), len(labels), np.digitize(values, breaks)),
        [*labels, "Does not apply"],
        [*(palette.RAMP[step] for step in steps), palette.FAINT],
        background=len(labels),
    )


def _even_shares(values: Floats, homes: Floats) -> list[float]:
    """Returns breaks of two digits that give each class about as many homes to connect."""
    if not (known := np.isfinite(values)).any():
        return [1.0]
    shares = np.linspace(0, 1, len(palette.RAMP) + 1)[1:-1]
    weights = np.fmax(homes[known], 1)
    breaks = np.quantile(values[known], shares, weights=weights, method="inverted_cdf")
    return sorted({float(f"{value:.2g}") for value in breaks})


def _year_ranges(years: Floats) -> tuple[list[float], list[str]]:
    known = years[np.isfinite(years)]
    if not len(known):
        return [], []
    first, last = int(known.min()), int(known.max())
    width = (last - first) // len(palette.RAMP) + 1
    spans = [(start, min(start + width - 1, last)) for start in range(first, last + 1, width)]
    labels = [str(start) if start == end else f"{start} to {end}" for start, end in spans]
    return [start for start, _ in spans[1:]], labels
