"""Reads the layers of a GeoPackage as tables, through Arrow.

A table of points has `lon` and `lat`; any other with a geometry has shapely objects in `geometry`.
"""

from __future__ import annotations

import os
import sqlite3
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

import pandas as pd
import pyarrow as pa
import pyogrio
import shapely

from lastpole.common.schema import Bools
from lastpole.geometry import geo
from lastpole.inputs.tables import Bounds
from lastpole.publish.tables import POINT, Layer

GEOMETRY_COLUMN = "geom"

_SQL_TYPES = {
    "REAL": "float64",
    "INTEGER": "Int64",
    "BOOLEAN": "boolean",
    "TEXT": "string[pyarrow]",
}
_NULLABLE = {"int64": "Int64", "bool": "boolean"}


def read_layer(
    path: Path,
    name: str,
    layer: Layer,
    columns: Sequence[str] | None = None,
    *,
    equal: Mapping[str, int | str] | None = None,
    bounds: Bounds | None = None,
) -> pd.DataFrame:
    """Reads the rows that hold the values in `equal` and meet the `bounds`, in degrees.

    A layer that an older file lacks is empty, and a column that it lacks is NULL. Columns that
    the file has beyond the layer's own, such as those passed through from the input, are kept.
    """
    stored, equal = stored_columns(path, name), equal or {}
    known = {**stored, **{column: kind.dtype for column, kind in layer.columns.items()}}
    shapes = ["geometry"] if layer.geometry not in (None, POINT) else []
    wanted = [*{**layer.columns, **stored}, *shapes] if columns is None else list(columns)
    if unknown := {*wanted, *equal} - {*known, *shapes}:
        raise KeyError(f"{name} has no column {', '.join(sorted(unknown))}")
    if not stored or not equal.keys() <= stored.keys():
        return pd.DataFrame({column: _nulls(known.get(column, "object"), 0) for column in wanted})
    where = " AND ".join(f'"{column}" = {_literal(value)}' for column, value in equal.items())
    with for_pyogrio(path) as plain:
        _, table = pyogrio.read_arrow(
            plain,
            layer=name,
            columns=[column for column in stored if column in wanted or column in equal],
            read_geometry="geometry" in wanted or bounds is not None,
            where=where or None,
            bbox=None if bounds is None else tuple(bounds),
            return_fids=not stored.keys() & wanted,
        )

    def values(column: str) -> pd.Series:
        if column == "geometry":
            return pd.Series(shapely.from_wkb(table[GEOMETRY_COLUMN].to_numpy()), dtype=object)
        if column in stored:
            return _to_pandas(table[column], known[column])
        return _nulls(known[column], len(table))

    return pd.DataFrame({column: values(column) for column in wanted}, copy=False)


def stored_columns(path: Path, name: str) -> dict[str, str]:
    """Lists the dtype of each column that a file's layer has; none if it lacks the layer."""
    try:
        with closing(sqlite3.connect(read_only_uri(path.absolute()), uri=True)) as database:
            found = database.execute("SELECT name, type FROM pragma_table_info(?)", [name])
            kinds = {
                column: kind for column, kind in found if column not in ("fid", GEOMETRY_COLUMN)
            }
    except sqlite3.DatabaseError as error:
        raise OSError(str(error)) from error
    return {
        column: _SQL_TYPES.get(kind.partition("(")[0], "object") for column, kind in kinds.items()
    }


def read_only_uri(path: PurePath) -> str:
    """Returns the address by which SQLite reads an absolute path and never writes to it.

    SQLite refuses a host, as in `file://server/share`, so a network share's goes into the path.
    """
    text = path.as_posix()
    if text.startswith("//?/"):  # Windows' prefix for long paths
        text = text[4:].replace("UNC/", "//", 1) if text.startswith("//?/UNC/") else text[4:]
    rooted = text if text.startswith("/") else f"/{text}"
    return f"file://{quote(os.fsencode(rooted), safe='/:')}?mode=ro"


def has_position(table: pd.DataFrame) -> Bools:
    """Marks the rows whose `lon` and `lat` are a place on Earth; a rejected row's may not be."""
    return geo.on_earth(table["lon"], table["lat"])


@contextmanager
def for_pyogrio(path: Path) -> Iterator[Path]:
    """Yields a path that pyogrio opens as a plain file.

    Except after a drive letter, it reads a path as a web address: it takes what stands before a
    "!" for an archive, and drops what follows a ";".
    """
    path = path.absolute()
    if not {"!", ";"} & set(str(path)) or path.drive.endswith(":"):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        link = Path(folder, "result.gpkg")
        try:
            link.symlink_to(path)
        except OSError:  # Windows lets few users make links
            raise OSError('on a network share, its path may hold no "!" or ";"') from None
        yield link


def _to_pandas(values: pa.ChunkedArray, dtype: str) -> pd.Series:
    if dtype == "string[pyarrow]":
        return pd.Series(pd.arrays.ArrowStringArray(values))
    if dtype in _NULLABLE.values() or (dtype in _NULLABLE and values.null_count):
        nullable = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
        return values.to_pandas(types_mapper=nullable.get).astype(_NULLABLE.get(dtype, dtype))
    column = values.to_pandas()
    return column if dtype in ("object", column.dtype) else column.astype(dtype)


def _nulls(dtype: str, rows: int) -> pd.Series:
    kind = _NULLABLE.get(dtype, dtype) if rows else dtype
    return pd.Series(index=pd.RangeIndex(rows), dtype=kind)


def _literal(value: int | str) -> str:
    return "'" + value.replace("'", "''") + "'" if isinstance(value, str) else str(int(value))
