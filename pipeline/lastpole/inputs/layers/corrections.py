"""Reads the planner's corrections, and finds the row that each id or name stands for."""

from __future__ import annotations

import difflib
from collections.abc import Callable

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats
from lastpole.geometry import geo
from lastpole.inputs.layers.settlements import headings
from lastpole.inputs.layers.settlements.table import read_area_km2, read_fields, read_technology
from lastpole.inputs.parsing import geometry, values
from lastpole.inputs.parsing.columns import LayerSpec, name_key
from lastpole.inputs.parsing.file_log import FileLog, counted, listed
from lastpole.inputs.parsing.formats.table_reader import GEOMETRY
from lastpole.inputs.parsing.rows import MOST_PEOPLE, Rows
from lastpole.inputs.parsing.sheets import read_table
from lastpole.inputs.tables import CORRECTIONS, SETTLEMENTS, Corrections
from lastpole.inputs.vocabulary.words import Texts, Vocabulary

CHANGE, ADD, REMOVE = "change", "add", "remove"
CORE, SCATTERED, FACILITY = "core", "scattered", "facility"
NAMING = ("source_id", "name", "lon", "lat")
PINS = ("technology", "lot", "year")
VALUES = tuple(name for name in SETTLEMENTS if name not in (*NAMING, "is_cell"))

_NOT_HERE = ("wkt", "position", "buildings", "population_thousands", "people_per_km2", "type")
SPEC = LayerSpec(
    {
        "action": "accion acc?ao",
        "add": "",
        "remove": "delete",
        "part": "",
        "technology": "pinned_technology technologie tecnologia",
        "lot": "(pinned)?_lot(id)? lote",
        "year": "(pinned|build)_year annee ano",
        "note": "notes remarks? comments? commentaires? nota observac(ao|oes|ion|iones)",
        **{field: usual for field, usual in headings.SPEC.fields.items() if field not in _NOT_HERE},
    },
    needs=(("id", "name", "lon"),),
    shapes=(0, 2),
    layers="correc",
)
_ACTIONS = Vocabulary(
    "action",
    (
        (REMOVE, "^remove* ^delete* ^drop ^supprim* ^retir* ^elimin*"),
        (ADD, "^add(ed)? ^new ^ajout* ^adicion* ^anadir ^agregar"),
        (CHANGE, "^change* ^update* ^edit* ^move* ^pin* ^correct* ^corri* ^modifi* ^alter*"),
    ),
)
_PARTS = Vocabulary("part", tuple((part, f"^{part}$") for part in (CORE, SCATTERED, FACILITY)))
_MOST_PROBLEMS = 20


def read_corrections(
    log: FileLog, settlements: pd.DataFrame | None, facilities: pd.DataFrame | None
) -> Corrections | None:
    """Reads the file. A row that cannot be used refuses it: no correction is ever passed over."""
    table = read_table(log, SPEC, _convert)
    if table is None:
        return None
    _check_rows(log, table)
    log.stop_if_problems()
    _find_named(log, table, settlements, facilities)
    log.stop_if_problems()
    actions = table["action"].value_counts()
    log.fact(
        f"{counted(len(table), 'correction')}: {actions.get(ADD, 0):,} add a place, "
        f"{actions.get(REMOVE, 0):,} remove one, and {has_pin(table).sum():,} hold a pin."
    )
    return Corrections(table, str(log.path))


def has_pin(table: pd.DataFrame) -> Bools:
    """Marks the CORRECTIONS that fix a technology, a lot or a year."""
    return table[list(PINS)].notna().any(axis=1).to_numpy()


def has_values(table: pd.DataFrame) -> Bools:
    """Marks the CORRECTIONS that give a settlement field, other than those that name the place."""
    return table[list(VALUES)].notna().any(axis=1).to_numpy()


def _convert(rows: Rows) -> pd.DataFrame:
    outline_m2 = _positions(rows)
    if rows.faulty:
        raise rows.log.refusal(f"it cannot be read at {rows.first_fault}", "Correct it")
    population, households = (_count(rows, field) for field in ("population", "households"))
    columns = read_fields(rows, population, households, read_area_km2(rows, outline_m2), None)
    action = _one_of(rows, "action", _ACTIONS, CHANGE)
    for meant in (ADD, REMOVE):
        action[rows.answer(meant) == 1] = meant
    own = {
        "row": rows.row,
        "action": action,
        "part": _one_of(rows, "part", _PARTS, CORE),
        "in_table": False,
        "at_id": None,
        "at_name": None,
        "at_lon": rows.lon.copy(),
        "at_lat": rows.lat.copy(),
        "technology": read_technology(rows, "technology"),
        "lot": _whole(rows, "lot", 1, 1e9),
        "year": _whole(rows, "year", 1990, 2200),
    }
    return CORRECTIONS.frame({**columns, **own}, pd.RangeIndex(rows.count)).copy()


def _positions(rows: Rows) -> Floats:
    """Reads the positions of the rows that give one, and returns their outlines' areas."""
    given = np.zeros(rows.count, dtype=bool)
    if GEOMETRY in rows.chunk:
        given = rows.chunk[GEOMETRY].is_valid().to_numpy(zero_copy_only=False)
    elif rows.has("lon") != rows.has("lat"):
        raise rows.log.refusal("it has only one of the columns lon and lat", "Add the other")
    elif rows.has("lon"):
        given = ~(values.is_blank(rows.column("lon")) & values.is_blank(rows.column("lat")))
    if not given.any():
        return np.full(rows.count, np.nan)
    rows.kept &= given
    area_m2 = geometry.positions(rows)
    rows.kept |= ~given
    return area_m2


