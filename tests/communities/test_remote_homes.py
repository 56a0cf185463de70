import numpy as np
import pandas as pd
import pytest

from lastpole import demand, distribution, offgrid
from lastpole.communities import Prices
from lastpole.communities.homes.remote_homes import too_remote
from tests import builders
from tests.distribution.villages import ring, scatter, street

CORE = scatter(40, 100)


def remote(settings, xy, home_usd, village=1):
    lon, lat = builders.PLANE.to_lonlat(xy.astype(float))
    homes = pd.DataFrame({"lon": lon, "lat": lat, "village": village, "home_usd": home_usd})
    return too_remote(homes, distribution.wire_prices(settings), 0.5)


@pytest.mark.parametrize(
    ("extra", "is_remote"),
    [
        (np.array([[110, 0]]), False),
        (np.array([[450, 0]]), True),
        (ring(2, 10) + np.array([450, 0]), True),
        (ring(8, 10) + np.array([450, 0]), False),
    ],
    ids=["near", "far", "far pair", "far group that pays together"],
)
def test_remote_homes(settings, extra, is_remote):
    """400 m of line costs about $3,500 over the horizon, and each home can pay about $850."""
    marked = remote(settings, np.concatenate([extra, CORE]), 1000.0)
    assert marked.tolist() == [is_remote] * len(extra) + [False] * len(CORE)


def test_a_poor_village_keeps_its_core(settings):
    marked = remote(settings, np.concatenate([CORE, street(5, 200) + 200]), 50.0)
    assert marked[len(CORE) :].all()
    assert marked.mean() <= 0.5


def test_villages_do_not_affect_each_other(settings):
    villages = [scatter(count, 600, count) for count in (1, 2, 30, 60, 25)]
    prices = [1000.0, 1000.0, 300.0, 900.0, np.nan]
    alone = [remote(settings, *village) for village in zip(villages, prices, strict=True)]
    number = np.repeat(np.arange(5), [len(xy) for xy in villages])
    together = remote(settings, np.concatenate(villages), np.array(prices)[number], number)
    assert together.tolist() == np.concatenate(alone).tolist()
    assert alone[2].any() and not alone[4].any()


def test_the_price_list_gives_what_each_community_s_own_load_would(settings):
    typical_usd = offgrid.home_system_usd(demand.typical_load(None, settings), settings)
    prices = Prices(distribution.wire_prices(settings), typical_usd)
    places = builders.communities(
        [200] * 4,
        urban_share=[0, 0.4, 0, 0],
        tier=[np.nan, np.nan, 4, np.nan],
        given_demand_kwh_year=[np.nan, np.nan, np.nan, 150_000],
        given_demand_share=[np.nan, np.nan, np.nan, 1],
    )
    own_usd = offgrid.home_system_usd(demand.estimate(places, None, settings), settings)
    np.testing.assert_allclose(prices.home_usd(places), own_usd, rtol=0.1)
