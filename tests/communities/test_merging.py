"""Rows and cells that are one place become one community, whatever odd row stands beside them."""

import numpy as np
import pandas as pd
import pytest

from lastpole.settings.load import load_settings, with_changes
from tests.communities.helpers import cells, form, settlements, village

DEFAULTS = load_settings()


def formed(rows, changes=None, **layers):
    settings = with_changes(DEFAULTS, changes) if changes else DEFAULTS
    return form(settings, settlements=rows, **layers).communities.sort_values(["lon", "lat"])


def test_rows_of_one_place_add_up_and_keep_their_ids():
    rows = settlements(
        [0, 0.15, 0.3, 0.6],
        source_id=["a", "b", "c", "d"],
        name=["Ward", None, "Quarter", "Farm"],
        population=[100, 600, 300, 10],
        households=[25, np.nan, 75, 2],
        electrified_share=[1, np.nan, 0, 0],
        schools=[1, 2, np.nan, 0],
        given_grid_km=[4, 5, 3, 9],
        demand_kwh_year=[np.nan, 6000, 3000, np.nan],
        tier=[3, np.nan, np.nan, 1],
    )
    town, farm = (row for _, row in formed(rows).iterrows())
    assert (town.source_id, town.merged_ids, town["name"]) == ("b", "b; c; a", "Quarter")
    assert (town.population, town.households, town.supplied_households) == (1000, 250, 25)
    assert (town.schools, town.given_grid_km, town.tier) == (3, 3, 3)
    assert (town.given_demand_kwh_year, town.given_demand_share) == pytest.approx((9000, 0.9))
    assert farm.population == 10
    assert pd.isna(farm.merged_ids)


@pytest.mark.parametrize(
    "changes", [{"communities.merge_distance_m": 0}, {"communities.cells": "keep"}]
)
def test_merging_rows_can_be_turned_off(changes):
    assert len(formed(settlements([0, 0.02], population=100), changes)) == 2


@pytest.mark.parametrize(
    "differing",
    [
        {"region": ["Kano", "Jigawa"]},
        {"forced_technology": ["mini_grid", None]},
        {"supplied_by": ["mini_grid", "grid"]},
    ],
)
def test_rows_that_the_planner_tells_apart_stay_apart(differing):
    assert len(formed(settlements([0, 0.02], population=100, **differing))) == 2


def test_a_ribbon_of_rows_does_not_become_one_giant():
    found = formed(settlements(np.arange(100) * 0.15, population=10, name="Hamlet"))
    assert found["population"].sum() == 1000
    assert 10 < found["population"].max() <= 270  # the rows within 2 km of one


def test_passed_through_columns_survive_merging_and_mapped_homes():
    rows = settlements([0, 0.1, 5], population=[300, 100, 50])
    rows["input_wealth"] = [1.0, 5.0, np.nan]
    rows["input_security"] = pd.array([None, "poor", "good"], dtype="string[pyarrow]")
    kept = {"input_wealth": "wealth", "input_security": "security"}
    found = formed(rows, homes=village(20), kept_columns=kept)
    assert found["input_wealth"].tolist() == pytest.approx([2, np.nan, np.nan], nan_ok=True)
    assert found["input_security"].fillna("").tolist() == ["poor", "good", ""]


@pytest.mark.parametrize("odd", [0.5, 0.01, 40, np.nan])
@pytest.mark.parametrize(("seed", "side"), [(1, 3), (2, 16)])
def test_one_odd_area_changes_nothing_for_cells_far_from_it(seed, odd, side):
    rows = cells(np.random.default_rng(seed).choice([40.0, 50, 50, 900], (side, 20)))
    before = formed(rows)
    rows.loc[0, "area_km2"] = odd
    after = formed(rows)
    assert "settlement" not in set(after["origin"])
    assert after["population"].sum() == pytest.approx(before["population"].sum())
    far = [found[found["lon"] > 8.6].reset_index(drop=True) for found in (before, after)]
    pd.testing.assert_frame_equal(*far)


