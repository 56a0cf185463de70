"""Modelled villages, and what must hold in any drawing of one."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

from lastpole import demand, distribution
from lastpole.distribution.loads import GroupLoad
from lastpole.distribution.networks import design_networks
from lastpole.distribution.notices import network_notes
from lastpole.geometry import geo, wkb
from lastpole.settings.load import with_changes
from tests import builders


def changed(settings, kwh=None, **distribution_changes):
    changes = {f"distribution.{key}": value for key, value in distribution_changes.items()}
    return with_changes(settings, changes | ({"demand.kwh_per_household_year": kwh} if kwh else {}))


def scatter(count, width_m, seed=0):
    return np.random.default_rng(seed).uniform(-width_m / 2, width_m / 2, (count, 2))


def street(count, gap_m):
    return np.column_stack([np.arange(count) * gap_m, np.zeros(count)])


def ring(count, radius_m):
    turn = np.arange(count) * 2 * np.pi / count
    return radius_m * np.column_stack([np.cos(turn), np.sin(turn)])


def homes_load(homes, peak_kw, kwh_year=500.0, floor=0.35, loss_peak_weight=0.15):
    """The load of groups of so many equal homes."""
    sums = np.multiply.outer([1, 1, peak_kw, peak_kw**2, 0, kwh_year], np.array(homes, dtype=float))
    return GroupLoad(*sums, floor, loss_peak_weight)


def tables(*villages):
    """COMMUNITIES and HOMES, from each village's homes in metres."""
    counts = [len(xy) for xy in villages]
    places = builders.communities(counts, mapped=True, origin="cluster")
    lon, lat = builders.PLANE.to_lonlat(np.concatenate(villages).astype(float))
    homes = {"community_id": np.repeat(places.index, counts), "lon": lon, "lat": lat}
    return places, pd.DataFrame(homes)


def run(places, homes, settings, roads=None):
    load = demand.estimate(places, None, settings)
    networks, drawings = design_networks(places, homes, load, roads, settings)
    return replace(networks, notes=network_notes(places, load, [networks])), unpacked(drawings)


def unpacked(drawings):
    return replace(drawings, lv_lines=wkb.unpacked(drawings.lv_lines))


def roads_along(*lines):
    shapes = [np.column_stack(builders.PLANE.to_lonlat(np.array(xy, float))) for xy in lines]
    return pd.DataFrame({"kind": None, "geometry": [shapely.LineString(xy) for xy in shapes]})


def drawn(table, supply="mini_grid"):
    return table[table["supply"].isin([supply, "both"])]


def routed(xy, settings, roads=None):
    """One village's mini-grid: its row, lines and poles, after checking both of its networks."""
    networks, drawings = run(*tables(xy), settings, roads)
    for supply in ("mini_grid", "grid"):
        check(getattr(networks, supply).iloc[0], drawings, supply, settings.distribution)
    bill = distribution.bill(networks, [1])
    assert bill["cost_usd"].sum() == pytest.approx(networks.mini_grid["network_capex_usd"].item())
    return networks.mini_grid.iloc[0], drawn(drawings.lv_lines), drawn(drawings.poles)


def check(row, drawings, supply, limits, *loads):
    """Everybody is fed, every limit holds on the ground, and the row adds up the drawing."""
    lines, poles = drawn(drawings.lv_lines, supply), drawn(drawings.poles, supply)
    customers = pd.concat([drawings.homes, *loads])
    nodes = pd.concat([poles, customers]).set_index("node")
    assert nodes.index.is_unique
    ends = shapely.get_coordinates(lines["geometry"].to_numpy()).reshape(-1, 2, 2)
    for end, column in enumerate(["from_node", "to_node"]):
        np.testing.assert_allclose(ends[:, end], nodes.loc[lines[column], ["lon", "lat"]], 0, 1e-8)
    true_m = geo.length_m(lines["geometry"].to_numpy())
    np.testing.assert_allclose(lines["length_m"], true_m, 1e-5, 1e-5)

    service, mv = (lines["kind"].eq(kind).to_numpy(bool) for kind in ("service", "mv"))
    assert (true_m[service] <= limits.max_service_m).all()
    assert row.construction == "underground" or (true_m[~service] <= limits.max_span_m).all()
    drops = lines["from_node"][service].value_counts().reindex(poles["node"], fill_value=0)
    assert drops.tolist() == poles["customers"].tolist()
    assert drops.max() <= limits.max_customers_per_pole
    most = limits.max_ac_drop if row.current == "ac" else limits.max_dc_drop
    assert row.max_voltage_drop_pct <= 100 * most

    low = lines[~mv & lines["kind"].ne("ring")]
    graph = nx.DiGraph(zip(low["from_node"], low["to_node"], strict=True))
    sources = set(poles["node"][poles["kind"].isin(["source", "transformer"])])
    assert nx.is_branching(graph)
    assert {node for node, fed in graph.in_degree if not fed} == sources
    assert {node for node, feeds in graph.out_degree if not feeds} == set(customers["node"])
    feeder = nx.DiGraph(zip(lines["from_node"][mv], lines["to_node"][mv], strict=True))
    feeder.add_node("S")
    assert nx.is_arborescence(feeder)
    assert sources <= nx.descendants(feeder, "S") | {"S"}

    assert (row.poles, row.zones) == (len(poles), len(sources))
    assert row.service_km == pytest.approx(true_m[service].sum() / 1000, abs=1e-4)
    assert row.lv_km + row.service_km == pytest.approx(low["length_m"].sum() / 1000)
    assert np.nan_to_num(row.zone_mv_km) == pytest.approx(lines["length_m"][mv].sum() / 1000)
