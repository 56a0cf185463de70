"""The QGIS style of each layer: its renderer, labels and field headings."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import cache, partial
from itertools import cycle
from xml.etree.ElementTree import Element, tostring

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.communities.tables import CELLS
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.geometry import geo
from lastpole.publish import palette
from lastpole.publish.palette import ALERT, COLOURS, INK, MUTED, PAPER
from lastpole.publish.qgis.symbols import (
    VERSION,
    Size,
    area,
    categories,
    labels,
    marker,
    node,
    options,
    rules,
    shaded_square,
    single,
    stroke,
)
from lastpole.publish.qgis.views import ColouredSymbol, by_technology, view_renderers
from lastpole.publish.result import Result
from lastpole.publish.tables import Layer, decimals

Styles = dict[str, dict[str, Element]]

DEFAULT = "default"

_SIZING = ["lon", "lat", "households"]  # all that `mini_grids` has to size its dots by

_LOTS = {"lots": MINI_GRID, "grid_lots": GRID_EXTENSION, "home_system_lots": STAND_ALONE}

# Scale denominators at which detail appears.
_VILLAGE_SCALE = 50_000
_STREET_SCALE = 1_500
_DISTRICT_SCALE = 150_000


def layer_styles(result: Result) -> Styles:
    """Builds each layer's styles by name, its default first. Sizes and classes suit the result."""
    communities = result.table("communities")
    layers, spacing_m = {name: result.layer(name) for name in result}, _spacing_m(communities)
    dot, plain_dot = (dots_for(table, spacing_m) for table in (communities, communities[_SIZING]))
    renderers = {
        "mini_grids": _mini_grids(result.table("mini_grids"), plain_dot),
        **_grid(spacing_m),
        **_other_layers(),
    }
    styles = {name: {DEFAULT: style(layers[name], *renderers.get(name, ()))} for name in layers}
    for name, renderer in _village().items():
        styles[name] = {DEFAULT: style(layers[name], *renderer, within_scale=_VILLAGE_SCALE)}
    classes = view_renderers(communities, result.settings.timeline.base_year)
    square = partial(shaded_square, opacity_field="shade")
    styles["communities"] = {
        view: style(layers["communities"], draw(dot), place_names())
        for view, draw in classes.items()
    }
    styles["overview"] = {
        view: style(layers["overview"], draw(square)) for view, draw in classes.items()
    }
    return styles


def place_names() -> Element:
    """Builds labels that name places, once the map is close enough."""
    return labels('"name"', scales=(0, _DISTRICT_SCALE))


def as_qml(styles: Styles) -> dict[str, dict[str, str]]:
    """Converts styles to QML, the text in which QGIS stores them."""
    return {
        layer: {name: tostring(style, encoding="unicode") for name, style in named.items()}
        for layer, named in styles.items()
    }


