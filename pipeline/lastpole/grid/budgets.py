"""Works out what each community can pay toward lines before an off-grid option is cheaper."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Floats
from lastpole.demand.tables import Load
from lastpole.grid import grid_costs
from lastpole.offgrid.tables import OffGridCosts
from lastpole.settings.sections.extension import ExtensionSettings

# The budget of a community that nothing else can serve, in standard lines of the greatest reach.
_AMPLE_REACHES = 3


@dataclass(frozen=True)
class Budgets:
    """Each community's load, the grid's SERVICE and COST with no line, and its best rival's LCOE.

    `budget_usd` is what a community can pay toward lines before the grid costs more. It is below
    0 where the grid already does, and NaN for those that need no line or cannot use one. The
    `forced` ones get the grid at any cost.
    """

    communities: pd.DataFrame
    load: Load
    grid_networks: pd.DataFrame
    service: pd.DataFrame
    no_line: pd.DataFrame
    off_grid_lcoe: Floats
    budget_usd: Floats
    forced: Bools

    def own_peaks_kw(self) -> Floats:
        """Adds up the own peaks of each community's new customers."""
        sites = self.load.sites
        return np.maximum(sites["customers"].to_numpy(), 1) * sites["customer_peak_kw"].to_numpy()

    def with_losses(self, amount: Floats | pd.Series) -> Floats:
        """Adds the village network's losses to a load; 0 where there is no network."""
        kept = 1 - self.grid_networks["loss_fraction"].to_numpy()
        return np.nan_to_num(np.asarray(amount) / kept)


def line_budgets(
    communities: pd.DataFrame,
    load: Load,
    grid_networks: pd.DataFrame,
    off_grid: OffGridCosts,
    settings: ExtensionSettings,
    margin: float = 0.0,
) -> Budgets:
    """Sets the grid with no line against the best off-grid option, raised by `margin`."""
    rival = np.fmin(off_grid.mini_grid["lcoe"], off_grid.stand_alone["lcoe"]).to_numpy()
    rival, service = rival * (1 + margin), off_grid.service
    no_line = grid_costs.grid_cost(load, grid_networks, service, grid_costs.LineCharges(), settings)
    budget_usd = (rival - no_line["lcoe"].to_numpy()) * no_line["present_kwh"].to_numpy()
    ample_km = _AMPLE_REACHES * max(settings.grid.max_reach_km, 1)
    unrivalled = np.isnan(rival) & no_line["lcoe"].notna().to_numpy()
    budget_usd[unrivalled] = ample_km * grid_costs.line_usd_per_km(settings)
    budget_usd[communities["supplied"].to_numpy()] = np.nan
    nobody = np.zeros(len(rival), dtype=bool)
    return Budgets(communities, load, grid_networks, service, no_line, rival, budget_usd, nobody)
