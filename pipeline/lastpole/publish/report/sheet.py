"""One community's site sheet. It prints on one side of A4, or on two for a mini-grid."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from lastpole.geometry import geo
from lastpole.publish.drawing import Map
from lastpole.publish.drawing.maps import PLACE_COLUMNS
from lastpole.publish.folder import replacing
from lastpole.publish.language import Language
from lastpole.publish.report import page
from lastpole.publish.report.lots.bill import bill_table
from lastpole.publish.report.site import charts, facts
from lastpole.publish.report.site.charts import WIDTH, Panel
from lastpole.publish.report.site.community import Site
from lastpole.publish.report.site.sentences import sentences
from lastpole.publish.report.tabular import TextTable
from lastpole.publish.result import Result

Column = list[Panel | TextTable | None]

_MAP_HEIGHTS = (200, 200)
_SURROUNDINGS_KM = (3, 25)


def sheet_html(result: Result, site: Site) -> str:
    """Returns the site sheet as one HTML page that needs no other file, and no network."""
    say = Language.of(result.settings)
    drawings: Column = [_layout_panel(result, site), charts.distance_panel(site, say)]
    design, (funding, *business) = facts.design(site, say), facts.money(site, say)
    sides: list[list[Column]]
    if (project := site.mini_grid) is None:
        sides = [[[*drawings, charts.demand_panel(site.load), *business], [*design, funding]]]
    else:
        back: Column = [
            charts.cash_panel(project.cash_flow, say),
            bill_table("bill", "Bill of materials", project.bill, say),
        ]
        curve = project.reliability
        reliability = None if curve is None else charts.reliability_panel(curve, project.row, say)
        sides = [
            [[*drawings, charts.dispatch_panel(project.hours)], [*design, funding]],
            [back, [*business, reliability]],
        ]
    shown = [[list(filter(None, column)) for column in side] for side in sides]
    return page.render(
        "sheet.html", result, say, site=site, sentences=sentences(site, say), sides=shown
    )


def write_sheet(result: Result, site: Site, path: Path) -> None:
    """Writes `sheet_html` to a file."""
    html = sheet_html(result, site)
    with replacing(path) as draft:
        draft.write_text(html, encoding="utf-8")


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
