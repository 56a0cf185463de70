"""Who is connected, by which lines, and who pays."""

from dataclasses import replace

import hypothesis
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole import demand
from lastpole.communities.tables import COMMUNITIES
from lastpole.inputs.tables import Layers
from tests.builders import communities
from tests.grid import invariants
from tests.grid.world import (
    DEFAULTS,
    box,
    exclusion,
    grid_row,
    line,
    off_grid_at,
    plan_for,
    roads,
    said,
    study,
    village_networks,
)

FEW = hypothesis.settings(max_examples=8)
SEEDS = st.integers(0, 10**6)


def countryside(seed):
    """Villages, towns and budgets of all sizes, with some layers and some tight limits."""
    random = np.random.default_rng(seed)
    count = random.integers(1, 70)
    households = np.ceil(random.lognormal(4.5, 1.6, count)).astype(int)
    east, north = np.round(random.uniform(0, 30, (2, count)), random.choice([0, 3]))
    villages = communities(households, east, north, supplied=random.random(count) < 0.04)
    affords_km = households / 60 * random.uniform(-0.1, 1, count)
    changes = {
        "grid.max_reach_km": float(random.choice([12, 50])),
        "grid.max_voltage_drop_pct": float(random.choice([1, 8])),
        "mv.swer.allowed": bool(random.integers(2)),
        "mv.shield_wire.allowed": bool(random.integers(2)),
        "grid.substation_cost_per_kw": float(random.choice([0, 150, 5000])),
        "grid.spare_share": float(random.choice([0, 0.05])),
    }
    high = grid_row(line((28, -5), (28, 40)), 132)
    layers = {"grid": pd.concat([grid_row(kv=random.choice([11, 33])), high])}
    if random.integers(2):
        layers["roads"] = roads(line((0, 3), (12, 9), (30, 10)), line((12, 9), (14, 28)))
        layers["exclusions"] = exclusion(box(8.5, 12.5, 11.5, 22.5), random.choice([np.inf, 3]))
    return villages, affords_km, changes, layers


@given(SEEDS)
def test_every_plan_keeps_the_invariants(seed):
    villages, affords_km, changes, layers = countryside(seed)
    invariants.check(study(villages, affords_km, changes, **layers))


@FEW
@given(SEEDS)
def test_row_order_changes_nothing(seed):
    villages, affords_km, changes, layers = countryside(seed)
    order = np.random.default_rng(seed).permutation(len(villages))
    first = study(villages, affords_km, changes, **layers).plan
    backward = {name: layer.iloc[::-1] for name, layer in layers.items()}
    second = study(villages.iloc[order], affords_km[order], changes, **backward).plan
    pd.testing.assert_frame_equal(first.choice, second.choice.sort_index(), check_index_type=False)
    pd.testing.assert_frame_equal(first.mv_lines, second.mv_lines)


@FEW
@given(st.integers(5, 400), st.floats(0.1, 45))
def test_at_the_break_even_distance_the_two_lcoes_are_equal(households, affords_km):
    anywhere = study(communities(households, 60.0), affords_km).plan.choice
    there = study(communities(households, anywhere["break_even_km"].item()), affords_km)
    assert there.plan.grid["lcoe"].item() == pytest.approx(anywhere["lcoe"].item(), rel=1e-3)


@FEW
@given(SEEDS)
def test_with_slack_limits_no_site_left_off_would_gain_from_its_own_line(seed):
    random = np.random.default_rng(seed)
    villages = communities(np.full(80, 5), *random.uniform(0, 25, (2, 80)))
    result = study(villages, random.lognormal(0, 1, 80), {"grid.max_reach_km": 500})
    left = result.plan.choice[~result.on_grid]
    assert (left["own_line_km"] > left["break_even_km"] * 0.995).all()
    priced = left["lcoe_grid_at_door"] + left["lcoe_grid_per_km"] * left["own_line_km"]
    assert result.plan.grid["lcoe"][~result.on_grid].to_numpy() == pytest.approx(priced.to_numpy())


def test_a_group_of_villages_connects_where_none_could_alone():
    east, north = [10.0, 10.5, 11.0, 10.5], [0.0, 0.5, 0.0, -0.5]
    assert not any(study(communities(80, *at), 4).on_grid for at in zip(east, north, strict=True))
    group = study(communities([80] * 4, east, north), 4)
    assert group.on_grid.all()
    assert "shared by 4 communities" in group.plan.choice["reason"].iloc[0]


def test_a_village_on_the_line_costs_no_line():
    plan = study(communities(50, 0.0, 7.0), 0.001).plan
    choice = plan.choice.iloc[0]
    assert (choice["technology"], choice["grid_distance_km"]) == ("grid_extension", 0)
    assert choice["lcoe"] == choice["lcoe_grid_at_door"]
    assert plan.mv_lines[["from_node", "to_node", "length_km", "capex_usd"]].values.tolist() == [
        ["grid", "1", 0, 0]
    ]


