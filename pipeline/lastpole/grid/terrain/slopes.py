"""Prices the slope of the ground, from an elevation raster."""

from __future__ import annotations

import numpy as np
import scipy  # which imports its ndimage, a slow one, only when that is used

from lastpole.common.schema import Bools, Floats
from lastpole.geometry import geo
from lastpole.inputs.tables import Raster
from lastpole.settings.sections.extension import Routing

_MOST_CELLS = 2_000_000
_MOST_SAMPLES = 64
# A line does not turn aside for less than this share of its price.
_WORTH_A_TURN = 0.05


class Slopes:
    """The surcharge for slope on a lattice over the study. Unknown ground counts as flat."""

    def __init__(self, elevation: Raster, bounds: tuple[float, ...], routing: Routing) -> None:
        self._corner = np.array(bounds[:2])
        span = np.array(bounds[2:]) - self._corner
        finest = routing.step_m / 2 / geo.METRES_PER_DEGREE
        self._step = max(finest, np.sqrt(span.prod() / _MOST_CELLS))
        lon, lat = np.meshgrid(
            *(
                c + self._step * np.arange(s / self._step + 2)
                for c, s in zip(self._corner, span, strict=True)
            ),
            indexing="ij",
        )
        height_m = elevation.sample(geo.unwrap(lon.ravel(), 0), lat.ravel()).values[:, 0]
        height_m = height_m.reshape(lon.shape)
        eastward, northward = np.gradient(height_m, self._step * geo.METRES_PER_DEGREE)
        slope = np.hypot(eastward / np.cos(np.radians(lat)), northward)
        self._surcharge = np.nan_to_num(slope) * routing.slope_cost
        self._unknown = np.isnan(height_m)
        self._most_waypoints = routing.max_waypoints

    def is_unknown(self, points: Floats) -> Bools:
        """Marks the points (longitude, latitude) at which the raster has no height."""
        spots = (points - self._corner) / self._step
        return scipy.ndimage.map_coordinates(self._unknown, spots.T, order=0, mode="nearest")

    def surcharge(self, ends: Floats) -> Floats:
        """Finds the mean share added to the price of lines given as (line, end, lon and lat)."""
        start, along = (
            (ends[:, 0] - self._corner) / self._step,
            np.diff(ends, axis=1)[:, 0] / self._step,
        )
        samples = np.clip(np.ceil(np.hypot(*along.T)), 1, _MOST_SAMPLES).astype(int)
        line = np.repeat(np.arange(len(ends)), samples)
        nth = np.arange(len(line)) - (np.cumsum(samples) - samples)[line]
        spots = start[line] + along[line] * ((nth + 0.5) / samples[line])[:, None]
        values = scipy.ndimage.map_coordinates(self._surcharge, spots.T, order=1, mode="nearest")
        return np.bincount(line, values, len(ends)) / samples

    def waypoints(self) -> Floats:
        """Places evenly spaced points (longitude, latitude) on and beside steep ground."""
        steep = self._surcharge > _WORTH_A_TURN
        stride = max(3, int(np.ceil(np.sqrt(np.count_nonzero(steep) / self._most_waypoints))))
        near = scipy.ndimage.maximum_filter(steep, size=2 * stride + 1)[::stride, ::stride]
        return self._corner + np.argwhere(near) * stride * self._step
