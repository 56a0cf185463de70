"""The drawings of a study's report."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely

from lastpole.economics.options import EXISTING_GRID, STAND_ALONE, TECHNOLOGIES
from lastpole.inputs.checks.location_checks import outline
from lastpole.publish import formats
from lastpole.publish.drawing import Chart, Map, maps
from lastpole.publish.geopackage.overview import is_crowded
from lastpole.publish.palette import ALERT, COLOURS, INK, LABELS, LAND, MUTED
from lastpole.publish.result import Result

RINGED_SITES = 10
MOST_PLOTTED = 30_000  # more dots than this would hide each other, so a random sample is drawn

_WIDTH, _MAP_HEIGHTS = 760, (320, 640)
_VILLAGE_DETAIL_M_PER_PIXEL = 12
_VILLAGE_DETAIL_HOMES = 50_000
_LOCATOR_WIDTH = 150
_NEAREST_KM = 0.1


def study_map(result: Result) -> Map | None:
    """Maps the communities and lines, with the best mini-grid sites; close up, also the homes."""
    places = result.table("communities", [*maps.PLACE_COLUMNS, "mapped", "households"])
    if places.empty:
        return None
    everyone = places["lon"], places["lat"]
    view, homes = _map_of(places, result), None
    mapped = places["households"][places["mapped"]].sum()
    if view.metres_per_pixel < _VILLAGE_DETAIL_M_PER_PIXEL and 0 < mapped < _VILLAGE_DETAIL_HOMES:
        homes = result.table("households")
        view = _map_of(pd.concat([homes[["lon", "lat"]], places[["lon", "lat"]]]), result)
        places = places[~places["mapped"]]
    boundaries = result.table("boundaries")["geometry"]
    best = result.table("short_list").head(RINGED_SITES)
    with view:
        view.country(result.country.code, *everyone)
        view.areas(boundaries, fill=LAND)
        if shows_overview(result):
            view.overview(result.table("overview"))
            places = places[:0]
        else:
            view.new_lines(result.table("mv_lines", ["geometry"]))
        if homes is not None:
            view.village(result.table("lv_lines"), result.table("poles"), homes)
        view.communities(places)
        view.areas(boundaries, edge=MUTED)
        view.existing_lines(result.table("existing_grid"))
        view.rings(best["lon"].to_numpy(), best["lat"].to_numpy(), map(str, best["rank"]))
    return view


def locator_map(result: Result, study: Map) -> Map | None:
    """Shows where a study lies in its country; None if the study's own map shows most of that."""
    if (coarse := outline(result.country.code)) is None:
        return None
    lon, lat = shapely.get_coordinates(coarse).T
    view = Map(lon, lat, _LOCATOR_WIDTH, (90, 170), f"The study's place in {result.country.name}")
    if view.metres_per_pixel * view.width < 2 * study.metres_per_pixel * study.height:
        return None
    west, south, east, north = study.bounds
    places = result.table("communities", ["lon", "lat"])
    with view:
        view.country(result.country.code, places["lon"], places["lat"])
        x, y = view.at([west, east, east, west, west], [south, south, north, north, south]).T
        view.axes.plot(x, y, color=ALERT, lw=1.5, marker="s", ms=2)
    return view


def shows_overview(result: Result) -> bool:
    """Tells whether the study's map has the overview's squares in place of dots."""
    return len(result.table("overview")) > 0 and is_crowded(result.table("communities", ["origin"]))


