"""The coincidence factor: customers do not all reach their own peaks at once."""

from typing import TypeVar

from lastpole.common.schema import Floats

Number = TypeVar("Number", float, Floats)


def coincidence(customers: Number, floor: float) -> Number:
    """Computes Rusck's factor: the peak of some customers over the sum of their own peaks.

    `floor` is the factor of very many. Plain arithmetic, so that Numba can compile it too.
    """
    return floor + (1.0 - floor) / customers**0.5
