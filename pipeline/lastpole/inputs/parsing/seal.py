"""Ties a file's checksum to what is read from it, though it may be read long afterwards."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from lastpole.errors import InputError, Problem

# Files that change how the one of the same name is read.
SIDECARS = (".dbf", ".shx", ".prj", ".cpg", ".tfw", ".wld", ".aux.xml", ".msk", ".gpkg-wal")
_HAVE_SIDECARS = (".shp", ".csv", ".tif", ".tiff", ".asc", ".img", ".gpkg")
MAPINFO_PARTS = {".tab": (".dat", ".id", ".map", ".ind", ".dbf"), ".mif": (".mid",)}

_Stamp = tuple[tuple[str, int, int, int], ...]


@dataclass(frozen=True)
class Seal:
    """A file's SHA-256 with its sidecars, its `own` without them, and their sizes and times."""

    path: Path
    sha256: str
    own: str
    stamp: _Stamp = field(compare=False)

    @classmethod
    def of(cls, path: Path) -> Seal:
        """Computes the checksums. A change while it does so shows in the next `unbroken`."""
        stamp = _stamp(path)
        sums = [_sha256(part) for part in parts_of(path)]
        together = hashlib.sha256("".join(sums).encode()).hexdigest()
        own = sums[0] if sums else together
        return cls(path.absolute(), together if len(sums) > 1 else own, own, stamp)

    @contextmanager
    def unbroken(self) -> Iterator[None]:
        """Raises InputError if the file has other content, or changes while it is being read."""
        before = _stamp(self.path)
        if before != self.stamp and not (before and Seal.of(self.path).sha256 == self.sha256):
            raise self._broken()
        try:
            yield
        except Exception:
            if _stamp(self.path) == before:
                raise
            raise self._broken() from None
        if _stamp(self.path) != before:
            raise self._broken()

    def _broken(self) -> InputError:
        cause = "it was changed or removed while the study was running"
        return InputError(Problem(self.path, cause, "Run again, and leave it alone meanwhile"))


def parts_of(path: Path) -> list[Path]:
    """Lists a file and its sidecars, as of a shapefile; or the files of a geodatabase."""
    if path.is_dir():
        return sorted(part for part in path.iterdir() if part.is_file() and part.suffix != ".lock")
    suffix = path.suffix.lower()
    endings = SIDECARS if suffix in _HAVE_SIDECARS else MAPINFO_PARTS.get(suffix, ())
    sidecars = {f"{stem}{end}".lower() for stem in (path.stem, path.name) for end in endings}
    beside = sorted(path.parent.iterdir()) if endings else []
    return [
        path,
        *(part for part in beside if part.name.lower() in sidecars and part.stat().st_size),
    ]


def _stamp(path: Path) -> _Stamp:
    """Tells a file's state cheaply; empty if it is gone."""
    try:
        stats = {part.name: part.stat() for part in parts_of(path)}
    except FileNotFoundError:
        return ()
    return tuple((name, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for name, s in stats.items())


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
