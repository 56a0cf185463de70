"""Keeps a layers folder's record of which files were fetched. All others are the user's."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import filelock

from lastpole.errors import InputError, OutputError, Problem
from lastpole.inputs.folder import SOURCES, role_of
from lastpole.inputs.parsing.seal import Seal

Record = dict[str, Any]


class ManagedFolder:
    """A layers folder. `scratch` is on the same disk, so a layer moves into place in one step."""

    def __init__(self, path: Path) -> None:
        self.path, self.scratch = path, path / ".fetching"
        self._source_records = _read_source_records(path / SOURCES)

    def users_file(self, role: str) -> Path | None:
        """Finds a file of this role that was not fetched, or has been changed since."""
        return next((file for file in self._files(role) if self.record(file) is None), None)

    def fetched_file(self, role: str) -> Path | None:
        """Finds the file of this role that an earlier run fetched."""
        return next((file for file in self._files(role) if self.record(file)), None)

    def record(self, file: Path) -> Record | None:
        """Returns the source, licence and date of a file that is still as it was fetched."""
        record = self._source_records["files"].get(file.name, {})
        if "fetched_from" not in record:
            return None
        seal = Seal.of(file)
        # Beside a raster QGIS saves only statistics, but an open GeoPackage's log holds edits.
        now = seal.sha256 if file.suffix == ".gpkg" else seal.own
        return record if record.get("sha256") == now else None

    def install(self, role: str, fetched: Path, record: Record) -> Path:
        """Moves a checked layer in, in place of the one fetched before."""
        old, path = self.fetched_file(role), self.path / f"{role}{''.join(fetched.suffixes)}"
        self._source_records["files"][path.name] = record | {"sha256": Seal.of(fetched).own}
        if old and old != path:
            del self._source_records["files"][old.name]
        draft = self.scratch / SOURCES
        draft.write_text(json.dumps(self._source_records, indent=2) + "\n")
        for file in (fetched, draft):
            with file.open("rb+") as written:
                os.fsync(written.fileno())
        fetched.replace(path)
        draft.replace(self.path / SOURCES)
        if old and old != path:
            old.unlink()
        return path

    def _files(self, role: str) -> list[Path]:
        return sorted(file for file in self.path.iterdir() if role_of(file) == role)


@contextmanager
def lock_folder(path: Path) -> Iterator[ManagedFolder]:
    """Holds the folder against other runs, and reports a disk that cannot be written."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        _read_source_records(path / SOURCES)
        with filelock.FileLock(path / ".fetching.lock", timeout=0):
            folder = ManagedFolder(path)
            shutil.rmtree(folder.scratch, ignore_errors=True)
            folder.scratch.mkdir()
            try:
                yield folder
            finally:
                shutil.rmtree(folder.scratch, ignore_errors=True)
    except filelock.Timeout:
        cause = "another run is fetching into this folder"
        raise OutputError(Problem(path, cause, "Wait for it to end")) from None
    except OSError as error:
        cause = f"it cannot be written ({error.strerror or error})"
        remedy = "Make room or choose another folder with --layers; finished layers are kept"
        raise OutputError(Problem(error.filename or path, cause, remedy)) from None


def _read_source_records(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {"files": {}}
    try:
        source_records = {"files": {}} | json.loads(path.read_bytes())
        source_records["files"] = {
            name: dict(record) for name, record in source_records["files"].items()
        }
    except (ValueError, TypeError, AttributeError):
        cause = "it is not a record of sources as lastpole writes it"
        raise InputError(Problem(path, cause, "Mend it, or move it away")) from None
    if source_records.get("modelled"):
        cause = "it holds modelled layers, which are never mixed with real ones"
        raise InputError(Problem(path.parent, cause, "Choose another folder with --layers"))
    return source_records
