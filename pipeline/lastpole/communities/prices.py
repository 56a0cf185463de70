"""The price lists that tell whether a home is worth a wire. They follow from the settings."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common.schema import Floats
from lastpole.communities.tables import COMMUNITIES

_TIERS = np.arange(1.0, 6)
_OWN_KWH_YEAR = np.geomspace(10, 10_000, 10)  # a household's share of a site's own demand
_HOUSEHOLDS = 1000  # enough that businesses and tiers are whole


class LinePrices(NamedTuple):
    """The present cost of the lightest line of one construction, and its longest span and drop."""

    pole_usd: float
    line_usd_per_m: float
    service_usd_per_m: float
    span_m: float
    service_m: float


@dataclass(frozen=True)
class WirePrices:
    """The present cost of a connection with its meter, and of each allowed kind of line."""

    connection_usd: float
    lines: tuple[LinePrices, ...]

    def present_usd(self, gap_m: Floats) -> Floats:
        """Prices a drop from the neighbour's pole, and a pole line as far as no drop can reach."""
        least_usd = np.full(len(gap_m), np.inf)
        for line in self.lines:
            line_m = np.maximum(gap_m - line.service_m, 0)
            usd = np.ceil(line_m / line.span_m) * line.pole_usd + line_m * line.line_usd_per_m
            least_usd = np.minimum(least_usd, usd + (gap_m - line_m) * line.service_usd_per_m)
        return least_usd


def typical_communities() -> pd.DataFrame:
    """Lists a rural and an urban community, one of each tier, and some with their own demand."""
    index = pd.RangeIndex(2 + len(_TIERS) + len(_OWN_KWH_YEAR))
    rows = COMMUNITIES.blank(index).assign(households=_HOUSEHOLDS, new_connections=_HOUSEHOLDS)
    rows["urban_share"] = 1.0 * (index == 1)
    rows.loc[index[2 : 2 + len(_TIERS)], "tier"] = _TIERS
    rows.loc[index[2 + len(_TIERS) :], "given_demand_kwh_year"] = _HOUSEHOLDS * _OWN_KWH_YEAR
    return rows


@dataclass(frozen=True)
class Prices:
    """`home_systems_usd` is the present cost of one in each of the `typical_communities`.

    `site_usd` is the present cost that a mini-grid has whatever its size.
    """

    wire: WirePrices
    home_systems_usd: pd.Series
    site_usd: float = 0.0

    @property
    def rural_home_usd(self) -> float:
        return float(self.home_systems_usd.iloc[0])

    def home_usd(self, communities: pd.DataFrame) -> Floats:
        """Prices the mean household's home system in some COMMUNITIES."""
        by_urban, by_tier, by_use = np.split(self.home_systems_usd.to_numpy(), [2, 2 + len(_TIERS)])
        usd = np.interp(communities["urban_share"], [0, 1], by_urban)
        tier = communities["tier"].to_numpy()
        usd = np.where(np.isnan(tier), usd, np.interp(np.rint(tier), _TIERS, by_tier))
        own = communities["given_demand_share"].fillna(0).to_numpy()
        own_kwh = communities["given_demand_kwh_year"] / (own * communities["households"])
        own_usd = np.interp(own_kwh, _OWN_KWH_YEAR, by_use)
        return np.where(own_kwh > 0, own * own_usd + (1 - own) * usd, usd)
