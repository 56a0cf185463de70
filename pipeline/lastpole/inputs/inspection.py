"""Says how each file is read, as data, for `lastpole check` and the app."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import shapely

from lastpole import messages
from lastpole.common.notices import Notice
from lastpole.errors import InputError, Problem
from lastpole.geometry.geo import Geometries
from lastpole.inputs.checks import unused_columns
from lastpole.inputs.parsing import units
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.formats import refusing_damage
from lastpole.inputs.parsing.raster_file import RasterFile
from lastpole.inputs.parsing.rows import Sheet
from lastpole.inputs.parsing.sheets import sample_first_rows
from lastpole.inputs.read_all import LayerReader, read_folder
from lastpole.inputs.vocabulary.areas import cost_factors, priced_as
from lastpole.inputs.vocabulary.loads import HOME, NO_LOAD
from lastpole.settings.countries import Country
from lastpole.settings.model import Settings
from lastpole.settings.sections.demand import STANDARD_KINDS
from lastpole.settings.sections.inputs import Inputs, InputSettings, Meanings

_MOST_SHAPES = 3000
_MEANINGS_OF_TOPIC = {
    "Status": "status",
    "Voltage": "level",
    "Supply": "supply",
    "Forced": "supply",
}
_LABELS = {
    "lon": "longitude",
    "lat": "latitude",
    "wkt": "geometry, as WKT",
    "position": "both coordinates",
    "crs": "coordinate system",
    "end_lon": "longitude of a line's end",
    "end_lat": "latitude of a line's end",
    "ghi": "sunshine on the horizontal (GHI)",
    "electrified": "has supply (yes or no)",
    "built": "is built (yes or no)",
    "planned": "is planned (yes or no)",
    "power": "OpenStreetMap's tag power",
    "kva": "rating (kVA)",
}


@dataclass(frozen=True)
class Column:
    """How one column is read. One that is `used` with no `field` is read by its values.

    `unit` is the one that it is read in, and `units` those that `inputs.files.ROLE.units` allows.
    An unused one `may_be` some fields.
    """

    heading: str
    field: str | None
    used: bool
    samples: tuple[str, ...]
    unit: str | None = None
    units: tuple[str, ...] = ()
    may_be: tuple[str, ...] = ()


@dataclass(frozen=True)
class Word:
    """A kind or status, in so many `rows`. The `setting` can give it one of the `choices`."""

    topic: str
    word: str
    rows: int
    treatment: str
    setting: str | None = None
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Choice:
    """A setting that changes how a whole file is read."""

    setting: str
    label: str
    value: str | None
    choices: tuple[str, ...]


@dataclass(frozen=True)
class FileReading:
    """One file: what it holds, how it is read, and what is wrong with it.

    `fields` labels all that its columns could be read as, and `layers` names the layers, sheets or
    zipped files on offer. `shapes` are enough of its geometries for a small map.
    """

    role: str
    path: Path
    rows: int | None
    totals: tuple[str, ...]
    facts: tuple[str, ...]
    columns: tuple[Column, ...]
    fields: dict[str, str]
    words: tuple[Word, ...]
    choices: tuple[Choice, ...]
    layers: tuple[str, ...]
    shapes: Geometries
    notices: tuple[Notice, ...]
    problems: tuple[Problem, ...]


@dataclass(frozen=True)
class Inspection:
    """The files, the folder's own notices and problems, and what is modelled in the starter set."""

    files: tuple[FileReading, ...]
    notices: tuple[Notice, ...]
    problems: tuple[Problem, ...]
    modelled: str | None


def inspect_files(
    country: Country, folder: Path | None, files: Mapping[str, Path], settings: Settings
) -> Inspection:
    """Reads every file as a study would, and raises nothing."""
    reader = read_folder(country, folder, files, settings.only(InputSettings))
    return Inspection(
        files=tuple(_reading(reader, log, settings) for log in reader.logs.values()),
        notices=messages.ranked(reader.folder_notes, 0),
        problems=tuple(reader.folder_problems),
        modelled=None if reader.problems else reader.modelled(),
    )


def _reading(reader: LayerReader, log: FileLog, settings: Settings) -> FileReading:
    columns = {one.heading: one for sheet in log.sheets for one in _columns(log, sheet)}
    data = reader.data.get(log.role)
    is_priced = log.role == "exclusions" and data is not None
    return FileReading(
        role=log.role,
        path=log.path,
        rows=log.rows,
        totals=tuple(log.totals),
        facts=tuple(log.facts),
        columns=tuple(columns.values()),
        fields={field: _label(log, field) for sheet in log.sheets for field in sheet.spec.fields},
        words=tuple(
            _areas(reader.data[log.role], settings) if is_priced else _words(log, settings)
        ),
        choices=tuple(_choices(log)),
        layers=tuple(log.layers),
        shapes=_shapes(reader, log.role),
        notices=messages.ranked(reader.notices(log), reader.connections()),
        problems=tuple(log.problems),
    )


