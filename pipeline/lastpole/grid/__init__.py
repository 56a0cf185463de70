"""Plans new MV lines where the grid is cheapest, and chooses each community's technology."""

from lastpole.grid.second_plan import replan
from lastpole.grid.stage import plan

__all__ = ["plan", "replan"]
