"""Defines the records of the search: a node, its branch, and a change to its line."""

import numpy as np

# A node's parent is another node, OFF, or a source: tap point p is written SOURCE_0 - p.
OFF, SOURCE_0 = -1, -2

# `km` and `usd` are of the route from the parent, priced as a standard line. A waypoint or
# junction has no customers. `saving`, `tap`, `tap_usd`, `source` and `fed_kw` are of the feeder
# that the node heads, before any reinforcement. The reach limit does not bind a `forced` site.
NODE = np.dtype(
    [
        ("km", "f8"),
        ("usd", "f8"),
        ("budget", "f8"),
        ("saving", "f8"),
        ("tap_usd", "f8"),
        ("fed_kw", "f4"),
        ("own_peaks_kw", "f4"),
        ("mean_kw", "f4"),
        ("customers", "f4"),
        ("source", "i4"),
        ("parent", "i4"),
        ("child", "i4"),
        ("sibling", "i4"),
        ("family", "i1"),
        ("tap", "i1"),
        ("three_phase", "?"),
        ("forced", "?"),
        ("moving", "?"),
        ("moved", "?"),
    ],
    align=True,
)

# A node, its line and all that is kept beyond it. `drop` and `reach_km` are to the worst end.
BRANCH = np.dtype(
    [
        ("saving", "f8"),
        ("reach_km", "f8"),
        ("drop", "f4"),
        ("own_peaks_kw", "f4"),
        ("mean_kw", "f4"),
        ("customers", "f4"),
        ("kva", "f4"),
        ("loss_kwh", "f4"),
        ("wire", "i4"),
    ]
)

# Hangs a node from a parent. In a proposal, a parent is that of the first node, or an earlier node.
CHANGE = np.dtype([("node", "i4"), ("parent", "i4"), ("km", "f8"), ("usd", "f8")])
