"""Reads roads."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.inputs.checks import plausibility, repeats
from lastpole.inputs.layers import status
from lastpole.inputs.parsing import geometry
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import read_table
from lastpole.inputs.tables import ROADS
from lastpole.inputs.vocabulary.status import CLOSED, PLANNED, PROPOSED

_SPEC = LayerSpec(
    {
        "wkt": POSITION_FIELDS["wkt"],
        "highway": "",
        "kind": "fclass class road_(class|type) type",
        "status": status.STATUS_HEADINGS,
    },
    shapes=(1,),
    layers="road|highway|street|track|^edges$",
    many_layers=True,
)
_AFFECTS_WITHIN_KM = 10.0
_NOT_BUILT = "^(?:proposed|construction|abandoned|razed|planned|platform)$"


def read_roads(log: FileLog) -> pd.DataFrame | None:
    """Reads ROADS, with their vertices as they are, so that junctions stay joined."""
    return read_table(log, _SPEC, _roads)


def _roads(rows: Rows) -> pd.DataFrame:
    shapes = geometry.shapes(rows)
    plausibility.leave_out_impossible(rows, shapes, _AFFECTS_WITHIN_KM)
    parts, owner = geometry.single_parts(shapes)
    lines = (shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)
    kind = rows.text("highway").fillna(rows.text("kind"))
    if rows.has("highway") and kind.notna().any():
        rows.leave_out(kind.isna().to_numpy(), "no highway tag")
    rows.leave_out(kind.str.contains(_NOT_BUILT).fillna(False).to_numpy(bool), "not a built road")
    status.leave_out_unused(rows, PLANNED, PROPOSED, CLOSED)
    rows.fault(np.bincount(owner[lines], minlength=rows.count) == 0, "not a line of any length")
    repeats.leave_out(rows, kind, shapes=shapes)
    lines &= rows.kept[owner]
    return ROADS.frame({"kind": kind.array[owner[lines]], "geometry": parts[lines]})
