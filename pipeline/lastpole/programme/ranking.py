"""Ranks the mini-grids by the user's weights, and rules sites out by the user's own columns."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Bools, Floats, Ints
from lastpole.errors import InputError, Problem
from lastpole.inputs.tables import kept_name
from lastpole.settings.sections.programme import RuleOut, ShortList

_YES_OR_NO = {"yes": 1.0, "true": 1.0, "no": 0.0, "false": 0.0}


class Criterion(NamedTuple):
    """One thing that the ranking weighs. Its values are signed so that more is better."""

    name: str
    weight: float
    values: pd.Series


def own_columns(communities: pd.DataFrame, short_list: ShortList) -> list[str]:
    """Names the passed-through columns that the settings use, and refuses any that cannot be."""
    as_numbers = {f"column_weights.{name}": (name, True) for name in short_list.column_weights}
    for name, rule in short_list.rule_out.items():
        as_numbers[f"rule_out.{name}"] = name, rule.below is not None or rule.above is not None
    problems = []
    for key, (name, numbers) in as_numbers.items():
        if kept_name(name) not in communities:
            cause = f"no column '{name}' is passed through from the settlements"
            remedy = f'Add "{name}" to inputs.keep_columns, spelt as the file\'s heading is'
            problems.append(Problem(f"short_list.{key}", cause, remedy))
        elif numbers and not pd.api.types.is_numeric_dtype(communities[kept_name(name)]):
            cause = f"the column '{name}' holds words, and this setting needs numbers"
            remedy = f"Write numbers in it, or list words in short_list.rule_out.{name}.values"
            problems.append(Problem(f"short_list.{key}", cause, remedy))
    if problems:
        raise InputError(*problems)
    return list(dict.fromkeys(kept_name(name) for name, _ in as_numbers.values()))


def criteria(sites: pd.DataFrame, short_list: ShortList) -> list[Criterion]:
    """Lists the criteria that have a weight."""
    by_town = short_list.road_access_to == "town" and sites["town_road_km"].notna().any()
    built_in = {
        "cost_per_connection": -sites["cost_per_connection_usd"],
        "demand": sites["demand_kwh_year"],
        "density": sites["households_per_km2"],
        "grid_distance": sites["grid_distance_km"],
        "road_access": -sites["town_road_km" if by_town else "road_distance_km"],
        "facilities": sites["schools"] + sites["clinics"],
        "grant_needed": -sites["grant_needed_per_connection_usd"],
    }
    found = [
        Criterion(name.replace("_", " "), getattr(short_list.weights, name), values)
        for name, values in built_in.items()
    ] + [
        Criterion(name, abs(weight), np.sign(weight) * sites[kept_name(name)])
        for name, weight in short_list.column_weights.items()
    ]
    return [criterion for criterion in found if criterion.weight > 0]


def score(sites: pd.DataFrame, short_list: ShortList) -> Floats:
    """Scores each site from 0 to 100, as the weighted mean of its percentiles.

    Percentiles keep units and outliers out of it. A criterion that is unknown for a site, or the
    same for all, is left out of that site's mean; a site with no criterion left scores 50.
    """
    points, counted = np.zeros(len(sites)), np.zeros(len(sites))
    for _, weight, values in criteria(sites, short_list):
        if values.min() < values.max():
            known = values.notna().to_numpy()
            percentile = 100 * (values.rank().to_numpy() - 1) / (known.sum() - 1)
            points[known] += weight * percentile[known]
            counted[known] += weight
    return np.divide(points, counted, out=np.full(len(sites), 50.0), where=counted > 0).round(9)


def ruled_out_by(sites: pd.DataFrame, short_list: ShortList) -> pd.Series:
    """Names the first column that rules each site out; NULL where none does."""
    column = pd.Series(pd.NA, sites.index, dtype="string[pyarrow]")
    for name, rule in reversed(short_list.rule_out.items()):
        column[_breaks(sites[kept_name(name)], rule)] = name
    return column


def rank(sites: pd.DataFrame) -> Ints:
    """Ranks from 1 by `score`, with those that are `ruled_out` last.

    Equal scores go by demand, then by position, so row order does not matter.
    """
    keys = -sites["demand_kwh_year"], -sites["score"], sites["ruled_out"].notna()
    ranks = np.empty(len(sites), dtype=np.int64)
    ranks[np.lexsort((sites["lat"], sites["lon"], *keys))] = np.arange(1, len(sites) + 1)
    return ranks


def notes(sites: pd.DataFrame, short_list: ShortList) -> list[Notice]:
    """Warns of criteria that no site has data for, and says what each rule did."""
    if not len(sites):
        return []
    found = []
    if unknown := [c.name for c in criteria(sites, short_list) if c.values.isna().all()]:
        found.append(notice("programme.unknown_criteria", criteria=unknown))
    for name, rule in short_list.rule_out.items():
        values = sites[kept_name(name)]
        found.append(_about_rule("programme.ruled_out", name, sites[_breaks(values, rule)]))
        if len(blank := sites[values.isna()]):
            found.append(_about_rule("programme.rule_unknown", name, blank))
    return found


def _breaks(values: pd.Series, rule: RuleOut) -> Bools:
    words = [_plain(value) for value in rule.values]
    if not pd.api.types.is_numeric_dtype(values):
        return values.str.strip().str.lower().isin(words).to_numpy(dtype=bool)
    numbers = pd.to_numeric([_YES_OR_NO.get(word, word) for word in words], errors="coerce")
    low = -np.inf if rule.below is None else rule.below
    high = np.inf if rule.above is None else rule.above
    given = values.to_numpy(dtype=float)
    return np.isin(given, numbers) | (given < low) | (given > high)


def _plain(value: bool | float | str) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip().lower()


def _about_rule(code: str, name: str, sites: pd.DataFrame) -> Notice:
    connections = sites["customers"].sum()
    return notice(code, connections, setting="short_list.rule_out", name=name, sites=len(sites))
