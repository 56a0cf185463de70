"""Predicts the typical shape of the router's layouts from a village's homes and area alone.

`python -m benchmarks.network_estimate --fit` gives the coefficients, from routed real villages.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Floats, Ints
from lastpole.distribution.costs import Quantities
from lastpole.distribution.electrical.conductors import Segments
from lastpole.distribution.loads import GroupLoad
from lastpole.distribution.rules import DesignRules, LineConstruction


class Coefficients(NamedTuple):
    """The weights of a regression on n homes, their spacing s and a pole's reach r, in metres."""

    constant: float
    log_homes: float
    log_spacing: float
    log_reach_ratio: float  # of ln(r / s)
    few_homes_reach_ratio: float  # of (r / s) / sqrt(n)
    few_homes: float  # of 1 / sqrt(n)


class MeanSpan(NamedTuple):
    """The mean span as a multiple of its limit, and of a pole's reach where homes are dense."""

    of_limit: float
    of_reach: float


class Stretches(NamedTuple):
    """The way to a zone's farthest home, in stretches from the source outward."""

    share_of_homes: Floats
    share_of_way: Floats
    copies: Floats  # How many such stretches the zone has. The last takes what line is left.


# Each is exp(coefficients @ terms), as a multiple of the scale named beside it.
FIT = {
    "line": Coefficients(-0.136, -0.191, 0.0, -0.359, -1.055, 0.187),  # homes x spacing
    "service": Coefficients(0.073, 0.01, -0.237, -0.404, -0.524, 1.981),  # homes x reach
    "service_poles": Coefficients(-2.189, -0.058, 0.282, -0.837, -0.086, 1.892),  # homes
    "path": Coefficients(0.967, 0.067, -0.295, -0.016, -1.249, 0.332),  # width of a zone
    "spoke": Coefficients(-1.562, 0.117, -0.039, -0.001, -0.012, 2.743),  # width of a zone
}
SPAN = MeanSpan(of_limit=0.908, of_reach=1.418)
_MV_PER_ZONE = 1.1  # MV to each further zone, over a zone's width.

_CLOSEST_M = 8.0
_FITTED_HOMES = (4, 2000)
_FITTED_RATIO = (0.25, 3.0)
_FITTED_SPACING_M = (10.0, 80.0)
_STRETCHES = Stretches(
    share_of_homes=np.array([0.36, 0.17, 0.06, 0.015]),
    share_of_way=np.array([0.3, 0.27, 0.23, 0.2]),
    copies=np.array([2.0, 3.5, 8.0, np.inf]),
)
# Four equal groups of spokes, each one's length over the mean.
_SPOKE_LENGTH = np.array([0.4, 0.8, 1.15, 1.65])


@dataclass(frozen=True)
class HomeSpacing:
    """Homes and the area of their outline, and the limits that shape lines among them."""

    homes: Floats
    area_m2: Floats
    service_m: float
    per_pole: int

    @cached_property
    def spacing_m(self) -> Floats:
        return np.maximum(np.sqrt(self.area_m2 / self.homes), _CLOSEST_M)

    @cached_property
    def reach_m(self) -> Floats:
        """Returns how far a pole's drops go: to their limit, or until the pole is full."""
        return (self.service_m**-2 + 1 / (self.spacing_m**2 * self.per_pole)) ** -0.5

    @cached_property
    def terms(self) -> Floats:
        """Returns the terms that `Coefficients` weigh, held to the range of the fit."""
        homes = np.clip(self.homes, *_FITTED_HOMES)
        ratio = np.clip(self.reach_m / self.spacing_m, *_FITTED_RATIO)
        size, few = np.log(homes), homes**-0.5
        spacing = np.log(np.clip(self.spacing_m, *_FITTED_SPACING_M))
        return np.stack([np.ones_like(size), size, spacing, np.log(ratio), few * ratio, few])

    def scale(self, name: str) -> Floats:
        """Returns what the fitted factor of this name multiplies."""
        width_m = self.spacing_m * np.sqrt(self.homes)
        scales = {"line": self.homes * self.spacing_m, "service": self.homes * self.reach_m}
        return {**scales, "service_poles": self.homes, "path": width_m, "spoke": width_m}[name]

    def fitted(self, name: str) -> Floats:
        """Predicts one of the quantities in FIT: metres, or a count of poles."""
        exponent = sum(c * term for c, term in zip(FIT[name], self.terms, strict=True))
        # Below the range of the fit, lengths shrink to the short drop of a lone home.
        return self.scale(name) * np.exp(exponent) * np.clip(self.homes / 3 - 0.2, 0, 1)

    def span_m(self, limit_m: float, fit: MeanSpan = SPAN) -> Floats:
        """Predicts the mean span: near its limit, unless poles stand closer to reach the homes."""
        return ((fit.of_limit * limit_m) ** -4 + (fit.of_reach * self.reach_m) ** -4) ** -0.25


