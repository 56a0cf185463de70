"""Puts the totals, settings and inputs of several results side by side."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence

import pandas as pd

from lastpole.economics.options import TECHNOLOGIES
from lastpole.errors import InputError, Problem
from lastpole.publish import Result
from lastpole.publish.geopackage.summary import grand_total, totals
from lastpole.publish.sensitivity.tables import FIGURES, PUBLIC_MONEY, TOTALS, SideBySide
from lastpole.settings.load import of_a_study
from lastpole.settings.schema import describe

_OTHER_COLUMNS = ("key", "label", "kind", "unit")


def side_by_side(results: Sequence[Result], names: Sequence[str]) -> SideBySide:
    """Gathers the totals of results of one country, and what differs in their making."""
    check_one_country(results)
    names = _distinct(names)
    shown = pd.DataFrame(FIGURES.values(), pd.Index(FIGURES, name="key"))
    figures = shown.join(pd.concat(map(plan_totals, results), axis=1, keys=names))
    schema = {one.key: one for result in results for one in describe(result.settings)}
    settings = differences([setting_texts(result) for result in results], names)
    settings.insert(1, "label", [schema[k].full_label if k in schema else k for k in settings.key])
    settings.insert(2, "unit", [schema[k].unit if k in schema else "" for k in settings.key])
    inputs = differences([input_texts(result) for result in results], names)
    inputs.insert(1, "label", [f"File of {role.replace('_', ' ')}" for role in inputs.key])
    return SideBySide(tuple(names), figures, settings, inputs)


def check_one_country(results: Sequence[Result]) -> None:
    """Refuses results that have no community in common."""
    first = results[0].country
    for other in results[1:]:
        if other.country != first:
            cause = f"it is of {other.country.name}, and the other of {first.name}"
            raise InputError(Problem(other.path or "after", cause, "Give results of one country"))


def plan_totals(result: Result) -> pd.Series:
    """Adds up the FIGURES of a whole plan, however much of it the roll-out builds.

    Public money is NaN for a result whose release did not work it out.
    """
    whole = grand_total(result.table("summary"))[list(TOTALS)].astype(float)
    split = totals(result.table("summary"), "technology")["new_connections"]
    connections = {f"{name}_connections": float(split.get(name, 0)) for name in TECHNOLOGIES}
    public = result.table("communities", PUBLIC_MONEY).sum(min_count=1)
    built = whole.fillna({name: 0 for name in TOTALS if name != "lcoe"})
    return pd.concat([built, pd.Series(connections), public])


def setting_texts(result: Result) -> dict[str, str]:
    """Lists the settings that affect a plan, each value as JSON."""
    return {
        key: json.dumps(value, ensure_ascii=False)
        for key, value in of_a_study(result.settings).items()
        if not key.startswith("publish.")
    }


def input_texts(result: Result) -> dict[str, str]:
    """Lists each input's name and the start of its checksum, by its role."""
    return {f.role: f"{f.name} ({f.sha256[:8]})" for f in result.inputs.itertuples()}


def differences(texts: Sequence[Mapping[str, str]], names: Sequence[str]) -> pd.DataFrame:
    """Lists by `key` what is not the same in all, with a column for each name."""
    keys = dict.fromkeys(key for one in texts for key in one)
    rows = [(key, *(one.get(key, "none") for one in texts)) for key in keys]
    return pd.DataFrame([row for row in rows if len(set(row[1:])) > 1], columns=["key", *names])


def _distinct(names: Sequence[str]) -> list[str]:
    """Numbers a name that would stand for two columns."""
    taken = [*_OTHER_COLUMNS, *names]
    return [name if taken.count(name) == 1 else f"{name} ({n})" for n, name in enumerate(names, 1)]
