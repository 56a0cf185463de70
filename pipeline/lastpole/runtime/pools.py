"""Where tasks run: this machine's cores, or a Dask cluster."""

from __future__ import annotations

import contextlib
import importlib.util
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TYPE_CHECKING, Protocol, TypeVar

from lastpole.errors import InputError, Problem
from lastpole.runtime.cores import Cores

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")

STUDY = "lastpole.study"  # the module that imports every stage

_CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 120
# A task carries its partition, so that workers need no shared disk. Dask would advise against it.
_LARGE_TASKS_ARE_MEANT = {"distributed.admin.large-graph-warning-threshold": "1 TB"}


class Pool(Protocol):
    """Runs `width` tasks at once. If it `shares_disk`, its workers see this machine's files."""

    width: int
    shares_disk: bool

    @property
    def has_local_workers(self) -> bool:
        """Whether `delegate` reaches another process on this machine."""

    def prepare(self, *modules: str, most: int | None = None) -> None:
        """Gets its workers, or at `most` so many, ready for work that needs these modules."""

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Runs a call, for which the caller will wait."""

    def delegate(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Runs a call while the caller does other work."""


class _Cluster:
    shares_disk = has_local_workers = False

    def __init__(self, client: Client) -> None:
        self.width = max(sum(client.nthreads().values()), 1)
        self._executor = client.get_executor(pure=False)

    def prepare(self, *modules: str, most: int | None = None) -> None:
        """Dask's workers are running already."""

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        return self._executor.submit(function, *arguments)

    delegate = submit


@contextlib.contextmanager
def open_pool(workers: int | None = None, scheduler: str | None = None) -> Iterator[Pool]:
    """Opens the Dask cluster at `scheduler`, or else `workers` local cores: by default all."""
    if scheduler is not None and workers is not None:
        cause = "a cluster brings its own workers"
        raise InputError(Problem("--workers with --scheduler", cause, "Give one of the two"))
    if workers is not None and workers < 1:
        raise InputError(Problem(f"--workers {workers}", "that is too few", "Give 1 or more"))
    opened = contextlib.closing(Cores(workers)) if scheduler is None else _cluster(scheduler)
    with opened as pool:
        yield pool


@contextlib.contextmanager
def _cluster(scheduler: str) -> Iterator[Pool]:
    source = f"--scheduler {scheduler}"
    if importlib.util.find_spec("distributed") is None:
        remedy = "Install lastpole with its `dask` extra"
        raise InputError(Problem(source, "Dask is not installed", remedy))
    import dask
    from distributed import Client, KilledWorker

    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        remedy = "Start one with `dask scheduler`, and give the address that it prints"
        raise InputError(Problem(source, "no Dask scheduler answers there", remedy)) from None
    with dask.config.set(_LARGE_TASKS_ARE_MEANT), client:
        _check_workers(client, source)
        try:
            yield _Cluster(client)
        except KilledWorker:
            cause = "every worker that took one of the tasks was killed"
            remedy = "Give the workers more memory, and run again: finished work is kept"
            raise InputError(Problem(source, cause, remedy)) from None


def _check_workers(client: Client, source: str) -> None:
    """Refuses workers with other code, which would return a plausible wrong answer."""
    from lastpole.runtime.fingerprint import code_version

    try:
        client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
    except TimeoutError:
        remedy = "Start some with `dask worker ADDRESS`"
        raise InputError(Problem(source, "the cluster has no workers", remedy)) from None
    versions = client.run(code_version, on_error="return")
    if others := sorted(name for name, version in versions.items() if version != code_version()):
        cause = f"the worker at {others[0]} has another lastpole, Python or library than this one"
        raise InputError(Problem(source, cause, "Install the same pinned versions on every worker"))
