from itertools import permutations

import hypothesis
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole.economics.options import EXISTING_GRID, GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.programme.rollout import projects
from tests.programme.plans import plan, random_plan, schedule, years


def test_a_budget_buys_the_cheapest_connections_first(settings):
    sites = [(MINI_GRID, 10, 900), (STAND_ALONE, 10, 200), (EXISTING_GRID, 10, 700)]
    found = schedule(settings, sites, budget_per_year=1000)
    assert years(found.community_years) == [2, 1, 1]
    assert found.by_year["capex_usd"].tolist() == [0, 900, 900]
    assert found.by_year["access_share"].tolist() == pytest.approx([0, 2 / 3, 1])
    assert found.by_year["mini_grid_connections"].tolist() == [0, 0, 10]


def test_a_project_dearer_than_the_budget_is_paid_for_over_several_years(settings):
    sites = [(STAND_ALONE, 10, 400), (MINI_GRID, 10, 2900), (MINI_GRID, 1, 700)]
    found = schedule(settings, sites, budget_per_year=1000)
    assert years(found.community_years) == [1, 4, 4]
    assert found.by_year["capex_usd"].tolist() == [0, 1000, 1000, 1000, 1000]


def test_what_is_left_of_a_budget_starts_the_next_project(settings):
    sites = [(MINI_GRID, 10, 600)] * 3
    whole, split = (
        schedule(settings, sites, budget_per_year=1000, split_projects=allowed).by_year
        for allowed in (False, True)
    )
    assert whole["capex_usd"].tolist() == [0, 600, 600, 600]
    assert split["capex_usd"].tolist() == [0, 1000, 800]
    assert split["new_connections"].tolist() == [0, 16, 14]


def test_a_hamlet_on_the_way_to_a_town_comes_early(settings):
    sites = [(GRID_EXTENSION, 1, 0), (GRID_EXTENSION, 99, 0), (MINI_GRID, 50, 1000)]
    found = schedule(settings, sites, [(1, 2, 100), ("grid", 1, 900)], budget_per_year=1000)
    assert years(found.community_years) == [1, 1, 2]
    assert found.by_year["mv_km"].tolist() == [0, 2, 0]


def test_a_connection_target_is_met_each_year(settings):
    found = schedule(
        settings, [(STAND_ALONE, 40, 40 + n) for n in range(6)], connections_per_year=100
    )
    assert found.by_year["new_connections"].tolist() == [0, 120, 80, 40]


def test_a_budget_holds_back_a_target(settings):
    sites = [(STAND_ALONE, 10, 100 + n) for n in range(4)]
    found = schedule(settings, sites, connections_per_year=30, budget_per_year=250)
    assert years(found.community_years) == [1, 1, 2, 2]


def test_by_default_everyone_is_connected_at_an_even_pace(settings):
    found = schedule(
        settings, [(STAND_ALONE, 10, 100 + n) for n in range(20)] + [(MINI_GRID, 0, 50)]
    )
    assert found.by_year["new_connections"].tolist() == [0] + [20] * 10
    assert years(found.community_years)[-1] == 10


def test_side_by_side_takes_mini_grids_by_rank_from_the_first_year(settings):
    sites = [(STAND_ALONE, 10, 1), (STAND_ALONE, 10, 2), (MINI_GRID, 10, 800), (MINI_GRID, 10, 900)]
    found = schedule(settings, sites, rank=[2, 1], years=2, order="side_by_side")
    assert years(found.community_years) == [1, 2, 2, 1]


def test_what_is_never_reached_has_no_year_and_is_counted(settings):
    sites = [(STAND_ALONE, 10, 10), (MINI_GRID, 1234, 1e9), (EXISTING_GRID, 0, np.nan)]
    found = schedule(settings, sites, budget_per_year=100, max_years=3)
    assert years(found.community_years) == [1, None, None]
    assert found.notes[0].connections == 1234


def test_a_plan_with_nothing_to_build_has_only_today(settings):
    found = schedule(settings, [(EXISTING_GRID, 0, np.nan)])
    assert found.by_year["year"].tolist() == [0]
    assert not found.notes


