"""An approximate LP solver that goes on from where it stopped.

The restarted Halpern PDHG of Lu and Yang, "Restarted Halpern PDHG for linear programming" (2024),
with the diagonal steps of Pock and Chambolle (2011). Between two rounds of pricing, duals need not
be exact. These move little from round to round, which also stabilises the column generation.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.compiled import kernel, unsigned

_STEPS_PER_RESTART = 60
_IDLE_WEIGHT, _NEAR_WEIGHT = 0.003, 0.1
"""A column's step grows with its value. These are the weights of one at 0 whose reduced cost is
far from 0, and near it."""


class LinearProgram(NamedTuple):
    """Minimise `cost @ x` with `lower <= matrix @ x <= upper` and `0 <= x <= most`.

    `matrix` is in compressed columns. A row may be missed at `penalty` a unit.
    """

    matrix: Any
    cost: Floats
    most: Floats
    lower: Floats
    upper: Floats
    penalty: float


@dataclass(frozen=True)
class Point:
    """Values of the columns and duals of the rows."""

    values: Floats
    duals: Floats


def improve(
    linear: LinearProgram,
    start: Point,
    reach: Floats,
    scale: float,
    restarts: int,
    tolerance: float,
) -> Point:
    """A point nearer the optimum, with each dual within its `reach` of the start.

    `scale` is the size of a reduced cost that matters.
    """
    matrix, values, duals = linear.matrix, start.values.copy(), start.duals.copy()
    first, rows = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    box = np.clip([duals - reach, duals + reach], -linear.penalty, linear.penalty)
    program = first, rows, matrix.data, linear.cost, linear.most, linear.lower, linear.upper
    for _ in range(restarts):
        if _restart(*program, box, scale, values, duals) < tolerance:
            break
    return Point(values, duals)


@kernel
def _restart(
    first: Any,
    rows: Any,
    entries: Floats,
    cost: Floats,
    most: Floats,
    lower: Floats,
    upper: Floats,
    box: Floats,
    scale: float,
    values: Floats,
    duals: Floats,
) -> float:
    """One run from an anchor, in place. Gives how far from optimal the rows are, on average."""
    # Columns at 0 with a high reduced cost are left out of this run.
    working, count = np.empty(len(cost), np.uint32), 0
    step, row_step = np.zeros(len(cost)), np.full(len(duals), _NEAR_WEIGHT)
    for j in range(len(cost)):
        reduced, size = cost[j], 1e-9
        for k in range(first[j], first[j + 1]):
            reduced -= entries[k] * duals[rows[k]]
            size += abs(entries[k])
        if values[j] > 0 or reduced < 8 * scale:
            weight = min(values[j], 1) + _IDLE_WEIGHT
            weight += _NEAR_WEIGHT / (1 + (max(reduced, 0) / scale) ** 2)
            working[count], step[j] = j, weight / (size * scale)
            count += 1
            for k in range(first[j], first[j + 1]):
                row_step[rows[k]] += weight * abs(entries[k])
    anchor, row_anchor, x, y = values.copy(), duals.copy(), values.copy(), duals.copy()
    activity, error = np.zeros(len(duals)), 0.0
    for iteration in range(_STEPS_PER_RESTART):
        pull, error = 1 / (iteration + 2), 0.0
        for position in range(count):
            j = working[position]
            reduced = cost[j]
            for k in range(first[j], first[unsigned(j + 1)]):
                reduced -= entries[k] * y[rows[k]]
            values[j] = min(max(x[j] - step[j] * reduced, 0.0), most[j])
            reflected = 2 * values[j] - x[j]
            if reflected != 0:
                for k in range(first[j], first[unsigned(j + 1)]):
                    activity[rows[k]] += entries[k] * reflected
                error += abs(reduced) * values[j] / scale if values[j] < most[j] else 0
            x[j] = reflected + pull * (anchor[j] - reflected)
        for i in range(len(duals)):
            rate = scale / row_step[i]
            rising = y[i] + rate * (lower[i] - activity[i])
            falling = y[i] + rate * (upper[i] - activity[i])
            duals[i] = min(max(max(rising, 0.0) + min(falling, 0.0), box[0, i]), box[1, i])
            error += abs(duals[i] - y[i]) / rate
            reflected = 2 * duals[i] - y[i]
            y[i], activity[i] = reflected + pull * (row_anchor[i] - reflected), 0
    return error / len(duals)
