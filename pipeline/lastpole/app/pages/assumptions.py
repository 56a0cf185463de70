"""The Assumptions page: the settings as a form, made from their schema."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from flask import Blueprint, g, render_template, request

from lastpole.app import wording
from lastpole.app.fields import Field
from lastpole.app.pages.current import Json
from lastpole.app.scenarios import Scenario
from lastpole.common.spelling import plain_name
from lastpole.errors import InputError
from lastpole.settings.load import LOCAL_VALUES
from lastpole.settings.schema import Setting

routes = Blueprint("assumptions", __name__)
MOST_FOUND = 40
# The basic settings by what a planner thinks of together. The last takes any that is not named.
_TOPICS = {
    "The grid": ("grid",),
    "Homes and demand": ("communities", "demand"),
    "Mini-grids and home systems": ("pv", "battery", "diesel", "mini_grid", "home_systems"),
    "Tariffs and funding": ("finance", "financing", "business"),
    "Pace and budget": ("rollout",),
    "Documents and currency": (),
}


@routes.get("/assumptions")
def page() -> str:
    """Shows the basic settings, or else those that a search finds."""
    settings, own = wording.form_settings(g.scenario), g.scenario.own_keys()
    typed, shown = request.args.get("find", "").strip(), request.args.get("show", "")
    groups: dict[str, list[Setting]] = {topic: [] for topic in _TOPICS}
    found = _search(settings.values(), typed)
    for setting in [] if typed else settings.values():
        if setting.basic:
            section = setting.key.partition(".")[0]
            topics = (topic for topic, sections in _TOPICS.items() if section in sections)
            groups[next(topics, list(_TOPICS)[-1])].append(setting)
        elif f"{setting.key}.".startswith(f"{shown}.") or _is_own(setting, own):
            groups.setdefault("Other settings", []).append(setting)
    groups["Settings found"] = found[:MOST_FOUND]
    fields = {topic: [Field(one) for one in group] for topic, group in groups.items() if group}
    return render_template(
        "assumptions.html",
        groups=fields,
        shipped=wording.shipped_settings(g.study.country.code),
        own=own,
        local={
            key: sum(k.startswith(f"{table}.") for k in settings)
            for key, table in LOCAL_VALUES.items()
        },
        typed=typed,
        found=len(found),
        all=len(settings),
    )


@routes.post("/assumptions")
def save() -> Json:
    """Saves the fields that can be saved, and says what is wrong with each of the rest.

    Each comes with the `value` typed, or None to take it out, and what it `was` on that page.
    """
    settings = wording.form_settings(g.scenario)
    values: dict[str, object] = {}
    errors: dict[str, str] = {}
    for key, asked in request.get_json().items():
        if key not in settings:
            errors[key] = "This is no setting of this scenario."
            continue
        field = Field(settings[key])
        if field.text not in (asked["was"], asked["value"]):
            now = field.for_reading(field.setting.value)
            errors[key] = f"It was changed elsewhere, to {now}. Press Enter to save yours instead."
            continue
        try:
            values[key] = None if asked["value"] is None else field.parse(asked["value"])
        except ValueError as error:
            errors[key] = str(error)
    errors |= _save(g.scenario, values, settings)
    after = wording.form_settings(g.scenario)
    for key in values.keys() - errors.keys():
        if request.get_json()[key]["value"] == "" and key in after and after[key].value:
            errors[key] = "It cannot be empty here, since the base case or the country sets it."
    current = {key: Field(after[key]).text if key in after else "" for key in request.get_json()}
    return {"errors": errors, "current": current}


def _save(
    scenario: Scenario, values: dict[str, object], settings: Mapping[str, Setting]
) -> dict[str, str]:
    """Tries all together, since two settings may be valid only as a pair; then without the bad."""
    errors: dict[str, str] = {}
    while left := {key: value for key, value in values.items() if key not in errors}:
        try:
            scenario.change({tuple(key.split(".")): value for key, value in left.items()})
            break
        except InputError as error:
            problem = error.problems[0]
            at_fault = f"{problem.setting}."
            near = [k for k in left if at_fault.startswith(f"{k}.") or k.startswith(at_fault)]
            for key in near or left:
                why = Field(settings[key]).worded(problem)
                errors[key] = wording.in_plain_words(why, scenario, near=key)
    return errors


def _is_own(setting: Setting, own: set[str]) -> bool:
    return setting.key in own and not setting.key.startswith("inputs.meanings")


def _search(settings: Iterable[Setting], typed: str) -> list[Setting]:
    """Finds the settings that have every word: basic ones first, then those named by them."""
    wanted = plain_name(typed).split()

    def has_all(*texts: str) -> bool:
        text = plain_name(" ".join(texts))
        return bool(wanted) and all(word in text for word in wanted)

    found = [one for one in settings if has_all(one.key, *one.group, one.label, one.meaning)]
    return sorted(
        found, key=lambda one: (not one.basic, len(one.group), not has_all(one.full_label))
    )
