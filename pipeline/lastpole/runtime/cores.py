"""Runs tasks on this machine's cores: in this process, and in more once they have started."""

from __future__ import annotations

import gc
import importlib
import logging
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor
from functools import partial
from typing import TypeAlias, TypeVar

import loky

from lastpole.runtime.process import FOR_LIBRARIES, set_up_for_a_run

T = TypeVar("T")
Worker: TypeAlias = loky.ProcessPoolExecutor

_IDLE_SECONDS = 15  # after which a process ends, and frees its memory for the stages that follow
_ENVIRONMENT = {
    **FOR_LIBRARIES,
    "LOKY_MAX_MEMORY_LEAK_SIZE": "4000000000",  # or loky takes a task's working memory for a leak
}
_LOST = "A worker process was killed, perhaps for lack of memory. The others take over its work."


class Cores:
    """A pool of this machine's cores.

    A process takes seconds to start, so none is started unasked, and no task waits for one. Each
    has an executor of its own, so that one that is killed takes no other with it.
    """

    shares_disk = True

    def __init__(self, width: int | None = None) -> None:
        self.width = width or loky.cpu_count()
        # No more threads than cores, so that tasks begin in their order.
        self._tasks, self._delegated = (ThreadPoolExecutor(self.width) for _ in range(2))
        self._changed = threading.Condition()
        self._started: list[Worker] = []
        self._alive: list[Worker] = []
        self._idle: list[Worker] = []
        self._is_busy_here = self._is_closed = False

    @property
    def has_local_workers(self) -> bool:
        """Whether other processes have been started, and still live."""
        return bool(self._alive)

    def prepare(self, *modules: str, most: int | None = None) -> None:
        """Starts a process for each further core. Each joins in once it has imported `modules`."""
        wanted = min(self.width - 1, most or self.width)
        with self._changed:
            while len(self._started) < wanted and not self._is_closed:
                # Unlike the standard library's, loky's processes do not run the caller's script
                # again, so `lastpole.screen` needs no `__main__` guard.
                worker = Worker(
                    1, timeout=_IDLE_SECONDS, initializer=_start, initargs=modules, env=_ENVIRONMENT
                )
                self._started.append(worker)
                self._alive.append(worker)
                worker.submit(int).add_done_callback(partial(self._enlist, worker))

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Runs a call on the first core that is free."""
        return self._tasks.submit(self._run, partial(function, *arguments), here_too=True)

    def delegate(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Leaves a call to another process, if there is one, as this one has other work."""
        return self._delegated.submit(self._run, partial(function, *arguments), here_too=False)

    def close(self) -> None:
        """Drops what has not begun, and ends the processes."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for threads in (self._tasks, self._delegated):
            threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._started:
            worker.shutdown(kill_workers=True)

    def _run(self, call: Callable[[], T], *, here_too: bool) -> T:
        while worker := self._take(here_too):
            is_alive = True
            try:
                return worker.submit(call).result()
            except BrokenExecutor:
                is_alive = False
            finally:
                self._release(worker, is_alive=is_alive)
        try:
            return call()
        finally:
            with self._changed:
                self._is_busy_here = False
                self._changed.notify_all()

    def _take(self, here_too: bool) -> Worker | None:
        """Waits for a free core: a worker if there is one, or else None for this process."""
        with self._changed:
            while not self._is_closed:
                if self._idle:
                    return self._idle.pop()
                if not self._is_busy_here and (here_too or not self._alive):
                    self._is_busy_here = True
                    return None
                self._changed.wait()
        raise CancelledError

    def _enlist(self, worker: Worker, started: Future[int]) -> None:
        self._release(worker, is_alive=not started.cancelled() and started.exception() is None)

    def _release(self, worker: Worker, *, is_alive: bool) -> None:
        """Frees a worker. One that has died is not replaced, as a new one would likely die too."""
        with self._changed:
            if is_alive:
                self._idle.append(worker)
            else:
                if self._alive == self._started and not self._is_closed:
                    logging.getLogger("lastpole").warning(_LOST)
                self._alive.remove(worker)
            self._changed.notify_all()


def _start(*modules: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl+C, the main process ends its workers
    set_up_for_a_run()
    for module in modules:
        importlib.import_module(module)
    gc.freeze()
