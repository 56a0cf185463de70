"""Loads settings.

Later sources win: the defaults, the table of countries, the country's file, configs, overrides.
"""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Mapping
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from lastpole.errors import InputError, Problem
from lastpole.settings import files
from lastpole.settings.base import Section, Value
from lastpole.settings.countries import TABLE, country_figures, find_country
from lastpole.settings.files import Configs, Tree
from lastpole.settings.model import Settings

# A setting, and the table of local values that would otherwise hide a change to it.
LOCAL_VALUES = {"grid.hours_per_day": "grid.hours_by_region"}


def load_settings(
    country: str | None = None,
    config: Configs = None,
    overrides: Mapping[str, object] | None = None,
) -> Settings:
    """Loads a study's settings. `overrides` has dotted keys, such as `finance.discount_rate`.

    `config` is a file or a scenario's name, or several, of which later ones win. The first release
    had no table of countries, so its scenario leaves that out.
    """
    code = find_country(country).code if country else None
    above = files.study_files(code, config)
    old_defaults = any(map(files.is_of_first_release, above))
    figures = country_figures(code).values() if code and not old_defaults else ()
    published = {key: figure.value for figure in figures for key in figure.keys}
    return _validate(
        [
            *(source for file in files.default_files() for source in _read(file, code)),
            (str(TABLE), _nest(published)),
            *(source for file in above for source in _read(file, code)),
            ("--set", _nest(overrides or {})),
        ]
    )


def stored_settings(recorded: Mapping[str, Value]) -> Settings:
    """Rebuilds a stored result's settings. One that it lacks behaves as in the first release."""
    return load_settings(config=files.FIRST_RELEASE, overrides=recorded)


def with_changes(settings: Settings, changes: Mapping[str, object]) -> Settings:
    """Returns a checked copy, with some dotted keys changed."""
    return _validate([("settings", settings.model_dump()), ("--set", _nest(changes))])


def flatten(settings: Section) -> dict[str, Value]:
    """Returns every setting by its dotted key, in the form that `load_settings` takes."""
    return dict(leaves(settings.model_dump(mode="json")))


def of_a_study(settings: Settings) -> dict[str, Value]:
    """Returns those of `flatten` that a result can depend on."""
    return {k: v for k, v in flatten(settings).items() if not k.startswith(("fetch.", "sweep."))}


def _read(path: Path, code: str | None) -> Iterator[tuple[str, Tree]]:
    """Yields a file's general values, and then those that it holds for this country."""
    tree = files.plain_values(files.read_toml(path))
    tree.pop(files.BUILDS_ON, None)
    national = tree.pop(files.BY_COUNTRY, {})
    if not (isinstance(national, dict) and all(isinstance(v, dict) for v in national.values())):
        remedy = f"Write [{files.BY_COUNTRY}.TZ] above the settings for Tanzania"
        raise InputError(Problem(path, f"{files.BY_COUNTRY} holds no table of countries", remedy))
    yield str(path), tree
    for name, values in national.items():
        if find_country(name).code == code:
            yield str(path), values


def _nest(dotted: Mapping[str, object]) -> Tree:
    tree: Tree = {}
    for key, value in dotted.items():
        *tables, name = key.split(".")
        branch: Tree = {name: value}
        for table in reversed(tables):
            branch = {table: branch}
        tree = _merge(tree, branch)
    return tree


def _merge(base: Tree, changes: Tree) -> Tree:
    merged = dict(base)
    for name, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(name), dict)
        merged[name] = _merge(base[name], value) if both_tables else value
    return merged


