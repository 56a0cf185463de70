"""The year in which each project is built, and the access that follows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.choice.tables import Plan
from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, Ints
from lastpole.economics.options import TECHNOLOGIES
from lastpole.programme.rollout import access, interim, pace
from lastpole.programme.rollout.interim import InterimSystems
from lastpole.programme.rollout.pace import YearlyWork
from lastpole.programme.rollout.projects import (
    Projects,
    cheapest_first,
    list_projects,
    side_by_side,
)
from lastpole.programme.tables import BUILD_YEAR, COMMUNITY_YEARS, ROLLOUT
from lastpole.settings.sections.programme import ProgrammeSettings


class Schedule(NamedTuple):
    """The roll-out as tables, and the projects, progress and interim systems behind them."""

    community_years: pd.DataFrame
    line_years: pd.DataFrame
    by_year: pd.DataFrame
    access_targets: pd.DataFrame
    projects: Projects
    progress: YearlyWork
    interim: InterimSystems
    notes: tuple[Notice, ...]


def schedule(
    communities: pd.DataFrame,
    plan: Plan,
    mini_grids: pd.DataFrame,
    settings: ProgrammeSettings,
) -> Schedule:
    """Gives every project a build year. `mini_grids` holds the winners' `rank` and `lot_id`."""
    rollout, base_year = settings.rollout, settings.timeline.base_year
    projects = list_projects(communities, plan)
    lon, lat = communities["lon"].to_numpy(), communities["lat"].to_numpy()
    order = cheapest = cheapest_first(projects, lon, lat)
    if rollout.order != "cheapest_first":
        keys = ["lot_id", "rank"] if rollout.order == "by_lot" else ["rank"]
        in_turn = communities.index.get_indexer(mini_grids[keys].sort_values(keys).index)
        order = side_by_side(projects, cheapest, in_turn)

    people = access.count_people(communities, settings.timeline)
    goals = access.within_reach(access.goals(people, projects, rollout, base_year))
    progress = pace.build(projects, order, goals, rollout)
    targets, missed = access.review(
        people, projects, (order, cheapest), progress, rollout, base_year
    )
    systems = interim.provide(projects, order, progress, rollout)

    interim_year, interim_usd = np.zeros(len(lon), dtype=np.int64), np.full(len(lon), np.nan)
    interim_year[systems.row], interim_usd[systems.row] = systems.year, systems.total_usd
    of_communities = {
        **_year_columns(progress.build_year[: len(lon)], base_year),
        "interim_year": _year_columns(interim_year, base_year)["calendar_year"],
        "interim_usd": interim_usd,
    }
    of_lines = _year_columns(progress.build_year[projects.of_line], base_year)
    return Schedule(
        community_years=COMMUNITY_YEARS.frame(of_communities, communities.index),
        line_years=BUILD_YEAR.frame(of_lines, plan.mv_lines.index),
        by_year=_by_year(people, plan, projects, progress, systems, base_year),
        access_targets=targets,
        projects=projects,
        progress=progress,
        interim=systems,
        notes=(
            *missed,
            *interim.notes(systems, rollout),
            *_notes(projects, progress, settings),
        ),
    )


def _year_columns(years: Ints, base_year: int) -> dict[str, pd.arrays.IntegerArray]:
    return {
        "build_year": pd.arrays.IntegerArray(years, years == 0),
        "calendar_year": pd.arrays.IntegerArray(years + base_year, years == 0),
    }


def _by_year(
    people: access.People,
    plan: Plan,
    projects: Projects,
    progress: YearlyWork,
    systems: InterimSystems,
    base_year: int,
) -> pd.DataFrame:
    count, years = len(people.today), max(progress.years, systems.last_year.max(initial=0))
    progress = progress._replace(years=years)

    def connected(amounts: Floats) -> Floats:
        return progress.by_year(progress.connected * amounts[progress.project])

    def paid_for(amounts: Floats) -> Floats:
        return progress.by_year(progress.paid * amounts[progress.project]).round(6)

    def households(of_kind: Floats) -> Floats:
        return np.rint(connected(projects.connections * of_kind))

    def finished(in_year: Ints, amounts: Floats | None = None) -> Floats:
        return np.append(0, np.bincount(in_year, amounts, years + 1)[1:])

    served, shares = np.zeros(len(projects.needed)), np.zeros((2, years + 1))
    for year in range(years + 1):
        entries = slice(*np.searchsorted(progress.year, [year, year + 1]))
        served[progress.project[entries]] += progress.connected[entries]
        shares[:, year] = access.share_with_supply(people, year, served[:count])
        if len(systems.row):
            either = served[:count].copy()
            either[systems.row] += systems.share * (systems.year <= year)
            shares[1, year] = access.share_with_supply(people, year, np.minimum(either, 1))

    line_km = plan.mv_lines["length_km"].to_numpy()
    columns = {
        "year": np.arange(years + 1),
        "communities": finished(progress.build_year[:count]),
        "new_connections": np.rint(connected(projects.connections)),
        **{
            f"{name}_connections": households(projects.technology == kind)
            for kind, name in enumerate(TECHNOLOGIES)
        },
        "mv_km": finished(progress.build_year[projects.of_line], line_km),
        "capex_usd": paid_for(projects.capex_usd),
        "access_share": shares[0],
        "calendar_year": base_year + np.arange(years + 1),
        "grid_mw": paid_for(projects.added_kw) / 1000,
        "interim_connections": finished(systems.year, systems.households),
        "interim_usd": systems.spent_usd(np.zeros_like(systems.row), 1, years)[0],
        "access_with_interim_share": shares[1],
        "connected_share": np.nan,
        "will_connect_share": np.nan,
    }
    return ROLLOUT.frame(columns)


def _notes(projects: Projects, progress: YearlyWork, settings: ProgrammeSettings) -> list[Notice]:
    notes = []
    rollout, timeline = settings.rollout, settings.timeline
    lacking = projects.needed - np.bincount(
        progress.project, progress.connected, len(projects.needed)
    )
    if (projects.needed & (progress.build_year == 0)).any():
        households, years = projects.connections @ lacking, progress.years
        notes.append(
            notice("programme.not_reached", households, setting="rollout.max_years", years=years)
        )
    last_target = max(rollout.target_shares, default=0)
    if last_target > (counted_to := timeline.target_year or timeline.base_year):
        found = notice(
            "programme.growth_uncounted",
            projects.connections @ projects.needed,
            setting="timeline.target_year",
            year=last_target,
            counted_to=counted_to,
        )
        notes.append(found)
    return notes
