"""Reads GIS vector formats, through GDAL."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from lastpole.inputs.parsing.columns import LayerSpec
from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.formats.archive import Member, check_in_memory
from lastpole.inputs.parsing.formats.encoding import wide_encoding
from lastpole.inputs.parsing.formats.kml import folders_around
from lastpole.inputs.parsing.formats.table_reader import (
    CHUNK_ROWS,
    GEOMETRY,
    Chunk,
    RawTable,
    choose,
)
from lastpole.inputs.vocabulary import osm_tags

# GDAL goes by content, not by name, and some of its formats only point to other places.
_DRIVERS = {
    *("GPKG", "ESRI Shapefile", "GeoJSON", "GeoJSONSeq", "ESRIJSON", "TopoJSON", "JSONFG"),
    *("KML", "LIBKML", "FlatGeobuf", "OpenFileGDB", "GPX", "MapInfo File"),
}
_DIMENSIONS = {"Point": 0, "LineString": 1, "Curve": 1, "Polygon": 2, "Surface": 2}
_HAND_EDITED_BYTES = 20 << 20
_GPX_LAYERS = ("tracks", "routes", "waypoints")  # its other layers repeat their points
_NOT_DATA = ("layer_styles", "qgis_projects")

_STATION = f"power IN {osm_tags.POWER_SITES}"
_OSM_GRID = {
    "lines": f"power IN {osm_tags.POWER_LINES}",
    "points": _STATION,
    "multipolygons": _STATION,
}
_OSM_FILTERS = {
    "roads": {"lines": "highway IS NOT NULL"},
    "grid": _OSM_GRID,
    "planned_grid": _OSM_GRID,
    "substations": {"points": _STATION, "multipolygons": _STATION},
    "households": dict.fromkeys(("multipolygons", "points"), "building <> 'no'"),
    "facilities": dict.fromkeys(("points", "multipolygons"), osm_tags.FACILITY),
    "settlements": {"points": "place IN ('city', 'town', 'village', 'hamlet')"},
    "boundaries": {"multipolygons": "boundary = 'administrative' AND admin_level = '4'"},
    "exclusions": {
        "multipolygons": "\"natural\" = 'water' OR leisure = 'nature_reserve' "
        "OR boundary IN ('protected_area', 'national_park')"
    },
}


def open_spatial(log: FileLog, member: Member, spec: LayerSpec) -> list[RawTable]:
    """Opens the layers that suit the role. All of a KML or GPX file is read."""
    import pyogrio

    _refuse_pointers(log, member)
    if member.suffix == ".kmz":
        check_in_memory(log, member)
    with _gdal(log):
        layers = dict(pyogrio.list_layers(member.gdal_path))
        suits = {n: _suits(kind, spec) for n, kind in layers.items() if n not in _NOT_DATA}
        if not suits:
            raise log.refusal("it holds no layer", "Export it again")
        if member.suffix == ".kml":
            tables = [t for name in suits if (t := _layer(log, member, name)).rows != 0]
            around = folders_around(log, member, [table.name for table in tables])
            chosen = choose(log, spec, suits, "layer") if log.options.layer else list(suits)
            return [
                replace(table, around=tuple(around.get(table.name, ())))
                for table in tables
                if table.name in chosen
            ]
        if member.suffix == ".gpx" and not log.options.layer:
            return [replace(_layer(log, member, n), name="") for n in _GPX_LAYERS if suits.get(n)]
        every = member.inner and len(suits) == 1
        chosen = list(suits) if every else choose(log, spec, suits, "layer")
        return [_layer(log, member, name) for name in chosen]


def open_osm(log: FileLog, member: Member, _: LayerSpec) -> list[RawTable]:
    """Opens the features of an OpenStreetMap extract whose tags suit the role."""
    import pyogrio

    if log.role not in _OSM_FILTERS:
        raise log.refusal(f"OpenStreetMap holds no {log.role}", "Give another format")
    _refuse_pointers(log, member)
    options = {
        "CONFIG_FILE": str(Path(__file__).with_name("osmconf.ini")),
        # The quick index needs sorted, positive ids, which editors and Overpass do not promise.
        "USE_CUSTOM_INDEXING": "YES" if member.suffix == ".pbf" else "NO",
    }
    tables = []
    for layer, where in _OSM_FILTERS[log.role].items():
        with _gdal(log):
            info = pyogrio.read_info(member.gdal_path, layer=layer, **options)
        log.fact(f"OpenStreetMap {layer} where {where}.")
        tables.append(_table(log, member, "", info, layer=layer, where=where, **options))
    return tables


def _layer(log: FileLog, member: Member, name: str) -> RawTable:
    import pyogrio

    options = {"layer": name}
    if member.suffix in (".shp", ".mapinfo", ".mif") and log.options.encoding:
        options["encoding"] = log.options.encoding
    info = pyogrio.read_info(member.gdal_path, **options)
    if info["driver"] not in _DRIVERS:
        cause = f"it is a {info['driver']} file, whatever its name says"
        raise log.refusal(cause, "Save it as a GeoPackage")
    log.fact(f"{info['driver']}, layer {name}.")
    if info["driver"] == "GeoJSON" and member.size() <= _HAND_EDITED_BYTES:
        _count_skipped(log, member, info["features"])
    return _table(log, member, name, info, **options)


def _count_skipped(log: FileLog, member: Member, features: int) -> None:
    """Counts features whose "type" is misspelt, which GDAL passes over in silence."""
    with member.open() as stream:
        skipped = len(re.findall(rb'"geometry"\s*:\s*\{', stream.read())) - features
    if 0 < skipped < features:
        log.caution("not_features", share=skipped / (skipped + features), count=skipped)


def _table(
    log: FileLog, member: Member, name: str, info: dict[str, Any], **options: str
) -> RawTable:
    spatial = info["geometry_type"] is not None

    def chunks(headings: Sequence[str]) -> Iterator[Chunk]:
        import pyogrio

        # A filter can see only the columns that are read.
        columns = None if "where" in options else list(headings)
        with (
            _gdal(log),
            pyogrio.open_arrow(
                member.gdal_path,
                columns=columns,
                batch_size=CHUNK_ROWS // 4,
                use_pyarrow=True,
                **options,
            ) as (meta, batches),
        ):
            names = {heading: heading for heading in headings}
            if spatial:
                names[GEOMETRY] = meta["geometry_name"] or "wkb_geometry"
            for batch in batches:
                yield {name: batch.column(heading) for name, heading in names.items()}

    rows = info["features"] if info["features"] >= 0 and "where" not in options else None
    shortened = member.suffix == ".shp"
    return RawTable(name, list(info["fields"]), chunks, rows, spatial, info["crs"], shortened)


def _suits(kind: str | None, spec: LayerSpec) -> bool:
    if kind is None or not spec.shapes:
        return kind is None and not spec.shapes
    dimensions = [dimension for word, dimension in _DIMENSIONS.items() if word in kind]
    return not dimensions or dimensions[0] in spec.shapes


def _refuse_pointers(log: FileLog, member: Member) -> None:
    """Refuses a virtual file, which would have GDAL read other files, or the network."""
    if member.suffix != ".gdb":
        with member.open() as stream:
            head = stream.read(4096).lower()
        if member.suffix in (".geojson", ".json") and wide_encoding(head):
            raise log.refusal("it is UTF-16 text, and GeoJSON must be UTF-8", "Save it as UTF-8")
        if not head.strip():
            raise log.refusal("it is empty", "Export or download it again")
        if any(mark in head for mark in (b"<ogrvrt", b"<ogrwfs", b"gdal_streamed_alg", b"<html")):
            cause = "it is a web page or a link to data elsewhere, not the data"
            raise log.refusal(cause, "Save the data themselves as a GeoPackage")


@contextmanager
def _gdal(log: FileLog) -> Iterator[None]:
    from pyogrio import errors, set_gdal_config_options

    # Else GDAL leaves a file of its own beside a .gz, in the planner's folder.
    set_gdal_config_options({"CPL_VSIL_GZIP_WRITE_PROPERTIES": "NO"})
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (errors.DataSourceError, errors.DataLayerError, errors.CRSError) as error:
        if ".shx" in str(error).lower():
            remedy = "Keep the .shp, .shx, .dbf and .prj files together"
            raise log.refusal("its .shx file is missing", remedy) from None
        detail = str(error).partition("; It might help")[0].rstrip(". ")
        cause = f"it is damaged, or not what its name says ({detail})"
        raise log.refusal(cause, "Export or download it again") from None