def leaves(tree: Tree, prefix: str = "") -> Iterator[tuple[str, Value]]:
    """Yields each value of nested tables with its dotted key."""
    for name, value in tree.items():
        if isinstance(value, dict) and value and not any("." in inner for inner in value):
            yield from leaves(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def _without_superseded(tree: Tree, changes: Tree) -> Tree:
    """Empties the local values of earlier sources, where a later one sets the general value."""
    for general, local in LOCAL_VALUES.items():
        (section, name), local_name = general.split("."), local.partition(".")[2]
        earlier, later = tree.get(section), changes.get(section)
        is_set = isinstance(later, dict) and name in later
        if is_set and isinstance(earlier, dict) and local_name in earlier:
            tree = {**tree, section: {**earlier, local_name: {}}}
    return tree


def _validate(sources: list[tuple[str, Tree]]) -> Settings:
    tree: Tree = {}
    for _, changes in sources:
        tree = _merge(_without_superseded(tree, changes), changes)
    try:
        settings = Settings.model_validate(tree)
    except ValidationError as error:
        problems = dict.fromkeys(_explain(found, sources) for found in error.errors())
        raise InputError(*problems) from None
    typed = flatten(settings)
    misread = [
        ErrorDetails(type="number", loc=tuple(key.split(".")), input=value, msg="it takes a number")
        for key, value in leaves(tree)
        if isinstance(value, bool) and not isinstance(typed.get(key, value), bool)
    ]
    if misread:
        raise InputError(*(_explain(found, sources) for found in misread))
    return settings


def _explain(error: ErrorDetails, sources: list[tuple[str, Tree]]) -> Problem:
    """Names the setting, and the last source that touched it or else the table that it lies in."""
    path = [str(name) for name in error["loc"]]
    key = ".".join(path)
    keys = [[name for name, _ in leaves(tree)] for _, tree in sources]
    at = next(
        (
            number
            for depth in range(len(path), 0, -1)
            for number in reversed(range(len(sources)))
            if any(_overlap(name, ".".join(path[:depth])) for name in keys[number])
        ),
        len(sources) - 1,
    )
    source, earlier = sources[at][0], [name for names in keys[:at] for name in names]
    unknown = key if error["type"] == "extra_forbidden" else None
    if error["type"] == "missing":
        table = ".".join(path[:-1])
        spellings = {name.lower(): name for name in earlier if not _overlap(name, table)}
        if not any(_overlap(name, table.lower()) for name in spellings):
            return Problem(source, f"{key} has no value", _for_new_entry(table, earlier), key)
        unknown = table
    if unknown:
        typed = next((name for name in keys[at] if _overlap(name, unknown)), unknown)
        close = difflib.get_close_matches(typed.lower(), earlier, n=1)
        remedy = f"Correct it, perhaps to {close[0]}" if close else "See docs/settings.md"
        if typed.endswith(f".{files.BUILDS_ON}"):
            remedy = f"Move {files.BUILDS_ON} to the top of the file, above the first [table]"
        return Problem(source, f"{typed} is not a setting", remedy, typed)
    value, rule = error["input"], error["msg"].removeprefix("Value error, ")
    limit = error.get("ctx", {}).get("le") or error.get("ctx", {}).get("lt")
    remedy = "Correct the value; docs/settings.md gives its meaning"
    if limit and limit <= 1 and isinstance(value, int | float) and 1 <= value <= 100 * limit:
        remedy = f"It is a share, so write {value / 100:g} for {value:g}%"
    # A union adds the name of each of its types to the path.
    key = next((name for name in keys[at] if f"{key}.".startswith(f"{name}.")), key)
    subject = key if isinstance(value, dict) else f"{key} = {value!r}"
    return Problem(source, f"{subject} is impossible: {rule[0].lower()}{rule[1:]}", remedy, key)


def _for_new_entry(table: str, earlier: list[str]) -> str:
    """Advises on a catalogue's entry that lacks a value: it is new, or its name is mistyped."""
    entries = {name.rpartition(".")[0] for name in earlier}
    close = difflib.get_close_matches(table, entries - {table}, n=1, cutoff=0.85)
    if close and table not in entries:
        return f"Give it one if {table} is a new entry, or correct that, perhaps to {close[0]}"
    return "Give it one"


def _overlap(one: str, other: str) -> bool:
    return f"{one}.".startswith(f"{other}.") or f"{other}.".startswith(f"{one}.")
