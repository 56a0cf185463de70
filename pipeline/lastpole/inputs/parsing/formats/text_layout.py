"""Finds the separator and the header in a text file's first lines."""

from __future__ import annotations

import csv
import itertools
import re
from dataclasses import dataclass

from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.formats.table_reader import find_header, unique_headings

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_UNUSUAL = "#~^!@$&*"  # separators only if every row has them

# A row of Google's Open Buildings, whose smaller tiles come with no header.
_OPEN_BUILDINGS = re.compile(
    r'(-?\d+\.\d+,){2}\d+(\.\d+)?,[01](\.\d+)?(?P<outline>,"[A-Z]+ ?\([^"]*")?'
    r"(?P<code>,\w{8}\+\w*)?$"
)
_TALLEST_HEADER = 12
_LONGEST_HEADER = 20_000


@dataclass(frozen=True)
class TextLayout:
    """`lines_above` the data include the header. In an `even` table all rows are equally long."""

    separator: str
    headings: list[str]
    lines_above: int
    even: bool
    score: tuple[bool, int, int]
    preview: list[list[str]]


def find_layout(lines: list[str], spec: LayerSpec) -> TextLayout:
    """Picks the separator that parts the rows and shows the most known headings."""
    lines = [f"{line[:_LONGEST_HEADER]}\n" for line in lines]
    if tile := _OPEN_BUILDINGS.match(lines[0].strip()):
        headings = ["latitude", "longitude", "area_in_meters", "confidence"]
        headings += ["geometry"] * bool(tile["outline"]) + ["full_plus_code"] * bool(tile["code"])
        if len(headings) > 4:
            return TextLayout(",", headings, 0, True, (True, 0, 0), [])
    rows = [line for line in lines[-_TALLEST_HEADER:-1] if line.strip()]
    unusual = [mark for mark in _UNUSUAL if rows and all(mark in line[1:] for line in rows)]
    layouts = {mark: _layout(mark, lines, spec) for mark in (*SEPARATORS, *unusual)}
    # Under one heading or none, 0,5 is a number and not two columns.
    by_comma = layouts[","]
    numbers = all(re.fullmatch(r"\s*(\d+(,\d+)?)?\s*", x) for x in lines[by_comma.lines_above : -1])
    firsts = [int(found[1]) for x in lines[:-1] if (found := re.match(r"\s*(\d+),", x))]
    counts_rows = not by_comma.lines_above and len(firsts) > 20 and _rise_by_one(firsts[1:])
    if numbers and not counts_rows and (len(by_comma.headings) == 1 or not by_comma.lines_above):
        return layouts[";"]
    return max(layouts.values(), key=lambda layout: layout.score)


def _rise_by_one(numbers: list[int]) -> bool:
    """Tells a row counter, which may start again each day."""
    return sum(b == a + 1 for a, b in itertools.pairwise(numbers)) > 0.9 * (len(numbers) - 1)


def _layout(separator: str, lines: list[str], spec: LayerSpec) -> TextLayout:
    records = [_record(lines[at : at + _TALLEST_HEADER], separator) for at in range(len(lines))]
    place, known = find_header([cells for cells, _ in records], spec)
    above = place + records[place][1] if place >= 0 else 0
    preview = [cells for cells, _ in records[above:] if cells]
    lengths = [len(cells) for cells in preview]
    header = records[place][0] if place >= 0 else [""] * max(lengths, default=1)
    parted = sum(length > 1 for length in lengths)
    # Spaces also part the words of a title, so they count only where nothing else parts the rows.
    several = parted > 0 and len(header) > 1 and separator != " "
    fitting = sum(length == len(header) for length in lengths)
    score = (several, known if separator != " " or fitting else 0, fitting)
    return TextLayout(
        separator, unique_headings(header), above, len(set(lengths[:-1])) < 2, score, preview
    )


def _record(lines: list[str], separator: str) -> tuple[list[str], int]:
    """Parses the cells that start on the first line, and counts the lines that they take."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    cells = next(reader, [])
    if reader.line_num == _TALLEST_HEADER:
        return _record(lines[:1], separator)
    return cells, reader.line_num
