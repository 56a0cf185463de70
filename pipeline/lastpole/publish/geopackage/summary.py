"""The `summary` table, from which every total that is shown anywhere is added up."""

from __future__ import annotations

import numpy as np
import pandas as pd

from lastpole.economics import finance
from lastpole.economics.options import GRID_EXTENSION, ON_GRID, TECHNOLOGIES
from lastpole.publish.columns import SUMMARY

_GROUPS = ["region", "technology"]
_OF_THE_GRID_OPTION = ("backup_npc_usd", "backup_co2_t_year")
_AMOUNTS = [name for name in SUMMARY if name not in {*_GROUPS, "lcoe"}]


def summarise(
    communities: pd.DataFrame, built: pd.DataFrame, mv_lines: pd.DataFrame
) -> pd.DataFrame:
    """Adds up by region and technology. `built` holds the amounts that `communities` lacks."""
    on_grid = communities["technology"].isin(ON_GRID)
    amounts = {
        **{name: communities.get(name, np.nan) for name in SUMMARY},
        **built,
        **{name: communities[name].where(on_grid) for name in _OF_THE_GRID_OPTION},
        "backup_capex_usd": communities["backup_usd"].where(on_grid),
        "communities": 1,
        "present_kwh": communities["npc_usd"] / communities["lcoe"],
        "mv_km": _line_km(communities, mv_lines),
    }
    rows = pd.DataFrame(amounts, communities.index, copy=False)
    return SUMMARY.frame(totals(rows, *_GROUPS).reset_index())


def totals(summary: pd.DataFrame, *by: str) -> pd.DataFrame:
    """Adds the summary up by `region`, by `technology`, or with neither into one row.

    Technologies come in their usual order. What applies to none of the rows stays NaN.
    """
    technology = summary["technology"].astype(pd.CategoricalDtype(TECHNOLOGIES))
    keys = {"region": summary["region"], "technology": technology}
    groups = [keys[name] for name in by] or np.zeros(len(summary), dtype=int)
    sums = summary[_AMOUNTS].groupby(groups, dropna=False, observed=True).sum(min_count=1)
    return sums.assign(lcoe=finance.lcoe(sums["npc_usd"], sums["present_kwh"]))


def grand_total(summary: pd.DataFrame) -> pd.Series:
    """Adds up all rows of the summary. With no rows, every amount is NaN."""
    return totals(summary).reindex([0]).iloc[0]


def _line_km(communities: pd.DataFrame, lines: pd.DataFrame) -> pd.Series:
    """Gives each line to the community at its end, or else to one that lies beyond it."""
    joined = communities.index[communities["technology"].isin([GRID_EXTENSION])]
    owner = pd.Index(joined.astype(str)).get_indexer(lines["to_node"].astype(object))
    feeding = pd.Index(lines["to_node"].astype(object)).get_indexer(
        lines["from_node"].astype(object)
    )
    known = np.flatnonzero(owner >= 0)
    while len(known := known[(feeding[known] >= 0) & (owner[feeding[known]] < 0)]):
        owner[feeding[known]] = owner[known]
        known = np.unique(feeding[known])
    if (owner < 0).any():
        raise ValueError("a new line feeds no community")
    return lines["length_km"].groupby(joined[owner]).sum().reindex(communities.index)
