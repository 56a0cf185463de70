"""Holds one energy source's part of the stage's result, and words its notes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from lastpole.common.schema import Floats
from lastpole.inputs.tables import Sample


@dataclass(frozen=True)
class ResourceResult:
    """One source's result: a row per community, its hourly profiles by id, and warnings."""

    columns: Mapping[str, ArrayLike] = field(default_factory=dict)
    profiles: Mapping[int, Floats] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def count_note(sites: ArrayLike, remark: str) -> tuple[str, ...]:
    """Words a note on some of the communities, or none if there are none."""
    count = int(np.count_nonzero(sites))
    return (f"For {count:,} of {np.size(sites):,} communities, {remark}.",) if count else ()


def nodata_notes(sample: Sample, role: str, otherwise: str) -> tuple[str, ...]:
    """Counts the sites that took a nearby cell of a raster, and those that found none."""
    missing = np.isnan(sample.values).any(axis=1)
    moved = (sample.moved_km > 0) & ~missing
    farthest_km = np.max(sample.moved_km, where=moved, initial=0)
    near = f"the {role} raster has no data, so a valid cell up to {farthest_km:.1f} km away is used"
    far = f"the {role} raster has no data nearby, so {otherwise}"
    return (*count_note(moved, near), *count_note(missing, far))
