"""Opens a file's sheets, checks their columns, and hands out their rows."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from lastpole.common.schema import Ints
from lastpole.inputs.checks import unused_columns
from lastpole.inputs.parsing import surveys
from lastpole.inputs.parsing.columns import END_FIELDS, POSITION_FIELDS, LayerSpec, match, name_key
from lastpole.inputs.parsing.file_log import FileLog, counted, listed
from lastpole.inputs.parsing.formats import open_tables
from lastpole.inputs.parsing.formats.table_reader import SKIPPED, Chunk, Ranges, RawTable
from lastpole.inputs.parsing.positions import coordinates
from lastpole.inputs.parsing.rows import Rows, Sheet
from lastpole.inputs.tables import Bounds

_SPELT_OUT = {"lon": "longitude", "lat": "latitude", "wkt": "geometry, as WKT"}
_SPELT_OUT |= {"ghi": "sunshine on the horizontal (ghi)", "in_plane": "", "beam": ""}
_DATA = r"^-?\d+[.,]\d+$|^\d{4}-\d\d-\d\d[ T]\d|(POINT|STRING|POLYGON) ?\("
_SAMPLE = 2000  # rows of each chunk
_MOST_SAMPLED_CHUNKS = 50
_READ_WHOLE_ROWS = 20_000


def open_sheets(log: FileLog, spec: LayerSpec, *, sampled: bool = True) -> list[Sheet]:
    """Opens the file's layers or sheets, and checks that each has the columns that it needs.

    If `sampled`, some values of every column are kept as they go by, to show and to judge.
    """
    tables = open_tables(log, spec)
    log.check_rows(sum(table.rows or 0 for table in tables))
    log.sheets = [_matched(log, spec, table) for table in tables if table.rows != 0]
    for sheet in log.sheets:
        sheet.is_alone, sheet.samples = len(log.sheets) == 1, {} if sampled else None
    log.stop_if_problems()
    return log.sheets


def sample_first_rows(sheet: Sheet, headings: Sequence[str]) -> None:
    """Samples columns that are not read, from the first chunk."""
    _sample(sheet, next(sheet.table.chunks(headings), {}), headings, 0)


def _sample(sheet: Sheet, chunk: Chunk, headings: Sequence[str], rows_before: int) -> Ints:
    """Keeps some evenly spread values of these columns, and returns their rows."""
    count = len(next(iter(chunk.values()), ()))
    at = np.arange(0, count, count // _SAMPLE + 1)
    sheet.samples = sheet.samples or {}
    for heading in filter(chunk.__contains__, headings):
        sheet.samples.setdefault(heading, []).append(chunk[heading].take(at))
    return at + rows_before


def _matched(log: FileLog, spec: LayerSpec, table: RawTable) -> Sheet:
    if table.spatial:
        fields = {f: h for f, h in spec.fields.items() if f not in POSITION_FIELDS | END_FIELDS}
        spec = dataclasses.replace(spec, fields=fields)
    _check_header(log, table)
    ends = coordinates.line_ends(table) if "end_lon" in spec.fields else {}
    headings = match(log, spec, table.headings, ends, shortened=table.shortened)
    for field in (log.options.units or {}).keys() - headings.keys():
        cause = f"{log.key('units')} names {field}, for which no column is read"
        log.problem(cause, f"Name its column in {log.key('columns')}")
    for heading in table.headings:
        if name_key(heading) in surveys.REVIEW_HEADINGS:
            headings.setdefault("review", heading)
    needs = list(spec.needs)
    if "wkt" in spec.fields:
        coordinates.find_by_values(table, headings, points=0 in spec.shapes)
    if spec.needs_position and "wkt" in spec.fields and not headings.keys() & {"wkt", "position"}:
        needs += [("lon",), ("lat",)] if 0 in spec.shapes else [("wkt",)]
    for fields_needed in needs:
        if not headings.keys() & fields_needed:
            names = " or ".join(filter(None, (_SPELT_OUT.get(f, f) for f in fields_needed)))
            cause = (
                f"it has no column for {names}; its columns are {listed(table.headings) or 'none'}"
            )
            key = log.key(f"columns.{fields_needed[0]}")
            others = ", or under the field that it holds" if " or " in names else ""
            log.problem(cause, f"Add or rename a column, or name it in {key}{others}")
    if {"lon", "lat"} <= headings.keys() and headings.keys() & {"area_km2", "area_m2"}:
        headings.pop("wkt", None)  # outlines are slow to read, and would tell nothing more
    return Sheet(table, spec, headings)


def _check_header(log: FileLog, table: RawTable) -> None:
    """Refuses a header that is a row of data, as when a file has none or is wrongly parted."""
    like_data = [heading for heading in table.headings if re.search(_DATA, heading)]
    if len(like_data) > 1 and log.role != "load_profile":  # whose headings may be times
        cause = f"its header looks like a row of data: {listed(table.headings, 6)}"
        raise log.refusal(cause, "Put a line of headings first, and part the values by commas")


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
        else:
            log.sheets = [other for other in log.sheets if other is not sheet]
        done += count


def _chunks(sheet: Sheet, ranges: Ranges | None = None) -> Iterator[Chunk]:
    table, done = sheet.table, 0
    wanted = table.headings if sheet.spec.reads_all_columns else sheet.headings.values()
    headings = asked = list(dict.fromkeys(wanted))
    if sheet.samples is not None and (table.rows or 0) <= _READ_WHOLE_ROWS:
        asked = list(table.headings)
    within = table.chunks_within
    for chunk in within(asked, ranges) if within and ranges else table.chunks(asked):
        if sheet.samples is not None and len(sheet.sampled) < _MOST_SAMPLED_CHUNKS:
            sheet.sampled.append(_sample(sheet, chunk, table.headings, done))
            if not done and (rest := [h for h in table.headings if h not in chunk]):
                sample_first_rows(sheet, rest)
        done += len(next(iter(chunk.values())))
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
        unused_columns.report(log, rows.sheet, rows)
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
