"""Studies each mini-grid that wins: its bill, its business case and its rank."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.choice.tables import Plan
from lastpole.common.notices import Notice
from lastpole.common.schema import Ints
from lastpole.demand.tables import Load
from lastpole.distribution.tables import Networks
from lastpole.economics.options import MINI_GRID
from lastpole.offgrid.tables import OffGrid
from lastpole.programme import business_case, materials, ranking
from lastpole.programme.business_case import Accounts, open_accounts
from lastpole.programme.money.appraisal import Appraisal, appraise, blank_appraisal
from lastpole.programme.tables import BUSINESS_CASE, CASH_FLOW, SHORT_LIST
from lastpole.settings.sections.programme import ProgrammeSettings

_SITES_AT_ONCE = 16_000


class MiniGrids(NamedTuple):
    """The mini-grids to build, at the positions `rows`, with all that is known of the `sites`.

    `best` are the places among them of the short list, in rank order, and `cash_flow` is theirs.
    """

    rows: Ints
    sites: pd.DataFrame
    appraisal: Appraisal
    bill: pd.DataFrame
    best: Ints
    cash_flow: pd.DataFrame
    notes: tuple[Notice, ...]


def study(
    communities: pd.DataFrame,
    load: Load,
    networks: Networks,
    off_grid: OffGrid,
    plan: Plan,
    settings: ProgrammeSettings,
) -> MiniGrids:
    """Works through the winners, some thousands at a time, and ranks them."""
    short_list = settings.short_list
    own_columns = ranking.own_columns(communities, short_list)

    def accounts(rows: Ints, plants: pd.DataFrame) -> Accounts:
        return open_accounts(plants, networks.mini_grid.iloc[rows], load.take(rows), settings)

    to_build = plan.choice["technology"].isin([MINI_GRID]) & plan.choice["capex_usd"].notna()
    winners = np.flatnonzero(to_build)
    cases, bills = [], []
    appraisal = blank_appraisal(len(winners), settings.finance.horizon_years)
    for start in range(0, len(winners), _SITES_AT_ONCE):
        part = slice(start, start + _SITES_AT_ONCE)
        plants = off_grid.plants.iloc[winners[part]]
        theirs = accounts(winners[part], plants)
        cases.append(theirs.business_case())
        appraisal.figures[:, part], *yearly = appraise(theirs.trade)
        for whole, piece in zip(appraisal[1:], yearly, strict=True):
            whole[part] = piece
        bills.append(materials.bill(plants, networks, settings))
    case = pd.concat(cases) if cases else BUSINESS_CASE.blank(communities.index[winners])
    bill = materials.join_bills(bills)
    del cases, bills

    facts = (communities, load.sites, plan.choice, off_grid.plants)
    sites = _site_facts(winners, case, own_columns, *facts)
    sites["score"] = ranking.score(sites, short_list)
    sites["ruled_out"] = ranking.ruled_out_by(sites, short_list)
    sites["rank"] = ranking.rank(sites)
    eligible = sites["ruled_out"].isna().sum()
    best = np.argsort(sites["rank"].to_numpy())[: min(short_list.size, eligible)]
    notes = (
        *business_case.notes(sites, settings.licence),
        *business_case.haulage_notes(sites),
        *ranking.notes(sites, short_list),
    )
    cash_flow = CASH_FLOW.blank()
    if len(listed := winners[best]):
        cash_flow = accounts(listed, off_grid.plants.iloc[listed]).cash_flow()
    return MiniGrids(winners, sites, appraisal, bill, best, cash_flow, notes)


def _site_facts(
    rows: Ints,
    case: pd.DataFrame,
    own_columns: list[str],
    communities: pd.DataFrame,
    *tables: pd.DataFrame,
) -> pd.DataFrame:
    """Gathers what ranking, short list and lots need of the communities at some positions."""
    others = ("battery_kwh", "diesel_l_year")
    names = [*SHORT_LIST, *others, *own_columns]
    known = {name: case[name].array for name in case}
    for table in (communities, *tables):
        known |= {x: table[x].array.take(rows) for x in names if x in table and x not in known}
    density = communities["households"] / communities["area_km2"].where(lambda area: area > 0)
    known["households_per_km2"] = density.array.take(rows)
    return pd.DataFrame(known, case.index, copy=False)