@hypothesis.settings(max_examples=50)
@given(
    st.integers(0, 10_000),
    st.sampled_from(["cheapest_first", "side_by_side", "by_lot"]),
    st.sampled_from(
        [
            {},
            {"budget_per_year": 9e4},
            {"budget_per_year": 6e5},
            {"public_budget_per_year": 6e5},
            {"connections_per_year": 150},
        ]
    ),
    st.sampled_from([{}, {"max_grid_connections_per_year": 130}, {"max_grid_mw_per_year": 0.015}]),
    st.sampled_from([{}, {"access_targets": {2028: 0.5, 2031: 0.9}}, {"max_wait_years": 3}]),
    st.booleans(),
)
def test_nothing_comes_before_what_feeds_it_and_everything_adds_up(
    settings, seed, order, pace, cap, aim, split
):
    sites, lines = random_plan(seed)
    found = schedule(
        settings,
        sites,
        lines,
        order=order,
        max_years=500,
        split_projects=split,
        **pace,
        **cap,
        **aim,
    )
    reached = dict(zip((line[1] for line in lines), years(found.line_years), strict=True))
    for (start, _, _), year in zip(lines, years(found.line_years), strict=True):
        assert year >= reached.get(start, 1)
    for community, year in enumerate(years(found.community_years), 1):
        assert year >= reached.get(str(community), 1)
    spent = found.by_year["capex_usd"]
    assert spent.sum() == pytest.approx(sum(row[2] for row in (*sites, *lines)))
    assert spent.max() <= pace.get("budget_per_year", np.inf) + 0.01
    assert found.by_year["new_connections"].sum() == sum(site[1] for site in sites)
    on_grid = found.by_year[["existing_grid_connections", "grid_extension_connections"]]
    # A budget can leave part of a household's connection paid for, which the next year finishes.
    most = cap.get("max_grid_connections_per_year", np.inf) + ("budget" in str(pace))
    assert on_grid.sum(axis=1).max() <= most
    assert found.by_year["grid_mw"].max() <= cap.get("max_grid_mw_per_year", np.inf) + 1e-9
    if wait := aim.get("max_wait_years"):
        assert found.by_year["access_with_interim_share"][: wait + 1].max() == pytest.approx(1)
    assert found.by_year["access_share"].is_monotonic_increasing
    assert found.by_year["access_share"].iloc[-1] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(8))
def test_no_other_order_connects_households_sooner(seed):
    rng = np.random.default_rng(seed)
    sites = [(GRID_EXTENSION, rng.integers(1, 99), rng.uniform(0, 99)) for _ in range(6)]
    lines = [(rng.integers(0, n) or "grid", n, rng.uniform(0, 99)) for n in range(1, 7)]
    places, planned = plan(sites, lines)
    listed = projects.list_projects(places, planned, planned.choice["capex_usd"].to_numpy())

    def wait(order):
        return listed.connections[order] @ np.cumsum(listed.capex_usd[order])

    possible = [
        list(order)
        for order in permutations(range(6))
        if all(listed.feeds_from[p] in (projects.NONE, *order[:n]) for n, p in enumerate(order))
    ]
    ours = projects.cheapest_first(listed, places["lon"].to_numpy(), places["lat"].to_numpy())
    assert wait(ours) == pytest.approx(min(map(wait, possible)))


def test_after_a_city_the_years_that_are_left_share_the_rest(settings):
    found = schedule(settings, [(EXISTING_GRID, 1000, 1), *[(STAND_ALONE, 10, 100)] * 6], years=4)
    assert found.by_year["new_connections"].tolist() == [0, 1000, 20, 20, 20]


def test_years_count_on_from_the_base_year(settings):
    sites = [(GRID_EXTENSION, 10, 1), (STAND_ALONE, 10, 200), (EXISTING_GRID, 0, np.nan)]
    found = schedule(settings, sites, [("grid", 1, 50)], years=2)
    assert years(found.community_years, "calendar_year") == [2026, 2027, None]
    assert years(found.line_years, "calendar_year") == [2026]
    assert found.by_year["calendar_year"].tolist() == [2025, 2026, 2027]


def test_by_lot_finishes_one_lot_before_it_starts_the_next(settings):
    sites, ranks, lots = [(MINI_GRID, 10, 100)] * 4, [1, 2, 3, 4], [1, 2, 2, 1]
    found = schedule(settings, sites, rank=ranks, lot=lots, years=2, order="by_lot")
    assert years(found.community_years) == [1, 2, 2, 1]


@pytest.mark.parametrize(
    "cap", [{"max_grid_connections_per_year": 25}, {"max_grid_mw_per_year": 0.0025}]
)
def test_a_cap_holds_back_the_grid_and_nothing_else(settings, cap):
    sites = [(EXISTING_GRID, 10, n) for n in range(1, 6)] + [(MINI_GRID, 99, 1e6)]
    found = schedule(settings, sites, years=1, **cap)
    assert years(found.community_years) == [1, 1, 2, 2, 3, 1]
    assert found.by_year["grid_mw"].tolist() == pytest.approx([0, 0.002, 0.002, 0.001])


