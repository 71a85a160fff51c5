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

_DUAL_REDUCTIONS = 0.0, *np.geomspace(1e-4, 0.5, 30).tolist()
"""The shares by which the duals are scaled down, each of which gives a bound."""


@dataclass(frozen=True)
class GenerationParameters:
    """A round solves the master approximately, and then prices."""

    efforts: tuple[Effort, ...] = (Effort(4, 40), Effort(12, 60), Effort(40, 200))
    tolerance: float = 3e-4
    """Pricing goes on to the next effort once a round gains under this share of the LP's value."""
    columns_per_task: int = 6
    """A round adds at most so many columns on any one task."""
    columns_per_row: int = 12
    least_columns: int = 500
    """The master keeps so many columns for each row, and at least so many in all."""
    favoured_within: float = 5
    """Pricing always sees the arcs of the columns whose reduced cost is within so many times
    `Master.scale`."""
    restarts: int = 4
    accuracy: float = 2e-3
    """A step of the master takes up to so many restarts of PDHG, and ends at this accuracy."""
    step: float = 1
    """The size of the box around the duals, in units of `Master.scale`."""
    steps: int = 6
    """The most steps of the master in a round."""
    weak_kind_share: float = 0.25
    skipped_rounds: tuple[int, int] = (2, 5)
    """Partial pricing: a kind whose best column gains under that share of the best kind's is next
    priced after a number of rounds that is drawn from this range."""


class Generation:
    """The column generation loop over one master problem."""

    def __init__(
        self, master: Master, parameters: GenerationParameters, random: np.random.Generator
    ) -> None:
        self.master, self.parameters, self.random = master, parameters, random
        self.pricer = Pricer(master.program)
        self.bound = -math.inf
        """A proven lower bound, under the decisions in force. `proving_duals` gave it."""
        self.proving_duals = master.duals.copy()
        self._expected_gain = 0.0
        self._rounds_to_skip = np.zeros(len(master.program.kinds), np.int64)

    def converge(self, budget: Budget, rounds: int = 10**9, level: int = 0) -> None:
        """Goes on until the highest effort finds little, or for so many rounds."""
        efforts, tolerance = self.parameters.efforts, self.parameters.tolerance
        for _ in range(rounds):
            if budget.spent():
                break
            self.solve_master()
            gain = self.price(efforts[level], budget) + self.master.box_loss
            if gain <= tolerance * abs(self.master.value):
                level += 1
                if level == len(efforts):
                    break
        self.solve_master()

    def solve_master(self) -> None:
        """Steps until the box around the duals costs little beside the last pricing's gain."""
        master, parameters = self.master, self.parameters
        for _ in range(parameters.steps):
            master.improve(parameters.restarts, parameters.accuracy, parameters.step)
            if (
                master.box_loss
                <= max(self._expected_gain, parameters.tolerance * abs(master.value)) / 2
            ):
                break

    def price(self, effort: Effort, budget: Budget, every_kind: bool = False) -> float:
        """Adds columns, and gives the expected gain: that of some which are disjoint."""
        master, task_count = self.master, len(self.master.program.tasks)
        parameters = self.parameters
        self._rounds_to_skip -= 1
        kinds = np.flatnonzero((self._rounds_to_skip <= 0) | every_kind).tolist()
        if task_count > 4 * effort.degree:
            near = master.reduced(master.columns) < parameters.favoured_within * master.scale
            self.pricer.favour(master.columns[near])
        found = self.price_kinds(kinds, effort, budget)
        if (
            len(kinds) == len(self._rounds_to_skip)
            and (bound := self._lagrangian_bound(found)) > self.bound
        ):
            self.bound, self.proving_duals = bound, master.duals.copy()
        gains = np.array([-each.reduced.min(initial=0) for each in found])
        weak = gains < parameters.weak_kind_share * gains.max()
        self._rounds_to_skip[kinds] = np.where(
            weak, self.random.integers(*parameters.skipped_rounds), 0
        )
        columns = Columns.joined(*(each.columns for each in found))
        reduced = np.concatenate([each.reduced for each in found])
        order = np.argsort(reduced, kind="stable")
        order = order[~np.isin(columns.keys[order], master.columns.keys)]
        master.purge(max(parameters.columns_per_row * master.row_count, parameters.least_columns))
        master.add(columns[columns.spread_out(order, task_count, parameters.columns_per_task)])
        self._expected_gain = float(-reduced[columns.spread_out(order, task_count, 1)].sum())
        return self._expected_gain

    def price_kinds(
        self, kinds: Sequence[int], effort: Effort, budget: Budget, under: float | None = None
    ) -> list[Priced]:
        duals, kind_duals = self.master.task_duals, self.master.kind_duals
        seeds = self.random.integers(2**28, 2**31, len(kinds)).tolist()

        def price(kind: int, seed: int) -> Priced:
            own = float(kind_duals[kind])
            return self.pricer.price(kind, duals, own, effort, seed, budget.spent, under)

        if budget.cores == 1:
            return list(map(price, kinds, seeds))
        with ThreadPoolExecutor(budget.cores) as pool:
            return list(pool.map(price, kinds, seeds))

    def least_reduced(self, found: Sequence[Priced]) -> Floats:
        """By kind and task, a bound of at most 0 on the reduced cost of paths that end with it."""
        least = np.zeros((len(found), len(self.master.program.tasks)))
        for own, each in zip(least, found, strict=True):
            own += min(each.unseen, 0)
            np.minimum.at(own, each.columns.steps[each.columns.first[1:] - 1], each.reduced)
        return least

    def _lagrangian_bound(self, found: Sequence[Priced]) -> float:
        """The Lagrangian bound, which uses that no two paths end with the same task.

        It is tried with the duals scaled down too, as in Farley's bound: that raises each path's
        reduced cost by a share of its cost.
        """
        least, value = self.least_reduced(found), self.master.dual_value()
        if np.isinf(least).any():
            return -math.inf
        cheapest = np.array([[kind.least_cost] for kind in self.master.program.kinds])

        def bound(reduction: float) -> float:
            reduced = ((1 - reduction) * least + reduction * cheapest).min(axis=0)
            return float((1 - reduction) * value + np.minimum(reduced, 0).sum())

        return max(map(bound, _DUAL_REDUCTIONS))
