"""Models what engines burn, and what diesel costs where it is burnt."""

from __future__ import annotations

import pandas as pd

from lastpole.common.schema import Floats, Quantity
from lastpole.settings.sections.sources import Biomass, Diesel

MJ_PER_KWH = 3.6


def diesel_price_per_litre(communities: pd.DataFrame, diesel: Diesel) -> Floats:
    """Adds to the pump's price the haulage from the nearest town, and from the nearest road.

    A distance that is not known adds nothing.
    """
    km = communities.reindex(columns=["town_road_km", "road_distance_km"])
    by_road_km, off_road_km = km.to_numpy(dtype=float, na_value=0.0).T
    off_road_usd = diesel.haulage_per_litre_km * off_road_km
    return diesel.price_per_litre + off_road_usd + diesel.road_haulage_per_litre_km * by_road_km


def diesel_litres(rated_kw: Quantity, hours: Floats | float, kwh: Floats, diesel: Diesel) -> Floats:
    """Sums the linear fuel curve, as in HOMER, over the hours in which a genset runs."""
    return diesel.idle_litres_per_kw_hour * rated_kw * hours + diesel.litres_per_kwh * kwh


def feedstock_t(rated_kw: Quantity, hours: Floats | float, kwh: Floats, biomass: Biomass) -> Floats:
    """Returns the dry tonnes that a gasifier burns, on a linear curve through full load."""
    full_load_kwh = biomass.idle_share * rated_kw * hours + (1 - biomass.idle_share) * kwh
    return full_load_kwh * MJ_PER_KWH / (biomass.efficiency * biomass.energy_mj_per_kg * 1000)
