"""The graphs of a result are its drawings."""

import lzma
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lastpole
from lastpole.errors import InputError
from lastpole.publish.graphs import village_network
from tests.distribution.villages import changed, drawn, run, scatter, street, tables

RELEASED = Path(__file__).parents[1] / "released" / "format_1"


@pytest.fixture(scope="module", params=["first release", "today"])
def result(request, tmp_path_factory):
    """One district, as the first release stored it and as it is screened today."""
    folder = tmp_path_factory.mktemp("graphs")
    if request.param == "today":
        configs = ["first_release", RELEASED / "study.toml"]
        return lastpole.screen("NG", layers=RELEASED / "layers", config=configs, out=folder)
    (folder / "NG.gpkg").write_bytes(lzma.decompress((RELEASED / "NG.gpkg.xz").read_bytes()))
    return lastpole.read_result(folder / "NG.gpkg")


def assert_is_the_drawing(graph, lines, length_m):
    assert set(graph.edges) == set(zip(lines["from_node"], lines["to_node"], strict=True))
    for line, metres in zip(lines.itertuples(), length_m, strict=True):
        assert graph.edges[line.from_node, line.to_node]["length_m"] == pytest.approx(metres)
        ends = [graph.nodes[node] for node in (line.from_node, line.to_node)]
        drawn_ends = np.array(line.geometry.coords)[[0, -1]]
        np.testing.assert_allclose([(end["x"], end["y"]) for end in ends], drawn_ends, 0, 1e-8)


def test_a_village_s_graph_is_its_drawing_and_feeds_every_home(result, tmp_path):
    assert len(result.lv_lines)
    for community_id, lines in result.lv_lines.groupby("community_id"):
        graph = result.network(community_id)
        assert_is_the_drawing(graph, lines, lines["length_m"])
        assert nx.is_arborescence(graph) and graph.in_degree("S") == 0
        assert sorted(kw for *_, kw in graph.edges(data="peak_kw")) == sorted(lines["peak_kw"])
        homes = result.select("households", community_id=community_id)
        assert {n for n, kind in graph.nodes(data="kind") if kind == "home"} == set(homes["node"])
        nx.write_graphml(graph, tmp_path / "village.graphml")
        assert nx.read_graphml(tmp_path / "village.graphml").edges == graph.edges


def test_a_feeder_s_graph_is_its_lines_and_reaches_its_communities(result, tmp_path):
    assert len(result.mv_lines)
    for name, lines in result.mv_lines.groupby("feeder"):
        graph = result.feeder(name)
        assert_is_the_drawing(graph, lines, 1000 * lines["length_km"])
        assert nx.is_arborescence(graph) and graph.in_degree("grid") == 0
        fed = result.select("communities", feeder=name)["community_id"]
        assert {number for _, number in graph.nodes(data="community_id") if number} == set(fed)
        nx.write_graphml(graph, tmp_path / "feeder.graphml")


def test_where_nothing_is_drawn_the_error_says_why(result):
    estimated = pd.concat([result.table("mini_grids"), result.table("grid_networks")])
    estimated = estimated.query("layout == 'estimated'")["community_id"].iloc[0]
    unwired = result.select("communities", technology="stand_alone")["community_id"].iloc[0]
    causes = {estimated: "is estimated", unwired: "builds no network", 9999: "no community 9999"}
    for community_id, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            result.network(community_id)
    with pytest.raises(InputError, match=r"no feeder F99.*such as F"):
        result.feeder("F99")


@pytest.mark.parametrize("kind", ["mv", "ring"])
def test_a_cable_that_shares_a_span_is_kept_on_its_edge(settings, kind):
    hamlets = np.concatenate([scatter(60, 250, n) + np.array([1500 * n, 0]) for n in range(3)])
    xy, own = hamlets, changed(settings, 3000)
    if kind == "ring":
        xy, own = street(19, 20), changed(settings, 20, allowed_systems=["dc_48_o"])
    drawings = run(*tables(xy), own)[1]
    lines = drawn(drawings.lv_lines)
    graph = village_network(1, lines, drawn(drawings.poles))
    assert_is_the_drawing(graph, lines, lines["length_m"])
    assert set(drawings.homes["node"]) <= nx.descendants(graph, "S")
    shared = [kw for *_, kw in graph.edges(data=f"{kind}_peak_kw") if kw]
    alone = [line["peak_kw"] for *_, line in graph.edges(data=True) if line["kind"] == kind]
    assert shared and sorted(shared + alone) == sorted(lines["peak_kw"][lines["kind"] == kind])
