"""Packs simple shapes as well-known binary, with no shapely object for each."""

from __future__ import annotations

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from lastpole.common.schema import Bools, Floats

_HEAD = [("little_endian", "u1"), ("type", "<u4")]
_POINT = np.dtype([*_HEAD, ("x", "<f8"), ("y", "<f8")])
_STRAIGHT_LINE = np.dtype([*_HEAD, ("vertices", "<u4"), ("ends", "<f8", (2, 2))])


def points(lon: Floats, lat: Floats, missing: Bools) -> pa.Array:
    """Packs points; those that are `missing` become NULL."""
    records = np.ones(len(lon), dtype=_POINT)
    records["x"], records["y"] = lon, lat
    return _binary(records, missing)


def straight_lines(ends: Floats) -> pd.arrays.ArrowExtensionArray:
    """Packs lines, given as (line, end, lon and lat), as a column."""
    records = np.ones(len(ends), dtype=_STRAIGHT_LINE)
    records["type"], records["vertices"], records["ends"] = 2, 2, ends
    return pd.arrays.ArrowExtensionArray(_binary(records).cast(pa.binary()))


def pack(shapes: pd.Series) -> pa.Array:
    """Packs a column of shapely objects, unless it is packed already."""
    if shapes.dtype == object:
        return pa.array(shapely.to_wkb(shapes.to_numpy(), output_dimension=2), pa.binary())
    return pa.array(shapes)


def unpacked(table: pd.DataFrame) -> pd.DataFrame:
    """Returns a table with shapely objects in its `geometry`, if it has that column."""
    if "geometry" not in table or table["geometry"].dtype == object:
        return table
    return table.assign(geometry=shapely.from_wkb(table["geometry"].to_numpy(na_value=None)))


def _binary(records: np.ndarray, missing: Bools | None = None) -> pa.Array:
    return pa.array(records.view(f"S{records.itemsize}"), pa.binary(records.itemsize), missing)
