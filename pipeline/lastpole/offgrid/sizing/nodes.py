"""Searches for the best sizes at the nodes of a lattice of conditions, and caches what it finds.

A node stands for a very large site. Its result holds for any site like it, in proportion to load.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import HOURS_PER_YEAR, Floats, Ints
from lastpole.demand.tables import CLASSES
from lastpole.offgrid import plant
from lastpole.offgrid.costing.appraisal import worst_excess
from lastpole.offgrid.dispatch.horizon import SimulatedYears
from lastpole.offgrid.dispatch.simulation import Conditions, Operation
from lastpole.offgrid.plant import PlantDesign, Sites, distinct_rows, join, take
from lastpole.offgrid.sizing import configurations
from lastpole.offgrid.sizing.configurations import Configuration, SizeBounds
from lastpole.offgrid.sizing.problems import SizingProblems, Starts, Trial, evaluate, solve
from lastpole.offgrid.sizing.trust_region import merit

# The mean grown load of every node: so large that costs that do not scale vanish from it.
NODE_KW = 1e5
_NODE_PEAK_FACTOR = 1.1
_DAYTIME = slice(8, 17)
# The trust region's radius in the coarse pass of the search, and in the fine one.
_COARSE, _FINE = 0.18, 0.08
# A backup that misses its limits is enlarged by these factors in turn.
_ENLARGEMENTS = (1.02, 1.05, 1.12, 1.3, 2.0, 5.0)
_MOST_CACHED = 200_000
_UNREAD = ("demand", "distribution", "equipment", "home_systems", "rule_based")

# Each node's result. A key starts with the node's PV profile, and holds all that its search read.
Searches = dict[tuple[object, ...], Floats]

_cached: Searches = {}
_used: ContextVar[Searches | None] = ContextVar("used", default=None)
_lock = Lock()


class SearchNode(NamedTuple):
    """A place on the lattice. What does not matter to a configuration is 0.

    Amounts are for each kW of mean grown load. `overhead_usd` is the present cost that no size
    changes; it decides whether serving more than the target lowers the cost of a kWh. `grid_path`
    is a row of `GridTie.shares`.
    """

    pv_profile: Ints
    wind_profile: Ints
    pv_scale: Floats
    wind_scale: Floats
    daytime_share: Floats
    dc: Floats
    overhead_usd: Floats
    capital_share: Floats
    customers: Floats
    fuel_price: Floats
    feedstock_t: Floats
    grid_path: Floats
    least_kw: Floats
    most_engine_kw: Floats
    least_wind_kw: Floats
    most_hydro_kw: Floats

    @classmethod
    def of(cls, pv_profile: Ints, **known: np.ndarray) -> SearchNode:
        """Makes nodes, with 0 for whatever is not `known`."""
        nothing: dict[str, np.ndarray] = dict.fromkeys(cls._fields, np.zeros(len(pv_profile)))
        keys: dict[str, np.ndarray] = {"pv_profile": pv_profile, "wind_profile": 0 * pv_profile}
        return cls(**(nothing | keys | known))


def search(
    nodes: Mapping[Configuration, SearchNode], years: SimulatedYears, conditions: Conditions
) -> dict[Configuration, Floats]:
    """Returns each node's best sizes and their operation, in a row that `unpack` reads.

    Each distinct node is searched once for as long as the process lives. Beside a grid, the plants
    meet their limits, or their rows are NaN.
    """
    digest = _CacheKeys(conditions)
    placed, known, unknown = {}, {}, {}
    for kind, some in nodes.items():
        rows, which = distinct_rows(np.array(some, dtype=float).T)
        distinct = take(some, rows)
        values = zip(*(column.tolist() for column in distinct), strict=True)
        keys = [(*node, kind, digest(*node[:2])) for node in values]
        with _lock:
            known[kind] = [_cached.get(key) for key in keys]
        placed[kind] = which, keys
        if missing := [i for i, found in enumerate(known[kind]) if found is None]:
            unknown[kind] = missing, take(distinct, missing)

    found = _search({kind: some for kind, (_, some) in unknown.items()}, years, conditions)
    with _lock:
        if len(_cached) > _MOST_CACHED:
            _cached.clear()
        for kind, (missing, _) in unknown.items():
            for i, result in zip(missing, found[kind], strict=True):
                known[kind][i] = _cached[placed[kind][1][i]] = result
    if (used := _used.get()) is not None:
        for kind, (_, keys) in placed.items():
            used.update(zip(keys, known[kind], strict=True))  # type: ignore[arg-type]
    return {kind: np.array(known[kind])[which] for kind, (which, _) in placed.items()}


@contextmanager
def recording(known: Searches) -> Iterator[Searches]:
    """Adds searches from elsewhere to the cache, and collects those that are then used."""
    used: Searches = {}
    with _lock:
        _cached.update(known)
    token = _used.set(used)
    try:
        yield used
    finally:
        _used.reset(token)


def pack(sizes: Floats, operation: Operation) -> Floats:
    """Puts each plant's sizes and operation side by side in one row."""
    return np.hstack([sizes, *operation])


