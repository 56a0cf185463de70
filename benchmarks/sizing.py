"""How long mini-grid sizing takes, warm, in CPU time: one site alone, and many together."""

import time
from dataclasses import replace

import numpy as np

from lastpole.offgrid import plant
from lastpole.offgrid.dispatch.horizon import search_years
from lastpole.offgrid.sizing import hourly_method, nodes, shared_searches
from lastpole.offgrid.sizing.configurations import Configuration
from lastpole.settings.load import load_settings
from tests.offgrid.sites import case, varied

TARGET_MS = 6
UNSHARED, MANY = 50, 20_000


def cpu_ms(work, repeats):
    """The median time, each run starting with no remembered search."""
    times = []
    for _ in range(repeats + 1):
        nodes.clear_cache()
        start = time.process_time()
        work()
        times.append(1000 * (time.process_time() - start))
    return np.median(times[1:])


def everything(some):
    """Searches every kind of plant, rounds to whole units, and simulates them as built."""
    sites, conditions = some.sites, some.conditions
    return lambda: hourly_method.size(
        sites, np.full(len(sites.dc), np.nan), np.ones(len(sites.dc), bool), conditions
    )


def hybrid_search(one):
    """Searches the sizes of PV, battery and genset, under load following."""
    sites_by_configuration, conditions = {Configuration(plant.DIESEL): one.sites}, one.conditions
    years = search_years(one.load.growth, one.settings)
    return lambda: shared_searches.optima(sites_by_configuration, years, conditions)


def each_with_its_own_weather(some):
    """The same year begun on different days, so that no two sites can share anything."""
    sun = some.resources.profiles[some.resources.sites["pv_profile"].iloc[0]]
    keys = np.arange(1, len(some.communities) + 1)
    profiles = {key: np.roll(sun, 24 * key) for key in keys}
    some = replace(some, resources=replace(some.resources, profiles=profiles))
    return some.offering(pv_profile=keys)


def main():
    settings, random = load_settings("NG"), np.random.default_rng(0)
    one = case(200, settings, lon=7.0, lat=5.0)
    few = each_with_its_own_weather(case([200] * UNSHARED, settings, lon=7.0, lat=5.0))
    place = {"lon": random.uniform(4, 13, MANY), "lat": random.uniform(6, 13, MANY)}
    many = case(np.rint(10 * 30 ** random.random(MANY)).astype(int), settings, **place)
    print(f"ms for a {one.best()['supply']} site (target {TARGET_MS}; OnSSET takes 1,730)")
    for what, work, repeats, count in (
        ("one site, the search for PV, battery and genset", hybrid_search(one), 40, 1),
        ("one site, every kind of plant, as built", everything(one), 40, 1),
        (f"the same, {UNSHARED} in one call that share nothing", everything(few), 5, UNSHARED),
        (f"the same, {MANY:,} villages of 10 to 300 homes", everything(many), 1, MANY),
    ):
        print(f"  {what:50} {cpu_ms(work, repeats) / count:6.2f}", flush=True)
    others = varied(UNSHARED, settings, seed=13)
    each = [cpu_ms(hybrid_search(others.take([row])), 5) for row in range(UNSHARED)]
    median, most = np.median(each), np.max(each)
    print(f"The first, at {UNSHARED} varied sites: median {median:.2f}, slowest {most:.2f}")


if __name__ == "__main__":
    main()
