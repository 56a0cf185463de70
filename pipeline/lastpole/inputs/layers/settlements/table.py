"""Reads settlement tables: a planner's own, or those of OnSSET, the DRE Atlas and GRID3."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd
import shapely

from lastpole.common.schema import Floats, Ints, Table, real, shape
from lastpole.economics.options import GRID_EXTENSION
from lastpole.inputs.checks import location_checks, repeats
from lastpole.inputs.checks.cautions import PEOPLE_PER_HOUSEHOLD, people_of
from lastpole.inputs.layers import loads
from lastpole.inputs.layers.settlements import access, outlines, publishers, site_facts
from lastpole.inputs.layers.settlements.headings import SPEC
from lastpole.inputs.layers.settlements.kept_columns import read_kept_columns
from lastpole.inputs.parsing import geometry, units, values
from lastpole.inputs.parsing.columns import name_key
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.rows import MOST_PEOPLE, Rows
from lastpole.inputs.parsing.sheets import read_table
from lastpole.inputs.tables import SETTLEMENTS, kept_name
from lastpole.inputs.vocabulary.loads import GRID, NO_SUPPLY, SUPPLY

# What is needed besides, to say who has supply once the other layers are read.
SETTLEMENT_ROWS = Table(
    **SETTLEMENTS,
    night_light=real("Night light", "Brightness, in any unit."),
    lit=real("Lit", "1 or 0 where night light is all that tells of supply."),
    mini_grid_km=real("Distance to a mini-grid (km)", "To the nearest existing one."),
    marked=real("Marked", "1 or 0 where the planner has said whether the place has supply."),
    outline=shape("Its polygon, if it has one."),
)


# A value for each row, or one for all.
_Column: TypeAlias = Floats | pd.Series | float | None

_URBAN = ("urban", "urbain", "urbano", "u", "built-up area", "bua")
_RURAL = ("rural", "r", "small settlement area", "ssa", "hamlet", "peri-urban", "semi-urban")
_ONE_PLACE_M = 20_000
_FEW_PEOPLE = 50
_LARGEST_KM2 = 50_000
_LARGEST_USUAL_KM2 = 3000


def read_settlements(log: FileLog, shapes: pd.Series | None = None) -> pd.DataFrame | None:
    """Reads the table as SETTLEMENT_ROWS. With its outlines' `shapes`, it needs no position."""
    copied = {kept_name(heading): heading for heading in log.settings.keep_columns}
    spec = replace(SPEC, copied=copied) if shapes is None else outlines.joining(log, SPEC, copied)
    return read_table(log, spec, lambda rows: _convert(rows, shapes))


def _convert(rows: Rows, shapes: pd.Series | None) -> pd.DataFrame:
    publisher = publishers.recognise(rows)
    outline_m2 = geometry.positions(rows) if shapes is None else outlines.join(rows, shapes)
    location_checks.leave_out_swapped(rows)
    area_km2 = read_area_km2(rows, outline_m2)
    population, households = _people(rows, area_km2)
    columns = read_fields(rows, population, households, area_km2, publisher)
    copied = read_kept_columns(rows)
    _leave_out_repeats(rows, columns)
    columns["outline"] = None
    if rows.shapes is not None:
        columns["outline"] = np.where(outline_m2 > 0, rows.shapes, np.array(None))
    table = SETTLEMENT_ROWS.frame(
        {name: _of_kept(rows, column) for name, column in columns.items()}
    )
    for name, column in copied.items():
        table[name] = pd.Series(column).array[rows.kept]
    return table


def read_fields(
    rows: Rows, population: Floats, households: Floats, area_km2: Floats, publisher: str | None
) -> dict[str, _Column]:
    """Reads the SETTLEMENT_ROWS columns of rows whose position and people are known."""
    facts = site_facts.site_facts(rows, onsset=publisher == publishers.ONSSET)
    distances = {name: np.asarray(facts[name]) for name in ("given_grid_km", "mini_grid_km")}
    return {
        "lon": rows.lon,
        "lat": rows.lat,
        "source_id": rows.text("id"),
        "name": rows.text("name"),
        "region": _regions(rows),
        "population": population,
        "households": households,
        "area_km2": area_km2,
        "core_share": rows.share("core_share"),
        "forced_technology": read_technology(rows, "forced_technology"),
        "demand_kwh_year": loads.kwh_year(rows, "demand_"),
        "grid_hours": access.grid_hours(rows),
        "urban": _urban(rows, publisher),
        "tier": _tier(rows),
        "schools": _facilities(rows, "schools", "has_school", "school_demand"),
        "clinics": _facilities(rows, "clinics", "has_clinic", "clinic_demand"),
        "is_cell": False,
        **facts,
        **access.who_has_supply(rows, population, households, distances),
    }


