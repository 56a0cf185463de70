"""Rasters: units, nodata, coordinate systems, and population."""

import pickle

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lastpole.errors import InputError
from lastpole.geometry import geo
from tests.inputs.files import read

MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
ONES = np.ones((3, 6))


@pytest.fixture
def desk(desk):
    desk.write("settlements.csv")
    return desk


def ghi(desk, **changes):
    return desk.read(**changes).irradiance.sample(np.array([8.5]), np.array([12.0])).values[0]


@pytest.mark.parametrize(
    ("value", "options"),
    [
        (6.0, {}),
        (2190, {}),
        (250.0, {}),
        (np.uint16(500), {"scales": 0.01, "offsets": 1.0}),
        (21.6, {"units": "MJ m-2 day-1"}),
    ],
)
def test_irradiance_units(desk, value, options):
    desk.raster("irradiance.tif", np.full(ONES.shape, value), **options)
    assert ghi(desk) == pytest.approx([6])


def test_monthly_totals_or_watts_must_be_told_apart(desk):
    desk.raster("irradiance.tif", 6.0 * MONTH_DAYS[:, None, None] * ONES)
    assert "kWh/m2/month or W/m2" in desk.refusal()
    assert ghi(desk, irradiance_unit="kWh/m2/month") == pytest.approx([6] * 12)
    assert ghi(desk, irradiance_unit="W/m2") == pytest.approx(6 * MONTH_DAYS * 0.024)
    assert "impossible" in desk.refusal(irradiance_unit="kWh/m2/day")


def test_lost_scale_is_refused_until_it_is_given(desk):
    desk.raster("irradiance.tif", 600 * ONES)
    assert "not irradiance in any usual unit" in desk.refusal()
    assert ghi(desk, files__irradiance__scale=0.01) == pytest.approx([6])


def test_projected_raster(desk):
    desk.write("settlements.csv", "lon,lat,pop\n9,12,5")
    cells = np.array([[100, 200], [300, 400]], dtype="int16")
    desk.raster("elevation.tif", cells, 499_000, 1_327_553.6, 1000, 32632)
    raster = pickle.loads(pickle.dumps(desk.read().elevation))
    sample = raster.sample(np.array([8.995, 9.005, 20]), np.array([12.005, 11.995, 12]))
    np.testing.assert_array_equal(sample.values[:, 0], [100, 400, np.nan])


@pytest.mark.parametrize(("hole", "nodata"), [(-32768, -32768), (np.nan, None), (0, None), (-9, 1)])
def test_nodata_takes_the_nearest_valid_cell_within_reach(desk, hole, nodata):
    desk.write("settlements.csv", "lon,lat,pop\n8.05,12.05,5")
    desk.raster("irradiance.tif", [[5.0, 6, *[hole] * 6]], 8, 12.1, 0.1, nodata=nodata)
    lon, lat = np.array([8.05, 8.35, 7.95, 8.75]), np.full(4, 12.05)
    sample = desk.read().irradiance.sample(lon, lat)
    np.testing.assert_array_equal(sample.values[:, 0], [5, 6, 5, np.nan])
    # A tenth of a degree of longitude is 10.89 km at this latitude.
    np.testing.assert_allclose(sample.moved_km, [0, 21.78, 10.89, np.nan], rtol=1e-3)
    with pytest.raises(InputError, match="values for 25% of the sites"):
        desk.read(nodata_reach_km=0).irradiance.sample(lon, lat)


@settings(max_examples=5, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(seed=st.integers(0, 1000))
def test_windows_agree_with_a_search_of_every_cell(desk, seed):
    random = np.random.default_rng(seed)
    cells = np.full((600, 600), np.nan, dtype="float32")
    row, col = random.integers(0, 600, (2, 60))
    cells[row, col] = random.uniform(1, 9, 60)
    desk.write("settlements.csv", "lon,lat,pop\n8.3,12.3,5")
    desk.raster("wind.tif", cells, 8, 12.6, 0.001)
    lon, lat = random.uniform(7.9, 8.7, 200), random.uniform(11.9, 12.7, 200)
    centres = 8 + (col + 0.5) / 1000, 12.6 - (row + 0.5) / 1000
    nearest = geo.distance_m(lon[:, None], lat[:, None], *centres).argmin(axis=1)
    sample = desk.read(nodata_reach_km=50).wind.sample(lon, lat)
    np.testing.assert_array_equal(sample.values[:, 0], cells[row, col][nearest])


@pytest.mark.parametrize(
    ("cells", "options", "cause"),
    [
        (6 * ONES, {"west": 30, "north": -2}, "of another place"),
        (6 * ONES, {"crs": None}, "no CRS"),
        (6 * ONES, {"west": 500_000, "north": 1_300_000}, "look like metres"),
        (np.stack([ONES] * 3), {}, "3 bands"),
        (0 * ONES, {}, "no possible irradiance"),
    ],
)
def test_wrong_raster(desk, cells, options, cause):
    desk.raster("irradiance.tif", cells, **options)
    assert cause in desk.refusal()


def test_solar_atlas_zip_gives_its_ghi_and_its_other_maps_are_refused(desk):
    for name, value in (("DNI", 1500), ("GHI", 2190), ("PVOUT", 1700)):
        desk.raster(f"{name}.tif", value * ONES)
    desk.zip("irradiance.zip", "*.tif", "Nigeria_GISdata/")
    assert ghi(desk) == pytest.approx([6])
    assert "a map of PVOUT" in desk.refusal(files__irradiance__layer="PVOUT")


@pytest.mark.parametrize(("cell_m", "rows"), [(100, 23 * 37 - 1), (1000, 12)])
def test_population_raster_keeps_its_total(desk, cell_m, rows, monkeypatch):
    monkeypatch.setattr("lastpole.inputs.layers.settlements.population_raster._WINDOW_CELLS", 100)
    (desk.folder / "settlements.csv").unlink()
    people = np.random.default_rng(1).uniform(0.01, 9, (23, 37))
    people[3, 4] = -99999
    desk.raster("settlements.tif", people, 500_000, 1_327_000, 100, 32632)
    cells = desk.read(population_cell_m=cell_m).settlements
    assert (len(cells), cells["is_cell"].all()) == (rows, True)
    assert cells["population"].sum() == pytest.approx(people[people > 0].sum(), rel=1e-12)
    np.testing.assert_allclose(cells["area_km2"], (cell_m / 1000) ** 2, rtol=1e-3)


def test_real_rasters(shared):
    nigeria = read("NG", shared / "nigeria")
    sample = nigeria.irradiance.sample(nigeria.settlements["lon"], nigeria.settlements["lat"])
    assert sample.values.min() >= 1888 / 365
    assert sample.values.max() <= 2412 / 365
    assert 0 < np.sum(sample.moved_km > 0) <= 475
    with pytest.raises(InputError, match="another place"):
        read("NG", shared / "banaka", {"irradiance": shared / "tanzania/irradiance.tif"})
