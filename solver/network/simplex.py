"""A primal network simplex for min-cost flows with integer costs.

The basis is a spanning tree under an artificial root. It is kept in preorder: `after` and `before`
thread the nodes, and a node's subtree is the `size` nodes from it to its `last`. The tree stays
strongly feasible (each node can send flow to the root), which rules out cycling.

A network with many arcs per node is solved by sifting: the simplex works on a few arcs, and
takes in more for as long as any would lower the cost.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Indexes, Ints
from solver.compiled import kernel, signed, unsigned
from solver.network.sifting import best_arcs

UNLIMITED = 1 << 40
_ARTIFICIAL_COST = 1 << 57
_SIFTING_ARCS_PER_NODE = 12
_PARENT, _ARC, _UPWARD, _SIZE, _LAST, _AFTER, _BEFORE = range(7)


@dataclass(frozen=True, eq=False)
class Flow:
    """An optimal flow, and the potentials that prove it.

    `cost + potential[tail] - potential[head]` is at least 0 on every arc with room left, and at
    most 0 on every arc with flow. `unmet` is the supply (above 0) or demand (below 0) per node that
    no flow can serve; where it is not all 0, the problem is infeasible.
    """

    amount: Ints
    potential: Ints
    unmet: Ints
    cost: int

    @property
    def feasible(self) -> bool:
        return not self.unmet.any()


def min_cost_flow(
    tail: Ints, head: Ints, cost: Ints, supply: Ints, capacity: Ints | None = None
) -> Flow:
    """Send `supply` (outflow less inflow per node) at least cost. No cycle may be unbounded."""
    return NetworkSimplex(tail, head, supply, capacity).solve(cost)


class NetworkSimplex:
    """A network with its last basis, from which a solve at other costs goes on.

    It works on each node's artificial arc, followed by the network's arcs that are `_taken`.
    """

    def __init__(self, tail: Ints, head: Ints, supply: Ints, capacity: Ints | None = None) -> None:
        nodes, self._gives, self._network = len(supply), supply >= 0, (tail, head)
        self._capacity = np.broadcast_to(UNLIMITED, len(tail)) if capacity is None else capacity
        self._sifts = len(tail) > _SIFTING_ARCS_PER_NODE * nodes
        self._taken, self._waiting = np.zeros(0, np.int64), np.ones(len(tail), np.bool_)
        self._ends, self._turned = np.zeros((2, nodes), np.uint32), np.zeros(nodes, np.bool_)
        self._room, self._flow = np.full(nodes, UNLIMITED), np.abs(supply)
        self._tree = _star(np.arange(nodes), self._gives.astype(np.int64))

    def solve(self, cost: Ints) -> Flow:
        nodes = len(self._gives)
        if not self._sifts:
            self._take(np.flatnonzero(self._waiting))
        elif not len(self._taken):
            self._take(self._best_waiting(cost, np.zeros(nodes + 1, np.int64), below=1 << 62))
        potential = self._optimise(cost)
        while len(better := self._best_waiting(cost, potential, below=0)):
            self._take(better)
            potential = self._optimise(cost)
        flow = np.where(self._turned, self._room - self._flow, self._flow)
        amount = np.zeros(len(cost), np.int64)
        amount[self._taken] = flow[nodes:]
        unmet = np.where(self._gives, flow[:nodes], -flow[:nodes])
        return Flow(amount, potential[:-1] - potential[-1], unmet, int(amount @ cost))

    def _best_waiting(self, cost: Ints, potential: Ints, below: int) -> Ints:
        return best_arcs(*self._network, cost, potential, self._waiting, below)

    def _take(self, arcs: Ints) -> None:
        arcs, self._waiting[arcs] = _interleaved(arcs), False
        ends = np.array([end[arcs] for end in self._network], np.uint32)
        self._taken, self._ends = np.append(self._taken, arcs), np.hstack((self._ends, ends))
        self._room = np.append(self._room, self._capacity[arcs])
        self._flow = np.append(self._flow, np.zeros_like(arcs))
        self._turned = np.append(self._turned, np.zeros(len(arcs), np.bool_))

    def _optimise(self, cost: Ints) -> Ints:
        """Gives the potentials. Of the artificial arcs, those of unmet demand are what costs."""
        own = np.append(np.where(self._gives, 0, _ARTIFICIAL_COST), cost[self._taken])
        own[self._turned] *= -1
        potential, (tail, head) = _potentials(self._tree, own), self._ends
        block = int((1 if self._sifts else 3) * len(self._taken) ** 0.5) + 1
        state = self._turned, self._room, self._flow, potential, self._tree
        _pivot_to_optimum(tail, head, own, *state, block)
        return potential


@kernel
def _potentials(tree: Ints, cost: Ints) -> Ints:
    """Those at which every arc of the tree has no reduced cost."""
    root = tree.shape[1] - 1
    potential, node = np.zeros(root + 1, np.int64), tree[_AFTER, root]
    while node != root:
        own = cost[tree[_ARC, node]]
        potential[node] = potential[tree[_PARENT, node]] + (-own if tree[_UPWARD, node] else own)
        node = tree[_AFTER, node]
    return potential


def _interleaved(arcs: Ints) -> Ints:
    """Neighbouring arcs are alike, so a stride makes each block that is priced a fair sample."""
    count, stride = len(arcs), int(4 * len(arcs) ** 0.5) + 1
    order = np.arange(count + -count % stride).reshape(-1, stride).T.ravel()
    return arcs[order[order < count]]


def _star(nodes: Ints, upward: Ints) -> Ints:
    """The tree in which every node hangs from the root by its own artificial arc."""
    root = len(nodes)
    tree = np.zeros((7, root + 1), np.int64)
    tree[_PARENT, :root], tree[_PARENT, root] = root, -1
    tree[_ARC, :root] = nodes
    tree[_UPWARD, :root] = upward
    tree[_SIZE, :root], tree[_SIZE, root] = 1, root + 1
    tree[_LAST, :root], tree[_LAST, root] = nodes, root - 1
    tree[_AFTER] = np.roll(np.arange(root + 1), -1)
    tree[_BEFORE] = np.roll(np.arange(root + 1), 1)
    return tree.astype(np.int32)


@kernel
def _pivot_to_optimum(
    tail: Indexes,
    head: Indexes,
    cost: Ints,
    turned: Flags,
    room: Ints,
    flow: Ints,
    potential: Ints,
    tree: Ints,
    block: int,
) -> None:
    """An arc outside the tree has no flow: one that fills up is `turned` into its own reverse."""
    arcs, artificial = len(cost), len(potential) - 1
    position = artificial
    while True:
        entering, best, unseen = signed(-1), 0, arcs - artificial
        while unseen > 0 and entering < 0:
            stop = min(position + block, arcs)
            for arc in range(unsigned(position), unsigned(stop)):
                reduced = cost[arc] + potential[tail[arc]] - potential[head[arc]]
                if reduced < best:
                    entering, best = signed(arc), reduced
            unseen -= stop - position
            position = stop if stop < arcs else artificial
        if entering < 0:
            return
        source, target = signed(tail[entering]), signed(head[entering])
        apex, top, on_source_side, amount = _blocking(tree, room, flow, source, target, entering)
        if amount > 0:
            flow[entering] = amount
            _push(tree, flow, source, apex, -amount)
            _push(tree, flow, target, apex, amount)
        leaving = entering if top < 0 else tree[_ARC, top]
        if top >= 0:
            inner, outer = (source, target) if on_source_side else (target, source)
            _rehang(tree, top, inner, outer, apex, entering, on_source_side)
            _shift_potentials(tree, potential, inner, -best if on_source_side else best)
        if leaving >= artificial and flow[leaving] == room[leaving]:
            tail[leaving], head[leaving] = head[leaving], tail[leaving]
            cost[leaving], flow[leaving], turned[leaving] = -cost[leaving], 0, not turned[leaving]


@kernel
def _blocking(
    tree: Ints, room: Ints, flow: Ints, source: int, target: int, entering: int
) -> tuple[int, int, bool, int]:
    """Go round the cycle apex, source, target, apex, and find the last arc that limits its flow.

    Gives the apex, the node below that arc (-1 for the entering arc), its side, and the amount.
    """
    down_amount, down_top, up_amount, up_top = room[entering], -1, 2 * UNLIMITED, -1
    while source != target:
        if tree[_SIZE, source] < tree[_SIZE, target]:
            arc = tree[_ARC, source]
            slack = flow[arc] if tree[_UPWARD, source] else room[arc] - flow[arc]
            if slack < down_amount:
                down_amount, down_top = slack, source
            source = tree[_PARENT, source]
        else:
            arc = tree[_ARC, target]
            slack = room[arc] - flow[arc] if tree[_UPWARD, target] else flow[arc]
            if slack <= up_amount:
                up_amount, up_top = slack, target
            target = tree[_PARENT, target]
    if up_amount <= down_amount:
        return source, up_top, False, up_amount
    return source, down_top, True, down_amount


@kernel
def _push(tree: Ints, flow: Ints, node: int, apex: int, amount: int) -> None:
    """Send `amount` up the tree from `node` to `apex`."""
    while node != apex:
        flow[tree[_ARC, node]] += amount if tree[_UPWARD, node] else -amount
        node = tree[_PARENT, node]


@kernel
def _rehang(
    tree: Ints, top: int, inner: int, outer: int, apex: int, arc: int, upward: bool
) -> None:
    """Cut off `top`'s subtree, turn it so that `inner` is its root, and hang it from `outer`."""
    moved, end = tree[_SIZE, top], tree[_LAST, top]
    previous, following = tree[_BEFORE, top], tree[_AFTER, end]
    tree[_AFTER, previous], tree[_BEFORE, following] = following, previous
    _update_ancestors(tree, signed(tree[_PARENT, top]), apex, -moved, signed(end), previous)

    # Going up from `inner`, each node brings its subtree less the part that is already threaded.
    node, parent, end, done = inner, outer, tree[_LAST, inner], 0
    done_before, done_last, done_after = tree[_BEFORE, inner], end, tree[_AFTER, end]
    while True:
        old_parent, old_size = tree[_PARENT, node], tree[_SIZE, node]
        old_arc, old_upward = tree[_ARC, node], tree[_UPWARD, node]
        tree[_PARENT, node], tree[_SIZE, node] = parent, moved - done
        tree[_ARC, node], tree[_UPWARD, node] = arc, upward
        if node == top:
            break
        parent, node, done, arc, upward = node, old_parent, old_size, old_arc, not old_upward
        node_before, node_last = tree[_BEFORE, node], tree[_LAST, node]
        tree[_AFTER, end], tree[_BEFORE, node] = node, end
        end = done_before
        if node_last != done_last:
            tree[_AFTER, end], tree[_BEFORE, done_after] = done_after, end
            end, done_last, done_after = node_last, node_last, tree[_AFTER, node_last]
        done_before = node_before
    while node != outer:
        tree[_LAST, node] = end
        node = tree[_PARENT, node]

    following = tree[_AFTER, outer]
    tree[_AFTER, outer], tree[_BEFORE, inner] = inner, outer
    tree[_AFTER, end], tree[_BEFORE, following] = following, end
    _update_ancestors(tree, outer, apex, signed(moved), outer, end)


