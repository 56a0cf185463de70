"""Home systems for the households that would wait too long for their planned supply."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, Ints
from lastpole.programme.rollout.pace import YearlyWork
from lastpole.programme.rollout.projects import Projects
from lastpole.settings.sections.programme import LONGEST_ROLLOUT_YEARS, Rollout


class InterimSystems(NamedTuple):
    """One entry for each community that gets some: its `row`, and the `share` of its households.

    They are bought for `capex_usd` in a roll-out `year`. Renewing them then costs
    `running_usd` a year, up to and including the `last_year`.
    """

    row: Ints
    share: Floats
    households: Floats
    year: Ints
    last_year: Ints
    capex_usd: Floats
    running_usd: Floats

    @property
    def total_usd(self) -> Floats:
        """All that each community's systems cost, undiscounted."""
        return self.capex_usd + self.running_usd * (self.last_year - self.year)

    def spent_usd(self, group: Ints, groups: int, years: int) -> Floats:
        """Adds up the spending by year, from 0, for groups of the entries: (groups, years + 1)."""
        bought, running = np.zeros((groups, years + 1)), np.zeros((groups, years + 2))
        np.add.at(bought, (group, self.year), self.capex_usd)
        np.add.at(running, (group, self.year + 1), self.running_usd)
        np.add.at(running, (group, self.last_year + 1), -self.running_usd)
        return bought + np.cumsum(running, axis=1)[:, :-1].round(6)


def provide(
    projects: Projects, order: Ints, progress: YearlyWork, rollout: Rollout
) -> InterimSystems:
    """Hands them out evenly over the years of the longest wait, from the back of the queue."""
    wait = min(rollout.max_wait_years or 0, LONGEST_ROLLOUT_YEARS)
    in_time = progress.year <= wait
    served = np.bincount(
        progress.project[in_time], progress.connected[in_time], len(projects.needed)
    )
    late = np.rint(projects.connections * (1 - served))
    rows = order[::-1][late[order[::-1]] > 0] if wait else order[:0]
    households, built = late[rows], progress.build_year[rows]
    before = np.cumsum(households) - households
    year = 1 + (wait * before / max(households.sum(), 1)).astype(np.int64)
    capex_usd = households * rollout.interim_usd_per_household
    return InterimSystems(
        row=rows,
        share=households / projects.connections[rows],
        households=households,
        year=year,
        last_year=np.maximum(np.where(built > 0, built, progress.years), year),
        capex_usd=capex_usd,
        running_usd=capex_usd / rollout.interim_life_years,
    )


def notes(systems: InterimSystems, rollout: Rollout) -> list[Notice]:
    """Says how many get them, and what that costs."""
    if not len(systems.row):
        return []
    found = notice(
        "programme.interim",
        systems.households.sum(),
        setting="rollout.max_wait_years",
        years=rollout.max_wait_years,
        usd=systems.total_usd.sum(),
    )
    return [found]
