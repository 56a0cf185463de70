"""How the technologies differ between two results."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lastpole.common.schema import Bools, Ints
from lastpole.viewer.open_results import ABSENT, OpenResult


@dataclass(frozen=True)
class Changes:
    """The technology of each community on the map in the earlier result and in the later.

    A change always runs from the earlier to the later, whichever of the two is on the map.
    """

    earlier: str
    later: str
    other: str
    before: Ints
    after: Ints

    @classmethod
    def between(cls, shown: OpenResult, other: OpenResult, *, shown_is_later: bool) -> Changes:
        """Pairs the communities of the result on the map with those of another."""
        own, theirs = shown.places.technology, shown.technology_in(other)
        if shown_is_later:
            return cls(other.label, shown.label, other.label, theirs, own)
        return cls(shown.label, other.label, other.label, own, theirs)

    @property
    def absent(self) -> Bools:
        """Marks the communities that the other result lacks."""
        return np.equal(self.before, ABSENT) | np.equal(self.after, ABSENT)

    @property
    def changed(self) -> Bools:
        """Marks the communities that both have, with different technologies."""
        return (self.before != self.after) & ~self.absent
