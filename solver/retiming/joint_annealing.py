"""Population annealing of the shifts, in which the options keep being chosen again.

Options that were fitted to one timetable hold its lines in place. So each chain walks only briefly
before the LP fits them to where it has come. That LP's value is what the chains compete by: a
search among the options comes within about a tenth of a percent of it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver import clock
from solver.arrays import Ints
from solver.network.options import Options
from solver.program.formulate import formulate
from solver.relaxation.pdhg import Relaxation
from solver.relaxation.rounding import PenaltyRounding
from solver.retiming.annealing import Annealer, resampled, temperature_at, walk
from solver.retiming.chain import Chain
from solver.retiming.cooling import CoolingSchedule
from solver.retiming.domain import ShiftDomain
from solver.retiming.surrogate import surrogate_chain, surrogate_instance
from solver.search.state import Search
from solver.search.working_plan import WorkingPlan
from solver.threads import Deadline, Throttle, in_turns


@dataclass(frozen=True)
class JointParameters:
    """A *stage* fits each chain's options and then walks it."""

    least_walks: int = 16
    walk_sweeps: int = 2
    least_walk_seconds: float = 0.1
    """After this, a walk also ends once it has taken as long as the fitting did."""
    tolerance: float = 1.0
    most_rounds: int = 30
    rounding_growths: tuple[int, ...] = (4, 8, 16)
    rounds_per_growth: int = 3
    stages_per_chain: int = 80
    """Time for more stages than this buys more chains."""
    most_chains_per_core: int = 4
    report_share: float = 0.05


JOINT = JointParameters()


@dataclass(frozen=True, eq=False)
class Fitted:
    """Shifts, the unmoved options `chosen` for them, and the LP's objective in scaled units."""

    shifts: Ints
    chosen: Options
    objective: float


@dataclass(frozen=True, eq=False)
class _Stage:
    """What a chain was fitted to, and where its walk of so many `moves` ended."""

    fitted: Fitted
    chain: Chain
    moves: int


class JointAnnealing:
    """One cooling until the `deadline`, or until there has been a walk for each pair of groups."""

    def __init__(
        self, search: Search, domain: ShiftDomain, annealer: Annealer, deadline: Deadline
    ) -> None:
        self._search, self._domain, self._annealer = search, domain, annealer
        self._instance = surrogate_instance(search)
        self._shortage_price = WorkingPlan(search).shortage_price
        self._walk_moves = JOINT.walk_sweeps * domain.sweep
        useful = max(len(domain.movable) ** 2, JOINT.least_walks) * self._walk_moves
        self.cooling = CoolingSchedule(deadline, useful, counted=False)

    def run(
        self, start: Ints, typical: float, heat: float, on_better: Callable[[Fitted], None]
    ) -> Fitted | None:
        """The best that was fitted, if the time sufficed for any. Tells of it at intervals."""
        cooling, rng, cores = self.cooling, self._annealer.rng, self._search.cores
        population, best, warmer = [start] * cores, None, np.inf
        reports, reported = Throttle(JOINT.report_share), None
        while cooling.moves_left and not cooling.deadline.passed:
            began = clock.now()
            temperature = temperature_at(typical, heat * (1 - cooling.progress()))
            if not (stages := self._advance(population, temperature)):
                break
            moves, chains = sum(stage.moves for stage in stages), [each.chain for each in stages]
            self._annealer.count(cooling, moves, temperature, chains)
            objectives = np.array([stage.fitted.objective for stage in stages])
            parents = resampled(objectives, 1 / temperature - 1 / warmer, rng)
            population, warmer = [chains[parent].shifts for parent in parents], temperature
            if best is None:
                population *= self._chains_per_core(clock.now() - began)
            if best is None or objectives.min() < best.objective:
                best = stages[objectives.argmin()].fitted
            if best is not reported and reports.is_due:
                with reports.timed():
                    on_better(reported := best)
        return best

    def _chains_per_core(self, stage_seconds: float) -> int:
        by_clock = self.cooling.deadline.seconds_left / max(stage_seconds, 1e-6)
        stages = min(by_clock, self.cooling.moves_left / self._walk_moves / self._search.cores)
        return int(np.clip(stages // JOINT.stages_per_chain, 1, JOINT.most_chains_per_core))

    def _advance(self, population: list[Ints], temperature: float) -> list[_Stage]:
        """A stage for each chain that the time allows, on all cores."""
        rngs = self._annealer.rng.spawn(len(population))
        works = [
            partial(self._stage, shifts, rng, temperature)
            for shifts, rng in zip(population, rngs, strict=True)
        ]
        return [stage for stage in in_turns(works, self._search.cores) if stage]

    def _stage(self, shifts: Ints, rng: np.random.Generator, temperature: float) -> _Stage | None:
        began, deadline = clock.now(), self.cooling.deadline
        if deadline.passed or (fitted := self._fit(shifts, rng)) is None:
            return None
        chain = surrogate_chain(self._instance, self._domain, fitted.chosen, shifts, deadline)
        if chain is None:
            return None
        as_long = deadline.within(max(clock.now() - began, JOINT.least_walk_seconds))
        return _Stage(fitted, chain, walk(chain, rng, temperature, self._walk_moves, as_long))

    def _fit(self, shifts: Ints, rng: np.random.Generator) -> Fitted | None:
        """None where the time ran out, as an unfinished LP's value means nothing."""
        options, deadline = self._search.options, self.cooling.deadline
        formulation = formulate(self._instance, self._domain.moved(options, shifts))
        solved = Relaxation(replace(formulation, shortage_price=self._shortage_price))
        solved.converge(JOINT.tolerance, JOINT.most_rounds, lambda: deadline.passed)
        rounding = PenaltyRounding(solved, rng)
        for growth in JOINT.rounding_growths:
            rounding.run(JOINT.rounds_per_growth, growth, lambda: deadline.passed)
        chosen = options[rounding.penalised.rounded().options]
        objective = solved.estimate + self._domain.penalty(shifts)
        return None if deadline.passed else Fitted(shifts, chosen, objective)
