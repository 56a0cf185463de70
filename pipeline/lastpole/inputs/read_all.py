"""Reads every layer, checks each against the others, and gathers all their problems."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.errors import InputError, Problem
from lastpole.inputs.checks import location_checks, summary, unused_columns
from lastpole.inputs.checks.cautions import PEOPLE_PER_HOUSEHOLD, Residents, cautions
from lastpole.inputs.folder import LayerFiles, find_layers, provenance
from lastpole.inputs.layers.boundaries import read_boundaries
from lastpole.inputs.layers.corrections import read_corrections
from lastpole.inputs.layers.exclusions import read_exclusions
from lastpole.inputs.layers.facilities import read_facilities
from lastpole.inputs.layers.grid.table import read_grid
from lastpole.inputs.layers.households import open_households
from lastpole.inputs.layers.hydro import read_hydro
from lastpole.inputs.layers.load_profile import read_load_profile
from lastpole.inputs.layers.mini_grids import read_mini_grids
from lastpole.inputs.layers.rasters import fit_to_sites, open_raster
from lastpole.inputs.layers.regions import regional_hours
from lastpole.inputs.layers.roads import read_roads
from lastpole.inputs.layers.settlements import assumed_access, calibration
from lastpole.inputs.layers.settlements.outlines import read_outlines
from lastpole.inputs.layers.settlements.population_raster import open_pattern, read_cells
from lastpole.inputs.layers.settlements.table import read_settlements
from lastpole.inputs.layers.totals import read_totals
from lastpole.inputs.layers.weather import read_weather
from lastpole.inputs.parsing.file_log import (
    GRID_ROLES,
    PEOPLE_ROLES,
    RASTER_ROLES,
    FileLog,
)
from lastpole.inputs.parsing.formats import RASTER_DRIVERS, TABLE_SUFFIXES, refusing_damage
from lastpole.inputs.parsing.formats.archive import suffixes_within
from lastpole.inputs.parsing.raster_file import RasterFile
from lastpole.inputs.parsing.sheets import joined
from lastpole.inputs.tables import (
    BOUNDARIES,
    REJECTED,
    SETTLEMENTS,
    InputFile,
    Layers,
    kept_name,
)
from lastpole.settings.countries import Country
from lastpole.settings.sections.inputs import InputSettings


def _is_raster(path: Path) -> bool:
    within = suffixes_within(path)
    tables = within & (TABLE_SUFFIXES - {".txt", ".json"})
    return not tables and not within.isdisjoint(RASTER_DRIVERS)


_TABLES: dict[str, Callable[[FileLog], pd.DataFrame | None]] = {
    "mini_grids": read_mini_grids,
    "roads": read_roads,
    "boundaries": read_boundaries,
    "facilities": read_facilities,
    "exclusions": read_exclusions,
    "hydro": read_hydro,
}


@dataclass
class LayerReader:
    """Each file's log and, by role, the data of the files that could be read."""

    logs: dict[str, FileLog]
    folder_notes: list[Notice]
    folder_problems: list[Problem]
    data: dict[str, Any] = field(default_factory=dict)
    spots: dict[str, location_checks.Spots] = field(default_factory=dict)
    first_buildings: pd.DataFrame | None = None
    other_mini_grids: list[pd.DataFrame | None] = field(default_factory=list)
    _files: dict[str, tuple[InputFile, str | None]] = field(default_factory=dict)

    @property
    def problems(self) -> list[Problem]:
        """Lists everything that stands in the way of a study."""
        return [*self.folder_problems, *(p for r in self.logs.values() for p in r.problems)]

    @property
    def grid(self) -> pd.DataFrame | None:
        """Joins the GRID of all its files."""
        return joined([self.data.get(role) for role in GRID_ROLES])

    def notices(self, log: FileLog) -> tuple[Notice, ...]:
        """Lists a file's notices. Call it once every file is read."""
        return (*(cautions(log, self._residents) if log.doubts else ()), *log.notes)

    def connections(self) -> float:
        """Counts roughly the households that lack supply."""
        return self._residents.lack_supply.sum() / PEOPLE_PER_HOUSEHOLD if self._residents else 0.0

    @cached_property
    def _residents(self) -> Residents | None:
        buildings = self.logs["households"].rows if "households" in self.logs else None
        return Residents.of(
            self.data.get("settlements"), self.first_buildings, buildings, self.grid
        )

    def attempt(self, role: str, step: Callable[..., Any], *arguments: Any) -> Any:
        """Runs one step on a role's file; returns None if the file is absent or refused."""
        log = self.logs.get(role)
        if log is None or log.problems:
            return None
        try:
            with refusing_damage(log), log.seal.unbroken():
                return step(log, *arguments)
        except InputError as error:
            log.problems[:] = dict.fromkeys([*log.problems, *error.problems])
            self.data.pop(role, None)
            self.spots.pop(role, None)
            return None

    def layers(self) -> Layers:
        """Returns what was read. Raises the problems, if there are any."""
        if self.problems:
            raise InputError(*self.problems)
        logs, data = self.logs.values(), self.data
        rejected = [part for log in logs for part in log.rejected if len(part)]
        weather, weather_in_utc = data.get("weather") or (None, True)
        as_read = ("roads", "facilities", "exclusions", "hydro", "load_profile", "corrections")
        read_later = ("households", "population", "irradiance", "wind", "elevation", "biomass")
        places, boundaries = data.get("settlements"), data.get("boundaries")
        study = next(iter(logs))
        asked = {kept_name(heading): heading for heading in study.settings.keep_columns}
        kept = {name: asked[name] for name in asked if places is not None and name in places}
        return Layers(
            **{role: data.get(role) for role in (*as_read, *read_later)},
            settlements=None if places is None else _as_settlements(places, kept),
            kept_columns=kept,
            outlines=self._outlines(),
            grid=self.grid,
            mini_grids=joined([data.get("mini_grids"), *self.other_mini_grids]),
            boundaries=None if boundaries is None else BOUNDARIES.frame(boundaries),
            grid_hours=regional_hours(data.get("totals"), boundaries, places, study.country),
            weather=weather,
            weather_in_utc=weather_in_utc,
            files=tuple(self._file(log)[0] for log in logs),
            rejected=pd.concat(rejected, ignore_index=True) if rejected else REJECTED.blank(),
            notes=(*self.folder_notes, *(one for log in logs for one in self.notices(log))),
            modelled=self.modelled(),
        )

    def _outlines(self) -> pd.Series | None:
        places = self.data.get("settlements")
        if places is None or not (self.data.get("population") or self.data.get("households")):
            return None
        outlines = places["outline"].dropna()
        return outlines if len(outlines) else None

    def modelled(self) -> str | None:
        """Says what is modelled in the files, as their sources.json tells."""
        said = (self._file(log)[1] for log in self.logs.values())
        return " ".join(dict.fromkeys(map(str, filter(None, said)))) or None

    def _file(self, log: FileLog) -> tuple[InputFile, str | None]:
        if log.role not in self._files:
            credit, modelled = provenance(log.path, log.seal.own, log.country)
            file = InputFile(
                log.role,
                str(log.path),
                log.seal.sha256,
                log.rows,
                credit,
                unused_columns.unused(log),
            )
            self._files[log.role] = file, modelled
        return self._files[log.role]


