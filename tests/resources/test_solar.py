import numpy as np
import pandas as pd
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole.common.schema import DAYS_IN_MONTH
from lastpole.messages import for_analyst
from lastpole.resources import elevation, pv
from lastpole.resources.hourly_year import daily_kwh, monthly_mean
from lastpole.settings.load import with_changes
from tests.builders import communities
from tests.resources.sites import GREENSBORO, Field, assess, greensboro, pv_hours

WET_AUGUST = np.array([6.0, 6.3, 6.4, 6.2, 5.8, 5.2, 4.4, 3.0, 4.8, 5.6, 6.0, 5.9])


def seasons_by_latitude(lon, lat):
    """The wet season deepens to the south."""
    return 6 + (WET_AUGUST - 6) * ((14 - lat) / 10)[:, None]


def scattered(count):
    lon, lat = np.random.default_rng(1).uniform([3, 5], [13, 13], (count, 2)).T
    return communities([20] * count, lon=lon, lat=lat)


def test_module_derating_of_the_mini_utility_thesis(settings):
    thesis = {"power_per_kelvin": -0.005, "tolerance_loss": 0.02, "soiling_loss": 0.03}
    sun = settings.sun.model_copy(update={**thesis, "wiring_loss": 0})
    assert 80 * pv.dc_share(1000, 32, sun) == pytest.approx(73.4, abs=0.05)


def test_tilt_follows_latitude_unless_it_is_set(settings):
    sites = communities([20, 20], lat=[25.0, -10.0])
    assert list(assess(sites, settings).sites["tilt_deg"]) == pytest.approx([20.95, 10.6])
    upright = assess(sites, with_changes(settings, {"sun.tilt_deg": 90})).sites
    assert list(upright["tilt_deg"]) == [90, 90]
    assert (upright["pv_kwh_kwp_year"] < 0.6 * upright["ghi_kwh_m2_year"]).all()


def test_level_comes_from_raster_then_ghi_then_yield_then_climate(settings):
    nan = np.nan
    sites = communities(
        [20] * 4,
        east_km=[-50, 10, 20, 30],
        given_ghi_kwh_m2_year=[1500, 1900, nan, nan],
        given_pv_kwh_kwp_year=[1000, 1000, 1440, nan],
    )
    raster = Field(lambda lon, lat: np.where(lon < 8.5, 6.0, nan))
    found = assess(sites, settings, irradiance=raster)
    ghi = found.sites["ghi_kwh_m2_year"].to_numpy()
    assert ghi[:2] == pytest.approx([6 * 365, 1900])
    assert pv_hours(found, 2).sum() == pytest.approx(1440 / 0.96, rel=1e-5)
    assert 1600 < ghi[2] < 1850
    assert 1950 < ghi[3] < 2250
    assert "3 of 4 communities, the irradiance raster has no data nearby" in for_analyst(
        found.notes[0]
    )
    assert "1 of 4 communities, no sunshine is given" in for_analyst(found.notes[1])


def test_sites_that_took_a_near_cell_are_counted(settings):
    raster = Field(5.5, moved_km=[0, 2.5, 0.4])
    (note,) = assess(communities([20] * 3), settings, irradiance=raster).notes
    assert "2 of 3" in for_analyst(note)
    assert "2.5 km" in for_analyst(note)


@given(st.floats(-180, 180), st.floats(-90, 90))
def test_anywhere_on_earth_has_a_sound_year(settings, lon, lat):
    found = assess(communities(20, lon=lon, lat=lat), settings)
    site, hours = found.sites.iloc[0], pv_hours(found)
    assert 300 < site["ghi_kwh_m2_year"] < 2900
    assert hours.shape == (8760,)
    assert hours.min() >= 0
    assert hours.max() < 1.5
    assert hours.sum() == pytest.approx(site["pv_kwh_kwp_year"], rel=1e-4)
    assert hours.reshape(365, 24).mean(axis=0).argmax() in (11, 12) or abs(lat) > 80


def test_a_far_island_says_that_its_climate_is_borrowed(settings):
    notes = assess(communities(20, lon=-5.7, lat=-15.95), settings).notes
    assert any("more than 500 km away" in for_analyst(note) for note in notes)


def test_arrays_face_the_equator_and_seasons_are_opposite(settings):
    found = assess(communities([20, 20], lon=[-4.0, 147.0], lat=[40.0, -36.0]), settings)
    assert (found.sites["pv_kwh_kwp_year"] > 0.95 * found.sites["ghi_kwh_m2_year"]).all()
    north, south = (monthly_mean(daily_kwh(pv_hours(found, row))) for row in (0, 1))
    assert north.argmin() in (10, 11, 0)
    assert south.argmin() in (4, 5, 6)


@pytest.mark.parametrize("small", [False, True])
def test_a_monthly_raster_sets_the_seasons(settings, small):
    """Also where it is too small to reach the points whose patterns are shared."""
    flat = with_changes(settings, {"sun.tilt_deg": 0})
    raster = Field(WET_AUGUST)
    if small:
        raster = Field(lambda lon, lat: np.where(abs(lat - 11)[:, None] < 0.1, WET_AUGUST, np.nan))
    found = assess(communities(20), flat, irradiance=raster)
    site = found.sites.iloc[0]
    assert site["ghi_kwh_m2_year"] == pytest.approx(WET_AUGUST @ DAYS_IN_MONTH)
    assert site["worst_month_kwh_m2_day"] == pytest.approx(3.0, rel=0.04 if small else 0.005)
    assert monthly_mean(daily_kwh(pv_hours(found))).argmin() == 7


