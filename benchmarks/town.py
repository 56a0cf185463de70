"""CPU time of the distribution stage, from a town to a country: `python -m benchmarks.town`."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks import real_villages
from lastpole import demand, distribution
from lastpole.communities.homes.remote_homes import too_remote
from lastpole.communities.tables import CELLS, COMMUNITIES
from lastpole.distribution.networks import design_networks
from lastpole.geometry import geo
from lastpole.settings.load import load_settings
from lastpole.settings.model import Settings

TOWN, TOWN_TARGET_S = 20_000, 60
SETTLEMENTS = 750_000


def town(buildings: int) -> pd.DataFrame:
    """A modelled town that thins out from its centre."""
    xy = np.random.default_rng(0).normal(scale=6 * buildings**0.5, size=(buildings, 2))
    lon, lat = geo.Plane(8.5, 11.0).to_lonlat(xy)
    return pd.DataFrame({"community_id": 1, "lon": lon, "lat": lat})


def prune_and_route(homes: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    too_remote(homes.assign(village=1, home_usd=1000.0), distribution.wire_prices(settings), 0.5)
    return real_villages.design(homes, settings)[0].mini_grid


def estimate_country(settings: Settings) -> Callable[[], object]:
    """Modelled settlements: mostly hamlets, with a long tail of towns and a school in some."""
    rng, index = np.random.default_rng(0), pd.RangeIndex(SETTLEMENTS, name="community_id")
    homes = np.ceil(5 / rng.random(SETTLEMENTS) ** 0.9)
    known = {"origin": CELLS, "households": homes, "new_connections": homes}
    known |= {"area_km2": np.ceil(homes / 500), "schools": rng.poisson(homes / 500)}
    places = COMMUNITIES.frame({**COMMUNITIES.blank(index), **known}, index)
    load = demand.estimate(places, None, settings)
    return lambda: design_networks(places, town(0), load, None, settings)


def timed(work: Callable[[], object]) -> tuple[float, object]:
    began = time.process_time()
    result = work()
    return time.process_time() - began, result


def main() -> None:
    settings = load_settings()
    prune_and_route(town(50), settings)
    seconds, networks = timed(lambda: prune_and_route(town(TOWN), settings))
    row = networks.iloc[0]
    print(f"Town of {TOWN:,} buildings: {seconds:.1f} s (target: {TOWN_TARGET_S} s)")
    print(f"  {row.layout}, {row.zones} zones, worst drop {row.max_voltage_drop_pct:.1f}%")
    seconds, _ = timed(estimate_country(settings))
    print(f"Estimates for {SETTLEMENTS:,} settlements: {seconds:.1f} s")
    if real_villages.DATA.is_dir():
        homes = real_villages.clustered(real_villages.buildings(*real_villages.FILES), settings)
        seconds, _ = timed(lambda: prune_and_route(homes, settings))
        print(f"Real villages: {seconds / len(homes) * 1e6:.0f} s for each million buildings")


if __name__ == "__main__":
    main()
