"""The addresses of the viewer's data. Each only reads, and none takes a file's name."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd
from flask import Flask, Response, abort, request

from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish import palette
from lastpole.viewer import colouring, downloads, shapes
from lastpole.viewer.open_results import ABSENT, OpenResults
from lastpole.viewer.page import BASE_MAP_HOST, guarded_app
from lastpole.viewer.query import Query

Json = dict[str, object]


def data_app(results: OpenResults, hosts: Collection[str]) -> Flask:
    """Builds the web application that answers the page's questions about the results."""
    app = guarded_app(hosts)
    _add_map(app, results)
    _add_communities(app, results)
    return app


def _add_map(app: Flask, results: OpenResults) -> None:
    @app.get("/api/study")
    def study() -> Json:
        query = Query(results)
        places = query.places
        with results.lock:
            regions = shapes.regions(query.result)
        return {
            "results": results.labels(),
            "title": query.result.title,
            "modelled": query.result.modelled,
            "notes": query.result.notes,
            "technologies": [(t, palette.LABELS[t], palette.COLOURS[t]) for t in TECHNOLOGIES],
            "colourings": list(colouring.TITLES.items()),
            "regions": places.regions.categories.tolist(),
            "lots": [int(lot) for lot in np.unique(places["lot_id"]) if not np.isnan(lot)],
            "bounds": places.bounds(np.ones(len(places), dtype=bool)),
            "outlines": regions,
            "base_map": BASE_MAP_HOST + "/{z}/{x}/{y}.png",
        }

    @app.get("/api/totals")
    def totals() -> Json:
        query = Query(results)
        chosen = query.chosen()
        return {
            **query.places.totals(chosen),
            "bounds": query.places.bounds(chosen),
            "changes": query.changes(chosen),
        }

    @app.get("/api/dots")
    def dots() -> Json:
        query = Query(results)
        classes = query.classes()
        found = shapes.dots(query.places, query.chosen(), classes, query.window())
        return {**found, "legend": list(zip(classes.labels, classes.colours, strict=True))}

    @app.get("/api/detail")
    def detail() -> Json:
        query = Query(results)
        with results.lock:
            return shapes.detail(query.result, query.window())

    @app.get("/selection.<any(csv, kml):ending>")
    def download(ending: str) -> Response:
        query = Query(results)
        with results.lock:
            table = downloads.selection(query.result, query.places, query.chosen())
        if ending == "csv":
            response = Response(downloads.as_csv(table), mimetype="text/csv")
        else:
            kml = downloads.as_kml(table, query.result.title)
            response = Response(kml, mimetype="application/vnd.google-earth.kml+xml")
        name = f"{query.result.country.code}-selection.{ending}"
        response.headers.set("Content-Disposition", "attachment", filename=name)
        return response


def _add_communities(app: Flask, results: OpenResults) -> None:
    def row_of(query: Query, community_id: int) -> int:
        rows = np.flatnonzero(query.places["community_id"] == min(community_id, 2**53))
        if not len(rows):
            abort(404, "This result has no such community.")
        return int(rows[0])

    @app.get("/api/search")
    def search() -> Json:
        places = Query(results).places
        return {"found": [places.facts(row) for row in places.find(request.args.get("name", ""))]}

    @app.get("/api/community/<int:community_id>")
    def community(community_id: int) -> Json:
        query = Query(results)
        row, before = row_of(query, community_id), query.technology_before()
        with results.lock:
            stored = query.result.select("communities", community_id=community_id).iloc[0]
        wanted = ("reason", "lcoe_grid", "lcoe_mini_grid", "lcoe_stand_alone")
        return {
            **query.places.facts(row),
            **{name: None if pd.isna(stored[name]) else stored[name] for name in wanted},
            "before": None
            if before is None or before[row] == ABSENT
            else TECHNOLOGIES[before[row]],
        }

    @app.get("/sheet/<int:community_id>")
    def sheet(community_id: int) -> str:
        from lastpole.explain import explain
        from lastpole.publish.report.sheet import sheet_html

        query = Query(results)
        row_of(query, community_id)
        with results.lock:
            return sheet_html(query.result, explain(query.result, community_id))
