import dataclasses
import os
import sqlite3
from contextlib import closing
from pathlib import PureWindowsPath

import numpy as np
import pandas as pd
import pyogrio
import pytest

from lastpole import messages, publish
from lastpole.common.notices import Notice
from lastpole.communities.tables import LOADS
from lastpole.errors import InputError
from lastpole.inputs.tables import REJECTED, InputFile, Layers, UnusedColumn
from lastpole.publish.geopackage import profiles, reading, storage
from lastpole.publish.tables import LAYERS
from lastpole.settings.load import load_settings
from tests.publish import sample

pytestmark = pytest.mark.filterwarnings("ignore:File /vsimem.*non conformant file extension")

CONTRACT = {
    "communities": """Point community_id name region population households new_connections
        demand_kwh_year peak_kw ghi_kwh_m2_year grid_distance_km break_even_km lcoe_grid
        lcoe_mini_grid lcoe_stand_alone technology lcoe capex_usd npc_usd reason""",
    "mini_grids": """Point community_id pv_kwp battery_kwh inverter_kw genset_kw served_fraction
        renewable_fraction topology layout lv_km max_voltage_drop_pct capex_usd lcoe""",
    "mv_lines": "LineString from_node to_node length_km peak_kw capex_usd",
    "lv_lines": "LineString community_id kind from_node to_node length_m conductor peak_kw",
    "poles": "Point community_id",
    "households": "Point community_id technology",
    "existing_grid": "LineString",
}


def query(path, sql):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return publish.write(
        sample.result(), tmp_path_factory.mktemp("Ọ̀yọ́ #1 100%!" + "?" * (os.name != "nt"))
    )


@pytest.fixture(scope="module")
def bare_path(tmp_path_factory):
    """No layer but the settlements, and every community stand-alone."""
    findings = sample.findings(
        layers=Layers(), drawings=list, loads=LOADS.blank(), rejected=REJECTED.blank(), notes=()
    )
    plan, programme = findings.plan, findings.programme
    emptied = ("business", "bill", "short_list", "cash_flow", "line_years", "lots")
    findings = dataclasses.replace(
        findings,
        plan=dataclasses.replace(
            plan,
            choice=plan.choice.assign(technology="stand_alone"),
            mv_lines=plan.mv_lines[:0],
            taps=plan.taps[:0],
        ),
        programme=dataclasses.replace(programme, **{n: getattr(programme, n)[:0] for n in emptied}),
    )
    return publish.write(publish.assemble(findings), tmp_path_factory.mktemp("bare"))


@pytest.mark.parametrize("layer", CONTRACT)
def test_contract_layers_keep_their_type_and_columns_even_when_empty(path, bare_path, layer):
    geometry, *columns = CONTRACT[layer].split()
    for file in (path, bare_path):
        info = pyogrio.read_info(file.read_bytes(), layer=layer)
        assert (info["geometry_type"], info["crs"]) == (geometry, "EPSG:4326")
        assert info["fields"][: len(columns)].tolist() == columns
    assert info["features"] == (7 if layer == "communities" else 0)


def test_the_file_is_a_sound_geopackage_1_2(path):
    assert query(path, "PRAGMA user_version") == [(10200,)]
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    assert query(path, "PRAGMA foreign_key_check") == []
    assert query(path, "SELECT count(*) FROM rtree_households_geom") == [(6,)]


def test_no_column_name_trips_gdal():
    for layer in LAYERS.values():
        assert all(name == name.lower() for name in layer.columns)
        assert not {"fid", "geom", "geometry"} & set(layer.columns)


def test_what_does_not_apply_is_null(path):
    sql = "SELECT break_even_km, lcoe_mini_grid, name, build_year FROM communities"
    rows = query(path, sql)
    assert rows[0] == (None, None, "Ọ̀yọ́", 1)
    assert rows[1] == (None, 0.9, "=1+1", 1)  # its break-even distance was infinite
    assert rows[5] == (0.0, None, None, None)
    assert query(path, "SELECT geom IS NULL FROM rejected") == [(0,), (1,), (1,)]
    assert query(path, "SELECT geom IS NULL FROM mv_lines") == [(1,), (0,), (0,)]


