"""Gives each customer a stand-alone system: solar, or a small genset."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from lastpole.common import words
from lastpole.common.schema import DAYS_PER_YEAR, Bools, Floats, Ints, stack
from lastpole.demand.tables import TIERS, Load
from lastpole.distribution.tables import BILL
from lastpole.economics import options
from lastpole.offgrid.dispatch.horizon import reference_years
from lastpole.offgrid.home_systems import home_costs
from lastpole.offgrid.home_systems.home_costs import CustomerClass, CustomerCost
from lastpole.offgrid.home_systems.home_dispatch import SUN_SCALES
from lastpole.offgrid.tables import KIT_TIERS, KITS
from lastpole.resources.tables import Resources
from lastpole.settings.sections.equipment import EquipmentSettings
from lastpole.settings.sections.offgrid import PlantSettings

_SOLAR, _DIESEL = 1, 2
_SYSTEMS = np.array([None, "solar", "diesel", "solar_and_diesel"], dtype=object)
# Positions of the columns of KITS.
_KITS, _KITS_USD, _HOMES = (
    np.array([list(KITS).index(name.format(tier)) for tier in KIT_TIERS])
    for name in ("kits_tier_{}", "kits_tier_{}_usd", "homes_tier_{}")
)
_GENSETS, _GENSETS_USD = (list(KITS).index(name) for name in ("gensets", "gensets_usd"))


class _CustomerGroups(NamedTuple):
    """Groups of like customers of one class: each group's site, its count, and its `kind`.

    A kind is a position in `customers`, so that like customers are priced once.
    """

    rows: Ints
    number: Floats
    kind: Ints
    customers: CustomerClass


class StandAlone(NamedTuple):
    """The COST of serving every customer alone, their KITS, and the kind of systems they get."""

    cost: pd.DataFrame
    kits: pd.DataFrame
    kind: np.ndarray

    def without(self, sites: Bools) -> StandAlone:
        """Rules the option out at some sites."""
        cost, kits, kind = self.cost.copy(), self.kits.copy(), self.kind.copy()
        cost.loc[sites], kits.loc[sites], kind[sites] = np.nan, np.nan, None
        return StandAlone(cost, kits, kind)


def stand_alone(
    load: Load,
    resources: Resources,
    diesel_usd_per_l: Floats,
    settings: PlantSettings,
    *,
    capped: bool = False,
) -> StandAlone:
    """Gives each class of customer the cheaper of solar and diesel.

    Both meet the mini-grid's reliability target; where neither can, the option is unavailable.
    If `capped`, no home is served more than the use of `home_systems.max_tier`.
    """
    count, index = len(load.sites), load.sites.index
    total = np.zeros((len(CustomerCost._fields), count))
    kits, systems = np.zeros((len(KITS), count)), np.zeros(count, dtype=np.intp)
    years = reference_years(load.growth, settings)
    profile, scale = (resources.sites[name].to_numpy() for name in ("pv_profile", "pv_scale"))
    may_burn = settings.diesel.enabled and not settings.mini_grid.min_renewable_share
    litre_usd = np.broadcast_to(diesel_usd_per_l, count)
    tier_kwh_day = np.array(settings.demand.tier_kwh_year) / DAYS_PER_YEAR

    for column, (rows, number, kind, customers) in _groups(load, load.kwh.shape[1]):
        is_home = column < len(TIERS)
        top = settings.home_systems.max_tier if capped and is_home else len(TIERS)
        if top < len(TIERS):
            kept = np.minimum(tier_kwh_day[top - 1] * load.growth[-1] / customers.kwh_day, 1)
            customers = customers._replace(
                kwh_day=customers.kwh_day * kept, peak_kw=customers.peak_kw * kept
            )
        solar = np.empty((len(total), len(rows)))
        for key in pd.unique(profile[rows]):
            here = np.flatnonzero(profile[rows] == key)
            which, used = pd.factorize(kind[here])
            some = CustomerClass(customers.kwh_day[used], customers.peak_kw[used], customers.shape)
            by_scale = home_costs.solar(some, resources.profiles[key], load.growth, settings)
            solar[:, here] = _at_sun(by_scale, which, scale[rows[here]])
        diesel = CustomerCost(*np.array(home_costs.diesel(customers, years, settings))[:, kind])
        diesel = diesel._replace(energy_usd=diesel.energy_usd * litre_usd[rows])
        burns = (diesel.lcoe < CustomerCost(*solar).lcoe) & may_burn
        chosen = np.where(burns, np.array(diesel), solar) * number
        total[:, rows] += chosen
        systems[rows] |= np.where(burns, _DIESEL, _SOLAR)

        reached = np.searchsorted(tier_kwh_day[1:top], customers.kwh_day * (1 + 1e-6))[kind]
        kits[np.where(burns, _GENSETS, _KITS[reached]), rows] += number
        kits[np.where(burns, _GENSETS_USD, _KITS_USD[reached]), rows] += CustomerCost(
            *chosen
        ).capex_usd
        kits[_HOMES[reached], rows] += number * is_home

    cost = _cost_table(CustomerCost(*total), index)
    available = cost["lcoe"].notna().to_numpy()
    listed = dict(zip(KITS, np.where((kits > 0) & available, kits, np.nan), strict=True))
    return StandAlone(cost, KITS.frame(listed, index), _SYSTEMS[systems * available])


def home_system_usd(load: Load, settings: EquipmentSettings) -> pd.Series:
    """Prices the mean household's kits over the horizon, in typical sunshine; NaN for none."""
    usd, homes = np.zeros((2, len(load.sites)))
    for _, (rows, number, kind, customers) in _groups(load, len(TIERS)):
        usd[rows] += (
            home_costs.typical_solar(customers, load.growth, settings).npc_usd[kind] * number
        )
        homes[rows] += number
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


def _at_sun(by_scale: Floats, kind: Ints, scale: Floats) -> Floats:
    """Interpolates (figures, SUN_SCALES, kinds) at each site's own sunshine."""
    below = np.clip(np.searchsorted(SUN_SCALES, scale) - 1, 0, len(SUN_SCALES) - 2)
    low, high = 1 / SUN_SCALES[below], 1 / SUN_SCALES[below + 1]
    part = np.minimum((1 / scale - low) / (high - low), 1)
    return (1 - part) * by_scale[:, below, kind] + part * by_scale[:, below + 1, kind]


def _cost_table(total: CustomerCost, index: pd.Index) -> pd.DataFrame:
    table = options.cost_table(
        index,
        capex_usd=total.capex_usd,
        present_kwh=total.present_kwh,
        co2_t_year=total.co2_t_year,
        parts={
            part: getattr(total, part) for part in options.PARTS if part in CustomerCost._fields
        },
    )
    table["energy_usd"] = np.where(total.energy_usd > 0, table["energy_usd"], np.nan)
    return table


def _groups(load: Load, classes: int) -> Iterator[tuple[int, _CustomerGroups]]:
    """Yields each of the first classes that has any customers: its position, and those customers.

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
        yield column, _CustomerGroups(rows, number, kind, customers)
