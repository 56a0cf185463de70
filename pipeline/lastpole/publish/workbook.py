"""The Excel workbook: totals, short list, roll-out, lots, the main tables and the assumptions."""

from __future__ import annotations

import io
import json
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from lastpole import messages
from lastpole.common.schema import Column, real, text, whole
from lastpole.programme.headline import headline
from lastpole.programme.tables import FINANCING, PAYERS
from lastpole.publish import palette
from lastpole.publish.columns import SUMMARY
from lastpole.publish.credits import credit_line
from lastpole.publish.geopackage import run_record
from lastpole.publish.geopackage.summary import totals
from lastpole.publish.language import Language
from lastpole.publish.report.lots.kinds import KINDS
from lastpole.publish.result import Result
from lastpole.publish.tables import LAYERS, decimals
from lastpole.settings.sections.publish import Publish

if TYPE_CHECKING:
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

_UNGROUPED = re.compile(r"_(id|year|number)$")  # 2030, not 2,030
_HEADER_ROW = 2
_EXCEL_ROWS = 2**20 - _HEADER_ROW - 1
_CELLS_IN_MEMORY = 300_000  # which is quicker. A larger workbook goes to the disk, row by row
_WIDEST, _NARROWEST = 60, 12
_WHOLE_LAYERS = """summary tariffs access_by_tier access_targets rollout short_list lots grid_lots
    home_system_lots"""
_LEAST_CASH_FLOWS = 20
_WHO_PAYS = {
    "part": text("Part", "A technology, a region, or all."),
    **{name: FINANCING[name] for name in ("new_connections", "joined_households")},
    **{name: FINANCING[name] for name in ("investment_usd", "backup_usd")},
    **PAYERS,
    "running_usd_year": real("Running ($/year)", "The mean over the horizon."),
    "sales_usd_year": real("Sales ($/year)", "The mean over the horizon."),
    **{name: FINANCING[name] for name in ("unfunded_backup_usd", "interim_usd")},
}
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
    say = Language.of(result.settings)
    sheets = [_in_currency(sheet, say) for sheet in _sheets(result, result.settings.publish, say)]
    return partial(_render, result.title, [replace(s, note=stamp + s.note) for s in sheets])


