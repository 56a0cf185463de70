"""Runs tasks on this machine's cores: in this process, and in more once they have started."""

from __future__ import annotations

import gc
import importlib
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import PriorityQueue
from typing import TypeVar

import loky

T = TypeVar("T")

_ELSEWHERE, _HERE = range(2)  # in order of preference, since this process has its own work too
_IDLE_SECONDS = 15  # after which a process ends, and frees its memory for the stages that follow
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "4000000000",  # or loky takes a task's working memory for a leak
}


class Cores:
    """A pool of this machine's cores.

    A process takes seconds to start, so none is started unasked, and no task waits for one.
    """

    shares_disk = True

    def __init__(self, width: int | None = None) -> None:
        self.width = width or loky.cpu_count()
        self._threads = ThreadPoolExecutor(self.width)
        self._processes: loky.ProcessPoolExecutor | None = None
        self._free: PriorityQueue[int] = PriorityQueue()
        self._free.put(_HERE)

    def prepare(self, *modules: str) -> None:
        """Starts a process for each further core. Each joins in once it has imported `modules`."""
        if self._processes is not None or self.width == 1:
            return
        # Unlike the standard library's, loky's processes do not run the caller's script again, so
        # `lastpole.screen` needs no `__main__` guard.
        self._processes = loky.ProcessPoolExecutor(
            self.width - 1,
            timeout=_IDLE_SECONDS,
            initializer=_start,
            initargs=modules,
            env=_ENVIRONMENT,
        )
        for _ in range(self.width - 1):
            self._processes.submit(int).add_done_callback(self._enlist)

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Runs a call on the first core that is free."""
        return self._threads.submit(self._run, function, arguments)

    def delegate(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Leaves a call to another process, if there is one, as this one has other work."""
        return (self._processes or self._threads).submit(function, *arguments)

    def close(self) -> None:
        """Drops what has not begun, and ends the processes."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        if self._processes is not None:
            self._processes.shutdown(kill_workers=True)

    def _enlist(self, started: Future[int]) -> None:
        if not started.cancelled() and started.exception() is None:
            self._free.put(_ELSEWHERE)

    def _run(self, function: Callable[..., T], arguments: tuple[object, ...]) -> T:
        core = self._free.get()
        try:
            if core == _HERE or self._processes is None:
                return function(*arguments)
            return self._processes.submit(function, *arguments).result()
        finally:
            self._free.put(core)


def _start(*modules: str) -> None:
    gc.disable()  # importing makes many objects and no garbage
    for module in modules:
        importlib.import_module(module)
    gc.freeze()
    gc.set_threshold(100_000)  # as in the command's own process
    gc.enable()
