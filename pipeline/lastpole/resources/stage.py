"""Gathers what each source offers into one table."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd

from lastpole.communities.tables import is_outlying
from lastpole.demand.tables import Load
from lastpole.inputs.tables import Layers
from lastpole.resources.biomass import biomass
from lastpole.resources.hydro import hydro
from lastpole.resources.resource_result import ResourceResult
from lastpole.resources.tables import RESOURCES, Resources
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.resources import ResourceSettings

_WEATHER_LAYERS = ("weather", "weather_in_utc", "irradiance", "wind", "elevation")
_WEATHER_COLUMNS = [
    "lon",
    "lat",
    "given_ghi_kwh_m2_year",
    "given_pv_kwh_kwp_year",
    "given_wind_m_s",
]


def assess(
    work: Workspace,
    communities: pd.DataFrame,
    load: Load,
    layers: Layers,
    settings: ResourceSettings,
) -> Callable[[], Resources]:
    """Assesses every site in one partition, since neighbours share hydro sites and feedstock.

    The weather is kept work of its own, as a change of demand leaves it alone. Another core works
    on it, until the returned function is called.
    """
    if communities.empty:
        return lambda: assess_sites(communities, load, layers, settings)
    weather = Layers(**{name: getattr(layers, name) for name in _WEATHER_LAYERS})
    sites = communities[_WEATHER_COLUMNS].reset_index(drop=True)
    results = work.begin(sun_and_wind, sites, weather, settings)
    others = _water_and_biomass(communities, load, layers, settings)
    return lambda: _combined(communities, [*results(), *others])


def assess_sites(
    communities: pd.DataFrame, load: Load, layers: Layers, settings: ResourceSettings
) -> Resources:
    """Assesses the sun, wind, water and biomass at each community, and keeps no work."""
    if communities.empty:
        return Resources(RESOURCES.blank(communities.index), {})
    results = sun_and_wind(communities, layers, settings)
    return _combined(
        communities, [*results, *_water_and_biomass(communities, load, layers, settings)]
    )


def sun_and_wind(
    communities: pd.DataFrame, layers: Layers, settings: ResourceSettings
) -> list[ResourceResult]:
    """Finds each site's hourly years of PV and wind."""
    # These bring in pvlib, which is slow to import.
    from lastpole.resources.elevation import elevation_m
    from lastpole.resources.pv import tilt_deg
    from lastpole.resources.solar import solar
    from lastpole.resources.wind import wind

    lon, lat = communities["lon"].to_numpy(), communities["lat"].to_numpy()
    height_m = elevation_m(lon, lat, layers.elevation)
    return [
        solar(communities, height_m, layers, settings),
        ResourceResult({"tilt_deg": tilt_deg(lat, settings.sun)}),
        wind(communities, height_m, layers, settings.wind_resource),
    ]


def _water_and_biomass(
    communities: pd.DataFrame, load: Load, layers: Layers, settings: ResourceSettings
) -> list[ResourceResult]:
    """Only those that could have a mini-grid claim a share of a river or of the feedstock."""
    claims = ~(communities["supplied"].to_numpy() | is_outlying(communities))
    peak_kw, kwh = (load.sites[name].to_numpy() * claims for name in ("peak_kw", "demand_kwh_year"))
    return [
        hydro(communities, peak_kw, layers.hydro, settings.hydro_resource),
        biomass(communities, kwh, layers.biomass, settings.biomass_resource),
    ]


def _combined(communities: pd.DataFrame, results: list[ResourceResult]) -> Resources:
    columns = {name: values for result in results for name, values in result.columns.items()}
    return Resources(
        RESOURCES.frame({**RESOURCES.blank(communities.index), **columns}, communities.index),
        {key: hours for result in results for key, hours in result.profiles.items()},
        tuple(note for result in results for note in result.notes),
    )