def _as_settlements(places: pd.DataFrame, kept: Mapping[str, str]) -> pd.DataFrame:
    settlements = SETTLEMENTS.frame(places)
    for name in kept:
        settlements[name] = places[name]
    return settlements


def read_folder(
    country: Country, folder: Path | None, files: Mapping[str, Path], settings: InputSettings
) -> LayerReader:
    """Reads all that can be read, and raises nothing."""
    return read_files(country, find_layers(country, folder, files), settings)


def read_files(country: Country, files: LayerFiles, settings: InputSettings) -> LayerReader:
    """Reads files whose roles are known, and raises nothing."""
    logs = {role: FileLog(role, p, country, settings.inputs) for role, p in files.paths.items()}
    reader = LayerReader(logs, files.notes, files.problems)
    reader.data["outlines"] = reader.attempt("outlines", read_outlines)
    has_keys = "outlines" not in logs or not logs["outlines"].problems
    for role in (*["settlements"] * has_keys, *_TABLES, *GRID_ROLES, "households"):
        reader.attempt(role, _read_places, reader)
    rasters = {role: reader.attempt(role, open_raster) for role in RASTER_ROLES}
    _check_against_each_other(reader, {role: r for role, r in rasters.items() if r})
    sites = _sites(reader)
    people = [reader.spots[role] for role in PEOPLE_ROLES if role in reader.spots]
    middle = people[0].middle() if people else None
    lon = None if middle is None else middle[0]
    for role, raster in rasters.items():
        reader.data[role] = reader.attempt(role, fit_to_sites, raster, sites)
    reader.attempt("population", _open_population, reader)
    reader.data["weather"] = reader.attempt("weather", read_weather, middle)
    reader.data["load_profile"] = reader.attempt("load_profile", read_load_profile, lon)
    reader.data["totals"] = reader.attempt("totals", _read_totals)
    if not reader.problems:
        _settle_access(reader)
    if "outlines" in logs and ("settlements" not in logs or _is_raster(logs["settlements"].path)):
        logs["outlines"].note("outlines_unused")
    named_in = ("settlements", "outlines", "facilities")
    if not any(logs[role].problems for role in named_in if role in logs):
        named = reader.data.get("settlements"), reader.data.get("facilities")
        reader.data["corrections"] = reader.attempt("corrections", read_corrections, *named)
    if "night_lights" in logs and "totals" not in logs and not settings.inputs.access.calibrate:
        logs["night_lights"].note("lights_unused", setting="inputs.access.calibrate")
    return reader


