"""Legs: the buses that run each trip, before they are linked."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import Columns, Ints, distinct_rows, totals
from solver.blocks.offsets import minutes_moved


@dataclass(frozen=True, eq=False)
class Legs(Columns):
    """A row per way to run a trip: in which role and layer, and how many seconds late."""

    trip: Ints
    role: Ints
    layer: Ints
    offset: Ints
    count: Ints

    def merged(self) -> Self:
        """The same legs sorted by layer, with equal ones added up and unused ones left out."""
        first, rank = distinct_rows(self.layer, self.role, self.offset)
        count = totals(rank, self.count, len(first))
        return replace(self[first], count=count)[count != 0]

    def trip_shifts(self, trip_count: int) -> Ints:
        """The minutes by which each trip moved, and 0 for one that has no leg."""
        shifts = np.zeros(trip_count, np.int64)
        shifts[np.unique(self.trip)] = minutes_moved(self.trip, self.offset)
        return shifts
