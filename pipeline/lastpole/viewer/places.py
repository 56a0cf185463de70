"""One result's communities in memory: filtered, added up, and searched by name."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.common.spelling import plain_name
from lastpole.economics.options import TECHNOLOGIES
from lastpole.publish.columns import OPTIONS, option_column
from lastpole.publish.result import Result

SUMMED = ("population", "new_connections", "capex_usd")

_TEXTS = ("name", "region", "technology")
_NUMBERS = (
    *("community_id", "lon", "lat", *SUMMED, "lcoe", "break_even_km", "grid_distance_km"),
    *("lcoe_margin", "build_year", "calendar_year", "lot_id"),
)
_MOST_MATCHES = 12


@dataclass(frozen=True)
class Filter:
    """What the planner has asked to see. None sets no limit, and both ends of a range count."""

    region: str | None = None
    technologies: frozenset[str] | None = None
    min_people: float | None = None
    max_people: float | None = None
    min_km: float | None = None
    max_km: float | None = None
    lot: float | None = None


class Places:
    """The few columns of `communities` that the map needs. `places["lcoe"]` is one as floats."""

    def __init__(self, result: Result) -> None:
        table = result.table("communities", [*_TEXTS, *_NUMBERS])
        self._numbers = {name: table[name].to_numpy(float, na_value=np.nan) for name in _NUMBERS}
        self.names = table["name"]
        self.technology: Ints = pd.Categorical(table["technology"], TECHNOLOGIES).codes
        self.regions = pd.Categorical(table["region"])
        if np.isfinite(self["calendar_year"]).any():
            self._numbers["build_year"] = self["calendar_year"]
        if np.isnan(self["lcoe_margin"]).all():
            self._numbers["lcoe_margin"] = _margin_of_format_1(result)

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
        for column, low, high in (
            ("population", wanted.min_people, wanted.max_people),
            ("grid_distance_km", wanted.min_km, wanted.max_km),
            ("lot_id", wanted.lot, wanted.lot),
        ):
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

    def find(self, typed: str) -> Ints:
        """Finds rows by id or by part of a name: whole names first, then the most populous."""
        if not (wanted := plain_name(typed)):
            return np.empty(0, dtype=int)
        names = self._plain_names
        found = names[names.str.contains(wanted, regex=False)]
        people = self["population"][found.index]
        order = np.lexsort((-people, ~found.str.startswith(wanted), found != wanted))
        by_id = np.flatnonzero(
            self["community_id"] == (float(wanted) if wanted.isdecimal() else -1)
        )
        return pd.unique(np.concatenate([by_id, found.index[order[:_MOST_MATCHES]]]))

    def facts(self, row: int) -> dict[str, object]:
        """Returns all that is held of one community, with None where a value does not apply."""
        facts = {
            **{name: float(values[row]) for name, values in self._numbers.items()},
            "name": self.names.iloc[row],
            "region": self.regions[row],
            "technology": TECHNOLOGIES[self.technology[row]],
        }
        return {name: None if pd.isna(value) else value for name, value in facts.items()}

    @cached_property
    def _plain_names(self) -> pd.Series:
        named = self.names.dropna()
        return pd.Series([plain_name(name) for name in named.tolist()], named.index, dtype=object)


def _margin_of_format_1(result: Result) -> Floats:
    """Works out `lcoe_margin` for a result that holds each option's LCOE but not that column."""
    options = result.table("communities", [option_column(option, "lcoe") for option in OPTIONS])
    lowest, second = np.sort(options.to_numpy(float), axis=1).T[:2]
    return second / lowest - 1
