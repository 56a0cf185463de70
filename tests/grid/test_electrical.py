"""Conductors, voltages and limits, with pandapower as the judge."""

import numpy as np
import pytest

from lastpole import demand
from tests.builders import communities
from tests.grid import invariants
from tests.grid.world import DEFAULTS, grid_row, study

SWER = {"mv.swer.allowed": True}


def power_flow(result):
    """Each line's drop at its end, loading and loss, with every line at its own peak."""
    import pandapower as pp

    lines, settings = result.plan.mv_lines, result.settings
    passed_on = lines.groupby("from_node")["peak_kva"].sum().reindex(lines["to_node"]).fillna(0)
    mva = (lines["peak_kva"].to_numpy() - passed_on.to_numpy()) / 1000
    net, first = pp.create_empty_network(), (lines["from_node"] == "grid").to_numpy(bool)
    ends = pp.create_buses(net, len(lines), lines["voltage_kv"].to_numpy())
    bus = dict(zip(lines["to_node"], ends, strict=True))
    starts = np.array([bus.get(node, 0) for node in lines["from_node"]])
    starts[first] = pp.create_buses(net, first.sum(), lines["voltage_kv"].to_numpy()[first])
    for source in starts[first]:
        pp.create_ext_grid(net, source)
    wires = [settings.mv.conductors[name] for name in lines["conductor"]]
    pp.create_lines_from_parameters(
        net,
        starts,
        ends,
        length_km=np.maximum(lines["length_km"].to_numpy(), 1e-3),
        r_ohm_per_km=[wire.resistance_ohm_per_km for wire in wires],
        x_ohm_per_km=[wire.reactance_ohm_per_km for wire in wires],
        c_nf_per_km=0,
        max_i_ka=[wire.ampacity_a / 1000 for wire in wires],
    )
    angle = np.arccos(settings.grid.power_factor)
    pp.create_loads(net, ends, mva * np.cos(angle), mva * np.sin(angle))
    pp.runpp(net, numba=False)
    drop_pct = 100 * (1 - net.res_bus["vm_pu"][ends].to_numpy())
    return drop_pct, net.res_line["loading_percent"].to_numpy(), net.res_line["pl_mw"] * 1000


@pytest.mark.parametrize(("kv", "seed"), [(33, 1), (33, 2), (11, 3)])
def test_pandapower_finds_no_limit_broken_on_heavily_loaded_feeders(kv, seed):
    random = np.random.default_rng(seed)
    households = (random.lognormal(4.5, 0.8, 60) * kv**1.3).astype(int)
    towns = communities(households, random.uniform(10, 45, 60), random.uniform(0, 25, 60))
    result = study(towns, 25, {"mv.step_transformer.allowed": False}, grid=grid_row(kv=kv))
    invariants.check(result)
    drop_pct, loading_pct, _ = power_flow(result)
    ours = result.plan.mv_lines["voltage_drop_pct"].to_numpy()
    assert 5 < drop_pct.max() <= DEFAULTS.grid.max_voltage_drop_pct
    assert loading_pct.max() <= 100
    assert (drop_pct <= ours + 0.01).all()
    assert drop_pct == pytest.approx(ours, abs=2)
    assert result.plan.mv_lines["conductor"].nunique() > 1


def test_losses_follow_from_the_flow():
    result = study(communities(8000, 20.0), 60)
    load = result.sites.iloc[0]
    grown = demand.estimate(result.communities, None, DEFAULTS).growth[-1]
    factor = load["demand_kwh_year"] * grown / 8760 / load["peak_kw"]
    by_flow = power_flow(result)[2].item() * 8760 * (0.2 * factor + 0.8 * factor**2)
    assert result.plan.mv_lines["loss_kwh_year"].item() == pytest.approx(by_flow, rel=0.04)
    assert result.plan.mv_lines["peak_kw"].item() == pytest.approx(load["peak_kw"])


def test_the_conductor_grows_with_the_load():
    chosen = [study(communities(n, 30.0), 200).plan.mv_lines for n in (100, 50_000)]
    light, heavy = (DEFAULTS.mv.conductors[lines["conductor"].item()] for lines in chosen)
    assert light.cost_factor == 1 < heavy.cost_factor
    standard_usd = 30 * DEFAULTS.grid.mv_cost_per_km
    assert chosen[1]["capex_usd"].item() == pytest.approx(standard_usd * heavy.cost_factor, 1e-3)


