"""Counts the people who depend on each doubt about a file, as the connections of its notice."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from lastpole.common.notices import Notice
from lastpole.common.schema import Floats
from lastpole.geometry import geo
from lastpole.geometry.geo import Geometries
from lastpole.inputs.parsing.file_log import Doubt, FileLog
from lastpole.inputs.tables import is_joinable

PEOPLE_PER_HOUSEHOLD = 5.0  # only to weigh warnings and to tell 2.9 from 2,900
_SAMPLE = 1000
_SAME_DISTANCE = 1e-9


def people_of(population: Floats, households: Floats) -> Floats:
    """Returns the population, or a rough one where only households are given."""
    return np.nan_to_num(
        np.where(np.isnan(population), households * PEOPLE_PER_HOUSEHOLD, population)
    )


@dataclass(frozen=True)
class Residents:
    """Where the study's people live, and how many of them `lack_supply`."""

    lon: Floats
    lat: Floats
    people: Floats
    lack_supply: Floats
    grid: pd.DataFrame | None

    @classmethod
    def of(
        cls,
        settlements: pd.DataFrame | None,
        buildings: pd.DataFrame | None,
        building_count: int | None,
        grid: pd.DataFrame | None,
    ) -> Residents | None:
        """Takes the settlements, or else the first buildings as a sample of `building_count`."""
        if settlements is not None:
            population = settlements["population"].to_numpy()
            people = people_of(population, settlements["households"].to_numpy())
            places = settlements
            supplied = np.nan_to_num(settlements["electrified_share"].to_numpy())
        elif buildings is not None:
            each = PEOPLE_PER_HOUSEHOLD * max((building_count or 0) / len(buildings), 1)
            people, supplied = np.full(len(buildings), each), buildings["supplied"].to_numpy(float)
            places = buildings
        else:
            return None
        lon, lat = places["lon"].to_numpy(), places["lat"].to_numpy()
        return cls(lon, lat, people, people * (1 - supplied), grid)

    def near(self, shapes: Geometries, reach_km: float, *, only_if_nearest: bool) -> float:
        """Counts those without supply within reach of shapes; by a sample in a large study.

        With `only_if_nearest`, those who are nearer to some other part of the grid do not count.
        """
        points, people = self._sample
        degrees = _degrees_to(shapes, points)
        near = degrees <= reach_km * 1000 / geo.METRES_PER_DEGREE
        if only_if_nearest:
            near &= degrees <= self._degrees_to_grid + _SAME_DISTANCE
        return float(people[near].sum())

    @cached_property
    def _sample(self) -> tuple[Geometries, Floats]:
        at, people = np.arange(len(self.lon)), self.lack_supply
        if len(at) > _SAMPLE:
            people = np.full(_SAMPLE, self.lack_supply.sum() / _SAMPLE)
            at = np.searchsorted(np.cumsum(self.lack_supply), np.cumsum(people) - people / 2)
        return shapely.points(self.lon[at], self.lat[at]), people

    @cached_property
    def _degrees_to_grid(self) -> Floats:
        built = [] if self.grid is None else self.grid["geometry"][is_joinable(self.grid)]
        return _degrees_to(np.asarray(built, dtype=object), self._sample[0])


def cautions(log: FileLog, residents: Residents | None) -> list[Notice]:
    """Gives each of a file's doubts the connections that depend on it, roughly."""
    return [
        replace(doubt.notice, connections=_people(log, doubt, residents) / PEOPLE_PER_HOUSEHOLD)
        for doubt in log.doubts.values()
    ]


def _people(log: FileLog, doubt: Doubt, residents: Residents | None) -> float:
    if doubt.people is not None or residents is None:
        return float(doubt.people or 0)
    if doubt.shapes is not None:
        return residents.near(doubt.shapes, doubt.reach_km, only_if_nearest=log.is_grid)
    return float(residents.people.sum() * doubt.share)


def _degrees_to(shapes: Geometries, points: Geometries) -> Floats:
    found = np.full(len(points), np.inf)
    (at, _), degrees = shapely.STRtree(shapes).query_nearest(
        points, return_distance=True, all_matches=False
    )
    found[at] = degrees
    return found
