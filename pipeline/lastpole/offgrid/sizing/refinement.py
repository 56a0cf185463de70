"""Searches a site's own sizes, for the mini-grids that could win.

It starts from the shared optimum, with the site's own load, prices and limits. Its models then
rank the nearby combinations of whole units, so that only the most promising are simulated.
"""

from __future__ import annotations

import numpy as np

from lastpole.common.schema import Floats, Ints
from lastpole.offgrid.costing.assets import Components, ideal_components
from lastpole.offgrid.dispatch.horizon import SimulatedYears
from lastpole.offgrid.dispatch.simulation import Conditions
from lastpole.offgrid.plant import BATTERY, ENGINE, HYDRO, PV, WIND, PlantDesign, Sites, join, take
from lastpole.offgrid.sizing import configurations, rounding
from lastpole.offgrid.sizing.configurations import Configuration
from lastpole.offgrid.sizing.estimates import Candidates
from lastpole.offgrid.sizing.problems import SizingProblems, Starts, solve
from lastpole.settings.sections.offgrid import PlantSettings

# One round of the search is enough, unless it moves farther than this.
_RADIUS = 0.1
# Batteries of these multiples of the best size are tried, rounded up, besides the next one down.
_BATTERY_MULTIPLES = (0.93, 0.97, 1.0, 1.04, 1.08)
# The lifetime cost of a dollar of catalogue price, near enough to rank the roundings.
_LIFETIME_USD = 1.5
# Added to the array, so that most plants meet their target at the first attempt.
_MARGIN = 1.003
# An array a little smaller is tried too where that saves this share of the cost, as it does when
# it saves a whole controller.
_JUST_BELOW, _PRICE_STEP = 0.975, 0.006


def refine(
    candidates: Candidates,
    sites: Sites,
    years: SimulatedYears,
    conditions: Conditions,
) -> list[tuple[Ints, PlantDesign, Floats]]:
    """Proposes plants of whole units near each candidate, with their sites and predicted merit."""
    groups = candidates.by_configuration()
    problems = [
        _problems(configuration, group, sites, conditions)
        for configuration, group in groups.items()
    ]
    solve(problems, sites, years, conditions)
    return [
        _roundings(problem, group.present_usd, sites, conditions.settings)
        for problem, group in zip(problems, groups.values(), strict=True)
    ]


def _problems(
    configuration: Configuration, group: Candidates, sites: Sites, conditions: Conditions
) -> SizingProblems:
    at = take(sites, group.rows)
    load_kw = conditions.grown_kw(at)
    _, lower, upper = configurations.ranges(
        configuration, configurations.limits(configuration, at, conditions)
    )
    return SizingProblems(group.design, Starts(group.rows, load_kw, lower, upper), _RADIUS, _RADIUS)


def _roundings(
    problems: SizingProblems, present_usd: Floats, sites: Sites, settings: PlantSettings
) -> tuple[Ints, PlantDesign, Floats]:
    """Lists whole units near each optimum, each with the array that suits it and its merit."""
    regions = problems.regions
    rows, optimum = problems.plants(np.arange(len(problems.rows)), regions.proposal[:, None])
    which, design = _neighbours(take(sites, rows), optimum, settings)
    points, merit = regions.along_first(which, problems.points(which, design))
    design.sizes[:, PV] = problems.plants(which, points[:, None])[1].sizes[:, PV] * _MARGIN
    at, rows, present_usd = take(sites, rows[which]), rows[which], present_usd[which]
    built, premium_usd = _priced(at, design, settings)
    design.sizes[:, PV] *= _JUST_BELOW
    smaller, smaller_premium_usd = _priced(at, design, settings)
    predicted, smaller_predicted = (
        merit + usd / present_usd for usd in (premium_usd, smaller_premium_usd)
    )
    at_price_step = np.flatnonzero(smaller_predicted < predicted - _PRICE_STEP)
    return (
        np.concatenate([rows, rows[at_price_step]]),
        join([built, take(smaller, at_price_step)]),
        np.concatenate([predicted, smaller_predicted[at_price_step] + _PRICE_STEP]),
    )


def _priced(
    sites: Sites, wanted: PlantDesign, settings: PlantSettings
) -> tuple[PlantDesign, Floats]:
    """Rounds plants to whole units, and returns the lifetime $ that the rounding adds."""
    built = rounding.whole_units(sites, wanted, settings)
    dearer_usd = _catalogue_usd(built.components) - _catalogue_usd(
        ideal_components(sites, wanted, settings)
    )
    return built.design, _LIFETIME_USD * dearer_usd


def _neighbours(
    sites: Sites, optimum: PlantDesign, settings: PlantSettings
) -> tuple[Ints, PlantDesign]:
    """Lists several batteries about each optimum, with engine and turbines rounded both ways."""
    below, above = (
        rounding.coarse_parts(sites, optimum, settings, down=down) for down in (True, False)
    )
    too_small = below[:, ENGINE] < rounding.least_engine_kw(sites, settings)
    below[too_small, ENGINE] = above[too_small, ENGINE]
    wanted_kwh = np.outer(optimum.sizes[:, BATTERY], _BATTERY_MULTIPLES)
    banks_kwh = rounding.battery_kwh(wanted_kwh, optimum.lead_acid, settings)
    banks_kwh = np.sort(np.column_stack([below[:, BATTERY], banks_kwh]), axis=1)
    which, bank = np.nonzero(np.diff(banks_kwh, axis=1, prepend=0))
    sizes = above[which]
    sizes[:, PV], sizes[:, BATTERY] = optimum.sizes[which, PV], banks_kwh[which, bank]
    for part in (ENGINE, WIND, HYDRO):
        again = np.flatnonzero(below[which, part] < above[which, part])
        smaller = sizes[again]
        smaller[:, part] = below[which[again], part]
        which, sizes = np.concatenate([which, which[again]]), np.vstack([sizes, smaller])
    return which, take(optimum, which)._replace(sizes=sizes)


def _catalogue_usd(components: Components) -> Floats:
    return (
        components.pv_usd
        + components.controller_usd
        + components.battery_usd
        + components.inverter_usd
        + components.genset_usd
    )
