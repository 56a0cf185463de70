"""Districts cut from a national plan, against HiGHS's proved optimum.

`python -m benchmarks.extension_optimum [key=value ...]`

All Nigeria is planned once. A district is the 50 to 300 sites nearest to a random one, with the
waypoints among them and the whole of every feeder that enters. HiGHS chooses from the same
candidate lines, at the price of the standard line. It knows no limits, losses or junctions, so taps
and reinforcement are off and the reach is slack.
"""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from benchmarks import extension_data
from lastpole.grid.planner import Planner
from lastpole.grid.search import districts
from lastpole.grid.search.forest import FeederForest
from lastpole.settings.assignments import parse_assignments
from lastpole.settings.load import load_settings
from tests.grid.search import optimum

DISTRICTS, DRAWS, SEED = 24, 400, 18
MOST_NODES, ROUNDS = 500, 60
LIKE_FOR_LIKE = {
    "grid.max_reach_km": 500,
    "grid.substation_cost_per_kw": 0,
    "grid.reinforcement_lines_per_mw": 0,
    "mv.station_service_transformer.allowed": False,
    "mv.substation.allowed": False,
}


def cut(plan: FeederForest, seed: int) -> Iterator[np.ndarray]:
    """The nodes of random districts."""
    random, sites = np.random.default_rng(seed), np.flatnonzero(plan.nodes["customers"] > 0)
    feeder = np.zeros(len(plan.nodes), dtype=int)
    feeder[plan.tree.node] = np.cumsum(plan.tree.above < 0)
    near_sites, near_nodes = cKDTree(plan.xyz[sites]), cKDTree(plan.xyz)
    for centre in plan.xyz[random.choice(sites, DRAWS)]:
        radius_m = near_sites.query(centre, random.integers(50, 301))[0][-1]
        nodes = np.array(near_nodes.query_ball_point(centre, radius_m))
        yield np.union1d(nodes, np.flatnonzero(np.isin(feeder, feeder[nodes]) & plan.built))


def compare(planner: Planner, seed: int = SEED, wanted: int = DISTRICTS) -> None:
    plan, began = planner.forest.copy(), time.process_time()
    districts.choose_lines(plan, planner.graph)
    print(f"{len(plan.nodes):,} nodes searched in {time.process_time() - began:.1f} CPU s")
    saving_usd = (plan.nodes["budget"] - plan.nodes["usd"]) * plan.built
    results, left_out = [], Counter()
    print("nodes  optimum ($)     gap")
    for nodes in cut(plan, seed):
        if len(nodes) > MOST_NODES:
            left_out["too large to prove"] += 1
            continue
        best = optimum.best_saving(*districts.extract(planner.forest, planner.graph, nodes), ROUNDS)
        if best is None or best < 1:
            left_out["no proof" if best is None else "nothing pays"] += 1
            continue
        results.append((best, 1 - saving_usd[nodes].sum() / best))
        print(f"{len(nodes):5} {best:12,.0f} {results[-1][1]:7.2%}", flush=True)
        if len(results) == wanted:
            break
    best, gaps = np.transpose(results)
    print(f"{len(results)} districts; left out: {dict(left_out)}. Targets: mean 1%, worst 3%.")
    total = np.average(gaps, weights=best)
    print(f"Gap: mean {gaps.mean():.2%}, worst {gaps.max():.2%}, in total {total:.2%}")


if __name__ == "__main__":
    chosen = load_settings("NG", None, LIKE_FOR_LIKE | parse_assignments(sys.argv[1:]))
    compare(extension_data.planner(extension_data.run(extension_data.read(chosen), chosen)))
