import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from lastpole import demand, distribution, offgrid
from lastpole.communities import Prices
from lastpole.communities.forming import form_places
from lastpole.communities.homes import clustering, tiling
from lastpole.communities.numbering import number_communities
from lastpole.communities.regions import study_area
from lastpole.geometry import geo
from lastpole.inputs.tables import BUILDINGS, FACILITIES, REJECTED, SETTLEMENTS, Batch, Layers
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.load import load_settings, with_changes
from tests.builders import at_km


def settlements(east_km, north_km=0.0, **columns):
    return points(SETTLEMENTS, east_km, north_km, **columns)


def cells(population, **columns):
    """A raster of 1 km cells, as a table."""
    north, east = np.indices(np.shape(population)).reshape(2, -1)
    return settlements(east, north, population=np.ravel(population), area_km2=1.0, **columns)


def points(table, east_km, north_km=0.0, **columns):
    lon, lat = at_km(np.atleast_1d(east_km), north_km)
    return table.frame({**table.blank(range(len(lon))), "lon": lon, "lat": lat, **columns})


def facilities(east_km, north_km=0.0, **columns):
    return points(FACILITIES, east_km, north_km, **columns)


def buildings(lon, lat, **columns):
    known = {"lon": lon, "lat": lat, "row": np.arange(len(lon)) + 1}
    return BUILDINGS.frame({**BUILDINGS.blank(range(len(lon))), **known, **columns})


def village(east_km, north_km=0.0, side=5):
    """Longitudes and latitudes of side x side homes, 30 m apart."""
    east, north = np.mgrid[:side, :side].reshape(2, -1) * 0.03 - (side - 1) * 0.015
    return np.array(at_km(east_km + east, north_km + north))


def cluster(homes, rules, reach_m=None):
    """The clusters, and each home with its cluster, by way of tiles."""
    reach_m = reach_m or rules.cluster_distance_m
    spread = clustering.spread_over_tiles(homes, reach_m, rules)
    tiles = [clustering.cluster_tile(t, reach_m, rules) for _, t in spread.groupby("tile")]
    clusters, cluster_of = clustering.join_fragments([fragments for fragments, _ in tiles])
    members = {}
    for (_, own), numbers in zip(tiles, cluster_of, strict=True):
        members |= dict(zip(zip(own.lon, own.lat, strict=True), numbers[own.fragment], strict=True))
    return clusters, np.array([members[at] for at in zip(homes.lon, homes.lat, strict=True)])


@cache
def prices():
    settings = load_settings()
    home_usd = offgrid.home_system_usd(demand.typical_load(None, settings), settings)
    return Prices(distribution.wire_prices(settings), home_usd)


def form(settings, homes=None, region=None, connect_all=False, pattern_notes=False, **layers):
    """The stage up to the numbered communities, before remote homes are set apart."""
    if connect_all:
        settings = with_changes(settings, {"distribution.connect_all": True})
    if homes is not None:
        batch = Batch(buildings(*homes), REJECTED.blank())
        layers["households"] = SimpleNamespace(batches=lambda *_: [batch])
    given = Layers(**layers)
    area = region and study_area(given, region, settings.communities)
    with tempfile.TemporaryDirectory() as folder, open_workspace(Path(folder), workers=1) as work:
        clustered = tiling.cluster_homes(work, given, area, settings)
        places = form_places(work, given, clustered, area, prices(), settings)
    numbered = number_communities(given, places, clustered.loads, area, settings)
    if not pattern_notes:
        notes = (note for note in numbered.notes if ".assumed_" not in note.code)
        numbered = replace(numbered, notes=tuple(notes))
    return numbered


def scatter(lon, lat, metres):
    return geo.Plane(lon, lat).to_lonlat(metres)
