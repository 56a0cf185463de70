"""Reads Excel and OpenDocument workbooks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import pyarrow as pa

from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.formats.archive import Member, check_in_memory
from lastpole.inputs.parsing.formats.table_reader import (
    HEADER_WITHIN,
    Chunk,
    RawTable,
    choose,
    find_header,
    unique_headings,
)


def open_workbook(log: FileLog, member: Member, spec: LayerSpec) -> list[RawTable]:
    """Opens the sheets that suit the role."""
    from python_calamine import CalamineError, CalamineWorkbook

    check_in_memory(log, member)
    try:
        with member.open() as stream:
            book = CalamineWorkbook.from_filelike(stream)
        sheets = {
            name: _filled(book.get_sheet_by_name(name).to_python()) for name in book.sheet_names
        }
    except CalamineError as error:
        cause = f"it cannot be read as a workbook ({error})"
        raise log.refusal(cause, "Open it, and save it again with no password") from None
    sheets = {name: rows for name, rows in sheets.items() if rows}
    if not sheets:
        raise log.refusal("it is empty", "Save it again, with a header and its rows")
    headers = {name: find_header(rows[:HEADER_WITHIN], spec) for name, rows in sheets.items()}
    enough = min(2, max(known for _, known in headers.values()))
    suits = {name: known >= enough for name, (_, known) in headers.items()}
    chosen = choose(log, spec, suits, "sheet")
    log.fact(f"A workbook, sheet {', '.join(chosen)}.")
    return [table_of(name, sheets[name], headers[name][0]) for name in chosen]


def _filled(rows: Sequence[Sequence[object]]) -> list[Sequence[object]]:
    return [row for row in rows if any(str(cell).strip() for cell in row)]


def table_of(name: str, rows: list[Sequence[object]], header: int) -> RawTable:
    """Makes a table of rows of cells, with "" for a blank. `header` is -1 if there is none."""
    headings = unique_headings(rows[header] if header >= 0 else [""] * len(rows[0]))
    body = rows[header + 1 :]

    def chunks(asked: Sequence[str]) -> Iterator[Chunk]:
        places = {heading: headings.index(heading) for heading in asked}
        yield {heading: _column([row[at] for row in body]) for heading, at in places.items()}

    above = "\n".join(" ".join(map(str, row)) for row in rows[: max(header, 0)])
    return RawTable(name, headings, chunks, len(body), preamble=above, preview=body[:HEADER_WITHIN])


def _column(cells: list[object]) -> pa.Array:
    """Makes a column of numbers if every cell is one, else of text."""
    if all(type(cell) in (int, float) or cell == "" for cell in cells):
        return pa.array([None if cell == "" else cell for cell in cells], pa.float64())
    return pa.array([_written(cell) for cell in cells], pa.string())


def _written(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    # A closing 0 keeps the number 1.234 from being taken for a thousand.
    text = str(int(cell)) if cell.is_integer() else repr(cell)
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
