"""News of a run, for whoever shows it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

COMPILING = "Compiling for this computer. Only the first run needs this."


class Progress:
    """Receives news of a run's progress. This base class shows none of it."""

    def stage(self, name: str) -> None:
        """A stage begins, and the one before has ended."""

    def advance(self, done: int, total: int) -> None:
        """Another partition of the stage is finished."""

    def say(self, text: str) -> None:
        """A sentence explains a wait. It may come from any thread."""


@contextmanager
def announcing_compilation(progress: Progress) -> Iterator[None]:
    """Says once that numba is compiling, if it finds no compiled code from an earlier run."""
    from numba.core import event

    class Listener(event.Listener):
        said = False

        def on_start(self, event: object) -> None:
            if not self.said:
                self.said = True
                progress.say(COMPILING)

        def on_end(self, event: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
