"""Draws the charts of a sweep: tornadoes, the two-way chart, and the spread of the draws."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import cycle, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.publish import formats
from lastpole.publish.drawing import Chart
from lastpole.publish.palette import COLOURS, INK, LABELS, PAPER, RAMP, SERIES
from lastpole.publish.sensitivity.tables import (
    NEW_SUPPLY,
    MonteCarlo,
    SweepResult,
    VariedSetting,
    is_number,
    shown,
)
from lastpole.settings.base import Value

WIDTH = 760
LOWER, HIGHER, OTHER = "Lower value", "Higher value", "Other value"
BAR_COLOURS = {LOWER: RAMP[1], HIGHER: RAMP[4], OTHER: RAMP[3]}

_LANE_PIXELS, _CELL_PIXELS, _AXES_PIXELS = 15, 76, 62
_LETTER_PIXELS = 7
_LONGEST_VALUE = 24
_LANES_BETWEEN_SETTINGS = 0.6


class _Bar(NamedTuple):
    """A value of a setting, how it stands to the study's own, and how far it moves a total."""

    value: str
    direction: str
    move: float


def title_with_key(varied: VariedSetting) -> str:
    """Returns a setting's heading and its key, which carries the unit."""
    return varied.key if varied.name == varied.key else f"{_heading(varied)} ({varied.key})"


def tornado(
    sweep: SweepResult, column: str, title: str, label: Callable[[float], str]
) -> Chart | None:
    """Draws how far each value moves a total, the widest swing first. None if none does."""
    total = sweep.scenarios[column].astype(float)
    if total.isna().any() or total.nunique() == 1:
        return None
    rows = {
        f"{_heading(one)} ({_short(one.base)})": [
            _Bar(_short(v), _direction(one, v), total[sweep.scenario((one, v))] - total[0])
            for v in one.values
        ]
        for one in sweep.varied
    }
    lanes = {name: _lanes(rows[name]) for name in sorted(rows, key=lambda n: -_swing(rows[n]))}
    edges = np.cumsum([0, *(len(each) + _LANES_BETWEEN_SETTINGS for each in lanes.values())])
    bars = [bar for each in rows.values() for bar in each]
    with Chart(WIDTH, _LANE_PIXELS * edges[-1] + _AXES_PIXELS, f"Tornado chart: {title}") as chart:
        for top, its_lanes in zip(edges, lanes.values(), strict=False):
            for number, lane in enumerate(its_lanes):
                _draw_lane(chart, lane, top + (_LANES_BETWEEN_SETTINGS + 1) / 2 + number)
        axes, moves = chart.axes, [0, *(bar.move for bar in bars)]
        room = (np.ptp(moves) or 1) * (max(len(bar.value) for bar in bars) + 2) / 55
        axes.set(xlim=(min(moves) - room, max(moves) + room), ylim=(edges[-1], 0))
        axes.set_yticks((edges[:-1] + edges[1:]) / 2, list(lanes))
        axes.axvline(0, color=INK, lw=1)
        axes.grid(axis="x")
        axes.locator_params(axis="x", nbins=7)
        axes.set_title(f"Base study: {label(total[0])}", weight="bold")
        chart.x_axis(title, lambda move: _signed(move, label))
        drawn = {bar.direction for bar in bars}
        chart.keys = {name: (c, "box") for name, c in BAR_COLOURS.items() if name in drawn}
    return chart


def two_way(sweep: SweepResult) -> Chart | None:
    """Draws, for each pair of values, the system with most connections, and every one's share."""
    if sweep.two_way is None or not sweep.systems["new_connections"].any():
        return None
    x, y = sweep.two_way
    colours, height = _system_colours(sweep), _CELL_PIXELS * len(y.steps) + _AXES_PIXELS
    with Chart(WIDTH, height, f"Winning system by {x.key} and {y.key}") as chart:
        axes = chart.axes
        axes.set(xlim=(0, len(x.steps)), ylim=(0, len(y.steps)), xlabel=title_with_key(x))
        axes.set_title(title_with_key(y))
        axes.set_xticks(np.arange(len(x.steps)) + 0.5, map(_short, x.steps))
        axes.set_yticks(np.arange(len(y.steps)) + 0.5, map(_short, y.steps))
        for (column, across), (row, up) in product(enumerate(x.steps), enumerate(y.steps)):
            scenario = sweep.scenario((x, across), (y, up))
            systems = sweep.systems[sweep.systems["scenario"] == scenario]
            if systems["new_connections"].any():
                _draw_winner(chart, column, row, systems, framed=scenario == 0)
                _draw_shares(chart, column, row, systems, colours, WIDTH / len(x.steps))
        chart.keys = {name: (colour, "box") for name, colour in colours.items()}
    return chart


