"""A large search, cut into districts."""

import numpy as np
import pandas as pd
import pytest

from lastpole.grid.search import districts
from lastpole.runtime.workspace import open_workspace
from tests.builders import communities
from tests.grid import invariants
from tests.grid.search import optimum
from tests.grid.world import grid_row, line, planner, study

LINES = pd.concat([grid_row(line((east, -5), (east, 45))) for east in (0, 20, 40)])


@pytest.fixture(autouse=True)
def small_districts(monkeypatch):
    monkeypatch.setattr(districts, "_UNCUT_NODES", 10)
    monkeypatch.setattr(districts, "_DISTRICT_NODES", 60)
    monkeypatch.setattr(districts, "_MOST_PERTURBATIONS", 4)


def countryside(count=240):
    """Groups of hamlets between three lines; about half of them are worth connecting."""
    random = np.random.default_rng(5)
    groups = random.uniform(0, 40, (count // 6, 2))
    spots = random.choice(groups, count) + random.normal(0, 0.9, (count, 2))
    return communities(np.full(count, 10), *spots.T), random.lognormal(0, 0.7, count)


def test_districts_come_within_one_percent_of_the_whole_studys_optimum():
    search = planner(*countryside(), grid=LINES)
    best = optimum.best_saving(search.forest, search.graph)
    districts.choose_lines(search.forest, search.graph)
    assert 0.99 <= optimum.saving_on_standard_lines(search.forest) / best <= 1 + 1e-6


def test_the_workspace_searches_them_and_gives_the_same_lines(tmp_path):
    search = planner(*countryside(), grid=LINES)
    alone = search.forest.copy()
    districts.choose_lines(alone, search.graph)
    with open_workspace(tmp_path / "work", workers=1) as work:
        districts.choose_lines(search.forest, search.graph, work)
    assert work.computed.count("search_district") > 2
    assert np.array_equal(alone.lines(), search.forest.lines())


def test_districts_that_share_a_source_do_not_each_get_its_headroom():
    villages, affords_km = countryside()
    one_source = LINES.assign(name="Feeder 7", headroom_kw=40.0)
    result = study(villages, affords_km, {"grid.substation_cost_per_kw": 1e7}, grid=one_source)
    invariants.check(result)
    assert result.plan.sources["added_kw"].item() == pytest.approx(39, abs=1.01)


def test_a_slightly_dearer_line_moves_the_plan_slightly_and_one_way():
    villages, affords_km = countryside()
    plans = [study(villages, affords_km / price, grid=LINES) for price in (1, 1.005, 1.01)]
    steps = np.diff([plan.on_grid.mean() for plan in plans])
    assert 0.2 < plans[0].on_grid.mean() < 0.8
    assert ((steps <= 0.005) & (steps > -0.05)).all()


def test_a_study_in_which_nothing_pays_has_no_district():
    villages, _ = countryside()
    assert study(villages, 1e-4, grid=LINES).plan.mv_lines.empty
