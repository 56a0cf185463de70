"""Writes the files of a sweep or a comparison. They replace the last ones together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import pandas as pd

from lastpole.common.schema import Table, real, text
from lastpole.publish.folder import staging
from lastpole.publish.geopackage import storage
from lastpole.publish.qgis import as_qml, symbols
from lastpole.publish.qgis.styles import DEFAULT, dots_for, place_names, style
from lastpole.publish.sensitivity import pages
from lastpole.publish.sensitivity.comparison_page import comparison_page
from lastpole.publish.sensitivity.map_classes import (
    CHANGE_CLASSES,
    ODDS_CLASSES,
    ROBUSTNESS_CLASSES,
    MapClass,
)
from lastpole.publish.sensitivity.tables import (
    CHANGES,
    DRAWS,
    LOT_CHANGES,
    ODDS,
    PERCENTILES,
    ROBUSTNESS,
    SCENARIOS,
    Comparison,
    MonteCarlo,
    SideBySide,
    SweepResult,
    choice_column,
)
from lastpole.publish.tables import LAYERS, POINT, Layer

# A layer, its rows, and how it is drawn if it is a map.
Content = tuple[Layer, pd.DataFrame, Sequence[MapClass] | None]


def write_sweep(sweep: SweepResult, stem: Path) -> Path:
    """Writes `<stem>.gpkg`, `.html` and `.csv`, and returns the first one's path."""
    choices = {
        choice_column(number): text(f"With {changes}", "The choice in that scenario.")
        for number, changes in enumerate(sweep.scenarios["changes"])
        if number
    }
    about = "How often each community's choice holds when settings change."
    robustness = Layer("Robustness", about, POINT, Table(**ROBUSTNESS, **choices))
    scenarios = Layer("Scenarios", "The totals of each scenario.", None, SCENARIOS)
    layers: dict[str, Content] = {
        "robustness": (robustness, sweep.robustness, ROBUSTNESS_CLASSES),
        **(_monte_carlo_layers(sweep.monte_carlo) if sweep.monte_carlo else {}),
        "scenarios": (scenarios, sweep.scenarios, None),
        "run": (LAYERS["run"], sweep.base.table("run"), None),
    }
    table = sweep.scenarios.to_csv(index=False, float_format="%.10g", lineterminator="\n")
    return _write(stem, layers, {".html": pages.sweep_page(sweep), ".csv": table})


def _monte_carlo_layers(found: MonteCarlo) -> dict[str, Content]:
    """Lays out the draws. A setting's column is its key, with underscores for the dots."""
    names = {one.key: one.key.replace(".", "_") for one in found.drawn}
    values = {
        name: real(key, "The value drawn; for a list, its factor.") for key, name in names.items()
    }
    odds = Layer("Odds", "Each community's probability of each technology.", POINT, ODDS)
    spread = Layer("Percentiles", "How widely each total spreads.", None, PERCENTILES)
    draws = Layer("Draws", "The totals and settings of each draw.", None, Table(**DRAWS, **values))
    return {
        "odds": (odds, found.odds, ODDS_CLASSES),
        "percentiles": (spread, found.percentiles, None),
        "draws": (draws, found.draws.rename(columns=names), None),
    }


def write_comparison(together: SideBySide, comparisons: Sequence[Comparison], stem: Path) -> Path:
    """Writes `<stem>.gpkg` and `.html`, and returns the first one's path.

    The layers of the first comparison have plain names, and those of the others end in _2, _3...
    """
    layers: dict[str, Content] = {
        "run_before": (LAYERS["run"], comparisons[0].before.table("run"), None)
    }
    for number, one in enumerate(comparisons, 1):
        ending = f"_{number}" if number > 1 else ""
        both = f"from {together.names[0]} to {together.names[number]}"
        changes = Layer(f"Changes {both}", "Each community in two results.", POINT, CHANGES)
        lots = Layer(f"Lots {both}", "The lots whose sites or years changed.", None, LOT_CHANGES)
        layers[f"changes{ending}"] = changes, one.communities, CHANGE_CLASSES
        layers[f"lot_changes{ending}"] = lots, one.lots, None
        layers[f"run_after{ending}"] = LAYERS["run"], one.after.table("run"), None
    return _write(stem, layers, {".html": comparison_page(together, comparisons)})


def _write(stem: Path, layers: Mapping[str, Content], texts: Mapping[str, str]) -> Path:
    path = stem.with_name(f"{stem.name}.gpkg")
    with staging(path.parent) as stage:
        draft = stage / path.name
        for name, (layer, rows, _) in layers.items():
            storage.write_layer(draft, name, layer, [rows])
        styles = {name: {DEFAULT: _style(*content)} for name, content in layers.items()}
        storage.write_styles(draft, as_qml(styles))
        for suffix, content in texts.items():
            draft.with_suffix(suffix).write_text(content, encoding="utf-8")
    return path


def _style(layer: Layer, rows: pd.DataFrame, classes: Sequence[MapClass] | None) -> Element:
    if classes is None:
        return style(layer)
    dot = dots_for(rows)
    drawn = symbols.rules({one.condition(): (one.label, dot(one.colour)) for one in classes})
    for level, symbol in enumerate(drawn.iter("layer")):
        symbol.set("pass", str(level))  # later classes are drawn on top
    return style(layer, drawn, place_names())
