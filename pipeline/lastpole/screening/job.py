"""What a screening and a sweep are both asked to do: where, on which files, and how."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from lastpole import inputs
from lastpole.inputs.tables import Layers
from lastpole.settings.countries import Country, find_country
from lastpole.settings.files import Configs
from lastpole.settings.load import load_settings
from lastpole.settings.model import Settings
from lastpole.settings.sections.inputs import InputSettings

PathName = str | PathLike[str]


@dataclass(frozen=True)
class Job:
    """A country, its settings and its folders.

    `files` are single layers by role, which override those in the folder `layers`.
    """

    country: Country
    settings: Settings
    layers: Path | None
    files: Mapping[str, Path]
    out: Path

    @classmethod
    def of(
        cls,
        country: str,
        layers: PathName | None,
        out: PathName | None,
        config: Configs,
        overrides: Mapping[str, object] | None,
        files: Mapping[str, PathName | None],
    ) -> Job:
        """Builds a job from the arguments of `lastpole.screen`."""
        nation = find_country(country)
        return cls(
            country=nation,
            settings=load_settings(nation.code, config, overrides),
            layers=Path(layers) if layers else None,
            files={role: Path(path) for role, path in files.items() if path is not None},
            out=Path("outputs", nation.code) if out is None else Path(out),
        )

    def read(self, settings: Settings) -> Layers:
        """Reads the files by the rules in these settings."""
        return inputs.read(self.country, self.layers, self.files, settings.only(InputSettings))
