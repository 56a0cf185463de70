"""Shares each hydro site's firm power among the communities near it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from lastpole.common.notices import Notice
from lastpole.common.schema import Floats, Ints
from lastpole.geometry import geo
from lastpole.resources.resource_result import ResourceResult, counted
from lastpole.settings.sections.resources import HydroResource

_KW_PER_M_M3_S = 9.81
_SITES_TRIED = 4


@dataclass(frozen=True)
class _SitesInReach:
    """The sites' stated power, and each pair of a community and a site within reach of it."""

    site_kw: Floats
    community: Ints
    site: Ints
    distance_km: Floats
    notes: tuple[Notice, ...] = ()


def hydro(
    communities: pd.DataFrame, peak_kw: Floats, sites: pd.DataFrame | None, settings: HydroResource
) -> ResourceResult:
    """Allots kW from a HYDRO table, or else the settlements' columns. `peak_kw` 0 claims none.

    Those who need least line for each kW are served first. No site gives more than it has, and
    each community has its own line, so that its cost holds whatever its neighbours choose.
    """
    if sites is None:
        reach = _stated(communities, settings)
    else:
        reach = _mapped(communities, sites, settings)
    left_kw = reach.site_kw * settings.firm_share
    claim_kw = peak_kw * (1 + settings.peak_margin)
    most_kw = np.minimum(claim_kw[reach.community], left_kw[reach.site])
    pairs = np.flatnonzero(most_kw > 0)
    lon, lat = (communities[axis].to_numpy()[reach.community[pairs]] for axis in ("lon", "lat"))
    km_per_kw = reach.distance_km[pairs] / most_kw[pairs]

    share_kw, line_km = np.full((2, len(communities)), np.nan)
    for pair in pairs[np.lexsort((lat, lon, -most_kw[pairs], km_per_kw))]:
        community, site = reach.community[pair], reach.site[pair]
        offered_kw = min(claim_kw[community], left_kw[site])
        enough = offered_kw >= settings.min_peak_share * claim_kw[community]
        if enough and np.isnan(share_kw[community]):
            left_kw[site] -= offered_kw
            share_kw[community] = offered_kw
            line_km[community] = reach.distance_km[pair] * settings.line_detour
    return ResourceResult({"hydro_kw": share_kw, "hydro_km": line_km}, notes=reach.notes)


def _mapped(
    communities: pd.DataFrame, sites: pd.DataFrame, settings: HydroResource
) -> _SitesInReach:
    falling_kw = _KW_PER_M_M3_S * sites["head_m"] * sites["flow_m3_s"]
    site_kw = sites["power_kw"].fillna(falling_kw * settings.efficiency).fillna(0).to_numpy()
    distance_m, site = cKDTree(geo.to_xyz(sites["lon"], sites["lat"])).query(
        geo.to_xyz(communities["lon"], communities["lat"]),
        k=_SITES_TRIED,
        distance_upper_bound=settings.max_distance_km * 1000,
    )
    near = np.nonzero(np.isfinite(distance_m))
    return _SitesInReach(site_kw, near[0], site[near], distance_m[near] / 1000)


def _stated(communities: pd.DataFrame, settings: HydroResource) -> _SitesInReach:
    """Reads the settlements' columns. Rows share a site that they name, or else of equal power."""
    kw, km = (communities[name].to_numpy() for name in ("given_hydro_kw", "given_hydro_km"))
    near = np.flatnonzero((kw > 0) & (km <= settings.max_distance_km))
    by_name, names = pd.factorize(communities["given_hydro_site"].iloc[near])
    site = np.where(by_name >= 0, by_name, len(names) + pd.factorize(kw[near])[0])
    site_kw = np.full(site.max(initial=-1) + 1, np.inf)
    np.minimum.at(site_kw, site, kw[near])
    notes = counted(
        "resources.hydro_without_distance",
        (kw > 0) & np.isnan(km),
        file="settlements",
        column="hydropower_dist",
    )
    return _SitesInReach(site_kw, near, site, km[near], notes)
