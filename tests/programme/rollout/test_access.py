import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole import messages
from lastpole.economics.options import EXISTING_GRID, MINI_GRID, STAND_ALONE
from lastpole.errors import InputError
from lastpole.settings.assignments import parse_assignments
from lastpole.settings.load import load_settings, with_changes
from tests.programme.plans import paced, random_plan, schedule, years

TEN_VILLAGES = [(STAND_ALONE, 10, 100)] * 10
NO_GROWTH = {"planned_population": 50.0}
LIMITS = {
    "budget_per_year_usd": "budget_per_year",
    "grid_connections_per_year": "max_grid_connections_per_year",
    "grid_mw_per_year": "max_grid_mw_per_year",
    "public_budget_per_year_usd": "public_budget_per_year",
}


def test_supply_of_any_kind_counts_toward_access(settings):
    sites = [(MINI_GRID, 30, np.nan), (STAND_ALONE, 20, 100), (EXISTING_GRID, 50, 500)]
    columns = {"new_connections": [0, 10, 10], "supplied_households": [30, 10, 40]}
    found = schedule(settings, sites, columns=columns, years=2)
    assert found.by_year["access_share"].tolist() == pytest.approx([0.8, 0.9, 1])


def test_growth_lowers_access_until_the_new_households_are_connected(settings):
    # 500 people double twice. The first place has supply today; the second is served in year 1.
    columns = {
        "population": 500.0,
        "planned_population": 2000.0,
        "added_households": 300,
        "supplied_households": [100, 0],
        "new_connections": [300, 400],
    }
    sites = [(EXISTING_GRID, 400, 900), (MINI_GRID, 400, 100)]
    found = schedule(settings, sites, columns=columns, target_year=2027, budget_per_year=900)
    assert found.by_year["access_share"].tolist() == pytest.approx([0.5, 1500 / 2000, 1])


def test_the_pace_runs_straight_to_each_target_and_is_kept_after_the_last(settings):
    targets = {2027: 0.2, 2029: 0.8}
    found = schedule(
        settings, TEN_VILLAGES, access_targets=targets, target_year=2029, columns=NO_GROWTH
    )
    assert found.by_year["access_share"].tolist() == pytest.approx([0, 0.1, 0.2, 0.5, 0.8, 1])
    assert found.access_targets["missed_people"].tolist() == [0, 0]
    assert found.access_targets["remedy"].isna().all()
    assert not found.notes


def test_a_target_that_ignores_growth_is_warned_of(settings):
    (note,) = schedule(settings, TEN_VILLAGES, access_targets={2030: 0.9}).notes
    assert "Set timeline.target_year to 2030" in messages.for_analyst(note)


def test_a_budget_is_spent_early_where_a_steady_pace_would_miss_the_target(settings):
    sites = [(STAND_ALONE, 10, usd) for usd in (10, 10, 80, 100)]
    found = schedule(settings, sites, access_targets={2027: 1.0}, budget_per_year=100)
    assert years(found.community_years) == [1, 1, 1, 2]
    assert found.access_targets["missed_people"].tolist() == [0]


def test_a_missed_target_says_by_how_much_and_what_it_takes(settings):
    found = schedule(settings, TEN_VILLAGES, access_targets={2028: 0.9}, budget_per_year=200)
    target = found.access_targets.iloc[0]
    assert target[["access_share", "missed_people"]].tolist() == pytest.approx([0.6, 150])
    assert target["budget_per_year_usd"] == 300
    assert target["remedy"] == "Meeting it would take $300 a year (rollout.budget_per_year = 300)."
    assert found.notes[0].figures["people"] == 150
    assert "rollout.budget_per_year = 300" in messages.for_analyst(found.notes[0])


def test_only_the_limit_that_binds_is_raised(settings):
    sites = [(EXISTING_GRID, 10, 100)] * 10
    limits = {"budget_per_year": 1e6, "max_grid_connections_per_year": 20}
    target = schedule(settings, sites, access_targets={2027: 1.0}, **limits).access_targets.iloc[0]
    assert target["remedy"] == (
        "Meeting it would take 50 grid connections a year "
        "(rollout.max_grid_connections_per_year = 50)."
    )


def test_another_order_is_offered_where_it_is_enough(settings):
    sites = [(MINI_GRID, 10, 1000), (STAND_ALONE, 10, 50), (STAND_ALONE, 10, 50)]
    pace = {"access_targets": {2026: 0.6}, "budget_per_year": 100, "order": "side_by_side"}
    assert "cheapest_first" in schedule(settings, sites, **pace).access_targets["remedy"][0]


def test_no_budget_reaches_those_whom_no_option_serves(settings):
    sites = [(STAND_ALONE, 90, 100), (STAND_ALONE, 10, np.nan)]
    target = schedule(settings, sites, access_targets={2026: 1.0}).access_targets.iloc[0]
    assert target["missed_people"] == 50
    assert target["remedy"].startswith("The whole plan falls 50 people short")


def test_a_target_that_is_met_today_holds_nothing_back(settings):
    sites = [(EXISTING_GRID, 900, np.nan), *TEN_VILLAGES]
    columns = {"new_connections": [0] + [10] * 10}
    found = schedule(settings, sites, columns=columns, access_targets={2030: 0.5})
    assert found.by_year["new_connections"].tolist() == [0] + [10] * 10


@given(
    st.integers(0, 10_000),
    st.sampled_from(["cheapest_first", "side_by_side", "by_lot"]),
    st.sampled_from([0.6, 0.9, 1.0]),
    st.sets(st.sampled_from(list(LIMITS.values())), min_size=1),
    st.booleans(),
)
def test_the_remedy_meets_the_target(settings, seed, order, share, chosen, split):
    tight = dict(zip(LIMITS.values(), (2e5, 150, 0.02, 4e5), strict=True))
    pace = {"order": order, "access_targets": {2029: share}, "split_projects": split}
    pace |= {name: tight[name] for name in chosen}
    before = schedule(settings, *random_plan(seed), **pace)
    target = before.access_targets.iloc[0]
    assert target["access_share"] == pytest.approx(before.by_year["access_share"][:5].max())
    raised = {LIMITS[name]: value for name, value in target[list(LIMITS)].dropna().items()}
    assert bool(raised) == (target["missed_people"] > 0)
    after = schedule(settings, *random_plan(seed), **pace | raised)
    assert after.by_year["access_share"][:5].max() >= share - 1e-9


def test_targets_are_set_by_year_and_must_lie_ahead(settings):
    typed = parse_assignments(["rollout.access_targets.2040=0.9"])
    assert load_settings(overrides=typed).rollout.target_shares == {2040: 0.9}
    with pytest.raises(InputError, match="runs from 2026 to 2075"):
        paced(settings, access_targets={2025: 0.9})
    with pytest.raises(InputError, match=r"write 0\.9 for 90%"):
        paced(settings, access_targets={2030: 90})


def test_those_who_are_reached_join_over_the_years_and_some_never_do(settings):
    halves = with_changes(settings, {"uptake.joining_share_per_year": 0.5})
    found = schedule(halves, TEN_VILLAGES[:2], years=2).by_year
    assert found["access_share"].tolist() == [0, 0.5, 1]
    assert found["will_connect_share"].tolist() == pytest.approx([0, 0.4, 0.8])
    assert found["connected_share"].tolist() == pytest.approx([0, 0.2, 0.3 + 0.2], abs=1e-5)
