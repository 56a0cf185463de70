"""A study's scenarios: each is a config, and a folder for its result.

The base case is named for the country, as `lastpole init` and `lastpole screen` name theirs.
A scenario that the app makes builds on it, and so holds only what differs.
"""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from lastpole.app.config_file import Values, with_values, write_text
from lastpole.app.studies import Study, new_name
from lastpole.common import shipped
from lastpole.errors import InputError, Problem
from lastpole.settings import files
from lastpole.settings.load import leaves, load_settings
from lastpole.settings.model import Settings

BASE_LABEL = "Base case"


@dataclass(frozen=True)
class Scenario:
    """One scenario of a study. The base case may have no config yet."""

    study: Study
    name: str

    @classmethod
    def base(cls, study: Study) -> Scenario:
        """Returns a study's base case."""
        return cls(study, study.country.code)

    @property
    def is_base(self) -> bool:
        """Whether it is the base case."""
        return self.name == self.study.country.code

    @property
    def label(self) -> str:
        """Its name on the pages."""
        return BASE_LABEL if self.is_base else self.name

    @property
    def config(self) -> Path:
        """Its file of settings."""
        return self.study.path("config", f"{self.name}.toml")

    @property
    def out(self) -> Path:
        """The folder of its result."""
        return self.study.path("outputs", self.name)

    @property
    def result_path(self) -> Path:
        """Its GeoPackage, once it has been run."""
        return self.study.path(self.out, f"{self.study.country.code}.gpkg")

    @property
    def follows_base(self) -> bool:
        """Whether a change to the base case reaches it."""
        with suppress(InputError):
            beneath = files.study_files(self.study.country.code, self._given())
            return self.is_base or Scenario.base(self.study).config in beneath
        return False

    def settings(self) -> Settings:
        """Loads its settings. Raises InputError if it builds on a file outside the study."""
        return self._load(self._given())

    def own_keys(self) -> set[str]:
        """Lists the settings that its own file holds."""
        tree = files.plain_values(files.read_toml(self.config)) if self._given() else {}
        national = tree.pop(files.BY_COUNTRY, {}).get(self.study.country.code, {})
        return {key for one in (tree, national) for key, _ in leaves(one)} - {files.BUILDS_ON}

    def change(self, values: Values) -> None:
        """Writes some settings into its file, unless they would make it invalid."""
        national = {(files.BY_COUNTRY, self.study.country.code, *key): None for key in values}
        text = with_values(self._text(), {**national, **values})
        draft = self.config.with_name(f".{os.urandom(4).hex()}.toml")
        try:
            write_text(draft, text)
            self._load(draft)
            draft.replace(self.config)
        finally:
            draft.unlink(missing_ok=True)

    def copy(self, typed_name: str, ready_made: str = "") -> Scenario:
        """Makes a new scenario from this one, and lays one of lastpole's own over it if named."""
        taken = [BASE_LABEL, self.study.country.code]
        taken += [path.stem for path in self.config.parent.glob("*.toml")]
        taken += [path.name for path in self.out.parent.glob("*")]
        new = Scenario(self.study, new_name(typed_name, taken))
        if _is_a_country(new.name):
            raise InputError(Problem(new.name, "this is a country's code", "Choose a longer name"))
        if self.is_base:
            self.change({})  # which makes its file, if it has none
            text, bases = "# What differs from the base case.\n", [self.config.name]
        else:
            text, bases = self._text(), files.read_toml(self.config).get(files.BUILDS_ON, [])
        bases = [bases] if isinstance(bases, str) else bases
        bases += [ready_made] if ready_made in ready_made_scenarios() else []
        write_text(new.config, with_values(text, {(files.BUILDS_ON,): bases or None}))
        return new

    def remove(self) -> None:
        """Sets its config and its result aside."""
        code = self.study.country.code
        for other in scenarios_of(self.study):
            beneath = []
            with suppress(InputError):
                beneath = files.study_files(code, other._given())
            if self.is_base or (other != self and self.config in beneath):
                raise InputError(Problem(self.label, "other scenarios build on it", "Keep it"))
        self.study.set_aside([self.config, self.out])

    def arguments(self) -> dict[str, object]:
        """Gives the country, layers and config, as `lastpole.screen` takes them."""
        config = self._given() and str(self.config)
        return {
            "country": self.study.country.code,
            "layers": str(self.study.layers),
            "config": config,
        }

    def command(self) -> str:
        """Gives the command that makes the same result, when typed in the study's folder."""
        words = ["lastpole", "screen", self.study.country.code]
        words += ["--config", f"config/{self.name}.toml"] if self._given() else []
        words += [] if self.is_base else ["--out", f"outputs/{self.name}"]
        words += ["--region", self.study.region] if self.study.region else []
        return " ".join(word if re.fullmatch(r"[\w./-]+", word) else f'"{word}"' for word in words)

    def _given(self) -> Path | None:
        return self.config if self.config.is_file() else None

    def _text(self) -> str:
        if not self._given():
            return ""
        files.read_toml(self.config)  # which says what is wrong with it
        return files.read_text(self.config)

    def _load(self, config: Path | None) -> Settings:
        code = self.study.country.code
        beneath = files.study_files(code, config)
        own = [
            self.study.path(p) for p in beneath if not p.resolve().is_relative_to(shipped.CONFIG)
        ]
        return _settings(code, config, tuple(path.read_bytes() for path in own))


def scenarios_of(study: Study) -> list[Scenario]:
    """Lists the base case, and then the others by name."""
    names = sorted((path.stem for path in study.folder.glob("config/[!.]*.toml")), key=str.casefold)
    others = (Scenario(study, name) for name in names if not _is_a_country(name))
    return [Scenario.base(study), *others]


@lru_cache(maxsize=1)
def ready_made_scenarios() -> dict[str, str]:
    """Describes each scenario that ships with lastpole, by the first sentence of its file."""
    described = {}
    for path in sorted(shipped.CONFIG.glob("scenarios/*.toml")):
        comment = files.read_text(path).partition("\n\n")[0].replace("#", " ")
        described[path.stem] = " ".join(comment.split()).partition(". ")[0].rstrip(".")
    return described


def _is_a_country(name: str) -> bool:
    return re.fullmatch("[A-Z]{2}", name) is not None


@lru_cache(maxsize=32)
def _settings(code: str, config: Path | None, _contents: tuple[bytes, ...]) -> Settings:
    return load_settings(code, config)
