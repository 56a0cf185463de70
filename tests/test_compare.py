"""Pairing the communities of two results, and what is said to have changed."""

import sys
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lastpole import InputError, cli, publish
from lastpole.compare import compare, counterparts, side_by_side
from lastpole.publish.sensitivity.comparison_page import totals
from lastpole.settings.load import load_settings
from tests.publish import sample
from tests.sweep.made import ALONE, GRID, MINI, result


def paired(one, other):
    return counterparts(one, other, 250).tolist()


@settings(max_examples=8)
@given(st.permutations(range(6)))
def test_ids_and_row_order_play_no_part(order):
    east, people = np.array([0, 0, 0, 0.1, 5, 9]), np.array([10.0, 20, 30, 40, 50, 60])
    one, other = result(east, population=people), result(east[order], population=people[order])
    assert paired(other, one) == order


def test_namesakes_at_one_spot_are_paired_before_size_decides():
    one = result([0, 0], name=["Kudu", "Arewa"], population=[10.0, 20])
    assert paired(one, result([0, 0], name=["Arewa", "Kudu"], population=[15.0, 30])) == [1, 0]


def test_a_moved_community_is_paired_only_if_near_and_only_once():
    before = result([0, 5, 10, 10.2])
    assert paired(before, result([0.2, 5.3, 10.15])) == [0, -1, -1, 2]


def test_a_new_neighbour_does_not_take_a_community_that_stayed():
    assert paired(result([0, 0.05]), result([0])) == [0, -1]


def test_outlying_homes_follow_their_home_not_the_nearest_village():
    origin = ["cluster", "cluster", "outlying"]
    split = result([0, 1, 0.9], [MINI, GRID, ALONE], {0: 1, 0.9: 3, 1: 2}, origin=origin)
    wired = result([1, 0], [GRID, MINI], {0: 2, 0.9: 2, 1: 1}, origin="cluster")
    assert paired(split, wired) == [1, 0, 1]
    for one, other, move in ((split, wired, [ALONE, MINI]), (wired, split, [MINI, ALONE])):
        assert compare(one, other).moves.to_numpy().tolist() == [["switched", *move, 1, 10]]


def test_a_mapped_village_that_joins_a_distant_one_follows_its_homes():
    apart = result([0, 2], homes={0.01: 1, 1.9: 2, 2.01: 2}, mapped=True)
    joined = result([7, 1], homes={7: 1, 0.01: 2, 1.9: 2, 2.01: 2}, mapped=True)
    assert paired(apart, joined) == [1, 1] and paired(joined, apart) == [-1, 1]


def test_switches_arrivals_and_departures_are_counted():
    before = result([0, 5, 10, 15], [MINI, MINI, ALONE, GRID], new_connections=[1, 20, 300, 4000])
    after = result(
        [20, 10, 5, 0], [ALONE, MINI, GRID, MINI], new_connections=[7, 300, 20, 1], lcoe=0.4
    )
    found = compare(before, after)
    assert found.moves.fillna("").to_numpy().tolist() == [
        ["removed", GRID, "", 1, 4000],
        ["switched", ALONE, MINI, 1, 300],
        ["switched", MINI, GRID, 1, 20],
        ["added", "", ALONE, 1, 7],
    ]
    same = found.communities.set_index("change").loc["same"]
    assert (same.community_id_before, same.community_id_after) == (1, 4)
    assert same.lcoe_change == pytest.approx(-0.1)
    assert found.totals.loc["mini_grid_connections"].tolist() == [21, 301]
    assert found.settings.empty and found.inputs.empty and not found.notes


