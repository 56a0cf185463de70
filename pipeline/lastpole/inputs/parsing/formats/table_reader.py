"""Defines what every format is opened as: a table that is read a chunk at a time."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pyarrow as pa

from lastpole.inputs.parsing.columns import LayerSpec, name_key
from lastpole.inputs.parsing.file_log import FileLog, listed

CHUNK_ROWS = 250_000
HEADER_WITHIN = 200
GEOMETRY = "\0geometry"
MISSHAPEN = "\0misshapen"
SKIPPED = "\0skipped"
_NUMBER_OR_TIME = r"[\d\s.,:+/TZ-]+|[\d\s.,:/-]+([eE][+-]?\d+| ?[AaPp][Mm])"

Chunk = Mapping[str, pa.Array]
Ranges = Mapping[str, tuple[float, float]]  # the least and greatest value wanted, by heading


@dataclass(frozen=True)
class RawTable:
    """One layer or sheet. `chunks(headings)` yields at least those columns, without blank rows.

    A `spatial` source adds GEOMETRY, as WKB. A text file may add MISSHAPEN, which marks rows that
    have more values than there are headings. `preamble` is the text above the header, and
    `preview` the first rows of a text file or workbook. `around` names the folders and the file
    that hold it, innermost first. `chunks_within` yields only SKIPPED, one value a row, for a
    chunk that lies outside some ranges; a spatial table's are named lon and lat.
    """

    name: str
    headings: Sequence[str]
    chunks: Callable[[Sequence[str]], Iterator[Chunk]]
    rows: int | None = None
    spatial: bool = False
    crs: str | dict[str, object] | None = None
    shortened: bool = False
    preamble: str = ""
    preview: Sequence[Sequence[object]] = ()
    around: tuple[str, ...] = ()
    chunks_within: Callable[[Sequence[str], Ranges], Iterator[Chunk]] | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """Lists its own name, then those around it."""
        return tuple(dict.fromkeys((self.name, *self.around)))

    def first_values(self, heading: str) -> list[str]:
        """Returns a column's values in the preview, less the blank ones."""
        at = self.headings.index(heading)
        return [text for row in self.preview if at < len(row) and (text := str(row[at]).strip())]


def find_header(rows: Sequence[Sequence[object]], spec: LayerSpec) -> tuple[int, int]:
    """Finds the header among a table's first rows: its place, and how many cells are known.

    It is the row with the most known headings, else the first of the widest. A table of bare
    numbers has none, which is place -1.
    """
    filled = [[cell for cell in row if str(cell).strip()] for row in rows]
    scores = [(spec.recognises(cells), len(cells)) for cells in filled]
    known, _ = max(scores)
    place = scores.index(max(scores))
    if not known:
        place = next(i for i, cells in enumerate(filled) if len(cells) >= 0.8 * max(scores)[1])
        if all(re.fullmatch(_NUMBER_OR_TIME, str(cell)) for cell in filled[place]):
            # The heading of a first column of row numbers is often blank.
            fits_above = place > 0 and len(filled[place - 1]) == len(filled[place]) - 1
            is_header = fits_above and len(rows[place - 1]) == len(rows[place])
            has_words = is_header and any(map(str.isalpha, "".join(map(str, filled[place - 1]))))
            return place - 1 if has_words else -1, 0
    return place, known


def unique_headings(cells: Sequence[object]) -> list[str]:
    """Names blank headings. Repeated ones get trailing spaces, and so still look alike."""
    headings: list[str] = []
    for place, cell in enumerate(cells, 1):
        heading = " ".join(str(cell).split()) or f"column {place}"
        while heading in headings:
            heading += " "
        headings.append(heading)
    return headings


def choose(log: FileLog, spec: LayerSpec, suits: Mapping[str, bool], noun: str) -> list[str]:
    """Chooses the layers, sheets or zipped files to read, given whether each `suits` the role."""
    layer, log.layers = log.options.layer or (), list(suits) if len(suits) > 1 else log.layers
    asked = [name_key(name) for name in ([layer] if isinstance(layer, str) else layer)]
    named = [name for name in suits if {name_key(name), name_key(_stem(name))} & set(asked)]
    if named and len(named) >= len(asked):
        return named
    remedy = f"Set {log.key('layer')} to one of {listed(suits, 30)}"
    if asked and (len(suits) > 1 or noun != "file"):
        raise log.refusal(f"it lacks a {noun} that {log.key('layer')} names", remedy)
    if len(suits) == 1:
        return list(suits)
    suitable = [name for name in suits if suits[name]]
    if spec.tiles and suitable and all(re.search(spec.tiles, _stem(name)) for name in suitable):
        log.fact(f"Its {len(suitable)} tiles are all read.")
        return suitable
    exact = [name for name in suitable if name_key(_stem(name)) == name_key(log.role)]
    likely = [
        name
        for name in suitable
        if name in exact or (spec.layers and re.search(spec.layers, _stem(name).lower()))
    ]
    chosen = likely if spec.many_layers and likely else exact or likely or suitable
    if len(chosen) != 1 and not (spec.many_layers and likely):
        cause = f"it is not clear which of its {len(suits)} {noun}s holds the {log.role}"
        raise log.refusal(cause, remedy)
    passed_over = [name for name in suitable if name not in chosen]
    if passed_over and not exact:
        log.note("layers_unread", read=chosen, unread=passed_over, setting=log.key("layer"))
    log.fact(f"Of its {len(suits)} {noun}s, {listed(chosen)} is read; see {log.key('layer')}.")
    return chosen


def _stem(name: str) -> str:
    return re.sub(r"\.[A-Za-z][A-Za-z0-9]{1,7}$", "", name.rpartition("/")[2])
