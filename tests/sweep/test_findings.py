"""The tally, charts and files of a sweep whose every choice is set by hand."""

import json
import re
from pathlib import Path

import pandas as pd
import pyogrio
import pytest

from lastpole.compare import compare, plan_totals, side_by_side
from lastpole.publish.sensitivity import charts, pages, write_comparison, write_sweep
from lastpole.publish.sensitivity.map_classes import (
    CHANGE_CLASSES,
    ODDS_CLASSES,
    ROBUSTNESS_CLASSES,
    classify,
)
from lastpole.publish.sensitivity.tables import DrawnSetting, SweepResult, VariedSetting
from lastpole.settings.citations import Range
from lastpole.sweep.draws import Draw, summarise
from lastpole.sweep.scenarios import scenarios
from lastpole.sweep.tally import ABSENT, Tally, choice_codes
from tests.conftest import need
from tests.publish.report.browser import chromium  # noqa: F401
from tests.publish.test_qgis import PYTHON, run_qgis
from tests.sweep.made import ALONE, GRID, MINI, SUPPLIED, result

DEMAND = VariedSetting("demand", "demand.scale", 1.0, (0.5, 2.0))
LINE = VariedSetting("line_price", "grid.mv_cost_per_km", 20000.0, (10000.0,))
NAMES = ["Birni", "Ọ̀yọ́", "<script>", "=1+1", "Gida"]
CONNECTIONS = [5, 100, 300, 20, 1]
# In the order: base; low demand; high demand; cheap lines; cheap lines with low, and high, demand.
CHOICES = [
    [SUPPLIED, GRID, MINI, ALONE, ALONE],
    [SUPPLIED, GRID, ALONE, ALONE, ALONE],
    [SUPPLIED, GRID, GRID, ALONE, ALONE],
    [SUPPLIED, GRID, GRID, ALONE, ALONE],
    [SUPPLIED, GRID, MINI, ALONE, ALONE],
    [SUPPLIED, GRID, GRID, GRID, ALONE],
]
CAPEX_USD = [1000.0, 800, 1600, 900, 700, 1500]


def scenario(number, rows=slice(None)):
    columns = {
        "name": NAMES[rows],
        "new_connections": CONNECTIONS[rows],
        "lcoe": 0.5 - number / 100,
    }
    east_km = [0, 5, 10, 15, 20][rows]
    return result(east_km, CHOICES[number][rows], capex_usd=CAPEX_USD[number], **columns)


def monte_carlo():
    """Scenarios 1 to 5 as draws, of which the first lacks the last community."""
    draws = [
        Draw(plan_totals(scenario(n)), choice_codes(pd.Series(CHOICES[n]))) for n in range(1, 6)
    ]
    draws[0].choices[-1] = ABSENT
    drawn = DrawnSetting("demand.scale", "demand.scale", 1.0, Range(0.5, 2), "assumption")
    changes = [{"demand.scale": scale} for scale in (0.6, 0.7, 0.8, 0.9, 1.0)]
    return summarise(scenario(0), [drawn], changes, iter(draws))


@pytest.fixture(scope="module")
def sweep():
    varied, base = (DEMAND, LINE), scenario(0)
    changes, tally = scenarios(varied, varied), Tally(base)
    for number in range(1, 6):
        tally.add(changes[number], scenario(number, slice(None, None, -1)))
    tables = (tally.scenarios(), tally.systems(), tally.robustness(varied))
    return SweepResult(
        base, varied, varied, changes, *tables, notes=("No wind.",), monte_carlo=monte_carlo()
    )


