"""Says what a planner should know about the mini-grids and home systems that were chosen."""

from __future__ import annotations

import pandas as pd

from lastpole.common.notices import Notice, notice
from lastpole.demand.tables import TIERS, Load
from lastpole.economics.options import MINI_GRID, STAND_ALONE
from lastpole.offgrid.tables import REAL_CUSTOMER_DECILES, OffGrid
from lastpole.settings.sections.offgrid import PlantSettings


def review(
    technology: pd.Series, load: Load, off_grid: OffGrid, settings: PlantSettings
) -> tuple[Notice, ...]:
    """Counts the mini-grids smaller than real ones, and the homes whose kit is below their use."""
    return (
        *_small_sites(technology, load, off_grid, settings),
        *_capped_homes(technology, load, off_grid, settings),
    )


def _small_sites(
    technology: pd.Series, load: Load, off_grid: OffGrid, settings: PlantSettings
) -> list[Notice]:
    """It is only a note once the planner has set a least size."""
    is_new = technology.isin([MINI_GRID]) & off_grid.plants["existing_sites"].isna()
    customers, usual = load.sites["customers"][is_new], REAL_CUSTOMER_DECILES[1]
    small = customers[customers < usual]
    found = notice(
        "offgrid.small_sites",
        0 if settings.mini_grid.min_customers else small.sum(),
        setting="mini_grid.min_customers",
        count=len(small),
        total=len(customers),
        customers=usual,
    )
    return [found] if len(small) else []


def _capped_homes(
    technology: pd.Series, load: Load, off_grid: OffGrid, settings: PlantSettings
) -> list[Notice]:
    tier, alone = settings.home_systems.max_tier, technology.isin([STAND_ALONE]).to_numpy()
    if tier == len(TIERS):
        return []
    homes, kwh = load.customers[alone, : len(TIERS)], load.kwh[alone, : len(TIERS)]
    capped = homes[kwh > homes * settings.demand.tier_kwh_year[tier - 1] * (1 + 1e-6)].sum()
    saved_usd = (off_grid.stand_alone["capex_usd"] - off_grid.home_systems["capex_usd"])[alone]
    found = notice(
        "offgrid.capped_homes",
        capped,
        setting="home_systems.max_tier",
        tier=tier,
        saved_usd=saved_usd.sum(),
    )
    return [found] if capped >= 0.5 else []
