"""A bill of materials as a table, in the reader's language."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from lastpole.publish.formats import DASH
from lastpole.publish.language import Language, translatable
from lastpole.publish.report.tabular import TOTAL, TextTable, Words

_KIT = re.compile(r"Solar kit, tier (?P<tier>\d)( \(from (?P<use>[\d,.]+) Wh a day\))?")

# The names that the stages give to items, before the comma and any sizes.
NAMES = (
    translatable("Backups for grid outages"),
    translatable("Battery"),
    translatable("Central storage controller"),
    translatable("Charge controller"),
    translatable("Customer connections"),
    translatable("Customer's genset"),
    translatable("DC appliances"),
    translatable("DC step-down converters"),
    translatable("Diesel genset"),
    translatable("Electrolyser"),
    translatable("Fuel cell"),
    translatable("Gasifier and engine"),
    translatable("Gasifier shed and feedstock store"),
    translatable("Genset shelter and fuel store"),
    translatable("Hydro intake and permits"),
    translatable("Hydrogen housing"),
    translatable("Hydrogen tank"),
    translatable("Installation"),
    translatable("Inverter"),
    translatable("Junction pillars"),
    translatable("Line from the hydro site"),
    translatable("Line to neighbours"),
    translatable("Low-voltage line"),
    translatable("Medium-voltage line"),
    translatable("Medium-voltage line between zones"),
    translatable("Meters"),
    translatable("PV module"),
    translatable("Poles"),
    translatable("Power house and site"),
    translatable("Project development"),
    translatable("Reinforcement"),
    translatable("Service drops"),
    translatable("Switchboards"),
    translatable("Taps and substations"),
    translatable("Transformers"),
    translatable("Water turbine and penstock"),
    translatable("Wind turbines"),
    translatable("lead_acid"),
    translatable("lithium"),
)


def bill_table(name: str, title: str, lines: pd.DataFrame, say: Language) -> TextTable:
    """Sets out rows of BILL, with their total. What is priced as a sum has no quantity."""
    if lines.empty:
        return TextTable(name, [])
    units = lines["unit"].to_numpy(object, na_value="sum")
    is_sum = [unit == "sum" or "$" in unit for unit in units]
    counted = {x: np.where(is_sum, np.nan, lines[x]) for x in ("quantity", "unit_cost_usd")}
    total_usd = lines["cost_usd"].sum()
    money = say.unit([total_usd])
    quantities = [
        DASH if pd.isna(quantity) else _quantity(quantity, unit, say)
        for quantity, unit in zip(counted["quantity"], units, strict=True)
    ]
    columns = {
        say("Item"): Words([*(item_name(item, say) for item in lines["item"]), say("Investment")]),
        say("Quantity"): [*quantities, ""],
        say("Each ({unit})", unit=say.symbol): [*map(say.amount, counted["unit_cost_usd"]), ""],
        say("Cost ({unit})", unit=money.label): map(money, [*lines["cost_usd"], total_usd]),
    }
    return TextTable.of(name, columns, [*[""] * len(lines), TOTAL], title)


def item_name(item: str, say: Language) -> str:
    """Translates an item, and leaves its sizes. One that is not among the NAMES stays."""
    if kit := _KIT.fullmatch(item):
        if kit["use"] is None:
            return say("Solar kit, tier {tier}", tier=kit["tier"])
        use = say.figure(float(kit["use"].replace(",", "")))
        return say("Solar kit, tier {tier} (from {use} Wh a day)", tier=kit["tier"], use=use)
    parts = (say.term(part) for part in item.split(", "))
    return re.sub(r"\d+\.\d+", lambda size: say.exact(float(size[0])), ", ".join(parts))


def _quantity(quantity: float, unit: str, say: Language) -> str:
    if unit == "each":
        return say.whole(quantity) if quantity >= 1 else say.figure(quantity)
    return f"{say.figure(quantity)}\N{NO-BREAK SPACE}{unit}"
