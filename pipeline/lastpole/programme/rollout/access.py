"""Who has supply in each year, and what it would take to meet an access target that is missed."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, Ints
from lastpole.programme.rollout import pace
from lastpole.programme.rollout.pace import Backlog, Goal, YearlyWork
from lastpole.programme.rollout.projects import Projects
from lastpole.programme.tables import ACCESS_TARGETS
from lastpole.settings.sections.programme import Rollout
from lastpole.settings.sections.timeline import Timeline


class _Wording(NamedTuple):
    """A limit's column in ACCESS_TARGETS, and how a sentence gives an amount of it."""

    column: str
    amount: str


_LIMITS = {
    "budget_per_year": _Wording("budget_per_year_usd", "${:,.12g} a year"),
    "public_budget_per_year": _Wording(
        "public_budget_per_year_usd", "${:,.12g} of public money a year"
    ),
    "max_grid_connections_per_year": _Wording(
        "grid_connections_per_year", "{:,.12g} grid connections a year"
    ),
    "max_grid_mw_per_year": _Wording("grid_mw_per_year", "{:,.12g} MW of new grid load a year"),
}
_TARGETS = "rollout.access_targets"
_RAISES = 1 + 0.01 * (2.0 ** np.arange(16) - 1)  # tried in turn on the mean yearly need


@dataclass(frozen=True)
class People:
    """Each community's people: `today`, `planned` for the target year, and `supplied` today.

    They grow at a steady rate for `growth_years`, and then stay as they are.
    """

    today: Floats
    planned: Floats
    supplied: Floats
    growth_years: int

    def in_year(self, year: int) -> Floats:
        """Counts each community's people at the end of a roll-out year."""
        if year >= self.growth_years:
            return self.planned
        growth = np.divide(self.planned, self.today, np.ones(len(self.today)), where=self.today > 0)
        return self.today * growth ** (year / self.growth_years)

    def waiting(self, year: int) -> Floats:
        """Counts those who lack supply in that year unless their community's project is built."""
        return np.maximum(self.in_year(year) - self.supplied, 0)


def count_people(communities: pd.DataFrame, timeline: Timeline) -> People:
    """Finds who has supply today: from the grid, from a mini-grid or from a home system."""
    today, added = communities["population"].to_numpy(), communities["added_households"]
    new = communities["new_connections"]
    lacking = (new - added) / (communities["households"] - added).clip(lower=1)
    supplied = np.where(new > 0, today * (1 - lacking), np.inf)
    if not timeline.years_of_growth:
        return People(today, today, supplied, 0)
    planned = communities["planned_population"].to_numpy()
    return People(today, planned, supplied, timeline.years_of_growth)


def share_with_supply(people: People, year: int, served: Floats) -> Floats:
    """Finds a year's access, for each row of the shares of the communities that are `served`."""
    everyone = people.in_year(year).sum() or np.nan
    return np.clip(1 - (1 - served) @ people.waiting(year) / everyone, 0, 1)


def goals(people: People, projects: Projects, rollout: Rollout, base_year: int) -> list[Goal]:
    """Turns each access target into people to connect, in the order of the years."""
    found = []
    for calendar_year, share in rollout.target_shares.items():
        year = calendar_year - base_year
        waiting = people.waiting(year)
        gain = np.pad(waiting, (0, len(projects.needed) - len(waiting))) * projects.needed
        found.append(Goal(year, waiting.sum() - (1 - share) * people.in_year(year).sum(), gain))
    return found


def within_reach(asked: list[Goal]) -> list[Goal]:
    """Keeps the goals that take some building, each cut to what the whole plan can bring."""
    return [g._replace(people=min(g.people, g.gain.sum())) for g in asked if g.people > 0]


