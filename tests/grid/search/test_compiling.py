"""What is compiled ahead is what a real search uses."""

from lastpole import grid
from lastpole.grid.search import branches, exchange, valuation
from tests.builders import communities
from tests.grid.world import study


def test_compiling_ahead_makes_no_version_that_a_real_search_lacks():
    grid.compile_ahead()
    assert study(communities([80] * 3, [3.0, 4.0, 9.0]), 4, margin=0.1).on_grid.any()
    for kernel in (branches._span, exchange._find, valuation.attempt, valuation.settle):
        assert len(kernel.signatures) == 1
