"""Plans new MV lines where the grid is cheapest, and prices the grid for every community."""

from lastpole.grid.search.compiling import compile_ahead
from lastpole.grid.stage import plan

__all__ = ["compile_ahead", "plan"]
