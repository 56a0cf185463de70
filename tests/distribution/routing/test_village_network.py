import hypothesis
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import distance_matrix

from lastpole.errors import InputError
from tests import builders
from tests.distribution.villages import (
    changed,
    check,
    ring,
    roads_along,
    routed,
    run,
    scatter,
    street,
    tables,
)

TOPOLOGIES = ["trunk_and_branch", "hub_and_spoke"]
DC = ["dc_24_c", "dc_24_o", "dc_48_c", "dc_48_o", "dc_300_bus"]
AC = ["single_phase", "split_phase", "three_phase_wye", "three_phase_delta"]


def metres(table):
    return builders.PLANE.to_metres(table["lon"], table["lat"])


@hypothesis.settings(max_examples=15)
@given(
    count=st.integers(1, 40),
    width_m=st.sampled_from([0, 10, 200, 1500]),
    seed=st.integers(0, 99),
    span_m=st.sampled_from([20, 50, 90]),
    service_m=st.sampled_from([8, 40, 70]),
    per_pole=st.sampled_from([1, 3, 1000]),
    kwh=st.sampled_from([20, 365, 5000]),
    topology=st.sampled_from(TOPOLOGIES),
    construction=st.sampled_from(["overhead", "underground"]),
)
def test_every_limit_holds(
    settings, count, width_m, seed, span_m, service_m, per_pole, kwh, topology, construction
):
    limits = {"max_span_m": span_m, "max_service_m": service_m, "max_customers_per_pole": per_pole}
    own = changed(settings, kwh, topology=topology, constructions=[construction], **limits)
    row, _, _ = routed(scatter(count, width_m, seed), own)
    assert (row.topology, row.construction) == (topology, construction)


@pytest.mark.parametrize("topology", TOPOLOGIES)
@pytest.mark.parametrize(
    "xy",
    [np.zeros((1, 2)), np.zeros((2, 2)), np.zeros((30, 2)), street(40, 10), street(2, 3000)],
    ids=["one home", "twins", "thirty at one spot", "in line", "far apart"],
)
def test_awkward_villages(settings, xy, topology):
    row, lines, _ = routed(xy, changed(settings, topology=topology))
    assert row.layout == "routed"
    assert lines["length_m"].min() > 0


@pytest.mark.parametrize(
    ("xy", "winner"),
    [
        (ring(6, 25), "hub_and_spoke"),
        (ring(6, 60), "hub_and_spoke"),
        (ring(12, 35), "hub_and_spoke"),
        (street(20, 25), "trunk_and_branch"),
    ],
)
def test_the_cheaper_topology_wins_and_either_can_be_forced(settings, xy, winner):
    row, _, _ = routed(xy, settings)
    (loser,) = set(TOPOLOGIES) - {winner}
    assert row.topology == winner
    assert row[f"{winner}_usd"] < row[f"{loser}_usd"]
    forced, lines, _ = routed(xy, changed(settings, topology=loser))
    assert forced.topology == loser
    assert forced[f"{winner}_usd"] == row[f"{winner}_usd"]
    assert ("spoke" in set(lines["kind"])) == (loser == "hub_and_spoke")


def test_a_street_is_within_a_tenth_of_the_fewest_poles(settings):
    """Homes over 1,000 m, less a 40 m drop at each end, take 19 spans of 50 m."""
    row, _, poles = routed(street(41, 25), settings)
    assert 20 <= row.poles <= 22
    assert 0.92 <= row.lv_km <= 0.97
    assert metres(poles[poles["kind"] == "source"])[0, 0] == pytest.approx(500, abs=50)


def plain_cost_usd(xy, span_m, service_m):
    """A greedy set cover on a 10 m grid and a spanning tree, at $150, $5/m and $1.50/m."""
    axis = np.arange(xy.min() - 10, xy.max() + 10, 10)
    sites = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    reaches, left, chosen = distance_matrix(sites, xy) <= service_m, np.ones(len(xy), bool), []
    while left.any():
        chosen.append(reaches[:, left].sum(axis=1).argmax())
        left &= ~reaches[chosen[-1]]
    links_m = minimum_spanning_tree(distance_matrix(sites[chosen], sites[chosen])).data
    drops_m = distance_matrix(sites[chosen], xy).min(axis=0)
    return 150 * (1 + np.ceil(links_m / span_m).sum()) + 5 * links_m.sum() + 1.5 * drops_m.sum()


