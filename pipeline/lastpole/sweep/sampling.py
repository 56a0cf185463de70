"""Samples the settings of a Monte Carlo study from their ranges.

Each value follows a triangular distribution that peaks at the study's own. The draws form a Latin
hypercube, so that few of them cover every range evenly.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy import stats

from lastpole.common.schema import Floats
from lastpole.economics.grid_supply import HOURS_PER_DAY
from lastpole.errors import InputError, Problem
from lastpole.publish.sensitivity.tables import DrawnSetting, is_number, shown
from lastpole.settings.base import Value
from lastpole.settings.citations import Range
from lastpole.settings.load import LOCAL_VALUES, flatten, with_changes
from lastpole.settings.model import Settings
from lastpole.settings.schema import Setting, describe
from lastpole.sweep.scenarios import base_value, error_at

_OWN_SOURCE = "your sweep.ranges"


def drawn_settings(settings: Settings, code: str) -> list[DrawnSetting]:
    """Lists the settings that have a range: in `sweep.ranges`, or else with their shipped value."""
    own = dict(_own_ranges(settings.sweep.ranges))
    for key in own:
        base_value(settings, key, f"sweep.ranges.{key}")
    drawn = []
    for entry in describe(settings, code):
        if entry.key in own:
            ends, source = _own_range(entry, own[entry.key], settings), _OWN_SOURCE
        elif entry.citation:
            ends, source = entry.citation.range, entry.citation.source
        else:
            continue
        if ends and ends.low < ends.high and settings.sweep.spread > 0:
            narrowed = _narrowed(ends, entry.value, settings.sweep.spread)
            drawn.append(DrawnSetting(entry.key, entry.family, entry.value, narrowed, source))
    return drawn


def sample(drawn: Sequence[DrawnSetting], count: int, settings: Settings) -> list[dict[str, Value]]:
    """Draws `count` sets of changes. A field moves alike in all entries of its catalogue."""
    draws: list[dict[str, Value]] = [{} for _ in range(count)]
    for one in drawn:
        peak = _peak(one.range, one.base)
        low, width = one.range.low, one.range.high - one.range.low
        shares = _quantiles(one.family, count, settings.sweep.seed)
        values = stats.triang.ppf(shares, (peak - low) / width, low, width)
        for changes, value in zip(draws, values, strict=True):
            changes[one.key] = _at(one.base, one.range, float(value))
    return [with_local_values(changes, settings) for changes in draws]


def _quantiles(family: str, count: int, seed: int) -> Floats:
    """Draws one share from each of `count` equal steps, whichever other settings are drawn."""
    random = np.random.default_rng([seed, zlib.crc32(family.encode())])
    return stats.qmc.LatinHypercube(1, rng=random).random(count)[:, 0]


def _peak(ends: Range, base: Value) -> float:
    return float(base) if is_number(base) and not ends.relative else 1.0


def _narrowed(ends: Range, base: Value, spread: float) -> Range:
    peak = _peak(ends, base)
    low, high = (float(f"{peak + spread * (end - peak):.10g}") for end in (ends.low, ends.high))
    return Range(low, high, ends.relative)


def _at(base: Value, ends: Range, drawn: float) -> Value:
    """Turns a drawn number into the setting's value, which may be a whole number or a list."""
    if isinstance(base, list):
        return [_at(item, ends, drawn) for item in base]
    if not is_number(base):
        return base
    value = base * drawn if ends.relative else drawn
    return round(value) if isinstance(base, int) else float(f"{value:.6g}")


def with_local_values(changes: Mapping[str, Value], settings: Settings) -> dict[str, Value]:
    """Adds each region's hours of supply, scaled by as much as the country's are changed."""
    own = flatten(settings)
    scaled: dict[str, Value] = {}
    for general, table in LOCAL_VALUES.items():
        drawn, base = changes.get(general), own[general]
        if is_number(drawn) and is_number(base) and base > 0:
            for key, hours in own.items():
                if key.startswith(f"{table}.") and is_number(hours):
                    scaled[key] = min(hours * drawn / base, HOURS_PER_DAY)
    return {**scaled, **changes}


def _own_ranges(table: Mapping[str, Value], prefix: str = "") -> Iterator[tuple[str, Value]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _own_ranges(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _own_range(entry: Setting, given: Value, settings: Settings) -> Range | None:
    """Checks a range from `sweep.ranges`. An empty one is shut."""
    if given == []:
        return None
    source = f"sweep.ranges.{entry.key}"
    numbers = [float(end) for end in given if is_number(end)] if isinstance(given, list) else []
    if len(numbers) != 2 or numbers != given or numbers[0] > numbers[1]:
        remedy = "Write [lowest, highest], or [] to keep the study's value"
        raise InputError(Problem(source, f"{shown(given)} is no range", remedy))
    if not (is_number(entry.value) or isinstance(entry.value, list)):
        cause = f"the setting is {shown(entry.value)}, which is no number"
        raise InputError(Problem(source, cause, "Try its values with --vary"))
    ends = Range(numbers[0], numbers[1], relative=isinstance(entry.value, list))
    if not ends.low <= (peak := _peak(ends, entry.value)) <= ends.high:
        own = "1, as a list's range is in factors" if ends.relative else f"{peak:g}"
        cause = f"the range leaves out the study's own value, {own}"
        raise InputError(Problem(source, cause, "Widen the range, or change the value too"))
    for end in (ends.low, ends.high):
        try:
            with_changes(settings, {entry.key: _at(entry.value, ends, end)})
        except InputError as error:
            raise error_at(source, error) from None
    return ends
