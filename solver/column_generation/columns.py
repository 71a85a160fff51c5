"""A set of paths through the tasks, each with its kind and its cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Self

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints, ints
from solver.compiled import lean_kernel


@dataclass(frozen=True, eq=False)
class Columns:
    """Column c takes the tasks `steps[first[c]:first[c + 1]]`, in that order. None is empty."""

    first: Ints
    steps: Ints
    kind: Ints
    cost: Floats

    @classmethod
    def of(cls, paths: Iterable[Sequence[int]] = ()) -> Self:
        """Paths that have no kind or cost yet."""
        paths = list(paths)
        first, steps = np.cumsum([0, *map(len, paths)]), ints(list(chain.from_iterable(paths)))
        return cls(first, steps, np.zeros(len(paths), np.int64), np.zeros(len(paths)))

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        parts = parts or (cls.of(),)
        return cls(
            np.cumsum(np.concatenate([[0], *(part.lengths for part in parts)])),
            np.concatenate([part.steps for part in parts]),
            np.concatenate([part.kind for part in parts]),
            np.concatenate([part.cost for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.kind)

    def __getitem__(self, which: Ints | Flags) -> Self:
        rows = np.flatnonzero(which) if which.dtype == np.bool_ else which
        lengths = self.lengths[rows]
        first = np.concatenate([[0], np.cumsum(lengths)])
        steps = self.steps[np.repeat(self.first[rows] - first[:-1], lengths) + np.arange(first[-1])]
        return type(self)(first, steps, self.kind[rows], self.cost[rows])

    @cached_property
    def lengths(self) -> Ints:
        return self.first[1:] - self.first[:-1]

    @cached_property
    def owner(self) -> Ints:
        """The column of each step."""
        return np.repeat(np.arange(len(self)), self.lengths)

    def path(self, column: int) -> Ints:
        return self.steps[self.first[column] : self.first[column + 1]]

    def sums(self, by_task: Floats | Flags) -> Floats:
        return np.add.reduceat(by_task[self.steps], self.first[:-1], dtype=np.float64)

    def all(self, by_step: Flags) -> Flags:
        return np.logical_and.reduceat(by_step, self.first[:-1])

    def neighbours(self, nothing: int) -> tuple[Ints, Ints]:
        """The task before each step, and the task after it."""
        before, after = np.roll(self.steps, 1), np.roll(self.steps, -1)
        before[self.first[:-1]] = after[self.first[1:] - 1] = nothing
        return before, after

    def renumbered(self, number: Ints) -> Self:
        return replace(self, steps=number[self.steps])

    @cached_property
    def keys(self) -> NDArray[np.uint64]:
        """A hash of each column's tasks and kind."""
        return np.add.reduceat(_scrambled(self.steps), self.first[:-1]) + _scrambled(~self.kind)

    def distinct(self) -> Self:
        return self[np.sort(np.unique(self.keys, return_index=True)[1])]

    def spread_out(self, order: Ints, task_count: int, most: int) -> Ints:
        """Those of the columns in `order` that fit, in turn, while no task has over `most`."""
        taken = np.zeros(len(order), np.bool_)
        _take(self.first, self.steps, order, np.full(task_count, most), taken)
        return order[taken]


def _scrambled(numbers: Ints) -> NDArray[np.uint64]:
    """The finaliser of SplitMix64."""
    value = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ value >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ value >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(value ^ value >> np.uint64(31), np.uint64)


@lean_kernel
def _take(first: Ints, steps: Ints, order: Ints, room: Ints, taken: Flags) -> None:
    for position, column in enumerate(order):
        taken[position] = True
        for step in range(first[column], first[column + 1]):
            taken[position] &= room[steps[step]] > 0
        for step in range(first[column], first[column + 1]):
            room[steps[step]] -= taken[position]