def test_kept_cells_are_still_cells():
    found = formed(cells(np.full((3, 3), 900.0)), {"communities.cells": "keep"})
    assert found["origin"].tolist() == ["cells"] * 9


def lattice(step_degrees, side=8, **columns):
    row, column = np.indices((side, side)).reshape(2, -1)
    rows = settlements(np.zeros(side * side), **columns)
    degrees = {"lon": 8.5 + column * step_degrees, "lat": 11 + row * step_degrees}
    return rows.assign(**{axis: values.round(6) for axis, values in degrees.items()})


@pytest.mark.parametrize("arc_seconds", [1, 3, 30])
def test_a_table_of_cells_with_no_areas_is_recognised_despite_a_stray_row(arc_seconds):
    rows = lattice(arc_seconds / 3600, population=400)
    rows.loc[0, ["lon", "lat"]] = 8.31234, 11.21234
    found = formed(rows)
    assert "settlement" not in set(found["origin"])
    assert np.sum(found["origin"] == "cells") < 20


@pytest.mark.parametrize(("step", "name"), [(0.01, None), (30 / 3600, "Village")])
def test_villages_at_round_positions_are_no_cells(step, name):
    found = formed(lattice(step, population=400, name=name))
    assert found["origin"].tolist() == ["settlement"] * 64


@pytest.mark.parametrize(("east", "north"), np.random.default_rng(0).uniform(0, 0.01, (6, 2)))
def test_a_village_of_fine_cells_is_whole_wherever_the_blocks_fall(east, north):
    rows = lattice(1 / 3600, side=36, population=3)
    from_centre = np.hypot(*(rows[axis] - rows[axis].mean() for axis in ("lon", "lat")))
    rows = rows[from_centre < 18 / 3600]  # 1.1 km across
    found = formed(rows.assign(lon=rows["lon"] + east, lat=rows["lat"] + north))
    assert found["population"].sum() == pytest.approx(3 * len(rows))
    assert found["population"].max() > 0.98 * 3 * len(rows)  # A home at the edge may stand apart.


def test_a_smoothed_raster_is_gathered_into_villages_and_the_run_says_so():
    people = np.full((24, 24), 49.0)
    people[10, 10] = 2000
    numbered = form(DEFAULTS, settlements=cells(people))
    found = numbered.communities
    assert found["population"].sum() == people.sum()
    assert found["population"].max() == 2000
    assert len(found) == pytest.approx(24**2 / 2.4**2, rel=0.25)
    assert numbered.notes[1].code == "communities.smoothed"
    assert numbered.notes[1].connections == found["new_connections"].sum()


def test_a_raster_that_shows_hamlets_is_not_gathered():
    people = np.random.default_rng(0).lognormal(2.5, 1, (24, 24)).clip(max=290)
    numbered = form(DEFAULTS, settlements=cells(people))
    assert numbered.communities["parent_id"].isna().sum() == 24**2
    assert "communities.smoothed" not in [note.code for note in numbered.notes]


@pytest.mark.parametrize("spread_km", [0, 0.05])
def test_ten_thousand_rows_at_one_centre_are_merged(spread_km):
    east, north = np.random.default_rng(0).uniform(0, spread_km, (2, 10_000))
    found = formed(settlements(east, north, population=50.0, name="Hamlet"))
    assert found["population"].tolist() == [500_000]


def test_a_border_through_a_smoothed_raster_leaves_no_line_of_hamlets():
    rows = cells(np.full((24, 24), 49.0))
    whole = formed(rows)
    cut = formed(rows.assign(region=np.where(np.arange(len(rows)) % 24 < 11, "West", "East")))
    assert len(cut) == len(whole)
    assert cut.groupby("region")["population"].sum().tolist() == [49 * 24 * 13, 49 * 24 * 11]
