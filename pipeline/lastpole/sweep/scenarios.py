"""Chooses the settings that a sweep varies, and lists the scenarios that follow."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from lastpole.errors import InputError, Problem
from lastpole.publish.findings import Findings
from lastpole.publish.sensitivity.tables import VariedSetting, changed, is_number, shown
from lastpole.settings.assignments import parse_assignments
from lastpole.settings.base import Value
from lastpole.settings.load import flatten, of_a_study, with_changes
from lastpole.settings.model import Settings
from lastpole.settings.sections.sweep import Variation

# The section that prices a source, the column that shows the source, and why it can be missing.
_NEEDS_DATA = {
    "wind": ("wind_m_s", "the layers hold no wind speeds"),
    "hydro": ("hydro_kw", "no community is within reach of a hydro site"),
    "biomass": ("biomass_t_year", "no community has biomass feedstock"),
}


def choose(settings: Settings, requests: Sequence[str]) -> list[VariedSetting]:
    """Reads requests written as `NAME`, `KEY` or `KEY=VALUES`; with none, takes `sweep.vary`."""
    known = settings.sweep.vary
    wanted = [_parse_request(text, known) for text in requests] or [
        (f"sweep.vary.{name}", name, variation, None)
        for name, variation in known.items()
        if variation.values or variation.factors != ()
    ]
    chosen: dict[str, VariedSetting] = {}
    for source, name, variation, typed in wanted:
        base = base_value(settings, variation.setting, source)
        if variation.setting in chosen:
            cause = f"{variation.setting} is varied twice"
            raise InputError(Problem(source, cause, "Give all its values in one place"))
        values = _checked(
            settings, variation, _values_to_try(settings, variation, typed, source), source
        )
        chosen[variation.setting] = VariedSetting(
            name, variation.setting, base, tuple(value for value in values if value != base)
        )
    return list(chosen.values())


def cannot_matter(varied: VariedSetting, base: Findings) -> str | None:
    """Says why no value of this setting could change the study, if that is plain beforehand."""
    section = varied.key.partition(".")[0]
    if not varied.values:
        return f"no value other than its own, {shown(varied.base)}, is given"
    if section in _NEEDS_DATA and base.resources.sites[_NEEDS_DATA[section][0]].isna().all():
        return _NEEDS_DATA[section][1]
    switch = f"{section}.enabled"
    if varied.key != switch and flatten(base.settings).get(switch) is False:
        return f"{switch} is false"
    if varied.key == "grid.mv_cost_per_km" and base.plan.grid["lcoe"].isna().all():
        return "the grid is no option anywhere"
    return None


def check_pair(varied: Sequence[VariedSetting], names: Sequence[str]) -> None:
    """Refuses a two-way pair that is not among the settings varied."""
    if len(_named(varied, names)) != 2 or len(names) != 2:
        remedy = f"Name two of {', '.join(one.name for one in varied)}, or add more with --vary"
        cause = "these are not two of the settings that are varied"
        raise InputError(Problem(f"--two-way {' '.join(names)}", cause, remedy))


def two_way(
    varied: Sequence[VariedSetting], preferred: Sequence[str]
) -> tuple[VariedSetting, VariedSetting] | None:
    """Picks the preferred two, or in place of one that is not varied, the first that is."""
    order = _named(varied, [*preferred, *(one.key for one in varied)])
    return (order[0], order[1]) if len(order) > 1 else None


def scenarios(
    varied: Sequence[VariedSetting], pair: tuple[VariedSetting, VariedSetting] | None
) -> tuple[dict[str, Value], ...]:
    """Lists the base study, each value on its own, and every combination of the pair's."""
    alone = [changed((one, value)) for one in varied for value in one.values]
    crossed = product(*([(one, value) for value in one.values] for one in pair)) if pair else ()
    return ({}, *alone, *(changed(*values) for values in crossed))


def _named(varied: Sequence[VariedSetting], names: Sequence[str]) -> list[VariedSetting]:
    found = {one.key: one for name in names for one in varied if name in (one.name, one.key)}
    return list(found.values())


def _parse_request(
    text: str, known: dict[str, Variation]
) -> tuple[str, str, Variation, str | None]:
    key, equals, typed = (part.strip() for part in text.partition("="))
    matches = [(name, one) for name, one in known.items() if key in (name, one.setting)]
    name, variation = matches[0] if matches else (key, Variation(setting=key))
    return f"--vary {text}", name, variation, typed if equals else None


def error_at(source: str, error: InputError) -> InputError:
    """Blames an error's problems on the flag or key that led to them."""
    return InputError(*(replace(one, source=source) for one in error.problems))


def base_value(settings: Settings, key: str, source: str) -> Value:
    """Returns a setting's value in the study, and refuses a key that is none."""
    values = of_a_study(settings)
    if key not in values:
        close = difflib.get_close_matches(key, [*values, *settings.sweep.vary], n=1)
        remedy = f"Correct it, perhaps to {close[0]}" if close else "See docs/settings.md"
        raise InputError(Problem(source, f"{key} is not a setting of a study", remedy))
    return values[key]


def _values_to_try(
    settings: Settings, variation: Variation, typed: str | None, source: str
) -> list[Value]:
    """Returns the typed values, where `-20%` and `+20%` are relative, or the configured ones."""
    base = base_value(settings, variation.setting, source)
    if typed is None:
        factors = variation.factors or settings.sweep.other_factors
        return list(variation.values or (_scaled(base, factor, source) for factor in factors))
    if typed.startswith("["):
        lists = parse_assignments([f"values=[{typed}]"])["values"]
        return lists if isinstance(lists, list) else [typed]
    return [_parse_value(part.strip(), base, source) for part in typed.split(",")]


def _parse_value(text: str, base: Value, source: str) -> Value:
    remedy = "Write values such as 0.08,0.12, or changes with their sign such as -20%,+20%"
    if not text:
        raise InputError(Problem(source, "a value is missing", remedy))
    value = parse_assignments([f"value={text.removesuffix('%') or text}"])["value"]
    if not text.endswith("%"):
        return value
    if not (text.startswith(("+", "-")) and is_number(value)):
        raise InputError(Problem(source, f"{text} is ambiguous", remedy))
    return _scaled(base, 1 + value / 100, source)


def _scaled(base: Value, factor: float, source: str) -> Value:
    if not is_number(base):
        cause = f"the setting is {shown(base)}, which cannot be scaled"
        raise InputError(Problem(source, cause, "Give the values to try"))
    return round(base * factor) if isinstance(base, int) else float(f"{base * factor:.10g}")


def _checked(
    settings: Settings, variation: Variation, values: list[Value], source: str
) -> list[Value]:
    """Returns each value once, as the settings hold it, and refuses an impossible one."""
    checked = []
    for value in values:
        try:
            held = flatten(with_changes(settings, {variation.setting: value}))
        except InputError as error:
            raise error_at(source, error) from None
        if (value := held.get(variation.setting, value)) not in checked:
            checked.append(value)
    return checked
