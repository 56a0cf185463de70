"""The year in which each project is built."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Ints
from lastpole.programme.rollout import access, interim, pace
from lastpole.programme.rollout.interim import InterimSystems
from lastpole.programme.rollout.limits import Prices, list_limits, spending_usd
from lastpole.programme.rollout.pace import Backlog, Contracts, YearlyWork
from lastpole.programme.rollout.projects import NONE, Projects, by_lot, cheapest_first, side_by_side
from lastpole.programme.tables import BUILD_YEAR, COMMUNITY_YEARS
from lastpole.settings.sections.programme import LONGEST_ROLLOUT_YEARS, ProgrammeSettings, Rollout


class PinEffects(NamedTuple):
    """The households that pinned years put `later` and `earlier`, and the investment they add."""

    later: float = 0.0
    earlier: float = 0.0
    usd: float = 0.0


class Schedule(NamedTuple):
    """The roll-out: its projects, their progress, the interim systems, and the people reached."""

    projects: Projects
    progress: YearlyWork
    interim: InterimSystems
    people: access.People
    access_targets: pd.DataFrame
    pin_effects: PinEffects
    notes: tuple[Notice, ...]

    @property
    def years(self) -> int:
        """The last year in which anything is built, or an interim system is kept."""
        return int(max(self.progress.years, self.interim.last_year.max(initial=0)))

    @property
    def line_year(self) -> Ints:
        """The year of each MV line, which is never after that of anything it feeds."""
        return self.projects.passed_up(self.progress.build_year)[self.projects.of_line]

    def community_years(self, index: pd.Index, base_year: int) -> pd.DataFrame:
        """Builds the COMMUNITY_YEARS."""
        systems, count = self.interim, len(index)
        interim_year, interim_usd = np.zeros(count, dtype=np.int64), np.full(count, np.nan)
        interim_year[systems.row], interim_usd[systems.row] = systems.year, systems.total_usd
        columns = {
            **_year_columns(self.progress.build_year[:count], base_year),
            "interim_year": _year_columns(interim_year, base_year)["calendar_year"],
            "interim_usd": interim_usd,
        }
        return COMMUNITY_YEARS.frame(columns, index)

    def first_years(self, base_year: int) -> pd.arrays.IntegerArray:
        """Finds the calendar year in which each community's supply starts.

        That is its build year, but for a place that is connected bit by bit over more than two.
        """
        progress, count = self.progress, self.projects.communities
        begun = np.zeros(len(progress.build_year), dtype=np.int64)
        worked, first_entry = np.unique(progress.project, return_index=True)
        begun[worked] = progress.year[first_entry]
        first = np.where(progress.build_year == begun + 1, progress.build_year, begun)
        return _year_columns(first[:count], base_year)["calendar_year"]

    def line_years(self, index: pd.Index, base_year: int) -> pd.DataFrame:
        """Builds the BUILD_YEAR of the MV lines."""
        return BUILD_YEAR.frame(_year_columns(self.line_year, base_year), index)


def schedule(
    communities: pd.DataFrame,
    projects: Projects,
    prices: Prices,
    lot_id: Ints,
    mini_grids_by_rank: Ints,
    settings: ProgrammeSettings,
) -> Schedule:
    """Gives every project a build year. `lot_id` is each community's; the ranked are positions."""
    rollout, base_year = settings.rollout, settings.timeline.base_year
    lon, lat = communities["lon"].to_numpy(), communities["lat"].to_numpy()
    order = cheapest = cheapest_first(projects, lon, lat)
    contracts = None
    if rollout.order == "side_by_side":
        order = side_by_side(projects, cheapest, mini_grids_by_rank)
    elif rollout.order == "by_lot":
        lot = _lot_of_projects(projects, lot_id)
        in_turn = cheapest.copy()
        in_turn[np.isin(cheapest, mini_grids_by_rank)] = mini_grids_by_rank
        order = by_lot(projects, in_turn, lot)
        contracts = (
            None if rollout.connections_per_year else Contracts(lot, settings.lots.max_years)
        )
    limits = list_limits(projects, prices, rollout, settings.finance.horizon_years)
    fixed_year, pin_notes = _fixed_years(communities, projects, base_year)
    backlog = Backlog(projects, order, limits, fixed_year, contracts)

    people = access.count_people(communities, settings.timeline)
    goals = access.within_reach(access.goals(people, projects, rollout, base_year))
    progress = pace.build(backlog, goals, rollout)
    targets, missed = access.review(people, backlog, cheapest, progress, rollout, base_year)
    systems = interim.provide(projects, order, progress, rollout)
    effects = PinEffects()
    if fixed_year.any():
        free = pace.build(replace(backlog, fixed_year=0 * fixed_year), goals, rollout)
        effects = _what_pins_move(projects, prices, progress, free)
        pin_notes += _limits_broken(backlog, rollout, base_year)
    notes = (*missed, *interim.notes(systems, rollout), *_notes(backlog, progress, settings))
    return Schedule(projects, progress, systems, people, targets, effects, (*notes, *pin_notes))


