"""Finds inequalities that every schedule obeys and the LP's point does not.

Half of an option with two vehicles takes one whole vehicle, and flow balance does not mind. Parity
does. Add up the balance of some nodes, with each task's most used option written as 1 less its
others. That gives Σ a·x = b over arcs and options, so whole x ≥ 0 have Σ (a mod k)·x ≥ b mod k.
Any sum of nodes gives a true cut; the LP's point only steers which are tried.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from solver.arrays import Flags, Floats, Ints, ints, totals
from solver.compiled import kernel
from solver.milp.formulation import Formulation
from solver.network.choices import best_per_task
from solver.relaxation.method import Relaxation
from solver.relaxation.program import Cuts

_MODULI = (2, 3)
_USED_ABOVE, _JOINED_ABOVE = 0.02, 0.5
_NEAR, _HOP = 2.0, 0.01
"""In reduced costs: how far an idle node may lie from its cluster, and an arc's least length."""
_BROKEN_BELOW = 0.9
"""The share of its right-hand side that a cut may have reached, and still be worth adding."""
_MOST_CUTS, _MOST_TERMS, _MOST_ALIKE = 1000, 1500, 0.7
_MOST_CLUSTERS = 5000
"""Of those in doubt. The search among them takes the square of this in bytes, a few times over."""


def find_cuts(relaxation: Relaxation) -> Cuts:
    """Cuts that the relaxation's point breaks. Its formulation must have no choice of depots."""
    major = best_per_task(relaxation.formulation.options, -relaxation.option_value)
    balance, demand = _cluster_balances(relaxation.formulation, _clusters(relaxation), major)
    point = np.append(relaxation.arc_value, relaxation.option_value)
    used = np.argsort(-point)[: np.count_nonzero(point > _USED_ABOVE)]
    found, leasts = [], []
    for modulus in _MODULI:
        sums = _promising_sums(balance[:, used], demand, point[used], modulus)
        found.append(_modulo(sums @ balance, modulus))
        leasts.append(sums @ demand % modulus)
    terms, least = sparse.vstack(found, "csr"), np.concatenate(leasts)
    kept = _best_and_unlike(terms, terms @ point / least)
    listed = terms[kept].tocoo()
    return Cuts(ints(listed.row), ints(listed.col), ints(listed.data), least[kept])


def _clusters(relaxation: Relaxation) -> Ints:
    """Each node's cluster. A cut across an arc with much flow is not broken, so such arcs join
    their nodes. Idle nodes join the nearest cluster, or a free detour would get round the cut."""
    network, flow = relaxation.formulation.network, relaxation.arc_value

    def graph(arcs: Flags, length: Floats) -> sparse.csr_array:
        ends = network.tail[arcs].astype(np.int32), network.head[arcs].astype(np.int32)
        return sparse.csr_array((length[arcs], ends), shape=(network.node_count,) * 2)

    _, cluster = csgraph.connected_components(graph(flow > _JOINED_ABOVE, flow), directed=False)
    busy = np.union1d(network.tail[flow > _USED_ABOVE], network.head[flow > _USED_ABOVE])
    length = np.maximum(relaxation.arc_reduced_cost, 0) + _HOP
    _, _, nearest = csgraph.dijkstra(
        graph(length < _NEAR, length), False, busy, True, limit=_NEAR, min_only=True
    )
    return ints(np.where(nearest < 0, cluster, cluster[np.maximum(nearest, 0)]))


def _cluster_balances(
    formulation: Formulation, cluster: Ints, major: Ints
) -> tuple[sparse.csr_array, Ints]:
    """Each cluster's outflow less inflow, over the arcs and then the options, and what it must be.
    The `major` option of each task is substituted, and has no terms left."""
    network, options, leg = formulation.network, formulation.options, formulation.part_leg
    count = cluster.max() + 1

    def incidence(tail: Ints, head: Ints, column: Ints, vehicles: Ints) -> sparse.csc_array:
        places = cluster[np.append(tail, head)], np.tile(column, 2)
        return sparse.csc_array((np.append(vehicles, -vehicles), places), (count, column[-1] + 1))

    every = np.arange(len(network.cost))
    arcs = incidence(network.tail, network.head, every, np.ones_like(every))
    taken = incidence(network.start[leg], network.end[leg], options.part_option, options.count)
    _, task = np.unique(options.task, return_inverse=True)
    demand = totals(cluster, formulation.supply, count) - taken[:, major].sum(axis=1)
    return sparse.hstack((arcs, taken - taken[:, major[task]])).tocsr(), demand


def _promising_sums(
    balance: sparse.csr_array, demand: Ints, value: Floats, modulus: int
) -> sparse.csr_array:
    """A row of weights per sum of clusters whose cut is broken. `value` falls along the columns."""
    terms = _modulo(balance, modulus)
    doubted = np.flatnonzero(np.diff(terms.indptr) + demand % modulus)[:_MOST_CLUSTERS]
    columns = np.unique(terms[doubted].indices)
    own = sparse.eye_array(len(demand), dtype=np.int64, format="csr")[doubted]
    left = sparse.hstack((terms[doubted][:, columns], demand[doubted, None] % modulus))
    table = np.hstack((left.astype(np.uint8).toarray(), np.eye(len(doubted), dtype=np.uint8)))
    _eliminate(table, len(columns), modulus)
    remainder = table[:, len(columns)]
    sign = np.where(remainder == modulus - 1, 1, -1)  # The higher remainder asks for more.
    sums = _modulo(sparse.csr_array(table).multiply(sign[:, None]).tocsr(), modulus)[remainder > 0]
    reached = sums[:, : len(columns)] @ value[columns] / (modulus - 1)
    return sums[reached < _BROKEN_BELOW][:, len(columns) + 1 :] @ own


def _modulo(matrix: sparse.csr_array, modulus: int) -> sparse.csr_array:
    rest = matrix.copy()
    rest.data %= modulus
    rest.eliminate_zeros()
    return rest


@kernel
def _eliminate(table: NDArray[np.uint8], columns: int, modulus: int) -> None:
    """Gaussian elimination of the first `columns` in turn, in place, modulo a prime.

    A row stays as it is once it has been a pivot. Rows that sum few others go first.
    """
    summed, free = np.ones(len(table)), np.ones(len(table), np.bool_)
    for column in range(columns):
        rows = np.flatnonzero(free & (table[:, column] > 0))
        if not len(rows):
            continue
        pivot = rows[np.argmin(summed[rows])]
        free[pivot], terms = False, np.flatnonzero(table[pivot])
        for row in rows[rows != pivot]:
            summed[row] += summed[pivot]
            while table[row, column]:
                for at in terms:
                    table[row, at] = (table[row, at] + table[pivot, at]) % modulus


def _best_and_unlike(terms: sparse.csr_array, reached: Floats) -> Ints:
    """The most broken cuts, and then the shortest, less those that resemble an earlier one."""
    lengths = np.diff(terms.indptr)
    order = np.lexsort((lengths, reached.round(1)))
    order = order[(reached[order] < _BROKEN_BELOW) & (lengths[order] <= _MOST_TERMS)][:_MOST_CUTS]
    products = (terms[order] @ terms[order].T).toarray()
    norm = np.sqrt(products.diagonal())
    kept: list[int] = []
    for cut in range(len(order)):
        if np.all(products[cut, kept] <= _MOST_ALIKE * norm[cut] * norm[kept]):
            kept.append(cut)
    return ints(order[kept])
