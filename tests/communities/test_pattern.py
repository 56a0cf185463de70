"""Cores and scattered homes: the same homes give the same split, whatever form they come in."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

from lastpole import messages
from lastpole.communities.pattern.from_raster import TableOfCells
from lastpole.communities.tables import is_outlying
from lastpole.settings.load import load_settings, with_changes
from tests import builders
from tests.communities.helpers import cells, form, settlements

CASES = Path(__file__).parents[1] / "cases"
SETTINGS = load_settings(
    overrides={f"communities.{kind}_household_size": 5 for kind in ("rural", "urban")}
)
RULES = SETTINGS.communities
RANDOM = np.random.default_rng(0)
# Villages of 300 and 100 homes, and 400 homesteads on the 36 km2 round them. In km.
HOMES = np.concatenate(
    [
        RANDOM.uniform(-0.3, 0.3, (300, 2)),
        RANDOM.uniform(1.8, 2.15, (100, 2)),
        RANDOM.uniform(-3, 3, (400, 2)),
    ]
)


def formed(rows, pattern="auto", **layers):
    settings = with_changes(SETTINGS, {"communities.pattern": pattern})
    numbered = form(settings, settlements=rows, pattern_notes=True, **layers)
    notes = {note.code.removeprefix("communities."): note for note in numbered.notes}
    return numbered.communities, notes


def rastered(km, homes=HOMES):
    spots, count = np.unique(np.floor(homes / km), axis=0, return_counts=True)
    return settlements(*((spots.T + 0.5) * km), population=5.0 * count, area_km2=km**2)


def raster(km=0.1, rows=None):
    return TableOfCells.of(rastered(km) if rows is None else rows, km**2, RULES)


def scattered_share(found):
    return found["households"][is_outlying(found)].sum() / found["households"].sum()


POINT = settlements(0, population=4000, name="Parish", source_id="p1", schools=2)
FORMS = {
    "buildings": (None, {"homes": builders.at_km(*HOMES.T)}),
    "point and buildings": (POINT, {"homes": builders.at_km(*HOMES.T)}),
    "point and raster": (POINT, {"population": raster()}),
    "area and raster": (POINT.assign(area_km2=36.0), {"population": raster(0.03)}),
    "fine cells": (rastered(0.1), {}),
    "coarse cells": (rastered(1.0), {}),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_finds_the_villages_among_the_homesteads(name):
    rows, layers = FORMS[name]
    found, notes = formed(rows, **layers)
    assert found["population"].sum() == pytest.approx(4000)
    assert scattered_share(found) == pytest.approx(0.49, abs=0.08)
    largest = found["households"][~is_outlying(found)].nlargest(2)
    if name == "coarse cells":  # They cut the smaller village in four.
        assert largest.iloc[0] == pytest.approx(305, rel=0.2)
    else:
        assert largest.tolist() == pytest.approx([305, 102], rel=0.1)
    assert not any(code.startswith("assumed") for code in notes)
    assert not is_outlying(found.loc[found["parent_id"].dropna()]).any()


@pytest.mark.parametrize("name", ["point and buildings", "point and raster"])
def test_the_table_keeps_its_totals_and_names(name):
    rows = POINT.assign(population=4400.0, demand_kwh_year=50_000.0, electrified_share=0.1)
    found, _ = formed(rows, **FORMS[name][1])
    totals = found[["population", "given_demand_kwh_year", "schools"]].sum()
    assert totals.tolist() == pytest.approx([4400, 50_000, 2])
    assert set(found["source_id"]) == {"p1"}
    assert {"Parish", "Parish (2)", "Parish (outlying homes)"} <= set(found["name"])
    assert found["name"][found["supplied"]].to_dict() == {1: "Parish"}
    assert found["supplied_households"].sum() == pytest.approx(found["households"].sum() / 10, 0.02)


def test_homes_belong_to_the_outline_that_holds_them_and_a_village_on_its_edge_is_whole():
    def box(west, east):
        return shapely.box(*builders.at_km(west, -3.1), *builders.at_km(east, 3.1))

    people = [5.0 * np.sum(side) for side in (HOMES[:, 0] < 0.1, HOMES[:, 0] >= 0.1)]
    rows = settlements([-2.5, 0.5], population=people, name=["West", "East"], area_km2=18.0)
    outlines = pd.Series([box(-3.1, 0.1), box(0.1, 3.1)])
    found, _ = formed(rows, population=raster(), outlines=outlines)
    largest = found.loc[found["households"][~is_outlying(found)].idxmax()]
    assert largest["merged_ids"] == "West; East"
    assert largest["households"] == pytest.approx(305, rel=0.05)


def test_a_village_on_the_edge_of_a_tile_is_whole():
    homes = HOMES[:300]  # The builders' origin is the corner of four tiles.
    found, _ = formed(rastered(0.1, homes))
    assert found["households"].tolist() == [300]


@pytest.mark.parametrize(
    "population",
    [
        raster(1.0),
        raster(0.1, settlements(*np.mgrid[-3:3:0.1, -3:3:0.1].reshape(2, -1), population=1.1)),
        raster(0.1, rastered(0.1, HOMES + 50)),
    ],
    ids=["coarse", "smoothed", "elsewhere"],
)
def test_a_raster_that_cannot_tell_leaves_the_guess_and_its_warning(population):
    found, notes = formed(POINT, population=population)
    assert found["pattern_from"].tolist() == ["assumed"]
    assert notes["assumed_compact"].connections == 800


def test_a_wide_area_is_a_core_and_scattered_homes_at_village_demand():
    table = pd.read_csv(CASES / "wide-area" / "settlements.csv")
    rows = settlements([0, 0], **table)
    found, notes = formed(rows)
    assert found["households"].tolist() == [350] * 4
    assert found["parent_id"].tolist() == [pd.NA, pd.NA, 1, 2]
    assert not found["urban_share"].any()
    assert "1,400 homes lie, so 700 are assumed scattered" in messages.says(
        notes["assumed_scattered"]
    )
    compact, notes = formed(rows, "compact")
    assert compact["households"].tolist() == [700, 700]
    assert compact["area_km2"][2] == pytest.approx(700 / SETTINGS.distribution.homes_per_km2)
    assert "up to 700 more get home systems" in messages.says(notes["assumed_compact"])


def test_a_point_is_compact_unless_the_setting_says_otherwise_and_a_town_stays_one():
    rows = settlements(
        [1, 1, 1], [1, 10, 20], population=[1000, 100_000, 1000], urban=[np.nan, np.nan, 1]
    )
    assert len(formed(rows)[0]) == 3
    found, _ = formed(rows, "scattered")
    assert found["households"].tolist() == [100, 19_500, 200, 100, 500]


@pytest.mark.parametrize("pattern", ["auto", "compact", "scattered"])
def test_an_outline_or_a_core_share_needs_no_guess(pattern):
    rows = settlements(
        [1, 1, 1], [1, 10, 20], households=[900, 700, 50], core_share=[np.nan, 0.2, 0]
    )
    found, notes = formed(rows.assign(area_km2=[2.5, np.nan, 40]), pattern)
    assert found["households"].tolist() == [900, 140, 50, 560]
    assert is_outlying(found).tolist() == [False, False, True, True]
    assert found["pattern_from"].tolist() == ["outline", *["core_share"] * 3]
    assert not notes


def test_no_step_lies_between_a_tight_outline_and_a_wide_area():
    area_km2 = np.geomspace(0.5, 20, 200)
    found, _ = formed(settlements(np.arange(200) * 5.0, households=400, area_km2=area_km2))
    cores = found[~is_outlying(found)].sort_values("lon")
    assert cores["households"].iloc[[0, -1]].tolist() == [400, 200]
    assert np.abs(np.diff(np.log(cores[["households", "area_km2"]]), axis=0)).max() < 0.12


def test_homes_with_a_wire_are_in_the_core():
    found, _ = formed(settlements(0, households=100, electrified_share=0.7, area_km2=50))
    assert found[["households", "supplied_households"]].values.tolist() == [[70, 70], [30, 0]]


def test_with_connect_all_nobody_is_left_without_a_wire():
    found, _ = formed(POINT.assign(area_km2=36.0), population=raster(), connect_all=True)
    assert found[["households", "area_km2"]].values.tolist() == [[800, 36]]


def test_a_lone_cell_is_a_village():
    found, _ = formed(cells(np.array([[200.0, 0, 0], [0, 0, 0], [0, 0, 150]])))
    assert not is_outlying(found).any()


def test_hamlets_that_were_put_at_one_centre_make_no_town():
    hamlets = settlements(np.zeros(25), population=400.0, name="Hamlet")
    wards = settlements(np.arange(25) * 0.05, population=400.0, name="Ward")
    assert [formed(rows)[0]["urban_share"].item() for rows in (hamlets, wards)] == [0, 1]
