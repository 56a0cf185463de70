"""Some projects trading at a tariff: their customers, their sales and their gap."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Floats
from lastpole.demand.tables import TIERS
from lastpole.economics.cashflow import MONTHS_PER_YEAR, Costs
from lastpole.programme.money import customers, viability
from lastpole.programme.money.customers import Joining, Offer
from lastpole.settings.sections.programme import ProgrammeSettings


class Tariff(NamedTuple):
    """A price in $/kWh, and another for each household's first units of the month.

    With no price, each project charges what its households can pay, up to its own cost.
    """

    per_kwh: float | None
    lifeline_per_kwh: float | None = None


@dataclass(frozen=True)
class Trade:
    """An offer at a tariff. It is `free_to_join` where the programme pays the joining fee."""

    offer: Offer
    tariff: Tariff
    free_to_join: bool
    settings: ProgrammeSettings

    @cached_property
    def joining(self) -> Joining:
        """Who joins, and when."""
        fee_share = 0.0 if self.free_to_join else self.settings.uptake.fee_share
        return customers.predict(fee_share * self.offer.joining_usd, self.offer.load, self.settings)

    @cached_property
    def costs(self) -> Costs:
        """What is spent on those who join, and the energy that they pay for."""
        return customers.trading_costs(self.offer, self.joining)

    @cached_property
    def present_kwh(self) -> Floats:
        """That energy, discounted at the cost of capital."""
        return viability.worth(self.costs.kwh, self._rate)

    @cached_property
    def cost_per_kwh(self) -> Floats:
        """The tariff that recovers the cost with no public money; NaN if nothing is sold."""
        return self._per_kwh(np.maximum(self._to_recover_usd, 0))

    @cached_property
    def household_kwh(self) -> Floats:
        """What the mean household is billed for in a month of year 1; NaN with no household."""
        households, their_kwh = customers.households_and_kwh(self.offer.load, self.settings.demand)
        each_kwh = their_kwh / np.where(their_kwh > 0, households, np.nan)
        return self.offer.billed_share * each_kwh / MONTHS_PER_YEAR

    @cached_property
    def affordable_per_kwh(self) -> Floats:
        """The tariff at which that bill takes all that the household can pay."""
        ability_usd = customers.ability_to_pay(self.offer.load, self.settings.business)
        return ability_usd / self.household_kwh

    @cached_property
    def sales_usd(self) -> Floats:
        """What is collected at the tariff in each year."""
        price, lifeline = self.tariff
        if price is None:
            own_price = np.nan_to_num(np.fmin(self.affordable_per_kwh, self.cost_per_kwh))
            return own_price[:, None] * self.costs.kwh
        if lifeline is None:
            return price * self.costs.kwh
        return price * self.costs.kwh - (price - lifeline) * self._lifeline_kwh()

    @cached_property
    def per_kwh(self) -> Floats:
        """The mean price of the energy that is paid for."""
        return self._per_kwh(viability.worth(self.sales_usd, self._rate))

    @cached_property
    def gap_usd(self) -> Floats:
        """The viability gap at the tariff."""
        return viability.gap_usd(self._to_recover_usd, viability.worth(self.sales_usd, self._rate))

    def gap_at(self, per_kwh: Floats) -> Floats:
        """Finds the gap at other prices."""
        return viability.gap_usd(self._to_recover_usd, np.nan_to_num(per_kwh) * self.present_kwh)

    def payers(self) -> viability.Payers:
        """Says who pays for the investment, and for any loss in running."""
        return viability.share_out(self.costs, self.sales_usd, self.gap_usd, self._rate)

    @property
    def _rate(self) -> float:
        return self.settings.business.cost_of_capital

    @cached_property
    def _to_recover_usd(self) -> Floats:
        return viability.to_recover_usd(self.costs, self._rate)

    def _per_kwh(self, worth_usd: Floats) -> Floats:
        return worth_usd / np.where(self.present_kwh > 0, self.present_kwh, np.nan)

    def _lifeline_kwh(self) -> Floats:
        """Adds up what households pay for within the lifeline block, each at its tier's use."""
        load, joining = self.offer.load, self.joining
        delivered = self.offer.planned.kwh / load.kwh.sum(axis=1, keepdims=True)
        block_kwh = MONTHS_PER_YEAR * self.settings.financing.lifeline_kwh_per_month
        within_kwh = sum(
            np.minimum(load.kwh[:, [tier]] * delivered, load.customers[:, [tier]] * block_kwh)
            for tier in range(len(TIERS))
        )
        paying = np.outer(joining.household_share * self.offer.paid_share, joining.joined)
        return within_kwh * paying
