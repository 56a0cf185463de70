"""A project's customers: what they can pay, how many join and when, and what goes unpaid.

The rule is the same for the grid, mini-grids and home systems.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from lastpole.common.schema import Floats, Quantity
from lastpole.demand.tables import TIERS, Load
from lastpole.economics.cashflow import Costs
from lastpole.settings.sections.business import Business, Collection, Uptake
from lastpole.settings.sections.demand import Demand
from lastpole.settings.sections.programme import ProgrammeSettings


@dataclass(frozen=True)
class Offer:
    """Some projects as built. `planned` is their cost with every customer served and paying.

    `joining_usd` is what one more household costs, and `paid_share` the part of the energy
    delivered that is paid for. What a household can pay is set against the `billed_share` of its
    demand.
    """

    planned: Costs
    load: Load
    joining_usd: Floats
    paid_share: Quantity
    billed_share: Quantity = 1.0


@dataclass(frozen=True)
class Joining:
    """Who joins each project. All is (sites,) but `joined`.

    `final` is how many customers have joined by the horizon. They are the `household_share` of the
    households, and have the `energy_share` of the demand. `joined` is the share of them that is
    there in each year, (years,).
    """

    fee_usd: Floats
    final: Floats
    household_share: Floats
    energy_share: Floats
    joined: Floats


def predict(fee_usd: Floats, load: Load, settings: ProgrammeSettings) -> Joining:
    """Models who joins at some fees. Only households ever stay away."""
    households, their_kwh = households_and_kwh(load, settings.demand)
    ability_usd = ability_to_pay(load, settings.business)
    staying_away = np.nan_to_num(1 - joining_share(fee_usd, ability_usd, settings.uptake))
    joined = joined_by_year(settings.uptake, settings.finance.horizon_years)
    return Joining(
        fee_usd=fee_usd,
        final=joined[-1] * (load.sites["customers"].to_numpy() - staying_away * households),
        household_share=joined[-1] * (1 - staying_away),
        energy_share=joined[-1] * (1 - staying_away * their_kwh / load.kwh.sum(axis=1)),
        joined=joined / joined[-1],
    )


def joined_by_year(uptake: Uptake, years: int) -> Floats:
    """Finds the share of those willing that has joined in each year of a project's life."""
    return 1 - (1 - uptake.joining_share_per_year) ** np.arange(1, years + 1)


def trading_costs(offer: Offer, joining: Joining) -> Costs:
    """Turns the costs of serving everyone into those of serving, and billing, those who join.

    Sales, fuel and billing follow the customers. Plant and network are bought and kept whole.
    """
    planned, everyone = offer.planned, offer.load.sites["customers"].to_numpy()
    supplied = np.outer(joining.energy_share, joining.joined)
    fuel_usd = planned.fuel_usd * supplied
    billing_usd = planned.billing_usd * np.outer(joining.final / everyone, joining.joined)
    fixed_usd = planned.running_usd - planned.fuel_usd - planned.billing_usd
    return replace(
        planned,
        running_usd=fixed_usd + fuel_usd + billing_usd,
        fuel_usd=fuel_usd,
        billing_usd=billing_usd,
        kwh=planned.kwh * supplied * np.reshape(offer.paid_share, (-1, 1)),
        fees_usd=np.outer(joining.final * joining.fee_usd, np.diff(joining.joined, prepend=0.0)),
        joined=joining.joined,
    )


def joining_share(fee_usd: Floats, ability_usd_month: Floats, uptake: Uptake) -> Floats:
    """Finds the share of the households that can save up a fee.

    Their ability to pay is log-normal, with the given mean.
    """
    spread = uptake.ability_spread
    with np.errstate(divide="ignore"):
        log_ratio = np.log(ability_usd_month * uptake.saving_months / fee_usd)
    return ndtr(log_ratio / spread - spread / 2)


def paid_share(networks: pd.DataFrame, peak_kw: Floats, collection: Collection) -> Floats:
    """Finds the share of each network's delivered energy that is neither stolen nor left unpaid.

    A step-down node of a DC bus lets no more through than its power limit, so a thief goes
    unnoticed only in the part of that limit which the customers leave free at their peak.
    """
    limit_kw = networks["node_limit_kw"].to_numpy()
    unnoticed = np.where(limit_kw > 0, np.clip(1 - peak_kw / limit_kw, 0, 1), 1.0)
    return (1 - collection.theft_share * unnoticed) * (1 - collection.unpaid_share)


def ability_to_pay(load: Load, business: Business) -> Floats:
    """Finds the dollars that each site's mean household can pay a month; NaN with no household."""
    by_tier = load.customers[:, : len(TIERS)]
    each_usd = np.asarray(
        business.ability_to_pay_per_month or business.tier_ability_to_pay_per_month
    )
    households = by_tier.sum(axis=1)
    return (by_tier * each_usd).sum(axis=1) / np.where(households > 0, households, np.nan)


def households_and_kwh(load: Load, demand: Demand) -> tuple[Floats, Floats]:
    """Counts each site's households, and the kWh that they use as homes in the first year.

    A site's own demand can lift its households above their tiers. That part is taken to be
    productive use, which their ability to pay does not have to cover.
    """
    by_tier = load.customers[:, : len(TIERS)]
    each_kwh = demand.scale * np.asarray(demand.kwh_per_household_year or demand.tier_kwh_year)
    as_homes_kwh = (by_tier * each_kwh).sum(axis=1)
    return by_tier.sum(axis=1), np.minimum(load.kwh[:, : len(TIERS)].sum(axis=1), as_homes_kwh)
