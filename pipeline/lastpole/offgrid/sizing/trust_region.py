"""Runs a trust-region search on quadratic models, for many small problems at once.

Each round evaluates a fixed stencil about each problem's centre, fits a quadratic to the
objective and to each constraint, and moves to the best point of those models. Rounds are few and
wide, which suits a simulator that runs dozens of designs in the time of one.
"""

from __future__ import annotations

from functools import cache
from itertools import combinations

import numpy as np
from numba import njit
from numba.extending import register_jitable

from lastpole.common.schema import Floats, Ints

# The penalty on a constraint's excess. Its slope outweighs what the objective usually gains, and
# its curve holds the search near the limit where a dark winter makes the gain larger.
_SLOPE, _CURVE = 0.6, 6.0

# The objective and the constraints.
OUTPUTS = 5
# Directions of descent are tried this many at a time, in loops that the compiler vectorises.
_BLOCK = 32

# How far a model is followed, in radii: by a step of the search, and along the array alone.
_REACH, _FAR_REACH = 2.0, 4.0
_SHRINK = 0.5
_MODEL_STEPS, _FINEST = 20, 0.01


def merit(values: Floats) -> Floats:
    """Adds to the objective (last axis, first) a penalty on the constraints (the rest) above 0."""
    objective, *constraints = np.moveaxis(values, -1, 0)
    return objective + sum(_penalty(np.maximum(excess, 0)) for excess in constraints)


@register_jitable
def _penalty(excess: Floats) -> Floats:
    return excess * (_SLOPE + _CURVE * excess)


class TrustRegions:
    """The state of some problems with the same number of variables, as (problems, variables).

    `best` is the best point evaluated, and `proposal` the best point of the latest models. A
    problem leaves `active` when its region has shrunk below `last_radius`, so its path never
    depends on the other problems.
    """

    def __init__(
        self, start: Floats, lower: Floats, upper: Floats, radius: float, last_radius: float
    ) -> None:
        self._lower, self._upper, self._last_radius = lower, upper, last_radius
        self._radius = np.full((len(start), 1), radius)
        self._stencil, self._fit, self._directions = _geometry(start.shape[1])
        self.active = np.arange(len(start) if start.shape[1] else 0)
        self.proposal = np.clip(start, lower, upper)
        self.best = self.proposal.copy()
        self._best_merit = np.full(len(start), np.inf)
        self._centre, self._half = np.empty((2, *start.shape))
        self._models = np.empty((len(start), OUTPUTS, len(self._fit)))

    def ask(self) -> Floats:
        """Returns the points to evaluate next, as (active problems, points, variables)."""
        rows = self.active
        lower, upper = self._lower[rows], self._upper[rows]
        self._half[rows] = half = np.minimum(self._radius[rows], (upper - lower) / 2 + 1e-12)
        centre = np.minimum(np.maximum(self.proposal[rows], lower + half), upper - half)
        self._centre[rows] = centre
        return centre[:, None] + half[:, None] * self._stencil

    def tell(self, values: Floats) -> None:
        """Takes the objective and constraints of those points along a third axis."""
        rows, merits = self.active, merit(values)
        centre, half, radius = self._centre[rows], self._half[rows], self._radius[rows]
        winner, least = centre + half * self._stencil[merits.argmin(axis=1)], merits.min(axis=1)
        better = least < self._best_merit[rows]
        self.best[rows[better]], self._best_merit[rows[better]] = winner[better], least[better]

        self._models[rows] = np.einsum("tj,pjk->pkt", self._fit, values)
        proposal = self._minimise(rows, winner, self._directions, _REACH)[0]
        moved = np.abs(proposal - self.proposal[rows]).max(axis=1, keepdims=True)
        onward = (moved > radius) & better[:, None]
        self._radius[rows] = radius = np.where(onward, radius, radius * _SHRINK)
        self.proposal[rows] = proposal
        self.active = rows[radius[:, 0] >= self._last_radius]

    def along_first(self, problems: Ints, points: Floats) -> tuple[Floats, Floats]:
        """Optimises the points' first variable by the latest models. Returns their merit too."""
        axis = np.eye(1, points.shape[1])
        return self._minimise(problems, points, _in_blocks(axis), _FAR_REACH)

    def predict(self, problems: Ints, points: Floats) -> Floats:
        """Returns the objective and constraints of some points, by the latest models."""
        at = (points - self._centre[problems]) / self._half[problems]
        return np.einsum("pkt,pt->pk", self._models[problems], _terms(at))

    def _minimise(
        self, rows: Ints, start: Floats, directions: Floats, reach: float
    ) -> tuple[Floats, Floats]:
        """Stays within the bounds and the models' reach, unless it starts outside them."""
        centre, half = self._centre[rows], self._half[rows]
        at = (start - centre) / half
        low = np.minimum(np.maximum((self._lower[rows] - centre) / half, -reach), at)
        high = np.maximum(np.minimum((self._upper[rows] - centre) / half, reach), at)
        least = _descend(self._models[rows], low, high, directions, at)
        return centre + half * at, least


