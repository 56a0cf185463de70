"""Opens a result in real QGIS, after moving its folder."""

import json
import os
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
import shapely

from lastpole import publish
from lastpole.inputs.tables import InputFile
from lastpole.publish import palette
from lastpole.publish.folder import ownership
from lastpole.publish.qgis import layer_styles
from lastpole.publish.tables import LAYERS
from tests.conftest import need
from tests.publish import sample

pytestmark = pytest.mark.qgis

PYTHON = Path("/usr/bin/python3")
SPATIAL = [name for name, layer in LAYERS.items() if layer.geometry]
BLUE, ORANGE = palette.COLOURS["grid_extension"], palette.COLOURS["mini_grid"]
OUR_COLOURS = {
    "communities": palette.COLOURS.values(),
    "overview": [palette.COLOURS["existing_grid"]],
    "loads": [palette.SERIES[1]],
    "mini_grids": [ORANGE],
    "lots": [ORANGE, palette.ALERT],
    "grid_lots": [BLUE, palette.ALERT],
    "home_system_lots": [palette.COLOURS["stand_alone"], palette.ALERT],
    "interconnected": [palette.SERIES[1]],
    "existing_mini_grids": [ORANGE, palette.INK],
    "short_list": [palette.INK],
    "mv_lines": [BLUE],
    "taps": [BLUE],
    "sources": [palette.ALERT],
    "lv_lines": [palette.INK],
    "poles": [palette.INK, palette.ALERT],
    "households": [BLUE, ORANGE, palette.COLOURS["stand_alone"]],
    "existing_grid": [palette.INK, palette.SLATE],
    "substations": [palette.INK],
    "exclusions": [palette.WATER],
    "boundaries": [palette.SLATE],
    "rejected": [palette.ALERT],
}


def run_qgis(*arguments):
    environment = {name: value for name, value in os.environ.items() if "PYTHON" not in name}
    environment["QT_QPA_PLATFORM"] = "offscreen"
    return subprocess.run([PYTHON, *arguments], env=environment, capture_output=True, text=True)


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    found = PYTHON.exists() and run_qgis("-c", "import qgis.gui").returncode == 0
    need(found, "QGIS (Debian's python3-qgis and qgis-providers)")
    root = tmp_path_factory.mktemp("qgis")
    given = sample.findings().layers
    credited = replace(given, files=(InputFile("roads", "roads.osm.pbf", "ab"),))
    publish.write(sample.result(region="<Ọ̀yọ́ & co>", layers=credited), root / "first")
    moved = (root / "first").rename(root / "moved here")
    probe = run_qgis(Path(__file__).with_name("qgis_probe.py"), moved / "NG", *LAYERS)
    assert probe.returncode == 0, probe.stderr
    return json.loads(probe.stdout) | {"folder": moved}


@pytest.fixture(params=["geopackage", "project"])
def layers(request, seen):
    return seen["layers"] if request.param == "geopackage" else seen["project"]["layers"]


def test_qgis_has_no_complaint(seen):
    assert seen["complaints"] == []


def test_opening_a_result_is_no_change_to_it(seen):
    assert not ownership.holds_users_work(seen["folder"] / "NG.gpkg", ownership.RESULT)


def test_every_layer_is_valid_and_has_our_headings(layers):
    assert set(layers) >= set(LAYERS) - {"profiles"}
    for name, layer in layers.items():
        assert layer["valid"] and layer["features"] > 0, name
        headings = {field: column.label for field, column in LAYERS[name].columns.items()}
        assert headings.items() <= layer["aliases"].items()


@pytest.mark.parametrize("name", SPATIAL)
def test_each_layer_draws_in_our_colours(layers, name):
    assert layers[name]["crs"] == "EPSG:4326"
    assert set(OUR_COLOURS[name]) <= set(layers[name]["drawn"])
    if name != "overview" and not name.endswith("lots"):
        assert max(layers[name]["drawn"].values()) < 20_000, "a symbol swells on zooming in"


def test_communities_have_a_legend_and_their_names_as_given(layers):
    assert layers["communities"]["legend"] == list(palette.LABELS.values())
    assert set(layers["communities"]["labels"]) == set(sample.NAMES) - {None}


def test_only_village_detail_waits_for_a_closer_look(layers):
    hidden = {name for name in SPATIAL if 1_000_000 not in layers[name]["shown_at"]}
    assert hidden - {"overview"} == {"lv_lines", "poles", "households", "loads"}


def test_in_the_project_the_overview_takes_over_at_small_scales(seen):
    layers = seen["project"]["layers"]
    assert layers["overview"]["shown_at"] == [10_000_000]
    assert (
        layers["communities"]["shown_at"] == layers["mv_lines"]["shown_at"] == [10_000, 1_000_000]
    )
    assert len(seen["layers"]["communities"]["shown_at"]) == 3


def test_the_print_layout_shows_the_whole_plan(seen):
    (layout,), project = seen["project"]["layouts"], seen["project"]
    assert (layout["title"], layout["linked"]) == (project["title"], ["Map", "Map"])
    assert shapely.box(*layout["extent"]).buffer(1e-6).contains(shapely.box(*project["extent"]))
    assert set(palette.COLOURS.values()) <= set(layout["drawn"])
    assert "© OpenStreetMap contributors" in layout["foot"]


def test_the_moved_project_opens_on_the_study_with_detail_on_top(seen):
    project, communities = seen["project"], sample.findings().communities
    assert project["read"] and project["crs"] == "EPSG:4326"
    assert project["sources"] == [str(seen["folder"] / "NG.gpkg")]
    assert project["title"] == "lastpole: <Ọ̀yọ́ & co>, Nigeria (modelled data, not a plan)"
    assert project["relations"] == [True] * 6
    west, south, east, north = project["extent"]
    assert communities["lon"].between(west, east).all() and east - west < 0.2
    assert communities["lat"].between(south, north).all()
    order = list(project["layers"])
    assert order.index("poles") < order.index("lv_lines") < order.index("communities")


def test_each_view_colours_the_communities_its_own_way(seen):
    views, technologies = seen["project"]["views"], set(palette.COLOURS.values())
    assert technologies <= set(views["Technology"])
    assert not {*palette.RAMP, palette.SERIES[1]} & set(views["Technology"])
    assert not {"lots", "interconnected", "mini_grids"} & set(seen["project"]["checked"])
    for name in ("LCOE", "Break-even distance", "Near ties", "Build year"):
        assert len(set(palette.RAMP) & set(views[name])) >= 3, name
        assert not {BLUE, ORANGE} & set(views[name])
    assert ORANGE in views["Mini-grids"] and BLUE not in views["Mini-grids"]
    assert (
        palette.ALERT in views["Lots"] and palette.SERIES[1] in views["Interconnected mini-grids"]
    )


def test_every_style_uses_only_its_layers_own_columns():
    cells = sample.findings().communities.assign(origin="cells", area_km2=1.0)
    for name, styles in layer_styles(sample.result(communities=cells)).items():
        texts = [
            text for style in styles.values() for e in style.iter() for text in e.attrib.values()
        ]
        assert set(re.findall(r'"(\w+)"', " ".join(texts))) <= set(LAYERS[name].columns), name


def test_no_view_leaves_a_community_out(seen):
    views = ("Technology", "LCOE", "Break-even distance", "Near ties", "Build year")
    assert seen["project"]["undrawn"] == dict.fromkeys(views, 0)
