"""Gathers what each source offers into one table."""

from __future__ import annotations

import pandas as pd

from lastpole.communities.tables import is_outlying
from lastpole.demand.tables import Load
from lastpole.inputs.tables import Layers
from lastpole.resources.biomass import biomass
from lastpole.resources.hydro import hydro
from lastpole.resources.tables import RESOURCES, Resources
from lastpole.runtime.workspace import Workspace
from lastpole.settings.sections.resources import ResourceSettings


def assess(
    work: Workspace,
    communities: pd.DataFrame,
    load: Load,
    layers: Layers,
    settings: ResourceSettings,
) -> Resources:
    """Assesses every site in one partition, since neighbours share hydro sites and feedstock."""
    return work.call(assess_sites, communities, load, layers, settings)


def assess_sites(
    communities: pd.DataFrame, load: Load, layers: Layers, settings: ResourceSettings
) -> Resources:
    """Assesses the sun, wind, water and biomass at each community.

    Only those that could have a mini-grid claim a share of a river or of a district's feedstock.
    """
    # These bring in pvlib, which takes most of a second to import.
    from lastpole.resources.elevation import elevation_m
    from lastpole.resources.pv import tilt_deg
    from lastpole.resources.solar import solar
    from lastpole.resources.wind import wind

    sites = RESOURCES.blank(communities.index)
    if communities.empty:
        return Resources(sites, {})
    claims = ~(communities["supplied"].to_numpy() | is_outlying(communities))
    peak_kw, kwh = (load.sites[name].to_numpy() * claims for name in ("peak_kw", "demand_kwh_year"))
    lon, lat = communities["lon"].to_numpy(), communities["lat"].to_numpy()
    height_m = elevation_m(lon, lat, layers.elevation)
    results = [
        solar(communities, height_m, layers, settings),
        wind(communities, height_m, layers, settings.wind_resource),
        hydro(communities, peak_kw, layers.hydro, settings.hydro_resource),
        biomass(communities, kwh, layers.biomass, settings.biomass_resource),
    ]
    columns = {name: values for result in results for name, values in result.columns.items()}
    columns["tilt_deg"] = tilt_deg(lat, settings.sun)
    return Resources(
        RESOURCES.frame({**sites, **columns}, communities.index),
        {key: hours for result in results for key, hours in result.profiles.items()},
        tuple(note for result in results for note in result.notes),
    )
