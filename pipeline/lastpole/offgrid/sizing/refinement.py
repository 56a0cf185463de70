"""Searches a site's own sizes, for the mini-grids that could win.

It starts from the shared optimum, with the site's own load, prices and limits. Its models rank the
whole batteries and engines nearby. The best of those then have their array searched, and only the
most promising plants are simulated over the whole horizon.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.offgrid.costing.assets import Components, ideal_components
from lastpole.offgrid.dispatch.horizon import search_years
from lastpole.offgrid.dispatch.simulation import Conditions
from lastpole.offgrid.plant import (
    BATTERY,
    ENGINE,
    HYDRO,
    PV,
    SIZE_COUNT,
    WIND,
    PlantDesign,
    Sites,
    join,
    take,
)
from lastpole.offgrid.sizing import as_built, configurations, rounding
from lastpole.offgrid.sizing.as_built import FeasiblePlants
from lastpole.offgrid.sizing.climbing import is_town
from lastpole.offgrid.sizing.configurations import Configuration
from lastpole.offgrid.sizing.estimates import Candidates
from lastpole.offgrid.sizing.problems import SizingProblems, Starts, solve
from lastpole.offgrid.sizing.trust_region import merit
from lastpole.settings.sections.offgrid import PlantSettings

# One round of the search is enough, unless it moves farther than this.
_RADIUS = 0.1
# Whole units are tried at these multiples of the best battery, and of the best array. The price of
# a large array jumps with each controller. The first array has a margin, to meet its target.
_BATTERIES, _ARRAYS = (
    (0.92, 0.95, 0.975, 1.0, 1.025, 1.05, 1.08),
    (1.003, 0.92, 0.96, 0.98, 1.04, 1.1),
)
# The lifetime cost of a dollar of batteries or electronics, near enough to rank the roundings.
_LIFETIME_USD = 1.7
# How far the models may be wrong about two roundings, as a share of the cost; twice for a town.
_MODEL_ERROR = 0.004
_ARRAY_ALONE = np.arange(SIZE_COUNT) == PV


class _Part(NamedTuple):
    """Candidates of one configuration, and the columns of their sizes that are searched."""

    configuration: Configuration
    candidates: Candidates
    free: Bools


def refine(
    candidates: Candidates, to_beat: Floats, sites: Sites, conditions: Conditions
) -> list[FeasiblePlants]:
    """Builds the best plants near the candidates. `to_beat` is each site's best objective yet."""
    settings, years = conditions.settings, search_years(conditions.growth, conditions.settings)
    groups = candidates.by_configuration().items()
    parts = [
        part for kind, group in groups for part in _by_free_parts(kind, group, sites, conditions)
    ]
    searches = [_problems(*part, sites, conditions) for part in parts]
    solve(searches, sites, years, conditions)
    rounded = [
        _whole_stores(search, part.candidates, sites, settings)
        for search, part in zip(searches, parts, strict=True)
    ]
    # The most promising go first. What they cost as built shows which others may be better.
    leaders = np.full(len(to_beat), np.inf)
    for group in rounded:
        np.fmin.at(leaders, group.rows, group.merit)
    enough, built = to_beat * as_built.NEAR_TIE, []
    doubt = _MODEL_ERROR * (1 + is_town(sites, conditions))
    for first in (True, False):
        some = []
        for part, group in zip(parts, rounded, strict=True):
            chosen = (group.merit == leaders[group.rows]) == first
            chosen &= group.merit <= (np.log(enough) + doubt)[group.rows]
            if chosen.any():
                some.append(_Part(part.configuration, group.where(chosen), _ARRAY_ALONE))
        if some:
            built.append(_build(some, enough, sites, conditions))
            np.minimum.at(enough, built[-1].rows, built[-1].appraisal.objective)
    return built


def _build(
    parts: list[_Part], enough: Floats, sites: Sites, conditions: Conditions
) -> FeasiblePlants:
    """Searches the candidates' arrays, and builds those that promise to cost less than `enough`."""
    settings, searches = (
        conditions.settings,
        [_problems(*part, sites, conditions) for part in parts],
    )
    solve(searches, sites, search_years(conditions.growth, settings), conditions)
    proposed = (
        _whole_arrays(search, part.candidates.present_usd, sites, settings)
        for search, part in zip(searches, parts, strict=True)
    )
    positions, designs, predicted = zip(*proposed, strict=True)
    rows = np.concatenate(positions)
    good = np.concatenate(predicted) < np.log(enough[rows])
    return as_built.enlarge_until_feasible(
        rows[good], take(join(designs), good), sites, conditions, enough
    )


