"""Legs: the buses that run each trip, before they are linked."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import Columns, Ints, best_per_group, distinct_rows, totals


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
        """The minutes by which each trip moved, which its first vehicle's offset tells."""
        shifts, first = np.zeros(trip_count, np.int64), best_per_group(self.trip, self.offset)
        shifts[self.trip[first]] = self.offset[first] // 60
        return shifts
