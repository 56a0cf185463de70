"""Reads the planner's files."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Mapping
    from pathlib import Path

    from lastpole.inputs.inspection import Inspection
    from lastpole.inputs.tables import Layers
    from lastpole.settings.countries import Country
    from lastpole.settings.model import Settings
    from lastpole.settings.sections.inputs import InputSettings


def read(
    country: Country, folder: Path | None, files: Mapping[str, Path], settings: InputSettings
) -> Layers:
    """Reads the planner's files. Raises one InputError with every problem in every file."""
    # Every stage imports this package for its tables, and few need the readers.
    from lastpole.inputs.read_all import read_folder

    return read_folder(country, folder, files, settings).layers()


def inspect(
    country: Country, folder: Path | None, files: Mapping[str, Path], settings: Settings
) -> Inspection:
    """Says what each file holds and how it is read, with its problems. Raises nothing."""
    from lastpole.inputs.inspection import inspect_files

    return inspect_files(country, folder, files, settings)


def read_layer(role: str, path: Path, country: Country, settings: InputSettings) -> Layers:
    """Reads and checks one file alone, as `read` would."""
    from lastpole.inputs.folder import LayerFiles
    from lastpole.inputs.read_all import read_files

    return read_files(country, LayerFiles({role: path}), settings).layers()
