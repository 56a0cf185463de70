"""Slow and sure ways to size a plant, against which the search is judged."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from lastpole.offgrid import plant
from lastpole.offgrid.backup import outages
from lastpole.offgrid.backup.plants import BackupSizing
from lastpole.offgrid.costing.appraisal import meets_limits
from lastpole.offgrid.dispatch.horizon import SimulatedYears
from lastpole.offgrid.dispatch.simulation import simulate
from lastpole.offgrid.sizing import as_built, rounding
from lastpole.offgrid.sizing.configurations import Configuration
from lastpole.settings.load import with_changes
from tests.offgrid.sites import NEVER_BETTER, bare, case

HOURS = 8760
# Hours of supply a day, and for how many hours the grid's state persists.
OUTAGE_PATTERNS = {
    "mostly off": (4, 12),
    "long outages": (8, 240),
    "short and often": (12, 3),
    "mostly on": (20, 12),
}


def exhaustive_lcoe(one, points=24):
    """The least LCOE of one site over grids of whole catalogue units, each plant simulated.

    Every kind of PV, battery and diesel plant gets a wide grid, and then two finer ones about its
    best. None of the production search is used.
    """
    site, settings = one.sites, one.settings
    load_kw, peak_kw = site.mean_kw[0] * one.load.growth[-1], site.peak_kw[0]
    least = rounding.least_engine_kw(site, settings)[0]
    gensets = np.unique(
        rounding.engine_kw(plant.DIESEL, least * np.geomspace(1, 2.4, 12), settings)
    )
    firm_kw = peak_kw / plant.rotating_efficiency(site.dc, False, settings)[0]
    found = [_least(one, Configuration(plant.DIESEL).design(_grid([0], [0], [firm_kw])))[0]]
    kinds = [
        Configuration(),
        Configuration(plant.DIESEL),
        Configuration(plant.DIESEL, cycle_charging=True),
    ]
    for kind, distributed in product(kinds, (False, True)):
        engines = gensets if kind.engine else [0]
        pv, battery = np.geomspace(0.5, 30, points), np.geomspace(0.5, 80, points)
        for span in (1.4, 1.1, None):
            sizes = _grid(pv * load_kw, battery * load_kw, engines)
            lcoe, best = _least(one, kind.design(sizes, distributed=distributed))
            found.append(lcoe)
            if span and np.isfinite(lcoe):
                pv, battery = (np.geomspace(x / span, x * span, points) for x in best[:2] / load_kw)
                engines = [kw for kw in engines if best[2] / 1.35 <= kw <= best[2] * 1.35]
    return min(found)


def _grid(*axes):
    rows = np.array(list(product(*axes)), dtype=float)
    return np.pad(rows, ((0, 0), (0, plant.SIZE_COUNT - len(axes))))


def _least(one, wanted):
    sites = plant.take(one.sites, np.zeros(len(wanted.sizes), dtype=int))
    rounded = rounding.whole_units(sites, wanted, one.settings).design
    rows = np.unique(rounded.sizes, axis=0, return_index=True)[1]
    sites = plant.take(sites, rows)
    design, found = as_built.as_built(sites, plant.take(rounded, rows), one.conditions)
    lcoe = np.where(meets_limits(found, sites, one.settings), found.lcoe, np.inf)
    return lcoe.min(), design.sizes[lcoe.argmin()]


def linear_case(settings, reliability, **place):
    """A PV-battery site with nothing that a linear programme cannot hold.

    There is no growth, ageing, wear or fixed cost, and every unit has the plain price.
    """
    changes = {
        "mini_grid.reliability": reliability,
        "diesel.enabled": False,
        "architecture.storage": "central",
        "battery.lithium.worn_capacity": 1,
        "battery.lithium.full_cycles": 1e9,
    }
    changed = bare(settings, changes)
    return case(1000, changed, network_usd=0, mapped=True, **place)


def linear_programme_lcoe(one, hours=HOURS):
    """The LCOE of the cheapest PV and battery that serve the target share, proved by HiGHS.

    Its dispatch has perfect foresight, and its costs are worked out here from the settings.
    Fewer `hours` will do where the year repeats itself.
    """
    s = one.settings
    cell, efficiency = s.battery.lithium, s.architecture.ac_central_efficiency
    load, load_kw, sun = _hours(one, hours)
    pv_usd, battery_usd, converter_usd = _lifetime_prices(one)

    # Columns: PV, battery, then by the hour charge, discharge, stored energy and unserved load.
    eye, ones = sparse.identity(hours), np.ones((hours, 1))
    change = eye - sparse.eye(hours, k=-1) - sparse.eye(hours, k=hours - 1)
    rows = [
        [-efficiency * sun[:, None], None, efficiency * eye, -efficiency * eye, None, -eye],
        [None, None, -cell.round_trip_efficiency * eye, eye, change, None],
        [None, -cell.max_depth * ones, None, None, eye, None],
        [None, -cell.power_per_kwh * ones, eye, eye, None, None],
        [None, None, None, None, None, ones.T],
    ]
    limits = np.concatenate([-load, np.zeros(3 * hours), [(1 - s.mini_grid.reliability) * hours]])
    upper = np.concatenate([np.full(2 + 3 * hours, np.inf), load])
    cost = np.concatenate([[pv_usd, battery_usd], np.zeros(4 * hours)])
    npc = _solve(cost, rows, limits, upper) * load_kw + converter_usd
    return npc / (s.mini_grid.reliability * load_kw * HOURS * _annuity(s.finance))


def linear_backup_case(settings, hours_per_day, persistence_hours, **place):
    """A linear case beside a grid that never gets better."""
    changes = NEVER_BETTER | {"outages.persistence_hours": persistence_hours}
    return linear_case(with_changes(settings, changes), 0.95, grid_hours=hours_per_day, **place)


def linear_backup_lcoe(one, grid_on):
    """The LCOE of the cheapest PV, battery and purchases that serve the target, proved by HiGHS.

    It foresees every outage, which our dispatch cannot. `grid_on` marks the hours with supply;
    fewer than a year's will do where the year repeats itself.
    """
    s, hours = one.settings, len(grid_on)
    cell, efficiency = s.battery.lithium, s.architecture.ac_central_efficiency
    load, load_kw, sun = _hours(one, hours)
    pv_usd, battery_usd, converter_usd = _lifetime_prices(one)
    price = s.grid.generation_cost_per_kwh / (1 - s.grid.loss_fraction)
    price += s.grid.transmission_cost_per_kwh

    # Columns: PV, battery, then by the hour the DC that charges it, the DC that it gives, stored
    # energy, AC bought for the load, AC bought for the battery, and unserved load.
    eye, ones = sparse.identity(hours), np.ones((hours, 1))
    change = eye - sparse.eye(hours, k=-1) - sparse.eye(hours, k=hours - 1)
    trip, inverted = cell.round_trip_efficiency * eye, efficiency * eye
    rows = [
        [-efficiency * sun[:, None], None, inverted, -inverted, None, -eye, None, -eye],
        [-sun[:, None], None, eye, None, None, None, None, None],
        [None, None, -trip, eye, change, None, -efficiency * trip, None],
        [None, -cell.max_depth * ones, None, None, eye, None, None, None],
        [None, -cell.power_per_kwh * ones, eye, eye, None, None, inverted, None],
        [None, None, None, None, None, eye, eye, None],
        [None, None, None, None, None, None, None, ones.T],
    ]
    imports = grid_on * one.load.sites["peak_kw"].iloc[0] / load_kw
    unserved = (1 - s.mini_grid.reliability) * hours
    limits = np.concatenate([-load, np.zeros(4 * hours), imports, [unserved]])
    upper = np.concatenate([np.full(2 + 3 * hours, np.inf), load, imports, load])
    bought_usd = np.full(2 * hours, price * _annuity(s.finance) * HOURS / hours)
    cost = np.concatenate([[pv_usd, battery_usd], np.zeros(3 * hours), bought_usd, 0 * load])
    npc = _solve(cost, rows, limits, upper) * load_kw + converter_usd
    return npc / (s.mini_grid.reliability * load_kw * HOURS * _annuity(s.finance))


def backups_at_their_own_load(some):
    """The share that each site's central backup serves in its worst year, all years simulated.

    Each site has its own load, sun and hours here, where sizing interpolates between nodes.
    """
    places, load, settings = some.places(), some.load, some.settings
    sizing = BackupSizing(load.shapes, load.growth, some.resources.profiles, settings)
    first_share = places["first_share"].to_numpy()
    design = sizing.size(some.sites, places["daytime_share"].to_numpy(), first_share)[0].design
    age = np.arange(len(load.growth))
    wear = np.minimum((age + 1) * 365 * 0.9 / 3200, 1)
    pv_left = (1 - settings.pv.ageing_per_year) ** age
    years = SimulatedYears(load.growth, pv_left, np.c_[wear, wear], None, None, None)
    sites = some.sites._replace(grid_share=outages.share_by_year(first_share, settings))
    conditions = replace(sizing.conditions, shapes=load.shapes)
    return simulate(sites, design, years, conditions).served_share.min(axis=1)


def _hours(one, hours):
    """The load over its mean, that mean in kW, and the array's kW for each kWp."""
    site = one.resources.sites
    load = np.resize(one.load.kwh[0] @ one.load.shapes / HOURS, hours)
    sun = one.resources.profiles[site["pv_profile"].iloc[0]] * site["pv_scale"].iloc[0]
    return load / load.mean(), load.mean(), sun[:hours]