def connections_by_draw(found: MonteCarlo) -> Chart:
    """Draws each technology's new connections in every draw, over their percentiles."""
    spread = found.percentiles.set_index("total")
    scatter = np.linspace(-0.25, 0.25, len(found.draws) + 2)[1:-1]
    with Chart(WIDTH, 190, "New connections of each technology in every draw") as chart:
        axes = chart.axes
        for row, technology in enumerate(NEW_SUPPLY):
            name, colour = f"{technology}_connections", COLOURS[technology]
            base, low, high = spread.loc[name, ["base", "p10", "p90"]]
            axes.barh(row, high - low, 0.7, low, color=colour, alpha=0.25)
            axes.plot(found.draws[name], row + scatter, "o", ms=4, mew=0, c=colour, clip_on=False)
            axes.plot([base, base], [row - 0.4, row + 0.4], color=INK, lw=2, clip_on=False)
        axes.set_yticks(range(len(NEW_SUPPLY)), [LABELS[name] for name in NEW_SUPPLY])
        axes.set(xlim=(0, None), ylim=(len(NEW_SUPPLY) - 0.5, -0.5))
        axes.grid(axis="x")
        chart.x_axis("New connections", formats.brief)
    return chart


def _heading(varied: VariedSetting) -> str:
    words = formats.words(varied.name)
    return varied.key if varied.name == varied.key else words[0].upper() + words[1:]


def _direction(varied: VariedSetting, value: Value) -> str:
    if not (is_number(value) and is_number(varied.base)):
        return OTHER
    return LOWER if value < varied.base else HIGHER


def _signed(move: float, label: Callable[[float], str]) -> str:
    return ("+" if move > 0 else "\N{MINUS SIGN}") + label(abs(move)) if abs(move) > 1e-12 else "0"


def _swing(bars: list[_Bar]) -> float:
    return float(np.ptp([0, *(bar.move for bar in bars)]))


def _lanes(bars: list[_Bar]) -> list[list[_Bar]]:
    """Puts each bar in a lane of its own. Two share one if they point apart or do not move."""
    ordered = sorted(bars, key=lambda bar: bar.move)
    if len(bars) == 2 and ordered[0].move <= 0 <= ordered[1].move:
        return [ordered]
    return [[bar] for bar in bars]


def _draw_lane(chart: Chart, lane: list[_Bar], y: float) -> None:
    for place, bar in enumerate(lane):
        chart.axes.barh(y, bar.move, 0.92, color=BAR_COLOURS[bar.direction])
        left = bar.move < 0 or place < len(lane) - 1
        chart.axes.annotate(
            bar.value,
            (bar.move, y),
            (-4 if left else 4, 0),
            textcoords="offset points",
            ha="right" if left else "left",
            va="center",
        )


def _system_colours(sweep: SweepResult) -> dict[str, str]:
    """Colours each system chosen in any scenario. Mini-grids are told apart by their supply."""
    supplies = sweep.systems.groupby("supply")["new_connections"].sum().sort_values(ascending=False)
    spare = [c for c in SERIES if c not in (COLOURS[GRID_EXTENSION], COLOURS[STAND_ALONE])]
    mini_grids = zip((_system(MINI_GRID, s) for s in supplies.index), cycle(spare), strict=False)
    grid, alone = ({LABELS[name]: COLOURS[name]} for name in (GRID_EXTENSION, STAND_ALONE))
    chosen = set(map(_system, sweep.systems["technology"], sweep.systems["supply"]))
    return {name: c for name, c in (grid | dict(mini_grids) | alone).items() if name in chosen}


def _draw_winner(chart: Chart, x: int, y: int, systems: pd.DataFrame, *, framed: bool) -> None:
    """Tints a cell by the technology with most connections, and names a mini-grid's supply."""
    connections = systems.groupby("technology")["new_connections"].sum()
    winner = str(connections.idxmax())
    tint = (COLOURS[winner], 0.22)
    chart.axes.bar(x + 0.5, 0.94, 0.98, y + 0.03, fc=tint, ec=INK, lw=2 * framed)
    verdict = f"{LABELS[winner]} {formats.percent(connections[winner] / connections.sum())}"
    chart.axes.text(x + 0.5, y + 0.74, verdict, ha="center", weight="bold")
    if winner == MINI_GRID:
        supply = systems.groupby("supply")["new_connections"].sum().idxmax()
        chart.axes.text(x + 0.5, y + 0.54, f"most: {formats.words(supply)}", ha="center")


def _draw_shares(
    chart: Chart, x: int, y: int, systems: pd.DataFrame, colours: Mapping[str, str], pixels: float
) -> None:
    """Splits a bar, in a cell that is so many `pixels` wide, by each system's connections."""
    total, left = systems["new_connections"].sum(), x + 0.04
    shares = {
        _system(row.technology, row.supply): row.new_connections / total
        for row in systems.itertuples()
    }
    for name, colour in colours.items():
        if length := 0.92 * shares.get(name, 0):
            chart.axes.barh(y + 0.27, length, 0.28, left, color=colour, edgecolor=PAPER)
            if length * pixels > 5 * _LETTER_PIXELS:
                share = formats.percent(shares[name])
                chart.axes.text(left + length / 2, y + 0.26, share, ha="center", va="center")
            left += length


def _system(technology: str, supply: str | None) -> str:
    return LABELS[technology] + ("" if pd.isna(supply) else f": {formats.words(supply)}")


def _short(value: Value) -> str:
    text = f"{value:,.6g}" if is_number(value) and abs(value) < 1e6 else shown(value)
    if len(text) <= _LONGEST_VALUE:
        return text
    return text[: _LONGEST_VALUE - 1] + "\N{HORIZONTAL ELLIPSIS}"
