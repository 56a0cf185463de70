import numpy as np
import pytest
from scipy import integrate, stats

from lastpole.errors import InputError
from lastpole.messages import for_analyst
from lastpole.settings.load import with_changes
from tests.builders import communities
from tests.resources.sites import GREENSBORO, Field, assess, greensboro, persistence, wind_hours

SEA_LEVEL = Field(0.0)


def test_wind_is_no_option_without_data_or_in_a_calm_place(settings):
    found = assess(communities([20, 20], given_wind_m_s=[np.nan, 3.0]), settings)
    assert list(found.sites["wind_profile"]) == [0, 0]
    assert found.sites["wind_scale"].isna().all()
    assert found.sites["wind_m_s"].isna().tolist() == [True, False]
    assert set(found.profiles) == set(found.sites["pv_profile"])


@pytest.mark.parametrize("speed", [5.0, 6.3, 9.5])
def test_yield_is_the_power_curve_over_a_rayleigh_distribution(settings, speed):
    found = assess(communities(20, given_wind_m_s=speed), settings, elevation=SEA_LEVEL)
    at_hub = speed * (30 / 50) ** 0.143
    density = stats.rayleigh(scale=at_hub / np.sqrt(np.pi / 2)).pdf
    speeds = np.linspace(3, 25, 4000)
    power = np.interp(speeds, *np.transpose(settings.wind_resource.power_curve))
    assert found.sites["wind_m_s"].item() == pytest.approx(at_hub)
    expected = 0.88 * integrate.trapezoid(power * density(speeds), speeds)
    assert wind_hours(found).mean() == pytest.approx(expected, rel=0.005)
    assert wind_hours(found).max() <= 0.88 + 1e-6


def test_calms_last(settings):
    hours = wind_hours(assess(communities(20, given_wind_m_s=7.0), settings))
    assert 0.75 < persistence(hours) < 0.95
    assert 0.1 < persistence(hours, 24) < 0.5
    assert hours.reshape(365, 24).mean(axis=1).min() < 0.02


def test_a_taller_tower_gives_more_and_thin_air_less(settings):
    def energy(settings, elevation):
        site = communities(20, given_wind_m_s=7.0)
        return wind_hours(assess(site, settings, elevation=elevation)).sum()

    tall = with_changes(settings, {"wind_resource.hub_height_m": 60})
    assert energy(tall, SEA_LEVEL) > 1.15 * energy(settings, SEA_LEVEL)
    assert 0.8 < energy(settings, Field(2000.0)) / energy(settings, SEA_LEVEL) < 0.92


def test_the_raster_comes_before_the_column(settings):
    level = with_changes(settings, {"wind_resource.hub_height_m": 50})
    sites = communities([20, 20], east_km=[-10, 10], given_wind_m_s=6.0)
    found = assess(sites, level, wind=Field(lambda lon, lat: np.where(lon < 8.5, 8.0, np.nan)))
    assert list(found.sites["wind_m_s"]) == [8, 6]
    assert any("1 of 2 communities, the wind raster" in for_analyst(note) for note in found.notes)


def test_measured_hours_are_used_as_they_blew(settings):
    year = greensboro()[1].assign(wind_m_s=np.tile([0.0] * 12 + [11.0] * 12, 365))
    level = with_changes(settings, {"wind_resource.hub_height_m": 10})
    sites = communities([20, 20], given_wind_m_s=[np.nan, 10.0], **GREENSBORO)
    found = assess(sites, level, weather=year, weather_in_utc=False, elevation=SEA_LEVEL)
    assert list(found.sites["wind_m_s"]) == pytest.approx([5.5, 10 * 0.2**0.143])
    for row in (0, 1):
        assert wind_hours(found, row)[:24] == pytest.approx([0] * 12 + [0.88] * 12, abs=0.01)


def test_a_power_curve_out_of_order_is_refused(settings):
    with pytest.raises(InputError, match="speeds must rise"):
        with_changes(settings, {"wind_resource.power_curve": [[10, 1], [3, 0]]})
