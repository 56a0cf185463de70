"""pandapower's unbalanced power flow judges routed networks, from the published tables alone."""

import numpy as np
import pandapower as pp
import pandas as pd
import pytest

from lastpole.geometry import geo
from tests.distribution.villages import changed, routed, scatter, street

pytestmark = pytest.mark.filterwarnings("ignore")
PHASES = ["A", "B", "C"]


def node_loads_kw(lines):
    """Each line carries its own coincident peak, shared among phases as its homes are."""
    fed_from = dict(zip(lines["to_node"], lines["from_node"], strict=True))
    homes = {node: np.zeros(3) for node in fed_from}
    for drop in lines[lines["kind"] == "service"].itertuples():
        node = drop.to_node
        while node in fed_from:
            homes[node][PHASES.index(drop.phases)] += 1
            node = fed_from[node]
    homes = pd.DataFrame(homes, PHASES).T
    assert (homes.max(axis=1) - homes.min(axis=1)).max() <= 1
    carried = homes.mul(lines["peak_kw"].to_numpy() / homes.sum(axis=1), axis=0)
    passed_on = carried.groupby(lines["from_node"].to_numpy()).sum()
    return carried - passed_on.reindex(carried.index, fill_value=0)


def judge(lines, limits):
    """The worst drop in percent, and the highest loading of a wire."""
    lines = lines[lines["kind"] != "mv"]
    net, names = pp.create_empty_network(), pd.Index(sorted({*lines.from_node, *lines.to_node}))
    pp.create_buses(net, len(names), vn_kv=0.23 * 3**0.5)
    for source in set(lines["from_node"]) - set(lines["to_node"]):
        stiff = {"s_sc_max_mva": 1e5, "rx_max": 0.1, "x0x_max": 1, "r0x0_max": 0.1}
        pp.create_ext_grid(net, names.get_loc(source), **stiff)
    wires = pd.DataFrame([limits.conductors[name].model_dump() for name in lines["conductor"]])
    r, x = wires["resistance_ohm_km"].to_numpy(), wires["reactance_ohm_km"].to_numpy()
    ends = (names.get_indexer(lines["from_node"]), names.get_indexer(lines["to_node"]))
    km, max_ka = lines["length_m"].to_numpy() / 1000, wires["ampacity_a"].to_numpy() / 1000
    pp.create_lines_from_parameters(net, *ends, km, r, x, 0, max_ka)
    # A neutral as thick as the phases makes the zero-sequence impedance four times theirs.
    net.line[["r0_ohm_per_km", "x0_ohm_per_km", "c0_nf_per_km"]] = np.c_[4 * r, 4 * x, 0 * r]
    reactive = np.tan(np.arccos(limits.power_factor))
    loads_mw = node_loads_kw(lines) / 1000
    pp.create_asymmetric_load(net, 0)
    net.asymmetric_load = net.asymmetric_load.iloc[[0] * len(loads_mw)].reset_index(drop=True)
    net.asymmetric_load["bus"] = names.get_indexer(loads_mw.index)
    net.asymmetric_load[["p_a_mw", "p_b_mw", "p_c_mw"]] = loads_mw.to_numpy()
    net.asymmetric_load[["q_a_mvar", "q_b_mvar", "q_c_mvar"]] = loads_mw.to_numpy() * reactive
    pp.runpp_3ph(net, numba=False, max_iteration=100)
    lowest = net.res_bus_3ph[["vm_a_pu", "vm_b_pu", "vm_c_pu"]].min().min()
    return 100 * (1 - lowest), net.res_line_3ph["loading_percent"].max()


@pytest.mark.parametrize(
    ("xy", "kwh", "limit", "at_limit", "zoned"),
    [
        (street(50, 75), 730, 0.10, True, False),
        (scatter(60, 700, seed=1), 1241, 0.03, True, False),
        (street(50, 90), 3000, 0.10, False, True),
    ],
    ids=["street", "tight limit", "zones"],
)
def test_pandapower_confirms_the_drop(settings, xy, kwh, limit, at_limit, zoned):
    own = changed(settings, kwh, allowed_systems=["three_phase_wye"], max_ac_drop=limit)
    row, lines, _ = routed(xy, own)
    drop_pct, loading_pct = judge(lines, own.distribution)
    assert drop_pct == pytest.approx(row.max_voltage_drop_pct, abs=0.05)
    assert drop_pct <= 100 * limit + 0.01
    assert loading_pct <= 100
    assert not at_limit or drop_pct > 85 * limit
    assert not zoned or row.zones > 1


def test_pandapower_confirms_a_real_village(settings, shared):
    homes = pd.read_csv(shared / "zambia-extra" / "omg_customers.csv").query("village == 9106")
    xy = geo.Plane(*homes[["lon", "lat"]].mean()).to_metres(homes["lon"], homes["lat"])
    row, lines, _ = routed(xy, changed(settings, 730))
    drop_pct, loading_pct = judge(lines, settings.distribution)
    assert row.system == "three_phase_wye"
    assert drop_pct == pytest.approx(row.max_voltage_drop_pct, abs=0.05)
    assert drop_pct <= 10.01 and loading_pct <= 100