@cache
def _geometry(variables: int) -> tuple[Floats, Floats, Floats]:
    """Returns the stencil, the matrix that fits a quadratic to it, and directions of descent."""
    axes = np.eye(variables)
    pairs = list(combinations(axes, 2))
    spokes = np.array([*axes, *(a - b for a, b in pairs)]).reshape(
        len(axes) + len(pairs), variables
    )
    stencil = np.vstack([np.zeros(variables), spokes, -spokes])
    terms = _terms(stencil)
    scattered = np.random.default_rng(0).normal(size=(10 * max(variables - 1, 0), variables))
    scattered /= np.linalg.norm(scattered, axis=1, keepdims=True)
    return stencil, np.ascontiguousarray(np.linalg.pinv(terms)), _in_blocks(spokes, scattered)


def _terms(points: Floats) -> Floats:
    """Lists the terms of a quadratic at each point."""
    first, second = np.triu_indices(points.shape[1])
    return np.hstack([np.ones((len(points), 1)), points, points[:, first] * points[:, second]])


def _in_blocks(*directions: Floats) -> Floats:
    """Lists no move, then these directions both ways, as (blocks, variables, _BLOCK)."""
    both = np.vstack([way * some for some in directions for way in (1, -1)])
    blocks = len(both) // _BLOCK + 1
    padded = np.pad(both, [(1, blocks * _BLOCK - len(both) - 1), (0, 0)])
    by_block = padded.reshape(blocks, _BLOCK, both.shape[1]).transpose(0, 2, 1)
    return np.ascontiguousarray(by_block, np.float32)


@njit(cache=True, nogil=True, fastmath={"contract"})
def _descend(models: Floats, low: Floats, high: Floats, directions: Floats, at: Floats) -> Floats:
    """Moves `at` to the least merit of each problem's models, and returns that merit.

    Each step tries every direction, a block at a time, and shortens if none gains.
    """
    variables, least = at.shape[1], np.empty(len(models))
    terms = np.ones((models.shape[2], _BLOCK), np.float32)
    merits, chosen = np.empty((2, _BLOCK), np.float32), np.empty(variables)
    for p in range(len(models)):
        length, outputs = 1.0, OUTPUTS
        while outputs > 1 and not models[p, outputs - 1].any():  # a limit that does not apply
            outputs -= 1
        for _ in range(_MODEL_STEPS):
            moved = False
            for block in range(len(directions)):
                for a in range(variables):
                    here, step = np.float32(at[p, a]), np.float32(length)
                    lowest, highest = np.float32(low[p, a]), np.float32(high[p, a])
                    for i in range(_BLOCK):
                        trial = here + step * directions[block, a, i]
                        terms[1 + a, i] = min(max(trial, lowest), highest)
                _modelled_merit(models[p, :outputs], terms, variables, merits)
                for i in range(_BLOCK):
                    stays = block == i == 0
                    if stays or merits[0, i] < least[p]:
                        least[p], moved = merits[0, i], not stays
                        for a in range(variables):
                            chosen[a] = terms[1 + a, i]
            if moved:
                for a in range(variables):
                    at[p, a] = chosen[a]
            else:
                length *= 0.4
            if length < _FINEST:
                break
    return least + models[:, 0, 0]


@njit(inline="always")
def _modelled_merit(models: Floats, terms: Floats, variables: int, merits: Floats) -> None:
    """Fills in the products in `terms`, and their points' merit in the first row of `merits`.

    The objective's constant is left out, as it would cost single precision its last digits.
    """
    row = 1 + variables
    for a in range(1, 1 + variables):
        for b in range(a, 1 + variables):
            for i in range(_BLOCK):
                terms[row, i] = terms[a, i] * terms[b, i]
            row += 1
    for k in range(len(models)):
        into = min(k, 1)
        for i in range(_BLOCK):
            merits[into, i] = models[k, 0] * into
        for row in range(1, len(terms)):
            weight = np.float32(models[k, row])
            for i in range(_BLOCK):
                merits[into, i] += weight * terms[row, i]
        for i in range(_BLOCK * into):
            merits[0, i] += _penalty(np.maximum(merits[1, i], np.float32(0)))
