"""What a run tells the planner. A note is a sentence; a Caution is one that can change the plan."""

from __future__ import annotations

from collections.abc import Iterable


class Caution(str):
    """A note on something assumed or not understood, on which the plan depends.

    The sentence itself says how many people or connections depend on it. `people` is that number
    as people, or the best guess at it, and serves only to put the weightiest caution first.
    """

    people: float

    def __new__(cls, sentence: str, people: float = 0.0) -> Caution:
        caution = super().__new__(cls, sentence)
        caution.people = float(people)
        return caution


def in_order(notes: Iterable[str]) -> tuple[str, ...]:
    """Puts the cautions first, by the people that depend on them, and drops repeats."""

    def weight(note: str) -> float:
        return note.people if isinstance(note, Caution) else -1.0

    return tuple(sorted(dict.fromkeys(notes), key=weight, reverse=True))
