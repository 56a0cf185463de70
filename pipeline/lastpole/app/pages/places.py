"""The Map page, which is the viewer's, and the corrections that are made from its cards."""

from __future__ import annotations

import json
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
from flask import Blueprint, abort, g, render_template, request, url_for

from lastpole.app import uploads
from lastpole.app.pages.current import Json, desk, frame, reading_for_page, require_confirmation
from lastpole.app.status import status_of
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.errors import InputError, Problem
from lastpole.inputs import corrections_file
from lastpole.publish import palette
from lastpole.screening.pins import pins
from lastpole.viewer.open_results import READING, OpenResult

routes = Blueprint("places", __name__)
ROLE = "corrections"
_KINDS = {name: palette.LABELS[name] for name in (GRID_EXTENSION, MINI_GRID, STAND_ALONE)}
_CHOICES = {
    "technology": _KINDS,
    "electrified": {"yes": "Yes", "no": "No"},
    "supplied_by": {"grid": "The grid", MINI_GRID: "A mini-grid", STAND_ALONE: "Home systems"},
}
_TEXTS = ("name", "note", *_CHOICES)
_FIELDS = {
    **{"name": "Name", "lat": "Latitude", "lon": "Longitude"},
    **{
        name: label.partition(" (")[0] if name in _CHOICES else label
        for name, label in corrections_file.FIELDS.items()
    },
}


@routes.get("/map/")
def map_page() -> str:
    """Shows the viewer, once any scenario has a result."""
    statuses = [status_of(desk(), scenario) for scenario in frame().scenarios]
    return render_template(
        "map.html",
        has_results=any(status.opened for status in statuses),
        stale=[status for status in statuses if status.changed],
        first_result=g.scenario.name,
    )


@routes.get("/corrections")
def page() -> str:
    """Lists the corrections, below the form for a place if one is named."""
    place, named = _place() if "community" in request.args else (None, {})
    rows = _rows()
    reading = reading_for_page() if rows else None
    files = reading.inspection.files if reading else ()
    return render_template(
        "corrections.html",
        place=place,
        is_part="part" in named,
        earlier=next((row for row in rows if named and _names(row, named)), {}),
        rows=[(row, _name_of(row)) for row in rows],
        is_unread=bool(rows) and reading is None,
        file=next((file for file in files if file.role == ROLE), None),
        fields=_FIELDS,
        choices=_CHOICES,
        palette=palette,
    )


@routes.post("/corrections")
def save() -> Json:
    """Writes the correction of a place on the map, or adds a place."""
    desk().jobs.refuse_if_active(g.study)
    typed = {name: _typed(name) for name in _FIELDS if name in request.form}
    if "community" in request.args:
        action = "remove" if request.form.get("action") else None
        if not action and not any(typed[name] for name in typed.keys() - {"note"}):
            abort(422, "Give at least one new value.")
        row = {**typed, "action": action, **_place()[1]}
    else:
        row = {**typed, "action": "add"}
    corrections_file.write_rows(_folder(), [row])
    return {"go": url_for("places.page")}


@routes.post("/corrections/pin")
def pin() -> Json:
    """Does what `lastpole pin` does, for one lot."""
    desk().jobs.refuse_if_active(g.study)
    opened = frame().status.opened or abort(409, "Run the scenario first.")
    with READING:
        rows = pins(opened.result, [request.form.get("lot", 0, type=int)])
    corrections_file.write_rows(_folder(), rows)
    return {"go": url_for("places.page")}


@routes.post("/corrections/delete")
def delete() -> Json:
    """Takes one correction back."""
    desk().jobs.refuse_if_active(g.study)
    require_confirmation(
        "Delete this correction? The place goes back to its source data.", "Delete"
    )
    corrections_file.remove_rows(_folder(), [json.loads(request.form["row"])])
    if not _rows():
        g.study.set_aside(uploads.files_of(g.study, ROLE))
    return {}


def _typed(name: str) -> str | None:
    """Reads a field of the form. The browser sends every number with a decimal point."""
    text = request.form[name].strip()
    if text and name not in _TEXTS and not re.fullmatch(r"-?\d*\.?\d+", text):
        abort(422, f"{_FIELDS[name]}: give a number.")
    # A spreadsheet would run a cell that begins so.
    return text.lstrip("=+-@ ") or None if name in _TEXTS else text or None


def _folder() -> Path:
    g.study.layer_files()  # which refuses a link that leads out of the study
    g.study.layers.mkdir(parents=True, exist_ok=True)
    return g.study.layers


def _rows() -> list[dict[str, str]]:
    return corrections_file.read_rows(_folder()) if uploads.files_of(g.study, ROLE) else []


def _names(row: dict[str, str], named: dict[str, Any]) -> bool:
    """Tells whether a row is about the place that has these naming cells."""
    cells = {"part": "", "source_id": "", **named}
    return all(row.get(key, "") == str(value).removesuffix(".0") for key, value in cells.items())


def _name_of(row: dict[str, str]) -> str:
    """Finds what the planner calls a row's place, since the row may give only an id or position."""
    opened, name = frame().status.opened, row.get("name")
    if opened and not name:
        name = _names_by_cells(opened).get(row.get("source_id") or (row.get("lon"), row.get("lat")))
    where = f"id {row['source_id']}" if row.get("source_id") else ""
    where = where or (f"{row.get('lat')}, {row['lon']}" if row.get("lon") else "")
    return f"{name or 'Place'} ({where})" if where else str(name)


@lru_cache(maxsize=1)
def _names_by_cells(opened: OpenResult) -> dict[object, str]:
    with READING:
        table = opened.result.table("communities", ["source_id", "name", "lon", "lat"])
    table = table.dropna(subset="name")
    positions = zip(*(table[axis].round(6).astype(str) for axis in ("lon", "lat")), strict=True)
    keys = [*table["source_id"].fillna(""), *positions]
    return dict(zip(keys, table["name"].tolist() * 2, strict=True))


def _place() -> tuple[dict[str, Any], dict[str, Any]]:
    """Reads the community in the address, from the very run whose map showed it, and its naming."""
    opened, number = frame().status.opened, request.args.get("community", 0, type=int)
    if not opened or request.args.get("run") != opened.run or opened.places.row_of(number) is None:
        remedy = "Choose the place on the map again"
        raise InputError(Problem(g.scenario.label, "it has been run again since", remedy))
    with READING:
        row = opened.result.select("communities", community_id=number).iloc[0]
        place = {name: None if pd.isna(value) else value for name, value in row.items()}
        source_id = place["source_id"]
        twins = opened.result.select("communities", source_id=source_id) if source_id else None
    is_shared = twins is not None and twins["parent_id"].isna().sum() > 1
    named = corrections_file.naming(place, by_position=is_shared)
    if (
        "source_id" in named
    ):  # that is the whole row of the planner's table, with its outlying homes
        with READING:
            outlying = opened.result.select("communities", parent_id=number)
        place |= {
            name: (place[name] or 0) + outlying[name].sum() for name in ("population", "households")
        }
    return place, named
