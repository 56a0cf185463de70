"""Names the supply options, and the one form in which each states its cost."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lastpole.common.schema import Table, real
from lastpole.economics import finance

EXISTING_GRID = "existing_grid"
GRID_EXTENSION = "grid_extension"
MINI_GRID = "mini_grid"
STAND_ALONE = "stand_alone"
ON_GRID = (EXISTING_GRID, GRID_EXTENSION)
TECHNOLOGIES = (*ON_GRID, MINI_GRID, STAND_ALONE)

PARTS = Table(
    equipment_usd=real("equipment ($)", "Generation and storage, replaced as they wear out."),
    running_usd=real("running ($)", "Upkeep of that equipment, staff and billing."),
    energy_usd=real("energy ($)", "Fuel, or power bought from the grid, and any costed shortfall."),
    network_usd=real("village network ($)", "Poles, wires, transformers, meters and their upkeep."),
    line_usd=real("line ($)", "The community's share of the lines that reach it, with upkeep."),
)

COST = Table(
    capex_usd=real("Investment ($)", "Capital spent at the start."),
    npc_usd=real("Net present cost ($)", "All costs over the horizon, less salvage, discounted."),
    present_kwh=real("Discounted energy (kWh)", "Energy delivered over the horizon, discounted."),
    lcoe=real("LCOE ($/kWh)", "Net present cost over discounted energy delivered."),
    co2_t_year=real("CO2 (t/year)", "Emissions from fuel burnt or power bought, yearly mean."),
    **PARTS,
)


def cost_table(
    index: pd.Index,
    *,
    capex_usd: ArrayLike,
    present_kwh: ArrayLike,
    co2_t_year: ArrayLike,
    parts: Mapping[str, ArrayLike],
) -> pd.DataFrame:
    """Builds an option's COST table from the present cost of those PARTS that it has.

    A NaN in any part given, or no energy, makes the option unavailable: the row is all NaN.
    """
    if unknown := set(parts) - set(PARTS):
        raise KeyError(f"not a cost part: {sorted(unknown)}")
    npc = sum((np.asarray(part, dtype=float) for part in parts.values()), np.zeros(len(index)))
    lcoe = finance.lcoe(npc, present_kwh)
    totals = {"capex_usd": capex_usd, "npc_usd": npc, "present_kwh": present_kwh, "lcoe": lcoe}
    columns = {**totals, "co2_t_year": co2_t_year, **{p: parts.get(p, np.nan) for p in PARTS}}
    available = np.isfinite(lcoe)
    return COST.frame({k: np.where(available, v, np.nan) for k, v in columns.items()}, index)
