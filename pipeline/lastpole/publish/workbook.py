"""The Excel workbook: totals, short list, roll-out, the main tables and the assumptions."""

from __future__ import annotations

import io
import json
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from lastpole.common.schema import Column, text, whole
from lastpole.publish import palette
from lastpole.publish.columns import SUMMARY
from lastpole.publish.geopackage import run_record
from lastpole.publish.geopackage.summary import totals
from lastpole.publish.result import Result
from lastpole.publish.tables import LAYERS, decimals
from lastpole.settings.sections.publish import Publish

_UNGROUPED = re.compile(r"_(id|year|number)$")  # 2030, not 2,030
_HEADER_ROW = 2
_EXCEL_ROWS = 2**20 - _HEADER_ROW - 1
_WIDEST, _NARROWEST = 60, 12
_WHOLE_LAYERS = ("summary", "access_targets", "rollout", "financing", "short_list", "lots")
_SENTENCES = ("value", "remedy")  # columns whose text is wrapped
_INPUTS = {
    "role": text("Layer", "What the file was used as."),
    "name": text("File", "Its name."),
    "rows": whole("Rows", "As read.", optional=True),
    "credit": text("Credit", "Its source and licence."),
    "sha256": text("Checksum (SHA-256)", "Of its bytes."),
}
_FACTS = {"key": text("Item", "What is stated."), "value": text("Value", "The statement.")}
_WARNINGS = {"key": text("Kind", "`Warning` or `Note`."), "value": text("Text", "What it says.")}
_SETTINGS = {**_FACTS, "key": text("Setting", "Its dotted key.")}


@dataclass(frozen=True)
class _Worksheet:
    title: str
    note: str
    rows: pd.DataFrame
    columns: Mapping[str, Column]
    stressed: bool = False


def prepare_workbook(result: Result) -> Callable[[], bytes]:
    """Returns a call that builds the file's bytes. It holds few rows, so a worker can run it."""
    stamp = "Modelled data, not a plan. " if result.modelled else ""
    sheets = _sheets(result, result.settings.publish)
    return partial(_render, result.title, [replace(s, note=stamp + s.note) for s in sheets])


def _render(title: str, sheets: list[_Worksheet]) -> bytes:
    """Builds the file. Cells are numbers or plain text, so no name becomes a formula or a link."""
    file = io.BytesIO()
    with tempfile.TemporaryDirectory() as scratch:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch})
        book.set_properties({"title": f"lastpole: {title}"})
        for sheet in sheets:
            _write_sheet(book, sheet)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    return file.getvalue()


def _sheets(result: Result, settings: Publish) -> Iterator[_Worksheet]:
    communities, listed = result.table("communities"), len(result.table("short_list"))
    small = len(communities) <= settings.workbook_whole_communities
    limit = _EXCEL_ROWS if small else settings.workbook_rows
    largest = _top_rows(communities, "new_connections", limit, ascending=False)
    best = _top_rows(result.table("mini_grids"), "rank", max(limit, listed), ascending=True)
    names = best.set_index("community_id")["name"]

    yield _Worksheet(
        "Totals", _totals_note(result), _totals(result), SUMMARY, bool(result.cautions)
    )
    yield _warnings(result)
    for name in _WHOLE_LAYERS:
        yield _layer_sheet(result, name, result.table(name))
    lots = result.table("lots")["lot_id"]
    lot_bills = _whole_groups(result.table("lot_bill"), lots, limit, result.settings.lots.on_page)
    yield _layer_sheet(result, "lot_bill", lot_bills, "those of the first lots")
    yield _layer_sheet(result, "communities", largest, "most new connections")
    yield _with_names(_layer_sheet(result, "mini_grids", best, "best rank"), names)
    for name in ("bill", "cash_flow"):
        rows = _whole_groups(result.table(name), best["community_id"], limit, listed)
        yield _with_names(
            _layer_sheet(result, name, rows, "those of the best-ranked mini-grids"), names
        )
    paying = _top_rows(result.table("interconnected"), "saving_usd_year", limit, ascending=False)
    yield _layer_sheet(result, "interconnected", paying, "greatest saving")
    yield _layer_sheet(result, "mv_lines", result.table("mv_lines").head(limit))
    loaded = _top_rows(result.table("sources"), "added_kw", limit, ascending=False)
    yield _layer_sheet(result, "sources", loaded, "most added load")
    yield _layer_sheet(result, "rejected", result.table("rejected").head(settings.workbook_rows))
    yield from _run_sheets(result)


def _layer_sheet(
    result: Result, name: str, rows: pd.DataFrame, which: str = "the first"
) -> _Worksheet:
    layer, rows, count = result.layer(name), rows.head(_EXCEL_ROWS), len(result.table(name))
    if len(rows) == count:
        return _Worksheet(layer.title, layer.about.replace("`", ""), rows, layer.columns)
    note = (
        f"Only {len(rows):,} of {count:,} rows are here ({which}). All are in the GeoPackage's "
        f"layer {name}; raise publish.workbook_rows to get more here."
    )
    return _Worksheet(layer.title, note, rows, layer.columns, stressed=True)


def _with_names(sheet: _Worksheet, names: pd.Series) -> _Worksheet:
    """Adds each community's name beside its id."""
    front = {name: LAYERS["communities"].columns[name] for name in ("community_id", "name")}
    rows = sheet.rows.assign(name=names.reindex(sheet.rows["community_id"]).array)
    return replace(sheet, rows=rows, columns={**front, **sheet.columns})


