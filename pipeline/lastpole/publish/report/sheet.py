"""One community's site sheet: a single page, on screen and on paper."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.geometry import geo
from lastpole.publish.drawing import Map
from lastpole.publish.drawing.maps import PLACE_COLUMNS
from lastpole.publish.folder import replacing
from lastpole.publish.report import page, site_charts, site_facts, site_sentences
from lastpole.publish.report.site import Site
from lastpole.publish.report.site_charts import WIDTH, Panel
from lastpole.publish.report.site_facts import FactTable
from lastpole.publish.result import Result

_MAP_HEIGHTS = (230, 230)
_SURROUNDINGS_KM = (3, 25)
_LETTER_EM = 0.6  # in DejaVu Sans and Verdana, the widest of the usual fonts
_CELL_PADDING_EM = 0.7


class _Extent(NamedTuple):
    """The room that tables need with every row on one line. The page fits its type to this."""

    rows: int
    headings: int
    width_em: float


def sheet_html(result: Result, site: Site) -> str:
    """Returns the site sheet as one HTML page that needs no other file, and no network."""
    panels = [_layout_panel(result, site), site_charts.distance_panel(site)]
    if (mini_grid := site.mini_grid) is None:
        panels.append(site_charts.demand_panel(site.load))
    else:
        panels.append(site_charts.dispatch_panel(mini_grid.hours))
        panels.append(site_charts.cash_panel(mini_grid.cash_flow))
        if mini_grid.reliability is not None:
            panels.append(site_charts.reliability_panel(mini_grid.reliability, mini_grid.row))
    tables = [*site_facts.tables(site, result.settings.currency), *site_facts.bill(site)]
    return page.render(
        "sheet.html",
        result,
        site=site,
        sentences=site_sentences.sentences(site),
        tables=tables,
        extent=_extent(tables),
        panels=[panel for panel in panels if panel],
    )


def write_sheet(result: Result, site: Site, path: Path) -> None:
    """Writes `sheet_html` to a file."""
    html = sheet_html(result, site)
    with replacing(path) as draft:
        draft.write_text(html, encoding="utf-8")


def _extent(tables: Sequence[FactTable]) -> _Extent:
    def width_em(table: FactTable) -> float:
        letters = np.array([list(map(len, row)) for row in (table.headings, *table.rows) if row])
        widest = letters.max(axis=0).sum() if table.headings else letters.sum(axis=1).max()
        return float(_LETTER_EM * widest + _CELL_PADDING_EM * letters.shape[1])

    rows = sum(len(table.rows) + bool(table.headings) for table in tables)
    return _Extent(rows, len(tables), max(map(width_em, tables), default=1.0))


def _layout_panel(result: Result, site: Site) -> Panel:
    """Maps the homes and their network. Homes whose position is unknown are never drawn."""
    homes = result.select("households", community_id=site.community_id)
    if homes.empty:
        return _surroundings_panel(result, site)
    lines, poles = (result.select(n, community_id=site.community_id) for n in ("lv_lines", "poles"))
    points = pd.concat([table[["lon", "lat"]] for table in (homes, poles) if len(table)])
    about, modelled = "The village's layout", bool(result.modelled)
    with Map(points["lon"], points["lat"], WIDTH, _MAP_HEIGHTS, about, modelled=modelled) as view:
        _draw_grid(view, result)
        view.village(lines, poles, homes)
    return Panel("Layout", view, "Each dot is a home.")


def _surroundings_panel(result: Result, site: Site) -> Panel:
    lon, lat = site.row["lon"], site.row["lat"]
    reach_km = np.clip(np.nan_to_num(1.2 * site.row["grid_distance_km"]), *_SURROUNDINGS_KM)
    north = lat + np.array([-1000, 1000]) * reach_km / geo.METRES_PER_DEGREE
    about, modelled = "The community's surroundings", bool(result.modelled)
    with Map([lon, lon], north, WIDTH, _MAP_HEIGHTS, about, modelled=modelled) as view:
        _draw_grid(view, result)
        view.communities(result.within("communities", view.bounds, PLACE_COLUMNS))
        view.rings(lon, lat)
    caption = "The positions of its homes are not known, so no layout is drawn."
    return Panel("Surroundings", view, caption)


def _draw_grid(view: Map, result: Result) -> None:
    view.new_lines(result.within("mv_lines", view.bounds))
    view.existing_lines(result.within("existing_grid", view.bounds))
