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
from lastpole.offgrid.home_systems.home_dispatch import LOAD_SHARES, SUN_SCALES
from lastpole.settings.sections.equipment import EquipmentSettings, Kit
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


class _Parts(NamedTuple):
    """A kit's inverter, and what its parts cost at the general prices."""

    inverter_kw: Floats
    pv_usd: Floats
    battery_usd: Floats
    electronics_usd: Floats


def solar(
    customers: CustomerClass, sun_kw: Floats, growth: Floats, settings: PlantSettings
) -> Floats:
    """Prices the smallest reliable kits under a profile, as (figures, SUN_SCALES, customers).

    A kit's array and battery keep their proportions, so less sun calls for a larger kit.
    """
    systems, wanted, terms = settings.home_systems, settings.mini_grid, settings.finance
    duty = home_dispatch.Duty(
        pv_kwp=1 / systems.typical_sun_hours,
        battery_kwh=systems.typical_battery_days,
        battery=settings.battery.lithium,
        daily_spread=systems.daily_spread,
        reliability=wanted.reliability,
        worst_month_reliability=wanted.worst_month_reliability,
    )
    found = home_dispatch.reliable_size(sun_kw, customers.shape, duty)
    life = _kit("life_years", customers.kwh_day, settings)
    oldest = np.maximum(np.minimum(life, len(growth)) - 1, 0)
    scale = np.outer(SUN_SCALES, (1 - settings.pv.ageing_per_year) ** oldest)
    size = np.interp(-1 / scale, -1 / SUN_SCALES, found.size) * np.maximum(SUN_SCALES[0] / scale, 1)

    made_for = _load_bought_for(life, growth)
    load = growth / growth[-1]
    served, cycles = (np.interp(load / made_for, LOAD_SHARES, x) for x in found[1:])
    cost = _kits(customers, size, made_for, cycles.mean(axis=1), settings)
    kwh = weighted_sum(served, load * finance.discount_factors(terms.discount_rate, len(growth)))
    cost = cost._replace(present_kwh=customers.kwh_day * DAYS_PER_YEAR * kwh)
    return np.array(np.broadcast_arrays(*cost))


def typical_solar(
    customers: CustomerClass, growth: Floats, settings: EquipmentSettings
) -> CustomerCost:
    """Prices kits under typical sunshine, for use before the weather is known."""
    made_for = _load_bought_for(_kit("life_years", customers.kwh_day, settings), growth)
    return _kits(customers, 1.0, made_for, 0.0, settings)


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


def _load_bought_for(life_years: Floats, growth: Floats) -> Floats:
    """Returns the load that each year's kit was bought for, as (customers, years).

    That is the load in the kit's own last year, as a share of the grown one.
    """
    years, life = np.arange(len(growth)), life_years[:, None]
    last_year = np.maximum((years // life + 1) * life - 1, years)
    return np.interp(last_year, years, growth / growth[-1])


def _kits(
    customers: CustomerClass,
    size: Quantity,
    made_for: Floats,
    cycles_a_year: Quantity,
    settings: EquipmentSettings,
) -> CustomerCost:
    """Prices kits of `size` times the load that they are `made_for`. `present_kwh` is unknown.

    A part that wears out before its kit does is replaced at the general price, and so is priced
    any inverter that a customer's peak needs beyond the kit's own.
    """
    terms, electronics, cell = settings.finance, settings.electronics, settings.battery.lithium
    life, upkeep, ac_share = (
        _kit(name, customers.kwh_day, settings)
        for name in ("life_years", "upkeep_share", "ac_share")
    )
    peak_kw = ac_share * converter_rating_kw(customers.peak_kw, electronics)

    def priced(load: Floats) -> tuple[Floats, _Parts]:
        kwh_day = size * load * customers.kwh_day
        parts = _parts(kwh_day, settings)
        more_kw = np.maximum(load * peak_kw - parts.inverter_kw, 0)
        more_usd = more_kw * electronics.inverter_cost_per_kw
        parts = parts._replace(electronics_usd=parts.electronics_usd + more_usd)
        return _price_usd(kwh_day, settings) + more_usd, parts

    weights = finance.discount_factors(terms.discount_rate, made_for.shape[1])
    mean_usd, parts = priced(weighted_sum(made_for, weights / weights.sum()))
    owning = finance.ownership_factor(life, terms)
    equipment_usd = mean_usd * owning
    for usd, part_life in (
        (parts.battery_usd, life_years(cycles_a_year, cell.full_cycles, cell.calendar_life_years)),
        (parts.electronics_usd, electronics.life_years),
    ):
        sooner = finance.ownership_factor(np.minimum(part_life, life), terms) - owning
        equipment_usd += usd * sooner
    running_usd = finance.level_value(mean_usd * upkeep, terms)
    return CustomerCost(priced(made_for[:, 0])[0], equipment_usd, running_usd, 0.0, np.nan, 0.0)


def _parts(kwh_day: Floats, settings: EquipmentSettings) -> _Parts:
    """Lists what the kit for each daily use holds."""
    systems, electronics, battery = settings.home_systems, settings.electronics, settings.battery
    drawn_kwh = kwh_day / _kit("efficiency", kwh_day, settings)
    pv_kwp = drawn_kwh / systems.typical_sun_hours
    inverter_kw = pv_kwp * _kit("ac_share", kwh_day, settings)
    battery_kwh = drawn_kwh * systems.typical_battery_days
    return _Parts(
        inverter_kw=inverter_kw,
        pv_usd=pv_kwp * settings.pv.cost_per_kwp,
        battery_usd=battery_kwh * battery.cost_per_kwh * battery.lithium.price_factor,
        electronics_usd=pv_kwp * electronics.pv_controller_cost_per_kw
        + inverter_kw * electronics.inverter_cost_per_kw,
    )


def _price_usd(kwh_day: Floats, settings: EquipmentSettings) -> Floats:
    """Interpolates the price of the kits on sale. None is smaller than the smallest of them."""
    kits = _on_sale(settings)
    sizes = np.array([kit.kwh_per_day for kit in kits])
    parts = _parts(sizes, settings)
    prices = [
        kit.price_factor * usd if kit.price_factor else kit.price_usd
        for kit, usd in zip(
            kits, parts.pv_usd + parts.battery_usd + parts.electronics_usd, strict=True
        )
    ]
    return np.interp(kwh_day, sizes, np.array(prices)) * np.maximum(kwh_day / sizes[-1], 1)


def _kit(figure: str, kwh_day: Floats, settings: EquipmentSettings) -> Floats:
    """Interpolates a figure of the kits on sale, on the logarithm of daily use."""
    kits = _on_sale(settings)
    sizes = np.log([kit.kwh_per_day for kit in kits])
    return np.interp(np.log(kwh_day), sizes, [getattr(kit, figure) for kit in kits])


def _on_sale(settings: EquipmentSettings) -> list[Kit]:
    return sorted(settings.home_systems.kits.values(), key=lambda kit: kit.kwh_per_day)
