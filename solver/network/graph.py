"""A layer of the time-space network, as arrays."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np

from solver.arrays import Flags, Ints, totals
from solver.links.ways import Count

ARC_FIELDS = ("tail", "head", "cost", "kind", "depot", "counted")


class Arc(IntEnum):
    """What a vehicle does on an arc."""

    WAIT = 0
    """It stands until the next node of the same timeline."""
    JOIN = 1
    """It joins a timeline of arrivals, from a node that its leg has to itself."""
    LINK = 2
    """It goes from an arrival to a departure, running empty if their stations differ."""
    PULL_IN = 3
    PULL_OUT = 4
    OVERNIGHT = 5
    """It stays in the depot from the day's end to its start: the paper's circulation edge."""
    BOARD = 6
    """It leaves a timeline of departures, for a node that its next leg has to itself."""


@dataclass(frozen=True, eq=False)
class Network:
    """The ways from the end of one leg to the start of another.

    Legs are not arcs here: a leg takes a vehicle from its `start` node and gives it to its `end`
    node. Nodes are numbered so that every arc but the overnight ones goes upward. The nodes of a
    `timeline` are consecutive and joined by waiting arcs. An arc's `depot` is the one that it
    leads to, from or through, and `counted` has a bit for each `Count` that it adds to. There is
    one overnight arc per depot fleet, in their order.
    """

    timeline: Ints
    tail: Ints
    head: Ints
    cost: Ints
    kind: Ints
    depot: Ints
    counted: Ints
    start: Ints
    end: Ints

    @property
    def node_count(self) -> int:
        return len(self.timeline)

    @property
    def overnight(self) -> Ints:
        return np.flatnonzero(self.kind == Arc.OVERNIGHT)

    def only_arcs(self, kept: Flags | Ints) -> Self:
        return replace(self, **{name: getattr(self, name)[kept] for name in ARC_FIELDS})

    def uses(self, depot_fleets: Ints, fleet_count: int) -> tuple[Ints, Ints]:
        """Each arc that adds to a plan's usage, and the entry of the usage that it adds to."""
        arcs = [self.overnight, *(np.flatnonzero(count.within(self.counted)) for count in Count)]
        counts = np.repeat(fleet_count + np.arange(len(Count)), [len(each) for each in arcs[1:]])
        return np.concatenate(arcs), np.append(depot_fleets, counts)

    def supply(self, count: Ints) -> Ints:
        """The vehicles that each node gains when `count` of them run each leg."""
        return totals(self.end, count, self.node_count) - totals(self.start, count, self.node_count)
