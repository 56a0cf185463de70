"""Fits the settlements' population and access to official totals by region."""

from __future__ import annotations

import difflib

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats, Ints
from lastpole.common.spelling import region_key
from lastpole.geometry import geo
from lastpole.inputs.layers.regions import is_national, regions_of
from lastpole.inputs.parsing.file_log import FileLog, listed
from lastpole.inputs.tables import is_joinable

_SURPRISING_FACTOR = 2.0


def calibrate(
    log: FileLog,
    totals: pd.DataFrame,
    places: pd.DataFrame,
    boundaries: pd.DataFrame | None,
    grid: pd.DataFrame | None,
) -> pd.DataFrame:
    """Sets the SETTLEMENT_ROWS' people and access, so that each region meets its totals."""
    places = places.copy()
    members = _members(log, totals, places, boundaries)
    if places["population"].isna().any():
        cause = "calibration needs every settlement's population, and some give only households"
        raise log.refusal(cause, "Add the population, or do not calibrate")
    population = places["population"].to_numpy()
    factor, share = np.ones(len(places)), places["electrified_share"].to_numpy(copy=True)
    rank = _ranks(log, places, grid) if totals["share"].notna().any() else None
    for total in totals.itertuples():
        if (at := members.get(total.Index)) is None:
            continue
        if np.isfinite(total.population):
            factor[at] = total.population / population[at].sum()
        if rank is not None and np.isfinite(total.share):
            at = at[np.argsort(rank[at])]
            marked = places["marked"].notna().to_numpy()[at]
            share[at] = _supply(log, total, population[at], np.where(marked, share[at], np.nan))
    _note_scaling(log, population, factor)
    places[["population", "households"]] = places[["population", "households"]].mul(factor, axis=0)
    return places.assign(electrified_share=share)


def _members(
    log: FileLog, totals: pd.DataFrame, places: pd.DataFrame, boundaries: pd.DataFrame | None
) -> dict[int, Ints]:
    """Finds the settlements of each row of the totals. A national row counts only if alone."""
    keys = totals["region"].map(region_key)
    if is_national(totals["region"], log.country).all():
        return {totals.index[0]: np.arange(len(places))}
    regions, _, _ = regions_of(places, boundaries)
    if regions.isna().all():
        remedy = "Add a boundaries layer, or a region column to the settlements"
        raise log.refusal("the settlements have no regions to match it", remedy)
    codes, names = pd.factorize(regions.fillna(""))
    own = np.array([region_key(name) for name in names])
    national = is_national(totals["region"], log.country, names)
    members = {row: np.flatnonzero((own == key)[codes]) for row, key in keys[~national].items()}
    lacking = [
        name for name, key in zip(names, own, strict=True) if key not in set(keys[~national])
    ]
    unused = [totals["region"][row] for row, at in members.items() if not len(at)]
    if unused and any(lacking):
        close = difflib.get_close_matches(unused[0], lacking, n=3, cutoff=0) or lacking
        cause = f"no settlement lies in {listed(unused)}, while other regions have no total"
        raise log.refusal(cause, f"Spell regions as the other layers do, such as {listed(close)}")
    if lacking:
        people = places["population"][regions.fillna("").isin(lacking)]
        where = [name or "no region" for name in lacking]
        log.caution("not_calibrated", people=people.sum(), count=len(people), regions=where)
    return {row: at for row, at in members.items() if len(at)}


def _ranks(log: FileLog, places: pd.DataFrame, grid: pd.DataFrame | None) -> Ints:
    """Ranks the settlements for supply: the brightest, then the nearest, then the largest."""
    lon, lat = places["lon"].to_numpy(), places["lat"].to_numpy()
    km, light = places["given_grid_km"].to_numpy(), places["night_light"].to_numpy()
    if grid is not None and len(built := grid["geometry"][is_joinable(grid)]):
        km = np.fmin(km, geo.LineIndex(built).nearest(lon, lat).distance_m / 1000)
    rank_by = log.settings.access.rank_by
    by_light = rank_by == "night_light" or (rank_by == "auto" and np.any(light > 0))
    if np.any(light > 0) if by_light else np.isfinite(km).any():
        code = "access_by_light" if by_light else "access_by_distance"
    elif rank_by == "auto":
        code = "access_by_size"
    else:
        cause = "nothing tells which settlements its access belongs to"
        raise log.refusal(cause, "Add night_lights or a grid, as inputs.access.rank_by asks")
    log.caution(code, setting="inputs.access.rank_by")
    darkness = -np.nan_to_num(light).clip(min=0) * by_light
    order = np.lexsort((lat, lon, -places["population"].to_numpy(), km, darkness))
    return np.argsort(order)


def _supply(log: FileLog, total: pd.Series, population: Floats, marked: Floats) -> Floats:
    """Shares out a region's access among its places, in order. The planner's marks stand."""
    free = np.where(np.isnan(marked), population, 0)
    to_supply = total.share * population.sum() - np.nansum(marked * population)
    if not -0.5 <= to_supply <= free.sum() + 0.5:
        log.note("marks_against_totals", region=total.region or "the country")
    each = np.clip(to_supply / max(free.sum(), 1e-9), log.settings.access.connected_share, 1)
    before = np.cumsum(free * each) - free * each
    return np.where(np.isnan(marked), np.clip((to_supply - before) / population, 0, each), marked)


def _note_scaling(log: FileLog, population: Floats, factor: Floats) -> None:
    if np.all(factor == 1):
        return
    odd = max(factor.max(), 1 / factor.min()) > _SURPRISING_FACTOR
    figures = {"before": population.sum(), "after": population @ factor}
    figures |= {"least": factor.min(), "most": factor.max()}
    if odd:
        log.caution("population_scaled_far", **figures)
    else:
        log.note("population_scaled", **figures)
