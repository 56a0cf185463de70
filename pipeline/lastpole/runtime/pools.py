"""Where tasks run: this machine's cores, local Dask workers, or a Dask cluster."""

from __future__ import annotations

import contextlib
import importlib.util
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TYPE_CHECKING, Protocol, TypeVar

from lastpole.errors import InputError, Problem
from lastpole.runtime.cores import Cores
from lastpole.runtime.fingerprint import code_version

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")

_CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 120
# A task carries its partition, so that workers need no shared disk. Dask would advise against it.
_LARGE_TASKS_ARE_MEANT = {"distributed.admin.large-graph-warning-threshold": "1 TB"}


class Pool(Protocol):
    """Runs `width` tasks at once. If it `shares_disk`, its workers see this machine's files."""

    width: int
    shares_disk: bool

    def prepare(self, *modules: str) -> None:
        """Gets ready for much work that needs these modules."""

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Runs a call, for which the caller will wait."""

    def delegate(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        """Runs a call while the caller does other work."""


class _Cluster:
    def __init__(self, client: Client, *, shares_disk: bool) -> None:
        self.shares_disk = shares_disk
        self.width = max(sum(client.nthreads().values()), 1)
        self._executor = client.get_executor(pure=False)

    def prepare(self, *modules: str) -> None:
        """Dask's workers are running already."""

    def submit(self, function: Callable[..., T], *arguments: object) -> Future[T]:
        return self._executor.submit(function, *arguments)

    delegate = submit


@contextlib.contextmanager
def open_pool(workers: int | None = None, scheduler: str | None = None) -> Iterator[Pool]:
    """Opens Dask if a scheduler or several workers are asked for, and else the local cores."""
    has_dask = importlib.util.find_spec("distributed") is not None
    if scheduler is not None and workers is not None:
        cause = "a cluster brings its own workers"
        raise InputError(Problem("--workers with --scheduler", cause, "Give one of the two"))
    if workers is not None and workers < 1:
        raise InputError(Problem(f"--workers {workers}", "that is too few", "Give 1 or more"))
    if scheduler is not None and not has_dask:
        remedy = "Install lastpole with its `dask` extra"
        raise InputError(Problem("--scheduler", "Dask is not installed", remedy))
    if has_dask and (scheduler is not None or (workers or 1) > 1):
        import dask

        with dask.config.set(_LARGE_TASKS_ARE_MEANT), _dask_client(workers, scheduler) as client:
            yield _Cluster(client, shares_disk=scheduler is None)
    else:
        with contextlib.closing(Cores(workers)) as cores:
            yield cores


@contextlib.contextmanager
def _dask_client(workers: int | None, scheduler: str | None) -> Iterator[Client]:
    import dask
    from distributed import Client, LocalCluster

    if scheduler is None:
        quiet = {"dashboard_address": None, "silence_logs": logging.ERROR, "memory_limit": None}
        # Started by loky, workers do not run the caller's script again: it needs no __main__ guard.
        with (
            dask.config.set({"distributed.worker.multiprocessing-method": "loky"}),
            LocalCluster(
                n_workers=workers, threads_per_worker=1, host="127.0.0.1", **quiet
            ) as local,
            Client(local, set_as_default=False) as client,
        ):
            yield client
        return
    source = f"--scheduler {scheduler}"
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        remedy = "Start one with `dask scheduler`, and give the address that it prints"
        raise InputError(Problem(source, "no Dask scheduler answers there", remedy)) from None
    with client:
        _check_workers(client, source)
        yield client


def _check_workers(client: Client, source: str) -> None:
    """Refuses workers with other code, which would return a plausible wrong answer."""
    try:
        client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
    except TimeoutError:
        remedy = "Start some with `dask worker ADDRESS`"
        raise InputError(Problem(source, "the cluster has no workers", remedy)) from None
    versions = client.run(code_version, on_error="return")
    if others := sorted(name for name, version in versions.items() if version != code_version()):
        cause = f"the worker at {others[0]} has another lastpole, Python or library than this one"
        raise InputError(Problem(source, cause, "Install the same pinned versions on every worker"))
