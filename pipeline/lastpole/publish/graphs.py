"""Turns a result's village networks and MV feeders into networkx graphs.

Attributes are plain numbers and words, and those that do not apply are left out, so that networkx
can write the graphs as GraphML. Nodes have their longitude in `x` and latitude in `y`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd
import shapely

from lastpole.geometry import geo

if TYPE_CHECKING:
    import networkx as nx

_SECOND_CIRCUITS = ("mv", "ring")
_CUSTOMERS = {"H": "home", "L": "load"}
_ENDS = ["from_node", "to_node", "geometry"]


def village_network(community_id: int, lines: pd.DataFrame, poles: pd.DataFrame) -> nx.DiGraph:
    """Joins a community's `lv_lines` and `poles`, directed from the source `S` to each customer.

    Where an MV or ring cable runs the same way on a span of low-voltage line, the two are one edge,
    which has that cable's peak in `mv_peak_kw` or `ring_peak_kw`.
    """
    lines = lines.drop(columns="community_id")
    lines = lines.sort_values("kind", key=lambda kind: kind.isin(_SECOND_CIRCUITS), kind="stable")
    shared = lines.duplicated(["from_node", "to_node"])
    graph = _graph(lines[~shared], community_id=community_id, source="S")
    for line in lines[shared].itertuples():
        graph.edges[line.from_node, line.to_node][f"{line.kind}_peak_kw"] = float(line.peak_kw)

    poles = poles.set_index("node")
    described = _attributes(poles.drop(columns=["community_id", "lon", "lat"]))
    for node, attributes in zip(poles.index, described, strict=True):
        graph.nodes[node].update(attributes)
    for node in set(graph) - set(poles.index):
        graph.nodes[node]["kind"] = _CUSTOMERS[node[0]]
    return graph


def feeder(name: str, lines: pd.DataFrame) -> nx.DiGraph:
    """Joins a feeder's `mv_lines`, directed from the source `grid` to each community."""
    lines = lines.drop(columns="feeder").assign(length_m=lines["length_km"] * 1000)
    graph = _graph(lines, feeder=name, source="grid")
    for node, attributes in graph.nodes(data=True):
        if node.isdecimal():
            attributes.update(kind="community", community_id=int(node))
        else:
            attributes["kind"] = "source" if node == "grid" else "junction"
    return graph


def _graph(lines: pd.DataFrame, **about: int | str) -> nx.DiGraph:
    """Makes an edge of each line, with its columns. A node stands where its lines end."""
    import networkx as nx

    graph = nx.DiGraph(crs=geo.CRS, **about)
    ends = lines[_ENDS].itertuples(index=False)
    for (tail, head, shape), columns in zip(
        ends, _attributes(lines.drop(columns=_ENDS)), strict=True
    ):
        graph.add_edge(tail, head, **columns)
        if shape is not None and not shape.is_empty:
            first, *_, last = shapely.get_coordinates(shape).tolist()
            for node, (lon, lat) in ((tail, first), (head, last)):
                graph.nodes[node].update(x=lon, y=lat)
    return graph


def _attributes(table: pd.DataFrame) -> list[dict[str, object]]:
    rows = table.to_dict("records")
    return [{name: value for name, value in row.items() if pd.notna(value)} for row in rows]
