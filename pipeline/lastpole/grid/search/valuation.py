"""Values a forest of new lines, and so decides on every change that the search proposes.

Each node holds, for each family of wires, the best that its branch can do: the budgets of the
communities worth keeping, less lines and losses, within the limits. A change to the forest is
judged by valuing again only the nodes between it and the source, and that source's reinforcement.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from lastpole.common.schema import HOURS_PER_YEAR, Ints
from lastpole.electrical.coincidence import coincidence
from lastpole.electrical.wiring import mean_square
from lastpole.grid.catalogue import tap_usd
from lastpole.grid.records import Record, Records
from lastpole.grid.search.nodes import OFF, SOURCE_0
from lastpole.grid.sources.headroom import reinforcement_usd
from lastpole.grid.sources.tap_points import HIGH_VOLTAGE

_LEAST_GAIN_USD = 0.01
_KEPT_SHARE = 0.8  # of a proposal's changes, each time that it is trimmed
_ENOUGH_SHARE = 0.7  # of its promise: a proposal that gains more is not trimmed

_coincidence = njit(inline="always")(coincidence)
_mean_square = njit(inline="always")(mean_square)
_tap_usd = njit(inline="always")(tap_usd)
_reinforcement_usd = njit(inline="always")(reinforcement_usd)


@njit(cache=True, nogil=True)
def attempt(
    nodes: Records, branches: Records, tap_points: Records, sources: Records, rules: Records,
    wires: Records, taps: Records, changes: Records, bounds: Ints, trim: bool,
) -> float:  # fmt: skip
    """Keeps each proposal that gains, and returns the total gain. `changes` is used up.

    Proposal k is `changes[bounds[k]:bounds[k + 1]]`. One that an earlier one has overtaken is
    passed over. With `trim`, one that falls short of its promise is tried with less and less of its
    end, while that could do better, and the best of these is kept.
    """
    # Plain True and False would each compile a version of their own.
    total, do, undo = 0.0, np.bool_(False), np.bool_(True)
    for proposal in range(len(bounds) - 1):
        first, end = bounds[proposal], bounds[proposal + 1]
        if not _is_sound(nodes, changes, first, end):
            continue
        best_end, best_usd, last = first, _LEAST_GAIN_USD, False
        while end > first:
            promise_usd = _promise(nodes, changes, first, end) if trim else 0.0
            if best_end > first and promise_usd <= best_usd:
                end, last = best_end, True
            gain = _swap(
                nodes, branches, tap_points, sources, rules, wires, taps, changes, first, end, do
            )
            if last or gain > max(best_usd, _ENOUGH_SHARE * promise_usd):
                total += gain
                for k in range(first, end):
                    nodes[changes[k].node].moved = True
                break
            _swap(
                nodes, branches, tap_points, sources, rules, wires, taps, changes, first, end, undo
            )
            if gain > best_usd:
                best_end, best_usd = end, gain
            end = first + int((end - first) * _KEPT_SHARE * trim)
            if end == first:
                end, last = best_end, True
    return total


@njit(cache=True, nogil=True)
def settle(
    nodes: Records, branches: Records, rules: Records, heads: Ints, order: Ints, stack: Ints
) -> int:
    """Gives each node that is built its family, and lists these depth first in `order`."""
    count = 0
    for head in heads:
        stack[0], height = head, 1
        while height:
            height -= 1
            node = stack[height]
            order[count] = node
            count += 1
            child = nodes[node].child
            while child != OFF:
                family, saving = _spur(branches, rules[0], child, nodes[node].family)
                if saving > 0:
                    nodes[child].family = family
                    stack[height] = child
                    height += 1
                child = nodes[child].sibling
    return count


@njit(inline="always")
def _spur(branches: Records, rule: Record, child: int, family: int) -> tuple[np.int64, float]:
    """Chooses a child's family: its parent's, or a single wire behind an isolator."""
    saving, chosen = branches[child, family].saving, np.int64(family)
    if rule.swer >= 0 and branches[child, rule.swer].saving - rule.isolator_usd > saving:
        saving, chosen = branches[child, rule.swer].saving - rule.isolator_usd, rule.swer
    return chosen, saving


@njit(inline="always")
def _promise(nodes: Records, changes: Records, first: int, end: int) -> float:
    """Adds up what new sites would save on standard lines, with no losses or limits."""
    usd = 0.0
    for k in range(first, end):
        usd += nodes[changes[k].node].budget - changes[k].usd
    return usd


@njit(nogil=True)
def _is_sound(nodes: Records, changes: Records, first: int, end: int) -> bool:
    """Checks that no node is named twice or has moved, and that any line leads to a source."""
    fresh = True
    for k in range(first, end):
        node = nodes[changes[k].node]
        fresh &= not (node.moved or node.moving)
        node.moving = True
    above = changes[first].parent
    while above >= 0 and not nodes[above].moving:
        above = nodes[above].parent
    for k in range(first, end):
        nodes[changes[k].node].moving = False
    return fresh and (above <= SOURCE_0 or changes[first].parent == OFF)


@njit(nogil=True)
def _swap(
    nodes: Records, branches: Records, tap_points: Records, sources: Records, rules: Records,
    wires: Records, taps: Records, changes: Records, first: int, end: int, undo: np.bool_,
) -> float:  # fmt: skip
    """Exchanges the nodes' lines with those in `changes`, so that a second call undoes the first.

    Returns the gain. The moved nodes are valued children first (once undone they are in no order,
    so each climbs through the rest); then the way to the source from each other node that has won
    or lost a child.
    """
    for k in range(first, end):
        _rehang(nodes, changes[k])
        nodes[changes[k].node].moving = True
    gain = 0.0
    for k in range(end - 1, first - 1, -1):
        node = changes[k].node
        while node >= 0 and nodes[node].moving:
            gain += _value(nodes, branches, tap_points, sources, rules[0], wires, taps, node)
            node = nodes[node].parent if undo else np.int32(OFF)
    anchor = nodes[changes[first].node].parent
    for k in range(2 * first, 2 * end):
        node = changes[k // 2].parent if k % 2 else nodes[changes[k // 2].node].parent
        if node >= 0 and not nodes[node].moving and (k == 2 * first or node != anchor):
            while node >= 0:
                gain += _value(nodes, branches, tap_points, sources, rules[0], wires, taps, node)
                node = nodes[node].parent
    for k in range(first, end):
        nodes[changes[k].node].moving = False
    return gain


@njit(inline="always")
def _rehang(nodes: Records, change: Record) -> None:
    node = nodes[change.node]
    if node.parent >= 0:
        before = nodes[node.parent].child
        if before == change.node:
            nodes[node.parent].child = node.sibling
        else:
            while nodes[before].sibling != change.node:
                before = nodes[before].sibling
            nodes[before].sibling = node.sibling
    node.parent, change.parent = change.parent, node.parent
    node.km, change.km = change.km, node.km
    node.usd, change.usd = change.usd, node.usd
    if node.parent >= 0:
        node.sibling = nodes[node.parent].child
        nodes[node.parent].child = change.node


@njit(nogil=True)
def _value(
    nodes: Records, branches: Records, tap_points: Records, sources: Records, rule: Record,
    wires: Records, taps: Records, at: int,
) -> float:  # fmt: skip
    """Values a node from its children. Returns the gain on any feeder that it heads or headed."""
    node = nodes[at]
    gain, node.saving = -node.saving, 0.0
    if node.fed_kw > 0:
        gain -= _add_load(sources[node.source], -node.fed_kw)
        node.fed_kw = 0.0
    for family in range(wires.shape[0]):
        branch = branches[at, family]
        _gather(nodes, branches, rule, at, family)
        _choose_wire(node, branch, rule, wires, family)
        if node.parent <= SOURCE_0:
            _choose_tap(node, branch, rule, tap_points[SOURCE_0 - node.parent], wires, taps, family)
    if node.saving > 0:
        node.source = tap_points[SOURCE_0 - node.parent].source
        node.fed_kw = branches[at, node.family].kva * rule.power_factor
        gain += node.saving - _add_load(sources[node.source], node.fed_kw)
    return gain


@njit(inline="always")
def _add_load(source: Record, kw: float) -> float:
    """Adds load to a source, and returns what that adds to the cost of reinforcing it."""
    before = float(_reinforcement_usd(source, source.added_kw))
    source.added_kw += kw
    return float(_reinforcement_usd(source, source.added_kw)) - before


@njit(inline="always")
def _gather(nodes: Records, branches: Records, rule: Record, at: int, family: int) -> None:
    node, branch = nodes[at], branches[at, family]
    branch.saving, branch.drop = node.budget, 0.0
    branch.reach_km = 0.0 if node.customers > 0 and not node.forced else -np.inf
    branch.own_peaks_kw, branch.mean_kw = node.own_peaks_kw, node.mean_kw
    branch.customers = node.customers
    if family == rule.swer and node.customers > 0:
        branch.saving -= rule.earthing_usd
        if node.three_phase or branch.saving < 0:
            branch.saving = -np.inf
    child = node.child
    while child != OFF:
        its_family, saving = _spur(branches, rule, child, family)
        if saving > 0:
            beyond = branches[child, its_family]
            branch.saving += saving
            branch.own_peaks_kw += beyond.own_peaks_kw
            branch.mean_kw += beyond.mean_kw
            branch.customers += beyond.customers
            if beyond.reach_km > branch.reach_km:
                branch.reach_km = beyond.reach_km
            if beyond.drop > branch.drop:
                branch.drop = beyond.drop
        child = nodes[child].sibling


@njit(inline="always")
def _choose_wire(node: Record, branch: Record, rule: Record, wires: Records, family: int) -> None:
    """Chooses the conductor of least cost, losses included. Beyond the limits it saves -inf."""
    kva = mean_kva = 0.0
    if branch.customers > 0:
        together: float = _coincidence(branch.customers, rule.coincidence_floor)
        kva = branch.own_peaks_kw * together / rule.power_factor
        mean_kva = branch.mean_kw / rule.power_factor
    heating = HOURS_PER_YEAR * _mean_square(mean_kva, kva, rule.loss_peak_weight) * node.km
    least = np.inf
    for conductor in range(wires.shape[1]):
        wire = wires[family, conductor]
        usd = node.usd * wire.factor + heating * wire.loss_kw * rule.loss_usd_per_kwh
        if usd < least and kva <= wire.max_kva:
            least, branch.wire = usd, conductor
    wire = wires[family, branch.wire]
    branch.kva, branch.loss_kwh = kva, heating * wire.loss_kw
    branch.drop += kva * node.km * wire.drop
    branch.reach_km += node.km
    branch.saving -= least
    if branch.drop > rule.drop or branch.reach_km > rule.reach_km:
        branch.saving = -np.inf


@njit(inline="always")
def _choose_tap(
    node: Record,
    branch: Record,
    rule: Record,
    tap_point: Record,
    wires: Records,
    taps: Records,
    family: int,
) -> None:
    """Makes this family the feeder's, if it saves most with some way of joining the source."""
    single = family == rule.swer
    for kind in range(len(taps)):
        tap = taps[kind]
        fed_km = tap_point.substation_km if tap.max_km > 0 else 0.0
        usd = _tap_usd(tap, branch.kva, fed_km)
        saving = branch.saving - usd - rule.isolator_usd * single
        suits = (
            (tap.high == (tap_point.kind == HIGH_VOLTAGE))
            & ((kind > 0) | single | (tap_point.kv == wires[family, 0].kv))
            & (tap_point.kv <= tap.max_line_kv)
            & (branch.kva <= tap.max_kva)
            & (fed_km <= tap.max_km)
            & (branch.drop + tap.drop * branch.kva * fed_km <= rule.drop)
        )
        if suits and saving > node.saving:
            node.saving, node.family, node.tap, node.tap_usd = saving, family, kind, usd
