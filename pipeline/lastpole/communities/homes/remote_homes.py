"""Finds the homes whose wire costs more than a home system."""

from __future__ import annotations

import numba
import numpy as np
import pandas as pd
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.communities.prices import WirePrices
from lastpole.geometry import geo
from lastpole.geometry.delaunay import triangulate


def too_remote(homes: pd.DataFrame, wire: WirePrices, most_share: float) -> Bools:
    """Marks each home that is not worth its wire, alone or with the group of homes round it.

    `homes` has a position, a `village`, and `home_usd`: the present cost of a home system there,
    or NaN to leave the village whole. With a column `homes`, a point stands for so many.

    Each limb of a village's shortest tree is cut if it costs more than its homes save. Where that
    would take over `most_share` of them, each is allowed more until the village's core is left:
    whether to wire that at all is for the comparison of LCOEs to say.
    """
    remote = np.zeros(len(homes), dtype=bool)
    order = np.lexsort((homes["lat"], homes["lon"], homes["village"]))
    order = order[homes["home_usd"].notna().to_numpy()[order]]
    if not len(order):
        return remote
    homes = homes.iloc[order]
    village, xyz = pd.factorize(homes["village"])[0], geo.to_xyz(homes["lon"], homes["lat"])
    count = homes["homes"].to_numpy(dtype=float) if "homes" in homes else np.ones(len(homes))
    outward, parent = _shortest_trees(xyz, village)
    wire_usd = wire.present_usd(np.linalg.norm(xyz - xyz[parent], axis=1))
    saved_usd = homes["home_usd"].to_numpy() - wire.connection_usd
    usual_usd = pd.Series(wire_usd).groupby(village).transform("median").to_numpy()
    while True:
        cut = _fold(outward, parent, count * saved_usd - wire_usd)[1]
        too_many = np.bincount(village, count * cut) > most_share * np.bincount(village, count)
        if not too_many.any():
            remote[order] = cut
            return remote
        more_usd = np.maximum(np.maximum(1.25 * saved_usd, usual_usd), 1.0)
        saved_usd = np.where(too_many[village], more_usd, saved_usd)


def _shortest_trees(xyz: Floats, village: Ints) -> tuple[Ints, Ints]:
    """Joins the points of each village, which are sorted by it, by the least length of line.

    Returns the points in order outward from each tree's centre, and the point that feeds each. A
    centre feeds itself.
    """
    first = np.flatnonzero(np.diff(village, prepend=-1))
    parts = zip(first, np.split(geo.flatten(xyz), first[1:]), strict=True)
    one, other = np.concatenate([start + triangulate(xy).edges for start, xy in parts]).T
    length_m = np.linalg.norm(xyz[one] - xyz[other], axis=1) + 1  # 0 would mean no link
    ends = one.astype(np.int32), other.astype(np.int32)  # older SciPy takes no wider index
    trees = minimum_spanning_tree(coo_array((length_m, ends), shape=(len(xyz) + 1,) * 2))
    outward, parent = _hung_from(trees, first)
    beyond = _fold(outward, parent, np.ones(len(xyz)))[0]
    feeds_most = outward[2 * beyond[outward] > beyond[first][village[outward]]][::-1]
    return _hung_from(trees, feeds_most[np.unique(village[feeds_most], return_index=True)[1]])


def _hung_from(trees: csr_array, roots: Ints) -> tuple[Ints, Ints]:
    """Walks all the trees at once, from a spare last point that is tied to their `roots`."""
    spare = trees.shape[0] - 1
    ties = coo_array((np.ones(len(roots)), (np.full(len(roots), spare), roots)), shape=trees.shape)
    outward, parent = breadth_first_order(trees + ties, spare, directed=False)
    parent[roots] = roots
    return outward[1:], parent[:-1]


@numba.njit(cache=True, nogil=True)
def _fold(outward: Ints, parent: Ints, gain: Floats) -> tuple[Floats, Bools]:
    """Adds to each point's gain that of its limbs which gain, and marks the limbs that lose."""
    total, cut = gain.copy(), np.zeros(len(gain), np.bool_)
    for point in outward[::-1]:
        if parent[point] != point and total[point] > 0:
            total[parent[point]] += total[point]
    for point in outward:
        cut[point] = parent[point] != point and (total[point] < 0 or cut[parent[point]])
    return total, cut
