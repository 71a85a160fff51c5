"""Solves programs of a few rows or few columns within this process, where a model would cost more
than its solve."""

from collections.abc import Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from solver.arrays import Floats, Ints, starts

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
        limits = {"mip_max_nodes": _MOST_NODES, "time_limit": _MOST_SECONDS}
        for name, value in (limits | {"mip_abs_gap": within, "mip_rel_gap": 0.0}).items():
            highs.setOptionValue(name, value)
        highs.setSolution(len(columns), columns, start.astype(float))
        highs.run()
        solution = highs.getSolution()
        return np.rint(solution.col_value).astype(np.int64) if solution.value_valid else start

    def _loaded(self) -> highspy.Highs:
        parts = [np.broadcast_arrays(*each) for each in self.entries]
        row, column, coefficient = map(np.concatenate, zip(*parts, strict=True))
        program, order = highspy.HighsLp(), np.argsort(column, kind="stable")
        program.num_row_, program.num_col_ = len(self.right), len(self.cost)
        program.col_cost_, program.col_upper_ = self.cost, self.upper
        program.col_lower_ = np.zeros(len(self.cost))
        program.row_lower_ = program.row_upper_ = self.right.astype(float)
        matrix = program.a_matrix_
        matrix.start_ = starts(column[order], len(self.cost))
        matrix.index_, matrix.value_ = row[order], coefficient[order].astype(float)
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.resetGlobalScheduler(True)  # One left on this thread with more threads would refuse.
        if highs.passModel(program) == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused a small program")
        return highs
