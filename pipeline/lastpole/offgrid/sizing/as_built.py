"""Builds plants of whole units, and simulates them at their own load and weather."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.offgrid.costing.appraisal import Appraisal, appraise, meets_limits, scores
from lastpole.offgrid.dispatch.horizon import SimulatedYears, reference_years, typical_year
from lastpole.offgrid.dispatch.simulation import Conditions, simulate
from lastpole.offgrid.plant import (
    BATTERY,
    ENGINE,
    PV,
    PlantDesign,
    PlantSizes,
    Sites,
    distinct_rows,
    join,
    take,
)
from lastpole.offgrid.sizing import rounding
from lastpole.offgrid.sizing.configurations import OFFSET
from lastpole.offgrid.sizing.rounding import RoundedPlants


class Moves(NamedTuple):
    """What PV, battery and engine are multiplied by, and the gain that earns another round."""

    factors: list[PlantSizes]
    enough: float


def _moves(
    pv: Sequence[float] = (1,), battery: Sequence[float] = (1,), engine: Sequence[float] = (1,)
) -> list[PlantSizes]:
    """Lists every combination of these factors."""
    return [PlantSizes(*factors) for factors in product(pv, battery, engine)]


SHORT_MOVES = Moves(
    [
        *_moves(pv=[0.99, 0.975, 0.96, 0.94]),
        *_moves(pv=[0.96, 0.88], battery=[1.02]),
        *_moves(pv=[1.04, 1.12], battery=[0.9]),
    ],
    enough=1.002,
)
LONG_MOVES = Moves(
    [
        *_moves(battery=[0.4, 0.55, 0.78, 1.25, 2.0], engine=[1.0, 1.05]),
        *_moves(battery=[1.0, 2.0], engine=[0.74]),
        *_moves(pv=[0.8, 1.2], battery=[0.5, 1.0]),
        *_moves(engine=[1.05]),
        *_moves(pv=[0]),
    ],
    enough=1.007,
)
MANY_MOVES = Moves(
    [
        *_moves(battery=[0.4, 0.52, 0.68, 0.85, 1.0, 1.12, 1.5, 2.2], engine=[0.74, 1.0, 1.05]),
        *_moves(pv=[0.8, 1.25], battery=[0.5, 1.0, 1.6]),
        *_moves(pv=[0.0, 0.92, 1.06]),
    ],
    enough=1.0015,
)
_ATTEMPTS = 14


class FeasiblePlants(NamedTuple):
    """Plants that meet their limits as built. `rows` are the positions of their sites."""

    rows: Ints
    design: PlantDesign
    appraisal: Appraisal

    def where(self, chosen: Bools | Ints) -> FeasiblePlants:
        """Selects some of them."""
        return FeasiblePlants(
            self.rows[chosen], take(self.design, chosen), take(self.appraisal, chosen)
        )


def pool(batches: Sequence[FeasiblePlants]) -> FeasiblePlants:
    """Joins several sets of plants."""
    if len(batches) == 1:
        return batches[0]
    positions, designs, appraisals = zip(*batches, strict=True)
    return FeasiblePlants(np.concatenate(positions), join(designs), join(appraisals))


def best(plants: FeasiblePlants) -> FeasiblePlants:
    """Keeps each site's plant with the least objective, in the order of the sites."""
    order = np.lexsort((plants.appraisal.objective, plants.rows))
    return plants.where(order[np.diff(plants.rows[order], prepend=-1) > 0])


def as_built(
    sites: Sites, wanted: PlantDesign, conditions: Conditions
) -> tuple[PlantDesign, Appraisal]:
    """Rounds plants up to whole units, then simulates and prices them over the horizon."""
    settings = conditions.settings
    years = reference_years(conditions.growth, settings)
    design, components, _ = rounding.whole_units(sites, wanted, settings)
    operation = simulate(sites, design, years, conditions)
    return design, appraise(sites, design, components, operation, years, settings)


