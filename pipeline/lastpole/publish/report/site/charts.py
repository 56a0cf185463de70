"""The charts of a site sheet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.schema import DAYS_PER_YEAR, HOURS_PER_YEAR, Floats
from lastpole.demand.tables import Load
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.publish import formats
from lastpole.publish.drawing import Canvas, Chart
from lastpole.publish.language import Language
from lastpole.publish.palette import ALERT, COLOURS, INK, MUTED, PAPER, RAMP, WATER
from lastpole.publish.report.site.community import Site

WIDTH, HEIGHT = 340, 150  # half of A4 within its margins, so that text prints at 8 points

_DAY = HOURS_PER_YEAR // DAYS_PER_YEAR
_WEEK = 7 * _DAY
_HOUR_EDGES = np.arange(_WEEK + 1) / _DAY  # in days
_SOURCES = {
    "hydro_kw": ("Hydro", COLOURS[GRID_EXTENSION]),
    "wind_kw": ("Wind", WATER),
    "engine_kw": ("Engine", MUTED),
    "pv_kw": ("PV", COLOURS[MINI_GRID]),
    "discharge_kw": ("Battery", RAMP[2]),
    "fuel_cell_kw": ("Fuel cell", COLOURS[STAND_ALONE]),
}
_OUTGOINGS = {
    "running_usd": ("Running", MUTED),
    "loan_payment_usd": ("Loan", COLOURS[GRID_EXTENSION]),
    "dividend_usd": ("Owners", WATER),
    "replacement_usd": ("Replacements", COLOURS[MINI_GRID]),
}


class Panel(NamedTuple):
    """A drawing with its heading."""

    title: str
    drawing: Chart | Canvas
    caption: str = ""


def distance_panel(site: Site, say: Language) -> Panel | None:
    """Plots the grid's LCOE against the length of an own line, across the off-grid LCOEs."""
    row = site.row
    no_line, per_km = say.per_usd * row[["lcoe_grid_at_door", "lcoe_grid_per_km"]].astype(float)
    lcoes = {option: say.per_usd * site.cost(option, "lcoe") for option in site.options}
    levels = {option: lcoe for option, lcoe in lcoes.items() if option != "grid"}
    if row["supplied"] or not (levels and per_km > 0 and pd.notna(no_line)):
        return None
    break_even, best = row["break_even_km"], min(levels.values())
    paid_km = (lcoes.get("grid", np.nan) - no_line) / per_km
    km = np.array([0, 1.25 * np.nanmax([break_even, paid_km, 0.1])])
    top = 1.2 * max(min(max(*levels.values(), no_line + per_km * km[1]), 3 * best), no_line)
    with Chart(WIDTH, HEIGHT, "LCOE against distance") as chart:
        axes = chart.axes
        axes.set(xlim=km, ylim=(0, top))
        chart.x_axis("Length of its own line (km)", formats.brief)
        chart.y_axis(f"LCOE ({say.symbol}/kWh)", formats.brief)
        axes.plot(km, no_line + per_km * km, color=COLOURS[GRID_EXTENSION], lw=2)
        chart.keys["Grid"] = (COLOURS[GRID_EXTENSION], "line")
        for option, lcoe in levels.items():
            axes.axhline(lcoe, color=COLOURS[option], lw=2)
            beyond = f" ({say.money(lcoe / say.per_usd)}, off the chart)" if lcoe > top else ""
            chart.keys[say.technology(option) + beyond] = (COLOURS[option], "line")
        if break_even > 0:
            axes.plot(break_even, best, "o", color=INK, mec=PAPER, ms=8)
            chart.keys[f"Break-even, {formats.figure(break_even)} km"] = (INK, "dot")
        if pd.notna(paid_km):
            axes.axvline(paid_km, color=INK, ls="--", lw=1)
            what = "Its part:" if site.chosen == "grid" else "Would need"
            shift, side = (5, "left") if paid_km < km[1] / 2 else (-5, "right")
            text = f"{what} {formats.figure(paid_km)} km"
            axes.annotate(
                text, (max(paid_km, 0), 0), (shift, 5), textcoords="offset points", ha=side
            )
    caption = "Any tap is counted in, as km of plain line."
    return Panel("LCOE against distance", chart, caption if pd.notna(paid_km) else "")


