"""What the resources stage returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Floats, Ints, Table, real, whole

RESOURCES = Table(
    ghi_kwh_m2_year=real("GHI (kWh/m2/year)", "Sunshine on the horizontal."),
    pv_kwh_kwp_year=real("PV yield (kWh/kWp/year)", "DC output of a new, tilted array."),
    pv_profile=whole("PV profile", "Key of the hourly PV year that the site shares."),
    pv_scale=real("PV scale", "Multiplies that profile."),
    tilt_deg=real("Tilt (degrees)", "Of the array, facing the equator."),
    worst_month_kwh_m2_day=real("Worst month (kWh/m2/day)", "Sunshine on the tilted array."),
    min_temperature_c=real("Coldest air (C)", "Sets the array's highest voltage."),
    max_cell_temperature_c=real("Hot cell (C)", "The cells' mean daily high in the worst month."),
    wind_m_s=real("Wind at the hub (m/s)", "Yearly mean; NULL without wind data."),
    wind_profile=whole("Wind profile", "Key of the hourly wind year; 0 where wind is no option."),
    wind_scale=real("Wind scale", "Multiplies that profile."),
    hydro_kw=real("Hydro (kW)", "The community's share of a site's firm power; NULL if none."),
    hydro_km=real("Line to hydro (km)", "The line that reaches that site."),
    biomass_t_year=real("Feedstock (t/year)", "Dry biomass at hand; NULL without biomass data."),
    biomass_price_per_t=real("Feedstock price ($/t)", "NULL where the default price holds."),
)


@dataclass(frozen=True)
class Resources:
    """The renewable energy at each site.

    `sites` is a RESOURCES table. `profiles` holds 8,760 float32 hours of local solar time, in kW
    per rated kW, so a site's PV output is `pv_scale * profiles[pv_profile]`, and likewise its wind.
    A key and its profile depend on the site alone, never on which other sites are in the study.
    """

    sites: pd.DataFrame
    profiles: Mapping[int, Floats]
    notes: tuple[Notice, ...] = ()

    def take(self, rows: Ints | list[int]) -> Resources:
        """Selects the sites at some positions, with only the profiles that they use."""
        sites = self.sites.iloc[rows]
        used = {*sites["pv_profile"].unique(), *sites["wind_profile"].unique()}
        profiles = {key: hours for key, hours in self.profiles.items() if key in used}
        return replace(self, sites=sites, profiles=profiles)
