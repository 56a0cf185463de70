"""Runs the inner loop of pole placement: simulated annealing that moves and merges poles."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import njit

from lastpole.common.schema import Bools, Floats, Ints

REMOVED = -2  # The parent of a pole that is no longer needed.

_MERGE_SHARE = 0.25
_EXPONENTIAL = -np.log(np.arange(1, 4097) / 4096)  # Draws of the rise in cost that is accepted.
_INTRUSION_USD_PER_M = 100.0  # What a pole pays for standing inside a home's clearance.
_index = np.uint64  # Numba tests any other index for a minus sign, each time that it is used.


class PlacementCosts(NamedTuple):
    """The prices and limits by which a trial is judged.

    `smoothing`, from 0 to 1, spreads the price of intermediate poles evenly along a link, so that
    early rounds see a cost rise before one more pole is needed.
    """

    pole_usd: float
    service_usd_per_m: float
    max_span_m: float
    max_service_m: float
    clearance_m: float
    road_span_m: float
    road_cost_share: float
    smoothing: float


@njit(cache=True, nogil=True, error_model="numpy")
def _length_m(east: float, north: float) -> float:
    return np.sqrt(east * east + north * north)


@njit(cache=True, nogil=True, error_model="numpy")
def _link_usd(length_m: float, line_usd: float, by_road: bool, costs: PlacementCosts) -> float:
    pole_usd, smoothing, spans = costs.pole_usd, costs.smoothing, length_m / costs.max_span_m
    if spans <= 1:
        share = costs.road_cost_share if by_road and length_m <= costs.road_span_m else 1.0
        return (pole_usd + line_usd * length_m) * share
    return line_usd * length_m + pole_usd * (smoothing * spans + (1 - smoothing) * np.ceil(spans))


@njit(cache=True, nogil=True, error_model="numpy")
def _drop_usd(length_m: float, costs: PlacementCosts) -> float:
    intrusion_m = max(costs.clearance_m - length_m, 0.0)
    return costs.service_usd_per_m * length_m + _INTRUSION_USD_PER_M * intrusion_m


@njit(cache=True, nogil=True, error_model="numpy")
def anneal(
    xy: Floats,
    roadside: Bools,
    parent: Ints,
    line_usd: Floats,
    homes: Floats,
    owner: Ints,
    start: Ints,
    near: Ints,
    links: Ints,
    home_links: Ints,
    costs: PlacementCosts,
    per_pole: int,
    temperature_usd: float,
    stride_m: float,
    seed: int,
    sweeps: int,
) -> None:
    """Improves poles in place. Each trial moves a pole `kept`, and may absorb a child, `merged`.

    Their homes take the nearest pole with room. Roadside poles may merge, but neither leave the
    road nor open a gap along it. `line_usd` is the price of a metre above each pole. Children and
    homes are linked lists; removed poles stay in the lists and are skipped.
    """
    first_child, sibling, first_home, load = links[0], links[1], links[2], links[3]
    next_home, moved, target = home_links[0], home_links[1], home_links[2]
    for pole in range(len(xy)):
        if parent[pole] >= 0:
            sibling[pole], first_child[parent[pole]] = first_child[parent[pole]], pole
    for home in range(len(homes)):
        next_home[home], first_home[owner[home]] = first_home[owner[home]], home
        load[owner[home]] += 1

    # The other poles that a trial's homes may take are listed side by side, once for all of them.
    choice, choice_x, choice_y = np.empty(len(xy), np.int64), np.empty(len(xy)), np.empty(len(xy))
    merged = -1
    for _ in range(sweeps * len(xy)):
        merged = merged + 1 if merged + 1 < len(xy) else 0
        if parent[merged] == REMOVED:
            continue
        seed = seed * 6364136223846793005 + 1442695040888963407
        kind, share = ((seed >> 56) & 255) / 256, ((seed >> 48) & 255) / 255
        east, north = ((seed >> 38) & 1023) / 511.5 - 1, ((seed >> 28) & 1023) / 511.5 - 1
        allowance = temperature_usd * _EXPONENTIAL[(seed >> 16) & 4095]
        merging = kind < _MERGE_SHARE and parent[merged] >= 0
        kept = parent[merged] if merging else merged
        stride, by_road = stride_m * share * share, False
        if merging:
            share = min(max(2 * share - 0.5, 0.0), 1.0)
            stride = stride_m * share * (1 - share)
            if roadside[kept] or roadside[merged]:
                at_gone = not roadside[kept] or (roadside[merged] and share > 0.5)
                share, stride, by_road = (1.0 if at_gone else 0.0), 0.0, True
        elif roadside[kept]:
            stride, by_road = 0.0, True
        x = xy[kept, 0] + share * (xy[merged, 0] - xy[kept, 0]) + stride * east
        y = xy[kept, 1] + share * (xy[merged, 1] - xy[kept, 1]) + stride * north

        change, count, staying = 0.0, 0, 0
        for side in range(2 if merging else 1):
            pole = merged if side else kept
            old_x, old_y = xy[pole, 0], xy[pole, 1]
            other, child = parent[pole], first_child[pole]
            while other >= 0 or child >= 0:
                if other >= 0 and other != merged and parent[other] != REMOVED:
                    price = line_usd[pole if other == parent[pole] else other]
                    was_m = _length_m(xy[other, 0] - old_x, xy[other, 1] - old_y)
                    change -= _link_usd(was_m, price, roadside[pole] and roadside[other], costs)
                    if other != kept:
                        now_m = _length_m(xy[other, 0] - x, xy[other, 1] - y)
                        change += _link_usd(now_m, price, by_road and roadside[other], costs)
                        if (
                            roadside[pole]
                            and roadside[other]
                            and was_m <= costs.road_span_m < now_m
                        ):
                            change = np.inf
                other, child = child, (sibling[child] if child >= 0 else child)

            home, choices = first_home[pole], _index(0)
            if home < 0 or change == np.inf:
                continue
            for link in range(start[pole], start[pole + 1]):
                other = near[_index(link)]
                at = _index(other)
                choice[choices], choice_x[choices], choice_y[choices] = other, xy[at, 0], xy[at, 1]
                has_room = (parent[at] != REMOVED) & (load[at] < per_pole)
                choices += _index(has_room & (other != kept) & (other != merged))
            while home >= 0 and change < np.inf:
                home_x, home_y = homes[_index(home), 0], homes[_index(home), 1]
                best = kept
                best_m2 = (home_x - x) ** 2 + (home_y - y) ** 2 if staying < per_pole else np.inf
                for place in range(choices):
                    gap_m2 = (home_x - choice_x[place]) ** 2 + (home_y - choice_y[place]) ** 2
                    if gap_m2 < best_m2 and load[choice[place]] < per_pole:
                        best, best_m2 = choice[place], gap_m2
                best_m = np.sqrt(best_m2)
                change += _drop_usd(best_m, costs) if best_m <= costs.max_service_m else np.inf
                change -= _drop_usd(_length_m(home_x - old_x, home_y - old_y), costs)
                moved[count], target[count] = home, best
                load[best] += 1
                staying += best == kept
                count += 1
                home = next_home[home]

        if not change < allowance:
            for entry in range(count):
                load[target[entry]] -= 1
            continue
        xy[kept, 0], xy[kept, 1], roadside[kept] = x, y, by_road
        first_home[kept], load[kept] = -1, staying
        for entry in range(count):
            home, pole = moved[entry], target[entry]
            owner[home], next_home[home], first_home[pole] = pole, first_home[pole], home
        if merging:
            parent[merged], child = REMOVED, first_child[merged]
            while child >= 0:
                following = sibling[child]
                if parent[child] != REMOVED:
                    parent[child], sibling[child], first_child[kept] = (
                        kept,
                        first_child[kept],
                        child,
                    )
                child = following