def test_a_town_larger_than_the_cap_is_connected_bit_by_bit(settings):
    found = schedule(settings, [(EXISTING_GRID, 250, 500)], max_grid_connections_per_year=100)
    assert found.by_year["new_connections"].tolist() == [0, 100, 100, 50]
    assert found.by_year["capex_usd"].tolist() == pytest.approx([0, 200, 200, 100])
    assert found.by_year["access_share"].tolist() == pytest.approx([0, 0.4, 0.8, 1])
    assert years(found.community_years) == [3]


@pytest.mark.parametrize("seed", range(6))
def test_a_cap_on_connections_holds_beside_a_budget(settings, seed):
    rng = np.random.default_rng(seed)
    homes = rng.integers(1, 40, 30)
    sites = [(EXISTING_GRID, count, count * rng.uniform(50, 150)) for count in homes]
    limits = {"budget_per_year": 2500, "max_grid_connections_per_year": 25}
    found = schedule(settings, sites, order="by_lot", **limits).by_year
    assert found["new_connections"].max() == 25
    assert found["new_connections"].sum() == homes.sum()
    assert found["capex_usd"].max() == pytest.approx(2500)


@pytest.mark.parametrize("setting", ["years", "max_years", "max_wait_years"])
def test_no_number_of_years_makes_the_roll_out_endless(settings, setting):
    pace = {setting: 100_000} | ({} if setting == "years" else {"budget_per_year": 1})
    found = schedule(settings, [(STAND_ALONE, 1, 1e9)] * 300, **pace)
    assert len(found.by_year) <= 201
    assert "programme.not_reached" in [note.code for note in found.notes]


def test_a_city_is_connected_as_its_money_is_spent_beside_the_others(settings):
    sites = [(EXISTING_GRID, 600, 600), *[(EXISTING_GRID, 10, 25)] * 4]
    found = schedule(settings, sites, budget_per_year=100, order="side_by_side")
    assert years(found.community_years) == [7, 1, 1, 2, 2]
    assert found.by_year["new_connections"].tolist() == [0, 70, 70] + [100] * 5
    assert found.by_year["capex_usd"].tolist() == pytest.approx([0] + [100] * 7)


def test_a_public_budget_pays_for_what_runs_before_it_builds_more(settings):
    # Each $100 built costs $10 in every later year.
    pace = {"public_budget_per_year": 100, "split_projects": True}
    found = schedule(settings, [(STAND_ALONE, 1, 10)] * 30, **pace)
    assert found.by_year["capex_usd"].tolist() == pytest.approx([0, 100, 90, 81, 29])


def test_a_lot_that_is_begun_is_finished_within_two_years(settings):
    sites, lots = [(MINI_GRID, 10, 100)] * 12, [1] * 8 + [2] * 4
    found = schedule(settings, sites, lot=lots, order="by_lot")
    assert years(found.community_years) == [1] * 4 + [2] * 4 + [3] * 2 + [4] * 2
    assert found.notes[0].figures == {"years": 4, "asked": 10, "each": 2}


def test_a_lot_that_the_budget_draws_out_is_counted(settings):
    pace = {"order": "by_lot", "budget_per_year": 100}
    (note,) = schedule(settings, [(MINI_GRID, 10, 100)] * 4, lot=[1, 1, 1, 2], **pace).notes
    assert note.figures == {"lots": 1, "years": 2, "longest": 3}


def test_a_pinned_year_brings_its_line_forward_and_holds_back_what_it_feeds(settings):
    sites, lines = [(GRID_EXTENSION, 10, 100)] * 3, [("grid", 1, 9), (1, 2, 9), (2, 3, 9)]
    for year, expected in ((2026, [1, 1, 2]), (2030, [5, 5, 5])):
        pins = {"pinned_year": [None, year, None]}
        found = schedule(settings, sites, lines, columns=pins, years=2)
        assert years(found.community_years) == years(found.line_years) == expected


@pytest.mark.parametrize(("year", "clashing"), [(2027, []), (2030, [1])])
def test_a_place_pinned_later_than_one_that_it_feeds_is_warned_of(settings, year, clashing):
    sites, lines = [(GRID_EXTENSION, 10, 100)] * 2, [("grid", 1, 9), (1, 2, 9)]
    found = schedule(settings, sites, lines, columns={"pinned_year": [year, 2027]})
    assert years(found.line_years) == [2, 2]
    clashes = [note for note in found.notes if note.code == "programme.pins_clash"]
    assert [note.figures["sites"] for note in clashes] == clashing
