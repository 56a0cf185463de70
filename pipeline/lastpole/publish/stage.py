"""Writes a result's files."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from lastpole.publish import qgis
from lastpole.publish.brief import write_brief
from lastpole.publish.folder import staging
from lastpole.publish.geopackage import storage
from lastpole.publish.geopackage.handover import LARGE_CALLS, layer_writers
from lastpole.publish.report import write_report
from lastpole.publish.report.bidders_page import write_lots_page
from lastpole.publish.report.lot_sites import write_lot_sites
from lastpole.publish.result import Result
from lastpole.publish.workbook import prepare_workbook
from lastpole.runtime.pools import Pool

T = TypeVar("T")


def write(result: Result, folder: str | PathLike[str], pool: Pool | None = None) -> Path:
    """Writes the GeoPackage, QGIS project, documents and workbook, and returns the first's path.

    They replace the last result together. On OutputError that result is as it was. A `pool` takes
    some of the work.
    """
    path = Path(folder, f"{result.country.code}.gpkg")
    with staging(path.parent) as drafts:
        draft = drafts / path.name
        if pool is not None and pool.has_local_workers:
            _write_on_two_cores(result, draft, pool)
        else:
            for name in result:
                storage.write_layer(draft, name, result.layer(name), result.parts(name))
            storage.write_styles(draft, _write_documents(result, draft))
            draft.with_suffix(".xlsx").write_bytes(prepare_workbook(result)())
    result.written_to(path)
    return path


def _write_on_two_cores(result: Result, draft: Path, pool: Pool) -> None:
    """Leaves the layers and the workbook to a worker, and takes back what it has not begun."""
    in_turn = ThreadPoolExecutor(1)

    def queue(call: Callable[[], T]) -> Future[T]:
        return in_turn.submit(lambda: pool.delegate(call).result())

    with TemporaryDirectory(dir=draft.parent, ignore_cleanup_errors=True) as scratch:
        try:
            writers = layer_writers(result, draft, Path(scratch))
            layers = {call: queue(call) for call in islice(writers, LARGE_CALLS)}
            workbook = prepare_workbook(result)
            elsewhere = queue(workbook)
            layers |= {call: queue(call) for call in writers}
            styles = _write_documents(result, draft)
            content = workbook() if elsewhere.cancel() else None
            for written in reversed(layers.values()):  # from the last, so that they stay in turn
                written.cancel()
            for call, written in layers.items():
                call() if written.cancelled() else written.result()
            storage.write_styles(draft, styles)
            draft.with_suffix(".xlsx").write_bytes(content or elsewhere.result())
        finally:
            in_turn.shutdown(wait=False, cancel_futures=True)


def _write_documents(result: Result, draft: Path) -> dict[str, dict[str, str]]:
    """Writes the project, pages and brief beside a GeoPackage, and returns its styles."""
    styles = qgis.layer_styles(result)
    qgis.write_project(result, styles, draft.with_suffix(".qgz"))
    write_report(result, draft.with_suffix(".html"))
    write_lots_page(result, draft.with_name(f"{draft.stem}-lots.html"))
    write_lot_sites(result, draft.with_name(f"{draft.stem}-lot-sites.csv"))
    write_brief(result, draft.with_name(f"{draft.stem}-brief.docx"))
    return qgis.as_qml(styles)
