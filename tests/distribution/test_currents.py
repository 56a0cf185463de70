"""The best AC and the best DC network are both kept, until the plant has chosen its current."""

import numpy as np
import pandas as pd
import pytest

from lastpole import demand, distribution
from lastpole.communities.tables import Communities
from lastpole.distribution.tables import Drawings
from lastpole.runtime.workspace import open_workspace
from tests.distribution.villages import changed, check, scatter, tables, unpacked

AC, DC = ["single_phase", "three_phase_wye"], ["dc_48_c", "dc_300_bus"]


@pytest.fixture(scope="module")
def designed(settings, tmp_path_factory):
    """Two routed villages and an estimated one, with AC allowed, DC allowed, and both."""
    places, homes = tables(scatter(30, 250), scatter(45, 300, 1) + 4000, scatter(20, 99) + 8000)
    places.loc[3, "mapped"], found = False, {}
    with open_workspace(tmp_path_factory.mktemp("work"), workers=1) as work:
        for name, allowed in {"ac": AC, "dc": DC, "both": DC + AC}.items():
            own, shelf = changed(settings, 73, allowed_systems=allowed), work.shelf()
            shelf.add(homes, np.zeros(len(homes), dtype=int))
            communities = Communities(places, places.iloc[:0], shelf, last_id=3)
            load = demand.estimate(places, None, own)
            found[name] = distribution.design(work, communities, load, None, own)
        yield found


def test_each_current_gets_the_network_that_it_would_have_alone(designed):
    options = designed["both"][0]
    for current, table in zip(("ac", "dc"), options.mini_grid_options, strict=True):
        (alone,) = designed[current][0].mini_grid_options
        assert (table["current"] == current).all()
        pd.testing.assert_frame_equal(table, alone)
    pd.testing.assert_frame_equal(options.grid, designed["ac"][0].grid)


def test_the_row_bill_and_drawing_follow_the_plant_s_current(settings, designed):
    current = pd.Series(["dc", "ac", "dc"], [1, 2, 3], "string")
    networks, drawings = distribution.keep_chosen(*designed["both"], current)
    assert networks.mini_grid["current"].tolist() == ["dc", "ac", "dc"]
    bill_usd = distribution.bill(networks, [1, 2, 3]).groupby("community_id")["cost_usd"].sum()
    np.testing.assert_allclose(bill_usd, networks.mini_grid["network_capex_usd"])
    (drawn,) = map(unpacked, drawings())
    for village in (1, 2):
        own = Drawings(*(t[t["community_id"] == village] for t in vars(drawn).values()))
        for supply in ("mini_grid", "grid"):
            check(getattr(networks, supply).loc[village], own, supply, settings.distribution)
    on_dc = drawn.lv_lines["phases"].isna()
    assert on_dc.equals(
        drawn.lv_lines.eval("community_id == 1 and supply == 'mini_grid'").astype(bool)
    )
