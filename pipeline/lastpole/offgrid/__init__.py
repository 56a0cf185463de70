"""Sizes and prices the cheapest off-grid supply that is reliable enough."""

from lastpole.offgrid.costing.accounts import bill, hourly, yearly
from lastpole.offgrid.home_systems.stand_alone import home_system_usd, kit_bill
from lastpole.offgrid.reliability import reliability_curve
from lastpole.offgrid.review import review
from lastpole.offgrid.stage import size

__all__ = [
    "bill",
    "home_system_usd",
    "hourly",
    "kit_bill",
    "reliability_curve",
    "review",
    "size",
    "yearly",
]
