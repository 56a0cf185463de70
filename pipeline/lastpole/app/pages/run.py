"""The Run page: starting and cancelling a run, and what its result says first."""

from __future__ import annotations

from functools import lru_cache

from flask import Blueprint, g, render_template, request, url_for

from lastpole.app.pages.current import Json, desk, frame
from lastpole.app.scenarios import Scenario
from lastpole.programme.headline import Headline, headline
from lastpole.publish import palette
from lastpole.viewer.open_results import READING, OpenResult

routes = Blueprint("run", __name__)


def start_run(scenario: Scenario) -> None:
    """Queues what `lastpole screen` does, having checked that it stays within the study."""
    study = scenario.study
    scenario.settings()
    study.layer_files()
    where = {"out": str(scenario.out), "region": study.region}
    desk().jobs.start(study, scenario.name, {"command": "screen", **scenario.arguments(), **where})


@routes.get("/run")
def page() -> str:
    """Shows the run under way, and the last result."""
    opened = frame().status.opened
    regions = opened.places.regions.categories if opened else ()
    plan = opened and _headline(opened)
    return render_template("run.html", plan=plan, regions=regions, palette=palette)


@routes.post("/run")
def start() -> Json:
    """Runs the scenario."""
    start_run(g.scenario)
    return {"go": url_for("run.page")}


@routes.post("/cancel")
def cancel() -> Json:
    """Ends a run or a download. The last result stays."""
    for job in desk().jobs.active(g.study):
        if job.name == request.form["job"]:
            desk().jobs.cancel(job)
    return {}


@routes.post("/region")
def region() -> Json:
    """Sets the region that every scenario plans."""
    g.study.set_region(request.form["region"])
    return {}


@lru_cache(maxsize=8)
def _headline(opened: OpenResult) -> Headline:
    with READING:
        return headline(opened.result)
