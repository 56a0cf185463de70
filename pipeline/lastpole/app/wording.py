"""Puts warnings and errors into the app's words, each with a link to what mends it."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from flask import g, url_for

from lastpole import messages
from lastpole.app import roles
from lastpole.app.scenarios import Scenario
from lastpole.common.notices import Notice
from lastpole.errors import LastpoleError, Problem
from lastpole.inputs.folder import role_of
from lastpole.settings.load import load_settings
from lastpole.settings.model import Settings
from lastpole.settings.schema import Setting, describe

_NOT_IN_THE_FORM = ("fetch.", "sweep.", "inputs.files")
_KEY = re.compile(r"`[\w.]+`|\b[A-Za-z]+(?:[._][a-z0-9]+)+\b")
_SCENARIO_FLAG = re.compile(r"`?--config (\w+)`?")
_described: dict[int, tuple[Settings, dict[str, Setting]]] = {}


@dataclass(frozen=True)
class Remark:
    """A warning or an error as a page shows it. `links` are labels with their addresses."""

    says: str
    advice: str
    tone: str
    links: tuple[tuple[str, str], ...] = ()


def form_settings(scenario: Scenario) -> dict[str, Setting]:
    """Describes the settings that the app lets a planner change, by key."""
    settings = scenario.settings()
    if (found := _described.get(id(settings))) is None:
        every = describe(settings, scenario.study.country.code)
        found = settings, {s.key: s for s in every if not s.key.startswith(_NOT_IN_THE_FORM)}
        if len(_described) > 32:
            _described.clear()
        _described[id(settings)] = found  # which keeps `settings` alive, and so its id its own
    return found[1]


@cache
def shipped_settings(code: str) -> dict[str, Setting]:
    """Describes a country's settings as lastpole ships them, each with its source and range."""
    return {setting.key: setting for setting in describe(load_settings(code), code)}


def labels(scenario: Scenario) -> dict[str, str]:
    """Names each setting as the form does; none while the scenario's config cannot be read."""
    known = g.setdefault("labels", {})  # a page asks many times
    if scenario not in known:
        known[scenario] = {}
        with suppress(LastpoleError):
            known[scenario] = {key: one.full_label for key, one in form_settings(scenario).items()}
    return known[scenario]


def own_name(file_name: str) -> str:
    """Takes off the role that the app put before a dropped file's name."""
    role, _, rest = file_name.partition(".")
    return rest if role in roles.LABELS and "." in rest.removesuffix(".gz") else file_name


def scenario_title(name: str) -> str:
    """Names a scenario that ships with lastpole."""
    return name.replace("_", " ").capitalize()


def in_plain_words(text: str, scenario: Scenario, near: str = "") -> str:
    """Replaces settings' keys by their labels, and shortens the study's paths.

    A text about the setting `near` may name those of the same table by their last part alone.
    """
    study, named, table = scenario.study, labels(scenario), near.rpartition(".")[0]
    for folder in (study.folder / "layers" / study.country.code, study.folder):
        text = text.replace(f"{folder}{os.sep}", "").replace(str(folder), "This study")
    for path in study.layers.glob("*.*.*"):
        text = text.replace(path.name, own_name(path.name))

    def label(found: re.Match[str]) -> str:
        key = found[0].strip("`")
        if key in named:
            return f"“{named[key]}”"
        sibling = f"{table}.{key.lower()}"
        return f"“{form_settings(scenario)[sibling].label}”" if sibling in named else key

    text = _SCENARIO_FLAG.sub(
        lambda found: f"the ready-made scenario “{scenario_title(found[1])}”", text
    )
    text = _KEY.sub(label, text)
    return text.replace("” = true", "” to Yes").replace("” = false", "” to No")


def of_notice(notice: Notice, scenario: Scenario, here: str | None = None) -> Remark:
    """Words a run's or a file's notice. It gets no link to the file that is shown `here`."""
    says, advice = (in_plain_words(f(notice), scenario) for f in (messages.says, messages.advice))
    role = notice.file or ("settlements" if notice.column else None)
    tone = "warning" if notice.is_warning else "note"
    return Remark(says, advice, tone, _links(scenario, notice.setting, role, here))


def of_problem(problem: Problem, scenario: Scenario) -> Remark:
    """Words the reason for a refusal."""
    source = Path(problem.source)
    role = role_of(source) if source.parent.name == scenario.study.country.code else None
    says = in_plain_words(f"{problem.source}: {problem.cause.rstrip('.')}.", scenario)
    advice = in_plain_words(f"{problem.remedy.rstrip('.')}.", scenario)
    return Remark(says, advice, "error", _links(scenario, problem.setting, role))


def _links(
    scenario: Scenario, key: str | None, role: str | None, here: str | None = None
) -> tuple[tuple[str, str], ...]:
    at: dict[str, Any] = {"study": scenario.study.name, "scenario": scenario.name}
    links, named = [], labels(scenario)
    if key and key.startswith("inputs.files."):
        role = key.split(".")[2]
    elif key and any(f"{other}.".startswith(f"{key}.") for other in named):
        label = f"Change “{named[key]}”" if key in named else "Change these assumptions"
        links.append((label, url_for("assumptions.page", **at, show=key, _anchor=key)))
    if role in roles.LABELS and role != here:
        has_it = role in scenario.study.layers_by_role()
        label = f"{'See' if has_it else 'Add'} the file of {roles.LABELS[role].lower()}"
        links.append((label, url_for("files.page", **at, _anchor=role if has_it else "add")))
    return tuple(links)
