"""Estimates the feedstock that each community can buy."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Floats
from lastpole.geometry import geo
from lastpole.inputs.tables import Raster
from lastpole.resources.resource_result import ResourceResult, nodata_notes
from lastpole.settings.sections.resources import BiomassResource


def biomass(
    communities: pd.DataFrame, kwh_year: Floats, raster: Raster | None, settings: BiomassResource
) -> ResourceResult:
    """Finds dry tonnes a year: as stated, or a share of the raster. `kwh_year` 0 claims none."""
    tonnes = communities["given_biomass_t_year"].to_numpy()
    notes: tuple[Notice, ...] = ()
    if raster is not None:
        lon, lat = communities["lon"].to_numpy(), communities["lat"].to_numpy()
        sample = raster.sample(lon, lat)
        for_sale_t = sample.values[:, 0] * settings.catchment_km**2 * settings.collectable_share
        share = _share_of_square(lon, lat, kwh_year, settings.catchment_km)
        tonnes = np.where(np.isnan(tonnes), for_sale_t * share, tonnes)
        notes = nodata_notes(sample, "biomass")
    price = communities["given_biomass_price_per_t"].to_numpy()
    return ResourceResult({"biomass_t_year": tonnes, "biomass_price_per_t": price}, notes=notes)


def _share_of_square(lon: Floats, lat: Floats, kwh_year: Floats, side_km: float) -> Floats:
    """Returns each community's share of its square's demand, so no field is counted twice."""
    side_deg = side_km * 1000 / geo.METRES_PER_DEGREE
    row = np.floor(lat / side_deg)
    column = np.floor(lon * np.cos(np.radians((row + 0.5) * side_deg)) / side_deg)
    square_kwh = pd.Series(kwh_year).groupby([row, column]).transform("sum").to_numpy()
    return np.divide(kwh_year, square_kwh, out=np.full(len(lon), np.nan), where=kwh_year > 0)
