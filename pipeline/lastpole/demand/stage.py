"""Estimates each community's customers, energy and peak."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import HOURS_PER_YEAR, Bools, Floats
from lastpole.communities.prices import typical_communities
from lastpole.communities.tables import HOSPITAL, LOADS
from lastpole.demand import anchors as anchor_loads
from lastpole.demand.profiles import class_shapes, growth_by_year, hourly_peak_kw
from lastpole.demand.tables import CLASSES, DEMAND, TIERS, Load
from lastpole.economics.options import STAND_ALONE
from lastpole.electrical.coincidence import coincidence
from lastpole.settings.sections.demand import Demand, DemandSettings

# Where a site's own demand hardly covers its anchor loads, its other customers keep about this
# share of their usual use.
_LEAST_USE = 0.1


def estimate(
    communities: pd.DataFrame,
    load_profile: Floats | None,
    settings: DemandSettings,
    loads: pd.DataFrame | None = None,
) -> Load:
    """Estimates the load of the customers still to be connected.

    `loads` are the study's LOADS, and a measured `load_profile` replaces the standard shapes.
    Schools, clinics and anchor loads in a place with the grid or a mini-grid are taken to be
    connected already.
    """
    on_grid = communities["supplied"].to_numpy(dtype=bool)
    wired = (communities["supplied_by"].fillna(STAND_ALONE) != STAND_ALONE).to_numpy(dtype=bool)
    homes = communities["new_connections"].to_numpy(dtype=float)
    load = _estimate(communities, homes, ~(on_grid | wired), load_profile, settings, loads)
    return replace(load, _supplied=whole_load(communities[on_grid], load_profile, settings, loads))


def typical_load(load_profile: Floats | None, settings: DemandSettings) -> Load:
    """Gives the load of the `typical_communities`, on which a price list can be made."""
    return whole_load(typical_communities(), load_profile, settings)


def whole_load(
    communities: pd.DataFrame,
    load_profile: Floats | None,
    settings: DemandSettings,
    loads: pd.DataFrame | None = None,
) -> Load:
    """Estimates the load of all customers, connected or not, with the classes of `estimate`."""
    homes = communities["households"].to_numpy(dtype=float)
    return _estimate(communities, homes, np.ones(len(homes), bool), load_profile, settings, loads)


def _estimate(
    communities: pd.DataFrame,
    homes: Floats,
    with_facilities: Bools,
    load_profile: Floats | None,
    settings: DemandSettings,
    loads: pd.DataFrame | None,
) -> Load:
    demand, loads = settings.demand, LOADS.blank() if loads is None else loads
    classes = anchor_loads.classes_of(loads, settings)
    shapes = class_shapes(classes, load_profile, settings)
    growth = growth_by_year(demand, settings.finance.horizon_years)
    usual_kwh = _usual_kwh(demand)
    loads = loads[loads["community_id"].isin(communities.index)]
    anchors = anchor_loads.describe(loads, classes, usual_kwh, shapes, growth[-1], settings)

    use, anchor_use = _fit_to_own_demand(communities, anchors, usual_kwh, demand)
    notes = _notes(communities, anchors, anchor_use, with_facilities)
    site = communities.index.get_indexer(anchors["community_id"])
    anchors[["kwh_year", "peak_kw"]] *= demand.scale * anchor_use[site, None]
    anchors = anchors[with_facilities[site]].reset_index(drop=True)

    customers = _usual_customers(communities, homes, with_facilities, anchors, demand)
    kwh = customers * usual_kwh
    kwh *= (demand.scale * use)[:, None]
    usual_count = np.maximum(np.rint(customers.sum(axis=1)), 1)
    hourly_kw = hourly_peak_kw(kwh, shapes[: len(CLASSES)]) * growth[-1]
    own_peaks_kw = hourly_kw / demand.coincidence_floor
    peak_kw = own_peaks_kw * coincidence(usual_count, demand.coincidence_floor)

    if len(classes) > len(CLASSES):
        more = ((0, 0), (0, len(classes) - len(CLASSES)))
        customers, kwh = np.pad(customers, more), np.pad(kwh, more)
    if len(anchors):
        site = communities.index.get_indexer(anchors["community_id"])
        column = pd.Index(classes).get_indexer(anchors["kind"])
        anchor_kwh, anchor_kw = anchors["kwh_year"].to_numpy(), anchors["peak_kw"].to_numpy()
        np.add.at(customers, (site, column), 1)
        np.add.at(kwh, (site, column), anchor_kwh)
        np.add.at(own_peaks_kw, site, anchor_kw)
        # What customers draw above their hourly means adds in quadrature, as in Rusck's formula.
        above_kw = anchor_kw - anchor_kwh * shapes.max(axis=1)[column] * growth[-1] / HOURS_PER_YEAR
        squares = (peak_kw - hourly_kw) ** 2 + np.bincount(site, above_kw**2, len(kwh))
        at = np.unique(site)
        peak_kw[at] = hourly_peak_kw(kwh[at], shapes) * growth[-1] + np.sqrt(squares[at])

    count = np.rint(customers.sum(axis=1))
    figures = {
        "customers": count,
        "demand_kwh_year": kwh.sum(axis=1),
        "peak_kw": peak_kw,
        "customer_peak_kw": own_peaks_kw / np.maximum(count, 1),
    }
    sites, floor = DEMAND.frame(figures, communities.index), demand.coincidence_floor
    return Load(sites, customers, kwh, shapes, growth, floor, classes, anchors, notes)


def _usual_kwh(demand: Demand) -> Floats:
    """Gives a customer's use in the first year, in each of the standard classes."""
    kwh = np.array(demand.tier_kwh_year)
    if demand.kwh_per_household_year is not None:
        kwh[_fixed_tier(demand)] = demand.kwh_per_household_year
    return np.append(
        kwh, [demand.business_kwh_year, demand.school_kwh_year, demand.clinic_kwh_year]
    )


