import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from lastpole.economics.options import TECHNOLOGIES
from lastpole.geometry import geo
from lastpole.publish.geopackage.overview import overview
from lastpole.publish.tables import LAYERS
from tests.publish.sample import filled

CELL = 1 / 120


def squares(lon, lat, **columns):
    usual = {"lon": lon, "lat": lat, "population": 100.0, "technology": "stand_alone"}
    return overview(filled(LAYERS["communities"].columns, len(lon), **usual | columns))


def raster(west=8.0, side=60):
    lon, lat = np.meshgrid(*[(np.arange(side) + 0.5) * CELL] * 2)
    return (west + lon.ravel() + 180) % 360 - 180, 11 + lat.ravel()


def test_a_square_takes_the_technology_of_most_people_and_weighs_its_means():
    (square,) = squares(
        [8.001, 8.002, 8.003],
        [11.001] * 3,
        population=[300.0, 100, 100],
        technology=["mini_grid", "stand_alone", "stand_alone"],
        new_connections=[60, 20, 20],
        npc_usd=[400.0, 300, 300],
        lcoe=[0.4, 0.6, 0.6],
        break_even_km=[8, 0, np.nan],
        build_year=[1, 6, 6],
    ).itertuples()
    assert (square.technology, square.stand_alone_population) == ("mini_grid", 200)
    assert (square.lcoe, square.break_even_km, square.build_year) == (0.5, 6, 3)
    assert square.people_per_km2 == pytest.approx(500 / (1.843 * 1.822), rel=0.01)


@pytest.mark.parametrize("west", [8.0, 179.75, -0.25])
def test_an_even_raster_gives_even_squares(west):
    found = squares(*raster(west), area_km2=0.84)
    assert set(found["population"]) == {400}
    box = shapely.bounds(found["geometry"].to_numpy())
    assert np.abs(box[:, [0, 2]]).max() <= 180 + 1e-9


def test_empty_land_has_no_square_and_a_city_is_strongest_and_no_hole():
    lon, lat = raster()
    from_city_km = geo.distance_m(lon, lat, 8.25, 11.25) / 1000
    people = np.where(lon < 8.1, 0, np.where(lon > 8.4, 1.0, 100))[from_city_km > 5]
    found = squares(
        np.append(lon[from_city_km > 5], 8.25),
        np.append(lat[from_city_km > 5], 11.25),
        population=np.append(people, 500_000),
        area_km2=np.append(np.full(len(people), 0.84), np.pi * 25),
    )
    middle = shapely.get_coordinates(shapely.centroid(found["geometry"].to_numpy()))
    in_city = geo.distance_m(*middle.T, 8.25, 11.25) < 3500
    assert middle[:, 0].min() > 8.1
    assert in_city.sum() == 12 and found["shade"][in_city].min() > 0.9
    assert found["shade"][middle[:, 0] > 8.4].max() < 0.1


@given(st.integers(0, 999))
def test_nobody_is_lost_or_invented(seed):
    random = np.random.default_rng(seed)
    given = pd.DataFrame(
        {
            "population": random.uniform(1, 1e5, 50),
            "new_connections": random.integers(0, 999, 50),
            "capex_usd": random.uniform(0, 1e6, 50),
            "area_km2": np.where(random.random(50) < 0.2, np.nan, random.lognormal(2, 2, 50)),
            "technology": random.choice(TECHNOLOGIES, 50),
        }
    )
    found = squares(random.normal(0, 2, 50), random.normal(0, 2, 50), **given)
    for column in ("population", "new_connections", "capex_usd"):
        assert found[column].sum() == pytest.approx(given[column].sum())
    for technology, people in given.groupby("technology")["population"].sum().items():
        assert found[f"{technology}_population"].sum() == pytest.approx(people)
