"""Writes tables into a GeoPackage, through Arrow and GDAL.

A table of points has `lon` and `lat`; any other with a geometry has a `geometry` column.
"""

from __future__ import annotations

import sqlite3
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from lastpole.geometry import geo, wkb
from lastpole.publish.geopackage.reading import GEOMETRY_COLUMN, for_pyogrio, has_position
from lastpole.publish.tables import POINT, Layer

_BATCH_ROWS = 65_536
# SQLite need not wait for the disk, as a draft is flushed before it moves into place.
_DRAFT_OPTIONS = {
    "OGR_SQLITE_SYNCHRONOUS": False,
    "OGR_SQLITE_PRAGMA": "page_size=16384",
}
_OPTIONS_LOCK = threading.RLock()  # GDAL's options are global
_ARROW_TYPES = {
    "float64": pa.float64(),
    "int64": pa.int64(),
    "Int64": pa.int64(),
    "bool": pa.bool_(),
    "boolean": pa.bool_(),
    "string[pyarrow]": pa.string(),
    "object": pa.binary(),
}

_STYLE_TABLE = """
CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256),
    f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256),
    styleName TEXT(30), styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT,
    owner TEXT(30), ui TEXT(30),
    update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now'))
);
INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)
VALUES ('layer_styles', 'attributes', 'layer_styles', 0);
"""
_STYLE_ROW = """
INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column,
    styleName, styleQML, styleSLD, useAsDefault, description, owner)
VALUES ('', '', :layer, :geometry, :name, :qml, '', :default, :name, '')
"""


def write_layer(path: Path, name: str, layer: Layer, parts: Iterable[pd.DataFrame]) -> None:
    """Adds a layer, holding one of its parts at a time. Raises OSError if the disk refuses."""
    write_batches(path, name, layer, as_batches(layer, parts))


def arrow_schema(layer: Layer) -> pa.Schema:
    """Returns the fields of a layer's batches. Geometry is well-known binary."""
    fields = {column: _ARROW_TYPES[kind.dtype] for column, kind in layer.columns.items()}
    return pa.schema(fields | ({GEOMETRY_COLUMN: pa.binary()} if layer.geometry else {}))


def as_batches(layer: Layer, parts: Iterable[pd.DataFrame]) -> Iterator[pa.RecordBatch]:
    """Converts a layer's parts to Arrow, a few rows at a time."""
    schema = arrow_schema(layer)
    for part in parts:
        for start in range(0, len(part), _BATCH_ROWS):
            yield from _to_arrow(part.iloc[start : start + _BATCH_ROWS], layer, schema).to_batches()


def write_batches(path: Path, name: str, layer: Layer, batches: Iterable[pa.RecordBatch]) -> None:
    """Adds a layer from what `as_batches` made. Raises OSError if the disk refuses."""
    interruptions: list[BaseException] = []
    sizes: list[int] = []

    def counted() -> Iterator[pa.RecordBatch]:
        try:
            for batch in batches:
                sizes.append(len(batch))
                yield batch
        except GeneratorExit:
            raise
        except BaseException as error:  # GDAL would report it as a failure of its own
            interruptions.append(error)

    try:
        with for_pyogrio(path) as plain, _as_a_draft():
            pyogrio.write_arrow(
                pa.RecordBatchReader.from_batches(arrow_schema(layer), counted()),
                plain,
                layer=name,
                driver="GPKG",
                geometry_name=GEOMETRY_COLUMN if layer.geometry else None,
                geometry_type=layer.geometry,
                crs=geo.CRS if layer.geometry else None,
                dataset_options={"VERSION": "1.2"},
                layer_options={"DESCRIPTION": layer.about},
            )
    except (DataLayerError, DataSourceError) as error:
        raise OSError(str(error).rsplit("failed: ", 1)[-1]) from error
    if interruptions:
        raise interruptions[0]
    _confirm(path, name, layer, sum(sizes))


def write_styles(path: Path, styles: Mapping[str, Mapping[str, str]]) -> None:
    """Adds QGIS styles, as QML by layer and style name. A layer's first is its default."""
    with opened(path) as database:
        database.executescript(_STYLE_TABLE)
        spatial = dict(
            database.execute("SELECT table_name, column_name FROM gpkg_geometry_columns")
        )
        for layer, named in styles.items():
            geometry = spatial.get(layer, "")
            for place, (name, qml) in enumerate(named.items()):
                row = {"layer": layer, "name": name, "qml": qml, "default": place == 0}
                database.execute(_STYLE_ROW, row | {"geometry": geometry})


@contextmanager
def _as_a_draft() -> Iterator[None]:
    with _OPTIONS_LOCK:
        before = {option: pyogrio.get_gdal_config_option(option) for option in _DRAFT_OPTIONS}
        pyogrio.set_gdal_config_options(_DRAFT_OPTIONS)
        try:
            yield
        finally:
            pyogrio.set_gdal_config_options(before)


@contextmanager
def opened(path: Path) -> Iterator[sqlite3.Connection]:
    """Opens a draft for one transaction. Raises OSError if SQLite fails."""
    try:
        with closing(sqlite3.connect(path)) as database, database:
            database.executescript("PRAGMA synchronous = OFF")
            yield database
    except sqlite3.DatabaseError as error:
        raise OSError(str(error)) from error


def _confirm(path: Path, name: str, layer: Layer, rows: int) -> None:
    """Checks that a layer is whole: on a full disk, GDAL's last steps fail in silence."""
    with opened(path) as database:
        (last,) = database.execute(f"SELECT coalesce(max(fid), 0) FROM {name}").fetchone()
        index = f"rtree_{name}_{GEOMETRY_COLUMN}"
        indexed = database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [index]).fetchall()
    if last != rows or (layer.geometry and not indexed):
        raise OSError(f"the layer {name} was left unfinished")


def _to_arrow(rows: pd.DataFrame, layer: Layer, schema: pa.Schema) -> pa.Table:
    arrays = [pa.array(rows[column].values, from_pandas=True) for column in layer.columns]
    if layer.geometry == POINT:
        arrays.append(wkb.points(rows["lon"], rows["lat"], ~has_position(rows)))
    elif layer.geometry:
        arrays.append(wkb.pack(rows["geometry"]))
    return pa.table(arrays, names=schema.names).cast(schema)
