"""Whole runs, at today's defaults, of the cases in which a grid can win unfairly."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

import lastpole

CASES = Path(__file__).parents[1] / "cases"
# Demand at which a line of some kilometres pays, so that only the matter in hand stops it.
HUNGRY = {"demand.kwh_per_household_year": 700, "grid.availability": 1}


def run(country, layers, out, changes=None):
    result = lastpole.screen(country, layers=layers, out=out, settings=changes, workers=1)
    return result, result.communities.set_index("name")


def copy_of(case, folder, *names):
    folder.mkdir()
    for name in names:
        (folder / name).write_bytes((CASES / case / name).read_bytes())
    return folder


def test_the_island_stays_off_the_grid(tmp_path):
    result, places = run("HT", CASES / "sea-crossing", tmp_path)
    assert (places["technology"].filter(like="Island") != "grid_extension").all()
    assert result.mv_lines["cable_km"].sum() == 0
    town = places.loc["Island town"]
    assert town["grid_distance_km"] < town["break_even_km"]  # a pole line would have paid


def test_a_village_with_a_mini_grid_feeds_nobody(tmp_path):
    layers = copy_of("existing-minigrid", tmp_path / "layers", "grid.csv")
    rows = pd.read_csv(CASES / "existing-minigrid" / "settlements.csv").drop(columns="supply")
    rows.to_csv(layers / "settlements.csv", index=False)
    result, _ = run("UG", layers, tmp_path, HUNGRY)
    assert any("far from the given grid" in n and "Solar village" in n for n in result.notes)

    rows["supplied_by"], rows["electrified"] = ["mini_grid"] + [None] * 4, [0.5] + [0] * 4
    rows.rename(columns={"electrified": "electrified_share"}).to_csv(layers / "settlements.csv")
    result, places = run("UG", layers, tmp_path, HUNGRY)
    assert result.mv_lines.empty
    assert (places["technology"] == "mini_grid").all()
    assert (places["grid_distance_km"] > 100).all()
    assert places.loc["Solar village", "lcoe"] == places.loc["Solar village", "lcoe_mini_grid"]


def test_ten_and_nine_percent_of_supply_differ_little(tmp_path):
    _, places = run("NG", CASES / "supplied-cliff", tmp_path)
    lcoes = ["lcoe_grid", "lcoe_mini_grid", "lcoe_stand_alone"]
    for pair in ["Ten percent", "Nine percent"], ["Neighbour of ten", "Neighbour of nine"]:
        ten, nine = places.loc[pair, lcoes].to_numpy()
        assert places.loc[pair, "technology"].nunique() == 1
        assert ten == pytest.approx(nine, rel=0.05)


@pytest.mark.parametrize("shortfall", ["firmed", "costed", "unserved"])
def test_a_dead_grid_wins_nothing(shortfall, tmp_path):
    dead = {"grid.availability": 0.01, "grid.shortfall": shortfall}
    _, places = run("NG", CASES / "dead-grid", tmp_path, dead)
    assert (places["technology"] != "grid_extension").all()
    assert not (places["lcoe_grid_at_door"] < places["lcoe"] * 0.99).any()
    if shortfall == "costed":
        assert (places["backup_co2_t_year"] > 0.8 * places["demand_kwh_year"] / 1000).all()


def test_fewer_hours_never_make_a_firmed_grid_cheaper(tmp_path):
    hours = [24, 22, 18, 12, 6, 2, 0.2]
    rows = {"name": hours, "lon": 8 + 0.03 * np.arange(7), "lat": 11.0, "grid_hours": hours}
    (layers := tmp_path / "layers").mkdir()
    known = {"population": 1500, "grid_km": 0, "ghi": 2100}
    pd.DataFrame(rows | known).to_csv(layers / "settlements.csv", index=False)
    _, places = run("ZM", layers, tmp_path)
    places = places.sort_values("grid_hours", ascending=False)
    assert (np.diff(places["lcoe_grid"]) > 0).all()
    assert (np.diff(places["break_even_km"]) <= 0).all()
    assert places["break_even_reliable_km"].to_numpy() == pytest.approx(
        places["break_even_km"].iloc[0], rel=0.02
    )
    assert places["backup_npc_usd"].notna().tolist() == [False] + [True] * 6


def test_towns_in_benin_are_not_fed_from_nigeria(tmp_path):
    result, places = run("BJ", CASES / "cross-border", tmp_path, HUNGRY)
    assert result.mv_lines.empty
    assert (places["grid_distance_km"] > 100).all()
    assert any("abroad" in note and "grid.lines_abroad" in note for note in result.notes)
    _, places = run("BJ", CASES / "cross-border", tmp_path, HUNGRY | {"grid.lines_abroad": True})
    assert (places["technology"] == "grid_extension").all()


def test_a_park_far_away_changes_nothing_on_180_degrees(tmp_path):
    bare = copy_of("fiji-exclusion", tmp_path / "bare", "grid.csv", "settlements.csv")
    (result, places), (_, without) = (
        run("FJ", layers, tmp_path, HUNGRY) for layers in (CASES / "fiji-exclusion", bare)
    )
    assert (places["technology"] == "grid_extension").all()
    assert np.array_equal(places["lcoe"], without["lcoe"])
    assert shapely.length(result.mv_lines["geometry"].to_numpy()).max() < 0.2


def test_new_homes_beside_a_mini_grid_extend_it_and_need_no_second_site(tmp_path):
    _, places = run("UG", CASES / "existing-plant", tmp_path)
    village = places.iloc[0]
    (layers := tmp_path / "layers").mkdir()
    alone = {"name": ["New"], "lon": 31.7, "lat": 1.2, "households": village["new_connections"]}
    pd.DataFrame(alone).to_csv(layers / "settlements.csv", index=False)
    result, others = run("UG", layers, tmp_path)
    assert village["reason"].startswith("Extending its mini-grid costs")
    saved_usd = others["mini_grid_npc_usd"].item() - village["npc_usd"]
    assert saved_usd > result.settings.mini_grid.fixed_cost
