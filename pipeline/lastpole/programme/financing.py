"""The programme's money by year, region and technology."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from lastpole.choice.tables import Plan
from lastpole.common.schema import Floats, Ints
from lastpole.demand.tables import Load
from lastpole.economics import finance, grid_supply
from lastpole.economics.cashflow import MONTHS_PER_YEAR
from lastpole.economics.options import GRID_EXTENSION, TECHNOLOGIES
from lastpole.programme import customers
from lastpole.programme.business_case import Trading
from lastpole.programme.rollout.schedule import Schedule
from lastpole.programme.tables import FINANCING
from lastpole.settings.sections.programme import ProgrammeSettings


class _Levelled(NamedTuple):
    """The money of each community that takes the grid or home systems; 0 for the others.

    `level_usd` is the same in each year. `energy_usd` and `revenue_usd` are those of the first
    year, and grow with the load.
    """

    level_usd: Floats
    energy_usd: Floats
    revenue_usd: Floats
    grant_needed_usd: Floats


def tabulate(
    communities: pd.DataFrame,
    load: Load,
    plan: Plan,
    stand_alone: pd.DataFrame,
    mini_grids: tuple[Ints, Trading],
    schedule: Schedule,
    settings: ProgrammeSettings,
) -> pd.DataFrame:
    """Adds up the FINANCING. A project runs for the horizon, from the year after it is built.

    `stand_alone` is that option's COST, and `mini_grids` the winners' positions and their trading.
    """
    projects, progress, count = schedule.projects, schedule.progress, len(communities)
    region, regions = pd.factorize(communities["region"], sort=True, use_na_sentinel=False)
    group = region * len(TECHNOLOGIES) + projects.technology[:count]
    groups, horizon = len(regions) * len(TECHNOLOGIES), settings.finance.horizon_years
    built_years = len(schedule.by_year)
    years = built_years + horizon

    own = progress.project < count
    rows = progress.project[own]
    cells, shape = group[rows] * built_years + progress.year[own], (groups * built_years, count)
    connected = csr_array((progress.connected[own], (cells, rows)), shape)
    paid = csr_array((progress.paid[own], (cells, rows)), shape)

    def when_built(by_cell: Floats) -> Floats:
        return np.pad(by_cell.reshape(groups, built_years), ((0, 0), (0, horizon)))

    def thereafter(by_cell_and_age: Floats) -> Floats:
        streams = by_cell_and_age.reshape(groups, built_years, horizon)
        table = np.zeros((groups, years))
        for year in range(built_years):
            table[:, year + 1 : year + 1 + horizon] += streams[:, year]
        return table

    others = _level(communities, load, plan, stand_alone, schedule, settings)
    winners, trading = mini_grids
    opened = connected[:, winners]
    investment = when_built(paid @ projects.own_usd[:count])
    lines = _line_spending(plan, region, len(regions), schedule, years)
    investment[TECHNOLOGIES.index(GRID_EXTENSION) :: len(TECHNOLOGIES)] += lines
    running = thereafter(
        (connected @ others.level_usd)[:, None]
        + np.outer(connected @ others.energy_usd, load.growth)
        + opened @ trading.running_usd
    )
    revenue = thereafter(
        np.outer(connected @ others.revenue_usd, load.growth) + opened @ trading.revenue_usd
    )
    interim = schedule.interim.spent_usd(group[schedule.interim.row], groups, years - 1)
    gap = investment + running + interim - revenue
    amounts = {
        "new_connections": np.rint(when_built(connected @ projects.connections[:count])),
        "investment_usd": investment,
        "running_usd": running,
        "interim_usd": interim,
        "revenue_usd": revenue,
        "subsidy_usd": np.maximum(gap, 0),
        "surplus_usd": np.maximum(-gap, 0),
        "grant_needed_usd": when_built(
            connected @ others.grant_needed_usd + opened @ trading.grant_needed_usd
        ),
    }
    year, of_group = np.nonzero(np.any(list(amounts.values()), axis=0).T)
    columns = {
        **dict.fromkeys(FINANCING, np.nan),
        "year": year,
        "calendar_year": settings.timeline.base_year + year,
        "region": regions.array.take(of_group // len(TECHNOLOGIES)),
        "technology": np.array(TECHNOLOGIES, dtype=object)[of_group % len(TECHNOLOGIES)],
        **{name: table[of_group, year] for name, table in amounts.items()},
    }
    return FINANCING.frame(columns)


def _level(
    communities: pd.DataFrame,
    load: Load,
    plan: Plan,
    stand_alone: pd.DataFrame,
    schedule: Schedule,
    settings: ProgrammeSettings,
) -> _Levelled:
    """Spreads the present costs of the grid and of home systems over the horizon."""
    count, terms = len(plan.choice), settings.finance
    on_grid, alone = schedule.projects.on_grid[:count], schedule.projects.stand_alone[:count]

    def chosen(name: str) -> Floats:
        both = [plan.grid[name].to_numpy(), stand_alone[name].to_numpy()]
        return np.nan_to_num(np.select([on_grid, alone], both))

    npc_usd, energy_usd = chosen("npc_usd"), chosen("energy_usd")
    paid_kwh = chosen("present_kwh") * (1 - settings.collection.unpaid_share)
    if settings.grid.shortfall == "costed":  # what the grid fails to bring is not bought or sold
        shortfall_usd = plan.choice["backup_npc_usd"].fillna(0).to_numpy() * on_grid
        npc_usd, energy_usd = npc_usd - shortfall_usd, energy_usd - shortfall_usd
        hours = communities["grid_hours"].to_numpy()[on_grid]
        share_on = grid_supply.discounted_share_on(hours, load.growth, settings.grid, terms)
        paid_kwh[on_grid] *= share_on
    households, their_kwh = customers.households_and_kwh(load, settings.demand)
    ability_usd = MONTHS_PER_YEAR * households * customers.ability_to_pay(load, settings.business)
    affordable = ability_usd / np.where(their_kwh > 0, their_kwh, np.nan)
    revenue_usd = np.fmin(affordable * paid_kwh, npc_usd)
    for rows, tariff in (
        (on_grid, settings.financing.grid_tariff_per_kwh),
        (alone, settings.financing.home_system_tariff_per_kwh),
    ):
        if tariff is not None:
            revenue_usd[rows] = tariff * paid_kwh[rows]
    present_growth = finance.present_value(load.growth, terms)
    return _Levelled(
        level_usd=(npc_usd - chosen("capex_usd") - energy_usd) / finance.level_value(1.0, terms),
        energy_usd=energy_usd / present_growth,
        revenue_usd=revenue_usd / present_growth,
        grant_needed_usd=np.maximum(npc_usd - revenue_usd, 0),
    )


def _line_spending(
    plan: Plan, region: Ints, regions: int, schedule: Schedule, years: int
) -> Floats:
    """Finds what is spent on MV lines, (regions, years).

    A feeder's spending falls on the regions as its cost does on their communities.
    """
    projects, progress = schedule.projects, schedule.progress
    fed = np.flatnonzero(plan.choice["feeder"].notna())
    feeder, feeders = pd.factorize(plan.choice["feeder"].iloc[fed])
    if not len(feeders):
        return np.zeros((regions, years))
    borne_usd = np.maximum(plan.choice["line_capex_usd"].to_numpy()[fed], 1e-12)
    share = borne_usd / np.bincount(feeder, borne_usd)[feeder]
    of_region = csr_array((share, (region[fed], feeder)), (regions, len(feeders)))

    of_project = np.full(len(projects.needed), -1)
    of_project[projects.of_line] = feeders.get_indexer(plan.mv_lines["feeder"])
    on_line = of_project[progress.project] >= 0
    project = progress.project[on_line]
    spent_usd = progress.paid[on_line] * (projects.capex_usd - projects.own_usd)[project]
    cells = of_project[project], progress.year[on_line]
    return (of_region @ csr_array((spent_usd, cells), (len(feeders), years))).toarray()