def _count(rows: Rows, field: str) -> Floats:
    count = rows.number(field, high=MOST_PEOPLE, counts=True)
    rows.refuse_any(field, count == 0, "leaves nobody there", "Give the row the action remove")
    return count


def _whole(rows: Rows, field: str, low: float, high: float) -> Floats:
    found = rows.number(field, low, high, counts=True)
    rows.refuse_any(field, np.nan_to_num(found, posinf=0) % 1 > 0, "is no whole number")
    return np.where((found >= low) & (found <= high), np.rint(found), np.nan)


def _one_of(rows: Rows, field: str, vocabulary: Vocabulary, usual: str) -> Texts:
    words = rows.text(field)
    meaning = vocabulary.meanings(words)
    choices = listed(choice for choice, _ in vocabulary.rules)
    rows.refuse_any(field, words.notna().to_numpy() & (meaning == ""), f"is none of {choices}")
    return np.where(meaning == "", usual, meaning)


def _check_rows(log: FileLog, table: pd.DataFrame) -> None:
    added, placed = table["action"] == ADD, table["lon"].notna()
    peopled = table["population"].notna() | table["households"].notna()
    faults = {
        "names no place": (
            table[list(NAMING)].isna().all(axis=1),
            "Give its source_id, its name, or its lon and lat",
        ),
        "adds a place with no position or no people": (
            added & ~(placed & peopled),
            "Give its lon and lat, and its population or households",
        ),
        "adds or changes only a part of a place": (
            (table["part"] != CORE) & (added | has_values(table)),
            "Leave `part` blank: a part can only be pinned",
        ),
        "removes only the scattered homes of a place": (
            (table["part"] == SCATTERED) & (table["action"] == REMOVE),
            "Correct the place's population and core_share instead",
        ),
        "both removes a place and pins it": (
            (table["action"] == REMOVE) & has_pin(table),
            "Empty its technology, lot and year, or keep the place",
        ),
    }
    for cause, (wrong, remedy) in faults.items():
        if wrong.any():
            log.problem(f"row {listed(table['row'][wrong.to_numpy(bool)])} {cause}", remedy)


def _find_named(
    log: FileLog,
    table: pd.DataFrame,
    settlements: pd.DataFrame | None,
    facilities: pd.DataFrame | None,
) -> None:
    """Fills in the row or the facility that each id or name stands for."""
    places = SETTLEMENTS.blank() if settlements is None else settlements
    by_id = _finder(places, "source_id", table["source_id"], str)
    by_name = _finder(places, "name", table["name"], name_key)
    sites = SETTLEMENTS.blank() if facilities is None else facilities
    facility = _finder(sites, "name", table["name"], name_key)
    for one in table.itertuples():
        has_id = pd.notna(one.source_id)
        if len(log.problems) >= _MOST_PROBLEMS or not (has_id or pd.notna(one.name)):
            continue
        label = one.source_id if has_id else one.name
        found = by_id(label) if has_id else by_name(label)
        if one.action == ADD:
            if has_id and len(found):
                cause = f"row {one.row} adds the id '{label}', which a settlement has already"
                log.problem(cause, "Give it another id, or no action, to correct that settlement")
            continue
        is_facility = not has_id and (one.part == FACILITY or not len(found))
        found = facility(label) if is_facility else found
        only_naming = [] if has_id else ["name"]
        if len(found) > 1:
            found, only_naming = _narrowed(found, one), [*only_naming, "region", "lon", "lat"]
        if len(found) == 1 and not (is_facility and has_values(table.loc[[one.Index]])[0]):
            was = found.iloc[0]
            table.loc[one.Index, only_naming] = None
            table.loc[one.Index, ["at_lon", "at_lat"]] = was["lon"], was["lat"]
            if is_facility:
                table.loc[one.Index, "part"] = FACILITY
            else:
                named = True, was["source_id"], was["name"]
                table.loc[one.Index, ["in_table", "at_id", "at_name"]] = named
        elif len(found) > 1:
            cause = f"row {one.row} names '{label}', as {len(found):,} places are called"
            log.problem(cause, "Add its lon and lat or its region, or name it by a source_id")
        elif has_id or np.isnan(one.lon) or places["name"].notna().any():
            _refuse_unknown(log, one.row, label, places["source_id" if has_id else "name"])


def _finder(
    places: pd.DataFrame, column: str, asked: pd.Series, key: Callable[[str], str]
) -> Callable[[str], pd.DataFrame]:
    """Makes a quick look-up of the places that bear any of the labels `asked`."""
    wanted = set(map(key, asked.dropna()))
    spellings = (
        [text for text in places[column].dropna().unique() if key(text) in wanted] if wanted else []
    )
    named = places[places[column].isin(spellings)]
    keys = np.array([key(text) for text in named[column]], dtype=object)
    return lambda label: named[keys == key(label)]


def _narrowed(found: pd.DataFrame, one: pd.Series) -> pd.DataFrame:
    """Picks among namesakes: by the region, then the one that is much the nearest."""
    if pd.notna(one.region) and "region" in found:
        same = found["region"].fillna("").map(name_key) == name_key(one.region)
        found = found[same] if same.any() else found
    if len(found) > 1 and np.isfinite(one.lon):
        metres = geo.distance_m(one.lon, one.lat, found["lon"], found["lat"])
        found = found[metres <= 2 * metres.min() + 1]
    return found


def _refuse_unknown(log: FileLog, row: int, label: str, known: pd.Series) -> None:
    close = difflib.get_close_matches(label, known.dropna().unique()[:20_000].tolist(), n=3)
    remedy = (
        f"Spell it as the settlements do, such as {listed(close)}"
        if close
        else ("Name it by its lon and lat alone, or give it the action add")
    )
    log.problem(f"row {row} names '{label}', which matches no settlement", remedy)