def unpack(results: Floats, load_kw: Floats) -> tuple[Floats, Operation]:
    """Scales the nodes' rows to these mean grown loads, and returns sizes and operation."""
    ratio = (load_kw / NODE_KW)[:, None]
    done = Operation(*np.split(results[:, plant.SIZE_COUNT :], len(Operation._fields), axis=1))
    energy = {name: kwh * ratio for name, kwh in done._asdict().items() if name.endswith("_kwh")}
    return results[:, : plant.SIZE_COUNT] * ratio, done._replace(**energy)


def clear_cache() -> None:
    """Empties the cache of searches, so that a benchmark can time them."""
    with _lock:
        _cached.clear()


def step(values: Floats, ratio: float, rounded: np.ufunc = np.rint) -> Floats:
    """Rounds to the nearest power of `ratio`; 0 stays 0."""
    return ratio ** rounded(np.log(np.maximum(values, 1e-12)) / np.log(ratio)) * (values > 0)


def daytime_share(class_kwh: Floats, shapes: Floats) -> Floats:
    """Returns the share of each site's energy that is used from 8:00 to 17:00."""
    days = shapes.reshape(len(shapes), -1, 24)
    by_class = days[..., _DAYTIME].sum(axis=(1, 2)) / shapes.sum(axis=1)
    return np.einsum("sc,c->s", class_kwh, by_class) / np.maximum(class_kwh.sum(axis=1), 1e-30)


def daytime_levels(shapes: Floats) -> tuple[Floats, Ints]:
    """Returns the daytime shares of the classes that every study has, rising, and those classes.

    A node's load blends the two that are nearest to its own share. Other classes are left out, so
    that one mill changes no other site's node.
    """
    common = shapes[: len(CLASSES)]
    shares = daytime_share(np.eye(len(common)), common).round(9)
    return np.unique(shares, return_index=True)


def node_sites(node: SearchNode, conditions: Conditions) -> Sites:
    """Makes the sites that stand for nodes."""
    shares, classes = daytime_levels(conditions.shapes)
    position = np.interp(node.daytime_share, shares, np.arange(len(shares)))
    mix = np.zeros((len(position), len(conditions.shapes)))
    mix[:, classes] = np.maximum(1 - np.abs(position[:, None] - np.arange(len(shares))), 0)
    peak = np.einsum("nc,ch->nh", mix, conditions.shapes).max(axis=1)
    demand_kwh = NODE_KW * HOURS_PER_YEAR / conditions.growth[-1]
    nothing, grid = np.zeros(len(mix)), conditions.grid
    return Sites(
        class_kwh=mix * demand_kwh,
        demand_kwh=nothing + demand_kwh,
        fed_per_kwh=nothing + 1,
        peak_kw=peak * NODE_KW * _NODE_PEAK_FACTOR,
        customers=node.customers * NODE_KW,
        dc=node.dc > 0,
        extends=nothing > 0,
        network_capex_usd=node.overhead_usd * node.capital_share * NODE_KW,
        network_npc_usd=node.overhead_usd * NODE_KW,
        pv_profile=node.pv_profile,
        pv_scale=node.pv_scale,
        wind_profile=node.wind_profile,
        wind_scale=node.wind_scale,
        min_temperature_c=nothing,
        hydro_kw=node.most_hydro_kw * NODE_KW,
        hydro_km=nothing,
        diesel_price=node.fuel_price,
        feedstock_t=node.feedstock_t * NODE_KW,
        feedstock_price=node.fuel_price,
        grid_share=grid.shares[node.grid_path.astype(int)] if grid else np.empty((len(mix), 0)),
    )


def node_design(kind: Configuration, sizes: Floats, conditions: Conditions) -> PlantDesign:
    """Makes plants with central storage, unless only distributed is allowed."""
    distributed = kind.battery and conditions.settings.architecture.storage == "distributed"
    return kind.design(sizes, distributed=distributed)


class _CacheKeys:
    """Digests of all that a search reads besides its node."""

    def __init__(self, conditions: Conditions) -> None:
        self._conditions, settings = conditions, conditions.settings
        unread = _UNREAD if settings.mini_grid.objective == "tariff" else (*_UNREAD, "business")
        self._common = hashlib.sha256(settings.as_key(*unread).encode())
        for values in (conditions.shapes, conditions.growth, *(conditions.grid or ())):
            self._common.update(np.asarray(values).tobytes())
        self._digests: dict[tuple[int, int], bytes] = {}

    def __call__(self, sun: int, wind: int) -> bytes:
        if (sun, wind) not in self._digests:
            digest = self._common.copy()
            for key in (sun, wind) if wind else (sun,):
                digest.update(self._conditions.weather(key).data)
            self._digests[sun, wind] = digest.digest()
        return self._digests[sun, wind]


