"""The estimate, the tables of mixed communities, the bill, and the remote homes."""

import numpy as np
import pandas as pd
import pytest

from lastpole import distribution
from lastpole.communities.tables import HOMES
from lastpole.distribution.tables import CAPEX
from lastpole.economics import finance
from tests import builders
from tests.distribution.villages import changed, run, scatter, tables

SIZES = [1, 2, 3, 5, 12, 40, 150, 600, 4000, 60_000, 2_000_000]


def estimated(settings, households, **columns):
    return run(builders.communities(households, **columns), HOMES.blank(), settings)[0]


def test_estimates_meet_the_limits_at_every_size(settings):
    networks = estimated(settings, SIZES)
    for table in (networks.mini_grid, networks.grid):
        assert (table["layout"] == "estimated").all()
        assert (table["max_voltage_drop_pct"] <= 10 + 1e-6).all()
        assert table["network_capex_usd"].is_monotonic_increasing
        assert table["loss_fraction"].between(0, 0.35, "neither").all()
        np.testing.assert_allclose(table[list(CAPEX)].sum(axis=1), table["network_capex_usd"])
        assert table["zones"].iloc[-1] > 1000
    one_zone = networks.mini_grid["zones"] == 1
    assert networks.mini_grid["transformer_kva"].isna().tolist() == one_zone.tolist()
    assert (networks.grid["transformer_npc_usd"] > networks.grid["transformer_capex_usd"]).all()
    assert networks.mini_grid["lv_km"].iloc[0] < 0.015


def test_a_hamlet_s_transformer_by_hand(settings):
    """Ten homes need the smallest, 5 kVA: $1,850, idling away 0.3% of that all year."""
    networks = estimated(changed(settings, 365), [10])
    grid, mini = networks.grid.iloc[0], networks.mini_grid.iloc[0]
    assert (grid.transformer_kva, grid.transformer_capex_usd) == (5, 1850)
    assert grid.network_capex_usd - mini.network_capex_usd == pytest.approx(1850)
    idle = 0.003 * 5 * 8760 / (10 * 365 * 1.05**5)
    assert grid.loss_fraction - mini.loss_fraction == pytest.approx(idle + 0.003, abs=0.002)


@pytest.mark.parametrize(
    ("changes", "column"),
    [
        ({"max_span_m": 30}, "poles"),
        ({"max_service_m": 20}, "lv_km"),
        ({"max_customers_per_pole": 2}, "poles"),
        ({"max_ac_drop": 0.015}, "trunk_and_branch_usd"),
        ({"kwh": 1241}, "network_capex_usd"),
        ({"prices": {"pole_usd": 300}}, "network_capex_usd"),
        ({"constructions": ["underground"]}, "network_capex_usd"),
        ({"topology": "hub_and_spoke"}, "lv_km"),
    ],
)
def test_the_estimate_answers_settings_as_the_router_does(settings, changes, column):
    places, homes = tables(scatter(200, 1) * [800, 250])
    places["area_km2"] = 0.19
    routed, estimate = (
        [
            run(places.assign(mapped=mapped), homes, own)[0].mini_grid[column].item()
            for own in (settings, changed(settings, **changes))
        ]
        for mapped in (True, False)
    )
    assert min(routed[1] / routed[0], estimate[1] / estimate[0]) > 1.01
    assert estimate[1] / estimate[0] == pytest.approx(routed[1] / routed[0], rel=0.25)


@pytest.mark.parametrize("system", ["dc_48_c", "dc_48_o", "dc_300_bus"])
def test_dc_is_estimated_only_where_it_can_work(settings, system):
    networks = estimated(changed(settings, 73, allowed_systems=[system]), [20, 20_000])
    assert networks.mini_grid["system"].fillna("none").tolist() == [system, "none"]
    assert networks.grid["current"].tolist() == ["ac", "ac"]


def test_homes_gather_in_a_cell_but_fill_a_given_area(settings):
    origin = ["cells", "settlement", "settlement", "cells", "cells"]
    area = [1, np.nan, 1, 1, 5]
    lv_km = estimated(settings, [40, 40, 40, 5000, 5000], origin=origin, area_km2=area).grid.lv_km
    assert lv_km[1] == lv_km[2] < lv_km[3] / 4
    assert lv_km[4] < lv_km[5]


def test_a_supplied_place_pays_for_its_new_connections_only(settings):
    networks = estimated(
        settings, [400] * 3, new_connections=[400, 100, 0], supplied=[False, True, True]
    )
    whole, quarter, none = networks.grid["network_capex_usd"]
    assert quarter == pytest.approx(whole / 4)
    assert np.isnan(none)
    assert networks.grid["connections"][2] == 105
    assert networks.mini_grid["layout"].isna().tolist() == [False, False, True]


@pytest.fixture(scope="module")
def mixed(settings):
    """Routed, too large to route, unmapped, supplied and outlying."""
    places, homes = tables(*(scatter(n, 400, n) + 2000 * n for n in (40, 70, 20, 30, 3)))
    places.loc[3, "mapped"], places.loc[5, "origin"] = False, "outlying"
    places.loc[4, ["supplied", "new_connections"]] = True, 10
    places.loc[1, "schools"] = 1
    return run(places, homes, changed(settings, max_routed_homes=50))


def test_only_routed_communities_are_drawn(mixed):
    networks, drawings = mixed
    layouts = ["routed", "estimated", "estimated", "estimated", "none"]
    assert networks.grid["layout"].fillna("none").tolist() == layouts
    assert [note.code for note in networks.notes] == ["distribution.not_routed"]
    assert set(drawings.poles["community_id"]) == set(drawings.lv_lines["community_id"]) == {1}
    assert drawings.homes["node"].notna().tolist() == [True] * 40 + [False] * 123
    assert networks.mini_grid["connections"][1] == 40 + 2 + 1


def test_bills_add_up(mixed):
    networks, _ = mixed
    bill = distribution.bill(networks, [3, 1, 5])
    totals = bill.groupby("community_id")["cost_usd"].sum()
    assert totals.to_dict() == pytest.approx(networks.mini_grid.network_capex_usd[[1, 3]].to_dict())
    np.testing.assert_allclose(bill["quantity"] * bill["unit_cost_usd"], bill["cost_usd"])
    meters = bill.query("community_id == 1 and item == 'Meters'")
    assert (meters["quantity"].item(), meters["unit_cost_usd"].item()) == (43, 45)
    assert distribution.bill(networks, []).empty


def test_yearly_costs_are_worth_the_present_cost(settings, mixed):
    network = mixed[0].grid.iloc[:4]
    upkeep, renewals, salvage = distribution.yearly(network, settings)
    renewals[:, -1] -= salvage
    later = finance.present_value(upkeep[:, None] + renewals, settings.finance)
    np.testing.assert_allclose(network["network_capex_usd"] + later, network["network_npc_usd"])


def test_an_estimate_does_not_depend_on_its_company(settings):
    together = estimated(settings, SIZES[::-1]).grid
    for row, size in enumerate(SIZES[::-1]):
        alone = estimated(settings, [size]).grid
        pd.testing.assert_series_equal(alone.iloc[0], together.iloc[row], check_names=False)


def test_no_communities(settings):
    places = builders.communities([1]).iloc[:0]
    networks, drawings = run(places, HOMES.blank(), settings)
    assert networks.grid.empty and drawings.lv_lines.empty and drawings.homes.empty