def break_even_chart(result: Result) -> Chart | None:
    """Plots each unsupplied community's distance to the grid against its break-even distance."""
    columns = ["grid_distance_km", "break_even_km"]
    places = result.table("communities", [*columns, "technology"]).dropna()
    places = places[~places["technology"].isin([EXISTING_GRID])]
    if places.empty:
        return None
    order = np.random.default_rng(0).permutation(len(places))[:MOST_PLOTTED]
    km, kinds = places[columns].to_numpy()[order], maps.technology_kinds(places)[order]
    decades = np.ceil(np.clip(np.log10(km.max(axis=0) / _NEAREST_KM + 1), 2, 4))
    farthest = _NEAREST_KM * 10**decades

    def label(tick: float, axis: int) -> str:
        beyond = np.isclose(tick, farthest[axis]) and km[:, axis].max() > tick
        return ("≤" if np.isclose(tick, _NEAREST_KM) else "≥" * int(beyond)) + formats.figure(tick)

    with Chart(_WIDTH, 360, "Distance to the grid against break-even distance") as chart:
        axes = chart.axes
        axes.set(xscale="log", yscale="log")
        axes.set(xlim=(_NEAREST_KM, farthest[0]), ylim=(_NEAREST_KM, farthest[1]))
        axes.minorticks_off()
        chart.x_axis("Distance to today's grid (km)", lambda tick: label(tick, 0))
        chart.y_axis("Break-even distance (km)", lambda tick: label(tick, 1))
        radius = float(np.clip(150 / np.sqrt(len(km)), 0.5, 3.5))
        chart.dots(km.clip(_NEAREST_KM, farthest), radius, kinds, maps.TECHNOLOGY_COLOURS)
        equal = [_NEAREST_KM, farthest.min()]
        axes.plot(equal, equal, "--", color=INK, lw=1)
        axes.text(0.01, 0.94, "Could pay for its own line", transform=axes.transAxes, weight="bold")
        axes.text(0.99, 0.04, "Could not", ha="right", transform=axes.transAxes, weight="bold")
    return chart


def rollout_charts(rollout: pd.DataFrame, targets: pd.DataFrame) -> list[Chart]:
    """Charts the households connected and access, by year; none if nothing is built."""
    if len(rollout) < 2:
        return []
    return [_connections_chart(rollout), _access_chart(rollout, targets)]


def _map_of(points: pd.DataFrame, result: Result) -> Map:
    about, modelled = "Map of the least-cost technology of each community", bool(result.modelled)
    return Map(points["lon"], points["lat"], _WIDTH, _MAP_HEIGHTS, about, modelled=modelled)


def _connections_chart(rollout: pd.DataFrame) -> Chart:
    built = rollout.iloc[1:]
    with Chart(_WIDTH / 2, 210, "Households connected in each year") as chart:
        series = [(LABELS[t], COLOURS[t], built[f"{t}_connections"]) for t in TECHNOLOGIES]
        chart.stacked_bars(built["calendar_year"], series)
        chart.year_axis(built["calendar_year"].iloc[0], built["calendar_year"].iloc[-1])
        chart.y_axis("Households connected", formats.brief)
    return chart


def _access_chart(rollout: pd.DataFrame, targets: pd.DataFrame) -> Chart:
    years, access = rollout["calendar_year"].to_numpy(), rollout["access_share"].to_numpy()
    with Chart(_WIDTH / 2, 210, "Access by year") as chart:
        axes = chart.axes
        if rollout["interim_connections"].any():
            colour, with_interim = COLOURS[STAND_ALONE], rollout["access_with_interim_share"]
            axes.plot(years, with_interim.to_numpy(), color=colour, lw=2, clip_on=False)
            chart.keys["With interim home systems"] = (colour, "line")
        axes.plot(years, access, "-o", color=INK, lw=2, markevery=[0, -1], clip_on=False)
        chart.keys["Access"] = (INK, "line")
        if len(targets):
            due, share = targets[["calendar_year", "target_share"]].to_numpy(float).T
            axes.plot(due, share, "o", color=ALERT, clip_on=False)
            chart.keys["Target"] = (ALERT, "dot")
        axes.set_ylim(0, 1)
        chart.year_axis(years[0], max([years[-1], *targets["calendar_year"]]))
        chart.y_axis("People with supply", formats.percent)
    return chart
