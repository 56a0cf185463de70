"""Takes the projects in turn, as fast as the goals ask and the limits allow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.programme.rollout.projects import Projects
from lastpole.settings.sections.programme import LONGEST_ROLLOUT_YEARS, Rollout

_TOLERANCE = 1e-3  # of a dollar, a household, a person or a kW


class Goal(NamedTuple):
    """By the end of a roll-out `year`, so many more `people` have supply.

    `gain` is the people of that year whom each project brings supply.
    """

    year: int
    people: float
    gain: Floats


class YearlyWork(NamedTuple):
    """One entry for each year in which a project is worked on, with the shares of it done then.

    `paid` is the share of its cost, and `connected` that of its households. `build_year` is by
    project instead, and 0 for one that is never finished. The roll-out lasts so many `years`.
    """

    project: Ints
    year: Ints
    paid: Floats
    connected: Floats
    build_year: Ints
    years: int

    def by_year(self, amounts: Floats) -> Floats:
        """Adds up an amount of each entry by year, from year 0."""
        return np.bincount(self.year, amounts, self.years + 1).astype(float)

    def shortfall(self, goal: Goal) -> float:
        """Counts the goal's people who lack supply in its year; below 0 if it is passed."""
        gained = (self.connected * goal.gain[self.project])[self.year <= goal.year].sum()
        return float(goal.people - gained)

    def meets(self, goal: Goal) -> bool:
        """Tells whether the goal's people have supply in time."""
        return self.shortfall(goal) <= _TOLERANCE


class YearlyLimit(NamedTuple):
    """The `most` of something in a year, what each project `uses`, and which it `holds` back."""

    setting: str
    most: float
    uses: Floats
    holds: Bools


def yearly_limits(projects: Projects, rollout: Rollout) -> list[YearlyLimit]:
    """Lists the limits that are set: the caps on the grid, then the budget."""
    grid, everything = projects.on_grid, np.ones(len(projects.needed), dtype=bool)
    possible = {
        "max_grid_connections_per_year": (projects.connections * grid, grid),
        "max_grid_mw_per_year": (projects.added_kw / 1000, grid),
        "budget_per_year": (projects.capex_usd, everything),
    }
    return [
        YearlyLimit(setting, most, *effect)
        for setting, effect in possible.items()
        if (most := getattr(rollout, setting))
    ]


def build(projects: Projects, order: Ints, goals: Sequence[Goal], rollout: Rollout) -> YearlyWork:
    """Builds at a steady pace, or at full speed up to a goal that a limit would make it miss."""
    progress = _build(projects, order, goals, rollout, rush_years=0)
    for goal in goals:
        if not progress.meets(goal) and yearly_limits(projects, rollout):
            progress = _build(projects, order, goals, rollout, rush_years=goal.year)
    return progress


def _build(
    projects: Projects, order: Ints, goals: Sequence[Goal], rollout: Rollout, rush_years: int
) -> YearlyWork:
    """Works through the queue, year by year.

    Under a cap, a grid project that takes several years connects its households as it goes. Any
    other connects them when it is finished.
    """
    limits = yearly_limits(projects, rollout)
    capped = bool(rollout.max_grid_connections_per_year or rollout.max_grid_mw_per_year)
    gradual = projects.on_grid & capped
    left, connected = np.ones(len(gradual)), np.zeros(len(gradual))
    build_year = np.zeros(len(gradual), dtype=np.int64)
    entries = [(order[:0], order[:0], left[:0], left[:0])]
    steered = limits or goals or rollout.connections_per_year
    queue, year = order, 0
    last_year = rollout.last_year if steered else min(rollout.years, LONGEST_ROLLOUT_YEARS)
    while len(queue) and year < last_year:
        year += 1
        share = left[queue]
        for limit in limits:
            _cut_to(limit, queue, share, split=rollout.split_projects)
        if year > rush_years:
            share[_wanted(projects, queue, share, connected, year, goals, rollout) :] = 0

        worked, share = queue[share > 0], share[share > 0]
        left[worked] -= share
        finished = left[worked] <= 0
        households = np.maximum(projects.connections[worked], 1)
        so_far = np.floor((1 - left[worked]) * households + _TOLERANCE) / households
        so_far = np.where(finished, 1.0, so_far * gradual[worked])
        entries.append((worked, np.full(len(worked), year), share, so_far - connected[worked]))
        connected[worked], build_year[worked[finished]] = so_far, year
        queue = queue[build_year[queue] == 0]
    project, in_year, paid, newly = (np.concatenate(part) for part in zip(*entries, strict=True))
    return YearlyWork(project, in_year, paid, newly, build_year, year)


def _cut_to(limit: YearlyLimit, queue: Ints, share: Floats, *, split: bool) -> None:
    """Stops at the first project that does not fit in the year, by setting shares to 0.

    It takes all that is left if projects may be `split`, or if it would not fit in any year.
    """
    used = np.cumsum(share * limit.uses[queue])
    first = int(np.searchsorted(used, limit.most + min(_TOLERANCE, limit.most * 1e-9), "right"))
    if first < len(queue):
        whole, spare = limit.uses[queue[first]], limit.most - (used[first - 1] if first else 0.0)
        share[first:][limit.holds[queue[first:]]] = 0
        share[first] = max(spare, 0) / whole if split or whole > limit.most else 0


def _wanted(
    projects: Projects,
    queue: Ints,
    share: Floats,
    connected: Floats,
    year: int,
    goals: Sequence[Goal],
    rollout: Rollout,
) -> int:
    """Counts the projects, from the head of the queue, that keep this year on course."""
    everyone = float(projects.connections @ projects.needed)
    so_far = float(projects.connections @ connected)

    def reaching(more: float, each: Floats) -> int:
        brought = np.where(share > 0, np.minimum(share, 1 - connected[queue]) * each[queue], 0)
        return int(np.searchsorted(np.cumsum(brought) - brought, more - _TOLERANCE))

    def connecting(households: float) -> int:
        # Projects with no household, such as a school alone, go with the last that have some.
        to_the_end = households > everyone - so_far - 0.5
        return len(queue) if to_the_end else reaching(households, projects.connections)

    paced = rollout.connections_per_year
    wanted = connecting(year * paced - so_far) if paced else 0
    if goal := next((goal for goal in goals if goal.year >= year), None):
        if year == goal.year and goal.people >= goal.gain @ projects.needed - _TOLERANCE:
            return len(queue)
        missing = goal.people - float(goal.gain @ connected)
        return max(wanted, reaching(missing / (goal.year - year + 1), goal.gain))
    if paced:
        return wanted
    if rollout.budget_per_year:
        return len(queue)
    if goals:  # past the last target, the pace so far is kept
        return connecting(max(so_far / (year - 1), everyone / rollout.years))
    return connecting((everyone - so_far) / max(rollout.years - year + 1, 1))
