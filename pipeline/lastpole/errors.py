"""The errors that a user can mend. The command line prints them and exits with 2."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong: where, why, and what to do about it.

    `setting` is the key of the setting at fault, if one is.
    """

    source: str | PathLike[str]
    cause: str
    remedy: str
    setting: str | None = None

    def __str__(self) -> str:
        return f"{self.source}: {self.cause.rstrip('.')}. {self.remedy.rstrip('.')}."


class LastpoleError(Exception):
    """One or more problems, reported together."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InputError(LastpoleError):
    """A file or setting cannot be used as it is."""


class OutputError(LastpoleError):
    """The result cannot be written. The previous one is untouched."""
