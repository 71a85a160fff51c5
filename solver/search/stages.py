"""The order of a solve: the reference, a first schedule, then the search proper."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.errors import InfeasibleError
from solver.network.choices import options_used
from solver.network.options import list_options
from solver.network.plan import Plan, route_like
from solver.schedule.activities import legs_of_vehicles
from solver.schedule.result import Result, StopReason
from solver.search.first import find_first_plan
from solver.search.state import Deadline, Incumbent, Search

_REFERENCE_SHARE = 0.15
"""Of the time, at most, where limits or home depots make the reference an integer program."""
_OBSTACLE_SHARE = 0.3
_BRIEF_SECONDS = 3


@dataclass(frozen=True)
class Outcome:
    """How a search ended, and what undoing each line's shift would cost."""

    stop_reason: StopReason = "time_limit"
    undo_costs: Mapping[str, float] = field(default_factory=dict)


def reference_search(search: Search) -> Search:
    """`sv-ft` on the unmoved timetable. Those of its plans that the job allows count for it."""
    problem, instance = search.problem, search.instance
    if problem.model == "sv-ft" and problem.retiming is None:
        return search

    def offer_if_allowed(plan: Plan) -> None:
        if np.all(options_used(instance, search.options, plan.legs) >= 0):
            search.best.offer(plan)

    options = list_options(problem, instance.tasks, "sv-ft")
    best = Incumbent(search.best.gap, on_better=offer_if_allowed)
    return replace(search, options=options, best=best)


def resume(search: Search, start: Result) -> None:
    """Go on from an earlier result of the same job."""
    legs, fleet = legs_of_vehicles(search.problem, search.instance, start.vehicles)
    search.best.offer(route_like(search.instance, legs, fleet))
    if start.bound is not None:
        search.best.raise_bound((start.bound - 0.005) * search.instance.scale)


def run_stages(search: Search, reference: Search) -> Outcome:
    """The later stages are imported on use: `sv-ft` is often done before they would have loaded."""
    search.status.set("first schedule")
    find_first_plan(reference)
    retimed = search.problem.retiming is not None
    if reference is not search:
        find_first_plan(search.among(search.options, search.deadline) if retimed else search)
    if search.best.plan is None:
        _refuse_if_impossible(search)
    if reference is not search:
        deadline = search.deadline.share(_REFERENCE_SHARE)
        if reference.best.plan is None:  # Today's types hardly ever fit where squeezing failed.
            deadline = deadline.within(_BRIEF_SECONDS)
        _choose_options(replace(reference, deadline=deadline))
    if not retimed:
        _choose_options(search)
        return Outcome(search.stop_reason)

    from solver.retiming.search import retime

    ended = retime(search)
    return Outcome(ended.stop_reason, ended.undo_costs)


def _choose_options(search: Search) -> None:
    if not search.should_stop():
        from solver.search.optimise import optimise

        optimise(search)


def _refuse_if_impossible(search: Search) -> None:
    from solver.search.obstacles import find_obstacles, lenient

    search.status.set("checking the limits")
    seconds = max(_OBSTACLE_SHARE * search.deadline.seconds_left, _BRIEF_SECONDS)
    search = replace(search, deadline=Deadline(time.monotonic() + seconds, search.deadline.halt))
    if search.problem.retiming is not None or not search.proofs_hold:
        search = lenient(search)
    if obstacles := find_obstacles(search):
        raise InfeasibleError(obstacles)
