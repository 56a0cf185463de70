"""Compiles the search before it is needed, so that an idle core can do that."""

from __future__ import annotations

import numpy as np

from lastpole.grid.catalogue import RULES, TAP, WIRE, MvCatalogue
from lastpole.grid.search import local_search
from lastpole.grid.search.candidates import ARC, CandidateLines
from lastpole.grid.search.forest import FeederForest, loose_nodes
from lastpole.grid.sources.headroom import SOURCE
from lastpole.grid.sources.tap_points import no_tap_points


def compile_ahead() -> None:
    """Searches a forest with no nodes, whose arrays have the types of any other."""
    rules, wires, taps = np.ones(1, RULES), np.ones((2, 1), WIRE), np.ones(1, TAP)
    catalogue = MvCatalogue(rules, wires, taps, (), (), np.ones(1), 1.0)
    no_places = loose_nodes(0), np.zeros((0, 3)), no_tap_points(0)
    forest = FeederForest(*no_places, np.zeros(1, SOURCE), catalogue)
    starts, tap_nodes = np.zeros(1, np.int64), np.zeros(0, np.int32)
    local_search.choose_lines(
        forest, CandidateLines(starts, np.zeros(0, ARC), np.zeros(0), tap_nodes), 0
    )
