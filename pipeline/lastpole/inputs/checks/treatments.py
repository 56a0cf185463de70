"""Lists every distinct kind and status in a file with how it is treated, for `lastpole check`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from lastpole.inputs.vocabulary.areas import cost_factors, priced_as
from lastpole.settings.sections.demand import STANDARD_KINDS

if TYPE_CHECKING:
    from lastpole.inputs.parsing.file_log import FileLog
    from lastpole.settings.model import Settings

_MOST_WORDS = 100


def treatments(log: FileLog, table: object, settings: Settings) -> list[str]:
    """Writes a line for each topic and treatment, with the words that get it and their rows."""
    if log.role == "exclusions" and isinstance(table, pd.DataFrame):
        return _exclusions(table, settings)
    known = {*STANDARD_KINDS, *settings.loads, "home", "left out"}
    words: dict[tuple[str, str], list[str]] = {}
    for (topic, word, treatment), count in sorted(log.treatments.items()):
        if topic == "Kind" and not log.is_grid and treatment not in known:
            treatment = "in no catalogue, so served only with its own kwh_year or peak_kw"
        shown = f"'{word}'" if word else "not given"
        words.setdefault((topic, treatment), []).append(f"{shown} ({count:,})")
    lines = []
    for (topic, treatment), some in sorted(words.items()):
        more = f" and {len(some) - _MOST_WORDS:,} more" if len(some) > _MOST_WORDS else ""
        lines.append(f"{topic} {', '.join(some[:_MOST_WORDS])}{more}: {treatment}.")
    return lines


def _exclusions(areas: pd.DataFrame, settings: Settings) -> list[str]:
    factors = settings.routing.exclusion_factors
    entry = np.where(areas["cost_factor"].isna(), priced_as(areas["kind"], factors), "")
    kinds = pd.DataFrame(
        {"kind": areas["kind"].fillna(""), "entry": entry, "factor": cost_factors(areas, factors)}
    )
    lines = []
    for (kind, name, factor), count in kinds.value_counts().sort_index().items():
        effect = (
            "lines are forbidden" if np.isinf(factor) else f"lines cost {factor:g} times as much"
        )
        why = f"routing.exclusion_factors.{name}" if name else "its own cost_factor"
        shown = f"'{kind}'" if kind else "not given"
        lines.append(f"Kind {shown} ({count:,}): {effect}, by {why}.")
    return lines
