"""The programme stage: from the plan to lots, years and money."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from lastpole.choice.tables import Plan
from lastpole.common.schema import Ints
from lastpole.demand.tables import Load
from lastpole.distribution.tables import Networks
from lastpole.economics.options import MINI_GRID, ON_GRID, STAND_ALONE
from lastpole.offgrid.tables import OffGrid, beyond_plan
from lastpole.programme import mini_grids
from lastpole.programme.headline import SUPPLIES
from lastpole.programme.lots import assignment, bills, totals
from lastpole.programme.money import ledger
from lastpole.programme.money.appraisal import Appraiser
from lastpole.programme.money.financing import Books
from lastpole.programme.money.offers import GridProjects
from lastpole.programme.rollout import years
from lastpole.programme.rollout.projects import Projects, list_projects
from lastpole.programme.rollout.schedule import schedule
from lastpole.programme.tables import BUILD_YEAR, BUSINESS, PAYERS, SHORT_LIST, Programme
from lastpole.runtime.threads import side_by_side
from lastpole.settings.sections.programme import ProgrammeSettings

_OF_MINI_GRID_LOTS = [
    "rank",
    "score",
    "ruled_out",
    "grid_risk",
    "grant_usd",
    "pv_kwp",
    "battery_kwh",
]


def prepare(
    communities: pd.DataFrame,
    load: Load,
    networks: Networks,
    off_grid: OffGrid,
    plan: Plan,
    settings: ProgrammeSettings,
) -> Programme:
    """Gives every project a lot, a year and its payers, and each mini-grid a business case."""
    index, base_year, technology = (
        communities.index,
        settings.timeline.base_year,
        plan.choice["technology"],
    )
    winners = mini_grids.study(communities, load, networks, off_grid, plan, settings)
    hours = communities["grid_hours"].to_numpy()
    appraiser = Appraiser(
        grid=GridProjects(hours, load, networks.grid, off_grid, plan, settings),
        on_grid=technology.isin(ON_GRID).to_numpy(dtype=bool),
        has_kits=technology.isin([STAND_ALONE]).to_numpy(dtype=bool),
        winners=winners.rows,
        mini_grids=winners.appraisal,
    )
    everyone = np.arange(len(index))
    first_year_usd = appraiser.investment_usd(everyone, 0 * everyone)
    projects = list_projects(communities, plan, first_year_usd)

    # Who is tendered together?
    rows = np.flatnonzero(np.isfinite(first_year_usd))
    sites, ranked = _to_tender(rows, communities, load, plan, projects), winners.sites
    _add(sites, ranked[_OF_MINI_GRID_LOTS].reindex(sites.index), capex_usd=first_year_usd[rows])
    lot_id = np.zeros(len(index), dtype=np.int64)
    lot_id[rows], pinned = assignment.assign(sites, settings.lots)

    # When is each built, and who pays?
    by_rank = winners.rows[np.argsort(ranked["rank"].to_numpy())]
    rollout = schedule(communities, projects, appraiser, lot_id, by_rank, settings)
    booked = ledger.book(communities["region"], appraiser, rollout, settings.finance.horizon_years)
    books = Books(booked, rollout, settings)
    money, when = books.by_community(lot_id, index), rollout.community_years(index, base_year)
    joined_share = np.nan_to_num(booked.by_community(booked.figures.joined_share))
    line_km = plan.mv_lines["length_km"].to_numpy()

    _add(
        sites,
        _taken(rows, money, "capex_usd", "backup_usd", *PAYERS),
        calendar_year=when["calendar_year"].array.take(rows),
        first_year=rollout.first_years(base_year)[rows],
        lot_id=lot_id[rows],
        pinned=pinned > 0,
    )
    on_grid, with_kits = appraiser.on_grid[rows], appraiser.has_kits[rows]
    kits, kit_sites = off_grid.kits.iloc[rows[with_kits]], sites.take(np.flatnonzero(with_kits))
    _add(kit_sites, {name: kits[name].array for name in totals.KIT_COUNTS})
    _add(ranked, _taken(winners.rows, when, *BUILD_YEAR), lot_id=lot_id[winners.rows])
    mini_grid_lots, grid_lots, kit_lots = side_by_side(
        [
            partial(totals.mini_grid_lots, sites[sites["supply"] == SUPPLIES.index(MINI_GRID)]),
            partial(totals.grid_lots, sites[on_grid]),
            partial(totals.home_system_lots, kit_sites),
        ]
    )
    return Programme(
        business=BUSINESS.frame(ranked),
        bill=winners.bill,
        short_list=SHORT_LIST.frame(
            ranked.iloc[winners.best].rename_axis("community_id").reset_index()
        ),
        cash_flow=winners.cash_flow,
        community_years=when,
        community_money=money,
        line_years=rollout.line_years(plan.mv_lines.index, base_year),
        rollout=years.by_year(rollout, appraiser, line_km, joined_share, settings),
        access_targets=rollout.access_targets,
        access_by_tier=years.by_tier(rollout, load, off_grid.kits),
        lots=mini_grid_lots,
        grid_lots=grid_lots,
        home_system_lots=kit_lots,
        lot_bill=bills.together(
            bills.for_mini_grids(winners.bill, ranked["lot_id"]),
            bills.for_grid(sites[on_grid], networks.grid.iloc[rows[on_grid]]),
            bills.for_home_systems(sites["lot_id"][with_kits], kits, settings),
        ),
        financing=books.by_year(),
        tariffs=books.tariffs(),
        interconnected=beyond_plan(off_grid.interconnected, money["backup_usd"]),
        notes=(
            *winners.notes,
            *assignment.notes(sites, pinned, communities["pinned_lot"], rollout.pin_effects),
            *rollout.notes,
            *books.notes(),
        ),
    )


def _to_tender(
    rows: Ints, communities: pd.DataFrame, load: Load, plan: Plan, projects: Projects
) -> pd.DataFrame:
    """Gathers what lots need of the communities at some positions."""
    lines = bills.line_shares(projects, plan)
    known = {
        **_taken(rows, communities, "lon", "lat", "region", "new_connections"),
        **_taken(rows, communities, "pinned_lot", "pinned_year"),
        **_taken(rows, load.sites, "customers", "demand_kwh_year"),
        **_taken(rows, plan.choice, "reinforcement_usd", "override_usd"),
        **_taken(rows, lines, *lines),
        "supply": projects.supply[rows],
        "feeder": projects.feeder[rows],
    }
    return pd.DataFrame(known, communities.index[rows], copy=False)


def _taken(rows: Ints, table: pd.DataFrame, *names: str) -> dict[str, object]:
    return {name: table[name].array.take(rows) for name in names}


def _add(table: pd.DataFrame, columns: Mapping[str, object], **more: object) -> None:
    """Sets columns in place, as `assign` would copy the whole table."""
    for name, values in {**columns, **more}.items():
        table[name] = values
