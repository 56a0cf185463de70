"""The project's print layout: an A4 page with the map, a title, a legend and a scale bar."""

from __future__ import annotations

from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple
from uuid import NAMESPACE_OID, uuid5
from xml.etree.ElementTree import Element

import numpy as np

from lastpole.geometry import geo
from lastpole.publish.qgis.symbols import node

_NAME = "Plan, A4"


class _Item(IntEnum):
    """The numbers of QgsLayoutItemRegistry."""

    PAGE = 65638
    MAP = 65639
    LABEL = 65641
    LEGEND = 65642
    SCALE_BAR = 65646


class _Box(NamedTuple):
    """In mm from the page's top left."""

    x: float
    y: float
    width: float
    height: float


_PAGE = _Box(0, 0, 297, 210)
_TITLE = _Box(10, 8, 277, 10)
_MAP = _Box(10, 20, 215, 172)
_LEGEND = _Box(228, 20, 60, 150)
_SCALE_BAR = _Box(228, 178, 60, 14)
_FOOT = _Box(10, 193, 277, 14)


def print_layout(title: str, foot: str, extent: Mapping[str, float]) -> Element:
    """Builds the layout of a map that takes in `extent`, in degrees. It shows the current view."""
    shown = _widened(extent)
    map_id = _uuid("Map")
    legend_styles = [
        node("style", node("styleFont", description=_font(points)), name=name, **margins)
        for name, points, margins in (
            ("group", 9, {"marginTop": 3}),
            ("subgroup", 9, {"marginTop": 3}),
            ("symbol", 8, {"marginTop": 1.5}),
            ("symbolLabel", 8, {"marginTop": 1, "marginLeft": 2}),
        )
    ]
    return node(
        "Layout",
        node("PageCollection", _item(_Item.PAGE, "Page", _PAGE)),
        _item(
            _Item.MAP, "Map", _MAP, node("Extent", **shown), frame="true", drawCanvasItems="false"
        ),
        _label("Title", _TITLE, title, 16),
        _label("Foot", _FOOT, foot, 8),
        _item(
            _Item.LEGEND,
            "Legend",
            _LEGEND,
            node("styles", *legend_styles),
            map_uuid=map_id,
            legendFilterByMap=1,
            symbolWidth=6,
            symbolHeight=3.5,
        ),
        _item(
            _Item.SCALE_BAR,
            "Scale bar",
            _SCALE_BAR,
            node("text-style", fontFamily="Arial", fontSize=8),
            mapUuid=map_id,
            style="Line Ticks Up",
            height=2,
            numSegments=2,
            numSegmentsLeft=0,
            **_scale_bar_units(shown),
        ),
        name=_NAME,
        units="mm",
        printResolution=200,
    )


def _widened(extent: Mapping[str, float]) -> dict[str, float]:
    """Widens an extent to the shape of the map's frame."""
    low, high = (np.array([extent[f"x{end}"], extent[f"y{end}"]]) for end in ("min", "max"))
    frame = np.array([_MAP.width, _MAP.height])
    half = frame * ((high - low) / frame).max() / 2
    corners = np.concatenate([(low + high) / 2 - half, (low + high) / 2 + half]).tolist()
    return dict(zip(("xmin", "ymin", "xmax", "ymax"), corners, strict=True))


def _scale_bar_units(shown: Mapping[str, float]) -> dict[str, object]:
    """Lets the bar choose round lengths, in km unless the map is of a single village."""
    in_km = (shown["xmax"] - shown["xmin"]) * geo.METRES_PER_DEGREE > 10_000
    return {
        "unitType": "km" if in_km else "meters",
        "unitLabel": "km" if in_km else "m",
        "numMapUnitsPerScaleBarUnit": 1,
        "segmentSizeMode": 1,
        "minBarWidth": 20,
        "maxBarWidth": 45,
    }


def _label(name: str, box: _Box, text: str, points: int) -> Element:
    plain = text.replace("[%", "[ %")  # QGIS would evaluate what follows as an expression
    font = node("LabelFont", description=_font(points))
    return _item(_Item.LABEL, name, box, font, labelText=plain, htmlState=0, halign=1, valign=32)


def _font(points: int) -> str:
    return f"Arial,{points},-1,5,50,0,0,0,0,0"


def _uuid(name: str) -> str:
    return f"{{{uuid5(NAMESPACE_OID, name)}}}"


def _item(kind: _Item, name: str, box: _Box, *content: Element, **attributes: object) -> Element:
    return node(
        "LayoutItem",
        *content,
        type=int(kind),
        id=name,
        uuid=_uuid(name),
        position=f"{box.x},{box.y},mm",
        positionOnPage=f"{box.x},{box.y},mm",
        size=f"{box.width},{box.height},mm",
        zValue=int(kind != _Item.PAGE),
        visibility=1,
        background="false",
        **attributes,
    )
