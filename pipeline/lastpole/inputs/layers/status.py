"""Reads whether each feature is built: from its columns, else its name, else its folders."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from lastpole.geometry.geo import Geometries
from lastpole.inputs.parsing import values
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.vocabulary.status import (
    CLOSED,
    EXISTING,
    PLANNED,
    PROPOSED,
    STATUS,
    STATUS_IN_NAME,
    UNCLEAR,
)
from lastpole.inputs.vocabulary.words import Texts, first_known

STATUS_HEADINGS = (
    "(line|operational|operation|operating|construction|project|asset|build|current)_status "
    "statut life_?cycle(status)? etat situa(cao|cion) stage"
)
_IS_IT = "(is|has)?(line|ligne|linha|linea|asset|feeder)?(is|already|been|deja)?"
FIELDS = {
    "status": STATUS_HEADINGS,
    "built": f"{_IS_IT}(built|existing|exists?|constructed|commissioned|energi[sz]ed|completed"
    "|operational|inservice|active|construite?|existante?|realisee?|enservice|construid[ao]"
    "|existente|energizad[ao]|e[nm]servic[io]o?)(yn|yesno|ouinon)?",
    "planned": f"{_IS_IT}(planned|proposed|future|underconstruction|prevue?|projetee?|enprojet"
    "|previst[ao]|plane[j]?ad[ao]|planificad[ao]|pro[jy]ec?tad[ao]|propuest[ao]|propost[ao])"
    "(yn|yesno|ouinon)?",
    "year_built": "year annee ano cod (commission(ing|ed)?|completion|construction|planned)_year "
    "year_(of)?(commission(ing|ed)?|completion|construction) annee_(de)?mise_en_service",
    "remarks": "description desc descr remarks? comments? commentaires? notes? observations? obs "
    "observac(ao|oes|ion|iones) descri(cao|pcion) popup_info cmt",
    "folder": "folder_path layer",
}
# OpenStreetMap writes a line that is not in use as `proposed:power=line` and the like.
_LIFECYCLE = {"proposed": PROPOSED, "planned": PLANNED, "construction": PLANNED}
_LIFECYCLE |= dict.fromkeys(("disused", "abandoned", "removed", "razed"), CLOSED)
_LABELLED = (
    r"(?i)\b(?:status|statut|[eé]tat|estado|situa[cç](?:[aã]o|i[oó]n))\b"
    r"(?:\s*[:=]|\s*<[^>]*>)+\s*([^<;,\n]+)"
)
_ABOUT_STATUS = r"(?i)(?<![a-z])(stat|[eé]tat|estado|situa|stage|[fp]h?ase)(?!ion)|Stat(us|ut)"
_MOST_STATUSES = 30
_LONGEST_REMARK = 120


@dataclass(frozen=True)
class Statuses:
    """Each row's status, "" if nothing gives one, and the words that it was read from."""

    meaning: Texts
    words: Texts
    hinted_by: Texts  # the heading, where only a column of unknown purpose says "not built"

    def fill(self, meaning: Texts | str, words: pd.Series | str) -> None:
        """Takes these for the rows that have no status so far."""
        new = (self.meaning == "") & (meaning != "")
        self.meaning[new] = np.broadcast_to(np.asarray(meaning, dtype=object), new.shape)[new]
        self.words[new] = np.broadcast_to(np.asarray(words, dtype=object), new.shape)[new]


def read_statuses(rows: Rows) -> Statuses:
    """Reads statuses. Of columns that disagree, one that says "not built" is believed."""
    found = Statuses(*np.full((3, rows.count), "", dtype=object))
    columns = _in_columns(rows)
    for wanted in (CLOSED, PROPOSED, PLANNED, EXISTING, UNCLEAR):
        for meaning, words in columns:
            found.fill(np.where(meaning == wanted, meaning, ""), words)
    remarks = rows.text("remarks")
    remarks = remarks.where(remarks.str.len() <= _LONGEST_REMARK)
    for field in filter(rows.has, ("power", "kind", "name", "remarks", "folder")):
        words = remarks if field == "remarks" else rows.text(field)
        found.fill(rows.meanings(words, STATUS_IN_NAME), words)
    for heading, words in {} if rows.is_ignored("status") else rows.unused_texts().items():
        meaning = rows.meanings(words.where(words.str.len() <= _LONGEST_REMARK), STATUS_IN_NAME)
        if (unbuilt := np.isin(meaning, (PLANNED, PROPOSED)) & (found.meaning == "")).any():
            found.fill(np.where(unbuilt, meaning, ""), words)
            found.hinted_by[unbuilt] = heading
            rows.use(heading)
    for folder in rows.sheet.table.names:
        found.fill(STATUS_IN_NAME.meaning(folder, rows.log.settings.meanings.status), folder)
    return found


