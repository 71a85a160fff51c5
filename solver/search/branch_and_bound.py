"""Hands a program to HiGHS, and prices each solution that comes back."""

from collections.abc import Callable
from dataclasses import replace

from solver.network.plan import if_within_limits
from solver.program.driver import run_highs
from solver.program.formulate import plan_of, selection_of
from solver.program.formulation import Formulation
from solver.program.messages import Ending, Request
from solver.search.state import Search

EXACT_UP_TO_SIZE = 5000
"""A program of up to this many variables goes to HiGHS whole."""


def solve_exactly(search: Search, formulation: Formulation) -> None:
    """Branch and bound on a formulation of all the search's options, so that its bound holds."""
    branch(search, request_for(search, formulation), search.best.raise_bound)


def request_for(search: Search, formulation: Formulation) -> Request:
    """A request to close the search's gap in the time that is left, starting from its best plan."""
    best, gap = search.best, 0.999 * search.best.gap  # Closed by our own sums too.
    request = Request(formulation, search.deadline.seconds_left, gap, seed=search.limits.seed)
    start = None if best.plan is None else selection_of(search.instance, formulation, best.plan)
    return replace(request, start=start)


def branch(
    search: Search, request: Request, on_bound: Callable[[float], None] = lambda _: None
) -> Ending | None:
    """Offer each solution to `search.best`. Gives HiGHS's ending, unless it was cut short.

    The program must hold every schedule that the search allows.
    """
    search.status.set("branching")
    best, ending = search.best, None
    for update in run_highs(request, search.should_stop):
        if update.selection is not None:
            plan = plan_of(search.instance, request.formulation, update.selection)
            best.offer(if_within_limits(search.instance, plan))
        if update.bound is not None:
            on_bound(update.bound)
        ending = update.ending
    if ending == "infeasible" and best.plan is None:
        best.proven_infeasible = True
    return ending
