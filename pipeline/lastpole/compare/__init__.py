"""What differs between results: their inputs and settings, totals, choices, lots and years."""

from lastpole.compare.changes import compare
from lastpole.compare.pairing import UNMATCHED, counterparts
from lastpole.compare.totals import plan_totals, side_by_side

__all__ = ["UNMATCHED", "compare", "counterparts", "plan_totals", "side_by_side"]
