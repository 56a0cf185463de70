"""The lines between neighbours that share a plant."""

import numpy as np
import pytest

from lastpole import demand
from lastpole.communities.tables import LINKS
from lastpole.distribution import links
from lastpole.distribution.tables import BILL, NETWORK, Networks
from lastpole.settings.load import load_settings
from tests.builders import communities

SETTINGS = load_settings(overrides={"distribution.allowed_systems": ["three_phase_wye"]})
PRICES, TRANSFORMER = SETTINGS.distribution.prices, SETTINGS.distribution.transformers


def linked(households, current="ac"):
    """Two communities, of which the first has half of its homes at the end of 790 m of line."""
    places = communities([households, 50], [0.0, 9.0])
    known = {"network_capex_usd": 1000.0, "network_npc_usd": 1200.0, "current": current}
    table = NETWORK.frame({**NETWORK.blank(places.index), **known}, places.index)
    ends = {"from_lon": 8.5, "from_lat": 11.0, "to_lon": 8.5, "to_lat": 11.007}
    link = LINKS.frame({"community_id": [1], **ends, "length_m": 790.0, "share": 0.5})
    load = demand.estimate(places, None, SETTINGS)
    networks, (drawn,) = links.add(Networks(table, table, BILL.blank()), link, load, SETTINGS)
    return networks.mini_grid, drawn.lv_lines.iloc[0]


def test_a_light_link_is_the_thinnest_low_voltage_line():
    networks, line = linked(40)
    by_hand = 16 * PRICES.pole_usd + 790 * (PRICES.stringing_usd_per_m + 4 * 0.6)
    assert line["conductor"] == "abc_16"
    assert list(networks["network_capex_usd"]) == pytest.approx([1000 + by_hand, 1000])
    assert networks["network_npc_usd"].iloc[0] > 1200 + by_hand
    assert np.isnan(networks["link_km"].iloc[1])


def test_a_heavy_link_is_medium_voltage_between_two_transformers():
    networks, line = linked(6000)
    kva = line["peak_kw"] / SETTINGS.distribution.power_factor
    transformer_usd = TRANSFORMER.fixed_usd + TRANSFORMER.usd_per_kva * kva
    assert line["conductor"] == "mv"
    by_hand = 0.79 * PRICES.zone_mv_usd_per_km + 2 * transformer_usd
    assert networks["link_usd"].iloc[0] == pytest.approx(by_hand)


def test_no_dc_network_reaches_a_neighbour():
    networks, _ = linked(40, "dc")
    assert list(networks["network_capex_usd"].isna()) == [True, False]
    assert networks.dtypes.equals(NETWORK.blank().dtypes)
