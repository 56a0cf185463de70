"""The maps of a study, for its report and its brief."""

from __future__ import annotations

import pandas as pd
import shapely

from lastpole.inputs.checks.location_checks import outline
from lastpole.programme.headline import Headline
from lastpole.publish.drawing import Map, maps
from lastpole.publish.formats import printable
from lastpole.publish.geopackage.overview import is_crowded
from lastpole.publish.language import Language
from lastpole.publish.palette import ALERT, INK, LAND, MUTED
from lastpole.publish.result import Result

WIDTH, HEIGHTS = 640, (360, 500)

_VILLAGE_DETAIL_M_PER_PIXEL = 14
_VILLAGE_DETAIL_HOMES = 50_000
_LOCATOR_WIDTH = 150
_NAMED_TOWNS = 10


def study_map(
    result: Result, plan: Headline, say: Language, ringed: int = 0
) -> tuple[Map, str] | None:
    """Maps the communities and lines, and close up also the homes. Returns it with its caption.

    So many sites of the short list are `ringed`.
    """
    places = result.table("communities", [*maps.PLACE_COLUMNS, "mapped", "households", "origin"])
    if places.empty:
        return None
    towns = places[places["name"].notna()].nlargest(_NAMED_TOWNS, "population")
    everyone = places["lon"], places["lat"]
    view, homes = _map_of(places, result, say), None
    caption = say("Each dot is a community. Larger dots have more people.")
    mapped = places["households"][places["mapped"]].sum()
    if view.metres_per_pixel < _VILLAGE_DETAIL_M_PER_PIXEL and 0 < mapped < _VILLAGE_DETAIL_HOMES:
        homes, caption = result.table("households"), say("Each small dot is a home.")
        view = _map_of(pd.concat([homes[["lon", "lat"]], places[["lon", "lat"]]]), result, say)
        places = places[~places["mapped"]]
    boundaries = result.table("boundaries")["geometry"]
    with view:
        view.country(result.country.code, *everyone)
        view.areas(boundaries, fill=LAND)
        if is_crowded(places) and len(squares := result.table("overview")):
            view.overview(squares)
            places = places[:0]
            caption = say(
                "Each square has the colour of what most of its people have or get, and is "
                "stronger where more people live."
            )
        else:
            view.new_lines(result.table("mv_lines", ["geometry"]))
        view.areas(boundaries, edge=MUTED)
        view.existing_lines(result.table("existing_grid"))
        if homes is not None:
            view.village(result.table("lv_lines"), result.table("poles"), homes)
        view.communities(places)
        if len(best := result.table("short_list").head(ringed)):
            view.rings(best["lon"].to_numpy(), best["lat"].to_numpy(), map(str, best["rank"]))
            view.keys["Top of the short list"] = (INK, "ring")
        above = view.at(towns["lon"], towns["lat"]) - [0, 14]
        view.names(above, map(printable, towns["name"]))
    if not plan.is_whole_plan:
        caption += " " + say("The map shows the whole plan.")
    return view, caption


def locator_map(result: Result, study: Map) -> tuple[Map, str] | None:
    """Shows where a study lies in its country, and names the emptier top corner of the study's map.

    None if that map shows most of the country.
    """
    if (coarse := outline(result.country.code)) is None:
        return None
    lon, lat = shapely.get_coordinates(coarse).T
    view = Map(lon, lat, _LOCATOR_WIDTH, (90, 170), f"The study's place in {result.country.name}")
    if view.metres_per_pixel * view.width < 2 * study.metres_per_pixel * study.height:
        return None
    west, south, east, north = study.bounds
    places = result.table("communities", ["lon", "lat"])
    view.country(result.country.code, places["lon"], places["lat"])
    frame = view.at([west, east, east, west, west], [south, south, north, north, south])
    view.line(frame.tolist(), ALERT, 1.5)
    view.marks([(west + east) / 2], [(south + north) / 2], 2.5, ALERT)
    x, y = study.at(places["lon"], places["lat"]).T
    high = x[y < _LOCATOR_WIDTH]
    left, right = (high < _LOCATOR_WIDTH).sum(), (high > study.width - _LOCATOR_WIDTH).sum()
    return view, "left" if left < right else "right"


def _map_of(points: pd.DataFrame, result: Result, say: Language) -> Map:
    about, modelled = say("Map of the technology of each community"), bool(result.modelled)
    return Map(points["lon"], points["lat"], WIDTH, HEIGHTS, about, modelled=modelled, say=say)
