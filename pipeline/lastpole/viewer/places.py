"""One result's communities in memory: filtered and added up."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.common.spelling import plain_name
from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish.result import Result

SUMMED = ("population", "new_connections", "capex_usd")

_TEXTS = ("name", "region", "technology", "feeder")
_NUMBERS = (
    *("community_id", "lon", "lat", *SUMMED, "lcoe", "break_even_km", "grid_distance_km"),
    *("lcoe_margin", "build_year", "calendar_year", "lot_id", "mapped"),
)


@dataclass(frozen=True)
class Filter:
    """What the planner has asked to see. None sets no limit, and both ends of a range count."""

    region: str | None = None
    technologies: frozenset[str] | None = None
    ranges: Mapping[str, tuple[float | None, float | None]] = field(default_factory=dict)


class Places:
    """The few columns of `communities` that the map needs. `places["lcoe"]` is one as floats."""

    def __init__(self, result: Result) -> None:
        table = result.table("communities", [*_TEXTS, *_NUMBERS])
        self._numbers = {name: _finite(table[name]) for name in _NUMBERS}
        self.names = table["name"]
        self.technology: Ints = pd.Categorical(table["technology"], TECHNOLOGIES).codes
        self.regions = pd.Categorical(table["region"])
        self.feeders = pd.Categorical(table["feeder"])
        if np.isfinite(self["calendar_year"]).any():
            self._numbers["build_year"] = self["calendar_year"]

    def __getitem__(self, column: str) -> Floats:
        return self._numbers[column]

    def __len__(self) -> int:
        return len(self.technology)

    def matching(self, wanted: Filter) -> Bools:
        """Marks the communities that pass a filter. An unknown value passes no limit on it."""
        keep = np.ones(len(self), dtype=bool)
        if wanted.technologies is not None:
            keep &= np.isin(TECHNOLOGIES, list(wanted.technologies))[self.technology]
        if wanted.region is not None:
            keep &= np.isin(
                self.regions.codes, np.flatnonzero(self.regions.categories == wanted.region)
            )
        for column, (low, high) in wanted.ranges.items():
            if low is not None:
                keep &= self[column] >= low
            if high is not None:
                keep &= self[column] <= high
        return keep

    def totals(self, chosen: Bools) -> dict[str, list[float]]:
        """Counts the chosen communities and adds up their SUMMED columns, by technology."""
        technology, kinds = self.technology[chosen], len(TECHNOLOGIES)
        sums = {
            name: np.bincount(technology, np.nan_to_num(self[name][chosen]), kinds).tolist()
            for name in SUMMED
        }
        return {"communities": np.bincount(technology, minlength=kinds).tolist(), **sums}

    def bounds(self, chosen: Bools) -> list[float] | None:
        """Returns west, south, east and north of the chosen. East exceeds 180 across that line."""
        if not chosen.any():
            return None
        lon, lat = self["lon"][chosen], self["lat"][chosen]
        lon = min(lon, lon % 360, key=lambda values: round(float(np.ptp(values)), 6))
        return [float(edge) for edge in (lon.min(), lat.min(), lon.max(), lat.max())]

    def row_of(self, community_id: int) -> int | None:
        """Finds a community by its number."""
        rows = np.flatnonzero(self["community_id"] == min(community_id, 2**53))
        return int(rows[0]) if len(rows) else None

    def identity(self, row: int) -> dict[str, object]:
        """Returns what tells one community from the rest, and where it is."""
        number, name, region = (
            int(self["community_id"][row]),
            self.names.iloc[row],
            self.regions[row],
        )
        return {
            "community_id": number,
            "name": f"Community {number}" if pd.isna(name) else name,
            "region": None if pd.isna(region) else region,
            **{column: self[column][row] for column in ("lon", "lat", "population", "mapped")},
        }

    @cached_property
    def plain_names(self) -> pd.Series:
        """The names as they are searched, by row."""
        named = self.names.dropna()
        return pd.Series([plain_name(name) for name in named.tolist()], named.index, dtype=object)


def _finite(column: pd.Series) -> Floats:
    values = column.to_numpy(float, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)
