"""The order of a solve: the reference, a first schedule, then the search proper."""

import time
from dataclasses import replace

import numpy as np

from solver.errors import InfeasibleError
from solver.network.choices import options_used
from solver.network.options import list_options
from solver.network.plan import Plan
from solver.retiming.search import retime
from solver.search.first_plan import find_first_plan
from solver.search.infeasibility import find_obstacles
from solver.search.optimise import optimise
from solver.search.state import Incumbent, Outcome, Search
from solver.threads import Deadline

_REFERENCE_SHARE = 0.15
"""Of the time, at most, where limits or home depots make the reference an integer program."""
_OBSTACLE_SHARE = 0.3
_BRIEF_SECONDS = 3


def reference_search(search: Search) -> Search:
    """`sv-ft` on the unmoved timetable. Those of its plans that the job allows count for it."""
    problem, instance = search.problem, search.instance
    if problem.model == "sv-ft" and problem.retiming is None:
        return search

    def offer_if_allowed(plan: Plan) -> None:
        if np.all(options_used(instance, search.options, plan.legs) >= 0):
            search.best.offer(plan)

    best = Incumbent(search.best.gap, on_better=offer_if_allowed)
    return replace(search, options=list_options(problem, "sv-ft"), best=best)


def run_stages(search: Search, reference: Search) -> Outcome:
    search.status.set("first schedule")
    find_first_plan(reference)
    retimed = search.problem.retiming is not None
    if reference is not search:
        find_first_plan(search.among(search.options, search.deadline) if retimed else search)
    if search.best.plan is None:
        _refuse_if_impossible(search)
    if reference is not search:
        deadline = search.deadline.share(_REFERENCE_SHARE)
        if reference.best.plan is None:  # Today's types hardly ever fit where routing failed.
            deadline = deadline.within(_BRIEF_SECONDS)
        optimise(replace(reference, deadline=deadline))
    if retimed:
        return retime(search)
    optimise(search)
    return Outcome(search.stop_reason)


def _refuse_if_impossible(search: Search) -> None:
    search.status.set("checking the limits")
    seconds = max(_OBSTACLE_SHARE * search.deadline.seconds_left, _BRIEF_SECONDS)
    search = replace(search, deadline=Deadline(time.monotonic() + seconds, search.deadline.halt))
    if obstacles := find_obstacles(search):
        raise InfeasibleError(obstacles)
