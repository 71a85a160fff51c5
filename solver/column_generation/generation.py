"""Column generation: rounds of solving the master and pricing, and the bound that they prove.

Desrosiers and Lübbecke, "A primer in column generation" (2005).
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.master import Master
from solver.column_generation.pricing import Effort, Priced, Pricer

_CUTS_IN_DUALS = 0.0, *np.geomspace(1e-4, 0.5, 30).tolist()


@dataclass(frozen=True)
class GenerationParameters:
    """`efforts` rise in turn, each once a round of the last promises under `tolerance` of the
    LP's value. A round adds at most `columns_per_task` new columns on any one task. Pricing
    always sees the arcs of columns whose reduced cost is within `favoured_within` master scales.
    Between two rounds the master takes up to `steps` steps of size `step`, each of up to `restarts`
    runs, which end at `accuracy`."""

    efforts: tuple[Effort, ...] = (Effort(4, 40), Effort(12, 60), Effort(40, 200))
    tolerance: float = 3e-4
    columns_per_task: int = 6
    columns_per_row: int = 12
    favoured_within: float = 5
    restarts: int = 4
    accuracy: float = 2e-3
    step: float = 1
    steps: int = 6


class Generation:
    """A master with its pricer."""

    def __init__(
        self, master: Master, parameters: GenerationParameters, random: np.random.Generator
    ) -> None:
        self.master, self.parameters, self.random = master, parameters, random
        self.pricer = Pricer(master.program)
        self.bound = -math.inf
        """Proven for the program, under the decisions that were in force."""
        self.proving_duals = master.duals.copy()
        self._promise = 0.0
        self._rests = np.zeros(len(master.program.kinds), np.int64)

    def converge(self, budget: Budget, rounds: int = 10**9, level: int = 0) -> None:
        """Goes on until the highest effort finds little, or for so many rounds."""
        efforts, tolerance = self.parameters.efforts, self.parameters.tolerance
        for _ in range(rounds):
            if budget.spent():
                break
            self.settle()
            promise = self.price(efforts[level], budget) + self.master.withheld
            if promise <= tolerance * abs(self.master.value):
                level += 1
                if level == len(efforts):
                    break
        self.settle()

    def settle(self) -> None:
        """Steps until the box around the duals hardly matters beside what pricing promises."""
        master, parameters = self.master, self.parameters
        for _ in range(parameters.steps):
            master.improve(parameters.restarts, parameters.accuracy, parameters.step)
            if master.withheld <= max(self._promise, parameters.tolerance * abs(master.value)) / 2:
                break

    def price(self, effort: Effort, budget: Budget, every_kind: bool = False) -> float:
        """Adds columns. Gives their promise: the gain of some that are disjoint, at these duals.

        A kind that has offered little sits out the next rounds.
        """
        master, task_count = self.master, len(self.master.program.tasks)
        self._rests -= 1
        kinds = np.flatnonzero((self._rests <= 0) | every_kind).tolist()
        if task_count > 4 * effort.degree:
            near = master.reduced(master.columns) < self.parameters.favoured_within * master.scale
            self.pricer.favour(master.columns[near])
        found = self.price_kinds(kinds, effort, budget)
        if len(kinds) == len(self._rests) and (bound := self._proven(found)) > self.bound:
            self.bound, self.proving_duals = bound, master.duals.copy()
        gains = np.array([-each.reduced.min(initial=0) for each in found])
        self._rests[kinds] = np.where(gains < 0.25 * gains.max(), self.random.integers(2, 5), 0)
        columns = Columns.joined(*(each.columns for each in found))
        reduced = np.concatenate([each.reduced for each in found])
        order = np.argsort(reduced, kind="stable")
        order = order[~np.isin(columns.keys[order], master.columns.keys)]
        master.purge(max(self.parameters.columns_per_row * master.row_count, 500))
        master.add(columns[columns.spread_out(order, task_count, self.parameters.columns_per_task)])
        self._promise = float(-reduced[columns.spread_out(order, task_count, 1)].sum())
        return self._promise

    def price_kinds(
        self, kinds: Sequence[int], effort: Effort, budget: Budget, under: float | None = None
    ) -> list[Priced]:
        duals, kind_duals = self.master.task_duals, self.master.kind_duals
        salts = self.random.integers(2**28, 2**31, len(kinds)).tolist()

        def price(kind: int, salt: int) -> Priced:
            own = float(kind_duals[kind])
            return self.pricer.price(kind, duals, own, effort, salt, budget.spent, under)

        if budget.cores == 1:
            return list(map(price, kinds, salts))
        with ThreadPoolExecutor(budget.cores) as pool:
            return list(pool.map(price, kinds, salts))

    def least_reduced(self, found: Sequence[Priced]) -> Floats:
        """By kind and task, a bound of at most 0 on the reduced cost of paths that end with it."""
        least = np.zeros((len(found), len(self.master.program.tasks)))
        for own, each in zip(least, found, strict=True):
            own += min(each.unseen, 0)
            np.minimum.at(own, each.columns.steps[each.columns.first[1:] - 1], each.reduced)
        return least

    def _proven(self, found: Sequence[Priced]) -> float:
        """The Lagrangian bound, which uses that no two paths end with the same task.

        It is tried with the duals scaled down too, as in Farley's bound: that raises each path's
        reduced cost by a share of its cost.
        """
        least, value = self.least_reduced(found), self.master.dual_value()
        if np.isinf(least).any():
            return -math.inf
        cheapest = np.array([[kind.least_cost] for kind in self.master.program.kinds])

        def bound(cut: float) -> float:
            reduced = ((1 - cut) * least + cut * cheapest).min(axis=0)
            return float((1 - cut) * value + np.minimum(reduced, 0).sum())

        return max(map(bound, _CUTS_IN_DUALS))