def test_a_dull_valley_does_not_share_its_neighbours_seasons(settings):
    flat = with_changes(settings, {"sun.tilt_deg": 0})
    raster = Field(lambda lon, lat: np.where(abs(lat - 11)[:, None] < 0.1, WET_AUGUST, 5.5))
    found = assess(communities([20, 20], north_km=[0, 30]), flat, irradiance=raster)
    assert list(found.sites["worst_month_kwh_m2_day"]) == pytest.approx([3.0, 5.5], rel=0.04)


def test_a_country_shares_few_years_and_keeps_each_sites_months(settings):
    flat, sites = with_changes(settings, {"sun.tilt_deg": 0}), scattered(3000)
    found = assess(sites, flat, irradiance=Field(seasons_by_latitude))
    own = seasons_by_latitude(sites["lon"].to_numpy(), sites["lat"].to_numpy())
    assert len(found.profiles) < 70
    assert found.sites["pv_scale"].between(0.9, 1.1).all()
    assert found.sites["ghi_kwh_m2_year"].to_numpy() == pytest.approx(own @ DAYS_IN_MONTH)
    worst = found.sites["worst_month_kwh_m2_day"].to_numpy()
    assert worst == pytest.approx(own.min(axis=1), rel=settings.sun.season_tolerance)


@pytest.mark.parametrize("raster", [None, Field(seasons_by_latitude)])
def test_a_sites_year_does_not_depend_on_the_others(settings, raster):
    sites = scattered(12)
    together = assess(sites, settings, irradiance=raster)
    rows = [7, 2]
    apart = assess(sites.iloc[rows], settings, irradiance=raster)
    pd.testing.assert_frame_equal(apart.sites, together.sites.iloc[rows])
    assert all(np.array_equal(apart.profiles[k], together.profiles[k]) for k in apart.profiles)


def test_yield_from_a_measured_year_agrees_with_pvlibs_own_chain(settings):
    """The judge has true times, measured beam and diffuse light, and other sky and heat models."""
    year, table = greensboro()
    found = assess(communities(20, **GREENSBORO), settings, weather=table, weather_in_utc=False)
    year.index -= pd.Timedelta("30min")
    sun = pvlib.solarposition.get_solarposition(year.index, GREENSBORO["lat"], GREENSBORO["lon"])
    angles = 28.6, 180, sun["apparent_zenith"], sun["azimuth"]
    light = year["dni"], year["ghi"], year["dhi"], pvlib.irradiance.get_extra_radiation(year.index)
    plane = pvlib.irradiance.get_total_irradiance(*angles, *light, albedo=0.2, model="perez")
    beam = plane["poa_direct"] * pvlib.iam.physical(pvlib.irradiance.aoi(*angles))
    cell_c = pvlib.temperature.sapm_cell(
        plane["poa_global"], year["temp_air"], year["wind_speed"], -3.56, -0.075, 3
    )
    judge = pvlib.pvsystem.pvwatts_dc(beam + plane["poa_diffuse"], cell_c, 0.9316, -0.0038).fillna(
        0
    )
    assert pv_hours(found).sum() == pytest.approx(judge.sum(), rel=0.05)
    assert np.corrcoef(pv_hours(found), judge)[0, 1] > 0.99
    assert found.sites["ghi_kwh_m2_year"].item() == pytest.approx(year["ghi"].sum() / 1000)
    assert found.sites["min_temperature_c"].item() == year["temp_air"].min()


def test_the_measured_years_clock_does_not_matter(settings):
    _, local = greensboro()
    utc = local.apply(np.roll, shift=5)
    site = communities(20, **GREENSBORO)
    from_utc = assess(site, settings, weather=utc)
    from_local = assess(site, settings, weather=local, weather_in_utc=False)
    assert pv_hours(from_utc) == pytest.approx(pv_hours(from_local), abs=1e-6)
    assert from_utc.notes == from_local.notes == ()
    (note,) = assess(communities(20, lon=10.0, lat=36.0), settings, weather=utc).notes
    assert "another place" in for_analyst(note)


def test_a_measured_year_replaces_the_raster_and_says_so(settings):
    year, table = greensboro()
    layers = {"weather": table, "weather_in_utc": False, "irradiance": Field(7.0)}
    found = assess(communities(20, **GREENSBORO), settings, **layers)
    assert found.sites["ghi_kwh_m2_year"].item() == pytest.approx(year["ghi"].sum() / 1000)
    assert "replaces the irradiance raster" in for_analyst(found.notes[0])


def test_the_modelled_cold_dawn_is_as_cold_as_a_real_one(settings):
    coldest_c = assess(communities(20, **GREENSBORO), settings).sites["min_temperature_c"].item()
    assert -10 < coldest_c - greensboro()[0]["temp_air"].min() <= 0


def test_highlands_are_colder_and_yield_more(settings):
    low, high = (
        assess(communities(20), settings, elevation=Field(m)).sites.iloc[0] for m in (0, 2000)
    )
    assert high["min_temperature_c"] == pytest.approx(low["min_temperature_c"] - 13)
    assert high["pv_kwh_kwp_year"] / low["pv_kwh_kwp_year"] == pytest.approx(1 + 13 * 0.0038)
    assert high["ghi_kwh_m2_year"] == low["ghi_kwh_m2_year"]


def test_heights_are_those_that_pvlib_looks_up():
    lon, lat = np.array([[38.76, 8.89, -68.15, -20.01, 179.99], [9.03, 9.93, -16.51, 0.01, -89.99]])
    theirs = [pvlib.location.lookup_altitude(y, x) for x, y in zip(lon, lat, strict=True)]
    assert list(elevation.elevation_m(lon, lat, None)) == theirs
    assert theirs[0] > 2000


def test_no_communities(settings):
    found = assess(communities(20).iloc[:0], settings, irradiance=Field(5.0))
    assert found.sites.empty
    assert not found.profiles
