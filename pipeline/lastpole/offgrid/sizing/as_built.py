"""Builds plants of whole units, and simulates them at their own load and weather."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.offgrid.costing.appraisal import Appraisal, appraise, meets_limits, scores
from lastpole.offgrid.dispatch.horizon import reference_years
from lastpole.offgrid.dispatch.simulation import Conditions, simulate
from lastpole.offgrid.plant import (
    BATTERY,
    ENGINE,
    PV,
    PlantDesign,
    Sites,
    join,
    take,
)
from lastpole.offgrid.sizing import rounding
from lastpole.offgrid.sizing.configurations import OFFSET

_ATTEMPTS = 14
# Two plants nearly tie if their objectives are within this factor. They are very different if
# their investments, or their renewable shares, lie this far apart.
NEAR_TIE, _VERY_DIFFERENT = 1.01, 0.2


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


def close_rivals(plants: FeasiblePlants) -> FeasiblePlants:
    """Finds the best plant that nearly ties with a site's best, though it is very different."""
    winners, found = best(plants), plants.appraisal
    winner = take(winners.appraisal, np.searchsorted(winners.rows, plants.rows))
    apart = np.maximum(
        np.abs(found.capex_usd - winner.capex_usd) / np.maximum(winner.capex_usd, 1),
        np.abs(found.renewable_fraction - winner.renewable_fraction),
    )
    close = found.objective <= NEAR_TIE * winner.objective
    return best(plants.where(close & (apart >= _VERY_DIFFERENT)))


def as_built(
    sites: Sites, wanted: PlantDesign, conditions: Conditions
) -> tuple[PlantDesign, Appraisal]:
    """Rounds plants up to whole units, then simulates and prices them over the horizon."""
    settings = conditions.settings
    years = reference_years(conditions.growth, settings)
    design, components, _ = rounding.whole_units(sites, wanted, settings)
    operation = simulate(sites, design, years, conditions)
    return design, appraise(sites, design, components, operation, years, settings)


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
