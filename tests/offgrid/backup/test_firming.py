"""Backups for a poor grid, and interconnected mini-grids."""

import numpy as np
import pandas as pd
import pytest

from lastpole import messages
from lastpole.economics import finance
from lastpole.offgrid.backup import outages
from lastpole.offgrid.sizing import nodes
from lastpole.settings.load import load_settings, with_changes
from tests.offgrid.reference_solvers import (
    OUTAGE_PATTERNS,
    backups_at_their_own_load,
    linear_backup_case,
    linear_backup_lcoe,
)
from tests.offgrid.sites import FIRMED, NEVER_BETTER, bare, case, run_stage, using


@pytest.fixture(scope="module")
def nigeria():
    return with_changes(load_settings("NG"), FIRMED)


@pytest.mark.parametrize(("hours", "persistence"), OUTAGE_PATTERNS.values(), ids=OUTAGE_PATTERNS)
def test_sizing_is_within_three_percent_of_a_linear_programme(
    settings, monkeypatch, hours, persistence
):
    one, fifth = linear_backup_case(settings, hours, persistence), 8760 // 5
    sun = one.resources.profiles[one.resources.sites["pv_profile"].iloc[0]]
    one = one.under(np.tile(sun[2 * fifth : 3 * fifth], 5))
    rank = outages.grid_rank(one.settings.outages)[:fifth]
    monkeypatch.setattr(outages, "grid_rank", lambda _: np.tile(rank, 5))
    assert 0.995 <= one.grid_lcoe().item() / linear_backup_lcoe(one, rank < hours / 24) <= 1.03


def test_a_genset_alone_by_hand(settings):
    """A flat 100 kW, with the grid on for half the time: the genset serves 45% of the year."""
    dear = {"battery.cost_per_kwh": 1e5, "home_systems.genset_price_factor": 100}
    changed = bare(settings, NEVER_BETTER | dear)
    backup = using(2400, [1] * 24, changed, grid_hours=12.0).firmed().backup.iloc[0]
    litres = 0.45 * 8760 * 100 * (0.08145 + 0.246)
    assert (backup["supply"], backup["placement"]) == ("diesel", "central")
    assert backup["genset_kw"] == pytest.approx(100)
    assert backup["co2_t_year"] == pytest.approx(2.68 * litres / 1000, rel=0.003)
    assert backup["fuel_npc_usd"] == pytest.approx(1.2 * litres * 8.5136, rel=0.003)
    assert list(backup[["served_share", "grid_share"]]) == pytest.approx([0.95, 0.5], abs=0.001)


@pytest.mark.parametrize(
    ("changes", "tolerance"),
    [
        ({}, 0.002),
        (NEVER_BETTER, 0.002),
        ({"diesel.price_per_litre": 0.6}, 0.002),
        ({"grid.generation_cost_per_kwh": 0.2}, 0.002),
        # The grid is then as dear as stored sunshine, and the battery is still filled from it.
        ({"grid.generation_cost_per_kwh": 0.25}, 0.006),
    ],
)
def test_fewer_hours_never_make_the_grid_cheaper(nigeria, changes, tolerance):
    hours = np.linspace(0, 22.79, 40)
    changed = with_changes(nigeria, changes)
    for homes in (8, 300, 5000):
        lcoe = case([homes] * len(hours), changed, grid_hours=hours).grid_lcoe()
        assert (lcoe <= (1 + tolerance) * np.minimum.accumulate(lcoe)).all()
        assert np.abs(np.diff(np.log(lcoe))).max() < 0.15


def test_a_grid_that_is_nearly_good_enough_needs_nearly_nothing(nigeria):
    poor, nearly = case([300, 300], nigeria, grid_hours=[19, 22.79]).firmed().backup["npc_usd"]
    assert 0 < nearly < 0.01 * poor


def test_with_a_dead_grid_the_backup_costs_what_going_off_the_grid_does(nigeria):
    changes = {"mini_grid.billing_per_customer_year": 0}
    some = case([4, 100, 400, 3000], with_changes(nigeria, NEVER_BETTER | changes), grid_hours=0.0)
    backup, alone = some.firmed().backup, some.supply()
    assert list(backup["placement"].iloc[[0, -1]]) == ["household", "central"]
    assert backup["npc_usd"].iloc[0] == pytest.approx(alone.stand_alone["npc_usd"].iloc[0])
    assert (backup["grid_share"] == 0).all()
    ratio = some.grid_lcoe() / np.fmin(alone.mini_grid["lcoe"], alone.stand_alone["lcoe"])
    assert (ratio > 1).all() and (ratio.iloc[2:] < 1.08).all()


def test_a_grid_that_improves_needs_a_cheaper_backup(nigeria):
    better, never = (
        case(400, with_changes(nigeria, changes), grid_hours=6.6).firmed().backup.iloc[0]
        for changes in ({}, NEVER_BETTER)
    )
    assert better["npc_usd"] < 0.9 * never["npc_usd"]
    assert better["grid_share"] > never["grid_share"]


@pytest.mark.parametrize(
    "dearer",
    [
        {"mini_grid.site_cost": 30_000},
        {"mini_grid.staff_per_year": 6000},
        {"mini_grid.development_cost_per_kw": 900},
        {"mini_grid.overhead_per_kw_year": 150},
        {"mini_grid.installation_share": 0.8},
        {"mini_grid.reliability": 0.999},
        {"mini_grid.worst_month_reliability": 0.99},
    ],
)
def test_a_backup_bears_what_a_mini_grid_bears(nigeria, dearer):
    town = case(800, nigeria, grid_hours=6.6)
    before, after = (x.firmed().backup["npc_usd"].item() for x in (town, town.changed(dearer)))
    assert after > 1.02 * before


