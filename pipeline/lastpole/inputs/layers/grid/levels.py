"""Reads each grid feature's voltage and level, and says where the level is assumed."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats
from lastpole.geometry.geo import Geometries
from lastpole.inputs.layers.grid.assets import REACH_KM
from lastpole.inputs.parsing import voltage
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.vocabulary.assets import HIGH_TENSION, LEVEL_IN_NAME, LEVELS, LOW_TENSION
from lastpole.inputs.vocabulary.words import Texts, first_known
from lastpole.settings.sections.inputs import Voltage

_NAMED_KV = r"(?i)(?<![\d.])((?:\d{1,3}/)*\d{1,3}(?:[.,]\d+)?[ _]?kv)(?!a)"
_HIGHEST_KV = 1200
_SPEAK_PORTUGUESE_OR_SPANISH = (
    *("AO", "BR", "CV", "GW", "MZ", "PT", "ST", "TL", "AR", "BO", "CL", "CO", "CR", "CU", "DO"),
    *("EC", "ES", "GQ", "GT", "HN", "MX", "NI", "PA", "PE", "PR", "PY", "SV", "UY", "VE"),
)


def read_levels(rows: Rows, is_line: Bools, shapes: Geometries) -> tuple[Floats, Texts]:
    """Reads the highest voltage in kV, and the level: MV if any voltage that it has is medium."""
    settings = rows.log.settings.voltage
    codes, texts = pd.factorize(_voltage_texts(rows))
    carried = voltage.kilovolts(list(texts), rows.heading("voltage") if rows.has("voltage") else "")
    highest = np.array([max(voltages, default=np.nan) for voltages in carried])[codes]
    if rows.has("voltage"):
        rows.fault(highest > _HIGHEST_KV, "the voltage is impossible in V and in kV", "voltage")
    level = np.array([_level(voltages, settings) for voltages in carried], dtype=object)[codes]
    shown = pd.Series(texts[codes]).where(level != "")
    for words, meaning in _level_words(rows):
        shown = shown.fillna(words.where((level == "") & (meaning != "")))
        level = first_known(level, meaning)
    _assume(rows, level, is_line, shapes)
    shown = shown.fillna(rows.text("voltage")).fillna(rows.text("level"))
    treated = pd.Series(level).str.upper().to_numpy()
    rows.log.tally("Voltage", shown[rows.kept], treated[rows.kept])
    return highest, level


def _level(voltages_kv: list[float], settings: Voltage) -> str:
    if any(settings.mv_above_kv < kv <= settings.mv_up_to_kv for kv in voltages_kv):
        return "mv"
    return "" if not voltages_kv else "hv" if max(voltages_kv) > settings.mv_up_to_kv else "lv"


def _voltage_texts(rows: Rows) -> pd.Series:
    """Reads the voltage column, else such as "33 kV" among the feature's words or its folders'."""
    texts = rows.text("voltage")
    for field in ("level", "kind", "name", "remarks", "folder"):
        if rows.has(field):
            texts = texts.fillna(rows.text(field).str.extract(_NAMED_KV)[0])
    # "LV line" in a folder "33 kV scheme" is low voltage.
    own_level = first_known(*(meaning for _, meaning in _level_words(rows, folders=False))) != ""
    for folder in rows.sheet.table.names:
        if found := re.search(_NAMED_KV, folder):
            return texts.fillna(found[1]).mask(own_level & texts.isna(), "")
        if LEVEL_IN_NAME.meaning(folder):
            break
    return texts.fillna("")


def _level_words(rows: Rows, *, folders: bool = True) -> list[tuple[pd.Series, Texts]]:
    """Lists the texts that may name a level, best first, each with what it says."""
    stated = [rows.text(field) for field in ("voltage", "level", "kind")]
    names = [rows.text("name").where(rows.text("power").isna())]
    if folders:
        around = (pd.Series(name, index=names[0].index) for name in rows.sheet.table.names)
        names += [rows.text("folder"), *around]
    return [
        *((words, rows.meanings(words, LEVELS)) for words in stated),
        *((words, rows.meanings(words, LEVEL_IN_NAME)) for words in names),
    ]


def _settle_low_tension(rows: Rows, level: Texts, is_line: Bools, shapes: Geometries) -> None:
    """Reads LT: "low tension" in English, but a transmission line in Portuguese and Spanish."""
    if not (called_so := level == LOW_TENSION).any():
        return
    assumed: str = rows.log.settings.voltage.low_tension
    is_said, beside_ht = assumed != "auto", np.any(level == HIGH_TENSION)
    if not is_said:
        iberian = not beside_ht and rows.log.country.code in _SPEAK_PORTUGUESE_OR_SPANISH
        assumed = "hv" if iberian else "lv"
    level[called_so] = assumed
    if not is_said and not beside_ht:
        said: dict[str, Any] = {"level": assumed.upper(), "setting": "inputs.voltage.low_tension"}
        rows.caution("low_tension", called_so & is_line, near=(shapes, REACH_KM), **said)


def _assume(rows: Rows, level: Texts, is_line: Bools, shapes: Geometries) -> None:
    """Fills in the levels that are ambiguous or not known, and says so."""
    settings, tag = rows.log.settings.voltage, rows.text("power")
    _settle_low_tension(rows, level, is_line, shapes)
    unknown, osm = level == "", np.asarray(tag.isin(["line", "cable"]))
    minor = unknown & is_line & np.asarray(tag.isin(["minor_line"]))
    level[minor] = "mv"
    rows.caution("minor_lines", minor, near=(shapes, REACH_KM), column="voltage")
    cases = (
        (level == HIGH_TENSION, "high_tension", "high_tension"),
        (unknown & ~is_line, "unknown_substation", "substation_voltage"),
        (unknown & is_line & osm, "unknown_osm_line", "line_voltage"),
        ((level == "") & is_line & ~osm, "unknown_line", "line_voltage"),
    )
    for which, setting, code in cases:
        level[which] = assumed = getattr(settings, setting)
        said = {"level": assumed.upper(), "setting": f"inputs.voltage.{setting}"}
        rows.caution(code, which & is_line, near=(shapes, REACH_KM), **said)
        if code == "substation_voltage" and (count := np.sum(which & rows.kept)):
            rows.log.note(code, count=count, **said)  # at any voltage it can be joined
