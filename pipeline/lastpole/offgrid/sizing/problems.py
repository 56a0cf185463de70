"""Joins the search to the simulation: each round tries the points of all problems together."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Floats, Ints
from lastpole.offgrid.costing.appraisal import appraise, scores
from lastpole.offgrid.costing.assets import ideal_components
from lastpole.offgrid.dispatch.horizon import SimulatedYears
from lastpole.offgrid.dispatch.simulation import Conditions, Operation, held_to_target, simulate
from lastpole.offgrid.plant import PlantDesign, Sites, join, take
from lastpole.offgrid.sizing.configurations import OFFSET
from lastpole.offgrid.sizing.trust_region import TrustRegions

_MOST_ROUNDS = 20
# An array below this, for each kW of load, is none.
_NEGLIGIBLE_KWP = 0.02


class Starts(NamedTuple):
    """Where searches begin: each one's site, its mean grown load, and bounds for each kW of it."""

    rows: Ints
    load_kw: Floats
    lower: Floats
    upper: Floats


class SizingProblems:
    """Plants with the same parts, and the search for the sizes of those parts."""

    def __init__(
        self, design: PlantDesign, starts: Starts, radius: float, last_radius: float
    ) -> None:
        self.design, self.rows, self._load_kw = design, starts.rows, starts.load_kw[:, None]
        self._free = np.flatnonzero(starts.upper[0] * (starts.upper[0, 0] > 0))
        everyone = np.arange(len(self.rows))
        lower, upper = (np.log(x + OFFSET)[:, self._free] for x in (starts.lower, starts.upper))
        self.regions = TrustRegions(
            self.points(everyone, design), lower, upper, radius, last_radius
        )

    def points(self, problems: Ints, design: PlantDesign) -> Floats:
        """Maps plants to the space that is searched."""
        return np.log(design.sizes / self._load_kw[problems] + OFFSET)[:, self._free]

    def plants(self, problems: Ints, points: Floats) -> tuple[Ints, PlantDesign]:
        """Maps points, given as (problems, points, variables), to their sites and designs."""
        each = np.repeat(problems, points.shape[1])
        design = take(self.design, each)
        per_kw = np.exp(points.reshape(len(each), len(self._free))) - OFFSET[self._free]
        per_kw[:, :1] *= per_kw[:, :1] > _NEGLIGIBLE_KWP
        design.sizes[:, self._free] = per_kw * self._load_kw[each]
        return self.rows[each], design


def solve(
    problems: Sequence[SizingProblems], sites: Sites, years: SimulatedYears, conditions: Conditions
) -> None:
    """Runs the searches until their regions have shrunk."""
    for _ in range(_MOST_ROUNDS):
        if not (live := [p for p in problems if len(p.regions.active)]):
            return
        asked = [p.plants(p.regions.active, p.regions.ask()) for p in live]
        values, start = evaluate(asked, sites, years, conditions).scores, 0
        for p, (rows, _) in zip(live, asked, strict=True):
            mine = values[start : (start := start + len(rows))]
            p.regions.tell(mine.reshape(len(p.regions.active), -1, values.shape[1]))


class Trial(NamedTuple):
    """Plants of unrounded sizes, and how they fared."""

    design: PlantDesign
    operation: Operation
    scores: Floats


def evaluate(
    asked: Sequence[tuple[Ints, PlantDesign]],
    sites: Sites,
    years: SimulatedYears,
    conditions: Conditions,
) -> Trial:
    """Simulates and costs plants, each given with the position of its site."""
    settings = conditions.settings
    at = take(sites, np.concatenate([rows for rows, _ in asked]))
    design = join([design for _, design in asked])
    operation = simulate(at, design, years, conditions)
    components = ideal_components(at, design, settings)
    if grid := conditions.grid:
        could_serve = operation.served_share.min(axis=1)
        operation = held_to_target(operation, at, years, grid.target)
        found = appraise(at, design, components, operation, years, settings, grid.price)
        found = found._replace(served_fraction=could_serve)
    else:
        found = appraise(at, design, components, operation, years, settings)
    return Trial(design, operation, scores(found, at, settings))
