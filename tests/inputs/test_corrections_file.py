"""Adding to corrections.csv, as the app and the pin command do."""

import numpy as np
import pandas as pd
import pytest

from lastpole.errors import InputError
from lastpole.inputs.corrections_file import FIELDS, naming, read_rows, remove_rows, write_rows
from lastpole.inputs.layers.corrections import SPEC

COMMUNITY = {"source_id": "17", "lon": 8.12345678, "lat": 12.0, "origin": "settlement"}
HERE = {"lon": 8.123457, "lat": 12.0}


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({"merged_ids": None, "parent_id": pd.NA}, {"source_id": "17"}),
        ({"merged_ids": "17; 18"}, HERE),
        ({"parent_id": 4}, HERE | {"part": "scattered"}),
        ({"source_id": np.nan, "origin": "facility"}, HERE | {"part": "facility"}),
    ],
)
def test_a_community_is_named_by_its_id_only_if_it_is_that_one_row(more, expected):
    assert naming(COMMUNITY | more) == naming(pd.Series(COMMUNITY | more)) == expected


def test_the_planner_s_rows_columns_and_separator_are_kept(desk):
    path = desk.write("corrections.csv", "ID;Pop;Visited by\n17;900;Aïcha\n18;50;\n")
    write_rows(desk.folder, [{"source_id": 17, "lot": 2.0}, HERE | {"year": 2027}])
    write_rows(path, [HERE | {"lot": 3, "year": None}, {"source_id": "18", "population": 60}])
    assert path.read_text("utf-8-sig").splitlines() == [
        "ID;Pop;Visited by;lot;lon;lat;year",
        "17;900;Aïcha;2;;;",
        "18;60;;;;;",
        ";;;3;8.123457;12;",
    ]
    remove_rows(path, [read_rows(path)[2], {"source_id": 17}])
    assert [row["source_id"] for row in read_rows(path)] == ["18"]


def test_what_is_written_is_read_back(desk):
    desk.write("settlements.csv", "id,lon,lat,pop\n17,8,12,100\n")
    write_rows(desk.folder, [{"source_id": 17, "technology": "grid_extension", "year": 2027}])
    layers = desk.read()
    assert list(layers.corrections.table.loc[0, ["technology", "year"]]) == ["grid_extension", 2027]
    remove_rows(desk.folder, [{"source_id": 17}])
    assert desk.read().corrections is None
    assert all(SPEC.field_of(field) == field for field in FIELDS)


@pytest.mark.parametrize(
    ("name", "text"), [("corrections.xlsx", ""), ("corrections.csv", "My notes\nid,pop\n1,5\n")]
)
def test_a_file_that_could_not_be_kept_whole_is_left_alone(desk, name, text):
    path = desk.write(name, text)
    with pytest.raises(InputError):
        write_rows(desk.folder, [{"source_id": 1, "lot": 1}])
    assert path.read_text() == text