def test_no_fuel_is_burnt_where_it_is_ruled_out(nigeria):
    town = case(2000, nigeria, grid_hours=6.6).changed({"diesel.price_per_litre": 0.5})
    assert town.firmed().backup["co2_t_year"].item() > 0
    for ban in ({"diesel.enabled": False}, {"mini_grid.min_renewable_share": 1}):
        backup = town.changed(ban).firmed().backup.iloc[0]
        assert (backup["supply"], backup["co2_t_year"]) == ("pv_battery", 0)


@pytest.mark.parametrize("changes", [{}, {"diesel.enabled": False}])
def test_a_plant_from_the_nodes_serves_its_own_site(nigeria, changes):
    some = case(
        [60, 300, 300, 2000],
        with_changes(nigeria, changes),
        grid_hours=[4.0, 6.6, 13, 18.5],
        schools=[2, 0, 1, 3],
        clinics=[1, 0, 0, 2],
        lat=[12, 5, 9, 7],
    )
    assert backups_at_their_own_load(some).min() > 0.945


@pytest.mark.parametrize("target", [0.7, 0.99, 1])
def test_other_targets_are_met_too(nigeria, target):
    changes = NEVER_BETTER | {"mini_grid.reliability": target, "diesel.enabled": False}
    some = case([300, 300], with_changes(nigeria, changes), grid_hours=[5.0, 14])
    assert some.firmed().backup["served_share"].tolist() == pytest.approx([target] * 2, abs=1e-4)
    assert backups_at_their_own_load(some).min() > target - 0.1 * (1 - target) - 5e-4


def test_a_site_does_not_depend_on_its_company(nigeria):
    some = case([5, 900, 70], nigeria, grid_hours=[3.0, 7, 21], lat=[12, 5, 12], clinics=[1, 0, 0])
    together = some.firmed().backup
    nodes.clear_cache()
    for row in range(3):
        pd.testing.assert_frame_equal(some.take([row]).firmed().backup, together.iloc[[row]])


def test_new_connections_pay_their_share_of_the_whole_places_backup(nigeria):
    some = case(
        [1000] * 3, nigeria, grid_hours=6.6, supplied=[0, 1, 1], new_connections=[1000, 250, 0]
    )
    whole, quarter, nobody = some.firmed().backup["npc_usd"]
    assert (quarter, nobody) == (pytest.approx(whole / 4, rel=0.01), 0)


def test_an_interconnected_mini_grid_by_hand(settings):
    """The genset above, for a town that has the grid. Its energy costs $0.10/kWh."""
    prices = {"battery.cost_per_kwh": 1e5, "interconnected.loss_fraction": 0}
    prices |= {"grid.loss_fraction": 0, "grid.transmission_cost_per_kwh": 0}
    town = using(
        2400, [1] * 24, bare(settings, NEVER_BETTER | prices), grid_hours=12.0, supplied=True
    )
    found = town.firmed()
    row, kwh = found.interconnected.iloc[0], 876_000
    plant_usd = found.backup["npc_usd"].item() / finance.level_value(1, town.settings.finance)
    assert row["purchases_usd_year"] == pytest.approx(0.5 * kwh * 0.10, rel=0.002)
    assert row["outage_cost_per_kwh"] == pytest.approx(0.5 * 0.10 + 0.5 * 0.50)
    assert row["lcoe"] == pytest.approx((plant_usd + 0.05 * kwh) / (0.95 * kwh), rel=0.002)
    assert row["saving_usd_year"] == pytest.approx(0.45 * kwh * 0.50 - plant_usd, abs=300)
    assert row["tariff_per_kwh"] == pytest.approx(row["lcoe"], rel=0.03)


@pytest.fixture(scope="module")
def district(nigeria):
    """A poor and a good grid, each at a village and at a supplied town; and a supplied city."""
    columns = {"supplied": [0, 0, 1, 1, 1], "new_connections": [200, 200, 0, 50, 0]}
    hours = [6.6, 24, 6.6, 24, 6.6]
    return case([200, 200, 900, 900, 400_000], nigeria, grid_hours=hours, **columns)


def test_the_stage_lists_supplied_places_with_a_poor_grid_up_to_the_limit(district, tmp_path):
    found = run_stage(district, tmp_path)
    assert list(found.interconnected.index) == [3]
    assert found.interconnected["customers"].item() >= 900
    assert ["1 of 2 supplied" in messages.for_analyst(note) for note in found.notes] == [True]
    assert (
        list(found.backup["supply"].notna()) == list(found.backup["npc_usd"] > 0) == [1, 0, 0, 0, 0]
    )
    assert found.backup[["served_share", "grid_share"]].iloc[1].tolist() == pytest.approx([1, 1])


def test_a_grid_that_is_not_firmed_has_no_backups(district, tmp_path):
    found = run_stage(district.changed({"grid.shortfall": "costed"}), tmp_path)
    assert found.backup.isna().all(axis=None) and list(found.interconnected.index) == [3]


def test_a_grid_that_cannot_be_firmed_is_warned_of(nigeria, tmp_path):
    changed = with_changes(nigeria, NEVER_BETTER | {"diesel.enabled": False})
    found = run_stage(case(70, changed, grid_hours=0.0).under(np.zeros(8760)), tmp_path)
    assert found.backup.isna().all(axis=None)
    assert ["70 connections" in messages.for_analyst(note) for note in found.notes] == [True]
