"""Flags the mini-grids that the grid takes in a second plan, after a small change."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from lastpole.common.notes import Caution
from lastpole.common.schema import Bools, Ints
from lastpole.settings.sections.programme import ShortList

# Plans again around the communities at some positions, with off-grid costs and the reach raised by
# a share, and tells which of them the grid then takes.
Replan = Callable[[Ints, float], Bools]


def flag(
    winners: Ints, listed: Ints, communities: int, replan: Replan | None, short_list: ShortList
) -> pd.arrays.BooleanArray:
    """Flags each mini-grid, or in a large study each short-listed one. The rest are NULL.

    `winners` are the mini-grids' positions among so many `communities`, and `listed` the short
    list's positions among the `winners`.
    """
    small = communities <= short_list.grid_check_communities
    checked = np.arange(len(winners)) if small else np.sort(listed)
    taken, unknown = np.zeros(len(winners), dtype=bool), np.ones(len(winners), dtype=bool)
    if replan is not None and len(checked):
        taken[checked], unknown[checked] = replan(winners[checked], short_list.grid_margin), False
    return pd.arrays.BooleanArray(taken, unknown)


def notes(sites: pd.DataFrame, short_list: ShortList) -> list[str]:
    """Says how many connections the flag touches, and how many mini-grids it left unchecked."""
    found: list[str] = []
    checked = sites["grid_risk"].count()
    if len(flagged := sites[sites["grid_risk"].fillna(False)]):
        note = (
            f"The grid would take {len(flagged):,} of the {checked:,} mini-grids checked, with "
            f"{flagged['customers'].sum():,} connections, if off-grid supply cost "
            f"{short_list.grid_margin:.0%} more and lines could reach as much farther; see "
            "grid_risk."
        )
        found.append(Caution(note, flagged["population"].sum()))
    if 0 < checked < len(sites):
        found.append(
            f"Grid risk is checked for the short list only, and is unknown for the other "
            f"{len(sites) - checked:,} mini-grids. To check them, screen one region or raise "
            "short_list.grid_check_communities."
        )
    return found
