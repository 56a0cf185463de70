"""The `.qgz` project, which opens the GeoPackage beside it with every layer in its place."""

from __future__ import annotations

import zipfile
from collections.abc import Collection, Iterator
from copy import deepcopy
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

import numpy as np
import pandas as pd
import pyproj

from lastpole.geometry import geo
from lastpole.publish.credits import credit_line
from lastpole.publish.geopackage.overview import is_crowded
from lastpole.publish.qgis.print_layout import print_layout
from lastpole.publish.qgis.styles import DEFAULT, Styles
from lastpole.publish.qgis.symbols import VERSION, node
from lastpole.publish.qgis.views import TECHNOLOGY
from lastpole.publish.result import Result
from lastpole.publish.tables import LAYERS, LINE, POINT, POLYGON

_VILLAGES, _TABLES = "Villages (zoom in)", "Tables"
_MINI_GRIDS, _INTERCONNECTED = "Mini-grids", "Interconnected mini-grids"
# Each kind of lot, with what its view draws beneath it.
_LOTS = {
    "lots": ("mini_grids",),
    "grid_lots": ("mv_lines", "communities", "overview"),
    "home_system_lots": ("communities", "overview"),
}

# The legend from top to bottom. What stands higher is drawn over what stands lower.
_GROUPS = {
    _VILLAGES: ("loads", "poles", "households", "lv_lines"),
    _TABLES: tuple(name for name in LAYERS if not LAYERS[name].geometry and name != "profiles"),
}
_LEGEND = (
    _VILLAGES,
    "short_list",
    *_LOTS,
    "interconnected",
    "existing_mini_grids",
    "taps",
    "sources",
    "substations",
    "existing_grid",
    "boundaries",
    "mini_grids",
    "communities",
    "mv_lines",
    "overview",
    "rejected",
    "exclusions",
    _TABLES,
)
_ORDER = tuple(name for entry in _LEGEND for name in _GROUPS.get(entry, (entry,)))
_EXPANDED = ("communities", "overview", "mini_grids", "interconnected")
_BACKDROP = ("existing_mini_grids", "substations", "existing_grid", "boundaries", "exclusions")
_PLAN = (
    *_GROUPS[_VILLAGES],
    "short_list",
    "taps",
    "sources",
    "communities",
    "mv_lines",
    "overview",
    *_BACKDROP,
)
# The overview stands for these at small scales.
_DETAIL = ("communities", "mv_lines", "taps", "sources")

# A table, the layer that its rows belong to, and the column that says where.
_RELATIONS = (
    ("bill", "mini_grids", "community_id"),
    ("cash_flow", "mini_grids", "community_id"),
    ("home_systems", "communities", "community_id"),
    *(("lot_bill", lots, "lot_id") for lots in _LOTS),
)

_GEOMETRY = {POINT: "Point", LINE: "Line", POLYGON: "Polygon", None: "No geometry"}
_MARGIN_SHARE, _LEAST_MARGIN_DEGREES = 0.04, 0.005
_SCREEN_M2, _MOST_ON_SCREEN = 0.3 * 0.2, 20_000  # a laptop's map, and what it draws at once
_THUMBNAIL_M, _LEAST_OVERVIEW_SCALE = 0.04, 2e6  # a small study's dots show until it is this small


