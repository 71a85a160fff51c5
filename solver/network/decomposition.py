"""Flow decomposition: splits a flow into the days of its vehicles (the paper's section 2.2)."""

import numpy as np

from solver.arrays import Ints, spread
from solver.blocks.blocks import Blocks
from solver.compiled import kernel
from solver.links.ways import NO_DEPOT
from solver.network.graph import Arc, Network
from solver.network.instance import Instance
from solver.network.legs import Legs

_NONE = -1


def decompose(
    instance: Instance, network: Network, amount: Ints, legs: Legs, *, lifo: bool = False
) -> Blocks:
    """The blocks of a flow that runs `legs`, which are those of the network's starts and ends.

    Of the vehicles that stand together, the one that arrived first leaves first, or with `lifo`
    the one that arrived last.
    """
    leg, _ = spread(legs.count)
    trip, offset = legs.trip[leg], legs.offset[leg]
    stands = (network.kind == Arc.WAIT) | (network.kind == Arc.OVERNIGHT)
    moves, _ = spread(np.where(stands, 0, amount))
    mornings = np.repeat(network.head[network.overnight], amount[network.overnight])
    arrival = np.append(instance.trips.arrival[trip] + offset, np.full(len(mornings), -(1 << 40)))
    tail = np.append(network.tail[moves], network.start[leg])
    head = np.append(network.head[moves], _NONE - np.arange(len(leg)))
    depot = np.append(network.depot[moves], np.full(len(leg), NO_DEPOT))
    exits = np.stack((tail, head, depot))[:, np.argsort(tail, kind="stable")]
    joins = np.append(network.end[leg], mornings)
    following, passed = _follow(network.timeline, exits, joins, -arrival if lifo else arrival)
    bus, row, before = _chain(following, len(leg))
    kind = instance.layer_types()[legs.layer[leg]]
    return Blocks(bus, kind[row], trip[row], offset[row], passed[before], passed[row])


@kernel
def _follow(timeline: Ints, exits: Ints, joins: Ints, priority: Ints) -> tuple[Ints, Ints]:
    """Visit the nodes in order. Each hands the vehicles that stand there to its `exits`.

    A vehicle is known by its last leg, or by a higher number at the day's start, and `joins` the
    network at a node. Exits are sorted by tail; a head of -1 - n is the start of leg n. Gives each
    vehicle's next leg, and the depot that it passes on the way.
    """
    following, passed = np.full(len(joins), _NONE), np.full(len(joins), NO_DEPOT)
    first, behind = np.full(len(timeline), _NONE), np.empty_like(joins)  # A list per node.
    for vehicle, node in enumerate(joins):
        behind[vehicle], first[node] = first[node], vehicle
    standing, count, done = np.empty_like(joins), 0, 0
    for node in range(len(timeline)):
        count, vehicle = count if timeline[node] < node else 0, first[node]
        while vehicle != _NONE:
            standing[count], vehicle, count = vehicle, behind[vehicle], count + 1
        while done < exits.shape[1] and exits[0, done] == node:
            best, head, count = 0, exits[1, done], count - 1
            for other in range(1, count + 1):
                best = other if priority[standing[other]] < priority[standing[best]] else best
            vehicle, standing[best] = standing[best], standing[count]
            passed[vehicle], done = max(passed[vehicle], exits[2, done]), done + 1
            if head < 0:
                following[vehicle] = _NONE - head
            else:
                behind[vehicle], first[head] = first[head], vehicle
    return following, passed


@kernel
def _chain(following: Ints, leg_count: int) -> tuple[Ints, Ints, Ints]:
    """The legs by bus and time: each one's bus, the leg itself, and what comes before it."""
    rows, count = np.empty((3, leg_count), np.int64), 0
    for morning in range(leg_count, len(following)):
        before = morning
        while following[before] != _NONE:
            rows[0, count], rows[1, count] = morning - leg_count, following[before]
            rows[2, count], before, count = before, following[before], count + 1
    assert count == leg_count, "a flow ran trips in a circle, with no vehicle"
    return rows[0], rows[1], rows[2]
