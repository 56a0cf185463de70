"""The programme stage: from the plan to projects, lots, years and money."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.choice.tables import Plan
from lastpole.common.schema import Ints
from lastpole.demand.tables import Load
from lastpole.distribution.tables import Networks
from lastpole.economics.options import MINI_GRID
from lastpole.offgrid.tables import OffGrid
from lastpole.programme import business_case, financing, lots, materials, ranking
from lastpole.programme.business_case import Accounts, Trading, open_accounts
from lastpole.programme.rollout.schedule import schedule
from lastpole.programme.tables import (
    BUILD_YEAR,
    BUSINESS,
    BUSINESS_CASE,
    CASH_FLOW,
    COMMUNITY_MONEY,
    SHORT_LIST,
    Programme,
)
from lastpole.settings.sections.programme import ProgrammeSettings

_SITES_AT_ONCE = 16_000


def prepare(
    communities: pd.DataFrame,
    load: Load,
    networks: Networks,
    off_grid: OffGrid,
    plan: Plan,
    settings: ProgrammeSettings,
) -> Programme:
    """Gives each mini-grid a bill, a business case, a rank and a lot, and every project a year."""
    short_list, horizon = settings.short_list, settings.finance.horizon_years
    own_columns = ranking.own_columns(communities, short_list)

    def accounts(rows: Ints) -> Accounts:
        plants, wires = off_grid.plants.iloc[rows], networks.mini_grid.iloc[rows]
        return open_accounts(plants, wires, load.take(rows), settings)

    to_build = plan.choice["technology"].isin([MINI_GRID]) & plan.choice["capex_usd"].notna()
    winners = np.flatnonzero(to_build)
    cases, bills = [], []
    by_year = len(winners), horizon
    trading = Trading(np.zeros(by_year), np.zeros(by_year), np.zeros(len(winners)))
    for start in range(0, len(winners), _SITES_AT_ONCE):
        part = slice(start, start + _SITES_AT_ONCE)
        theirs = accounts(winners[part])
        cases.append(theirs.business_case())
        for whole, piece in zip(trading, theirs.trading(), strict=True):
            whole[part] = piece
        bills.append(materials.bill(off_grid.plants.iloc[winners[part]], networks, settings))
    case = pd.concat(cases) if cases else BUSINESS_CASE.blank(communities.index[winners])
    bill = materials.join_bills(bills)

    facts = (communities, load.sites, plan.choice, off_grid.plants)
    sites = _site_facts(winners, case, own_columns, *facts)
    sites["score"] = ranking.score(sites, short_list)
    sites["ruled_out"] = ranking.ruled_out_by(sites, short_list)
    sites["rank"] = ranking.rank(sites)
    sites["lot_id"] = lots.assign(sites, settings.lots)
    eligible = sites["ruled_out"].isna().sum()
    best = np.argsort(sites["rank"].to_numpy())[: min(short_list.size, eligible)]

    rollout = schedule(communities, plan, sites, settings)
    for name in BUILD_YEAR:
        sites[name] = rollout.community_years[name].iloc[winners]
    return Programme(
        business=BUSINESS.frame(sites),
        bill=bill,
        short_list=SHORT_LIST.frame(sites.iloc[best].rename_axis("community_id").reset_index()),
        cash_flow=accounts(winners[best]).cash_flow() if len(best) else CASH_FLOW.blank(),
        community_years=rollout.community_years,
        line_years=rollout.line_years,
        rollout=rollout.by_year,
        access_targets=rollout.access_targets,
        community_money=COMMUNITY_MONEY.frame(
            COMMUNITY_MONEY.blank(communities.index).assign(
                lot_id=sites["lot_id"], capex_usd=plan.choice["capex_usd"]
            )
        ),
        interconnected=off_grid.interconnected,
        lots=lots.describe(sites),
        lot_bill=lots.bill(bill, sites["lot_id"]),
        financing=financing.tabulate(
            communities, load, plan, off_grid.stand_alone, (winners, trading), rollout, settings
        ),
        notes=(
            *business_case.notes(sites, settings.licence),
            *business_case.haulage_notes(sites),
            *ranking.notes(sites, short_list),
            *rollout.notes,
        ),
    )


def _site_facts(
    rows: Ints,
    case: pd.DataFrame,
    own_columns: list[str],
    communities: pd.DataFrame,
    *tables: pd.DataFrame,
) -> pd.DataFrame:
    """Gathers what ranking, short list and lots need of the communities at some positions."""
    others = ("population", "new_connections", "battery_kwh", "diesel_l_year")
    names = [*SHORT_LIST, *others, *own_columns]
    known = [
        table[[name for name in names if name in table]].iloc[rows]
        for table in (communities, *tables)
    ]
    density = communities["households"] / communities["area_km2"].where(lambda area: area > 0)
    sites = pd.concat([case, *known], axis=1)
    return sites.loc[:, ~sites.columns.duplicated()].assign(households_per_km2=density.iloc[rows])