def test_another_reader_finds_the_points_where_they_belong(path):
    read, given = (
        pyogrio.read_dataframe(path.read_bytes(), layer="communities"),
        sample.findings().communities,
    )
    assert read.geometry.x.tolist() == given["lon"].tolist()
    assert read.geometry.y.tolist() == given["lat"].tolist()


def test_a_layer_longer_than_a_batch_keeps_its_order(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "_BATCH_ROWS", 2)
    table, file = sample.result().table("communities"), tmp_path / "a.gpkg"
    storage.write_layer(file, "communities", LAYERS["communities"], [table[:5], table[5:]])
    read = reading.read_layer(file, "communities", LAYERS["communities"])
    pd.testing.assert_frame_equal(read, table)


def test_every_layer_reads_back_as_it_was_in_memory(path):
    stored = publish.read_result(path)
    for name, layer in sample.result().items():
        if name != "run":
            pd.testing.assert_frame_equal(stored[name], layer, check_exact=True)


def test_an_empty_result_reads_back_with_its_types(path, bare_path):
    full, bare = publish.read_result(path), publish.read_result(bare_path)
    for name in full:
        assert bare[name].dtypes.equals(full[name].dtypes)
    assert (bare.notes, bare.modelled, len(bare.inputs)) == ((), None, 0)


def test_the_run_is_recorded_without_local_paths(path):
    result = publish.read_result(path)
    assert (result.facts["format_version"], result.country.code) == ("3", "NG")
    assert result.notes == ("Three rows were left out.", "<b>Ọ̀yọ́</b> has no sun.")
    assert result.modelled == "Village sizes are modelled."
    assert result.inputs.to_numpy().tolist() == [
        ["settlements", "villages.csv", "ab" * 32, 10, "A, CC0"]
    ]


def test_the_run_lists_each_unused_column_with_some_values(tmp_path):
    unused = (UnusedColumn("Déjà raccordé", ("oui", "non")), UnusedColumn("x.y", ()))
    layers = Layers(files=(InputFile("settlements", "/home/ada/a.csv", "ab", unused=unused),))
    result = publish.read_result(publish.write(sample.result(layers=layers), tmp_path))
    assert result.unused_columns.to_numpy().tolist() == [
        ["settlements", "a.csv", "Déjà raccordé", ["oui", "non"]],
        ["settlements", "a.csv", "x.y", []],
    ]
    assert len(result.inputs) == 1


def test_one_site_can_be_rebuilt_from_the_file_alone(tmp_path):
    settings = load_settings("NG", overrides={"demand.scale": 1.7, "finance.horizon_years": 12})
    measured = np.random.default_rng(2).random(8760)
    findings = sample.findings(settings=settings, layers=Layers(load_profile=measured))
    result = publish.read_result(publish.write(publish.assemble(findings), tmp_path))
    assert result.settings == settings

    load, wanted = profiles.site_load(result, 40), findings.load.take([3])
    pd.testing.assert_frame_equal(load.sites, wanted.sites)
    for part in ("kwh", "shapes", "growth"):
        np.testing.assert_array_equal(getattr(load, part), getattr(wanted, part))
    resources = profiles.site_resources(result, 40)
    pd.testing.assert_frame_equal(resources.sites, findings.resources.sites.loc[[40]])
    np.testing.assert_array_equal(
        resources.profiles[6], findings.resources.profiles[6], strict=True
    )
    assert result.profiles["key"].tolist() == ["6", "8", "load"]


@pytest.mark.parametrize("stored", [False, True])
def test_rows_are_found_by_value_and_by_place(path, stored):
    result = publish.read_result(path) if stored else sample.result()
    assert result.select("communities", name="Mai'adua")["community_id"].tolist() == [40]
    assert result.select("communities", name="x' OR '1'='1").empty
    assert result.select("lv_lines", community_id=20, kind="trunk")["conductor"].item() == "thick"
    box = sample.box(3, 1, 13, 6).bounds
    assert result.within("communities", box, ["name"])["name"].tolist() == ["=1+1", "Mai'adua"]
    assert result.within("mv_lines", box)["to_node"].tolist() == ["20"]