def test_a_line_is_shared_in_proportion_to_the_budgets_left_beyond_it():
    result = study(communities([50, 50], [6.0, 8.0]), [3, 8])
    paid_km = result.plan.choice["line_capex_usd"] / DEFAULTS.grid.mv_cost_per_km
    assert list(paid_km) == pytest.approx([6 * 3 / 9, 2 + 6 * 6 / 9], rel=1e-3)


def test_three_corners_meet_at_their_fermat_point():
    town = communities(500, supplied=True).set_axis([9])
    villages = communities([50, 50], 5 * np.sqrt(3), [-5.0, 5.0])
    lines = study(villages, 20, outside=town, grid=None).plan.mv_lines
    assert lines["length_km"].to_numpy() == pytest.approx([10 / np.sqrt(3)] * 3, rel=1e-3)
    assert list(lines["from_node"]) == ["grid", "J1", "J1"]


def test_a_hamlet_taps_a_passing_line_and_a_poorer_one_is_priced_from_it():
    villages = communities([900, 9, 9], [30.0, 15.0, 20.0], [0.0, 2.0, -3.0])
    result = study(villages, [40, 2.05, 0.1])
    assert list(result.on_grid) == [True, True, False]
    assert result.plan.mv_lines["length_km"].sum() < 32
    assert 3 <= result.plan.choice["own_line_km"].iloc[2] < 5
    assert result.plan.choice["grid_distance_km"].iloc[2] == pytest.approx(20, rel=1e-3)


def test_a_town_is_not_stranded_by_a_detour_through_poor_hamlets():
    angle = np.linspace(0.1, 3.0, 30)
    east, north = np.append(10 - 10 * np.cos(angle), 20), np.append(10 * np.sin(angle), 0)
    result = study(communities([5] * 30 + [900], east, north), [0.01] * 30 + [21])
    assert result.on_grid[-1]
    assert result.plan.mv_lines["length_km"].sum() < 20.2


def test_the_reach_limit_is_named():
    result = study(communities([500, 500], [9.0, 11.0]), 30, {"grid.max_reach_km": 10})
    assert list(result.on_grid) == [True, False]
    assert "the reach limit of 10 km" in result.plan.choice["reason"].iloc[1]
    assert "grid.max_reach_km" in said(result.plan)["choice.beyond_reach"]


@pytest.mark.parametrize(
    ("east", "north"),
    [([], []), ([3.0] * 6, [1.0] * 6), ([1.0, 2, 3, 4, 5, 6], [0.0] * 6)],
    ids=["nobody", "one spot", "one line"],
)
def test_degenerate_places(east, north):
    result = study(communities(np.full(len(east), 40), east, north), 1.5)
    invariants.check(result)
    assert result.on_grid.all()


def plan_with(villages, networks, off_grid_lcoe):
    load = demand.estimate(villages, None, DEFAULTS)
    off_grid = off_grid_at(np.array(off_grid_lcoe), np.ones(len(villages)), villages.index)
    off_grid = replace(off_grid, mini_grid=off_grid.mini_grid * np.nan)
    layers = Layers(grid=grid_row())
    return plan_for(villages, load, networks, off_grid, layers, COMMUNITIES.blank(), DEFAULTS)


def test_where_nothing_else_can_serve_the_grid_does_if_it_can():
    villages = communities([5, 5], [45.0, 200.0])
    plan = plan_with(villages, village_networks(villages.index, 900.0, 1000.0, 0.02), [np.nan] * 2)
    assert plan.choice["technology"].iloc[0] == "grid_extension"
    assert plan.choice["reason"].iloc[0].startswith("Only the grid")
    assert plan.choice["break_even_km"].isna().all()
    assert np.isnan(plan.choice["lcoe"].iloc[1])
    assert "1 community with 5 new" in said(plan)["choice.no_option"]


def test_outlying_homes_stand_alone_and_supplied_places_pay_no_line():
    villages = communities(
        [3, 40, 40],
        [0.0, 20.0, 30.0],
        origin=["outlying", "settlement", "settlement"],
        supplied=[False, True, True],
        new_connections=[3, 10, 0],
    )
    usd = np.array([np.nan, 3000, np.nan])
    plan = plan_with(
        villages, village_networks(villages.index, usd, usd, 0.02), [0.4, *usd[[0, 0]]]
    )
    choice = plan.choice
    assert list(choice["technology"]) == ["stand_alone", "existing_grid", "existing_grid"]
    assert "too remote" in choice["reason"].iloc[0]
    assert choice["capex_usd"].iloc[1] == 3000
    assert list(choice["lcoe"].notna()) == [True, True, False]
    assert list(choice["grid_distance_km"]) == [0, 0, 0]
    assert plan.mv_lines.empty
