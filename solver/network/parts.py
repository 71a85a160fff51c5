"""Splits a min-cost flow without capacities into parts that are solved one by one.

Any flow differs from a known one by cycles of that one's residual graph. So an arc between two
strongly connected components of this graph never has flow, and each is a problem of its own.
"""

from itertools import pairwise

import numpy as np
import scipy  # Its parts load on use.

from solver.arrays import Flags, Ints
from solver.network.simplex import min_cost_flow

_FEWEST_NODES = 40_000
"""A smaller network is solved whole in less time than it takes to import SciPy."""
_BATCH_NODES = 2_000
"""Small components are solved together, to spread the cost of a call."""


def cheapest_by_parts(tail: Ints, head: Ints, cost: Ints, supply: Ints, used: Flags) -> Ints:
    """The amounts of a cheapest flow, given the arcs that some feasible flow has `used`."""
    if (count := len(supply)) < _FEWEST_NODES:
        return min_cost_flow(tail, head, cost, supply).amount
    ends = np.append(tail, head[used]), np.append(head, tail[used])
    residual = scipy.sparse.csr_array((np.ones(len(ends[0]), np.bool_), ends), shape=(count, count))
    _, part = scipy.sparse.csgraph.connected_components(residual, connection="strong")
    nodes, rank = np.argsort(part, kind="stable"), np.empty(count, np.int64)
    rank[nodes] = np.arange(count)
    arcs = np.flatnonzero(part[tail] == part[head])
    arcs = arcs[np.argsort(part[tail[arcs]], kind="stable")]
    cuts = np.append(np.unique(part[nodes[::_BATCH_NODES]]), count)
    node_cuts, arc_cuts = (np.searchsorted(part[each], cuts) for each in (nodes, tail[arcs]))
    amount = np.zeros(len(tail), np.int64)
    for (first, stop), span in zip(pairwise(node_cuts), pairwise(arc_cuts), strict=True):
        own = arcs[slice(*span)]
        tails, heads = rank[tail[own]] - first, rank[head[own]] - first
        amount[own] = min_cost_flow(tails, heads, cost[own], supply[nodes[first:stop]]).amount
    return amount
