"""The viewer's page, with its scripts and styles. It imports none of the pipeline."""

from __future__ import annotations

import importlib.util
from collections.abc import Collection
from pathlib import Path

from flask import Flask, Response, abort, render_template

from lastpole.viewer.guards import guarded_app

TEMPLATES = Path(__file__).with_name("templates")
# Stated here, since Windows takes these types from a registry that other programs rewrite.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}


def page_app(hosts: Collection[str]) -> Flask:
    """Builds the web application that serves the page alone."""
    app = guarded_app(hosts, __name__)
    add_static_files(app)

    @app.get("/")
    def page() -> str:
        return render_template("view.html")

    return app


def add_static_files(app: Flask, *more_folders: Path) -> None:
    """Serves the viewer's scripts and styles, and those of more folders, under /static/."""
    folders = (Path(__file__).with_name("static"), *more_folders)
    own = (file for folder in folders for file in folder.iterdir() if file.suffix in _MEDIA_TYPES)
    files = {file.name: file for file in (*own, *_map_library())}

    @app.get("/static/<name>")
    def static(name: str) -> Response:
        if name not in files:
            abort(404)
        return Response(files[name].read_bytes(), mimetype=_MEDIA_TYPES[files[name].suffix])


def _map_library() -> list[Path]:
    """Finds MapLibre GL JS in the `maplibre` package, whose Python part is not needed."""
    package = importlib.util.find_spec("maplibre")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the viewer needs the package maplibre")
    folder = Path(package.origin).with_name("srcjs")
    return [folder / "maplibre-gl.js", folder / "maplibre-gl.css"]
