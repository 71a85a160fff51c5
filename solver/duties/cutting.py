"""Duties for vehicles that stay as they are."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.column_generation.columns import Columns
from solver.column_generation.generation import Budget
from solver.column_generation.program import Solution
from solver.column_generation.search import SearchParameters, search
from solver.duties.kinds import duty_program
from solver.duties.obstacles import faults_of, uncuttable_outings
from solver.duties.tasks import Tasks, list_tasks, outings_of
from solver.duties.written import columns_of, duties_of
from solver.errors import Fault, InfeasibleError, OutOfTimeError
from solver.problem.problem import Problem
from solver.schedule.duties import Duty
from solver.schedule.result import Vehicle


@dataclass(frozen=True, eq=False)
class Crewed:
    """Vehicles with legal duties. No duties for these vehicles cost less than `bound`."""

    problem: Problem
    vehicles: Sequence[Vehicle]
    tasks: Tasks
    columns: Columns
    bound: float = -math.inf

    @property
    def cost(self) -> float:
        return float(self.columns.cost.sum())

    @cached_property
    def duties(self) -> list[Duty]:
        return duties_of(self.problem, self.vehicles, self.tasks, self.columns)


def cut_duties(
    problem: Problem,
    vehicles: Sequence[Vehicle],
    parameters: SearchParameters,
    budget: Budget,
    start: Sequence[Duty] = (),
    on_better: Callable[[Crewed], object] = lambda _: None,
) -> Crewed:
    """The cheapest duties found, going on from those of `start` that fit.

    Raises `InfeasibleError` where it is proven that there are none, and else `OutOfTimeError`
    where none were found. `on_better` may be called from any thread.
    """
    tasks = list_tasks(problem, outings_of(vehicles))
    if faults := uncuttable_outings(problem, tasks):
        raise InfeasibleError(faults)
    program = duty_program(problem, tasks.records, tasks.stands)

    def crewed(solution: Solution, bound: float) -> Crewed:
        return Crewed(problem, vehicles, tasks, solution.columns, min(bound, solution.cost))

    given = columns_of(problem, program, tasks.outings, start) if start else None
    best = search(program, parameters, budget, given, lambda *found: on_better(crewed(*found)))
    if not best.solution.faults:
        return crewed(best.solution, best.bound)
    faults = faults_of(problem, tasks, program, best.solution)
    if best.bound == math.inf:
        raise InfeasibleError(faults)
    message = (
        "The search ended before it found legal duties, and did not prove that there are none. "
        "Give it more seconds, or loosen the rules."
    )
    raise OutOfTimeError([Fault(code="out_of_time", message=message), *faults])
