"""Words a comparison, for its page and for the terminal."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from lastpole.common import words
from lastpole.publish import formats
from lastpole.publish.palette import LABELS
from lastpole.publish.report.page import render
from lastpole.publish.report.tabular import PART, TextTable
from lastpole.publish.sensitivity.map_classes import CHANGE_CLASSES
from lastpole.publish.sensitivity.pages import LISTED, class_map, total_text
from lastpole.publish.sensitivity.tables import (
    ADDED,
    LOT_CHANGES,
    REMOVED,
    SWITCHED,
    Comparison,
    SideBySide,
)


def comparison_page(together: SideBySide, comparisons: Sequence[Comparison]) -> str:
    """Renders the results side by side, and then what changed from the first to each other."""
    results = [comparisons[-1].after, comparisons[0].before, *(one.after for one in comparisons)]
    about = next((result for result in results if result.modelled), results[0])
    sections = [
        {
            "summary": summary(one),
            "moves": moves(one),
            "map": class_map(about, one.communities, CHANGE_CLASSES, "Map of the changes"),
            "lists": {
                "The largest places whose inputs changed": edited(one),
                "The largest places that change technology": _switched(one),
                "The first lots that changed": lots(one),
            },
        }
        for one in comparisons
    ]
    return render(
        "compare.html",
        about,
        names=together.names,
        notes=notes(comparisons),
        totals=totals(together),
        differences=differences(together),
        comparisons=sections,
    )


def notes(comparisons: Sequence[Comparison]) -> list[str]:
    """Lists, once each, what makes the results hard to compare."""
    return list(dict.fromkeys(note for one in comparisons for note in one.notes))


def totals(together: SideBySide) -> TextTable:
    """Gives each total in each result, with its change from the first."""
    first, *others = together.names
    parts = [PART if label.startswith(" ") else "" for label in together.figures["label"]]
    rows = [
        [
            figure["label"],
            total_text(str(name), figure[first]),
            *(_with_change(str(name), figure[first], figure[other]) for other in others),
        ]
        for name, figure in together.figures.iterrows()
    ]
    return TextTable("totals", rows, ["", *together.names], styles=parts)


def _with_change(name: str, old: float, new: float) -> str:
    if old == new:
        return "same"
    if not (old > 0 and pd.notna(new)):
        return total_text(name, new)
    change = new / old - 1
    return f"{total_text(name, new)} ({change:+,.{1 if abs(change) < 0.1 else 0}%})"


def differences(together: SideBySide) -> TextTable:
    """Lists the files and settings that are not the same in all."""
    names = list(together.names)
    headings = ["Input or setting", *names]
    inputs = together.inputs[["label", *names]].to_numpy().tolist()
    settings = together.settings[["key", *names]].to_numpy().tolist()
    return TextTable("differences", inputs + settings, headings, left=range(len(headings)))


def summary(comparison: Comparison) -> str:
    """Counts the communities that change in each way."""
    table = comparison.communities
    counts = {
        "different inputs": table["inputs_changed"].notna().sum(),
        "another technology": (table["change"] == SWITCHED).sum(),
        "another lot": table["lot_changed"].sum(),
        "another year": table["year_changed"].sum(),
    }
    told = "; ".join(f"{what}: {count:,}" for what, count in counts.items())
    added, removed = ((table["change"] == change).sum() for change in (ADDED, REMOVED))
    ends = f" Added: {added:,}; removed: {removed:,}." if added or removed else ""
    return f"Communities with {told}.{ends} Lots that changed: {len(comparison.lots):,}."


def moves(comparison: Comparison) -> TextTable:
    """Gives each change of technology, with its communities and connections."""
    rows = [
        [
            LABELS.get(row.technology_before, "(absent)"),
            LABELS.get(row.technology_after, "(absent)"),
            f"{row.communities:,}",
            words.rounded(row.new_connections),
        ]
        for row in comparison.moves.itertuples()
    ]
    return TextTable(
        "moves", rows, ["Before", "After", "Communities", "New connections"], left=(0, 1)
    )


def edited(comparison: Comparison) -> TextTable:
    """Lists the largest places of which the files say something else."""
    table = comparison.communities.dropna(subset="inputs_changed")
    rows = [
        [formats.place_name(row.name, row.community_id_after), row.inputs_changed]
        for row in table.nlargest(LISTED, "population").itertuples()
    ]
    return TextTable("edited", rows, ["Community", "What changed"], left=(0, 1))


def lots(comparison: Comparison) -> TextTable:
    """Lists the first lots whose sites or years changed."""
    rows = comparison.lots.head(LISTED).astype(str).to_numpy().tolist()
    return TextTable("lots", rows, [column.label for column in LOT_CHANGES.values()])


def _switched(comparison: Comparison) -> TextTable:
    table = comparison.communities
    largest = table[table["change"] == SWITCHED].nlargest(LISTED, "new_connections")
    rows = [
        [
            formats.place_name(row.name, row.community_id_after),
            formats.DASH if pd.isna(row.region) else row.region,
            LABELS.get(row.technology_before, formats.DASH),
            LABELS.get(row.technology_after, formats.DASH),
            words.rounded(row.new_connections),
            total_text("lcoe", row.lcoe_before),
            total_text("lcoe", row.lcoe_after),
        ]
        for row in largest.itertuples()
    ]
    headings = ["Community", "Region", "Before", "After", "New connections"]
    headings += ["Cost of a kWh, before", "Cost of a kWh, after"]
    return TextTable("switched", rows, headings, left=range(4))
