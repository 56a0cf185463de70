"""Small tables for tests."""

import numpy as np
import pandas as pd

from lastpole.communities.tables import COMMUNITIES
from lastpole.geometry import geo

PLANE = geo.Plane(8.5, 11.0)


def at_km(east, north):
    """Longitude and latitude of points east and north of a spot in northern Nigeria."""
    return PLANE.to_lonlat(np.stack(np.broadcast_arrays(east, north), axis=-1) * 1000.0)


def communities(households, east_km=0.0, north_km=0.0, **columns):
    """Unserved rural settlements of five people a household, numbered from 1."""
    households = np.atleast_1d(households)
    lon, lat = at_km(np.broadcast_to(east_km, households.shape), north_km)
    index = pd.RangeIndex(1, len(households) + 1, name="community_id")
    known = {
        "lon": lon,
        "lat": lat,
        "origin": "settlement",
        "population": households * 5.0,
        "households": households,
        "new_connections": households,
    }
    table = COMMUNITIES.frame({**COMMUNITIES.blank(index), **known, **columns}, index)
    implied = {
        "planned_population": table["population"],
        "supplied_households": table["households"] - table["new_connections"],
        "supplied_by": np.where(table["supplied"], "grid", None),
    }
    return COMMUNITIES.frame({**table, **implied, **columns}, index)
