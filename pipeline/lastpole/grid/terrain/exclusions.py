"""Prices the areas that a line pays to cross, or may not."""

from __future__ import annotations

import pandas as pd
import shapely

from lastpole.common.schema import Floats, Ints
from lastpole.grid.terrain.areas import Areas
from lastpole.inputs.vocabulary.areas import cost_factors
from lastpole.settings.sections.extension import Routing

_CLEARANCE_M = 20.0
_WAYPOINT_STEPS = 4


class Exclusions:
    """The user's exclusion areas. Surcharges add up where areas overlap."""

    def __init__(self, areas: pd.DataFrame, routing: Routing) -> None:
        factor = cost_factors(areas, routing.exclusion_factors)
        polygons, area = shapely.get_parts(areas["geometry"].to_numpy(), return_index=True)
        self._areas, self._routing = Areas(polygons, factor[area] - 1), routing

    def surcharge(self, ends: Floats) -> Floats:
        """Finds the share added to each line's price (line, end, lon and lat); inf if forbidden."""
        return self._areas.weighted_share(ends)

    def waypoints(self) -> tuple[Floats, Ints]:
        """Places points just outside the areas, and pairs those that follow one another."""
        step_m, most = self._routing.step_m * _WAYPOINT_STEPS, self._routing.max_waypoints
        return self._areas.outlines(_CLEARANCE_M, step_m, most)
