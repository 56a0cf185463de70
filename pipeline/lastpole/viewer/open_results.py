"""The results that are open in the viewer, and how their communities pair up."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from lastpole.common.schema import Ints
from lastpole.viewer.edited import EditedResult
from lastpole.viewer.places import Places

ABSENT = -1

# Held by whoever reads a GeoPackage or draws a chart: neither is safe in two threads.
READING = threading.RLock()


@dataclass(frozen=True)
class Source:
    """A result's file. The `key` names it in an address, and the `label` on the page."""

    key: str
    label: str
    path: Path


class OpenResult:
    """One state of a result's file. Its communities are read once, when first needed."""

    def __init__(self, source: Source) -> None:
        self.key, self.label = source.key, source.label
        self.stamp = file_stamp(source.path)
        self.result = EditedResult(source.path)
        self._technologies: WeakKeyDictionary[OpenResult, Ints] = WeakKeyDictionary()

    @property
    def run(self) -> str:
        """Tells this run from every other that has had its file."""
        return _digest(str(self.result.facts["date"]))

    @property
    def places(self) -> Places:
        """The communities."""
        if "_places" in vars(self):
            return self._places
        with READING:
            return self._places

    def technology_in(self, other: OpenResult) -> Ints:
        """Returns each community's technology in another result, or ABSENT."""
        from lastpole.compare import UNMATCHED, counterparts

        with READING:
            if other not in self._technologies:
                distance_m = self.result.settings.sweep.match_distance_m
                rows = counterparts(self.result, other.result, distance_m)
                found = np.full(len(rows), ABSENT)
                found[rows != UNMATCHED] = other.places.technology[rows[rows != UNMATCHED]]
                self._technologies[other] = found
            return self._technologies[other]

    @cached_property
    def _places(self) -> Places:
        return Places(self.result)


class OpenResults:
    """Results by key, the earliest first. One whose file has changed is opened again."""

    def __init__(self, sources: Sequence[Source] = ()) -> None:
        self._open: dict[str, OpenResult] = {}
        self.offer(sources)

    def offer(self, sources: Sequence[Source]) -> None:
        """Sets which results there are."""
        self.sources = {source.key: source for source in sources}
        self._open = {key: one for key, one in list(self._open.items()) if key in self.sources}

    def __getitem__(self, key: str) -> OpenResult:
        source, one = self.sources[key], self._open.get(key)
        if one is None or one.stamp != file_stamp(source.path):
            one = self._open[key] = OpenResult(source)
        return one


def sources_of(paths: Sequence[Path]) -> list[Source]:
    """Labels each file by as much of its path as tells it from the rest."""
    whole = list(dict.fromkeys(path.resolve() for path in paths))
    depths = range(1, max(len(path.parts) for path in whole) + 1)
    depth = next(n for n in depths if len({path.parts[-n:] for path in whole}) == len(whole))
    return [
        Source(f"{p.parent.name}-{_digest(str(p))}", Path(*p.parts[-depth:]).as_posix(), p)
        for p in whole
    ]


def file_stamp(path: Path) -> tuple[tuple[int, int], ...]:
    """Changes when a GeoPackage does. QGIS holds its edits in a log beside it for a time."""
    stamp = []
    for file in (path, path.with_name(f"{path.name}-wal")):
        with suppress(OSError):
            if (facts := file.stat()).st_size:
                stamp.append((facts.st_mtime_ns, facts.st_size))
    return tuple(stamp)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