def _year_columns(years: Ints, base_year: int) -> dict[str, pd.arrays.IntegerArray]:
    return {
        "build_year": pd.arrays.IntegerArray(years, years == 0),
        "calendar_year": pd.arrays.IntegerArray(years + base_year, years == 0),
    }


def _lot_of_projects(projects: Projects, lot_id: Ints) -> Ints:
    """Numbers the lots from 0. A feeder that pins have put in several is built with the first."""
    lot = np.pad(lot_id, (0, len(projects.needed) - len(lot_id)))
    fed = projects.feeder != NONE
    first = pd.Series(lot).where(lot > 0)[fed].groupby(projects.feeder[fed]).transform("min")
    lot[fed] = first.fillna(0)
    return np.unique(lot, return_inverse=True)[1]


def _fixed_years(
    communities: pd.DataFrame, projects: Projects, base_year: int
) -> tuple[Ints, list[Notice]]:
    """Fixes the roll-out year of each pinned community, and of the lines that it needs by then."""
    asked = communities["pinned_year"].to_numpy(dtype=float, na_value=np.nan) - base_year
    asked[~projects.needed[: len(asked)]] = np.nan
    possible = np.clip(asked, 1, LONGEST_ROLLOUT_YEARS)
    year = np.zeros(len(projects.needed), dtype=np.int64)
    year[: len(asked)] = np.nan_to_num(possible)
    notes = []
    if len(moved := np.flatnonzero(np.abs(asked - possible) > 0)):
        found = notice(
            "programme.pinned_year_impossible",
            projects.connections[moved].sum(),
            file="corrections",
            sites=len(moved),
            first_year=base_year + 1,
        )
        notes.append(found)
    needed_by = projects.passed_up(year)
    if len(late := np.flatnonzero(needed_by < year)):
        homes = projects.connections[late].sum()
        notes.append(notice("programme.pins_clash", homes, file="corrections", sites=len(late)))
    return np.where(year > 0, year, needed_by), notes


def _what_pins_move(
    projects: Projects, prices: Prices, pinned: YearlyWork, free: YearlyWork
) -> PinEffects:
    """Sets the roll-out against the one with no pinned year, for the projects that both finish."""
    both = (pinned.build_year > 0) & (free.build_year > 0)
    shift = (pinned.build_year - free.build_year) * both

    def spent_usd(work: YearlyWork) -> float:
        usd = spending_usd(projects, prices, work.project, work.year)
        return float((work.paid * usd)[both[work.project]].sum())

    return PinEffects(
        later=float(projects.connections @ (shift > 0)),
        earlier=float(projects.connections @ (shift < 0)),
        usd=round(spent_usd(pinned) - spent_usd(free)),
    )


def _limits_broken(backlog: Backlog, rollout: Rollout, base_year: int) -> list[Notice]:
    """Warns of each limit that the pinned projects alone go beyond."""
    notes, last_year = [], int(backlog.fixed_year.max())
    for limit in backlog.limits:
        left = pace.room_left(backlog, limit, rollout, last_year)
        if len(over := np.flatnonzero(left < -1e-6 * getattr(rollout, limit.setting))):
            homes = backlog.projects.connections @ np.isin(backlog.fixed_year, over)
            setting, years = f"rollout.{limit.setting}", over + base_year
            notes.append(notice("programme.pins_over_limit", homes, setting=setting, years=years))
    return notes


def _notes(backlog: Backlog, progress: YearlyWork, settings: ProgrammeSettings) -> list[Notice]:
    projects, rollout, timeline, notes = backlog.projects, settings.rollout, settings.timeline, []
    count, everyone = len(projects.needed), projects.connections @ projects.needed
    lacking = projects.needed - np.bincount(progress.project, progress.connected, count)
    if (projects.needed & (progress.build_year == 0)).any():
        households, years = projects.connections @ lacking, progress.years
        notes.append(
            notice("programme.not_reached", households, setting="rollout.max_years", years=years)
        )
    last_target = max(rollout.target_shares, default=0)
    if last_target > (counted_to := timeline.target_year or timeline.base_year):
        found = notice(
            "programme.growth_uncounted",
            everyone,
            setting="timeline.target_year",
            year=last_target,
            counted_to=counted_to,
        )
        notes.append(found)
    if backlog.contracts:
        notes += _about_contracts(backlog, backlog.contracts, progress, rollout)
    return notes


def _about_contracts(
    backlog: Backlog, contracts: Contracts, progress: YearlyWork, rollout: Rollout
) -> list[Notice]:
    """Says where the limits draw lots out, or whole lots make the roll-out shorter than asked."""
    years = pd.Series(progress.year).groupby(contracts.lot[progress.project])
    span = years.max() - years.min() + 1
    if len(long := span.index[span > contracts.years]):
        homes = backlog.projects.connections @ np.isin(contracts.lot, long)
        figures = {"lots": len(long), "years": contracts.years, "longest": span.max()}
        return [notice("programme.long_lots", homes, setting="lots.max_connections", **figures)]
    if (
        len(span)
        and progress.years < rollout.years
        and not (backlog.limits or rollout.access_targets)
    ):
        figures = {"years": progress.years, "asked": rollout.years, "each": contracts.years}
        return [notice("programme.short_rollout", setting="lots.max_connections", **figures)]
    return []
