"""Finds the settlement row to which each patch of homes belongs."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

from lastpole.common.schema import Ints
from lastpole.communities import places
from lastpole.communities.tables import CELLS
from lastpole.geometry import geo
from lastpole.settings.sections.communities import CommunityRules

NOBODY = -1
FARTHEST_M = 10_000  # from its edge, at which a row may still have homes: two hours on foot


def claims(
    rows: pd.DataFrame,
    outlines: pd.Series,
    patches: pd.DataFrame,
    sure_m: float,
    most_share: float,
    rules: CommunityRules,
) -> Ints:
    """Returns the position of each patch's row, or NOBODY. `outlines` are by the rows' `number`.

    A row has the homes inside its outline, and those nearest to it within `sure_m` of its edge. A
    point may stand for a wide area, so a row then takes farther ones, nearest first, up to
    `most_share` of its households. It does so only if some homes lie within the match distance,
    and if that makes up the least share that counts as a match.
    """
    tree = cKDTree(geo.to_xyz(rows["lon"], rows["lat"]), balanced_tree=False, compact_nodes=False)
    gap_m, row = tree.query(geo.to_xyz(patches["lon"], patches["lat"]))
    gap_m -= places.radius_m(rows)[row]
    is_cell = rows["origin"].isin([CELLS]).to_numpy(dtype=bool)[row]
    gap_m[is_cell & (gap_m <= rules.match_distance_m)] = 0
    outlines = outlines[outlines.index.isin(rows["number"])]
    if len(outlines):
        points = shapely.STRtree(shapely.points(patches["lon"], patches["lat"]))
        around, inside = points.query(outlines.to_numpy(), predicate="contains")
        row[inside] = pd.Index(rows["number"]).get_indexer(outlines.index[around])
        gap_m[inside] = 0

    homes, expected = patches["homes"].to_numpy(), places.homes(rows, rules)
    order = np.lexsort((gap_m, row))
    so_far = pd.Series(homes[order], order).groupby(row[order]).cumsum().sort_index().to_numpy()
    has_near = np.bincount(row, gap_m <= rules.match_distance_m, len(rows)) > 0
    wanted = (so_far - homes / 2 <= most_share * expected[row]) & (gap_m <= FARTHEST_M)
    wanted = (gap_m <= sure_m) | (wanted & has_near[row] & ~is_cell)
    enough = np.bincount(row, homes * wanted, len(rows)) >= rules.match_min_share * expected
    return np.where((gap_m <= sure_m) | (wanted & enough[row]), row, NOBODY)
