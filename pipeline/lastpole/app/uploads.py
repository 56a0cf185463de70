"""Takes in the planner's files. Each waits in `incoming` until the planner says what it is."""

from __future__ import annotations

import os
import re
import shutil
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from lastpole.app.studies import Study, safe_name
from lastpole.errors import InputError, Problem
from lastpole.inputs.folder import guess_role, role_of
from lastpole.inputs.parsing.seal import parts_of

MOST_GB = 2
MOST_UNZIPPED_GB = 20
MOST_ZIPPED_FILES = 10_000
INCOMING = "incoming"

_GB = 1_000_000_000
_LONGEST_NAME = 100
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf")


@dataclass(frozen=True)
class Waiting:
    """A file that is no layer yet, with the parts that go with it and those that it lacks."""

    key: str
    parts: tuple[Path, ...]
    guess: str | None
    lacks: tuple[str, ...]

    @property
    def name(self) -> str:
        """The name of its main part."""
        return self.parts[0].name


def receive(study: Study, typed_name: str, stream: IO[bytes], length: int) -> None:
    """Stores one file of `length` bytes, whole or not at all. Archives are never unpacked."""
    name = safe_name(typed_name.replace("\\", "/").rpartition("/")[2])[-_LONGEST_NAME:]
    target = study.path(INCOMING, name.lstrip(". ") or "file")
    if length > MOST_GB * _GB:
        remedy = "Zip it, split it by region, or copy it into the study's folder yourself"
        raise InputError(Problem(name, f"it is larger than the limit of {MOST_GB} GB", remedy))
    if not length:
        remedy = "Check the file. If it is a folder, zip it first"
        raise InputError(Problem(name, "it is empty", remedy))
    target.parent.mkdir(exist_ok=True)
    draft = target.with_name(f".{os.urandom(4).hex()}")
    try:
        with draft.open("xb") as file:
            shutil.copyfileobj(stream, file)
        _check_archive(draft, name)
        study.set_aside([target])
        draft.rename(target)
    finally:
        draft.unlink(missing_ok=True)


def waiting(study: Study) -> list[Waiting]:
    """Lists the files in `incoming`, and those among the layers that are named for none."""
    incoming = [study.path(path) for path in sorted(study.path(INCOMING).glob("[!.]*"))]
    layers = [path for path in study.layer_files() if path.parent == study.layers]
    misnamed = [p for p in layers if _may_be_a_layer(p) and not role_of(p)]
    groups = [_parts(path) for path in (*incoming, *misnamed)]
    lesser = {part for parts in groups for part in parts[1:]}
    return [
        Waiting(
            parts[0].relative_to(study.folder).as_posix(),
            parts,
            guess_role(parts[0]),
            _lacking(parts),
        )
        for parts in groups
        if parts[0] not in lesser
    ]


def files_of(study: Study, role: str) -> list[Path]:
    """Lists the files that hold a layer, with their parts."""
    layers = (path for path in study.layer_files() if path.parent == study.layers)
    return [part for path in layers if role_of(path) == role for part in _parts(path)]


def use_as(study: Study, file: Waiting, role: str, *, keep: bool = False) -> None:
    """Makes a file the study's layer in place of any other. With `keep`, it also goes on waiting.

    The role goes before the file's own name, which may say something, as `planned_lines` does.
    """
    if file.lacks:
        cause = f"it is part of a shapefile, whose {' and '.join(file.lacks)} must come with it"
        raise InputError(Problem(file.name, cause, "Drop in all its parts, or a zip of them"))
    prefix = "" if role_of(file.parts[0]) == role else f"{role}."
    if role_of(study.layers / f"{prefix}{file.name}") != role:
        cause = "no layer can be read from this kind of file"
        raise InputError(Problem(file.name, cause, "Give a table, a GIS file or a zip"))
    study.set_aside(files_of(study, role))
    study.layers.mkdir(parents=True, exist_ok=True)
    for part in file.parts:
        place = shutil.copyfile if keep and part.is_file() else shutil.move
        place(part, study.path(study.layers, f"{prefix}{part.name}"))


def _parts(path: Path) -> tuple[Path, ...]:
    """Lists a file with its sidecars, and a shapefile also with its styles and indexes."""
    if path.suffix.lower() != ".shp":
        return (path,) if path.is_dir() else tuple(parts_of(path))
    named = (one for one in sorted(path.parent.iterdir()) if one.name.startswith(f"{path.stem}."))
    return path, *(one for one in named if not _may_be_a_layer(one))


def _may_be_a_layer(path: Path) -> bool:
    """Tells data from sidecars, notes and `sources.json`."""
    is_note = re.fullmatch(
        r"sources\.json|readme.*|licen[cs]e.*|~.*|.*\.(db|ini)", path.name.lower()
    )
    return not is_note and role_of(path.with_name(f"grid.{path.name}")) is not None


def _lacking(parts: tuple[Path, ...]) -> tuple[str, ...]:
    if parts[0].suffix.lower() not in (*_SHAPEFILE_PARTS, ".prj", ".cpg"):
        return ()
    beside = (path for path in parts[0].parent.iterdir() if path.stem == parts[0].stem)
    endings = {path.suffix.lower() for path in (*parts, *beside)}
    return tuple(ending for ending in _SHAPEFILE_PARTS if ending not in endings)


def _check_archive(path: Path, name: str) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        return  # no zip file, or a damaged one, which its reader will say
    unzipped_gb = sum(entry.file_size for entry in entries) / _GB
    if len(entries) > MOST_ZIPPED_FILES or unzipped_gb > MOST_UNZIPPED_GB:
        cause = (
            f"it holds more than the limit of {MOST_ZIPPED_FILES:,} files or {MOST_UNZIPPED_GB} GB"
        )
        raise InputError(Problem(name, cause, "Zip only the layer that you need"))
