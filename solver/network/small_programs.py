"""Solves programs of a few rows or few columns within this process, where a model would cost more
than its solve."""

from collections.abc import Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from solver.arrays import Floats, Ints, starts
from solver.embedded_highs import load_program, set_options

Entries = tuple[Ints, Ints, Floats | Ints | int]
"""Rows, columns, and the coefficients that stand there."""

_MOST_NODES, _MOST_SECONDS = 300, 10.0


@dataclass(frozen=True, eq=False)
class SmallProgram:
    """min cost·x subject to matrix·x = right and 0 ≤ x ≤ upper. It must have a solution."""

    cost: Floats
    upper: Floats
    entries: Sequence[Entries]
    right: Floats | Ints

    def solve_linear(self) -> tuple[Floats, Floats]:
        """The values, and the rows' duals."""
        highs = self._loaded()
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended a small LP as {highs.getModelStatus()}")
        return np.array(highs.getSolution().col_value), np.array(highs.getSolution().row_dual)

    def solve_whole(self, start: Ints, within: float) -> Ints:
        """The best whole solution that a short search finds, which ends `within` of the bound."""
        highs, columns = self._loaded(), np.arange(len(self.cost), dtype=np.int32)
        highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
        set_options(highs, mip_max_nodes=_MOST_NODES, time_limit=_MOST_SECONDS)
        set_options(highs, mip_abs_gap=float(within), mip_rel_gap=0.0)
        highs.setSolution(len(columns), columns, start.astype(float))
        highs.run()
        solution = highs.getSolution()
        return np.rint(solution.col_value).astype(np.int64) if solution.value_valid else start

    def _loaded(self) -> highspy.Highs:
        parts = [np.broadcast_arrays(*each) for each in self.entries]
        row, column, coefficient = map(np.concatenate, zip(*parts, strict=True))
        order, right = np.argsort(column, kind="stable"), self.right.astype(float)
        matrix = starts(column[order], len(self.cost)), row[order], coefficient[order].astype(float)
        return load_program(self.cost, self.upper, matrix, (right, right))
