"""Reads a page's text and tables as a browser would."""

import re
from html.parser import HTMLParser


class Page(HTMLParser):
    """`tables` holds the rows of cell texts of each table that has an id."""

    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.tables = "", [], {}
        self._rows, self._in_cell = [], False
        self.feed(path.read_text(encoding="utf-8"))

    @property
    def said(self):
        """The text, with plain single spaces."""
        return " ".join(self.text.split())

    def column(self, table, heading):
        headings, *rows = self.tables[table]
        return [row[headings.index(heading)] for row in rows]

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        if tag == "table":
            self._rows = self.tables[dict(attributes).get("id")] = []
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th"):
            self._rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self._rows[-1][-1] += re.sub(r"\s", " ", data)


def amount(cell):
    return float(cell.lstrip("$").replace(",", ""))


def three_digits(value):
    return float(f"{value:.2e}")
