"""Designs each community's low-voltage network, and gives its cost and losses."""

from lastpole.distribution.currents import keep_chosen
from lastpole.distribution.materials import bill, items
from lastpole.distribution.stage import design, wire_prices
from lastpole.distribution.upkeep import yearly

__all__ = ["bill", "design", "items", "keep_chosen", "wire_prices", "yearly"]
