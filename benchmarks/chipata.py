"""A mini-grid sized from twelve monthly means, beside one sized from the real hourly year.

Chipata, in Zambia, has the target. Four typical years of other climates show how far it carries.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib

from lastpole import demand, offgrid
from lastpole.common.schema import Floats
from lastpole.communities.tables import COMMUNITIES, HOMES, SETTLEMENT
from lastpole.distribution.networks import design_networks
from lastpole.inputs.tables import WEATHER, Layers, Sample
from lastpole.offgrid.supply_options import size_options
from lastpole.resources.hourly_year import daily_kwh, monthly_mean
from lastpole.resources.stage import assess_sites
from lastpole.settings.load import load_settings, with_changes
from lastpole.settings.model import Settings

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
LCOE_TARGET, MISS_TARGET = 0.05, 0.01
SOLAR_ONLY = {"diesel.enabled": False}
CASES = {
    "any source": {},
    "no diesel": SOLAR_ONLY,
    "no diesel, 99% served": {**SOLAR_ONLY, "mini_grid.reliability": 0.99},
}


@dataclass(frozen=True)
class Place:
    """A real year of hourly GHI. As a raster, it gives the twelve monthly means."""

    name: str
    lon: float
    lat: float
    ghi_w_m2: Floats

    def sample(self, lon: Floats, lat: Floats) -> Sample:
        monthly = monthly_mean(daily_kwh(self.ghi_w_m2))
        return Sample(np.tile(monthly, (len(lon), 1)), np.zeros(len(lon)))


def chipata(data: Path = DATA) -> Place:
    """MERRA-2's year 2023. The climate that spreads the modelled days is that of 2011 to 2015."""
    year = pd.read_csv(data / "zambia-extra" / "chipata_hourly_ghi_2023.csv")
    return Place("Chipata", year.iloc[0, 2], year.iloc[0, 1], year.iloc[:, 3].to_numpy())


def typical_years() -> list[Place]:
    """PVGIS's year for 45 N 8 E, and the three of NREL's that come with pvlib."""
    pvgis = pd.read_csv(DATA / "services" / "pvgis_tmy_test.csv")["G(h)"].to_numpy()
    folder = Path(pvlib.__file__).parent / "data"
    places = [Place("Po valley", 8.0, 45.0, pvgis)]
    for name, read, file in (
        ("Miami", pvlib.iotools.read_tmy2, "12839.tm2"),
        ("Greensboro", pvlib.iotools.read_tmy3, "723170TYA.CSV"),
        ("Sand Point", pvlib.iotools.read_tmy3, "703165TY.csv"),
    ):
        year, station = read(str(folder / file))
        ghi = year.rename(columns=str.lower)["ghi"].to_numpy(dtype=float)
        places.append(Place(name, station["longitude"], station["latitude"], ghi))
    return places


def compare(place: Place, households: int, settings: Settings) -> dict[str, float | str]:
    """Sizes a village both ways, then runs the design from monthly means on the real year."""
    village = _villages([place.lon], [place.lat], households)
    load = demand.estimate(village, None, settings)
    network = design_networks(village, HOMES.blank(), load, None, settings)[0].mini_grid
    year = WEATHER.frame({"ghi_w_m2": place.ghi_w_m2, "temperature_c": None, "wind_m_s": None})
    real = assess_sites(village, load, Layers(weather=year), settings)
    modelled = assess_sites(village, load, Layers(irradiance=place), settings)
    from_hours, from_means = (
        size_options(village, load, found, [network], settings) for found in (real, modelled)
    )
    hours = offgrid.hourly(from_means.plants, load, real, settings)
    served = hours["served_kw"].sum() / hours["demand_kw"].sum()
    real_lcoe, modelled_lcoe = (x.mini_grid["lcoe"].item() for x in (from_hours, from_means))
    real_kwh, modelled_kwh = (x.sites["pv_kwh_kwp_year"].item() for x in (real, modelled))
    return {
        "supply": from_means.plants["supply"].item(),
        "yield_error": modelled_kwh / real_kwh - 1,
        "real_lcoe": real_lcoe,
        "modelled_lcoe": modelled_lcoe,
        "lcoe_error": modelled_lcoe / real_lcoe - 1,
        "served": served,
        "miss": max(settings.mini_grid.reliability - served, 0),
    }


def climate_alone(settings: Settings) -> pd.Series:
    """With no irradiance given: the error of the PV yield against the DRE Atlas's, in Nigeria."""
    towns = pd.read_csv(DATA / "nigeria-extra" / "dre_atlas_towns.csv")
    sites = _villages(towns["lon"], towns["lat"], 100)
    found = assess_sites(sites, demand.estimate(sites, None, settings), Layers(), settings)
    ac_kwh = found.sites["pv_kwh_kwp_year"].to_numpy() * settings.sun.atlas_ac_efficiency
    return ac_kwh / towns["pv_value"] - 1


def _villages(lon: Sequence[float], lat: Sequence[float], households: int) -> pd.DataFrame:
    index = pd.RangeIndex(1, len(lon) + 1, name="community_id")
    known = {"lon": lon, "lat": lat, "origin": SETTLEMENT}
    counts = {"households": households, "new_connections": households}
    return COMMUNITIES.frame({**COMMUNITIES.blank(index), **known, **counts}, index)


def main() -> None:
    defaults = load_settings()
    runs = [(chipata(), homes, case) for case in CASES for homes in (50, 300, 2000)]
    runs += [(place, 300, case) for place in typical_years() for case in list(CASES)[:2]]
    rows = [
        {"place": place.name, "homes": homes, "case": case}
        | compare(place, homes, with_changes(defaults, CASES[case]))
        for place, homes, case in runs
    ]
    shares = dict.fromkeys(("yield_error", "lcoe_error", "served", "miss"), "{:.1%}".format)
    print(pd.DataFrame(rows).to_string(index=False, formatters=shares, float_format="%.3f"))
    print(
        f"Targets at Chipata: lcoe_error within {LCOE_TARGET:.0%}, miss at most {MISS_TARGET:.0%}"
    )
    low, median, high = climate_alone(defaults).quantile([0.05, 0.5, 0.95])
    print(f"Yield from the climate alone: median {median:+.1%}, 90% in {low:+.1%} to {high:+.1%}")


if __name__ == "__main__":
    main()
