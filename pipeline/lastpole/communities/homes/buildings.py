"""Tells homes from other loads, and from buildings that are too small to live in."""

from __future__ import annotations

from collections.abc import Collection

import pandas as pd

from lastpole.common.schema import Bools, Table, whole
from lastpole.communities.tables import HOME, LOADS
from lastpole.inputs.tables import REJECTED
from lastpole.settings.sections.communities import CommunityRules
from lastpole.settings.sections.demand import STANDARD_KINDS

BUILDING_LOADS = Table(
    **{name: column for name, column in LOADS.items() if name != "community_id"},
    cluster=whole("Cluster", "That of the nearest home; -1 if none is near."),
)


def has_figures(loads: pd.DataFrame) -> Bools:
    """Marks the buildings or facilities that give their own use or peak."""
    return ((loads["kwh_year"] > 0) | (loads["peak_kw"] > 0)).to_numpy()


def is_known(loads: pd.DataFrame, catalogue: Collection[str]) -> Bools:
    """Marks the buildings or facilities whose use is known, by their kind or their own figures."""
    return loads["kind"].isin([*STANDARD_KINDS, *catalogue]).to_numpy(bool) | has_figures(loads)


def split_loads(
    buildings: pd.DataFrame, catalogue: Collection[str]
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, int]]:
    """Splits buildings into those that may be homes, and BUILDING_LOADS.

    A home with figures of its own is among both. A building of an unknown kind may be a home, and
    these are counted by kind.
    """
    has_kind, known = buildings["kind"].notna().to_numpy(), is_known(buildings, catalogue)
    listed = buildings[known]
    loads = BUILDING_LOADS.frame(listed.assign(kind=listed["kind"].fillna(HOME), cluster=-1))
    unknown = buildings.loc[has_kind & ~known, "kind"].value_counts().to_dict()
    return buildings[~(has_kind & known)] if has_kind.any() else buildings, loads, unknown


def keep_homes(buildings: pd.DataFrame, rules: CommunityRules) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Splits buildings into homes and the REJECTED rest. One of unknown size is a home."""
    small = buildings["area_m2"] < rules.min_building_m2
    why = {
        "role": "households",
        "reason": f"under {rules.min_building_m2:g} m2: too small for a home",
    }
    left_out = buildings[small]
    rejected = REJECTED.frame({**REJECTED.blank(left_out.index), **left_out, **why}, left_out.index)
    return buildings[~small], rejected
