"""Runs calls once: what a workspace has finished before, with the same content, it reads back."""

from __future__ import annotations

import contextlib
import shutil
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path
from typing import TypeVar

from lastpole.runtime.fingerprint import fingerprint
from lastpole.runtime.memory import give_back
from lastpole.runtime.pools import Pool, open_pool
from lastpole.runtime.store import Saved, Shelf, writing

T = TypeVar("T")

ROWS_WORTH_PROCESSES = 5_000  # below this, the work is done before they have started
_HEAVY_STAGES = ("lastpole.distribution", "lastpole.offgrid", "lastpole.grid")


class Progress:
    """Receives news of a run's progress. This base class shows none of it."""

    def stage(self, name: str) -> None:
        """A stage begins, and the one before has ended."""

    def advance(self, done: int, total: int) -> None:
        """Another partition of the stage is finished."""


class Workspace:
    """A folder of finished work, and the workers that do the rest.

    `computed` and `reused` name the function of each call so far.
    """

    def __init__(self, folder: Path, pool: Pool, progress: Progress) -> None:
        self._finished, self._shelves = folder / "finished", folder / "shelves"
        self.pool = pool
        self.progress = progress
        self.computed: list[str] = []
        self.reused: list[str] = []
        shutil.rmtree(self._shelves, ignore_errors=True)
        with writing(folder):
            self._finished.mkdir(parents=True, exist_ok=True)
            self._shelves.mkdir(exist_ok=True)

    def expect(self, rows: int) -> None:
        """Starts the other cores early, once enough settlements or homes have been seen."""
        if rows >= ROWS_WORTH_PROCESSES:
            self.pool.prepare(*_HEAVY_STAGES)

    def call(self, function: Callable[..., T], *arguments: object, **means: object) -> T:
        """Calls a pure function in this process, unless its result is saved.

        `means` are passed on too, such as this workspace. They must not change the result.
        """
        saved, finished = self._look_up(function, arguments)
        if finished:
            return saved.load()
        give_back()
        result = function(*arguments, **means)
        saved.save(result)
        return result

    def map(
        self,
        function: Callable[..., T],
        tasks: Iterable[tuple[object, ...]],
        total: int,
    ) -> list[Saved[T]]:
        """Calls a pure function on each of `total` tuples of arguments, and saves the results.

        Only a few tasks are in memory at once. They travel through this process, so workers need
        no shared disk.
        """
        results: list[Saved[T]] = []
        running: dict[Future[T], Saved[T]] = {}

        def finish_until(still_running: int) -> None:
            while len(running) > still_running:
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    running.pop(future).save(future.result())
                    self.progress.advance(len(results) - len(running), total)

        for arguments in tasks:
            saved, finished = self._look_up(function, arguments)
            results.append(saved)
            if not finished:
                running[self.pool.submit(function, *arguments)] = saved
                finish_until(self.pool.width + 1)
        finish_until(0)
        return results

    def shelf(self) -> Shelf:
        """Makes an empty shelf, which lasts as long as the workspace is open."""
        return Shelf(self._shelves)

    def _look_up(
        self, function: Callable[..., T], arguments: tuple[object, ...]
    ) -> tuple[Saved[T], bool]:
        saved: Saved[T] = Saved(self._finished / fingerprint(function, arguments))
        finished = saved.is_whole()
        (self.reused if finished else self.computed).append(function.__name__)
        return saved, finished


@contextlib.contextmanager
def open_workspace(
    folder: Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Iterator[Workspace]:
    """Opens a workspace. Its folder is removed on success, and else kept for the next run."""
    with open_pool(workers, scheduler) as pool:
        yield Workspace(folder, pool, progress or Progress())
    shutil.rmtree(folder, ignore_errors=True)
