"""Exact solves of a master problem by HiGHS: as an LP for its duals, or as an integer program."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from solver.arrays import Floats
from solver.column_generation.first_order import LinearProgram, Point
from solver.embedded_highs import load_program, set_options

_SIMPLEX_UP_TO_ROWS = 150
_LEAST_SECONDS = 0.05


@dataclass(frozen=True)
class IntegerResult:
    """The best values found, if any, and a proven bound, which is infinite if none exist."""

    values: Floats | None
    bound: float


def solve_linear(linear: LinearProgram, seconds: float) -> Point | None:
    """The optimum, or None where the time ran out.

    Larger programs go to the interior point method without crossover, whose central duals price
    better than those of a vertex.
    """
    highs = _loaded(_elastic(linear), 0, seconds)
    if len(linear.lower) > _SIMPLEX_UP_TO_ROWS:
        set_options(highs, solver="ipm", run_crossover="off", presolve="off")
    highs.run()
    solution = highs.getSolution()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal or not solution.dual_valid:
        return None
    return Point(np.array(solution.col_value)[: len(linear.cost)], np.array(solution.row_dual))


def solve_integer(
    linear: LinearProgram,
    binary_count: int,
    seconds: float,
    nodes: int,
    under: float = math.inf,
    halted: Callable[[], bool] = lambda: False,
) -> IntegerResult:
    """The first `binary_count` columns are 0 or 1. With an infinite penalty no row may be missed.

    Only a solution that costs less than `under` is sought.
    """
    highs = _loaded(_elastic(linear), binary_count, seconds)
    set_options(
        highs, mip_rel_gap=0.0, mip_abs_gap=1e-4, mip_max_nodes=nodes, objective_bound=under
    )
    set_options(highs, mip_allow_restart=False, mip_pscost_minreliable=0, mip_detect_symmetry=False)
    set_options(highs, mip_heuristic_run_feasibility_jump=False)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(halted()))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return IntegerResult(None, under)
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value)[: len(linear.cost)] if found else None
    return IntegerResult(values, min(info.mip_dual_bound, under) if info.valid else -math.inf)


def _elastic(linear: LinearProgram) -> LinearProgram:
    """With columns that make up a row's shortfall, and that take off what exceeds a ceiling."""
    if math.isinf(linear.penalty):
        return linear
    short, over = np.flatnonzero(linear.lower > -np.inf), np.flatnonzero(linear.lower != 1)
    rows, size = np.concatenate([short, over]), len(short) + len(over)
    signs, shape = np.repeat([1.0, -1.0], [len(short), len(over)]), (len(linear.lower), size)
    slack = sparse.csc_array((signs, rows, np.arange(size + 1)), shape=shape)
    return linear._replace(
        matrix=sparse.hstack([linear.matrix, slack], format="csc"),
        cost=np.concatenate([linear.cost, np.full(size, linear.penalty)]),
        most=np.concatenate([linear.most, np.full(size, np.inf)]),
    )


def _loaded(linear: LinearProgram, binary_count: int, seconds: float) -> highspy.Highs:
    matrix = linear.matrix.indptr, linear.matrix.indices, linear.matrix.data
    rows = linear.lower, linear.upper
    highs = load_program(linear.cost, linear.most, matrix, rows, binary_count)
    set_options(highs, time_limit=max(seconds, _LEAST_SECONDS))
    return highs
