"""Writes a result's GeoPackage on two cores.

SQLite allows one writer to a file. So a worker writes some layers into the draft, this process
writes the others into a second file, and SQLite then copies those across, which is far quicker.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa

from lastpole.publish.geopackage import storage
from lastpole.publish.result import Result
from lastpole.publish.tables import Layer
from lastpole.runtime.pools import Pool
from lastpole.runtime.workspace import ROWS_WORTH_PROCESSES

_WORKERS_LAYERS = ("communities", "mini_grids", "bill", "lv_lines")  # about half the work


@contextmanager
def writing_layers(result: Result, path: Path, pool: Pool | None) -> Iterator[None]:
    """Writes every layer. A worker starts before the block, and the file is whole after it."""
    if pool is None or not _worth_sharing(result, pool):
        yield
        for name in result:
            storage.write_layer(path, name, result.layer(name), result.parts(name))
        return
    with TemporaryDirectory(dir=path.parent.absolute(), ignore_cleanup_errors=True) as scratch:
        layers = {name: result.layer(name) for name in _WORKERS_LAYERS}
        for name, layer in layers.items():
            with pa.ipc.new_stream(Path(scratch, name), storage.arrow_schema(layer)) as file:
                for batch in storage.as_batches(layer, result.parts(name)):
                    file.write(batch)
        worker = pool.delegate(_write_staged, path.absolute(), Path(scratch), layers)
        yield
        others = Path(scratch, path.name)
        for name in result:
            if name not in layers:
                storage.write_layer(others, name, result.layer(name), result.parts(name))
        worker.result()
        _copy_layers(others, path)


def _worth_sharing(result: Result, pool: Pool) -> bool:
    places = result.table("communities", ["households", "mapped"])
    rows = len(places) + int(places["households"][places["mapped"]].sum())
    return rows >= ROWS_WORTH_PROCESSES and pool.width > 1 and pool.shares_disk and _has_rtree()


def _has_rtree() -> bool:
    """Tells whether Python's own SQLite can make a spatial index, as nearly all can."""
    with closing(sqlite3.connect(":memory:")) as database:
        return ("ENABLE_RTREE",) in database.execute("PRAGMA compile_options").fetchall()


def _write_staged(path: Path, folder: Path, layers: Mapping[str, Layer]) -> None:
    path.unlink(missing_ok=True)  # what a killed worker had written
    for name, layer in layers.items():
        with pa.OSFile(str(folder / name)) as file:
            storage.write_batches(path, name, layer, pa.ipc.open_stream(file))


def _copy_layers(source: Path, path: Path) -> None:
    """Adds one GeoPackage's layers to another, with their indexes, triggers and entries."""
    with storage.opened(path) as database:
        database.execute("ATTACH ? AS source", [str(source)])
        shared = {name for (name,) in database.execute("SELECT name FROM main.sqlite_master")}
        listed = (
            "SELECT type, name, sql FROM source.sqlite_master WHERE sql NOT NULL ORDER BY rowid"
        )
        objects = database.execute(listed).fetchall()
        indexes = {name: sql for _, name, sql in objects if sql.startswith("CREATE VIRTUAL")}
        for sql in indexes.values():
            database.execute(sql)
        for kind, name, sql in objects:
            if kind != "table" or name in indexes or name == "sqlite_sequence":
                continue
            if name.rpartition("_")[0] in indexes:  # one of the three tables that hold an index
                database.execute(f'DELETE FROM main."{name}"')
            elif name not in shared:
                database.execute(sql)
            insert = "INSERT OR IGNORE" if name in shared else "INSERT"
            database.execute(f'{insert} INTO main."{name}" SELECT * FROM source."{name}"')
        for kind, name, sql in objects:  # last, as the triggers call functions that only GDAL has
            if kind != "table" and name not in shared:
                database.execute(sql)
