"""Holds one energy source's part of the stage's result, and counts the sites of its notices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats
from lastpole.inputs.tables import Sample


@dataclass(frozen=True)
class ResourceResult:
    """One source's result: a row per community, its hourly profiles by id, and warnings."""

    columns: Mapping[str, ArrayLike] = field(default_factory=dict)
    profiles: Mapping[int, Floats] = field(default_factory=dict)
    notes: tuple[Notice, ...] = ()


def counted(code: str, sites: ArrayLike, **details: Any) -> tuple[Notice, ...]:
    """Makes a notice that counts the communities marked, or none if there are none."""
    count = np.count_nonzero(sites)
    return (notice(code, count=count, total=np.size(sites), **details),) if count else ()


def nodata_notes(sample: Sample, role: str) -> tuple[Notice, ...]:
    """Counts the sites that took a nearby cell of a raster, and those that found none."""
    missing = np.isnan(sample.values).any(axis=1)
    moved = (sample.moved_km > 0) & ~missing
    farthest_km = np.max(sample.moved_km, where=moved, initial=0)
    return (
        *counted("resources.near_cell", moved, file=role, km=farthest_km),
        *counted("resources.no_cell", missing, file=role),
    )
