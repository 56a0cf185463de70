"""The one place where money and energy are discounted.

Money is in constant US dollars and the rate is real. Capital is spent at the start of year 1;
running costs and energy fall at the end of each year. Arguments may be numbers or arrays.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lastpole.common.schema import Floats, Quantity
from lastpole.settings.sections.finance import Finance


def discount_factors(rate: Quantity, years: int) -> Floats:
    """Returns today's worth of one dollar paid at the end of each of years 1 to `years`."""
    return np.power(1.0 + rate, -np.arange(1.0, years + 1))


def annuity_factor(rate: float, years: ArrayLike) -> Floats:
    """Returns today's worth of one dollar at the end of each year, for so many years."""
    span = np.asarray(years, dtype=float)
    return span if rate == 0 else -np.expm1(-span * np.log1p(rate)) / rate


def recovery_factor(rate: float, years: ArrayLike) -> Floats:
    """Returns the capital recovery factor: the level payment per period that repays one dollar."""
    return 1.0 / annuity_factor(rate, years)


def present_value(yearly: ArrayLike, finance: Finance) -> Floats:
    """Discounts amounts whose last axis runs over the years of the horizon."""
    return np.asarray(yearly) @ discount_factors(finance.discount_rate, finance.horizon_years)


def level_value(amount: ArrayLike, finance: Finance) -> Floats:
    """Discounts an amount that is the same in each year of the horizon."""
    return np.asarray(amount) * annuity_factor(finance.discount_rate, finance.horizon_years)


def purchases(life_years: Floats, finance: Finance) -> tuple[Floats, Floats]:
    """Counts an asset's purchases, and the share of the last one's life left at the horizon."""
    lives = finance.horizon_years / life_years
    count = np.ceil(lives - 1e-9)
    return count, count - lives


def ownership_factor(life_years: ArrayLike, finance: Finance) -> Floats:
    """Returns the present cost, per dollar of price, of owning an asset over the horizon.

    It is bought now and again each time it wears out. The unused share of the last one's life
    is credited at the horizon as salvage. The life must be finite and above zero.
    """
    rate, horizon = finance.discount_rate, finance.horizon_years
    life = np.asarray(life_years, dtype=float)
    count, left = purchases(life, finance)
    bought = annuity_factor(rate, count * life) / annuity_factor(rate, life)
    return bought - left * (1.0 + rate) ** -horizon


def lifetime_factor(life_years: ArrayLike, upkeep_share: ArrayLike, finance: Finance) -> Floats:
    """Returns the present cost, per dollar of price, of owning an asset and of its upkeep."""
    return ownership_factor(life_years, finance) + level_value(upkeep_share, finance)


def lcoe(npc_usd: ArrayLike, present_kwh: ArrayLike) -> Floats:
    """Returns the levelised cost of electricity in $/kWh; NaN where no energy is delivered."""
    energy = np.asarray(present_kwh, dtype=float)
    return np.asarray(npc_usd) / np.where(energy > 0, energy, np.nan)
