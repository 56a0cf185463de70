"""Communities with their load, weather and network, ready for the off-grid stage."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lastpole import demand, offgrid
from lastpole.demand.tables import Load
from lastpole.distribution.tables import NETWORK
from lastpole.economics import finance, grid_supply
from lastpole.inputs.tables import Layers
from lastpole.offgrid import plant
from lastpole.offgrid.backup import firming
from lastpole.offgrid.costing import fuel
from lastpole.offgrid.dispatch.simulation import Conditions
from lastpole.offgrid.home_systems.stand_alone import stand_alone
from lastpole.offgrid.supply_options import size_options
from lastpole.resources.stage import assess_sites
from lastpole.resources.tables import Resources
from lastpole.runtime.workspace import open_workspace
from lastpole.settings.load import with_changes
from lastpole.settings.model import Settings
from lastpole.settings.sections.offgrid import OffgridSettings
from tests import builders

FIRMED = {"grid.availability": "by_hours", "grid.shortfall": "firmed"}
NEVER_BETTER = FIRMED | {"grid.target_hours_per_day": 0}


@dataclass(frozen=True)
class Case:
    communities: pd.DataFrame
    load: Load
    resources: Resources
    networks: pd.DataFrame
    settings: Settings

    @property
    def arguments(self):
        return self.communities, self.load, self.resources, self.networks, self.settings

    @property
    def conditions(self):
        load = self.load
        return Conditions(load.shapes, load.growth, self.resources.profiles, self.settings)

    @property
    def sites(self):
        price = fuel.diesel_price_per_litre(self.communities, self.settings.diesel)
        return plant.gather_sites(self.load, self.resources, self.networks, price, self.settings)

    def supply(self):
        return size_options(
            self.communities, self.load, self.resources, [self.networks], self.settings
        )

    def places(self):
        """What the backups depend on. The mini-grid's network stands in for the grid's."""
        tables = self.load, self.resources.sites, self.networks
        return firming.describe(self.communities, *tables, self.settings)

    def firmed(self):
        """The BACKUP and INTERCONNECTED tables, for sites whose grid falls short."""
        places, load = self.places(), self.load
        alone = stand_alone(load, self.resources, places["diesel_price"], self.settings).cost
        profiles = self.resources.profiles
        return firming.firm(
            places.join(alone[firming.HOME_COLUMNS]),
            load.shapes,
            load.growth,
            profiles,
            self.settings,
        )

    def grid_lcoe(self):
        """Of backup, purchases and village network, worked out here from the BACKUP table."""
        backup, settings = self.firmed().backup, self.settings
        kwh = self.load.sites["demand_kwh_year"]
        kwh = kwh * finance.present_value(self.load.growth, settings.finance)
        price = grid_supply.energy_price_per_kwh(settings.grid, settings.finance)
        usd = price * kwh / (1 - self.networks["loss_fraction"])
        bought_usd, always_on_usd = usd * backup["grid_share"], usd * backup["served_share"]
        supply_usd = np.maximum(backup["npc_usd"] + bought_usd, always_on_usd)
        npc_usd = supply_usd + self.networks["network_npc_usd"]
        return (npc_usd / (kwh * backup["served_share"])).to_numpy()

    def best(self):
        """The first site's PLANT and COST in one row."""
        found = self.supply()
        return found.plants.join(found.mini_grid).iloc[0]

    def take(self, rows):
        parts = self.load.take(rows), self.resources.take(rows), self.networks.iloc[rows]
        return Case(self.communities.iloc[rows], *parts, self.settings)

    def changed(self, changes):
        """With other off-grid settings. Load and weather stay as they are."""
        return replace(self, settings=with_changes(self.settings, changes))

    def offering(self, **columns):
        """With other RESOURCES columns."""
        resource_table = replace(self.resources, sites=self.resources.sites.assign(**columns))
        return replace(self, resources=resource_table)

    def under(self, sun):
        """With one hourly PV year for every site."""
        profiles = {**self.resources.profiles, 1: np.asarray(sun, dtype=np.float32)}
        case = replace(self, resources=replace(self.resources, profiles=profiles))
        return case.offering(pv_profile=1, pv_scale=1.0)


def sized_in(work, some):
    tables = some.communities, some.load, some.resources, [some.networks]
    settings = some.settings.only(OffgridSettings)
    return offgrid.size(work, *tables, settings, grid_networks=some.networks).whole()


def run_stage(some, folder):
    with open_workspace(folder, workers=1) as work:
        return sized_in(work, some)


def case(households, settings, *, layers=None, current="ac", network_usd=250.0, **columns):
    """Villages in Nigeria, unless `lon` and `lat` are given. `network_usd` is a customer's."""
    layers = layers or Layers()
    communities = builders.communities(households, **columns)
    load = demand.estimate(communities, layers.load_profile, settings)
    capex = load.sites["customers"].to_numpy() * network_usd
    network = {
        "current": current,
        "loss_fraction": 0.03 if network_usd else 0.0,
        "network_capex_usd": capex,
        "network_npc_usd": capex * 1.2,
    }
    networks = NETWORK.frame({**NETWORK.blank(communities.index), **network}, communities.index)
    resource_table = assess_sites(communities, load, layers, settings)
    return Case(communities, load, resource_table, networks, settings)


def varied(count, settings, seed=0):
    """Villages of 15 to 3,000 homes on three continents, with all tiers and remoteness.

    They count as mapped, so that each is sized as one that could win.
    """
    places = np.array(
        [(8.5, 12), (7, 5), (4, 8), (13, 11), (32, -13), (43, 11.5), (85, 26), (-73, -4), (21, -1)]
    )
    random = np.random.default_rng(seed)
    lon, lat = places[random.integers(len(places), size=count)].T
    return case(
        np.rint(15 * 200 ** random.random(count)).astype(int),
        settings,
        current=random.choice(["ac", "ac", "ac", "dc"], count),
        lon=lon,
        lat=lat,
        tier=random.choice([np.nan, np.nan, 2, 3, 4], count),
        schools=random.integers(3, size=count),
        clinics=random.integers(2, size=count),
        road_distance_km=random.choice([0, 10, 60, 200], count),
        mapped=True,
    )


def bare(settings, changes):
    """Settings with only the plain prices of the equipment, no growth and no ageing."""
    free = ["installation_share", "site_cost", "staff_per_year", "billing_per_customer_year"]
    free += ["development_cost_per_site", "development_cost_per_customer", "overhead_per_kw_year"]
    keys = [f"mini_grid.{name}" for name in free]
    keys += [
        f"{e}.{cost}" for e in ("diesel", "biomass") for cost in ("site_cost", "staff_per_year")
    ]
    keys += ["demand.growth_per_year", "pv.ageing_per_year"]
    plain = {
        f"equipment.{kind}.{name}.price_factor": 1.0
        for kind in ("modules", "controllers", "batteries", "inverters", "gensets")
        for name in getattr(settings.equipment, kind)
    }
    return with_changes(settings, dict.fromkeys(keys, 0) | plain | changes)


def using(kwh_per_day, profile, settings, *, irradiance=None, **columns):
    """One village with a given load, whose peak is its highest hour, and a free, ideal network."""
    demands = {"demand.kwh_per_household_year": kwh_per_day * 365 / 100}
    changed = with_changes(
        settings, demands | {"demand.coincidence_floor": 1, "demand.businesses_per_household": 0}
    )
    layers = Layers(load_profile=np.array(profile, dtype=float), irradiance=irradiance)
    return case(100, changed, layers=layers, network_usd=0, mapped=True, **columns)
