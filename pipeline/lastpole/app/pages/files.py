"""The Files page: taking files in, and seeing and changing how each is read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flask import Blueprint, abort, g, render_template, request

from lastpole.app import roles, uploads
from lastpole.app.config_file import Key, Values
from lastpole.app.jobs import FETCH
from lastpole.app.pages.current import Json, desk, reading_for_page, require_confirmation
from lastpole.app.scenarios import Scenario
from lastpole.app.small_map import small_map
from lastpole.settings.sections.inputs import FileOptions

if TYPE_CHECKING:
    from lastpole.inputs.inspection import FileReading

routes = Blueprint("files", __name__)


@routes.get("/files")
def page() -> str:
    """Shows each file as it will be read."""
    study, base = g.study, Scenario.base(g.study)
    fetch = desk().jobs.last(study, FETCH)
    return render_template(
        "files.html",
        reading=None if fetch and fetch.is_active else reading_for_page(),
        waiting=uploads.waiting(study),
        taken={role for role in roles.LABELS if uploads.files_of(study, role)},
        options=base.settings().inputs.files or {},
        meanings=base.settings().inputs.meanings.model_dump(),
        fetch=fetch,
        limits=uploads,
        small_map=small_map,
    )


@routes.put("/files/upload")
def upload() -> Json:
    """Receives one file, as the request's whole body."""
    length = request.content_length or 0
    request.max_content_length = length  # `receive` has the limit
    uploads.receive(g.study, request.args["name"], request.stream, length)
    return {}


@routes.post("/files/use")
def use() -> Json:
    """Makes a waiting file a layer. How the layer's earlier file was read is forgotten."""
    file, role = _waiting(), _role()
    desk().jobs.refuse_if_active(g.study)
    if replaces := uploads.files_of(g.study, role):
        require_confirmation(
            f"Replace {replaces[0].name}? It moves to the study's folder “removed”, "
            "and your choices for its columns are cleared.",
            "Replace",
        )
    uploads.use_as(g.study, file, role, keep="keep" in request.form)
    if replaces:
        _change({("inputs", "files", role): None})
    return {}


@routes.post("/files/discard")
def discard() -> Json:
    """Sets a waiting file aside."""
    file = _waiting()
    require_confirmation(f"Remove {file.name}? It moves to the study's folder “removed”.", "Remove")
    g.study.set_aside(file.parts)
    return {}


@routes.post("/files/remove")
def remove() -> Json:
    """Sets a layer's files aside."""
    role = _role()
    desk().jobs.refuse_if_active(g.study)
    question = f"Remove the file of {roles.LABELS[role].lower()}?"
    require_confirmation(f"{question} It moves to the study's folder “removed”.", "Remove")
    g.study.set_aside(uploads.files_of(g.study, role))
    _change({("inputs", "files", role): None})
    return {}


@routes.post("/files/fetch")
def fetch() -> Json:
    """Starts to download the public layers that the study lacks."""
    study, base = g.study, Scenario.base(g.study)
    desk().jobs.refuse_if_active(study)
    base.settings()
    study.path(study.layers, ".downloads")
    asked = {"buildings": "buildings" in request.form, "region": study.region}
    desk().jobs.start(study, FETCH, {"command": "fetch", **base.arguments(), **asked})
    return {}


@routes.post("/files/column")
def column() -> Json:
    """Says which field a column holds, or with no field that it is not to be used."""
    file, heading, field = _file(), request.form["heading"], request.form["field"]
    found = next((one for one in file.columns if one.heading == heading), None)
    if found is None or (field and field not in file.fields):
        abort(409, "The file has changed. Look at its columns again.")
    by_role = Scenario.base(g.study).settings().inputs.files or {}
    options = next((by_role[role] for role in by_role if role == file.role), FileOptions())
    ignored = [one for one in options.ignore or () if one != heading]
    named = options.columns or {}
    earlier = {name for name in named if named[name] == heading} | set(filter(None, [found.field]))
    values: dict[Key, object] = {("columns", name): "" for name in earlier}
    values |= {("units", name): None for name in (*earlier, field)}
    values |= {("columns", field): heading} if field else {}
    values["ignore",] = (ignored if field else [*ignored, heading]) or None
    _change({("inputs", "files", file.role, *key): value for key, value in values.items()})
    return {}


@routes.post("/files/option")
def option() -> Json:
    """Sets one rule of reading: a unit, a word's meaning, a sheet. `entry` is a key within it."""
    form = request.form
    if not form["setting"].startswith("inputs."):
        abort(400, "This is no rule for reading files.")
    key = (*form["setting"].split("."), *form.getlist("entry"))
    _change({key: form.get("value", "").strip() or None})
    return {}


def _change(values: Values) -> None:
    """All scenarios share the files, so the rules for reading them go into the base case."""
    Scenario.base(g.study).change(values)


def _role() -> str:
    if (role := request.form.get("role")) not in roles.LABELS:
        abort(400, "Choose what this file holds.")
    return role


def _waiting() -> uploads.Waiting:
    named = (file for file in uploads.waiting(g.study) if file.key == request.form["file"])
    return next(named, None) or abort(409, "This file is no longer waiting.")


def _file() -> FileReading:
    files = desk().readings.of(g.study).inspection.files
    return next((f for f in files if f.role == _role()), None) or abort(409, "This file has gone.")
