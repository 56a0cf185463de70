"""News of a run, for whoever shows it."""

from __future__ import annotations


class Progress:
    """Receives news of a run's progress. This base class shows none of it."""

    def stage(self, name: str) -> None:
        """A stage begins, and the one before has ended."""

    def advance(self, done: int, total: int) -> None:
        """Another partition of the stage is finished."""

    def say(self, text: str) -> None:
        """A sentence explains a wait. It may come from any thread."""
