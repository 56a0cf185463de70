"""Writes a result's files."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from lastpole.publish import qgis
from lastpole.publish.folder import staging
from lastpole.publish.geopackage import storage
from lastpole.publish.geopackage.two_writers import writing_layers
from lastpole.publish.report import write_report
from lastpole.publish.report.bidders_page import write_lots_page
from lastpole.publish.result import Result
from lastpole.publish.workbook import prepare_workbook
from lastpole.runtime.pools import Pool


def write(result: Result, folder: str | PathLike[str], pool: Pool | None = None) -> Path:
    """Writes the GeoPackage, QGIS project, pages and workbook, and returns the first one's path.

    They replace the last result together. On OutputError that result is as it was. A `pool` takes
    some of the work.
    """
    path = Path(folder, f"{result.country.code}.gpkg")
    with staging(path.parent) as drafts:
        draft = drafts / path.name
        workbook = prepare_workbook(result)
        if pool is not None:
            workbook = pool.delegate(workbook).result
        with writing_layers(result, draft, pool):
            styles = qgis.layer_styles(result)
            qgis.write_project(result, styles, draft.with_suffix(".qgz"))
            write_report(result, draft.with_suffix(".html"))
            write_lots_page(result, draft.with_name(f"{draft.stem}-lots.html"))
        storage.write_styles(draft, qgis.as_qml(styles))
        draft.with_suffix(".xlsx").write_bytes(workbook())
    result.written_to(path)
    return path
