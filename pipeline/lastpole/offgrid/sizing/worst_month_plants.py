"""Makes plants by the worst-month rules: a second method, and a cross-check on the hourly one."""

from __future__ import annotations

from itertools import product

import numpy as np
import pandas as pd

from lastpole.common.schema import Bools, Ints
from lastpole.offgrid import equipment, plant
from lastpole.offgrid.dispatch.simulation import Conditions
from lastpole.offgrid.plant import PlantDesign, Sites, join, take
from lastpole.offgrid.sizing import worst_month
from lastpole.offgrid.sizing.configurations import Configuration, variants


def sizes(
    sites: Sites, design: PlantDesign, resource_table: pd.DataFrame, conditions: Conditions
) -> equipment.Sizes:
    """Applies the rules to each plant's chemistry and architecture, at its RESOURCES row."""
    settings = conditions.settings
    return worst_month.size(
        24 * conditions.grown_kw(sites),
        sites.peak_kw,
        resource_table,
        settings,
        inverter_efficiency=plant.conversion_efficiency(sites.dc, design.distributed, settings),
        max_depth=plant.battery_property("max_depth", design.lead_acid, settings),
        worn_capacity=plant.battery_property("worn_capacity", design.lead_acid, settings),
    )


def candidates(
    sites: Sites, resource_table: pd.DataFrame, conditions: Conditions
) -> tuple[Ints, PlantDesign]:
    """Lists each site's plants by rule: one for each battery, storage, engine and dispatch."""
    settings = conditions.settings
    engines: dict[int, Bools | bool] = {plant.NO_ENGINE: True}
    strategies = [False]
    if settings.rule_based.solar_share < 1:
        has_feedstock = (sites.feedstock_t > 0) & settings.biomass.enabled
        engines = {plant.DIESEL: settings.diesel.enabled, plant.BIOMASS: has_feedstock}
        strategies = variants(settings.mini_grid.dispatch, "cycle_charging")
    chemistries = variants(settings.battery.chemistry, "lead_acid")
    storages = variants(settings.architecture.storage, "distributed")
    positions, designs = [], []
    for engine, cycling, lead_acid, distributed in product(
        engines, strategies, chemistries, storages
    ):
        configuration = Configuration(engine, cycle_charging=cycling, lead_acid=lead_acid)
        design = configuration.design(
            np.zeros((len(resource_table), plant.SIZE_COUNT)), distributed=distributed
        )
        rule = sizes(sites, design, resource_table, conditions)
        design.sizes[:, : plant.WIND] = np.column_stack(
            [rule.pv_kwp, rule.battery_kwh, rule.genset_kw]
        )
        positions.append(np.flatnonzero(np.isfinite(rule.pv_kwp) & engines[engine]))
        designs.append(take(design, positions[-1]))
    return np.concatenate(positions), join(designs)