@pytest.mark.parametrize(("span_m", "service_m"), [(50, 70), (35, 25), (80, 40)])
def test_layout_beats_a_set_cover(settings, span_m, service_m):
    xy = scatter(150, 600, seed=span_m)
    own = changed(settings, max_span_m=span_m, max_service_m=service_m, max_customers_per_pole=1000)
    row, _, _ = routed(xy, own)
    usd = 150 * row.poles + 5000 * row.lv_km + 1500 * row.service_km
    assert usd < 0.92 * plain_cost_usd(xy, span_m, service_m)


def test_layout_follows_the_prices(settings):
    xy = scatter(120, 350)
    cheap, dear = (routed(xy, changed(settings, prices={"pole_usd": usd}))[0] for usd in (10, 900))
    assert dear.poles < 0.85 * cheap.poles
    assert dear.service_km > cheap.service_km


def test_poles_keep_clear_of_homes(settings):
    xy = scatter(100, 300)
    _, lines, _ = routed(xy, settings)
    assert lines["length_m"][lines["kind"] == "service"].min() > 4.5


@pytest.mark.parametrize("system", AC + DC)
def test_each_system_can_be_built(settings, system):
    own = changed(settings, 20, allowed_systems=[system], topology="trunk_and_branch")
    row, lines, _ = routed(street(19, 20), own)
    assert (row.system, row.current) == (system, "dc" if system in DC else "ac")
    assert ("ring" in set(lines["kind"])) == system.endswith("_o")
    assert pd.isna(row.converters) == (system != "dc_300_bus")
    drops = lines["phases"][lines["kind"] == "service"].value_counts()
    assert len(drops) == {"single_phase": 1, "split_phase": 2}.get(system, 3 * (system in AC))
    assert system in DC or drops.max() - drops.min() <= 1


@pytest.mark.parametrize(("kwh", "count"), [(20, 15), (3000, 25)])
def test_the_cheapest_allowed_system_wins(settings, kwh, count):
    """In a village with so few poles that every run lays out the same ones."""
    places, homes = tables(scatter(count, 60))
    alone = {}
    for system in [*AC, *DC, None]:
        allowed = [system] if system else AC + DC
        own = changed(settings, kwh, allowed_systems=allowed, topology="hub_and_spoke")
        alone[system] = run(places, homes, own)[0].mini_grid.iloc[0]
    costs = pd.Series({system: row.hub_and_spoke_usd for system, row in alone.items() if system})
    assert alone[None].hub_and_spoke_usd == pytest.approx(costs.min())
    assert (alone[None].current == "dc") == (kwh == 20)


def test_feeding_both_ends_reaches_further(settings):
    def row(system):
        own = changed(settings, 270, allowed_systems=[system], topology="trunk_and_branch")
        return run(*tables(street(19, 22)), own)[0].mini_grid.iloc[0]

    assert pd.isna(row("dc_24_c").system)
    assert row("dc_24_o").max_voltage_drop_pct <= 20


def test_dc_that_collapses_leaves_only_the_grid(settings):
    own = changed(settings, 1241, allowed_systems=["dc_24_c"])
    networks, drawings = run(*tables(street(40, 40)), own)
    assert networks.mini_grid.isna().all(axis=None)
    (note,) = networks.notes
    assert (note.code, note.connections) == ("distribution.no_mini_grid", 40)
    assert set(drawings.lv_lines["supply"]) == {"grid"}
    check(networks.grid.iloc[0], drawings, "grid", own.distribution)


def test_converters_cost_and_lose(settings):
    row, _, poles = routed(scatter(40, 300), changed(settings, 73, allowed_systems=["dc_300_bus"]))
    assert row.converters == (poles["customers"] > 0).sum()
    assert row.converters_usd > 40 * row.converters
    assert 0.05 < row.loss_fraction < 0.1


@pytest.mark.parametrize("system", ["dc_300_bus", "dc_48_c", "single_phase"])
def test_each_step_down_node_is_limited_to_the_peak_of_its_own_customers(settings, system):
    row, lines, poles = routed(scatter(19, 150), changed(settings, 73, allowed_systems=[system]))
    limited = poles.dropna(subset="limit_kw")
    assert len(limited) == (row.converters if system == "dc_300_bus" else 0)
    home_kw, homes = lines["peak_kw"][lines["kind"] == "service"].iloc[0], limited["customers"]
    np.testing.assert_allclose(limited["limit_kw"], home_kw * (0.35 * homes + 0.65 * homes**0.5))
    assert row.node_limit_kw == pytest.approx(limited["limit_kw"].sum(min_count=1), nan_ok=True)