def test_changed_inputs_lots_and_years_are_named():
    lots = {"lot_id": [1, 1, 2, 3, 4], "calendar_year": [2027, 2027, 2028, 2029, 2030]}
    before = result(range(5), **lots)
    lots = {"lot_id": [1, 2, 2, 3, 4], "calendar_year": [2027, 2027, 2028, 2031, 2030]}
    edits = {"population": [50.0, 80, 50, 50, 50], "schools": [0, 1, 0, 0, 0]}
    after = result(range(5), run={"input.settlements.sha256": "cd" * 32}, **lots, **edits)
    found = compare(before, after)
    assert found.communities["inputs_changed"].dropna().to_dict() == {1: "people, schools"}
    assert np.flatnonzero(found.communities["lot_changed"]).tolist() == [1]
    assert np.flatnonzero(found.communities["year_changed"]).tolist() == [3]
    # lot, sites before, after, in both, and moved in time
    assert found.lots.to_numpy().tolist() == [[1, 2, 1, 1, 0], [2, 1, 2, 1, 0], [3, 1, 1, 1, 1]]


def test_three_results_stand_side_by_side_with_their_public_money():
    rates = ["0.1", "0.1", "0.05"]
    results = [
        result([0, 5], capital_grant_usd=grant, run={"finance.discount_rate": rate})
        for grant, rate in zip([100.0, 400.0, 100.0], rates, strict=True)
    ]
    found = side_by_side(results, ["base", "label", "base"])
    assert found.names == ("base (1)", "label (2)", "base (3)")
    assert found.figures.loc["capital_grant_usd", list(found.names)].tolist() == [200, 800, 200]
    assert found.settings.to_numpy().tolist() == [
        ["finance.discount_rate", "Discount rate", "share a year", *rates]
    ]
    rows = {label.strip(): cells for label, *cells in totals(found).rows}
    assert rows["Capital grant"] == ["$200", "$800 (+300%)", "same"]


def test_what_makes_results_hard_to_compare_is_said():
    changes = {"finance.discount_rate": "0.05", "region": "Kano", "version": "0.0.1"}
    changes["input.settlements.sha256"] = "cd" * 32
    found = compare(result([0]), result([0.1], run=changes))
    assert found.settings.to_numpy().tolist() == [["finance.discount_rate", "0.1", "0.05"]]
    assert found.inputs.after.tolist() == ["villages.csv (cdcdcdcd)"]
    subjects = ("different places", "different versions", "discount rate", "their nearest")
    assert all(subject in note for subject, note in zip(subjects, found.notes, strict=True))


def test_results_of_two_countries_are_refused():
    with pytest.raises(InputError, match="of Zambia, and the other of Nigeria"):
        compare(result([0]), result([0], run={"country": "ZM"}))


def test_the_command_reads_two_files_and_writes_beside_the_later(tmp_path, monkeypatch, capsys):
    dearer = load_settings("NG", overrides={"diesel.price_per_litre": 2.5})
    plan = sample.findings().plan
    choice = plan.choice.copy()
    choice.loc[70, "technology"] = ALONE
    later = sample.result(settings=dearer, plan=replace(plan, choice=choice))
    paths = [publish.write(sample.result(), tmp_path / "a"), publish.write(later, tmp_path / "b")]
    monkeypatch.setattr(sys, "argv", ["lastpole", "compare", *map(str, paths)])
    with pytest.raises(SystemExit) as end:
        cli.main()
    printed = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert end.value.code == 0 and ["1", "200"] in [line[-2:] for line in printed]
    assert any(line[:1] + line[2:] == ["diesel.price_per_litre", "2.5"] for line in printed)
    changes = gpd.read_file(tmp_path / "b" / "NG-compare.gpkg", layer="changes")
    assert changes.change.tolist() == [*["same"] * 6, "switched"]
    page = (tmp_path / "b" / "NG-compare.html").read_text()
    assert "another technology: 1;" in page and "not a plan" in page


def test_the_command_takes_three_results_and_compares_each_with_the_first(tmp_path, capsys):
    paths = [publish.write(sample.result(), tmp_path / name) for name in "abc"]
    cli.app(["compare", *map(str, paths)], standalone_mode=False)
    printed = capsys.readouterr().out
    assert "From a to b." in printed and "From a to c." in printed
    written = tmp_path / "c" / "NG-compare.gpkg"
    assert {"changes", "changes_2", "run_after_2"} <= set(gpd.list_layers(written)["name"])
