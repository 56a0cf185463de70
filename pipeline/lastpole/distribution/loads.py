"""Adds up the loads of homes and anchor loads, and gives the peak that a line to them carries."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lastpole.common.schema import HOURS_PER_YEAR, Bools, Floats, Ints
from lastpole.demand.tables import Load
from lastpole.electrical.wiring import mean_square
from lastpole.settings.sections.distribution import Distribution

SUMS = ("customers", "drops", "own_kw", "squares_kw2", "heavy_kw", "kwh_year")
_TINY_KW = 1e-9


@dataclass(frozen=True)
class GroupLoad:
    """The grown load of each of some groups of customers, as SUMS that add when groups join.

    `own_kw` sums the customers' own peaks, and `squares_kw2` the squares of those. `drops` counts
    two-wire service drops. `heavy_kw` is the part of `own_kw` that takes all of a line's wires.
    """

    customers: Floats
    drops: Floats
    own_kw: Floats
    squares_kw2: Floats
    heavy_kw: Floats
    kwh_year: Floats
    coincidence_floor: float
    loss_peak_weight: float

    def map(self, function: Callable[[Floats], Floats]) -> GroupLoad:
        """Regroups the customers, by applying a function to each of the sums."""
        return self._with({name: function(getattr(self, name)) for name in SUMS})

    def __getitem__(self, rows: int | slice | Ints | Bools) -> GroupLoad:
        return self.map(lambda values: values[rows])

    def __mul__(self, copies: Floats | float) -> GroupLoad:
        return self.map(lambda values: values * copies)

    def __add__(self, other: GroupLoad) -> GroupLoad:
        return self._with({name: getattr(self, name) + getattr(other, name) for name in SUMS})

    def _with(self, sums: dict[str, Floats]) -> GroupLoad:
        floor, weight = self.coincidence_floor, self.loss_peak_weight
        return GroupLoad(**sums, coincidence_floor=floor, loss_peak_weight=weight)

    def summed(self, group: Ints, count: int) -> GroupLoad:
        """Joins the groups into `count` others, each into the one that `group` names."""
        return self.map(lambda values: np.bincount(group, values, count).astype(float))

    @cached_property
    def peak_kw(self) -> Floats:
        """Returns the coincident peak by Rusck's formula, in its form for unequal customers.

        It is never less than the largest customer's own peak.
        """
        floor = self.coincidence_floor
        return floor * self.own_kw + (1 - floor) * np.sqrt(self.squares_kw2)

    @cached_property
    def loss_hours(self) -> Floats:
        """Returns the yearly loss in a line that feeds the group, over its loss at the peak."""
        load_factor = self.kwh_year / np.maximum(self.peak_kw, _TINY_KW) / HOURS_PER_YEAR
        return np.multiply(HOURS_PER_YEAR, mean_square(load_factor, 1, self.loss_peak_weight))

    def imbalance(self, circuits: int) -> Floats:
        """Returns the busiest circuit's load over the mean, as drops take the circuits in turn."""
        uneven = np.ceil(self.drops / circuits) * circuits / np.maximum(self.drops, _TINY_KW)
        heavy = self.heavy_kw / np.maximum(self.own_kw, _TINY_KW)
        return heavy + (1 - heavy) * uneven


@dataclass(frozen=True)
class Anchors:
    """The loads that have positions, sorted by `row`: their community's place in its table."""

    row: Ints
    lon: Floats
    lat: Floats
    load: GroupLoad

    def __getitem__(self, rows: slice | Ints | Bools) -> Anchors:
        return Anchors(self.row[rows], self.lon[rows], self.lat[rows], self.load[rows])

    def of(self, row: int) -> Anchors:
        """Selects those of one community."""
        return self[slice(*np.searchsorted(self.row, [row, row + 1]))]


def anchors_of(communities: pd.DataFrame, load: Load, settings: Distribution) -> Anchors:
    """Lists the anchor loads, in an order that does not depend on that of their rows."""
    table = load.anchors.sort_values(["lon", "lat", "peak_kw", "kwh_year"])
    peak_kw, kwh_year = table["peak_kw"].to_numpy(), table["kwh_year"].to_numpy() * load.growth[-1]
    heavy = peak_kw > settings.max_two_wire_kw
    sums = (np.ones(len(table)), 1.0 - heavy, peak_kw, peak_kw**2, peak_kw * heavy, kwh_year)
    own = GroupLoad(*sums, load.coincidence_floor, settings.loss_peak_weight)
    row = communities.index.get_indexer(table["community_id"])
    anchors = Anchors(row, table["lon"].to_numpy(), table["lat"].to_numpy(), own)
    return anchors[np.argsort(row, kind="stable")]


def unplaced_load(load: Load, placed: Anchors) -> GroupLoad:
    """Returns each community's load less some `placed` anchors, as customers who are all alike.

    It has no drops: `per_home` shares it among the homes.
    """
    sites, anchored = load.sites, placed.load.summed(placed.row, len(load.sites))
    everyone = sites["customers"].to_numpy(dtype=float)
    customers = np.maximum(everyone - anchored.customers, 0)
    own_kw = np.maximum(everyone * sites["customer_peak_kw"].to_numpy() - anchored.own_kw, 0)
    kwh_year = sites["demand_kwh_year"].to_numpy() * load.growth[-1] - anchored.kwh_year
    return replace(
        anchored * 0,
        customers=customers,
        own_kw=own_kw,
        squares_kw2=own_kw**2 / np.maximum(customers, 1),
        kwh_year=np.maximum(kwh_year, 0),
    )


def per_home(unplaced: GroupLoad, homes: Floats | float) -> GroupLoad:
    """Gives each of so many homes one drop, and an equal share of the customers of no position."""
    shared = unplaced.map(lambda values: values / np.maximum(homes, 1))
    return replace(shared, drops=np.ones_like(shared.drops))


def weights(load: GroupLoad) -> Floats:
    """Weighs customers by their own peaks, in placing a source. Equal ones weigh exactly 1."""
    own_kw = np.maximum(load.own_kw, _TINY_KW)
    return own_kw / own_kw.max()