def report(
    rows: Rows, statuses: Statuses, treatments: dict[str, str], shapes: Geometries, reach_km: float
) -> None:
    """Records each status with its treatment, and warns of those that are unclear or blank."""
    meaning, log = statuses.meaning, rows.log
    treated = pd.Series(meaning).map(treatments).to_numpy()
    log.tally("Status", statuses.words[rows.kept], treated[rows.kept])
    near, words, hinted = (shapes, reach_km), statuses.words, statuses.hinted_by != ""
    said: dict[str, Any] = {"treatment": treatments[UNCLEAR], "setting": "inputs.meanings.status"}
    rows.caution("unknown_status", meaning == UNCLEAR, near=near, words=words, **said)
    said = {"heading": statuses.hinted_by[np.argmax(hinted)], "setting": log.key("columns")}
    rows.caution("status_hinted", hinted, near=near, words=words, **said)
    if rows.has("status", "built") and np.any(meaning == EXISTING):
        said = {"treatment": treatments[""], "column": "status"}
        rows.caution("blank_status", meaning == "", near=near, **said)


def _in_columns(rows: Rows) -> list[tuple[Texts, pd.Series]]:
    """Reads every column that is about status, as its meanings and its words."""
    stated = [rows.text("status"), rows.text("remarks").str.extract(_LABELLED)[0].str.strip()]
    found = _lifecycle_tags(rows)
    for heading, words in rows.unused_texts().items():
        if not rows.is_ignored("status") and _holds_statuses(rows, heading, words):
            stated.append(words)
            rows.use(heading)
    for words in stated:
        meaning = rows.meanings(words, STATUS)
        found.append((np.where(words.notna() & (meaning == ""), UNCLEAR, meaning), words))
    for field, yes, no in (("built", EXISTING, PLANNED), ("planned", PLANNED, EXISTING)):
        if rows.has(field):
            answers, unknown = values.parse_answers(rows.column(field))
            if field == "built" and np.any(answers == 1) and not np.any(answers == 0):
                unknown |= np.isnan(answers)  # among ticks, a blank may mean no
            words = f"{rows.heading(field)} = " + rows.text(field).fillna("blank")
            meaning = np.select([answers == 1, answers == 0, unknown], [yes, no, UNCLEAR], "")
            meaning = first_known(_by_year(rows.text(field)), meaning)
            for text in (rows.text(field), words):
                understood = rows.meanings(text, STATUS, by_rules=text is not words)
                meaning = np.where(unknown & (understood != ""), understood, meaning)
            found.append((meaning.astype(object), words))
    if rows.has("year_built"):
        to_come = _by_year(years := rows.text("year_built")) == PLANNED
        found.append((np.where(to_come, PLANNED, ""), f"{rows.heading('year_built')} = " + years))
    return found


def _lifecycle_tags(rows: Rows) -> list[tuple[Texts, pd.Series]]:
    """Reads the columns that OpenStreetMap's `disused=yes` and the like become."""
    found = []
    for heading, words in rows.unused_texts().items():
        if stage := _LIFECYCLE.get(re.sub("[:_]?(power|amenity)$", "", heading.lower())):
            said = words.notna() & ~words.str.lower().isin(["no", "false", "0"])
            found.append((np.where(said, stage, "").astype(object), f"{heading} = " + words))
            rows.use(heading)
    return found


def _by_year(texts: pd.Series) -> Texts:
    """Reads a year of commissioning that is still to come as planned, and any other as existing."""
    years = texts.str.extract(r"\b((?:19|20)\d\d)\b")[0].astype(float).to_numpy()
    this_year = date.today().year
    return np.select([years > this_year, years <= this_year], [PLANNED, EXISTING], "").astype(
        object
    )


def _holds_statuses(rows: Rows, heading: str, words: pd.Series) -> bool:
    """Tells a status column under any heading, such as "Ex_Pl" or "Estado", by its values."""
    distinct = pd.Series(words.dropna().unique())
    if not 0 < len(distinct) <= _MOST_STATUSES:
        return False
    if re.search(_ABOUT_STATUS, heading) and np.mean(rows.meanings(distinct, STATUS) != "") > 1 / 3:
        return True
    one_word = distinct.where(distinct.str.count(r"[\s_]") == 0)
    return bool(
        np.isin(rows.meanings(one_word, STATUS_IN_NAME), (EXISTING, PLANNED, PROPOSED)).any()
    )


def leave_out_unused(rows: Rows, *unused: str) -> None:
    """Leaves out the rows whose status column says one of `unused`."""
    for meaning, _ in _lifecycle_tags(rows):
        rows.leave_out(np.isin(meaning, unused), "its tags say that it is not in use")
    if rows.has("status"):
        words = rows.text("status")
        out = np.isin(rows.meanings(words, STATUS), unused)
        rows.log.tally("Status", words[rows.kept], np.where(out, "left out", "used")[rows.kept])
        rows.leave_out(out, "its status says that it is not in use")
