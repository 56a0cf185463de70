import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from lastpole.distribution.tables import BILL
from lastpole.geometry import geo
from lastpole.programme.lots import assignment, bills, totals
from lastpole.programme.tables import PAYERS
from lastpole.settings.sections.programme import Lots
from tests.builders import at_km

GRID, MINI_GRIDS, HOME_SYSTEMS = range(3)
SUMMED = (
    "demand_kwh_year",
    "pv_kwp",
    "battery_kwh",
    "capex_usd",
    "grant_usd",
    "mv_km",
    "backup_usd",
)


def sites(east_km, north_km=0.0, **columns):
    lon, lat = at_km(np.asarray(east_km, dtype=float), north_km)
    table = pd.DataFrame({"lon": lon, "lat": lat}).assign(
        **{
            "region": None,
            "ruled_out": None,
            "customers": 100,
            "new_connections": 90,
            "score": 50.0,
            "rank": np.arange(len(lon)) + 1,
            "grid_risk": False,
            "calendar_year": 2030,
            "first_year": columns.get("calendar_year", 2030),
            "supply": MINI_GRIDS,
            "feeder": -1,
            "pinned_lot": np.nan,
            "pinned": False,
            **dict.fromkeys([*PAYERS, *SUMMED, *totals.KIT_COUNTS], 1000.0),
            **columns,
        }
    )
    return table.astype(
        {"region": "string[pyarrow]", "grid_risk": "boolean", "calendar_year": "Int64"}
    )


def limits(**changes):
    wide = {"max_connections": 10**6, "max_sites": 1000, "max_radius_km": 1000, "on_page": 0}
    return Lots(**wide | changes, max_years=2)


def assign(table, most):
    return assignment.assign(table, most)[0]


def grouped(table, **changes):
    table = table.assign(lot_id=assign(table, limits(**changes)))
    return table, totals.mini_grid_lots(table)


def random_sites(seed, count=150):
    rng = np.random.default_rng(seed)
    return sites(
        *rng.uniform(0, 200, (2, count)).round(-1),
        region=rng.choice(["North", "South", None], count),
        ruled_out=rng.choice(["security", None], count, p=[0.1, 0.9]),
        customers=np.ceil(rng.lognormal(5, 1, count)).astype(int),
        score=rng.uniform(0, 100, count),
        capex_usd=rng.uniform(1e4, 1e5, count),
    )


def test_lots_follow_the_gaps_between_groups_of_villages():
    east = [0, 1, 2, 3, 4, 40, 41, 42, 90, 91, 92, 93]
    for limit in ({"max_sites": 5}, {"max_connections": 500}, {"max_radius_km": 10}):
        assert assign(sites(east), limits(**limit)).tolist() == [1] * 5 + [2] * 3 + [3] * 4


def test_a_square_of_villages_is_cut_into_about_as_few_lots_as_can_hold_it():
    table, found = grouped(sites(*np.random.default_rng(1).uniform(0, 100, (2, 400))), max_sites=21)
    assert len(found) == 20
    # A twentieth of the square, as a square, reaches 16 km from its middle.
    assert found["radius_km"].mean() < 18
    outlines = found["geometry"].to_numpy()[table["lot_id"] - 1]
    inside = shapely.contains_xy(outlines, table["lon"], table["lat"])
    assert inside.all()


def test_lots_are_numbered_by_score_with_those_ruled_out_last():
    table = sites([0, 1, 50, 51], score=[10, 99, 20, 40], ruled_out=[None, "war", None, None])
    assert assign(table, limits(max_radius_km=5)).tolist() == [2, 3, 1, 1]


def test_a_large_good_lot_comes_before_one_excellent_hamlet():
    table = sites([0, 50, 100], score=[99, 80, 20], customers=[10, 1000, 1000])
    assert assign(table, limits(max_radius_km=5)).tolist() == [2, 1, 3]


def test_no_two_lone_sites_are_left_that_could_share_a_lot():
    table = sites(*np.random.default_rng(3).uniform(0, 300, (2, 150)))
    alone = grouped(table, max_radius_km=15)[1].query("sites == 1")
    assert pdist(geo.to_xyz(alone["lon"], alone["lat"])).min() > 30_000


def test_a_lot_by_hand():
    columns = {"customers": [100, 300], "score": [80.0, 40.0], "calendar_year": [2027, 2029]}
    lot = grouped(sites([0, 10], **columns, grid_risk=[True, False]))[1].iloc[0]
    expected = {
        "sites": 2,
        "connections": 400,
        "capex_usd": 2000,
        "grant_needed_per_connection_usd": 5,
        "score": 50,
        "radius_km": 5,
        "grid_risk_sites": 1,
        "first_year": 2027,
        "last_year": 2029,
    }
    assert lot[list(expected)].to_dict() == pytest.approx(expected, rel=1e-4)


