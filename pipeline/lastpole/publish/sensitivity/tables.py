"""What a sweep and a comparison find."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple, TypeGuard

import pandas as pd

from lastpole.common.schema import Table, flag, real, text, whole
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE, TECHNOLOGIES
from lastpole.publish.columns import SUMMARY, pick
from lastpole.publish.palette import LABELS
from lastpole.publish.result import Result
from lastpole.publish.tables import LAYERS
from lastpole.settings.base import Value
from lastpole.settings.citations import Range

NEW_SUPPLY = (GRID_EXTENSION, MINI_GRID, STAND_ALONE)
TOTALS = ("new_connections", "capex_usd", "npc_usd", "lcoe", "mv_km", "pv_kwp", "co2_t_year")
PUBLIC_MONEY = ("capital_grant_usd", "operating_subsidy_usd_year", "grant_needed_usd")

_COMMUNITIES = LAYERS["communities"].columns
PLACE = Table(**pick(_COMMUNITIES, "name region lon lat population households new_connections"))

PLAN_TOTALS = Table(
    **{name: SUMMARY[name] for name in TOTALS},
    **{
        f"{technology}_connections": whole(
            f"{LABELS[technology]} connections", "Households that take this technology."
        )
        for technology in NEW_SUPPLY
    },
    **{name: _COMMUNITIES[name] for name in PUBLIC_MONEY},
)


class Figure(NamedTuple):
    """How a total of the whole plan is shown."""

    label: str
    kind: Literal["usd", "count"]


FIGURES = {
    "new_connections": Figure("New connections", "count"),
    **{f"{name}_connections": Figure(f"  {LABELS[name]}", "count") for name in TECHNOLOGIES},
    "capex_usd": Figure("Investment", "usd"),
    "capital_grant_usd": Figure("  Capital grant", "usd"),
    "operating_subsidy_usd_year": Figure("Operating subsidy, a year", "usd"),
    "grant_needed_usd": Figure("Viability gap", "usd"),
    "npc_usd": Figure("Present cost", "usd"),
    "lcoe": Figure("Cost of a kWh", "usd"),
    "mv_km": Figure("New MV line (km)", "count"),
    "pv_kwp": Figure("PV (kWp)", "count"),
    "co2_t_year": Figure("CO2 (t a year)", "count"),
}

SCENARIOS = Table(
    scenario=whole("Scenario", "Its number; 0 is the study as it stands."),
    changes=text("Changes", "The settings that differ from scenario 0."),
    **PLAN_TOTALS,
    switched_communities=whole("Communities that switch", "Their technology is not scenario 0's."),
    switched_connections=whole("Connections that switch", "The new connections of those."),
)

ROBUSTNESS = Table(
    community_id=_COMMUNITIES["community_id"],
    **PLACE,
    technology=replace(_COMMUNITIES["technology"], meaning="The choice in scenario 0."),
    hold_share=real(
        "Share of scenarios that agree", "Of the other scenarios, those with the same choice."
    ),
    alternative=text("Likeliest alternative", "The commonest other choice; NULL if there is none."),
    sensitive_to=text("Sensitive to", "The settings that change the choice on their own."),
    lcoe=_COMMUNITIES["lcoe"],
    lcoe_lowest=real("Lowest LCOE ($/kWh)", "Of its least-cost option, over all scenarios."),
    lcoe_highest=real("Highest LCOE ($/kWh)", "Of its least-cost option, over all scenarios."),
)


def probability_column(technology: str) -> str:
    """Names the column of ODDS that holds a technology's probability."""
    return f"probability_{technology}"


ODDS = Table(
    community_id=_COMMUNITIES["community_id"],
    **PLACE,
    technology=replace(_COMMUNITIES["technology"], meaning="The choice in the base study."),
    **{
        probability_column(technology): real(
            f"Probability: {LABELS[technology].lower()}", "The share of the draws that choose it."
        )
        for technology in TECHNOLOGIES
    },
    likeliest=text("Likeliest technology", "The one that most draws choose."),
    likeliest_probability=real("Its probability", "The share of the draws that choose it."),
    draws=whole("Draws", "Those in which the community exists and has a choice."),
)

DRAWS = Table(draw=whole("Draw", "Its number, from 1."), **PLAN_TOTALS)

PERCENTILES = Table(
    total=text("Total", "A column of the table of draws."),
    base=real("Base study", "With every setting at its own value."),
    p10=real("10th percentile", "One draw in ten gives less."),
    p50=real("Median", "Half of the draws give less."),
    p90=real("90th percentile", "One draw in ten gives more."),
)

SAME, SWITCHED, ADDED, REMOVED = "same", "switched", "added", "removed"
PAIRED = (
    *("community_id", "technology", "lcoe", "capex_usd"),
    *("grant_needed_usd", "lot_id", "calendar_year"),
)

