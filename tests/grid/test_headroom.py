"""What a source can take, who pays for more, and when load goes elsewhere."""

import hypothesis
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.builders import communities
from tests.grid import invariants
from tests.grid.world import DEFAULTS, grid_row, line, said, study, substation

PRICED = {"grid.substation_cost_per_kw": 200, "grid.reinforcement_lines_per_mw": 0.25}
DEAR = {"grid.substation_cost_per_kw": 1e6}
PER_KM = DEFAULTS.grid.mv_cost_per_km


def checked(*arguments, **layers):
    result = study(*arguments, **layers)
    invariants.check(result)
    return result


def drawn_kw(result):
    return (result.sites["peak_kw"] / 0.97).to_numpy()


def test_load_beyond_a_given_headroom_pays_for_the_substation_by_the_kw():
    result = checked(communities(2000, 5.0), 30, PRICED, grid=substation(0, 0, headroom_kw=50))
    source, kw = result.plan.sources.iloc[0], drawn_kw(result).item()
    assert source[["kind", "headroom_kw", "headroom_basis"]].tolist() == ["substation", 50, "given"]
    assert source["added_kw"] == pytest.approx(kw, rel=1e-5)
    assert source["reinforcement_usd"] == pytest.approx(200 * (kw - 50), rel=1e-5)
    by_hand = 2000 * 300 + 5 * PER_KM + 200 * (kw - 50)
    assert result.plan.choice["capex_usd"].item() == pytest.approx(by_hand, rel=1e-4)


def test_load_within_the_headroom_is_free():
    result = checked(communities(2000, 5.0), 30, DEAR, grid=substation(0, 0, headroom_kw=5000))
    assert result.on_grid.all()
    assert result.plan.sources["reinforcement_usd"].item() == 0


def test_a_line_far_from_any_substation_has_the_headroom_that_its_voltage_drop_leaves():
    changes = {**PRICED, "grid.spare_share": 0.25, "grid.max_substation_km": 100}
    result = checked(communities(9000, 5.0), 200, changes)
    source, ohm = result.plan.sources.iloc[0], np.hypot(0.54, 0.39) * 100
    by_hand_kw = 0.25 * 0.9 * (0.08 * 0.92) * 33**2 * 1000 / ohm
    assert source["headroom_kw"] == pytest.approx(by_hand_kw)
    usd_per_kw = 200 + 0.25 * 100 * PER_KM / 1000
    beyond_kw = source["added_kw"] - by_hand_kw
    assert source["reinforcement_usd"] == pytest.approx(usd_per_kw * beyond_kw)
    assert "modelled at 1 of 1 source" in said(result.plan)["grid.headroom_modelled"]


def test_headroom_falls_with_the_distance_to_a_substation():
    def headroom_kw(km):
        grid = pd.concat([grid_row(), substation(0, km)])
        return study(communities(90, 5.0), 30, PRICED, grid=grid).plan.sources["headroom_kw"].item()

    assert headroom_kw(30) > headroom_kw(60) > headroom_kw(150) == headroom_kw(400)


def test_cutting_a_line_into_pieces_adds_no_headroom():
    towns = communities([3000] * 4, 0.5, [1.0, 3, 5, 7])
    pieces = pd.concat([grid_row(line((0, y), (0, y + 2))) for y in range(-10, 20, 2)])
    whole, cut = (checked(towns, 90, PRICED, grid=g).plan.sources for g in (grid_row(), pieces))
    assert cut["reinforcement_usd"].sum() == pytest.approx(whole["reinforcement_usd"].sum())
    assert cut["reinforcement_usd"].sum() > 0


@pytest.mark.parametrize("given_at", ["line", "substation"])
def test_feeders_share_a_headroom_and_the_one_that_saves_least_goes_without(given_at):
    villages = communities([300] * 3, 1.0, [-30.0, 0.0, 30.0])
    two_kw = 2.01 * drawn_kw(study(villages, 5))[0]
    grid = grid_row(headroom_kw=two_kw)
    if given_at == "substation":
        grid = pd.concat([grid_row(), substation(0, 45, headroom_kw=two_kw)])
    result = checked(villages, [6, 3, 5], DEAR, grid=grid)
    assert list(result.on_grid) == [True, False, True]
    assert result.plan.sources["feeders"].item() == 2
    assert result.plan.grid["lcoe"].iloc[1] > result.plan.choice["lcoe"].iloc[1]


