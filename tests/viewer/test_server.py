"""What the viewer's server answers, and what it refuses."""

import hashlib
import io
import lzma
import socket
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import lastpole
from lastpole import viewer
from lastpole.economics.options import TECHNOLOGIES
from lastpole.viewer import colouring, shapes
from tests.viewer.conftest import FORMULA, HOOKED, MARKUP, edited, get, key_of, serving

EVERYTHING = {"west": 8, "south": 10, "east": 11, "north": 12, "zoom": 7}


@pytest.mark.parametrize(
    ("asked", "rows"),
    [
        ({}, "population >= 0"),
        ({"region": "East"}, "region == 'East'"),
        ({"technologies": "mini_grid,stand_alone"}, "technology in ['mini_grid', 'stand_alone']"),
        ({"min_people": 100, "max_people": 3000}, "100 <= population <= 3000"),
        (
            {"region": "East", "min_km": 5, "max_km": 60},
            "region == 'East' and 5 <= grid_distance_km <= 60",
        ),
        ({"min_connections": 20, "max_connections": 200}, "20 <= new_connections <= 200"),
        ({"in_view": 1, **EVERYTHING, "east": 9}, "lon <= 9"),
    ],
)
def test_totals_dots_and_downloads_follow_the_filter(address, results, asked, rows):
    table = results[0].table("communities").astype({"region": object, "technology": object})
    wanted = table.fillna({"region": ""}).query(rows)
    assert len(wanted)
    sums = wanted.groupby("technology").sum(numeric_only=True).reindex(TECHNOLOGIES, fill_value=0)
    totals = get(address, "/api/totals", **asked).json()
    for name in ("population", "new_connections", "capex_usd"):
        assert totals[name] == pytest.approx(sums[name].tolist())
    ids = sorted(wanted["community_id"])
    assert sorted(get(address, "/api/dots", **{**EVERYTHING, **asked}).json()["id"]) == ids
    csv = pd.read_csv(io.BytesIO(get(address, "/selection.csv", **asked).content))
    assert csv["community_id"].tolist() == ids


def test_a_lot_is_its_communities(address, results):
    lots = results[0].table("communities").groupby("lot_id")["capex_usd"].sum()
    assert get(address, "/api/study").json()["lots"] == lots.index.tolist() != []
    for lot, capex_usd in lots.items():
        totals = get(address, "/api/totals", lot=lot).json()
        assert sum(totals["capex_usd"]) == pytest.approx(capex_usd)
    assert f"Lot {lot}" in get(address, f"/lot/{lot}").text
    assert get(address, "/lot/99999").status_code == 422


def test_a_card_leads_to_the_others_at_its_position(results, tmp_path):
    one_spot = "UPDATE communities SET lon = 9, lat = 11 WHERE community_id IN (1, 2)"
    with serving(edited(results[0].path, tmp_path / "NG.gpkg", one_spot)) as address:
        others = get(address, "/api/community/1").json()["also_here"]
    assert [place["community_id"] for place in others] == [2]


def test_merged_dots_keep_every_person(address, results, monkeypatch):
    monkeypatch.setattr(shapes, "MOST_DOTS", 5)
    dots = get(address, "/api/dots", **{**EVERYTHING, "zoom": 4}).json()
    people = results[0].communities["population"]
    assert dots["id"] is None and len(dots["people"]) < len(people) / 2
    assert sum(dots["people"]) == pytest.approx(people.sum(), abs=len(dots["people"]))
    assert TECHNOLOGIES[dots["kind"][-1]] == "existing_grid"  # the town outvotes its neighbours


@pytest.mark.parametrize("column", ["lcoe", "break_even_km", "lcoe_margin", "build_year"])
def test_each_dot_lies_in_the_range_that_its_legend_names(address, results, column):
    dots = get(address, "/api/dots", colour=column, **EVERYTHING).json()
    values = (
        results[0]
        .table("communities")
        .set_index("community_id")[column.replace("build", "calendar")]
        .astype(float)
    )
    values *= 100 if column == "lcoe_margin" else 1
    assert len(set(dots["kind"])) > 1
    for value, kind in zip(values[dots["id"]], dots["kind"], strict=True):
        match dots["legend"][kind][0].split():
            case ["Does", *_]:
                assert np.isnan(value)
            case ["Under", high]:
                assert value < float(high)
            case [low, "or", "more"]:
                assert value >= float(low)
            case [low, *rest]:
                assert float(low) <= value <= float([low, *rest][-1])


