"""Fetches medium-voltage lines: surveyed, from a Web Feature Service, or gridfinder's.

Both are written with OpenStreetMap's tags, so that its transmission lines can be added to them.
"""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import pandas as pd
import shapely

from lastpole.geometry import geo
from lastpole.inputs.fetch.failures import Refused, SourceError
from lastpole.inputs.fetch.request import FetchedLayer, LayerRequest

Feature = dict[str, Any]

_DISTRIBUTION = "minor_line"
_LEAST_SHARE_INSIDE = 0.9


def wfs(request: LayerRequest) -> FetchedLayer:
    """Fetches every line of a WFS 2.0 layer, with its `voltage_kv` where it has one."""
    features = _all_features(request)
    rows = [
        ((feature.get("properties") or {}).get("voltage_kv"), line)
        for feature in features
        for line in _lines(feature.get("geometry") or {})
    ]
    table = pd.DataFrame(rows, columns=["kv", "geometry"])
    volts = (pd.to_numeric(table.kv, errors="coerce") * 1000).round().astype("Int64")
    lines = gpd.GeoDataFrame(
        {"power": _DISTRIBUTION, "voltage": volts.where(volts > 0).astype("string")},
        geometry=table.geometry.to_numpy(),
        crs=geo.CRS,
    ).dropna(subset="geometry")
    inside = request.within_country(lines)
    if len(inside) < _LEAST_SHARE_INSIDE * len(lines):
        outside = len(lines) - len(inside)
        raise SourceError(f"{outside:,} of its {len(lines):,} lines lie outside the country")
    lost = len(rows) - len(inside)
    remark = f"broken or foreign lines left out: {lost:,}" if lost else None
    return FetchedLayer(request.save(inside), remark=remark)


def gridfinder(request: LayerRequest) -> FetchedLayer:
    """Takes the predicted lines. The file's others are OpenStreetMap's, without their voltage."""
    world = request.download.file(request.url, ".gpkg")
    near = gpd.read_file(world, bbox=request.territory.bounds).to_crs(geo.CRS)
    predicted = near.loc[near["source"].str.lower() != "openstreetmap", ["geometry"]]
    return FetchedLayer(request.save(request.within_country(predicted).assign(power=_DISTRIBUTION)))


def _all_features(request: LayerRequest) -> list[Feature]:
    """Asks by pages or, as GeoServer will not page a layer without a primary key, for all."""
    query = {
        "service": "WFS",
        "version": "2.0.0",
        "request": "GetFeature",
        "typeNames": request.source.item,
        "outputFormat": "application/json",
        "srsName": geo.CRS,
    }
    try:
        features, total = _pages(request, query)
    except Refused:
        reply = request.download.json(request.url, query)
        features, total = reply["features"], _total(reply)
    distinct = len({feature.get("id", place) for place, feature in enumerate(features)})
    if distinct != len(features) or total not in (None, distinct):
        raise SourceError(f"it sent {distinct:,} of its {total or len(features):,} features")
    return features


def _pages(request: LayerRequest, query: dict[str, Any]) -> tuple[list[Feature], int | None]:
    """Goes by what each page holds, since a server may send fewer rows than it is asked for."""
    query = query | {"count": request.settings.page_rows}
    if request.source.sort_by:
        query["sortBy"] = request.source.sort_by
    features: list[Feature] = []
    total, previous = None, None
    while total is None or len(features) < total:
        reply = request.download.json(request.url, query | {"startIndex": len(features)})
        page, total = reply["features"], total or _total(reply)
        if not page:
            break
        if page == previous:
            raise Refused("it sends the same page again")
        features += page
        previous = page
    return features, total


def _total(reply: dict[str, Any]) -> int | None:
    """Returns how many features the server has, which it may call "unknown" instead."""
    total = reply.get("numberMatched", reply.get("totalFeatures"))
    return total if isinstance(total, int) else None


def _lines(geometry: dict[str, Any]) -> list[shapely.LineString | None]:
    """Returns a GeoJSON geometry's lines, with None for a part that is no line."""
    coordinates = geometry.get("coordinates")
    parts = {"LineString": [coordinates], "MultiLineString": coordinates}.get(
        str(geometry.get("type"))
    )
    return [
        shapely.LineString([point[:2] for point in part]) if part and len(part) > 1 else None
        for part in parts or [None]
    ]