def review(
    people: People,
    backlog: Backlog,
    cheapest: Ints,
    progress: YearlyWork,
    rollout: Rollout,
    base_year: int,
) -> tuple[pd.DataFrame, list[Notice]]:
    """Lists the ACCESS_TARGETS, with a notice for each that is missed.

    `cheapest` is the order with the cheapest connections first, which may meet one.
    """
    projects = backlog.projects
    asked, rows = goals(people, projects, rollout, base_year), []
    notes = []
    for goal in asked:
        calendar_year, everyone = base_year + goal.year, people.in_year(goal.year).sum()
        target = rollout.target_shares[calendar_year]
        shortfall = progress.shortfall(goal)
        missed = max(round(shortfall), 0)
        reached = target - shortfall / (everyone or np.nan)
        row: dict[str, float | str] = {
            "calendar_year": calendar_year,
            "target_share": target,
            "access_share": min(reached, 1.0),
            "missed_people": missed,
        }
        if missed:
            raised, remedy = _what_it_takes(goal, within_reach(asked), backlog, cheapest, rollout)
            row |= {_LIMITS[name].column: value for name, value in raised.items()}
            row["remedy"] = remedy
            figures: dict[str, Any] = {"target": target, "year": calendar_year, "people": missed}
            homes = missed * projects.connections.sum() / max(goal.gain.sum(), missed)
            if raised:
                limits = [f"rollout.{name} = {most:.12g}" for name, most in raised.items()]
                setting = f"rollout.{next(iter(raised))}"
                found = notice(
                    "programme.target_missed", homes, setting=setting, limits=limits, **figures
                )
            else:
                found = notice("programme.target_beyond_plan", homes, setting=_TARGETS, **figures)
            notes.append(found)
        rows.append(row)
    table = pd.DataFrame(rows, columns=list(ACCESS_TARGETS)).astype({"remedy": object})
    return ACCESS_TARGETS.frame(table), notes


def _what_it_takes(
    goal: Goal,
    steering: list[Goal],
    backlog: Backlog,
    cheapest: Ints,
    rollout: Rollout,
) -> tuple[dict[str, float], str]:
    """Finds limits under which the roll-out meets a goal, by running it, and words the remedy."""
    beyond, sentences = round(goal.people - goal.gain.sum()), []
    goal = goal._replace(people=min(goal.people, goal.gain.sum()))
    steering = [earlier for earlier in steering if earlier.year <= goal.year]
    until_then = rollout.model_copy(update={"max_years": goal.year})

    def meets(changes: dict[str, float] | dict[str, str], work: Backlog = backlog) -> bool:
        return pace.build(work, steering, until_then.model_copy(update=changes)).meets(goal)

    raised: dict[str, float] = {}
    if not meets({}):
        limits = backlog.limits
        free = pace.build(backlog, steering, until_then.model_copy(update=dict.fromkeys(_LIMITS)))
        needs = [free.paid @ limit.peak[free.project] / goal.year for limit in limits]
        for factor in _RAISES:
            raised = {
                limit.setting: _rounded_up(need * factor, limit.setting)
                for limit, need in zip(limits, needs, strict=True)
                if need * factor > getattr(rollout, limit.setting)
            }
            if raised and meets(raised):
                break
        for setting in list(raised)[::-1]:
            if len(raised) > 1 and meets(rest := _without(raised, setting)):
                raised = rest
        needed = " and ".join(
            f"{_LIMITS[name].amount.format(most)} (rollout.{name} = {most:.12g})"
            for name, most in raised.items()
        )
        by_cost = replace(backlog, order=cheapest, contracts=None)
        also = rollout.order != "cheapest_first" and meets({"order": "cheapest_first"}, by_cost)
        other_way = ', or else rollout.order = "cheapest_first"' if also else ""
        aim = "Reaching all who can be served" if beyond > 0 else "Meeting it"
        if backlog.fixed_year.max(initial=0) > goal.year and not (raised and meets(raised)):
            return {}, "Lots are pinned to later years, and no higher limit makes up for them."
        sentences.append(f"{aim} would take {needed}{other_way}.")
    if beyond > 0:
        sentences.append(
            f"The whole plan falls {beyond:,} people short, as no option serves some communities "
            "within the limits set; their reason says which."
        )
    return raised, " ".join(sentences)


def _without(changes: dict[str, float], setting: str) -> dict[str, float]:
    return {name: value for name, value in changes.items() if name != setting}


def _rounded_up(amount: float, setting: str) -> float:
    """Rounds up to three figures, and connections to whole ones."""
    digits = math.floor(math.log10(amount)) - 2
    if setting == "max_grid_connections_per_year":
        digits = max(digits, 0)
    return round(math.ceil(amount / 10**digits) * 10**digits, -digits)
