"""The addresses of the map's data. Each only reads, and none takes a file's name."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from flask import Blueprint, Response, abort, current_app, request

from lastpole import messages
from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish import palette
from lastpole.publish.credits import credit_line
from lastpole.viewer import colouring, downloads, search, shapes
from lastpole.viewer.card import card
from lastpole.viewer.guards import BASE_MAP_HOST
from lastpole.viewer.open_results import READING, OpenResults
from lastpole.viewer.places import Filter
from lastpole.viewer.query import Query

Json = dict[str, object]
MOST_FOUND = 50
_NO_PAGE = (
    "This page cannot be made from the result's figures. "
    "If the result was changed in another program, run the study again."
)


def map_data(results: Callable[[], OpenResults]) -> Blueprint:
    """Builds the routes that answer the page's questions about the `results` of a request."""
    routes = Blueprint("map_data", __name__)

    @routes.get("/api/results")
    def listing() -> Json:
        return {"results": [(one.key, one.label) for one in results().sources.values()]}

    _add_map(routes, lambda: Query(results()))
    _add_communities(routes, lambda: Query(results()))
    return routes


def _add_map(routes: Blueprint, asked: Callable[[], Query]) -> None:
    @routes.get("/api/study")
    def study() -> Json:
        query = asked()
        result, places = query.result, query.places
        with READING:
            regions = shapes.regions(result)
        return {
            "key": query.shown.key,
            "run": query.shown.run,
            "title": result.title,
            "date": result.facts["date"],
            "modelled": result.modelled,
            "left_out": result.left_out,
            "notices": [(messages.for_analyst(one), one.is_warning) for one in result.notices],
            "credit": credit_line(result),
            "technologies": [(t, palette.LABELS[t], palette.COLOURS[t]) for t in TECHNOLOGIES],
            "colourings": list(colouring.TITLES.items()),
            "regions": places.regions.categories.tolist(),
            "lots": [int(lot) for lot in np.unique(places["lot_id"]) if not np.isnan(lot)],
            "bounds": places.bounds(np.ones(len(places), dtype=bool)),
            "outlines": regions,
            "base_map": BASE_MAP_HOST + "/{z}/{x}/{y}.png",
        }

    @routes.get("/api/totals")
    def totals() -> Json:
        query = asked()
        places, chosen, changes = query.places, query.chosen(), query.changes
        compared = changes and {
            "earlier": changes.earlier,
            "later": changes.later,
            "other": changes.other,
            "communities": int((chosen & changes.changed).sum()),
            "population": float(np.nansum(places["population"][chosen & changes.changed])),
            "absent": int((chosen & changes.absent).sum()),
        }
        return {**places.totals(chosen), "bounds": places.bounds(chosen), "changes": compared}

    @routes.get("/api/dots")
    def dots() -> Json:
        query = asked()
        classes = query.classes()
        found = shapes.dots(query.places, query.chosen(), classes, query.window())
        legend = list(zip(classes.labels, classes.colours, strict=True))
        return {**found, "legend": legend, "title": classes.title}

    @routes.get("/api/detail")
    def detail() -> Json:
        query = asked()
        keep = shapes.of_chosen(query.places, query.chosen(), query.ticked())
        with READING:
            return shapes.detail(query.result, query.window(), keep)

    @routes.get("/selection.<any(csv, kml):ending>")
    def download(ending: str) -> Response:
        query = asked()
        with READING:
            table = downloads.selection(query.result, query.chosen(), query.changes)
        credit = credit_line(query.result)
        if ending == "csv":
            text = downloads.as_csv(table, credit, request.args.get("decimal") == "comma")
            response = Response(text, mimetype="text/csv")
        else:
            text = downloads.as_kml(table, query.result.title, credit)
            response = Response(text, mimetype="application/vnd.google-earth.kml+xml")
        name = f"{query.result.country.code}-selection.{ending}"
        response.headers.set("Content-Disposition", "attachment", filename=name)
        return response


def _add_communities(routes: Blueprint, asked: Callable[[], Query]) -> None:
    def row_of(query: Query, community_id: int) -> int:
        if (row := query.places.row_of(community_id)) is None:
            abort(404, "This result has no such community.")
        return row

    @routes.get("/api/search")
    def found() -> Json:
        places = asked().places
        rows = search.find(places, request.args.get("name", ""))
        inside = rows[places.matching(Filter(request.args.get("region") or None))[rows]]
        return {
            "found": [places.identity(row) for row in inside[:MOST_FOUND]],
            "count": len(inside),
            "elsewhere": len(rows) - len(inside),
        }

    @routes.get("/api/community/<int:community_id>")
    def community(community_id: int) -> Json:
        query = asked()
        return card(query.shown, row_of(query, community_id), query.changes)

    @routes.get("/sheet/<int:community_id>")
    def sheet(community_id: int) -> str:
        from lastpole.explain import explain
        from lastpole.publish.report.sheet import sheet_html

        query = asked()
        row_of(query, community_id)
        with _making_a_page():
            return sheet_html(query.result, explain(query.result, community_id))

    @routes.get("/lot/<int:lot_id>")
    def lot(lot_id: int) -> str:
        from lastpole.publish.report.bidders_page import write_lot_page

        result = asked().result
        with _making_a_page(), tempfile.TemporaryDirectory() as folder:
            write_lot_page(result, lot_id, path := Path(folder, "lot.html"))
            return path.read_text(encoding="utf-8")


@contextmanager
def _making_a_page() -> Iterator[None]:
    """A page needs all of a place's figures, and any of them may have been emptied in QGIS."""
    try:
        with READING:
            yield
    except (ArithmeticError, LookupError, TypeError, ValueError):
        current_app.logger.warning("No page for %s", request.path, exc_info=True)
        abort(422, _NO_PAGE)
