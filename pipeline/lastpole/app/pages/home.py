"""The list of studies, where one is started or deleted."""

from __future__ import annotations

import pycountry
from flask import Blueprint, g, render_template, request, url_for

from lastpole.app.pages.current import Json, desk, require_confirmation
from lastpole.app.pages.run import start_run
from lastpole.app.scenarios import Scenario, scenarios_of
from lastpole.app.status import status_of
from lastpole.common.spelling import plain_name
from lastpole.settings.countries import find_country

routes = Blueprint("home", __name__)
_STARTER_COUNTRY, _STARTER_TITLE = "NG", "Nigeria starter set"


@routes.get("/")
def page() -> str:
    """Shows the studies."""
    studies = desk().studies
    listed = [
        (status_of(desk(), Scenario.base(study)), len(scenarios_of(study)))
        for study in studies.all().values()
    ]
    countries = [find_country(country.alpha_2) for country in pycountry.countries]
    countries.sort(key=lambda country: plain_name(country.name))
    return render_template("home.html", studies=studies, listed=listed, countries=countries)


@routes.get("/news")
def news() -> Json:
    """Tells a page cheaply whether a job has anything new."""
    return {"news": desk().jobs.news}


@routes.post("/studies")
def start() -> Json:
    """Starts an empty study."""
    code, region = request.form["country"], request.form.get("region", "").strip()
    place = ", ".join(filter(None, [region, find_country(code).name]))
    study = desk().studies.start(request.form.get("title", "").strip() or place, code, region)
    return {"go": url_for("files.page", study=study.name)}


@routes.post("/starter")
def starter() -> Json:
    """Starts a study of the starter set, and runs it, so that there is something to see."""
    studies, title, number = desk().studies, _STARTER_TITLE, 1
    while (studies.folder / title).exists():
        title = f"{_STARTER_TITLE} {(number := number + 1)}"
    study = studies.start(title, _STARTER_COUNTRY, request.form.get("region", ""), starter=True)
    start_run(Scenario.base(study))
    return {"go": url_for("run.page", study=study.name)}


@routes.post("/study/<study>/delete")
def delete() -> Json:
    """Sets a study aside."""
    desk().jobs.refuse_if_active(g.study)
    moves = "With all its files and results, it moves to the folder “removed” beside your studies."
    require_confirmation(f"Delete {g.study.name}? {moves}", "Delete")
    desk().studies.remove(g.study)
    desk().jobs.forget(g.study)
    return {}
