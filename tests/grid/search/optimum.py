"""The best forest on a graph of candidate lines, proved by HiGHS with directed cuts."""

import heapq

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

_SCALE = 100_000


def saving_on_standard_lines(forest):
    """Budgets less routes, of what the search has built: the objective that HiGHS maximises."""
    built = forest.nodes[forest.tree.node]
    return built["budget"].sum() - built["usd"].sum()


def best_saving(forest, graph, most_rounds=np.inf):
    """Each arc is built or not, each node hangs by one at most, and all hang from a source.

    None if it is not proved within `most_rounds` of cuts.
    """
    count = len(graph.starts) - 1
    node = np.repeat(np.arange(count), np.diff(graph.starts))
    parent, usd = np.where(graph.arcs["parent"] < 0, count, graph.arcs["parent"]), graph.arcs["usd"]
    # No best forest uses a line that costs more than its node's own from a source.
    own_usd = np.full(count, np.inf)
    np.minimum.at(own_usd, node[parent == count], usd[parent == count])
    node, parent, usd = (column[usd <= own_usd[node]] for column in (node, parent, usd))
    arcs = np.arange(len(node), dtype=np.int32)
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.addVars(len(arcs), np.zeros(len(arcs)), np.ones(len(arcs)))
    solver.changeColsCost(len(arcs), arcs, (usd - forest.nodes["budget"][node]) / 1e3)

    def at_most(bound, weights):
        used = np.flatnonzero(weights).astype(np.int32)
        solver.addRow(-highspy.kHighsInf, bound, len(used), used, weights[used].astype(float))

    def must_enter(inside, member):
        at_most(0, (node == member) * 1.0 - (inside[node] & ~inside[parent]))

    for member in range(count):
        at_most(1, node == member)
        if forest.nodes["budget"][member] == 0:
            at_most(0, (node == member) * 1.0 - (parent == member))
    for arc in arcs[parent < count]:
        must_enter(np.isin(np.arange(count + 1), [node[arc], parent[arc]]), node[arc])
    for inside, member in _dual_ascent(forest.nodes["budget"][:count], parent, node, usd):
        must_enter(inside, member)
    rounds = 0
    while (rounds := rounds + 1) <= most_rounds:
        solver.run()
        assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        built, saving = np.array(solver.getSolution().col_value), -solver.getObjectiveValue() * 1e3
        cuts = list(_starved_sets(built, parent, node, count))
        for inside, member in cuts:
            must_enter(inside, member)
        if not cuts:
            if np.allclose(built, built.round(), atol=1e-5):
                return saving
            solver.changeColsIntegrality(len(arcs), arcs, np.ones(len(arcs), dtype=np.uint8))
    return None


def _dual_ascent(budget, parent, node, usd):
    """Wong's cuts. Any set gives a valid cut; these ones make the first relaxation nearly tight."""
    root, slack, budget = len(budget), usd.copy(), budget.copy()
    feeds = [[] for _ in range(root + 1)]
    queue = [(0, member) for member in np.flatnonzero(budget > 0)]
    while queue:
        member = heapq.heappop(queue)[1]
        reached, inside = [member], np.zeros(root + 1, dtype=bool)
        inside[member] = True
        for at in reached:
            for above in feeds[at]:
                if not inside[above]:
                    inside[above] = True
                    reached.append(above)
        if inside[root] or budget[member] <= 0:
            continue
        entering = np.flatnonzero(inside[node] & ~inside[parent])
        step = slack[entering].min(initial=budget[member])
        slack[entering] -= step
        budget[member] -= step
        for arc in entering[slack[entering] <= 0]:
            feeds[node[arc]].append(parent[arc])
        yield inside, member
        heapq.heappush(queue, (len(entering), member))


def _starved_sets(built, parent, node, root):
    """Sets that less is built into than into one of their members, by maximum flow."""
    capacity = np.rint(built * _SCALE).astype(np.int32) + 1
    network = sparse.csr_array((capacity, (parent, node)), shape=(root + 1, root + 1))
    wanted, covered = np.bincount(node, built, root + 1), np.zeros(root + 1, dtype=bool)
    for member in np.argsort(-wanted, kind="stable")[: np.count_nonzero(wanted > 1e-4)]:
        if covered[member]:
            continue
        flow = csgraph.maximum_flow(network, root, member)
        if flow.flow_value < (wanted[member] - 1e-3) * _SCALE:
            spare, everyone = (network - flow.flow) > 0, np.arange(root + 1)
            inside = np.isin(everyone, csgraph.breadth_first_order(spare.T, member)[0])
            covered |= inside
            yield inside, member
            yield ~np.isin(everyone, csgraph.breadth_first_order(spare, root)[0]), member
