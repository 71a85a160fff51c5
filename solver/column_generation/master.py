"""The restricted master problem: the columns so far, their values, and the duals of the rows."""

import copy
import math
from dataclasses import replace
from typing import Self

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.column_generation import first_order, highs
from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.first_order import LinearProgram, Point
from solver.column_generation.pricing import Decisions
from solver.column_generation.program import NO_ROW, Program, SideEquations, Solution

USED = 0.02
"""The values are approximate, so a column counts as used only above this."""
_BOX_GROWTH = 1.5
_CEILING = 1.5
"""No optimum has a column above 1. This only keeps it finite while the duals are held back."""
_SCALE_IN_PATHS = 0.004
"""A reduced cost matters from about this share of the highest cost of a path."""


class Master:
    """The LP over some columns of a program.

    Its rows are the program's, its side equations, a cap and a share for each quota, and last the
    number of paths. Rows that decisions have made equal to another are left out.
    """

    def __init__(self, program: Program, columns: Columns, duals: Floats | None = None) -> None:
        self.program, self.columns = program, columns.distinct()
        nothing = sparse.csc_array((0, 0)), *np.zeros((3, 0))
        self._side = side = program.side or SideEquations(None, *nothing)
        self._quota_row = program.row_count + len(side.target)
        caps = [quota.kinds * 1.0 for quota in program.quotas]
        shares = [quota.kinds - quota.share for quota in program.quotas]
        self._by_kind = np.array([*caps, *shares, np.ones(len(program.kinds))])
        self._elsewhere = self._by_kind @ program.counts(Columns.of())
        most = [*(quota.most for quota in program.quotas), *[0] * len(shares), math.inf]
        equal = np.concatenate([np.ones(program.row_count), side.target])
        self._lower = np.concatenate([equal, np.full(len(most), -np.inf)])
        self._upper: Floats = np.concatenate([equal, most - self._elsewhere])
        self._live = np.ones(len(self._lower), np.bool_)
        self._uses = self._live_uses()
        self.duals = np.zeros(len(self._lower))
        if duals is not None:
            self.duals[: len(duals)] = duals
        self.values, self.variables = np.zeros(len(self.columns)), np.zeros(len(side.cost))
        self.scale = _SCALE_IN_PATHS * max(program.highest_cost, 1e-3)
        """The size of a reduced cost that matters. Steps and tolerances are multiples of it."""
        self.value = math.inf
        """An estimate of the LP's optimum over these columns."""
        self.box_loss = 0.0
        """About how much that estimate is too low because the box held some duals back."""
        self._box_factor, self._held = np.ones(len(self.duals)), np.zeros(len(self.duals))

    def copy(self) -> Self:
        """It shares only the program and the columns, which never change."""
        return copy.deepcopy(self, {id(each): each for each in (self.program, self.columns)})

    @property
    def fractional_count(self) -> int:
        return int(np.count_nonzero(np.abs(self.values - 0.5) < 0.5 - USED))

    @property
    def used(self) -> Columns:
        return self.columns[self.values > USED]

    @property
    def row_count(self) -> int:
        return int(self._live.sum())

    @property
    def task_duals(self) -> Floats:
        return np.asarray(self.program.uses @ self.duals[: self._quota_row])

    @property
    def kind_duals(self) -> Floats:
        return self.duals[self._quota_row :] @ self._by_kind

    def reduced(self, columns: Columns) -> Floats:
        return columns.cost - columns.sums(self.task_duals) - self.kind_duals[columns.kind]

    def dual_value(self) -> float:
        """Every solution costs at least this plus the reduced costs of its columns."""
        pulled = np.flatnonzero(self.duals)
        limits = np.where(self.duals > 0, self._lower, self._upper)
        side = self._side
        duals = self.duals[self.program.row_count : self._quota_row]
        gains = np.minimum(side.cost - side.by_variable.T @ duals, 0)
        return float(self.duals[pulled] @ limits[pulled] + gains @ side.upper)

    def add(self, columns: Columns) -> None:
        columns = columns[~np.isin(columns.keys, self.columns.keys)].distinct()
        self.columns = Columns.joined(self.columns, columns)
        self.values = np.concatenate([self.values, np.zeros(len(columns))])

    def keep(self, which: Flags | Ints) -> None:
        self.columns, self.values = self.columns[which], self.values[which]

    def purge(self, most: int) -> None:
        """Drops the unused columns with the highest reduced costs, down to `most` columns."""
        if len(self.columns) > most:
            worth = np.where(self.values > 1e-4, -np.inf, self.reduced(self.columns))
            self.keep(np.argpartition(worth, most)[:most])

    def decide(self, decisions: Decisions) -> None:
        """Drops the columns that the decisions forbid, and joins the rows that they tie."""
        self.keep(decisions.admit(self.columns))
        row, leader = self.program.row, np.arange(len(self.duals))
        heads = np.flatnonzero((decisions.predecessor >= 0) & (row != NO_ROW))
        heads = heads[row[decisions.predecessor[heads]] != NO_ROW]
        leader[row[heads]] = row[decisions.predecessor[heads]]
        while (leader[leader] != leader).any():
            leader = leader[leader]
        self.duals = np.bincount(leader, self.duals, len(leader)).astype(np.float64)
        self._live = leader == np.arange(len(leader))
        self._uses = self._live_uses()

    @property
    def path_count(self) -> float:
        """With those elsewhere."""
        return float(self._elsewhere[-1] + self.values.sum())

    def round_count(self, total: int) -> None:
        """Branches on the number of paths: at least `total` if the LP has fewer, else at most.

        Each share becomes the whole number of paths that it allows among `total`.
        """
        quotas, needed = self.program.quotas, 0
        for number, quota in enumerate(quotas):
            cap = min(quota.most, math.floor(quota.share * total + 1e-9))
            row, share_row = self._quota_row + number, self._quota_row + len(quotas) + number
            self._upper[row], self._upper[share_row] = cap - self._elsewhere[number], math.inf
            pull, self.duals[share_row] = self.duals[share_row], 0
            self.duals[row] += pull
            self.duals[-1] -= pull * quota.share
            if 0 < quota.share < 1:
                needed = max(needed, math.ceil(cap / quota.share - 1e-9))
        if total > self.path_count:
            needed = total
        else:
            self._upper[-1] = total - self._elsewhere[-1]
        self._lower[-1] = needed - self._elsewhere[-1]

    def improve(self, restarts: int, tolerance: float, step: float = math.inf) -> None:
        """Moves the values and the duals towards the LP's optimum.

        No dual moves by more than its reach, which starts at `step` times the scale and grows
        while the dual keeps going one way. This is the boxstep method of Marsten, Hogan and
        Blankenship (1975).
        """
        linear = self._linear()
        start = Point(np.concatenate([self.values, self.variables]), self.duals[self._live])
        reach = step * self.scale * self._box_factor[self._live]
        point = first_order.improve(linear, start, reach, self.scale, restarts, tolerance)
        move = point.duals - start.duals
        held = np.sign(move) * (np.abs(move) > 0.99 * reach)
        onward = held * self._held[self._live] > 0
        factor = self._box_factor[self._live] * np.where(onward, _BOX_GROWTH, 0.5)
        self._box_factor[self._live], self._held[self._live] = np.clip(factor, 1, 1e3), held
        self._take(linear, point)
        activity = linear.matrix @ point.values
        missed = np.abs(activity - np.clip(activity, linear.lower, linear.upper))
        self.box_loss = float(missed[held != 0] @ np.abs(move[held != 0]))

    def solve(self, seconds: float) -> None:
        """Takes the LP's optimum from HiGHS, unless the time runs out."""
        linear = self._linear()
        if (point := highs.solve_linear(linear, seconds)) is not None:
            self._take(linear, point)

    def solve_integer(
        self, budget: Budget, nodes: int, under: float = math.inf, elastic: bool = True
    ) -> tuple[Solution | None, float]:
        """The best choice of whole columns that is found, and a bound on any among them."""
        linear, count = self._linear(), len(self.columns)
        linear = linear if elastic else linear._replace(penalty=math.inf)
        if not count and not elastic:
            return None, under
        whole = highs.solve_integer(linear, count, budget.seconds, nodes, under, budget.halted)
        if whole.values is None:
            return None, whole.bound
        chosen = whole.values[:count] > 0.5
        values: Floats = np.concatenate([chosen.astype(np.float64), whole.values[count:]])
        sides = (linear.matrix @ values)[: self._live[: self._quota_row].sum()]
        sides = sides[len(sides) - len(self._side.target) :]
        found = Solution.of(self.program, self.columns[chosen])
        faults = found.faults + round(np.abs(sides - self._side.target).sum(), 4)
        return replace(found, cost=float(linear.cost @ values), faults=faults), whole.bound

    def _live_uses(self) -> sparse.csr_array:
        """What each task adds to the live rows, and after the tasks, what each kind adds."""
        by_kind = sparse.csr_array(self._by_kind.T)
        uses = sparse.block_diag([self.program.uses, by_kind], format="csr")
        return uses[:, np.flatnonzero(self._live)]

    def _linear(self) -> LinearProgram:
        columns, side, task_count = self.columns, self._side, len(self.program.tasks)
        steps = np.insert(columns.steps, columns.first[1:], task_count + columns.kind)
        first = columns.first + np.arange(len(columns) + 1)
        shape = len(columns), self._uses.shape[0]
        matrix = (sparse.csr_array((np.ones(len(steps)), steps, first), shape) @ self._uses).T
        if len(side.cost):
            given, above = side.by_variable, self._live[: self.program.row_count].sum()
            cells = given.data, given.indices + above, given.indptr
            padded = sparse.csc_array(cells, shape=(self.row_count, len(side.cost)))
            matrix = sparse.hstack([matrix, padded], format="csc")
        return LinearProgram(
            matrix,
            np.concatenate([columns.cost, side.cost]),
            np.concatenate([np.full(len(columns), _CEILING), side.upper]),
            self._lower[self._live],
            self._upper[self._live],
            float(self.program.penalty),
        )

    def _take(self, linear: LinearProgram, point: Point) -> None:
        self.values, self.variables = np.split(point.values, [len(self.columns)])
        lowest, highest = np.isinf(linear.upper), np.isinf(linear.lower)
        duals = np.clip(point.duals, np.where(lowest, 0, -np.inf), np.where(highest, 0, np.inf))
        self.duals[self._live] = duals
        self.value = self.dual_value() + float(self.reduced(self.columns) @ self.values)
