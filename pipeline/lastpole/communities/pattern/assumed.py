"""Splits the settlements whose homes no other layer shows: as the table says, or by assumption."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, stack
from lastpole.communities import places, tables
from lastpole.communities.pattern import parts
from lastpole.economics.options import STAND_ALONE
from lastpole.geometry import geo
from lastpole.settings.sections.communities import CommunityRules, CommunitySettings

_WIDE_KM2 = 2.0  # Up to half of this, even a thin outline is a settlement's own.
_TOUCHING = 1.6  # in cell widths: it reaches the eight neighbours
_SETTING = "communities.pattern"


def width(rows: pd.DataFrame, rules: CommunityRules) -> Floats:
    """Tells how wide each row's area is, from 0 for a tight outline to 1; NaN without an area."""
    area_km2 = rows["area_km2"].to_numpy()
    large = np.clip(2 * area_km2 / _WIDE_KM2 - 1, 0, 1)
    return large * _thinness(places.homes(rows, rules) / area_km2, rules)


def cells_core_share(cells: pd.DataFrame, width_m: float, rules: CommunityRules) -> Floats:
    """Finds the share of each coarse cell's homes that lie in villages.

    Scattered homes fill a countryside evenly, and a village stands out of it. So a cell's scattered
    homes are as many as the median of the nine cells round it holds, empty ones included.
    """
    xyz = geo.to_xyz(cells["lon"], cells["lat"])
    per_km2 = places.homes(cells, rules) / cells["area_km2"].to_numpy()
    tree = cKDTree(xyz, balanced_tree=False, compact_nodes=False)
    around = tree.query(xyz, 9, distance_upper_bound=_TOUCHING * width_m, workers=-1)[1]
    background = np.median(np.append(per_km2, 0)[around], axis=1)
    scattered = np.minimum(background, per_km2) * _thinness(background, rules)
    return 1 - scattered / np.maximum(per_km2, 1e-9)


def split(
    rows: pd.DataFrame, points_scattered: bool, first_number: int, settings: CommunitySettings
) -> pd.DataFrame:
    """Splits rows by their `core_share`, or else by `communities.pattern`.

    A row that cannot tell is a bare point, a wide area, or a place in a smoothed raster. One
    that is given as urban is compact.
    """
    rules = settings.communities
    is_cell = rows["origin"].isin([tables.CELLS]).to_numpy(dtype=bool)
    wide = np.where(is_cell, np.nan, width(rows, rules))
    is_point, rural = np.isnan(wide), 1 - rows["urban"].fillna(0).to_numpy()
    scattered = np.where(is_point, points_scattered * _village_share(rows, rules), wide) * rural
    scattered *= (1 - rules.scattered_core_share) * (rules.pattern != "compact")
    given = rows["core_share"].to_numpy()
    share = np.where(np.isnan(given), 1 - scattered, given)
    sources = pd.array(
        [None, tables.FROM_OUTLINE, tables.ASSUMED, tables.FROM_SHARE], "string[pyarrow]"
    )
    source = np.select([~np.isnan(given), wide == 0, rural > 0], [3, 1, 2])
    rows["pattern_from"] = rows["pattern_from"].fillna(pd.Series(sources.take(source), rows.index))
    if settings.distribution.connect_all:
        return rows

    # Wired homes are in the core, and each part has at least one home.
    homes = places.homes(rows, rules)
    wired = places.supplied_share(rows) * ~rows["supplied_by"].isin([STAND_ALONE]).to_numpy(bool)
    share = np.maximum(share, wired)
    share = np.where((1 - share) * homes < 0.5, 1, np.where(share * homes < 0.5, 0, share))
    area_km2, gathered_km2 = rows["area_km2"], homes / settings.distribution.homes_per_km2
    core_km2 = share * area_km2 ** (1 - wide * rural) * gathered_km2 ** (wide * rural)
    rows["area_km2"] = area_km2.where(is_point | (homes == 0), core_km2)
    if not len(at := np.flatnonzero(share < 1)):
        return rows
    cores = rows.iloc[at][["lon", "lat", "area_km2"]].assign(row=at, core=at, homes=share[at])
    both = stack([cores, cores.assign(core=parts.SCATTERED, homes=1 - share[at])])
    found, _ = parts.split(rows, both[both["homes"] > 0], first_number, rules)
    return stack([rows[share == 1], found])


def notices(communities: pd.DataFrame, smoothed: bool, rules: CommunityRules) -> list[Notice]:
    """Says where the pattern was assumed, and how many connections the other pattern would move."""
    connections = communities["new_connections"].to_numpy()
    apart = tables.is_outlying(communities)
    assumed = communities["pattern_from"].isin([tables.ASSUMED]).to_numpy(dtype=bool)
    is_split = apart | communities.index.isin(communities["parent_id"].dropna())
    coarse = communities["pattern_from"].isin([tables.FROM_CELLS]).to_numpy(dtype=bool)
    might_be = connections * _village_share(communities, rules) * (1 - rules.scattered_core_share)
    cases = [
        ("assumed_compact", assumed & ~is_split, might_be),
        ("assumed_scattered", assumed & is_split, connections * apart),
        ("coarse_cells", coarse & is_split, connections * apart),
    ]
    if smoothed:
        modelled = assumed & ~communities["supplied"].to_numpy()
        cases[0] = ("smoothed", modelled, might_be)
    return [
        notice(f"communities.{code}", connections[rows].sum(), setting=_SETTING, moved=round(moved))
        for code, rows, each in cases
        if (moved := each[rows].sum())
    ]


def _village_share(rows: pd.DataFrame, rules: CommunityRules) -> Floats:
    """Gives the share of a point's people who may be scattered: a town's are a village's worth."""
    return rules.urban_population / np.maximum(places.people(rows, rules), rules.urban_population)


def _thinness(homes_per_km2: Floats, rules: CommunityRules) -> Floats:
    """Tells how far evenly spread homes are too far apart to be neighbours, from 0 to 1."""
    ratio = np.maximum(homes_per_km2, 1e-9) / places.neighbours_per_km2(rules)
    return np.clip(0.5 - np.log2(ratio), 0, 1)
