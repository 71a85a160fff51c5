"""The order of a solve: a first schedule, the reference, the buses, and the steps after them."""

from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import cast

import numpy as np

from solver import clock
from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of
from solver.duties import step as duty_step
from solver.errors import Fault, InfeasibleError
from solver.network.choices import options_used
from solver.network.plan import Plan
from solver.network.variants import options_of
from solver.planning import electric
from solver.planning.buses import instance_of
from solver.planning.current import Today
from solver.planning.start import offer_blocks
from solver.planning.steps import Step, Steps
from solver.planning.writer import Writer
from solver.problem.problem import Problem
from solver.retiming import search as retiming
from solver.retiming.domain import shift_domain
from solver.schedule.pricing import baseline
from solver.schedule.result import Baseline
from solver.schedule.schedule import Schedule
from solver.search.first_plan import find_first_plan
from solver.search.infeasibility import find_obstacles
from solver.search.optimise import optimise, prove_bound
from solver.search.state import Incumbent, Outcome, Search, Status
from solver.threads import Deadline, in_parallel


@dataclass(frozen=True)
class StageParameters:
    """Each share is of the time that is left."""

    reference_share: float = 0.15
    """For the reference, which needs time only where limits or home depots make it an integer
    program."""
    bound_share: float = 0.15
    """For the separate bound on the cost, in a job with penalties or protected trips."""
    obstacle_share: float = 0.3
    """For finding out why a job has no schedule."""
    brief_seconds: float = 3
    """The least time for finding that out. It is also the most for a reference that routing found
    no plan for, since today's types then rarely fit."""


STAGES = StageParameters()


class Stages:
    """The buses' `search`, that for the `reference`, and the `steps` that follow the buses.

    The searches know no batteries: they plan the `problem` without its range limits.
    """

    def __init__(self, problem: Problem, search: Search, today: Future[Today | None]) -> None:
        self.problem, self.search, self.today = problem, search, today
        self.reference, self._for_bound = _reference_search(search, today), _bound_search(search)
        self._charging = (
            electric.ChargingStep(problem, search, self.reference) if problem.electric else None
        )
        steps: list[Step] = [self._charging] if self._charging else []
        if problem.crew:
            steps.append(duty_step.DutyStep(replace(search, problem=problem)))
        self.steps = Steps(steps)
        self.writer = Writer(search, self._for_bound)
        self._priced = lru_cache(1)(self._price)

    @property
    def best(self) -> Plan | Schedule | None:
        """The best so far that has all that the job asks for."""
        return self.steps.best if self.steps else self.search.best.plan

    @property
    def is_about_to_end(self) -> bool:
        """Whether the best plan is proven, and no other search or step has work left."""
        searches = self.search, self.reference, self._for_bound or self.search
        return not self.steps and all(each.best.settled for each in searches)

    @property
    def bound(self) -> float | None:
        """The searches' bound on the cost. With batteries, only the step's own holds."""
        return None if self._charging else self.writer.bound

    @property
    def obstacles(self) -> list[Fault]:
        """What seems to be short, where a step found no schedule."""
        return self._charging.obstacles if self._charging else []

    def reference_for(self, schedule: Schedule) -> Baseline | None:
        """What the schedule's saving is measured against, with its charges if it needs any."""
        if self._charging is None:
            plan = self.reference.best.plan
            return self._priced(plan) if plan else None
        is_own = self.reference is self.search
        vehicles = schedule.vehicles if is_own else self._charging.reference_vehicles
        return baseline(self.problem, vehicles) if vehicles else None

    def _price(self, plan: Plan) -> Baseline:
        return baseline(self.problem, self.writer.vehicles(plan))

    def run(self) -> Outcome:
        outcome, _ = in_parallel([self._plan, self._bound_cost])
        return cast(Outcome, outcome)

    def _bound_cost(self) -> None:
        if self._for_bound is not None:
            find_first_plan(self._for_bound)
            prove_bound(self._for_bound.for_share(STAGES.bound_share))

    def _plan(self) -> Outcome:
        search, steps = self.search, self.steps
        self._find_first_plans()
        if not steps:
            return self._plan_buses(search)
        if search.best.plan is not None and steps.best is None and not search.best.settled:
            steps.complete(self.writer.schedule(search.best.plan, {}), search.deadline.within(0))
        outcome = self._plan_buses(search.for_share(steps.share_for_buses))
        if self._charging is not None:
            self._charging.bound_buses()
        if search.best.plan is not None:
            schedule = self.writer.schedule(search.best.plan, outcome.undo_costs)
            steps.complete(schedule, search.deadline)
        out_of_moves = self._charging is not None and self._charging.out_of_moves
        return Outcome("iteration_limit" if out_of_moves else search.stop_reason)

    def _find_first_plans(self) -> None:
        search = self.search
        search.status.set("first schedule")
        if (blocks := self._blocks_to_keep()) is not None:
            offer_blocks(search, blocks)
        find_first_plan(self.reference)
        if self.reference is not search:
            moves = search.problem.retiming is not None
            find_first_plan(search.among(search.options, search.deadline) if moves else search)
        if search.best.plan is None:
            _refuse_if_impossible(search)

    def _blocks_to_keep(self) -> Blocks | None:
        """Those of the base, or today's where the rules ask for a plan near to them."""
        problem = self.search.problem
        if problem.base_vehicles:
            return blocks_of(problem, problem.base_vehicles)
        today = self.today.result() if problem.rules.like_today else None
        return today.blocks if today else None

    def _plan_buses(self, search: Search) -> Outcome:
        if self.reference is not self.search:
            deadline = search.deadline.share(STAGES.reference_share)
            if self.reference.best.plan is None:
                deadline = deadline.within(STAGES.brief_seconds)
            optimise(replace(self.reference, deadline=deadline))
        if search.problem.retiming is not None:
            return retiming.retime(search)
        optimise(search)
        return Outcome(search.stop_reason)


