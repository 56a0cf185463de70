import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole import publish
from lastpole.choice.tables import CHOICE
from lastpole.demand.tables import DEMAND
from lastpole.distribution.tables import NETWORK
from lastpole.economics.options import COST
from lastpole.grid.tables import MV_LINES
from lastpole.inputs.tables import SITE_FACTS
from lastpole.offgrid.tables import PLANT, REMARKS
from lastpole.programme.tables import BUILD_YEAR, BUSINESS
from lastpole.publish.columns import pick
from lastpole.publish.geopackage.summary import summarise
from lastpole.publish.tables import LAYERS
from lastpole.resources.tables import RESOURCES
from tests.publish import sample


@pytest.fixture(scope="module")
def result():
    return sample.result()


def test_each_option_keeps_its_own_costs(result):
    row = result.communities.set_index("community_id").loc[40]
    assert (row.lcoe_grid, row.lcoe_mini_grid, row.lcoe_stand_alone) == (3.0, 0.8, 2.0)
    assert (row.grid_energy_usd, row.mini_grid_equipment_usd) == (3e5, 8e4)
    assert np.isnan(row.grid_equipment_usd)
    assert (row.technology, row.build_year, row.stand_alone_co2_t_year) == ("mini_grid", 2, 2.0)
    assert not set(SITE_FACTS) & set(result.communities)


def test_mini_grids_are_the_winners_with_their_own_network_and_rank(result):
    rows = result.mini_grids[["community_id", "pv_kwp", "lv_km", "rank", "capex_usd", "lcoe"]]
    assert rows.to_numpy().tolist() == [[40, 25, 4, 2, 40000, 0.8], [70, 40, 7, 1, 70000, 1.4]]


@pytest.mark.parametrize(
    ("layer", "tables"),
    [
        ("communities", [CHOICE, DEMAND, REMARKS, BUILD_YEAR]),
        ("mini_grids", [COST, PLANT, NETWORK, BUSINESS, RESOURCES]),
    ],
)
def test_no_column_of_one_stage_hides_another_of_the_same_name(layer, tables):
    for table in tables:
        own = [name for name in table if (layer, name) != ("communities", "capex_usd")]
        assert {name: LAYERS[layer].columns[name] for name in own} == pick(table, " ".join(own))


def test_only_the_chosen_technology_is_drawn(result):
    lines = result.lv_lines.groupby("community_id")["conductor"].agg(list).to_dict()
    assert lines == {20: ["thick", "drop", "drop"], 40: ["thin", "drop", "drop"]}
    assert result.poles["community_id"].tolist() == [20, 20, 40, 40]


def test_every_home_is_kept_and_a_stand_alone_one_has_no_node(result):
    homes = result.households.groupby("technology")["node"].agg(["size", "count"])
    assert homes.T.to_dict("list") == {
        "grid_extension": [2, 2],
        "mini_grid": [2, 2],
        "stand_alone": [2, 0],
    }


def test_the_grid_file_is_split_into_lines_and_substations(result):
    assert result.existing_grid["voltage_kv"].tolist() == [33, 132]
    assert result.substations["kind"].tolist() == ["substation"]


def test_summary_rows_add_up_to_the_totals_even_without_a_region(result):
    sums = result.summary.sum(numeric_only=True)
    assert (sums.communities, sums.population, sums.new_connections) == (7, 7385, 487)
    assert (sums.capex_usd, sums.mv_km, sums.lv_km, sums.pv_kwp) == (162100, 7.5, 16.5, 65)
    assert result.summary["region"].isna().sum() == 1


def test_totals_weigh_lcoe_by_energy_and_keep_what_does_not_apply_empty(result):
    by_technology = publish.totals(result.summary, "technology")
    assert by_technology["lcoe"].tolist() == pytest.approx([0.02, 0.5, 1.1, 0.011])
    assert by_technology["mv_km"].isna().tolist() == [True, False, True, True]
    assert publish.totals(result.summary)["lcoe"].item() == pytest.approx(324200 / 7e5)


@given(st.lists(st.tuples(st.integers(0, 99), st.booleans()), min_size=1, max_size=30))
def test_every_line_is_counted_once_whatever_the_junctions(result, tree):
    parents = [draw % (place + 1) - 1 for place, (draw, _) in enumerate(tree)]
    nodes = [f"J{n}" if tree[n][1] and n in parents else str(n) for n in range(len(tree))]
    lines = sample.filled(
        MV_LINES,
        len(tree),
        from_node=[nodes[parent] if parent >= 0 else "grid" for parent in parents],
        to_node=nodes,
        length_km=np.arange(1.0, len(tree) + 1),
    )
    communities = result.table("communities").iloc[[1] * len(tree)].reset_index(drop=True)
    built = pd.DataFrame(np.nan, communities.index, ["lv_km", "pv_kwp", "battery_kwh"])
    assert summarise(communities, built, lines)["mv_km"].sum() == lines["length_km"].sum()


def test_assembling_leaves_the_findings_as_they_were():
    findings = sample.findings()
    before = dataclasses.replace(findings.plan, choice=findings.plan.choice.copy())
    publish.assemble(findings)
    pd.testing.assert_frame_equal(findings.plan.choice, before.choice)
    assert findings.communities.index.equals(sample.IDS)
