"""What a released version was given, and what it wrote, still opens.

Each folder holds a made-up district, its config, and the GeoPackage that the first release of that
format made of them. Never make them again: a new format gets a new folder.
"""

import lzma
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

import lastpole
from lastpole.compare import compare
from lastpole.explain import explain
from lastpole.publish.report.sheet import write_sheet
from lastpole.settings.load import leaves

DEFAULTS = {"format_1": ["first_release"], "format_2": [], "format_3": []}
MINI_GRIDS = {"format_1": 6, "format_2": 5, "format_3": 3}


@pytest.fixture(
    scope="module", params=sorted(Path(__file__).parent.glob("format_*")), ids=lambda p: p.name
)
def folder(request):
    return request.param


@pytest.fixture(scope="module")
def old(folder, tmp_path_factory):
    path = tmp_path_factory.mktemp("old") / "NG.gpkg"
    path.write_bytes(lzma.decompress((folder / "NG.gpkg.xz").read_bytes()))
    return lastpole.read_result(path)


@pytest.fixture(scope="module")
def new(folder, tmp_path_factory):
    """The same study again, on the defaults of its release."""
    out, configs = tmp_path_factory.mktemp("new"), [*DEFAULTS[folder.name], folder / "study.toml"]
    return lastpole.screen("NG", layers=folder / "layers", config=configs, out=out)


def stored_tables(path):
    with closing(sqlite3.connect(path)) as database:
        names = database.execute("SELECT table_name FROM gpkg_contents").fetchall()
        return {
            name: pd.read_sql(f"SELECT * FROM {name}", database).filter(regex="^(?!fid$|geom$)")
            for (name,) in names
            if name != "layer_styles"
        }


def test_every_row_and_column_is_read_and_is_still_written(old, new):
    tables = stored_tables(old.path)
    assert {"communities", "poles", "bill"} < {name for name in tables if len(tables[name])}
    for name, table in tables.items():
        assert len(old[name]) == len(table)
        assert set(table) <= set(old[name]) & set(new[name])


def test_its_mini_grids_are_explained(old, folder, tmp_path):
    for row in old.table("mini_grids").itertuples():
        site = explain(old, row.community_id)
        hours = site.mini_grid.hours
        served = hours["served_kw"].sum() / hours["demand_kw"].sum()
        assert served == pytest.approx(row.served_fraction, abs=1e-4)
        write_sheet(old, site, tmp_path / f"{row.community_id}.html")
    assert len(list(tmp_path.glob("*.html"))) == MINI_GRIDS[folder.name]


def test_the_same_study_has_the_same_files_people_and_own_settings(old, new, folder):
    found = compare(old, new)
    own = dict(leaves(tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))))
    assert found.inputs.empty and not set(own) & set(found.settings["key"])
    assert set(found.communities["change"]) <= {"same", "switched"}
    if DEFAULTS[folder.name]:  # a scenario holds that release's prices, so only near ties switch
        assert found.settings.empty
        assert found.communities["lcoe_change"].abs().max() < 0.005
    for total in ("population", "new_connections"):
        assert new.communities[total].sum() == pytest.approx(old.communities[total].sum())
