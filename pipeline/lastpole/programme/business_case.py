"""The business case of each mini-grid, from its yearly costs and its customers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats
from lastpole.demand.tables import Load
from lastpole.economics import cashflow
from lastpole.economics.cashflow import MONTHS_PER_YEAR
from lastpole.programme.money import customers, offers
from lastpole.programme.money.trade import Tariff, Trade
from lastpole.programme.tables import BUSINESS_CASE, CASH_FLOW
from lastpole.settings.sections.programme import Licence, ProgrammeSettings

_GENERATORS = ("pv_kwp", "genset_kw", "wind_kw", "turbine_kw", "gasifier_kw")
_IN_LOCAL_MONEY = {
    "tariff_local_per_kwh": "tariff_per_kwh",
    "affordable_local_per_kwh": "affordable_per_kwh",
    "charged_local_per_kwh": "charged_per_kwh",
    "monthly_bill_local": "monthly_bill_usd",
    "ability_to_pay_local_month": "ability_to_pay_usd_month",
    "joining_fee_local": "joining_fee_usd",
}


@dataclass(frozen=True)
class Accounts:
    """The money of some mini-grids. `capacity_kw` is their installed generating capacity."""

    trade: Trade
    capacity_kw: Floats

    def business_case(self) -> pd.DataFrame:
        """Works out each site's BUSINESS_CASE: funding, tariffs, grant needed and returns."""
        trade, funding, settings = self.trade, self._funding, self.trade.settings
        costs, joining, offer, business = trade.costs, trade.joining, trade.offer, settings.business
        everyone = offer.load.sites["customers"].to_numpy()
        sales_usd = self._charged[:, None] * costs.kwh
        earned = sales_usd + costs.fees_usd - costs.spent_usd
        to_owners = earned + self._charged[:, None] * costs.awaited_kwh - funding.loan_payment_usd
        to_project = earned + funding.grant_paid_usd[:, 1:]
        private = costs.capex_usd - funding.grant_paid_usd[:, 0]
        payback = cashflow.payback_years(private, to_project)
        to_owners[:, -1] += costs.salvage_usd
        to_project[:, -1] += costs.salvage_usd
        at_first = joining.final * joining.joined[0]
        columns = {
            "cost_per_connection_usd": costs.capex_usd / everyone,
            "grant_usd": funding.grant_usd,
            "equity_usd": funding.equity_usd,
            "loan_usd": funding.loan_usd,
            "bridge_loan_usd": funding.bridge_usd,
            "reserve_usd": funding.reserve_usd,
            "joining_fee_usd": joining.fee_usd,
            "joined_first_year_share": at_first / everyone,
            "joined_share": joining.final / everyone,
            "unpaid_fraction": 1 - offer.paid_share,
            "tariff_per_kwh": self._lowest,
            "tariff_all_paying_per_kwh": cashflow.lowest_tariff(offer.planned, everyone, business),
            "monthly_bill_usd": self._lowest * trade.household_kwh,
            "ability_to_pay_usd_month": customers.ability_to_pay(offer.load, business),
            "affordable_per_kwh": trade.affordable_per_kwh,
            "grant_needed_per_connection_usd": trade.gap_usd / everyone,
            "grant_needed_usd": trade.gap_usd,
            "cash_grant_usd": cashflow.cash_grant(costs, joining.final, trade.per_kwh, business),
            "charged_per_kwh": self._charged,
            "revenue_per_user_usd_month": sales_usd[:, 0] / at_first / MONTHS_PER_YEAR,
            "irr": cashflow.irr(private, to_project),
            "equity_irr": cashflow.irr(funding.equity_usd, to_owners),
            "payback_years": payback,
        }
        rate = settings.currency.per_usd or np.nan
        local = {name: columns[in_usd] * rate for name, in_usd in _IN_LOCAL_MONEY.items()}
        licence = licence_class(self.capacity_kw, settings.licence)
        return BUSINESS_CASE.frame({**columns, **local, "licence": licence}, offer.load.sites.index)

    def cash_flow(self) -> pd.DataFrame:
        """Lists each site's CASH_FLOW, from year 0. Every amount is positive as its name reads."""
        costs, joining, funding = self.trade.costs, self.trade.joining, self._funding
        sites, years = costs.kwh.shape
        revenue = self._charged[:, None] * costs.kwh + costs.fees_usd
        kept = revenue - costs.spent_usd - funding.loan_payment_usd - funding.dividend_usd
        cash = np.cumsum(np.column_stack([funding.reserve_usd, kept]), axis=1)

        def from_year(first: int, amounts: Floats) -> Floats:
            table = np.zeros((sites, years + 1))
            block = amounts[:, None] if amounts.ndim == 1 else amounts
            table[:, first : first + block.shape[1]] = block
            return table.ravel()

        columns = {
            "community_id": np.repeat(self.trade.offer.load.sites.index, years + 1),
            "year": np.tile(np.arange(years + 1), sites),
            "sold_kwh": from_year(1, costs.kwh),
            "investment_usd": from_year(0, costs.capex_usd),
            "grant_usd": from_year(0, funding.grant_paid_usd),
            "equity_usd": from_year(0, funding.equity_usd),
            "loan_usd": from_year(0, funding.loan_usd),
            "revenue_usd": from_year(1, revenue),
            "running_usd": from_year(1, costs.running_usd),
            "replacement_usd": from_year(1, costs.replacement_usd),
            "loan_payment_usd": from_year(1, funding.loan_payment_usd),
            "dividend_usd": from_year(1, funding.dividend_usd),
            # Rounded, so that cash which just lasts is 0 and not a hair below it.
            "cash_usd": from_year(0, cash.round(4) + 0.0),
            "salvage_usd": from_year(years, costs.salvage_usd),
            "bridge_loan_usd": from_year(0, funding.bridge_usd),
            "customers": from_year(1, np.outer(joining.final, joining.joined)),
        }
        return CASH_FLOW.frame(columns)

    @cached_property
    def _lowest(self) -> Floats:
        trade = self.trade
        return cashflow.lowest_tariff(trade.costs, trade.joining.final, trade.settings.business)

    @cached_property
    def _charged(self) -> Floats:
        fixed = self.trade.tariff.per_kwh
        return self._lowest if fixed is None else np.full_like(self._lowest, fixed)

    @cached_property
    def _funding(self) -> cashflow.Funding:
        trade = self.trade
        return cashflow.fund(
            trade.costs, trade.joining.final, trade.settings.business, self._charged
        )


