"""Large neighbourhood search: free a few related paths, and solve their tasks again.

Shaw (1998), with column generation as the repair and with columns kept between rounds, as in
Kletzander, Mannelli Mazzoli, Musliu and Van Hentenryck, "Integrating column generation and large
neighborhood search for bus driver scheduling with complex break constraints" (2025).
"""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.column_generation.budget import Budget
from solver.column_generation.columns import Columns
from solver.column_generation.diving import DivingParameters, dive
from solver.column_generation.generation import Generation, GenerationParameters
from solver.column_generation.incumbent import Incumbent
from solver.column_generation.master import Master
from solver.column_generation.pricing import Effort
from solver.column_generation.program import Solution
from solver.column_generation.restricted_master import RestrictedMasterParameters
from solver.threads import in_parallel


@dataclass(frozen=True)
class NeighbourhoodParameters:
    """How many tasks a neighbourhood frees, which ones, and how they are solved again."""

    first_tasks: int = 100
    size_range: tuple[float, float] = (0.8, 1.2)
    """The size at the start, and the range of the random factor on each neighbourhood's size."""
    growth: float = 1.3
    patience: float = 2.0
    """The size grows by that factor once each task has been freed so often, on average, in vain."""
    last_tries: int = 300
    """The search ends after so many tries on the whole program with no gain."""
    tries: int | None = None
    """The most tries in all."""
    guided_share: float = 0.7
    """So often paths are related by the LP's columns, and otherwise by their buses."""
    overrun_weight: float = 10
    """A path of a kind that exceeds its quota is so many times likelier to be freed first."""
    rounds: int = 25
    """The most rounds of column generation before the dive."""
    kept_per_task: int = 30
    """The size of the pool of columns that neighbourhoods pass on to each other."""
    generation: GenerationParameters = field(
        default=GenerationParameters(efforts=(Effort(12, 60), Effort(50, 100)), tolerance=3e-4)
    )
    diving: DivingParameters = field(default=DivingParameters(share=0.1, rounds=3, level=0))
    restricted_master: RestrictedMasterParameters = field(
        default=RestrictedMasterParameters(fractional=100, columns=1000, nodes=50, seconds=3)
    )
    exact_from_tasks: int = 150
    """From this size on, a dive ends with the restricted master heuristic."""


