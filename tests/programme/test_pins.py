from dataclasses import replace

import pandas as pd
import pytest

from lastpole import messages
from tests.programme.studies import all_lots, noticed

SMALL_LOTS = {"lots.max_connections": 1500, "lots.max_sites": 4}
OTHER_POLICIES = [
    {"lots.max_connections": 400, "lots.max_radius_km": 8},
    {"rollout.order": "cheapest_first", "rollout.years": 2},
    {"rollout.budget_per_year": 2e6, "rollout.max_years": 2},
    {"rollout.public_budget_per_year": 3e6, "short_list.weights.demand": 0},
    {"rollout.access_targets": {"2028": 1.0}},
]


def lots_and_years(programme):
    return pd.concat(
        [programme.community_money["lot_id"], programme.community_years["calendar_year"]], axis=1
    )


@pytest.fixture(scope="module")
def tendered(mixed):
    """The sites of the last lot of each kind."""
    first = mixed.programme(SMALL_LOTS)
    chosen = all_lots(first).reset_index().groupby("layer")["lot_id"].max()
    sites = lots_and_years(first)
    return sites[sites["lot_id"].isin(chosen)]


@pytest.mark.parametrize("changes", OTHER_POLICIES)
def test_pinned_lots_keep_their_numbers_sites_and_years(mixed, tendered, changes):
    found = mixed.pinned(tendered["lot_id"], tendered["calendar_year"]).programme(changes)
    sites, lots = lots_and_years(found), all_lots(found)
    pd.testing.assert_frame_equal(sites[sites["lot_id"].isin(tendered["lot_id"])], tendered)
    assert lots.index.is_unique
    assert set(lots.index[lots["pinned"]]) == set(tendered["lot_id"])
    assert lots["capex_usd"].sum() == pytest.approx(found.community_money["capex_usd"].sum())
    said = (noticed(found, "pinned") or noticed(found, "pinned_at_no_cost")).figures
    assert (said["lots"], said["sites"], said["technology_usd"]) == (3, len(tendered), 0)
    assert all("{" not in messages.for_analyst(note) for note in found.notes)


def test_the_run_says_what_the_pins_cost(mixed):
    town = mixed.technology.index[mixed.technology == "existing_grid"][0]
    choice = mixed.plan.choice.assign(override_usd=100.0)
    forced = replace(mixed, plan=replace(mixed.plan, choice=choice))
    free, late = (
        one.programme() for one in (forced, forced.pinned(lot={town: 7}, year={town: 2045}))
    )
    said = noticed(late, "pinned").figures
    assert said["technology_usd"] == 100
    assert said["later"] >= mixed.communities["new_connections"][town]
    assert said["years_usd"] < 0  # its backup is smaller by then
    assert not noticed(free, "pinned")


def test_a_site_of_another_kind_leaves_its_pinned_lot_with_a_warning(mixed):
    one_of_each = mixed.technology.drop_duplicates()
    sites = one_of_each.index[one_of_each.isin(["existing_grid", "stand_alone"])]
    found = mixed.pinned(lot=dict.fromkeys(sites, 99)).programme()
    assert found.grid_lots.set_index("lot_id")["sites"][99] == 1
    assert noticed(found, "pin_lost").figures == {"lots": [99], "sites": 1}


def test_a_year_that_is_past_or_over_the_budget_is_warned_of(mixed):
    town = mixed.technology.index[mixed.technology == "existing_grid"][0]
    found = mixed.pinned(year={town: 2001}).programme({"rollout.budget_per_year": 1e5})
    assert found.community_years["calendar_year"][town] == 2027
    assert noticed(found, "pinned_year_impossible").figures["sites"] == 1
    assert noticed(found, "pins_over_limit").figures["years"] == [2027]