@pytest.mark.parametrize(("trench_usd", "winner"), [(0.1, "underground"), (30, "overhead")])
def test_the_cheaper_construction_wins(settings, trench_usd, winner):
    prices = {"trench_usd_per_m": trench_usd, "service_trench_usd_per_m": trench_usd}
    own = changed(settings, constructions=["overhead", "underground"], prices=prices)
    row, _, poles = routed(scatter(60, 600), own)
    assert row.construction == winner
    assert ("pillar" in set(poles["kind"])) == (winner == "underground")


def test_a_long_village_is_split_into_zones(settings):
    hamlets = [scatter(60, 250, seed) + np.array([1500 * seed, 0]) for seed in range(3)]
    row, lines, poles = routed(np.concatenate(hamlets), changed(settings, 3000))
    assert row.zones == 3
    assert row.zone_mv_km == pytest.approx(3, rel=0.15)
    assert row.transformer_capex_usd > 3 * 1500
    assert metres(poles[poles["kind"] == "source"])[0, 0] == pytest.approx(1500, abs=100)
    assert lines["length_m"][lines["kind"] != "mv"].sum() < 2 * 3000 + 180 * 40


def along_roads_m(lines, roads):
    lines = lines[lines["kind"] != "service"]
    band = shapely.union_all(roads["geometry"]).buffer(3e-5)
    return lines["length_m"][shapely.contains(band, lines["geometry"].to_numpy())].sum()


def test_trunks_follow_a_road(settings):
    xy = scatter(120, 1) * [900, 220]
    roads = roads_along([(-3000, -100), (3000, 100)], [(0, 0), (0, 2000)])
    assert along_roads_m(routed(xy, settings, roads)[1], roads) > 700
    assert along_roads_m(routed(xy, settings)[1], roads) < 200
    assert along_roads_m(routed(xy, changed(settings, road_cost_share=1), roads)[1], roads) < 200


@pytest.mark.parametrize(
    "lines",
    [
        [[(-400, 0), (-90, 0)], [(60, 10), (400, 10)], [(0, 90), (1, 90)]],
        [[(-400, 0), (-50, 0), (-50, 2000), (50, 2000), (50, 0), (400, 0)]],
        [[(-400, 0), (400, 0)], [(400, 0), (-400, 0)], [(5, 5), (5, 5)]],
        [ring(20, 80)[[*range(20), 0]]],
        [[(-400, 230), (400, 230)]],
        [[(9000, 0), (9000, 500)]],
    ],
    ids=["broken", "detour", "doubled", "loop", "nearby", "far off"],
)
def test_poor_roads_leave_nobody_out_and_cost_little(settings, lines):
    xy = scatter(80, 1) * [700, 200]
    with_roads = routed(xy, settings, roads_along(*lines))[0]
    assert with_roads.network_capex_usd < 1.15 * routed(xy, settings)[0].network_capex_usd


def test_row_order_ids_and_company_change_nothing(settings):
    village = scatter(90, 500)
    roads = roads_along([(-400, 0), (400, 30)], [(0, -400), (20, 400)])
    alone, drawn = run(*tables(village), settings, roads)
    places, homes = tables(scatter(30, 200) + 5000, village)
    mixed, redrawn = run(places[::-1], homes.sample(frac=1, random_state=1), settings, roads[::-1])
    pd.testing.assert_series_equal(alone.grid.loc[1], mixed.grid.loc[2], check_names=False)
    assert drawn.poles["lon"].tolist() == redrawn.poles.query("community_id == 2")["lon"].tolist()
    assert drawn.homes["node"].tolist() == redrawn.homes.sort_index()["node"][30:].tolist()


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"allowed_systems": ["dc_12"]}, "dc_12"),
        ({"systems": {"dc_24_c": {"wiring": "wye"}}}, "two_wire"),
        ({"systems": {"single_phase": {"fed_from": "both_ends"}}}, "only a DC system"),
    ],
)
def test_impossible_settings_are_refused(settings, change, said):
    with pytest.raises(InputError, match=said):
        changed(settings, **change)


def test_a_catalogue_without_service_cable_is_refused(settings):
    lines_only = {name: {"uses": ["ac_line"]} for name in settings.distribution.conductors}
    with pytest.raises(InputError, match="no conductor has service"):
        changed(settings, conductors=lines_only)
