"""The charts of a study's report."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.economics.options import EXISTING_GRID, TECHNOLOGIES
from lastpole.publish import formats
from lastpole.publish.drawing import Canvas, Label, maps
from lastpole.publish.language import Language
from lastpole.publish.palette import ALERT, COLOURS, FAINT, INK, NAVY, SLATE
from lastpole.publish.result import Result

MOST_PLOTTED = 30_000  # more dots than this would hide each other, so a random sample is drawn

_NEAREST_KM = 0.1
_SIZE = (440, 330)
_BOTTOM_LEFT, _TOP_RIGHT = np.array([62.0, 278.0]), np.array([408.0, 36.0])
_MOST_YEAR_LABELS = 6
_REACHED = "#a9bfd8"


class Tick(NamedTuple):
    """A gridline, at a share of the chart's height."""

    height: float
    label: str


class Stack(NamedTuple):
    """One year's column: each part's colour and height, and the height of any mark."""

    label: str
    tooltip: str
    parts: list[tuple[str, float]]
    mark: float | None


@dataclass(frozen=True)
class ColumnChart:
    """Stacked columns by year, which the page draws. `keys` is the legend, as of a Canvas."""

    title: str
    ticks: list[Tick]
    columns: list[Stack]
    keys: dict[str, tuple[str, str]]


def rollout_charts(result: Result, say: Language) -> list[ColumnChart]:
    """Charts the households reached, and access, by year; none if nothing is built."""
    rollout = result.table("rollout").set_index("calendar_year")
    if not rollout["new_connections"].any():
        return []
    homes = {
        (say.technology(name), COLOURS[name]): rollout[f"{name}_connections"].iloc[1:]
        for name in TECHNOLOGIES
    }
    most = float(rollout["new_connections"].max())
    power = 10 ** np.floor(np.log10(max(most / 4, 1)))
    step = power * next(factor for factor in (1, 2, 5, 10) if factor * power * 4 >= most)
    counts = {tick: formats.brief(tick) for tick in np.arange(0, most + step, step)}
    access = {
        ("Connected (modelled)", NAVY): rollout["connected_share"],
        ("Reached, not connected", _REACHED): rollout["access_share"] - rollout["connected_share"],
    }
    shares = {tick: formats.percent(tick) for tick in np.linspace(0, 1, 5)}
    targets = result.table("access_targets").set_index("calendar_year")["target_share"]
    return [
        _columns("Households reached in each year", pd.DataFrame(homes), counts, {}),
        _columns("Access, as a share of all people", pd.DataFrame(access), shares, dict(targets)),
    ]


def break_even_chart(result: Result, say: Language) -> Canvas | None:
    """Plots each unsupplied community's distance to the grid against its break-even distance."""
    columns = ["grid_distance_km", "break_even_km"]
    places = result.table("communities", [*columns, "technology"]).dropna()
    places = places[~places["technology"].isin([EXISTING_GRID])]
    if places.empty:
        return None
    order = np.random.default_rng(0).permutation(len(places))[:MOST_PLOTTED]
    km, kinds = places[columns].to_numpy()[order], maps.technology_kinds(places)[order]
    decades = int(np.ceil(np.clip(np.log10(km.max() / _NEAREST_KM + 1), 2, 4)))
    steps = np.log10(km.clip(_NEAREST_KM, _NEAREST_KM * 10**decades) / _NEAREST_KM)
    decade = (_TOP_RIGHT - _BOTTOM_LEFT) / decades
    (left, bottom), (right, top) = _BOTTOM_LEFT, _TOP_RIGHT

    chart = Canvas(*_SIZE, "Distance to the grid against break-even distance")
    for power in range(decades + 1):
        x, y = _BOTTOM_LEFT + power * decade
        chart.line([(left, y), (right, y)], FAINT, 0.6)
        chart.line([(x, bottom), (x, top)], FAINT, 0.6)
        text = {0: "≤", decades: "≥"}.get(power, "") + formats.figure(_NEAREST_KM * 10**power)
        chart.labels += [Label(x, bottom + 20, text, "middle"), Label(left - 7, y + 4, text, "end")]
    radius = float(np.clip(110 / np.sqrt(len(km)), 0.6, 3.5))
    chart.dots(_BOTTOM_LEFT + steps * decade, radius, kinds, maps.TECHNOLOGY_COLOURS)
    chart.line([(left, bottom), (right, top)], INK)
    chart.labels += [
        Label(2, 18, "Break-even distance (km)", colour=SLATE),
        Label(
            (left + right) / 2, bottom + 42, "Distance to today's grid (km)", "middle", False, SLATE
        ),
        Label(left + 6, top + 18, "Could pay for its own line", bold=True),
        Label(right - 6, bottom - 12, "Could not", "end", bold=True),
    ]
    drawn = [name for kind, name in enumerate(TECHNOLOGIES) if kind in kinds]
    chart.keys = {say.technology(name): (COLOURS[name], "dot") for name in drawn}
    return chart


def _columns(
    title: str, series: pd.DataFrame, ticks: dict[float, str], marks: dict[int, float]
) -> ColumnChart:
    """Stacks the columns of `series`, each named by a label and a colour, for each year."""
    series = series.fillna(0).loc[:, (series > 0).any()]
    top, every = max(ticks), -(-len(series) // _MOST_YEAR_LABELS)
    stacks = [
        Stack(
            "" if place % every else str(year),
            str(year),
            [(colour, height / top) for (_, colour), height in row.items()],
            marks.get(year),
        )
        for place, (year, row) in enumerate(series.iterrows())
    ]
    keys = {label: (colour, "box") for label, colour in series}
    if any(stack.mark is not None for stack in stacks):
        keys["Target"] = (ALERT, "dot")
    return ColumnChart(title, [Tick(at / top, text) for at, text in ticks.items()], stacks, keys)
