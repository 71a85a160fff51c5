"""Mod-k cuts: inequalities that every schedule obeys and the LP's point does not.

Half of an option with two vehicles takes one whole vehicle, and flow balance does not mind. Parity
does. Add up the balance of some nodes, with each trip's most used option written as 1 less its
others. That gives Σ a·x = b over arcs and options, so whole x ≥ 0 have Σ (a mod k)·x ≥ b mod k.
Any sum of nodes gives a true cut; the LP's point only steers which are tried. See Caprara,
Fischetti and Letchford, "On the separation of maximally violated mod-k cuts".

With home depots, a type has a layer per depot. Every sum then takes a leg's nodes in all of those
layers alike, so that the choice of depot drops out of it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy  # Its parts load on use, which can take longer than an `sv-mt` job does.
from numpy.typing import NDArray

from solver.arrays import Floats, Ints, distinct_rows, ints, totals
from solver.compiled import kernel
from solver.network.choices import best_per_trip
from solver.program.constraints import flow_balance
from solver.program.formulation import Formulation
from solver.program.rows import Rows
from solver.relaxation.pdhg import Relaxation


@dataclass(frozen=True)
class CutParameters:
    """Lengths are reduced costs, in the formulation's cost unit."""

    moduli: tuple[int, ...] = (2, 3)
    used_above: float = 0.02
    joined_above: float = 0.5
    cluster_radius: float = 2.0
    least_arc_length: float = 0.01
    violated_below: float = 0.9
    """The share of its right-hand side that a cut may have reached, and still be worth adding."""
    most_cuts: int = 1000
    most_terms: int = 1500
    most_parallel: float = 0.7
    most_clusters: int = 5000
    """The search among them takes the square of this in bytes, a few times over."""


CUTS = CutParameters()


def find_cuts(relaxation: Relaxation) -> Rows:
    """Cuts that the relaxation's point breaks."""
    major = best_per_trip(relaxation.formulation.options, -relaxation.option_value)
    flow = relaxation.arc_value
    balance, demand = _cluster_balances(relaxation.formulation, _clusters(relaxation, flow), major)
    point = np.append(flow, relaxation.option_value)
    used = np.argsort(-point)[: np.count_nonzero(point > CUTS.used_above)]
    found, leasts = [], []
    for modulus in CUTS.moduli:
        sums = _promising_sums(balance[:, used], demand, point[used], modulus)
        found.append(_modulo(sums @ balance, modulus))
        leasts.append(sums @ demand % modulus)
    terms, least = scipy.sparse.vstack(found, "csr"), np.concatenate(leasts)
    kept = _best_and_unlike(terms, terms @ point / least)
    listed = terms[kept].tocoo()
    return Rows(ints(listed.row), ints(listed.col), ints(listed.data), least[kept])


def _clusters(relaxation: Relaxation, flow: Floats) -> Ints:
    """Each node's cluster. A cut across an arc with much flow is not broken, so such arcs join
    their nodes. Idle nodes join the nearest cluster, or a free detour would get round the cut."""
    network, csgraph = relaxation.formulation.network, scipy.sparse.csgraph
    twin, radius = _twin_nodes(relaxation.formulation), CUTS.cluster_radius
    tail, head = twin[network.tail], twin[network.head]
    _, parallel = distinct_rows(tail, head)
    flow = np.bincount(parallel, flow)[parallel].astype(float)

    def graph(arcs: Ints, length: Floats) -> scipy.sparse.csr_array:
        return _graph(network.node_count, tail[arcs], head[arcs], length[arcs])

    joining = graph(np.flatnonzero(flow > CUTS.joined_above), flow)
    _, cluster = csgraph.connected_components(joining, directed=False)
    busy = np.union1d(tail[flow > CUTS.used_above], head[flow > CUTS.used_above])
    length = np.maximum(relaxation.arc_reduced_cost, 0) + CUTS.least_arc_length
    short = np.flatnonzero(length < radius)
    short = short[np.argsort(length[short])]
    near = graph(short[distinct_rows(parallel[short])[0]], length)
    _, _, nearest = csgraph.dijkstra(near, False, busy, True, limit=radius, min_only=True)
    return ints(np.where(nearest < 0, cluster, cluster[np.maximum(nearest, 0)]))[twin]