def _fixed_tier(demand: Demand) -> int:
    """Finds the tier that lends its shape where every household's use is set."""
    kwh_year = np.array(demand.kwh_per_household_year)
    return int(anchor_loads.nearest_tier(kwh_year, np.array(demand.tier_kwh_year)))


def _usual_customers(
    communities: pd.DataFrame,
    homes: Floats,
    with_facilities: Bools,
    anchors: pd.DataFrame,
    demand: Demand,
) -> Floats:
    """Counts the customers that are not among the `anchors`, as (communities, CLASSES)."""
    site = communities.index.get_indexer(anchors["community_id"])

    def others(count: Floats, *kinds: str) -> Floats:
        listed = site[anchors["kind"].isin(kinds).to_numpy(dtype=bool)]
        return np.maximum(count - np.bincount(listed, minlength=len(count)), 0)

    businesses = homes * demand.businesses_per_household
    if demand.whole_businesses:
        businesses = np.floor(businesses + 1e-9)
    return np.column_stack(
        [
            others(homes, *TIERS)[:, None] * _tier_shares(communities, demand),
            others(businesses, "business"),
            others(communities["schools"].to_numpy() * with_facilities, "school"),
            others(communities["clinics"].to_numpy() * with_facilities, "clinic", HOSPITAL),
        ]
    )


def _tier_shares(communities: pd.DataFrame, demand: Demand) -> Floats:
    """Gives the share of each community's households in each tier."""
    only = np.eye(len(TIERS))
    if demand.kwh_per_household_year is not None:
        return only[_fixed_tier(demand)]
    urban = communities["urban_share"].to_numpy()
    urban = np.where(np.isnan(urban), communities["urban"], urban)[:, None]
    shares = urban * demand.urban_tier_shares + (1 - urban) * demand.rural_tier_shares
    tier = communities["tier"].to_numpy()
    given = np.isfinite(tier)
    shares[given] = only[np.rint(tier[given]).astype(int) - 1]
    return shares


def _fit_to_own_demand(
    communities: pd.DataFrame, anchors: pd.DataFrame, usual_kwh: Floats, demand: Demand
) -> tuple[Floats, Floats]:
    """Scales the modelled demand so that each site's total equals its `demand_kwh_year`.

    Returns each site's factor for its usual customers, and that for its anchor loads. Anchor loads
    keep their figures where they can. People for whom no demand was given add their usual use.
    """
    use, anchor_use = np.ones((2, len(communities)))
    given_kwh = communities["given_demand_kwh_year"].to_numpy()
    if not len(rows := np.flatnonzero(given_kwh > 0)):
        return use, anchor_use
    sites, given_kwh = communities.iloc[rows], given_kwh[rows]
    anchors = anchors[anchors["community_id"].isin(sites.index)]
    homes, everywhere = sites["households"].to_numpy(dtype=float), np.ones(len(rows), bool)
    usual = _usual_customers(sites, homes, everywhere, anchors, demand) @ usual_kwh
    given_kwh = given_kwh + usual * (1 - sites["given_demand_share"].fillna(1).to_numpy())
    site = sites.index.get_indexer(anchors["community_id"])
    anchored = np.bincount(site, anchors["kwh_year"], len(rows))
    kept = np.minimum(given_kwh / (anchored + _LEAST_USE * usual), 1)
    anchor_use[rows] = np.where(usual > 0, kept, given_kwh / np.maximum(anchored, 1e-9))
    use[rows] = (given_kwh - anchored * anchor_use[rows]) / np.maximum(usual, 1e-9)
    return use, anchor_use


def _notes(
    communities: pd.DataFrame, anchors: pd.DataFrame, anchor_use: Floats, with_facilities: Bools
) -> tuple[Notice, ...]:
    site = communities.index.get_indexer(anchors["community_id"])
    notes = []
    if len(cut := np.unique(site[anchor_use[site] < 1])):
        notes.append(
            notice(
                "demand.anchors_scaled",
                communities["new_connections"].iloc[cut].sum(),
                column="demand_kwh_year",
                file="settlements",
                communities=len(cut),
            )
        )
    if connected := np.sum(~with_facilities[site]):
        notes.append(notice("demand.anchors_connected", loads=connected))
    return tuple(notes)
