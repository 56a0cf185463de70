"""States the projects of all three kinds in one form: yearly costs, and the terms of joining.

The costs are those that chose the technology, laid out by year. Where every customer joins at once
and pays, discounting them gives the option's present cost again.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lastpole import distribution, offgrid
from lastpole.choice.tables import Plan
from lastpole.common.schema import Floats, Ints
from lastpole.demand.tables import Load
from lastpole.economics import cashflow, finance, grid_supply
from lastpole.economics.cashflow import Costs
from lastpole.offgrid.tables import OffGrid
from lastpole.programme.money import customers
from lastpole.programme.money.customers import Offer
from lastpole.settings.sections.programme import ProgrammeSettings

_CONNECTION_PARTS = ("service_usd", "connections_usd", "meters_usd")


def mini_grids(
    plants: pd.DataFrame, networks: pd.DataFrame, load: Load, settings: ProgrammeSettings
) -> Offer:
    """States the mini-grids with these PLANT and NETWORK rows, and this load."""
    everyone = load.sites["customers"].to_numpy()
    plant = offgrid.yearly(plants, load.growth, settings)
    upkeep_usd, replacement_usd, salvage_usd = distribution.yearly(networks, settings)
    planned = replace(
        plant,
        capex_usd=plant.capex_usd + networks["network_capex_usd"].to_numpy(),
        running_usd=plant.running_usd + upkeep_usd[:, None],
        replacement_usd=plant.replacement_usd + replacement_usd,
        salvage_usd=plant.salvage_usd + salvage_usd,
        billing_usd=settings.mini_grid.billing_per_customer_year * everyone[:, None],
    )
    paid = customers.paid_share(networks, load.sites["peak_kw"].to_numpy(), settings.collection)
    joining_usd = mini_grid_joining_usd(plants, networks, load, settings)
    return Offer(planned, load, joining_usd, paid, planned.kwh[:, 0] / load.kwh.sum(axis=1))


def mini_grid_joining_usd(
    plants: pd.DataFrame, networks: pd.DataFrame, load: Load, settings: ProgrammeSettings
) -> Floats:
    """Prices one more home: its connection, and its part, by energy, of the power electronics.

    Those are the inverters, DC converters and storage controller, which grow with each newcomer.
    Opiyo (2019, table 11) finds that they decide which kind of mini-grid people join.
    """
    everyone = load.sites["customers"].to_numpy()
    households, their_kwh = customers.households_and_kwh(load, settings.demand)
    their_share = their_kwh / load.kwh.sum(axis=1)
    one_home_share = np.divide(their_share, households, 1 / everyone, where=households > 0)
    controller_usd = (
        plants["storage_controller_kw"] * settings.electronics.storage_controller_cost_per_kw
    )
    electronics_usd = _added(plants["inverter_usd"], networks["converters_usd"], controller_usd)
    appliances_usd = (
        plants["dc_appliance_sets"] * settings.architecture.dc_appliance_cost_per_customer
    )
    alike_usd = _added(*(networks[name] for name in _CONNECTION_PARTS), appliances_usd)
    return alike_usd / everyone + electronics_usd * one_home_share


def home_systems(cost: pd.DataFrame, load: Load, settings: ProgrammeSettings) -> Offer:
    """States the home systems with these COST rows.

    Renewals are spread evenly, as a fund that is filled each year. Like the upkeep, they are paid
    only for the kits in use. A household pays no more to join than it would for a wire, as the
    plan chose its kit for it.
    """
    capex_usd, energy_usd = cost["capex_usd"].to_numpy(), cost["energy_usd"].fillna(0).to_numpy()
    by_load = load.growth / finance.present_value(load.growth, settings.finance)
    level_usd = _levelled(cost["npc_usd"].to_numpy() - capex_usd - energy_usd, settings)
    running_usd = level_usd[:, None] + np.outer(energy_usd, by_load)
    kwh = np.outer(cost["present_kwh"], by_load)
    planned = Costs(capex_usd, running_usd, 0 * kwh, 0 * capex_usd, kwh, fuel_usd=running_usd)

    prices = settings.distribution.prices
    wire_usd = prices.connection_usd + prices.tap_usd + prices.meter_usd
    joining_usd = np.minimum(capex_usd / load.sites["customers"].to_numpy(), wire_usd)
    return Offer(planned, load, joining_usd, 1 - settings.collection.unpaid_share)


@dataclass(frozen=True)
class GridProjects:
    """The communities on the grid, whose backup and hours depend on when they are built.

    `rows` are positions among all communities, and `delay` the years since the roll-out's first.
    """

    hours_today: Floats
    load: Load
    networks: pd.DataFrame
    off_grid: OffGrid
    plan: Plan
    settings: ProgrammeSettings

    def backup_usd(self, rows: Ints, delay: Ints) -> Floats:
        """Prices the backups, whether the programme buys them or not."""
        return (
            self.off_grid.service_from(delay.astype(float), rows)["capex_usd"].fillna(0).to_numpy()
        )

    @cached_property
    def connect_usd(self) -> Floats:
        """Each community's investment in the chosen option, less the grid's backup."""
        chosen_usd = self.plan.choice["capex_usd"].to_numpy()
        return chosen_usd - self.off_grid.service["capex_usd"].fillna(0).to_numpy()

    def offer(self, rows: Ints, delay: Ints) -> Offer:
        """States the projects without backups: they buy and sell only while the grid is on."""
        settings, grid, load = self.settings, self.settings.grid, self.load.take(rows)
        wires, everyone = self.networks.iloc[rows], load.sites["customers"].to_numpy()
        upkeep_usd, replacement_usd, salvage_usd = distribution.yearly(wires, settings)
        lines_usd = self._lines_usd[rows]
        renewed, left = cashflow.renewals([1.0], grid.mv_life_years, settings.finance)
        billing_usd = grid.billing_factor * settings.mini_grid.billing_per_customer_year * everyone
        level_usd = upkeep_usd + lines_usd * grid.mv_upkeep_share + billing_usd
        supplied = self._share_on(rows, delay) * load.growth
        power_usd = self._power_usd[rows, None] * supplied
        planned = Costs(
            capex_usd=self.connect_usd[rows],
            running_usd=level_usd[:, None] + power_usd,
            replacement_usd=replacement_usd + lines_usd[:, None] * renewed,
            salvage_usd=salvage_usd + lines_usd * left,
            kwh=load.kwh.sum(axis=1)[:, None] * supplied,
            fuel_usd=power_usd,
            billing_usd=billing_usd[:, None],
        )
        joining_usd = _added(*(wires[name] for name in _CONNECTION_PARTS)) / everyone
        return Offer(planned, load, joining_usd, 1 - settings.collection.unpaid_share)

    def with_backups(self, bare: Offer, rows: Ints, delay: Ints) -> Offer:
        """Adds the backups to an `offer`. Their fuel falls in the hours that the grid is off."""
        service = self.off_grid.service_from(delay.astype(float), rows)
        backed = service["capex_usd"].to_numpy() > 0
        if not backed.any():
            return bare
        capex_usd, npc_usd, fuel_npc_usd, sold_share, bought_share = (
            np.where(backed, service[name], 0.0)
            for name in ("capex_usd", "npc_usd", "fuel_npc_usd", "sold_share", "grid_share")
        )
        terms, growth, alone = self.settings.finance, bare.load.growth, bare.planned
        on = self._share_on(rows, delay) * growth
        off = np.where((on < growth).any(axis=1, keepdims=True), growth - on, growth)
        on = np.where(on.any(axis=1, keepdims=True), on, growth)
        bought_usd = self._power_usd[rows] * bought_share * finance.present_value(growth, terms)
        energy_usd = sum(
            shape * (usd / finance.present_value(shape, terms))[:, None]
            for usd, shape in ((bought_usd, on), (fuel_npc_usd, off))
        )
        energy_usd = np.where(backed[:, None], energy_usd, alone.fuel_usd)
        level_usd = _levelled(npc_usd - fuel_npc_usd - capex_usd, self.settings)
        kwh = np.outer(bare.load.kwh.sum(axis=1) * sold_share, growth)
        planned = replace(
            alone,
            capex_usd=alone.capex_usd + capex_usd,
            running_usd=alone.running_usd - alone.fuel_usd + energy_usd + level_usd[:, None],
            fuel_usd=energy_usd,
            kwh=np.where(backed[:, None], kwh, alone.kwh),
        )
        return replace(bare, planned=planned)

    @cached_property
    def _lines_usd(self) -> Floats:
        return _added(self.plan.choice["line_capex_usd"], self.plan.choice["reinforcement_usd"])

    @cached_property
    def _power_usd(self) -> Floats:
        """Prices a first year's demand, with losses. A feeder's are shared by demand."""
        kwh, lines = self.load.kwh.sum(axis=1), self.plan.mv_lines
        feeder, feeders = pd.factorize(self.plan.choice["feeder"])
        of_line = feeders.get_indexer(lines["feeder"]) + 1
        lost_kwh = np.bincount(of_line, lines["loss_kwh_year"].fillna(0), len(feeders) + 1)
        fed_kwh = np.bincount(feeder + 1, kwh * self.load.growth[-1], len(feeders) + 1)
        line_loss = (lost_kwh / np.where(fed_kwh > 0, fed_kwh, np.inf))[feeder + 1]
        bought_kwh = kwh * (1 / (1 - self.networks["loss_fraction"].to_numpy()) + line_loss)
        settings = self.settings
        return bought_kwh * grid_supply.energy_price_per_kwh(settings.grid, settings.finance)

    def _share_on(self, rows: Ints, delay: Ints) -> Floats:
        """Finds the share of each year of the projects' lives in which the grid is on."""
        horizon = self.settings.finance.horizon_years
        code, distinct = pd.factorize(self.hours_today[rows], use_na_sentinel=False)
        hours = grid_supply.hours_by_year(distinct, self.settings.grid, horizon + int(delay.max()))
        lives = np.lib.stride_tricks.sliding_window_view(hours, horizon, axis=1)
        return lives[code, delay] / grid_supply.HOURS_PER_DAY


def _levelled(present_usd: Floats, settings: ProgrammeSettings) -> Floats:
    return present_usd / finance.level_value(1.0, settings.finance)


def _added(*columns: pd.Series) -> Floats:
    return np.nansum([column.to_numpy(dtype=float) for column in columns], axis=0)
