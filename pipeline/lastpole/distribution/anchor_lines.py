"""Sizes the lines of their own that anchor loads get where a network is estimated, not routed."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.distribution.costs import ConductorTotals, Quantities
from lastpole.distribution.electrical.conductors import ConductorSizing, Segments
from lastpole.distribution.loads import Anchors, GroupLoad
from lastpole.distribution.rules import ElectricalSystem, LineConstruction
from lastpole.electrical.wiring import nominal_drop, true_drop
from lastpole.geometry import geo


@dataclass(frozen=True)
class AnchorLines:
    """Straight lines from the middle of each `village` to some of its anchor loads.

    The part `inside_m` the village hangs on its poles; the part `outside_m` needs more.
    """

    village: Ints
    inside_m: Floats
    outside_m: Floats
    load: GroupLoad

    def __len__(self) -> int:
        return len(self.village)

    def of(self, villages: Ints) -> AnchorLines:
        """Selects the lines of some villages, and numbers these by their place in that list."""
        place = pd.Index(villages).get_indexer(self.village) if len(self) else self.village
        own = place >= 0
        return AnchorLines(place[own], self.inside_m[own], self.outside_m[own], self.load[own])

    def zoned(self, zones: Ints) -> AnchorLines:
        """Starts each line at the nearest of its village's zones."""
        return replace(self, inside_m=self.inside_m / np.sqrt(zones[self.village]))

    def added_to(self, quantities: Quantities, construction: LineConstruction) -> Quantities:
        """Adds their poles, length and load. Each zone's transformer takes an equal share."""
        count = np.size(quantities.poles)
        poles = np.where(self.outside_m > 0, construction.spans(self.outside_m), 0)
        load = self.load.summed(self.village, count)
        return replace(
            quantities,
            poles=quantities.poles + np.bincount(self.village, poles, count),
            line_m=quantities.line_m + np.bincount(self.village, self._length_m, count),
            service_poles=quantities.service_poles + load.customers,
            service_pole_kw=quantities.service_pole_kw + load.own_kw,
            zone_load=quantities.zone_load + load * (1 / quantities.zones),
        )

    def wired(self, others: ConductorTotals, system: ElectricalSystem) -> ConductorTotals:
        """Adds their conductors to a village's others, with parallel cables if one is too few."""
        budget = system.max_drop if system.ac else nominal_drop(system.max_drop)
        cables = ConductorSizing(self._segments(np.ones(len(self))), system).cables_needed(budget)
        sizing = ConductorSizing(self._segments(cables), system)
        choice, count = sizing.choose(budget), np.size(others.drop)
        own_drop, drop = sizing.drop(choice), np.array(others.drop)
        np.maximum.at(drop, self.village, own_drop if system.ac else true_drop(own_drop))
        usd = np.bincount(self.village, sizing.wire_usd(choice), count)
        kwh = np.bincount(self.village, sizing.loss_kwh_year(choice), count)
        return ConductorTotals(
            others.line_usd + usd, others.service_usd, others.loss_kwh_year + kwh, drop
        )

    @property
    def _length_m(self) -> Floats:
        return self.inside_m + self.outside_m

    def _segments(self, cables: Floats) -> Segments:
        each, no = self.load * (1 / cables), np.zeros(len(self), dtype=bool)
        each = replace(each, drops=self.load.drops, squares_kw2=each.own_kw**2)
        return Segments(np.full(len(self), -1), self._length_m, each, no, no, cables)


def anchor_lines(
    communities: pd.DataFrame, area_m2: Floats, anchors: Anchors, service_m: float
) -> tuple[AnchorLines, Bools]:
    """Gives a line to each anchor load that is heavy, or beyond a drop from the village's edge.

    Also marks those anchors. The village is taken as a disc of its area.
    """
    lon, lat = (communities[name].to_numpy()[anchors.row] for name in ("lon", "lat"))
    length_m = np.maximum(geo.distance_m(lon, lat, anchors.lon, anchors.lat), service_m / 2)
    inside_m = np.minimum(length_m, np.sqrt(area_m2[anchors.row] / np.pi) + service_m)
    own = (anchors.load.heavy_kw > 0) | (length_m > inside_m)
    outside_m = length_m - inside_m
    return AnchorLines(anchors.row[own], inside_m[own], outside_m[own], anchors.load[own]), own
