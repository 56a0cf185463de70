"""A project's money year by year: who pays for it, and what tariff keeps it solvent.

Sites run along the leading axes and the years of the horizon along the last. As in `finance`,
capital is spent at the start, and everything else falls at the end of a year.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lastpole.common.schema import Floats, Ints, Quantity
from lastpole.economics.finance import annuity_factor, discount_factors, purchases, recovery_factor
from lastpole.settings.sections.business import Lending
from lastpole.settings.sections.finance import Finance

MONTHS_PER_YEAR = 12

_LOWEST_IRR, _HIGHEST_IRR = -0.5, 100.0
_IRR_TOLERANCE = 1e-6
_IRR_STEPS = 60


@dataclass(frozen=True)
class Costs:
    """What projects cost and deliver, before any funding.

    `capex_usd` and `salvage_usd` are (sites,); the others are (sites, years). `running_usd` is
    upkeep, staff, billing and fuel. Of that, `fuel_usd` follows the energy used, and `billing_usd`
    the number of customers. `kwh` is the energy that is paid for.

    Where customers join over years, `joined` is the share of the final number that has joined in
    each year, (years,), and `fees_usd` is what they pay to join.
    """

    capex_usd: Floats
    running_usd: Floats
    replacement_usd: Floats
    salvage_usd: Floats
    kwh: Floats
    fuel_usd: Quantity = 0.0
    fees_usd: Quantity = 0.0
    joined: Floats | None = None
    billing_usd: Quantity = 0.0

    @property
    def spent_usd(self) -> Floats:
        """Each year's running costs and replacements."""
        return self.running_usd + self.replacement_usd

    @property
    def awaited_kwh(self) -> Floats:
        """Each year's sales that are missing because some customers have yet to join."""
        return self.kwh * (0.0 if self.joined is None else 1 / self.joined - 1)


@dataclass(frozen=True)
class Funding:
    """Where the capital comes from, (sites,), and what it costs each year, (sites, years).

    `grant_paid_usd` is the grant by year, from year 0. A bridge loan advances its later stages,
    which then repay that loan with interest. `reserve_usd` is cash that is raised beside the
    investment, to stand in for the sales to customers who have yet to join.
    """

    grant_paid_usd: Floats
    bridge_usd: Floats
    reserve_usd: Floats
    equity_usd: Floats
    loan_usd: Floats
    dividend_usd: Floats
    loan_payment_usd: Floats

    @property
    def grant_usd(self) -> Floats:
        """The grant in all its stages."""
        return self.grant_paid_usd.sum(axis=-1)


def renewals(
    price_usd: ArrayLike, life_years: ArrayLike, finance: Finance
) -> tuple[Floats, Floats]:
    """Computes an asset's replacements, (sites, years), and its salvage, (sites,), in dollars.

    A purchase between two year ends is shared between them so that its present value is kept.
    With the first purchase, these are therefore worth `price * finance.ownership_factor`.
    """
    if np.ndim(price_usd) and not np.ndim(life_years) and np.any(np.greater(price_usd, 0)):
        # With one life for all, a dollar's renewals are worked out once.
        usd, (each, left) = np.fmax(price_usd, 0.0), renewals(1.0, life_years, finance)
        return usd[..., None] * each, usd * left
    price, life = np.broadcast_arrays(np.asarray(price_usd, float), np.asarray(life_years, float))
    rate, horizon = finance.discount_rate, finance.horizon_years
    prices, lives = price.ravel(), life.ravel()
    bought, left = purchases(lives, finance)
    one_year = annuity_factor(rate, 1)
    paid = np.zeros((len(prices), horizon + 1))
    for count in range(1, int(bought.max(initial=1, where=prices > 0))):
        due = np.flatnonzero((bought > count) & (prices > 0))
        fraction, year = np.modf(count * lives[due])
        late = annuity_factor(rate, fraction) / one_year
        paid[due, year.astype(int)] += prices[due] * (1 - late)
        paid[due, year.astype(int) + 1] += prices[due] * late
    paid[:, 1] += paid[:, 0] / one_year
    salvage = np.where(prices > 0, prices * left, 0.0)
    return paid[:, 1:].reshape(*price.shape, horizon), salvage.reshape(price.shape)


def monthly_payment(loan_usd: ArrayLike, rate: float, years: float) -> Floats:
    """Computes the level payment in dollars on a loan whose yearly `rate` is compounded monthly."""
    months = years * MONTHS_PER_YEAR
    return np.asarray(loan_usd) * recovery_factor(rate / MONTHS_PER_YEAR, months)


