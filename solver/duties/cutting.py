"""Duties for vehicles that stay as they are."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from solver.column_generation.budget import Budget
from solver.column_generation.construction import cut_chains
from solver.column_generation.program import Program, Solution
from solver.column_generation.search import SearchParameters, search
from solver.duties.conversion import DutyOutline, columns_of, duties_of
from solver.duties.kinds import duty_program
from solver.duties.obstacles import faults_of, trip_is_too_long, uncuttable_outings
from solver.duties.tasks import Tasks, list_tasks, outings_of
from solver.errors import Fault, InfeasibleError, OutOfTimeError, PlanningError
from solver.problem.problem import Problem
from solver.schedule.duties import Duty
from solver.schedule.result import Vehicle


@dataclass(frozen=True, eq=False)
class Crewed:
    """Vehicles with duties, which are legal and complete unless `solution` has faults.

    No duties for these vehicles cost less than `bound`. It is infinite where there are none.
    """

    problem: Problem
    vehicles: tuple[Vehicle, ...]
    tasks: Tasks
    program: Program
    solution: Solution
    bound: float = -math.inf

    @classmethod
    def of(
        cls, problem: Problem, vehicles: Sequence[Vehicle], duties: Sequence[DutyOutline]
    ) -> Self:
        """With those of the duties that are legal on these vehicles."""
        tasks = list_tasks(problem, outings_of(vehicles))
        program = duty_program(problem, tasks.records, tasks.stands)
        columns = columns_of(problem, program, tasks.outings, duties)
        return cls(problem, tuple(vehicles), tasks, program, Solution.of(program, columns))

    @property
    def is_legal(self) -> bool:
        return not self.solution.faults

    @cached_property
    def duties(self) -> list[Duty]:
        return duties_of(self.problem, self.vehicles, self.tasks, self.solution.columns)

    @cached_property
    def one_piece_duties(self) -> Solution:
        """The cheapest duties that never change their bus. They may leave work uncovered."""
        return cut_chains(self.program)

    @cached_property
    def uncuttable(self) -> list[Fault]:
        """A fault for each outing that is proven to have no duties."""
        return uncuttable_outings(self.problem, self.tasks)

    def failure(self, buses_are_final: bool = True) -> PlanningError:
        """Why these are not legal duties, and whether it is proven that there are none."""
        faults = self.uncuttable or faults_of(self.problem, self.tasks, self.program, self.solution)
        if self.bound == math.inf and (buses_are_final or trip_is_too_long(self.problem)):
            return InfeasibleError(faults)
        message = (
            "The search ended before it found legal duties, and did not prove that there are none. "
            "Give it more seconds, or loosen the rules."
        )
        return OutOfTimeError([Fault(code="out_of_time", message=message), *faults])


def cut_duties(
    start: Crewed,
    parameters: SearchParameters,
    budget: Budget,
    on_better: Callable[[Crewed], object] = lambda _: None,
) -> Crewed:
    """The cheapest duties found for the start's vehicles, or else the attempt with fewest faults.

    `on_better` gets only legal duties, and may be called from any thread.
    """
    if not start.is_legal and start.uncuttable:
        return replace(start, solution=start.one_piece_duties, bound=math.inf)

    def crewed(solution: Solution, bound: float) -> Crewed:
        bound = max(bound, start.bound)
        most = math.inf if solution.faults else solution.cost
        return replace(start, solution=solution, bound=min(bound, most))

    # The copy holds the arcs, which are large, so they go when the search ends.
    program, columns = replace(start.program), start.solution.columns

    def report(solution: Solution, bound: float) -> None:
        on_better(crewed(solution, bound))

    best = search(program, parameters, budget, columns, report, start.one_piece_duties)
    return crewed(best.solution, best.bound)
