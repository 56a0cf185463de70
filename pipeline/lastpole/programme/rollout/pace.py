"""Takes the projects in turn, as fast as the goals ask and the limits allow."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.programme.rollout.limits import Limit
from lastpole.programme.rollout.projects import NONE, Projects
from lastpole.settings.sections.programme import LONGEST_ROLLOUT_YEARS, Rollout

_TOLERANCE = 1e-3  # of a dollar, a household, a person or a kW

# The share of a year's limit that goes to places too large for any one year, while others wait.
_FOR_LARGE_PLACES = 0.5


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


class Contracts(NamedTuple):
    """Each project's `lot`, and the `years` within which a lot that is begun is finished."""

    lot: Ints
    years: int


@dataclass(frozen=True)
class Backlog:
    """All that is to be built, in its `order`, and the limits that are set.

    A project with a `fixed_year` above 0 is built in that year, whatever the order and the limits.
    """

    projects: Projects
    order: Ints
    limits: list[Limit]
    fixed_year: Ints
    contracts: Contracts | None = None

    @cached_property
    def earliest_year(self) -> Ints:
        """The year before which a fixed project keeps each one waiting for its line."""
        fixed = self.fixed_year
        return self.projects.passed_down(fixed) if fixed.any() else fixed

    @cached_property
    def place_in_lot(self) -> Floats:
        """The share of its lot's households that comes before each project, from 0 to below 1."""
        found = np.zeros(len(self.fixed_year))
        if self.contracts:
            # A line to a junction has no household, and still takes its turn.
            weight = pd.Series(self.projects.connections[self.order] + _TOLERANCE)
            by_lot = weight.groupby(self.contracts.lot[self.order])
            found[self.order] = (by_lot.cumsum() - weight) / by_lot.transform("sum")
        return found


def build(backlog: Backlog, goals: Sequence[Goal], rollout: Rollout) -> YearlyWork:
    """Builds at a steady pace, or at full speed up to a goal that a limit would make it miss."""
    progress = _build(backlog, goals, rollout, rush_years=0)
    for goal in goals:
        if not progress.meets(goal) and backlog.limits:
            progress = _build(backlog, goals, rollout, rush_years=goal.year)
    return progress


def _build(
    backlog: Backlog, goals: Sequence[Goal], rollout: Rollout, rush_years: int
) -> YearlyWork:
    """Works through the queue, year by year. Households are connected as the money is spent."""
    projects, order, fixed_year = backlog.projects, backlog.order, backlog.fixed_year
    limits = [limit for limit in backlog.limits if getattr(rollout, limit.setting)]
    steered = limits or goals or rollout.connections_per_year
    last_year = rollout.last_year if steered else min(rollout.years, LONGEST_ROLLOUT_YEARS)
    last_fixed = int(fixed_year.max(initial=0))
    last_year = last_year if steered else max(last_year, last_fixed)
    room = [room_left(backlog, limit, rollout, max(last_year, last_fixed)) for limit in limits]
    begun = np.full(backlog.contracts.lot.max(initial=0) + 1 if backlog.contracts else 0, np.inf)

    left, connected = np.ones(len(fixed_year)), np.zeros(len(fixed_year))
    build_year = np.zeros(len(fixed_year), dtype=np.int64)
    entries = [(order[:0], order[:0], left[:0], left[:0])]
    queue, year = order[fixed_year[order] == 0], 0
    while (len(queue) and year < last_year) or year < last_fixed:
        year += 1
        due = order[fixed_year[order] == year]
        share = left[queue] * (backlog.earliest_year[queue] <= year) * (year <= last_year)
        for limit, spare in zip(limits, room, strict=True):
            ahead = spare[year : year + limit.span]
            if limit.setting == "max_grid_connections_per_year":
                ahead = ahead - _carried_over(projects, limit, queue, 1 - left - connected)
            share = _within(limit, projects, queue, share, year, ahead, rollout)
        if year > rush_years:
            wanted = _wanted(projects, queue, share, due, connected, year, goals, rollout)
            share *= _with_open_lots(backlog, queue, share, wanted, begun, year)
        for limit, spare in zip(limits, room, strict=True):
            spare[year : year + limit.span] -= limit.taken(queue, share, year)

        worked, share = np.append(due, queue[share > 0]), np.append(left[due], share[share > 0])
        left[worked] -= share
        finished = left[worked] <= 0
        households = np.maximum(projects.connections[worked], 1)
        so_far = np.floor((1 - left[worked]) * households + _TOLERANCE) / households
        so_far = np.where(finished, 1.0, so_far)
        entries.append((worked, np.full(len(worked), year), share, so_far - connected[worked]))
        connected[worked], build_year[worked[finished]] = so_far, year
        queue = queue[build_year[queue] == 0]
    project, in_year, paid, newly = (np.concatenate(part) for part in zip(*entries, strict=True))
    return YearlyWork(project, in_year, paid, newly, build_year, year)


