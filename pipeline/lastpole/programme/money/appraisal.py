"""Appraises any community's project, as built in any year of the roll-out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lastpole.common.schema import Bools, Floats, Ints
from lastpole.programme.money import offers
from lastpole.programme.money.offers import GridProjects
from lastpole.programme.money.trade import Tariff, Trade

# Projects are appraised so many at a time, so that their yearly amounts stay in the cache.
PROJECTS_AT_ONCE = 4_000


class Figures(NamedTuple):
    """The money of some whole projects, each (sites,).

    `backup_usd` is the backup whether it is bought or not. A `worth` is the discounted energy sold,
    `present_kwh`, at one of the three tariffs. Each `_share` is of the project's households.
    """

    investment_usd: Floats
    backup_usd: Floats
    capital_grant_usd: Floats
    private_usd: Floats
    fees_usd: Floats
    subsidy_usd_year: Floats
    gap_usd: Floats
    joined_share: Floats
    present_kwh: Floats
    planned_worth_usd: Floats
    cost_worth_usd: Floats
    affordable_worth_usd: Floats
    gap_at_cost_usd: Floats
    gap_at_affordable_usd: Floats
    backup_gap_usd: Floats
    fee_usd: Floats
    fee_gap_usd: Floats
    kept_out_share: Floats


class Appraisal(NamedTuple):
    """The FIGURES stacked as (figures, sites), and three amounts of each year, (sites, years)."""

    figures: Floats
    running_usd: Floats
    sales_usd: Floats
    subsidy_usd: Floats


def appraise(
    trade: Trade, backup_usd: Floats | float = 0.0, backup_gap_usd: Floats | float = 0.0
) -> Appraisal:
    """Works out who pays at the tariff, and what other tariffs, or paying the fee, would do."""
    payers, other = trade.payers(), replace(trade, free_to_join=not trade.free_to_join)
    free, with_fee = (trade, other) if trade.free_to_join else (other, trade)
    # Where there is no household, the customers are taken to pay what the plan charges.
    affordable = trade.affordable_per_kwh
    affordable = np.where(np.isnan(affordable), trade.per_kwh, affordable)
    nothing = np.zeros(len(affordable))
    figures = Figures(
        investment_usd=trade.costs.capex_usd,
        backup_usd=nothing + backup_usd,
        capital_grant_usd=payers.capital_grant_usd,
        private_usd=payers.private_usd,
        fees_usd=payers.fees_usd,
        subsidy_usd_year=payers.subsidy_usd.mean(axis=1),
        gap_usd=trade.gap_usd,
        joined_share=trade.joining.household_share,
        present_kwh=trade.present_kwh,
        planned_worth_usd=np.nan_to_num(trade.per_kwh) * trade.present_kwh,
        cost_worth_usd=np.nan_to_num(trade.cost_per_kwh) * trade.present_kwh,
        affordable_worth_usd=np.nan_to_num(affordable) * trade.present_kwh,
        gap_at_cost_usd=trade.gap_at(trade.cost_per_kwh),
        gap_at_affordable_usd=trade.gap_at(affordable),
        backup_gap_usd=nothing + backup_gap_usd,
        fee_usd=with_fee.joining.fee_usd,
        fee_gap_usd=free.gap_usd - with_fee.gap_usd,
        kept_out_share=free.joining.household_share - with_fee.joining.household_share,
    )
    return Appraisal(np.array(figures), trade.costs.spent_usd, trade.sales_usd, payers.subsidy_usd)


def blank_appraisal(sites: int, years: int) -> Appraisal:
    """Makes room for the Appraisal of so many projects."""
    return Appraisal(np.zeros((len(Figures._fields), sites)), *np.zeros((3, sites, years)))


@dataclass(frozen=True)
class Appraiser:
    """Appraises the projects at some positions, built `delay` years after the roll-out's first.

    `on_grid` and `has_kits` mark two kinds among all communities. The `mini_grids`, at the rising
    positions `winners`, were appraised with their business cases, and are the same in any year.
    """

    grid: GridProjects
    on_grid: Bools
    has_kits: Bools
    winners: Ints
    mini_grids: Appraisal

    def investment_usd(self, rows: Ints, delay: Ints) -> Floats:
        """Finds what the programme spends, with each community's share of the lines."""
        usd, on_grid = self._without_backups_usd[rows], self.on_grid[rows]
        if self.grid.settings.financing.fund_backups and on_grid.any():
            usd[on_grid] += self.grid.backup_usd(rows[on_grid], delay[on_grid])
        return usd

    def public_usd(self, rows: Ints, delay: Ints) -> Floats:
        """Lists each project's capital grant, and then each year's operating subsidy."""
        usd = np.zeros((len(rows), 1 + self.grid.settings.finance.horizon_years))
        for part, found in self.in_parts(rows, delay):
            usd[part, 0] = Figures(*found.figures).capital_grant_usd
            usd[part, 1:] = found.subsidy_usd
        return usd

    @property
    def changing_years(self) -> int:
        """Counts the years of delay beyond which a project's money stays the same."""
        grid = self.grid.settings.grid
        return int(np.ceil(grid.improvement_years)) if grid.target_hours_per_day else 0

    def in_parts(self, rows: Ints, delay: Ints) -> Iterator[tuple[Ints, Appraisal]]:
        """Yields some places in `rows`, and the appraisal of those projects, until all are done."""
        kinds = (
            (self.on_grid[rows], self._on_the_grid),
            (self.has_kits[rows], self._home_systems),
            (~(self.on_grid | self.has_kits)[rows], self._mini_grids),
        )
        for of_kind, method in kinds:
            places = np.flatnonzero(of_kind)
            for start in range(0, len(places), PROJECTS_AT_ONCE):
                part = places[start : start + PROJECTS_AT_ONCE]
                yield part, method(rows[part], delay[part])

    @cached_property
    def _without_backups_usd(self) -> Floats:
        return np.where(self.on_grid, self.grid.connect_usd, self.grid.plan.choice["capex_usd"])

    def _on_the_grid(self, rows: Ints, delay: Ints) -> Appraisal:
        settings, terms = self.grid.settings, self.grid.settings.financing
        tariff = Tariff(terms.grid_tariff_per_kwh, terms.lifeline_per_kwh)
        offer = self.grid.offer(rows, delay)
        bare = Trade(offer, tariff, terms.fund_fees, settings)
        backed_offer = self.grid.with_backups(offer, rows, delay)
        backed = bare if backed_offer is offer else replace(bare, offer=backed_offer)
        backup_usd = backed_offer.planned.capex_usd - offer.planned.capex_usd
        chosen = backed if terms.fund_backups else bare
        return appraise(chosen, backup_usd, backed.gap_usd - bare.gap_usd)

    def _home_systems(self, rows: Ints, _: Ints) -> Appraisal:
        settings, bought = self.grid.settings, self.grid.off_grid.home_systems
        offer = offers.home_systems(bought.iloc[rows], self.grid.load.take(rows), settings)
        tariff = Tariff(settings.financing.home_system_tariff_per_kwh)
        return appraise(Trade(offer, tariff, settings.financing.fund_fees, settings))

    def _mini_grids(self, rows: Ints, _: Ints) -> Appraisal:
        at, (figures, *yearly) = np.searchsorted(self.winners, rows), self.mini_grids
        return Appraisal(figures[:, at], *(amounts[at] for amounts in yearly))
