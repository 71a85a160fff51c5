"""Linear constraints in sparse form, which both Pyomo and the first-order method read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Flags, Ints, ints

Terms = tuple[Ints | int, Ints, Ints | int]
"""Rows, columns, and the coefficients that stand there."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Σ coefficient·column against `right` in each row. The first three have an entry per term."""

    row: Ints
    column: Ints
    coefficient: Ints
    right: Ints

    @classmethod
    def of(cls, terms: Sequence[Terms], right: ArrayLike) -> Self:
        arrays = [np.broadcast_arrays(*each) for each in (*terms, (0, ints([]), 0))]
        row, column, coefficient = map(np.concatenate, zip(*arrays, strict=True))
        return cls(row, column, coefficient, ints(right))

    @classmethod
    def stacked(cls, parts: Sequence["Rows"]) -> Self:
        firsts = np.cumsum([0, *map(len, parts)])
        terms = [(p.row + n, p.column, p.coefficient) for p, n in zip(parts, firsts, strict=False)]
        return cls.of(terms, np.concatenate([part.right for part in parts]))

    def __len__(self) -> int:
        return len(self.right)

    def __getitem__(self, kept: Flags) -> Self:
        terms, number = kept[self.row], np.cumsum(kept) - 1
        row = number[self.row[terms]]
        return type(self)(row, self.column[terms], self.coefficient[terms], self.right[kept])


NO_ROWS = Rows.of([], [])