def dispatch_panel(hours: pd.DataFrame) -> Panel:
    """Plots the week with most unserved demand, or else most use of the engine and storage."""
    unserved = hours["demand_kw"] - hours["served_kw"]
    strain = 1e3 * unserved.round(4) + hours["engine_kw"] + 1e-3 * hours["discharge_kw"]
    by_day = strain.to_numpy().reshape(-1, _DAY).sum(axis=1)
    day = int(np.convolve(by_day, np.ones(_WEEK // _DAY), "valid").argmax())
    week = hours.iloc[day * _DAY : day * _DAY + _WEEK]
    served, demand = week["served_kw"].to_numpy(), week["demand_kw"].to_numpy()
    with Chart(WIDTH, HEIGHT, "A week of dispatch") as chart:
        bottom = zero = np.zeros(_WEEK)
        for column, (label, colour) in _SOURCES.items():
            top = bottom + week[column].to_numpy()
            _band(chart, bottom, top, colour, label)
            bottom = top
        stored = (week["charge_kw"] + week["electrolyser_kw"]).to_numpy()
        _band(chart, -stored, zero, RAMP[1], "Charging")
        _band(chart, served, demand, ALERT, "Unserved")
        _week_line(chart, demand, "Demand", "kW")
    start = pd.Timestamp("2001-01-01") + pd.Timedelta(days=day)
    return Panel(f"The hardest week, from {start.day} {start.month_name()}", chart)


def demand_panel(load: Load) -> Panel | None:
    """Plots a week of demand, where there is no plant to dispatch."""
    first = np.resize(load.kwh[0] @ load.shapes / HOURS_PER_YEAR, _WEEK)
    if not first.any():
        return None
    with Chart(WIDTH, 0.75 * HEIGHT, "A week of demand") as chart:
        _band(chart, np.zeros(_WEEK), first, MUTED, "First year")
        _week_line(chart, first * load.growth[-1], "Once grown", "kW, hourly mean")
    return Panel("A week of the new customers' demand", chart)


def cash_panel(flow: pd.DataFrame, say: Language) -> Panel:
    """Plots what is paid out each year, against revenue and the cash that is left."""
    flow = flow[flow["year"] > 0]
    years, flow = flow["year"].to_numpy(), flow.filter(like="_usd") * say.per_usd
    with Chart(WIDTH, HEIGHT, "Cash flow") as chart:
        chart.stacked_bars(years, [(*key, flow[column]) for column, key in _OUTGOINGS.items()])
        lines = {"revenue_usd": ("Revenue", INK), "cash_usd": ("Cash in hand", RAMP[2])}
        for column, (label, colour) in lines.items():
            chart.axes.plot(years, flow[column].to_numpy(), color=colour, lw=1.8)
            chart.keys[label] = (colour, "line")
        chart.year_axis(1, len(years))
        chart.y_axis(say.symbol, formats.brief)
    return Panel("Cash flow", chart)


def reliability_panel(curve: pd.DataFrame, row: pd.Series, say: Language) -> Panel:
    """Plots the least LCOE at each reliability target, with the design that was chosen."""
    curve, colour = curve.dropna(subset="lcoe"), COLOURS[MINI_GRID]
    lcoes, chosen = say.per_usd * curve["lcoe"], say.per_usd * row["lcoe"]
    with Chart(WIDTH, HEIGHT, "Cost against reliability") as chart:
        chart.axes.plot(curve["reliability"], lcoes, "-o", color=colour, lw=2, ms=5)
        chart.axes.plot(row["served_fraction"], chosen, "o", color=INK, mec=PAPER, ms=8)
        chart.axes.locator_params("x", steps=[1, 2, 5, 10], nbins=6)
        chart.x_axis("Share of demand that must be served", lambda share: f"{100 * share:.4g}%")
        chart.y_axis(f"LCOE ({say.symbol}/kWh)", lambda lcoe: f"{lcoe:,.6g}")
    chart.keys = {"Cheapest design": (colour, "line"), "This design": (INK, "dot")}
    return Panel("Cost against reliability", chart)


def _band(chart: Chart, bottom: Floats, top: Floats, colour: str, label: str) -> None:
    """Fills between two hourly series, unless they are the same."""
    if not np.allclose(bottom, top, rtol=1e-3):
        chart.axes.stairs(top, _HOUR_EDGES, baseline=bottom, fill=True, color=colour)
        chart.keys[label] = (colour, "box")


def _week_line(chart: Chart, hourly_kw: Floats, label: str, title: str) -> None:
    chart.axes.stairs(hourly_kw, _HOUR_EDGES, baseline=None, color=INK, lw=0.8)
    chart.keys[label] = (INK, "line")
    chart.axes.set_xlim(0, 7)
    chart.x_axis("Day", formats.number)
    chart.y_axis(title, formats.brief)
