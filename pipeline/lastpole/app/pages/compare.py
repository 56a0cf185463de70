"""The Scenarios page: copying, running and deleting them, and their figures side by side."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import pandas as pd
from flask import Blueprint, g, render_template, request, url_for

from lastpole.app import wording
from lastpole.app.fields import Field
from lastpole.app.pages.current import Json, desk, require_confirmation, scenario_named
from lastpole.app.pages.run import start_run
from lastpole.app.scenarios import Scenario, ready_made_scenarios, scenarios_of
from lastpole.app.small_map import PlanPicture, plan_pictures
from lastpole.app.status import status_of
from lastpole.common import words
from lastpole.publish import palette
from lastpole.publish.credits import credit_line
from lastpole.settings.load import flatten
from lastpole.viewer.open_results import READING, OpenResult

routes = Blueprint("scenarios", __name__)
Rows = list[tuple[str, list[str]]]
_WRITERS: dict[str, Callable[[float], str]] = {"usd": words.usd, "share": words.share}


@routes.get("/scenarios")
def page() -> str:
    """Lists the scenarios, and compares those that have results."""
    statuses = [status_of(desk(), scenario) for scenario in scenarios_of(g.study)]
    done = tuple(status.opened for status in statuses if status.opened)
    return render_template(
        "scenarios.html",
        statuses=statuses,
        done=[status for status in statuses if status.opened],
        figures=_figures(done) if len(done) > 1 else [],
        differences=_differences(done) if len(done) > 1 else [],
        pictures=_pictures(done) if len(done) > 1 else [],
        credit=credit_line(done[0].result) if done else "",
        palette=palette,
        ready_made=ready_made_scenarios(),
    )


@routes.post("/scenarios")
def copy() -> Json:
    """Makes a scenario from another, and opens its assumptions."""
    form = request.form
    new = scenario_named(form["from"]).copy(form["name"], form.get("ready_made", ""))
    return {"go": url_for("assumptions.page", scenario=new.name)}


@routes.post("/scenarios/run")
def run() -> Json:
    """Runs the scenarios that are named, one after another."""
    for name in request.form.getlist("name"):
        start_run(scenario_named(name))
    return {}


@routes.post("/scenarios/delete")
def delete() -> Json:
    """Sets a scenario and its result aside."""
    scenario = scenario_named(request.form["name"])
    desk().jobs.refuse_if_active(g.study)
    moves = "Its settings and its result move to the study's folder “removed”."
    require_confirmation(f"Delete {scenario.label}? {moves}", "Delete")
    scenario.remove()
    desk().jobs.forget(g.study, scenario.name)
    return {"go": url_for("scenarios.page", scenario=None)} if scenario == g.scenario else {}


@lru_cache(maxsize=2)
def _figures(done: tuple[OpenResult, ...]) -> Rows:
    from lastpole.compare import side_by_side

    names = [f"result {number}" for number in range(len(done))]
    with READING:
        figures = side_by_side([one.result for one in done], names).figures
    return [
        (row["label"].replace("  ", "\u2003"), [_written(row[name], row["kind"]) for name in names])
        for row in figures.to_dict("records")
    ]


@lru_cache(maxsize=2)
def _pictures(done: tuple[OpenResult, ...]) -> list[PlanPicture]:
    return plan_pictures([one.places for one in done], g.study.country.code)


def _written(value: float, kind: str) -> str:
    return "" if pd.isna(value) else _WRITERS.get(kind, words.rounded)(value)


def _differences(done: tuple[OpenResult, ...]) -> Rows:
    """Lists the settings in which the results differ, in the form's words and units."""
    values = [flatten(one.result.settings) for one in done]
    fields = map(Field, wording.form_settings(Scenario.base(g.study)).values())
    rows = (
        (
            field.setting.full_label,
            [field.for_reading(one.get(field.setting.key)) for one in values],
        )
        for field in fields
    )
    return [(label, texts) for label, texts in rows if len(set(texts)) > 1]
