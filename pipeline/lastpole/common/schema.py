"""Typed tables: each stage declares the columns that it returns, once.

The same declaration checks the stage's output, names the fields in QGIS and the workbook, and
generates the column reference.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass
from typing import Any, TypeGuard

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Quantity = float | Floats  # one number, or an array of them

HOURS_PER_YEAR = 8760
DAYS_PER_YEAR = 365
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_TEXT = "string[pyarrow]"


@dataclass(frozen=True)
class Column:
    """One column. `label` is the heading that people see, with the unit; `meaning` a sentence."""

    dtype: str
    label: str
    meaning: str


def real(label: str, meaning: str) -> Column:
    """Declares a quantity; NaN where it does not apply."""
    return Column("float64", label, meaning)


def whole(label: str, meaning: str, *, optional: bool = False) -> Column:
    """Declares a count or an id; `optional` allows NULL."""
    return Column("Int64" if optional else "int64", label, meaning)


def text(label: str, meaning: str) -> Column:
    """Declares text; NULL where it does not apply."""
    return Column(_TEXT, label, meaning)


def flag(label: str, meaning: str) -> Column:
    """Declares a yes or no."""
    return Column("bool", label, meaning)


def shape(meaning: str) -> Column:
    """Declares shapely geometries in longitude and latitude; None where there is none."""
    return Column("object", "Geometry", meaning)


def packed_shape(meaning: str) -> Column:
    """Declares geometries as `wkb` packs them, for a table that is saved and read many times."""
    return Column("binary[pyarrow]", "Geometry", meaning)


class Table(Mapping[str, Column]):
    """The columns of one table, in order."""

    def __init__(self, **columns: Column) -> None:
        self._columns = columns

    def __getitem__(self, name: str) -> Column:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def frame(
        self, data: Mapping[str, object] | pd.DataFrame, index: pd.Index | None = None
    ) -> pd.DataFrame:
        """Builds exactly these columns, typed. Values are taken by position; scalars are repeated.

        A missing column is a KeyError. `index` defaults to that of a DataFrame, else to 0..n-1.
        """
        if index is None and isinstance(data, pd.DataFrame):
            index = data.index
        columns = {name: data[name] for name in self}
        if index is None:
            index = pd.RangeIndex(max(len(v) for v in columns.values() if _is_column(v)))
        typed = {name: _typed(columns[name], self[name].dtype, index) for name in self}
        return pd.DataFrame(typed, index, copy=False)

    def blank(self, index: pd.Index | ArrayLike = ()) -> pd.DataFrame:
        """Builds a table of NULLs, with 0 and False where a column allows no NULL."""
        nothing = {"int64": 0, "bool": False, "float64": np.nan}
        return self.frame({name: nothing.get(self[name].dtype) for name in self}, pd.Index(index))


def stack(tables: Sequence[pd.DataFrame], *, keep_index: bool = False) -> pd.DataFrame:
    """Puts one or more tables with the same columns beneath each other. Any may be empty."""
    return pd.concat([t for t in tables if len(t)] or tables[:1], ignore_index=not keep_index)


def first_text(best: pd.Series, *others: pd.Series) -> pd.Series:
    """Fills the NULLs of a column of text from each of the others in turn, by position.

    `fillna` would make a Python object of every value.
    """
    texts = (pa.array(column.array, pa.large_string()) for column in (best, *others))
    return pd.Series(pd.arrays.ArrowStringArray(pc.coalesce(*texts)), best.index, dtype=_TEXT)


def _is_column(values: object) -> TypeGuard[Sized]:
    return values is not None and not np.isscalar(values)


def _typed(values: object, dtype: str, index: pd.Index) -> pd.Series | np.ndarray:
    if dtype in ("float64", "int64", "bool") and isinstance(values, np.ndarray | pd.Series):
        plain = isinstance(values.dtype, np.dtype) and values.dtype == dtype
        if plain and values.shape == (len(index),):
            return np.asarray(values)  # most columns, and far quicker than building a Series
    if isinstance(values, pd.Series):
        values = values.array
    if not _is_column(values):
        if dtype == _TEXT:
            repeated = pa.repeat(pa.scalar(values, pa.large_string(), from_pandas=True), len(index))
            return pd.Series(pd.arrays.ArrowStringArray(repeated), index=index, dtype=dtype)
        one = pd.Series([values], dtype=dtype).array
        return pd.Series(one.take(np.zeros(len(index), dtype=np.intp)), index=index, dtype=dtype)
    return pd.Series(values, index=index, dtype=dtype, copy=False)