def fund(
    costs: Costs, connections: ArrayLike, business: Lending, tariff_per_kwh: ArrayLike = 0.0
) -> Funding:
    """Splits the capital: grants come first, and owners and a lender share the rest.

    The tariff sizes the reserve, so it matters only where customers join over years.
    """
    offered = _offered_grant_usd(costs, connections, business)
    stages, earned = _grant_stages(costs, connections, business)
    advanced = offered * _advance(stages, business)[earned]
    reserve = np.asarray(tariff_per_kwh) * costs.awaited_kwh.sum(axis=-1)
    private = costs.capex_usd + reserve - advanced
    paid = offered[..., None] * stages[earned]
    dividend, loan_payment = _repayments(business, costs.kwh.shape[-1])
    return Funding(
        grant_paid_usd=paid,
        bridge_usd=advanced - paid[..., 0],
        reserve_usd=reserve,
        equity_usd=private * business.equity_share,
        loan_usd=private * (1 - business.equity_share),
        dividend_usd=private[..., None] * dividend,
        loan_payment_usd=private[..., None] * loan_payment,
    )


def lowest_tariff(costs: Costs, connections: ArrayLike, business: Lending) -> Floats:
    """Finds the lowest $/kWh that never runs out of cash: the maximum average cost to period.

    That is the highest ratio, over the years, of all cash paid out so far to all energy sold so
    far. Cash goes to running, replacements, the lender and the owners; savings earn nothing. The
    measure is from a Texas A&M University thesis on DC microgrid mini-utilities.
    """
    stages, earned = _grant_stages(costs, connections, business)
    advanced = _offered_grant_usd(costs, connections, business) * _advance(stages, business)[earned]
    repaid = _repaid_per_dollar(business, costs.kwh.shape[-1])
    paid = np.cumsum(costs.spent_usd - costs.fees_usd, axis=-1)
    paid = paid + (costs.capex_usd - advanced)[..., None] * repaid
    sold = np.cumsum(costs.kwh, axis=-1)
    if costs.joined is not None:  # the reserve stands in for sales, and is repaid as capital is
        sold = sold + costs.awaited_kwh.sum(axis=-1, keepdims=True) * (1 - repaid)
    return np.maximum(np.max(paid / np.where(sold > 0, sold, np.nan), axis=-1), 0.0)


def cash_grant(
    costs: Costs, connections: ArrayLike, tariff_per_kwh: ArrayLike, business: Lending
) -> Floats:
    """Finds the least grant in dollars, in place of any other, that keeps a tariff solvent.

    This is the cash test of `lowest_tariff`, which is stricter than the viability gap.

    It is paid in the same stages, so it bears the bridge loan's interest on its part of the
    investment. Where the tariff cannot even pay for running and replacements, it also covers the
    deepest shortfall.
    """
    tariff = np.asarray(tariff_per_kwh)[..., None]
    reserve = tariff * costs.awaited_kwh.sum(axis=-1, keepdims=True)
    saved = reserve + np.cumsum(tariff * costs.kwh + costs.fees_usd - costs.spent_usd, axis=-1)
    repaid = _repaid_per_dollar(business, saved.shape[-1])
    deepest = saved.min(axis=-1)
    bearable = np.where(deepest < 0, deepest, np.min(saved / repaid, axis=-1))
    at_start = np.maximum(costs.capex_usd + reserve[..., 0] - bearable, 0.0)
    stages, earned = _grant_stages(costs, connections, business)
    advance = _advance(stages, business)
    per_dollar = np.divide(stages.sum(axis=1), advance, np.ones(len(stages)), where=advance > 0)
    return at_start + np.minimum(at_start, costs.capex_usd) * (per_dollar[earned] - 1)


def irr(invested_usd: ArrayLike, yearly_usd: Floats) -> Floats:
    """Finds the internal rate of return: where the yearly amounts are worth what was invested.

    NaN where nothing was invested, or no rate between -50% and 10,000% fits. Where the amounts
    return the investment at all, the rate is positive.
    """
    years = yearly_usd.shape[-1]
    flows = yearly_usd.reshape(-1, years)
    invested = np.broadcast_to(invested_usd, yearly_usd.shape[:-1]).ravel()
    lowest, highest = (
        flows @ discount_factors(r, years) - invested for r in (_LOWEST_IRR, _HIGHEST_IRR)
    )
    gains = flows.sum(axis=1) >= invested
    rows = np.flatnonzero((invested > 0) & np.where(gains, highest < 0, lowest > 0))
    low, high = np.where(gains[rows], 0, _LOWEST_IRR), np.where(gains[rows], _HIGHEST_IRR, 0)
    rates = np.full(len(flows), np.nan)
    rates[rows] = _newton_irr(flows[rows] / invested[rows, None], low, high)
    return rates.reshape(yearly_usd.shape[:-1])


