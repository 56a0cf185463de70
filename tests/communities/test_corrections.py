"""What corrections do to the communities, whatever the places were made from."""

import numpy as np
import pandas as pd
import pytest

from lastpole import communities, messages
from lastpole.communities import corrections, places
from lastpole.communities.tables import COMMUNITIES, Communities
from lastpole.errors import InputError
from lastpole.inputs.corrections_file import naming, write_rows
from lastpole.runtime.workspace import open_workspace
from tests.communities.helpers import prices
from tests.inputs.files import Desk

TABLE = """id,name,lon,lat,population,households,supplied_by
a1,Kura,8.50,12.0,900,150,
a2,Rano,8.60,12.0,300,,grid
a3,Gaya,8.70,12.0,500,100,
"""


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path)
    desk.write("settlements.csv", TABLE)
    return desk


def corrected(desk, settings, text, whole=True):
    desk.write("corrections.csv", text)
    layers = desk.read()
    rows = corrections.of_rows(places.from_settlements(layers.settlements), layers.corrections)
    rows = places.complete(rows, settings.communities)
    rows, removed = corrections.of_places(rows, layers, 4, settings.communities, whole)
    return rows[~removed].set_index("number")


def test_fields_change_and_households_follow_the_people(desk, settings):
    text = "id,name,population,electrified,tier\na1,,600,,4\na2,Rano East,,no,\n"
    rows = corrected(desk, settings, text)
    assert list(rows.loc[1, ["population", "households", "tier"]]) == [600, 100, 4]
    assert list(rows.loc[2, ["name", "population", "electrified_share"]]) == ["Rano East", 300, 0]
    assert rows["supplied_by"].isna().all()
    assert (desk.folder / "settlements.csv").read_text() == TABLE


def test_other_places_keep_their_numbers_when_one_is_added_moved_or_removed(desk, settings):
    text = """action,name,lon,lat,households
remove,Kura,,,
,Rano,8.9,12.0,
add,Tudu,8.1,12.0,40
"""
    rows = corrected(desk, settings, text)
    assert rows["name"].to_dict() == {2: "Rano", 3: "Gaya", 4: "Tudu"}
    assert list(rows["lon"]) == [8.9, 8.7, 8.1]
    assert rows.loc[4, "population"] == pytest.approx(
        40 * settings.communities.rural_household_size
    )


def test_a_position_names_the_place_near_it(desk, settings):
    rows = corrected(desk, settings, "lon,lat,households,remove\n8.702,12,200,\n8.6,12,,yes\n")
    assert list(rows.index) == [1, 3]
    assert list(rows.loc[3, ["population", "households", "lon"]]) == [1000, 200, 8.7]


def test_a_position_with_no_place_or_two_is_an_error(desk, settings):
    with pytest.raises(InputError, match=r"row 1 matches no place at 8\.55"):
        corrected(desk, settings, "lon,lat,tier\n8.55,12,3\n")
    assert len(corrected(desk, settings, "lon,lat,tier\n8.55,12,3\n", whole=False)) == 3
    desk.write("settlements.csv", TABLE + "a4,Twin,8.505,12.0,50,,\n")
    with pytest.raises(InputError, match="more than one place"):
        corrected(desk, settings, "lon,lat,tier\n8.5025,12,3\n")


def test_two_rows_may_not_disagree(desk, settings):
    with pytest.raises(InputError, match="rows 1 and 2 give one place different values of tier"):
        corrected(desk, settings, "id,name,tier\na1,,2\n,Kura,3\n")


RESULT = pd.DataFrame(
    [
        ("a1", None, "settlement", None, 8.5),
        ("a1", None, "outlying", 1, 8.5),
        ("a3", "a3; a2", "settlement", None, 8.66),
        (None, None, "cluster", None, 8.8),
        (None, None, "outlying", None, 8.8004),
        (None, None, "facility", None, 8.9),
    ],
    columns=["source_id", "merged_ids", "origin", "parent_id", "lon"],
    index=pd.Index(range(1, 7), name="community_id"),
).assign(lat=12.0, households=[100, 50, 160, 30, 1, 0], population=5.0)