def typical_layout(
    hub: bool,
    homes: Floats,
    area_m2: Floats,
    zones: Ints,
    home: GroupLoad,
    construction: LineConstruction,
    rules: DesignRules,
) -> tuple[Quantities, Segments]:
    """Lays villages out in equal zones, each as a few segments that stand for all of its own.

    `home` is the load of one home in each village.
    """
    limits = rules.settings
    whole = HomeSpacing(homes, area_m2, limits.max_service_m, limits.max_customers_per_pole)
    zone = HomeSpacing(homes / zones, area_m2 / zones, whole.service_m, whole.per_pole)
    mv_m = _MV_PER_ZONE * (zones - 1) * zone.scale("path")
    if hub:
        lines = _spokes(zone, zones, home)
        length_m, copies = (np.reshape(v, (len(homes), -1)) for v in (lines.length_m, lines.copies))
        carried = construction.spoke_poles(length_m)
        poles = zones + np.rint((carried * copies).sum(axis=1) + mv_m / construction.span_m)
        service_m = (copies * construction.spoke_drop_m(length_m)).sum(axis=1)
        line_m, service_poles = (length_m * copies).sum(axis=1) - service_m, zones.astype(float)
    else:
        fewest = np.maximum(np.ceil(homes / whole.per_pole), zones)
        service_poles = np.clip(np.rint(whole.fitted("service_poles")), fewest, homes)
        line_m = np.where(service_poles > 1, whole.fitted("line"), 0.0)
        service_m = np.minimum(whole.fitted("service"), homes * whole.service_m)
        poles = np.maximum(1 + np.ceil(line_m / whole.span_m(construction.span_m) - 0.3), fewest)
        service_poles = np.minimum(service_poles, poles)
        lines = _feeders(zone, zones, line_m, service_m / homes, home)
    quantities = Quantities(
        hub=hub,
        drops=homes,
        poles=poles,
        line_m=line_m,
        service_m=service_m,
        mv_m=mv_m,
        service_poles=service_poles,
        service_pole_kw=service_poles * (home * (homes / service_poles)).peak_kw,
        zone_load=home * np.stack([zone.homes, zone.homes]),
        zone_copies=np.stack([np.ones_like(zones), zones - 1]),
    )
    return quantities, lines


def _feeders(
    zone: HomeSpacing, zones: Ints, line_m: Floats, drop_m: Floats, home: GroupLoad
) -> Segments:
    """Returns the stretches on the way to the farthest home, and its service drop."""
    rows, each = len(zones), len(_STRETCHES.share_of_homes) + 1
    zone_m = (line_m / zones)[:, None]
    length_m = np.minimum(zone.fitted("path")[:, None], zone_m / 2) * _STRETCHES.share_of_way + 1e-9
    total_m = np.minimum(np.cumsum(length_m * _STRETCHES.copies, axis=1), zone_m)
    copies = np.diff(total_m, axis=1, prepend=0) / length_m
    homes = np.maximum(zone.homes[:, None] * _STRETCHES.share_of_homes, 1)
    homes = np.column_stack([homes, np.ones(rows)])
    place = np.tile(np.arange(each), rows)
    return Segments(
        parent=np.where(place == 0, -1, np.arange(rows * each) - 1),
        length_m=np.column_stack([length_m, drop_m]).ravel(),
        load=home.map(lambda values: (values[:, None] * homes).ravel()),
        service=place == each - 1,
        on_ring=place < each - 2,
        copies=np.column_stack([copies, zone.homes]).ravel() * np.repeat(zones, each).astype(float),
    )


def _spokes(zone: HomeSpacing, zones: Ints, home: GroupLoad) -> Segments:
    village = np.repeat(np.arange(len(zones)), len(_SPOKE_LENGTH))
    return Segments(
        parent=np.full(len(village), -1),
        length_m=np.outer(zone.fitted("spoke"), _SPOKE_LENGTH).ravel(),
        load=home[village],
        service=np.ones(len(village), dtype=bool),
        on_ring=np.zeros(len(village), dtype=bool),
        copies=(zone.homes * zones / len(_SPOKE_LENGTH))[village],
    )
