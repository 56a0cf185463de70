"""Sizes mini-grids by hourly dispatch: from shared optima to each site's own best plant."""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.offgrid.dispatch.horizon import typical_year
from lastpole.offgrid.dispatch.simulation import Conditions
from lastpole.offgrid.plant import BATTERY, PV, PlantDesign, Sites, join, take
from lastpole.offgrid.sizing import as_built
from lastpole.offgrid.sizing.as_built import FeasiblePlants
from lastpole.offgrid.sizing.estimates import estimate
from lastpole.offgrid.sizing.refinement import refine

# A site is refined if its estimate is within this factor of the LCOE that it has to beat. Then
# so is each of its configurations within the next factor of the best, or the last where the
# cost moves in steps.
_COULD_WIN, _CLOSE_CONFIGURATION, _CLOSE_STEPPED = 1.10, 1.02, 1.04
# A plant climbs if it is within this factor of its site's best. From farther back none has won.
_WORTH_CLIMBING = 1.035
# Added to an array that is not refined, so that most meet their target at the first attempt.
_MARGIN = 1.02
# A rounding is built if it promises to gain this factor.
_WORTH_TRYING = 1.0015
# Above this the catalogue's controllers and battery strings are large steps again.
_LARGE_KWP = 40
# Sites above this mean load are few and costly, and get a longer search.
_TOWN_KW = 25
_STRICT = 0.995


def size(
    sites: Sites, rival_lcoe: Floats, contending: Bools, conditions: Conditions
) -> FeasiblePlants:
    """Finds each site's best plant as built.

    Every site gets a plant that is simulated and meets its limits. The search for the very best
    one is spared where the mini-grid is far dearer than `rival_lcoe`, which may be NaN for none,
    and where it is not `contending`: it is then priced only for comparison.
    """
    years = typical_year(conditions.growth, conditions.settings)
    candidates = estimate(sites, rival_lcoe, years, conditions)
    rows, design = candidates.rows, candidates.design
    merit, lcoe = candidates.merit, candidates.lcoe
    least = _least_by_site(rows, merit)
    could_win = _least_by_site(rows, lcoe) <= _COULD_WIN * np.fmin(rival_lcoe[rows], np.inf)
    could_win &= contending[rows]
    doubt = np.log(np.where(_is_stepped(design, conditions), _CLOSE_STEPPED, _CLOSE_CONFIGURATION))
    close = merit <= least + doubt * could_win
    searched = close & could_win & (design.sizes[:, BATTERY] > 0)

    plain = close & (~searched | _is_stepped(design, conditions))
    proposals = [(rows[plain], take(design, plain), np.full(plain.sum(), -np.inf))]
    proposals[0][1].sizes[:, PV] *= _MARGIN
    if (modelled := searched & (~design.cycle_charging | _is_town(sites, conditions)[rows])).any():
        proposals += refine(candidates.where(modelled), sites, years, conditions)
    positions, designs, predicted = zip(*proposals, strict=True)
    proposed = np.concatenate(positions), join(designs), np.concatenate(predicted)
    built = _build_promising(*proposed, sites, conditions)
    if (failed := ~np.isin(rows, built.rows)).any():
        rest = as_built.enlarge_until_feasible(
            rows[failed], take(design, failed), sites, conditions
        )
        built = as_built.pool([built, rest])
    return _improve_locally(built, np.isin(built.rows, rows[searched]), sites, conditions)


def _build_promising(
    rows: Ints, design: PlantDesign, predicted: Floats, sites: Sites, conditions: Conditions
) -> FeasiblePlants:
    """Builds each site's most promising plant, then those that may still beat the result.

    `predicted` is the merit expected of each; minus infinity has it built in any case.
    """
    forced = predicted == -np.inf
    first = forced | (predicted == _least_by_site(rows, np.where(forced, np.inf, predicted)))
    built = as_built.enlarge_until_feasible(rows[first], take(design, first), sites, conditions)
    to_beat = np.full(len(sites.dc), np.inf)
    np.minimum.at(to_beat, built.rows, built.appraisal.objective)
    others = ~first & (predicted + np.log(_WORTH_TRYING) < np.log(to_beat[rows]))
    if not others.any():
        return built
    more = as_built.enlarge_until_feasible(
        rows[others], take(design, others), sites, conditions, to_beat
    )
    return as_built.pool([built, more])


def _improve_locally(
    built: FeasiblePlants, refined: Bools, sites: Sites, conditions: Conditions
) -> FeasiblePlants:
    """Keeps each site's best, after hill climbing wherever a quadratic model fits badly.

    Large plants take short moves, and those whose cost moves in steps take long moves first.
    """
    design = built.design
    behind = built.appraisal.objective / _least_by_site(built.rows, built.appraisal.objective)
    stepped, climbed = refined & _is_stepped(design, conditions), [built]
    town = _is_town(sites, conditions)[built.rows]
    kinds = 2 * design.distributed + design.cycle_charging
    for chosen, reach, moves in (
        (town | ~design.distributed, _WORTH_CLIMBING, as_built.MANY_MOVES),
        (~town & design.distributed, _CLOSE_CONFIGURATION, as_built.LONG_MOVES),
    ):
        for kind in np.unique(kinds):
            if (near := chosen & (kinds == kind) & stepped & (behind <= reach)).any():
                climbed.append(
                    as_built.hill_climb(as_built.best(built.where(near)), moves, sites, conditions)
                )
    leaders = as_built.best(as_built.pool(climbed))
    large = np.isin(leaders.rows, built.rows[refined]) & (leaders.design.sizes[:, PV] > _LARGE_KWP)
    if not large.any():
        return leaders
    polished = as_built.hill_climb(leaders.where(large), as_built.SHORT_MOVES, sites, conditions)
    return as_built.best(as_built.pool([leaders, polished]))


def _is_stepped(design: PlantDesign, conditions: Conditions) -> Bools:
    """Marks plants whose cost moves in steps.

    An engine that cycles runs for whole hours, and a strict target hangs on a few dull days.
    """
    strict = conditions.settings.mini_grid.strictest_reliability > _STRICT
    return design.cycle_charging | strict


def _is_town(sites: Sites, conditions: Conditions) -> Bools:
    return conditions.grown_kw(sites) > _TOWN_KW


def _least_by_site(rows: Ints, values: Floats) -> Floats:
    """Returns, for each candidate, the least value among those of its site."""
    least = np.full(rows.max(initial=0) + 1, np.inf)
    np.fmin.at(least, rows, values)
    return least[rows]
