"""Finds the homes whose wire costs more than a home system."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.distribution import costs
from lastpole.distribution.routing import candidates, trees
from lastpole.distribution.rules import DesignRules, LineConstruction
from lastpole.distribution.villages import needs_routing, villages
from lastpole.settings.sections.distribution import DistributionSettings


def too_remote(
    communities: pd.DataFrame,
    homes: pd.DataFrame,
    home_usd: pd.Series,
    settings: DistributionSettings,
) -> Bools:
    """Marks each home that is not worth its wire, alone or with the group of homes round it.

    `home_usd` is the lifetime cost of one home system in each community.
    """
    remote = np.zeros(len(homes), dtype=bool)
    if settings.distribution.connect_all:
        return remote
    rules = DesignRules(settings)
    connection_usd = costs.present_usd(costs.connections(1, rules, tapped=True), rules)
    worth_usd = home_usd.reindex(communities.index).to_numpy(dtype=float) - connection_usd
    for village in villages(
        communities, homes, needs_routing(communities) & np.isfinite(worth_usd)
    ):
        remote[village.home_rows] = _prune(village.xy, worth_usd[village.row], rules)
    return remote


def _prune(xy: Floats, worth_usd: float, rules: DesignRules) -> Bools:
    """Cuts from the homes' shortest tree each limb that costs more than its homes can pay.

    Where that would take too many, each home is allowed more until the village's core is left:
    whether to wire that at all is for the comparison of LCOEs to say.
    """
    lines = candidates.between_neighbours(xy)
    tree = lines.spanning_tree(lines.length_m, np.array([0]))
    tree = trees.rerooted(tree, trees.centres(tree, np.ones(len(xy))))
    gap_m = trees.distance_m(xy[tree.point], xy[tree.point[np.maximum(tree.parent, 0)]])
    wire_usd = np.min(
        [_wire_usd(gap_m, construction) for construction in rules.constructions], axis=0
    )
    wire_usd *= rules.line_factor
    while True:
        cut = _not_worth_wiring(tree.parent, worth_usd - wire_usd)
        if cut.mean() <= rules.settings.max_remote_share:
            return cut[tree.node]
        worth_usd = max(worth_usd * 1.25, float(np.median(wire_usd)), 1.0)


def _wire_usd(gap_m: Floats, construction: LineConstruction) -> Floats:
    """Prices a drop from the neighbour's pole, and a pole line as far as a drop cannot reach."""
    line_m = np.maximum(gap_m - construction.service_m, 0)
    poles_usd = (line_m > 0) * construction.spans(line_m) * construction.pole_usd
    return (
        poles_usd
        + line_m * construction.line_usd_per_m
        + (gap_m - line_m) * construction.service_usd_per_m
    )


def _not_worth_wiring(parent: Ints, gain_usd: Floats) -> Bools:
    above, total = parent.tolist(), gain_usd.tolist()
    for node in range(len(above) - 1, 0, -1):
        if total[node] > 0:
            total[above[node]] += total[node]
    return trees.sum_from_root(parent, (np.array(total) < 0) & (parent >= 0)) > 0
