"""What the roll-out builds in each year, whom that reaches, and who has joined."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.demand.tables import TIERS, Load
from lastpole.economics.options import STAND_ALONE, TECHNOLOGIES
from lastpole.programme.headline import SUPPLIES
from lastpole.programme.rollout import access
from lastpole.programme.rollout.limits import Prices, spending_usd
from lastpole.programme.rollout.schedule import Schedule
from lastpole.programme.tables import ACCESS_BY_TIER, ROLLOUT
from lastpole.settings.sections.programme import ProgrammeSettings


def by_year(
    schedule: Schedule,
    prices: Prices,
    line_km: Floats,
    joined_share: Floats,
    settings: ProgrammeSettings,
) -> pd.DataFrame:
    """Builds the ROLLOUT. `joined_share` is that of each community's households, in the end."""
    projects, systems, years = schedule.projects, schedule.interim, schedule.years
    progress = schedule.progress._replace(years=years)

    def households(of_kind: Bools) -> Floats:
        reached = progress.connected * (projects.connections * of_kind)[progress.project]
        return np.rint(progress.by_year(reached))

    def paid_for(amounts: Floats) -> Floats:
        return progress.by_year(progress.paid * amounts).round(6)

    def finished(in_year: Ints, amounts: Floats | None = None) -> Floats:
        return np.append(0, np.bincount(in_year, amounts, years + 1)[1:])

    columns = {
        "year": np.arange(years + 1),
        "communities": finished(progress.build_year[: projects.communities]),
        "new_connections": households(projects.needed),
        **{
            f"{name}_connections": households(projects.technology == kind)
            for kind, name in enumerate(TECHNOLOGIES)
        },
        "mv_km": finished(schedule.line_year, line_km),
        "capex_usd": paid_for(spending_usd(projects, prices, progress.project, progress.year)),
        "calendar_year": settings.timeline.base_year + np.arange(years + 1),
        "grid_mw": paid_for(projects.added_kw[progress.project]) / 1000,
        "interim_connections": finished(systems.year, systems.households),
        "interim_usd": systems.spent_usd(np.zeros_like(systems.row), 1, years)[0],
        **_shares(schedule, joined_share, settings),
    }
    return ROLLOUT.frame(columns)


def by_tier(schedule: Schedule, load: Load, kits: pd.DataFrame) -> pd.DataFrame:
    """Builds the ACCESS_BY_TIER. `kits` are every community's KITS."""
    projects, progress, count = schedule.projects, schedule.progress, len(kits)
    reached = np.bincount(progress.project, progress.connected, len(projects.needed))[:count]
    supply = projects.supply[:count]
    with_kits = supply == SUPPLIES.index(STAND_ALONE)
    homes = np.zeros((len(SUPPLIES), len(TIERS)))
    for place, tier in enumerate(TIERS):
        theirs = np.where(with_kits, kits[f"homes_{tier}"].fillna(0), load.customers[:, place])
        homes[:, place] = np.bincount(supply, theirs * reached, len(SUPPLIES))
    kind, column = np.nonzero(homes)
    columns = {
        "supply": np.array(SUPPLIES, dtype=object)[kind],
        "tier": column + 1,
        "new_connections": homes[kind, column],
    }
    return ACCESS_BY_TIER.frame(columns)


def _shares(
    schedule: Schedule, joined_share: Floats, settings: ProgrammeSettings
) -> dict[str, Floats]:
    """Finds the shares of each year's people that are reached, and that have joined.

    The first customers of a project join as soon as it is built.
    """
    progress, systems, count = schedule.progress, schedule.interim, len(joined_share)
    slow = 1 - settings.uptake.joining_share_per_year
    willing = joined_share / (1 - slow**settings.finance.horizon_years)
    served, undecided = np.zeros((2, len(schedule.projects.needed)))
    names = ("access_share", "access_with_interim_share", "connected_share", "will_connect_share")
    shares = np.zeros((len(names), schedule.years + 1))
    for year in range(schedule.years + 1):
        entries = slice(*np.searchsorted(progress.year, [year, year + 1]))
        served[progress.project[entries]] += progress.connected[entries]
        undecided[progress.project[entries]] += progress.connected[entries]
        undecided *= slow
        either, in_the_end = served[:count].copy(), joined_share * served[:count]
        either[systems.row] += systems.share * (systems.year <= year)
        joined = np.minimum(willing * (served - undecided)[:count], in_the_end)
        parts = served[:count], np.minimum(either, 1), joined, in_the_end
        shares[:, year] = access.share_with_supply(schedule.people, year, np.array(parts))
    return dict(zip(names, shares, strict=True))
