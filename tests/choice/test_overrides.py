"""Forced choices: what they do to the neighbours, and what they cost."""

import hypothesis
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole.grid import grid_costs
from tests.builders import communities
from tests.grid import invariants
from tests.grid.world import DEFAULTS, grid_row, said, study

PER_KM, PRESENT_PER_KM = DEFAULTS.grid.mv_cost_per_km, grid_costs.line_usd_per_km(DEFAULTS)


def test_forcing_the_grid_costs_the_line_beyond_the_break_even_distance():
    plan = study(communities(50, 10.0, forced_technology="grid_extension"), 4).plan
    choice = plan.choice.iloc[0]
    assert (choice["technology"], choice["least_cost_technology"]) == (
        "grid_extension",
        "mini_grid",
    )
    assert choice["reason"].startswith("The grid is forced; it costs")
    assert choice["break_even_km"] == pytest.approx(4)
    assert choice["lcoe_margin"] < 0
    assert plan.overrides_npc_usd == choice["override_usd"]
    assert plan.overrides_npc_usd == pytest.approx((10 - 4) * PRESENT_PER_KM, rel=1e-3)
    assert plan.notes[-1].figures["npc_usd"] == plan.overrides_npc_usd
    assert "change the technology of 1 community" in said(plan)["choice.overrides_cost"]


def test_forcing_a_mini_grid_costs_the_saving_that_the_grid_would_bring():
    result = study(communities(50, 1.0, forced_technology="mini_grid"), 4)
    plan, mini_grid = result.plan, result.off_grid.mini_grid.iloc[0]
    assert plan.mv_lines.empty
    assert plan.choice["reason"].item().startswith("The choice of a mini-grid is forced")
    assert plan.choice["capex_usd"].item() == mini_grid["capex_usd"]
    assert plan.overrides_npc_usd == pytest.approx((4 - 1) * PRESENT_PER_KM, rel=1e-3)
    grid_usd = 50 * 300 + PER_KM
    assert plan.overrides_capex_usd == pytest.approx(mini_grid["capex_usd"] - grid_usd, rel=1e-3)


def test_a_neighbour_joins_a_forced_line_and_pays_only_for_its_own():
    villages = communities([50, 50], [10.0, 11.0], forced_technology=["grid_extension", None])
    result = study(villages, 2)
    assert result.on_grid.all()
    paid_km = result.plan.choice["line_capex_usd"] / PER_KM
    assert list(paid_km) == pytest.approx([10, 1], rel=1e-3)
    assert list(result.plan.choice["override_usd"] / PRESENT_PER_KM) == pytest.approx([8, -1], 1e-2)


def test_a_neighbour_loses_the_line_that_a_forced_village_would_have_shared():
    villages = communities([50, 50], [10.0, 11.0], forced_technology=["stand_alone", None])
    assert study(villages.assign(forced_technology=None), 6).on_grid.all()
    choice = study(villages, 6).plan.choice
    assert list(choice["technology"]) == ["stand_alone", "mini_grid"]
    assert list(choice["least_cost_technology"]) == ["grid_extension"] * 2


def test_forced_villages_share_a_line_by_their_size_even_beyond_the_reach():
    villages = communities([100, 300], 70.0, [0.0, 0.01], forced_technology="grid_extension")
    result = study(villages, 1)
    assert result.on_grid.all()
    paid = result.plan.choice["line_capex_usd"].to_numpy()
    customers = result.sites["customers"].to_numpy()
    assert paid == pytest.approx(70 * PER_KM * customers / customers.sum(), rel=2e-3)


def test_a_choice_that_cannot_be_made_is_warned_of():
    plan = study(communities(50, forced_technology="grid_extension"), 4, grid=None).plan
    assert plan.choice["technology"].item() == "mini_grid"
    assert "cannot serve 1 community" in said(plan)["choice.cannot_be_forced"]