def _search(
    nodes: Mapping[Configuration, SearchNode], years: SimulatedYears, conditions: Conditions
) -> dict[Configuration, Floats]:
    """Searches every node in two passes: each tries a ladder of starts, then a trust region."""
    if not nodes:
        return {}
    sites = node_sites(join(list(nodes.values())), conditions)
    ends = np.cumsum([len(node.dc) for node in nodes.values()])
    rows = np.split(np.arange(ends[-1]), ends[:-1])
    starts = [_start(*each, conditions) for each in zip(nodes, nodes.values(), rows, strict=True)]
    for radius, simulated in ((_COARSE, conditions.rough), (_FINE, conditions)):
        problems = []
        for kind, (design, bounds) in zip(nodes, starts, strict=True):
            ladder = configurations.ladder(kind, conditions, fine=radius == _FINE)
            start = _best_of(ladder, design, bounds, sites, years, simulated)
            problems.append(SizingProblems(start, bounds, radius, radius))
        solve(problems, sites, years, simulated)
        starts = [
            (p.plants(np.arange(len(p.rows)), _snapped(p.regions.proposal)[:, None])[1], bounds)
            for p, (_, bounds) in zip(problems, starts, strict=True)
        ]

    finalists = [
        p.plants(np.arange(len(p.rows)), np.stack([p.regions.proposal, p.regions.best], axis=1))
        for p in problems
    ]
    design, operation, scores = evaluate(finalists, sites, years, conditions)
    winners = 2 * np.arange(ends[-1]) + merit(scores).reshape(-1, 2).argmin(axis=1)
    best = Trial(take(design, winners), take(operation, winners), scores[winners])
    if conditions.grid:
        results = _within_limits(best, sites, years, conditions)
    else:
        results = pack(best.design.sizes, best.operation)
    return dict(zip(nodes, np.split(results, ends[:-1]), strict=True))


def _snapped(points: Floats) -> Floats:
    """Moves points to a fixed lattice, so that a small change of input tries the same sizes."""
    return np.rint(points / _FINE) * _FINE


def _start(
    kind: Configuration, node: SearchNode, rows: Ints, conditions: Conditions
) -> tuple[PlantDesign, Starts]:
    """Returns the usual sizes for some nodes, and their bounds. `rows` are their positions."""
    limits = SizeBounds(*(getattr(node, name) for name in SizeBounds._fields))
    start, lower, upper = configurations.ranges(kind, limits)
    start = configurations.for_dark_season(kind, start, node.pv_profile, conditions)
    bounds = Starts(rows, np.full(len(rows), NODE_KW), lower, upper)
    return node_design(kind, start * NODE_KW, conditions), bounds


def _best_of(
    factors: Floats,
    design: PlantDesign,
    bounds: Starts,
    sites: Sites,
    years: SimulatedYears,
    conditions: Conditions,
) -> PlantDesign:
    """Multiplies each plant's sizes by each row of factors, and keeps the best."""
    if (count := len(factors)) == 1:
        return design
    each = np.repeat(np.arange(len(bounds.rows)), count)
    tried = take(design, each)
    sizes = tried.sizes * np.tile(factors, (len(bounds.rows), 1))
    tried.sizes[:] = np.clip(sizes, bounds.lower[each] * NODE_KW, bounds.upper[each] * NODE_KW)
    merits = merit(evaluate([(bounds.rows[each], tried)], sites, years, conditions).scores)
    return take(tried, np.arange(0, len(each), count) + merits.reshape(-1, count).argmin(axis=1))


def _within_limits(
    best: Trial, sites: Sites, years: SimulatedYears, conditions: Conditions
) -> Floats:
    """Enlarges the plants that miss their limits, to where they just meet them, and packs all."""
    results = pack(best.design.sizes, best.operation)
    excess = worst_excess(best.scores, conditions.settings)
    served = slice(plant.SIZE_COUNT, plant.SIZE_COUNT + len(years.growth))
    for factor in _ENLARGEMENTS:
        if not len(rows := np.flatnonzero(excess > 0)):
            break
        design = take(best.design, rows)
        design.sizes[:] *= factor
        _, operation, scores = evaluate([(rows, design)], sites, years, conditions)
        before, after = excess[rows], worst_excess(scores, conditions.settings)
        part = before / (before - np.minimum(after, 0))
        results[rows] += part[:, None] * (pack(design.sizes, operation) - results[rows])
        results[rows, served] = operation.served_share
        excess[rows] = after
    results[excess > 0] = np.nan
    return results