def _render(title: str, sheets: list[_Worksheet]) -> bytes:
    """Builds the file. Cells are numbers or plain text, so no name becomes a formula or a link."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    file = io.BytesIO()
    with tempfile.TemporaryDirectory() as scratch:
        is_small = sum(sheet.rows.size for sheet in sheets) <= _CELLS_IN_MEMORY
        book = Workbook(file, {"in_memory": is_small, "constant_memory": True, "tmpdir": scratch})
        book.set_properties({"title": f"lastpole: {title}"})
        shared_format = cache(lambda **look: book.add_format(look))
        for sheet in sheets:
            _write_sheet(book.add_worksheet(sheet.title), sheet, shared_format)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    return file.getvalue()


def _sheets(result: Result, settings: Publish, say: Language) -> Iterator[_Worksheet]:
    communities, listed = result.table("communities"), len(result.table("short_list"))
    small = len(communities) <= settings.workbook_whole_communities
    limit = _EXCEL_ROWS if small else settings.workbook_rows
    largest = _top_rows(communities, "new_connections", limit, ascending=False)
    best = _top_rows(result.table("mini_grids"), "rank", max(limit, listed), ascending=True)
    names = best.set_index("community_id")["name"]

    yield _Worksheet(
        "Totals", _totals_note(result), _totals(result), SUMMARY, bool(result.cautions)
    )
    yield _warnings(result, say)
    yield _who_pays(result)
    for name in _WHOLE_LAYERS.split():
        yield _layer_sheet(result, name, result.table(name))
    yield _financing(result, by_region=small)
    lots = pd.concat(result.table(kind.layer)["lot_id"].reset_index(drop=True) for kind in KINDS)
    on_page = int((lots.index < result.settings.lots.on_page).sum())
    lot_bills = _whole_groups(
        result.table("lot_bill"), lots.sort_index(kind="stable"), limit, on_page
    )
    yield _layer_sheet(result, "lot_bill", lot_bills, "those of the first lots")
    yield _layer_sheet(result, "communities", largest, "most new connections")
    yield _with_names(_layer_sheet(result, "mini_grids", best, "best rank"), names)
    for name, least in (("bill", listed), ("cash_flow", min(listed, _LEAST_CASH_FLOWS))):
        rows = _whole_groups(result.table(name), best["community_id"], limit, least)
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


def _who_pays(result: Result) -> _Worksheet:
    plan = headline(result)
    parts = [
        *((palette.LABELS[name], part) for name, part in plan.by_technology.items()),
        ("Total", plan.total),
        *((f"In {name or 'no region'}", part) for name, part in plan.by_region.items()),
    ]
    rows = pd.DataFrame({"part": name, **asdict(part)} for name, part in parts)
    note = (
        "What the roll-out builds, by technology and then by region. The viability gap holds the "
        "capital grant and the operating subsidy: do not add it to them."
    )
    return _Worksheet("Who pays", note, rows, _WHO_PAYS)


def _financing(result: Result, *, by_region: bool) -> _Worksheet:
    sheet = _layer_sheet(result, "financing", result.table("financing"))
    if by_region:
        return sheet
    keys = ["year", "calendar_year", "technology"]
    sums = sheet.rows.drop(columns="region").groupby(keys, as_index=False, observed=True).sum()
    note = "By year and technology. The GeoPackage's layer financing has each region."
    return replace(sheet, rows=sums, note=note)


def _in_currency(sheet: _Worksheet, say: Language) -> _Worksheet:
    """Converts every column of dollars. The columns of local money would then only repeat them."""
    if say.currency == "USD":
        return sheet
    money = [name for name, column in sheet.columns.items() if "$" in column.label]
    columns = {
        name: replace(column, label=column.label.replace("$", say.currency))
        for name, column in sheet.columns.items()
        if "_local" not in name
    }
    converted = {name: sheet.rows[name] * say.per_usd for name in money if name in sheet.rows}
    return replace(sheet, rows=sheet.rows.assign(**converted), columns=columns)


def _warnings(result: Result, say: Language) -> _Worksheet:
    told = [
        (
            "Warning" if one.is_warning else "Note",
            f"{messages.says(one, say.money)} {messages.advice(one, say.money)}".strip(),
        )
        for one in result.notices
    ]
    rows = pd.DataFrame(told, columns=list(_WARNINGS), dtype="string[pyarrow]")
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
    facts = run[run["kind"].isin([run_record.STUDY])].dropna()
    credits = f" Data: {line}." if (line := credit_line(result)) else ""
    yield _Worksheet("About", f"This run.{credits}", facts, _FACTS)


def _as_cell(setting: str) -> str | float | bool | None:
    value = json.loads(setting)
    return setting if isinstance(value, list | dict) else value


def _write_sheet(worksheet: Worksheet, sheet: _Worksheet, look: Callable[..., Format]) -> None:
    names = [name for name in sheet.columns if name in sheet.rows]
    cells = [_values(sheet.rows[name]) if len(sheet.rows) else [] for name in names]
    heading = look(bold=True, text_wrap=True, valign="top", bottom=1)
    for position, name in enumerate(names):
        cell_format = look(**_cell_format(name, sheet.columns[name]))
        worksheet.set_column(
            position, position, _width(cells[position], sheet.columns[name]), cell_format
        )
    worksheet.write_string(0, 0, sheet.title, look(bold=True, font_size=14))
    emphasis = {"bold": True, "font_color": palette.ALERT} if sheet.stressed else {"italic": True}
    worksheet.write_string(1, 0, sheet.note, look(**emphasis))
    for position, name in enumerate(names):
        worksheet.write_string(_HEADER_ROW, position, sheet.columns[name].label, heading)
    writers = {
        float: worksheet.write_number,
        int: worksheet.write_number,
        bool: worksheet.write_boolean,
        str: lambda row, position, value: _write_text(worksheet, row, position, value),
    }
    for row, values in enumerate(zip(*cells, strict=True), _HEADER_ROW + 1):
        for position, value in enumerate(values):
            if value is not None:
                writers[type(value)](row, position, value)
    worksheet.freeze_panes(_HEADER_ROW + 1, 1)
    worksheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(sheet.rows), len(names) - 1)
    worksheet.repeat_rows(_HEADER_ROW)
    worksheet.set_landscape()


def _values(column: pd.Series) -> list[Any]:
    return column.to_numpy(object, na_value=None).tolist()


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


def _width(values: list[Any], column: Column) -> float:
    """Returns a width in characters at which Excel shows no #### and breaks no heading's word."""
    known = [value for value in values if value is not None]
    if column.dtype == "string[pyarrow]":
        longest = max(map(len, map(str, known)), default=0)
    else:
        longest = len(f"{max(map(abs, known), default=0):,.2f}")
    return min(max(longest + 2, *(len(w) + 4 for w in column.label.split()), _NARROWEST), _WIDEST)