def test_places_that_change_are_found(address, results):
    before, after = (result.table("communities").set_index("community_id") for result in results)
    changed = after.index[before["technology"] != after["technology"]]
    compared = {"result": key_of(results[1].path), "against": key_of(results[0].path)}
    assert get(address, "/api/totals", **compared).json()["changes"]["communities"] == len(changed)
    dots = get(address, "/api/dots", colour="change", changed=1, **compared, **EVERYTHING).json()
    assert sorted(dots["id"]) == changed.tolist() != []
    assert all(dots["legend"][kind][0].startswith("Changes to") for kind in dots["kind"])


@pytest.mark.parametrize("typed", ["danbatta", " ƊANBA", "Dánbatta"])
def test_a_name_is_found_however_it_is_typed(address, typed):
    assert [p["name"] for p in get(address, "/api/search", name=typed).json()["found"]] == [HOOKED]


def test_names_stay_text_in_downloads(address, results, tmp_path):
    csv = pd.read_csv(io.BytesIO(get(address, "/selection.csv").content))
    assert {HOOKED, MARKUP, f"'{FORMULA}"} < set(csv["name"])
    (tmp_path / "pins.kml").write_bytes(get(address, "/selection.kml").content)
    pins, communities = gpd.read_file(tmp_path / "pins.kml"), results[0].communities
    assert {HOOKED, MARKUP, FORMULA} < set(pins["Name"])
    np.testing.assert_allclose(pins.get_coordinates(), communities.get_coordinates(), atol=1e-6)


def test_a_window_across_180_degrees_holds_both_sides():
    window = shapes.Window(179.5, -17, 180.5, -16, 9)
    assert sorted(window.boxes()) == [(-180, -17, -179.5, -16), (179.5, -17, 180, -16)]
    inside = window.holds(np.array([179.9, -179.9, 0, 179]), np.full(4, -16.5))
    assert inside.tolist() == [True, True, False, False]


def test_it_answers_only_to_its_own_name_and_only_reads(address, results):
    stored = hashlib.sha256(results[0].path.read_bytes()).digest()
    port = address.rpartition(":")[2]
    assert get(address, "/api/study", {"Host": f"localhost:{port}"}).ok
    for host in (f"planner.example:{port}", "127.0.0.1:1", f"127.0.0.1.example:{port}"):
        assert get(address, "/api/study", {"Host": host}).status_code == 403
    assert {get(address, "/api/study", method=m).status_code for m in ("POST", "DELETE")} == {405}
    assert hashlib.sha256(results[0].path.read_bytes()).digest() == stored


@pytest.mark.parametrize(
    "path",
    [
        "/NG.gpkg",
        "/static/..%2Fapp.py",
        "/static/..%5Capp.py",
        "/static/pywidget.js",
        "/sheet/99999",
    ],
)
def test_it_serves_no_other_file(address, path):
    assert get(address, path).status_code == 404


@pytest.mark.parametrize("asked", [{"min_km": "far"}, {"colour": "name"}, {"zoom": "nan"}])
def test_a_senseless_request_is_refused(address, asked):
    assert get(address, "/api/dots", **{**EVERYTHING, **asked}).status_code == 400


