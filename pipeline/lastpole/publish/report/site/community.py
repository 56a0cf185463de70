"""All that a result holds about one community."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from lastpole.demand.tables import Load
from lastpole.economics.options import EXISTING_GRID, GRID_EXTENSION
from lastpole.publish.columns import OPTIONS, option_column
from lastpole.publish.formats import place_name

_OPTION_OF = {EXISTING_GRID: "grid", GRID_EXTENSION: "grid"}


@dataclass(frozen=True)
class MiniGridProject:
    """A winner's row of `mini_grids`, its BILL, CASH_FLOW, hardest year and reliability curve."""

    row: pd.Series
    bill: pd.DataFrame
    cash_flow: pd.DataFrame
    hours: pd.DataFrame
    reliability: pd.DataFrame | None


@dataclass(frozen=True)
class Site:
    """`row` is from `communities`. `network` holds the NETWORK that is to be built, if any.

    `interconnected` is its row of that layer, `kits` the BILL of its home systems, and
    `passed_through` its own columns by heading.
    """

    community_id: int
    row: pd.Series
    load: Load
    network: pd.Series | None = None
    mini_grid: MiniGridProject | None = None
    interconnected: pd.Series | None = None
    kits: pd.DataFrame | None = None
    passed_through: Mapping[str, str | float] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """Its name, with its region where it has one."""
        name, region = place_name(self.row["name"], self.community_id), self.row["region"]
        return name if pd.isna(region) else f"{name}, {region}"

    @property
    def technology(self) -> str:
        """The technology chosen."""
        return str(self.row["technology"])

    @property
    def chosen(self) -> str:
        """That technology's place among the OPTIONS."""
        return _OPTION_OF.get(self.technology, self.technology)

    @property
    def options(self) -> list[str]:
        """Those of the OPTIONS that have a cost here."""
        return [option for option in OPTIONS if pd.notna(self.cost(option, "lcoe"))]

    def cost(self, option: str, column: str) -> float:
        """Returns one COST column of an option; NaN where it does not apply."""
        return float(self.row.get(option_column(option, column), math.nan))