def test_the_grid_is_forced_near_its_lines_up_to_a_cost_per_household():
    rule = {"grid.force_within_km": 5, "grid.force_up_to_usd_per_household": 1000}
    # With $300 of village network each, 100 homes can take 3.5 km of line, and 1,000 homes 35.
    villages = communities(
        [100, 100, 1000, 1000],
        [3.4, 3.6, 5.1, 1.0],
        [-45.0, -15.0, 15.0, 45.0],
        forced_technology=[None, None, None, "mini_grid"],
    )
    choice = study(villages, -0.1, rule).plan.choice
    assert list(choice["technology"]) == ["grid_extension"] + ["mini_grid"] * 3
    assert choice["capex_usd"].iloc[0] == pytest.approx(100 * 980, rel=1e-3)
    assert choice["reason"].iloc[0].startswith("The grid is forced within 5 km")


def test_pinning_what_the_plan_chose_changes_nothing_and_costs_nothing():
    random = np.random.default_rng(3)
    villages = communities(np.full(60, 80), *random.uniform(0, 25, (2, 60)))
    affords_km = random.uniform(0, 3, 60)
    free = study(villages, affords_km).plan
    pins = free.choice["technology"].where(np.arange(60) % 3 == 0)
    assert set(pins.dropna()) == {"grid_extension", "mini_grid"}
    pinned = study(villages.assign(forced_technology=pins), affords_km).plan
    assert pinned.choice["capex_usd"].equals(free.choice["capex_usd"])
    assert (pinned.overrides_npc_usd, pinned.overrides_capex_usd) == (0, 0)


def test_a_supplied_place_that_is_forced_off_the_grid_is_set_against_the_true_plan_of_least_cost():
    # Only one of the two fits in the line's headroom.
    layers = {"grid": grid_row(headroom_kw=5.0), "off_grid_lcoe": 2.0}
    changes = {"grid.substation_cost_per_kw": 500}
    villages = communities([300, 300], [0.0, 1.0], [0.0, 9.0], supplied=[True, False])
    free = study(villages, 0, changes, **layers).plan.choice
    forced = study(
        villages.assign(forced_technology=["mini_grid", None]), 0, changes, **layers
    ).plan
    assert free["reinforcement_usd"].iloc[0] > 0
    energy_kwh = free["npc_usd"] / free["lcoe"]
    by_hand = (forced.choice["lcoe"] - free["lcoe"]) * energy_kwh
    assert list(forced.choice["override_usd"]) == pytest.approx(list(by_hand))
    assert forced.choice["override_usd"].iloc[1] < 0


def test_a_study_that_forces_nothing_has_no_cost_of_overrides():
    plan = study(communities(50, 1.0), 4).plan
    assert plan.overrides_npc_usd is None
    assert plan.choice["override_usd"].isna().all()


@hypothesis.settings(max_examples=5)
@given(st.integers(0, 10**6))
def test_no_override_lowers_the_total_cost(seed):
    random = np.random.default_rng(seed)
    households = np.ceil(random.lognormal(4.5, 1, 50)).astype(int)
    wanted = [None, "grid_extension", "mini_grid", "stand_alone"]
    forced = random.choice(np.array(wanted), 50, p=[0.91, 0.03, 0.03, 0.03])
    villages = communities(households, *random.uniform(0, 25, (2, 50)))
    affords_km = households / 60 * random.uniform(-0.1, 1, 50)
    rule = {"grid.force_within_km": float(random.choice([0, 4]))}
    free = study(villages, affords_km).plan.choice["npc_usd"].sum()
    result = study(villages.assign(forced_technology=forced), affords_km, rule)
    invariants.lines_lead_to_sources(result)
    invariants.shares_add_up(result)
    choice, asked = result.plan.choice, forced.astype(bool)
    assert list(choice["technology"][asked]) == list(forced[asked])
    assert choice["npc_usd"].sum() >= free * (1 - 1e-4)
    assert (result.plan.overrides_npc_usd or 0) == pytest.approx(choice["npc_usd"].sum() - free)