def test_a_result_of_the_first_release_opens(tmp_path):
    packed = Path(__file__).parents[1] / "released" / "format_1" / "NG.gpkg.xz"
    (path := tmp_path / "NG.gpkg").write_bytes(lzma.decompress(packed.read_bytes()))
    old = lastpole.read_result(path)
    village = old.mini_grids.query("layout == 'routed'").iloc[0]
    with serving(path) as address:
        for colour in colouring.TITLES:
            dots = get(address, "/api/dots", colour=colour, **EVERYTHING).json()
            assert len(dots["id"]) == len(old.communities)
            assert len(set(dots["kind"])) > 1 or colour == colouring.CHANGE
        assert get(address, "/api/detail", **{**EVERYTHING, "zoom": 16}).json()["poles"]["features"]
        assert "Mini-grid" in get(address, f"/sheet/{village['community_id']}").text
        assert get(address, "/selection.kml").text.count("<Placemark>") == len(old.communities)


_BARE_POINT = "INSERT INTO communities (geom) SELECT geom FROM communities LIMIT 1"
_TWIN = (
    "INSERT INTO communities (geom, community_id, lon, lat, technology) "
    "SELECT geom, community_id, lon, lat, technology FROM communities LIMIT 1"
)


@pytest.mark.parametrize(
    ("edit", "left_out"),
    [
        (_BARE_POINT, 1),
        (_TWIN, 1),
        ("UPDATE communities SET technology = 'Solar', lon = NULL WHERE community_id = 2", 1),
        ("UPDATE communities SET lat = 9e999 WHERE community_id = 2", 1),
        ("UPDATE communities SET population = NULL, lcoe = 9e999, new_connections = NULL", 0),
        ("UPDATE communities SET name = NULL, region = NULL, reason = NULL, lot_id = NULL", 0),
        ("ALTER TABLE communities DROP COLUMN lcoe_grid", 0),
        ("ALTER TABLE communities ADD COLUMN visited DATE", 0),
        ("INSERT INTO households (geom) SELECT geom FROM households LIMIT 1", 0),
        ("INSERT INTO lv_lines (geom) SELECT geom FROM lv_lines LIMIT 1", 0),
        ("UPDATE mv_lines SET feeder = NULL", 0),
        ("DROP TABLE poles", 0),
    ],
)
@pytest.mark.filterwarnings("ignore:Table/view poles")
def test_a_result_that_was_edited_in_qgis_is_shown(results, tmp_path, edit, left_out):
    path = edited(results[0].path, tmp_path / "NG.gpkg", edit)
    asked = {**EVERYTHING, "zoom": 16, "against": key_of(results[1].path), "name": "sabon"}
    with serving(path, results[1].path) as address:

        def answer(route, **more):
            reply = get(address, route, **asked, **more)
            assert reply.ok and "NaN" not in reply.text and "Infinity" not in reply.text, route
            return reply

        assert answer("/api/study").json()["left_out"] == left_out
        rows = len(lastpole.read_result(path).table("communities", ["name"]))
        assert sum(answer("/api/totals").json()["communities"]) == rows - left_out
        for colour in colouring.TITLES:
            assert len(answer("/api/dots", colour=colour).json()["id"]) == rows - left_out
        for route in ("/api/search", "/api/community/1", "/selection.csv", "/selection.kml"):
            answer(route)
        answer("/api/detail", technologies="mini_grid")
        sheet = get(address, "/sheet/1")
        assert sheet.ok or "changed in another program" in sheet.text


def test_a_busy_port_is_named(results):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(lastpole.InputError, match=f"--port {port}: another program"):
            viewer.serving([results[0].path], port).__enter__()


def test_the_command_prints_its_loopback_address_or_what_is_wrong(results, tmp_path):
    command = [sys.executable, "-m", "lastpole", "view", "--no-browser", "--port", "0"]
    failed = subprocess.run([*command, tmp_path / "no.gpkg"], capture_output=True, text=True)
    assert failed.returncode == 2 and "no.gpkg: there is no such file" in failed.stderr
    assert not failed.stdout
    failed = subprocess.run([*command, __file__], capture_output=True, text=True)
    assert failed.returncode == 2 and "not a lastpole result" in failed.stderr
    with subprocess.Popen([*command, results[0].path], stdout=subprocess.PIPE, text=True) as run:
        try:
            address = run.stdout.readline().split()[-1]
            assert address.startswith("http://127.0.0.1:")
            assert get(address, "api/study").json()["title"] == "Nigeria"
        finally:
            run.kill()
