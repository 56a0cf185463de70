"""What the programme builds, when a backup is bought, and what kept work spares."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from lastpole import messages, offgrid
from lastpole.offgrid import partitions
from lastpole.offgrid.sizing import nodes
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.load import load_settings
from tests.offgrid.sites import case, run_stage, sized_in


@pytest.fixture(scope="module")
def nigeria():
    return load_settings("NG")


def test_no_new_mini_grid_is_below_the_least_size_unless_it_is_forced(nigeria):
    columns = {
        "forced_technology": [None, None, "mini_grid", None],
        "supplied_by": [None, None, None, "mini_grid"],
    }
    some = case([45, 120, 45, 45], nigeria, **columns).changed({"mini_grid.min_customers": 100})
    for found in (some.supply(), some.changed({"distribution.connect_all": True}).supply()):
        assert list(found.mini_grid["lcoe"].notna()) == [0, 1, 1, 1]
        assert found.remarks["mini_grid_limit"].iloc[0] == "it has fewer than 100 customers"
        assert found.stand_alone["lcoe"].iloc[0] > 0


def test_extending_a_mini_grid_saves_its_site_and_staff(nigeria):
    some = case([200, 200], nigeria, supplied_by=[None, "mini_grid"])
    found = some.changed({"mini_grid.method": "rule_based"}).supply()
    new, extended = found.mini_grid.join(found.plants).to_dict("records")
    assert new["capex_usd"] - extended["capex_usd"] == pytest.approx(nigeria.mini_grid.fixed_cost)
    saved_usd = new["running_usd_first"] - extended["running_usd_first"]
    assert saved_usd == pytest.approx(nigeria.mini_grid.staff_per_year)
    billed_usd = offgrid.bill(found.plants, nigeria).groupby("community_id")["cost_usd"].sum()
    plant_usd = found.mini_grid["capex_usd"] - some.networks["network_capex_usd"]
    np.testing.assert_allclose(billed_usd, plant_usd)


def test_development_raises_the_investment_and_leaves_the_plant_alone(nigeria):
    village = case(400, nigeria, lon=8.12, lat=10.18, given_ghi_kwh_m2_year=2000.0)
    before = village.best()
    for dearer in ({"development_cost_per_kw": 1500}, {"development_cost_per_site": 40_000}):
        after = village.changed({"mini_grid": dearer}).best()
        assert after["capex_usd"] > before["capex_usd"] + 20_000
        assert after["renewable_fraction"] == pytest.approx(before["renewable_fraction"], abs=0.05)
        assert after["pv_kwp"] == pytest.approx(before["pv_kwp"], rel=0.1)


def test_small_sites_and_capped_homes_are_counted(tmp_path):
    usual = load_settings("NG", "usual_practice", {"demand.businesses_per_household": 0})
    some = case([120, 500, 10, 10], usual, tier=[np.nan, np.nan, 3, 2], grid_hours=24.0)
    technology = pd.Series(["mini_grid"] * 2 + ["stand_alone"] * 2, some.communities.index)
    found = run_stage(some, tmp_path)
    small, capped = offgrid.review(technology, some.load, found, usual)
    assert (small.figures["count"], small.figures["total"], small.connections) == (1, 2, 0)
    assert "1 mini-grid with fewer than 152 customers" in messages.says(small)
    assert "10 homes get less" in messages.says(capped)
    (unlimited,) = offgrid.review(technology, some.load, found, load_settings("NG"))
    assert unlimited.connections == 120


def test_a_backup_is_costed_for_the_hours_of_the_year_in_which_it_starts(nigeria, tmp_path):
    towns = case(
        [6000] * 3, nigeria, grid_hours=[5.6, 20, 12.8], supplied=True, new_connections=3000
    )
    found = run_stage(towns, tmp_path)
    today, halfway, late, later = (
        found.service_from(np.array([year]), np.array([0])).iloc[0] for year in (0, 5, 10, 30)
    )
    for ours, row in ((today, 0), (late, 1), (later, 1)):
        assert ours.tolist() == pytest.approx(found.service.iloc[row].tolist())
    assert late["npc_usd"] < 0.7 * today["npc_usd"]
    assert halfway["npc_usd"] == pytest.approx(found.service["npc_usd"].iloc[2], rel=0.06)

    plants = found.interconnected
    np.testing.assert_allclose(plants["planned_usd"], found.service["capex_usd"])
    np.testing.assert_allclose(plants["extra_usd"], plants["capex_usd"] / 2, rtol=0.02)


@pytest.mark.parametrize(
    ("shortfall", "served", "sold", "outage_usd_per_kwh"),
    [("firmed", 0.95, 0.95, 0), ("costed", 1, 0.5, 0.25), ("unserved", 0.5, 0.5, 0)],
)
def test_what_fills_the_outages_of_a_grid_that_is_half_on(
    nigeria, tmp_path, shortfall, served, sold, outage_usd_per_kwh
):
    grid = {"shortfall": shortfall, "target_hours_per_day": 0, "shortfall_cost_per_kwh": 0.5}
    some = case(300, nigeria, grid_hours=12.0).changed({"grid": grid})
    row = run_stage(some, tmp_path).service.iloc[0]
    kwh = some.load.kwh.sum() * some.load.growth @ 1.1 ** -np.arange(1.0, 21)
    found = [*row[["served_share", "sold_share", "grid_alone_share"]], row["outage_usd"] / kwh]
    assert found == pytest.approx([served, sold, 0.5, outage_usd_per_kwh], abs=0.002)
    assert (row["capex_usd"] > 0) == (shortfall == "firmed")


def test_a_correction_redoes_one_partition_from_the_kept_searches(nigeria, tmp_path, monkeypatch):
    monkeypatch.setattr(partitions, "_FEWEST_SITES", 2)
    places = {"lat": [12, 12, 6, 6], "grid_hours": 5.6}
    before, after = (case([200, 300, 200, homes], nigeria, **places) for homes in (300, 301))
    shifted = pd.Index([11, 12, 13, 14], name="community_id")
    after = replace(
        after,
        communities=after.communities.set_axis(shifted),
        load=replace(after.load, sites=after.load.sites.set_axis(shifted)),
        resources=replace(after.resources, sites=after.resources.sites.set_axis(shifted)),
        networks=after.networks.set_axis(shifted),
    )
    afresh = run_stage(after, tmp_path / "afresh")
    with open_workspace(tmp_path / "kept", workers=1) as work:
        sized_in(work, before)
        nodes.clear_cache()
        monkeypatch.setattr(nodes, "solve", None)
        found = sized_in(work, after)
    assert (len(work.computed), len(work.reused)) == (6, 2)
    for table in ("plants", "mini_grid", "kits", "backup", "later_service"):
        pd.testing.assert_frame_equal(getattr(found, table), getattr(afresh, table))