@pytest.fixture(scope="module")
def folder(sweep, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    write_sweep(sweep, folder / "NG-sweep")
    pair = scenario(0), scenario(5, slice(4))
    write_comparison(side_by_side(pair, ["old", "new"]), [compare(*pair)], folder / "NG-compare")
    return folder


def test_each_community_has_its_share_its_alternative_and_its_causes(sweep):
    table = sweep.robustness
    assert table.hold_share.tolist() == [1, 1, 0.2, 0.8, 1]
    assert table.alternative.fillna("").tolist() == ["", "", GRID, GRID, ""]
    assert table.sensitive_to.fillna("").tolist() == ["", "", "demand, line_price", "", ""]
    assert table.scenario_1.tolist() == CHOICES[1]
    assert (table.lcoe_lowest[0], table.lcoe_highest[0]) == (0.45, 0.5)
    assert sweep.scenarios.switched_connections.tolist() == [0, 300, 300, 300, 0, 320]
    assert pages.robustness_by_technology(sweep)[-1].robust_share == 101 / 421


def test_a_scenario_that_lacks_a_community_counts_neither_for_it_nor_against():
    tally = Tally(scenario(0))
    tally.add({"demand.scale": 0.5}, scenario(1, slice(2)))
    tally.add({"demand.scale": 2.0}, scenario(2, slice(4)))
    shares = tally.robustness([DEMAND]).hold_share
    assert shares.fillna(-1).tolist() == [1, 1, 0, 1, -1]
    assert tally.notes()[0].startswith("Communities that do not exist in every scenario: 3.")


def test_the_odds_are_shares_of_the_draws_in_which_a_community_exists(sweep):
    odds = sweep.monte_carlo.odds
    assert odds.draws.tolist() == [5, 5, 5, 5, 4]
    assert odds.probability_grid_extension.tolist() == [0, 1, 0.6, 0.2, 0]
    assert odds.probability_mini_grid.tolist() == [0, 0, 0.2, 0, 0]
    assert odds.probability_stand_alone.tolist() == [0, 0, 0.2, 0.8, 1]
    assert odds.likeliest.tolist() == [SUPPLIED, GRID, GRID, ALONE, ALONE]
    assert classify(odds, ODDS_CLASSES).tolist() == [0, 1, 4, 3, 3]


def test_percentiles_are_interpolated_between_the_draws(sweep):
    capex = sweep.monte_carlo.percentiles.set_index("total").loc["capex_usd"]
    # The draws invest 3,500, 4,000, 4,500, 7,500 and 8,000.
    assert capex.tolist() == pytest.approx([5000, 3700, 4500, 7800])


def test_the_draws_are_in_the_geopackage(folder):
    def read(layer):
        return pyogrio.read_dataframe(folder / "NG-sweep.gpkg", layer=layer)

    assert read("odds").probability_grid_extension.tolist() == [0, 1, 0.6, 0.2, 0]
    assert read("draws").demand_scale.tolist() == [0.6, 0.7, 0.8, 0.9, 1.0]
    assert read("percentiles").set_index("total").p90["capex_usd"] == pytest.approx(7800)


def test_tornado_bars_run_from_the_base_and_the_widest_comes_first(sweep):
    axes = charts.tornado(sweep, "capex_usd", "", str).axes
    low, high, cheap = axes.patches
    assert [(bar.get_x(), bar.get_width()) for bar in axes.patches] == [
        (0, -1000),
        (0, 3000),
        (0, -500),
    ]
    assert low.get_y() == high.get_y() < cheap.get_y() and axes.yaxis_inverted()


def test_the_two_way_chart_names_each_cells_winner_where_its_values_meet(sweep):
    labels = charts.two_way(sweep).axes.texts
    winners = [label for label in labels if re.fullmatch(r"\D+ \d+%", label.get_text())]
    winners.sort(key=lambda label: (-label.get_position()[1], label.get_position()[0]))
    assert [label.get_text() for label in winners] == [
        *("Home systems 76%", "Mini-grid 71%", "Grid extension 95%"),
        *("Mini-grid 71%", "Grid extension 95%", "Grid extension 100%"),
    ]


def test_the_table_of_scenarios_is_written(folder):
    table = pd.read_csv(folder / "NG-sweep.csv")
    assert table.capex_usd.tolist() == [5 * capex for capex in CAPEX_USD]
    assert table.changes[5] == "demand.scale=2; grid.mv_cost_per_km=10000"


@pytest.mark.browser
@pytest.mark.parametrize("page", ["NG-sweep.html", "NG-compare.html"])
def test_the_pages_open_offline_and_keep_names_as_text(folder, browser, page):
    visit = browser.visit(folder / page)
    assert (visit.errors, visit.requests, visit.scripts) == ([], [], 0)
    assert all(text in visit.text for text in ("<script>", "=1+1", "not a plan"))


@pytest.mark.qgis
def test_qgis_draws_the_layers_in_the_pages_classes(sweep, folder):
    need(PYTHON.exists() and run_qgis("-c", "import qgis.core").returncode == 0, "QGIS")
    sources = (
        "NG-sweep.gpkg|layername=robustness",
        "NG-compare.gpkg|layername=changes",
        "NG-sweep.gpkg|layername=odds",
    )
    script = (
        "import json, sys; sys.path.insert(0, sys.argv[1]); import qgis_probe as probe;"
        "app = probe.core.QgsApplication([], False); app.initQgis();"
        "layers = [probe.core.QgsVectorLayer(source, 'it', 'ogr') for source in sys.argv[2:]];"
        "print(json.dumps([probe.describe(layer) for layer in layers]), flush=True)"
    )
    probes = Path(__file__).parents[1] / "publish"
    run = run_qgis("-B", "-c", script, probes, *(folder / source for source in sources))
    holding, changing, odds = json.loads(run.stdout)
    assert classify(sweep.robustness, ROBUSTNESS_CLASSES).tolist() == [0, 1, 4, 2, 1]
    for seen, classes, drawn in (
        (holding, ROBUSTNESS_CLASSES, {1, 2, 4}),
        (changing, CHANGE_CLASSES, {2}),
        (odds, ODDS_CLASSES, {1, 3, 4}),
    ):
        assert seen["valid"] and seen["legend"][-len(classes) :] == [kind.label for kind in classes]
        assert all(seen["drawn"].get(classes[place].colour, 0) > 50 for place in drawn)
    assert holding["aliases"]["scenario_1"] == "With demand.scale=0.5"
