"""Runs calls once: what a workspace has finished before, with the same content, it reads back."""

from __future__ import annotations

import contextlib
import shutil
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path
from typing import Any, TypeVar

from lastpole.runtime import cache
from lastpole.runtime.fingerprint import fingerprint
from lastpole.runtime.memory import give_back
from lastpole.runtime.pools import STUDY, Pool, open_pool
from lastpole.runtime.progress import Progress
from lastpole.runtime.store import Saved, Shelf, writing

__all__ = ["ROWS_WORTH_PROCESSES", "Progress", "Workspace", "open_workspace"]

T = TypeVar("T")

ROWS_WORTH_PROCESSES = 5_000  # below this, the work is done before they have started


class Workspace:
    """A folder of finished work, and the workers that do the rest.

    With `kept`, finished work is also shared with other runs through that folder. `computed` and
    `reused` name the function of each call so far.
    """

    def __init__(
        self, folder: Path, pool: Pool, progress: Progress, kept: Path | None = None
    ) -> None:
        self.folder, self.pool, self.progress = folder, pool, progress
        self._finished, self._shelves = folder.absolute() / "finished", folder / "shelves"
        self._kept = kept
        self.computed: list[str] = []
        self.reused: list[str] = []
        shutil.rmtree(self._shelves, ignore_errors=True)
        with writing(folder):
            for needed in filter(None, (self._finished, self._shelves, kept)):
                needed.mkdir(parents=True, exist_ok=True)

    def expect(self, rows: int) -> None:
        """Starts the other cores early, once enough settlements or homes have been seen."""
        if rows >= ROWS_WORTH_PROCESSES:
            self.pool.prepare(STUDY)

    def call(self, function: Callable[..., T], *arguments: object, **means: object) -> T:
        """Calls a pure function in this process, unless its result is saved.

        `means` are passed on too, such as this workspace. They must not change the result.
        """
        saved, finished = self._look_up(function, arguments)
        if finished:
            return saved.load()
        give_back()
        result = function(*arguments, **means)
        self._save(saved, result)
        return result

    def begin(self, function: Callable[..., T], *arguments: object) -> Callable[[], T]:
        """Leaves a pure call to another core, if there is one. Returns a call that waits for it."""
        if not self.pool.has_local_workers:
            result = self.call(function, *arguments)
            return lambda: result
        saved, finished = self._look_up(function, arguments)
        if finished:
            return saved.load
        running = self.pool.delegate(_call_and_save, saved, function, *arguments)

        def wait_for_it() -> T:
            running.result()
            self._keep(saved)
            return saved.load()

        return wait_for_it

    def map(
        self,
        function: Callable[..., T],
        tasks: Iterable[tuple[object, ...]],
        total: int,
    ) -> list[Saved[T]]:
        """Calls a pure function on each of `total` tuples of arguments, and saves the results.

        Only a few tasks are in memory at once. They travel through this process, as do the results
        of workers that do not share its disk.
        """
        results: list[Saved[T]] = []
        running: dict[Future[Any], Saved[T]] = {}

        def submit(saved: Saved[T], arguments: tuple[object, ...]) -> Future[Any]:
            if self.pool.shares_disk:
                return self.pool.submit(_call_and_save, saved, function, *arguments)
            return self.pool.submit(function, *arguments)

        def finish_until(still_running: int) -> None:
            while len(running) > still_running:
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    saved, result = running.pop(future), future.result()
                    if not self.pool.shares_disk:
                        saved.save(result)
                    self._keep(saved)
                    self.progress.advance(len(results) - len(running), total)

        for arguments in tasks:
            saved, finished = self._look_up(function, arguments)
            results.append(saved)
            if not finished and total == 1:  # a worker would only add its own start
                self._save(saved, function(*arguments))
            elif not finished:
                running[submit(saved, arguments)] = saved
                finish_until(self.pool.width + 1)
        finish_until(0)
        return results

    def remember(self, value: object, *key: object) -> None:
        """Saves something that makes later calls quicker, in place of what `key` held before."""
        self._save(self._place(Workspace.remember, key), value)

    def recall(self, *key: object) -> Any:
        """Returns what was remembered under `key`, or None. Pass it on to a call as a Hint."""
        saved = self._place(Workspace.remember, key)
        return saved.load() if self._holds(saved) else None

    def shelf(self) -> Shelf:
        """Makes an empty shelf, which lasts as long as the workspace is open."""
        return Shelf(self._shelves)

    def _look_up(
        self, function: Callable[..., T], arguments: tuple[object, ...]
    ) -> tuple[Saved[T], bool]:
        saved = self._place(function, arguments)
        finished = self._holds(saved)
        (self.reused if finished else self.computed).append(function.__name__)
        return saved, finished

    def _place(self, function: Callable[..., T], arguments: tuple[object, ...]) -> Saved[T]:
        return Saved(self._finished / fingerprint(function, arguments))

    def _holds(self, saved: Saved[T]) -> bool:
        if self._kept is not None and not saved.is_whole():
            Saved(self._kept / saved.path.name).share_with(self._finished)
        return saved.is_whole()

    def _save(self, saved: Saved[Any], value: object) -> None:
        saved.save(value)
        self._keep(saved)

    def _keep(self, saved: Saved[Any]) -> None:
        if self._kept is not None:
            saved.share_with(self._kept)


def _call_and_save(saved: Saved[T], function: Callable[..., T], *arguments: object) -> None:
    saved.save(function(*arguments))


@contextlib.contextmanager
def open_workspace(
    folder: Path,
    *,
    pool: Pool | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    keep: bool = False,
) -> Iterator[Workspace]:
    """Opens a workspace in a `cache.work_folder`, which stays for the next run if this one fails.

    With `keep`, it takes finished work from the user's store, and adds its own. Without a
    `pool`, it opens one.
    """
    progress = progress or Progress()
    cache.trim()
    opened = open_pool(workers, scheduler) if pool is None else contextlib.nullcontext(pool)
    with opened as used:
        yield Workspace(folder, used, progress, cache.kept_folder() if keep else None)
    shutil.rmtree(folder, ignore_errors=True)
    if keep:
        cache.trim()