def _twin_nodes(formulation: Formulation) -> Ints:
    """A label per node. The starts of one slot's legs share theirs, and so do the ends."""
    network, first = formulation.network, formulation.slot_leg[formulation.leg_slot]
    own = np.append(network.start, network.end)
    firsts = np.append(network.start[first], network.end[first])
    twins = _graph(network.node_count, own, firsts, np.ones(len(own)))
    return ints(scipy.sparse.csgraph.connected_components(twins, directed=False)[1])


def _graph(size: int, tail: Ints, head: Ints, length: Floats) -> scipy.sparse.csr_array:
    ends = tail.astype(np.int32), head.astype(np.int32)
    return scipy.sparse.csr_array((length, ends), shape=(size, size))


def _cluster_balances(
    formulation: Formulation, cluster: Ints, major: Ints
) -> tuple[scipy.sparse.csr_array, Ints]:
    """Each cluster's flow balance, and its right-hand side. The `major` option of each trip is
    substituted, and has no terms left. One leg stands for its whole slot."""
    network, leg = formulation.network, formulation.slot_leg
    network = replace(network, start=network.start[leg], end=network.end[leg])
    legs, slots = formulation.legs[leg], formulation.leg_slot[leg]
    formulation = replace(formulation, network=network, legs=legs, leg_slot=slots)
    rows, count = flow_balance(formulation), cluster.max() + 1
    entries = rows.coefficient, (cluster[rows.row], rows.column)
    balance = scipy.sparse.csc_array(entries, (count, formulation.size))
    arcs, taken = balance[:, : formulation.first_option], balance[:, formulation.first_option :]
    _, trip = np.unique(formulation.options.trip, return_inverse=True)
    demand = totals(cluster, rows.right, count) - taken[:, major].sum(axis=1)
    return scipy.sparse.hstack((arcs, taken - taken[:, major[trip]])).tocsr(), demand


def _promising_sums(
    balance: scipy.sparse.csr_array, demand: Ints, value: Floats, modulus: int
) -> scipy.sparse.csr_array:
    """A row of weights per sum of clusters whose cut is broken. `value` falls along the columns."""
    terms = _modulo(balance, modulus)
    unbalanced = np.flatnonzero(np.diff(terms.indptr) + demand % modulus)[: CUTS.most_clusters]
    columns = np.unique(terms[unbalanced].indices)
    own = scipy.sparse.eye_array(len(demand), dtype=np.int64, format="csr")[unbalanced]
    left = scipy.sparse.hstack((terms[unbalanced][:, columns], demand[unbalanced, None] % modulus))
    table = np.hstack((left.astype(np.uint8).toarray(), np.eye(len(unbalanced), dtype=np.uint8)))
    _eliminate(table, len(columns), modulus)
    remainder = table[:, len(columns)]
    sign = np.where(remainder == modulus - 1, 1, -1)  # The higher remainder asks for more.
    signed = scipy.sparse.csr_array(table).multiply(sign[:, None]).tocsr()
    sums = _modulo(signed, modulus)[remainder > 0]
    reached = sums[:, : len(columns)] @ value[columns] / (modulus - 1)
    return sums[reached < CUTS.violated_below][:, len(columns) + 1 :] @ own


def _modulo(matrix: scipy.sparse.csr_array, modulus: int) -> scipy.sparse.csr_array:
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


def _best_and_unlike(terms: scipy.sparse.csr_array, reached: Floats) -> Ints:
    """The most broken cuts, and then the shortest, less those that resemble an earlier one."""
    lengths = np.diff(terms.indptr)
    order = np.lexsort((lengths, reached.round(1)))
    worthwhile = (reached < CUTS.violated_below) & (lengths <= CUTS.most_terms)
    order = order[worthwhile[order]][: CUTS.most_cuts]
    products = (terms[order] @ terms[order].T).toarray()
    norm = np.sqrt(products.diagonal())
    kept: list[int] = []
    for cut in range(len(order)):
        if np.all(products[cut, kept] <= CUTS.most_parallel * norm[cut] * norm[kept]):
            kept.append(cut)
    return ints(order[kept])
