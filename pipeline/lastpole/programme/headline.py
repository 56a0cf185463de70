"""The headline money and access of a result. Every page takes them from here.

All the figures of a Headline have one scope: what the roll-out builds, from `first_year` to
`last_year`. A figure that a result does not hold is NaN.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Protocol

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.economics.options import ON_GRID, TECHNOLOGIES

if TYPE_CHECKING:
    from lastpole.settings.model import Settings

GRID = "grid"
SUPPLY_OF = {name: GRID if name in ON_GRID else name for name in TECHNOLOGIES}
SUPPLIES = tuple(dict.fromkeys(SUPPLY_OF.values()))

_SAME = 1e-6  # relative difference between two sums of the same money


class Tables(Protocol):
    """What is read of a Result."""

    @property
    def settings(self) -> Settings: ...

    def table(self, name: str, columns: Sequence[str] | None = None, /) -> pd.DataFrame: ...


@dataclass(frozen=True)
class Money:
    """The money of some part of the roll-out. The names are those of the `financing` layer.

    The investment is `connect_usd + backup_usd`, and also `capital_grant_usd + private_usd +
    fees_usd`. An amount a year is the mean over the projects' lives, with all of them built.
    `grant_needed_usd` holds the capital grant and the operating subsidy: never add it to them.
    """

    new_connections: float
    joined_households: float
    investment_usd: float
    connect_usd: float
    backup_usd: float
    unfunded_backup_usd: float
    capital_grant_usd: float
    private_usd: float
    fees_usd: float
    running_usd_year: float
    sales_usd_year: float
    operating_subsidy_usd_year: float
    grant_needed_usd: float
    interim_usd: float


@dataclass(frozen=True)
class Headline:
    """What the roll-out builds, whom it reaches, and who pays.

    The years are None if nothing is built. Unless it `is_whole_plan`, the roll-out stops short of
    `plan_investment_usd` and `plan_connections`. No option serves the `unserved_connections`, so
    the plan leaves them out. The shares are of all people, in `last_year`.
    `by_supply` has those of SUPPLIES that are built, and `by_technology` likewise.
    """

    first_year: int | None
    last_year: int | None
    is_whole_plan: bool
    plan_investment_usd: float
    plan_connections: float
    unserved_connections: float
    access_today: float
    reached_share: float
    connected_share: float
    will_connect_share: float
    cost_of_capital: float
    horizon_years: int
    total: Money
    by_supply: dict[str, Money]
    by_technology: dict[str, Money]
    by_region: dict[str | None, Money]


def headline(result: Tables) -> Headline:
    """Adds a result's `financing`, `rollout` and `communities` up to its headline figures."""
    financing, rollout = result.table("financing"), result.table("rollout")
    places = result.table("communities", ["capex_usd", "new_connections"])
    horizon, amounts = result.settings.finance.horizon_years, _amounts(financing)
    region, regions = pd.factorize(financing["region"], sort=True, use_na_sentinel=False)
    working = rollout[(rollout["capex_usd"] > 0) | (rollout["new_connections"] > 0)]
    at_end = working if len(working) else rollout

    def share(years: pd.DataFrame, name: str, row: int) -> float:
        return float(years[name].iloc[row]) if len(years) and name in years else np.nan

    def year(row: int) -> int | None:
        number = working["year"].iloc[row] if len(working) else None
        return None if number is None else result.settings.timeline.base_year + int(number)

    def grouped(key: pd.Series, order: tuple[str, ...]) -> dict[str, Money]:
        parts = {name: np.flatnonzero(key.isin([name])) for name in order}
        return {name: _money(amounts, rows, horizon) for name, rows in parts.items() if len(rows)}

    plan_usd, served = float(places["capex_usd"].sum()), places["capex_usd"].notna()
    return Headline(
        first_year=year(0),
        last_year=year(-1),
        is_whole_plan=bool(rollout["capex_usd"].sum() >= plan_usd * (1 - _SAME)),
        plan_investment_usd=plan_usd,
        plan_connections=float(places["new_connections"][served].sum()),
        unserved_connections=float(places["new_connections"][~served].sum()),
        access_today=share(rollout, "access_share", 0),
        reached_share=share(at_end, "access_share", -1),
        connected_share=share(at_end, "connected_share", -1),
        will_connect_share=share(at_end, "will_connect_share", -1),
        cost_of_capital=result.settings.business.cost_of_capital,
        horizon_years=horizon,
        total=_money(amounts, slice(None), horizon),
        by_supply=grouped(financing["technology"].map(SUPPLY_OF), SUPPLIES),
        by_technology=grouped(financing["technology"], TECHNOLOGIES),
        by_region={
            name if isinstance(name, str) else None: _money(amounts, region == number, horizon)
            for number, name in enumerate(regions)
        },
    )


def _amounts(financing: pd.DataFrame) -> Callable[[str], Floats]:
    """Reads each column once, for many sums. One that the result lacks is NaN."""

    @cache
    def column(name: str) -> Floats:
        values = financing[name] if name in financing else pd.Series(np.nan, financing.index)
        return values.to_numpy(dtype=float, na_value=np.nan)

    return column


def _money(
    amounts: Callable[[str], Floats], rows: Ints | Bools | slice, horizon_years: int
) -> Money:
    """Adds up rows of `financing`. They must cover all years, or the yearly means are too low."""

    def total(name: str) -> float:
        return float(amounts(name)[rows].sum())

    return Money(
        new_connections=total("new_connections"),
        joined_households=total("joined_households"),
        investment_usd=total("investment_usd"),
        connect_usd=total("investment_usd") - total("backup_usd"),
        backup_usd=total("backup_usd"),
        unfunded_backup_usd=total("unfunded_backup_usd"),
        capital_grant_usd=total("capital_grant_usd"),
        private_usd=total("private_usd"),
        fees_usd=total("fees_usd"),
        running_usd_year=total("running_usd") / horizon_years,
        sales_usd_year=(total("revenue_usd") - total("fees_usd")) / horizon_years,
        operating_subsidy_usd_year=total("operating_subsidy_usd") / horizon_years,
        grant_needed_usd=total("grant_needed_usd"),
        interim_usd=total("interim_usd"),
    )
