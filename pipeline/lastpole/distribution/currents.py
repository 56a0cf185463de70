"""Keeps the best AC and the best DC network apart, until the whole LCOE has chosen between them.

The current changes the plant too (inverters, appliances), so the network's cost cannot decide it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from lastpole.common.schema import stack
from lastpole.distribution.tables import BOTH, GRID, MINI_GRID, Drawings, Networks
from lastpole.settings.sections.distribution import DistributionSettings

DrawingReader = Callable[[], Iterator[Drawings]]


@dataclass(frozen=True)
class NetworkOptions(Networks):
    """The networks of the first allowed current, and those on DC if AC is allowed as well."""

    dc: tuple[Networks, DrawingReader] | None = None

    @property
    def mini_grid_options(self) -> tuple[pd.DataFrame, ...]:
        """Returns a mini-grid NETWORK table for each allowed current, AC first."""
        return (self.mini_grid, self.dc[0].mini_grid) if self.dc else (self.mini_grid,)


def by_current(settings: DistributionSettings) -> list[DistributionSettings]:
    """Splits the settings into one for each allowed current, AC first, as if it were alone."""
    given, split = settings.distribution, []
    for current in ("ac", "dc"):
        if names := tuple(n for n in given.allowed_systems if given.systems[n].current == current):
            alone = given.model_copy(update={"allowed_systems": names})
            split.append(settings.model_copy(update={"distribution": alone}))
    return split


def keep_chosen(
    options: NetworkOptions, drawings: DrawingReader, current: pd.Series
) -> tuple[Networks, DrawingReader]:
    """Gives each mini-grid the network, bill and drawing of the current that its plant has.

    `current` is that column of the plants, by community.
    """
    if options.dc is None:
        return Networks(
            options.mini_grid, options.grid, options.routed_bill, options.notes
        ), drawings
    dc, dc_drawings = options.dc
    index = options.mini_grid.index
    on_dc = current.loc[index].isin(["dc"]).to_numpy(dtype=bool)
    ids = index[on_dc]
    mini_grid = stack([options.mini_grid[~on_dc], dc.mini_grid[on_dc]], keep_index=True).loc[index]
    ac_bill, dc_bill = options.routed_bill, dc.routed_bill
    bill = stack(
        [ac_bill[~ac_bill["community_id"].isin(ids)], dc_bill[dc_bill["community_id"].isin(ids)]]
    )
    chosen = Networks(mini_grid, options.grid, bill, options.notes)
    return chosen, partial(_chosen_drawings, drawings, dc_drawings, ids)


def _chosen_drawings(ac: DrawingReader, dc: DrawingReader, ids: pd.Index) -> Iterator[Drawings]:
    for on_ac, on_dc in zip(ac(), dc(), strict=True):
        lines = _chosen_rows(on_ac.lv_lines, on_dc.lv_lines, ids)
        homes = on_ac.homes.assign(node=on_ac.homes["node"].fillna(on_dc.homes["node"]))
        yield Drawings(lines, _chosen_rows(on_ac.poles, on_dc.poles, ids), homes)


def _chosen_rows(ac: pd.DataFrame, dc: pd.DataFrame, ids: pd.Index) -> pd.DataFrame:
    """Leaves the communities `ids` their AC drawing for the grid alone, and adds their DC one."""
    chosen = ac["community_id"].isin(ids)
    kept = ac.assign(supply=ac["supply"].mask(chosen & ac["supply"].isin([BOTH]), GRID))
    kept = kept[~(chosen & ac["supply"].isin([MINI_GRID]))]
    rows = stack([kept, dc[dc["community_id"].isin(ids) & dc["supply"].isin([MINI_GRID])]])
    return rows.take(np.argsort(rows["community_id"].to_numpy(), kind="stable"))
