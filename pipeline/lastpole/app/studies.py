"""Finds, starts and removes studies.

A study is a folder as the command line uses it: `layers/TZ/`, `config/<scenario>.toml` and
`outputs/<scenario>/`. Its `study.toml`, if it has one, names the country and the region.
"""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from lastpole.app.config_file import Values, with_values, write_text
from lastpole.common import shipped
from lastpole.errors import InputError, Problem
from lastpole.inputs.folder import find_layers
from lastpole.settings.countries import Country, find_country
from lastpole.settings.files import read_text, read_toml

MARKER, REMOVED = "study.toml", "removed"
_LONGEST_NAME = 60
_NOT_IN_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*!;{}%$`~]')
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # of Windows


@dataclass(frozen=True)
class Study:
    """One study's folder. Its `name` stands in the app's addresses."""

    name: str
    folder: Path
    country: Country

    def path(self, *parts: str | Path) -> Path:
        """Returns a path in the study, and refuses one that a link or `..` leads out of it."""
        path = self.folder.joinpath(*parts)
        if not path.resolve().is_relative_to(self.folder):
            cause = "it leads outside the study, where the app neither reads nor writes"
            raise InputError(Problem(path, cause, "Copy the file itself into the study"))
        return path

    @property
    def layers(self) -> Path:
        """The folder of the planner's files."""
        return self.path("layers", self.country.code)

    def layer_files(self) -> list[Path]:
        """Lists all files in `layers`, having checked that each lies in the study."""
        shown = (path for path in self.layers.glob("[!.]*"))
        found = (inner for path in shown for inner in (path, *path.glob("*")))
        return sorted(self.path(path) for path in found)

    def layers_by_role(self) -> dict[str, Path]:
        """Finds the files that a run would read."""
        return find_layers(self.country, self.layers, {}).paths

    @property
    def region(self) -> str | None:
        """The one state or province that is planned, if not all."""
        marker = self.path(MARKER)
        return str(read_toml(marker).get("region", "")) or None if marker.is_file() else None

    def set_region(self, region: str) -> None:
        """Plans one region from now on, or with "" the whole country."""
        marker = self.path(MARKER)
        values: Values = {("country",): self.country.code, ("region",): region.strip() or None}
        write_text(marker, with_values(read_text(marker) if marker.is_file() else "", values))

    def set_aside(self, paths: Iterable[Path]) -> None:
        """Moves files into the folder `removed`. The app erases nothing of the planner's."""
        kept = self.path(REMOVED, _moment())
        for path in filter(Path.exists, paths):
            target = kept / path.relative_to(self.folder)
            target.parent.mkdir(parents=True, exist_ok=True)
            path.rename(target)


class Studies:
    """The studies in a folder, or the one that the folder itself is."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        if self.folder.is_file():
            remedy = "Give a study's folder, or a folder for studies"
            raise InputError(Problem(folder, "this is a file, not a folder", remedy))

    @property
    def is_one_study(self) -> bool:
        """Whether the folder is a study, and so has no room for others."""
        return bool(_studies_in(self.folder))

    def all(self) -> dict[str, Study]:
        """Lists the studies by name."""
        folders = [self.folder] if self.is_one_study else sorted(self.folder.glob("[!.]*"))
        real = (folder for folder in folders if not folder.is_symlink())
        return {study.name: study for folder in real for study in _studies_in(folder)}

    def start(self, title: str, code: str, region: str = "", *, starter: bool = False) -> Study:
        """Makes a study's folder, with the files of the starter set if they are asked for."""
        if self.is_one_study:
            remedy = "Start the app on the folder above it"
            raise InputError(Problem(self.folder, "this folder is a study already", remedy))
        country = find_country(code)
        name = new_name(title, [REMOVED, *(path.name for path in self.folder.glob("*"))])
        study = Study(name, self.folder / name, country)
        study.layers.mkdir(parents=True)
        if starter:
            for file in (shipped.STARTER / country.code).iterdir():
                shutil.copyfile(file, study.layers / file.name)
        head = "# The base case's own settings. All others have lastpole's value.\n"
        config = with_values(head, {("publish", "title"): title.strip()})
        write_text(study.path("config", f"{country.code}.toml"), config)
        study.set_region(region)
        return study

    def remove(self, study: Study) -> None:
        """Moves a study into the folder `removed`."""
        if study.folder == self.folder or len(_studies_in(study.folder)) > 1:
            remedy = "Delete its files yourself, if you mean to"
            raise InputError(Problem(study.name, "it has no folder of its own here", remedy))
        (self.folder / REMOVED).mkdir(exist_ok=True)
        study.folder.rename(self.folder / REMOVED / f"{study.name} {_moment()}")


def safe_name(typed: str) -> str:
    """Makes a name that is one file's on every system, whatever was typed."""
    name = " ".join(_NOT_IN_NAMES.sub(" ", typed).split()).strip(". ").lstrip("-. ")
    return f"_{name}" if _DEVICES.fullmatch(name) else name


def new_name(typed: str, taken: Iterable[str]) -> str:
    """Makes the name of a new study or scenario."""
    name = safe_name(typed.strip()[:_LONGEST_NAME])
    if not name:
        raise InputError(Problem("Name", "it has no letters or digits", "Give it some"))
    if name.casefold() in {other.casefold() for other in taken}:
        raise InputError(Problem(name, "this name is taken", "Choose another"))
    return name


def _studies_in(folder: Path) -> list[Study]:
    """A folder of the command line's may hold several countries; each is then a study."""
    if (folder / "config").resolve() == shipped.CONFIG:
        return []  # lastpole's own checkout, whose config is not the planner's to edit
    codes = [path.name for path in sorted(folder.glob("layers/[A-Z][A-Z]"))]
    if not codes:
        codes = [path.parent.name for path in sorted(folder.glob("outputs/[A-Z][A-Z]/??.gpkg"))]
    with suppress(InputError, KeyError):
        codes = codes if len(codes) > 1 else [str(read_toml(folder / MARKER)["country"])]
    found = []
    for code in codes:
        with suppress(InputError):
            name = folder.name if len(codes) == 1 else f"{folder.name} ({code})"
            found.append(Study(name, folder, find_country(code)))
    return found


def _moment() -> str:
    return f"{datetime.now():%Y-%m-%d %H.%M.%S.%f}"
