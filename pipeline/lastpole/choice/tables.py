"""Declares what the choice stage returns."""

from lastpole.grid.tables import CHOICE, Plan

__all__ = ["CHOICE", "Plan"]
