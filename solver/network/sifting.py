"""The pricing step of sifting, which solves a linear program on a growing subset of its columns."""

import numpy as np

from solver.arrays import Flags, Ints
from solver.compiled import kernel, unsigned


def best_arcs(
    tail: Ints, head: Ints, cost: Ints, potential: Ints, among: Flags, below: int
) -> Ints:
    """The arc of least reduced cost out of each node and into it, where that is `below` a limit."""
    best = np.full((2, len(potential)), -1)
    _find_best(tail, head, cost, potential, among, np.full(best.shape, below), best)
    return np.unique(best[best >= 0])


@kernel
def _find_best(
    tail: Ints, head: Ints, cost: Ints, potential: Ints, among: Flags, least: Ints, best: Ints
) -> None:
    for arc in range(len(cost)):
        source, target = unsigned(tail[arc]), unsigned(head[arc])
        reduced = cost[arc] + potential[source] - potential[target]
        if reduced < least[0, source] and among[arc]:
            least[0, source], best[0, source] = reduced, arc
        if reduced < least[1, target] and among[arc]:
            least[1, target], best[1, target] = reduced, arc
