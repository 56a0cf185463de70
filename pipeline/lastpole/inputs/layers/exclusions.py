"""Reads the areas that lines should avoid."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools
from lastpole.geometry.geo import Geometries
from lastpole.inputs.checks import repeats
from lastpole.inputs.parsing import geometry, values
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.parsing.sheets import read_table
from lastpole.inputs.tables import EXCLUSIONS
from lastpole.inputs.vocabulary.areas import AREAS, OTHER, WETLANDS
from lastpole.inputs.vocabulary.words import first_known

_SPEC = LayerSpec(
    {
        "wkt": POSITION_FIELDS["wkt"],
        "kind": "type fclass class natural desig_eng category "
        "water waterway landuse tipo nature categori[ae]",
        "name": "nom nome nombre",
        "cost_factor": "factor multiplier cost_multiplier",
    },
    shapes=(2,),
    layers="exclu|water|lake|park|protect|reserve|wetland|river|rivi[eè]re|lac|eau|parc|parque|agua|rio",
    many_layers=True,
    look_alikes={"cost|factor|penalty|forbid|cout": ("cost_factor",)},
)
_AFFECTS_WITHIN_KM = 10.0


def read_exclusions(log: FileLog) -> pd.DataFrame | None:
    """Reads EXCLUSIONS."""
    return read_table(log, _SPEC, _exclusions)


def _exclusions(rows: Rows) -> pd.DataFrame:
    shapes, factor = geometry.polygons(rows), np.full(rows.count, np.nan)
    if rows.has("cost_factor"):
        numbers = rows.parse("cost_factor")
        words = values.as_text(rows.column("cost_factor"))
        forbidden = values.matches(words, r"(?i)^(inf|infinity|forbid|forbidden|no.?go)$")
        factor = np.where(forbidden, np.inf, numbers.values)
        wrong = (numbers.unreadable & ~forbidden) | (factor < 1)
        rows.refuse_any("cost_factor", wrong, "is neither a factor of 1 or more nor 'forbidden'")
    kind = _kinds(rows)
    repeats.leave_out(rows, kind, factor, shapes=shapes)
    _warn_of_kinds(rows, kind, shapes, np.isnan(factor) & rows.kept)
    columns = {"kind": kind, "cost_factor": factor, "geometry": shapes}
    return EXCLUSIONS.frame({name: column[rows.kept] for name, column in columns.items()})


def _kinds(rows: Rows) -> pd.Series:
    """Reads each area's kind. Where it is blank, its layer or its name may say water or park."""
    layers = map(AREAS.meaning, rows.sheet.table.names)
    unsaid = np.full(rows.count, "", dtype=object)
    implied = pd.Series(first_known(unsaid, *layers, AREAS.meanings(rows.text("name"))))
    return rows.text("kind").fillna(implied.where(implied != ""))


def _warn_of_kinds(rows: Rows, kind: pd.Series, shapes: Geometries, unpriced: Bools) -> None:
    """Warns of the kinds whose factor the planner may not expect."""
    unknown = (AREAS.meanings(kind) == "") & (kind.fillna("").str.lower() != OTHER).to_numpy(bool)
    wet = WETLANDS.meanings(kind) != ""
    for among, code in ((unknown & unpriced, "unknown_areas"), (wet & unpriced, "wetlands")):
        near, setting = (shapes, _AFFECTS_WITHIN_KM), "routing.exclusion_factors"
        rows.caution(code, among, near=near, words=kind.fillna(""), setting=setting)