def payback_years(invested_usd: ArrayLike, yearly_usd: Floats) -> Floats:
    """Finds when the undiscounted amounts have repaid the investment for good; NaN if never."""
    invested = np.broadcast_to(invested_usd, yearly_usd.shape[:-1])[..., None]
    owed = np.concatenate([invested, invested - np.cumsum(yearly_usd, axis=-1)], axis=-1)
    owing = owed > 1e-9 * invested
    with np.errstate(divide="ignore", invalid="ignore"):
        repaid_at = np.arange(yearly_usd.shape[-1]) + owed[..., :-1] / yearly_usd
    last = np.max(np.where(owing[..., :-1] & ~owing[..., 1:], repaid_at, 0.0), axis=-1)
    return np.where(owing[..., -1] | np.isnan(owed[..., -1]), np.nan, last)


def _offered_grant_usd(costs: Costs, connections: ArrayLike, business: Lending) -> Floats:
    capex = np.asarray(costs.capex_usd)
    offered = business.grant_per_connection * np.asarray(connections) + business.grant_share * capex
    return np.minimum(offered, capex)


def _grant_stages(costs: Costs, connections: ArrayLike, business: Lending) -> tuple[Floats, Ints]:
    """Tabulates the share of a grant that is paid in each year, and finds each site's row.

    Columns are years, from 0. Row n is for a site whose sales first earn the later stages in year
    n + 1, and the last row for one whose sales never do. A customer's stages count from joining.
    """
    years = costs.kwh.shape[-1]
    joined = np.ones(years) if costs.joined is None else costs.joined
    connected = np.append(joined, 1.0)  # by the start of each year
    first, *later = business.grant_stage_shares
    due = np.convolve(connected, [0.0, *later])[: years + 1]
    due[-1] = sum(later)
    selling = np.arange(years + 1) > np.arange(years + 1)[:, None]
    stages = np.diff(first * connected + selling * due, prepend=0.0)
    if not later:
        return stages, np.zeros(costs.kwh.shape[:-1], dtype=np.intp)
    least_kwh = business.grant_kwh_per_connection * np.asarray(connections)[..., None] * joined
    enough = costs.kwh >= least_kwh
    return stages, np.where(enough.any(axis=-1), enough.argmax(axis=-1), years)


def _advance(stages: Floats, business: Lending) -> Floats:
    """Finds what each row of stages is worth at the start, at the loan's rate."""
    return stages @ np.append(1.0, discount_factors(business.loan_rate, stages.shape[1] - 1))


def _repaid_per_dollar(business: Lending, years: int) -> Floats:
    """Adds up what owners and lender have had by each year, for each dollar that they put in."""
    return np.cumsum(np.add(*_repayments(business, years)))


def _repayments(business: Lending, years: int) -> tuple[Floats, Floats]:
    """Computes each year's dividend and loan payment, for each dollar that no grant covers."""
    term = min(business.loan_years, years)
    months = MONTHS_PER_YEAR * np.clip(term - np.arange(years), 0, 1)
    loan = monthly_payment(1 - business.equity_share, business.loan_rate, term) * months
    dividend = business.equity_share * recovery_factor(business.equity_return, years)
    return np.full(years, dividend), loan


def _newton_irr(flows: Floats, low: Floats, high: Floats) -> Floats:
    """Finds the rate at which each row is worth one dollar, by Newton's method in a bracket."""
    years = np.arange(1.0, flows.shape[1] + 1)
    rates = np.clip(flows.mean(axis=1) - 1 / len(years) / 2, low, high)
    rows = np.arange(len(flows))
    for _ in range(_IRR_STEPS):
        if not len(rows):
            break
        rate = rates[rows]
        worth = flows[rows] * discount_factors(rate[:, None], len(years))
        excess = worth.sum(axis=1) - 1
        low, high = np.where(excess > 0, rate, low), np.where(excess > 0, high, rate)
        with np.errstate(divide="ignore", invalid="ignore"):
            newton = rate + excess * (1 + rate) / (worth @ years)
        rates[rows] = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        moving = np.abs(rates[rows] - rate) > _IRR_TOLERANCE
        rows, low, high = rows[moving], low[moving], high[moving]
    return rates
