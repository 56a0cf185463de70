"""Renders the self-contained page of a sweep."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole import messages
from lastpole.common import words
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, TECHNOLOGIES
from lastpole.publish import formats
from lastpole.publish.drawing import Map
from lastpole.publish.palette import LABELS, LAND, MUTED
from lastpole.publish.report.page import render
from lastpole.publish.result import Result
from lastpole.publish.sensitivity import charts
from lastpole.publish.sensitivity.map_classes import (
    LIKELY,
    ODDS_CLASSES,
    ROBUSTNESS_CLASSES,
    MapClass,
    classify,
)
from lastpole.publish.sensitivity.tables import (
    FIGURES,
    NEW_SUPPLY,
    MonteCarlo,
    SweepResult,
    shown,
)

LISTED = 15


def _brief_dollars(usd: float) -> str:
    return f"${formats.brief(usd)}"


_TORNADOES: dict[str, tuple[str, Callable[[float], str]]] = {
    "lcoe": ("Mean LCOE, per kWh", lambda usd: f"${usd:.3g}"),
    "capex_usd": ("Investment", _brief_dollars),
    "capital_grant_usd": ("Capital grant", _brief_dollars),
    "operating_subsidy_usd_year": ("Operating subsidy, a year", _brief_dollars),
    f"{GRID_EXTENSION}_connections": ("Households that new lines reach", formats.brief),
    f"{MINI_GRID}_connections": ("Households on mini-grids", formats.brief),
}


def sweep_page(sweep: SweepResult) -> str:
    """Renders how sure the plan is, what moves it, and where."""
    choosing = sweep.robustness[sweep.robustness["technology"].isin(NEW_SUPPLY)]
    unsure = choosing[choosing["hold_share"] < 1]
    at_stake = unsure["new_connections"] * (1 - unsure["hold_share"])
    short_list = sweep.base.table("short_list", ["community_id", "rank"]).head(LISTED)
    return render(
        "sweep.html",
        sweep.base,
        notes=sweep.notes,
        study_notes=[messages.says(one) for one in sweep.base.notices if one.is_warning],
        scenarios=sweep.scenarios.to_dict("records"),
        varied=[charts.title_with_key(one) for one in sweep.varied if one.name != one.key],
        wins=robustness_by_technology(sweep),
        tornadoes={
            title: chart
            for column, (title, label) in _TORNADOES.items()
            if (chart := charts.tornado(sweep, column, "Change from the base study", label))
        },
        two_way=charts.two_way(sweep),
        odds=_odds(sweep, sweep.monte_carlo, short_list) if sweep.monte_carlo else None,
        short_list=short_list.merge(choosing, on="community_id").to_dict("records"),
        unsure=unsure.loc[at_stake.nlargest(LISTED).index].to_dict("records"),
        map=class_map(
            sweep.base, sweep.robustness, ROBUSTNESS_CLASSES, "Map of how often each choice holds"
        ),
    )


def _odds(sweep: SweepResult, found: MonteCarlo, short_list: pd.DataFrame) -> dict[str, object]:
    """Gathers what the page shows of the draws."""
    choosing = found.odds[found.odds["technology"].isin(NEW_SUPPLY)]
    connections, probability = choosing["new_connections"], choosing["likeliest_probability"]
    at_stake = (connections * (1 - probability))[probability < 1]
    total = connections.sum()
    return {
        "count": len(found.draws),
        "drawn": [(one.key, shown(one.base), one.range, one.source) for one in found.drawn],
        "likely": LIKELY,
        "likely_share": connections[probability >= LIKELY].sum() / total if total else None,
        "spread": found.percentiles.set_index("total").to_dict("index"),
        "rows": percentile_rows(found),
        "chart": charts.connections_by_draw(found) if total else None,
        "map": class_map(sweep.base, found.odds, ODDS_CLASSES, "Map of the likeliest technology"),
        "short_list": short_list.merge(choosing, on="community_id").to_dict("records"),
        "open": choosing.loc[at_stake.nlargest(LISTED).index].to_dict("records"),
    }


def percentile_rows(found: MonteCarlo) -> list[tuple[str, ...]]:
    """Formats each total: its label, the base study's, and the 10th, 50th and 90th percentiles."""
    return [
        (_full_label(name), *(total_text(name, value) for value in values))
        for name, *values in found.percentiles.itertuples(index=False)
    ]


def _full_label(name: str) -> str:
    label = FIGURES[name].label.strip()
    return f"{label} connections" if name.removesuffix("_connections") in TECHNOLOGIES else label


class Wins(NamedTuple):
    """What one technology wins in the base study. `robust` means in every scenario too."""

    label: str
    communities: int
    robust_communities: int
    connections: int
    robust_share: float | None


def robustness_by_technology(sweep: SweepResult) -> list[Wins]:
    """Counts what each technology wins, and then all together."""
    table = sweep.robustness
    groups = {LABELS[name]: [name] for name in NEW_SUPPLY} | {"All": list(NEW_SUPPLY)}
    rows = []
    for label, technologies in groups.items():
        won = table[table["technology"].isin(technologies)]
        connections, robust = won["new_connections"], won["hold_share"] == 1
        total = connections.sum()
        share = connections[robust].sum() / total if total else None
        rows.append(Wins(label, len(won), int(robust.sum()), total, share))
    return rows


def total_text(name: str, value: float) -> str:
    """Rounds one of FIGURES for a reader."""
    if pd.isna(value):
        return formats.DASH
    return words.usd(value) if FIGURES[name].kind == "usd" else words.rounded(value)


def class_map(
    result: Result, table: pd.DataFrame, classes: Sequence[MapClass], about: str
) -> Map | None:
    """Maps the communities by class, with later classes on top."""
    if table.empty:
        return None
    class_of = classify(table, classes)
    size, modelled = (charts.WIDTH, (320, 640)), bool(result.modelled)
    with Map(table["lon"], table["lat"], *size, about, modelled=modelled) as view:
        view.areas(result.table("boundaries")["geometry"], fill=LAND, edge=MUTED)
        xy = view.at(table["lon"], table["lat"])
        order = np.argsort(class_of, kind="stable")
        radius = float(np.clip(0.25 * np.sqrt(view.width * view.height / len(table)), 0.5, 4))
        view.dots(xy[order], radius, class_of[order], [one.colour for one in classes])
        view.keys = {classes[n].label: (classes[n].colour, "dot") for n in np.unique(class_of)}
    return view
