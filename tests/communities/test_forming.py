import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from lastpole import InputError
from lastpole.communities.homes import outlying
from lastpole.communities.tables import HOMES
from lastpole.inputs.tables import BOUNDARIES, ROADS
from lastpole.settings.load import with_changes
from tests import builders
from tests.communities.helpers import cells, facilities, form, settlements, village


def test_households_follow_from_people_and_people_from_households(settings):
    rows = settlements(
        [0, 5, 10, 15], population=[500, np.nan, 9000, 1], households=[np.nan, 30, np.nan, np.nan]
    )
    numbered = form(settings, settlements=rows)
    found = numbered.communities.sort_values("lon")
    assert found["households"].tolist() == [100, 30, 2000, 1]
    assert found["population"].tolist() == [500, 150, 9000, 1]
    assert found["urban"].tolist() == [False, False, True, False]
    assert numbered.notes[0].figures == {"places": 1}


def test_a_supplied_place_connects_only_its_remaining_households(settings):
    rows = settlements([0, 5, 10], population=500, electrified_share=[0.7, 0.02, np.nan])
    found = form(settings, settlements=rows).communities.sort_values("lon")
    assert found["supplied"].tolist() == [True, False, False]
    assert found["new_connections"].tolist() == [30, 100, 100]


def test_touching_dense_cells_merge_and_thin_ones_do_not(settings):
    people = np.full((5, 8), 20.0)
    people[1, 1:3], people[3, 6] = [900, 300], 400
    found = form(settings, settlements=cells(people)).communities
    assert len(found) == 39
    town = found.loc[found["population"].idxmax()]
    assert (town.population, town.area_km2, town.households) == (1200, 2, 240)
    assert builders.PLANE.to_metres(town.lon, town.lat) == pytest.approx([1250, 1000], abs=1)


def test_a_dense_countryside_does_not_chain_into_one_giant(settings):
    found = form(settings, settlements=cells(np.full((30, 30), 500.0))).communities
    assert 1 < found["area_km2"].max() <= 13  # the cells within 2 km of one cell


def test_cells_with_and_without_supply_stay_apart(settings):
    rows = cells([[900, 900, 900, 900]], electrified_share=[0.6, 0.8, 0, 0])
    found = form(settings, settlements=rows).communities.sort_values("lon")
    assert found["new_connections"].tolist() == [108, 360]


def test_rows_are_kept_when_asked_or_when_they_are_no_cells(settings):
    rows = cells(np.full((3, 3), 900.0))
    keep = with_changes(settings, {"communities.cells": "keep"})
    assert len(form(keep, settlements=rows).communities) == 9
    assert len(form(settings, settlements=rows.assign(area_km2=np.nan)).communities) == 9


@given(seed=st.integers(0, 10_000))
def test_nobody_is_lost_and_row_order_changes_nothing(settings, seed):
    random = np.random.default_rng(seed)
    rows = cells(random.choice([10.0, 400, 400, 2000], (6, 6)))
    found = form(settings, settlements=rows).communities
    assert found["population"].sum() == rows["population"].sum()
    shuffled = rows.sample(frac=1, random_state=seed)
    pd.testing.assert_frame_equal(form(settings, settlements=shuffled).communities, found)


def test_mapped_homes_become_a_settlement_s_households_and_its_population_stands(settings):
    rows = settlements([0, 10, 20], population=[140, 5000, 80], name=["A", "B", "C"])
    numbered = form(settings, np.hstack([village(0.3), village(10), village(40)]), settlements=rows)
    found = numbered.communities.sort_values("lon")
    assert found["mapped"].tolist() == [True, False, False, True]
    assert found["households"].tolist() == [25, 1111, 16, 25]
    assert found["population"].tolist() == [140, 5000, 80, 125]
    assert sorted(numbered.community_of) == sorted(found.index[[0, 1, 3]])
    assert [(note.code, note.connections) for note in numbered.notes] == [
        ("communities.few_homes", 0),
        ("communities.unmatched_homes", 25),
    ]


def test_a_home_on_a_settlement_s_outskirts_adds_no_people(settings):
    homes = np.hstack([village(0.8), village(1.6, side=1)])
    found = form(settings, homes, settlements=settlements(0, population=140)).communities
    assert found["population"].sum() == pytest.approx(140)
    assert found["households"].tolist() == [25, 1]
    assert found["parent_id"].tolist() == [pd.NA, 1]


