"""Gives each customer a stand-alone system: solar, or a small genset."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common import words
from lastpole.common.schema import DAYS_PER_YEAR, Floats, Ints, stack
from lastpole.demand.tables import TIERS, Load
from lastpole.distribution.tables import BILL
from lastpole.economics import options
from lastpole.offgrid.dispatch.horizon import reference_years
from lastpole.offgrid.home_systems import home_costs
from lastpole.offgrid.home_systems.home_costs import CustomerClass, CustomerCost
from lastpole.offgrid.tables import KIT_TIERS
from lastpole.resources.tables import Resources
from lastpole.settings.sections.equipment import EquipmentSettings
from lastpole.settings.sections.offgrid import PlantSettings

_SOLAR, _DIESEL = 1, 2
_SYSTEMS = np.array([None, "solar", "diesel", "solar_and_diesel"], dtype=object)


class _CustomerGroups(NamedTuple):
    """Groups of like customers of one class: each group's site, its count, and its `kind`.

    A kind is a position in `customers`, so that like customers are priced once.
    """

    rows: Ints
    number: Floats
    kind: Ints
    customers: CustomerClass


def stand_alone(
    load: Load, resources: Resources, diesel_usd_per_l: Floats, settings: PlantSettings
) -> tuple[pd.DataFrame, np.ndarray]:
    """Returns the COST of serving every customer alone, and what kind of systems they get.

    Each class of customer takes the cheaper of solar and diesel. Both meet the mini-grid's
    reliability target; where neither can, the option is unavailable.
    """
    total, systems = _site_totals(load, resources, diesel_usd_per_l, settings)
    table = options.cost_table(
        load.sites.index,
        capex_usd=total.capex_usd,
        present_kwh=total.present_kwh,
        co2_t_year=total.co2_t_year,
        parts={
            part: getattr(total, part) for part in options.PARTS if part in CustomerCost._fields
        },
    )
    table["energy_usd"] = np.where(total.energy_usd > 0, table["energy_usd"], np.nan)
    return table, _SYSTEMS[systems * np.isfinite(total.lcoe)]


def home_system_usd(load: Load, settings: EquipmentSettings) -> pd.Series:
    """Prices the mean household's solar system over its life, at typical sizes; NaN for none."""
    usd, homes = np.zeros((2, len(load.sites)))
    for rows, number, kind, customers in _groups(load, len(TIERS)):
        np.add.at(usd, rows, home_costs.typical_solar(customers, settings).npc_usd[kind] * number)
        np.add.at(homes, rows, number)
    return pd.Series(usd / np.where(homes > 0, homes, np.nan), index=load.sites.index)


def kit_bill(kits: pd.DataFrame, settings: PlantSettings) -> pd.DataFrame:
    """Lists the BILL of some KITS rows, under their index. Unit costs are means."""
    watt_hours = 1000 * np.array(settings.demand.tier_kwh_year) / DAYS_PER_YEAR
    items = {
        f"kits_tier_{tier}": f"Solar kit, tier {tier} (from {words.rounded(wh)} Wh a day)"
        for tier, wh in zip(KIT_TIERS, watt_hours, strict=True)
    }
    items |= {"kits_tier_1": "Solar kit, tier 1", "gensets": "Customer's genset"}
    lines = []
    for name, item in items.items():
        some = kits[kits[name] > 0]
        line = {
            "community_id": some.index.to_numpy(),
            "group": "Home systems",
            "item": item,
            "quantity": some[name],
            "unit": "each",
            "unit_cost_usd": some[f"{name}_usd"] / some[name],
            "cost_usd": some[f"{name}_usd"],
        }
        lines.append(BILL.frame(line, pd.RangeIndex(len(some))))
    return stack(lines)


def _site_totals(
    load: Load, resources: Resources, diesel_usd_per_l: Floats, settings: PlantSettings
) -> tuple[CustomerCost, Ints]:
    """Sums each site's costs over its customers, and gives its place in `_SYSTEMS`."""
    total = np.zeros((len(CustomerCost._fields), len(load.sites)))
    systems = np.zeros(len(load.sites), dtype=np.intp)
    years = reference_years(load.growth, settings)
    profile, scale = (resources.sites[name].to_numpy() for name in ("pv_profile", "pv_scale"))
    may_burn = settings.diesel.enabled and not settings.mini_grid.min_renewable_share
    litre_usd = np.broadcast_to(diesel_usd_per_l, len(load.sites))

    for rows, number, kind, customers in _groups(load, load.kwh.shape[1]):
        solar = np.empty((len(total), len(rows)))
        for key in pd.unique(profile[rows]):
            here = np.flatnonzero(profile[rows] == key)
            which, used = pd.factorize(kind[here])
            some = CustomerClass(customers.kwh_day[used], customers.peak_kw[used], customers.shape)
            bare, whole = home_costs.solar(some, resources.profiles[key], years, settings)
            solar[:, here] = bare[:, which] + (whole - bare)[:, which] / scale[rows[here]]
        diesel = CustomerCost(*np.array(home_costs.diesel(customers, years, settings))[:, kind])
        diesel = diesel._replace(energy_usd=diesel.energy_usd * litre_usd[rows])
        burns = (diesel.lcoe < CustomerCost(*solar).lcoe) & may_burn
        for figure, by_diesel, by_sun in zip(total, diesel, solar, strict=True):
            np.add.at(figure, rows, np.where(burns, by_diesel, by_sun) * number)
        systems[rows[~burns]] |= _SOLAR
        systems[rows[burns]] |= _DIESEL
    return CustomerCost(*total), systems


def _groups(load: Load, classes: int) -> Iterator[_CustomerGroups]:
    """Yields the customers of each of the first classes that has any.

    A site's customers of one class all count as having their mean use and mean peak.
    """
    peaks_kw = load.peak_kw
    for column, shape in enumerate(load.shapes[:classes]):
        rows = np.flatnonzero(load.kwh[:, column] > 0)
        if not len(rows):
            continue
        number = load.customers[rows, column]
        by_use, kwh_year = pd.factorize((load.kwh[rows, column] / number).round(6))
        by_peak, peak_kw = pd.factorize((peaks_kw[rows, column] / number).round(9))
        kind, pairs = pd.factorize(by_use * len(peak_kw) + by_peak)
        kwh_day = kwh_year[pairs // len(peak_kw)] * load.growth[-1] / DAYS_PER_YEAR
        customers = CustomerClass(kwh_day, peak_kw[pairs % len(peak_kw)], shape)
        yield _CustomerGroups(rows, number, kind, customers)
