"""The yearly limits on the roll-out, and how much of each a project takes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.programme.rollout.projects import NONE, Projects
from lastpole.settings.sections.programme import Rollout

_PROJECTS_AT_ONCE = 4_000
_ROUNDING = 1e-12  # of a limit


class Prices(Protocol):
    """The money of the communities at some positions, built `delay` years after the first year.

    It holds their shares of the lines, and is the same for any delay beyond `changing_years`.
    """

    @property
    def changing_years(self) -> int: ...

    def investment_usd(self, rows: Ints, delay: Ints) -> Floats: ...

    def public_usd(self, rows: Ints, delay: Ints) -> Floats:
        """Lists each one's capital grant, and then each year's operating subsidy."""


@dataclass(frozen=True)
class Limit:
    """A setting of `rollout` that caps something in every year, and the projects that it `holds`.

    `uses` takes some projects and the year of building. It gives what each takes in that year and
    the `span` - 1 years after, as (projects, span).
    """

    setting: str
    holds: Bools
    uses: Callable[[Ints, int], Floats]
    span: int = 1

    @cached_property
    def peak(self) -> Floats:
        """The most that each project takes in any one year, if it is built in the first."""
        held, found = np.flatnonzero(self.holds), np.zeros(len(self.holds))
        for part in _in_parts(held):
            found[part] = self.uses(part, 1).max(axis=1)
        return found

    def taken(self, projects: Ints, share: Floats, year: int) -> Floats:
        """Adds up what these shares of some projects take, in each year of the span."""
        parts = _in_parts(np.flatnonzero((share > 0) & self.holds[projects]))
        return sum((share[at] @ self.uses(projects[at], year) for at in parts), np.zeros(self.span))

    def fit(self, queue: Ints, share: Floats, year: int, room: Floats, may_split: Bools) -> Floats:
        """Cuts the shares of a queue off at the first project that does not fit in the `room`.

        That one takes what is left, if it `may_split`.
        """
        share, spare = share.copy(), np.maximum(room, 0)
        slack = _ROUNDING * spare.max()
        held = np.flatnonzero((share > 0) & self.holds[queue])
        for at in _in_parts(held):
            whole = self.uses(queue[at], year)
            used = np.cumsum(share[at, None] * whole, axis=0)
            if not (over := (used > spare + slack).any(axis=1)).any():
                spare = np.maximum(spare - used[-1], 0)
                continue
            first = int(over.argmax())
            spare, needs = spare - (used[first - 1] if first else 0.0), whole[first]
            part = (spare[needs > 0] / needs[needs > 0]).min(initial=1.0)
            share[held[held >= at[first]]] = 0
            share[at[first]] = part * may_split[queue[at[first]]] if part > _ROUNDING else 0
            break
        return share


def list_limits(projects: Projects, prices: Prices, rollout: Rollout, horizon: int) -> list[Limit]:
    """Lists the limits that are set: the caps on the grid, then the two budgets."""
    grid, everything = projects.on_grid & projects.needed, projects.needed

    def investment_usd(some: Ints, year: int) -> Floats:
        return spending_usd(projects, prices, some, np.full(len(some), year))[:, None]

    limits = [
        Limit("max_grid_connections_per_year", grid, lambda at, _: projects.connections[at, None]),
        Limit("max_grid_mw_per_year", grid, lambda at, _: projects.added_kw[at, None] / 1000),
        Limit("budget_per_year", everything, investment_usd),
    ]
    if rollout.public_budget_per_year:
        uses = _public_money(projects, prices, horizon, rollout.last_year)
        limits.append(Limit("public_budget_per_year", everything, uses, 1 + horizon))
    return [limit for limit in limits if getattr(rollout, limit.setting)]


def spending_usd(projects: Projects, prices: Prices, some: Ints, year: Ints) -> Floats:
    """Prices some whole projects, each as built in its year, with the line that ends there."""
    usd, own = projects.line_usd[some], some < projects.communities
    rows = some[own]
    usd[own] += prices.investment_usd(rows, year[own] - 1) - projects.line_share_usd[rows]
    return usd


def _public_money(
    projects: Projects, prices: Prices, horizon: int, last_year: int
) -> Callable[[Ints, int], Floats]:
    """Returns what projects take of a public budget: their grant, then their operating subsidy.

    A line is granted as the communities that share it are, some of which are built in years not yet
    known. So it is counted at the largest grant that they need in any year.
    """

    def granted(rows: Ints, delay: int) -> tuple[Floats, Floats]:
        delays = np.full(len(rows), delay)
        usd, whole_usd = prices.public_usd(rows, delays), prices.investment_usd(rows, delays)
        line_part = projects.line_share_usd[rows] / np.where(whole_usd > 0, whole_usd, np.inf)
        return usd, usd[:, 0] * line_part

    fed = np.flatnonzero(projects.needed[: projects.communities] & (projects.line_share_usd > 0))
    line_grant_usd = np.zeros(projects.communities)
    for part in _in_parts(fed):
        for delay in range(min(prices.changing_years, last_year) + 1):
            line_grant_usd[part] = np.maximum(line_grant_usd[part], granted(part, delay)[1])
    feeder = projects.feeder - NONE
    grant_usd, whole_usd = (
        np.bincount(feeder[: projects.communities], usd, feeder.max(initial=0) + 1)
        for usd in (line_grant_usd, projects.line_share_usd)
    )
    for_line_usd = projects.line_usd * (grant_usd / np.where(whole_usd > 0, whole_usd, 1))[feeder]

    def uses(some: Ints, year: int) -> Floats:
        usd, own = np.zeros((len(some), 1 + horizon)), some < projects.communities
        usd[own], for_share_usd = granted(some[own], year - 1)
        usd[own, 0] -= for_share_usd
        usd[:, 0] += for_line_usd[some]
        return usd

    return uses


def _in_parts(places: Ints) -> list[Ints]:
    return [places[at : at + _PROJECTS_AT_ONCE] for at in range(0, len(places), _PROJECTS_AT_ONCE)]
