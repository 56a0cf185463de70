"""Finds what one site's mini-grid would cost at other reliability targets."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from lastpole.demand.tables import Load
from lastpole.economics.options import MINI_GRID
from lastpole.offgrid.supply_options import size_options
from lastpole.resources.tables import Resources
from lastpole.settings.sections.offgrid import PlantSettings

RELIABILITY_TARGETS = (0.8, 0.85, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999)

_COLUMNS = ["lcoe", "capex_usd", "supply", "served_fraction", "renewable_fraction"]
_COLUMNS += ["pv_kwp", "battery_kwh", "genset_kw"]
_COLUMNS += ["hours_without_supply", "worst_month_served_fraction"]


def reliability_curve(
    communities: pd.DataFrame,
    load: Load,
    resources: Resources,
    networks: pd.DataFrame,
    settings: PlantSettings,
    targets: Sequence[float] = RELIABILITY_TARGETS,
    *,
    chosen: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Finds one site's best mini-grid at each reliability target; NULL where none meets it.

    Each argument holds that site alone, and `chosen` is its row of `mini_grids`. Each target takes
    the cheapest plant that meets it, of those sized for any target and the chosen one. What the
    chosen one serves is a target too, so the curve never passes above it.
    """
    if len(communities) != 1:
        raise ValueError("reliability_curve takes exactly one site")
    site = communities.assign(mapped=True, forced_technology=MINI_GRID)
    targets, sized = sorted(targets), []
    for target in targets:
        wanted = settings.mini_grid.model_copy(update={"reliability": target})
        changed = settings.model_copy(update={"mini_grid": wanted})
        found = size_options(site, load, resources, [networks], changed)
        sized.append(found.mini_grid.join(found.plants)[_COLUMNS])
    if chosen is not None:
        sized.append(chosen[_COLUMNS].astype(sized[0].dtypes))
        targets.append(chosen["served_fraction"].item())
    plants = pd.concat(sized, ignore_index=True)
    rows = []
    for own, target in enumerate(targets):
        enough = plants["lcoe"][plants["served_fraction"] >= target]
        rows.append(enough.idxmin() if len(enough) else own)
    curve = plants.loc[rows].assign(reliability=targets).drop_duplicates("reliability")
    return curve.sort_values("reliability", ignore_index=True)[["reliability", *_COLUMNS]]
