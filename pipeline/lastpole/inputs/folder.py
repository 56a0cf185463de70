"""Finds which file holds which layer, and where each came from."""

from __future__ import annotations

import difflib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args

from lastpole import messages
from lastpole.common import shipped
from lastpole.common.notices import Notice, notice
from lastpole.errors import Problem
from lastpole.inputs.parsing.file_log import PEOPLE_ROLES, RASTER_ROLES, listed
from lastpole.inputs.parsing.seal import MAPINFO_PARTS, SIDECARS
from lastpole.inputs.vocabulary.file_names import ROLE_OF_NAME
from lastpole.settings.countries import Country
from lastpole.settings.sections.inputs import Role

ROLES: tuple[str, ...] = get_args(Role)
_ROLES_BY_NAME = {role.replace("_", ""): role for role in ROLES}
_RASTER_ENDINGS = (".tif", ".tiff", ".asc", ".img", ".zip")
SOURCES = "sources.json"

# Files that only lie beside the one of the same name.
_BESIDE = (
    *(".qml", ".qmd", ".qix", ".qpj", ".sbn", ".sbx", ".sld", ".lyr", ".lyrx", ".ovr", ".xml"),
    *(".csvt", ".gfs", ".gpkg-shm", ".gpkg-journal", ".part", ".lock", ".bak", ".tmp", ".md"),
    *(".qgz", ".qgs", ".toml", ".pdf", ".properties", "~"),
)
_NO_LAYER = re.compile(rf"[.~].*|{SOURCES}|readme.*|licen[cs]e.*|thumbs\.db|desktop\.ini")


@dataclass
class LayerFiles:
    """The file for each role, with what is wrong or odd about the choice."""

    paths: dict[str, Path] = field(default_factory=dict)
    notes: list[Notice] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def layers_folder(country: Country, named: Path | None) -> Path:
    """Returns the folder that the user named, or else the country's own."""
    return Path("layers", country.code) if named is None else Path(named)


def find_layers(country: Country, folder: Path | None, files: Mapping[str, Path]) -> LayerFiles:
    """Finds the folder's files, overridden by `files`; the starter set only if there are none."""
    found, place = LayerFiles(), layers_folder(country, folder)
    if place.is_dir():
        _scan(place, found, overridden=set(files))
    if folder is not None and not place.is_dir():
        what = "this is a file, not a folder" if place.exists() else "there is no such folder"
        found.problems.append(Problem(place, what, "Give a folder of files named for their role"))
    for role, path in files.items():
        _add(found, role, Path(path))
    starter = shipped.STARTER / country.code
    # A misnamed file in the planner's folder must not turn their study into the starter's.
    if folder is None and found == LayerFiles() and starter.is_dir():
        _scan(starter, found, overridden=set())
    if "population" in found.paths and not found.paths.keys() & PEOPLE_ROLES:
        found.paths["settlements"] = found.paths.pop("population")
    if not found.problems and not found.paths.keys() & PEOPLE_ROLES:
        cause = " ".join(
            ["there is no settlements or households file.", *map(messages.for_analyst, found.notes)]
        )
        remedy = (
            "Put one in this folder, such as settlements.csv, or give --settlements or "
            f"--households, or fetch public data with `lastpole layers {country.code}`"
        )
        found.problems.append(Problem(place, cause, remedy))
    found.paths = {role: found.paths[role] for role in ROLES if role in found.paths}
    return found


def role_of(path: Path) -> str | None:
    """Tells a file's layer from its name; None for sidecars and all other files."""
    role = _ROLES_BY_NAME.get(_stem(path).replace("_", ""))
    if role == "population" and not path.name.lower().endswith(_RASTER_ENDINGS):
        return None
    return role if _may_hold_data(path) else None


def guess_role(path: Path) -> str | None:
    """Guesses the layer of a file with any name, such as "Proposed MV lines.shp"."""
    ending = _ending(path)
    close = difflib.get_close_matches(_stem(path), ROLES, n=1, cutoff=0.75)
    role = role_of(path) or ROLE_OF_NAME.meaning(path.name.removesuffix(ending))
    role = role or next(iter(close), "")
    fits = role not in (*RASTER_ROLES, "population") or ending.lower() in _RASTER_ENDINGS
    return role if role in ROLES and fits else None


