"""Tells the files that lastpole may replace from those that hold the user's work.

Each file that is written gets a mark in a hidden folder beside it: whether it is part of a result,
and a checksum. A file that has no mark, or differs from it, is the user's.
"""

from __future__ import annotations

import zlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from lastpole.errors import Problem

RESULT, SINGLE = "result", "single"
RESULT_ENDINGS = (".html", "-lots.html", "-lot-sites.csv", "-brief.docx", ".xlsx", ".qgz", ".gpkg")

_MARKS = ".lastpole-written"
_SQLITE_HEADER_BYTES = 100
_CHUNK_BYTES = 2**20


def checksum(file: Path) -> str:
    """Sums a file, but for a GeoPackage's header, which QGIS rewrites when it only opens one."""
    with file.open("rb") as opened:
        opened.seek(_SQLITE_HEADER_BYTES if file.suffix == ".gpkg" else 0)
        total = 0
        while chunk := opened.read(_CHUNK_BYTES):
            total = zlib.crc32(chunk, total)
    return f"{file.stat().st_size}-{total:08x}"


def mark(file: Path, kind: str, summed: str) -> None:
    """Records that lastpole wrote a file. If that fails, the next run only keeps it aside."""
    with suppress(OSError):
        (file.parent / _MARKS).mkdir(exist_ok=True)
        _mark_path(file).unlink(missing_ok=True)  # so that no link is followed
        _mark_path(file).write_text(f"{kind} {summed}", encoding="ascii")


def holds_users_work(file: Path, kind: str) -> bool:
    """Tells whether a file is there that was not written as this `kind`, or was changed since."""
    if not file.exists():
        return False
    return not (found := _mark_of(file)) or found != f"{kind} {checksum(file)}"


def is_part_of_a_result(file: Path) -> bool:
    """Knows a result's file by its mark, or by its name beside a GeoPackage."""
    stems = [file.name.removesuffix(end) for end in RESULT_ENDINGS if file.name.endswith(end)]
    by_name = any((file.parent / f"{stem}.gpkg").exists() for stem in stems)
    return file.exists() and (by_name or _mark_of(file).startswith(RESULT))


def inputs_among(targets: Iterable[Path], inputs: Collection[Path]) -> list[Problem]:
    """Lists a problem for each target that is one of the `inputs`, under whatever name."""
    cause = "it is an input, and the output would replace it"
    return [
        Problem(target, cause, "Choose another --out, or rename the input")
        for target in targets
        if target.exists() and any(given.exists() and target.samefile(given) for given in inputs)
    ]


def _mark_path(file: Path) -> Path:
    return file.parent / _MARKS / f"{file.name}.txt"


def _mark_of(file: Path) -> str:
    try:
        return _mark_path(file).read_text(encoding="ascii")
    except (OSError, ValueError):
        return ""
