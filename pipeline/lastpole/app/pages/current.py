"""The study and scenario that a request is about, and the frame of steps round each page."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from flask import abort, current_app, g, jsonify, request

from lastpole.app.desk import Desk
from lastpole.app.readings import Reading
from lastpole.app.scenarios import Scenario, scenarios_of
from lastpole.app.status import Status, status_of
from lastpole.errors import InputError
from lastpole.inputs.parsing.file_log import PEOPLE_ROLES

Json = dict[str, object]


@dataclass(frozen=True)
class Frame:
    """What the bar of steps shows."""

    scenarios: list[Scenario]
    status: Status
    has_people: bool


def desk() -> Desk:
    """Returns what the app holds."""
    return current_app.config["DESK"]


def find_study_and_scenario() -> None:
    """Sets `g.study` and `g.scenario`. A name is looked up, and never joined to a path."""
    if g.study_name is None:
        return
    g.study = desk().studies.all().get(g.study_name) or abort(404, "There is no such study.")
    g.scenario = scenario_named(request.args.get("scenario", g.study.country.code))
    # Taken first, so that a page which shows a job as running always asks again.
    g.news, g.is_busy = desk().jobs.news, bool(desk().jobs.active(g.study))


def scenario_named(name: str) -> Scenario:
    """Finds one of the study's scenarios."""
    named = (scenario for scenario in scenarios_of(g.study) if scenario.name == name)
    return next(named, None) or abort(
        404, "This study has no such scenario. It may have been deleted."
    )


def require_confirmation(question: str, verb: str) -> None:
    """Ends the request with a question, unless the planner has already answered it."""
    if not request.form.get("confirmed"):
        abort(jsonify(ask=question, verb=verb))


def reading_for_page() -> Reading | None:
    """Reading can take long. So a page first opens without it, and its script then asks again."""
    readings = desk().readings
    return readings.of(g.study) if "X-Refresh" in request.headers else readings.ready(g.study)


def frame() -> Frame:
    """Finds how far the study has come."""
    if "frame" not in g:
        has_people = False
        with suppress(InputError):  # which the page itself shows
            has_people = any(role in PEOPLE_ROLES for role in g.study.layers_by_role())
        g.frame = Frame(scenarios_of(g.study), status_of(desk(), g.scenario), has_people)
    return g.frame
