"""Published feeders, through the sizing and the power flow that screenings use."""

import numpy as np
import pytest

from lastpole.distribution.electrical import flow
from lastpole.distribution.electrical.conductors import ConductorSizing, Segments
from lastpole.distribution.rules import DesignRules
from lastpole.electrical.wiring import TWO_WIRE, WIRINGS
from tests.distribution.villages import changed, homes_load


def feeder(settings, system, conductor, length_m, homes, home_kw):
    """Drop in volts at each node, and the total loss in watts. The loads are coincident."""
    system = next(s for s in DesignRules(settings).constructions[0].systems if s.name == system)
    count, no = len(length_m), np.zeros(len(length_m), dtype=bool)
    beyond = np.cumsum(np.array(homes, dtype=float)[::-1])[::-1]
    load = homes_load(beyond, home_kw, 1.0, 1.0, 0.0)
    line = Segments(np.arange(count) - 1, np.array(length_m, float), load, no, no, 1.0)
    sizing, choice = (
        ConductorSizing(line, system),
        np.full(count, system.catalogue.names.index(conductor)),
    )
    loss_w = 1000 * np.sum(sizing.loss_kwh_year(choice) / sizing.loss_hours)
    return sizing.drop(choice) * system.spec.voltage_v, loss_w


@pytest.mark.parametrize(
    ("system", "conductor", "drop_v", "loss_w"),
    [
        ("single_phase", "acsr_13", 11.22, 87.63),
        ("single_phase", "acsr_21", 7.09, 54.5),
        ("split_phase", "acsr_13", 2.81, 21.9),
    ],
)
def test_mwase_feeder(settings, system, conductor, drop_v, loss_w):
    """Louie, table 12.16: 300, 0, 100, 1,300 and 200 W."""
    lengths = [50, 50, 80, 100, 150]
    drop, loss = feeder(settings, system, conductor, lengths, [6, 0, 2, 26, 4], 0.05)
    assert (drop[-1], loss) == pytest.approx((drop_v, loss_w), rel=2e-3)


def test_example_12_1(settings):
    """Louie: split-phase at 120 V, with 20 users of 3 A midway and 20 at the end."""
    wire = {"resistance_ohm_km": 0.14, "reactance_ohm_km": 0.01, "ampacity_a": 200}
    own = changed(
        settings,
        power_factor=1,
        systems={"split_phase": {"voltage_v": 120}},
        conductors={"book": {**wire, "usd_per_m": 1, "uses": ["ac_line"]}},
    )
    drop, loss = feeder(own, "split_phase", "book", [500, 500], [20, 20], 0.36)
    assert (*drop, loss) == pytest.approx((4.21, 6.32, 630), rel=1e-3)


def test_table_12_14():
    factors = {name: wiring.factor for name, wiring in WIRINGS.items()}
    assert factors == pytest.approx({"two_wire": 2, "split_phase": 1 / 2, "wye": 1 / 3, "delta": 1})


@pytest.mark.parametrize("name", WIRINGS)
def test_light_balanced_flow_agrees_with_table_12_14(name):
    wiring = WIRINGS[name]
    load_va = np.full((1, wiring.circuits), 23 / wiring.circuits + 0j)
    solved = flow.solve(np.array([-1]), np.array([1 + 0j]), np.array([230.0]), load_va, wiring)
    np.testing.assert_allclose(solved.drop * 230, wiring.drop_v(0.1, 1), rtol=2e-3)
    assert solved.loss_w.item() == pytest.approx(wiring.loss_w(0.1, 1), rel=3e-3)


def test_even_load_has_half_the_drop_and_a_third_of_the_loss(settings):
    even = feeder(settings, "single_phase", "acsr_13", [1] * 1000, [1] * 1000, 0.001)
    at_end = feeder(settings, "single_phase", "acsr_13", [1000], [1000], 0.001)
    ratios = (even[0][-1] / at_end[0][-1], even[1] / at_end[1])
    assert ratios == pytest.approx((1 / 2, 1 / 3), rel=2e-3)


def dc_street(settings, voltage_v, both_ends):
    """40 houses of 5 W, 10 m apart, on 10 AWG copper."""
    ohm = np.full(
        40, settings.distribution.conductors["copper_10_awg"].resistance_ohm_km / 100 + 0j
    )
    ring_cables = flow.RingCables(np.array([39]), ohm[:1]) if both_ends else None
    load_w = np.full((40, 1), 5 + 0j)
    return flow.solve(np.arange(40) - 1, ohm, np.full(40, voltage_v), load_w, TWO_WIRE, ring_cables)


@pytest.mark.parametrize(
    ("voltage_v", "both_ends", "dip", "efficiency"),
    [(24, True, 0.135, 0.907), (48, False, 0.131, 0.910), (48, True, 0.0307, 0.979)],
)
def test_dc_street(settings, voltage_v, both_ends, dip, efficiency):
    solved = dc_street(settings, voltage_v, both_ends)
    assert solved.drop.max() == pytest.approx(dip, rel=4e-3)
    lost_w = solved.loss_w.sum() + solved.ring_loss_w.sum()
    assert 200 / (200 + lost_w) == pytest.approx(efficiency, abs=6e-4)


def test_dc_street_collapses_at_24_v_from_one_end(settings):
    assert dc_street(settings, 24, both_ends=False) is None


def test_collapse_is_at_the_nose_of_the_curve():
    """Two wires of 1 ohm deliver at most V^2 / 8 = 72 W from 24 V."""

    def solved(watts):
        line = (np.array([-1]), np.array([1 + 0j]), np.array([24.0]))
        return flow.solve(*line, np.array([[watts + 0j]]), TWO_WIRE)

    assert solved(70).drop.item() == pytest.approx(5 / 12, abs=1e-4)
    assert solved(72.5) is None