CHANGES = Table(
    **PLACE,
    change=text("Change", "`same` or `switched` technology, or a community `added` or `removed`."),
    **{
        f"{name}_{side}": replace(
            column := _COMMUNITIES[name],
            dtype=column.dtype.replace("int", "Int"),
            label=f"{column.label}, {side}",
        )
        for name in PAIRED
        for side in ("before", "after")
    },
    lcoe_change=real("Change in LCOE ($/kWh)", "After less before."),
    inputs_changed=text(
        "Inputs that changed", "What the files say differently of it, such as `households`."
    ),
    lot_changed=flag("Lot changed", "It is in both results, and its lot's number differs."),
    year_changed=flag("Year changed", "It is in both results, and is finished in another year."),
)

LOT_CHANGES = Table(
    lot_id=whole("Lot", "Its number in either result."),
    sites_before=whole("Sites, before", "0 for a new lot."),
    sites_after=whole("Sites, after", "0 for a lot that is gone."),
    sites_kept=whole("Sites in both", "Those that are in the lot of this number both times."),
    years_moved=whole("Years moved", "Of those, the sites that are finished in another year."),
)


def choice_column(scenario: int) -> str:
    """Names the column of the robustness table that holds each community's choice in a scenario."""
    return f"scenario_{scenario}"


@dataclass(frozen=True)
class VariedSetting:
    """One setting: its value in the study as it stands, and the others that are tried."""

    name: str
    key: str
    base: Value
    values: tuple[Value, ...]

    @property
    def steps(self) -> tuple[Value, ...]:
        """Lists all its values; numbers in rising order."""
        values = (self.base, *self.values)
        numbers = [value for value in values if is_number(value)]
        return tuple(sorted(numbers)) if len(numbers) == len(values) else values


@dataclass(frozen=True)
class DrawnSetting:
    """One setting that the draws sample. Those of one `family` move together."""

    key: str
    family: str
    base: Value
    range: Range
    source: str


@dataclass(frozen=True)
class MonteCarlo:
    """What the draws found. `draws` is DRAWS, and a column for each drawn setting, by its key."""

    drawn: tuple[DrawnSetting, ...]
    draws: pd.DataFrame
    percentiles: pd.DataFrame
    odds: pd.DataFrame


@dataclass(frozen=True)
class SweepResult:
    """What a sweep found.

    `changes[n]` holds the settings that scenario n changes, and is empty for n = 0.
    `systems` has the new connections of unsupplied communities, by `scenario`, `technology` and a
    mini-grid's `supply`. `robustness` is ROBUSTNESS and a `choice_column` for each other scenario.
    """

    base: Result
    varied: tuple[VariedSetting, ...]
    two_way: tuple[VariedSetting, VariedSetting] | None
    changes: tuple[Mapping[str, Value], ...]
    scenarios: pd.DataFrame
    systems: pd.DataFrame
    robustness: pd.DataFrame
    notes: tuple[str, ...]
    monte_carlo: MonteCarlo | None = None
    path: Path | None = None

    def scenario(self, *values: tuple[VariedSetting, Value]) -> int:
        """Finds the number of the scenario in which these settings have these values."""
        return self.changes.index(changed(*values))


@dataclass(frozen=True)
class Comparison:
    """What differs between two results.

    `communities` is CHANGES, and `lots` is LOT_CHANGES for each lot that changed. `settings`
    and `inputs` list what differs, by `key`.
    These two and `totals` have the columns `before` and `after`.
    """

    before: Result
    after: Result
    settings: pd.DataFrame
    inputs: pd.DataFrame
    totals: pd.DataFrame
    communities: pd.DataFrame
    lots: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def moves(self) -> pd.DataFrame:
        """Counts the `communities` and `new_connections` of each kind of change, largest first."""
        rows = self.communities[self.communities["change"] != SAME].assign(communities=1)
        groups = rows.groupby(["change", "technology_before", "technology_after"], dropna=False)
        sums = groups[["communities", "new_connections"]].sum()
        return sums.sort_values("new_connections", ascending=False).reset_index()


@dataclass(frozen=True)
class SideBySide:
    """Several results. Each table has `label`, and then a column for each of the `names`.

    `figures` has a row for each of FIGURES, with its `kind`. `settings` and `inputs` hold only what
    differs, by `key`; a setting has its `unit`.
    """

    names: tuple[str, ...]
    figures: pd.DataFrame
    settings: pd.DataFrame
    inputs: pd.DataFrame


def changed(*values: tuple[VariedSetting, Value]) -> dict[str, Value]:
    """Returns the values that differ from the study's own, by key."""
    return {varied.key: value for varied, value in values if value != varied.base}


def is_number(value: object) -> TypeGuard[float]:
    """Tells a number from other values, of which True and False are two."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def shown(value: Value) -> str:
    """Writes a setting's value as it would be typed."""
    if value is None:
        return "not set"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if is_number(value) else str(value)