def _lifetime_prices(one):
    """Of a kWp, of a kWh of battery, and of the site's whole converter."""
    s, cell = one.settings, one.settings.battery.lithium
    electronic = _lifetime(s.electronics.life_years, s.electronics.upkeep_share, s.finance)
    pv_usd = s.pv.cost_per_kwp * _lifetime(s.pv.life_years, s.pv.upkeep_share, s.finance)
    pv_usd += s.electronics.pv_controller_cost_per_kw * electronic
    battery_usd = _lifetime(cell.calendar_life_years, s.battery.upkeep_share, s.finance)
    converter_kw = one.load.sites["peak_kw"].iloc[0] * (1 + s.electronics.margin)
    per_kw = s.electronics.inverter_cost_per_kw + s.electronics.storage_controller_cost_per_kw
    return pv_usd, battery_usd * s.battery.cost_per_kwh, converter_kw * per_kw * electronic


def _solve(cost, rows, limits, upper):
    matrix = sparse.block_array(
        [[m if m is None else sparse.coo_array(m) for m in r] for r in rows]
    )
    bounds = np.column_stack([np.zeros_like(upper), upper])
    solved = linprog(cost, matrix, limits, bounds=bounds, method="highs-ipm")
    assert solved.success
    return solved.fun


def _annuity(terms):
    return sum((1 + terms.discount_rate) ** -year for year in range(1, terms.horizon_years + 1))


def _lifetime(life_years, upkeep_share, terms):
    rate, horizon = terms.discount_rate, terms.horizon_years
    bought = np.arange(0, horizon, life_years)
    left = (bought[-1] + life_years - horizon) / life_years
    owning = ((1 + rate) ** -bought).sum() - left * (1 + rate) ** -horizon
    return owning + upkeep_share * _annuity(terms)