def hill_climb(
    plants: FeasiblePlants, moves: Moves, sites: Sites, conditions: Conditions
) -> FeasiblePlants:
    """Takes the best of some moves from each plant, for as long as that gains enough.

    The moves are judged on the typical year, and only the last plants over the whole horizon.
    """
    settings, years = conditions.settings, typical_year(conditions.growth, conditions.settings)
    sizes, moving = plants.design.sizes.copy(), np.arange(len(plants.rows))
    factors = np.vstack([np.ones(ENGINE + 1), np.array(moves.factors)[:, : ENGINE + 1]])
    for _ in range(_ATTEMPTS):
        each = np.repeat(moving, len(factors))
        moved = take(plants.design._replace(sizes=sizes), each)
        at = take(sites, plants.rows[each])
        moved.sizes[:, : ENGINE + 1] *= np.tile(factors, (len(moving), 1))
        least_kw = rounding.least_engine_kw(at, settings) * (moved.engine > 0)
        moved.sizes[:, ENGINE] = np.maximum(moved.sizes[:, ENGINE], least_kw)
        built = rounding.whole_units(at, moved, settings)
        objective = _objective_of_moves(at, built, len(factors), years, conditions)
        chosen = np.arange(0, len(each), len(factors)) + objective.argmin(axis=1)
        sizes[moving] = built.design.sizes[chosen]
        moving = moving[objective.min(axis=1) * moves.enough < objective[:, 0]]
        if not len(moving):
            break
    changed = (sizes != plants.design.sizes).any(axis=1)
    if not changed.any():
        return plants
    design = take(plants.design._replace(sizes=sizes), changed)
    return best(
        pool([plants, enlarge_until_feasible(plants.rows[changed], design, sites, conditions)])
    )


def _objective_of_moves(
    sites: Sites, built: RoundedPlants, count: int, years: SimulatedYears, conditions: Conditions
) -> Floats:
    """Returns each move's objective as (plants, `count` moves), enough to pick the best.

    It is infinite for a move that misses a limit, or rounds to the same units as an earlier one.
    The hardest year is simulated for staying put and the best move. Only where that move fails
    is it simulated for the others.
    """
    settings, (design, components, _) = conditions.settings, built
    objective = np.full(len(design.sizes), np.inf)

    def feasible(rows: Ints, year: int) -> tuple[Bools, Floats]:
        at, some, one = take(sites, rows), take(design, rows), years.only(year)
        operation = simulate(at, some, one, conditions)
        found = appraise(at, some, take(components, rows), operation, one, settings)
        return meets_limits(found, at, settings), found.objective

    moved = np.column_stack([np.arange(len(objective)) // count, design.sizes[:, : ENGINE + 1]])
    distinct = np.sort(distinct_rows(moved)[0])
    good, typical = feasible(distinct, 0)
    objective[distinct[good]] = typical[good]
    by_plant = objective.reshape(-1, count)
    best = np.arange(0, len(objective), count) + by_plant.argmin(axis=1)
    first = np.union1d(best, np.arange(0, len(objective), count))
    objective[first[~feasible(first, -1)[0]]] = np.inf
    rest = np.flatnonzero(np.repeat(np.isinf(objective[best]), count) & np.isfinite(objective))
    if len(rest):
        objective[rest[~feasible(rest, -1)[0]]] = np.inf
    return by_plant


def enlarge_until_feasible(
    rows: Ints,
    design: PlantDesign,
    sites: Sites,
    conditions: Conditions,
    to_beat: Floats | None = None,
) -> FeasiblePlants:
    """Builds plants, and enlarges those that miss their limits until they meet them.

    A plant is given up once it costs more than another at its site, or than the site's `to_beat`.
    """
    settings, done = conditions.settings, []
    to_beat = np.full(len(sites.dc), np.inf) if to_beat is None else to_beat.copy()
    for attempt in range(_ATTEMPTS):
        at = take(sites, rows)
        design, found = as_built(at, design, conditions)
        good = meets_limits(found, at, settings)
        done.append(FeasiblePlants(rows, design, found).where(good))
        np.minimum.at(to_beat, rows[good], found.objective[good])
        again = ~good & (found.objective < to_beat[rows]) & (design.sizes[:, BATTERY] > 0)
        if not again.any():
            break
        design = _enlarge(at, design, found, attempt, conditions)
        rows, design = rows[again], take(design, again)
    return pool(done)


def _enlarge(
    sites: Sites, design: PlantDesign, found: Appraisal, attempt: int, conditions: Conditions
) -> PlantDesign:
    """Enlarges plants: by more the further they fell short, and the more often they have.

    At first only the array grows, as it has the finest steps. A plant without one gets one only
    after its other parts have failed.
    """
    excess = scores(found, sites, conditions.settings)[:, 1:]
    shortfall = np.maximum(excess.max(axis=1), 0)
    step = np.minimum(0.004 + 0.4 * shortfall, 0.05) * 1.5**attempt
    step = np.minimum(step, 1.0)
    sizes, has_array = design.sizes.copy(), design.sizes[:, PV] > 0
    array_step = step * (has_array | (attempt > 2))
    other_step = step / 2 * (~has_array | (attempt > 0))
    only_unreliable = (excess[:, 2:] <= 0).all(axis=1)
    sizes[:, PV] += array_step * (sizes[:, PV] + OFFSET[PV] * conditions.grown_kw(sites))
    sizes[:, BATTERY] *= 1 + other_step
    sizes[:, ENGINE] *= 1 + other_step * only_unreliable
    return design._replace(sizes=sizes)
