"""The array types of the solver, and the few index operations that NumPy lacks."""

from collections.abc import Iterable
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


def join(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """The positions of all pairs of equal values, one from each array."""
    order = np.argsort(right, kind="stable")
    first, stop = (np.searchsorted(right[order], left, side) for side in ("left", "right"))
    own, nth = spread(stop - first)
    return own, order[first[own] + nth]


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


def best_per_group(group: Ints, *scores: Floats | Ints) -> Ints:
    """Each group's position with the lowest scores. A later score breaks an earlier one's ties."""
    order = np.lexsort((*scores[::-1], group))
    return ints(order[np.append(True, np.diff(group[order]) != 0)])


def group_means(group: Ints, value: Floats) -> Floats:
    """Each value replaced by the mean of its group."""
    _, rank = np.unique(group, return_inverse=True)
    return (np.bincount(rank, value) / np.bincount(rank))[rank]


class Columns:
    """A base for a dataclass whose fields are arrays of one length, with an entry per row."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, rows: Ints | Flags) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        return self.joined((self, other))

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))
