"""Reads CSV and its kin, in any usual encoding and with any usual separator."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.formats import encoding
from lastpole.inputs.parsing.formats.archive import Member, check_unzipped
from lastpole.inputs.parsing.formats.table_reader import HEADER_WITHIN, MISSHAPEN, Chunk, RawTable
from lastpole.inputs.parsing.formats.text_layout import SEPARATORS, TextLayout, find_layout

_SNIFF_BYTES = 16 << 20
_HEAD_BYTES = 256 << 10
_BLOCK_BYTES = 4 << 20
_SLOW_ROWS = 50_000
_LONGEST_VALUE = 1 << 26


def open_delimited(log: FileLog, member: Member, spec: LayerSpec) -> list[RawTable]:
    """Opens the one table of a text file."""
    csv.field_size_limit(_LONGEST_VALUE)
    with member.open() as stream:
        raw = stream.read(_SNIFF_BYTES)
    _refuse_binary(log, raw)
    codec = encoding.detect(log, raw)
    head = raw[:_HEAD_BYTES].decode(codec, errors="replace").lstrip("\ufeff")
    _refuse_other_text(log, head)
    _check_length(log, member, raw)
    lines = re.split(r"\r\n|\r|\n", head)[:HEADER_WITHIN]
    layout = find_layout(lines, spec)
    parted_by = SEPARATORS.get(layout.separator, f"'{layout.separator}'")
    header = f"the header on line {layout.lines_above}" if layout.lines_above else "no header"
    log.fact(f"Text in {codec}, parted by {parted_by}, with {header}.")
    file = _TextFile(log, member, codec, layout)
    preamble = "\n".join(lines[: max(layout.lines_above - 1, 0)])
    return [
        RawTable(
            member.name.stem,
            layout.headings,
            lambda _: file.chunks(),
            preamble=preamble,
            preview=layout.preview,
        )
    ]


def _refuse_binary(log: FileLog, raw: bytes) -> None:
    marks = (b"PK\x03\x04", b"PAR1", b"SQLite format", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF")
    if raw.startswith(marks) or (raw[:2000].count(0) > 4 and not encoding.wide_encoding(raw)):
        cause = "it is not text, though its name says so"
        raise log.refusal(cause, "Give it its true ending, such as .xlsx, or save it as CSV")


def _refuse_other_text(log: FileLog, head: str) -> None:
    if not head.strip():
        raise log.refusal("it is empty", "Save it again, with a header and its rows")
    if re.match(r"\s*<(!doctype|html|\?xml)", head, re.IGNORECASE):
        raise log.refusal("it is a web page, not a table", "Download or save it again as CSV")


def _check_length(log: FileLog, member: Member, head: bytes) -> None:
    """Counts the lines of a file that looks too long, which is far quicker than reading them."""
    limit = log.row_limit()
    if member.size() * head.count(b"\n") / len(head) > limit + HEADER_WITHIN:
        lines = 0
        with member.open() as stream:
            while block := stream.read(_BLOCK_BYTES):
                lines += block.count(b"\n")
                log.check_rows(lines - HEADER_WITHIN)


@dataclass(frozen=True)
class _TextFile:
    log: FileLog
    member: Member
    codec: str
    layout: TextLayout

    def chunks(self) -> Iterator[Chunk]:
        """Reads regular rows quickly with Arrow, and with Python from the first irregular block."""
        headings, done = self.layout.headings, 0
        for batch in self._regular_batches():
            if batch is None:
                break
            done += len(batch)
            yield dict(zip(headings, batch.columns, strict=True))
        else:
            return
        rows = itertools.islice(self._rows(), done, None)
        while some := list(itertools.islice(rows, _SLOW_ROWS)):
            cells = zip(
                *((row + [""] * len(headings))[: len(headings)] for row in some), strict=True
            )
            columns = dict(zip(headings, map(pa.array, cells), strict=True))
            yield {**columns, MISSHAPEN: pa.array(map(self._is_misshapen, some), pa.bool_())}

    def _regular_batches(self) -> Iterator[pa.RecordBatch | None]:
        """Yields Arrow's batches, and None for the first block that it cannot be trusted with."""
        layout = self.layout
        names = [str(place) for place in range(len(layout.headings))]
        options = (
            pyarrow.csv.ReadOptions(
                use_threads=False,
                block_size=_BLOCK_BYTES,
                skip_rows=layout.lines_above,
                column_names=names,
                encoding=self.codec,
            ),
            pyarrow.csv.ParseOptions(delimiter=layout.separator, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
        try:
            with self.member.open_for_arrow() as stream:
                for count, batch in enumerate(pyarrow.csv.open_csv(stream, *options)):
                    self._check_size(count * _BLOCK_BYTES)
                    loose = layout.separator == " " or any(map(_has_loose_quotes, batch.columns))
                    yield None if loose else _without_blank_rows(batch)
        except (pa.ArrowInvalid, UnicodeError):
            yield None

    def _rows(self) -> Iterator[list[str]]:
        above = line = self.layout.lines_above
        lines = itertools.islice(self._lines(), above, None)
        rows = csv.reader(lines, delimiter=self.layout.separator, skipinitialspace=True)
        try:
            for row in rows:
                if above + rows.line_num > line + 1 and self._swallows_rows(row):
                    raise csv.Error
                line = above + rows.line_num
                if "".join(row).strip():
                    yield row
        except csv.Error:
            cause = f"a quote on line {line + 1} is never closed, and swallows the rows below"
            raise self.log.refusal(cause, "Close or remove that quote") from None
        except UnicodeError:
            remedy = f"Save it as UTF-8, or set {self.log.key('encoding')}"
            raise self.log.refusal(f"it is not all {self.codec} text", remedy) from None

    def _lines(self) -> Iterator[str]:
        size = 0
        with io.TextIOWrapper(self.member.open(), self.codec, encoding.STRAY_BYTES, "") as text:
            while line := text.readline(_LONGEST_VALUE):
                size += len(line)
                self._check_size(size)
                yield line.lstrip("\ufeff").replace("\x1a", "")

    def _check_size(self, size: int) -> None:
        if self.member.gzipped:
            check_unzipped(self.log, size)

    def _is_misshapen(self, row: list[str]) -> bool:
        """Spots values beyond the headings, or a bare 1,250 that has pushed a blank out there."""
        beyond = row[len(self.layout.headings) :]
        if not beyond or "".join(beyond).strip():
            return bool(beyond)
        split = re.search(r"(^|,)\d{1,3},\d{3},", self.layout.separator.join(row))
        return bool(split) and not self.layout.even

    def _swallows_rows(self, row: Sequence[str]) -> bool:
        """Tells whether a value of several lines, other than WKT, holds what looks like a row."""
        needed = max(len(self.layout.headings) - 1, 1)
        return any(
            value.count(self.layout.separator) >= needed and re.search(r"[\r\n].*\d", value)
            for value in row
            if not re.match(r"\s*[A-Z ]+\(", value)
        )


def _has_loose_quotes(column: pa.Array) -> bool:
    """Spots what may be an unclosed quote: a line break in a value, or a quote after a space."""
    data = column.buffers()[2]
    raw = b"" if data is None else data.to_pybytes()
    return b"\n" in raw or b"\r" in raw or (b'"' in raw and b' "' in raw)


def _without_blank_rows(batch: pa.RecordBatch) -> pa.RecordBatch:
    blank = np.ones(len(batch), dtype=bool)
    for column in batch.columns:
        blank &= pc.equal(pc.utf8_trim_whitespace(column), "").to_numpy(zero_copy_only=False)
        if not blank.any():
            return batch
    return batch.filter(~blank)