def write_project(result: Result, styles: Styles, path: Path) -> None:
    """Writes the project for the GeoPackage of the same name in the same folder."""
    source = f"./{path.stem}.gpkg"
    title = f"lastpole: {result.title}" + (
        " (modelled data, not a plan)" if result.modelled else ""
    )
    extent = _extent(result.table("communities"))
    styles = _with_scale_limits(result, styles, extent)
    project = node(
        "qgis",
        node("title", title),
        node("projectCrs", _crs()),
        node("layer-tree-group", *_legend(source)),
        node("relations", *(_relation(*relation) for relation in _RELATIONS)),
        node(
            "mapcanvas",
            node("units", "degrees"),
            node("extent", *(node(side, str(value)) for side, value in extent.items())),
            node("destinationsrs", _crs()),
            name="theMapCanvas",
        ),
        node("projectlayers", *(_layer(name, source, styles[name]) for name in _ORDER)),
        _properties(title if result.modelled else None),
        node("visibility-presets", *_views(styles)),
        node("ProjectViewSettings", node("DefaultViewExtent", _crs(), **extent)),
        node("Layouts", print_layout(title, _foot(result), extent)),
        projectname=title,
        version=VERSION,
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{path.stem}.qgs", tostring(project, "utf-8", xml_declaration=True))


def _with_scale_limits(result: Result, styles: Styles, extent: dict[str, float]) -> Styles:
    """Shows the overview at small scales, and the communities and lines at large ones.

    The styles in the GeoPackage have no such limits, so a layer that is opened alone is drawn.
    """
    communities, squares = result.table("communities"), result.table("overview")
    span_degrees = max(extent["xmax"] - extent["xmin"], extent["ymax"] - extent["ymin"])
    scale = max(span_degrees * geo.METRES_PER_DEGREE / _THUMBNAIL_M, _LEAST_OVERVIEW_SCALE)
    if is_crowded(communities) and len(squares):
        m2_each = 1e6 * (squares["population"] / squares["people_per_km2"]).sum() / len(communities)
        on_screen = min(_MOST_ON_SCREEN, len(communities) / 2)
        scale = np.sqrt(on_screen * m2_each / _SCREEN_M2)
    long = [n for n in (*_BACKDROP, "mini_grids") if len(result.table(n)) > _MOST_ON_SCREEN]
    limits = {"overview": "maxScale", **dict.fromkeys([*_DETAIL, *long], "minScale")}
    limited = dict(styles)
    for name, limit in limits.items():
        limited[name] = {view: deepcopy(style) for view, style in styles[name].items()}
        for style in limited[name].values():
            if not int(style.attrib[limit]):
                style.attrib |= {
                    "hasScaleBasedVisibilityFlag": "1",
                    limit: f"{float(f'{scale:.2g}'):.0f}",
                }
    return limited


def _foot(result: Result) -> str:
    facts = result.facts
    return (
        f"lastpole {facts['version']}, run on {str(facts['date'])[:10]}. A screening from modelled "
        "demand and costs. Where squares are shown, a stronger colour means more people."
        + (f" Data: {credit}." if (credit := credit_line(result)) else "")
    )


def _extent(communities: pd.DataFrame) -> dict[str, float]:
    points = communities[["lon", "lat"]].to_numpy() if len(communities) else np.zeros((1, 2))
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.maximum((high - low) * _MARGIN_SHARE, _LEAST_MARGIN_DEGREES)
    corners = np.concatenate([low - margin, high + margin]).tolist()
    return dict(zip(("xmin", "ymin", "xmax", "ymax"), corners, strict=True))


def _crs() -> Element:
    wkt = pyproj.CRS(geo.CRS).to_wkt()
    return node("spatialrefsys", node("wkt", wkt), node("authid", geo.CRS))


def _id(name: str) -> str:
    return f"lastpole_{name}"


def _legend(source: str) -> Iterator[Element]:
    def entry(name: str) -> Element:
        return node(
            "layer-tree-layer",
            id=_id(name),
            name=LAYERS[name].title,
            source=f"{source}|layername={name}",
            providerKey="ogr",
            checked="Qt::Checked" if name in _PLAN else "Qt::Unchecked",
            expanded=int(name in ("communities", "overview")),
        )

    for name in _LEGEND:
        if name in _GROUPS:
            members = map(entry, _GROUPS[name])
            yield node("layer-tree-group", *members, name=name, checked="Qt::Checked", expanded=0)
        else:
            yield entry(name)


def _layer(name: str, source: str, styles: dict[str, Element]) -> Element:
    layer, (default, *others) = LAYERS[name], styles
    kept = [node("map-layer-style", styles[other], name=other) for other in others]
    # A click on the map should find the community, not the region around it.
    flags = {
        "Identifiable": name not in ("boundaries", "exclusions"),
        "Removable": True,
        "Searchable": True,
    }
    return node(
        "maplayer",
        node("id", _id(name)),
        node("datasource", f"{source}|layername={name}"),
        node("layername", layer.title),
        node("abstract", layer.about),
        node("srs", *([_crs()] if layer.geometry else [])),
        node("provider", "ogr", encoding="UTF-8"),
        node(
            "map-layer-style-manager", node("map-layer-style", name=default), *kept, current=default
        ),
        node("flags", *(node(flag, str(int(on))) for flag, on in flags.items())),
        *styles[default],
        **styles[default].attrib,
        type="vector",
        geometry=_GEOMETRY[layer.geometry],
    )


def _relation(child: str, parent: str, key: str) -> Element:
    """Lists a table's rows in the form of the community or lot that they belong to."""
    return node(
        "relation",
        node("fieldRef", referencingField=key, referencedField=key),
        id=f"{_id(child)}_of_{parent}",
        name=LAYERS[child].title,
        referencingLayer=_id(child),
        referencedLayer=_id(parent),
        strength="Association",
    )


def _views(styles: Styles) -> Iterator[Element]:
    def view(title: str, visible: Collection[str]) -> Element:
        layers = [
            node(
                "layer",
                id=_id(name),
                style=title if title in styles[name] else next(iter(styles[name])),
                visible=1,
                expanded=int(name in _EXPANDED),
            )
            for name in _ORDER
            if name in visible
        ]
        return node("visibility-preset", *layers, name=title)

    for title in styles["communities"]:
        yield view(title, _PLAN if title == TECHNOLOGY else ("communities", "overview", *_BACKDROP))
    too_many = int(styles["mini_grids"][DEFAULT].attrib["minScale"])  # to draw at small scales
    mini_grids = ("mini_grids", "overview") if too_many else ("mini_grids",)
    yield view(_MINI_GRIDS, (*mini_grids, "short_list", *_GROUPS[_VILLAGES], *_BACKDROP))
    for lots, beneath in _LOTS.items():
        yield view(LAYERS[lots].title, (lots, *beneath, *_BACKDROP))
    yield view(_INTERCONNECTED, ("interconnected", *_BACKDROP))


def _properties(stamp: str | None) -> Element:
    def group(name: str, **values: bool | int | str) -> Element:
        kinds = {bool: "bool", int: "int", str: "QString"}
        texts = {
            key: str(v).lower() if isinstance(v, bool) else str(v) for key, v in values.items()
        }
        return node(name, *(node(key, texts[key], type=kinds[type(values[key])]) for key in values))

    return node(
        "properties",
        group("Paths", Absolute=False),
        group("SpatialRefSys", ProjectionsEnabled=1),
        group("Measure", Ellipsoid="EPSG:7030"),
        group("Measurement", DistanceUnits="meters", AreaUnits="km2"),
        group("CopyrightLabel", Enabled=stamp is not None, Label=stamp or ""),
    )
