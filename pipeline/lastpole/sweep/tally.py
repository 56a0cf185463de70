"""Keeps, of each scenario, only its totals and each community's choice."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.extensions import ExtensionArray

from lastpole.common.schema import Bools, Ints
from lastpole.compare import counterparts, plan_totals
from lastpole.economics.options import MINI_GRID, TECHNOLOGIES
from lastpole.publish import Result
from lastpole.publish.sensitivity.tables import (
    NEW_SUPPLY,
    ROBUSTNESS,
    SCENARIOS,
    VariedSetting,
    choice_column,
    shown,
)
from lastpole.settings.base import Value

ABSENT = -1


class Tally:
    """Follows the communities of the base result through the scenarios, added in order."""

    def __init__(self, base: Result) -> None:
        self._base, self._communities = base, base.table("communities")
        self._changes: list[Mapping[str, Value]] = []
        self._choices: list[Ints] = []
        self._totals: list[dict[str, object]] = []
        self._systems: list[pd.DataFrame] = []
        self._lowest = self._highest = self._communities["lcoe"].to_numpy()
        self._record({}, base, self._communities)

    def add(self, changes: Mapping[str, Value], result: Result) -> None:
        """Records the next scenario."""
        rows = counterparts(self._base, result, self._base.settings.sweep.match_distance_m)
        paired = result.table("communities", ["technology", "lcoe"]).reindex(rows)
        self._record(changes, result, paired)

    def scenarios(self) -> pd.DataFrame:
        """Returns each scenario's totals, as SCENARIOS."""
        return SCENARIOS.frame(pd.DataFrame(self._totals))

    def systems(self) -> pd.DataFrame:
        """Counts new connections in unsupplied communities by scenario, technology and supply."""
        return pd.concat(self._systems, ignore_index=True)

    def robustness(self, varied: Sequence[VariedSetting]) -> pd.DataFrame:
        """Returns ROBUSTNESS, and each community's choice in every scenario."""
        base, others = self._choices[0], np.array(self._choices[1:])
        present = (others != ABSENT).sum(axis=0)
        votes = np.array([(others == kind).sum(axis=0) for kind in range(len(TECHNOLOGIES))])
        holds = ((others == base) & (others != ABSENT)).sum(axis=0)
        votes[np.arange(len(TECHNOLOGIES))[:, None] == base] = 0
        columns = {
            "hold_share": holds / np.where(present > 0, present, np.nan),
            "alternative": technology_names(
                np.where(votes.any(axis=0), votes.argmax(axis=0), ABSENT)
            ),
            "sensitive_to": self._causes(varied),
            "lcoe_lowest": self._lowest,
            "lcoe_highest": self._highest,
        }
        choices = {choice_column(n): technology_names(choice) for n, choice in enumerate(others, 1)}
        return ROBUSTNESS.frame({**self._communities, **columns}).assign(**choices)

    def notes(self) -> list[str]:
        """Says so if a setting forms the communities differently."""
        lost = int((np.array(self._choices) == ABSENT).any(axis=0).sum())
        note = (
            f"Communities that do not exist in every scenario: {lost:,}. Their share counts only "
            "the scenarios in which they do."
        )
        return [note] if lost else []

    def _record(self, changes: Mapping[str, Value], result: Result, paired: pd.DataFrame) -> None:
        number = len(self._changes)
        self._changes.append(changes)
        self._choices.append(choice_codes(paired["technology"]))
        self._lowest = np.fmin(self._lowest, paired["lcoe"].to_numpy())
        self._highest = np.fmax(self._highest, paired["lcoe"].to_numpy())
        self._systems.append(_systems(result).assign(scenario=number))
        switched = self._switched(number)
        self._totals.append(
            {
                "scenario": number,
                "changes": _describe(changes),
                **plan_totals(result),
                "switched_communities": switched.sum(),
                "switched_connections": self._communities["new_connections"][switched].sum(),
            }
        )

    def _switched(self, scenario: int) -> Bools:
        return (self._choices[scenario] != self._choices[0]) & (self._choices[scenario] != ABSENT)

    def _causes(self, varied: Sequence[VariedSetting]) -> NDArray[np.object_]:
        flips = np.zeros((len(self._communities), len(varied)), dtype=bool)
        for column, one in enumerate(varied):
            for value in one.values:
                flips[:, column] |= self._switched(self._changes.index({one.key: value}))
        patterns, pattern = np.unique(flips, axis=0, return_inverse=True)
        names = np.array([one.name for one in varied])
        return np.array([", ".join(names[row]) or None for row in patterns], dtype=object)[pattern]


def _describe(changes: Mapping[str, Value]) -> str:
    """Writes a scenario as its assignments."""
    return "; ".join(f"{key}={shown(value)}" for key, value in changes.items()) or "none"


def choice_codes(technology: pd.Series) -> Ints:
    """Finds each name's place in TECHNOLOGIES; ABSENT where there is none."""
    return pd.Index(TECHNOLOGIES).get_indexer(technology.astype(object)).astype(np.int8)


def technology_names(choice: Ints) -> ExtensionArray:
    """Undoes `choice_codes`."""
    return pd.array([*TECHNOLOGIES, None], dtype="string[pyarrow]").take(choice)


def _systems(result: Result) -> pd.DataFrame:
    rows = result.table("communities", ["technology", "mini_grid_supply", "new_connections"])
    rows = rows[rows["technology"].isin(NEW_SUPPLY)]
    supply = rows["mini_grid_supply"].where(rows["technology"].isin([MINI_GRID])).rename("supply")
    return rows.groupby(["technology", supply], dropna=False)["new_connections"].sum().reset_index()