def _ending(path: Path) -> str:
    is_double = path.name.lower().endswith((".gz", ".pbf"))
    return "".join(path.suffixes[-2:]) if is_double else path.suffix


def _stem(path: Path) -> str:
    return re.sub("[ -]", "_", path.name.lower().partition(".")[0].strip())


def _may_hold_data(path: Path) -> bool:
    name = path.name.lower()
    if name.endswith(SIDECARS + _BESIDE) or _NO_LAYER.fullmatch(name):
        return False
    for main, parts in MAPINFO_PARTS.items():
        if name.endswith(parts) and any(path.with_suffix(e).exists() for e in (main, main.upper())):
            return False
    return not path.is_dir() or name.endswith(".gdb") or _stem(path) in ROLES


def _add(found: LayerFiles, role: str, path: Path) -> None:
    if role not in ROLES:
        found.problems.append(
            Problem(path, f"'{role}' is no layer", f"Use one of {listed(ROLES, 99)}")
        )
    elif not path.exists():
        found.problems.append(Problem(path, f"there is no such {role} file", "Check the path"))
    elif not path.is_file() and path.suffix.lower() != ".gdb":
        found.problems.append(Problem(path, "this is not a file", "Name a file, or use --layers"))
    else:
        found.paths[role] = path


def _scan(folder: Path, found: LayerFiles, overridden: set[str]) -> None:
    by_role: dict[str, list[Path]] = {}
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        found.problems.append(
            Problem(folder, f"it cannot be read ({error.strerror})", "Check its permissions")
        )
        return
    names = {path.name.lower() for path in paths}
    taken = {role_of(path): path.name for path in paths}
    for path in paths:
        if role := role_of(path):
            by_role.setdefault(role, []).append(path)
        elif path.suffix.lower() == ".dbf" and names.isdisjoint(
            f"{path.stem}{e}".lower() for e in (".shp", ".tab")
        ):
            found.notes.append(notice("inputs.no_shp", name=path.name, shp=f"{path.stem}.shp"))
        elif _may_hold_data(path):
            found.notes.append(_misnamed_warning(path, taken))
    for role, rivals in by_role.items():
        if role not in overridden and len(rivals) > 1:
            cause = f"it has {len(rivals)} {role} files: {listed(path.name for path in rivals)}"
            found.problems.append(Problem(folder, cause, "Keep one, and rename or move the rest"))
        elif role not in overridden:
            _add(found, role, rivals[0])


def _misnamed_warning(path: Path, taken: Mapping[str | None, str]) -> Notice:
    """Tells of a file that is named for no layer, with the name that it may need."""
    if (role := guess_role(path)) is None:
        return notice("inputs.unread_file", name=path.name)
    if role in taken:
        return notice("inputs.second_file", name=path.name, file=role, other=taken[role])
    code = "misnamed_shapefile" if path.suffix.lower() == ".shp" else "misnamed_file"
    return notice(f"inputs.{code}", name=path.name, file=role, better=role + _ending(path))


def provenance(path: Path, sha256: str, country: Country) -> tuple[str | None, str | None]:
    """Looks up a file's credit, and what is modelled in it, by its checksum in sources.json.

    A starter file is known wherever it has been copied to. An edited one loses its credit, but is
    still called modelled while it lies beside its sources.json.
    """
    beside = _sources(path.parent)
    for sources in (beside, _sources(shipped.STARTER / country.code)):
        for entry in sources["files"].values():
            if isinstance(entry, dict) and entry.get("sha256") == sha256:
                credit = "; ".join(
                    str(entry[k]) for k in ("source", "licence", "date") if entry.get(k)
                )
                return credit or None, sources.get("modelled")
    return None, beside.get("modelled") if path.name in beside["files"] else None


def _sources(folder: Path) -> dict[str, Any]:
    try:
        sources = json.loads((folder / SOURCES).read_bytes())
        return {**sources, "files": dict(sources["files"])}
    except (OSError, ValueError, TypeError, KeyError):
        return {"files": {}}
