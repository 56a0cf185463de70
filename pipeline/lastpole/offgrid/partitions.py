"""Cuts the sites into partitions, and carries their shared searches from one run to the next."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from lastpole.common.schema import Floats, Ints
from lastpole.offgrid.sizing import nodes
from lastpole.offgrid.sizing.nodes import Searches
from lastpole.runtime.fingerprint import Hint
from lastpole.runtime.store import Saved
from lastpole.runtime.workspace import Workspace

T = TypeVar("T")

# A partition costs a tenth of a second to set up, so those of a large study are three times larger.
_FEWEST_SITES, _MOST_SITES, _LARGE_STUDY = 3_000, 30_000, 60_000


def partitions(profile: Ints, demand_kwh: Floats) -> list[Ints]:
    """Keeps together the sites that share their searches: by weather, and if many also by size.

    One changed site seldom moves a cut. Those with the most demand take longest, and come first.
    """
    fewest = _FEWEST_SITES * (3 if len(profile) > _LARGE_STUDY else 1)
    _, which, count = np.unique(profile, return_inverse=True, return_counts=True)
    size = np.floor(np.log2(1 + demand_kwh)) * (count[which] > fewest)
    order = np.lexsort((size, profile))
    cuts = [0]
    for edge in np.flatnonzero((np.diff(profile[order]) != 0) | (np.diff(size[order]) != 0)) + 1:
        if edge - cuts[-1] >= fewest:
            cuts.append(int(edge))
    groups = np.split(order, cuts[1:])
    parts = (part for g in groups for part in np.array_split(g, len(g) // _MOST_SITES + 1))
    return sorted(parts, key=lambda rows: -demand_kwh[rows].sum())


class KeptSearches:
    """Hands tasks the searches of earlier runs with the same `key`, and keeps those they add."""

    def __init__(self, work: Workspace, *key: object) -> None:
        self._work, self._key = work, ("shared searches", *key)
        self._known: Searches = work.recall(*self._key) or {}
        self._count = len(self._known)

    def task(
        self, function: Callable[..., object], profiles: Iterable[int], *arguments: object
    ) -> tuple[object, ...]:
        """Makes a task for `map`, which calls `function` for sites with these weather profiles."""
        wanted = set(profiles)
        known = {key: found for key, found in self._known.items() if key[0] in wanted}
        return function.__name__, Hint((function, known)), *arguments

    def map(self, tasks: Iterable[tuple[object, ...]], total: int) -> list[Saved[Any]]:
        """Runs the tasks. Each saves its function's result, and the searches that it made."""
        return self._work.map(size_partition, tasks, total)

    def collect(self, saved: Saved[tuple[T, Any]]) -> T:
        """Reads a task's result, and takes note of its searches."""
        result, searches = saved.load()
        self._known |= searches
        return result

    def save(self) -> None:
        """Keeps the searches, if any are new."""
        if len(self._known) > self._count:
            self._work.remember(self._known, *self._key)


def size_partition(
    _name: str, hint: Hint[tuple[Callable[..., T], Searches]], *arguments: object
) -> tuple[T, Searches]:
    """Runs one task of `KeptSearches`. The function's name stands for it in the fingerprint."""
    function, known = hint.value
    with nodes.recording(known) as used:
        return function(*arguments), used