def test_a_result_is_a_read_only_mapping_with_attributes():
    result = sample.result()
    assert result.path is None
    assert result.communities is result["communities"]
    assert result.communities.crs == "EPSG:4326"
    assert "summary" in result and result.get("nothing") is None
    with pytest.raises(AttributeError, match="its layers are communities"):
        _ = result.nothing
    with pytest.raises(TypeError):
        result["summary"] = None
    result.communities.loc[:, "capex_usd"] = 0.0
    assert result.table("communities")["capex_usd"].sum() == 162100


def test_village_detail_outlives_its_source_but_never_comes_from_a_later_run(tmp_path):
    partitions = list(sample.findings().drawings())
    first = sample.result(drawings=lambda: partitions)
    assert publish.write(first, tmp_path) == first.path == tmp_path / "NG.gpkg"
    partitions.clear()
    assert len(first.households) == 6
    publish.write(sample.result(drawings=list), tmp_path)
    assert len(first.communities) == 7
    with pytest.raises(InputError, match="a later run has replaced this result"):
        _ = first.poles


def test_what_an_older_file_lacks_is_empty_or_null(path, tmp_path):
    (tmp_path / "old.gpkg").write_bytes(path.read_bytes())
    with closing(sqlite3.connect(tmp_path / "old.gpkg")) as database, database:
        database.execute("UPDATE run SET value = '1' WHERE key = 'format_version'")
        for name in ("mv_lines", "cash_flow"):
            database.execute(f"DROP TABLE {name}")
            database.execute("DELETE FROM gpkg_contents WHERE table_name = ?", [name])
        for column in ("break_even_km", "schools", "urban", "region"):
            database.execute(f"ALTER TABLE communities DROP COLUMN {column}")
    old, whole = publish.read_result(tmp_path / "old.gpkg"), publish.read_result(path)
    for name in ("mv_lines", "cash_flow"):
        pd.testing.assert_frame_equal(old[name], whole[name][:0])
    lacking = ["break_even_km", "schools", "urban", "region"]
    assert old.communities[lacking].isna().all(axis=None)
    assert list(old.communities) == list(whole.communities)
    assert old.table("communities", ["schools"]).shape == (7, 1)
    assert old.within("communities", sample.box(3, 1, 13, 6).bounds, lacking).shape == (2, 4)
    assert old.select("communities", region="West").empty
    with pytest.raises(KeyError, match="no column colour"):
        old.table("communities", ["colour"])


def test_what_follows_from_an_older_file_s_columns_is_filled_in(path, tmp_path):
    (tmp_path / "old.gpkg").write_bytes(path.read_bytes())
    with closing(sqlite3.connect(tmp_path / "old.gpkg")) as database, database:
        for column in ("lcoe_margin", "planned_population", "supplied_by"):
            database.execute(f"ALTER TABLE communities DROP COLUMN {column}")
        database.execute("ALTER TABLE mini_grids DROP COLUMN development_usd")
        per_kw = "UPDATE run SET value = '150' WHERE key = 'mini_grid.development_cost_per_kw'"
        database.execute(per_kw)
    old = publish.read_result(tmp_path / "old.gpkg")
    assert old.mini_grids["development_usd"].tolist() == [25 * 150, 40 * 150]
    assert old.communities["planned_population"].tolist() == old.communities["population"].tolist()
    assert old.table("communities", ["supplied_by"])["supplied_by"].notna().sum() == 1
    row = old.select("communities", community_id=40)  # 0.8 for a mini-grid, and 2.0 stand-alone
    assert row["lcoe_margin"].item() == pytest.approx(1.5)


def test_a_study_is_called_by_its_own_title_or_by_its_few_regions():
    places, own = (
        sample.findings().communities,
        load_settings("NG", None, {"publish.title": "Ours"}),
    )
    assert sample.result(settings=own).title == "Ours"
    assert sample.result(communities=places.assign(region="Kano")).title == "Kano, Nigeria"
    assert sample.result(communities=places.assign(region=[*"abcdefg"])).title == "Nigeria"
    assert sample.result(communities=places.assign(region=[None] * 6 + ["a"])).title == "Nigeria"


