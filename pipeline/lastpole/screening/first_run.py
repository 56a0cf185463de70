"""The first run compiles. A second core then compiles the search for lines, ahead of the study."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from lastpole import grid
from lastpole.runtime.pools import Pool
from lastpole.runtime.progress import Progress


@contextmanager
def watching_for_compilation(pool: Pool, progress: Progress) -> Iterator[None]:
    """Says so, and sets a worker to it, when numba first finds no code from an earlier run."""

    class Listener(event.Listener):
        has_begun = False

        def on_start(self, event: object) -> None:
            if not self.has_begun:
                self.has_begun = True
                progress.say("Compiling for this computer, once only.")
                if pool.has_local_workers:
                    pool.delegate(grid.compile_ahead)

        def on_end(self, event: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
