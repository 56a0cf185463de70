"""Rounds wanted sizes to whole units that can be ordered, and prices them."""

from lastpole.offgrid.equipment.listing import bill, tabulate
from lastpole.offgrid.equipment.selection import capex, select
from lastpole.offgrid.equipment.tables import Sizes, UnitPrices, Units

__all__ = ["Sizes", "UnitPrices", "Units", "bill", "capex", "select", "tabulate"]
