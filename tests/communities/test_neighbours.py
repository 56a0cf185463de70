"""Neighbours share a plant where that pays for the line between them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lastpole
from lastpole.communities import neighbours
from lastpole.communities.prices import LinePrices, Prices, WirePrices, typical_communities
from lastpole.communities.tables import LOADS
from lastpole.geometry import geo
from lastpole.settings.load import load_settings, with_changes
from tests.builders import communities

CASES = Path(__file__).parents[1] / "cases"
SETTINGS = load_settings(
    overrides={"neighbours.saving_share": 0.5, "distribution.homes_per_km2": 800}
)
# A line costs $10 a metre, a site $9,000, and each home saves $500.
WIRE = WirePrices(0.0, (LinePrices(0.0, 10.0, 10.0, 50.0, 40.0),))
PRICES = Prices(WIRE, pd.Series(1000.0, typical_communities().index), site_usd=9000.0)


def share(households, east_km, north_km=0.0, prices=PRICES, settings=SETTINGS, **columns):
    places = communities(households, east_km, north_km, **{"urban_share": 0.0, **columns})
    return neighbours.share_plants(places, LOADS.blank(), prices, settings)


def test_a_neighbour_joins_by_a_line_from_the_edge_of_the_larger_place():
    shared = share([90, 100], [0.0, 0.8], name=["South", "North"], schools=[1, 1])
    (row,), (link,) = shared.table.itertuples(), shared.links.itertuples()
    assert (row.Index, row.name, row.merged_ids) == (2, "North", "North; South")
    assert (row.households, row.population, row.schools) == (190, 950, 2)
    # 100 homes at 800 to the km2 fill a circle of 199.5 m.
    assert (link.length_m, link.share) == pytest.approx((600.5, 90 / 190), rel=2e-3)
    drawn_m = geo.distance_m(link.from_lon, link.from_lat, link.to_lon, link.to_lat)
    assert drawn_m == pytest.approx(link.length_m, rel=5e-3)
    assert list(shared.new_ids(np.array([1, 2, 7]))) == [2, 2, 7]


@pytest.mark.parametrize(
    ("homes", "site_usd", "joins"), [(13, 9000, True), (11, 9000, False), (90, 5900, False)]
)
def test_a_line_must_cost_less_than_the_site_and_than_what_the_homes_save(homes, site_usd, joins):
    shared = share([homes, 100], [0.0, 0.8], prices=replace(PRICES, site_usd=site_usd))
    assert len(shared.table) == (1 if joins else 2)


def test_hamlets_that_could_not_keep_a_plant_together_stay_apart():
    assert len(share([4, 5], [0.0, 0.1]).table) == 2


@pytest.mark.parametrize(
    "columns",
    [
        {"region": ["A", "B"]},
        {"forced_technology": ["mini_grid", None]},
        {"forced_technology": "stand_alone"},
        {"pinned_lot": [1, 2]},
        {"supplied": [False, True]},
        {"origin": ["outlying", "settlement"]},
    ],
    ids=str,
)
def test_places_that_must_stay_apart_do(columns):
    assert len(share([90, 100], [0.0, 0.3], **columns).table) == 2


@pytest.mark.parametrize("key", ["neighbours.max_distance_m", "communities.merge_distance_m"])
def test_sharing_can_be_turned_off(key):
    assert len(share([90, 100], [0.0, 0.3], settings=with_changes(SETTINGS, {key: 0})).table) == 2


def test_new_homes_join_an_existing_plant_even_if_they_are_more():
    plant = {"supplied_by": ["mini_grid", None], "new_connections": [0, 60]}
    (row,) = share([20, 60], [0.0, 0.5], **plant).table.itertuples()
    assert (row.Index, row.supplied_by, row.supplied_households) == (1, "mini_grid", 20)
    assert row.new_connections == 60


@given(st.integers(0, 10**6))
def test_nobody_is_lost_no_line_is_long_and_row_order_has_no_say(seed):
    random = np.random.default_rng(seed)
    homes = np.ceil(random.lognormal(3.5, 1, 40)).astype(int)
    places = communities(homes, *random.uniform(0, 5, (2, 40)), urban_share=random.random(40))
    shared, again = (
        neighbours.share_plants(rows, LOADS.blank(), PRICES, SETTINGS)
        for rows in (places, places.iloc[random.permutation(40)])
    )
    assert (shared.table.dtypes == places.dtypes).all()
    assert shared.table["households"].sum() == homes.sum()
    assert shared.table.eval("households * urban_share").sum() == pytest.approx(
        places.eval("households * urban_share").sum()
    )
    assert shared.host.isin(shared.table.index).all()
    assert (shared.links["length_m"] < 900).all()
    assert shared.host.to_dict() == again.host.to_dict()


def screen(case, country, out, **options):
    return lastpole.screen(country, layers=CASES / case, out=out, workers=1, **options)


def test_twenty_metres_more_between_two_rows_change_little(tmp_path):
    places = screen("near-rows", "NG", tmp_path).communities
    usd = places.groupby(places["name"].str.replace("b", "a").str.replace("B", "A"))[
        "npc_usd"
    ].sum()
    assert usd["A210"] == pytest.approx(usd["A190"], rel=0.02)
    assert usd[["a210", "a300"]].to_numpy() == pytest.approx(usd["a190"], rel=0.04)


def test_two_villages_share_a_plant_and_their_line_is_drawn_and_billed(tmp_path):
    together = screen("bidders-grant", "UG", tmp_path / "one")
    apart = screen(
        "bidders-grant", "UG", tmp_path / "two", settings={"neighbours.max_distance_m": 0}
    )
    assert together.communities["npc_usd"].item() < 0.95 * apart.communities["npc_usd"].sum()
    site, bill = together.mini_grids.iloc[0], together.bill
    assert together.lv_lines["length_m"].item() == pytest.approx(1000 * site["link_km"])
    assert bill.loc[bill["item"] == "Line to neighbours", "cost_usd"].item() == site["link_usd"]
    assert bill["cost_usd"].sum() == pytest.approx(site["capex_usd"])
