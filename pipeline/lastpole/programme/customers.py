"""A mini-grid's customers: what they can pay, how many join and when, and what goes unpaid."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from lastpole.common.schema import Floats
from lastpole.demand.tables import TIERS, Load
from lastpole.economics.cashflow import Costs
from lastpole.settings.sections.business import Business, Collection, Uptake
from lastpole.settings.sections.demand import Demand
from lastpole.settings.sections.programme import ProgrammeSettings

_CONNECTION_PARTS = ("service_usd", "connections_usd", "meters_usd")


@dataclass(frozen=True)
class CustomerBehaviour:
    """How each site's customers behave. All is (sites,) but `joined`.

    `final` is how many have joined by the horizon, and `energy_share` their part of the site's
    demand. `joined` is the share of them that is there in each year, (years,). `paid_share` is the
    part of the energy delivered that is paid for.
    """

    fee_usd: Floats
    final: Floats
    energy_share: Floats
    joined: Floats
    paid_share: Floats


def predict(
    plants: pd.DataFrame, networks: pd.DataFrame, load: Load, settings: ProgrammeSettings
) -> CustomerBehaviour:
    """Models the customers of some PLANT and NETWORK rows. Only households ever stay away."""
    customers = load.sites["customers"].to_numpy()
    households, their_kwh = households_and_kwh(load, settings.demand)
    their_share = their_kwh / load.kwh.sum(axis=1)
    one_home_share = np.divide(their_share, households, 1 / customers, where=households > 0)
    joining_usd = _connections_usd(plants, networks, settings) / customers
    joining_usd += _electronics_usd(plants, networks, settings) * one_home_share
    fee_usd = settings.uptake.fee_share * joining_usd
    ability_usd = ability_to_pay(load, settings.business)
    staying_away = np.nan_to_num(1 - joining_share(fee_usd, ability_usd, settings.uptake))
    years = np.arange(1, settings.finance.horizon_years + 1)
    joined = 1 - (1 - settings.uptake.joining_share_per_year) ** years
    return CustomerBehaviour(
        fee_usd=fee_usd,
        final=joined[-1] * (customers - staying_away * households),
        energy_share=joined[-1] * (1 - staying_away * their_share),
        joined=joined / joined[-1],
        paid_share=paid_share(networks, load.sites["peak_kw"].to_numpy(), settings.collection),
    )


def trading_costs(planned: Costs, customers: CustomerBehaviour) -> Costs:
    """Turns the costs of serving everyone into those of serving, and billing, those who join.

    Sales and fuel follow the customers. The plant and the network are bought and kept whole.
    """
    supplied = customers.energy_share[:, None] * customers.joined
    newcomers = customers.final[:, None] * np.diff(customers.joined, prepend=0.0)
    return replace(
        planned,
        running_usd=planned.running_usd - planned.fuel_usd * (1 - supplied),
        fuel_usd=planned.fuel_usd * supplied,
        kwh=planned.kwh * supplied * customers.paid_share[:, None],
        fees_usd=newcomers * customers.fee_usd[:, None],
        joined=customers.joined,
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


def _electronics_usd(
    plants: pd.DataFrame, networks: pd.DataFrame, settings: ProgrammeSettings
) -> Floats:
    """Prices the inverters, DC converters and storage controller, which grow with each newcomer.

    Opiyo (2019, table 11) finds that these decide which kind of mini-grid people join.
    """
    controller_kw = plants["storage_controller_kw"]
    controller_usd = controller_kw * settings.electronics.storage_controller_cost_per_kw
    parts = plants["inverter_usd"], networks["converters_usd"], controller_usd
    return np.nansum([part.to_numpy() for part in parts], axis=0)


def _connections_usd(
    plants: pd.DataFrame, networks: pd.DataFrame, settings: ProgrammeSettings
) -> Floats:
    """Prices what all customers need alike: drops, connections, meters and any DC appliances."""
    sets = plants["dc_appliance_sets"].fillna(0).to_numpy()
    wires_usd = np.nansum([networks[name].to_numpy() for name in _CONNECTION_PARTS], axis=0)
    return wires_usd + sets * settings.architecture.dc_appliance_cost_per_customer