@pytest.mark.parametrize(("changes", "fed_from_km"), [(PRICED, 4), (DEAR, 9)])
def test_load_goes_to_a_farther_source_where_that_costs_less(changes, fed_from_km):
    grid = pd.concat([substation(0, 0, headroom_kw=0), substation(13, 0, headroom_kw=900)])
    lines = checked(communities(1000, 4.0), 30, changes, grid=grid).plan.mv_lines
    assert lines["length_km"].item() == pytest.approx(fed_from_km, rel=1e-3)


def test_villages_that_must_pool_find_the_source_with_room():
    grid = pd.concat([substation(0, 0, headroom_kw=0), substation(21, 0, headroom_kw=900)])
    villages = communities([80] * 4, [9.0, 9.5, 10.0, 9.5], [0.0, 0.5, 0.0, -0.5])
    result = checked(villages, 4, DEAR, grid=grid)
    assert result.on_grid.all()
    assert result.plan.sources["headroom_kw"].item() == 900


def hamlet_and_town(supplied_homes, changes=PRICED):
    waiting = [35 - supplied_homes, 40_000]
    places = communities(
        [35, 40_000], [21.0, 22.0], supplied=[True, False], new_connections=waiting
    )
    return checked(places, 900, changes)


def test_a_hamlet_far_from_the_line_feeds_no_town_for_free():
    result = hamlet_and_town(35, {**PRICED, "grid.reinforcement_lines_per_mw": 0.01})
    source = result.plan.sources.iloc[0]
    assert source["source_community_id"] == 1
    assert source["headroom_kw"] == pytest.approx(35 * DEFAULTS.grid.headroom_kw_per_household)
    assert source["added_kw"] > 3000
    assert source["reinforcement_usd"] == pytest.approx(220 * (source["added_kw"] - 1.75))


def test_a_supplied_places_own_homes_come_first_and_pay_for_what_is_lacking():
    place = communities(1000, 30.0, supplied=True, new_connections=900)
    result = checked(place, 1, PRICED)
    lacking_kw = drawn_kw(result).item() - 100 * DEFAULTS.grid.headroom_kw_per_household
    usd = result.plan.choice["reinforcement_usd"].item()
    assert usd == pytest.approx(700 * lacking_kw)
    assert result.plan.choice["capex_usd"].item() == pytest.approx(900 * 300 + usd)
    source = result.plan.sources.iloc[0]
    assert source[["kind", "feeders", "headroom_kw"]].tolist() == ["community", 0, 5]
    assert source["added_kw"] == pytest.approx(drawn_kw(result).item())


def test_the_added_peak_and_its_power_plants_stand_apart_from_the_options():
    changes = {"grid.plant_cost_per_kw": 2000, "grid.loss_fraction": 0.2}
    result = study(communities([500, 500], [1.0, 45.0]), 5, changes)
    first, floor = result.sites.iloc[0], DEFAULTS.demand.coincidence_floor
    kw = first["customers"] * first["customer_peak_kw"] * floor / 0.97 / 0.8
    assert result.plan.added_mw == pytest.approx(kw / 1000)
    assert result.plan.power_plants_usd == pytest.approx(2000 * kw)
    assert result.plan.choice["capex_usd"].iloc[0] == pytest.approx(500 * 300 + PER_KM, rel=1e-4)


@hypothesis.settings(max_examples=5)
@given(st.integers(0, 10**6))
def test_less_headroom_never_makes_the_plan_cheaper(seed):
    random = np.random.default_rng(seed)
    households = np.ceil(random.lognormal(5, 1, 30)).astype(int)
    villages = communities(households, *random.uniform(0, 20, (2, 30)))
    affords_km, changes = households / 80, {"grid.substation_cost_per_kw": 1000}

    def total_usd(kw):
        grid = pd.concat([substation(0, 0, headroom_kw=kw), substation(20, 20, headroom_kw=kw)])
        return checked(villages, affords_km, changes, grid=grid).plan.choice["npc_usd"].sum()

    totals = np.array([total_usd(kw) for kw in (2000, 100, 0)])
    assert (np.diff(totals) > -1e-3 * totals[0]).all()
