"""Reads plain JSON: a list of records, or the tables that weather services wrap in it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.formats.archive import Member, check_unzipped
from lastpole.inputs.parsing.formats.spatial import open_spatial
from lastpole.inputs.parsing.formats.table_reader import RawTable
from lastpole.inputs.parsing.formats.workbook import table_of

_SPATIAL = rb'"(features|geometryType|Topology|Feature)"|\A\W*"type"\s*:\s*"(Multi|Point|Line|Poly)'
_Path = tuple[str, ...]
_Records = list[dict[str, Any]]


def open_json(log: FileLog, member: Member, spec: LayerSpec) -> list[RawTable]:
    """Opens the largest table of known headings, unless the file is one of GDAL's kinds of JSON."""
    with member.open() as stream:
        head = stream.read(4096)
        if re.search(_SPATIAL, head) or not re.match(rb"\W*[\[{]", head):
            return open_spatial(log, member, spec)
        check_unzipped(log, member.size(), "workbook_gb")
        document = _parsed(log, head + stream.read())

    def size(table: tuple[_Path, _Records]) -> int:
        headings = (path[-1] for record in table[1][:1] for path, _ in _leaves(record, ()))
        return len(table[1]) * (1 + spec.recognises(headings))

    where, records = max(_tables(document, ()), key=size, default=((), []))
    if not records:
        raise log.refusal("it is JSON, but holds no table", "Give a list of records, one a row")
    leaves = [dict(_leaves(record, ())) for record in records]
    columns = list(dict.fromkeys(path for record in leaves for path in record))
    about = dict(_leaves(document, (), skip=where)) if where else {}
    units = {
        path[-1]: unit for path, unit in about.items() if path[:-1] and path[-2].endswith("units")
    }
    last = [path[-1] for path in columns]
    names = [path[-1] if last.count(path[-1]) == 1 else " ".join(path) for path in columns]
    header = [f"{n} ({units[n]})" if n in units and "time" not in n else n for n in names]
    rows = [[record.get(path, "") for path in columns] for record in leaves]
    log.fact(f"JSON records{' under ' + '.'.join(where) if where else ''}.")
    preamble = "\n".join(f"{' '.join(path)}: {value}" for path, value in about.items())
    return [replace(table_of(member.name.stem, [header, *rows], 0), preamble=preamble)]


def _parsed(log: FileLog, raw: bytes) -> Any:
    """Parses one document, or else a record on each line."""
    try:
        return json.loads(raw)
    except ValueError as error:
        try:
            return [json.loads(line) for line in raw.splitlines() if line.strip()]
        except ValueError:
            cause = f"it is damaged, or not what its name says ({error})"
            raise log.refusal(cause, "Export or download it again") from None


def _tables(node: Any, where: _Path) -> Iterator[tuple[_Path, _Records]]:
    """Yields whatever can be a table: a list of records, records by a key, or columns."""
    if isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        yield where, node
    if not isinstance(node, dict) or not node:
        return
    members = list(node.values())
    if all(isinstance(m, list) and len(m) == len(members[0]) for m in members) and len(node) > 1:
        yield where, [dict(zip(node, row, strict=True)) for row in zip(*members, strict=True)]
    elif all(isinstance(m, dict) and m.keys() == members[0].keys() for m in members):
        yield where, [{"key": key, **record} for key, record in node.items()]
    for key, member in node.items():
        if isinstance(member, list) or len(node) < 100:
            yield from _tables(member, (*where, key))


def _leaves(node: Any, where: _Path, skip: _Path | None = None) -> Iterator[tuple[_Path, Any]]:
    """Yields the values of nested records, each with the keys that lead to it."""
    if where == skip or node is None:
        return
    if isinstance(node, dict):
        for key, member in node.items():
            yield from _leaves(member, (*where, key), skip)
    else:
        yield where, str(node)[:200] if isinstance(node, list) else node
