"""The search against HiGHS, and HiGHS against trying everything."""

from itertools import combinations

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from lastpole.grid.search import districts
from tests.builders import communities
from tests.grid.search import optimum
from tests.grid.world import planner


def district(seed, count):
    """Hamlets over 12 km, some of them in groups, with a few that can pay far more."""
    random = np.random.default_rng(seed)
    groups = random.uniform(0, 12, (count // 3, 2))
    spots = np.abs(random.choice(groups, count) + random.normal(0, 0.7, (count, 2)))
    return planner(communities(np.full(count, 10), *spots.T), random.lognormal(0, 0.9, count))


def test_highs_agrees_with_a_spanning_tree_on_every_subset():
    search = district(seed=1, count=9)
    forest, graph = search.forest, search.graph
    usd = np.zeros((10, 10))
    node = np.repeat(np.arange(9), np.diff(graph.starts))
    usd[node, np.where(graph.arcs["parent"] < 0, 9, graph.arcs["parent"])] = graph.arcs["usd"]
    savings = [
        forest.nodes["budget"][list(sites)].sum()
        - minimum_spanning_tree(usd[np.ix_([*sites, 9], [*sites, 9])]).sum()
        for size in range(1, 10)
        for sites in combinations(range(9), size)
    ]
    assert max(savings) > 0
    assert optimum.best_saving(forest, graph) == pytest.approx(max(savings))


def test_the_search_comes_within_one_percent_of_the_proved_optimum():
    gaps = []
    for seed in range(8):
        search = district(seed, count=50)
        best = optimum.best_saving(search.forest, search.graph)
        districts.choose_lines(search.forest, search.graph)
        gaps.append(1 - optimum.saving_on_standard_lines(search.forest) / best)
    assert min(gaps) > -1e-6
    assert np.mean(gaps) <= 0.01
    assert max(gaps) <= 0.03
