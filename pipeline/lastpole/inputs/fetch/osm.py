"""Takes roads, water, power lines and facilities from an extract of OpenStreetMap."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely

from lastpole.geometry import geo
from lastpole.inputs.fetch.failures import NothingThere, SourceError
from lastpole.inputs.fetch.geofabrik import check_whole, extract_of
from lastpole.inputs.fetch.request import FetchedLayer, LayerRequest
from lastpole.inputs.vocabulary import osm_tags
from lastpole.inputs.vocabulary.osm_tags import NOT_IN_USE, POWER_LINES, POWER_SITES

_WATER = {"natural": ("water",), "waterway": ("riverbank",), "landuse": ("reservoir",)}
_SHORE_TOLERANCE_M = 10
_KEYS = ("name", "highway", "power", "voltage", "amenity", "healthcare", *NOT_IN_USE, *_WATER)
# With no key that makes a polygon, the outlines of schools and lakes come with the lines, and GDAL
# never assembles the country's millions of buildings. Only relations remain as multipolygons.
_GDAL_CONFIG = "closed_ways_are_polygons=none\n" + "".join(
    f"[{layer}]\nosm_id=no\nother_tags=no\nattributes={','.join(_KEYS)}\n"
    for layer in ("points", "lines", "multipolygons", "multilinestrings", "other_relations")
)


def geofabrik(request: LayerRequest) -> FetchedLayer:
    """Takes one layer out of the extract, cut to the country, since some extracts hold several."""
    found, remark = _features(request, extract_of(request)), None
    is_way = found.geom_type == "LineString"
    if request.layer == "roads":
        layer = found.loc[is_way & found.highway.isin(_roads(request)), ["highway", "geometry"]]
        remark = f"with the local roads of {request.area.name}" if request.area else None
    elif request.layer == "water":
        layer = _water(found, request)
    elif request.layer == "facilities":
        layer = _facilities(found)
    elif request.layer in ("grid", "transmission"):
        lines = found[is_way & found.power.isin(POWER_LINES)]
        both = pd.concat([lines, _as_points(found[found.power.isin(POWER_SITES)])])
        layer = both[["power", "voltage", "name", *_keys_given(both), "geometry"]]
    else:
        raise SourceError(f"no {request.layer} are taken from OpenStreetMap")
    return FetchedLayer(request.save(request.within_country(layer)), remark=remark)


def _facilities(found: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Makes points of schools and clinics. Many small clinics are tagged as hospitals."""
    is_health = found.healthcare.notna() | found.amenity.isin(osm_tags.HEALTH)
    found = found.assign(kind=is_health.map({True: "clinic", False: "school"}))
    sites = _as_points(found[is_health | found.amenity.isin(osm_tags.SCHOOLS)])
    return sites[["kind", *_keys_given(sites), "geometry"]]


def _keys_given(features: gpd.GeoDataFrame) -> list[str]:
    return [key for key in NOT_IN_USE if features[key].notna().any()]


def _water(found: gpd.GeoDataFrame, request: LayerRequest) -> gpd.GeoDataFrame:
    """Makes polygons of the lakes, reservoirs and wide rivers that a line cannot simply span."""
    found = found[found[list(_WATER)].isin(_WATER).any(axis=1)]
    shapes = found.geometry.to_numpy().copy()
    rings = shapely.is_closed(shapes) & (shapely.get_num_coordinates(shapes) > 3)
    shapes[rings] = [shapely.Polygon(ring.coords) for ring in shapes[rings]]
    areas = shapely.get_dimensions(shapes) == 2
    shapes = shapely.make_valid(shapes[areas], method="structure", keep_collapsed=False)
    shapes = shapely.simplify(shapes, _SHORE_TOLERANCE_M / geo.METRES_PER_DEGREE)
    kept = geo.area_m2(shapes) >= request.settings.min_water_m2
    kept &= shapely.intersects(request.territory, shapes)
    if not kept.any():
        raise NothingThere(f"it has no lake or wide river in {request.country.name}")
    columns = {"kind": "water", "name": found["name"].to_numpy()[areas][kept]}
    return gpd.GeoDataFrame(columns, geometry=shapes[kept], crs=geo.CRS)


def _features(request: LayerRequest, extract: Path) -> gpd.GeoDataFrame:
    """Reads all that any layer needs. A country takes minutes, so this is done once in a run."""
    kept = request.scratch / f"{extract.stem}.parquet"
    if not kept.exists():
        check_whole(extract)
        request.download.listener.say(
            "Reading the extract, which takes minutes for a large country"
        )
        pyogrio.set_gdal_config_options({"CPL_TMPDIR": str(request.scratch)})
        try:
            pd.concat(_batches(request, extract), ignore_index=True).to_parquet(kept)
        finally:
            pyogrio.set_gdal_config_options({"CPL_TMPDIR": None})
    return gpd.read_parquet(kept)


def _batches(request: LayerRequest, extract: Path) -> Iterator[gpd.GeoDataFrame]:
    """Streams the features, so that a country's local roads are never in memory together."""
    config = request.scratch / "osmconf.ini"
    config.write_text(_GDAL_CONFIG)
    tags = {"highway": _roads(request), "power": POWER_LINES + POWER_SITES, **_WATER}
    wanted = [f'"{key}" IN ({", ".join(map(repr, tag))})' for key, tag in tags.items() if tag]
    options = {"where": " OR ".join([*wanted, osm_tags.FACILITY]), "CONFIG_FILE": config}
    local = set(_roads(request)) - set(_with_links(request.settings.road_classes))
    # This way of reading fails on a damaged block, where the stream below would quietly end.
    for layer in ("points", "multipolygons"):
        found = gpd.read_file(extract, layer=layer, on_invalid="ignore", **options)
        yield _with_a_shape(found)
    with pyogrio.open_arrow(extract, layer="lines", use_pyarrow=True, **options) as (about, parts):
        for batch in parts:
            table = batch.to_pandas()
            wkb = table.pop(about["geometry_name"] or "wkb_geometry").to_numpy()
            shapes = shapely.from_wkb(wkb, on_invalid="ignore")
            lines = gpd.GeoDataFrame(table, geometry=shapes, crs=geo.CRS)
            if request.area:
                inside = shapely.intersects(request.area.shape, shapes)
                lines = lines[inside | ~lines.highway.isin(local)]
            yield _with_a_shape(lines)


def _with_a_shape(features: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Drops what has no shape that can be read, such as an area of two nodes."""
    return features[shapely.get_num_coordinates(features.geometry.to_numpy()) > 0]


def _roads(request: LayerRequest) -> tuple[str, ...]:
    """Lists the `highway` values to take: local ones too, if there is an area for them."""
    local = request.settings.local_road_classes if request.area else ()
    return _with_links(request.settings.road_classes + local)


def _with_links(classes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(kind + end for kind in classes for end in ("", "_link"))


def _as_points(features: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return features.set_geometry(features.convex_hull.representative_point())
