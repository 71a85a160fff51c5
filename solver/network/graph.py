"""A layer of the time-space network, as arrays."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np

from solver.arrays import Flags, Ints, totals

ARC_FIELDS = ("tail", "head", "cost", "kind", "depot")


class Arc(IntEnum):
    """What a vehicle does on an arc."""

    WAIT = 0
    """It stands until the next node of the same timeline."""
    LAYOVER = 1
    """It takes a layover longer than the station's least."""
    LINK = 2
    """It goes from an arrival to a departure, running empty if their stations differ."""
    PULL_IN = 3
    PULL_OUT = 4
    OVERNIGHT = 5
    """It stays in the depot from the day's end to its start: the paper's circulation edge."""


@dataclass(frozen=True, eq=False)
class Network:
    """The ways from the end of one leg to the start of another.

    Legs are not arcs here: a leg takes a vehicle from its `start` node and gives it to its `end`
    node. Nodes are numbered so that every arc but the overnight ones goes upward. The nodes of a
    `timeline` are consecutive and joined by waiting arcs. An arc's `depot` is the one that it
    leads to, from or through. There is one overnight arc per depot fleet, in their order.
    """

    timeline: Ints
    tail: Ints
    head: Ints
    cost: Ints
    kind: Ints
    depot: Ints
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

    def supply(self, count: Ints) -> Ints:
        """The vehicles that each node gains when `count` of them run each leg."""
        return totals(self.end, count, self.node_count) - totals(self.start, count, self.node_count)