@kernel
def _update_ancestors(
    tree: Ints, lowest: int, apex: int, growth: int, old_last: int, new_last: int
) -> None:
    node = lowest
    while node != apex:
        tree[_SIZE, node] += growth
        node = tree[_PARENT, node]
    node = lowest
    while node >= 0 and tree[_LAST, node] == old_last:
        tree[_LAST, node] = new_last
        node = tree[_PARENT, node]


@kernel
def _shift_potentials(tree: Ints, potential: Ints, top: int, change: int) -> None:
    """Raise the potentials of `top`'s subtree, or lower all others where those are fewer."""
    if abs(potential[-1]) > 8 * _ARTIFICIAL_COST:  # Only differences matter: undo the drift.
        drift = potential[-1]
        for node in range(len(potential)):
            potential[node] -= drift
    count, first, last = tree[_SIZE, top], unsigned(top), unsigned(tree[_LAST, top])
    if 2 * count > len(potential):
        count, change = len(potential) - count, -change
        first, last = unsigned(tree[_AFTER, last]), unsigned(tree[_BEFORE, top])
    # Two walks toward each other keep two loads in flight.
    for _ in range(count // 2):
        potential[first] += change
        potential[last] += change
        first, last = unsigned(tree[_AFTER, first]), unsigned(tree[_BEFORE, last])
    if count % 2:
        potential[first] += change
