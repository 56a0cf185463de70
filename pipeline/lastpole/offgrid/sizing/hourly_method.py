"""Sizes mini-grids by hourly dispatch: from shared optima to each site's own best plant."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import Bools, Floats
from lastpole.offgrid.dispatch.horizon import search_years
from lastpole.offgrid.dispatch.simulation import STRICT, Conditions
from lastpole.offgrid.plant import BATTERY, DIESEL, ENGINE, PV, WIND, Sites, least_by, take
from lastpole.offgrid.sizing import as_built
from lastpole.offgrid.sizing.as_built import FeasiblePlants
from lastpole.offgrid.sizing.climbing import climb, is_town
from lastpole.offgrid.sizing.estimates import Candidates, estimate
from lastpole.offgrid.sizing.refinement import refine

# A site gets its own search if its estimate is within this factor of the LCOE that it has to beat.
_COULD_WIN = 1.10
# How far behind a configuration's estimate may be, and yet its plant win: for a village's genset,
# and for any other plant. The first pair is for a cost that is smooth in the sizes.
_DOUBT, _STEPPED_DOUBT = np.log([1.002, 1.015]), np.log([1.015, 1.04])
# Added to an array that is not searched, so that most meet their target at the first attempt.
_MARGIN = 1.02


def size(
    sites: Sites, rival_lcoe: Floats, contending: Bools, conditions: Conditions
) -> FeasiblePlants:
    """Finds plants as built, among which is each site's best.

    Every site gets a plant that is simulated and meets its limits. The search for the very best
    one is spared where the mini-grid costs far more than `rival_lcoe`, which may be NaN for none,
    and where it is not `contending`: it is then priced only for comparison.

    PV and a battery alone are searched first and by themselves, so allowing another source never
    loses that plant.
    """
    found = estimate(
        sites, rival_lcoe, search_years(conditions.growth, conditions.settings), conditions
    )
    rows, sizes = found.rows, found.design.sizes
    could_win = least_by(rows, found.lcoe) <= _COULD_WIN * np.fmin(rival_lcoe[rows], np.inf)
    could_win &= contending[rows]
    solar = ~sizes[:, ENGINE:].any(axis=1)
    genset = (found.design.engine == DIESEL) & ~sizes[:, WIND:].any(axis=1)
    wide = 1 * (is_town(sites, conditions)[rows] | ~genset)
    doubt = np.where(_is_stepped(found, conditions), _STEPPED_DOUBT[wide], _DOUBT[wide]) * could_win
    best = np.where(solar, least_by(2 * rows + solar, found.merit), least_by(rows, found.merit))
    close = found.merit <= best + doubt
    searched = could_win & (sizes[:, BATTERY] > 0)

    built: list[FeasiblePlants] = []
    to_beat = np.full(len(sites.dc), np.inf)
    for chosen in (close & solar, close & ~solar):
        if chosen.any():
            built.append(_search(found.where(chosen), searched[chosen], to_beat, sites, conditions))
            np.minimum.at(to_beat, built[-1].rows, built[-1].appraisal.objective)
    rest = np.isinf(to_beat[rows])
    if rest.any() or not built:
        design = take(found.design, rest)
        built.append(as_built.enlarge_until_feasible(rows[rest], design, sites, conditions))
    return as_built.pool(built)


def _search(
    candidates: Candidates, searched: Bools, to_beat: Floats, sites: Sites, conditions: Conditions
) -> FeasiblePlants:
    """Builds the candidates, and improves those marked `searched`.

    Quadratic models serve where the cost is smooth, and climbing where it moves in steps.
    """
    stepped, built = _is_stepped(candidates, conditions), []
    modelled = searched & ~candidates.design.cycle_charging
    if modelled.any():
        built += refine(candidates.where(modelled), to_beat, sites, conditions)
    if (rough := stepped | ~modelled).any() or not built:
        design = take(candidates.design, rough)
        design.sizes[:, PV] *= _MARGIN
        built.append(
            as_built.enlarge_until_feasible(candidates.rows[rough], design, sites, conditions)
        )
    plants = as_built.pool(built)
    climbs = _is_stepped(plants, conditions) & np.isin(plants.rows, candidates.rows[searched])
    climbs &= plants.design.sizes[:, BATTERY] > 0
    if not climbs.any():
        return plants
    to_beat = to_beat.copy()
    np.minimum.at(to_beat, plants.rows, plants.appraisal.objective)
    return as_built.pool([plants, *climb(plants.where(climbs), to_beat, sites, conditions)])


def _is_stepped(plants: Candidates | FeasiblePlants, conditions: Conditions) -> Bools:
    """Marks plants whose cost moves in steps. A cycling engine runs for whole hours."""
    strict = conditions.settings.mini_grid.strictest_reliability > STRICT
    return plants.design.cycle_charging | strict
