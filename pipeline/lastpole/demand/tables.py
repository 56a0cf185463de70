"""What the demand stage returns."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import HOURS_PER_YEAR, Bools, Floats, Ints, Table, real, text, whole
from lastpole.communities.tables import LOADS

TIERS = ("tier_1", "tier_2", "tier_3", "tier_4", "tier_5")
CLASSES = (*TIERS, "business", "school", "clinic")

DEMAND = Table(
    customers=whole("New customers", "Households, businesses and other loads to connect."),
    demand_kwh_year=real("Demand (kWh/year)", "What the new customers use in the first year."),
    peak_kw=real("Peak (kW)", "Their coincident peak once the load has grown."),
    customer_peak_kw=real("Customer's peak (kW)", "The mean of their own peaks, once grown."),
)

ANCHORS = Table(
    **{name: LOADS[name] for name in ("community_id", "lon", "lat")},
    kind=text("Class", "Its class of customer: one of `Load.classes`."),
    kwh_year=real("Use (kWh/year)", "In the first year."),
    peak_kw=real("Peak (kW)", "Its own peak, once the load has grown."),
)


@dataclass(frozen=True)
class Load:
    """The load of the customers still to be connected.

    `sites` is a DEMAND table. `customers` and `kwh` (in the first year) are (sites, classes). The
    `classes` are the CLASSES, then each kind of the load catalogue that occurs in the study.
    `shapes` is (classes, 24 or 8,760) in local solar time, each row with a mean of 1, so a site's
    hourly kW in the first year is `kwh[site] @ shapes / 8760`, repeated to fill the year. `growth`
    multiplies that in each year of the horizon; it starts at 1 and never falls.

    `anchors` lists the ANCHORS: customers with a position and figures of their own. They are
    counted in all the rest too.
    """

    sites: pd.DataFrame
    customers: Floats
    kwh: Floats
    shapes: Floats
    growth: Floats
    coincidence_floor: float
    classes: tuple[str, ...] = CLASSES
    anchors: pd.DataFrame = field(default_factory=ANCHORS.blank)
    notes: tuple[Notice, ...] = ()
    _supplied: Load | None = None

    @property
    def supplied(self) -> Load:
        """Gives the load of all customers, connected or not, in the places on the grid."""
        return self._supplied or self.take([])

    @property
    def peak_kw(self) -> Floats:
        """Sums the customers' own peaks, once grown, as (sites, classes)."""
        per_kwh = self.shapes.max(axis=1) * self.growth[-1] / HOURS_PER_YEAR
        per_kwh /= self.coincidence_floor
        peak_kw = self.kwh * per_kwh
        if len(self.anchors):
            site = self.sites.index.get_indexer(self.anchors["community_id"])
            column = pd.Index(self.classes).get_indexer(self.anchors["kind"])
            usual_kw = self.anchors["kwh_year"].to_numpy() * per_kwh[column]
            np.add.at(peak_kw, (site, column), self.anchors["peak_kw"].to_numpy() - usual_kw)
        return peak_kw

    def take(self, rows: Ints | Bools | list[int] | slice) -> Load:
        """Selects the sites at some positions."""
        sites, anchors = self.sites.iloc[rows], self.anchors
        if len(anchors):
            anchors = anchors[anchors["community_id"].isin(sites.index)].reset_index(drop=True)
        customers, kwh = self.customers[rows], self.kwh[rows]
        taken = replace(self, sites=sites, customers=customers, kwh=kwh, anchors=anchors)
        return replace(taken, notes=(), _supplied=None)
