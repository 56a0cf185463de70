"""How a mini-grid is paid for, and what its customers can pay."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from lastpole.settings.base import Loss, NonNegative, Positive, Section, Share, about
from lastpole.settings.sections.demand import ByTier

Rate = Annotated[float, Field(ge=0, lt=1)]


class Lending(Section):
    """The grant on offer, and the terms of private finance. Rates are real."""

    grant_per_connection: NonNegative = about(
        "Grant on offer for mini-grids", "$ a connection", basic=True
    )
    """Capital grant for each customer who joins, in dollars. All grants stop at the investment."""
    grant_share: Share = about("Further grant", "share")
    """Further capital grant, as a share of the investment."""
    grant_stage_shares: Annotated[tuple[Share, ...], Field(min_length=1)] = about(
        "Stages of the grant", "share"
    )
    """The shares of a grant that are paid on connection, a year later, two years later and so on.
    A bridge loan at `loan_rate` advances whatever is not paid at the start."""
    grant_kwh_per_connection: NonNegative = about(
        "Sales that release the grant", "kWh a connection a year"
    )
    """The stages after the first wait until yearly sales reach this for each connection."""
    equity_share: Share = about("Equity", "share")
    """The owners' share of what the grants leave. A loan covers the rest."""
    equity_return: Rate = about("Return on equity", "share a year")
    """Yearly return at which level dividends repay the owners over the horizon."""
    loan_rate: Rate = about("Interest on loans", "share a year")
    """Yearly interest, compounded and paid monthly."""
    loan_years: Annotated[float, Field(ge=1, le=60)] = about("Term of loans", "years")
    """Term of the loan. One that outlasts the horizon is shortened to it."""

    @model_validator(mode="after")
    def _whole_grant(self) -> Self:
        if abs(sum(self.grant_stage_shares) - 1) > 1e-6:
            raise ValueError(
                f"grant_stage_shares add up to {sum(self.grant_stage_shares):g}, not 1"
            )
        return self

    @property
    def cost_of_capital(self) -> float:
        """Weighs the owners' return and the loan's rate by their shares: the real WACC."""
        return self.equity_share * self.equity_return + (1 - self.equity_share) * self.loan_rate


class Business(Lending):
    """Funding, the mini-grids' tariff, and what households can pay. Rates are real."""

    tariff_per_kwh: Positive | None = about("Mini-grid tariff", "$/kWh", basic=True, default=None)
    """If unset, the viability gap assumes what households can pay, and cash flow, IRR and payback
    each site's lowest tariff."""
    tier_ability_to_pay_per_month: ByTier = about("Ability to pay by tier", "$ a month")
    """What a household at each of tiers 1 to 5 can spend on electricity, in dollars a month."""
    ability_to_pay_per_month: Positive | None = about("Ability to pay", "$ a month", default=None)
    """If set, what every household can spend in a month, whatever its tier."""


class Uptake(Section):
    """How many customers join, and when, whatever the supply. It never changes the technology."""

    joining_share_per_year: Annotated[float, Field(ge=0.2, le=1)] = about(
        "Pace of joining", "share a year"
    )
    """Of those who will join and have not yet, the share that does at the start of each year."""
    fee_share: Share = about("Joining fee", "share")
    """The joining fee, as a share of what one more household costs: its drop, connection, meter
    and part of any power electronics. A home system counts as a connection. At 0 everyone joins."""
    saving_months: Positive = about("Saving for the fee", "months")
    """A household joins if the fee is at most what it can pay for electricity in so many months."""
    ability_spread: Positive = about("Spread of ability to pay")
    """How unequal households are: the standard deviation of the logarithm of ability to pay."""


class Collection(Section):
    """Energy that is delivered and never paid for."""

    theft_share: Loss = about("Theft", "share")
    """Share of a mini-grid's energy that bypasses the meters, where no node limits the power."""
    unpaid_share: Loss = about("Unpaid bills", "share")
    """Share of the bills that is never paid, whatever the technology."""


class Currency(Section):
    """The local money, in which tariffs and bills are also given."""

    code: Annotated[str, Field(min_length=1, max_length=12)] | None = about(
        "Local currency", basic=True, default=None
    )
    """Its name on the pages, such as `NGN`."""
    per_usd: Positive | None = about("Exchange rate", "for one dollar", basic=True, default=None)
    """How much of it a dollar buys. If unset, the local columns are NULL."""

    @model_validator(mode="after")
    def _has_rate(self) -> Self:
        if self.code and self.per_usd is None:
            raise ValueError("a code needs a rate, so set currency.per_usd too")
        return self


class Financing(Section):
    """Tariffs, and what the programme pays for. A mini-grid's tariff is `business.tariff_per_kwh`.

    Where a tariff is unset, each community pays what its households can, up to its own cost.
    """

    grid_tariff_per_kwh: NonNegative | None = about(
        "Grid tariff", "$/kWh", basic=True, default=None
    )
    """What grid customers pay, in dollars."""
    home_system_tariff_per_kwh: NonNegative | None = about(
        "Home system tariff", "$/kWh", basic=True, default=None
    )
    """What a home system's user pays, as rent or instalments, in dollars for each kWh."""
    lifeline_per_kwh: NonNegative | None = about("Lifeline tariff", "$/kWh", default=None)
    """If set, what a household on the grid pays for the first units of each month, in dollars."""
    lifeline_kwh_per_month: Positive = about("Lifeline block", "kWh a month")
    """How many units that price covers."""
    fund_backups: bool = about("The programme buys backups for a poor grid", basic=True)
    """If not, grid customers get only the grid's own hours. The choice of technology counts the
    backups either way, so that it compares equal service."""
    fund_fees: bool = about("The programme pays the joining fee")
    """If so, joining is free, and every household that is reached joins in time."""

    @model_validator(mode="after")
    def _lifeline_has_a_tariff(self) -> Self:
        if self.lifeline_per_kwh is not None and self.grid_tariff_per_kwh is None:
            raise ValueError("a lifeline needs a tariff beyond it, so set grid_tariff_per_kwh too")
        return self
