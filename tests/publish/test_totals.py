"""One real screening: its totals and names agree wherever they are shown."""

import sqlite3
from contextlib import closing

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from lastpole.cli import app
from tests import builders
from tests.publish.report.reading import Page, amount, three_digits

NAMES = ["=1+1", "<script>", "Ọ̀yọ́"]
AMOUNTS = "count(*), sum(population), sum(new_connections), sum(capex_usd)"
HEADINGS = ["Communities", "Population", "New connections", "Investment ($)"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A supplied town, two villages beside it, three far villages and a far farm."""
    folder = tmp_path_factory.mktemp("totals")
    lon, lat = builders.at_km([0, 1, 2, 60, 75, 90, 60], [0, 1, -1, 0, 20, -20, 30])
    settlements = {
        "name": ["Town", "Near", "Next", *NAMES, "Farm"],
        "region": ["West"] * 3 + [*NAMES, None],
        "lon": lon,
        "lat": lat,
        "population": [20_000, 3000, 2500, 1500, 1600, 1700, 11],
        "population_electrified": [15_000, *[0] * 6],
    }
    pd.DataFrame(settlements).to_csv(folder / "settlements.csv", index=False)
    arguments = ["screen", "NG", "--layers", folder, "--out", folder / "out"]
    arguments += ["--config", "grid_always_on"]
    CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    return folder / "out" / "NG.gpkg"


def query(path, sql):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


def test_totals_agree(run):
    path = run
    by_technology = f"SELECT {AMOUNTS} FROM communities GROUP BY technology ORDER BY technology"
    wanted = np.array(query(path, by_technology))
    assert len(wanted) == 4 and wanted[:, 1].sum() == 30_311

    sums = AMOUNTS.replace("count(*)", "sum(communities)")
    summary = query(path, f"SELECT {sums} FROM summary GROUP BY technology ORDER BY technology")
    np.testing.assert_allclose(summary, wanted)

    wanted = np.vstack([wanted, wanted.sum(axis=0)])
    sheet = pd.read_excel(path.with_suffix(".xlsx"), "Totals", header=2)
    np.testing.assert_allclose(sheet[HEADINGS], wanted)

    report = Page(path.with_suffix(".html")).tables["technologies"][1:]
    shown = [[amount(cell) for cell in row[1:5]] for row in report]
    assert shown == np.vectorize(three_digits)(wanted).tolist()


def test_lines_bills_and_the_roll_out_add_up_to_the_summary(run):
    def total(column, rows):
        return query(run, f"SELECT sum({column}) FROM {rows}")[0][0]

    mini_grids = "summary WHERE technology = 'mini_grid'"
    assert total("length_km", "mv_lines") == pytest.approx(total("mv_km", "summary"))
    assert total("cost_usd", "bill") == pytest.approx(total("capex_usd", mini_grids))
    assert total("capex_usd", "rollout") == pytest.approx(total("capex_usd", "summary"))


def test_odd_names_stay_that_text(run):
    path = run
    assert {name for (name,) in query(path, "SELECT name FROM short_list")} == set(NAMES)
    page = Page(path.with_suffix(".html"))
    assert set(page.column("short-list", "Site")) == {f"{name} ({name})" for name in NAMES}
    assert set(NAMES) < {row[0] for row in page.tables["regions"]}
    book = openpyxl.load_workbook(path.with_suffix(".xlsx"))
    for title in ("Summary", "Short list", "Communities", "Mini-grids"):
        texts = {cell.value for row in book[title] for cell in row if cell.data_type == "s"}
        assert set(NAMES) < texts