def test_what_is_unknown_of_one_site_is_unknown_of_its_lot():
    lot = grouped(sites([0, 1], grid_risk=[False, None], calendar_year=[2027, None]))[1].iloc[0]
    assert lot[["grid_risk_sites", "last_year"]].isna().all()


def test_a_lot_across_180_degrees_is_drawn_the_short_way():
    _, found = grouped(sites([0, 0], lon=[179.95, -179.99]), max_radius_km=10)
    assert len(found) == 1
    assert shapely.area(found["geometry"][0]) < 0.001


def test_a_lot_s_bill_sums_like_items():
    rows = [(7, "Poles", 10, 100), (8, "Poles", 30, 200), (8, "Meters", 5, 10), (9, "Poles", 1, 1)]
    given = pd.DataFrame(rows, columns=["community_id", "item", "quantity", "unit_cost_usd"])
    given = given.assign(group="Network", unit="each", cost_usd=[1000, 6000, 50, 1])
    found = bills.together(bills.for_mini_grids(BILL.frame(given), pd.Series([1, 1, 2], [7, 8, 9])))
    assert found[["lot_id", "item", "quantity", "unit_cost_usd", "cost_usd"]].values.tolist() == [
        [1, "Meters", 5, 10, 50],
        [1, "Poles", 40, 175, 7000],
        [2, "Poles", 1, 1, 1],
    ]


@given(st.integers(0, 10_000), st.integers(200, 5000), st.integers(1, 30), st.floats(1, 100))
def test_every_mini_grid_is_in_one_lot_within_the_limits(seed, connections, most, radius_km):
    asked = {"max_connections": connections, "max_sites": most, "max_radius_km": radius_km}
    table, found = grouped(random_sites(seed), **asked)
    assert found["lot_id"].tolist() == sorted(set(table["lot_id"])) == [*range(1, len(found) + 1)]
    assert found["sites"].sum() == len(table)
    assert found["connections"].sum() == table["customers"].sum()
    assert found["capex_usd"].sum() == pytest.approx(table["capex_usd"].sum())
    assert (
        table.groupby("lot_id")[["region", "ruled_out"]].nunique(dropna=False).max(axis=None) == 1
    )
    assert found["sites"].max() <= most
    assert ((found["connections"] <= connections) | (found["sites"] == 1)).all()
    middle = found.loc[table["lot_id"] - 1, ["lon", "lat"]].to_numpy().T
    assert geo.distance_m(table["lon"], table["lat"], *middle).max() <= 1001 * radius_km
    assert assign(table[::-1], limits(**asked))[::-1].tolist() == table["lot_id"].tolist()


def test_each_kind_has_lots_of_its_own_and_a_feeder_is_never_cut():
    table = sites(
        [0, 1, 2, 3, 90, 4, 5],
        supply=[HOME_SYSTEMS, MINI_GRIDS, GRID, GRID, GRID, GRID, HOME_SYSTEMS],
        feeder=[-1, -1, -1, 0, 0, 0, -1],
        capex_usd=[1, 1, 9000, 1, 1, 1, 1],
        region=["A", "A", "A", "A", "B", "A", "A"],
    )
    table["lot_id"] = assign(table, limits(max_connections=200, max_sites=1))
    assert table["lot_id"].tolist() == [4, 1, 3, 2, 2, 2, 4]
    found = totals.grid_lots(table[table["supply"] == GRID])
    assert found[["sites", "feeders", "infill_sites"]].values.tolist() == [[3, 1, 0], [1, 0, 1]]


def test_other_lots_take_the_numbers_that_pinned_ones_leave():
    table = sites([0, 1, 50, 100], pinned_lot=[2, None, None, 9], score=[0, 90, 10, 0])
    assert assign(table, limits(max_radius_km=5)).tolist() == [2, 1, 3, 9]


@given(st.integers(0, 10_000), st.integers(200, 5000), st.sampled_from([0, 0.3, 3]))
def test_lots_never_overlap_and_each_holds_its_own_sites(seed, connections, scatter_km):
    table = random_sites(seed)  # regions that are mixed together, and sites on one spot
    table["lon"] += np.random.default_rng(seed).normal(0, scatter_km / 111, len(table))
    table, found = grouped(table, max_connections=connections)
    areas = found["geometry"].to_numpy()
    assert shapely.is_valid(areas).all()
    assert shapely.area(areas).sum() == pytest.approx(shapely.union_all(areas).area, rel=1e-9)
    points = shapely.points(table["lon"], table["lat"])
    assert shapely.distance(areas[table["lot_id"] - 1], points).max() < 1e-5
