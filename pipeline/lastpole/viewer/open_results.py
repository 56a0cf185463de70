"""The results that are open in the viewer, and how their communities pair up."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lastpole.common.schema import Ints
from lastpole.publish.result import Result
from lastpole.viewer.places import Places

ABSENT = -1


class OpenResults:
    """Several results by position. The communities of each are read once, when first needed.

    `lock` is held by whoever reads a GeoPackage or draws a chart: neither is safe in two threads.
    """

    def __init__(self, results: Sequence[Result]) -> None:
        self.results = list(results)
        self.lock = threading.RLock()
        self._places: dict[int, Places] = {}
        self._technologies: dict[tuple[int, int], Ints] = {}

    def places(self, number: int) -> Places:
        """Returns the communities of one result."""
        if number not in self._places:
            with self.lock:
                if number not in self._places:
                    self._places[number] = Places(self.results[number])
        return self._places[number]

    def technology_in(self, other: int, of: int) -> Ints:
        """Returns the technology in result `other` of each community `of` a result, or ABSENT."""
        from lastpole.compare import UNMATCHED, counterparts

        with self.lock:
            if (other, of) not in self._technologies:
                ours, theirs = self.results[of], self.results[other]
                rows = counterparts(ours, theirs, ours.settings.sweep.match_distance_m)
                found = self.places(other).technology[rows]
                self._technologies[other, of] = np.where(rows == UNMATCHED, ABSENT, found)
            return self._technologies[other, of]

    def labels(self) -> list[str]:
        """Names each result by as much of its path as tells it from the rest, and by its place."""
        paths = [Path(result.path or "").absolute().parts for result in self.results]
        depths = range(1, max(map(len, paths)) + 1)
        depth = next((n for n in depths if len({p[-n:] for p in paths}) == len(set(paths))), 1)
        return [
            f"{Path(*parts[-depth:]).as_posix()} ({result.title})"
            for result, parts in zip(self.results, paths, strict=True)
        ]
