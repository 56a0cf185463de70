"""Tells what each feature of a grid file is, and leaves out what is no part of the grid."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Bools
from lastpole.economics.options import MINI_GRID
from lastpole.geometry.geo import Geometries
from lastpole.inputs.parsing.columns import name_key
from lastpole.inputs.parsing.rows import Rows
from lastpole.inputs.vocabulary.assets import (
    LEVELS,
    LINE,
    LINES,
    MAYBE_ROAD,
    OTHER,
    PLACE,
    PLANT,
    POINTS,
    ROAD,
    SUBSTATION,
    SUPPORT,
    TRANSFORMER,
)
from lastpole.inputs.vocabulary.words import Texts, Vocabulary, first_known

REACH_KM = 50.0  # within which a doubt about the grid is taken to bear on people

_STATIONS = (SUBSTATION, TRANSFORMER)
_PIN, _MAYBE_STATION = "pin", "maybe_station"
_MOST_KINDS = 30
_LEFT_OUT = {
    SUPPORT: "a tower, pole or the like is no connection point",
    PLANT: "a power plant is no connection point",
    PLACE: "a village or the like is no part of the grid",
    ROAD: "a road or the like is no power line",
    OTHER: "it is no part of the grid",
    _PIN: "nothing says that this point is a substation or transformer",
}
_OF_A_MINI_GRID = "kw[pc]|batter|minigrid"  # in a heading
_STEPS_DOWN = r"[/;-]\s*(?:0[.,]\d+|[24]\d\d(?:\s*[vV]|$))"


@dataclass(frozen=True)
class _Evidence:
    """What each row is, "" if nothing says; whether only a name says so; and the words to show."""

    asset: Texts
    is_line: Bools
    by_name: Bools
    words: pd.Series


def identify(batches: Sequence[Rows], shapes: Sequence[Geometries]) -> list[Texts]:
    """Returns for each sheet its rows' assets: line, substation, transformer or mini_grid.

    A point that says nothing of itself is a substation only in a file of nothing but points:
    beside lines it may as well be a village's pin. Likewise "Zaria Road" may be a feeder, unless
    the file's other lines say that they are lines.
    """
    found = [_evidence(*sheet) for sheet in zip(batches, shapes, strict=True)]
    known = {asset for sheet in found for asset in pd.unique(sheet.asset)}
    in_folders = len(batches) > 1 and not known.isdisjoint(_STATIONS)
    pins_are_grid = not in_folders and not any(sheet.is_line.any() for sheet in found)
    return [
        _settled(*sheet, pins_are_grid=pins_are_grid, lines_are_named=LINE in known)
        for sheet in zip(batches, shapes, found, strict=True)
    ]


def _evidence(rows: Rows, shapes: Geometries) -> _Evidence:
    if not rows.has("power", "kind") and not rows.is_ignored("kind"):
        _find_kinds(rows)
    stated = rows.text("power").fillna(rows.text("kind"))
    as_point, point_stated = _as_points(rows, stated)
    as_line, line_stated = _as_lines(rows, stated)
    ring = shapely.is_closed(shapes) & (as_line != LINE) & np.isin(as_point, (*_STATIONS, PLANT))
    ring |= shapely.is_closed(shapes) & point_stated & ~line_stated
    is_line = (shapely.get_dimensions(shapes) == 1) & ~ring
    asset = np.where(is_line, np.where(as_line == MINI_GRID, OTHER, as_line), as_point)
    asset[~rows.kept] = OTHER
    by_name = ~np.where(is_line, line_stated, point_stated)
    # A voltage makes no substation of a point whose own kind, one of several, is not understood.
    strange = by_name & ~is_line & (asset == SUBSTATION) & _is_strange(rows, stated)
    if strange.any() and stated[~is_line].nunique() > 1:
        asset[strange] = _PIN if np.any(~by_name & np.isin(asset, _STATIONS)) else _MAYBE_STATION
    named = rows.text("name").where(by_name & ~strange & ~np.isin(asset, (LINE, *_STATIONS)))
    words = named.fillna(stated).fillna(rows.sheet.table.name)
    return _Evidence(asset, is_line & rows.kept, by_name, words)


def _find_kinds(rows: Rows) -> None:
    """Takes as the kind a column under any heading that calls some rows plainly stations."""
    for heading, words in rows.unused_texts().items():
        if len(distinct := pd.Series(words.dropna().unique())) <= _MOST_KINDS:
            one_word = distinct.where(distinct.str.fullmatch(r"\D\S*"))
            if np.isin(rows.meanings(one_word, POINTS), _STATIONS).any():
                rows.sheet.headings["kind"] = heading
                return


def _is_strange(rows: Rows, stated: pd.Series) -> Bools:
    """Marks the rows whose kind is no level of voltage, and that nothing else calls a station."""
    explained = (rows.meanings(stated, LEVELS) != "") | _filled(rows, "kva")
    explained |= np.isin(rows.meanings(rows.text("name"), POINTS), _STATIONS)
    return stated.notna().to_numpy() & ~explained & ~_matches(stated, r"\d\d")


def _as_points(rows: Rows, stated: pd.Series) -> tuple[Texts, Bools]:
    """Reads the rows as if each were a point, and tells which have a kind that is understood."""
    kind, name = rows.meanings(stated, POINTS), rows.meanings(rows.text("name"), POINTS)
    folder = _in_folders(rows, POINTS)
    headings = " ".join(map(name_key, rows.sheet.table.headings))
    if re.search(r"\b(tipo|nome|nombre)\b", headings):  # the French substation is an Iberian pole
        kind[_matches(stated, "(?i)^postes?$")] = SUPPORT
    steps_down = _matches(rows.text("voltage"), _STEPS_DOWN)
    rated = _filled(rows, "kva") | steps_down
    electrical = rated | _filled(rows, "voltage") | _filled(rows, "level")
    of_stations = rows.log.role == "substations"
    # The kind "Pole" or "Village" may say where a transformer is mounted, or whom it serves.
    mounted = rated | (name == TRANSFORMER) | (folder == TRANSFORMER)
    mounted |= of_stations & _matches(stated, "(?i)pole|poteau")
    mounted &= ~_filled(rows, "power")
    kind[(kind == SUPPORT) & mounted] = TRANSFORMER
    kind[(kind == PLACE) & (mounted | (electrical & of_stations))] = ""
    asset = first_known(
        kind,
        _mapped(rows, POINTS),
        _only(name, MINI_GRID),
        _only(name, *_STATIONS),
        np.where(mounted | of_stations, "", _only(name, SUPPORT)),
        _only(folder, MINI_GRID),
        np.where(steps_down, TRANSFORMER, ""),
        _only(folder, *_STATIONS),
        np.where(~electrical & bool(re.search(_OF_A_MINI_GRID, headings)), MINI_GRID, ""),
        np.where(electrical | of_stations, SUBSTATION, ""),
        folder,
        name,
    )
    return asset, kind != ""


def _as_lines(rows: Rows, stated: pd.Series) -> tuple[Texts, Bools]:
    """Reads the rows as if each were a line, and tells which have a kind that is understood."""
    kind, name = rows.meanings(stated, LINES), rows.meanings(rows.text("name"), LINES)
    kind = first_known(kind, np.where(_filled(rows, "highway") & stated.isna(), ROAD, ""))
    kind[kind == MAYBE_ROAD] = ROAD
    feeders = rows.has("name") and name_key(rows.heading("name")).startswith(("feeder", "line"))
    electrical = _filled(rows, "voltage") | _filled(rows, "level") | _filled(rows, "power")
    folder = _in_folders(rows, LINES)
    asset = first_known(
        _only(kind, MINI_GRID, ROAD, OTHER),
        _mapped(rows, LINES),
        _only(name, MINI_GRID),
        kind,
        _only(folder, MINI_GRID),
        np.where(electrical | feeders, LINE, ""),
        _only(name, LINE, ROAD, OTHER),
        np.where(folder == MAYBE_ROAD, ROAD, folder),
        name,
    )
    return asset, kind != ""


def _settled(
    rows: Rows, shapes: Geometries, found: _Evidence, *, pins_are_grid: bool, lines_are_named: bool
) -> Texts:
    asset, log = found.asset.copy(), rows.log
    unsaid = asset == ""
    outline = unsaid & ~found.is_line & (shapely.get_dimensions(shapes) > 0)
    rows.fault(outline, "an area that is not called a substation")
    guessed = rows.kept & ((unsaid & ~found.is_line) | np.isin(asset, (MAYBE_ROAD, _MAYBE_STATION)))
    asset[asset == _MAYBE_STATION] = SUBSTATION
    asset[asset == MAYBE_ROAD] = ROAD if lines_are_named else LINE
    asset[unsaid] = np.where(found.is_line, LINE, SUBSTATION if pins_are_grid else _PIN)[unsaid]
    asset[found.is_line & np.isin(asset, _STATIONS)] = LINE
    asset[~found.is_line & (asset == LINE)] = SUPPORT
    out = rows.kept & np.isin(asset, list(_LEFT_OUT))
    log.tally("Kind", found.words[rows.kept], np.where(out, "left out", asset)[rows.kept])
    said: dict[str, Any] = {"near": (shapes, REACH_KM), "setting": "inputs.meanings.asset"}
    rows.caution("taken_as_grid", guessed & ~out, words=found.words, meaning=OTHER, **said)
    doubted = out & found.by_name & (asset != SUPPORT)
    meant = LINE if found.is_line[np.argmax(doubted)] else SUBSTATION
    rows.caution("not_taken_as_grid", doubted, words=found.words, meaning=meant, **said)
    for name, reason in _LEFT_OUT.items():
        rows.leave_out(asset == name, reason)
    return np.where(rows.kept, asset, OTHER)


def _in_folders(rows: Rows, vocabulary: Vocabulary) -> Texts:
    """Reads what the innermost folder or layer that says anything calls its features."""
    mapped = rows.log.settings.meanings.asset
    # A folder's voltage says nothing of what its pins are.
    names = (re.sub(r"(?i)[\d./]+[ _]?kv(?!a)", "line", name) for name in rows.sheet.table.names)
    around = (vocabulary.meaning(name, mapped) for name in names)
    return first_known(rows.meanings(rows.text("folder"), vocabulary), *around)


def _mapped(rows: Rows, vocabulary: Vocabulary) -> Texts:
    """Reads what the config calls each row's name or folder."""
    folder = pd.Series(rows.sheet.table.name, index=range(rows.count))
    name, layer = (
        rows.meanings(t, vocabulary, by_rules=False) for t in (rows.text("name"), folder)
    )
    return first_known(name, layer)


def _only(meanings: Texts, *wanted: str) -> Texts:
    return np.where(np.isin(meanings, wanted), meanings, "")


def _filled(rows: Rows, field: str) -> Bools:
    return _matches(rows.text(field), r"[^-0.,\s]")


def _matches(texts: pd.Series, pattern: str) -> Bools:
    return texts.str.contains(pattern).fillna(False).to_numpy(dtype=bool)