def _of_kept(rows: Rows, column: _Column) -> _Column:
    """Takes the kept rows of a column, or the one value that an absent field repeats."""
    if not isinstance(column, np.ndarray | pd.Series):
        return column
    if isinstance(column, np.ndarray):
        return column[0] if column.strides == (0,) else column[rows.kept]
    is_blank = column.dtype == "string[pyarrow]" and not column.count()
    return pd.Series(column.array[: rows.kept.sum()] if is_blank else column.array[rows.kept])


def read_technology(rows: Rows, field: str) -> pd.Series:
    """Reads the planner's own choice of technology; NULL for the least cost."""
    words = rows.text(field)
    if not rows.has(field):
        return words
    meaning = rows.meanings(words, SUPPLY)
    unknown = (meaning == "") & ~values.is_blank(rows.column(field))
    remedy = "Correct it, or say what it means in inputs.meanings.supply"
    rows.refuse_any(field, unknown, "is none of grid_extension, mini_grid and stand_alone", remedy)
    forced = pd.Series(meaning).replace({GRID: GRID_EXTENSION})
    forced = forced.mask(forced.isin(["", NO_SUPPLY]))
    rows.log.tally("Forced", words[rows.kept], forced.fillna("least cost").to_numpy()[rows.kept])
    return forced


def _people(rows: Rows, area_km2: Floats) -> tuple[Floats, Floats]:
    """Reads population and households. Buildings stand in only if neither is known."""
    population = _population(rows, area_km2)
    households = _count(rows, "households", roughly=population / PEOPLE_PER_HOUSEHOLD)
    rows.population = population
    rows.people = people_of(population, households)
    neither = ~(population > 0) & ~(households > 0)
    if rows.has("buildings") and (unknown := np.isnan(population) & np.isnan(households)).any():
        each = rows.log.settings.buildings_per_household
        households = np.where(unknown, _count(rows, "buildings") / each, households)
        rows.people = people_of(population, households)
        neither &= ~(households > 0)
        rows.caution(
            "buildings_as_households",
            unknown & ~neither,
            each=each,
            setting="inputs.buildings_per_household",
        )
    first = next(field for field in SPEC.needs[0] if rows.has(field))
    rows.fault(np.isnan(population) & np.isnan(households), "no population is given", first)
    rows.leave_out(neither, "no people")
    crowded = (households > population) & (population > 0)
    rows.caution("more_households_than_people", crowded, column="households")
    return np.where(population > 0, population, np.nan), np.where(
        households > 0, households, np.nan
    )


def _population(rows: Rows, area_km2: Floats) -> Floats:
    """Reads people from a count, else from thousands, else from a density and the area."""
    if rows.has("population"):
        if re.search("dens|km2", name_key(rows.heading("population"))):
            rows.log.caution(
                "density_as_people",
                heading=rows.heading("population"),
                setting=rows.log.key("columns"),
            )
        roughly = None
        if rows.has("households"):
            homes = values.parse_numbers(rows.column("households"))
            roughly = np.where(homes.doubtful, np.nan, homes.values) * PEOPLE_PER_HOUSEHOLD
        people = _count(rows, "population", roughly)
        is_unknown = SPEC.field_of(heading := rows.heading("population")) != "population"
        if is_unknown and units.in_brackets(heading) and np.mean(people < _FEW_PEOPLE) > 0.5:
            rows.log.caution("may_be_thousands", heading=heading, setting=rows.log.key("columns"))
        return people
    if rows.has("population_thousands") or not rows.has("people_per_km2"):
        return rows.number("population_thousands") * 1000
    density = rows.number("people_per_km2", counts=True)
    if not rows.has("households", "buildings"):
        lacking = (density > 0) & np.isnan(area_km2)
        if np.any(lacking & rows.kept):
            cause = f"{rows.example('people_per_km2', lacking)} is a density, with no area"
            raise rows.log.refusal(cause, "Add a column area_km2, or give the population")
    return density * area_km2


def _count(rows: Rows, field: str, roughly: Floats | None = None) -> Floats:
    if not rows.has(field):
        return rows.number(field)
    numbers = rows.parse(field, counts=True, roughly=roughly)
    unreadable = (
        numbers.unreadable if numbers.percent is None else numbers.unreadable | numbers.percent
    )
    rows.fault(unreadable, f"the {field} is not a number", field)
    rows.fault((numbers.values < 0) | (numbers.values > MOST_PEOPLE), f"impossible {field}", field)
    return numbers.values


def _regions(rows: Rows) -> pd.Series:
    """Reads regions, and unifies spellings that differ only in case, accents or spaces."""
    names = rows.text("region")
    if not rows.has("region"):
        return names
    usual: dict[str, str] = {}
    spellings = sorted(names.value_counts().items(), key=lambda item: (-item[1], item[0]))
    changes = {name: usual.setdefault(name_key(name), name) for name, _ in spellings}
    return names.replace({name: to for name, to in changes.items() if name != to})


