"""Joins a table of settlements to their outlines in another file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import shapely

from lastpole.common.schema import Floats
from lastpole.inputs.layers.settlements.headings import SPEC
from lastpole.inputs.parsing import geometry
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec, name_key
from lastpole.inputs.parsing.file_log import FileLog, quoted
from lastpole.inputs.parsing.formats.table_reader import GEOMETRY
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import read_table

_KEY = "join"
_APART_DEGREES = 0.05  # from the middle of a place to the nearest of its outlines
_SPEC = LayerSpec(
    {**POSITION_FIELDS, "id": SPEC.fields["id"]}, shapes=(0, 2), layers=f"outline|{SPEC.layers}"
)


def read_outlines(log: FileLog) -> pd.Series | None:
    """Reads the shapes, by their key. Those with one key are one shape."""
    table = read_table(log, replace(joining(log, _SPEC, {}), needs_position=True), _outlines)
    if table is None:
        return None
    several = table["key"].duplicated(keep=False)
    joined = table[several].groupby("key")["shape"].agg(lambda s: shapely.union_all(s.to_numpy()))
    shapes = pd.concat([table[~several].set_index("key")["shape"], joined.astype(object)])
    log.total(f"{len(shapes):,} outlines.")
    return shapes


def joining(log: FileLog, spec: LayerSpec, copied: Mapping[str, str]) -> LayerSpec:
    """Makes a spec read the column to join by: this file's own, else the other file's."""
    options = log.settings.files or {}
    named = [
        log.options.join,
        *(options[r].join for r in ("settlements", "outlines") if r in options),
    ]
    heading = next(filter(None, named), None)
    return replace(
        spec, copied={**copied, _KEY: heading} if heading else copied, needs_position=False
    )


def join(rows: Rows, shapes: pd.Series) -> Floats:
    """Places the rows at their outlines, or else at their own position. Returns areas in m2."""
    keys = _keys(rows)
    found = shapes.reindex(keys.to_numpy(object, na_value=None)).to_numpy(object)
    matched = shapely.is_geometry(found)
    found[~matched] = None
    if not matched.any():
        cause = f"none of its keys, as {keys.iloc[0]}, is an outline's, as {shapes.index[0]}"
        raise rows.log.refusal(cause, f"Name the column that both share in {rows.log.key('join')}")
    if rows.has("wkt", "position", "lon") or GEOMETRY in rows.chunk:
        if not matched.all():
            others = rows.kept & ~matched
            rows.kept &= others
            geometry.positions(rows)
            rows.kept |= matched
            found[others] = (
                shapely.points(rows.lon, rows.lat)[others]
                if rows.shapes is None
                else rows.shapes[others]
            )
            rows.log.note("without_outline", count=others.sum(), words=quoted(keys[others]))
    else:
        rows.fault(~matched, "no outline has its key")
    if len(spare := shapes.index.difference(keys.dropna())):
        rows.log.caution(
            "spare_outlines", share=len(spare) / len(shapes), count=len(spare), words=quoted(spare)
        )
    found[~rows.kept] = None
    rows.shapes = found
    area_m2 = geometry.centres(rows, found)
    apart = shapely.distance(shapely.points(rows.lon, rows.lat), found) > _APART_DEGREES
    if apart.any():
        said: dict[str, Any] = {"words": quoted(keys[apart].unique()), "count": apart.sum()}
        rows.log.caution("outlines_apart", share=apart.mean(), setting=rows.log.key("join"), **said)
    return area_m2


def _outlines(rows: Rows) -> pd.DataFrame:
    shapes, keys = geometry.shapes(rows), _keys(rows)
    rows.fault(keys.isna().to_numpy(), "nothing to join it by")
    return pd.DataFrame({"key": keys.astype(object), "shape": shapes})[rows.kept]


def _keys(rows: Rows) -> pd.Series:
    """Reads the keys, so that 007, 7 and 7.0 are one, as are names in any letter case."""
    if not rows.has(_KEY, "id"):
        remedy = f"Name the column that both files share in {rows.log.key('join')}"
        raise rows.log.refusal("it has no id by which to join settlements and outlines", remedy)

    def key(text: str) -> str:
        number = re.fullmatch(r"0*(\d+?)(\.0+)?", text)
        return number[1] if number else text if re.fullmatch(r"[\d\W]+", text) else name_key(text)

    return rows.text(_KEY if rows.has(_KEY) else "id").map(key, na_action="ignore").astype("string")