def _spacing_m(communities: pd.DataFrame) -> float:
    """Estimates the median distance between neighbours in metres, which sets the size of dots."""
    step = max(1, len(communities) // 20_000)
    sample = geo.to_xyz(communities["lon"].iloc[::step], communities["lat"].iloc[::step])
    if len(sample) < 2:
        return 1000.0
    gaps, _ = cKDTree(sample).query(sample, k=2)
    return max(float(np.median(gaps[:, 1])) / step**0.5, 300.0)


def dots_for(communities: pd.DataFrame, spacing_m: float | None = None) -> ColouredSymbol:
    """Makes dots that grow with the households, and are smaller when many share the screen."""
    least_mm = round(float(np.clip(100 / np.sqrt(len(communities) + 1), 0.3, 2.2)), 2)
    usual = max(float(communities["households"].median()), 1) if len(communities) else 1
    growth, width = f'min(("households" / {usual:g}) ^ 0.25, 3)', "1"
    if "origin" in communities and (cells := communities["origin"].isin([CELLS])).mean() > 0.5:
        # Merged cells are one dot, which must cover them all, or a town would look empty.
        growth = f'min(("households" / {usual:g}) ^ 0.25, 1.6)'
        if (cell_km2 := communities["area_km2"][cells].median()) > 0:
            width = f'clamp(1, sqrt(coalesce("area_km2", 0) / {cell_km2:g}), 5)'
    size = Size(0.75 * (spacing_m or _spacing_m(communities)), least_mm, 3.2)
    return lambda colour: marker(colour, size, factor=growth, beyond_limits=width)


def _mini_grids(table: pd.DataFrame, dot: ColouredSymbol) -> Sequence[Element]:
    supplies = table["supply"].value_counts().index
    classes = {
        supply: (supply.replace("_", ", ").replace("pv", "PV"), dot(colour))
        for supply, colour in zip(supplies, cycle(palette.SERIES), strict=False)
    }
    text = """concat("name" || '\\n', round("peak_kw", 1) || ' kW peak')"""
    return categories("supply", classes), labels(text, scales=(0, _DISTRICT_SCALE))


def _grid(spacing_m: float) -> dict[str, Sequence[Element]]:
    new, station = COLOURS[GRID_EXTENSION], Size(spacing_m / 2, 1.2, 3.2)
    existing = {
        '"planned"': ("Planned", stroke(INK, Size(100, 0.25, 0.6), pattern="dash")),
        """NOT "planned" AND "level" = 'hv'""": ("Existing HV", stroke(INK, Size(200, 0.35, 1))),
        "ELSE": ("Existing MV or LV", stroke(palette.SLATE, Size(100, 0.2, 0.6))),
    }
    line = """concat("voltage_kv" || ' kV, ', round("length_km", 1), ' km')"""
    close, start = (0, _VILLAGE_SCALE), Size(spacing_m / 2, 0.3, 3.2)
    sources = {
        '"reinforcement_usd" > 0': ("Needs reinforcement", marker(ALERT, start, shape="pentagon")),
        "ELSE": ("Has headroom", marker(palette.WATER, start, shape="pentagon")),
    }
    added = """'+' || round("added_kw") || ' kW'"""
    return {
        "mv_lines": (
            single(stroke(new, Size(spacing_m / 8, 0.12, 0.7))),
            labels(line, scales=close, placement="along", colour=new),
        ),
        "taps": (
            single(marker(new, station, shape="triangle", outline=INK)),
            labels("""replace("kind", '_', ' ')""", scales=close, colour=new),
        ),
        "sources": (rules(sources), labels(added, scales=close, colour=new)),
        "existing_grid": (
            rules(existing),
            labels(""""voltage_kv" || ' kV'""", scales=(0, _DISTRICT_SCALE), placement="along"),
        ),
        "substations": (
            single(marker(PAPER, station, shape="square", outline=INK)),
            labels('"name"', scales=close),
        ),
    }


def _village() -> dict[str, Sequence[Element]]:
    lines = {
        "mv": ("MV between zones", stroke(ALERT, Size(3, 0.3, 0.6), aside_mm=0.9)),
        "link": ("Line between neighbours", stroke(COLOURS[MINI_GRID], Size(8, 0.4, 1.2))),
        "trunk": ("Trunk", stroke(INK, Size(5, 0.3, 1.0))),
        "spoke": ("Spoke", stroke(palette.RAMP[-2], Size(3, 0.2, 0.7))),
        "branch": ("Branch", stroke(palette.SLATE, Size(2.5, 0.15, 0.5))),
        "ring": ("DC ring", stroke(INK, Size(2.5, 0.15, 0.5), pattern="dash")),
        "service": ("Service drop", stroke(MUTED, Size(0.7, 0.05, 0.25))),
    }
    supply = Size(30, 2.2, 4)
    poles = {
        """"kind" = 'source'""": (
            "Supply point",
            marker(ALERT, supply, shape="square", outline=PAPER),
        ),
        """"kind" = 'transformer'""": (
            "Transformer",
            marker(ALERT, supply, shape="triangle", outline=PAPER),
        ),
        "ELSE": ("Pole or pillar", marker(PAPER, Size(5, 0.1, 1.6), outline=INK)),
    }
    street, home = (0, _STREET_SCALE), Size(7, 0.5, 2.2)
    conductor = """CASE WHEN "kind" NOT IN ('service', 'mv') THEN "conductor" END"""
    return {
        "lv_lines": (
            categories("kind", lines),
            labels(conductor, scales=street, placement="along", points=7),
        ),
        "loads": (
            single(marker(palette.SERIES[1], Size(20, 1.8, 3.2), shape="diamond", outline=PAPER)),
            labels("""replace("kind", '_', ' ')""", scales=(0, 4 * _STREET_SCALE), points=7),
        ),
        "poles": (rules(poles), labels('"node"', scales=street, points=7)),
        "households": (by_technology(lambda colour: marker(colour, home, shape="square")),),
    }


def _other_layers() -> dict[str, Sequence[Element]]:
    rank = f"""CASE WHEN "rank" <= 10 OR @map_scale <= {_DISTRICT_SCALE} THEN '#' || "rank" END"""
    lot = """CASE WHEN $id <= 10 OR @map_scale <= 1e6 THEN 'Lot ' || "lot_id" END"""
    plant, site = Size(1000, 1, 3.2), Size(2000, 2, 4)
    paying = {
        '"saving_usd_year" > 0': ("Saves money", marker(palette.SERIES[1], plant)),
        "ELSE": ("Costs more than outages", marker(MUTED, plant)),
    }
    standing = {
        '"committed"': ("Committed", marker(PAPER, site, shape="diamond", outline=INK)),
        "ELSE": ("Running", marker(COLOURS[MINI_GRID], site, shape="diamond", outline=INK)),
    }
    return {
        "short_list": (
            single(marker(None, Size(2000, 2.2, 5), outline=INK)),
            labels(rank, scales=(0, 0), bold=True, priority=8),
        ),
        **{
            name: (
                single(area(COLOURS[technology], ALERT, pattern="dense6")),
                labels(lot, scales=(0, 0), placement="inside", bold=True),
            )
            for name, technology in _LOTS.items()
        },
        "interconnected": (rules(paying), place_names()),
        "existing_mini_grids": (rules(standing), place_names()),
        "rejected": (single(marker(None, Size(300, 1, 2.5), shape="cross2", outline=ALERT)),),
        "exclusions": (single(area(palette.WATER, palette.WATER, pattern="b_diagonal")),),
        "boundaries": (
            single(area(None, palette.SLATE)),
            labels('"name"', scales=(_DISTRICT_SCALE, 0), placement="inside", points=9),
        ),
    }


def style(layer: Layer, *renderer: Element, within_scale: int = 0) -> Element:
    """Builds a style from a renderer and any labels; hidden beyond `within_scale`, if given."""
    columns = layer.columns
    aliases = [node("alias", field=field, name=column.label) for field, column in columns.items()]
    rounded = [_rounded(field) for field, column in columns.items() if column.dtype == "float64"]
    heading = [
        f'"{field}"' for field in ("name", "item", "key", "community_id") if field in columns
    ]
    return node(
        "qgis",
        *renderer,
        node("fieldConfiguration", *rounded),
        node("aliases", *aliases),
        node("previewExpression", f"coalesce({', '.join([*heading, '$id'])})"),
        version=VERSION,
        styleCategories="AllStyleCategories",
        labelsEnabled=int(len(renderer) > 1),
        hasScaleBasedVisibilityFlag=int(within_scale > 0),
        minScale=within_scale,
        maxScale=0,
    )


@cache  # many layers and views have the same fields
def _rounded(field: str) -> Element:
    """Shows a number with few decimals; the stored value keeps them all."""
    limit = sys.float_info.max
    shown = {"Precision": decimals(field), "AllowNull": "true", "Min": -limit, "Max": limit}
    return node(
        "field", node("editWidget", node("config", options(shown)), type="Range"), name=field
    )