def _top_rows(table: pd.DataFrame, column: str, count: int, *, ascending: bool) -> pd.DataFrame:
    return table.loc[table[column].sort_values(ascending=ascending, kind="stable").index[:count]]


def _totals(result: Result) -> pd.DataFrame:
    summary = result.table("summary")
    rows = totals(summary, "technology").rename(index=palette.LABELS)
    everything = totals(summary).rename(index=lambda _: "Total")
    return pd.concat([rows, everything]).rename_axis("technology").reset_index()


def _totals_note(result: Result) -> str:
    caution = " Read the sheet Warnings before using these figures." if result.cautions else ""
    return f"The whole study, by technology.{caution}"


def _warnings(result: Result) -> _Worksheet:
    kinds = ["Warning" if note in result.cautions else "Note" for note in result.notes]
    rows = pd.DataFrame({"key": kinds, "value": result.notes}, dtype="string[pyarrow]")
    note = "A warning can change the plan. Those on which most people depend come first."
    return _Worksheet("Warnings", note, rows, _WARNINGS)


def _whole_groups(table: pd.DataFrame, ids: pd.Series, limit: int, least: int) -> pd.DataFrame:
    """Keeps all rows of the `least` first ids, and of as many more as fit within the limit."""
    rows = table[table[ids.name].isin(ids)]
    position = rows[ids.name].map(pd.Series(range(len(ids)), index=ids.to_numpy()))
    position = position.sort_values(kind="stable")
    if len(position) > limit:
        position = position[position < max(position.iloc[limit], least)]
    return rows.loc[position.index]


def _run_sheets(result: Result) -> Iterator[_Worksheet]:
    run = result.table("run")
    settings = run[run["kind"].isin([run_record.SETTING])]
    values = [_as_cell(value) for value in settings["value"]]
    note = "Every setting of this run. Money is in US dollars; shares run from 0 to 1."
    yield _Worksheet("Assumptions", note, settings.assign(value=values), _SETTINGS)
    yield _Worksheet("Inputs", "The files that were read.", result.inputs, _INPUTS)
    facts = run[run["kind"].isin([run_record.STUDY, run_record.WARNING])].dropna()
    yield _Worksheet("About", "This run and its warnings.", facts, _FACTS)


def _as_cell(setting: str) -> str | float | bool | None:
    value = json.loads(setting)
    return setting if isinstance(value, list | dict) else value


def _write_sheet(book: xlsxwriter.Workbook, sheet: _Worksheet) -> None:
    worksheet = book.add_worksheet(sheet.title)
    names = [name for name in sheet.columns if name in sheet.rows]
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    for position, name in enumerate(names):
        cell_format = book.add_format(_cell_format(name, sheet.columns[name]))
        worksheet.set_column(
            position, position, _width(sheet.rows[name], sheet.columns[name]), cell_format
        )
    worksheet.write_string(0, 0, sheet.title, book.add_format({"bold": True, "font_size": 14}))
    emphasis = {"bold": True, "font_color": palette.ALERT} if sheet.stressed else {"italic": True}
    worksheet.write_string(1, 0, sheet.note, book.add_format(emphasis))
    for position, name in enumerate(names):
        worksheet.write_string(_HEADER_ROW, position, sheet.columns[name].label, heading)
    writers = {
        float: worksheet.write_number,
        int: worksheet.write_number,
        bool: worksheet.write_boolean,
        str: lambda row, position, value: _write_text(worksheet, row, position, value),
    }
    cells = [sheet.rows[name].to_numpy(object, na_value=None).tolist() for name in names]
    for row, values in enumerate(zip(*cells, strict=True), _HEADER_ROW + 1):
        for position, value in enumerate(values):
            if value is not None:
                writers[type(value)](row, position, value)
    worksheet.freeze_panes(_HEADER_ROW + 1, 1)
    worksheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(sheet.rows), len(names) - 1)
    worksheet.repeat_rows(_HEADER_ROW)
    worksheet.set_landscape()


def _write_text(worksheet: Worksheet, row: int, position: int, value: str) -> None:
    if value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would paste this into the file as rich-text XML.
        worksheet.write_rich_string(row, position, value[:1], value[1:2], value[2:])
    else:
        worksheet.write_string(row, position, value)


def _cell_format(name: str, column: Column) -> dict[str, str | bool]:
    if column.dtype == "float64":
        return {"num_format": f"#,##0.{'0' * decimals(name)}".rstrip(".")}
    if column.dtype.lower() == "int64":
        return {"num_format": "0" if _UNGROUPED.search(name) else "#,##0"}
    return {"align": "left", "text_wrap": name in _SENTENCES, "valign": "top"}


def _width(values: pd.Series, column: Column) -> float:
    """Returns a width in characters at which Excel shows no #### and breaks no heading's word."""
    if not values.count():
        longest = 0
    elif column.dtype == "string[pyarrow]":
        longest = values.dropna().astype(str).str.len().max()
    else:
        longest = len(f"{values.astype(float).abs().max():,.2f}")
    return min(max(longest + 2, *(len(w) + 4 for w in column.label.split()), _NARROWEST), _WIDEST)
