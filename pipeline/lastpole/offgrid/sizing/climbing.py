"""Improves plants by moves among whole units, where the cost is too uneven for a model."""

from __future__ import annotations

from itertools import product

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.offgrid.costing.appraisal import appraise, meets_limits
from lastpole.offgrid.dispatch.horizon import SimulatedYears, typical_year
from lastpole.offgrid.dispatch.simulation import Conditions, simulate
from lastpole.offgrid.plant import ENGINE, Sites, distinct_rows, take
from lastpole.offgrid.sizing import rounding
from lastpole.offgrid.sizing.as_built import FeasiblePlants, best, enlarge_until_feasible
from lastpole.offgrid.sizing.rounding import RoundedPlants

# For each round: the most by which the battery is multiplied or divided, and how near to the
# site's best a plant must be to take part.
_ROUNDS = ((2.5, 1.02), (1.5, 1.01), (1.15, 1.003))
# These round to the least engine, the next smaller, the same, and the next larger.
_ENGINES = (0.0, 0.74, 1.0, 1.05)
# Sites above this mean load are few and costly. They try every combination of finer moves,
# and from twice as far behind.
_TOWN_KW = 25


def is_town(sites: Sites, conditions: Conditions) -> Bools:
    """Marks the sites that are worth a longer search."""
    return conditions.grown_kw(sites) > _TOWN_KW


def climb(
    plants: FeasiblePlants, to_beat: Floats, sites: Sites, conditions: Conditions
) -> list[FeasiblePlants]:
    """Climbs from each site's best plant of each storage and dispatch, with ever shorter moves.

    `to_beat` is each site's least objective so far. Returns the plants that have moved.
    """
    town = is_town(sites, conditions)[plants.rows]
    kinds = 4 * town + 2 * plants.design.distributed + plants.design.cycle_charging
    climbed = []
    for kind in np.unique(kinds):
        start = best(plants.where(kinds == kind))
        climbed.append(_climb(start, to_beat, sites, conditions, thorough=kind >= 4))
    return climbed


def _climb(
    plants: FeasiblePlants, to_beat: Floats, sites: Sites, conditions: Conditions, *, thorough: bool
) -> FeasiblePlants:
    """Judges the moves on the typical year, and only the last plants over the whole horizon."""
    settings, years = conditions.settings, typical_year(conditions.growth, conditions.settings)
    sizes, objective = plants.design.sizes.copy(), plants.appraisal.objective.copy()
    to_beat = to_beat[plants.rows]
    for span, near in _ROUNDS:
        if not len(moving := np.flatnonzero(objective <= near ** (1 + thorough) * to_beat)):
            break
        factors = _moves(span, thorough=thorough)
        each = np.repeat(moving, len(factors))
        moved, at = take(plants.design._replace(sizes=sizes), each), take(sites, plants.rows[each])
        moved.sizes[:, : ENGINE + 1] *= np.tile(factors, (len(moving), 1))
        least_kw = rounding.least_engine_kw(at, settings) * (moved.engine > 0)
        moved.sizes[:, ENGINE] = np.maximum(moved.sizes[:, ENGINE], least_kw)
        built = rounding.whole_units(at, moved, settings)
        simulated = conditions.rough if span == _ROUNDS[0][0] else conditions
        found = _objective_of_moves(at, built, len(factors), years, simulated)
        sizes[moving] = built.design.sizes[
            np.arange(0, len(each), len(factors)) + found.argmin(axis=1)
        ]
        known = np.isfinite(found[:, 0])
        objective[moving[known]] *= found[known].min(axis=1) / found[known, 0]
    changed = (sizes != plants.design.sizes).any(axis=1)
    design = take(plants.design._replace(sizes=sizes), changed)
    return enlarge_until_feasible(plants.rows[changed], design, sites, conditions)


def _moves(span: float, *, thorough: bool) -> Floats:
    """Lists what array, battery and engine are multiplied by. The first move is none."""
    arrays = span ** np.linspace(-0.3, 0.3, 3)
    batteries = span ** np.linspace(-1, 1, 11 if thorough else 5)
    if thorough:
        moves = [*product(arrays, batteries, _ENGINES)]
    else:
        moves = [*product([1], batteries, _ENGINES), *product(arrays, batteries[1:-1], [1])]
    return np.array([(1, 1, 1), (0, 1, 1), *moves])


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