def test_columns_passed_through_reach_every_layer_of_sites(tmp_path):
    places = sample.findings().communities
    kept = {
        "input_wealth": np.arange(7) / 10,
        "input_security": pd.array([*"abcdef", None], "string[pyarrow]"),
    }
    written = sample.result(communities=places.assign(**kept))
    result = publish.read_result(publish.write(written, tmp_path))
    assert result.communities["input_security"].tolist() == [*"abcdef", pd.NA]
    assert result.mini_grids["input_wealth"].tolist() == [0.3, 0.6]
    assert result.table("short_list", ["input_wealth"])["input_wealth"].tolist() == [0.6, 0.3]
    assert list(result.layer("communities").columns)[-2:] == list(kept)


def test_notices_are_stored_as_data_and_as_sentences(tmp_path):
    figures = {"text": "Ọ̀yọ́ has no sun.", "rows": [1, 2.5]}
    warning = Notice("stored.warning", figures, 90.0, column="ghi", file="irradiance")
    notes = messages.ranked([Notice("stored.note", {"text": "Plain."}), warning], 100)
    path = publish.write(
        publish.assemble(dataclasses.replace(sample.findings(), notes=notes)), tmp_path
    )
    result = publish.read_result(path)
    assert result.notices == notes and notes[0].figures == figures and notes[0].is_warning
    assert result.cautions == ("Ọ̀yọ́ has no sun.",)
    assert result.notes == (*result.cautions, "Plain.")

    # An older result has no data, and another release's may have a code that this one lacks.
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM run WHERE key = 'notice.2'")
        database.execute("UPDATE run SET value = replace(value, 'stored.', 'gone.')")
    kept = publish.read_result(path).notices
    assert [(messages.says(one), one.is_warning) for one in kept] == [
        ("Ọ̀yọ́ has no sun.", True),
        ("Plain.", False),
    ]


@pytest.mark.parametrize(
    ("given", "address"),
    [
        (r"\\server\share\my plan.gpkg", "file:////server/share/my%20plan.gpkg"),
        (r"\\?\UNC\server\share\NG.gpkg", "file:////server/share/NG.gpkg"),
        (r"C:\Données\#1.gpkg", "file:///C:/Donn%C3%A9es/%231.gpkg"),
        (r"\\?\C:\NG.gpkg", "file:///C:/NG.gpkg"),
    ],
)
def test_a_windows_path_becomes_an_address_without_a_host(given, address):
    assert reading.read_only_uri(PureWindowsPath(given)) == f"{address}?mode=ro"


@pytest.mark.skipif(os.name == "nt", reason="the path below would name a server")
def test_sqlite_opens_the_address_of_a_share(path):
    share = PureWindowsPath(f"/{path}")  # Linux takes two slashes for one
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(share.as_uri(), uri=True)
    with closing(sqlite3.connect(reading.read_only_uri(share), uri=True)) as database:
        assert database.execute("SELECT count(*) FROM communities").fetchone() == (7,)


@pytest.mark.parametrize("name", ["plan; final.gpkg", "Plan d'été (2) & 50%20.gpkg"])
def test_a_result_opens_under_any_name(path, tmp_path, name):
    (tmp_path / name).write_bytes(path.read_bytes())
    assert len(publish.read_result(tmp_path / name).communities) == 7


def test_a_file_that_is_no_result_is_refused(path, tmp_path):
    (tmp_path / "text.gpkg").write_text("lon,lat\n1,2\n" * 20)
    (tmp_path / "cut.gpkg").write_bytes(path.read_bytes()[:5000])
    pyogrio.write_dataframe(sample.result().poles, tmp_path / "other.gpkg")
    (tmp_path / "newer.gpkg").write_bytes(path.read_bytes())
    with closing(sqlite3.connect(tmp_path / "newer.gpkg")) as database, database:
        database.execute("UPDATE run SET value = '99' WHERE key = 'format_version'")
    causes = {
        "absent.gpkg": "no such file",
        ".": "this is a folder",
        "text.gpkg": "not a lastpole result",
        "cut.gpkg": "not a lastpole result",
        "other.gpkg": "not a lastpole result",
        "newer.gpkg": "its format is 99",
    }
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            publish.read_result(tmp_path / name)