def room_left(backlog: Backlog, limit: Limit, rollout: Rollout, last_year: int) -> Floats:
    """Finds what the projects with a fixed year leave of a limit, in each year from 0."""
    room = np.full(last_year + 1 + limit.span, float(getattr(rollout, limit.setting)))
    for year in np.unique(backlog.fixed_year[backlog.fixed_year > 0]):
        due = np.flatnonzero(backlog.fixed_year == year)
        room[year : year + limit.span] -= limit.taken(due, np.ones(len(due)), year)
    return room


def _carried_over(projects: Projects, limit: Limit, queue: Ints, unconnected: Floats) -> float:
    """Counts the room for households that were partly paid for, and are connected whole this year.

    Together, those parts need none until they come to nearly one household.
    """
    parts = float((unconnected * projects.connections * limit.holds)[queue].sum())
    return max(parts - (1 - 10 * _TOLERANCE), 0.0)


def _within(
    limit: Limit,
    projects: Projects,
    queue: Ints,
    share: Floats,
    year: int,
    room: Floats,
    rollout: Rollout,
) -> Floats:
    """Cuts the queue's shares to what a limit has room for.

    Places that fit in no one year are built beside the others: together they take at most half,
    and whatever the others leave. Their feeders go with them, so that lines keep their order.
    """
    most = getattr(rollout, limit.setting)
    large = limit.peak > most
    may_split = large | rollout.split_projects
    feeder = projects.feeder[queue]
    apart = large[queue] | np.isin(feeder, feeder[large[queue] & (feeder != NONE)])
    if rollout.order == "cheapest_first" or not apart.any():
        return limit.fit(queue, share, year, room, may_split)
    half = _FOR_LARGE_PLACES * room
    half = np.ceil(half) if isinstance(most, int) else half  # households are whole
    theirs = limit.fit(queue, share * apart, year, half, may_split)
    others = limit.fit(queue, np.where(apart, theirs, share), year, room, may_split) * ~apart
    rest = room - limit.taken(queue, others, year)
    return others + limit.fit(queue, share * apart, year, rest, may_split)


def _with_open_lots(
    backlog: Backlog, queue: Ints, share: Floats, wanted: int, begun: Floats, year: int
) -> Bools:
    """Marks the first `wanted` projects, and those that keep each lot begun on its schedule.

    `begun` is each lot's first year, and is filled in here.
    """
    kept = np.arange(len(queue)) < wanted
    if backlog.contracts is None:
        return kept
    lot = backlog.contracts.lot[queue]
    np.minimum.at(begun, lot[kept & (share > 0)], year)
    return kept | (backlog.place_in_lot[queue] < (year + 1 - begun[lot]) / backlog.contracts.years)


def _wanted(
    projects: Projects,
    queue: Ints,
    share: Floats,
    due: Ints,
    connected: Floats,
    year: int,
    goals: Sequence[Goal],
    rollout: Rollout,
) -> int:
    """Counts the projects, from the head of the queue, that keep this year on course.

    The projects that are `due` in it count toward the pace.
    """
    everyone = float(projects.connections @ projects.needed)
    so_far = float(projects.connections @ connected)

    def reaching(more: float, each: Floats) -> int:
        brought = np.where(share > 0, np.minimum(share, 1 - connected[queue]) * each[queue], 0)
        more -= each[due].sum()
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
    if rollout.budget_per_year or rollout.public_budget_per_year:
        return len(queue)
    if goals:  # past the last target, the pace so far is kept
        return connecting(max(so_far / (year - 1), everyone / rollout.years))
    return connecting((everyone - so_far) / max(rollout.years - year + 1, 1))