class Neighbourhoods:
    """Several threads may `work` at once, each on paths of its own.

    `root` is the master of the whole program. Its columns and duals are read, and never changed.
    """

    def __init__(self, root: Master, best: Incumbent, parameters: NeighbourhoodParameters) -> None:
        self.program, self.best, self.parameters = root.program, best, parameters
        self._root, self._pool = root, root.columns
        self._busy = np.zeros(len(self.program.tasks), np.bool_)
        self._size, self._tries_without_gain = float(parameters.first_tasks), 0.0
        self._in_lp = root.used
        self.tries = 0

    @property
    def exhausted(self) -> bool:
        most = self.parameters.tries
        out_of_tries = most is not None and self.tries >= most
        return out_of_tries or self._tries_without_gain >= self.parameters.last_tries

    def follow(self, root: Master) -> None:
        """Takes the columns and duals of a master that has come nearer to the LP's optimum."""
        with self.best.lock:
            self._root, self._in_lp = root, root.used
            self._add_to_pool(root.columns)

    def work(self, budget: Budget, random: np.random.Generator) -> None:
        with self.best.lock:
            randoms = random.spawn(budget.cores)
        in_parallel([partial(self._work, replace(budget, cores=1), own) for own in randoms])

    def _work(self, budget: Budget, random: np.random.Generator) -> None:
        task_count = len(self.program.tasks)
        while not (budget.spent() or self.exhausted):
            with self.best.lock:
                whole = self._size >= task_count / 2
                freed = self._choose(random, np.zeros_like(self._busy) if whole else self._busy)
                self._busy |= freed
                self.tries += 1
                before = self.best.solution
            better = freed.any() and self._solve_again(before, freed, budget, random)
            with self.best.lock:
                self._busy &= ~freed
                self._tries_without_gain = 0 if better else self._tries_without_gain + freed.mean()
                if self._tries_without_gain >= self.parameters.patience and self._size < task_count:
                    self._size, self._tries_without_gain = self._size * self.parameters.growth, 0

    def _choose(self, random: np.random.Generator, busy: Flags) -> Flags:
        """The tasks of some related paths. An open task counts as a path of its own."""
        program, parameters, solution = self.program, self.parameters, self.best.solution
        open_tasks = program.open_rows(solution.columns)
        paths = Columns.joined(solution.columns, Columns.of(open_tasks[:, None].tolist()))
        owner = np.empty(len(program.tasks), np.int64)
        owner[paths.steps] = paths.owner
        # The reduced costs add up to the gap, so they show where the solution is wasteful.
        weight = np.maximum(self._root.reduced(paths), 0) + self._root.scale
        weight[len(solution.columns) :] = weight.sum()
        for quota, overrun in zip(program.quotas, program.overruns(solution.columns), strict=True):
            weight[quota.kinds[paths.kind]] *= parameters.overrun_weight if overrun else 1
        free = paths.all(~busy[paths.steps])
        chosen, guided = np.zeros(len(paths), np.bool_), random.random() < parameters.guided_share
        size = self._size * random.uniform(*parameters.size_range)
        while (free & ~chosen).any() and paths.lengths[chosen].sum() < size:
            relatedness = (
                self._relatedness(paths, owner, chosen, guided) if chosen.any() else weight
            )
            odds = (relatedness + 1e-3) * (free & ~chosen)
            count = min(1 + chosen.sum() // 8, np.count_nonzero(odds))
            chosen[random.choice(len(paths), count, replace=False, p=odds / odds.sum())] = True
        return chosen[owner]

    def _relatedness(self, paths: Columns, owner: Ints, chosen: Flags, guided: bool) -> Floats:
        """How closely each path is related to those chosen: by the LP's columns, or by buses."""
        if guided and len(in_lp := self._in_lp):
            inside = in_lp.sums(chosen[owner]) / in_lp.lengths
            pull = (inside**2 / in_lp.lengths)[in_lp.owner]
            return np.square(np.bincount(owner[in_lp.steps], pull, len(paths)), dtype=np.float64)
        tasks, freed = self.program.tasks, chosen[owner]
        touching = np.isin(tasks["before"], tasks["after"][freed])
        touching |= np.isin(tasks["after"], tasks["before"][freed])
        return np.square(np.bincount(owner, touching, len(paths)), dtype=np.float64)

    def _solve_again(
        self, before: Solution, freed: Flags, budget: Budget, random: np.random.Generator
    ) -> bool:
        program, parameters, tasks = self.program, self.parameters, np.flatnonzero(freed)
        inside, number = before.columns.all(freed[before.columns.steps]), np.cumsum(freed) - 1
        part = program.part(tasks, program.counts(before.columns[~inside]))
        old, pool = Solution.of(part, before.columns[inside].renumbered(number)), self._pool
        known = pool[pool.all(freed[pool.steps])].renumbered(number)
        duals = np.concatenate([self._root.duals[tasks], self._root.duals[len(freed) :]])
        master = Master(part, Columns.joined(old.columns, known), duals)
        master.values[: len(old.columns)] = 1
        generation = Generation(master, parameters.generation, random)
        generation.converge(budget, parameters.rounds)
        self._add_to_pool(master.used.renumbered(tasks))
        under = old.cost + 2 * part.penalty * np.ceil(old.faults) - master.scale / 20
        exact = self._size >= min(parameters.exact_from_tasks, len(freed))
        ending = parameters.restricted_master if exact else None
        new = dive(generation, replace(parameters.diving, restricted_master=ending), budget, under)
        if new is None:
            return False
        with self.best.lock:
            now = self.best.solution.columns
            share = now.sums(freed) / now.lengths
            if ((share > 0) & (share < 1)).any():  # Another thread has changed these paths.
                return False
            joined = Columns.joined(now[share == 0], new.columns.renumbered(tasks))
            return self.best.offer(Solution.of(program, joined))

    def _add_to_pool(self, columns: Columns) -> None:
        with self.best.lock:
            pool = Columns.joined(columns, self._pool)
            most = self.parameters.kept_per_task * len(self.program.tasks)
            self._pool = pool
            if len(pool) > most:
                pool = pool.distinct()
                self._pool = pool[np.arange(min(len(pool), most * 3 // 4))]