def _columns(log: FileLog, sheet: Sheet) -> list[Column]:
    if not sheet.samples:  # it was refused before a row was read
        with suppress(InputError), refusing_damage(replace(log, problems=[])):
            sample_first_rows(sheet, sheet.table.headings)
    field_of = {h: f.split()[0] for f, h in reversed(sheet.headings.items())}
    field_of = {h: "load" if f == "class" else f for h, f in field_of.items()}
    unused, found = sheet.unused(), []
    for heading in sheet.table.headings:
        field = field_of.get(heading) if field_of.get(heading) in sheet.spec.fields else None
        column = Column(heading, field, heading not in unused, unused_columns.shown(sheet, heading))
        if field and (own := units.of_field(field, log.role)):
            unit = sheet.units_read.get(field, own.name)
            column = replace(column, unit=unit, units=tuple(units.choices(own)))
        elif not (column.used or log.ignores(heading) or heading in sheet.passed_over):
            column = replace(column, may_be=unused_columns.may_hold(log, sheet, heading) or ())
        found.append(column)
    return found


def _label(log: FileLog, field: str) -> str:
    unit = units.of_field(field, log.role)
    name = _LABELS.get(field, field.replace("_", " "))
    return f"{name} ({unit.name})" if unit and units.split(field)[1] is None else name


def _words(log: FileLog, settings: Settings) -> list[Word]:
    kinds = (HOME, NO_LOAD, *dict.fromkeys([*STANDARD_KINDS, *settings.loads]))
    found = []
    for (topic, word, treatment), count in sorted(log.treatments.items()):
        table = _MEANINGS_OF_TOPIC.get(topic) or ("asset" if log.is_grid else "load")
        if table == "load" and treatment not in (*kinds, "left out"):
            treatment = "in no catalogue, so served only with its own kwh_year or peak_kw"
        allowed = get_args(get_args(Meanings.model_fields[table].annotation)[1]) or kinds
        is_a_word = bool(word) and not (table == "level" and any(map(str.isdigit, word)))
        remedy = (f"inputs.meanings.{table}", allowed) if is_a_word else (None, ())
        found.append(Word(topic, word, int(count), treatment, *remedy))
    return found


def _areas(areas: pd.DataFrame, settings: Settings) -> list[Word]:
    factors = settings.routing.exclusion_factors
    entry = np.where(areas["cost_factor"].isna(), priced_as(areas["kind"], factors), "")
    kinds = pd.DataFrame(
        {"kind": areas["kind"].fillna(""), "entry": entry, "factor": cost_factors(areas, factors)}
    )
    found = []
    for (kind, name, factor), count in kinds.value_counts().sort_index().items():
        effect = "are forbidden" if np.isinf(factor) else f"cost {factor:g} times as much"
        why = f"routing.exclusion_factors.{name}" if name else "its own cost_factor"
        found.append(Word("Kind", kind, int(count), f"lines {effect}, by {why}"))
    return found


def _choices(log: FileLog) -> list[Choice]:
    """Lists the settings with a few values that apply to this file."""
    has_ghi = log.role == "settlements" and any("ghi" in sheet.headings for sheet in log.sheets)
    said = [doubt.notice.setting or "" for doubt in log.doubts.values()]
    applies = {
        "irradiance_unit": log.role == "irradiance" or has_ghi,
        "population_unit": log.role in ("settlements", "population") and not log.sheets,
        "weather_clock": log.role == "weather",
        **{key.removeprefix("inputs."): True for key in said if ".voltage." in key},
    }
    found = []
    for key in (key for key, wanted in applies.items() if wanted):
        section, _, name = key.rpartition(".")
        about = (type(getattr(log.settings, section)) if section else Inputs).model_fields[name]
        value = attrgetter(key)(log.settings)
        found.append(
            Choice(f"inputs.{key}", about.title or name, value, get_args(about.annotation))
        )
    if any(sheet.spec.shapes for sheet in log.sheets):
        axes = ("as_given", "swapped")
        found.append(Choice(log.key("axes"), "Order of the axes", log.options.axes, axes))
    if (
        any("decimal_mark" in problem.remedy for problem in log.problems)
        or log.options.decimal_mark
    ):
        mark = log.options.decimal_mark
        found.append(Choice(log.key("decimal_mark"), "Decimal mark", mark, (".", ",")))
    return found


def _shapes(reader: LayerReader, role: str) -> Geometries:
    data = reader.data.get(role)
    if isinstance(raster := getattr(data, "raster", data), RasterFile):
        return np.array([raster.extent()])
    if isinstance(data, pd.DataFrame) and "geometry" in data:
        shapes = data["geometry"].to_numpy()
        shapes = shapes[np.argsort(-shapely.length(shapes), kind="stable")[:_MOST_SHAPES]]
        west, south, east, north = shapely.total_bounds(shapes)
        return shapely.simplify(shapes, max(east - west, north - south) / 1000)
    if role in reader.spots:
        return shapely.points(reader.spots[role].lon, reader.spots[role].lat)
    return np.array([], dtype=object)
