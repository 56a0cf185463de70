"""The viability gap, and who pays. This is the one definition, for every technology.

Amounts are valued in the year of building, at the cost of capital, `rate`. Sites run along the
first axis, and the years of the horizon along the second.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Floats, Quantity
from lastpole.economics.cashflow import Costs
from lastpole.economics.finance import discount_factors

_ROUNDING_USD = 1e-4


class Payers(NamedTuple):
    """The three parts of the investment, (sites,), and the operating subsidy, (sites, years)."""

    capital_grant_usd: Floats
    private_usd: Floats
    fees_usd: Floats
    subsidy_usd: Floats


def worth(yearly: Floats, rate: float) -> Floats:
    """Values yearly amounts in the year of building."""
    return np.einsum("sy,y->s", yearly, discount_factors(rate, yearly.shape[1]))


def to_recover_usd(costs: Costs, rate: float) -> Floats:
    """Values what sales and public money must pay for: all costs, less fees and salvage."""
    salvage_usd = costs.salvage_usd * (1 + rate) ** -costs.kwh.shape[1]
    return costs.capex_usd - _fees_usd(costs, rate) + worth(costs.spent_usd, rate) - salvage_usd


def gap_usd(to_recover: Floats, sales_worth_usd: Quantity) -> Floats:
    """Finds the public money with which projects earn just their cost of capital."""
    short_usd = to_recover - sales_worth_usd
    return np.where(short_usd > _ROUNDING_USD, short_usd, 0.0)


def share_out(costs: Costs, sales_usd: Floats, gap: Floats, rate: float) -> Payers:
    """Splits a gap into a capital grant and an operating subsidy.

    A project's good years first pay for its bad ones, such as those with a new battery. Only what
    they leave unpaid is a subsidy, which falls in the bad years in proportion to their losses. So
    no project both repays private finance from its sales and draws a subsidy.
    """
    margin_usd = sales_usd - costs.spent_usd
    unpaid_usd = np.clip(-worth(margin_usd, rate), 0, gap)
    losses_usd = np.maximum(-margin_usd, 0)
    subsidised = unpaid_usd / np.maximum(worth(losses_usd, rate), _ROUNDING_USD)
    fees_usd = _fees_usd(costs, rate)
    grant_usd = np.minimum(gap - unpaid_usd, costs.capex_usd - fees_usd)
    private_usd = costs.capex_usd - fees_usd - grant_usd
    return Payers(grant_usd, private_usd, fees_usd, losses_usd * subsidised[:, None])


def _fees_usd(costs: Costs, rate: float) -> Floats:
    yearly_usd = np.broadcast_to(costs.fees_usd, costs.kwh.shape)
    return np.minimum(worth(yearly_usd, rate), costs.capex_usd)