def read_area_km2(rows: Rows, outline_m2: Floats) -> Floats:
    """Reads the area from a column, or else takes that of the outline."""
    area_km2 = outline_m2 / 1e6
    for field, per_km2 in (("area_m2", 1e6), ("area_ha", 100), ("area_km2", 1)):
        if rows.has(field):
            given = rows.number(field, high=_LARGEST_KM2 * per_km2) / per_km2
            if np.median(np.nan_to_num(given)) > _LARGEST_USUAL_KM2:
                rows.refuse_any(field, given > _LARGEST_USUAL_KM2, "is too large for its unit")
            area_km2 = np.where(given > 0, given, area_km2)
    return np.where(area_km2 > 0, area_km2, np.nan)


def _urban(rows: Rows, publisher: str | None) -> Floats:
    if publisher == publishers.ONSSET and rows.has("urban"):
        # 0 is rural, 2 urban and 1 between, or urban in older tables. All 0 is not yet filled in.
        code = rows.number("urban", high=2)
        top = np.nanmax(code, initial=0)
        return np.where(np.isnan(code) | (top == 0), np.nan, code == top)
    if rows.has("urban") or not rows.has("type"):
        return rows.answer("urban", _URBAN, _RURAL)
    answers, unknown = values.parse_answers(rows.column("type"), _URBAN, _RURAL)
    worded = values.matches(values.as_text(rows.column("type")), "[A-Za-z]{3}")
    return np.where(unknown | ~worded, np.nan, answers)


def _tier(rows: Rows) -> Floats:
    if not rows.has("tier"):
        return rows.number("tier")
    text = rows.text("tier").str.replace(r"(?i)^t(ier)?\s*", "", regex=True)
    numbers = values.parse_numbers(values.as_text(text.array.__arrow_array__().combine_chunks()))
    tier = np.where(numbers.values == 0, np.nan, numbers.values)
    rows.refuse_any("tier", numbers.unreadable | (tier < 1) | (tier > 5), "is no tier from 1 to 5")
    return tier


def _facilities(rows: Rows, count: str, answer: str, demand: str) -> Floats:
    """Reads a count; else gives one where the table says that there are any, or a demand."""
    if rows.has(count):
        return rows.number(count, counts=True)
    if rows.has(answer):
        return rows.answer(answer)
    kwh = rows.number(demand)
    return np.where(np.isnan(kwh) | ~np.any(kwh > 0), np.nan, kwh > 0)


def _leave_out_repeats(rows: Rows, columns: dict[str, _Column]) -> None:
    """Rejects rows that repeat another, and joins the outlines of a place that has several.

    Rows at one position with other names stay. So, with a warning, do those with other people.
    """
    figures = [np.asarray(columns[name]) for name in ("population", "households")]
    ids, names, here = repeats.true_ids(rows), rows.text("name"), (rows.lon, rows.lat)
    if repeats.shared(rows.kept, np.column_stack(here).view(complex).ravel()).any():
        labelled = (ids.notna() | names.notna()).to_numpy()
        every = [
            column for column in columns.values() if isinstance(column, np.ndarray | pd.Series)
        ]
        again = repeats.first_alike(rows.kept & labelled, *here, ids.fillna(names), *figures) >= 0
        rows.leave_out(again | (repeats.first_alike(rows.kept, *here, *every) >= 0), repeats.REASON)
        twice = repeats.first_alike(rows.kept & names.notna().to_numpy(), *here, ids, names) >= 0
        rows.caution("repeated_names", twice, words=names)
        rows.caution("same_position", repeats.first_alike(rows.kept, *here) >= 0, column="lon")
    has_outline = rows.shapes is not None and shapely.get_dimensions(rows.shapes) == 2
    known = ids.notna().to_numpy() | (names.notna().to_numpy() & has_outline)
    first = repeats.first_alike(rows.kept & known, ids, names, *figures)
    if (parts := repeats.metres_from(rows, first) <= _ONE_PLACE_M).any():
        rows.caution("parts_joined", parts, words=names.fillna(ids))
        _join_parts(rows, columns, np.where(parts, first, -1))
    repeats.warn_of_ids(rows, ids, rows.kept)
    if np.any(has_outline) and not rows.has("id", "name"):
        repeats.warn_of_parts(rows, rows.people)


def _join_parts(rows: Rows, columns: dict[str, _Column], first: Ints) -> None:
    """Gives each first row the outlines of its later parts, whose people are its own again."""
    parts = first >= 0
    if rows.shapes is not None:
        for leader in np.unique(first[parts]):
            rows.shapes[leader] = shapely.union_all(
                rows.shapes[[leader, *np.flatnonzero(first == leader)]]
            )
        leaders, area_km2 = np.unique(first[parts]), np.array(columns["area_km2"])
        rows.lon[leaders], rows.lat[leaders], area_m2 = geometry.middle(rows.shapes[leaders])
        area_km2[leaders] = np.fmax(area_km2[leaders], area_m2 / 1e6)
        columns["area_km2"] = area_km2
    rows.people, rows.population = (np.where(parts, 0, x) for x in (rows.people, rows.population))
    rows.leave_out(parts, "a part of an earlier row's settlement")
