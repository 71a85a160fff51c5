"""The array types of the solver, and the few index operations that NumPy lacks."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Indexes = NDArray[np.uint32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def ints(values: Any) -> Ints:
    return np.asarray(values, dtype=np.int64)


def totals(group: Ints, amount: Ints, group_count: int) -> Ints:
    """The sum of `amount` per group."""
    sums = np.zeros(group_count, np.int64)
    np.add.at(sums, group, amount)
    return sums


def starts(sorted_group: Ints, group_count: int) -> Ints:
    """Where each group starts in a sorted array, and last where the array ends."""
    return ints(np.searchsorted(sorted_group, np.arange(group_count + 1)))


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """Each position repeated by its count, and the number of each repeat: 0, 1, ..."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def distinct_rows(*columns: Ints) -> tuple[Ints, Ints]:
    """One position for each distinct row, in sorted order, and each row's rank in that order."""
    order = np.lexsort(columns[::-1])
    new = np.zeros(len(order), np.bool_)
    new[:1] = True
    for column in columns:
        new[1:] |= np.diff(column[order]) != 0
    rank = np.empty(len(order), np.int64)
    rank[order] = np.cumsum(new) - 1
    return order[new], rank


class Columns:
    """A base for a dataclass whose fields are arrays of one length, with an entry per row."""

    def __getitem__(self, rows: Ints | Flags) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*map(np.concatenate, pairs))
