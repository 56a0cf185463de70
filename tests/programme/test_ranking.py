import numpy as np
import pandas as pd
import pytest

from lastpole.errors import InputError
from lastpole.programme import ranking
from lastpole.settings.load import load_settings
from lastpole.settings.sections.programme import ShortList, Weights

SITES = pd.DataFrame(
    {
        "lon": [1.0, 2.0, 3.0],
        "lat": 0.0,
        "customers": [10, 20, 30],
        "population": 100.0,
        "cost_per_connection_usd": [500, 900, 700],
        "demand_kwh_year": [1e3, 9e9, 2e3],
        "households_per_km2": [10, 20, 30],
        "grid_distance_km": [30, 10, 20],
        "road_distance_km": [1.0, 5.0, 9.0],
        "town_road_km": [90.0, 10.0, 50.0],
        "schools": [0, 1, 1],
        "clinics": [0, 0, 1],
        "grant_needed_per_connection_usd": [300, 200, 100],
        "input_mean_rwi": [0.5, -1.0, 0.0],
        "input_flooded": [0.0, 1.0, 0.0],
        "input_security": pd.array(["safe", " High Risk", None], dtype="string[pyarrow]"),
    }
)


def asking(column_weights=None, rule_out=None, road_access_to="town", **weights):
    return ShortList(
        size=10,
        grid_margin=0.1,
        grid_check_communities=1,
        road_access_to=road_access_to,
        weights={**dict.fromkeys(Weights.model_fields, 0), **weights},
        column_weights=column_weights or {},
        rule_out=rule_out or {},
    )


def ranks(short_list, sites=SITES):
    ruled_out = ranking.ruled_out_by(sites, short_list)
    scored = sites.assign(score=ranking.score(sites, short_list), ruled_out=ruled_out)
    return ranking.rank(scored).tolist()


@pytest.mark.parametrize(
    ("criterion", "expected"),
    [
        ("cost_per_connection", [1, 3, 2]),
        ("demand", [3, 1, 2]),
        ("density", [3, 2, 1]),
        ("grid_distance", [1, 3, 2]),
        ("road_access", [3, 1, 2]),
        ("facilities", [3, 2, 1]),
        ("grant_needed", [3, 2, 1]),
    ],
)
def test_each_criterion_ranks_in_its_own_direction(criterion, expected):
    assert ranks(asking(**{criterion: 1})) == expected


def test_road_access_is_the_distance_to_a_road_if_asked_or_if_no_town_is_known():
    assert ranks(asking(road_access=1, road_access_to="road")) == [1, 2, 3]
    assert ranks(asking(road_access=1), SITES.assign(town_road_km=np.nan)) == [1, 2, 3]


def test_the_score_is_the_weighted_mean_of_percentiles():
    assert ranking.score(SITES, asking(cost_per_connection=3, demand=1)).tolist() == [75, 25, 50]


def test_a_criterion_without_data_changes_nothing():
    blind = SITES.assign(road_distance_km=np.nan, town_road_km=np.nan, schools=0, clinics=0)
    asked = asking(demand=1, road_access=5, facilities=5)
    assert ranking.score(blind, asked).tolist() == [0, 100, 50]
    assert "road access" in ranking.notes(blind, asked)[0].figures["criteria"]
    assert not ranking.notes(SITES, asked)


def test_a_gap_in_one_site_neither_helps_nor_harms_it():
    gappy = SITES.assign(town_road_km=[9.0, 1.0, np.nan])
    assert ranking.score(gappy, asking(density=1, road_access=1)).tolist() == [0, 75, 100]


def test_ties_do_not_depend_on_row_order():
    same = SITES.assign(demand_kwh_year=1.0)
    assert ranks(asking(demand=1), same) == ranks(asking(demand=1), same[::-1])[::-1]


def test_weights_that_are_all_zero_are_refused():
    with pytest.raises(InputError, match="every weight is 0"):
        load_settings(overrides={f"short_list.weights.{name}": 0 for name in Weights.model_fields})


def test_a_column_of_the_settlements_weighs_either_way():
    assert ranks(asking({"Mean RWI": 1})) == [1, 3, 2]
    assert ranks(asking({"mean_rwi": -1})) == [3, 1, 2]
    assert ranking.score(SITES, asking({"Mean RWI": 3}, demand=1)).tolist() == [75, 25, 50]


@pytest.mark.parametrize(
    "rule",
    [
        {"security": {"values": ["high risk", "war"]}},
        {"Mean RWI": {"below": 0}},
        {"flooded": {"above": 0}},
        {"flooded": {"values": ["Yes"]}},
        {"flooded": {"values": [True]}},
        {"mean_rwi": {"values": [-1]}},
    ],
)
def test_a_site_that_is_ruled_out_ranks_last_and_says_why(rule):
    asked = asking(demand=1, rule_out=rule)
    assert ranks(asked) == [2, 3, 1]
    assert ranking.ruled_out_by(SITES, asked).fillna("").tolist() == ["", *rule, ""]
    note = ranking.notes(SITES, asked)[0]
    assert (note.code, note.figures["sites"], note.connections) == ("programme.ruled_out", 1, 20)


def test_sites_that_a_rule_cannot_judge_are_counted():
    _, note = ranking.notes(SITES, asking(demand=1, rule_out={"security": {"values": ["war"]}}))
    assert (note.code, note.figures["sites"], note.connections) == ("programme.rule_unknown", 1, 30)


@pytest.mark.parametrize(
    ("asked", "advice"),
    [
        (asking({"wealth": 1}), r'Add "wealth" to inputs\.keep_columns'),
        (asking({"security": 1}), "holds words"),
        (asking({"security": 1}, {"security": {"values": ["war"]}}), "holds words"),
        (asking(demand=1, rule_out={"security": {"above": 2}}), "holds words"),
    ],
)
def test_a_column_that_cannot_serve_is_refused(asked, advice):
    with pytest.raises(InputError, match=advice):
        ranking.own_columns(SITES, asked)