def pinned(desk):
    table = COMMUNITIES.frame({**COMMUNITIES.blank(RESULT.index), **RESULT}, RESULT.index)
    return corrections.pin(Communities(table, table[:0], None, 6), desk.read().corrections, True)


def test_every_kind_of_community_can_be_pinned(desk):
    pins = [naming(row) | {"lot": n, "year": 2030 + n} for n, row in RESULT.iterrows()]
    write_rows(desk.folder, pins)
    result = pinned(desk)
    assert list(result.table["pinned_lot"]) == list(RESULT.index)
    np.testing.assert_array_equal(result.table["pinned_year"], 2030 + RESULT.index)
    assert messages.says(result.notes[0]).endswith("lot or year of 6.")


def test_a_merged_row_and_a_scattered_part_are_found_by_their_ids(desk):
    desk.write("corrections.csv", "id,part,technology\na2,,grid\na1,scattered,stand alone\n")
    found = pinned(desk).table["forced_technology"].dropna()
    assert found.to_dict() == {2: "stand_alone", 3: "grid_extension"}


def test_a_lone_facility_can_be_removed(desk):
    desk.write("corrections.csv", "lon,lat,part,action\n8.9,12,facility,remove\n")
    assert list(pinned(desk).table.index) == [1, 2, 3, 4, 5]


def test_a_pin_that_finds_nothing_is_an_error(desk):
    desk.write("corrections.csv", "id,part,lot\na3,scattered,1\n")
    with pytest.raises(InputError, match="matches no scattered part"):
        pinned(desk)


def formed(desk, settings):
    with open_workspace(desk.folder.parent / "work", workers=1) as work:
        return communities.form(work, desk.read(), None, prices(), settings).table


@pytest.fixture(params=["table", "buildings", "raster"])
def three_villages(request, desk):
    """Villages at longitudes 8.5, 8.6 and 8.7, and a clinic far from them."""
    desk.write("facilities.csv", "kind,lon,lat\nclinic,9.2,12.3\n")
    if request.param == "table":
        desk.write("settlements.csv", TABLE.replace(",grid", ","))
        return
    (desk.folder / "settlements.csv").unlink()
    if request.param == "buildings":
        east, north = np.mgrid[-4:5, -4:5].reshape(2, -1) * 0.0003
        lon = [*np.add.outer([8.5, 8.6, 8.7], east).ravel(), 8.55]
        homes = pd.DataFrame({"lon": lon, "lat": [*np.tile(12 + north, 3), 12.05]})
        desk.write("households.csv", homes.to_csv(index=False))
    else:
        people = np.zeros((3, 23))
        people[1, [1, 11, 21]] = 900, 300, 500
        desk.raster("settlements.tif", people, west=8.485, north=12.015, size=0.01)


def test_whatever_the_places_came_from(desk, settings, three_villages):
    before = formed(desk, settings)
    write_rows(desk.folder, [naming(row) | {"lot": n} for n, row in before.iterrows()])
    assert list(formed(desk, settings)["pinned_lot"]) == list(before.index)
    text = "lon,lat,action,population\n8.501,12,,2000\n8.6,12,remove,\n8.9,12,add,70\n"
    desk.write("corrections.csv", text)
    after = formed(desk, settings)
    cores = after[after["parent_id"].isna()]
    people = cores["population"].groupby(cores["lon"].round(2)).sum()
    assert (people[8.5], people[8.9]) == pytest.approx((2000, 70))
    assert not np.isclose(after["lon"], 8.6, atol=0.01).any()
    untouched = before.index[np.isclose(before["lon"], 8.7, atol=0.01) & before["parent_id"].isna()]
    pd.testing.assert_frame_equal(after.loc[untouched], before.loc[untouched])
