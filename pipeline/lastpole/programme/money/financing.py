"""Adds the ledger up: by community, by year and region, and by tariff."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from lastpole.common.notices import Notice, notice
from lastpole.common.schema import Floats, Ints
from lastpole.economics.options import GRID_EXTENSION, MINI_GRID, STAND_ALONE, TECHNOLOGIES
from lastpole.programme.headline import GRID, SUPPLIES
from lastpole.programme.money.ledger import Ledger
from lastpole.programme.rollout.schedule import Schedule
from lastpole.programme.tables import COMMUNITY_MONEY, FINANCING, TARIFFS
from lastpole.settings.sections.programme import ProgrammeSettings

_OF_THE_INVESTMENT = ("capital_grant_usd", "private_usd", "fees_usd")


@dataclass(frozen=True)
class Books:
    """The ledger of a schedule, and the tables that come from it."""

    ledger: Ledger
    schedule: Schedule
    settings: ProgrammeSettings

    def by_community(self, lot_id: Ints, index: pd.Index) -> pd.DataFrame:
        """Builds the COMMUNITY_MONEY, of the whole plan. A `lot_id` of 0 is none."""
        figures, total = self.ledger.figures, self.ledger.by_community
        present_kwh = total(figures.present_kwh)
        bought, not_bought = (total(usd) for usd in self._backups_usd)
        columns = {
            "lot_id": pd.arrays.IntegerArray(lot_id, lot_id == 0),
            "capex_usd": total(figures.investment_usd),
            "backup_usd": np.where(bought > 0, bought, np.nan),
            "unfunded_backup_usd": np.where(not_bought > 0, not_bought, np.nan),
            **{name: total(getattr(figures, name)) for name in _OF_THE_INVESTMENT},
            "operating_subsidy_usd_year": total(figures.subsidy_usd_year),
            "grant_needed_usd": total(figures.gap_usd),
            "planned_tariff_per_kwh": _ratio(total(figures.planned_worth_usd), present_kwh),
            "joined_households": total(figures.joined_share * self._households),
        }
        return COMMUNITY_MONEY.frame(columns, index)

    def by_year(self) -> pd.DataFrame:
        """Builds the FINANCING, of what the roll-out builds."""
        ledger, figures, systems = self.ledger, self.ledger.figures, self.schedule.interim
        groups, years = ledger.running_usd.shape
        spent = {name: self._spent(getattr(figures, name)) for name in _OF_THE_INVESTMENT}
        investment_usd = self._spent(figures.investment_usd)
        interim_usd = systems.spent_usd(ledger.group[systems.row], groups, years - 1)
        revenue_usd = ledger.sales_usd + spent["fees_usd"]
        short_usd = investment_usd + ledger.running_usd + interim_usd - revenue_usd
        later_usd = self._when_built(figures.gap_usd - figures.capital_grant_usd)
        connected, joined = self._connections()
        amounts = {
            "new_connections": np.rint(connected),
            "investment_usd": investment_usd,
            "running_usd": ledger.running_usd,
            "interim_usd": interim_usd,
            "revenue_usd": revenue_usd,
            "subsidy_usd": np.maximum(short_usd, 0),
            "surplus_usd": np.maximum(-short_usd, 0),
            "grant_needed_usd": spent["capital_grant_usd"] + later_usd,
            **spent,
            "operating_subsidy_usd": ledger.subsidy_usd,
            "backup_usd": self._when_built(self._backups_usd[0]),
            "unfunded_backup_usd": self._when_built(self._backups_usd[1]),
            "joined_households": joined,
        }
        year, group = np.nonzero(np.any(list(amounts.values()), axis=0).T)
        columns = {
            "year": year,
            "calendar_year": self.settings.timeline.base_year + year,
            "region": ledger.regions.array.take(group // len(TECHNOLOGIES)),
            "technology": np.array(TECHNOLOGIES, dtype=object)[group % len(TECHNOLOGIES)],
            **{name: table[group, year] for name, table in amounts.items()},
        }
        return FINANCING.frame(columns)

    def tariffs(self) -> pd.DataFrame:
        """Builds the TARIFFS, of what the roll-out builds."""
        figures, terms = self.ledger.figures, self.settings.financing
        supply = self.schedule.projects.supply[self.ledger.row]

        def total(amounts: Floats, weights: Floats = self._built) -> Floats:
            return np.bincount(supply, amounts * weights, len(SUPPLIES)).astype(float)

        def gap(usd: Floats) -> Floats:
            # A roll-out that stops early has paid for lines ahead of, or behind, its connections.
            ahead = self._spent_share - self._built
            return total(usd) + total(np.minimum(usd, figures.capital_grant_usd), ahead)

        present_kwh = total(figures.present_kwh)
        prices = {
            GRID: terms.grid_tariff_per_kwh,
            MINI_GRID: self.settings.business.tariff_per_kwh,
            STAND_ALONE: terms.home_system_tariff_per_kwh,
        }
        columns = {
            "supply": list(SUPPLIES),
            "cost_per_kwh": _ratio(total(figures.cost_worth_usd), present_kwh),
            "gap_at_cost_usd": gap(figures.gap_at_cost_usd),
            "planned_per_kwh": _ratio(total(figures.planned_worth_usd), present_kwh),
            "is_set": [prices[name] is not None for name in SUPPLIES],
            "grant_needed_usd": gap(figures.gap_usd),
            "affordable_per_kwh": _ratio(total(figures.affordable_worth_usd), present_kwh),
            "gap_at_affordable_usd": gap(figures.gap_at_affordable_usd),
            "backup_gap_usd": total(figures.backup_gap_usd),
            "fee_gap_usd": total(figures.fee_gap_usd),
            "fee_households": total(figures.kept_out_share * self._households),
        }
        return TARIFFS.frame(columns)[total(np.ones(len(supply))) > 0].reset_index(drop=True)

    def notes(self) -> list[Notice]:
        """Says what rests on the joining fee, an unknown grid tariff, and backups not bought."""
        figures, terms, found = self.ledger.figures, self.settings.financing, []
        reached = self._households * self._built
        if (kept_out := reached @ figures.kept_out_share) >= 1:
            change_usd = self._built @ figures.fee_gap_usd
            policy = "fee_paid" if terms.fund_fees else "fee_keeps_out"
            fee = notice(
                f"programme.{policy}_{'saving' if change_usd < 0 else 'costing'}",
                kept_out,
                setting="financing.fund_fees",
                fee_usd=reached @ figures.fee_usd / reached.sum(),
                usd=abs(change_usd),
            )
            found.append(fee)
        on_grid = reached @ self.schedule.projects.on_grid[self.ledger.row]
        if terms.grid_tariff_per_kwh is None and on_grid:
            setting = "financing.grid_tariff_per_kwh"
            found.append(notice("programme.no_grid_tariff", on_grid, setting=setting))
        if usd := self._built @ self._backups_usd[1]:
            homes, setting = reached @ (figures.backup_usd > 0), "financing.fund_backups"
            found.append(notice("programme.no_backups", homes, setting=setting, usd=usd))
        return found

    @cached_property
    def _households(self) -> Floats:
        return self.schedule.projects.connections[self.ledger.row]

    @cached_property
    def _built(self) -> Floats:
        """Each entry's share of its project, or 0 if the roll-out does not build it."""
        return self.ledger.share * (self.ledger.year > 0)

    @cached_property
    def _backups_usd(self) -> tuple[Floats, Floats]:
        """Each entry's backup that is bought, and that is not."""
        usd = self.ledger.figures.backup_usd
        return (usd, 0 * usd) if self.settings.financing.fund_backups else (0 * usd, usd)

    @cached_property
    def _line_part(self) -> Floats:
        """The share of each entry's investment that is its part of a feeder."""
        usd = self.ledger.figures.investment_usd
        return np.nan_to_num(_ratio(self.schedule.projects.line_share_usd[self.ledger.row], usd))

    @cached_property
    def _feeder_progress(self) -> csr_array:
        """The share of each feeder's cost that is spent in each year. The last row is for none."""
        projects, progress = self.schedule.projects, self.schedule.progress
        feeders = projects.feeder.max(initial=-1) + 2
        whole_usd = np.bincount(projects.feeder % feeders, projects.line_usd, feeders)
        on_line = projects.line_usd[progress.project] > 0
        project = progress.project[on_line]
        feeder = projects.feeder[project]
        share = progress.paid[on_line] * projects.line_usd[project] / whole_usd[feeder]
        shape = feeders, self.ledger.running_usd.shape[1]
        return csr_array((share, (feeder, progress.year[on_line])), shape)

    @cached_property
    def _spent_share(self) -> Floats:
        """The share of its project's investment that each entry spends within the roll-out."""
        done = self._feeder_progress.sum(axis=1)[self.schedule.projects.feeder[self.ledger.row]]
        return self._built * (1 - self._line_part) + self.ledger.share * self._line_part * done

    def _when_built(self, amounts: Floats) -> Floats:
        """Adds up a figure by group and year of building."""
        ledger, shape = self.ledger, self.ledger.running_usd.shape
        cell = ledger.group[ledger.row] * shape[1] + ledger.year
        sums = np.bincount(cell, self._built * amounts, shape[0] * shape[1])
        return sums.astype(float).reshape(shape)

    def _spent(self, usd: Floats) -> Floats:
        """Adds up a part of the investment by group and year of spending.

        A line is paid for when it is built, which may be before the communities that share it.
        """
        ledger, (feeders, _) = self.ledger, self._feeder_progress.shape
        group = ledger.group[ledger.row]
        fed = np.flatnonzero(group % len(TECHNOLOGIES) == TECHNOLOGIES.index(GRID_EXTENSION))
        cells = group[fed], self.schedule.projects.feeder[ledger.row[fed]] % feeders
        lines_usd = (ledger.share * usd * self._line_part)[fed]
        of_groups = csr_array((lines_usd, cells), (len(ledger.running_usd), feeders))
        own_usd = self._when_built(usd * (1 - self._line_part))
        return own_usd + (of_groups @ self._feeder_progress).toarray()

    def _connections(self) -> tuple[Floats, Floats]:
        """Counts whole households by group and year: those reached, and those who will join."""
        ledger, progress = self.ledger, self.schedule.progress
        reached = np.zeros(len(ledger.row))
        reached[ledger.year > 0] = progress.connected[progress.project < len(ledger.group)]
        reached *= self._households / ledger.share
        return self._when_built(reached), self._when_built(reached * ledger.figures.joined_share)


def _ratio(amounts: Floats, of: Floats) -> Floats:
    return amounts / np.where(of > 0, of, np.nan)
