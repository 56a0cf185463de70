"""Lays the brief out with python-docx, in Word's own styles, so that it can be restyled."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Cm, Pt, RGBColor
from docx.table import Table
from docx.text.paragraph import Paragraph

from lastpole.publish.drawing import Canvas
from lastpole.publish.formats import printable
from lastpole.publish.palette import ALERT, COLOURS, INK, NAVY, SLATE, TINT
from lastpole.publish.report.tabular import PART, TOTAL, TextTable, Tile

_FONT = "Calibri"
_PAGE_CM, _MARGIN_CM = (21.0, 29.7), 2.0
_TEXT_CM = _PAGE_CM[0] - 2 * _MARGIN_CM
_MAP_CM = (_TEXT_CM, 11.0)
_COLUMN_CM = 2.1  # the least width of a column, where there is room
_LETTER_CM, _PADDING_CM = 0.2, 0.45  # also in a wider font, where Calibri is missing
_KEY_SIGNS = {"dot": "\N{BLACK CIRCLE}", "line": "\N{EM DASH}"}

# Each style's size in points, colour, weight, and the points before and after it.
_STYLES = {
    "Normal": (10.5, INK, False, 0, 6),
    "Title": (22, NAVY, True, 0, 4),
    "Subtitle": (10.5, SLATE, False, 0, 10),
    "Heading 1": (13, NAVY, True, 12, 4),
    "List Bullet": (10.5, INK, False, 0, 3),
    "Caption": (8, SLATE, False, 2, 2),
    "Header": (9, ALERT, True, 0, 0),
    "Footer": (8, SLATE, False, 0, 0),
    "Kicker": (10, SLATE, True, 0, 2),
    "Warning": (9, "#a33f00", False, 0, 8),
    "Key Figure": (13, NAVY, True, 6, 0),
    "Key Label": (8.5, SLATE, False, 0, 6),
    "Table Text": (8.5, INK, False, 1.5, 1.5),
    "Table Gap": (4, INK, False, 0, 0),
}


class Brief:
    """A document on A4, to which parts are added in order."""

    def __init__(self, title: str, locale: str) -> None:
        self._title, self._document = printable(title), docx.Document()
        self._section = section = self._document.sections[0]
        section.page_width, section.page_height = map(Cm, _PAGE_CM)
        section.left_margin = section.right_margin = Cm(_MARGIN_CM)
        section.top_margin = section.bottom_margin = Cm(_MARGIN_CM)
        section.header_distance = section.footer_distance = Cm(_MARGIN_CM / 2)
        self._style_ids = {name: self._define(name, locale) for name in _STYLES}
        about = self._document.core_properties
        about.title, about.author, about.comments = self._title, "lastpole", ""
        about.language = locale.replace("_", "-")
        about.created = about.modified = datetime.now(UTC)
        footer = section.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        footer.add_run(f"{self._title}  |  ")
        _add(_add(_add(footer._p, "fldSimple", instr="PAGE"), "r"), "t").text = "1"

    def open(self, kind: str, beneath: Sequence[str]) -> None:
        """Sets the title, with the kind of paper above it."""
        self._paragraph(kind.upper(), "Kicker")
        self._paragraph(self._title, "Title")
        self._paragraph("  |  ".join(beneath), "Subtitle")

    def warn(self, warning: str, why: str) -> None:
        """Puts a warning at the head of every page, and its reason here."""
        self._section.header.paragraphs[0].add_run(warning)
        self._paragraph(why, "Warning")

    def key_figures(self, tiles: Sequence[Tile]) -> None:
        """Sets a band of large figures."""
        if tiles:
            table = self._table(1, [_TEXT_CM / len(tiles)] * len(tiles))
            for cell, tile in zip(table.rows[0].cells, tiles, strict=True):
                _shade(cell._tc)
                value = tile.value.replace("\N{NO-BREAK SPACE}", " ")
                self._fill(cell.paragraphs[0], value, "Key Figure")
                self._fill(cell.add_paragraph(), tile.label, "Key Label")

    def heading(self, text: str, *, new_page: bool = False) -> None:
        """Starts a section."""
        self._paragraph(text, "Heading 1").paragraph_format.page_break_before = new_page

    def paragraphs(self, texts: Iterable[str]) -> None:
        """Adds those that are not empty."""
        for text in filter(None, texts):
            self._paragraph(text, "Normal")

    def bullets(self, texts: Iterable[str]) -> None:
        """Adds a list."""
        for text in texts:
            self._paragraph(text, "List Bullet")

    def map(self, view: Canvas, caption: str) -> None:
        """Adds a picture. Its legend and caption are text."""
        holder = self._paragraph("", "Caption")
        holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
        width_cm = min(_MAP_CM[0], _MAP_CM[1] * view.width / view.height)
        picture = holder.add_run().add_picture(io.BytesIO(view.png()), Cm(width_cm))
        picture._inline.docPr.set("descr", view.about)
        legend = self._paragraph("", "Caption")
        legend.alignment, legend.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
        for label, (colour, shape) in view.keys.items():
            _sign(legend, _KEY_SIGNS[shape], colour)
            legend.add_run(label.replace(" ", "\N{NO-BREAK SPACE}") + "    ")
        self._paragraph(caption, "Caption").alignment = WD_ALIGN_PARAGRAPH.CENTER

    def table(self, text: TextTable) -> None:
        """Adds a table that stays whole, on the page of the text before it."""
        if not text:
            return
        self._document.paragraphs[-1].paragraph_format.keep_with_next = True
        rows = [text.headings, *text.rows]
        table = self._table(len(rows), _widths_cm(rows))
        rules = _add(table._tbl.tblPr, "tblBorders")
        table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(rules)  # Word insists on this order
        for side in ("bottom", "insideH"):
            _add(rules, side, val="single", sz="4", space="0", color="C9D1DB")
        for number, (row, values) in enumerate(zip(table.rows, rows, strict=True)):
            _add(row._tr.get_or_add_trPr(), "cantSplit")
            style = text.style(number - 1) if number else ""
            for place, (cell, value) in enumerate(zip(row.cells, values, strict=True)):
                paragraph = cell.paragraphs[0]
                if place == 0 and style in COLOURS:
                    _sign(paragraph, _KEY_SIGNS["dot"], COLOURS[style])
                self._fill(paragraph, value, "Table Text")
                paragraph.paragraph_format.keep_with_next = number < len(text.rows)
                if place:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                elif style == PART:
                    paragraph.paragraph_format.left_indent = Cm(0.4)
                if style == TOTAL:
                    paragraph.runs[-1].bold = True
                if number == 0:
                    _shade(cell._tc)
                    paragraph.runs[-1].font.color.rgb = _colour(NAVY)
        self._paragraph("", "Table Gap")

    def small_print(self, text: str) -> None:
        """Ends with how the figures were made."""
        self._paragraph(text, "Caption").paragraph_format.space_before = Pt(12)

    def save(self, path: Path) -> None:
        """Writes the file."""
        self._document.save(str(path))

    def _define(self, name: str, locale: str) -> str:
        styles = self._document.styles
        try:
            style = styles[name]
        except KeyError:
            style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        size, colour, bold, before, after = _STYLES[name]
        letters = style.element.get_or_add_rPr()
        letters.clear()  # of the template's theme
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.color.rgb = _FONT, Pt(size), bold, _colour(colour)
        spacing.space_before, spacing.space_after, spacing.line_spacing = (
            Pt(before),
            Pt(after),
            1.05,
        )
        _add(letters, "lang", val=locale.replace("_", "-"))
        return style.style_id

    def _paragraph(self, text: str, style: str) -> Paragraph:
        return self._fill(self._document.add_paragraph(), text, style)

    def _fill(self, paragraph: Paragraph, text: str, style: str) -> Paragraph:
        paragraph._p.style = self._style_ids[style]  # by name, each paragraph would search them all
        paragraph.add_run(printable(text))
        return paragraph

    def _table(self, rows: int, widths_cm: Sequence[float]) -> Table:
        table = self._document.add_table(rows, len(widths_cm))
        table.autofit = False
        for column, width_cm in zip(table.columns, widths_cm, strict=True):
            column.width = Cm(width_cm)
        for row in table.rows:
            for cell, width_cm in zip(row.cells, widths_cm, strict=True):
                cell.width = Cm(width_cm)
        return table


def _widths_cm(rows: Sequence[Sequence[str]]) -> list[float]:
    """Makes room for the longest word of each column of figures. The labels take the rest."""
    _, *columns = zip(*rows, strict=True)
    letters = [max(map(len, " ".join(column).split(" "))) for column in columns]
    wanted = [max(_LETTER_CM * count + _PADDING_CM, _COLUMN_CM) for count in letters]
    widths = [cm * min(1, (_TEXT_CM - _COLUMN_CM) / sum(wanted)) for cm in wanted]
    return [_TEXT_CM - sum(widths), *widths]


def _add(parent: BaseOxmlElement, tag: str, **attributes: str) -> BaseOxmlElement:
    """Appends an element of Word's XML for which python-docx has no method."""
    parent.append(
        child := OxmlElement(f"w:{tag}", {qn(f"w:{k}"): v for k, v in attributes.items()})
    )
    return child


def _shade(cell: BaseOxmlElement) -> None:
    _add(cell.get_or_add_tcPr(), "shd", val="clear", color="auto", fill=TINT.lstrip("#"))


def _sign(paragraph: Paragraph, sign: str, colour: str) -> None:
    paragraph.add_run(f"{sign}\N{NO-BREAK SPACE}").font.color.rgb = _colour(colour)


def _colour(code: str) -> RGBColor:
    return RGBColor.from_string(code.lstrip("#").upper())
