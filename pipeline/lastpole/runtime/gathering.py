"""Puts the partitions' results together again, holding one of them at a time."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import TypeVar

import numpy as np
import pandas as pd

from lastpole.common.schema import stack

T = TypeVar("T")
Notes = tuple[object, ...]


def gather(kind: type[T], parts: Iterable[T], index: pd.Index) -> T:
    """Joins dataclasses that between them hold each community of `index` once.

    Tables by community take the order of `index`, other tables are stacked, and notes are merged.
    """
    pieces: dict[str, _ByCommunity | list[pd.DataFrame | Notes]] = {}
    fields = dataclasses.fields(kind)  # type: ignore[arg-type]
    for part in parts:
        for field in fields:
            piece = getattr(part, field.name)
            if field.name not in pieces:
                by_community = isinstance(piece, pd.DataFrame) and piece.index.name == index.name
                pieces[field.name] = _ByCommunity(piece, index) if by_community else []
            pieces[field.name].append(piece)
    return kind(**{name: _joined(found) for name, found in pieces.items()})


def _joined(pieces: _ByCommunity | list[pd.DataFrame | Notes]) -> pd.DataFrame | Notes:
    if isinstance(pieces, _ByCommunity):
        return pieces.table()
    if isinstance(pieces[0], tuple):
        return tuple(note for notes in pieces for note in notes)  # `messages.ranked` drops repeats
    return stack(pieces)


class _ByCommunity:
    """Numbers go straight to their rows; text and optional counts wait, a column at a time."""

    def __init__(self, first: pd.DataFrame, index: pd.Index) -> None:
        self._index, self._rows = index, [np.empty(0, dtype=np.intp)]
        self._columns: dict[str, np.ndarray | list[pd.Series]] = {
            name: np.empty(len(index), dtype) if isinstance(dtype, np.dtype) else []
            for name, dtype in first.dtypes.items()
        }

    def append(self, piece: pd.DataFrame) -> None:
        self._rows.append(rows := self._index.get_indexer(piece.index))
        for name, column in self._columns.items():
            if isinstance(column, list):
                column.append(piece[name].copy())
            else:
                column[rows] = piece[name].to_numpy()

    def table(self) -> pd.DataFrame:
        rows = np.concatenate(self._rows)
        order = np.argsort(rows)
        if not np.array_equal(rows[order], np.arange(len(self._index))):
            raise ValueError("the partitions do not hold each community once")
        for name, column in self._columns.items():
            if isinstance(column, list):
                self._columns[name] = pd.concat(column, ignore_index=True).array.take(order)
                column.clear()
        return pd.DataFrame(self._columns, self._index, copy=False)
