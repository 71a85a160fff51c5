"""The inner loop: primal-dual hybrid gradient steps, reflected and anchored (Halpern)."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Indexes, Ints
from solver.compiled import kernel, unsigned


class Matrix(NamedTuple):
    """A sparse matrix as a list of entries. Columns have so few that one flat loop over all of
    them beats a loop per column."""

    row: Indexes
    column: Indexes
    entry: Floats


class Side(NamedTuple):
    """The values with their costs, or the prices with their demands, and each one's step size."""

    point: Floats
    constant: Floats
    step: Floats


@kernel
def plus_row_sums(start: Floats, matrix: Matrix, value: Floats) -> Floats:
    """start + matrix·value"""
    sums = start.copy()
    for at in range(len(matrix.entry)):
        sums[matrix.row[at]] += matrix.entry[at] * value[matrix.column[at]]
    return sums


@kernel
def plus_column_sums(start: Floats, price: Floats, matrix: Matrix) -> Floats:
    """start + price·matrix"""
    return plus_row_sums(start, Matrix(matrix.column, matrix.row, matrix.entry), price)


@kernel
def only_columns(matrix: Matrix, kept: Flags) -> Matrix:
    number, count, found = np.empty(len(kept), np.uint32), 0, 0
    for old in range(len(kept)):  # np.cumsum would load SciPy along with this kernel.
        number[old] = count
        count += kept[old]
    row, column = np.empty_like(matrix.row), np.empty_like(matrix.column)
    entry = np.empty_like(matrix.entry)
    for at in range(len(entry)):
        old = matrix.column[at]
        row[found], column[found], entry[found] = matrix.row[at], number[old], matrix.entry[at]
        found += kept[old]
    return Matrix(row[:found], column[:found], entry[:found])


@kernel
def take_steps(
    matrix: Matrix,
    values: Side,
    prices: Side,
    timeline_starts: Ints,
    first_inequality: int,
    highest_price: float,
    count: int,
) -> None:
    """Move both sides' points toward a saddle point, in place.

    Each step overshoots its target by as much again, and is then pulled back toward where this call
    began, ever less. The last step does neither, so that values end at 0 or more and prices fall
    along each timeline.
    """
    value, price = values.point, prices.point
    first_value, first_price = value.copy(), price.copy()
    shortfall, weight = -prices.constant, 1 / prices.step
    for step in range(count):
        last, keep = step == count - 1, (step + 1) / (step + 2)
        ahead = plus_column_sums(values.constant, price, matrix)
        for column in range(len(value)):
            moved = max(value[column] - values.step[column] * ahead[column], 0.0)
            ahead[column] = overshot = 2 * moved - value[column]
            value[column] = moved if last else keep * overshot + (1 - keep) * first_value[column]
        target = plus_row_sums(shortfall, matrix, ahead)
        for row in range(len(price)):
            target[row] = price[row] + prices.step[row] * target[row]
        for row in range(first_inequality, len(price)):
            target[row] = min(max(target[row], 0.0), highest_price)
        _make_falling(target, weight, timeline_starts)
        for row in range(len(price)):
            overshot = 2 * target[row] - price[row]
            price[row] = target[row] if last else keep * overshot + (1 - keep) * first_price[row]


@kernel
def _make_falling(price: Floats, weight: Floats, timeline_starts: Ints) -> None:
    """The nearest prices that never rise along a timeline, by isotonic regression: pool
    adjacent violators.

    A pool is known by its last node, which holds its mean, its weight and the pool before it.
    """
    pool_weight, pool_before = np.empty_like(weight), np.empty(len(price), np.int32)
    for timeline in range(len(timeline_starts) - 1):
        first, stop = timeline_starts[timeline], timeline_starts[timeline + 1]
        for node in range(unsigned(first), unsigned(stop)):
            mean, mass, before = price[node], weight[node], node - 1
            while before >= first and price[unsigned(before)] < mean:
                joins = unsigned(before)
                total = mean * mass + price[joins] * pool_weight[joins]
                mass, before = mass + pool_weight[joins], pool_before[joins]
                mean = total / mass
            price[node], pool_weight[node], pool_before[node] = mean, mass, before
        before = stop - 1
        for node in range(stop - 1, first - 1, -1):
            ends_pool = node == before
            mean = price[unsigned(node)] if ends_pool else mean
            before = pool_before[unsigned(node)] if ends_pool else before
            price[unsigned(node)] = mean
