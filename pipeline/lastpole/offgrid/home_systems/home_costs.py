"""Prices one customer's own solar system or genset over the horizon."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lastpole.common.schema import DAYS_PER_YEAR, Floats, Quantity
from lastpole.economics import finance
from lastpole.offgrid.costing import fuel
from lastpole.offgrid.costing.appraisal import weighted_sum
from lastpole.offgrid.dispatch.horizon import SimulatedYears, life_years
from lastpole.offgrid.equipment.ratings import converter_rating_kw
from lastpole.offgrid.home_systems import home_dispatch
from lastpole.offgrid.home_systems.home_dispatch import BATTERY_DAYS
from lastpole.settings.sections.equipment import EquipmentSettings
from lastpole.settings.sections.offgrid import PlantSettings


class CustomerClass(NamedTuple):
    """Customers of one class: each one's grown use and own peak, and the class's daily shape."""

    kwh_day: Floats
    peak_kw: Floats
    shape: Floats


class CustomerCost(NamedTuple):
    """The figures of a COST row, for one customer."""

    capex_usd: Floats
    equipment_usd: Floats
    running_usd: Quantity
    energy_usd: Quantity
    present_kwh: Quantity
    co2_t_year: Quantity

    @property
    def npc_usd(self) -> Floats:
        return self.equipment_usd + self.running_usd + self.energy_usd

    @property
    def lcoe(self) -> Floats:
        """Returns $/kWh; infinite where there is no such system."""
        lcoe = finance.lcoe(self.npc_usd, self.present_kwh)
        return np.where(np.isnan(lcoe), np.inf, lcoe)


def solar(
    customers: CustomerClass, sun_kw: Floats, years: SimulatedYears, settings: PlantSettings
) -> tuple[Floats, Floats]:
    """Prices the cheapest reliable system under one PV profile, without its array and whole.

    Both are (CustomerCost, customers). The array is set apart because it alone grows where a site
    has less sun than its profile.
    """
    load_share = years.growth / years.growth[-1]
    duty = home_dispatch.Duty(
        load_share=tuple(load_share),
        pv_left=tuple(years.pv_left),
        wear=tuple(years.wear),
        battery=settings.battery.main_chemistry,
        reliability=settings.mini_grid.reliability,
        daily_spread=settings.home_systems.daily_spread,
        worst_month_reliability=settings.mini_grid.worst_month_reliability,
    )
    pv_kwp, served, cycles = home_dispatch.frontier(sun_kw, customers.shape, duty)
    each = customers._replace(
        kwh_day=customers.kwh_day[:, None], peak_kw=customers.peak_kw[:, None]
    )
    arrays = np.stack([0 * pv_kwp, pv_kwp])[:, None]
    cost = _solar_system(each, arrays, BATTERY_DAYS, cycles @ years.mean, settings)
    kwh = each.kwh_day * DAYS_PER_YEAR * ((served * load_share) @ years.present)
    cost = cost._replace(present_kwh=kwh)
    best, everyone = np.argmin(cost.lcoe[1], axis=-1), np.arange(len(kwh))
    chosen = np.array([figure[:, everyone, best] for figure in np.broadcast_arrays(*cost)])
    return chosen[:, 0], chosen[:, 1]


def typical_solar(customers: CustomerClass, settings: EquipmentSettings) -> CustomerCost:
    """Prices a solar system of typical sizes, for use before the weather is known."""
    systems = settings.home_systems
    sizes = 1 / systems.typical_sun_hours, systems.typical_battery_days
    return _solar_system(customers, *sizes, 0.0, settings)


def diesel(
    customers: CustomerClass, years: SimulatedYears, settings: PlantSettings
) -> CustomerCost:
    """Prices a genset that carries the customer's own peak, with fuel at $1 a litre."""
    engine, systems, terms = settings.diesel, settings.home_systems, settings.finance
    rated_kw = np.maximum(customers.peak_kw, systems.genset_smallest_kw)
    use = np.outer(customers.kwh_day, years.growth / years.growth[-1])
    least_kw = engine.min_load * rated_kw[:, None]
    hours, served_kwh, made_kwh = _genset_years(customers.shape, use, least_kw, settings)
    litres = fuel.diesel_litres(rated_kw[:, None], hours, made_kwh, engine)
    price_usd = rated_kw * engine.cost_per_kw * systems.genset_price_factor
    life = life_years(hours, systems.genset_life_hours, engine.calendar_life_years)
    upkeep_usd = price_usd * engine.upkeep_share + rated_kw * hours * engine.upkeep_per_kw_hour
    return CustomerCost(
        capex_usd=price_usd,
        equipment_usd=price_usd * finance.ownership_factor(life, terms),
        running_usd=finance.level_value(upkeep_usd, terms),
        energy_usd=weighted_sum(litres, years.present),
        present_kwh=weighted_sum(served_kwh, years.present),
        co2_t_year=weighted_sum(litres, years.mean) * engine.co2_kg_per_litre / 1000,
    )