def _read_places(log: FileLog, reader: LayerReader) -> None:
    if log.role == "households":
        data, table = open_households(log) or (None, None)
        reader.first_buildings = table
    elif log.role == "settlements" and _is_raster(log.path):
        table, reader.data["population"] = read_cells(log)
        data = table
    elif log.role == "settlements":
        data = table = read_settlements(log, reader.data["outlines"])
    elif log.is_grid:
        file = read_grid(log)
        data = table = file.grid
        reader.other_mini_grids.append(file.mini_grids)
    else:
        data = table = _TABLES[log.role](log)
    _count_rejected(log)
    if table is None:
        if log.role in PEOPLE_ROLES:
            cause = "nobody lives in any of its rows" if log.rows else "it has no rows"
            raise log.refusal(cause, f"Give a file with at least one of the {log.role}")
        log.note("empty_layer")
        return
    spots = location_checks.Spots.of(table)
    summary.describe(log, table, spots)
    location_checks.check_country(log, spots)
    reader.data[log.role], reader.spots[log.role] = data, spots


def _count_rejected(log: FileLog) -> None:
    if (rejected := joined(log.rejected)) is None:
        return
    for reason, rows in rejected.groupby("reason", sort=False):
        said = {"count": len(rows), "row": rows["row"].min(), "reason": reason}
        if (people := log.people_left_out[reason]) and reason != "a row of totals":
            log.caution("people_left_out", people=people, residents=people, **said)
        else:
            log.note("rows_left_out", **said)


def _check_against_each_other(reader: LayerReader, rasters: Mapping[str, RasterFile]) -> None:
    """Looks for swapped axes. Typed positions are doubted first, and a raster's never."""
    extents = {role: spots.box() for role, spots in reader.spots.items()}
    extents |= {role: raster.extent() for role, raster in rasters.items()}
    boundaries = reader.data.get("boundaries")
    if boundaries is not None:
        extents["boundaries"] = location_checks.extent(boundaries["geometry"])
        if "settlements" in reader.spots:
            reader.attempt(
                "settlements",
                location_checks.check_regions,
                reader.spots["settlements"],
                boundaries,
            )
    for role in sorted(reader.spots, key=lambda role: not reader.logs[role].typed_positions):
        others = {
            reader.logs[other].path.name: extent
            for other, extent in extents.items()
            if other != role and not reader.logs[other].problems
        }
        reader.attempt(role, location_checks.check_neighbours, reader.spots[role], others)


def _sites(reader: LayerReader) -> location_checks.Spots | None:
    """Samples where people live, if that is known for the whole study."""
    known = [role for role in PEOPLE_ROLES if role in reader.spots]
    people = [reader.spots[role] for role in known if not reader.logs[role].only_the_start]
    if not people:
        return None
    return location_checks.Spots(
        np.concatenate([s.lon for s in people]), np.concatenate([s.lat for s in people])
    )


def _open_population(log: FileLog, reader: LayerReader) -> None:
    places = reader.data.get("settlements")
    if places is None or places["is_cell"].all():
        log.note("population_unused")
    else:
        reader.data["population"] = open_pattern(log, open_raster(log), reader.spots["settlements"])


def _read_totals(log: FileLog) -> pd.DataFrame:
    totals = read_totals(log)
    if totals is None:
        raise log.refusal("it has no rows", "Give each region's totals, or remove the file")
    return totals


def _settle_access(reader: LayerReader) -> None:
    """Says who has supply where the files do not: by light, the totals or the national rate."""
    logs, places, totals = reader.logs, reader.data.get("settlements"), reader.data["totals"]
    people = next((logs[role] for role in PEOPLE_ROLES if role in logs), None)
    if people is None:
        return
    if people.settings.keep_columns and (places is None or places["is_cell"].all()):
        people.note("no_columns_to_keep", setting="inputs.keep_columns")
    if places is not None:
        reader.data["settlements"] = assumed_access.from_night_light(people, places, reader.grid)
    if totals is not None and totals[["population", "share"]].notna().any(axis=None):
        reader.attempt("totals", _calibrate, reader, totals)
    if totals is not None and totals["share"].notna().any():
        return
    if not people.settings.access.calibrate:
        said = any(log.says_who_has_supply for log in logs.values())
        assumed_access.warn_if_nobody_is_supplied(people, reader.data.get("settlements"), said)
    elif (national := reader.attempt(people.role, assumed_access.national_totals)) is not None:
        reader.attempt(people.role, _calibrate, reader, national)


def _calibrate(log: FileLog, reader: LayerReader, totals: pd.DataFrame) -> None:
    if "settlements" not in reader.data:
        raise log.refusal("only settlements can be calibrated", "Add them, or do not calibrate")
    places = reader.data["settlements"]
    if lights := reader.data["night_lights"]:
        places = places.assign(night_light=lights.sample(places["lon"], places["lat"]).values[:, 0])
    reader.data["settlements"] = calibration.calibrate(
        log, totals, places, reader.data.get("boundaries"), reader.grid
    )
