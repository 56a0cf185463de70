"""Describes the spots from which new lines can start."""

from __future__ import annotations

import numpy as np

from lastpole.grid.records import Records

KINDS = ("line", "substation", "transformer", "planned_line", "community", "given", "hv_line")
HIGH_VOLTAGE = KINDS.index("hv_line")

# `km` is infinite where there is none, and the position is NaN where a table gave only the
# distance. `community` is -1 unless one supplies it. Tap points of one `source` share its headroom.
TAP_POINT = np.dtype(
    [
        ("lon", "f8"),
        ("lat", "f8"),
        ("km", "f8"),
        ("kv", "f8"),
        ("substation_km", "f8"),
        ("community", "i8"),
        ("source", "i4"),
        ("kind", "i4"),
    ]
)

# A table's distance that is this near a mapped one is to the same line, whose position we keep.
_SAME_LINE_SHARE, _SAME_LINE_KM = 0.01, 0.05


def no_tap_points(count: int) -> Records:
    """Makes TAP_POINTs that say there is no source."""
    return np.full(count, np.array((np.nan, np.nan, np.inf, 0, np.inf, -1, 0, 0), dtype=TAP_POINT))


def nearer(first: Records, second: Records) -> Records:
    """Replaces each of `first` that is farther than its `second`, in place, and returns them."""
    km, unplaced = second["km"], np.isnan(second["lon"]) & np.isfinite(first["lon"])
    wins = np.where(unplaced, km * (1 + _SAME_LINE_SHARE) + _SAME_LINE_KM, km) < first["km"]
    first[wins] = second[wins]
    return first
