"""Edits corrections.csv for the commands and pages that write corrections and pins."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from lastpole.errors import InputError, OutputError, Problem
from lastpole.inputs.folder import role_of
from lastpole.inputs.layers.corrections import CORE, FACILITY, SCATTERED, SPEC
from lastpole.inputs.parsing.columns import name_key

# What a form offers. The file may hold any other settlement field as well.
FIELDS = {
    "population": "People",
    "households": "Households",
    "electrified": "Has supply (yes or no)",
    "supplied_by": "Supplied by (grid, mini_grid or stand_alone)",
    "grid_hours": "Hours of grid supply a day",
    "tier": "Tier of demand (1 to 5)",
    "core_share": "Share of homes in the core (0 to 1)",
    "schools": "Schools",
    "clinics": "Clinics",
    "technology": "Technology (grid_extension, mini_grid or stand_alone)",
    "lot": "Lot",
    "year": "Year of building",
    "note": "Note",
}
_DEGREE_DIGITS = 6  # about 0.1 m

Row = dict[str, str]


def naming(community: Mapping[str, Any], *, by_position: bool = False) -> dict[str, Any]:
    """Gives the cells that name a row of a result's `communities`.

    Ask for `by_position` where several communities have the same `source_id`.
    """
    known = {name: value for name, value in dict(community).items() if _cell(value)}
    part = (
        SCATTERED if "parent_id" in known else FACILITY if known.get("origin") == FACILITY else ""
    )
    if "source_id" in known and not (by_position or part or "merged_ids" in known):
        return {"source_id": known["source_id"]}
    position = {axis: round(float(known[axis]), _DEGREE_DIGITS) for axis in ("lon", "lat")}
    return position | ({"part": part} if part else {})


def read_rows(path: Path) -> list[Row]:
    """Reads the rows of the file, or of a layers folder's, by field; none if there is no file."""
    return _CsvFile.at(path).rows


def write_rows(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    """Sets the given cells in the row that names the same place, or adds it. None empties one."""
    file = _CsvFile.at(path)
    by_place = {_place(row): row for row in file.rows}
    for row in map(_cells, rows):
        if (place := _place(row)) not in by_place:
            file.rows.append(by_place.setdefault(place, {}))
        by_place[place].update(row)
        for field in (field for field, cell in row.items() if cell):
            file.headings.setdefault(field, field)
    file.save()


def remove_rows(path: Path, places: Iterable[Mapping[str, Any]]) -> None:
    """Deletes the rows that name these places."""
    file, unwanted = _CsvFile.at(path), {_place(_cells(place)) for place in places}
    file.rows[:] = [row for row in file.rows if _place(row) not in unwanted]
    file.save()


@dataclass(frozen=True)
class _CsvFile:
    """The rows by field, and the planner's own heading for each field, separator and encoding."""

    path: Path
    headings: dict[str, str]
    rows: list[Row]
    separator: str = ","
    encoding: str = "utf-8-sig"  # with the mark by which Excel knows it

    @classmethod
    def at(cls, path: Path) -> _CsvFile:
        if path.is_dir():
            found = (file for file in sorted(path.iterdir()) if role_of(file) == "corrections")
            path = next(found, path / "corrections.csv")
        if path.suffix.lower() != ".csv":
            raise InputError(Problem(path, "only a CSV file can be added to", "Save it as CSV"))
        raw = path.read_bytes() if path.exists() else b""
        encoding = "utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        text = raw.decode(encoding, "replace")
        if "\ufffd" in text:
            raise InputError(Problem(path, "it is not UTF-8 text", "Save it as CSV in UTF-8"))
        separator = max(",;\t", key=text.partition("\n")[0].count)
        header, *body = [*csv.reader(io.StringIO(text), delimiter=separator)] or [[]]
        headings = {_field(heading): heading for heading in header}
        has_names = not header or headings.keys() & {"source_id", "name", "lon"}
        if not has_names or len(headings) < max(map(len, [header, *body])):
            cause = "its first line is not one heading for each column, with source_id, name or lon"
            raise InputError(Problem(path, cause, "Correct that line"))
        rows = [dict(zip(headings, cells, strict=False)) for cells in body if any(cells)]
        return cls(path, headings, rows, separator, encoding)

    def save(self) -> None:
        draft = self.path.with_name(f".{self.path.name}.{os.getpid()}.part")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("w", encoding=self.encoding, newline="") as stream:
                out = csv.writer(stream, delimiter=self.separator)
                out.writerow(self.headings.values() or ["source_id"])
                out.writerows([row.get(field, "") for field in self.headings] for row in self.rows)
            draft.replace(self.path)
        except OSError as error:
            draft.unlink(missing_ok=True)
            cause = f"it cannot be written ({error.strerror})"
            raise OutputError(Problem(self.path, cause, "Close it in other programs")) from None


def _field(heading: str) -> str:
    """Names the field under a heading, as the reader would; or returns the heading."""
    field = SPEC.field_of(heading) or heading
    return "source_id" if field == "id" else field


def _place(row: Row) -> tuple[object, ...]:
    """Reduces a row to what names its place."""
    part = row.get("part", "").strip().lower() or CORE
    if source_id := row.get("source_id", "").strip():
        return part, source_id
    degrees = (row.get(axis, "").strip().replace(",", ".").rstrip("0") for axis in ("lon", "lat"))
    return part, name_key(row.get("name", "")), name_key(row.get("region", "")), *degrees


def _cells(row: Mapping[str, Any]) -> Row:
    return {field: _cell(value) for field, value in row.items()}


def _cell(value: Any) -> str:
    if value is None or pd.isna(value) is True:
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
