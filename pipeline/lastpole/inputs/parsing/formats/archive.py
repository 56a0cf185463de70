"""Finds the data inside zip and gzip files, which are read in place and never unpacked."""

from __future__ import annotations

import gzip
import re
import zipfile
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, cast

import pyarrow as pa

from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog, listed
from lastpole.inputs.parsing.formats.table_reader import choose

_GB = 1e9
_TEXT = ("", ".csv", ".tsv", ".txt", ".tab", ".json", ".xls", ".xlsx")
_GDAL_PREFIXES = {".geojsonl": "GeoJSONSeq:", ".geojson": "GeoJSON:"}
_SIGNATURES = {
    ".parquet": rb"PAR1",
    ".mapinfo": rb"(?i)\s*!table",  # its .tab is not text parted by tabs
    ".xls": rb"\xd0\xcf\x11\xe0",
    ".geojsonl": rb'(\xef\xbb\xbf)?\x1e?\s*\{(?![^\n]*"FeatureCollection")[^\n]*"coordinates"',
    ".geojson": rb'(\xef\xbb\xbf)?\s*\{[\s\S]*"(FeatureCollection|Feature)"',
}


@dataclass(frozen=True)
class Member:
    """A file on disk, or the one named `inner` in a zip file. Its content outweighs its ending."""

    path: Path
    inner: str = ""

    @property
    def name(self) -> PurePosixPath:
        """Returns its own name, without a closing .gz."""
        name = PurePosixPath(self.inner or self.path.name)
        return name.with_suffix("") if name.suffix.lower() == ".gz" else name

    @cached_property
    def suffix(self) -> str:
        """Returns the ending that tells its format: its own, unless its first bytes say another."""
        named = self.name.suffix.lower()
        if named not in _TEXT:
            return named
        with self.open() as stream:
            head = stream.read(4096)
            if head.startswith(b"PK") and not self.gzipped and zipfile.is_zipfile(stream):
                names = zipfile.ZipFile(stream).namelist()
                is_book = any(n == "content.xml" or n.startswith("xl/") for n in names)
                return named if named == ".xlsx" or self.inner else ".xlsx" if is_book else ".zip"
        found = next((end for end, mark in _SIGNATURES.items() if re.match(mark, head)), None)
        is_table = re.match(rb"[^\0<]*[,;\t][^\0]*\n[^\0]*\d[^\0]*\Z", head)
        return found or (".csv" if is_table and named in ("", ".xls", ".xlsx") else named)

    @cached_property
    def gzipped(self) -> bool:
        """Tells whether it is gzipped, by its first bytes: a browser may unpack it and keep .gz."""
        if self.path.is_dir() or self.inner.endswith(".gdb"):
            return False
        with self._packed() as stream:
            return stream.read(2) == b"\x1f\x8b"

    @property
    def gdal_path(self) -> str:
        """Returns the name by which GDAL opens it."""
        path = str(self.path.absolute())
        path = f"/vsizip/{{{path}}}/{self.inner}" if self.inner else path
        path = f"/vsigzip/{path}" if self.gzipped else path
        misnamed = self.suffix != self.name.suffix.lower()
        return _GDAL_PREFIXES.get(self.suffix, "") + path if misnamed else path

    def size(self) -> int:
        """Returns its size in bytes. A gzip file's last bytes say, but wrap at 4 GB."""
        if self.inner:
            with zipfile.ZipFile(self.path) as archive:
                return archive.getinfo(self.inner).file_size
        size = self.path.stat().st_size
        if not self.gzipped:
            return size
        with self.path.open("rb") as stream:
            stream.seek(max(size - 4, 0))
            return int.from_bytes(stream.read(4), "little")

    def open_for_arrow(self) -> IO[bytes] | pa.NativeFile:
        """Opens a stream that Arrow's reading thread can use without Python, if possible."""
        return (
            self.open()
            if self.inner
            else pa.input_stream(str(self.path), "gzip" if self.gzipped else None)
        )

    def open(self) -> IO[bytes]:
        """Opens a stream of its bytes."""
        if self.gzipped:
            return cast(IO[bytes], gzip.open(self._packed() if self.inner else self.path))
        return self._packed()

    def _packed(self) -> IO[bytes]:
        if not self.inner:
            return self.path.open("rb")
        with zipfile.ZipFile(self.path) as archive:
            return archive.open(self.inner)


def members(log: FileLog, spec: LayerSpec, suffixes: Collection[str]) -> list[Member]:
    """Returns the file itself, or what a zip file holds for this role."""
    whole = Member(log.path)
    if whole.gzipped:
        with whole.open() as stream:
            stream.read(1)  # only a true gzip file ends with its size
        check_unzipped(log, whole.size())
    if whole.suffix not in (".zip", ".kmz"):
        return [whole]
    with zipfile.ZipFile(log.path) as archive:
        entries = archive.infolist()
    limit = "workbook_gb" if whole.suffix == ".kmz" else "unzipped_gb"
    check_unzipped(log, sum(entry.file_size for entry in entries), limit)
    if any(entry.flag_bits & 1 for entry in entries):
        raise log.refusal("it is locked with a password", "Unzip it first")
    names = sorted({_dataset(entry.filename) for entry in entries if _is_data(entry.filename)})
    found = [name for name in names if Member(log.path, name).name.suffix.lower() in suffixes]
    if not found:
        cause = f"it holds no {log.role} file that can be read, only: {listed(names) or 'nothing'}"
        raise log.refusal(cause, f"Zip a file that ends in {listed(sorted(suffixes), 30)}")
    if whole.suffix == ".kmz":
        return [Member(log.path, name) for name in found]
    lesser = (".txt", ".json", ".xml")
    found = [name for name in found if not name.lower().endswith(lesser)] or found
    chosen = choose(log, spec, dict.fromkeys(found, True), "file")
    return [Member(log.path, name) for name in chosen]


def suffixes_within(path: Path) -> set[str]:
    """Returns the file's suffix, or those of the files in a zip."""
    if Member(path).suffix != ".zip":
        return {Member(path).suffix}
    with zipfile.ZipFile(path) as archive:
        return {Member(path, _dataset(name)).name.suffix.lower() for name in archive.namelist()}


def check_unzipped(log: FileLog, size: int, limit: str = "unzipped_gb") -> None:
    """Refuses a file that unpacks to more bytes than the limit of this name."""
    if size > (limit_gb := getattr(log.settings.limits, limit)) * _GB:
        cause = f"it unzips to more than the limit of {limit_gb:g} GB"
        raise log.refusal(cause, f"Split it by region, or raise inputs.limits.{limit}")


def check_in_memory(log: FileLog, member: Member) -> None:
    """Refuses a workbook or KMZ file that would unpack to too much for memory."""
    with member.open() as stream:
        if zipfile.is_zipfile(stream):
            size = sum(entry.file_size for entry in zipfile.ZipFile(stream).infolist())
            check_unzipped(log, size, "workbook_gb")


def _is_data(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return not name.endswith("/") and not any(p.startswith((".", "__MACOSX")) for p in parts)


def _dataset(name: str) -> str:
    """Names the data set that a file belongs to: a file geodatabase is a whole folder."""
    before, folder, _ = name.partition(".gdb/")
    return f"{before}.gdb" if folder else name