def open_accounts(
    plants: pd.DataFrame, networks: pd.DataFrame, load: Load, settings: ProgrammeSettings
) -> Accounts:
    """Sets up the accounts of the mini-grids with these PLANT and NETWORK rows and this load."""
    offer = offers.mini_grids(plants, networks, load, settings)
    tariff = Tariff(settings.business.tariff_per_kwh)
    trade = Trade(offer, tariff, settings.financing.fund_fees, settings)
    return Accounts(trade, plants[list(_GENERATORS)].sum(axis=1).to_numpy())


def notes(sites: pd.DataFrame, licence: Licence) -> list[Notice]:
    """Warns of mini-grids in the regulator's top class, which are often towns that have supply."""
    large = sites[sites["licence"].isin(licence.classes[-1:])]
    if large.empty or not licence.up_to_kw:
        return []
    found = notice(
        "programme.large_mini_grids",
        large["customers"].sum(),
        file="grid",
        kw=licence.up_to_kw[-1],
        sites=len(large),
        usd=large["capex_usd"].sum(),
        largest=large["customers"].idxmax(),
    )
    return [found]


def haulage_notes(sites: pd.DataFrame) -> list[Notice]:
    """Warns of mini-grids that burn diesel where nothing says how far it must be carried."""
    unknown = sites["town_road_km"].isna() & sites["road_distance_km"].isna()
    burning = sites[unknown & (sites["diesel_l_year"] > 0)]
    if burning.empty:
        return []
    connections = burning["customers"].sum()
    return [notice("programme.no_haulage", connections, file="roads", sites=len(burning))]


def licence_class(capacity_kw: Floats, licence: Licence) -> pd.api.extensions.ExtensionArray:
    """Names each plant's licence class. One exactly at a class's limit is still within it."""
    names = pd.array(list(licence.classes), dtype="string[pyarrow]")
    return names.take(np.searchsorted(licence.up_to_kw, capacity_kw.round(6)))