def _genset_years(
    shape: Floats, kwh_day: Floats, least_kw: Floats, settings: PlantSettings
) -> tuple[int, Floats, Floats]:
    """Returns a genset's running hours, and the kWh served and made in each year.

    The genset rests in the lightest hours, as far as the reliability target allows. When the load
    is below its least output, the rest is wasted.
    """
    rising, below = home_dispatch.duration_curve(shape, settings.home_systems.daily_spread)
    target = settings.mini_grid.strictest_reliability
    rests = np.searchsorted(below[1:], (1 - target) * below[-1], "right")
    light = np.maximum(np.searchsorted(rising, least_kw / kwh_day), rests)
    made_kwh = (light - rests) * least_kw + kwh_day * (below[-1] - below[light])
    return len(rising) - int(rests), kwh_day * (below[-1] - below[rests]), made_kwh


def _solar_system(
    customers: CustomerClass,
    kwp: Quantity,
    battery_days: Quantity,
    cycles_a_year: Quantity,
    settings: EquipmentSettings,
) -> CustomerCost:
    """Prices a system of these sizes for each kWh drawn a day. `present_kwh` is left unknown."""
    battery = settings.battery.main_chemistry
    electronics, terms = settings.electronics, settings.finance
    factor, longest, upkeep, ac_share, efficiency = (
        _kit(name, customers.kwh_day, settings)
        for name in ("price_factor", "life_years", "upkeep_share", "ac_share", "efficiency")
    )
    pv_kwp, battery_kwh = (size * customers.kwh_day / efficiency for size in (kwp, battery_days))
    inverter_kw = ac_share * converter_rating_kw(customers.peak_kw, electronics)
    battery_life = life_years(cycles_a_year, battery.full_cycles, battery.calendar_life_years)
    electronics_usd = pv_kwp * electronics.pv_controller_cost_per_kw
    electronics_usd = electronics_usd + inverter_kw * electronics.inverter_cost_per_kw
    parts = (
        (pv_kwp * settings.pv.cost_per_kwp, settings.pv.life_years),
        (battery_kwh * settings.battery.cost_per_kwh * battery.price_factor, battery_life),
        (electronics_usd, electronics.life_years),
    )
    price_usd = factor * sum(usd for usd, _ in parts)
    owning = [
        usd * finance.ownership_factor(np.minimum(life, longest), terms) for usd, life in parts
    ]
    running_usd = finance.level_value(price_usd * upkeep, terms)
    return CustomerCost(price_usd, factor * sum(owning), running_usd, 0.0, np.nan, 0.0)


def _kit(figure: str, kwh_day: Floats, settings: EquipmentSettings) -> Floats:
    """Interpolates a figure of the kits on sale, on the logarithm of daily use."""
    kits = sorted(settings.home_systems.kits.values(), key=lambda kit: kit.kwh_per_day)
    sizes = np.log([kit.kwh_per_day for kit in kits])
    return np.interp(np.log(kwh_day), sizes, [getattr(kit, figure) for kit in kits])
