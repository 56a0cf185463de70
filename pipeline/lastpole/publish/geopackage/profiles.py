"""Keeps hourly profiles in a result, so that one mini-grid can be simulated again from it."""

from __future__ import annotations

import io
import zlib

import numpy as np
import pandas as pd

from lastpole import demand
from lastpole.common.schema import Bools, Floats
from lastpole.communities.tables import COMMUNITIES
from lastpole.demand.tables import Load
from lastpole.publish.columns import PROFILES
from lastpole.publish.findings import Findings
from lastpole.publish.result import Result
from lastpole.resources.tables import RESOURCES, Resources
from lastpole.settings.sections.demand import DemandSettings

_LOAD = "load"


def profile_table(findings: Findings, is_mini_grid: Bools) -> pd.DataFrame:
    """Packs the profiles that the winning mini-grids use, and any measured load profile."""
    used = findings.resources.take(np.flatnonzero(is_mini_grid)).profiles
    profiles = {str(key): used[key] for key in sorted(used)}
    if findings.layers.load_profile is not None:
        profiles[_LOAD] = findings.layers.load_profile
    return PROFILES.frame({"key": list(profiles), "hours": [*map(_pack, profiles.values())]})


def site_community(result: Result, community_id: int) -> pd.DataFrame:
    """Rebuilds one community's row of COMMUNITIES, without the facts that are not published."""
    row = result.select("communities", community_id=community_id).set_index("community_id")
    known = row.dropna(axis="columns")
    return COMMUNITIES.frame({**COMMUNITIES.blank(row.index), **known}, row.index)


def site_load(result: Result, community_id: int) -> Load:
    """Rebuilds one community's load, as the study had it."""
    community, settings = site_community(result, community_id), result.settings
    loads = result.select("loads", community_id=community_id)
    return demand.estimate(community, _profile(result, _LOAD), settings.only(DemandSettings), loads)


def site_resources(result: Result, community_id: int) -> Resources:
    """Rebuilds the resources of one winning mini-grid, as the study had them."""
    row = result.select("mini_grids", community_id=community_id).set_index("community_id")
    keys = {*row["pv_profile"].tolist(), *row["wind_profile"].tolist()}
    profiles = {key: hours for key in keys if (hours := _profile(result, str(key))) is not None}
    return Resources(RESOURCES.frame(row), profiles)


def _pack(hours: Floats) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, hours)
    return zlib.compress(buffer.getvalue(), level=1)


def _profile(result: Result, key: str) -> Floats | None:
    found = result.select("profiles", key=key)["hours"]
    return np.load(io.BytesIO(zlib.decompress(found.iloc[0]))) if len(found) else None