def test_a_feeder_keeps_its_sources_voltage_until_the_load_needs_more():
    small, large = (study(communities(n, 40.0), 200, grid=grid_row(kv=11)) for n in (100, 20_000))
    assert small.plan.mv_lines[["voltage_kv", "tap"]].values.tolist() == [[11, "direct"]]
    assert large.plan.mv_lines[["voltage_kv", "tap"]].values.tolist() == [[33, "step_transformer"]]


def test_the_lower_voltage_wins_where_its_saving_pays_for_a_transformer():
    cheaper = {"mv.voltages.11kv.cost_factor": 0.8}
    short, long = (study(communities(100, km), 60, cheaper).plan.mv_lines for km in (5.0, 40.0))
    assert (short["voltage_kv"].item(), long["voltage_kv"].item()) == (33, 11)


def test_a_full_feeder_drops_the_least_valuable_site_and_says_why():
    only = {"mv.step_transformer.allowed": False}
    heavy = {f"mv.conductors.{name}.cost_factor": 99 for name in list(DEFAULTS.mv.conductors)[1:]}
    towns = communities([1600] * 3, [30.0, 30.5, 30.5], [0.0, 0.5, -0.5])
    result = study(towns, [25, 12, 20], only | heavy, grid=grid_row(kv=11))
    invariants.check(result)
    assert list(result.on_grid) == [True, False, True]
    assert "voltage drop" in result.plan.choice["reason"].iloc[1]


def test_a_second_feeder_is_built_when_the_first_is_full():
    only = {"mv.step_transformer.allowed": False}
    heavy = {f"mv.conductors.{name}.cost_factor": 99 for name in list(DEFAULTS.mv.conductors)[1:]}
    towns = communities([1200] * 6, [30.0, 30.5] * 3, [0.0, 0.0, 1.0, 1.0, 2.0, 2.0])
    result = study(towns, 20, only | heavy, grid=grid_row(kv=11))
    assert result.on_grid.all()
    assert result.plan.mv_lines["feeder"].nunique() == 2


def test_a_single_wire_reaches_a_hamlet_beyond_its_break_even_distance():
    hamlet, swer = communities(40, 20.0), DEFAULTS.mv.swer
    assert not study(hamlet, 14).on_grid.any()
    (spur,) = study(hamlet, 14, SWER).plan.mv_lines.itertuples()
    wire_usd = 20 * DEFAULTS.grid.mv_cost_per_km * swer.cost_factor
    assert (spur.conductor, spur.voltage_kv) == ("swer", swer.kv)
    assert spur.capex_usd == pytest.approx(wire_usd + swer.isolator_usd + swer.earthing_usd, 1e-4)


def test_a_single_wire_serves_no_large_or_three_phase_village():
    assert not study(communities(900, 20.0), 14, SWER).on_grid.any()
    assert not study(communities(40, 20.0), 14, SWER, system="three_phase_wye").on_grid.any()


def test_a_village_system_is_three_phase_by_its_wiring_not_its_name():
    for wiring, served in (("wye", False), ("split_phase", True)):
        own = DEFAULTS.distribution.systems["single_phase"].model_dump() | {"wiring": wiring}
        changes = {**SWER, "distribution.systems.ours": own}
        assert study(communities(40, 20.0), 14, changes, system="ours").on_grid.any() == served


def test_a_single_wire_spur_leaves_a_three_phase_trunk_and_keeps_to_its_current():
    east = np.append(10.0, np.linspace(20, 30, 20))
    result = study(communities([2000] + [150] * 20, east), [15] + [0.8] * 20, SWER)
    invariants.check(result)
    lines, swer = result.plan.mv_lines, DEFAULTS.mv.swer
    assert list(lines["conductor"][:2]) == ["acsr_50", "swer"]
    assert 0.7 < lines["peak_kva"][1] / (swer.kv * swer.ampacity_a) <= 1
    assert not result.on_grid.all()
