"""Runs tasks on this machine's cores: in this process, and in more once they have started."""

from __future__ import annotations

import gc
import importlib
import logging
import signal
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from functools import partial
from queue import PriorityQueue
from typing import TYPE_CHECKING, TypeVar

import loky

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

_HERE = 1_000_000  # after every worker's number, since this process has its own work too
_IDLE_SECONDS = 15  # after which a process ends, and frees its memory for the stages that follow
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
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
        self._threads = ThreadPoolExecutor(self.width + 1)
        self._workers: list[loky.ProcessPoolExecutor] = []
        self._lost: set[Executor] = set()
        self._closed = False
        self._free: PriorityQueue[int] = PriorityQueue()
        self._free.put(_HERE)

    def prepare(self, *modules: str) -> None:
        """Starts a process for each further core. Each joins in once it has imported `modules`."""
        for number in range(len(self._workers), self.width - 1):
            # Unlike the standard library's, loky's processes do not run the caller's script again,
            # so `lastpole.screen` needs no `__main__` guard.
            worker = loky.ProcessPoolExecutor(
                1, timeout=_IDLE_SECONDS, initializer=_start, initargs=modules, env=_ENVIRONMENT
            )
            self._workers.append(worker)
            worker.submit(int).add_done_callback(partial(self._enlist, number))

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Runs a call on the first core that is free."""
        return self._threads.submit(self._run, partial(function, *arguments))

    def delegate(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Leaves a call to another process, if there is one, as this one has other work."""
        return self._threads.submit(self._run_elsewhere, partial(function, *arguments))

    def close(self) -> None:
        """Drops what has not begun, and ends the processes."""
        self._closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.shutdown(kill_workers=True)

    def _enlist(self, number: int, started: Future[int]) -> None:
        if not started.cancelled() and started.exception() is None:
            self._free.put(number)

    def _run(self, call: Callable[[], T]) -> T:
        while True:
            core = self._free.get()
            worker = None if core == _HERE else self._workers[core]
            try:
                return call() if worker is None else worker.submit(call).result()
            except BrokenExecutor as error:
                self._give_up(worker, error)
            finally:
                if worker not in self._lost:
                    self._free.put(core)

    def _run_elsewhere(self, call: Callable[[], T]) -> T:
        for worker in self._workers:
            try:
                return worker.submit(call).result()
            except BrokenExecutor as error:
                self._give_up(worker, error)
        return call()

    def _give_up(self, worker: Executor | None, error: BrokenExecutor) -> None:
        """Goes on without a worker that has died. A new one would likely run out of memory too."""
        if worker is None or self._closed:
            raise error
        if not self._lost:
            logging.getLogger("lastpole").warning(_LOST)
        self._lost.add(worker)


def _start(*modules: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl+C, the main process ends its workers
    gc.disable()  # importing makes many objects and no garbage
    for module in modules:
        importlib.import_module(module)
    gc.freeze()
    gc.set_threshold(100_000)  # as in the command's own process
    gc.enable()
