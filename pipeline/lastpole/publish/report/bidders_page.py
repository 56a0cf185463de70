"""Writes the page for bidders from a result's `lots`, `lot_bill` and `mini_grids`."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.economics.options import MINI_GRID
from lastpole.geometry import geo
from lastpole.publish import formats
from lastpole.publish.drawing import Map
from lastpole.publish.palette import COLOURS, LAND, MUTED
from lastpole.publish.report import page
from lastpole.publish.result import Result

_MOST_LISTED = 500
_WIDTH = 760
_STUDY_HEIGHTS, _LOT_HEIGHTS = (280, 560), (240, 380)
_LABEL_PIXELS = (14, 10)  # the width and height of a site's number
_LEAST_MARGIN_DEGREES = 0.01  # so that a lot of one site shows its surroundings
_SITE_COLUMNS = """community_id lot_id rank name lon lat customers pv_kwp battery_kwh genset_kw
    lv_km layout capex_usd grant_needed_usd joined_share affordable_per_kwh
    affordable_local_per_kwh grid_risk"""


class _Surroundings(NamedTuple):
    """What every lot's map shows beside its sites, read once."""

    borders: pd.Series
    existing_lines: pd.DataFrame
    new_lines: pd.DataFrame


def write_lots_page(result: Result, path: Path) -> None:
    """Writes one HTML file that needs no other. Lots of sites that are ruled out are left off."""
    every = result.table("lots")
    lots = every[every["ruled_out_sites"] == 0]
    shown = lots.head(result.settings.lots.on_page)
    sites = result.table("mini_grids", _SITE_COLUMNS.split())
    sites = sites[sites["lot_id"].isin(shown["lot_id"])].sort_values("rank")
    bill = result.table("lot_bill")
    bill = bill[bill["lot_id"].isin(shown["lot_id"])]
    around = _Surroundings(
        result.table("boundaries")["geometry"],
        result.table("existing_grid"),
        result.table("mv_lines", ["geometry"]),
    )

    def section(lot: dict[str, object]) -> dict[str, object]:
        theirs, items = (table[table["lot_id"] == lot["lot_id"]] for table in (sites, bill))
        return {
            **lot,
            "map": _lot_map(result, theirs, around),
            "rows": theirs.to_dict("records"),
            "named": theirs["name"].notna().any(),
            "routed": theirs["layout"].isin(["routed"]).sum(),
            "bill": items.to_dict("records"),
        }

    html = page.render(
        "lots.html",
        result,
        count=len(lots),
        regions=lots["region"].notna().any(),
        held_back=len(every) - len(lots),
        total=lots[["sites", "connections", "capex_usd", "grant_needed_usd"]].sum(),
        study_map=_study_map(result, lots, shown, around),
        listed=lots.head(max(_MOST_LISTED, len(shown))).to_dict("records"),
        sections=[section(lot) for lot in shown.to_dict("records")],
    )
    path.write_text(html, encoding="utf-8")


def _study_map(
    result: Result, lots: pd.DataFrame, shown: pd.DataFrame, around: _Surroundings
) -> Map | None:
    """Maps every lot's outline, and numbers those that have a section."""
    if lots.empty:
        return None
    reach = lots["radius_km"].to_numpy() * 1000 / geo.METRES_PER_DEGREE + _LEAST_MARGIN_DEGREES
    lon, lat = (np.concatenate([lots[axis] - reach, lots[axis] + reach]) for axis in ("lon", "lat"))
    modelled = bool(result.modelled)
    with Map(lon, lat, _WIDTH, _STUDY_HEIGHTS, "Map of the lots", modelled=modelled) as view:
        view.country(result.country.code, lots["lon"], lots["lat"])
        view.areas(around.borders, fill=LAND, edge=MUTED)
        view.areas(lots["geometry"], fill=f"{COLOURS[MINI_GRID]}55", edge=COLOURS[MINI_GRID])
        view.existing_lines(around.existing_lines)
        for (x, y), lot_id in zip(
            view.at(shown["lon"], shown["lat"]), shown["lot_id"], strict=True
        ):
            view.axes.text(x, y + 4, str(lot_id), ha="center", weight="bold")
        view.keys["Lot"] = (COLOURS[MINI_GRID], "box")
    return view


def _lot_map(result: Result, sites: pd.DataFrame, around: _Surroundings) -> Map:
    """Maps one lot's sites, larger with more connections. Those with room have their number."""
    margin = np.array([[-_LEAST_MARGIN_DEGREES], [_LEAST_MARGIN_DEGREES]])
    lon, lat = ((sites[axis].to_numpy() + margin).ravel() for axis in ("lon", "lat"))
    names = map(formats.place_name, sites["name"], sites["community_id"])
    tooltips = [f"{number}: {name}" for number, name in enumerate(names, 1)]
    modelled = bool(result.modelled)
    with Map(lon, lat, _WIDTH, _LOT_HEIGHTS, "Map of the lot's sites", modelled=modelled) as view:
        view.country(result.country.code, sites["lon"], sites["lat"])
        view.areas(around.borders, edge=MUTED)
        view.existing_lines(around.existing_lines)
        view.new_lines(around.new_lines)
        xy = view.at(sites["lon"], sites["lat"])
        radius = np.clip(np.rint(np.sqrt(sites["customers"].to_numpy()) / 8) * 2, 3, 9)
        view.dots(xy, radius, np.zeros(len(xy), dtype=int), [COLOURS[MINI_GRID]], tooltips)
        labelled = np.empty((0, 2))
        for number, spot in enumerate(xy + np.outer(radius + 1, [1, 0]), 1):
            if (np.abs(labelled - spot) > _LABEL_PIXELS).any(axis=1).all():
                view.axes.text(spot[0], spot[1] + 4, str(number))
                labelled = np.vstack([labelled, spot])
        view.keys["Mini-grid"] = (COLOURS[MINI_GRID], "dot")
    return view