def test_settlements_inside_one_cluster_are_not_counted_twice(settings):
    rows = settlements([3.0, 3.1], population=[200, 300], name=["Small", "Large"])
    found = form(settings, village(3.05, side=10), settlements=rows).communities
    assert found[["name", "population", "households"]].values.tolist() == [["Large", 500, 100]]


def test_a_merged_settlement_of_unknown_supply_has_none(settings):
    rows = settlements([3.0, 3.1], population=[20, 480], electrified_share=[1, np.nan])
    found = form(settings, village(3.05, side=10), settlements=rows).communities
    assert found[["supplied", "new_connections"]].values.tolist() == [[False, 100]]


def test_a_place_sized_as_urban_stays_urban(settings):
    found = form(settings, settlements=settlements(0, households=1000)).communities
    assert found[["population", "urban"]].values.tolist() == [[4500, True]]


def test_outliers_stand_apart_unless_everyone_is_to_be_wired(settings):
    homes = np.hstack([village(1), village(9, side=1)])
    assert set(form(settings, homes).communities["origin"]) == {"cluster", "outlying"}
    assert set(form(settings, homes, connect_all=True).communities["origin"]) == {"cluster"}


def test_facilities_and_roads_attach_to_the_nearest_place(settings):
    kinds = ["school", "school", "clinic", "clinic"]
    road = shapely.LineString(np.transpose(builders.at_km(np.array([-5, 5]), 2)))
    numbered = form(
        settings,
        settlements=settlements([0, 10], population=100),
        facilities=facilities([0.2, 0.3, 9, 5], kind=kinds),
        roads=ROADS.frame({**ROADS.blank([0]), "geometry": [road]}),
    )
    found = numbered.communities.sort_values("lon")
    assert found[["schools", "clinics"]].values.tolist() == [[2, 0], [0, 1]]
    assert found["road_distance_km"].tolist() == pytest.approx([2, 29**0.5], rel=1e-3)
    assert len(numbered.notes) == 1  # the clinic between them


@pytest.fixture
def two_states():
    shapes = [shapely.box(8, 10, 8.6, 12), shapely.box(8.6, 10, 9, 12)]
    return {
        "boundaries": BOUNDARIES.frame(
            {**BOUNDARIES.blank([0, 1]), "name": ["Ọ̀yọ́ State", "Kano"], "geometry": shapes}
        ),
        "settlements": settlements(
            [0, 20, 30, 60, 200], population=100, electrified_share=[0, 1, 0, 0, 0]
        ),
    }


def test_regions_come_from_boundaries_with_some_slack(settings, two_states):
    regions = form(settings, **two_states).communities.sort_values("lon")["region"]
    assert regions.tolist() == ["Ọ̀yọ́ State", "Kano", "Kano"]


def test_a_region_keeps_its_ids_and_the_supplied_places_outside(settings, two_states):
    whole = form(settings, **two_states).communities
    numbered = form(settings, region="oyo", **two_states)
    pd.testing.assert_frame_equal(numbered.communities, whole[whole["region"] == "Ọ̀yọ́ State"])
    assert numbered.outside.index.tolist() == whole.index[whole["supplied"]].tolist()


def test_an_unknown_region_is_refused_with_the_likely_one(settings, two_states):
    with pytest.raises(InputError, match="Choose from: Kano"):
        form(settings, region="Kanno", **two_states)


def test_remote_homes_take_their_people_with_them():
    places = builders.communities([10, 20], name=["A", "B"], schools=1, mapped=True)
    lon, lat = builders.at_km(np.array([1.0, 1.2, 3.0]), 0)
    remote = outlying.summarise(HOMES.frame({"community_id": 2, "lon": lon, "lat": lat}))
    found, new_ids = outlying.set_apart(places, remote, last_id=7)
    assert new_ids.to_dict() == {2: 12}
    assert found["population"].to_dict() == {1: 50, 2: 85, 12: 15}
    assert found.loc[12, ["name", "lon", "schools"]].tolist() == ["B (outlying homes)", lon[1], 0]
    assert found.loc[12, "parent_id"] == 2
