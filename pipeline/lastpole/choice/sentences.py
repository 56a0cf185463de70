"""Fills in sentences for a whole table, a column at a time."""

from __future__ import annotations

from collections.abc import Mapping
from string import Formatter

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lastpole.common.schema import Bools, Floats, Ints

Fields = Mapping[str, pa.Array]  # text as Arrow arrays, and numbers as NumPy arrays


def write(cases: list[tuple[Bools, str]], fields: Fields) -> pd.arrays.ArrowStringArray:
    """Gives each row the sentence of the first case that holds. The last must always hold.

    A sentence names `fields` in braces: `{name}` for text, `{name:2}` for a number with 2 decimals.
    """
    chosen = np.select([holds for holds, _ in cases], list(range(len(cases))))
    rows = [np.flatnonzero(chosen == case) for case in range(len(cases))]
    parts = [_fill(text, fields, at) for (_, text), at in zip(cases, rows, strict=True)]
    sentences = pa.concat_arrays(parts).take(np.argsort(np.concatenate(rows)))
    return pd.arrays.ArrowStringArray(sentences)


def _fill(template: str, fields: Fields, rows: Ints) -> pa.Array:
    pieces: list[pa.Array | str] = [pa.repeat("", len(rows))]
    for literal, name, decimals, _ in Formatter().parse(template):
        pieces.append(literal)
        if name and decimals:
            pieces.append(_number(fields[name][rows], int(decimals)))
        elif name:
            pieces.append(fields[name].take(rows).cast(pa.string()))
    return pc.binary_join_element_wise(*pieces, "")


def _number(values: Floats, decimals: int) -> pa.Array:
    units, rest = np.divmod(np.rint(values * 10**decimals).astype(np.int64), 10**decimals)
    whole = pa.array(units).cast(pa.string())
    if not decimals:
        return whole
    fraction = pc.utf8_lpad(pa.array(rest).cast(pa.string()), decimals, "0")
    return pc.binary_join_element_wise(whole, fraction, ".")
