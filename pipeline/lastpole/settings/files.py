"""Finds and reads the files that hold settings."""

from __future__ import annotations

import codecs
import tomllib
from collections.abc import Iterator, Sequence
from copy import deepcopy
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, Required, TypedDict, TypeGuard

from lastpole.common import shipped
from lastpole.errors import InputError, Problem

Tree = dict[str, Any]  # nested tables, as TOML has them
Config = str | PathLike[str]  # the path of a TOML file, or the name of a scenario
Configs = Config | Sequence[Config] | None

FIRST_RELEASE = "first_release"
BUILDS_ON = "builds_on"
BY_COUNTRY = "by_country"  # a config's table of values that hold for one country, by its code


class Cited(TypedDict, total=False):
    """A value with its evidence, which may stand wherever a plain value may.

    `source` names who, the year and the basis: data, original, second-hand or tool. A value with
    none is an assumption, and a `note` may give its reason. `range` holds the lowest and highest
    value that sources give; for a list or a table, `factors` holds them as multiples.
    """

    value: Required[Any]
    source: str
    note: str
    range: list[float]
    factors: list[float]


def is_cited(node: object) -> TypeGuard[Cited]:
    """Tells a value with its evidence from a table of settings."""
    return isinstance(node, dict) and "value" in node and set(node) <= set(Cited.__annotations__)


def plain_values(node: Any) -> Any:
    """Returns a table without the evidence for its values."""
    if is_cited(node):
        return node["value"]
    if isinstance(node, dict):
        return {name: plain_values(inner) for name, inner in node.items()}
    return node


def default_files() -> list[Path]:
    """Lists the shipped files that hold every default."""
    folders = (shipped.CONFIG / "defaults", shipped.CONFIG / "catalogues")
    return [file for folder in folders for file in sorted(folder.glob("*.toml"))]


def study_files(code: str | None, configs: Configs) -> list[Path]:
    """Lists the files that lie above the defaults and the table of countries. Later ones win.

    A scenario that is a folder holds the defaults of a release. So it lies beneath all the others,
    wherever it is named, and its subfolder for the country stands in for the country's file.
    """
    named = [configs] if isinstance(configs, str | PathLike) else configs or ()
    paths = [path for one in named for path in _with_bases(_find(Path(one)), ())]
    paths = list(dict.fromkeys(paths))  # a base that two configs share must not undo the first
    releases = [path for path in paths if path.is_dir()]
    old_defaults = [file for folder in releases for file in sorted(folder.glob("*.toml"))]
    old_own = [file for folder in releases for file in sorted(folder.glob(f"{code}/*.toml"))]
    own = old_own or country_files(code)
    return [*old_defaults, *own, *(path for path in paths if not path.is_dir())]


def is_of_first_release(file: Path) -> bool:
    """Tells whether a file is one of those that hold the first release's defaults."""
    return file.parent == shipped.CONFIG / "scenarios" / FIRST_RELEASE


def country_files(code: str | None) -> list[Path]:
    """Lists the country's own file, if it has one."""
    return [file] if code and (file := shipped.CONFIG / f"{code}.toml").is_file() else []


def _with_bases(path: Path, above: tuple[Path, ...]) -> Iterator[Path]:
    """Yields what a config builds on, at any depth, and then the config itself."""
    if path.resolve() in above:
        raise InputError(Problem(path, "it builds on itself", f"Take it out of {BUILDS_ON}"))
    bases = [] if path.is_dir() else read_toml(path).get(BUILDS_ON, [])
    for base in bases if isinstance(bases, list) else [bases]:
        if not isinstance(base, str):
            remedy = f'Write {BUILDS_ON} = ["{FIRST_RELEASE}"], or the name of another config'
            raise InputError(Problem(path, f"{BUILDS_ON} holds {base!r}, which is no name", remedy))
        yield from _with_bases(_find(Path(base), path), (*above, path.resolve()))
    yield path


def _find(name: Path, named_in: Path | None = None) -> Path:
    """Finds a file, from the folder of the config that names it, or else a scenario."""
    path = named_in.parent / name if named_in else name
    scenarios = {file.stem: file for file in shipped.CONFIG.glob("scenarios/*")}
    if path.is_file():
        return path
    if str(name) in scenarios:
        return scenarios[str(name)]
    source = f"{named_in}: {BUILDS_ON} {name}" if named_in else name
    remedy = f"Give the path of a TOML file, or a scenario: {', '.join(sorted(scenarios))}"
    raise InputError(Problem(source, "there is no such config file", remedy))


def read_toml(path: Path) -> Tree:
    """Reads a TOML file in any encoding that an editor on Windows may save it in."""
    try:
        return deepcopy(_parsed(read_text(path)))
    except OSError as error:
        problem = Problem(path, f"it cannot be read ({error.strerror})", "Check its permissions")
    except UnicodeDecodeError:
        problem = Problem(path, "its text is in an unknown encoding", "Save the file as UTF-8")
    except tomllib.TOMLDecodeError as error:
        remedy = "Write key = value, with a decimal point in numbers and straight quotes round text"
        problem = Problem(path, f"it is not valid TOML: {error}", remedy)
    raise InputError(problem)


_parsed = lru_cache(maxsize=64)(tomllib.loads)  # the shipped files are read for values and sources


def read_text(path: Path) -> str:
    """Reads the text of a file that `read_toml` accepts."""
    return _normalise(_decode(path.read_bytes()))


def _decode(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # A legacy code page cannot be told for sure, which is harmless in comments alone.
        texts = [raw.decode("ascii", handling) for handling in ("ignore", "replace")]
        if tomllib.loads(_normalise(texts[0])) != tomllib.loads(_normalise(texts[1])):
            raise
        return texts[0]


def _normalise(text: str) -> str:
    """Unifies line ends, and mends the no-break spaces that come with text pasted from a page."""
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")