def _reference_search(search: Search, today: Future[Today | None]) -> Search:
    """`sv-ft` on the unmoved timetable. Those of its plans that the job allows count for it."""
    problem, instance, best = search.problem, search.instance, Incumbent(search.best.gap)
    if problem.model == "sv-ft" and problem.retiming is None and problem.crew is None:
        return search

    def offer_if_allowed(plan: Plan) -> None:
        if np.all(options_used(instance, search.options, plan.legs) >= 0):
            search.best.offer(plan)

    try:
        options = options_of(problem, "sv-ft", instance.links.roles)
    except InfeasibleError:  # A locked block has trips of several types.
        best.proven_infeasible = True
        return replace(search, best=best)
    if problem.crew is not None:  # The search's prices hold a wage, and the reference's do not.
        return replace(search, instance=instance_of(problem, today), options=options, best=best)
    return replace(search, options=options, best=Incumbent(best.gap, on_better=offer_if_allowed))


def _bound_search(search: Search) -> Search | None:
    """A search whose bound holds for the cost, where the job's own does not: it has no penalties,
    and lets protected trips move too."""
    problem, instance = search.problem, search.instance
    if problem.crew or (search.has_all_trip_shifts and not problem.rules.penalises_links):
        return None
    if len(shift_domain(problem, instance, widest=True).movable):
        return None
    instance = replace(instance, links=instance.links.without_penalties())
    best, status = Incumbent(search.best.gap), Status()
    return replace(search.with_all_trip_shifts(), instance=instance, best=best, status=status)


def _refuse_if_impossible(search: Search) -> None:
    search.status.set("checking the limits")
    seconds = max(STAGES.obstacle_share * search.deadline.seconds_left, STAGES.brief_seconds)
    search = replace(search, deadline=Deadline(clock.now() + seconds, search.deadline.halt))
    if obstacles := find_obstacles(search):
        raise InfeasibleError(obstacles)
