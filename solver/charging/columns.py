"""Blocks as the columns of a set partitioning problem.

A column's cost is that of a bus which has the chargers to itself.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solver.arrays import Flags, Floats, Ints, ints, spread
from solver.charging.kernels.records import (
    Records,
)


@dataclass(frozen=True)
class Columns:
    """Buses, and the steps of one after the other. Each has a key for its type, depots and legs."""

    buses: Records
    steps: Records
    keys: Ints

    def __len__(self) -> int:
        return len(self.buses)

    def __getitem__(self, which: Ints | Flags) -> Self:
        buses = self.buses[which]
        owner, nth = spread(buses["size"])
        return type(self)(buses, self.steps[self.starts[which][owner] + nth], self.keys[which])

    def __add__(self, other: Self) -> Self:
        buses, steps = np.append(self.buses, other.buses), np.append(self.steps, other.steps)
        return type(self)(buses, steps, np.append(self.keys, other.keys))

    @cached_property
    def starts(self) -> Ints:
        return ints(self.buses["size"].cumsum() - self.buses["size"])

    @cached_property
    def legs(self) -> Ints:
        return self.steps["leg"].copy()

    @property
    def owners(self) -> Ints:
        """By step, its column."""
        return np.repeat(np.arange(len(self)), self.buses["size"])

    @property
    def cost(self) -> float:
        return float(self.buses["cost"].sum())

    def sums(self, by_leg: Floats | Flags) -> Floats:
        """For each column, the sum over its legs."""
        return np.add.reduceat(by_leg[self.legs].astype(np.float64), self.starts)