def _by_free_parts(
    configuration: Configuration, group: Candidates, sites: Sites, conditions: Conditions
) -> list[_Part]:
    """Sets apart the plants whose engine is the least allowed: it is not searched again."""
    least_kw = configurations.least_kw(configuration, take(sites, group.rows), conditions.settings)
    fixed = (group.design.sizes[:, ENGINE] <= least_kw) & bool(configuration.engine)
    free = configuration.parts
    both = (fixed, free & (np.arange(SIZE_COUNT) != ENGINE)), (~fixed, free)
    return [_Part(configuration, group.where(rows), parts) for rows, parts in both if rows.any()]


def _problems(
    configuration: Configuration,
    group: Candidates,
    free: Bools,
    sites: Sites,
    conditions: Conditions,
) -> SizingProblems:
    at = take(sites, group.rows)
    _, lower, upper = configurations.ranges(
        configuration, configurations.limits(configuration, at, conditions)
    )
    starts = Starts(group.rows, conditions.grown_kw(at), lower, upper * free)
    return SizingProblems(group.design, starts, _RADIUS, _RADIUS)


def _whole_stores(
    search: SizingProblems, group: Candidates, sites: Sites, settings: PlantSettings
) -> Candidates:
    """Lists whole batteries, engines and turbines near each optimum, with the array that suits."""
    regions = search.regions
    rows, optimum = search.plants(np.arange(len(search.rows)), regions.proposal[:, None])
    which, design = _neighbours(take(sites, rows), optimum, settings)
    points, predicted = regions.along_first(which, search.points(which, design))
    no_array = design._replace(sizes=design.sizes.copy())
    no_array.sizes[:, PV] = 0
    premium_usd = _rounded(take(sites, rows[which]), no_array, settings)[1]
    design.sizes[:, PV] = search.plants(which, points[:, None])[1].sizes[:, PV]
    listed = group.where(which)
    return listed._replace(design=design, merit=predicted + premium_usd / listed.present_usd)


def _whole_arrays(
    search: SizingProblems, present_usd: Floats, sites: Sites, settings: PlantSettings
) -> tuple[Ints, PlantDesign, Floats]:
    """Picks the best whole array for each plant, and returns its site and predicted merit."""
    count, everyone = len(_ARRAYS), np.arange(len(search.rows))
    each = np.repeat(everyone, count)
    rows, design = search.plants(each, search.regions.proposal[each, None])
    design.sizes[:, PV] *= np.tile(_ARRAYS, len(everyone))
    design, premium_usd = _rounded(take(sites, rows), design, settings)
    values = search.regions.predict(each, search.points(each, design))
    predicted = (merit(values) + premium_usd / present_usd[each]).reshape(-1, count)
    misses = (values[:, 1:] > 0).any(axis=1).reshape(-1, count)
    predicted[:, 1:][misses[:, 1:]] = np.inf
    chosen = count * everyone + predicted.argmin(axis=1)
    return search.rows, take(design, chosen), predicted.min(axis=1)


def _rounded(
    sites: Sites, wanted: PlantDesign, settings: PlantSettings
) -> tuple[PlantDesign, Floats]:
    """Rounds plants to whole units, and returns their lifetime $ above the general prices."""
    built = rounding.whole_units(sites, wanted, settings)
    general = ideal_components(sites, built.design, settings)
    return built.design, _LIFETIME_USD * (
        _catalogue_usd(built.components) - _catalogue_usd(general)
    )


def _neighbours(
    sites: Sites, optimum: PlantDesign, settings: PlantSettings
) -> tuple[Ints, PlantDesign]:
    """Lists several batteries about each optimum, with engine and turbines rounded both ways."""
    below, above = (
        rounding.coarse_parts(sites, optimum, settings, down=down) for down in (True, False)
    )
    too_small = below[:, ENGINE] < rounding.least_engine_kw(sites, settings)
    below[too_small, ENGINE] = above[too_small, ENGINE]
    wanted_kwh = np.outer(optimum.sizes[:, BATTERY], _BATTERIES)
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
