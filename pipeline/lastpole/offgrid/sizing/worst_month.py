"""Sizes a plant by the worst month, with margins in place of a simulation.

The steps are those of H. Louie, Off-Grid Electrical Systems in Developing Countries, section 12.5.
Arguments may be numbers or arrays.
"""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from lastpole.common.schema import Quantity
from lastpole.offgrid.equipment import Sizes
from lastpole.offgrid.equipment.ratings import at_temperature, converter_rating_kw
from lastpole.settings.sections.equipment import EquipmentSettings, RuleBased


class BatterySteps(NamedTuple):
    """Nameplate kWh, after each allowance in turn."""

    when_worn: Quantity
    within_depth: Quantity
    with_margin: Quantity


class ArraySteps(NamedTuple):
    """kWp, after each allowance in turn."""

    ideal: Quantity
    with_losses: Quantity
    when_hot: Quantity
    with_margin: Quantity


def size(
    daily_kwh: Quantity,
    peak_kw: Quantity,
    sites: pd.DataFrame,
    settings: EquipmentSettings,
    *,
    inverter_efficiency: Quantity,
    max_depth: Quantity,
    worn_capacity: Quantity,
) -> Sizes:
    """Sizes for a grown load, network losses included, at the sites of a RESOURCES table.

    `genset_kw` is the engine, diesel or gasifier, that carries what the solar share leaves.
    A site whose worst month has no sun gets no finite array.
    """
    rules = settings.rule_based
    drawn_kwh = rules.solar_share * daily_kwh / inverter_efficiency
    cell_c = sites["max_cell_temperature_c"].to_numpy()
    array = array_kwp(
        drawn_kwh,
        sites["worst_month_kwh_m2_day"].where(sites["worst_month_kwh_m2_day"] > 0).to_numpy(),
        at_temperature(1.0, settings.sun.power_per_kelvin, cell_c),
        rules,
    )
    return Sizes(
        pv_kwp=array.with_margin,
        battery_kwh=battery_kwh(drawn_kwh, max_depth, worn_capacity, rules).with_margin,
        inverter_kw=converter_rating_kw(peak_kw, settings.electronics),
        genset_kw=(1 - rules.solar_share) * peak_kw,
    )


def battery_kwh(
    drawn_kwh: Quantity, max_depth: Quantity, worn_capacity: Quantity, rules: RuleBased
) -> BatterySteps:
    """Sizes a bank to carry the daily draw on the DC bus through the days of autonomy."""
    when_worn = rules.autonomy_days * drawn_kwh / worn_capacity
    within_depth = when_worn / max_depth
    return BatterySteps(when_worn, within_depth, within_depth * (1 + rules.battery_margin))


def array_kwp(
    drawn_kwh: Quantity, sun_kwh_m2_day: Quantity, hot_share: Quantity, rules: RuleBased
) -> ArraySteps:
    """Sizes an array to meet the daily draw in the worst month. Heat leaves it `hot_share`."""
    ideal = drawn_kwh / sun_kwh_m2_day
    with_losses = ideal / (1 - rules.array_loss)
    when_hot = with_losses / hot_share
    return ArraySteps(ideal, with_losses, when_hot, when_hot / (1 - rules.array_margin))
