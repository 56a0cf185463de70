"""Puts the pages together behind the guards on every write."""

from __future__ import annotations

from collections.abc import Collection
from datetime import datetime
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, g, render_template, request
from jinja2 import FileSystemLoader

from lastpole import __version__
from lastpole.app import roles, wording
from lastpole.app.desk import Desk
from lastpole.app.pages import assumptions, compare, download, files, home, places, run
from lastpole.app.pages.current import desk, find_study_and_scenario, frame
from lastpole.common import words
from lastpole.errors import LastpoleError, OutputError, Problem
from lastpole.viewer import page as viewer_page
from lastpole.viewer.guards import guarded_app
from lastpole.viewer.routes import map_data

_FOLDER = Path(__file__).parents[1]
_MOST_FORM_BYTES = 1_000_000
_READS = ("GET", "HEAD")


def build(own_desk: Desk, hosts: Collection[str]) -> Flask:
    """Builds the web application."""
    app = guarded_app(hosts)
    app.config.update(DESK=own_desk, MAX_CONTENT_LENGTH=_MOST_FORM_BYTES)
    _set_up_templates(app)
    viewer_page.add_static_files(app, _FOLDER / "static")
    app.url_value_preprocessor(_take_study_name)
    app.url_defaults(lambda endpoint, values: _keep_place(app, endpoint, values))
    for step in (_refuse_other_origins, _wait_for_other_writes, find_study_and_scenario):
        app.before_request(step)
    app.teardown_request(_let_others_write)
    app.register_error_handler(LastpoleError, _refused)
    app.register_error_handler(OSError, _unwritable)
    app.register_blueprint(home.routes)
    for page in (files, assumptions, run, places, compare, download):
        app.register_blueprint(page.routes, url_prefix="/study/<study>")
    results = map_data(lambda: desk().results(g.study))
    app.register_blueprint(results, url_prefix="/study/<study>/map")
    return app


def _set_up_templates(app: Flask) -> None:
    app.jinja_loader = FileSystemLoader([_FOLDER / "templates", viewer_page.TEMPLATES])
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(frame=frame, version=__version__, roles=roles, wording=wording)
    app.jinja_env.filters.update(
        rounded=words.rounded, usd=words.usd, share=words.share, listed=words.listed, when=_when
    )


def _when(moment: str) -> str:
    local = datetime.fromisoformat(moment).astimezone()
    return f"{local.day} {local:%b %Y at %H:%M}"


def _take_study_name(_: str | None, values: dict[str, Any] | None) -> None:
    g.study_name = values.pop("study", None) if values else None


def _keep_place(app: Flask, endpoint: str, values: dict[str, Any]) -> None:
    """A link stays in the study and scenario of its page, unless it names others."""
    if (
        "scenario" in g
        and "study" not in values
        and app.url_map.is_endpoint_expecting(endpoint, "study")
    ):
        values["study"] = g.study.name
        values.setdefault("scenario", g.scenario.name)


def _refuse_other_origins() -> None:
    """A write must come from the app's own page. Every browser names the origin of one."""
    if request.method not in _READS and request.origin != f"http://{request.host}":
        abort(403, "Only the app's own pages may change a study.")


def _wait_for_other_writes() -> None:
    if request.method == "POST":  # not an upload, which is slow and touches no other file
        g.writes = desk().writing.acquire()


def _let_others_write(_: BaseException | None) -> None:
    if g.pop("writes", False):
        desk().writing.release()


def _refused(error: LastpoleError) -> Response | tuple[str, int]:
    if request.method in _READS and request.blueprint != "map_data":
        return render_template("refused.html", problems=error.problems), 200
    text = wording.in_plain_words(str(error), g.scenario) if "scenario" in g else str(error)
    return Response(text, 422, mimetype="text/plain")


def _unwritable(error: OSError) -> Response | tuple[str, int]:
    remedy = "Check that the disk has room, and that no other program has the file open"
    cause = f"it cannot be read or written ({error.strerror})"
    return _refused(OutputError(Problem(error.filename or "The study", cause, remedy)))
