"""Defines the classes of the robustness, odds and change maps, which the pages and QGIS share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Ints
from lastpole.economics.options import EXISTING_GRID, TECHNOLOGIES
from lastpole.publish.palette import COLOURS, FAINT, INK, LABELS, MUTED, RAMP, SERIES
from lastpole.publish.sensitivity.tables import ADDED, NEW_SUPPLY, REMOVED, SAME, SWITCHED


@dataclass(frozen=True)
class MapClass:
    """The rows in which each column `equals` its value, and whose `share` is in a `band`."""

    label: str
    colour: str
    equals: tuple[tuple[str, str], ...] = ()
    band: tuple[float, float] | None = None
    share: str = "hold_share"

    def condition(self) -> str:
        """Writes the test as a QGIS expression."""
        tests = [f"\"{column}\" = '{value}'" for column, value in self.equals]
        if self.band:
            low, high = self.band
            tests.append(f'"{self.share}" >= {low:g} AND "{self.share}" < {high:g}')
            tests += [] if self.equals else [f"\"technology\" <> '{EXISTING_GRID}'"]
        return " AND ".join(tests) or "ELSE"

    def selects(self, table: pd.DataFrame) -> Bools:
        """Applies the same test to a table."""
        chosen = pd.Series(True, table.index)
        for column, value in self.equals:
            chosen &= table[column].isin([value])
        if self.band:
            chosen &= table[self.share].between(*self.band, inclusive="left")
        return chosen.to_numpy()


_HAS_SUPPLY = MapClass("Has supply already", FAINT, (("technology", EXISTING_GRID),))

ROBUSTNESS_CLASSES = (
    _HAS_SUPPLY,
    MapClass("Holds in every scenario", RAMP[0], band=(1, 2)),
    MapClass("Holds in 80% or more", RAMP[1], band=(0.8, 1)),
    MapClass("Holds in 60% to 80%", RAMP[3], band=(0.6, 0.8)),
    MapClass("Holds in under 60%", RAMP[5], band=(0, 0.6)),
    MapClass("In no other scenario", MUTED),
)

LIKELY = 0.8

ODDS_CLASSES = (
    _HAS_SUPPLY,
    *(
        MapClass(
            f"{LABELS[name]} in {LIKELY:.0%} of draws or more",
            COLOURS[name],
            (("likeliest", name),),
            (LIKELY, 2),
            "likeliest_probability",
        )
        for name in NEW_SUPPLY
    ),
    MapClass("Open: no technology is that likely", SERIES[1]),
)

CHANGE_CLASSES = (
    MapClass("Same technology", FAINT, (("change", SAME),)),
    *(
        MapClass(
            f"Now {LABELS[name].lower()}",
            COLOURS[name],
            (("change", SWITCHED), ("technology_after", name)),
        )
        for name in TECHNOLOGIES
    ),
    MapClass("Only after", SERIES[1], (("change", ADDED),)),
    MapClass("Only before", INK, (("change", REMOVED),)),
)


def classify(table: pd.DataFrame, classes: Sequence[MapClass]) -> Ints:
    """Finds the place in `classes` of the first that takes each row."""
    return np.argmax([one.selects(table) for one in classes], axis=0)
