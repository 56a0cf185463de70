"""Where a feeder may start, and with what equipment."""

import numpy as np
import pandas as pd
import pytest

from tests.builders import communities
from tests.grid import invariants
from tests.grid.world import DEFAULTS, grid_row, line, said, study, substation

MV = DEFAULTS.mv
HIGH = grid_row(kv=132)


def test_with_no_grid_information_the_option_is_unavailable():
    plan = study(communities(100), 5, grid=None).plan
    assert plan.grid.isna().all(axis=None)
    assert plan.choice["grid_distance_km"].isna().all()
    assert "unavailable" in plan.choice["reason"].item()
    assert "choice.no_grid" in said(plan)


def test_a_supplied_town_outside_the_region_feeds_it_but_is_not_in_the_result():
    town = communities(900, 44.0, supplied=True).set_axis([77])
    plan = study(communities(100, 40.0), 5, outside=town).plan
    first = plan.mv_lines.iloc[0]
    assert list(plan.choice.index) == [1]
    assert first[["from_node", "source", "source_community_id"]].tolist() == [
        "grid",
        "community",
        77,
    ]
    assert first["length_km"] == pytest.approx(4, rel=1e-3)


def test_a_given_distance_makes_a_first_line_with_no_geometry():
    villages = communities([90, 90], [0.0, 1.0], given_grid_km=[7.0, 8.0])
    result = study(villages, 5, grid=None)
    invariants.check(result)
    lines = result.plan.mv_lines
    assert list(lines["length_km"]) == pytest.approx([7, 1], rel=1e-3)
    assert list(lines["geometry"].isna()) == [True, False]
    assert list(result.plan.choice["grid_distance_km"]) == [7, 8]


def test_the_nearer_of_a_given_distance_and_a_mapped_line_holds():
    villages = communities([90] * 3, 12.0, [-40.0, 0.0, 40.0], given_grid_km=[1.0, 30.0, 11.95])
    plan = study(villages, 15).plan
    assert list(plan.choice["grid_distance_km"]) == pytest.approx([1, 12, 11.95], rel=1e-3)
    assert list(plan.mv_lines["source"]) == ["given", "line", "line"]


@pytest.mark.parametrize("mapped", [True, False])
def test_planned_lines_count_only_in_their_scenario(mapped):
    village = communities(90, 30.0, given_grid_km=30.0, given_planned_grid_km=2.0)
    planned = grid_row(line((28, -9), (28, 9)), planned=True)
    grid = pd.concat([grid_row(), planned]) if mapped else None
    assert not study(village, 5, grid=grid).on_grid.any()
    plan = study(village, 5, {"grid.planned_lines": True}, grid=grid).plan
    assert plan.mv_lines["source"].item() == "planned_line"
    assert plan.mv_lines["length_km"].item() == pytest.approx(2, rel=1e-3)
    assert plan.choice["grid_distance_km"].item() == pytest.approx(30, rel=1e-3)


def test_a_high_voltage_line_overhead_is_no_free_connection():
    plan = study(communities(90), 5, grid=HIGH).plan
    assert plan.choice["technology"].item() == "mini_grid"
    assert plan.choice["grid_distance_km"].isna().all()
    assert plan.grid["capex_usd"].item() > MV.station_service_transformer.fixed_usd


def test_a_station_service_transformer_serves_a_small_town_under_the_line():
    plan = study(communities(900, 1.0), 25, grid=HIGH).plan
    tap, first = plan.taps.iloc[0], plan.mv_lines.iloc[0]
    price = MV.station_service_transformer
    assert tap["kind"] == first["tap"] == "station_service_transformer"
    assert tap["capex_usd"] == pytest.approx(
        price.fixed_usd + price.usd_per_kva * first["peak_kva"]
    )
    line_usd = first["capex_usd"] - tap["capex_usd"]
    assert line_usd == pytest.approx(DEFAULTS.grid.mv_cost_per_km, rel=1e-3)
    off = {"mv.station_service_transformer.allowed": False}
    assert not study(communities(900, 1.0), 25, off, grid=HIGH).on_grid.any()


def test_a_station_service_transformer_takes_only_what_it_can_carry():
    group = communities([900] * 5, [1.0, 1.3, 1.6, 1.9, 2.2])
    result = study(group, 12, grid=HIGH)
    invariants.check(result)
    firsts = result.plan.mv_lines.dropna(subset="tap")
    assert len(firsts)
    assert (firsts["peak_kva"] <= MV.station_service_transformer.max_kva).all()


def test_a_district_pays_for_a_substation_that_no_town_could():
    towns = communities([4000] * 12, [2.0, 4, 6] * 4, sorted([0.0, 2, 4, 6] * 3))
    assert not study(towns.iloc[:3], 20, grid=HIGH).on_grid.any()
    district = study(towns, 20, grid=HIGH)
    invariants.check(district)
    assert district.on_grid.all()
    assert list(district.plan.taps["kind"]) == ["substation"]


@pytest.mark.parametrize("kv", [132, np.nan])
def test_a_small_tap_needs_a_line_whose_voltage_is_known(kv):
    result = study(communities(100, 1.0), 60, grid=grid_row(kv=132).assign(voltage_kv=kv))
    assert list(result.plan.taps["kind"]) == (["station_service_transformer"] if kv > 0 else [])
    assert ("grid.unknown_voltage" in said(result.plan)) == np.isnan(kv)


def test_the_shield_wire_serves_a_town_far_along_the_line_but_not_too_far():
    grid = pd.concat([grid_row(line((0, -200), (0, 200)), 132), substation(0.0, 0.0)])
    allowed = {"mv.shield_wire.allowed": True}
    assert not study(communities(4000, 1.0, 60.0), 25, grid=grid).on_grid.any()
    plan = study(communities(4000, 1.0, 60.0), 25, allowed, grid=grid).plan
    wire, first = MV.shield_wire, plan.mv_lines.iloc[0]
    by_hand = wire.fixed_usd + 60 * wire.usd_per_km + wire.usd_per_kva * first["peak_kva"]
    assert plan.taps[["kind", "capex_usd"]].values.tolist() == [
        ["shield_wire", pytest.approx(by_hand, rel=1e-3)]
    ]
    assert first["voltage_drop_pct"] > 1
    assert not study(communities(4000, 1.0, 120.0), 40, allowed, grid=grid).on_grid.any()
