"""The order of a solve: a first schedule, the reference, the buses, and the steps after them."""

import time
from dataclasses import replace

import numpy as np

from solver.errors import InfeasibleError
from solver.network.choices import options_used
from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.network.plan import Plan
from solver.planning.electric import ChargingStep
from solver.planning.steps import Steps, steps_of
from solver.planning.writer import Writer
from solver.problem.problem import Problem
from solver.retiming.search import retime
from solver.schedule.schedule import Schedule
from solver.search.first_plan import find_first_plan
from solver.search.infeasibility import find_obstacles
from solver.search.optimise import optimise
from solver.search.state import Incumbent, Outcome, Search
from solver.threads import Deadline

_REFERENCE_SHARE = 0.15
"""Of the time, at most, where limits or home depots make the reference an integer program."""
_OBSTACLE_SHARE = 0.3
_BRIEF_SECONDS = 3


class Stages:
    """The buses' `search`, that for the `reference`, and the `steps` that follow the buses.

    The searches know no batteries: they plan the `problem` without its range limits.
    """

    def __init__(self, problem: Problem, search: Search) -> None:
        self.problem, self.search, self.reference = problem, search, _reference_search(search)
        self.charging = ChargingStep(problem, search, self.reference) if problem.electric else None
        later = steps_of(replace(search, problem=problem))
        self.steps = Steps([self.charging, *later] if self.charging else later)
        self.writer = Writer(search)

    @property
    def best(self) -> Plan | Schedule | None:
        """The best so far that has all that the job asks for."""
        return self.steps.best if self.steps else self.search.best.plan

    def run(self) -> Outcome:
        search, steps = self.search, self.steps
        self._find_first_plans()
        if not steps:
            return self._plan_buses(search)
        if search.best.plan is not None and steps.best is None and not search.best.settled:
            steps.complete(self.writer.schedule(search.best.plan, {}), search.deadline.within(0))
        outcome = self._plan_buses(search.for_share(steps.share_for_buses))
        if search.best.plan is not None:
            schedule = self.writer.schedule(search.best.plan, outcome.undo_costs)
            steps.complete(schedule, search.deadline)
        out_of_moves = self.charging is not None and self.charging.out_of_moves
        return Outcome("iteration_limit" if out_of_moves else search.stop_reason)

    def _find_first_plans(self) -> None:
        search = self.search
        search.status.set("first schedule")
        find_first_plan(self.reference)
        if self.reference is not search:
            moves = search.problem.retiming is not None
            find_first_plan(search.among(search.options, search.deadline) if moves else search)
        if search.best.plan is None:
            _refuse_if_impossible(search)

    def _plan_buses(self, search: Search) -> Outcome:
        if self.reference is not self.search:
            deadline = search.deadline.share(_REFERENCE_SHARE)
            if self.reference.best.plan is None:  # Today's types rarely fit where routing failed.
                deadline = deadline.within(_BRIEF_SECONDS)
            optimise(replace(self.reference, deadline=deadline))
        if search.problem.retiming is not None:
            return retime(search)
        optimise(search)
        return Outcome(search.stop_reason)


def _reference_search(search: Search) -> Search:
    """`sv-ft` on the unmoved timetable. Those of its plans that the job allows count for it."""
    problem, instance = search.problem, search.instance
    if problem.crew is not None:  # The search's prices hold a wage, and the reference's do not.
        options, best = list_options(problem, "sv-ft"), Incumbent(search.best.gap)
        return replace(search, instance=build_instance(problem), options=options, best=best)
    if problem.model == "sv-ft" and problem.retiming is None:
        return search

    def offer_if_allowed(plan: Plan) -> None:
        if np.all(options_used(instance, search.options, plan.legs) >= 0):
            search.best.offer(plan)

    best = Incumbent(search.best.gap, on_better=offer_if_allowed)
    return replace(search, options=list_options(problem, "sv-ft"), best=best)


def _refuse_if_impossible(search: Search) -> None:
    search.status.set("checking the limits")
    seconds = max(_OBSTACLE_SHARE * search.deadline.seconds_left, _BRIEF_SECONDS)
    search = replace(search, deadline=Deadline(time.monotonic() + seconds, search.deadline.halt))
    if obstacles := find_obstacles(search):
        raise InfeasibleError(obstacles)
