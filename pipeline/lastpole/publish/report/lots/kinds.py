"""The three kinds of lot, and the sites of a lot."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE
from lastpole.programme.headline import GRID
from lastpole.publish.language import translatable
from lastpole.publish.palette import COLOURS
from lastpole.publish.result import Result

_OF_COMMUNITIES = """lot_id community_id source_id name region lon lat technology calendar_year
    new_connections customers capex_usd grant_needed_usd planned_tariff_per_kwh feeder"""
_OF_MINI_GRIDS = "community_id joined_share pv_kwp battery_kwh genset_kw lv_km layout grid_risk"


class Kind(NamedTuple):
    """A kind of lot: its kind of supply, its layer, and how it is shown."""

    supply: str
    layer: str
    title: str
    colour: str


KINDS = (
    Kind(MINI_GRID, "lots", translatable("Mini-grid lots"), COLOURS[MINI_GRID]),
    Kind(GRID, "grid_lots", translatable("Grid lots"), COLOURS[GRID_EXTENSION]),
    Kind(STAND_ALONE, "home_system_lots", translatable("Home-system lots"), COLOURS[STAND_ALONE]),
)


def for_tender(lots: pd.DataFrame) -> pd.DataFrame:
    """Leaves out the mini-grid lots whose sites the planner has ruled out."""
    return lots[lots["ruled_out_sites"].fillna(0) == 0] if "ruled_out_sites" in lots else lots


def sites_of(result: Result, lot_ids: pd.Series) -> pd.DataFrame:
    """Lists the sites of some lots, the largest of each lot first, with any mini-grid's plant."""
    places = result.table("communities", _OF_COMMUNITIES.split())
    plants = result.table("mini_grids", _OF_MINI_GRIDS.split())
    sites = places[places["lot_id"].isin(lot_ids)].merge(plants, "left", "community_id")
    return sites.sort_values(["lot_id", "customers"], ascending=[True, False], kind="stable")
