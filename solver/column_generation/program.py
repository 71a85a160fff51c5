"""A set partitioning problem whose columns are the legal paths through its tasks."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.column_generation.columns import Columns
from solver.column_generation.graph import Arcs, arcs_of, path_costs
from solver.column_generation.rules import Kind, Records, Rules

NO_ROW = -1
_PENALTY_IN_PATHS = 4


@dataclass(frozen=True, eq=False)
class Quota:
    """The paths of some `kinds` number at most `most`, and at most that `share` of all paths."""

    kinds: Flags
    most: float = math.inf
    share: float = 1


@dataclass(frozen=True, eq=False)
class SideEquations:
    """Equations over the tasks in use and some further variables, which are at least 0.

    `by_task.T @ used + by_variable @ variables = target`. Whole paths must imply that the cheapest
    variables are whole too, as they do in a network flow.
    """

    by_task: Any
    by_variable: Any
    target: Floats
    cost: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Program:
    """Of the tasks that share a `row`, exactly one is on a path. One with `NO_ROW` need not be.

    `tasks` are sorted so that every path takes them in order. A column's cost is the agreement's
    plus its tasks' `task_cost`. `elsewhere` counts, by kind, the paths of a larger problem that the
    quotas cover too. `highest_cost` is about the most that a path can cost.
    """

    rules: Rules
    kinds: tuple[Kind, ...]
    tasks: Records
    row: Ints
    task_cost: Floats
    highest_cost: float
    quotas: tuple[Quota, ...] = ()
    elsewhere: Ints | None = None
    side: SideEquations | None = None
    _arcs: dict[int, Arcs] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def covering(
        cls,
        rules: Rules,
        kinds: tuple[Kind, ...],
        tasks: Records,
        highest_cost: float,
        quotas: tuple[Quota, ...] = (),
    ) -> Self:
        """Every task is on exactly one path."""
        size = len(tasks)
        return cls(rules, kinds, tasks, np.arange(size), np.zeros(size), highest_cost, quotas)

    def part(self, tasks: Ints, elsewhere: Ints) -> Self:
        """Some tasks of a `covering` program, in order, as a program of their own."""
        whole = self.covering(
            self.rules, self.kinds, self.tasks[tasks], self.highest_cost, self.quotas
        )
        return replace(whole, elsewhere=elsewhere)

    @cached_property
    def row_count(self) -> int:
        return int(self.row.max(initial=NO_ROW)) + 1

    @property
    def penalty(self) -> float:
        """What a search pays for each row that it leaves open and each path over a quota."""
        return _PENALTY_IN_PATHS * max(self.highest_cost, 1)

    def arcs(self, kind: Kind) -> Arcs:
        if kind.family not in self._arcs:
            self._arcs[kind.family] = arcs_of(self.rules, kind, self.tasks)
        return self._arcs[kind.family]

    def priced(self, paths: Columns) -> Columns:
        """Each path once for every kind under which it is legal."""
        legal, extra = [], paths.sums(self.task_cost)
        for number, kind in enumerate(self.kinds):
            cost = path_costs(self.rules, kind, self.tasks, paths.first, paths.steps) + extra
            columns = replace(paths, kind=np.full(len(paths), number), cost=cost)
            legal.append(columns[np.isfinite(cost)])
        return Columns.joined(*legal)

    def priced_as(self, columns: Columns) -> Columns:
        """Those of the columns that are legal under their own kind, with their cost."""
        priced = self.priced(columns)
        return priced[np.isin(priced.keys, columns.keys)].distinct()

    def counts(self, columns: Columns) -> Ints:
        """The paths of each kind, with those elsewhere."""
        counts = np.bincount(columns.kind, minlength=len(self.kinds))
        return counts if self.elsewhere is None else counts + self.elsewhere

    def overruns(self, columns: Columns) -> list[float]:
        """By how many paths each quota is exceeded."""
        counts = self.counts(columns)
        allowed = (min(quota.most, quota.share * counts.sum() + 1e-9) for quota in self.quotas)
        return [
            max(0.0, counts[quota.kinds].sum() - most)
            for quota, most in zip(self.quotas, allowed, strict=True)
        ]

    def open_rows(self, columns: Columns) -> Ints:
        covered = np.bincount(self.row[columns.steps] + 1, minlength=self.row_count + 1)
        return np.flatnonzero(covered[1:] == 0)

    @cached_property
    def uses(self) -> Any:
        """What each task adds to the rows, and then to the side equations."""
        tasks = np.flatnonzero(self.row != NO_ROW)
        cells, shape = (tasks, self.row[tasks]), (len(self.tasks), self.row_count)
        own = sparse.csr_array((np.ones(len(tasks)), cells), shape=shape)
        return own if self.side is None else sparse.hstack([own, self.side.by_task], format="csr")


@dataclass(frozen=True, eq=False)
class Solution:
    """Disjoint columns. `faults` counts the rows left open and the paths over a quota."""

    columns: Columns
    cost: float
    faults: float

    @classmethod
    def of(cls, program: Program, columns: Columns) -> Self:
        """For a program without side equations."""
        faults = len(program.open_rows(columns)) + sum(program.overruns(columns))
        return cls(columns, float(columns.cost.sum()), faults)

    def beats(self, other: Self | None) -> bool:
        if other is None or abs(self.faults - other.faults) > 1e-6:
            return other is None or self.faults < other.faults
        return self.cost < other.cost - 1e-6
