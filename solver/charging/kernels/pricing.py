"""The pricing problem of the column generation: the blocks with the least reduced costs.

It is a shortest path problem whose one resource is the battery. Each leg keeps one label for each
band of levels, which makes it a heuristic. Every point is taken to be free.
"""

import math

import numpy as np

from solver.arrays import Floats, Ints
from solver.charging.kernels.curve import level_after
from solver.charging.kernels.records import NONE, PATH_LABEL, Record, Records
from solver.compiled import inner, kernel

_BANDS = 64
_NEGLIGIBLE = 1e-6


@kernel
def cheapest_paths(
    kinds: Records,
    arcs: Records,
    duals: Floats,
    at_depots: Floats,
    home: int,
    shift: float,
    most_uses: int,
) -> tuple[Ints, Ints, Ints]:
    """Blocks with a negative reduced cost: their legs, their sizes and their two depots.

    `kinds` holds the one type, and `arcs` are in order of their first leg. `at_depots` is what it
    adds to start, and to end, in each depot. Unless `home` is NONE, no other depot is used.
    `shift`, from 0 to 1, moves the bands of levels. No leg is in more than `most_uses` blocks.
    """
    kind, legs = kinds[0], len(duals)
    rest = _completion_bounds(arcs, duals, at_depots, home)
    # The last row is that of NONE, whose one label is a full bus in the depot of the arc at hand.
    costs = np.full((legs + 1, _BANDS + 1), math.inf)
    labels = np.empty(costs.shape, PATH_LABEL)
    final_costs, finals = np.full(legs, -_NEGLIGIBLE), np.empty(legs, PATH_LABEL)
    front, size, before = np.empty(_BANDS + 1, np.int64), 0, NONE
    per_kwh = _BANDS / max(kind.full - kind.reserve, 1e-9)
    for arc in arcs:
        if home != NONE and arc.depot not in (NONE, home):
            continue
        after, added = arc.after, _reduced_cost(arc, duals, at_depots)
        if arc.before == NONE:
            size, front[0], costs[NONE, 0] = 1, 0, 0.0
            labels[NONE, 0].level, labels[NONE, 0].depot = kind.full, arc.depot
        elif arc.before != before:
            before, size = arc.before, _pareto_front(costs[arc.before], front)
        for position in range(size - 1, -1, -1):
            cost, label = costs[before, front[position]] + added, labels[before, front[position]]
            if cost + rest[after] >= 0:
                break
            level = label.level - arc.kwh_before
            if level < kind.reserve:
                continue
            if arc.seconds:
                level = level_after(kind, arc.kw, level, arc.seconds)
            filled, level = level >= kind.full - 1e-9, level - arc.kwh_after
            if level < kind.reserve:
                continue
            if after == NONE:
                if cost < final_costs[before]:
                    final_costs[before] = cost
                    finals[before].band, finals[before].depot = front[position], arc.depot
                break
            own = int((level - kind.reserve) * per_kwh + shift)
            if cost < costs[after, own]:
                costs[after, own], new = cost, labels[after, own]
                new.leg, new.band, new.depot, new.level = (
                    before,
                    front[position],
                    label.depot,
                    level,
                )
            if filled:
                break
    return _traced(labels, finals, final_costs, most_uses)


@kernel
def likely_arcs(arcs: Records, duals: Floats, at_depots: Floats, successors: int) -> Records:
    """From each leg, the arcs to the depots, and to the `successors` legs that promise most."""
    rest, kept = _completion_bounds(arcs, duals, at_depots, NONE), np.ones(len(arcs), np.bool_)
    first, promise = 0, np.empty(len(rest))
    for stop in range(1, len(arcs) + 1):
        if stop < len(arcs) and arcs[stop].before == arcs[first].before:
            continue
        if arcs[first].before != NONE and stop - first > successors:
            promise[:] = math.inf
            for arc in arcs[first:stop]:
                cost = _reduced_cost(arc, duals, at_depots) + rest[arc.after]
                promise[arc.after] = min(promise[arc.after], cost)
            promise[NONE] = -math.inf
            limit = np.partition(promise, successors)[successors]
            for number in range(first, stop):
                kept[number] = promise[arcs[number].after] <= limit
        first = stop
    return arcs[kept]


@inner
def _reduced_cost(arc: Record, duals: Floats, at_depots: Floats) -> float:
    cost = arc.cost + (at_depots[0, arc.depot] if arc.before == NONE else 0.0)
    return float(cost + (at_depots[1, arc.depot] if arc.after == NONE else -duals[arc.after]))


@kernel
def _completion_bounds(arcs: Records, duals: Floats, at_depots: Floats, home: int) -> Floats:
    """By leg, the least reduced cost of the rest of a day with no battery. Last comes a 0."""
    rest = np.full(len(duals) + 1, math.inf)
    rest[NONE] = 0.0
    for arc in arcs[::-1]:
        if arc.before != NONE and (home == NONE or arc.depot in (NONE, home)):
            cost = _reduced_cost(arc, duals, at_depots) + rest[arc.after]
            rest[arc.before] = min(rest[arc.before], cost)
    return rest


@inner
def _pareto_front(costs: Floats, front: Ints) -> int:
    """Lists the bands that are cheaper than all higher ones, from the top. Returns how many."""
    size, least = 0, math.inf
    for own in range(len(costs) - 1, -1, -1):
        if costs[own] < least:
            front[size], size, least = own, size + 1, costs[own]
    return size


@kernel
def _traced(
    labels: Records, finals: Records, final_costs: Floats, most_uses: int
) -> tuple[Ints, Ints, Ints]:
    """Follows each last leg's best label back, from the cheapest on."""
    count = len(finals)
    uses, steps = np.zeros(count, np.int64), np.empty(count * (most_uses + 1), np.int64)
    sizes, depots = np.empty(count, np.int64), np.empty((count, 2), np.int64)
    found = written = 0
    costs = final_costs.copy()
    while costs.min() < -_NEGLIGIBLE:
        last = costs.argmin()
        leg, own, size, costs[last] = last, finals[last].band, 0, 0.0
        depots[found, 0], depots[found, 1] = labels[leg, own].depot, finals[last].depot
        while leg != NONE and uses[leg] < most_uses:
            steps[written + size], size = leg, size + 1
            leg, own = labels[leg, own].leg, labels[leg, own].band
        if leg == NONE:
            for position in range(written, written + size):
                uses[steps[position]] += 1
            sizes[found], found, written = size, found + 1, written + size
    return steps[:written], sizes[:found], depots[:found]
