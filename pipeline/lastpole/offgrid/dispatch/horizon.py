"""Chooses the years to simulate, and weighs them so that they stand for the whole horizon."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lastpole.common.schema import DAYS_PER_YEAR, Floats, Ints, Quantity
from lastpole.economics import finance
from lastpole.settings.sections.offgrid import PlantSettings

# A growing load is hardest for a plant beside an improving grid at about these shares of its rise.
_GROWN_SHARES = np.array([0.5, 0.85])


@dataclass(frozen=True)
class SimulatedYears:
    """The years that are simulated, and how they stand for the horizon.

    `growth` and `pv_left` multiply the load and the array's output; `wear` runs from 0 for a new
    battery to 1 for a worn-out one, with a column for lithium and one for lead-acid. `spread`
    (simulated, horizon) turns amounts in the simulated years into amounts in every year; `present`
    and `mean` weigh them into a present value and a yearly mean.

    For an isolated plant the last is the hardest year: grown load, oldest array, worn-out battery.
    It only tests the design, and has no weight.
    """

    growth: Floats
    pv_left: Floats
    wear: Floats
    spread: Floats
    present: Floats
    mean: Floats

    @property
    def present_load(self) -> Floats:
        """Returns the discounted load of the whole horizon, as a multiple of the first year's."""
        return self.present @ self.growth

    def only(self, year: int) -> SimulatedYears:
        """Selects one of them."""
        return SimulatedYears(*(values[[year]] for values in vars(self).values()))


def reference_years(growth: Floats, settings: PlantSettings) -> SimulatedYears:
    """Chooses the first year, the first with the load grown, and the last, the battery half worn.

    Between the first two, amounts are linear in the load; after them, linear in time.
    """
    last, grown = len(growth) - 1, int(np.argmax(growth))
    rise = (growth - 1) / (growth[-1] - 1) if grown else np.ones(len(growth))
    ageing = np.maximum(np.arange(len(growth)) - grown, 0) / max(last - grown, 1)
    chosen = [0, grown, last]
    pv_left = _pv_left(len(growth), settings)
    spread = np.array([1 - rise, rise - ageing, ageing])
    return _with_hardest(growth[chosen], pv_left[chosen], spread, growth, settings)


def search_years(growth: Floats, settings: PlantSettings) -> SimulatedYears:
    """Merges the reference years of grown load into one of their mean age, which saves a quarter.

    A single typical year would flatter an engine, which runs mostly once the load has grown.
    """
    years = reference_years(growth, settings)
    weights = years.present[1:3] + 1e-12
    pv_left = np.array([years.pv_left[0], np.average(years.pv_left[1:3], weights=weights)])
    spread = np.array([years.spread[0], years.spread[1] + years.spread[2]])
    return _with_hardest(years.growth[:2], pv_left, spread, growth, settings)


def typical_year(growth: Floats, settings: PlantSettings) -> SimulatedYears:
    """Makes one year of discounted mean load and age, for a rough comparison of many plants."""
    level = finance.level_value(1.0, settings.finance)
    load = finance.present_value(growth, settings.finance) / level
    pv_left = finance.present_value(_pv_left(len(growth), settings), settings.finance) / level
    return _with_hardest(load[None], pv_left[None], growth[None] / load, growth, settings)


def years_along_path(
    growth: Floats, improved: int, settings: PlantSettings
) -> tuple[Ints, SimulatedYears]:
    """Chooses the years for a plant whose grid gets better until the year `improved`, from 0.

    Each may be the hardest, so each has its own age and tests the plant. They are the
    first and last years, `improved`, and those in which the load has half and nearly grown. Between
    them, amounts are linear in time. The battery wears as by one full cycle a day, and then counts
    as worn out for good, since each later one gets there too.
    """
    growing = np.searchsorted(growth - growth[0], _GROWN_SHARES * (growth[-1] - growth[0]))
    chosen = np.unique([0, *growing, improved, len(growth) - 1])
    every = np.arange(len(growth))
    spread = np.array([np.interp(every, chosen, one) for one in np.eye(len(chosen))])
    lives = [
        life_years(DAYS_PER_YEAR * cell.max_depth, cell.full_cycles, cell.calendar_life_years)
        for cell in (settings.battery.lithium, settings.battery.lead_acid)
    ]
    return chosen, SimulatedYears(
        growth=growth[chosen],
        pv_left=_pv_left(len(growth), settings)[chosen],
        wear=np.minimum((chosen[:, None] + 1) / lives, 1),
        spread=spread,
        present=finance.present_value(spread, settings.finance),
        mean=spread.mean(axis=1),
    )


def capacity_left(wear: Floats, worn_capacity: Quantity) -> Floats:
    """Returns the share of its nameplate that a battery holds, at a wear from 0 to 1."""
    return 1 - wear * (1 - worn_capacity)


def life_years(
    use_a_year: Quantity, lifetime_use: Quantity, calendar_life_years: Quantity
) -> Floats:
    """Returns the years until something is replaced: by use or by age, whichever is first."""
    return 1 / np.maximum(use_a_year / lifetime_use, 1 / calendar_life_years)


def _pv_left(years: int, settings: PlantSettings) -> Floats:
    age = np.minimum(np.arange(years), settings.pv.life_years)
    return (1 - settings.pv.ageing_per_year) ** age


def _with_hardest(
    loads: Floats,
    pv_left: Floats,
    spread: Floats,
    growth: Floats,
    settings: PlantSettings,
) -> SimulatedYears:
    spread = np.vstack([spread, np.zeros(len(growth))])
    return SimulatedYears(
        growth=np.append(loads, growth[-1]),
        pv_left=np.append(pv_left, _pv_left(len(growth), settings)[-1]),
        wear=np.vstack([np.full((len(loads), 2), 0.5), np.ones(2)]),
        spread=spread,
        present=finance.present_value(spread, settings.finance),
        mean=spread.mean(axis=1),
    )
