"""Opens a file's sheets, checks their columns, and hands out their rows."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from lastpole.inputs.checks import unused_columns
from lastpole.inputs.parsing import surveys
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec, match, name_key
from lastpole.inputs.parsing.file_log import FileLog, counted, listed
from lastpole.inputs.parsing.formats import open_tables
from lastpole.inputs.parsing.formats.table_reader import SKIPPED, Chunk, Ranges, RawTable
from lastpole.inputs.parsing.positions import coordinates
from lastpole.inputs.parsing.rows import Rows, Sheet
from lastpole.inputs.tables import Bounds

_SPELT_OUT = {"lon": "longitude", "lat": "latitude", "wkt": "geometry, as WKT"}


def open_sheets(log: FileLog, spec: LayerSpec) -> list[Sheet]:
    """Opens the file's layers or sheets, and checks that each has the columns that it needs."""
    tables = open_tables(log, spec)
    log.check_rows(sum(table.rows or 0 for table in tables))
    sheets = [_matched(log, spec, table) for table in tables if table.rows != 0]
    log.stop_if_problems()
    return [dataclasses.replace(sheet, is_alone=len(sheets) == 1) for sheet in sheets]


def _matched(log: FileLog, spec: LayerSpec, table: RawTable) -> Sheet:
    if table.spatial:
        fields = {f: h for f, h in spec.fields.items() if f not in POSITION_FIELDS}
        spec = dataclasses.replace(spec, fields=fields)
    headings = match(log, spec, table.headings, shortened=table.shortened)
    for heading in table.headings:
        if name_key(heading) in surveys.REVIEW_HEADINGS:
            headings.setdefault("review", heading)
    needs = list(spec.needs)
    if "wkt" in spec.fields:
        coordinates.find_by_values(table, headings, points=0 in spec.shapes)
    if "wkt" in spec.fields and not headings.keys() & {"wkt", "position"}:
        needs += [("lon",), ("lat",)] if 0 in spec.shapes else [("wkt",)]
    for fields_needed in needs:
        if not headings.keys() & fields_needed:
            names = " or ".join(_SPELT_OUT.get(field, field) for field in fields_needed)
            cause = (
                f"it has no column for {names}; its columns are {listed(table.headings) or 'none'}"
            )
            key = log.key(f"columns.{fields_needed[0]}")
            others = ", or under the field that it holds" if len(fields_needed) > 1 else ""
            log.problem(cause, f"Add or rename a column, or name it in {key}{others}")
    if {"lon", "lat"} <= headings.keys() and headings.keys() & {"area_km2", "area_m2"}:
        headings.pop("wkt", None)  # outlines are slow to read, and would tell nothing more
    if used := [f"{field} = {heading.strip()}" for field, heading in headings.items()]:
        log.fact(f"Columns: {', '.join(used)}.")
    return Sheet(table, spec, headings)


def stream(log: FileLog, sheets: list[Sheet], bounds: Bounds | None = None) -> Iterator[Rows]:
    """Yields the rows a chunk at a time. Where the format can, it skips chunks outside `bounds`."""
    done = 0
    for sheet in sheets:
        for chunk in _chunks(sheet, _ranges(log, sheet, bounds)):
            if SKIPPED in chunk:
                done += len(chunk[SKIPPED])
                continue
            rows = Rows(log, sheet, chunk, done)
            done += rows.count
            log.check_rows(done)
            if rows.count:
                yield rows


def _ranges(log: FileLog, sheet: Sheet, bounds: Bounds | None) -> Ranges:
    """Gives the bounds as ranges of the file's own coordinates, if those are plain degrees."""
    signed = not sheet.headings.keys() & {"lon_hemisphere", "lat_hemisphere", "lat_minutes"}
    if bounds is None or log.options.crs or log.options.axes or not signed:
        return {}
    west, south, east, north = bounds
    names = {axis: sheet.headings.get(axis, axis) for axis in ("lon", "lat")}
    if not all(re.fullmatch(r"(?i)lon(gitude)?|lat(itude)?|x|y", name) for name in names.values()):
        return {}
    return {names["lat"]: (south, north)} | ({names["lon"]: (west, east)} if west <= east else {})


def whole(log: FileLog, sheets: list[Sheet]) -> Iterator[Rows]:
    """Yields all the rows of each sheet at once, so that a column is judged by all its values."""
    done = 0
    for sheet in sheets:
        chunks, count = [], 0
        for chunk in _chunks(sheet):
            chunks.append(chunk)
            count += len(next(iter(chunk.values())))
            log.check_rows(done + count)
        if count:
            yield Rows(log, sheet, _as_one_chunk(chunks), done)
        done += count


def _chunks(sheet: Sheet, ranges: Ranges | None = None) -> Iterator[Chunk]:
    headings = list(dict.fromkeys(sheet.headings.values()))
    if sheet.spec.reads_all_columns:
        headings = list(sheet.table.headings)
    within = sheet.table.chunks_within
    for chunk in within(headings, ranges) if within and ranges else sheet.table.chunks(headings):
        yield {h: column for h, column in chunk.items() if h in headings or h.startswith("\0")}


def _as_one_chunk(chunks: list[Chunk]) -> Chunk:
    def part(chunk: Chunk, name: str) -> pa.Array:
        count = len(next(iter(chunk.values())))
        found = chunk[name] if name in chunk else pa.array(np.zeros(count, dtype=bool))
        found = found.storage if isinstance(found, pa.ExtensionArray) else found
        return found.cast(pa.large_binary()) if pa.types.is_binary(found.type) else found

    return {name: pa.concat_arrays([part(c, name) for c in chunks]) for name in chunks[-1]}


def read_table(
    log: FileLog, spec: LayerSpec, convert: Callable[[Rows], pd.DataFrame]
) -> pd.DataFrame | None:
    """Reads a whole file as one table; None if it has no rows. `convert` returns those it keeps."""
    batches = all_rows(log, spec)
    return gather(log, batches, [convert(rows) for rows in batches])


def all_rows(log: FileLog, spec: LayerSpec) -> list[Rows]:
    """Reads all the rows of each sheet that has any."""
    return list(whole(log, open_sheets(log, spec)))


def gather(
    log: FileLog, batches: Sequence[Rows], parts: Sequence[pd.DataFrame]
) -> pd.DataFrame | None:
    """Joins the tables made from each sheet's rows, and accounts for what was not used."""
    for rows in batches:
        log.rejected.append(rows.rejected())
        log.people_left_out += rows.people_left_out()
        unused_columns.report(log, rows.sheet)
    log.rows = sum(rows.count for rows in batches)
    first_fault = next((rows.first_fault for rows in batches if rows.first_fault), "")
    check_faults(log, sum(rows.faulty for rows in batches), log.rows, first_fault)
    log.stop_if_problems()
    return joined(parts)


def joined(parts: Sequence[pd.DataFrame | None]) -> pd.DataFrame | None:
    """Stacks the tables that have rows; None if there are none."""
    filled = [part for part in parts if part is not None and len(part)]
    if len(filled) > 1:
        return pd.concat(filled, ignore_index=True)
    return filled[0] if filled else None


def check_faults(log: FileLog, faulty: int, count: int, first_fault: str) -> None:
    """Refuses a file whose rows mostly cannot be read: it is misunderstood, not merely untidy."""
    if faulty > log.settings.max_faulty_share * count:
        cause = f"{faulty:,} of {counted(count, 'row')} cannot be read, such as {first_fault}"
        log.problem(cause, "Correct them, or raise inputs.max_faulty_share to go on without")
