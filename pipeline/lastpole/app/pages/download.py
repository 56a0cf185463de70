"""The Download page: a result's files. Each is sent to be saved, and never shown in the app."""

from __future__ import annotations

import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

from flask import Blueprint, Response, abort, g, render_template, send_file

routes = Blueprint("download", __name__)


@dataclass(frozen=True)
class Offer:
    """Something to download. Where it has several files, they are zipped."""

    title: str
    form: str
    purpose: str
    endings: tuple[str, ...]

    def files(self) -> list[Path]:
        """Lists those of its files that the scenario's result has."""
        paths = (g.study.path(g.scenario.out, g.study.country.code + end) for end in self.endings)
        return [path for path in paths if path.is_file()]


OFFERS = {
    "brief": Offer(
        "Brief for cabinet",
        "Word",
        "What is proposed, for whom, by when, at what cost, and who pays. You can edit it.",
        ("-brief.docx",),
    ),
    "report": Offer(
        "Report",
        "Web page",
        "The whole plan with its maps, charts, money and assumptions.",
        (".html",),
    ),
    "lots": Offer(
        "Tender lots",
        "Web page",
        "A page for bidders: the first lots, with their sites and bills of quantities.",
        ("-lots.html",),
    ),
    "sites": Offer(
        "Sites of every lot",
        "CSV",
        "Each lot's communities, with their ids and positions.",
        ("-lot-sites.csv",),
    ),
    "workbook": Offer(
        "Workbook", "Excel", "The totals, lots, years and money, with exact figures.", (".xlsx",)
    ),
    "gis": Offer(
        "GeoPackage and QGIS project",
        "Zip",
        "Every community, line and lot. Unzip both files into one folder, and open the project.",
        (".gpkg", ".qgz"),
    ),
}


@routes.get("/download")
def page() -> str:
    """Lists what the scenario's result has."""
    sizes = {key: sum(path.stat().st_size for path in one.files()) for key, one in OFFERS.items()}
    return render_template("download.html", offers=OFFERS, sizes=sizes)


@routes.get("/download/<key>")
def file(key: str) -> Response:
    """Sends one file, named for the study and scenario."""
    paths = OFFERS[key].files() if key in OFFERS else []
    if not paths:
        abort(404, "The result has no such file. Run the scenario.")
    name = g.study.name if g.scenario.is_base else f"{g.study.name} - {g.scenario.name}"
    if len(OFFERS[key].endings) == 1:
        name += OFFERS[key].endings[0]
        return send_file(paths[0], "application/octet-stream", True, name)
    packed = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for path in paths:
            archive.write(path, path.name)
    packed.seek(0)
    return send_file(packed, "application/zip", True, f"{name}.zip")
