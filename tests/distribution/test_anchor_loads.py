"""Mills, masts and hospitals size the wire that feeds them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from lastpole import demand, distribution
from lastpole.communities.tables import HOME, HOMES, LOADS
from lastpole.distribution.networks import design_networks
from lastpole.distribution.notices import network_notes
from tests import builders
from tests.distribution.villages import (
    changed,
    check,
    drawn,
    run,
    scatter,
    street,
    tables,
    unpacked,
)


def loads(*rows):
    """Each row is a kind, metres east and north, and a peak in kW, which it draws 1,000 hours."""
    kind, east, north, peak_kw = map(np.array, zip(*rows, strict=True))
    lon, lat = builders.at_km(east / 1000, north / 1000)
    known = {"lon": lon, "lat": lat, "kind": kind, "peak_kw": peak_kw, "kwh_year": 1000 * peak_kw}
    return LOADS.frame({**LOADS.blank(range(len(rows))), "community_id": 1, **known})


def designed(settings, places, homes, anchors):
    load = demand.estimate(places, None, settings, anchors)
    networks, drawings = design_networks(places, homes, load, None, settings)
    return load, networks, unpacked(drawings)


@pytest.fixture(scope="module")
def wye(settings):
    return changed(settings, 73, allowed_systems=["three_phase_wye"], topology="trunk_and_branch")


def test_every_line_on_the_way_to_a_mill_carries_it(wye):
    """Two mills of 20 kW stand at the ends of a street of 19 homes, so the source is between."""
    mills = loads(("mill", -100, 0, 20.0), ("mill", 640, 0, 20.0))
    load, networks, drawings = designed(wye, *tables(street(19, 30)), mills)
    lines, row = drawn(drawings.lv_lines), networks.mini_grid.iloc[0]
    check(row, drawings, "mini_grid", wye.distribution, mills.assign(node=["L1", "L2"]))
    graph = nx.from_pandas_edgelist(lines, "from_node", "to_node", True, nx.DiGraph)
    mill_kw = load.anchors["peak_kw"].iloc[0]
    home_kw = lines["peak_kw"][lines["to_node"] == "H1"].item()
    for _, node, line in graph.edges(data=True):
        beyond = [name[0] for name in nx.descendants(graph, node) | {node}]
        own_kw = np.array([mill_kw] * beyond.count("L") + [home_kw] * beyond.count("H"))
        rusck_kw = 0.35 * own_kw.sum() + 0.65 * np.sqrt(np.sum(own_kw**2))
        assert line["peak_kw"] == pytest.approx(rusck_kw)
        assert len(line["phases"]) == (1 if node.startswith("H") else 3)
    assert mill_kw >= 20 and home_kw < 0.2
    assert row.connections == 21
    assert distribution.bill(networks, [1])["cost_usd"].sum() == pytest.approx(
        row.network_capex_usd
    )
    plain = run(*tables(street(19, 30)), wye)[0].mini_grid.iloc[0]
    assert row.lv_usd / row.lv_km > 1.2 * plain.lv_usd / plain.lv_km


def test_the_source_moves_to_a_load_that_outweighs_the_village(wye):
    _, _, drawings = designed(wye, *tables(street(19, 30)), loads(("hospital", 800, 0, 40.0)))
    assert drawn(drawings.lv_lines).query("to_node == 'L1'")["from_node"].item() == "S"


def test_a_home_with_its_own_figures_keeps_its_one_drop(wye):
    load, networks, drawings = designed(wye, *tables(street(12, 30)), loads((HOME, 90, 0, 2.0)))
    check(networks.grid.iloc[0], drawings, "grid", wye.distribution)
    drops = drawn(drawings.lv_lines).query("kind == 'service'").set_index("to_node")["peak_kw"]
    assert drops["H4"] == pytest.approx(load.anchors["peak_kw"].item())
    assert drops.drop("H4").max() < 0.2
    assert networks.grid["connections"].item() == 12


def test_an_unmapped_village_s_line_to_a_far_mill_by_hand(settings):
    """The edge of 0.0314 km2 is 100 m out, and a drop reaches 40 m more: 860 m need 18 poles."""
    own = changed(settings, 73, allowed_systems=["three_phase_wye"], topology="trunk_and_branch")
    places = builders.communities([60], area_km2=np.pi / 100)
    plain = run(places, HOMES.blank(), own)[0].grid.iloc[0]
    load, networks, _ = designed(own, places, HOMES.blank(), loads(("mill", 1000, 0, 15.0)))
    row, peak_kw = networks.grid.iloc[0], load.anchors["peak_kw"].item()
    assert (row.lv_km - plain.lv_km, row.poles - plain.poles) == pytest.approx((1, 18), abs=1e-3)
    assert row.connections == plain.connections + 1
    assert row.transformer_kva >= peak_kw / 0.85 > plain.transformer_kva
    most_ohm_km = 0.1 * 230 / (1000 * peak_kw / (3 * 230 * 0.85))
    wires = own.distribution.conductors.values()
    cheapest = min(wire.usd_per_m for wire in wires if wire.resistance_ohm_km <= most_ohm_km)
    assert row.lv_usd - plain.lv_usd >= 1000 * (2 + 4 * cheapest) - 1
    assert row.max_voltage_drop_pct <= 10


@pytest.mark.parametrize("mapped", [True, False])
def test_a_larger_load_never_makes_the_network_cheaper_or_impossible(settings, mapped):
    places, homes = tables(scatter(25, 200))
    places["mapped"], usd = mapped, []
    for peak_kw in (0.5, 8.0, 60.0, 900.0):
        load, networks, _ = designed(settings, places, homes, loads(("mill", 400, 50, peak_kw)))
        assert networks.grid["transformer_kva"].item() >= peak_kw / 0.85
        assert networks.mini_grid["max_voltage_drop_pct"].item() <= 10 + 1e-6
        usd.append(networks.grid["network_capex_usd"].item())
    assert pd.Series(usd).is_monotonic_increasing
    notes = network_notes(places, load, [networks])
    assert [note.code for note in notes] == ["distribution.not_routed"] * mapped


def test_homes_that_growth_adds_get_a_meter_and_the_mean_drop(wye):
    places, homes = tables(scatter(15, 200))
    places[["households", "new_connections", "added_households"]] = 18, 18, 3
    row = run(places, homes, wye)[0].grid.iloc[0]
    assert (row.connections, row.meters_usd) == (18, 18 * 45)
    assert row.connections_usd == pytest.approx(18 * (60 + 15) + 3 * row.service_usd / 15)
