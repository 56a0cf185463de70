"""Asks a service for a layer, checks what it gives, and words the record of where it came from."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyarrow as pa
from pyogrio.errors import DataLayerError, DataSourceError
from rasterio.errors import RasterioError

from lastpole.errors import InputError
from lastpole.geometry import geo
from lastpole.inputs.fetch import buildings, files, lines, nasa_power, osm, verify
from lastpole.inputs.fetch.failures import NotFound, SourceError
from lastpole.inputs.fetch.folder import Record
from lastpole.inputs.fetch.request import FetchedLayer, LayerRequest
from lastpole.settings.sections.fetch import Service
from lastpole.settings.sections.inputs import InputSettings

# The files of a layers folder, and the sources' layers that each is made of.
LAYERS_OF_ROLE = {
    "boundaries": ("boundaries",),
    "households": ("buildings",),
    "settlements": ("settlements",),
    "irradiance": ("irradiance",),
    "grid": ("grid", "transmission"),
    "roads": ("roads",),
    "exclusions": ("water",),
    "facilities": ("facilities",),
}
_SERVICES: dict[Service, Callable[[LayerRequest], FetchedLayer]] = {
    "file": files.plain,
    "zip": files.zipped,
    "stac": files.stac,
    "geoboundaries": files.geoboundaries,
    "wfs": lines.wfs,
    "gridfinder": lines.gridfinder,
    "geofabrik": osm.geofabrik,
    "open_buildings": buildings.open_buildings,
    "nasa_power": nasa_power.nasa_power,
}
# These keep their own columns, so nothing is added to what they give.
READY_MADE = ("file", "zip", "stac")
_LACKING = {
    "grid": "No medium-voltage lines could be fetched, so communities look too far from the grid",
    "transmission": "No high-voltage lines or substations could be fetched",
}
_DAMAGED = (
    *(DataSourceError, DataLayerError, RasterioError, pa.ArrowException),
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError),
)
_UNEXPECTED = (LookupError, TypeError, ValueError, AttributeError)


@dataclass(frozen=True)
class CheckedLayer:
    """A checked layer, and where it came from."""

    source: str
    request: LayerRequest
    fetched: FetchedLayer
    day: date


def fetch_checked(request: LayerRequest, reading: InputSettings) -> FetchedLayer:
    """Fetches a layer that a screening can read, or raises SourceError, whatever is sent."""
    role = next(role for role, layers in LAYERS_OF_ROLE.items() if request.layer in layers)
    try:
        fetched = _by_any_name(request)
        verify.read_through(role, fetched.path, request, reading)
    except InputError as error:
        causes = "; ".join(problem.cause.rstrip(".") for problem in error.problems)
        raise SourceError(f"what it sent cannot be used: {causes}") from None
    except _DAMAGED as error:
        raise SourceError(f"what it sent is damaged ({error})") from None
    except _UNEXPECTED as error:
        raise SourceError(f"its reply is not laid out as expected ({error!r})") from None
    return fetched


def _by_any_name(request: LayerRequest) -> FetchedLayer:
    """Asks the service; and if it knows no such country, again by the country's other names."""
    ask = _SERVICES[request.source.service]
    try:
        return ask(request)
    except NotFound:
        for other in request.respelt():
            with suppress(NotFound):
                return replace(ask(other), url=other.url)
        raise


def joined(found: list[CheckedLayer]) -> Path:
    """Returns one file that holds all the parts of a layer."""
    if len(found) == 1:
        return found[0].fetched.path
    parts = [gpd.read_file(one.fetched.path).to_crs(geo.CRS) for one in found]
    return found[0].request.save(pd.concat(parts, ignore_index=True))


def record_of(found: list[CheckedLayer], lacking: list[str]) -> Record:
    """Makes the entry in sources.json. The source carries the caveats, so every result does."""
    credits = []
    for one in found:
        notes = "; ".join(filter(None, (one.request.source.caveat, one.fetched.remark)))
        credits.append(one.request.source.credit + (f" ({notes})" if notes else ""))
    caveats = [_LACKING[layer] for layer in lacking]
    licences = dict.fromkeys(one.fetched.licence or one.request.source.licence for one in found)
    return {
        "source": ". ".join(["; ".join(credits), *caveats]),
        "licence": "; ".join(licences),
        "date": min(one.day for one in found).isoformat(),
        "fetched_from": {one.source: one.fetched.url or one.request.url for one in found},
    } | ({"incomplete": True} if lacking else {})
